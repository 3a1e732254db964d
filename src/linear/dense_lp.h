#pragma once

#include <cstdint>
#include <vector>

#include "core/algebra.h"

namespace optimlab {

enum class Sense : std::int8_t { AtMost = 1, Equal = 0, AtLeast = -1 };

// Maximise cost'x subject to (rows * x) sense rhs and lower <= x <= upper.
struct DenseLp {
  Matrix rows;
  std::vector<Sense> senses;
  Vector rhs;
  Vector cost;
  Vector lower;
  Vector upper;
};

// Proofs, checked on the data as the user gave it. Each sum is allowed an error in proportion
// to the size of its own terms, so rescaling a row or a column changes no verdict.
bool is_feasible(const DenseLp& lp, const Vector& x);
bool proves_optimal(const DenseLp& lp, const Vector& x, const Vector& duals);
bool proves_infeasible(const DenseLp& lp, const Vector& multipliers);
bool proves_unbounded(const DenseLp& lp, const Vector& x, const Vector& ray);

}  // namespace optimlab
