#pragma once

#include <cstdint>
#include <vector>

#include "core/limiter.h"

namespace optimlab::structure {

// A sparse matrix, by rows.
struct SparseRows {
  std::vector<Index> starts{0};
  std::vector<std::int32_t> columns;
  std::vector<double> values;

  Index rows() const { return static_cast<Index>(starts.size()) - 1; }
  Index length(Index row) const { return starts[row + 1] - starts[row]; }
  void add(Index column, double value) {
    columns.push_back(static_cast<std::int32_t>(column));
    values.push_back(value);
  }
  // Throws Obstacle once there are too many entries.
  void end_row();
};

// The rows of the result are in order of their columns.
SparseRows transposed(const SparseRows& matrix, Index columns);

// The upper triangle of A'B + B'A, with each row in order of its columns.
SparseRows symmetric_product(const SparseRows& a, const SparseRows& b, Index columns,
                             Limiter& limiter);

}  // namespace optimlab::structure
