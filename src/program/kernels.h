#pragma once

#include <array>
#include <cmath>
#include <type_traits>

#include "core/types.h"
#include "program/edges.h"
#include "program/rules.h"

#ifdef _OPENMP
#define OPTIMLAB_SIMD _Pragma("omp simd")
#define OPTIMLAB_SIMD_TOTAL _Pragma("omp simd reduction(+ : total)")
#else
#define OPTIMLAB_SIMD
#define OPTIMLAB_SIMD_TOTAL
#endif

// Elementwise operations on vectors, forwards and backwards, for any number type.
namespace optimlab {

// One term of the chain rule. See Program::discards.
template <class T, class Partial>
inline T chain(const T& adjoint, const Partial& partial, bool discards) {
  const T term = adjoint * partial;
  if constexpr (std::is_same_v<T, double>) {
    if (!std::isnan(term)) return term;
  }
  return discards && (is_zero(adjoint) || is_zero(partial)) ? T(0.0) : term;
}

template <class T>
struct Lanes {
  T* result;
  const T* a;
  const T* b;
  Index length;
  bool a_varies;
  bool b_varies;
};

template <class T>
struct AdjointLanes {
  T* result;
  T* a;  // null where the operand carries no derivative
  T* b;
  bool discards;
};

// Calls body(a, b) with accessors whose strides are known when compiling, so loops vectorise.
template <int Arity, class Body>
void with_fixed_strides(const Lanes<double>& lanes, const Body& body) {
  const auto walk = [](const double* values) { return [values](Index i) { return values[i]; }; };
  const auto repeat = [](const double* values) { return [v = *values](Index) { return v; }; };
  if constexpr (Arity == 1) {
    body(walk(lanes.a), walk(lanes.a));
  } else if (!lanes.a_varies) {
    body(repeat(lanes.a), walk(lanes.b));
  } else if (!lanes.b_varies) {
    body(walk(lanes.a), repeat(lanes.b));
  } else {
    body(walk(lanes.a), walk(lanes.b));
  }
}

template <class Rule, class T>
void map_forward(const Lanes<T>& lanes) {
  T* const result = lanes.result;
  const Index length = lanes.length;
  if constexpr (std::is_same_v<T, double>) {
    if (lanes.a_varies || lanes.b_varies) {
      with_fixed_strides<Rule::kArity>(lanes, [=](auto a, auto b) {
        OPTIMLAB_SIMD
        for (Index i = 0; i < length; ++i) result[i] = Rule::value(a(i), b(i));
      });
      return;
    }
  }
  for (Index i = 0; i < length; ++i) {
    result[i] = rules::call<Rule>(lanes.a[lanes.a_varies ? i : 0], lanes.b[lanes.b_varies ? i : 0]);
  }
}

// Adds adjoint * partial(i) to an operand's adjoint, and clears the result's if `Last`.
template <bool Last, class Partial>
void push_adjoint(double* adjoint, Index length, double* target, bool varies, Partial partial) {
  if (varies) {
    OPTIMLAB_SIMD
    for (Index i = 0; i < length; ++i) {
      target[i] += adjoint[i] * partial(i);
      if constexpr (Last) adjoint[i] = 0;
    }
    return;
  }
  double total = 0;
  OPTIMLAB_SIMD_TOTAL
  for (Index i = 0; i < length; ++i) {
    total += adjoint[i] * partial(i);
    if constexpr (Last) adjoint[i] = 0;
  }
  *target += total;
}

// Counted in doubles, which vectorise beside the numbers tested.
template <class Test>
double count_true(Index length, Test test) {
  double total = 0;
  OPTIMLAB_SIMD_TOTAL
  for (Index i = 0; i < length; ++i) total += test(i) ? 1.0 : 0.0;
  return total;
}

// Passes the result's adjoint on to the operands and leaves it zero.
template <class Rule, class T>
void map_reverse(const Lanes<T>& lanes, const AdjointLanes<T>& adjoints) {
  const T* const r = lanes.result;
  const bool to_b = Rule::kArity == 2 && adjoints.b != nullptr;
  if constexpr (std::is_same_v<T, double>) {
    if (!adjoints.discards && (lanes.a_varies || lanes.b_varies) &&
        (to_b || adjoints.a != nullptr)) {
      with_fixed_strides<Rule::kArity>(lanes, [&](auto a, auto b) {
        const auto da = [=](Index i) { return Rule::da(a(i), b(i), r[i]); };
        if constexpr (Rule::kArity == 2) {
          if (to_b) {
            if (adjoints.a != nullptr) {
              push_adjoint<false>(adjoints.result, lanes.length, adjoints.a, lanes.a_varies, da);
            }
            push_adjoint<true>(adjoints.result, lanes.length, adjoints.b, lanes.b_varies,
                               [=](Index i) { return Rule::db(a(i), b(i), r[i]); });
            return;
          }
        }
        push_adjoint<true>(adjoints.result, lanes.length, adjoints.a, lanes.a_varies, da);
      });
      return;
    }
  }
  for (Index i = 0; i < lanes.length; ++i) {
    const T adjoint = adjoints.result[i];
    if (adjoints.discards && is_zero(adjoint)) continue;
    adjoints.result[i] = T(0.0);
    const Index at_a = lanes.a_varies ? i : 0;
    const Index at_b = lanes.b_varies ? i : 0;
    const T& a = lanes.a[at_a];
    const T& b = lanes.b[at_b];
    if (adjoints.a != nullptr)
      adjoints.a[at_a] += chain(adjoint, Rule::da(a, b, r[i]), adjoints.discards);
    if (to_b) adjoints.b[at_b] += chain(adjoint, Rule::db(a, b, r[i]), adjoints.discards);
  }
}

template <class T>
void map_forward(Op op, const Lanes<T>& lanes) {
  using Kernel = void (*)(const Lanes<T>&);
  static constexpr std::array<Kernel, static_cast<std::size_t>(Op::Map)> kKernels = {
#define UNARY(Name, ...) map_forward<rules::Name, T>,
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  };
  kKernels[static_cast<std::size_t>(op)](lanes);
}

template <Op kOp, class T>
Index count_edges([[maybe_unused]] const Lanes<T>& lanes) {
  double total = 0;
  if constexpr (has_edges(kOp)) {
    if constexpr (std::is_same_v<T, double>) {
      with_fixed_strides<2>(lanes, [&total, length = lanes.length](auto a, auto b) {
        total = count_true(length, [=](Index i) { return is_on_edge<kOp>(a(i), b(i)); });
      });
    } else {
      total = count_true(lanes.length, [&](Index i) {
        return is_on_edge<kOp>(primal(lanes.a[lanes.a_varies ? i : 0]),
                               primal(lanes.b[lanes.b_varies ? i : 0]));
      });
    }
  }
  return static_cast<Index>(total);
}

template <class T>
Index count_edges(Op op, const Lanes<T>& lanes) {
  using Kernel = Index (*)(const Lanes<T>&);
  static constexpr std::array<Kernel, static_cast<std::size_t>(Op::Map)> kKernels = {
#define UNARY(Name, ...) count_edges<Op::Name, T>,
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  };
  return kKernels[static_cast<std::size_t>(op)](lanes);
}

template <class T>
void map_reverse(Op op, const Lanes<T>& lanes, const AdjointLanes<T>& adjoints) {
  using Kernel = void (*)(const Lanes<T>&, const AdjointLanes<T>&);
  static constexpr std::array<Kernel, static_cast<std::size_t>(Op::Map)> kKernels = {
#define UNARY(Name, ...) map_reverse<rules::Name, T>,
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  };
  kKernels[static_cast<std::size_t>(op)](lanes, adjoints);
}

}  // namespace optimlab
