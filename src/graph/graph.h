#pragma once

#include <vector>

#include "core/buffer.h"
#include "core/traced_run.h"

namespace optimlab::graph {

// A view of an edge list. The arrays number the vertices from 1, so that the host's own can be
// used without a copy; all else counts from 0.
struct Edges {
  int vertices;
  int size;
  const int* from;
  const int* to;
  bool directed;

  int tail(int edge) const { return from[edge] - 1; }
  int head(int edge) const { return to[edge] - 1; }
  int other_end(int edge, int vertex) const {
    return tail(edge) == vertex ? head(edge) : tail(edge);
  }
};

// A directed graph that an algorithm builds for its own use, with a number on each edge.
struct EdgeList {
  std::vector<int> from;
  std::vector<int> to;
  std::vector<double> amounts;

  void add(int tail, int head, double amount) {
    from.push_back(tail + 1);
    to.push_back(head + 1);
    amounts.push_back(amount);
  }
  Edges view(int vertices) const {
    return {vertices, static_cast<int>(from.size()), from.data(), to.data(), true};
  }
};

// The edges of a path or cycle, counted from 1, and negative where it goes against them.
using Walk = std::vector<int>;

inline int along(int edge, bool forward) { return forward ? edge + 1 : -edge - 1; }

// Where each vertex's arcs start in an array of all arcs, with a last entry for the end.
Buffer<int> arc_offsets(const Edges& edges, bool both_ways);

// The arcs out of each vertex, side by side in memory and in the order of the edges.
class Adjacency {
 public:
  struct Arc {
    int head;
    int edge;
  };

  Adjacency(const Edges& edges, Limiter& limiter);

  int first(int vertex) const { return offsets_[vertex]; }
  int last(int vertex) const { return offsets_[vertex + 1]; }
  int degree(int vertex) const { return last(vertex) - first(vertex); }
  const Arc& operator[](int arc) const { return arcs_[arc]; }

  // The edges' weights in the order of the arcs.
  Buffer<double> arrange(const double* weights) const;

 private:
  Buffer<int> offsets_;
  Buffer<Arc> arcs_;
};

// Sums of whole numbers are exact up to a point. Returns the relative error to allow for each
// addition of these numbers: 0 or a few units of rounding. Infinite ones are passed over.
double rounding_of(const double* numbers, Index count);

}  // namespace optimlab::graph
