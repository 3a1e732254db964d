#include "fit/summands.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace optimlab::fit {

namespace {

// Sums that share their parts could take for ever to write out as one.
constexpr Index kMostVisitsPerOperand = 20;

}  // namespace

Summands::Summands(const ExpressionGraph& whole, const std::vector<double>& of_nodes,
                   const Term& root, Limiter& limiter)
    : graph(whole), values(of_nodes), traits(1) {
  for (NodeId id = 1; id < graph.size(); ++id) {
    limiter.tick(graph[id].count);
    traits.push_back(traits_of(id));
  }
  std::vector<std::pair<Term, Index>> pending{{root, 0}};
  for (Index visits = 0; !pending.empty(); ++visits) {
    if (visits > kMostVisitsPerOperand * (graph.operand_count() + 1))
      throw structure::Obstacle{"is too large to be written out"};
    limiter.tick(1);
    auto [term, group] = pending.back();
    pending.pop_back();
    constant += term.offset;
    if (term.is_constant()) continue;
    if (Term operand; passes_on(term.node, operand)) {
      pending.emplace_back(operand.times(term.scale), group);
    } else if (graph[term.node].op == Op::Sum && !traits[term.node].linear) {
      if (group == 0 && graph[term.node].count > 2) {
        long_sums.push_back({term.node, term.scale, 0});
        group = static_cast<Index>(long_sums.size());
      }
      for (Index k = graph[term.node].count - 1; k >= 0; --k)
        pending.emplace_back(graph.operands(term.node)[k].times(term.scale), group);
    } else {
      all.push_back({term.node, term.scale, group});
    }
  }
}

bool Summands::is_square(NodeId id) const {
  if (graph[id].op != Op::Multiply) return false;
  const Term& a = graph.operands(id)[0];
  const Term& b = graph.operands(id)[1];
  // In r(p) * r(p), the two may have been computed apart.
  const bool alike = !graph[a.node].is_variable() && graph[a.node].op == graph[b.node].op &&
                     values[a.node] == values[b.node];
  return (a.node == b.node || alike) && a.scale == b.scale && a.offset == b.offset;
}

Traits Summands::traits_of(NodeId id) const {
  if (graph[id].is_variable()) return {true, true, true};
  const Op op = graph[id].op;
  const ExpressionGraph::Operands parts = graph.operands(id);
  const auto every = [&](const auto& test) {
    return std::all_of(parts.begin(), parts.end(), test);
  };
  const auto some = [&](bool Traits::*trait) {
    return !every([&](const Term& part) { return !(traits[part.node].*trait); });
  };
  const Traits& first = traits[parts[0].node];
  const Traits& last = traits[parts[graph[id].count - 1].node];
  const bool is_power = op == Op::Power || op == Op::QuickPower;
  const bool takes_constant = is_power || graph[id].is_kink();
  const bool scales = op == Op::Multiply && parts[1].is_constant();

  Traits found;
  found.linear = (scales && first.linear) ||
                 (op == Op::Sum && every([&](const Term& t) { return traits[t.node].linear; }));
  // A response of 0 leaves no trace in y - mean but the sign.
  found.bare = parts[0].scale == 1 && every([&](const Term& t) {
                 if (t.is_constant()) return takes_constant;
                 return traits[t.node].bare && std::abs(t.scale) == 1 && t.offset == 0;
               });
  found.homogeneous = (op == Op::Sum || op == Op::Multiply || op == Op::Sqrt || takes_constant) &&
                      every([&](const Term& t) {
                        return t.is_constant() || (traits[t.node].homogeneous && t.offset == 0);
                      });
  const bool combines = op == Op::Sum || op == Op::Select || graph[id].is_kink() ||
                        (op == Op::Multiply && !is_square(id));
  found.probability = op == Op::Probability || (combines && some(&Traits::probability)) ||
                      ((op == Op::Divide || is_power) && first.probability) ||
                      (op == Op::Exp && first.log_probability);
  found.log_probability =
      op == Op::LogProbability || ((op == Op::Log || op == Op::Log1p) && first.probability) ||
      (combines && (op != Op::Multiply || scales) && some(&Traits::log_probability));
  if (is_square(id)) {
    found.squares = 1;
  } else if (op == Op::Multiply || op == Op::Divide) {
    found.squares = op == Op::Divide ? first.squares : std::max(first.squares, last.squares);
  } else if (op == Op::Sum && every([&](const Term& t) { return traits[t.node].squares > 0; })) {
    for (const Term& part : parts) found.squares += traits[part.node].squares;
  }
  return found;
}

