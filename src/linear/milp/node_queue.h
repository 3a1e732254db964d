#pragma once

#include <memory>
#include <set>

#include "linear/milp/relaxation.h"

namespace optimlab::linear {

// The bound changes made at one node, shared by all the nodes below it.
struct Path {
  std::shared_ptr<Path> parent;
  std::vector<BoundChange> changes;
  int branchings = 0;  // how many of them, from the first, were chosen and not concluded

  ~Path();
};

struct Node {
  std::shared_ptr<Path> path;
  BoundChange branch{-1, false, 0};  // the root has none
  double distance = 0;               // of the branch from the parent's point
  double bound = -kInfinity;
  double estimate = -kInfinity;  // of the best point below
  PackedBasis basis;
  Indices twins;  // columns that the branch bounds in the same way
};

// The node with a path of its own, for another thread.
Node detached(Node node);

// The open nodes, by bound and by estimate.
class NodeQueue {
 public:
  bool empty() const { return by_bound_.empty(); }
  int size() const { return size_of(by_bound_); }
  double least_bound() const { return empty() ? kInfinity : by_bound_.begin()->first; }

  void push(Node node);
  Node pop_by_bound() { return take(-by_bound_.begin()->second); }
  Node pop_by_estimate() { return take(-by_estimate_.begin()->second); }
  void prune(double cutoff);

 private:
  Node take(int slot);

  std::vector<Node> slots_;
  Indices free_slots_;
  // With the slot negated, so that ties tend to go to the newest node.
  std::set<std::pair<double, int>> by_bound_;
  std::set<std::pair<double, int>> by_estimate_;
  Index basis_bytes_ = 0;
};

}  // namespace optimlab::linear
