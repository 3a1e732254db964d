#include "program/cross_product.h"

#include <algorithm>

#include "core/wide.h"

namespace optimlab {

namespace {

constexpr Index kRowsInCache = 512;
// The totals of a tile and its factors fill the sixteen registers of AVX2.
constexpr Index kTile = 3;

// Adds the dot products of three columns with three others to a tile of the result.
void add_tile(const double* left, const double* right, double* tile, Index stride) {
  run_wide([=] {
    Quad totals[kTile * kTile] = {};  // NOLINT(*-avoid-c-arrays): a template would drop the width
    for (Index i = 0; i < kRowsInCache; i += 4) {
#pragma GCC unroll 9
      for (Index k = 0; k < kTile * kTile; ++k) {
        add_quad_product(totals[k], left + k % kTile * kRowsInCache + i,
                         right + k / kTile * kRowsInCache + i);
      }
    }
#pragma GCC unroll 9
    for (Index k = 0; k < kTile * kTile; ++k) {
      tile[k % kTile + k / kTile * stride] += quad_sum(totals[k]);
    }
  });
}

}  // namespace

Matrix weighted_cross_product(const Eigen::Map<const Matrix>& x, const Vector& weights,
                              Watch& watch) {
  const Index n = x.cols();
  // Zeros fill up the last tile and the last rows.
  const Index padded = (n + kTile - 1) / kTile * kTile;
  Matrix lower = Matrix::Zero(padded, padded);
  Matrix plain = Matrix::Zero(kRowsInCache, padded);
  Matrix weighted = plain;
  for (Index first = 0; first < x.rows(); first += kRowsInCache) {
    const Index rows = std::min(kRowsInCache, x.rows() - first);
    plain.bottomRows(kRowsInCache - rows).setZero();
    weighted.bottomRows(kRowsInCache - rows).setZero();
    plain.topLeftCorner(rows, n) = x.middleRows(first, rows);
    weighted.topLeftCorner(rows, n) =
        weights.segment(first, rows).asDiagonal() * plain.topLeftCorner(rows, n);
    for (Index j = 0; j < padded; j += kTile) {
      watch.tick(rows * (padded - j));
      for (Index i = j; i < padded; i += kTile) {
        add_tile(&weighted(0, i), &plain(0, j), &lower(i, j), padded);
      }
    }
  }
  return lower.topLeftCorner(n, n).selfadjointView<Eigen::Lower>();
}

}  // namespace optimlab
