#pragma once

#include "graph/graph.h"

// Shortest paths from the nearest of the sources. run.x gets the distances; in a run that is cut
// short they are upper bounds.
namespace optimlab::graph {

struct PathTree {
  explicit PathTree(int vertices) : parent_edge(vertices, kNone) {}

  Buffer<int> parent_edge;
  Walk negative_cycle;
};

void dijkstra(const Edges& edges, const double* weights, const std::vector<int>& sources,
              PathTree& tree, Run& run);

// A vertex that a negative cycle leads to gets the distance -Inf.
void bellman_ford(const Edges& edges, const double* weights, const std::vector<int>& sources,
                  PathTree& tree, Run& run);

// A negative cycle anywhere in the graph. If there is none, `potential` gets a number for each
// vertex such that weight + potential[tail] - potential[head] is nowhere negative.
Walk find_negative_cycle(const Edges& edges, const double* weights, std::vector<double>& potential,
                         Limiter& limiter);

// run.x gets the matrix of distances, column after column. Returns a negative cycle, if any.
Walk floyd_warshall(const Edges& edges, const double* weights, Run& run);

}  // namespace optimlab::graph
