#pragma once

#include <cmath>

#include "core/types.h"
#include "program/instruction.h"

// An operation is at a non-smooth point where its own derivative jumps or is infinite. The chain
// rule proves nothing there: pmax(x, 0) + pmin(x, 0) and sqrt(x)^2 both have slope 1 at 0, and it
// gives neither.
namespace optimlab {

// Whether the result jumps, so that the code after it can hide a dependence on x altogether.
constexpr bool decides(Op op) {
  return (op >= Op::Less && op <= Op::NotEqual) || (op >= Op::Sign && op <= Op::Round) ||
         op == Op::FloorDivide || op == Op::Modulo || op == Op::Order || op == Op::Ranks;
}

constexpr bool has_kinks(Op op) {
  return op == Op::Abs || op == Op::Larger || op == Op::Smaller || op == Op::Maximum ||
         op == Op::Minimum || op == Op::Sorting;
}

constexpr bool may_be_nonsmooth(Op op) {
  return decides(op) || has_kinks(op) || op == Op::Divide || op == Op::Power || op == Op::Sqrt ||
         op == Op::Log || op == Op::Log2 || op == Op::Log10 || op == Op::Log1p || op == Op::Asin ||
         op == Op::Acos || op == Op::Acosh || op == Op::Deviance;
}

template <Op kOp>
bool is_nonsmooth_at([[maybe_unused]] double a, [[maybe_unused]] double b) {
  if constexpr (kOp == Op::Divide || kOp == Op::Deviance) {
    return b == 0;
  } else if constexpr (kOp == Op::Power) {
    return a == 0 && b < 1;
  } else if constexpr (kOp == Op::Log1p) {
    return a == -1;
  } else if constexpr (kOp == Op::Asin || kOp == Op::Acos || kOp == Op::Acosh) {
    return std::abs(a) == 1;
  } else if constexpr (kOp == Op::Floor || kOp == Op::Ceiling || kOp == Op::Trunc) {
    return a == std::floor(a);
  } else if constexpr (kOp == Op::Round) {
    return a - std::floor(a) == 0.5;
  } else if constexpr (kOp == Op::FloorDivide || kOp == Op::Modulo) {
    return a / b == std::floor(a / b);
  } else if constexpr (kOp >= Op::Larger && kOp <= Op::NotEqual) {
    return a == b;
  } else {
    return a == 0;
  }
}

}  // namespace optimlab
