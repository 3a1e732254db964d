#pragma once

#include "core/factorizations.h"
#include "course/gradient_method.h"
#include "course/tolerances.h"
#include "verify/curvature.h"

namespace optimlab {

// Newton's step with an inverse Hessian that is computed once and then kept up by Broyden's
// rank-one update, through the Sherman-Morrison formula.
class Broyden final : public GradientMethod {
 public:
  using GradientMethod::GradientMethod;

  Step step(const Point& current, Point& next) override {
    const Vector& slope = noted_gradient(current);
    if (slope.isZero(0)) return Step::Finished;
    if (inverse_.size() == 0 || !update(current.x - last_x_, slope - last_gradient_)) {
      invert_hessian(current);
    }
    Vector step = -inverse_ * slope;
    // A drifted inverse can shorten the step too, so the true one has to agree before stopping.
    if (step_share(objective(), current.x, step) < negligible()) {
      invert_hessian(current);
      step = -inverse_ * slope;
      if (step_share(objective(), current.x, step) < lecture::kAgreeingStep * negligible())
        return Step::Finished;
    }
    if (working().open())
      working().note_columns("inverse", Matrix(inverse_.transpose()), objective().sign());
    last_x_ = current.x;
    last_gradient_ = slope;
    next.x = current.x + step;
    return finish_step(current, next);
  }

  bool finishes_by_itself() const override { return true; }
  std::string divergence_advice() const override { return "try a start nearer the optimum"; }

 private:
  double negligible() const {
    return objective().has_gradient() ? lecture::kNegligibleStep : lecture::kNegligibleRoughStep;
  }

  void invert_hessian(const Point& current) {
    Matrix hessian;
    objective().hessian(current, hessian);
    working().note("inverted", 1);
    const Vector scale = unit_diagonal_scale(hessian);
    inverse_ = scale.asDiagonal() * lu_solve(scale.asDiagonal() * hessian * scale.asDiagonal(),
                                             Matrix(scale.asDiagonal()), objective().limiter());
    if (!inverse_.allFinite()) {
      throw Halt{{Status::Stalled,
                  "The Hessian is singular at the last point, so it has no inverse to start from; "
                  "try another start."}};
    }
  }

  bool update(const Vector& moved, const Vector& gradient_change) {
    const Vector predicted = inverse_ * gradient_change;
    const double denominator = moved.dot(predicted);
    if (!(std::abs(denominator) > lecture::kLeastUpdateCosine * moved.norm() * predicted.norm()))
      return false;
    const Vector row = inverse_.transpose() * moved / denominator;
    inverse_.noalias() -= (predicted - moved) * row.transpose();
    objective().limiter().tick(inverse_.size());
    return true;
  }

  std::string stall_advice() const override {
    return "the step is too short to change x; try another start";
  }
  bool seeks_any_stationary_point() const override { return true; }

  Matrix inverse_;
  Vector last_x_;
  Vector last_gradient_;
};

}  // namespace optimlab
