#pragma once

#include "core/constrained.h"
#include "core/factorizations.h"
#include "core/method.h"
#include "course/tolerances.h"
#include "verify/curvature.h"

namespace optimlab {

// Solves equality(x) = 0 by whole Newton steps. The value of a point is the norm of its residuals.
class NewtonRaphson final : public Method {
 public:
  NewtonRaphson(Constrained& system, Vector residuals)
      : system_(system), residuals_(std::move(residuals)), first_norm_(safe_norm(residuals_)) {}

  Step step(const Point& current, Point& next) override {
    if (current.f == 0) return Step::Finished;
    const Matrix jacobian = system_.jacobian(current.x, residuals_);
    if (!jacobian.allFinite()) {
      throw Halt{
          {Status::Diverged, "The derivative is not finite at the last point; try another start."}};
    }
    working().note_vector("residuals", residuals_);
    if (working().open()) working().note_columns("jacobian", Matrix(jacobian.transpose()));
    const Vector scale = unit_row_scale(jacobian);
    const Vector step = lu_solve(scale.asDiagonal() * jacobian, -scale.cwiseProduct(residuals_),
                                 system_.objective().limiter());
    if (!all_finite(step)) {
      tell_last_step();
      throw Halt{{Status::Stalled,
                  "The derivative is zero or singular at the last point, so there is no Newton "
                  "step; try another start."}};
    }
    const double share = step_share(system_.objective(), current.x, step);
    const bool shrunk = current.f <= lecture::kShrunkResidual * first_norm_;
    if ((step.array().abs() <= lecture::kLastBits * current.x.array().abs()).all() ||
        (shrunk && share < lecture::kVanishingRootStep))
      return Step::Finished;

    next.x = current.x + step;
    const Vector residuals = system_.values(next.x);
    next.f = all_finite(residuals) ? safe_norm(residuals) : kNaN;
    // Errors in f or its derivative, not the method, keep so short a step from halving the norm.
    if (share < (shrunk ? lecture::kHalvingStepIfShrunk : lecture::kHalvingStep) &&
        next.f >= current.f / 2)
      return Step::Finished;
    residuals_ = residuals;
    return Step::Moved;
  }

  bool finishes_by_itself() const override { return true; }
  std::string divergence_advice() const override { return "try a start nearer the root"; }

  Outcome review(Outcome outcome, RunState& state) override {
    if (state.finished || state.current.f == 0) {
      // Newton's steps also vanish towards a pole or a jump, where f does not.
      if (state.current.f > 0 && state.moves > 0 &&
          state.current.f > lecture::kPoleResidual * state.best.f) {
        return {Status::Stalled,
                "The steps became negligible at a point that is no root; try another start."};
      }
      return {Status::Converged, "The point is a root, to the precision of f."};
    }
    if (outcome.status == Status::Converged && !state.met_target &&
        state.current.f > lecture::kUnsolvedResidual * first_norm_)
      outcome.status = Status::Stopped;
    return outcome;
  }

 private:
  Constrained& system_;
  Vector residuals_;
  double first_norm_;
};

}  // namespace optimlab
