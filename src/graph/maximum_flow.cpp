#include "graph/maximum_flow.h"

#include <algorithm>
#include <cmath>

#include "graph/push_relabel.h"
#include "graph/tolerances.h"

namespace optimlab::graph {

namespace {

// The methods that send flow along one path at a time. Each path leaves one arc with exactly no
// room, so fractional capacities need no tolerance.
class Augmenter {
 public:
  Augmenter(Residual& network, Run& run)
      : network_(network),
        run_(run),
        level_(network.vertices),
        arc_at_(network.vertices),
        queue_(network.vertices) {}

  FlowProof solve(FlowMethod method) {
    while (proof_.endless_path.empty() && label_levels()) {
      if (method == FlowMethod::FordFulkerson) {
        find_any_path();
        augment();
      } else if (method == FlowMethod::EdmondsKarp) {
        read_shortest_path();
        augment();
      } else {
        block_shortest_paths();
      }
    }
    for (int vertex = 0; vertex < network_.vertices; ++vertex) {
      if (level_[vertex] != kNone) proof_.source_side.push_back(vertex);
    }
    return proof_;
  }

 private:
  // Breadth first from the source until the sink is found. arc_at_ gets the arc into each vertex.
  bool label_levels() {
    level_.fill(kNone);
    level_[queue_[0] = network_.source] = 0;
    for (int front = 0, back = 1; front < back; ++front) {
      const int vertex = queue_[front];
      for (int arc = network_.first(vertex); arc < network_.last(vertex); ++arc) {
        const int head = network_[arc].head;
        if (network_[arc].room == 0 || level_[head] != kNone) continue;
        level_[head] = level_[vertex] + 1;
        arc_at_[head] = arc;
        if (head == network_.sink) return true;
        queue_[back++] = head;
      }
      run_.evaluate(network_.last(vertex) - network_.first(vertex));
    }
    return false;
  }

  void read_shortest_path() {
    path_.clear();
    for (int at = network_.sink; at != network_.source; at = network_.tail(arc_at_[at])) {
      path_.push_back(arc_at_[at]);
    }
    std::reverse(path_.begin(), path_.end());
  }

  void rewind_arcs() {
    path_.clear();
    for (int vertex = 0; vertex < network_.vertices; ++vertex) {
      arc_at_[vertex] = network_.first(vertex);
    }
    run_.limiter.tick(network_.vertices);
  }

  // Extends path_ depth first to the sink, over arcs into vertices that `may_enter` allows.
  // arc_at_ holds the next arc to try at each vertex.
  template <class MayEnter>
  bool extend_path(MayEnter may_enter) {
    for (;;) {
      const int vertex = path_.empty() ? network_.source : network_[path_.back()].head;
      if (vertex == network_.sink) return true;
      int& arc = arc_at_[vertex];
      const int first_tried = arc;
      while (arc < network_.last(vertex) &&
             !(network_[arc].room > 0 && may_enter(vertex, network_[arc].head))) {
        ++arc;
      }
      run_.evaluate(arc - first_tried);
      if (arc < network_.last(vertex)) {
        path_.push_back(arc);
      } else if (path_.empty()) {
        return false;
      } else {
        ++arc_at_[network_.tail(path_.back())];
        path_.pop_back();
      }
    }
  }

  void find_any_path() {
    rewind_arcs();
    std::vector<bool> entered(network_.vertices);
    entered[network_.source] = true;
    extend_path([&](int, int head) {
      const bool fresh = !entered[head];
      entered[head] = true;
      return fresh;
    });
  }

  void block_shortest_paths() {
    rewind_arcs();
    const auto descends = [&](int tail, int head) { return level_[head] == level_[tail] + 1; };
    while (proof_.endless_path.empty() && extend_path(descends)) {
      augment();
      const auto is_full = [&](int arc) { return network_[arc].room == 0; };
      path_.erase(std::find_if(path_.begin(), path_.end(), is_full), path_.end());
    }
  }

  void augment() {
    double amount = kInfinity;
    for (const int arc : path_) amount = std::min(amount, network_[arc].room);
    if (amount == kInfinity) {
      proof_.endless_path = network_.walk_of(path_);
      return;
    }
    for (const int arc : path_) network_.push(arc, amount);
    run_.f += amount;
    ++run_.iterations;
    if (run_.tracing()) {
      run_.add_step("augment", {amount, run_.f}, network_.walk_of(path_));
      if (!run_.iterates.given_up) network_.write_flow(run_.x);
      run_.add_iterate();
    }
    run_.limiter.tick(4 * static_cast<Index>(path_.size()));
  }

  Residual& network_;
  Run& run_;
  Buffer<int> level_;
  Buffer<int> arc_at_;
  Buffer<int> queue_;
  std::vector<int> path_;
  FlowProof proof_;
};

std::vector<int> edges_out_of(const Edges& edges, const std::vector<int>& side) {
  std::vector<bool> inside(edges.vertices);
  for (const int vertex : side) inside[vertex] = true;
  std::vector<int> cut;
  for (int edge = 0; edge < edges.size; ++edge) {
    if (inside[edges.tail(edge)] && !inside[edges.head(edge)]) cut.push_back(edge);
  }
  return cut;
}

}  // namespace

bool is_balanced(const Edges& edges, const double* flow, const double* supply, double slack) {
  struct Tally {
    double net;
    double gross;
  };
  Buffer<Tally> tally(edges.vertices, {0, 0});
  for (int edge = 0; edge < edges.size; ++edge) {
    if (flow[edge] == 0) continue;
    tally[edges.tail(edge)].net -= flow[edge];
    tally[edges.head(edge)].net += flow[edge];
    tally[edges.tail(edge)].gross += std::abs(flow[edge]);
    tally[edges.head(edge)].gross += std::abs(flow[edge]);
  }
  for (int vertex = 0; vertex < edges.vertices; ++vertex) {
    if (std::isinf(supply[vertex])) continue;
    const double allowed = slack + kBalanceSlack * tally[vertex].gross;
    if (!(std::abs(tally[vertex].net + supply[vertex]) <= allowed)) return false;
  }
  return true;
}

FlowProof maximum_flow(const Edges& edges, const double* capacities, int source, int sink,
                       FlowMethod method, Run& run) {
  run.name_columns({"amount", "total"});
  run.add_iterate();
  Residual network(edges, capacities, source, sink, run.limiter);
  // Pushing adds amounts of any size at a vertex, so rounding can swallow a small one. Such a
  // flow is thrown away. Either way, augmenting paths finish the job and find the cut.
  const auto keep_sound_flow = [&] {
    run.f = network.write_flow(run.x);
    Buffer<double> supply(edges.vertices, 0);
    supply[source] = supply[sink] = kInfinity;
    if (is_balanced(edges, run.x, supply.begin(), kFlowSlack * run.f)) return;
    network.clear_flow();
    run.f = network.write_flow(run.x);
  };
  FlowProof proof;
  try {
    if (method == FlowMethod::PushRelabel) {
      push_relabel(network, run);
      keep_sound_flow();
    }
    const Index steps_before = run.iterations;
    proof = Augmenter(network, run).solve(method);
    if (run.iterations > steps_before) run.f = network.write_flow(run.x);
  } catch (...) {
    keep_sound_flow();
    throw;
  }
  if (proof.endless_path.empty()) {
    proof.cut = edges_out_of(edges, proof.source_side);
    run.finish(Status::Optimal, "The flow fills every edge of `cut`, so none can be larger.");
  } else {
    run.finish(Status::Unbounded, "No edge along `path` has a finite capacity.");
  }
  return proof;
}

}  // namespace optimlab::graph
