#pragma once

#include <algorithm>
#include <cstdint>

#include "graph/graph.h"

namespace optimlab::graph {

// The spanning tree of the network simplex method, with a whole-number potential at each node.
// The nodes are threaded in depth-first order, so that a subtree is one stretch of the thread.
class BasisTree {
 public:
  // Only differences count, so potentials may drift and wrap around.
  using Potential = std::uint64_t;

  static constexpr int kRoot = 0;

  // The tree edge above a node.
  struct Basic {
    int place;  // among the method's offers, or kNone if artificial
    bool upward;
    double flow;
    double capacity;

    double room(bool going_up) const {
      return std::max(going_up == upward ? capacity - flow : flow, 0.0);
    }
  };

  struct Node {
    int parent;
    int size;  // of its subtree
    Basic basic;
  };

  // Vertex v is the node v + 1, and hangs from the root.
  explicit BasisTree(int vertices);

  int size() const { return static_cast<int>(nodes_.size()); }
  Node& operator[](int node) { return nodes_[node]; }
  int next(int node) const { return next_[node]; }
  int vertex(int node) const { return vertex_[node]; }
  Potential* potentials() { return potentials_.begin(); }

  // Gives a node of the first tree another parent. thread() must follow the last such call.
  void hang(int node, int parent, const Basic& basic) { nodes_[node] = {parent, 1, basic}; }
  // `order` has all the nodes but the root, each after its parent.
  void thread(const std::vector<int>& order);

  // Cuts the edge above `cut`, and hangs its subtree by the node `top` under `parent`. The old and
  // the new place have the common ancestor `apex`.
  void exchange(int cut, int top, int parent, int apex, const Basic& basic);

  // Raises the potentials of a subtree against the others. Returns how many it had to change.
  int raise(int top, Potential rise);

  // Numbers the nodes along the thread, which puts subtrees side by side in memory again. Returns
  // the new number of each.
  Buffer<int> renumber();

 private:
  void link(int node, int follower) {
    next_[node] = follower;
    previous_[follower] = node;
  }
  void replace_last(int node, int old_last, int new_last);
  int turn_over(int cut, int top, int parent, Basic basic);

  Buffer<Node> nodes_;
  Buffer<int> next_;
  Buffer<int> previous_;
  Buffer<int> last_;  // of the subtree, along the thread
  Buffer<int> vertex_;
  Buffer<Potential> potentials_;
};

}  // namespace optimlab::graph
