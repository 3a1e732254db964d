#pragma once

#include "graph/graph.h"

namespace optimlab::graph {

// The residual network of a flow from a source to a sink. Each edge has a forward arc with the
// capacity it has left, and a backward arc whose capacity is its flow.
class Residual {
 public:
  struct Arc {
    int head;
    int reverse;
    double room;
  };

  Residual(const Edges& edges, const double* capacities, int from, int to, Limiter& limiter);

  const int vertices;
  const int source;
  const int sink;

  int first(int vertex) const { return offsets_[vertex]; }
  int last(int vertex) const { return offsets_[vertex + 1]; }
  Arc& operator[](int arc) { return arcs_[arc]; }
  int tail(int arc) const { return arcs_[arcs_[arc].reverse].head; }

  void push(int arc, double amount) {
    arcs_[arc].room -= amount;
    arcs_[arcs_[arc].reverse].room += amount;
  }

  void clear_flow();

  // Writes the flow on each edge, and returns the total.
  double write_flow(double* flow) const;

  Walk walk_of(const std::vector<int>& path);

 private:
  double usable_capacity(int edge) const;

  Edges edges_;
  const double* capacities_;
  Buffer<int> offsets_;
  Buffer<Arc> arcs_;
  Buffer<int> forward_arc_;
  std::vector<int> edge_of_arc_;  // made when first needed
};

}  // namespace optimlab::graph
