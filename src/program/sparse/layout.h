#pragma once

#include <vector>

#include "program/sparse/tape.h"

namespace optimlab::sparse {

// Where the derivatives of a tape's nodes can be other than zero. The gradient of each node is a
// multiple of one row, which a chain of functions of a single argument shares.
struct Layout {
  static constexpr int kNoRow = -1;

  // A second derivative of a node, by two of its terms, that is not always zero.
  struct SecondDerivative {
    NodeId node;
    int left;
    int right;
  };

  int variables = 0;            // the columns before those of the links
  std::vector<int> row_of;      // by node, as its readers see it: for a link, a unit row
  std::vector<int> merged_row;  // by node, if its terms have several rows: their combination
  std::vector<NodeId> links;
  std::vector<int> start{0};
  std::vector<int> columns;  // ascending in each row
  std::vector<SecondDerivative> second_derivatives;

  int length(int row) const { return start[row + 1] - start[row]; }
  int rows() const { return static_cast<int>(start.size()) - 1; }
  int row(const Term& term) const { return row_of[term.node]; }
};

// Whether the derivative of a node passes to its k-th term.
inline bool passes_on_derivative(Op op, Index k) {
  return op == Op::Select ? k > 0 : has_slope(op);
}

// Chooses the links that make a Hessian and its factor cheapest.
Layout lay_out(const Tape& tape, Limiter& limiter);

// With a column for each of these inputs alone, and without links.
Layout lay_out(const Tape& tape, const std::vector<int>& inputs, Limiter& limiter);

}  // namespace optimlab::sparse
