#include "program/structure/expression_graph.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/exact_sum.h"
#include "program/structure/tolerances.h"

namespace optimlab::structure {

namespace {

Term negated(const Term& term) { return {term.node, -term.scale, -term.offset}; }

// The coefficients of a - b by node, with its constant under kNoNode.
std::map<NodeId, double> difference(const Term& a, const Term& b) {
  std::map<NodeId, double> result{{kNoNode, a.offset - b.offset}};
  result[a.node] += a.scale;
  result[b.node] -= b.scale;
  return result;
}

// The factor by which `b` gives `a`, or 0 if there is none.
double proportion(std::map<NodeId, double> a, std::map<NodeId, double> b) {
  const auto [last, size] = *b.rbegin();
  const double factor = size == 0 ? 0 : a[last] / size;
  for (const auto& entry : b) a.try_emplace(entry.first, 0);
  const bool fits = std::all_of(a.begin(), a.end(), [&](const auto& entry) {
    return std::abs(entry.second - factor * b[entry.first]) <=
           tol::kCancelled * std::abs(entry.second);
  });
  return fits ? factor : 0;
}

}  // namespace

ExpressionGraph::ExpressionGraph(Index inputs, bool finite) : nodes_(inputs + 1) {
  for (NodeId id = 1; id <= inputs; ++id) {
    make_variable(id);
    nodes_[id].finite = finite;
  }
}

Term ExpressionGraph::opaque(double value) {
  const Term known = Term::constant(value);
  const Term result = add_node(Op::Call, &known, 1);
  nodes_.back().finite = false;
  return result;
}

void ExpressionGraph::make_variable(NodeId id) { nodes_[id] = {Op::Copy, true, 0, variables_++}; }

bool ExpressionGraph::is_finite(const Term& term) const {
  return nodes_[term.node].finite && std::isfinite(term.offset) && std::isfinite(term.scale);
}

bool ExpressionGraph::is_comparison(const Term& term) const {
  const Node& node = nodes_[term.node];
  return node.op >= Op::Less && node.op <= Op::GreaterEqual && node.finite;
}

Term ExpressionGraph::add_node(Op op, const Term* operands, Index count) {
  const auto first = static_cast<Index>(operands_.size());
  operands_.insert(operands_.end(), operands, operands + count);
  return close_node(op, first);
}

// Makes a node of the operands from `first` on.
Term ExpressionGraph::close_node(Op op, Index first) {
  const auto end = static_cast<Index>(operands_.size());
  if (end > tol::kMostOperands) throw Obstacle{"is too large to be written out"};
  const bool stays_finite =
      !is_primitive(op) || op == Op::Multiply || primitive(op).type == ResultType::Truth;
  const bool finite = stays_finite && std::all_of(operands_.begin() + first, operands_.end(),
                                                  [&](const Term& t) { return is_finite(t); });
  nodes_.push_back({op, finite, static_cast<std::int32_t>(end - first), first});
  return Term::of(size() - 1);
}

Term ExpressionGraph::sum(const Term* terms, Index count) {
  const auto first = static_cast<Index>(operands_.size());
  double offset = 0;
  double offset_size = 0;
  for (const Term* term = terms; term != terms + count; ++term) {
    const double before = std::exchange(offset, offset + term->offset);
    // Of the smaller constant, this much has not survived.
    const double lost = std::abs(before) > std::abs(term->offset)
                            ? (offset - before) - term->offset
                            : (offset - term->offset) - before;
    has_lost_constants_ = has_lost_constants_ || std::abs(lost) > tol::kMostCancelled;
    offset_size += std::abs(term->offset);
    if (term->is_constant()) continue;
    const bool repeats = static_cast<Index>(operands_.size()) > first &&
                         operands_.back().node == term->node && nodes_[term->node].finite;
    if (!repeats) {
      operands_.push_back({term->node, term->scale, 0});
    } else if (std::abs(operands_.back().scale += term->scale) <=
               tol::kCancelled * std::abs(term->scale)) {
      operands_.pop_back();
    }
  }
  const Index varying = std::isfinite(offset) ? static_cast<Index>(operands_.size()) - first : 0;
  Term result = varying == 0   ? Term{}
                : varying == 1 ? operands_.back()
                               : close_node(Op::Sum, first);
  if (varying < 2) operands_.resize(first);
  const bool cancels =
      std::isfinite(offset) &&
      std::abs(offset) <= std::min(tol::kCancelled * offset_size, tol::kMostCancelled);
  result.offset = cancels ? 0 : offset;
  return result;
}

// The constants become one operand, which comes last.
Term ExpressionGraph::extreme(Op op, const Term* terms, Index count) {
  const auto first = static_cast<Index>(operands_.size());
  const Primitive& pick = primitive(op == Op::Maximum ? Op::Larger : Op::Smaller);
  const double neutral = op == Op::Maximum ? -kInfinity : kInfinity;
  double limit = neutral;
  for (const Term* term = terms; term != terms + count; ++term) {
    if (term->is_constant()) {
      limit = pick.value(limit, term->offset);
    } else {
      operands_.push_back(*term);
    }
  }
  const Index varying = static_cast<Index>(operands_.size()) - first;
  if (varying > 0 && std::isfinite(limit)) operands_.push_back(Term::constant(limit));
  if (varying > 0 && (std::isfinite(limit) || (limit == neutral && varying > 1))) {
    return close_node(op, first);
  }
  const Term result = varying == 1 && limit == neutral ? operands_.back() : Term::constant(limit);
  operands_.resize(first);
  return result;
}

Term ExpressionGraph::scaled(const Term& term, double factor) {
  if (term.is_constant() || std::isnan(factor)) return Term::constant(term.offset * factor);
  if (factor == 0 && is_finite(term)) return {};
  const Term result{term.node, term.scale * factor, term.offset * factor};
  if (result.scale != 0 && std::isfinite(result.scale) && std::isfinite(result.offset)) {
    return result;
  }
  const std::array<Term, 2> factors{term, Term::constant(factor)};
  return add_node(Op::Multiply, factors.data(), 2);
}

// A choice between two values that agree just where the comparison changes is their largest or
// smallest, as in ifelse(r > 0, r, -2 * r).
bool ExpressionGraph::as_kink(NodeId comparison, const Term& if_true, const Term& if_false,
                              Term& kink) {
  if (!is_finite(if_true) || !is_finite(if_false)) return false;
  const Operands sides = operands(comparison);
  const double factor = proportion(difference(if_true, if_false), difference(sides[0], sides[1]));
  if (factor == 0) return false;
  const bool greater = nodes_[comparison].op >= Op::Greater;
  const std::array<Term, 2> pieces{if_true, if_false};
  kink = extreme((factor > 0) == greater ? Op::Maximum : Op::Minimum, pieces.data(), 2);
  return true;
}

Term ExpressionGraph::multiply(const Term& a, const Term& b) {
  if (a.is_constant()) return scaled(b, a.offset);
  if (b.is_constant()) return scaled(a, b.offset);
  // As in r * (0.9 - (r < 0)).
  for (const auto& [test, other] : {std::pair{a, b}, std::pair{b, a}}) {
    if (!is_comparison(test) || !is_finite(other)) continue;
    const Term if_true = scaled(other, test.offset + test.scale);
    Term kink;
    if (as_kink(test.node, if_true, scaled(other, test.offset), kink)) return kink;
  }
  const std::array<Term, 2> factors{a, b};
  return add_node(Op::Multiply, factors.data(), 2);
}

Term ExpressionGraph::select(const Term& condition, const Term& if_true, const Term& if_false) {
  if (condition.is_constant()) {
    if (std::isnan(condition.offset)) return condition;
    return condition.offset != 0 ? if_true : if_false;
  }
  if (is_comparison(condition) && condition.scale == 1 && condition.offset == 0) {
    const double step = if_true.offset - if_false.offset;
    if (if_true.is_constant() && if_false.is_constant() && std::isfinite(step)) {
      return step == 0 ? if_true : Term{condition.node, step, if_false.offset};
    }
    Term kink;
    if (as_kink(condition.node, if_true, if_false, kink)) return kink;
  }
  const std::array<Term, 3> parts{condition, if_true, if_false};
  return add_node(Op::Select, parts.data(), 3);
}

Term ExpressionGraph::apply(Op op, const Term& a, const Term& b) {
  const Primitive& rule = primitive(op);
  std::array<Term, 2> both{a, rule.arity == 1 ? a : b};
  const bool fixed = both[1].is_constant();
  if (a.is_constant() && fixed && op != Op::Add && op != Op::Subtract) {
    return Term::constant(rule.value(a.offset, both[1].offset));
  }
  switch (op) {
    case Op::Copy:
      return a;
    case Op::Negate:
      return negated(a);
    case Op::Subtract:
      both[1] = negated(b);
      return sum(both.data(), 2);
    case Op::Add:
      return sum(both.data(), 2);
    case Op::Square:
    case Op::Multiply:
      return multiply(a, both[1]);
    case Op::Divide:
      if (fixed && b.offset != 0) return scaled(a, 1 / b.offset);
      break;
    case Op::Power:
    case Op::QuickPower:
      if (fixed && b.offset == 0) return Term::constant(1);
      if (fixed && b.offset == 1) return a;
      if (fixed && b.offset == 2) return multiply(a, a);
      break;
    case Op::Abs:
      both[1] = negated(a);
      return extreme(Op::Maximum, both.data(), 2);
    case Op::Larger:
    case Op::Smaller:
      return extreme(op == Op::Larger ? Op::Maximum : Op::Minimum, both.data(), 2);
    case Op::IsNa:
    case Op::IsInfinite:
    case Op::IsFinite:
      if (is_finite(a)) return Term::constant(op == Op::IsFinite ? 1 : 0);
      break;
    default:
      break;
  }
  return add_node(op, both.data(), rule.arity);
}

Term ExpressionGraph::reduce(Op op, const std::vector<Term>& terms) {
  const auto count = static_cast<Index>(terms.size());
  if (op == Op::Sum) return sum(terms.data(), count);
  if (op != Op::Product) return extreme(op, terms.data(), count);
  Term product = Term::constant(1);
  for (const Term& factor : terms) product = multiply(product, factor);
  return product;
}

std::vector<double> ExpressionGraph::values(const Vector& x) const {
  std::vector<double> result;
  extend_values(x, result);
  return result;
}

void ExpressionGraph::extend_values(const Vector& x, std::vector<double>& known) const {
  const auto first = std::max<NodeId>(static_cast<NodeId>(known.size()), 1);
  known.resize(nodes_.size());
  for (NodeId id = first; id < size(); ++id) {
    const Node& node = nodes_[id];
    const Operands parts = operands(id);
    if (node.is_variable()) {
      known[id] = x[node.first];
    } else if (is_primitive(node.op)) {
      known[id] =
          primitive(node.op).value(parts[0].value(known), parts[node.count - 1].value(known));
    } else if (node.op == Op::Select) {
      const double condition = parts[0].value(known);
      known[id] = std::isnan(condition) ? condition : parts[condition != 0 ? 1 : 2].value(known);
    } else if (node.op == Op::Sum) {
      ExactSum total;
      for (const Term& part : parts) total.add(part.value(known));
      known[id] = total.value();
    } else {
      const Primitive& join = primitive(node.op == Op::Maximum ? Op::Larger : Op::Smaller);
      known[id] = parts[0].value(known);
      for (Index i = 1; i < node.count; ++i)
        known[id] = join.value(known[id], parts[i].value(known));
    }
  }
}

std::vector<std::int32_t> ExpressionGraph::uses(
    const std::vector<const std::vector<Term>*>& roots) const {
  std::vector<std::int32_t> counts(nodes_.size());
  for (const std::vector<Term>* terms : roots) {
    for (const Term& root : *terms) ++counts[root.node];
  }
  for (NodeId id = size() - 1; id > kNoNode; --id) {
    if (counts[id] == 0) continue;
    for (const Term& operand : operands(id)) ++counts[operand.node];
  }
  return counts;
}

}  // namespace optimlab::structure
