#include "program/structure/sparse_rows.h"

#include <algorithm>
#include <numeric>

#include "program/dense.h"
#include "program/structure/expression_graph.h"
#include "program/structure/tolerances.h"

namespace optimlab::structure {

namespace {

// A dense product does about this many multiplications in the time that a sparse one does one.
constexpr double kDenseSpeed = 8;
constexpr Index kMostDenseColumns = 4000;
constexpr Index kRowsAtOnce = 64;

SparseRows dense_cross_product(const SparseRows& a, const SparseRows& b,
                               const std::vector<Index>& used, Index columns, Limiter& limiter) {
  const auto size = static_cast<Index>(used.size());
  std::vector<Index> place(columns);
  for (Index k = 0; k < size; ++k) place[used[k]] = k;
  Matrix product = Matrix::Zero(size, size);
  Matrix left(size, kRowsAtOnce);
  Matrix right(kRowsAtOnce, size);
  for (Index first = 0; first < a.rows(); first += kRowsAtOnce) {
    left.setZero();
    right.setZero();
    for (Index i = first; i < std::min(first + kRowsAtOnce, a.rows()); ++i) {
      for (Index k = a.starts[i]; k < a.starts[i + 1]; ++k) {
        left(place[a.columns[k]], i - first) = a.values[k];
      }
      for (Index k = b.starts[i]; k < b.starts[i + 1]; ++k) {
        right(i - first, place[b.columns[k]]) = b.values[k];
      }
    }
    add_dense_product(product.data(), {left.data(), size, kRowsAtOnce, false},
                      {right.data(), kRowsAtOnce, size, false});
    limiter.tick(size * size * kRowsAtOnce);
  }
  SparseRows result;
  for (Index i = 0; i < columns; ++i) {
    for (Index k = 0; used[place[i]] == i && k < size; ++k) {
      if (product(place[i], k) != 0) result.add(used[k], product(place[i], k));
    }
    result.end_row();
  }
  return result;
}

// Row i of A'B is the sum of the rows of B, each times its entry in column i of A.
SparseRows sparse_cross_product(const SparseRows& a, const SparseRows& b, Index columns,
                                Limiter& limiter) {
  const SparseRows by_column = transposed(a, columns);
  SparseRows result;
  std::vector<Index> place(columns, -1);
  for (Index i = 0; i < columns; ++i) {
    for (Index k = by_column.starts[i]; k < by_column.starts[i + 1]; ++k) {
      const Index row = by_column.columns[k];
      for (Index l = b.starts[row]; l < b.starts[row + 1]; ++l) {
        Index& at = place[b.columns[l]];
        if (at < result.starts.back()) {
          at = static_cast<Index>(result.values.size());
          result.add(b.columns[l], 0);
        }
        result.values[at] += by_column.values[k] * b.values[l];
      }
      limiter.tick(1 + b.length(row));
    }
    result.end_row();
  }
  return result;
}

SparseRows cross_product(const SparseRows& a, const SparseRows& b, Index columns,
                         Limiter& limiter) {
  std::vector<bool> is_used(columns);
  for (const SparseRows* factor : {&a, &b}) {
    for (const std::int32_t column : factor->columns) is_used[column] = true;
  }
  std::vector<Index> used;
  for (Index j = 0; j < columns; ++j) {
    if (is_used[j]) used.push_back(j);
  }
  double sparse_work = 0;
  for (Index i = 0; i < a.rows(); ++i) sparse_work += 1.0 * a.length(i) * b.length(i);
  const auto size = static_cast<Index>(used.size());
  const bool dense =
      size <= kMostDenseColumns && 1.0 * size * size * a.rows() < kDenseSpeed * sparse_work;
  return dense ? dense_cross_product(a, b, used, columns, limiter)
               : sparse_cross_product(a, b, columns, limiter);
}

}  // namespace

void SparseRows::end_row() {
  starts.push_back(static_cast<Index>(values.size()));
  if (starts.back() > tol::kMostEntries) throw Obstacle{"has over 100 million coefficients"};
}

SparseRows transposed(const SparseRows& matrix, Index columns) {
  SparseRows result{std::vector<Index>(columns + 1), matrix.columns, matrix.values};
  for (const std::int32_t column : matrix.columns) ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<Index> next = result.starts;
  for (Index i = 0; i < matrix.rows(); ++i) {
    for (Index k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
      const Index at = next[matrix.columns[k]]++;
      result.columns[at] = static_cast<std::int32_t>(i);
      result.values[at] = matrix.values[k];
    }
  }
  return result;
}

SparseRows symmetric_product(const SparseRows& a, const SparseRows& b, Index columns,
                             Limiter& limiter) {
  const SparseRows one = transposed(cross_product(a, b, columns, limiter), columns);
  const SparseRows other = transposed(one, columns);
  SparseRows result;
  for (Index i = 0; i < columns; ++i) {
    Index k = one.starts[i];
    Index l = other.starts[i];
    while (k < one.starts[i + 1] || l < other.starts[i + 1]) {
      const Index left = k < one.starts[i + 1] ? one.columns[k] : columns;
      const Index right = l < other.starts[i + 1] ? other.columns[l] : columns;
      const double value =
          (left <= right ? one.values[k++] : 0) + (right <= left ? other.values[l++] : 0);
      if (value != 0 && std::min(left, right) >= i) result.add(std::min(left, right), value);
    }
    limiter.tick(1 + one.length(i));
    result.end_row();
  }
  return result;
}

}  // namespace optimlab::structure
