#pragma once

#include <optional>

#include "core/constrained.h"
#include "verify/quadratic_program.h"

namespace optimlab {

// A point with all that is first order about it.
struct Linearisation {
  Point point;
  Vector values;
  Vector gradient;
  Matrix jacobian;
};

// The quadratic program of one SQP step, in variables scaled by their size and with rows of
// length 1. Bounds follow the problem's own constraints.
class SqpModel {
 public:
  SqpModel(Constrained& problem, const Linearisation& at);

  // Makes the Hessian positive definite with as little change as it can. `multipliers`, bounds
  // included, tell which constraints were active. `damping` shortens the step.
  void set_curvature(const Matrix& hessian, const Vector& multipliers, double damping);

  // The step and the multipliers in the user's units, for constraints that have these values.
  std::optional<QuadraticSolution> solve(const Vector& values) const;

  // The values shifted by what a short step must leave broken, so that solve() can succeed.
  Vector reachable_values(double damping) const;

  double curvature_along(const Vector& step) const;
  // The length of each constraint's scaled gradient, or 1 if that is zero.
  Vector row_lengths() const { return row_scale_.head(problem_.size()).cwiseInverse(); }

 private:
  Constrained& problem_;
  const Linearisation& at_;
  Vector size_;
  Vector row_scale_;
  QuadraticProgram program_;
  Vector augmentation_;  // the weight with which each row's square was added to the Hessian
};

}  // namespace optimlab
