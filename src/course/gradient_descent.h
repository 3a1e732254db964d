#pragma once

#include "course/gradient_method.h"

namespace optimlab {

// x - rate * gradient, or a step of length `rate` in that direction when normalised.
class GradientDescent final : public GradientMethod {
 public:
  GradientDescent(Objective& objective, Index variables, double rate, bool normalize)
      : GradientMethod(objective, variables), rate_(rate), normalize_(normalize) {}

  Step step(const Point& current, Point& next) override {
    const Vector& slope = noted_gradient(current);
    if (normalize_) {
      const double norm = safe_norm(slope);
      if (norm == 0) return Step::Stuck;
      next.x = current.x - rate_ * (slope / norm);
    } else {
      next.x = current.x - rate_ * slope;
    }
    return finish_step(current, next);
  }

  Index ordinary_steps(const Point& current, Index most, double* rows) override {
    return normalize_ ? 0 : objective().descend(current.x, rate_, most, rows);
  }

  std::string divergence_advice() const override { return "try a smaller `a`"; }

 private:
  std::string stall_advice() const override {
    return "the step is too short to change x; try a larger `a`";
  }

  double rate_;
  bool normalize_;
};

}  // namespace optimlab
