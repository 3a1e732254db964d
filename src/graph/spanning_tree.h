#pragma once

#include "graph/graph.h"

// Minimum spanning forests of undirected edges. run.x, all zeros at first, gets 1 for each edge of
// the forest. An edge of infinite weight is never used.
namespace optimlab::graph {

void prim(const Edges& edges, const double* weights, int start, Run& run);
void kruskal(const Edges& edges, const double* weights, Run& run);
void reverse_delete(const Edges& edges, const double* weights, Run& run);

}  // namespace optimlab::graph
