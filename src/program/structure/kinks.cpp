#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "program/nonsmooth.h"
#include "program/structure/graph_model.h"

namespace optimlab::structure {

namespace {

// The ways in which a change to a node can do harm. Also the signs that a slope can have.
using Ways = std::uint8_t;
constexpr Ways kUp = 1;
constexpr Ways kDown = 2;
constexpr Ways kBoth = kUp | kDown;

Ways reversed(Ways ways) { return ways == kUp ? kDown : ways == kDown ? kUp : ways; }

Ways through(Ways harm, Ways slope) {
  return ((slope & kUp) != 0 ? harm : 0) | ((slope & kDown) != 0 ? reversed(harm) : 0);
}

struct Range {
  double low = -kInfinity;
  double high = kInfinity;

  Ways signs() const { return low >= 0 ? kUp : high <= 0 ? kDown : kBoth; }
  Ways strict_signs() const { return low > 0 ? kUp : high < 0 ? kDown : kBoth; }
};

// Each round can only find more kinks that have to stay, and nearly always the second finds none.
constexpr int kMostRounds = 8;

bool always_rises(Op op) {
  switch (op) {
    case Op::Sum:
    case Op::Sqrt:
    case Op::Exp:
    case Op::Expm1:
    case Op::Log:
    case Op::Log2:
    case Op::Log10:
    case Op::Log1p:
    case Op::Log1pExp:
    case Op::Logistic:
    case Op::Sinh:
    case Op::Tanh:
    case Op::Asinh:
    case Op::Atan:
    case Op::NormalCdf:
    case Op::LogNormalCdf:
      return true;
    default:
      return false;
  }
}

bool is_power(Op op) { return op == Op::Power || op == Op::QuickPower; }

class KinkRewriter {
 public:
  KinkRewriter(GraphModel& model, Limiter& limiter)
      : model_(model), graph_(model.graph), limiter_(limiter), tied_(graph_.size()) {}

  RewrittenKinks run() {
    RewrittenKinks result;
    const NodeId size = graph_.size();
    bool any = false;
    for (NodeId id = 1; id < size; ++id) any = any || graph_[id].is_kink();
    if (!any) return result;
    find_ranges();
    int rounds = 0;
    do {
      if (++rounds > kMostRounds) return {{}, {}, true};
      find_harm();
    } while (tie_operands());
    for (NodeId id = 1; id < size; ++id) {
      if (!graph_[id].is_kink() || harm_[id] == 0) continue;
      if (can_go(id)) {
        result.nodes.push_back(id);
      } else {
        result.some_remain = true;
      }
    }
    for (const NodeId id : result.nodes) {
      result.kinds.push_back(graph_[id].op == Op::Minimum ? "min" : is_even(id) ? "abs" : "max");
      replace(id);
    }
    return result;
  }

 private:
  bool can_go(NodeId id) const {
    const ExpressionGraph::Operands parts = graph_.operands(id);
    return graph_[id].is_kink() && harm_[id] == (graph_[id].op == Op::Maximum ? kUp : kDown) &&
           std::none_of(parts.begin(), parts.end(), [&](const Term& t) { return tied_[t.node]; });
  }

  // Kinks in the same number may cancel, as in pmax(b, 0) + log1p(exp(-abs(b))), so if one of them
  // stays, all do. Returns whether that has affected any.
  bool tie_operands() {
    std::vector<NodeId> going;
    std::vector<NodeId> staying;
    for (NodeId id = 1; id < graph_.size(); ++id) {
      if (harm_[id] == 0 || !(graph_[id].is_kink() || decides(graph_[id].op))) continue;
      (can_go(id) ? going : staying).push_back(id);
    }
    for (const NodeId id : staying) {
      for (const Term& part : graph_.operands(id)) tied_[part.node] = !part.is_constant();
    }
    return !std::all_of(going.begin(), going.end(), [&](NodeId id) { return can_go(id); });
  }

  // Whether the operands are a and -a.
  bool is_even(NodeId id) const {
    const ExpressionGraph::Operands parts = graph_.operands(id);
    return graph_[id].count == 2 && parts[0].node == parts[1].node &&
           parts[0].scale == -parts[1].scale && parts[0].offset == -parts[1].offset;
  }

  bool is_square(NodeId id) const {
    const ExpressionGraph::Operands parts = graph_.operands(id);
    return graph_[id].op == Op::Multiply && parts[0].node == parts[1].node &&
           parts[0].scale == parts[1].scale && parts[0].offset == parts[1].offset;
  }

  Range range_of(const Term& term) const {
    if (term.is_constant()) return {term.offset, term.offset};
    const double from = term.scale * ranges_[term.node].low + term.offset;
    const double to = term.scale * ranges_[term.node].high + term.offset;
    return term.scale > 0 ? Range{from, to} : Range{to, from};
  }

