// Reverse differentiation of the steps by which Derivatives finds a gradient and a Hessian: first
// add_products(), then weigh_products(), and last chain_rule() and the values of the nodes.
#include <algorithm>

#include "program/sparse/derivatives.h"
#include "program/sparse/partials.h"

namespace optimlab::sparse {

void Derivatives::clear_sensitivities() {
  by_node_.assign(tape_.graph.size(), {});
  by_entry_.assign(entries_.size(), 0);
}

Vector Derivatives::gradient_with_hessian(const std::vector<double>& values,
                                          const Vector& weights) {
  clear_sensitivities();
  by_node_[tape_.outputs[0].node].value = tape_.outputs[0].scale;
  reverse_products(weights);
  reverse_adjoints();
  return reverse_nodes(values, true);
}

Vector Derivatives::gradient_along(const std::vector<double>& values, const Vector& direction) {
  clear_sensitivities();
  const Term& output = tape_.outputs[0];
  const int row = layout_.row(output);
  for (int at = layout_.start[row]; at < layout_.start[row + 1]; ++at) {
    const double weight = output.scale * direction[layout_.columns[at]];
    by_entry_[at] = weight * multiples_[output.node];
    by_node_[output.node].multiple += weight * entries_[at];
  }
  return reverse_nodes(values, false);
}

void Derivatives::reverse_products(const Vector& weights) {
  by_product_.assign(products_.size(), 0);
  const int* start = hessian_pattern_.outerIndexPtr();
  const int* places = hessian_pattern_.innerIndexPtr();
  for (int i = 0; i < columns_; ++i) {
    for (int at = start[i]; at < start[i + 1]; ++at) scatter_[places[at]] = weights[at];
    for (Index k = incidence_start_[i]; k < incidence_start_[i + 1]; ++k) {
      const auto [product, entry] = incidences_[k];
      const double factor = forgiving_product(product_weights_[product], entries_[entry]);
      const int row = products_[product].right;
      double total = 0;
      int at = layout_.start[row];
      for (; at < layout_.start[row + 1] && layout_.columns[at] <= i; ++at) {
        const double weight = scatter_[layout_.columns[at]];
        total += weight * entries_[at];
        by_entry_[at] += weight * factor;
      }
      by_product_[product] += total * entries_[entry];
      by_entry_[entry] += forgiving_product(total, product_weights_[product]);
      limiter_.tick(1 + at - layout_.start[row]);
    }
    for (int at = start[i]; at < start[i + 1]; ++at) scatter_[places[at]] = 0;
  }
}

void Derivatives::reverse_adjoints() {
  by_curvature_.resize(curvatures_.size());
  for (std::size_t k = 0; k < curvatures_.size(); ++k) {
    const auto [id, left, right] = layout_.second_derivatives[k];
    const int product = product_of_second_derivative_[k];
    const bool is_square = products_[product].left == products_[product].right;
    const double weight =
        by_product_[product] + (left == right ? 0 : by_product_[is_square ? product : product + 1]);
    const NodeId a = tape_.graph.operands(id)[left].node;
    const NodeId b = tape_.graph.operands(id)[right].node;
    const double spread = forgiving_product(weight, multiples_[a] * multiples_[b]);
    const double bend = forgiving_product(weight, forgiving_product(adjoints_[id], curvatures_[k]));
    by_curvature_[k] = forgiving_product(spread, adjoints_[id]);
    by_node_[id].adjoint += forgiving_product(spread, curvatures_[k]);
    by_node_[a].multiple += forgiving_product(bend, multiples_[b]);
    by_node_[b].multiple += forgiving_product(bend, multiples_[a]);
  }
  for (NodeId id = tape_.first_operation(); id < tape_.graph.size(); ++id) {
    if (layout_.row_of[id] == Layout::kNoRow) continue;
    limiter_.tick(tape_.graph[id].count);
    const double* partial = &partials_[tape_.graph[id].first];
    double total = by_node_[id].adjoint;
    for (const Term& term : tape_.graph.operands(id))
      total += forgiving_product(by_node_[term.node].adjoint, *partial++);
    by_node_[id].adjoint = total;
  }
}

void Derivatives::reverse_chain_rule(NodeId id) {
  const structure::Node& node = tape_.graph[id];
  const ExpressionGraph::Operands terms = tape_.graph.operands(id);
  const int merged = layout_.merged_row[id];
  const int first = merged == Layout::kNoRow ? 0 : layout_.start[merged];
  const int end = merged == Layout::kNoRow ? 0 : layout_.start[merged + 1];
  for (int at = first; at < end; ++at) scatter_[layout_.columns[at]] = by_entry_[at];
  for (Index k = 0; k < node.count; ++k) {
    const int row = layout_.row(terms[k]);
    if (row == Layout::kNoRow || !passes_on_derivative(node.op, k)) continue;
    const double partial = partials_[node.first + k];
    const double multiple = multiples_[terms[k].node];
    double by_factor = merged == Layout::kNoRow ? by_node_[id].multiple : 0;
    if (merged != Layout::kNoRow) {
      limiter_.tick(layout_.length(row));
      const double factor = forgiving_product(partial, multiple);
      for (int at = layout_.start[row]; at < layout_.start[row + 1]; ++at) {
        const double weight = scatter_[layout_.columns[at]];
        by_factor += forgiving_product(weight, entries_[at]);
        by_entry_[at] += forgiving_product(weight, factor);
      }
    }
    Sensitivity& read = by_node_[terms[k].node];
    read.multiple += forgiving_product(by_factor, partial);
    if (k < 2) {
      by_partial_[k] =
          forgiving_product(by_factor, multiple) + forgiving_product(read.adjoint, adjoints_[id]);
    }
  }
  for (int at = first; at < end; ++at) scatter_[layout_.columns[at]] = 0;
}

// The operands reach the result through the node's value, its partials and its curvatures.
void Derivatives::reverse_primitive(NodeId id, const std::vector<double>& values,
                                    bool with_hessian) {
  const int count = tape_.graph[id].count;
  const ExpressionGraph::Operands terms = tape_.graph.operands(id);
  std::array<double, 3> by_second{};
  bool is_curved = false;
  for (; with_hessian && next_second_derivative_ > 0 &&
         layout_.second_derivatives[next_second_derivative_ - 1].node == id;
       is_curved = true) {
    const auto [node, left, right] = layout_.second_derivatives[--next_second_derivative_];
    by_second[left + right] =
        by_curvature_[next_second_derivative_] * terms[left].scale * terms[right].scale;
  }
  const Partials by = partials_of(tape_.graph[id].op, terms[0].value(values),
                                  count == 2 ? terms[1].value(values) : 0, !terms[0].is_constant(),
                                  count == 2 && !terms[1].is_constant(), values[id], is_curved);
  for (int j = 0; j < count; ++j) {
    if (terms[j].is_constant()) continue;
    double total = forgiving_product(by_node_[id].value, by.first[j]);
    for (int k = 0; k < count; ++k)
      total += forgiving_product(by_partial_[k] * terms[k].scale, by.second[k + j]);
    for (int k = 0; is_curved && k < 3; ++k)
      total += forgiving_product(by_second[k], by.third[k + j]);
    by_node_[terms[j].node].value += total * terms[j].scale;
  }
}

Vector Derivatives::reverse_nodes(const std::vector<double>& values, bool with_hessian) {
  next_second_derivative_ = curvatures_.size();
  for (NodeId id = tape_.graph.size() - 1; id >= tape_.first_operation(); --id) {
    const structure::Node& node = tape_.graph[id];
    const bool has_row = layout_.row_of[id] != Layout::kNoRow;
    if (!has_row && (by_node_[id].value == 0 || !has_slope(node.op))) continue;
    limiter_.tick(Index{8} * node.count);
    by_partial_ = {};
    if (has_row) reverse_chain_rule(id);
    if (is_primitive(node.op)) {
      reverse_primitive(id, values, with_hessian);
      continue;
    }
    if (!has_row) find_partials(id, values);
    const double* partial = &partials_[node.first];
    const double weight = by_node_[id].value;
    for (const Term& term : tape_.graph.operands(id))
      by_node_[term.node].value += forgiving_product(weight, *partial++);
  }
  Vector gradient(tape_.inputs());
  for (NodeId j = 0; j < tape_.inputs(); ++j) gradient[j] = by_node_[j + 1].value;
  return gradient;
}

}  // namespace optimlab::sparse
