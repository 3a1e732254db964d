#pragma once

#include <array>

#include "core/team.h"
#include "core/types.h"
#include "program/matrix_view.h"

// Sums and matrix products of doubles.
namespace optimlab {

// As accurate as R's sum(), which adds in extended precision.
double accurate_sum(const double* values, Index length);

// The same for terms that arrive in parts: ExactSum in eight lanes. Its value means nothing unless
// it is finite.
class CompensatedSum {
 public:
  void add(const double* values, Index length);
  long double value() const;

 private:
  std::array<double, 8> high_{};
  std::array<double, 8> low_{};
  long double rest_ = 0;
};

double dot_product(const double* a, const double* b, Index length);

// A column-major matrix, or the transpose of one. `rows` and `columns` are after transposing.
template <class T>
struct Factor {
  const T* values;
  Index rows;
  Index columns;
  bool transposed;

  Factor transpose() const { return {values, columns, rows, !transposed}; }
  const T& operator()(Index i, Index j) const {
    return transposed ? values[j + i * columns] : values[i + j * rows];
  }
};

template <class T>
MatrixView view_of(Factor<T> factor) {
  const unsigned lanes = lanes_in_use(factor.values, factor.rows * factor.columns);
  return factor.transposed ? view_of(factor.values, factor.columns, factor.rows, lanes).transpose()
                           : view_of(factor.values, factor.rows, factor.columns, lanes);
}

// Whether a product of two matrices repays packing them.
constexpr bool suits_blocks(Index rows, Index inner, Index columns) {
  constexpr Index kFewestTerms = 512;
  return rows > 1 && columns > 1 && rows * inner * columns >= kFewestTerms;
}

// A matrix with this many rows is bound by memory, and has kernels of its own.
constexpr Index kShortestTall = 1024;

// Some rows of a tall matrix, which streams best four columns at a time.
struct Stretch {
  const double* first;
  Index stride;
  Index rows;
  Index columns;

  const double* column(Index j) const { return first + j * stride; }
  Stretch part(Index from, Index count) const { return {first + from, stride, count, columns}; }

  void add_product(double* result, const double* b) const;
  // Meanwhile the rows that lie `ahead` of these are fetched into the cache.
  void add_transposed_product(double* result, const double* b, Index ahead = 0) const;
};

// result += a * b
void add_dense_product(double* result, Factor<double> a, Factor<double> b, Team& team);

inline void add_dense_product(double* result, Factor<double> a, Factor<double> b) {
  Team alone;
  add_dense_product(result, a, b, alone);
}

}  // namespace optimlab
