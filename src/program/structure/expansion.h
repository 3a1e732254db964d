#pragma once

#include <queue>
#include <unordered_map>
#include <vector>

#include "core/limiter.h"
#include "program/structure/expression_graph.h"

namespace optimlab::structure {

// A constant plus a weighted sum of distinct nodes, none of which is itself a sum.
struct Expansion {
  struct Entry {
    NodeId node;
    double weight;
  };

  std::vector<Entry> entries;
  double constant = 0;
};

// Multiplies out nested sums, in time proportional to the part of the graph that is reached.
class Expander {
 public:
  // `uses` is as in ExpressionGraph::uses(). The graph must not grow any more.
  Expander(const ExpressionGraph& graph, const std::vector<std::int32_t>& uses, Limiter& limiter);

  Expansion expand(const Term& term);

 private:
  struct Total {
    double weight = 0;
    double size = 0;
  };

  void add(NodeId node, double weight);
  double take(NodeId node);

  const ExpressionGraph& graph_;
  Limiter& limiter_;
  std::vector<Total> totals_;
  std::priority_queue<NodeId> sums_;
  std::vector<NodeId> reached_;
  // A sum of sums that many others read, as a mean is, gets multiplied out just once.
  std::unordered_map<NodeId, Expansion> shared_;
};

}  // namespace optimlab::structure
