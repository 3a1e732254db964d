#include "descent/gradient_method.h"

#include <cmath>

#include "descent/terrain.h"

namespace optimlab {

GradientMethod::GradientMethod(Objective& objective, Index variables)
    : objective_(objective), gradient_(variables) {}

const Vector& GradientMethod::gradient(const Point& current) {
  if (gradient_known_) return gradient_;
  objective_.gradient(current, gradient_);
  if (objective_.box().bounded()) {
    full_ = gradient_;
    objective_.box().drop_held(current.x, gradient_);
  }
  if (!all_finite(gradient_)) {
    throw Halt{{Status::Diverged,
                "The gradient is not finite at the last point; " + divergence_advice() + "."}};
  }
  gradient_known_ = true;
  return gradient_;
}

Step GradientMethod::finish_step(const Point& current, Point& next) {
  objective_.box().project(next.x);
  if (next.x == current.x) return Step::Stuck;
  next.f = all_finite(next.x) ? objective_.value(next.x) : kNaN;
  return Step::Moved;
}

Step GradientMethod::give_up(const Point& current, const Vector& nearest) {
  gave_up_ = true;
  failed_attempt_ = {safe_norm(nearest - current.x), gradient_.dot(current.x - nearest)};
  return Step::Stuck;
}

Attempt GradientMethod::attempt(const Point& current, const Point& next) const {
  if (gave_up_) return failed_attempt_;
  return {safe_norm(next.x - current.x), gradient_.dot(current.x - next.x)};
}

// A failed step says nothing once it is as small as the rounding in x or in f.
bool GradientMethod::stuck_short_of_stationary(const RunState& state) const {
  return gave_up_ &&
         failed_attempt_.length > std::sqrt(kEpsilon) * (1 + safe_norm(state.current.x)) &&
         failed_attempt_.promise > 1e4 * kEpsilon * std::abs(state.current.f);
}

Outcome GradientMethod::review(Outcome outcome, RunState& state) {
  const bool tolerance_met = outcome.status == Status::Converged;
  if (state.met_target || (state.iterations == 0 && !tolerance_met)) return outcome;
  const bool never_moved = state.moves == 0;
  const std::string lead = never_moved ? "Nothing moved: " : "The run stalled: ";
  const bool always_rejected = never_moved && !state.stuck && state.iterations > 0;
  if (always_rejected || (stuck_short_of_stationary(state) && (never_moved || !tolerance_met))) {
    return {Status::Stalled, lead + stall_advice() + "."};
  }

  const bool ended_worse = state.current.f > state.start_value + 1e-9 * std::abs(state.start_value);
  if (tolerance_met || state.stuck || seeks_any_stationary_point()) {
    gradient(state.current);
    const Terrain terrain = survey(objective_, state.current, full_gradient());
    const bool settled = tolerance_met || state.stuck || terrain.stationary;
    if (settled && terrain.shape != Shape::Minimum) {
      return {Status::Stalled, lead + describe(terrain.shape, objective_.maximizing()) + "."};
    }
    if (tolerance_met && state.current.f - state.best.f > 1e-6 * (1 + std::abs(state.best.f))) {
      return {Status::Stalled,
              "The run settled at a point that is worse than `x_opt`, which it had passed "
              "earlier; start again from `x_opt` with shorter steps."};
    }
    if (never_moved && !tolerance_met) {
      if (!terrain.stationary) return {Status::Stalled, lead + stall_advice() + "."};
      outcome.message = "Nothing moved, because the start is already a local optimum.";
    }
  }
  if (outcome.status == Status::IterationLimit && ended_worse) {
    outcome.message.back() = ',';
    outcome.message += " with f worse than at the start; " + divergence_advice() + ".";
  }
  return outcome;
}

}  // namespace optimlab
