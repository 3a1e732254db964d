#pragma once

#include <cstdint>

#include "program/kernels.h"

// The elementwise kernels on doubles, with vector instructions, beyond those that any number has.
namespace optimlab {

// One operand's part of a reverse step: target[i] = base[i] + sign * adjoint[i] * partial[i].
struct Push {
  const double* adjoint;
  const double* base;  // null to add all the terms to *target instead
  double* target;
  bool to_b;
  bool discards;  // see Program::discards
  double sign = 1;
};

void push_adjoint(Op op, const Lanes<double>& lanes, const Push& push);

constexpr bool has_unit_slope(Op op, bool by_b) {
  return op == Op::Add || op == Op::Copy || (op == Op::Subtract && !by_b);
}

constexpr bool has_opposite_slope(Op op, bool by_b) {
  return op == Op::Negate || (op == Op::Subtract && by_b);
}

enum class Pair : std::uint8_t { AA, AB, BB };

// result[i] = weight[i] * the second derivative by that pair of operands.
void weigh_curvature(Op op, const Lanes<double>& lanes, Pair pair, const double* weight,
                     double* result);

}  // namespace optimlab
