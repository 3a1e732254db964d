#include "graph/residual.h"

#include <algorithm>

namespace optimlab::graph {

Residual::Residual(const Edges& edges, const double* capacities, int from, int to, Limiter& limiter)
    : vertices(edges.vertices),
      source(from),
      sink(to),
      edges_(edges),
      capacities_(capacities),
      offsets_(arc_offsets(edges, true)),
      arcs_(offsets_[vertices]),
      forward_arc_(edges.size) {
  Buffer<int> next(vertices);
  std::copy_n(offsets_.begin(), vertices, next.begin());
  for (int edge = 0; edge < edges.size; ++edge) {
    const int forward = forward_arc_[edge] = next[edges.tail(edge)]++;
    const int backward = next[edges.head(edge)]++;
    arcs_[forward] = {edges.head(edge), backward, usable_capacity(edge)};
    arcs_[backward] = {edges.tail(edge), forward, 0};
    limiter.tick(8);
  }
}

// No flow gains from a loop, or an edge into the source or out of the sink.
double Residual::usable_capacity(int edge) const {
  const int tail = edges_.tail(edge);
  const int head = edges_.head(edge);
  return tail == head || head == source || tail == sink ? 0 : capacities_[edge];
}

void Residual::clear_flow() {
  for (int edge = 0; edge < edges_.size; ++edge) {
    Arc& forward = arcs_[forward_arc_[edge]];
    forward.room = usable_capacity(edge);
    arcs_[forward.reverse].room = 0;
  }
}

double Residual::write_flow(double* flow) const {
  double total = 0;
  for (int edge = 0; edge < edges_.size; ++edge) {
    const Arc& forward = arcs_[forward_arc_[edge]];
    const double capacity = usable_capacity(edge);
    flow[edge] = forward.room == 0 ? capacity : std::min(arcs_[forward.reverse].room, capacity);
    if (edges_.head(edge) == sink) total += flow[edge];
  }
  return total;
}

Walk Residual::walk_of(const std::vector<int>& path) {
  if (edge_of_arc_.empty()) {
    edge_of_arc_.resize(arcs_.size());
    for (int edge = 0; edge < edges_.size; ++edge) {
      edge_of_arc_[forward_arc_[edge]] = along(edge, true);
      edge_of_arc_[arcs_[forward_arc_[edge]].reverse] = along(edge, false);
    }
  }
  Walk walk = path;
  for (int& arc : walk) arc = edge_of_arc_[arc];
  return walk;
}

}  // namespace optimlab::graph
