#include "graph/graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/tolerances.h"

namespace optimlab::graph {

Buffer<int> arc_offsets(const Edges& edges, bool both_ways) {
  Buffer<int> offsets(edges.vertices + 1, 0);
  for (int edge = 0; edge < edges.size; ++edge) {
    ++offsets[edges.tail(edge) + 1];
    if (both_ways) ++offsets[edges.head(edge) + 1];
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  return offsets;
}

Adjacency::Adjacency(const Edges& edges, Limiter& limiter)
    : offsets_(arc_offsets(edges, !edges.directed)), arcs_(offsets_[edges.vertices]) {
  Buffer<int> next(edges.vertices);
  std::copy_n(offsets_.begin(), edges.vertices, next.begin());
  for (int edge = 0; edge < edges.size; ++edge) {
    arcs_[next[edges.tail(edge)]++] = {edges.head(edge), edge};
    if (!edges.directed) arcs_[next[edges.head(edge)]++] = {edges.tail(edge), edge};
    limiter.tick(4);
  }
}

Buffer<double> Adjacency::arrange(const double* weights) const {
  Buffer<double> arranged(arcs_.size());
  for (Index arc = 0; arc < arcs_.size(); ++arc) arranged[arc] = weights[arcs_[arc].edge];
  return arranged;
}

double rounding_of(const double* numbers, Index count) {
  double total = 0;
  for (Index i = 0; i < count; ++i) {
    if (numbers[i] != std::rint(numbers[i])) return kRoundingOfSum;
    if (std::isfinite(numbers[i])) total += std::abs(numbers[i]);
  }
  return total < kMostExactTotal ? 0 : kRoundingOfSum;
}

}  // namespace optimlab::graph
