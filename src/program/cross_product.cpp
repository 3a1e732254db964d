#include "program/cross_product.h"

#include <algorithm>
#include <vector>

#include "core/wide.h"

namespace optimlab {

namespace {

constexpr Index kRowsInCache = 256;
// The totals of a tile and its factors fill the sixteen registers of AVX2.
constexpr Index kTile = 3;
// Each keeps totals of its own, so there are only a few.
constexpr Index kShares = 4;
constexpr Index kWorkPerShare = 4000000;

// Adds the dot products of three columns with three others to a tile of the result. Meanwhile a
// column of the next rows is fetched from `ahead`.
void add_tile(const double* left, const double* right, double* tile, Index stride,
              const double* ahead) {
  run_wide([=] {
    Quad totals[kTile * kTile] = {};  // NOLINT(*-avoid-c-arrays): a template would drop the width
    for (Index i = 0; i < kRowsInCache; i += 4) {
      __builtin_prefetch(ahead + i, 0, 2);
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

// The lower triangle of the product, over some of the rows. Zeros fill up the last tile and rows.
struct Share {
  explicit Share(Index padded)
      : lower(Matrix::Zero(padded, padded)),
        plain(Matrix::Zero(kRowsInCache, padded)),
        weighted(plain) {}

  void add_rows(const Eigen::Map<const Matrix>& x, const Vector& weights, Index first) {
    const Index rows = std::min(kRowsInCache, x.rows() - first);
    plain.bottomRows(kRowsInCache - rows).setZero();
    weighted.bottomRows(kRowsInCache - rows).setZero();
    run_wide([&] {
      for (Index j = 0; j < x.cols(); ++j) {
        const double* const from = x.col(j).data() + first;
        fill_with(&plain(0, j), rows, [from](Index i) { return from[i]; });
        fill_with(&weighted(0, j), rows,
                  [from, by = &weights[first]](Index i) { return by[i] * from[i]; });
      }
    });
    const Index side = lower.rows() / kTile;
    const bool has_next = first + 2 * kRowsInCache <= x.rows();
    Index done = 0;
    for (Index j = 0; j < lower.rows(); j += kTile) {
      for (Index i = j; i < lower.rows(); i += kTile, ++done) {
        const Index column = done * x.cols() / (side * (side + 1) / 2);
        add_tile(&weighted(0, i), &plain(0, j), &lower(i, j), lower.rows(),
                 has_next ? x.col(column).data() + first + kRowsInCache : plain.data());
      }
    }
  }

  Matrix lower;
  Matrix plain;
  Matrix weighted;
};

}  // namespace

Matrix weighted_cross_product(const Eigen::Map<const Matrix>& x, const Vector& weights,
                              Limiter& limiter) {
  const Index n = x.cols();
  const Index padded = (n + kTile - 1) / kTile * kTile;
  const Index height = kRowsInCache * (1 + kWorkPerShare / (kRowsInCache * padded * padded));
  const Index count = std::min(kShares, (x.rows() + height - 1) / height);
  std::vector<Share> shares(count, Share(padded));
  for (Index first = 0; first < x.rows(); first += count * height) {
    limiter.tick(count * height * padded * padded);
    limiter.team().share(count, [&](Index k) {
      const Index end = std::min(first + (k + 1) * height, x.rows());
      for (Index row = first + k * height; row < end; row += kRowsInCache)
        shares[k].add_rows(x, weights, row);
    });
  }
  Matrix lower = Matrix::Zero(n, n);
  for (const Share& share : shares) lower += share.lower.topLeftCorner(n, n);
  return lower.selfadjointView<Eigen::Lower>();
}

}  // namespace optimlab
