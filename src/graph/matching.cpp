// A matching is a flow of single units from one side to the other. Dinic's method on that network
// is the method of Hopcroft and Karp.
#include "graph/matching.h"

#include <algorithm>
#include <cstdlib>

#include "graph/maximum_flow.h"
#include "graph/traversal.h"

namespace optimlab::graph {

namespace {

// Tells a run on the network in terms of the graph, whose edges are the network's first.
void copy_back(const Run& flow, const Edges& edges, const std::vector<double>& side, Run& run) {
  run.iterations = flow.iterations;
  run.evaluations = flow.evaluations;
  run.add_iterate();
  for (Walk path : flow.lists()) {
    path = Walk(path.begin() + 1, path.end() - 1);
    for (int& entry : path) {
      const int edge = std::abs(entry) - 1;
      run.x[edge] = entry > 0;
      if (side[edges.tail(edge)] == 1) entry = -entry;
    }
    run.add_step("augment", {++run.f}, path);
    run.add_iterate();
  }
  if (!flow.steps.complete()) run.steps.note_gap();
  std::copy_n(flow.x, edges.size, run.x);
  run.f = flow.f;
}

}  // namespace

MatchingProof bipartite_matching(const Edges& edges, Run& run) {
  run.name_columns({"total"});
  MatchingProof proof;
  std::vector<double> side(edges.vertices);
  Run splitting(run.limiter, side.data(), edges.vertices);
  proof.odd_cycle = split_in_two(edges, splitting);
  if (!proof.odd_cycle.empty()) {
    run.outcome = splitting.outcome;
    return proof;
  }

  const int source = edges.vertices;
  const int sink = source + 1;
  EdgeList network;
  for (int edge = 0; edge < edges.size; ++edge) {
    const int left = side[edges.tail(edge)] == 0 ? edges.tail(edge) : edges.head(edge);
    network.add(left, edges.other_end(edge, left), kInfinity);
  }
  for (int vertex = 0; vertex < edges.vertices; ++vertex) {
    side[vertex] == 0 ? network.add(source, vertex, 1) : network.add(vertex, sink, 1);
  }
  Buffer<double> units(edges.size + Index{edges.vertices}, 0);
  Run flow(run.limiter, units.begin(), units.size());
  flow.steps.allow_as(run.steps);
  flow.iterates.given_up = true;
  std::vector<bool> reached(sink + 1);
  try {
    const FlowProof cut = maximum_flow(network.view(sink + 1), network.amounts.data(), source, sink,
                                       FlowMethod::Dinic, flow);
    for (const int vertex : cut.source_side) reached[vertex] = true;
  } catch (...) {
    copy_back(flow, edges, side, run);
    throw;
  }
  copy_back(flow, edges, side, run);
  for (int vertex = 0; vertex < edges.vertices; ++vertex) {
    if (reached[vertex] == (side[vertex] == 1)) proof.cover.push_back(vertex);
  }
  run.finish(Status::Optimal, "Every edge touches `cover`, so no matching can be larger than it.");
  return proof;
}

}  // namespace optimlab::graph
