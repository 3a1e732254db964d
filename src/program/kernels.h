#pragma once

#include <array>
#include <cmath>
#include <type_traits>

#include "core/types.h"
#include "core/wide.h"
#include "program/nonsmooth.h"
#include "program/rules.h"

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

// Shorter vectors keep the digits of R's own exp() and log(); see vector_math.h.
constexpr Index kShortestLong = 128;

template <class T>
struct Lanes {
  T* result;
  const T* a;
  const T* b;
  Index length;
  bool a_varies;
  bool b_varies;
  bool is_long;  // or a block of a long vector
};

template <class T>
struct AdjointLanes {
  T* result;
  T* a;  // null where the operand carries no derivative
  T* b;
  bool discards;
};

// Doubles have kernels of their own, in machine_lanes.cpp.
void map_forward(Op op, const Lanes<double>& lanes);
Index count_nonsmooth(Op op, const Lanes<double>& lanes);
void map_reverse(Op op, const Lanes<double>& lanes, const AdjointLanes<double>& adjoints);

// Jets have a quicker way to some of the kernels below, in machine_jet.cpp.
struct Jet;
void map_forward(Op op, const Lanes<Jet>& lanes);
void map_reverse(Op op, const Lanes<Jet>& lanes, const AdjointLanes<Jet>& adjoints);

template <class Rule, class T>
void map_forward(const Lanes<T>& lanes) {
  T* const result = lanes.result;
  const Index length = lanes.length;
  for (Index i = 0; i < length; ++i) {
    result[i] = rules::call<Rule>(lanes.a[lanes.a_varies ? i : 0], lanes.b[lanes.b_varies ? i : 0]);
  }
}

// Passes the result's adjoint on to the operands and leaves it zero.
template <class Rule, class T>
void map_reverse(const Lanes<T>& lanes, const AdjointLanes<T>& adjoints) {
  const T* const r = lanes.result;
  const bool to_b = Rule::kArity == 2 && adjoints.b != nullptr;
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
Index count_nonsmooth([[maybe_unused]] const Lanes<T>& lanes) {
  Index total = 0;
  if constexpr (may_be_nonsmooth(kOp)) {
    for (Index i = 0; i < lanes.length; ++i) {
      total += is_nonsmooth_at<kOp>(primal(lanes.a[lanes.a_varies ? i : 0]),
                                    primal(lanes.b[lanes.b_varies ? i : 0]));
    }
  }
  return total;
}

template <class T>
Index count_nonsmooth(Op op, const Lanes<T>& lanes) {
  using Kernel = Index (*)(const Lanes<T>&);
  static constexpr std::array<Kernel, static_cast<std::size_t>(Op::Map)> kKernels = {
#define UNARY(Name, ...) count_nonsmooth<Op::Name, T>,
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
