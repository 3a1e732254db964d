#include "graph/basis_tree.h"

#include <numeric>
#include <utility>

namespace optimlab::graph {

BasisTree::BasisTree(int vertices)
    : nodes_(vertices + 1, {kRoot, 1, {}}),
      next_(vertices + 1),
      previous_(vertices + 1),
      last_(vertices + 1),
      vertex_(vertices + 1),
      potentials_(vertices + 1, 0) {
  nodes_[kRoot].parent = kNone;
  std::iota(vertex_.begin(), vertex_.end(), kNone);
}

void BasisTree::thread(const std::vector<int>& order) {
  link(kRoot, kRoot);
  for (const int node : order) {
    link(node, next_[nodes_[node].parent]);
    link(nodes_[node].parent, node);
  }
  std::iota(last_.begin(), last_.end(), 0);
  for (int node = previous_[kRoot]; node != kRoot; node = previous_[node]) {
    const int parent = nodes_[node].parent;
    if (last_[parent] == parent) last_[parent] = last_[node];
    nodes_[parent].size += nodes_[node].size;
  }
}

void BasisTree::replace_last(int node, int old_last, int new_last) {
  for (; node != kNone && last_[node] == old_last; node = nodes_[node].parent) {
    last_[node] = new_last;
  }
}

void BasisTree::exchange(int cut, int top, int parent, int apex, const Basic& basic) {
  const int moved = nodes_[cut].size;
  for (int node = nodes_[cut].parent; node != apex; node = nodes_[node].parent) {
    nodes_[node].size -= moved;
  }
  for (int node = parent; node != apex; node = nodes_[node].parent) nodes_[node].size += moved;
  replace_last(nodes_[cut].parent, last_[cut], previous_[cut]);
  link(previous_[cut], next_[last_[cut]]);
  const int end = turn_over(cut, top, parent, basic);
  for (int node = cut; node != parent; node = nodes_[node].parent) last_[node] = end;
  link(end, next_[parent]);
  link(parent, top);
  replace_last(parent, parent, end);
}

// Each node on the way up from `top` becomes the last child of the one before. It brings along what
// the thread had ahead of that one's subtree, and behind it. Returns the new end of the stretch.
int BasisTree::turn_over(int cut, int top, int parent, Basic basic) {
  const int moved = nodes_[cut].size;
  int end = last_[top];
  int ahead = previous_[top];
  int behind = next_[end];
  int size = moved;
  for (int node = top;;) {
    const Node old = std::exchange(nodes_[node], {parent, size, basic});
    if (node == cut) return end;
    const int above = old.parent;
    const int ahead_of_above = previous_[above];
    link(end, above);
    end = ahead;
    if (last_[above] != last_[node]) {
      link(end, behind);
      end = last_[above];
      behind = next_[end];
    }
    ahead = ahead_of_above;
    size = moved - old.size;
    basic = old.basic;
    basic.upward = !basic.upward;
    parent = node;
    node = above;
  }
}

int BasisTree::raise(int top, Potential rise) {
  int count = nodes_[top].size;
  int first = top;
  int last = last_[top];
  if (count > size() - count) {
    count = size() - count;
    first = next_[last];
    last = previous_[top];
    rise = -rise;
  }
  // Each step along the thread waits for the one before, so it is walked from both ends at once.
  for (int pairs = count / 2; pairs > 0; --pairs) {
    potentials_[first] += rise;
    potentials_[last] += rise;
    first = next_[first];
    last = previous_[last];
  }
  if (count % 2 == 1) potentials_[first] += rise;
  return count;
}

Buffer<int> BasisTree::renumber() {
  Buffer<int> number(size());
  for (int k = 0, node = kRoot; k < size(); ++k, node = next_[node]) number[node] = k;
  const auto rearrange = [&](auto& items) {
    const std::vector old(items.begin(), items.end());
    for (int node = 0; node < size(); ++node) items[number[node]] = old[node];
  };
  rearrange(nodes_);
  rearrange(vertex_);
  rearrange(potentials_);
  for (int node = 0; node < size(); ++node) {
    if (node != kRoot) nodes_[node].parent = number[nodes_[node].parent];
    last_[node] = node + nodes_[node].size - 1;
    link(node, node + 1 < size() ? node + 1 : kRoot);
  }
  return number;
}

}  // namespace optimlab::graph
