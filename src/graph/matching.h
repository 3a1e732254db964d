#pragma once

#include "graph/graph.h"

namespace optimlab::graph {

struct MatchingProof {
  std::vector<int> cover;         // as many vertices as the matching has edges, touching every edge
  Walk odd_cycle;                 // if the graph is not bipartite
  std::vector<double> potential;  // of a weighted matching
};

// The edges must be undirected. run.x, all zeros at first, gets 1 for each edge of the matching.
MatchingProof bipartite_matching(const Edges& edges, Run& run);

struct MatchingGoal {
  bool maximize;
  bool largest;  // whether only the matchings with the most edges compete
};

// The same, for the least or greatest total of the weights, which must be finite.
MatchingProof weighted_matching(const Edges& edges, const double* weights, MatchingGoal goal,
                                Run& run);

}  // namespace optimlab::graph
