#include "course/gradient_method.h"

#include <cmath>

#include "course/tolerances.h"
#include "verify/local_curvature.h"
#include "verify/verification.h"

namespace optimlab {

namespace {

bool runs_away(const RunState& state) {
  return state.start.f - state.current.f > lecture::kRunaway * (1 + std::abs(state.start.f)) &&
         safe_norm(state.current.x) > lecture::kFarAway * (1 + safe_norm(state.start.x));
}

}  // namespace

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
         failed_attempt_.promise > lecture::kTellingPromise * std::abs(state.current.f);
}

// The message stands above `x_opt`, so it has to say when it speaks of another point.
Outcome GradientMethod::wrong_shape(Shape shape, const RunState& state) const {
  const std::string lead = state.moves == 0 ? "Nothing moved: " : "The run stalled: ";
  // A search that can lengthen its step gets as far as the numbers reach.
  if (shape == Shape::Slope && state.stuck && runs_away(state)) {
    return {Status::Stalled, lead + "f seems to improve without limit; " +
                                 sign_advice(objective_.maximizing()) + "."};
  }
  std::string message = lead + describe(shape, objective_.maximizing());
  if (state.current.f > state.best.f) {
    message += " (that is the last row of `x_hist`, " + brief_point(state.current.x) +
               "; `x_opt` is the best point that the run passed)";
  }
  return {Status::Stalled, message + "."};
}

// What a run that used all its iterates may have been doing meanwhile.
Outcome GradientMethod::explain_limit(Outcome outcome, const RunState& state) const {
  const double change = state.current.f - state.start.f;
  const double size = std::abs(state.start.f);
  if (change > lecture::kWorse * size) {
    outcome.message.back() = ',';
    outcome.message += " with f worse than at the start; " + divergence_advice() + ".";
  } else if (runs_away(state)) {
    outcome.message.back() = ',';
    outcome.message +=
        " with f improving without limit; " + sign_advice(objective_.maximizing()) + ".";
  }
  return outcome;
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
  if (tolerance_met || state.stuck || seeks_any_stationary_point()) {
    if ((tolerance_met || state.stuck) && objective_.drop_wrong_gradient(state.current)) {
      return {Status::Stalled, lead +
                                   "the gradient at the last point disagrees with the values of f; "
                                   "try `minimize()`, which goes on by finite differences."};
    }
    gradient(state.current);
    const LocalCurvature local_curvature = survey(objective_, state.current, full_gradient());
    const bool settled = tolerance_met || state.stuck || local_curvature.stationary;
    if (settled && local_curvature.shape != Shape::Minimum)
      return wrong_shape(local_curvature.shape, state);
    const bool passed_better =
        state.current.f - state.best.f > lecture::kPassedBetter * (1 + std::abs(state.best.f));
    if (tolerance_met && passed_better) {
      return {Status::Stalled,
              "The run settled at a point that is worse than `x_opt`, which it had passed "
              "earlier; start again from `x_opt` with shorter steps."};
    }
    if (never_moved && !tolerance_met && !local_curvature.stationary)
      return {Status::Stalled, lead + stall_advice() + "."};
    if (tolerance_met || never_moved) {
      const Finding finding =
          verify_optimum(objective_, {state.start, state.current, {}, {}, full_gradient()});
      if (!finding.holds()) return withheld(finding);
      if (!tolerance_met)
        outcome.message = "Nothing moved, because the start is already a local optimum.";
      return outcome;
    }
    if (local_curvature.stationary && !passed_better && outcome.status == Status::IterationLimit) {
      outcome.message.back() = ',';
      outcome.message += state.stuck
                             ? " but x had stopped moving after step " + std::to_string(state.moves)
                             : std::string(" at a point where the gradient is all but zero");
      outcome.message += "; a tolerance in `control` ends such a run sooner.";
      return outcome;
    }
  }
  return outcome.status == Status::IterationLimit ? explain_limit(outcome, state) : outcome;
}

}  // namespace optimlab
