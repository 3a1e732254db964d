#pragma once

#include <optional>
#include <vector>

#include "core/factorizations.h"
#include "core/objective.h"

namespace optimlab {

// The variables that no bound holds.
std::vector<Index> free_variables(const Box& box, const Vector& x, const Vector& gradient);

// A step that descends however the Hessian curves: Newton's, with each eigenvalue made positive.
struct NewtonStep {
  Vector step;
  double promise = 0;     // the fall in f that the quadratic model predicts
  bool definite = false;  // the Hessian was clearly positive definite as it stood
};

NewtonStep descending_newton_step(const Matrix& hessian, const Vector& gradient,
                                  const std::vector<Index>& free, double noise, Limiter& limiter);

// Differences along the axes lose a narrow valley's floor in the errors of its walls. This takes
// them again along the principal directions of `hessian`, each with a step that suits it. Empty
// if a bound or the edge of f's domain is in the way.
std::optional<NewtonStep> refined_newton_step(Objective& objective, const Point& at,
                                              const Matrix& hessian,
                                              const std::vector<Index>& free);

// Replaces differences along the axes by those, for the variables that are clear of their bounds.
void refine_derivatives(Objective& objective, const Point& at, Vector& gradient, Matrix& hessian);

// Newton's step by conjugate gradients on differences of the gradient, with no matrix at all.
NewtonStep truncated_newton_step(Objective& objective, const Point& at, const Vector& gradient);

// Halves the step until f falls by a share of what the gradient promises. Empty if it never does.
std::optional<Point> backtrack(Objective& objective, const Point& from, const Vector& gradient,
                               Vector step, int most_halvings);

// The largest change that a step makes, as a share of the variable's size.
double step_share(const Objective& objective, const Vector& x, const Vector& step);

}  // namespace optimlab
