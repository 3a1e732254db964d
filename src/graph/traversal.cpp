#include "graph/traversal.h"

#include <algorithm>
#include <cmath>

namespace optimlab::graph {

namespace {

// Beyond this many vertices, the stack or queue at each step would be too much to keep.
constexpr int kMostListed = 100;

class Search {
 public:
  Search(SearchTree& tree, Run& run) : tree_(tree), run_(run), seen_(run.size, false) {
    std::fill(run.x, run.x + run.size, kInfinity);
    run.name_columns({"vertex", "edge", "depth"});
    run.add_iterate();
  }

  bool seen(int vertex) const { return seen_[vertex]; }

  void mark(int vertex, int edge, double depth) {
    seen_[vertex] = true;
    tree_.order[tree_.reached++] = vertex;
    tree_.parent_edge[vertex] = edge;
    run_.x[vertex] = depth;
    run_.f = tree_.reached;
  }

  void record(const char* action, int vertex, const int* first_waiting, const int* last_waiting) {
    ++run_.iterations;
    if (!run_.tracing()) return;
    std::vector<int> waiting;
    if (run_.size <= kMostListed) waiting.assign(first_waiting, last_waiting);
    for (int& position : waiting) ++position;
    run_.add_step(action, {shown(vertex), shown(tree_.parent_edge[vertex]), run_.x[vertex]},
                  waiting);
    run_.add_iterate();
  }

  void finish() {
    run_.finish(Status::Optimal, tree_.reached == run_.size
                                     ? "Every vertex was reached."
                                     : "The other vertices cannot be reached from the start.");
  }

 private:
  SearchTree& tree_;
  Run& run_;
  std::vector<bool> seen_;
};

// The cycle that an edge between two vertices of equal depth closes in a breadth-first tree.
Walk close_cycle(const Edges& edges, const Buffer<int>& parent_edge, int edge) {
  Walk down;
  Walk up{along(edge, true)};
  for (int a = edges.tail(edge), b = edges.head(edge); a != b;) {
    down.push_back(along(parent_edge[a], edges.head(parent_edge[a]) == a));
    up.push_back(along(parent_edge[b], edges.tail(parent_edge[b]) == b));
    a = edges.other_end(parent_edge[a], a);
    b = edges.other_end(parent_edge[b], b);
  }
  up.insert(up.begin(), down.rbegin(), down.rend());
  return up;
}

}  // namespace

void depth_first_search(const Edges& edges, int start, SearchTree& tree, Run& run) {
  Search search(tree, run);
  const Adjacency arcs(edges, run.limiter);
  Buffer<int> stack(edges.vertices);
  Buffer<int> next_arc(edges.vertices);  // for each level of the stack
  int height = 0;
  const auto visit = [&](int vertex, int edge) {
    search.mark(vertex, edge, height);
    next_arc[height] = arcs.first(vertex);
    stack[height++] = vertex;
    search.record("visit", vertex, stack.begin(), stack.begin() + height);
    run.evaluate(arcs.degree(vertex));
  };
  visit(start, kNone);
  while (height > 0) {
    const int vertex = stack[height - 1];
    int& arc = next_arc[height - 1];
    while (arc < arcs.last(vertex) && search.seen(arcs[arc].head)) ++arc;
    if (arc < arcs.last(vertex)) {
      visit(arcs[arc].head, arcs[arc].edge);
    } else {
      --height;
      search.record("backtrack", vertex, stack.begin(), stack.begin() + height);
    }
  }
  search.finish();
}

void breadth_first_search(const Edges& edges, int start, SearchTree& tree, Run& run) {
  Search search(tree, run);
  const Adjacency arcs(edges, run.limiter);
  const int* queue = tree.order.begin();
  search.mark(start, kNone, 0);
  for (int front = 0; front < tree.reached; ++front) {
    const int vertex = queue[front];
    for (int arc = arcs.first(vertex); arc < arcs.last(vertex); ++arc) {
      const auto [head, edge] = arcs[arc];
      if (!search.seen(head)) search.mark(head, edge, run.x[vertex] + 1);
    }
    search.record("visit", vertex, queue + front + 1, queue + tree.reached);
    run.evaluate(arcs.degree(vertex));
  }
  search.finish();
}

Walk split_in_two(const Edges& edges, Run& run) {
  double* side = run.x;
  std::fill(side, side + run.size, kNaN);
  run.name_columns({"vertex", "edge", "side"});
  run.add_iterate();
  const Adjacency arcs(edges, run.limiter);
  SearchTree tree(edges.vertices);
  const auto place = [&](int vertex, int edge, double chosen) {
    side[vertex] = chosen;
    tree.parent_edge[vertex] = edge;
    tree.order[tree.reached++] = vertex;
    run.f = tree.reached;
    run.step("place", {shown(vertex), shown(edge), chosen});
  };
  for (int front = 0, root = 0; front < edges.vertices; ++front) {
    if (front == tree.reached) {
      while (!std::isnan(side[root])) ++root;
      place(root, kNone, 0);
    }
    const int vertex = tree.order[front];
    for (int arc = arcs.first(vertex); arc < arcs.last(vertex); ++arc) {
      const auto [head, edge] = arcs[arc];
      if (std::isnan(side[head])) {
        place(head, edge, 1 - side[vertex]);
      } else if (side[head] == side[vertex]) {
        run.step("conflict", {shown(head), shown(edge), side[head]});
        run.finish(Status::Infeasible, "The graph is not bipartite: `cycle` has an odd length.");
        return close_cycle(edges, tree.parent_edge, edge);
      }
    }
    run.evaluate(arcs.degree(vertex));
  }
  run.finish(Status::Optimal, "The graph is bipartite: every edge joins the two sides.");
  return {};
}

}  // namespace optimlab::graph
