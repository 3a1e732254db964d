#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/wide.h"
#include "program/array_ops.h"
#include "program/blocked_factors.h"
#include "program/tolerances.h"

// Factorizations and triangular solves, on any number type. The order is the instruction's c.
// A forward function returns false where a matrix is singular to rounding, or is not finite.
namespace optimlab::array_ops {

// The larger of these matrices repay vector instructions.
template <class T, class Body>
void run_dense(Index order, const Body& body) {
  constexpr Index kLeastWideOrder = 12;
  if (order >= kLeastWideOrder) return run_wide_on<T>(body);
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

// Up to this order, and for fewer sides than this, plain loops beat blocked products.
constexpr Index kLargestUnblocked = 32;
constexpr Index kFewestBlockedSides = 4;

// Runs a step of blocked_factors.h on these matrices, or for a small order only its leaf.
template <class T, class Step, class Body, class... Matrices>
void run_by_halves(const Step& step, Index n, const Body& body, const Matrices*... matrices) {
  const auto leaf = [&](Range range) {
    run_dense<T>(n, [&] { body(range.first, range.first + range.size); });
  };
  if constexpr (kHasView<T>) {
    if (n > kLargestUnblocked) {
      const unsigned lanes = (lanes_in_use(matrices, n * n) | ...);
      return step(view_of(matrices, n, n, lanes)..., {0, n}, leaf);
    }
  }
  leaf({0, n});
}

template <class T>
bool eliminate(const Instruction& in, T* v) {
  const Index n = in.c.at;
  T* const a = v + in.result.at;
  T* const rows = std::copy_n(v + in.a.at, n * n, a);
  for (Index k = 0; k < n; ++k) rows[k] = T(static_cast<double>(k + 1));
  double sign = 1;
  const auto leaf = [&](Index first, Index end) {
    const auto smaller = [](const T& x, const T& y) {
      return std::abs(primal(x)) < std::abs(primal(y));
    };
    for (Index k = first; k < end; ++k) {
      T* const column = a + k * n;
      for (Index j = first; j < k; ++j)
        subtract_multiple(column + j + 1, a + j * n + j + 1, column[j], n - j - 1);
      const Index pivot = std::max_element(column + k, column + n, smaller) - column;
      if (pivot != k) {
        sign = -sign;
        // The list of rows is one more column.
        for (Index j = 0; j <= n; ++j) std::swap(a[k + j * n], a[pivot + j * n]);
      }
      for (Index i = k + 1; i < n; ++i) column[i] = column[i] / column[k];
    }
  };
  run_by_halves<T>(eliminate_by_halves, n, leaf, a);
  double norm = 0;
  for (Index k = 0; k < n; ++k) {
    const double size =
        sum_of(n, [given = v + in.a.at + k * n](Index i) { return std::abs(primal(given[i])); });
    if (std::abs(primal(a[k + k * n])) <= tol::kLeastPivotShare * size) return false;
    norm = std::max(norm, size);
  }
  if (!are_finite(a, n * n)) return false;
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
  const auto leaf = [&](Index first, Index end) {
    for (Index k = end - 1; k >= first; --k) {
      const T* const column = a + k * n;
      T* const adjoint = back + k * n;
      for (Index i = k + 1; i < end; ++i) adjoint[i] = adjoint[i] / column[k];
      adjoint[k] = adjoint[k] - inner(adjoint + k + 1, column + k + 1, end - k - 1);
      for (Index j = k - 1; j >= first; --j) {
        subtract_multiple(back + j * n + j + 1, adjoint + j + 1, column[j], end - j - 1);
        adjoint[j] = adjoint[j] - inner(adjoint + j + 1, a + j * n + j + 1, end - j - 1);
      }
    }
  };
  run_by_halves<T>(eliminate_reverse_by_halves, n, leaf, a, back);
  for (Index k = 0; k < n; ++k) {
    for (Index i = 0; i < n; ++i)
      d[in.a.at + static_cast<Index>(primal(a[n * n + i])) - 1 + k * n] += back[i + k * n];
  }
  std::fill_n(back, in.length, T(0.0));
}

template <class T>
bool cholesky(const Instruction& in, T* v) {
  const Index n = in.c.at;
  const T* const given = v + in.a.at;
  T* const r = v + in.result.at;
  for (Index k = 0; k < n; ++k)
    std::fill(std::copy_n(given + k * n, k + 1, r + k * n), r + (k + 1) * n, T(0.0));
  bool definite = true;
  const auto leaf = [&](Index first, Index end) {
    for (Index k = first; k < end && definite; ++k) {
      T* const column = r + first + k * n;
      solve_upper_transposed(r + first + first * n, n, k - first, column);
      const T rest = r[k + k * n] - inner(column, column, k - first);
      definite = primal(rest) > tol::kLeastPivotShare * std::abs(primal(given[k + k * n]));
      r[k + k * n] = rules::call<rules::Sqrt>(rest);
    }
  };
  run_by_halves<T>(cholesky_by_halves, n, leaf, r);
  return definite;
}

template <class T>
void cholesky_reverse(const Instruction& in, const T* v, T* d) {
  const Index n = in.c.at;
  const T* const r = v + in.result.at;
  T* const back = d + in.result.at;
  const auto leaf = [&](Index first, Index end) {
    const Index corner = first + first * n;
    for (Index k = end - first - 1; k >= 0; --k) {
      const T* const column = r + corner + k * n;
      T* const adjoint = back + corner + k * n;
      adjoint[k] = adjoint[k] / (column[k] * T(2.0));
      subtract_multiple(adjoint, column, adjoint[k] * T(2.0), k);
      solve_upper(r + corner, n, k, adjoint);
      for (Index j = 0; j < k; ++j)
        subtract_multiple(back + corner + j * n, column, adjoint[j], j + 1);
    }
  };
  run_by_halves<T>(cholesky_reverse_by_halves, n, leaf, r, back);
  for (Index k = 0; k < n; ++k) add_each(d + in.a.at + k * n, back + k * n, k + 1);
  std::fill_n(back, in.length, T(0.0));
}

// x = U^-1 x or U^-T x for several sides. False, having done nothing, where plain loops are faster.
template <class T>
bool solved_by_blocks(const T* u, Index n, bool transposed, T* x, Index sides) {
  if constexpr (kHasView<T>) {
    if (n <= kLargestUnblocked || sides < kFewestBlockedSides) return false;
    const MatrixView triangle = view_of(u, n, n, lanes_in_use(u, n * n)).upper();
    solve_blocked(transposed ? triangle.transpose() : triangle,
                  view_of(x, n, sides, lanes_in_use(x, n * sides)));
  }
  return kHasView<T>;
}

template <class T>
bool back_solve(const Instruction& in, T* v) {
  const Index n = in.c.at;
  const T* const u = v + in.a.at;
  T* const x = v + in.result.at;
  std::copy_n(v + in.b.at, in.length, x);
  if (!solved_by_blocks(u, n, false, x, in.length / n)) {
    run_dense<T>(n, [&] {
      for (Index first = 0; first < in.length; first += n) solve_upper(u, n, n, x + first);
    });
  }
  return are_finite(x, in.length);
}

template <class T>
void back_solve_reverse(const Instruction& in, const T* v, T* d) {
  const Index n = in.c.at;
  const Index sides = in.length / n;
  const T* const x = v + in.result.at;
  T* const adjoint = d + in.result.at;
  if (!solved_by_blocks(v + in.a.at, n, true, adjoint, sides)) {
    run_dense<T>(n, [&] {
      for (Index first = 0; first < in.length; first += n) {
        solve_upper_transposed(v + in.a.at, n, n, adjoint + first);
        for (Index k = 0; in.a.active && k < n; ++k)
          subtract_multiple(d + in.a.at + k * n, adjoint + first, x[first + k], k + 1);
      }
    });
  } else if constexpr (kHasView<T>) {
    if (in.a.active) {
      add_blocked_product(view_of(d + in.a.at, n, n, 0).upper(), -1,
                          view_of(Factor<T>{adjoint, n, sides, false}),
                          view_of(Factor<T>{x, sides, n, true}));
    }
  }
  add_each(d + in.b.at, adjoint, in.length);
  std::fill_n(adjoint, in.length, T(0.0));
}

}  // namespace optimlab::array_ops
