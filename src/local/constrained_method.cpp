#include "local/constrained_method.h"

#include "local/tolerances.h"

namespace optimlab {

const Outcome ConstrainedMethod::kNoKktPoint = {
    Status::Stalled,
    "No step helps, but the KKT conditions do not hold: the problem may not be smooth here, or its "
    "constraints degenerate; see `check_kkt()`, or try another start."};
const Outcome ConstrainedMethod::kNoFeasiblePoint = {
    Status::Stalled,
    "No feasible point was found, and no move from here brings the constraints nearer to "
    "holding; try another start."};

void ConstrainedMethod::check_for_runaway(const Objective& objective, const Point& start,
                                          const Point& current) {
  const double start_size = 1 + start.x.lpNorm<Eigen::Infinity>();
  if (current.x.lpNorm<Eigen::Infinity>() > claims::kEndlessConstrainedGrowth * start_size ||
      current.f < -claims::kBottomless) {
    throw Halt{runaway(objective)};
  }
}

Outcome ConstrainedMethod::runaway(const Objective& objective) {
  return {Status::Diverged,
          "f keeps improving as x runs off to infinity, so it seems to have no optimum; add "
          "bounds, or " +
              sign_advice(objective.maximizing()) + "."};
}

Outcome ConstrainedMethod::review(Outcome outcome, RunState& state) {
  if (!state.finished) {
    if (outcome.status == Status::Converged) outcome.status = Status::Stopped;
    return outcome;
  }
  if (!outcome_)
    return {Status::Stalled,
            "No step helps, and f is not finite nearby; try bounds or another start."};
  // Earlier points may be lower by breaking a constraint within the tolerance.
  if (outcome_->status == Status::Converged) {
    state.best = state.current;
    state.found_feasible = true;
  }
  return *outcome_;
}

}  // namespace optimlab