bool Summands::passes_on(NodeId id, Term& operand) const {
  const ExpressionGraph::Operands parts = graph.operands(id);
  if (graph[id].op == Op::Select) {
    operand = parts[parts[0].value(values) != 0 ? 1 : 2];
    return true;
  }
  if (graph[id].count != 2 || !parts[1].is_constant()) return false;
  if (graph[id].op == Op::Multiply) {
    operand = parts[0].times(parts[1].offset);
    return true;
  }
  operand = parts[0];
  return graph[id].is_kink() && traits[id].log_probability && operand.value(values) == values[id];
}

bool Summands::is_norm(NodeId id) const {
  const Op op = graph[id].op;
  return is_square(id) || graph[id].is_kink() || op == Op::Sqrt ||
         ((op == Op::Power || op == Op::QuickPower) && graph.operands(id)[1].is_constant());
}

// The density of parameters, and not of data.
bool Summands::is_prior(NodeId id) const {
  if (graph[id].op == Op::Log || graph[id].op == Op::Log1p) {
    const Term& inner = graph.operands(id)[0];
    const bool is_shifted = graph[id].op == Op::Log1p || inner.offset > 0;
    id = inner.node;
    // A heavy-tailed density that is written out, as in log(1 + b^2).
    if (is_shifted && inner.scale > 0 && is_norm(id) && traits[id].bare) return true;
  }
  if (graph[id].op != Op::Probability && graph[id].op != Op::LogProbability) return false;
  const Term& first = graph.operands(id)[1];
  return traits[first.node].bare && first.scale == 1 && first.offset == 0;
}

// A term of b' S b.
bool Summands::is_quadratic_form(NodeId id) const {
  if (graph[id].op != Op::Multiply || !traits[id].homogeneous) return false;
  const NodeId a = graph.operands(id)[0].node;
  const NodeId b = graph.operands(id)[1].node;
  return traits[a].linear && traits[b].linear && graph[a].is_variable() != graph[b].is_variable();
}

// An observation can look like a penalty by chance, so a long sum is judged as a whole.
bool Summands::has_penalty() const {
  struct Tally {
    Index terms = 0;
    Index certain = 0;
    Index likely = 0;
    std::map<NodeId, Index> targets;  // how many squares pull each variable towards a number
  };
  std::vector<Tally> tallies(long_sums.size() + 1);
  for (const auto& [id, weight, group] : all) {
    if (traits[id].linear || weight == 0) continue;
    Tally& tally = tallies[group];
    ++tally.terms;
    if (is_prior(id) || (is_norm(id) && traits[id].bare)) {
      ++tally.certain;
    } else if (is_norm(id) && graph[graph.operands(id)[0].node].is_variable()) {
      ++tally.targets[graph.operands(id)[0].node];
    } else if ((is_norm(id) && traits[id].homogeneous) || is_quadratic_form(id)) {
      ++tally.likely;
    }
  }
  const auto groups = std::count_if(tallies.begin(), tallies.end(),
                                    [](const Tally& tally) { return tally.terms > 0; });
  for (Tally& tally : tallies) {
    for (const auto& target : tally.targets) tally.likely += target.second == 1 ? 1 : 0;
    const bool is_long = &tally != tallies.data();
    const Index suspects = tally.certain + tally.likely;
    if (tally.certain > 0 && (!is_long || 2 * tally.certain >= tally.terms)) return true;
    if (groups > 1 && suspects > 0 && (!is_long || suspects == tally.terms)) return true;
  }
  return false;
}

}  // namespace optimlab::fit
