// Each round scans only the vertices whose distance fell in the round before.
#include <algorithm>
#include <cmath>

#include "graph/paths.h"

namespace optimlab::graph {

namespace {

class Relaxation {
 public:
  Relaxation(const Edges& edges, const double* weights, PathTree& tree, Run& run)
      : edges_(edges),
        arcs_(edges, run.limiter),
        weight_(arcs_.arrange(weights)),
        rounding_(rounding_of(weights, edges.size)),
        parent_edge_(tree.parent_edge),
        run_(run),
        distance_(run.x),
        error_(edges.vertices, 0),
        waiting_(edges.vertices, false) {}

  void enqueue(int vertex) {
    if (!waiting_[vertex]) next_.push_back(vertex);
    waiting_[vertex] = true;
  }

  // Enqueues every vertex, as far as may be after those with a negative edge to it. In the
  // opposite order, a chain of such edges would take a round for each.
  void enqueue_all() {
    std::vector<int> unmet(edges_.vertices);
    for (int arc = 0; arc < weight_.size(); ++arc) unmet[arcs_[arc].head] += weight_[arc] < 0;
    for (int vertex = 0; vertex < edges_.vertices; ++vertex) {
      if (unmet[vertex] == 0) enqueue(vertex);
    }
    for (std::size_t done = 0; done < next_.size();) {
      const int vertex = next_[done++];
      for (int arc = arcs_.first(vertex); arc < arcs_.last(vertex); ++arc) {
        if (weight_[arc] < 0 && --unmet[arcs_[arc].head] == 0) enqueue(arcs_[arc].head);
      }
    }
    for (int vertex = 0; vertex < edges_.vertices; ++vertex) enqueue(vertex);
  }

  // Goes on until no distance falls, or there are negative cycles to return. Such a cycle shows
  // among the parent edges sooner or later, and looking once for every n scans costs little.
  std::vector<Walk> proceed() {
    Index scans = 0;
    while (!next_.empty()) {
      ++round_;
      current_.swap(next_);
      next_.clear();
      for (const int vertex : current_) scan(vertex);
      scans += static_cast<Index>(current_.size());
      if (scans < edges_.vertices && !next_.empty()) continue;
      scans = 0;
      std::vector<Walk> cycles = cycles_of_parents();
      if (!cycles.empty()) return cycles;
    }
    return {};
  }

  // Gives the distance -Inf to all that a vertex on a negative cycle leads to.
  void condemn(int origin) {
    std::vector<int> stack{origin};
    distance_[origin] = -kInfinity;
    while (!stack.empty()) {
      const int vertex = stack.back();
      stack.pop_back();
      parent_edge_[vertex] = kNone;
      for (int arc = arcs_.first(vertex); arc < arcs_.last(vertex); ++arc) {
        const int head = arcs_[arc].head;
        if (weight_[arc] == kInfinity || distance_[head] == -kInfinity) continue;
        distance_[head] = -kInfinity;
        stack.push_back(head);
      }
    }
    run_.step("negative cycle", {round_, shown(origin), kNaN, -kInfinity});
  }

 private:
  // A distance must fall by more than its rounding error, or a cycle such as 0.3, -0.1, -0.2
  // would pass for a negative one.
  void scan(int vertex) {
    waiting_[vertex] = false;
    const double here = distance_[vertex];
    const double error_here = error_[vertex];
    if (here == -kInfinity) return;
    for (int arc = arcs_.first(vertex); arc < arcs_.last(vertex); ++arc) {
      const auto [head, edge] = arcs_[arc];
      const double offer = here + weight_[arc];
      if (offer >= distance_[head]) continue;
      const double error = error_here + rounding_ * (std::abs(offer) + std::abs(weight_[arc]));
      if (offer + error >= distance_[head]) continue;
      distance_[head] = offer;
      error_[head] = error;
      parent_edge_[head] = edge;
      enqueue(head);
      run_.step("improve", {round_, shown(head), shown(edge), offer});
    }
    run_.evaluate(arcs_.degree(vertex));
  }

  int parent(int vertex) const {
    return parent_edge_[vertex] == kNone ? kNone : edges_.other_end(parent_edge_[vertex], vertex);
  }

  std::vector<Walk> cycles_of_parents() {
    std::vector<Walk> cycles;
    climbed_from_.assign(edges_.vertices, kNone);
    for (int origin = 0; origin < edges_.vertices; ++origin) {
      int vertex = origin;
      for (; vertex != kNone && climbed_from_[vertex] == kNone; vertex = parent(vertex)) {
        climbed_from_[vertex] = origin;
      }
      if (vertex == kNone || climbed_from_[vertex] != origin) continue;
      Walk& cycle = cycles.emplace_back();
      int at = vertex;
      do {
        cycle.push_back(along(parent_edge_[at], edges_.head(parent_edge_[at]) == at));
        at = parent(at);
      } while (at != vertex);
      std::reverse(cycle.begin(), cycle.end());
    }
    return cycles;
  }

  const Edges& edges_;
  Adjacency arcs_;
  Buffer<double> weight_;
  double rounding_;
  Buffer<int>& parent_edge_;
  Run& run_;
  double* distance_;
  Buffer<double> error_;
  std::vector<bool> waiting_;
  std::vector<int> current_;
  std::vector<int> next_;
  std::vector<int> climbed_from_;
  double round_ = 0;
};

}  // namespace

void bellman_ford(const Edges& edges, const double* weights, const std::vector<int>& sources,
                  PathTree& tree, Run& run) {
  std::fill(run.x, run.x + run.size, kInfinity);
  for (const int source : sources) run.x[source] = 0;
  run.name_columns({"round", "vertex", "edge", "distance"});
  run.add_iterate();
  Relaxation relaxation(edges, weights, tree, run);
  for (const int source : sources) relaxation.enqueue(source);
  for (auto cycles = relaxation.proceed(); !cycles.empty(); cycles = relaxation.proceed()) {
    for (const Walk& cycle : cycles) relaxation.condemn(edges.tail(std::abs(cycle.front()) - 1));
    if (tree.negative_cycle.empty()) tree.negative_cycle = cycles.front();
  }
  if (tree.negative_cycle.empty()) {
    run.finish(Status::Optimal, "No edge shortens any path further.");
  } else {
    run.finish(Status::Unbounded,
               "`cycle` has a negative weight, so the vertices it leads to have no shortest path.");
  }
}

Walk find_negative_cycle(const Edges& edges, const double* weights, std::vector<double>& potential,
                         Limiter& limiter) {
  potential.assign(edges.vertices, 0);
  if (std::none_of(weights, weights + edges.size, [](double w) { return w < 0; })) return {};
  Run run(limiter, potential.data(), edges.vertices);
  PathTree tree(edges.vertices);
  Relaxation relaxation(edges, weights, tree, run);
  relaxation.enqueue_all();
  const std::vector<Walk> cycles = relaxation.proceed();
  return cycles.empty() ? Walk{} : cycles.front();
}

}  // namespace optimlab::graph
