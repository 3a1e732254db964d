#pragma once

#include <cstdint>

#include "graph/graph.h"

namespace optimlab::graph {

enum class FlowMethod : std::uint8_t { FordFulkerson, EdmondsKarp, Dinic, PushRelabel };

struct FlowProof {
  std::vector<int> source_side;  // of a minimum cut
  std::vector<int> cut;          // the edges out of that side
  Walk endless_path;             // if the flow is unbounded
};

// The edges are taken as directed. run.x, all zeros at first, gets the flow on each.
FlowProof maximum_flow(const Edges& edges, const double* capacities, int source, int sink,
                       FlowMethod method, Run& run);

// Whether inflow + supply = outflow at every vertex, up to rounding. An infinite supply exempts.
bool is_balanced(const Edges& edges, const double* flow, const double* supply, double slack);

}  // namespace optimlab::graph
