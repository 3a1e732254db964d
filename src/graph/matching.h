#pragma once

#include "graph/graph.h"

namespace optimlab::graph {

struct MatchingProof {
  std::vector<int> cover;  // as many vertices as the matching has edges, touching every edge
  Walk odd_cycle;          // if the graph is not bipartite
};

// The edges must be undirected. run.x, all zeros at first, gets 1 for each edge of the matching.
MatchingProof bipartite_matching(const Edges& edges, Run& run);

}  // namespace optimlab::graph
