#include "core/sparse_order.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/minimum_degree.h"

namespace optimlab {

namespace {

// Minimum degree spends the square of a node's degree on it. A node is left to the end if it has
// many neighbours for the size of the graph, or if it is one of so few busy nodes that even a dense
// factor of them costs no more than ordering them would.
int least_degree_of_hubs(const Adjacency& graph) {
  constexpr double kBusyShare = 10;
  constexpr double kLeastBusyDegree = 40;
  constexpr double kDenseSpeedUp = 12;
  double total = 0;
  for (int node = 0; node < graph.size(); ++node) total += graph.degree(node);
  const double busy = std::max(kLeastBusyDegree, kBusyShare * total / graph.size());
  const double dense = std::max(kLeastBusyDegree, kBusyShare * std::sqrt(graph.size()));
  double count = 0;
  double squares = 0;
  for (int node = 0; node < graph.size(); ++node) {
    const double degree = graph.degree(node);
    if (degree < busy) continue;
    ++count;
    if (degree < dense) squares += degree * degree;
  }
  const bool few = count * count * count < kDenseSpeedUp * squares;
  return static_cast<int>(std::ceil(few ? std::min(busy, dense) : dense));
}

// `place` numbers the `nodes` of the subgraph, and is negative for the others.
std::vector<int> minimum_degree(const Adjacency& graph, const std::vector<int>& nodes,
                                const std::vector<int>& place, Limiter& limiter) {
  std::vector<Index> start{0};
  std::vector<int> entries;
  for (const int node : nodes) {
    limiter.tick(graph.degree(node));
    for (const int other : graph[node]) {
      if (place[other] >= 0) entries.push_back(place[other]);
    }
    start.push_back(static_cast<Index>(entries.size()));
  }
  if (entries.empty()) return nodes;
  std::vector<int> order = minimum_degree_order(std::move(start), std::move(entries), limiter);
  for (int& node : order) node = nodes[node];
  return order;
}

std::vector<int> order_with_hubs_last(const Adjacency& graph, Limiter& limiter) {
  if (graph.size() == 0) return {};
  const int hub_degree = least_degree_of_hubs(graph);
  std::vector<int> hubs;
  std::vector<int> others;
  std::vector<int> place(graph.size(), -1);
  for (int node = 0; node < graph.size(); ++node) {
    if (graph.degree(node) >= hub_degree) {
      hubs.push_back(node);
    } else {
      place[node] = static_cast<int>(others.size());
      others.push_back(node);
    }
  }
  std::stable_sort(hubs.begin(), hubs.end(),
                   [&](int a, int b) { return graph.degree(a) < graph.degree(b); });
  std::vector<int> order = minimum_degree(graph, others, place, limiter);
  order.insert(order.end(), hubs.begin(), hubs.end());
  return order;
}

// Eliminating a node joins all its neighbours. `nodes` and `place` are those that are left.
SymmetricPattern pattern_left(const Adjacency& graph, const std::vector<int>& nodes,
                              const std::vector<int>& place, Limiter& limiter) {
  SymmetricPattern pattern;
  pattern.size = static_cast<int>(nodes.size());
  std::vector<int> joined_to(pattern.size, -1);
  for (int k = 0; k < pattern.size; ++k) {
    const auto join = [&](int node) {
      if (place[node] <= k || joined_to[place[node]] == k) return;
      joined_to[place[node]] = k;
      pattern.add(place[node], k);
    };
    for (const int neighbour : graph[nodes[k]]) {
      join(neighbour);
      if (place[neighbour] >= 0) continue;
      limiter.tick(graph.degree(neighbour));
      for (const int node : graph[neighbour]) join(node);
    }
  }
  return pattern;
}

}  // namespace

Adjacency::Adjacency(const SymmetricPattern& pattern, Limiter& limiter) : start_(pattern.size + 2) {
  const auto each_nonsmooth = [&](const auto& visit) {
    for (Index k = 0; k < pattern.entries(); ++k) {
      limiter.tick(2);
      if (pattern.rows[k] == pattern.columns[k]) continue;
      visit(pattern.rows[k], pattern.columns[k]);
      visit(pattern.columns[k], pattern.rows[k]);
    }
  };
  each_nonsmooth([&](int from, int) { ++start_[from + 2]; });
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  neighbours_.resize(start_.back());
  each_nonsmooth([&](int from, int to) { neighbours_[start_[from + 1]++] = to; });
  start_.pop_back();

  std::vector<int> seen_from(pattern.size, -1);
  Index kept = 0;
  Index k = 0;
  for (int node = 0; node < pattern.size; ++node) {
    for (; k < start_[node + 1]; ++k) {
      const int other = neighbours_[k];
      if (seen_from[other] != node) neighbours_[kept++] = other;
      seen_from[other] = node;
    }
    start_[node + 1] = kept;
  }
}

std::vector<int> fill_reducing_order(const Adjacency& graph, const std::vector<int>& leading,
                                     Limiter& limiter) {
  if (leading.empty()) return order_with_hubs_last(graph, limiter);
  std::vector<int> place(graph.size());
  for (const int node : leading) place[node] = -1;
  std::vector<int> others;
  for (int node = 0; node < graph.size(); ++node) {
    if (place[node] < 0) continue;
    place[node] = static_cast<int>(others.size());
    others.push_back(node);
  }
  std::vector<int> order = leading;
  const Adjacency rest(pattern_left(graph, others, place, limiter), limiter);
  for (const int k : order_with_hubs_last(rest, limiter)) order.push_back(others[k]);
  return order;
}

}  // namespace optimlab
