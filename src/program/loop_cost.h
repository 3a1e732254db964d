#pragma once

#include "program/instruction.h"

// Rough times, in units of one interpreted addition, for choosing between a loop that runs one arm
// of a branch and vector code that runs both.
namespace optimlab::loop_cost {

constexpr double kBlock = 2;
constexpr double kInstruction = 1;
constexpr double kElement = 0.25;  // of a vector
constexpr double kGathered = 0.5;

// What one result takes beyond that.
constexpr double of(Op op, bool in_long_vector = false) {
  if (op == Op::Select) return in_long_vector ? 1 : 3;
  if (op == Op::Exp || op == Op::Log || op == Op::Log1p || op == Op::Logistic || op == Op::Log1pExp)
    return in_long_vector ? 1 : 4;
  if (op == Op::GammaRatio) return 100;
  if (op >= Op::Gamma && op <= Op::Deviance) return 20;
  const bool is_elementary =
      (op >= Op::Power && op <= Op::Atan2) || (op > Op::Sqrt && op < Op::Gamma);
  return is_elementary ? 8 : 0;
}

}  // namespace optimlab::loop_cost
