#pragma once

#include "graph/graph.h"

namespace optimlab::graph {

// The edges are taken as directed. At each vertex, outflow - inflow must equal the supply.
struct CostProblem {
  Edges edges;
  const double* lower;
  const double* capacity;
  const double* cost;
  std::vector<double> supply;
  int source = kNone;  // if there is one, as much as possible goes from it to the sink
  int sink = kNone;
};

struct CostProof {
  std::vector<double> potential;  // if optimal
  Walk endless_walk;              // if unbounded
  double sent = 0;                // from the source to the sink
};

// run.x gets the flow on each edge, or NaN as long as no feasible flow is known.
void min_cost_flow(CostProblem problem, bool cancel_cycles, CostProof& proof, Run& run);

}  // namespace optimlab::graph