  // A kink's range is open on one side, so that it also holds for a variable in its place.
  Range range_of(NodeId id) const {
    const Node& node = graph_[id];
    const ExpressionGraph::Operands parts = graph_.operands(id);
    Range range;
    if (node.is_variable()) return {model_.lower[node.first], model_.upper[node.first]};
    if (node.op == Op::Sum) range = {0, 0};
    if (node.is_kink() && is_even(id)) (node.op == Op::Maximum ? range.low : range.high) = 0;
    for (const Term& part : parts) {
      const Range own = range_of(part);
      if (node.op == Op::Sum) range = {range.low + own.low, range.high + own.high};
      if (node.op == Op::Maximum) range.low = std::max(range.low, own.low);
      if (node.op == Op::Minimum) range.high = std::min(range.high, own.high);
    }
    const Ways first = range_of(parts[0]).signs();
    if (node.op == Op::Multiply || node.op == Op::Divide) {
      const Ways signs = is_square(id) ? kUp : through(first, range_of(parts[1]).signs());
      if (signs != kBoth) (signs == kUp ? range.low : range.high) = 0;
    }
    if (node.op == Op::Sqrt || (is_power(node.op) && first == kUp)) range.low = 0;
    if (node.op == Op::Exp || node.op == Op::Log1pExp || node.op == Op::Logistic) {
      range.low = std::numeric_limits<double>::min();
    }
    return range;
  }

  void find_ranges() {
    ranges_.resize(graph_.size());
    for (NodeId id = 1; id < graph_.size(); ++id) {
      limiter_.tick(graph_[id].count);
      ranges_[id] = range_of(id);
    }
  }

  // The signs that the node's derivative by that operand can have. One that can vanish would leave
  // a new variable slack, which makes false local optima, and so counts as having both.
  Ways slope(NodeId id, Index operand) const {
    const Op op = graph_[id].op;
    if (always_rises(op)) return kUp;
    if (graph_[id].is_kink()) return can_go(id) ? kUp : kBoth;
    if (graph_[id].count != 2) return kBoth;
    const Ways own = range_of(graph_.operands(id)[operand]).signs();
    const Range other = range_of(graph_.operands(id)[1 - operand]);
    if (is_square(id) || (op == Op::Divide && operand == 0)) return other.signs();
    if (op == Op::Multiply) return other.strict_signs();
    if (op == Op::Divide && own != kBoth) return reversed(other.strict_signs());
    return is_power(op) && operand == 0 && own == kUp ? other.strict_signs() : kBoth;
  }

  void blame(const Term& term, Ways harm) {
    harm_[term.node] |= term.scale < 0 ? reversed(harm) : harm;
  }

  void find_harm() {
    harm_.assign(graph_.size(), 0);
    blame(model_.objective.values.front(), model_.maximize ? kDown : kUp);
    for (const Term& row : model_.equality.values) blame(row, kBoth);
    for (const Term& row : model_.inequality.values) blame(row, kUp);
    for (const Formulas* function : {&model_.objective, &model_.equality, &model_.inequality}) {
      for (const Term& guard : function->guards) blame(guard, kBoth);
    }
    for (NodeId id = graph_.size() - 1; id > kNoNode; --id) {
      if (harm_[id] == 0) continue;
      limiter_.tick(graph_[id].count);
      const Ways first = slope(id, 0);
      for (Index i = 0; i < graph_[id].count; ++i) {
        const bool differs = i == 1 && is_primitive(graph_[id].op);
        blame(graph_.operands(id)[i], through(harm_[id], differs ? slope(id, 1) : first));
      }
    }
  }

  void replace(NodeId id) {
    const bool largest = graph_[id].op == Op::Maximum;
    const std::vector<Term> pieces(graph_.operands(id).begin(), graph_.operands(id).end());
    double limit = is_even(id) ? 0 : largest ? -kInfinity : kInfinity;
    graph_.make_variable(id);
    for (const Term& piece : pieces) {
      limiter_.tick(1);
      if (piece.is_constant()) {
        limit = piece.offset;
      } else {
        model_.inequality.values.push_back(largest
                                               ? graph_.apply(Op::Subtract, piece, Term::of(id))
                                               : graph_.apply(Op::Subtract, Term::of(id), piece));
      }
    }
    model_.lower.push_back(largest ? limit : -kInfinity);
    model_.upper.push_back(largest ? kInfinity : limit);
  }

  GraphModel& model_;
  ExpressionGraph& graph_;
  Limiter& limiter_;
  std::vector<Range> ranges_;
  std::vector<Ways> harm_;
  std::vector<bool> tied_;
};

}  // namespace

RewrittenKinks rewrite_kinks(GraphModel& model, Limiter& limiter) {
  return KinkRewriter(model, limiter).run();
}

}  // namespace optimlab::structure
