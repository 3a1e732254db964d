// Highest label first, with the gap rule and exact labels from time to time.
#include "graph/push_relabel.h"

#include <algorithm>

namespace optimlab::graph {

namespace {

// How far a run may pass its time limit to turn what it has into a flow.
constexpr double kSecondsToTidy = 0.1;

class Preflow {
 public:
  Preflow(Residual& network, double supply)
      : network_(network),
        cut_off_(network.vertices),
        height_(network.vertices),
        nodes_(network.vertices, Node{}),
        levels_(network.vertices + 1),
        queue_(network.vertices) {
    nodes_[network.source].excess = supply;
  }

  // Moves all the excess that can get there to `target`, never through `barred`.
  void drain(int target, int barred, Run& run) {
    target_ = target;
    barred_ = barred;
    const Index work_per_labelling = 6 * Index{cut_off_} + network_.last(cut_off_ - 1) / 2;
    label_exactly(run);
    while (highest_active_ > 0) {
      const int vertex = levels_[highest_active_].active;
      if (vertex == kNone) {
        --highest_active_;
        continue;
      }
      levels_[highest_active_].active = nodes_[vertex].next_active;
      discharge(vertex, run);
      run.f = nodes_[network_.sink].excess;
      if (relabel_work_ > work_per_labelling) label_exactly(run);
    }
  }

  bool has_stranded_excess() const {
    for (int vertex = 0; vertex < cut_off_; ++vertex) {
      if (nodes_[vertex].excess > 0 && vertex != network_.source && vertex != network_.sink) {
        return true;
      }
    }
    return false;
  }

 private:
  struct Node {
    double excess;
    int arc;  // the next to try
    int next_active;
    int next;  // among the vertices of its height
    int previous;
  };

  struct Level {
    int first;
    int active;
  };

  void activate(int vertex) {
    nodes_[vertex].next_active = levels_[height_[vertex]].active;
    levels_[height_[vertex]].active = vertex;
    highest_active_ = std::max(highest_active_, height_[vertex]);
  }

  void enter_level(int vertex, int height) {
    height_[vertex] = height;
    for (; highest_ < height; ++highest_) levels_[highest_ + 1] = {kNone, kNone};
    Node& node = nodes_[vertex];
    node.previous = kNone;
    node.next = levels_[height].first;
    if (node.next != kNone) nodes_[node.next].previous = vertex;
    levels_[height].first = vertex;
  }

  void leave_level(int vertex) {
    const Node& node = nodes_[vertex];
    if (node.next != kNone) nodes_[node.next].previous = node.previous;
    (node.previous == kNone ? levels_[height_[vertex]].first : nodes_[node.previous].next) =
        node.next;
  }

  void label_exactly(Run& run) {
    height_.fill(cut_off_);
    relabel_work_ = 0;
    highest_ = highest_active_ = 0;
    height_[queue_[0] = target_] = 0;
    for (int front = 0, back = 1; front < back; ++front) {
      const int vertex = queue_[front];
      if (front + 8 < back) __builtin_prefetch(&network_[network_.first(queue_[front + 8])]);
      for (int arc = network_.first(vertex); arc < network_.last(vertex); ++arc) {
        const auto [other, inward, room] = network_[arc];
        if (height_[other] != cut_off_ || network_[inward].room == 0 || other == barred_) continue;
        enter_level(other, height_[vertex] + 1);
        nodes_[other].arc = network_.first(other);
        if (nodes_[other].excess > 0) activate(other);
        queue_[back++] = other;
      }
      run.evaluate(network_.last(vertex) - network_.first(vertex));
    }
  }

  void discharge(int vertex, Run& run) {
    Node& node = nodes_[vertex];
    const int last = network_.last(vertex);
    do {
      run.evaluate(last - node.arc);
      const int below = height_[vertex] - 1;
      for (; node.arc < last; ++node.arc) {
        const auto [head, reverse, room] = network_[node.arc];
        if (room == 0 || height_[head] != below) continue;
        const double amount = std::min(node.excess, room);
        network_.push(node.arc, amount);
        if (nodes_[head].excess == 0 && head != target_) activate(head);
        nodes_[head].excess += amount;
        node.excess -= amount;
        ++run.iterations;
        if (node.excess == 0) return;
      }
    } while (relabel(vertex));
  }

  // Returns whether the vertex may still reach the target.
  bool relabel(int vertex) {
    const int old_height = height_[vertex];
    leave_level(vertex);
    height_[vertex] = cut_off_;
    if (levels_[old_height].first == kNone) {
      // Nothing above an empty level can get down.
      for (; highest_ >= old_height; --highest_) {
        for (int at = levels_[highest_].first; at != kNone; at = nodes_[at].next) {
          height_[at] = cut_off_;
        }
      }
      highest_active_ = std::min(highest_active_, highest_);
      return false;
    }
    int lowest = cut_off_;
    for (int arc = network_.first(vertex); arc < network_.last(vertex); ++arc) {
      if (network_[arc].room == 0 || height_[network_[arc].head] >= lowest) continue;
      lowest = height_[network_[arc].head];
      nodes_[vertex].arc = arc;
    }
    relabel_work_ += 12 + network_.last(vertex) - network_.first(vertex);
    if (lowest + 1 >= cut_off_) return false;
    enter_level(vertex, lowest + 1);
    return true;
  }

  Residual& network_;
  int cut_off_;  // the height of a vertex that cannot reach the target
  Buffer<int> height_;
  Buffer<Node> nodes_;
  Buffer<Level> levels_;
  Buffer<int> queue_;
  int target_ = kNone;
  int barred_ = kNone;
  int highest_ = 0;
  int highest_active_ = 0;
  Index relabel_work_ = 0;
};

}  // namespace

void push_relabel(Residual& network, Run& run) {
  double out_of_source = 0;
  double into_sink = 0;
  for (int arc = network.first(network.source); arc < network.last(network.source); ++arc) {
    out_of_source += network[arc].room;
  }
  for (int arc = network.first(network.sink); arc < network.last(network.sink); ++arc) {
    into_sink += network[network[arc].reverse].room;
  }
  // The source starts with no more than the sink can take, so that less has to come back.
  const double supply = std::min(out_of_source, into_sink);
  if (supply == 0 || supply == kInfinity) return;
  Preflow preflow(network, supply);
  try {
    preflow.drain(network.sink, kNone, run);
    if (preflow.has_stranded_excess()) preflow.drain(network.source, network.sink, run);
  } catch (...) {
    // What has reached the sink is a flow only once the rest is back, which is worth a moment.
    Limiter grace(kSecondsToTidy);
    Run tidying(grace, nullptr, 0);
    try {
      preflow.drain(network.source, network.sink, tidying);
    } catch (const Halt&) {
      network.clear_flow();
    }
    throw;
  }
}

}  // namespace optimlab::graph
