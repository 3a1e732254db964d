#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>
#include <utility>
#include <vector>

#include "program/dense.h"
#include "program/jet.h"
#include "program/kernels.h"
#include "program/program.h"

// The instructions that are not elementwise, each as a forward and a reverse function.
// `v` is the memory of values and `d` that of adjoints. A reverse step leaves its result's
// adjoint zero, so the adjoints never need clearing, within a loop or between sweeps.
namespace optimlab::array_ops {

inline Address element(const Operand& operand, Address i) {
  return operand.at + (operand.varies ? i : 0);
}

template <class T>
T take(T& adjoint) {
  return std::exchange(adjoint, T(0.0));
}

template <class T>
void select(const Instruction& in, T* v) {
  for (Address i = 0; i < in.length; ++i) {
    const double condition = primal(v[element(in.c, i)]);
    v[in.result.at + i] =
        std::isnan(condition) ? T(kNaN) : v[element(condition != 0 ? in.a : in.b, i)];
  }
}

template <class T>
void select_reverse(const Instruction& in, const T* v, T* d) {
  for (Address i = 0; i < in.length; ++i) {
    const T adjoint = take(d[in.result.at + i]);
    const Operand& chosen = primal(v[element(in.c, i)]) != 0 ? in.a : in.b;
    if (chosen.active) d[element(chosen, i)] += adjoint;
  }
}

template <class T>
T sum(const T* values, Address length) {
  if constexpr (std::is_same_v<T, double>) {
    return accurate_sum(values, length);
  } else {
    T total(0.0);
    for (Address i = 0; i < length; ++i) total += values[i];
    return total;
  }
}

template <class T>
void add_to_each(T* values, Address length, const T term) {
  OPTIMLAB_SIMD
  for (Address i = 0; i < length; ++i) values[i] += term;
}

template <class T>
void add_each(T* to, const T* from, Index length) {
  OPTIMLAB_SIMD
  for (Index i = 0; i < length; ++i) to[i] += from[i];
}

// Only doubles and jets gain enough from wide registers to be compiled for each width.
template <class T, class Body>
void run_wide_on(const Body& body) {
  if constexpr (kHasView<T>) {
    run_wide(body);
  } else {
    body();
  }
}

// R keeps running totals in extended precision.
template <class T>
using Total = std::conditional_t<std::is_same_v<T, double>, long double, T>;

template <class T>
T product(const T* values, Address length) {
  Total<T> total(1.0);
  for (Address i = 0; i < length; ++i) total = total * values[i];
  return static_cast<T>(total);
}

// Without dividing, so that a factor of zero is no special case.
template <class T>
void product_reverse(const Instruction& in, const T* v, T* d, bool discards) {
  const T adjoint = take(d[in.result.at]);
  const T* factors = v + in.a.at;
  std::vector<Total<T>> before(in.length, Total<T>(1.0));
  for (Address i = 1; i < in.length; ++i) before[i] = before[i - 1] * factors[i - 1];
  Total<T> after(1.0);
  for (Address i = in.length - 1; i >= 0; --i) {
    d[in.a.at + i] += chain(adjoint, static_cast<T>(before[i] * after), discards);
    after = after * factors[i];
  }
}

// The address of the first largest or smallest element, or of a NaN.
template <class T>
Address extreme(const Instruction& in, const T* v) {
  const double sign = in.op == Op::Maximum ? 1 : -1;
  Address best = in.a.at;
  for (Address at = in.a.at; at < in.a.at + in.length; ++at) {
    if (std::isnan(primal(v[at]))) return at;
    if (sign * primal(v[at]) > sign * primal(v[best])) best = at;
  }
  return best;
}

// How many other elements equal the largest or smallest.
template <class T>
Index runners_up(const Instruction& in, const T* v) {
  const double best = primal(v[in.result.at]);
  const auto ties = [best](const T& entry) { return primal(entry) == best; };
  return std::max<Index>(std::count_if(v + in.a.at, v + in.a.at + in.length, ties) - 1, 0);
}

template <class T>
void running(const Instruction& in, T* v) {
  const bool adds = in.op == Op::RunningSum;
  Total<T> total(adds ? 0.0 : 1.0);
  for (Address i = 0; i < in.length; ++i) {
    total = adds ? total + v[in.a.at + i] : total * v[in.a.at + i];
    v[in.result.at + i] = static_cast<T>(total);
  }
}

template <class T>
void running_reverse(const Instruction& in, const T* v, T* d, bool discards) {
  T carried(0.0);
  for (Address i = in.length - 1; i >= 0; --i) {
    carried += take(d[in.result.at + i]);
    if (in.op == Op::RunningSum || i == 0) {
      d[in.a.at + i] += carried;
    } else {
      d[in.a.at + i] += chain(carried, v[in.result.at + i - 1], discards);
      carried = chain(carried, v[in.a.at + i], discards);
    }
  }
}

template <class T>
void sums(const Instruction& in, T* v) {
  const T* terms = v + in.a.at;
  const Address width = in.c.at;
  for (Address i = 0; i < in.length; ++i, terms += width) {
    Total<T> total(terms[0]);
    for (Address k = 1; k < width; ++k) total += terms[k];
    // R starts from 0, so that a sum is never -0.
    v[in.result.at + i] = static_cast<T>(total) + T(0.0);
  }
}

template <class T>
void sums_reverse(const Instruction& in, T* d) {
  T* terms = d + in.a.at;
  const Address width = in.c.at;
  for (Address i = 0; i < in.length; ++i, terms += width) {
    const T adjoint = take(d[in.result.at + i]);
    for (Address k = 0; k < width; ++k) terms[k] += adjoint;
  }
}

template <class T>
void recurrence(const Instruction& in, T* v) {
  T last = v[in.result.at - 1];
  for (Address i = 0; i < in.length; ++i) {
    last = v[element(in.b, i)] * last + v[element(in.a, i)] + v[element(in.c, i)];
    v[in.result.at + i] = last;
  }
}

template <class T>
void recurrence_reverse(const Instruction& in, const T* v, T* d, bool discards) {
  T carried(0.0);
  // The adjoints of single numbers are totalled here, since through memory each pass would wait.
  T to_factor(0.0);
  T to_terms(0.0);
  for (Address i = in.length - 1; i >= 0; --i) {
    const T adjoint = take(d[in.result.at + i]) + carried;
    const T by_factor = chain(adjoint, v[in.result.at + i - 1], discards);
    carried = chain(adjoint, v[element(in.b, i)], discards);
    to_factor += by_factor;
    to_terms += adjoint;
    if (in.a.varies) d[in.a.at + i] += adjoint;
    if (in.b.varies) d[in.b.at + i] += by_factor;
    if (in.c.varies) d[in.c.at + i] += adjoint;
  }
  d[in.result.at - 1] += carried;
  if (!in.a.varies) d[in.a.at] += to_terms;
  if (!in.b.varies) d[in.b.at] += to_factor;
  if (!in.c.varies) d[in.c.at] += to_terms;
}

// result += a * b, for any mix of constant and varying factors.
template <class T, class A, class B, class Term>
void add_product_by_terms(T* result, Factor<A> a, Factor<B> b, const Term& term) {
  // The long side of `a` is taken in stretches, so that the other vector stays in the cache.
  constexpr Index kStretch = 512;
  const Index extent = a.transposed ? a.columns : a.rows;
  for (Index j = 0; j < b.columns; ++j) {
    T* column = result + j * a.rows;
    for (Index first = 0; first < extent; first += kStretch) {
      const Index end = std::min(first + kStretch, extent);
      if (a.transposed) {
        for (Index i = 0; i < a.rows; ++i) {
          T total(0.0);
          for (Index k = first; k < end; ++k) total += term(a(i, k), b(k, j));
          column[i] += total;
        }
      } else {
        for (Index k = 0; k < a.columns; ++k) {
          const B factor = b(k, j);
          for (Index i = first; i < end; ++i) column[i] += term(a.values[i + k * a.rows], factor);
        }
      }
    }
  }
}

// A tall constant matrix times a column of jets, as a product with a column for each part of a jet.
inline void add_jet_product(Jet* result, Factor<double> a, const Jet* b, Team& team) {
  constexpr Index kParts = Jet::kLanes + 1;
  std::vector<double> sides(a.columns * kParts);
  std::vector<double> products(a.rows * kParts);
  for (Index k = 0; k < a.columns; ++k) {
    for (int lane = 0; lane < Jet::kLanes; ++lane) sides[k + lane * a.columns] = b[k].tangent[lane];
    sides[k + Jet::kLanes * a.columns] = b[k].value;
  }
  add_dense_product(products.data(), a, {sides.data(), a.columns, kParts, false}, team);
  for (Index i = 0; i < a.rows; ++i) {
    for (int lane = 0; lane < Jet::kLanes; ++lane)
      result[i].tangent[lane] += products[i + lane * a.rows];
    result[i].value += products[i + Jet::kLanes * a.rows];
  }
}

template <class T>
bool has_finite_parts(Factor<T> factor) {
  Jet total;
  for (Index i = 0; i < factor.rows * factor.columns; ++i) total += factor.values[i];
  return std::isfinite(std::accumulate(total.tangent.begin(), total.tangent.end(), total.value));
}

template <class T, class A, class B>
void add_product(T* result, Factor<A> a, Factor<B> b, Team& team) {
  if constexpr (std::is_same_v<T, double>) {
    add_dense_product(result, a, b, team);
  } else {
    const auto body = [&] {
      add_product_by_terms(result, a, b,
                           [](const A& left, const B& right) { return left * right; });
    };
    if constexpr (std::is_same_v<T, Jet>) {
      // Only the product of two jets lets a factor of 0 ignore a tangent that has overflowed.
      if (a.columns >= Jet::kLanes && suits_blocks(a.rows, a.columns, b.columns) &&
          has_finite_parts(a) && has_finite_parts(b))
        return add_blocked_product(view_of(result, a.rows, b.columns, 0), 1, view_of(a),
                                   view_of(b));
    }
    if constexpr (std::is_same_v<T, Jet> && std::is_same_v<A, double>) {
      const Index width = a.transposed ? a.rows : a.columns;
      if (b.columns == 1 && width > Index{2} * Jet::kLanes &&
          a.rows * a.columns >= width * kShortestTall)
        return add_jet_product(result, a, b.values, team);
      if (a.rows * a.columns >= kShortestLong) return run_wide(body);
    }
    body();
  }
}

// As add_product(), but under the rule for discarded values if a NaN shows that it matters.
template <class T, class A, class B>
void add_chained_product(T* result, Factor<A> a, Factor<B> b, bool discards, Team& team) {
  if (!discards) return add_product(result, a, b, team);
  T* const end = result + a.rows * b.columns;
  const std::vector<T> before(result, end);
  add_product(result, a, b, team);
  if (std::none_of(result, end, [](const T& entry) { return std::isnan(primal(entry)); })) return;
  std::copy(before.begin(), before.end(), result);
  add_product_by_terms(
      result, a, b, [](const A& left, const B& right) { return chain(T(left), T(right), true); });
}

// Calls body(a, b) with each factor as constant doubles or as numbers in memory.
template <class T, class Body>
void with_factors(const Instruction& in, const ProductShape& shape, const T* v, const Body& body) {
  const Factor<T> a{v + in.a.at, shape.rows, shape.inner, shape.transposed_a};
  const Factor<T> b{v + in.b.at, shape.inner, shape.columns, false};
  if (shape.constant_a != nullptr) {
    body(Factor<double>{shape.constant_a, a.rows, a.columns, a.transposed}, b);
  } else if (shape.constant_b != nullptr) {
    body(a, Factor<double>{shape.constant_b, b.rows, b.columns, false});
  } else {
    body(a, b);
  }
}

template <class T>
void matrix_product(const Instruction& in, const ProductShape& shape, T* v, Team& team) {
  T* result = v + in.result.at;
  std::fill_n(result, shape.rows * shape.columns, T(0.0));
  with_factors(in, shape, v, [&](auto a, auto b) { add_product(result, a, b, team); });
}

template <class T>
void matrix_product_reverse(const Instruction& in, const ProductShape& shape, const T* v, T* d,
                            bool discards, Team& team) {
  const Factor<T> adjoint{d + in.result.at, shape.rows, shape.columns, false};
  with_factors(in, shape, v, [&](auto a, auto b) {
    if (in.b.active) add_chained_product(d + in.b.at, a.transpose(), adjoint, discards, team);
    if (!in.a.active) return;
    if (shape.transposed_a) {
      add_chained_product(d + in.a.at, b, adjoint.transpose(), discards, team);
    } else {
      add_chained_product(d + in.a.at, adjoint, b.transpose(), discards, team);
    }
  });
  std::fill_n(d + in.result.at, shape.rows * shape.columns, T(0.0));
}

// The offset that a position of a Load or Store names, or -1 if it is out of range.
inline Address offset(const Instruction& in, double position) {
  return position >= 1 && position < in.c.at + 1.0 ? static_cast<Address>(position) - 1 : -1;
}

template <class T>
Address offset(const Instruction& in, const T* v, Address i) {
  return offset(in, primal(v[in.b.at + i]));
}

template <class T>
bool load(const Instruction& in, T* v) {
  for (Address i = 0; i < in.length; ++i) {
    const Address at = offset(in, v, i);
    if (at < 0) return false;
    v[in.result.at + i] = v[in.a.at + at];
  }
  return true;
}

template <class T>
void load_reverse(const Instruction& in, const T* v, T* d) {
  for (Address i = 0; i < in.length; ++i) {
    d[in.a.at + offset(in, v, i)] += take(d[in.result.at + i]);
  }
}

// The numbers overwritten need no saving: an array that is stored into is only ever read by
// copying, and the derivative of a copy does not depend on its value.
template <class T>
bool store(const Instruction& in, T* v) {
  for (Address i = 0; i < in.length; ++i) {
    const Address at = offset(in, v, i);
    if (at < 0) return false;
    v[in.result.at + at] = v[element(in.a, i)];
  }
  return true;
}

template <class T>
void store_reverse(const Instruction& in, const T* v, T* d) {
  for (Address i = in.length - 1; i >= 0; --i) {
    const T adjoint = take(d[in.result.at + offset(in, v, i)]);
    if (in.a.active) d[element(in.a, i)] += adjoint;
  }
}

}  // namespace optimlab::array_ops
