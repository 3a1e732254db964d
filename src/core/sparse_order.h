#pragma once

#include <vector>

#include "core/sparse_structure.h"

namespace optimlab {

// The graph of a symmetric matrix, without loops or repeated edges.
class Adjacency {
 public:
  struct Neighbours {
    const int* first;
    const int* last;

    const int* begin() const { return first; }
    const int* end() const { return last; }
  };

  Adjacency(const SymmetricPattern& pattern, Limiter& limiter);

  int size() const { return static_cast<int>(start_.size()) - 1; }
  int degree(int node) const { return static_cast<int>(start_[node + 1] - start_[node]); }
  Neighbours operator[](int node) const {
    return {neighbours_.data() + start_[node], neighbours_.data() + start_[node + 1]};
  }

 private:
  std::vector<Index> start_;
  std::vector<int> neighbours_;
};

// The nodes in an order of elimination that makes little fill: minimum degree, with the hubs last.
std::vector<int> fill_reducing_order(const Adjacency& graph, const std::vector<int>& leading,
                                     Limiter& limiter);

}  // namespace optimlab
