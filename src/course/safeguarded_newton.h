#pragma once

#include <utility>

#include "course/gradient_method.h"
#include "course/tolerances.h"
#include "verify/curvature.h"
#include "verify/local_curvature.h"

namespace optimlab {

// Newton's method made to descend: eigenvalues are made positive, the step is halved until f
// falls, and a maximum or a saddle is left along a direction that curves down.
class SafeguardedNewton final : public GradientMethod {
 public:
  SafeguardedNewton(Objective& objective, Index variables, double damping)
      : GradientMethod(objective, variables), damping_(damping) {}

  Step step(const Point& current, Point& next) override {
    const Vector& slope = noted_gradient(current);
    objective().hessian(current, hessian_);
    working().note_columns("hessian", hessian_, objective().sign());
    if (!hessian_.allFinite()) hessian_.setIdentity();
    const std::vector<Index> free = free_variables(objective().box(), current.x, full_gradient());
    const NewtonStep newton = descending_newton_step(
        hessian_, slope, free, lecture::kLeastEigenvalue, objective().limiter());
    working().note_vector("direction", newton.step);
    working().note("definite", newton.definite ? 1 : 0);
    std::optional<Point> lower =
        backtrack(objective(), current, slope, damping_ * newton.step, 100);
    if (!lower && objective().box().bounded())
      lower = backtrack(objective(), current, slope, -slope, 100);
    if (!lower && !newton.definite)
      lower = survey(objective(), current, full_gradient(), &hessian_).lower;
    if (!lower) return give_up(current, current.x + newton.step);
    next = *std::move(lower);
    return Step::Moved;
  }

 private:
  std::string stall_advice() const override {
    return "no part of the Newton step improves f, which may not be smooth here; try `minimize()`";
  }

  double damping_;
  Matrix hessian_;
};

}  // namespace optimlab
