#include "program/dense.h"

#include <algorithm>
#include <cmath>

#include "core/algebra.h"
#include "core/wide.h"

namespace optimlab {

namespace {

constexpr Index kLongestPlainSum = 64;

long double extended_sum(const double* values, Index length) {
  long double total = 0;
  for (Index i = 0; i < length; ++i) total += values[i];
  return total;
}

using Stored = Eigen::Map<const Matrix>;

Stored stored(Factor<double> factor) {
  return factor.transposed ? Stored(factor.values, factor.columns, factor.rows)
                           : Stored(factor.values, factor.rows, factor.columns);
}

// Up to this many columns of `b`, the time is that of reading the tall matrix once.
constexpr Index kMostTallSides = 8;
// A stretch has about this many cells, so that it stays in the cache for the next column of `b`.
// For one column, a longer stretch streams better.
constexpr Index kCellsInCache = Index{1} << 15;
constexpr Index kCellsInStream = Index{1} << 18;
constexpr Index kShortestStretch = 256;

void add_tall_product(double* result, Factor<double> a, const double* b, Index sides, Team& team) {
  const Stored tall = stored(a);
  const Index height =
      std::max(kShortestStretch, (sides > 1 ? kCellsInCache : kCellsInStream) / tall.cols());
  const Index count = (tall.rows() + height - 1) / height;
  Matrix parts = Matrix::Zero(a.transposed ? a.rows * sides : 0, count);
  team.share(count, [&](Index piece) {
    // A transposed product reverses a plain one, which left its last rows in the cache.
    const Index first = (a.transposed ? count - 1 - piece : piece) * height;
    const Stretch stretch{a.values + first, tall.rows(), std::min(height, tall.rows() - first),
                          tall.cols()};
    for (Index j = 0; j < sides; ++j) {
      if (a.transposed) {
        stretch.add_transposed_product(&parts(j * a.rows, piece), b + j * a.columns + first);
      } else {
        stretch.add_product(result + j * a.rows + first, b + j * a.columns);
      }
    }
  });
  for (Index piece = 0; piece < count; ++piece)
    Eigen::Map<Vector>(result, parts.rows()) += parts.col(piece);
}

bool is_tall(Factor<double> a) { return stored(a).rows() >= kShortestTall && stored(a).cols() > 0; }

void add_matrix_times_vector(double* result, Factor<double> a, const double* b, Team& team) {
  if (is_tall(a)) return add_tall_product(result, a, b, 1, team);
  Eigen::Map<Vector> out(result, a.rows);
  const Eigen::Map<const Vector> right(b, a.columns);
  if (a.transposed) {
    out.noalias() += stored(a).transpose() * right;
  } else {
    out.noalias() += stored(a) * right;
  }
}

}  // namespace

void Stretch::add_product(double* result, const double* b) const {
  run_wide([&] {
    Index j = 0;
    for (; j + 4 <= columns; j += 4) {
      fill_with(result, rows,
                [result, gap = stride, at = column(j), b0 = b[j], b1 = b[j + 1], b2 = b[j + 2],
                 b3 = b[j + 3]](Index i) {
                  return result[i] + at[i] * b0 + at[i + gap] * b1 + at[i + 2 * gap] * b2 +
                         at[i + 3 * gap] * b3;
                });
    }
    for (; j < columns; ++j) {
      fill_with(result, rows, [result, at = column(j), factor = b[j]](Index i) {
        return result[i] + at[i] * factor;
      });
    }
  });
}

void Stretch::add_transposed_product(double* result, const double* b, Index ahead) const {
  for (Index j = 0; j < columns; j += 4) {
    run_wide([&] {
      // A last group of fewer than four columns repeats one.
      std::array<const double*, 4> at{};
      for (Index k = 0; k < 4; ++k) at[k] = column(std::min(j + k, columns - 1));
      Quad totals[8] = {};  // NOLINT(*-avoid-c-arrays): a template would drop the width
      const Index whole = rows - rows % 8;
      for (Index i = 0; i < whole; i += 8) {
#pragma GCC unroll 4
        for (Index k = 0; k < 4; ++k) {
          __builtin_prefetch(at[k] + i + ahead, 0, 2);
          add_quad_product(totals[k], at[k] + i, b + i);
          add_quad_product(totals[k + 4], at[k] + i + 4, b + i + 4);
        }
      }
#pragma GCC unroll 4
      for (Index k = 0; k < 4; ++k) {
        double total = quad_sum(totals[k] + totals[k + 4]);
        for (Index i = whole; i < rows; ++i) total += at[k][i] * b[i];
        if (j + k < columns) result[j + k] += total;
      }
    });
  }
}

// Knuth's two-sum keeps each addition's rounding error, and unlike long double it vectorises.
void CompensatedSum::add(const double* values, Index length) {
  const Index whole = length - length % 8;
  run_wide([this, values, whole] {
    const auto absorb = [](Quad& high, Quad& low, const double* terms) {
      Quad term;
      load_quad(term, terms);
      const Quad total = high + term;
      const Quad absorbed = total - high;
      low += (high - (total - absorbed)) + (term - absorbed);
      high = total;
    };
    Quad high_left;
    Quad high_right;
    Quad low_left;
    Quad low_right;
    load_quad(high_left, high_.data());
    load_quad(high_right, high_.data() + 4);
    load_quad(low_left, low_.data());
    load_quad(low_right, low_.data() + 4);
    for (Index i = 0; i < whole; i += 8) {
      absorb(high_left, low_left, values + i);
      absorb(high_right, low_right, values + i + 4);
    }
    store_quad(high_.data(), high_left);
    store_quad(high_.data() + 4, high_right);
    store_quad(low_.data(), low_left);
    store_quad(low_.data() + 4, low_right);
  });
  if (whole < length) rest_ += extended_sum(values + whole, length - whole);
}

long double CompensatedSum::value() const {
  return extended_sum(high_.data(), 8) + extended_sum(low_.data(), 8) + rest_;
}

double accurate_sum(const double* values, Index length) {
  if (length > kLongestPlainSum) {
    CompensatedSum sum;
    sum.add(values, length);
    if (std::isfinite(sum.value())) return static_cast<double>(sum.value());
  }
  return static_cast<double>(extended_sum(values, length));
}

double dot_product(const double* a, const double* b, Index length) {
  double result = 0;
  run_wide([=, &result] {
    // Four totals, so that no addition waits for the one before.
    Quad first{};
    Quad second{};
    Quad third{};
    Quad fourth{};
    Index i = 0;
    for (; i + 16 <= length; i += 16) {
      add_quad_product(first, a + i, b + i);
      add_quad_product(second, a + i + 4, b + i + 4);
      add_quad_product(third, a + i + 8, b + i + 8);
      add_quad_product(fourth, a + i + 12, b + i + 12);
    }
    double total = quad_sum((first + second) + (third + fourth));
    for (; i < length; ++i) total += a[i] * b[i];
    result = total;
  });
  return result;
}

void add_dense_product(double* result, Factor<double> a, Factor<double> b, Team& team) {
  if (a.rows == 1 && b.columns == 1) {
    *result += Eigen::Map<const Vector>(a.values, a.columns)
                   .dot(Eigen::Map<const Vector>(b.values, b.rows));
  } else if (b.columns == 1) {
    add_matrix_times_vector(result, a, b.values, team);
  } else if (a.rows == 1) {
    add_matrix_times_vector(result, b.transpose(), a.values, team);
  } else if (is_tall(a) && !b.transposed && b.columns <= kMostTallSides) {
    add_tall_product(result, a, b.values, b.columns, team);
  } else if (suits_blocks(a.rows, a.columns, b.columns)) {
    add_blocked_product(view_of(result, a.rows, b.columns), 1, view_of(a), view_of(b));
  } else {
    for (Index j = 0; j < b.columns; ++j) {
      for (Index i = 0; i < a.rows; ++i) {
        double total = 0;
        for (Index k = 0; k < a.columns; ++k) total += a(i, k) * b(k, j);
        result[i + j * a.rows] += total;
      }
    }
  }
}

}  // namespace optimlab
