#include "program/sparse/derivatives.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/status.h"
#include "program/sparse/partials.h"

namespace optimlab::sparse {

namespace {

constexpr std::size_t kMostHessianEntries = 50000000;

void set_pattern(Rows& matrix, Index width, const std::vector<int>& start,
                 const std::vector<int>& columns) {
  matrix.resize(static_cast<Index>(start.size()) - 1, width);
  matrix.resizeNonZeros(start.back());
  std::copy(start.begin(), start.end(), matrix.outerIndexPtr());
  std::copy(columns.begin(), columns.end(), matrix.innerIndexPtr());
}

}  // namespace

Derivatives::Derivatives(const Tape& tape, Limiter& limiter)
    : Derivatives(tape, lay_out(tape, limiter), limiter) {}

Derivatives::Derivatives(const Tape& tape, Layout layout, Limiter& limiter)
    : tape_(tape),
      limiter_(limiter),
      layout_(std::move(layout)),
      columns_(layout_.variables + static_cast<Index>(layout_.links.size())),
      partials_(tape.graph.operand_count()),
      curvatures_(layout_.second_derivatives.size()),
      multiples_(tape.graph.size(), 1),
      entries_(layout_.columns.size(), 1),
      scatter_(columns_) {
  shape_jacobian();
  list_products();
  shape_hessian();
}

void Derivatives::shape_jacobian() {
  const auto shape = [&](Rows& matrix, const auto& items, const auto& row_of) {
    std::vector<int> start{0};
    std::vector<int> columns;
    for (const auto& item : items) {
      const int row = row_of(item);
      if (row != Layout::kNoRow) {
        limiter_.tick(layout_.length(row));
        columns.insert(columns.end(), layout_.columns.begin() + layout_.start[row],
                       layout_.columns.begin() + layout_.start[row + 1]);
      }
      start.push_back(static_cast<int>(columns.size()));
    }
    set_pattern(matrix, columns_, start, columns);
  };
  shape(jacobian_.outputs, tape_.outputs, [&](const Term& term) { return layout_.row(term); });
  shape(jacobian_.links, layout_.links, [&](NodeId link) { return layout_.merged_row[link]; });
}

void Derivatives::list_products() {
  std::vector<int> square_of(layout_.rows(), -1);
  for (const Layout::SecondDerivative& second_derivative : layout_.second_derivatives) {
    const int left =
        layout_.row(tape_.graph.operands(second_derivative.node)[second_derivative.left]);
    const int right =
        layout_.row(tape_.graph.operands(second_derivative.node)[second_derivative.right]);
    const auto next = static_cast<int>(products_.size());
    if (left == right && square_of[left] < 0) square_of[left] = next;
    product_of_second_derivative_.push_back(left == right ? square_of[left] : next);
    if (product_of_second_derivative_.back() == next) products_.push_back({left, right});
    if (left != right) products_.push_back({right, left});
  }
  const auto each_incidence = [&](const auto& visit) {
    for (int product = 0; product < static_cast<int>(products_.size()); ++product) {
      const int row = products_[product].left;
      limiter_.tick(layout_.length(row));
      for (int at = layout_.start[row]; at < layout_.start[row + 1]; ++at)
        visit(layout_.columns[at], Incidence{product, at});
    }
  };
  incidence_start_.assign(columns_ + 2, 0);
  each_incidence([&](int column, Incidence) { ++incidence_start_[column + 2]; });
  std::partial_sum(incidence_start_.begin(), incidence_start_.end(), incidence_start_.begin());
  incidences_.resize(incidence_start_.back());
  each_incidence(
      [&](int column, Incidence found) { incidences_[incidence_start_[column + 1]++] = found; });
}

void Derivatives::shape_hessian() {
  std::vector<int> start{0};
  std::vector<int> columns;
  std::vector<int> seen(columns_, -1);
  for (int i = 0; i < columns_; ++i) {
    const auto is_full = [&] { return static_cast<int>(columns.size()) - start.back() > i; };
    for (Index k = incidence_start_[i]; k < incidence_start_[i + 1] && !is_full(); ++k) {
      const int row = products_[incidences_[k].product].right;
      int at = layout_.start[row];
      for (; at < layout_.start[row + 1] && layout_.columns[at] <= i; ++at) {
        if (std::exchange(seen[layout_.columns[at]], i) != i)
          columns.push_back(layout_.columns[at]);
      }
      limiter_.tick(1 + at - layout_.start[row]);
    }
    if (columns.size() > kMostHessianEntries) {
      throw Halt{
          {Status::Stalled, "The Hessian is too dense to fit in memory; use fewer variables."}};
    }
    std::sort(columns.begin() + start.back(), columns.end());
    start.push_back(static_cast<int>(columns.size()));
  }
  set_pattern(hessian_pattern_, columns_, start, columns);
}

void Derivatives::find_partials(NodeId id, const std::vector<double>& values) {
  const Op op = tape_.graph[id].op;
  const ExpressionGraph::Operands terms = tape_.graph.operands(id);
  double* partial = &partials_[tape_.graph[id].first];
  if (op == Op::Sum) {
    for (Index k = 0; k < tape_.graph[id].count; ++k) partial[k] = terms[k].scale;
  } else if (tape_.graph[id].is_kink()) {
    const auto leads = [&](const Term& term) { return term.value(values) == values[id]; };
    const auto ties = static_cast<double>(std::count_if(terms.begin(), terms.end(), leads));
    for (Index k = 0; k < tape_.graph[id].count; ++k)
      partial[k] = leads(terms[k]) ? terms[k].scale / ties : 0;
  } else if (op == Op::Select) {
    const bool takes_first = terms[0].value(values) != 0;
    partial[1] = takes_first ? terms[1].scale : 0;
    partial[2] = takes_first ? 0 : terms[2].scale;
  } else {
    const bool is_binary = tape_.graph[id].count == 2;
    const bool a_varies = layout_.row(terms[0]) != Layout::kNoRow;
    const bool b_varies = is_binary && layout_.row(terms[1]) != Layout::kNoRow;
    const Partials by =
        partials_of(op, terms[0].value(values), is_binary ? terms[1].value(values) : 0, a_varies,
                    b_varies, values[id], false);
    partial[0] = a_varies ? by.first[0] * terms[0].scale : 0;
    if (is_binary) partial[1] = b_varies ? by.first[1] * terms[1].scale : 0;
    for (; next_second_derivative_ < curvatures_.size() &&
           layout_.second_derivatives[next_second_derivative_].node == id;
         ++next_second_derivative_) {
      const Layout::SecondDerivative& second_derivative =
          layout_.second_derivatives[next_second_derivative_];
      curvatures_[next_second_derivative_] =
          by.second[second_derivative.left + second_derivative.right] *
          terms[second_derivative.left].scale * terms[second_derivative.right].scale;
    }
  }
}

void Derivatives::chain_rule(NodeId id) {
  const ExpressionGraph::Operands terms = tape_.graph.operands(id);
  const double* partial = &partials_[tape_.graph[id].first];
  const int merged = layout_.merged_row[id];
  if (merged == Layout::kNoRow) multiples_[id] = 0;
  for (Index k = 0; k < tape_.graph[id].count; ++k) {
    const int row = layout_.row(terms[k]);
    if (row == Layout::kNoRow) continue;
    const double factor = forgiving_product(partial[k], multiples_[terms[k].node]);
    if (merged == Layout::kNoRow) {
      multiples_[id] += factor;
    } else if (factor != 0) {
      limiter_.tick(layout_.length(row));
      for (int at = layout_.start[row]; at < layout_.start[row + 1]; ++at)
        scatter_[layout_.columns[at]] += forgiving_product(factor, entries_[at]);
    }
  }
  if (merged == Layout::kNoRow) return;
  for (int at = layout_.start[merged]; at < layout_.start[merged + 1]; ++at)
    entries_[at] = std::exchange(scatter_[layout_.columns[at]], 0);
}

void Derivatives::copy_row(int row, double factor, double* target) const {
  limiter_.tick(layout_.length(row));
  for (int at = layout_.start[row]; at < layout_.start[row + 1]; ++at)
    *target++ = forgiving_product(factor, entries_[at]);
}

const Jacobian& Derivatives::differentiate(const std::vector<double>& values) {
  next_second_derivative_ = 0;
  for (NodeId id = tape_.first_operation(); id < tape_.graph.size(); ++id) {
    if (layout_.row_of[id] == Layout::kNoRow) continue;
    limiter_.tick(4 * Index{tape_.graph[id].count});
    find_partials(id, values);
    chain_rule(id);
  }
  const auto place = [](Rows& matrix, Index i) {
    return matrix.valuePtr() + matrix.outerIndexPtr()[i];
  };
  for (Index i = 0; i < jacobian_.outputs.rows(); ++i) {
    const Term& output = tape_.outputs[i];
    if (layout_.row(output) == Layout::kNoRow) continue;
    copy_row(layout_.row(output), output.scale * multiples_[output.node],
             place(jacobian_.outputs, i));
  }
  for (Index k = 0; k < jacobian_.links.rows(); ++k)
    copy_row(layout_.merged_row[layout_.links[k]], 1, place(jacobian_.links, k));
  return jacobian_;
}

void Derivatives::weigh_products(const Vector& weights) {
  adjoints_.assign(tape_.graph.size(), 0);
  for (Index i = 0; i < weights.size(); ++i) {
    const Term& output = tape_.outputs[i];
    adjoints_[output.node] += weights[i] * output.scale;
  }
  for (NodeId id = tape_.graph.size() - 1; id >= tape_.first_operation(); --id) {
    if (adjoints_[id] == 0 || layout_.row_of[id] == Layout::kNoRow) continue;
    const structure::Node& node = tape_.graph[id];
    limiter_.tick(node.count);
    const double* partial = &partials_[node.first];
    for (const Term& term : tape_.graph.operands(id))
      adjoints_[term.node] += forgiving_product(adjoints_[id], *partial++);
  }
  product_weights_.assign(products_.size(), 0);
  for (std::size_t k = 0; k < curvatures_.size(); ++k) {
    const Layout::SecondDerivative& second_derivative = layout_.second_derivatives[k];
    const ExpressionGraph::Operands terms = tape_.graph.operands(second_derivative.node);
    double weight = forgiving_product(adjoints_[second_derivative.node], curvatures_[k]);
    for (const int side : {second_derivative.left, second_derivative.right})
      weight = forgiving_product(weight, multiples_[terms[side].node]);
    const int product = product_of_second_derivative_[k];
    product_weights_[product] += weight;
    const bool is_square = products_[product].left == products_[product].right;
    if (second_derivative.left != second_derivative.right)
      product_weights_[is_square ? product : product + 1] += weight;
  }
}

Rows Derivatives::hessian(const Vector& weights) {
  weigh_products(weights);
  return add_products();
}

Rows Derivatives::upturned_hessian(const Vector& weights) {
  weigh_products(weights);
  for (std::size_t k = 0; k < products_.size(); ++k) {
    const bool is_square = products_[k].left == products_[k].right;
    product_weights_[k] = is_square ? std::abs(product_weights_[k]) : 0;
  }
  return add_products();
}

Rows Derivatives::add_products() {
  Rows sum = hessian_pattern_;
  const int* columns = layout_.columns.data();
  for (int i = 0; i < columns_; ++i) {
    for (Index k = incidence_start_[i]; k < incidence_start_[i + 1]; ++k) {
      const Incidence& incidence = incidences_[k];
      const double factor =
          forgiving_product(product_weights_[incidence.product], entries_[incidence.entry]);
      if (factor == 0) continue;
      const int row = products_[incidence.product].right;
      const int first = layout_.start[row];
      const Index count =
          std::upper_bound(columns + first, columns + layout_.start[row + 1], i) - columns - first;
      limiter_.tick(1 + count);
      // Dense data give unbroken runs of columns, which add up as vectors.
      if (count > 8 && columns[first + count - 1] - columns[first] == count - 1) {
        Eigen::Map<Vector>(&scatter_[columns[first]], count) +=
            factor * Eigen::Map<const Vector>(&entries_[first], count);
        continue;
      }
      for (int at = first; at < first + count; ++at) scatter_[columns[at]] += factor * entries_[at];
    }
    for (Rows::InnerIterator entry(sum, i); entry; ++entry)
      entry.valueRef() = std::exchange(scatter_[entry.col()], 0);
  }
  return sum;
}

}  // namespace optimlab::sparse
