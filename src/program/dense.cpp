#include "program/dense.h"

#include <cmath>

#include "core/algebra.h"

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

void add_matrix_times_vector(double* result, Factor<double> a, const double* b) {
  Eigen::Map<Vector> out(result, a.rows);
  const Eigen::Map<const Vector> right(b, a.columns);
  if (a.transposed) {
    out.noalias() += stored(a).transpose() * right;
  } else {
    out.noalias() += stored(a) * right;
  }
}

}  // namespace

double accurate_sum(const double* values, Index length) {
  if (length <= kLongestPlainSum) return static_cast<double>(extended_sum(values, length));
  // Knuth's two-sum keeps each addition's rounding error, and unlike long double it vectorises.
  using Pack = Eigen::Array<double, 8, 1>;
  Pack high = Pack::Zero();
  Pack low = Pack::Zero();
  Index i = 0;
  for (; i + Pack::SizeAtCompileTime <= length; i += Pack::SizeAtCompileTime) {
    const Pack term = Eigen::Map<const Pack>(values + i);
    const Pack total = high + term;
    const Pack absorbed = total - high;
    low += (high - (total - absorbed)) + (term - absorbed);
    high = total;
  }
  const auto total = static_cast<double>(extended_sum(high.data(), high.size()) + low.sum() +
                                         extended_sum(values + i, length - i));
  return std::isfinite(total) ? total : static_cast<double>(extended_sum(values, length));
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
