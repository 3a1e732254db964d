#pragma once

#include "course/gradient_method.h"

namespace optimlab {

// The lecture's ridge rule: add `ridge` along the diagonal when |det H| < `threshold`.
struct RidgeRule {
  double ridge = 0;
  double threshold = 0;
};

// Solves H step = -gradient and takes a fixed share of the step, uphill or down.
class NewtonDescent final : public GradientMethod {
 public:
  NewtonDescent(Objective& objective, Index variables, RidgeRule rule, double damping)
      : GradientMethod(objective, variables), rule_(rule), damping_(damping) {}

  Step step(const Point& current, Point& next) override;

  std::string divergence_advice() const override { return "try a start nearer the optimum"; }

 private:
  std::string stall_advice() const override {
    return "the Newton step is too short to change x, or points out of the bounds; try another "
           "start";
  }
  bool seeks_any_stationary_point() const override { return true; }

  RidgeRule rule_;
  double damping_;
  Matrix hessian_;
};

}  // namespace optimlab
