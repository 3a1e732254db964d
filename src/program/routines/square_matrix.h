#pragma once

#include <vector>

#include "core/limiter.h"
#include "program/jet.h"

namespace optimlab::routines {

// A small matrix of doubles or jets, by columns.
template <class T>
struct SquareMatrix {
  explicit SquareMatrix(Index order) : n(order), cells(order * order) {}
  SquareMatrix(Index order, const T* first) : n(order), cells(first, first + order * order) {}

  T& operator()(Index i, Index j) { return cells[i + j * n]; }
  const T& operator()(Index i, Index j) const { return cells[i + j * n]; }

  SquareMatrix transposed() const {
    SquareMatrix result(n);
    for (Index k = 0; k < n * n; ++k) result.cells[k] = (*this)(k / n, k % n);
    return result;
  }

  SquareMatrix times(const SquareMatrix& right, Limiter& limiter) const {
    SquareMatrix result(n);
    for (Index j = 0; j < n; ++j) {
      limiter.tick(n * n);
      for (Index k = 0; k < n; ++k) {
        const T factor = right(k, j);
        if (is_zero(factor)) continue;
        for (Index i = 0; i < n; ++i) result(i, j) += (*this)(i, k) * factor;
      }
    }
    return result;
  }

  Index n;
  std::vector<T> cells;
};

}  // namespace optimlab::routines
