#pragma once

#include <string>

#include "core/method.h"
#include "core/objective.h"
#include "verify/local_curvature.h"

namespace optimlab {

// What the lecture's descent methods share: one gradient for each point, and an account of
// where the run ended that does not take a tolerance's word for it.
class GradientMethod : public Method {
 public:
  GradientMethod(Objective& objective, Index variables);

  Attempt attempt(const Point& current, const Point& next) const override;
  double gradient_norm(const Point& current) override { return safe_norm(gradient(current)); }
  void moved() override { gradient_known_ = false; }
  Outcome review(Outcome outcome, RunState& state) override;

 protected:
  Objective& objective() const { return objective_; }

  // The gradient, with zeros for the variables that a bound holds.
  const Vector& gradient(const Point& current);
  // The same, as a part of the working.
  const Vector& noted_gradient(const Point& current) {
    const Vector& slope = gradient(current);
    working().note_vector("gradient", slope, objective_.sign());
    return slope;
  }
  const Vector& full_gradient() const { return objective_.box().bounded() ? full_ : gradient_; }

  // Brings next.x into the box and evaluates it, unless it is the current point again.
  Step finish_step(const Point& current, Point& next);

  // Reports that even the step to `nearest`, the shortest one on offer, did not improve f.
  Step give_up(const Point& current, const Vector& nearest);

  // Why a step can fail at a point that is not stationary, and what to do.
  virtual std::string stall_advice() const = 0;

  // Whether the method is drawn to maxima and saddles as well.
  virtual bool seeks_any_stationary_point() const { return false; }

 private:
  bool stuck_short_of_stationary(const RunState& state) const;
  Outcome wrong_shape(Shape shape, const RunState& state) const;
  Outcome explain_limit(Outcome outcome, const RunState& state) const;

  Objective& objective_;
  Vector gradient_;
  Vector full_;
  bool gradient_known_ = false;
  bool gave_up_ = false;
  Attempt failed_attempt_;
};

}  // namespace optimlab
