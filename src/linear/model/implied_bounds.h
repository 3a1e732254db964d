#pragma once

#include "linear/model/model.h"

namespace optimlab::linear {

struct Bounds {
  Numbers lower;
  Numbers upper;
};

// Bounds that every feasible point with a value up to `cutoff` obeys. `rows` is the matrix by rows.
Bounds implied_bounds(const Model& model, const SparseMatrix& rows, double cutoff,
                      Limiter& limiter);

}  // namespace optimlab::linear
