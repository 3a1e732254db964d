#include "program/dense.h"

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

// A tall matrix is bound by memory, which streams best four columns at a time.
constexpr Index kShortestTall = 1024;

void add_tall_product(double* result, const Stored& a, const double* b) {
  const Index rows = a.rows();
  run_wide([&] {
    Index j = 0;
    for (; j + 4 <= a.cols(); j += 4) {
      fill_with(result, rows,
                [result, rows, at = a.col(j).data(), b0 = b[j], b1 = b[j + 1], b2 = b[j + 2],
                 b3 = b[j + 3]](Index i) {
                  return result[i] + at[i] * b0 + at[i + rows] * b1 + at[i + 2 * rows] * b2 +
                         at[i + 3 * rows] * b3;
                });
    }
    for (; j < a.cols(); ++j) {
      fill_with(result, rows, [result, at = a.col(j).data(), factor = b[j]](Index i) {
        return result[i] + at[i] * factor;
      });
    }
  });
}

// Last columns first, since the product that this reverses left those in the cache.
void add_tall_transposed_product(double* result, const Stored& a, const double* b) {
  const Index rows = a.rows();
  Index end = a.cols();
  for (; end % 4 != 0; --end) result[end - 1] += dot_product(a.col(end - 1).data(), b, rows);
  for (Index j = end - 4; j >= 0; j -= 4) {
    run_wide([=, at = a.col(j).data()] {
      Quad totals[4] = {};  // NOLINT(*-avoid-c-arrays): a template would drop the width
      const Index whole = rows - rows % 4;
      for (Index i = 0; i < whole; i += 4) {
#pragma GCC unroll 4
        for (Index k = 0; k < 4; ++k) add_quad_product(totals[k], at + k * rows + i, b + i);
      }
#pragma GCC unroll 4
      for (Index k = 0; k < 4; ++k) {
        result[j + k] += quad_sum(totals[k]);
        for (Index i = whole; i < rows; ++i) result[j + k] += at[k * rows + i] * b[i];
      }
    });
  }
}

void add_matrix_times_vector(double* result, Factor<double> a, const double* b) {
  if (stored(a).rows() >= kShortestTall) {
    (a.transposed ? add_tall_transposed_product : add_tall_product)(result, stored(a), b);
    return;
  }
  Eigen::Map<Vector> out(result, a.rows);
  const Eigen::Map<const Vector> right(b, a.columns);
  if (a.transposed) {
    out.noalias() += stored(a).transpose() * right;
  } else {
    out.noalias() += stored(a) * right;
  }
}

}  // namespace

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

double CompensatedSum::value() const {
  return static_cast<double>(extended_sum(high_.data(), 8) + extended_sum(low_.data(), 8) + rest_);
}

double accurate_sum(const double* values, Index length) {
  if (length > kLongestPlainSum) {
    CompensatedSum sum;
    sum.add(values, length);
    if (std::isfinite(sum.value())) return sum.value();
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

void add_dense_product(double* result, Factor<double> a, Factor<double> b) {
  if (a.rows == 1 && b.columns == 1) {
    *result += Eigen::Map<const Vector>(a.values, a.columns)
                   .dot(Eigen::Map<const Vector>(b.values, b.rows));
  } else if (b.columns == 1) {
    add_matrix_times_vector(result, a, b.values);
  } else if (a.rows == 1) {
    add_matrix_times_vector(result, b.transpose(), a.values);
  } else {
    // One instantiation of Eigen's product serves all four cases, at the price of a copy.
    const auto upright = [](Factor<double> factor, Matrix& copy) {
      if (!factor.transposed) return stored(factor);
      copy = stored(factor).transpose();
      return Stored(copy.data(), copy.rows(), copy.cols());
    };
    Matrix a_copy;
    Matrix b_copy;
    Eigen::Map<Matrix>(result, a.rows, b.columns).noalias() +=
        upright(a, a_copy) * upright(b, b_copy);
  }
}

}  // namespace optimlab
