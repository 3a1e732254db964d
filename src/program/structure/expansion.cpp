#include "program/structure/expansion.h"

#include <algorithm>
#include <cmath>

#include "program/structure/tolerances.h"

namespace optimlab::structure {

namespace {

constexpr std::int32_t kManyUses = 8;
constexpr Index kWorkPerEntry = 4;

}  // namespace

Expander::Expander(const ExpressionGraph& graph, const std::vector<std::int32_t>& uses,
                   Limiter& limiter)
    : graph_(graph), limiter_(limiter), totals_(graph.size()) {
  const auto is_sum = [&](const Term& term) { return graph[term.node].op == Op::Sum; };
  Index room = tol::kMostOperands;
  for (NodeId id = 1; id < graph.size() && room > 0; ++id) {
    if (uses[id] < kManyUses || graph[id].op != Op::Sum) continue;
    if (std::none_of(graph.operands(id).begin(), graph.operands(id).end(), is_sum)) continue;
    Expansion expansion = expand(Term::of(id));
    room -= static_cast<Index>(expansion.entries.size());
    shared_.emplace(id, std::move(expansion));
  }
}

void Expander::add(NodeId node, double weight) {
  if (weight == 0) return;
  Total& total = totals_[node];
  if (total.size == 0 && graph_[node].op == Op::Sum) {
    sums_.push(node);
  } else if (total.size == 0) {
    reached_.push_back(node);
  }
  total.weight += weight;
  total.size += std::abs(weight);
}

double Expander::take(NodeId node) {
  const Total total = std::exchange(totals_[node], {});
  const bool cancels =
      std::isfinite(total.size) && std::abs(total.weight) <= tol::kCancelled * total.size;
  return cancels ? 0 : total.weight;
}

// The latest sum comes first, since by then all that read it have passed their weights on.
Expansion Expander::expand(const Term& term) {
  add(term.node, term.scale);
  while (!sums_.empty()) {
    const NodeId id = sums_.top();
    sums_.pop();
    const double weight = take(id);
    if (const auto known = shared_.find(id); known != shared_.end()) {
      for (const Expansion::Entry& entry : known->second.entries) {
        add(entry.node, weight * entry.weight);
      }
    } else {
      for (const Term& part : graph_.operands(id)) add(part.node, weight * part.scale);
    }
    limiter_.tick(kWorkPerEntry * graph_[id].count);
  }
  Expansion result{{}, term.offset};
  result.entries.reserve(reached_.size());
  for (const NodeId id : reached_) {
    const double weight = take(id);
    if (weight != 0) result.entries.push_back({id, weight});
  }
  limiter_.tick(kWorkPerEntry * (1 + static_cast<Index>(reached_.size())));
  reached_.clear();
  return result;
}

}  // namespace optimlab::structure
