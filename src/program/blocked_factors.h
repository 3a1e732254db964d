#pragma once

#include <functional>

#include "program/matrix_view.h"

// Factorizations in place, cut in halves again and again so that nearly all their work is blocked
// products. `leaf` does the same job for a few columns, once the rest of the matrix is ready for
// it. A reverse step turns `back` from the adjoint of the factors into that of the matrix.
namespace optimlab {

using Leaf = std::function<void(Range)>;

void cholesky_by_halves(const MatrixView& r, Range range, const Leaf& leaf);
void cholesky_reverse_by_halves(const MatrixView& r, const MatrixView& back, Range range,
                                const Leaf& leaf);

// A leaf eliminates down to the last row, and exchanges whole rows.
void eliminate_by_halves(const MatrixView& lu, Range range, const Leaf& leaf);
// The rows stay in the order of the pivots, and a leaf is square.
void eliminate_reverse_by_halves(const MatrixView& lu, const MatrixView& back, Range range,
                                 const Leaf& leaf);

}  // namespace optimlab
