#include "graph/spanning_tree.h"

#include <algorithm>
#include <functional>
#include <tuple>

#include "graph/vertex_heap.h"

namespace optimlab::graph {

namespace {

class Components {
 public:
  explicit Components(int vertices) : link_(vertices, -1) {}

  int root(int vertex) {
    while (link_[vertex] >= 0) {
      const int parent = link_[vertex];
      if (link_[parent] < 0) return parent;
      vertex = link_[vertex] = link_[parent];
    }
    return vertex;
  }

  // Returns whether the two were apart.
  bool join(int a, int b) {
    a = root(a);
    b = root(b);
    if (a == b) return false;
    if (link_[a] > link_[b]) std::swap(a, b);
    link_[a] += link_[b];
    link_[b] = a;
    return true;
  }

 private:
  Buffer<int> link_;  // the parent, or at a root minus the size
};

struct Candidate {
  double weight;
  int edge;

  bool operator<(const Candidate& other) const {
    return weight < other.weight || (weight == other.weight && edge < other.edge);
  }
};

// Calls visit(edge, joins) from the lightest edge up, until the tree is whole. With `filter`,
// edges that have become redundant are dropped unseen, which saves sorting most of them.
template <class Visit>
void join_lightest_first(const Edges& edges, const double* weights, bool filter, Run& run,
                         Visit visit) {
  constexpr Index kSortedAtOnce = 1 << 15;
  Buffer<Candidate> candidates(edges.size);
  Candidate* first = candidates.begin();
  Candidate* last = first;
  for (int edge = 0; edge < edges.size; ++edge) {
    if (weights[edge] < kInfinity) *last++ = {weights[edge], edge};
  }
  Components components(edges.vertices);
  int parts = edges.vertices;
  const auto redundant = [&](const Candidate& c) {
    return components.root(edges.tail(c.edge)) == components.root(edges.head(c.edge));
  };
  // Quicksort from the light end: the stack holds the ranges still to come, lightest on top.
  std::vector<std::pair<Candidate*, Candidate*>> ranges{{first, last}};
  while (!ranges.empty() && parts > 1) {
    std::tie(first, last) = ranges.back();
    ranges.pop_back();
    if (filter && parts < edges.vertices / 2) last = std::remove_if(first, last, redundant);
    while (last - first > kSortedAtOnce) {
      run.limiter.tick(last - first);
      Candidate* middle = first + (last - first) / 2;
      std::nth_element(first, middle, last);
      ranges.emplace_back(middle, last);
      last = middle;
    }
    std::sort(first, last);
    for (; first != last && parts > 1; ++first) {
      const bool joins = components.join(edges.tail(first->edge), edges.head(first->edge));
      parts -= joins;
      visit(first->edge, joins);
      run.evaluate(1);
    }
  }
}

void start_tree(Run& run) {
  run.name_columns({"edge", "weight", "total"});
  run.add_iterate();
}

void decide(int edge, bool add, const double* weights, Run& run) {
  if (add) {
    run.x[edge] = 1;
    run.f += weights[edge];
  }
  run.step(add ? "add" : "skip", {shown(edge), weights[edge], run.f});
}

void finish_tree(Run& run) {
  run.finish(Status::Optimal, "No lighter set of edges connects the vertices.");
}

}  // namespace

void prim(const Edges& edges, const double* weights, int start, Run& run) {
  start_tree(run);
  const Adjacency arcs(edges, run.limiter);
  const Buffer<double> weight = arcs.arrange(weights);
  Buffer<Candidate> link(edges.vertices, {kInfinity, kNone});  // -Inf once in the tree
  VertexHeap heap(edges.vertices);
  for (int i = -1; i < edges.vertices; ++i) {
    const int root = i < 0 ? start : i;
    if (link[root].weight == -kInfinity) continue;
    heap.lower(root, 0);
    while (!heap.empty()) {
      const int vertex = heap.pop();
      link[vertex].weight = -kInfinity;
      if (vertex != root) decide(link[vertex].edge, true, weights, run);
      for (int arc = arcs.first(vertex); arc < arcs.last(vertex); ++arc) {
        const auto [head, edge] = arcs[arc];
        if (weight[arc] >= link[head].weight) continue;
        link[head] = {weight[arc], edge};
        heap.lower(head, weight[arc]);
      }
      run.evaluate(arcs.degree(vertex));
    }
  }
  finish_tree(run);
}

void kruskal(const Edges& edges, const double* weights, Run& run) {
  start_tree(run);
  join_lightest_first(edges, weights, !run.tracing(), run,
                      [&](int edge, bool joins) { decide(edge, joins, weights, run); });
  finish_tree(run);
}

// The heavier edges that were kept are bridges, and lie on no detour. So an edge is needed just
// if the lighter ones leave its ends apart, and one pass answers that for all the edges.
void reverse_delete(const Edges& edges, const double* weights, Run& run) {
  std::vector<Candidate> order;
  for (int edge = 0; edge < edges.size; ++edge) {
    if (weights[edge] == kInfinity) continue;
    order.push_back({weights[edge], edge});
    run.x[edge] = 1;
    run.f += weights[edge];
  }
  start_tree(run);
  std::vector<bool> needed(edges.size);
  join_lightest_first(edges, weights, true, run,
                      [&](int edge, bool joins) { needed[edge] = joins; });
  std::sort(order.rbegin(), order.rend(), run.limiter.ticking(std::less<>(), edges.size));
  for (const auto [weight, edge] : order) {
    if (!needed[edge]) {
      run.x[edge] = 0;
      run.f -= weight;
    }
    run.step(needed[edge] ? "keep" : "delete", {shown(edge), weight, run.f});
    run.limiter.tick(4);
  }
  finish_tree(run);
}

}  // namespace optimlab::graph
