#pragma once

#include <optional>

#include "core/algebra.h"
#include "core/limiter.h"

namespace optimlab {

// Minimise gradient' d + d' (factor factor') d / 2, where normals * d + offsets is zero in the
// first `equalities` rows and at most zero in the rest. `factor` is lower triangular, and rows are
// of length about 1.
struct QuadraticProgram {
  Matrix factor;
  Vector gradient;
  Matrix normals;
  Vector offsets;
  Index equalities = 0;
};

struct QuadraticSolution {
  Vector step;
  Vector multipliers;
};

// Goldfarb and Idnani's dual method. Empty if the constraints contradict each other.
std::optional<QuadraticSolution> solve_quadratic_program(const QuadraticProgram& program,
                                                         Limiter& limiter);

}  // namespace optimlab
