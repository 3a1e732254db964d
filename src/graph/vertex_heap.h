#pragma once

#include <algorithm>

#include "graph/graph.h"

namespace optimlab::graph {

// Vertices by least key. Four children to a node keep it shallow and within few cache lines.
class VertexHeap {
 public:
  explicit VertexHeap(int vertices) : entries_(vertices), place_(vertices, kNone) {}

  bool empty() const { return size_ == 0; }
  int top() const { return entries_[0].vertex; }

  // Adds the vertex, or lowers its key. One that has been popped must not come back.
  void lower(int vertex, double key) {
    Index at = place_[vertex] == kNone ? size_++ : place_[vertex];
    for (; at > 0 && key < entries_[(at - 1) / 4].key; at = (at - 1) / 4) {
      put(at, entries_[(at - 1) / 4]);
    }
    put(at, {key, vertex});
  }

  int pop() {
    const int vertex = top();
    const Entry moved = entries_[--size_];
    Index at = 0;
    for (Index first = 1; first < size_; first = 4 * at + 1) {
      Index least = first;
      double key = entries_[first].key;
      for (Index child = first + 1; child < std::min(first + 4, size_); ++child) {
        least = entries_[child].key < key ? child : least;
        key = std::min(key, entries_[child].key);
      }
      if (key >= moved.key) break;
      put(at, entries_[least]);
      at = least;
    }
    put(at, moved);
    return vertex;
  }

 private:
  struct Entry {
    double key;
    int vertex;
  };

  void put(Index at, Entry entry) {
    entries_[at] = entry;
    place_[entry.vertex] = static_cast<int>(at);
  }

  Buffer<Entry> entries_;
  Buffer<int> place_;
  Index size_ = 0;
};

}  // namespace optimlab::graph
