#pragma once

#include "linear/model/sparse.h"

namespace optimlab::linear {

// Multiplies a row vector by the columns that could enter the basis, unit columns included. It
// keeps the matrix by rows with those columns first, so basic and fixed ones cost nothing.
class Pricer {
 public:
  Pricer(const SparseMatrix& by_column, int rows, Limiter& limiter);

  bool is_active(int variable) const { return active_[variable]; }
  void set_active(int variable, bool active) {
    if (is_active(variable) != active) toggle(variable);
  }

  // The products that are not negligible. The view lasts until the next call.
  Line multiply(const SparseVector& row);

 private:
  // `source` is the entry's position in the matrix by columns.
  struct Cell {
    int column;
    int source;
    double value;
  };

  void toggle(int variable);

  const SparseMatrix& by_column_;
  std::vector<Cell> cells_;
  Indices start_;
  Indices active_end_;
  Indices cell_of_source_;
  Flags active_;
  Numbers sums_;
  Indices touched_;
  Entries products_;
};

}  // namespace optimlab::linear
