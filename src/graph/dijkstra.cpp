#include <algorithm>

#include "graph/paths.h"
#include "graph/vertex_heap.h"

namespace optimlab::graph {

void dijkstra(const Edges& edges, const double* weights, const std::vector<int>& sources,
              PathTree& tree, Run& run) {
  double* distance = run.x;
  std::fill(distance, distance + run.size, kInfinity);
  for (const int source : sources) distance[source] = 0;
  run.name_columns({"vertex", "edge", "distance"});
  run.add_iterate();
  const Adjacency arcs(edges, run.limiter);
  const Buffer<double> weight = arcs.arrange(weights);
  VertexHeap heap(edges.vertices);
  for (const int source : sources) heap.lower(source, 0);
  while (!heap.empty()) {
    const int vertex = heap.pop();
    const double here = distance[vertex];
    if (!heap.empty()) {
      __builtin_prefetch(&arcs[arcs.first(heap.top())]);
      __builtin_prefetch(&weight[arcs.first(heap.top())]);
    }
    for (int arc = arcs.first(vertex); arc < arcs.last(vertex); ++arc) {
      const auto [head, edge] = arcs[arc];
      if (here + weight[arc] >= distance[head]) continue;
      distance[head] = here + weight[arc];
      tree.parent_edge[head] = edge;
      heap.lower(head, distance[head]);
    }
    ++run.iterations;
    if (run.tracing()) {
      run.add_step("settle", {shown(vertex), shown(tree.parent_edge[vertex]), here});
      run.add_iterate();
    }
    run.evaluate(arcs.degree(vertex));
  }
  run.finish(Status::Optimal, "Every vertex that can be reached has its least distance.");
}

}  // namespace optimlab::graph
