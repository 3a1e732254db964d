#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/wide.h"
#include "program/array_ops.h"
#include "program/tolerances.h"

// Factorizations and triangular solves, on any number type. The order is the instruction's c.
// A forward function returns false where a matrix is singular to rounding, or is not finite.
namespace optimlab::array_ops {

// The larger of these matrices repay vector instructions.
template <class T, class Body>
void run_dense(Index order, const Body& body) {
  constexpr Index kLeastWideOrder = 12;
  if constexpr (std::is_same_v<T, double>) {
    if (order >= kLeastWideOrder) return run_wide(body);
  }
  body();
}

template <class T>
void subtract_multiple(T* to, const T* from, const T factor, Index length) {
  if constexpr (std::is_same_v<T, double>) {
    fill_with(to, length, [=](Index i) { return to[i] - from[i] * factor; });
  } else {
    for (Index i = 0; i < length; ++i) to[i] = to[i] - from[i] * factor;
  }
}

template <class T>
T inner(const T* a, const T* b, Index length) {
  if constexpr (std::is_same_v<T, double>) {
    return sum_of(length, [=](Index i) { return a[i] * b[i]; });
  } else {
    T total(0.0);
    for (Index i = 0; i < length; ++i) total += a[i] * b[i];
    return total;
  }
}

template <class T>
bool are_finite(const T* values, Index length) {
  return std::all_of(values, values + length, [](const T& a) { return std::isfinite(primal(a)); });
}

// x = U^-1 x, and x = U^-T x, for the leading `size` rows of an upper triangle.
template <class T>
void solve_upper(const T* u, Index stride, Index size, T* x) {
  for (Index k = size - 1; k >= 0; --k) {
    x[k] = x[k] / u[k + k * stride];
    subtract_multiple(x, u + k * stride, x[k], k);
  }
}

template <class T>
void solve_upper_transposed(const T* u, Index stride, Index size, T* x) {
  for (Index k = 0; k < size; ++k) x[k] = (x[k] - inner(u + k * stride, x, k)) / u[k + k * stride];
}

// Hager's estimate of the 1-norm of the inverse of L U.
double inverse_norm(const double* factors, Index n);

template <class T>
bool eliminate(const Instruction& in, T* v) {
  const Index n = in.c.at;
  T* const a = v + in.result.at;
  T* const rows = a + n * n;
  std::copy_n(v + in.a.at, n * n, a);
  double norm = 0;
  double sign = 1;
  bool regular = true;
  for (Index k = 0; k < n; ++k) rows[k] = T(static_cast<double>(k + 1));
  run_dense<T>(n, [&] {
    const auto smaller = [](const T& x, const T& y) {
      return std::abs(primal(x)) < std::abs(primal(y));
    };
    for (Index k = 0; k < n && regular; ++k) {
      T* const column = a + k * n;
      double size = 0;
      for (Index i = 0; i < n; ++i) size += std::abs(primal(v[in.a.at + i + k * n]));
      norm = std::max(norm, size);
      for (Index j = 0; j < k; ++j)
        subtract_multiple(column + j + 1, a + j * n + j + 1, column[j], n - j - 1);
      const Index pivot = std::max_element(column + k, column + n, smaller) - column;
      regular = std::abs(primal(column[pivot])) > tol::kLeastPivotShare * size;
      if (pivot != k) {
        sign = -sign;
        // The list of rows is one more column.
        for (Index j = 0; j <= n; ++j) std::swap(a[k + j * n], a[pivot + j * n]);
      }
      for (Index i = k + 1; i < n; ++i) column[i] = column[i] / column[k];
    }
  });
  if (!regular || !are_finite(a, n * n)) return false;
  rows[n] = T(sign);
  if constexpr (std::is_same_v<T, double>) {
    rows[n + 1] = norm * inverse_norm(a, n);
  } else {
    std::vector<double> factors(n * n);
    std::transform(a, a + n * n, factors.begin(), [](const T& entry) { return primal(entry); });
    rows[n + 1] = T(norm * inverse_norm(factors.data(), n));
  }
  return true;
}

template <class T>
void eliminate_reverse(const Instruction& in, const T* v, T* d) {
  const Index n = in.c.at;
  const T* const a = v + in.result.at;
  T* const back = d + in.result.at;
  run_dense<T>(n, [&] {
    for (Index k = n - 1; k >= 0; --k) {
      const T* const column = a + k * n;
      T* const adjoint = back + k * n;
      for (Index i = k + 1; i < n; ++i) adjoint[i] = adjoint[i] / column[k];
      adjoint[k] = adjoint[k] - inner(adjoint + k + 1, column + k + 1, n - k - 1);
      for (Index j = k - 1; j >= 0; --j) {
        subtract_multiple(back + j * n + j + 1, adjoint + j + 1, column[j], n - j - 1);
        adjoint[j] = adjoint[j] - inner(adjoint + j + 1, a + j * n + j + 1, n - j - 1);
      }
      for (Index i = 0; i < n; ++i)
        d[in.a.at + static_cast<Index>(primal(a[n * n + i])) - 1 + k * n] += adjoint[i];
    }
  });
  std::fill_n(back, in.length, T(0.0));
}

template <class T>
bool cholesky(const Instruction& in, T* v) {
  const Index n = in.c.at;
  T* const r = v + in.result.at;
  bool definite = true;
  run_dense<T>(n, [&] {
    for (Index k = 0; k < n && definite; ++k) {
      const T* const given = v + in.a.at + k * n;
      T* const column = r + k * n;
      std::fill(std::copy_n(given, k, column), column + n, T(0.0));
      solve_upper_transposed(r, n, k, column);
      const T rest = given[k] - inner(column, column, k);
      definite = primal(rest) > tol::kLeastPivotShare * std::abs(primal(given[k]));
      column[k] = rules::call<rules::Sqrt>(rest);
    }
  });
  return definite;
}

template <class T>
void cholesky_reverse(const Instruction& in, const T* v, T* d) {
  const Index n = in.c.at;
  const T* const r = v + in.result.at;
  T* const back = d + in.result.at;
  run_dense<T>(n, [&] {
    for (Index k = n - 1; k >= 0; --k) {
      const T* const column = r + k * n;
      T* const adjoint = back + k * n;
      const T of_rest = adjoint[k] / (column[k] * T(2.0));
      d[in.a.at + k + k * n] += of_rest;
      subtract_multiple(adjoint, column, of_rest * T(2.0), k);
      solve_upper(r, n, k, adjoint);
      for (Index j = 0; j < k; ++j) {
        d[in.a.at + j + k * n] += adjoint[j];
        subtract_multiple(back + j * n, column, adjoint[j], j + 1);
      }
    }
  });
  std::fill_n(back, in.length, T(0.0));
}

template <class T>
bool back_solve(const Instruction& in, T* v) {
  const Index n = in.c.at;
  T* const x = v + in.result.at;
  std::copy_n(v + in.b.at, in.length, x);
  run_dense<T>(n, [&] {
    for (Index first = 0; first < in.length; first += n) solve_upper(v + in.a.at, n, n, x + first);
  });
  return are_finite(x, in.length);
}

template <class T>
void back_solve_reverse(const Instruction& in, const T* v, T* d) {
  const Index n = in.c.at;
  run_dense<T>(n, [&] {
    for (Index first = 0; first < in.length; first += n) {
      const T* const x = v + in.result.at + first;
      T* const adjoint = d + in.result.at + first;
      solve_upper_transposed(v + in.a.at, n, n, adjoint);
      for (Index k = 0; in.a.active && k < n; ++k)
        subtract_multiple(d + in.a.at + k * n, adjoint, x[k], k + 1);
      for (Index k = 0; k < n; ++k) d[in.b.at + first + k] += take(adjoint[k]);
    }
  });
}

}  // namespace optimlab::array_ops
