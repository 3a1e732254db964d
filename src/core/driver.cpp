#include "core/driver.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace optimlab {

namespace {
constexpr Index kWorkPerIteration = 20;
// A batch of ordinary steps stays in the nearest cache.
constexpr Index kCellsInBatch = 768;
// No ordinary function overflows from a value this low.
constexpr double kAbyss = -1e100;
}  // namespace

Driver::Driver(Objective& objective, Method& method, const Stopping& stopping, History& history,
               const Point& start, Observer observer)
    : objective_(objective),
      method_(method),
      stopping_(stopping),
      history_(history),
      observer_(std::move(observer)),
      state_{start, start, start},
      next_(start),
      unwatched_(!observer_ && !stopping.has_tolerance() && stopping.target == -kInfinity) {
  state_.found_feasible = method.feasible();
  record();
}

Outcome Driver::run() {
  try {
    return iterate();
  } catch (const Halt& halt) {
    if (method_.told_last_step()) note(state_.current, "stayed");
    return halt.outcome;
  }
}

Outcome Driver::iterate() {
  std::optional<Outcome> tolerance_met;
  while (true) {
    const bool stop_asked = observer_ && observer_(state_);
    state_.met_target = state_.found_feasible && state_.best.f <= stopping_.target;
    if (state_.met_target) return method_.review({Status::Converged, reached_target()}, state_);
    if (stop_asked) return {Status::Stopped, "The callback asked to stop."};
    if (!tolerance_met && stopping_.grad_norm > 0) {
      tolerance_met = stopping_.check_gradient(method_.gradient_norm(state_.current));
    }
    if (tolerance_met) return method_.review(*tolerance_met, state_);
    if (state_.stuck && stopping_.has_tolerance()) {
      return method_.review({Status::Stalled,
                             "The point stopped moving before a tolerance was "
                             "met; try a looser one."},
                            state_);
    }
    if (state_.iterations + 1 >= stopping_.max_rows) {
      return method_.review(
          {Status::IterationLimit,
           "The limit of K = " + std::to_string(stopping_.max_rows) + " iterates was reached."},
          state_);
    }

    objective_.limiter().tick(kWorkPerIteration + next_.x.size());
    const bool noting = method_.working().begin();
    if (!noting && unwatched_ && !state_.stuck && took_ordinary_steps()) continue;
    const Step step = state_.stuck ? Step::Stuck : method_.step(state_.current, next_);
    state_.finished = step == Step::Finished;
    if (state_.finished)
      return method_.review({Status::Converged, "The steps became negligible."}, state_);
    if (step == Step::Moved && !(std::isfinite(next_.f) && all_finite(next_.x))) {
      note(next_, "failed");
      const bool fell_for_ever = state_.current.f < kAbyss && !(next_.f > 0);
      return {Status::Diverged, "Step " + std::to_string(state_.iterations + 1) +
                                    " led to a point where f is not finite; " +
                                    (fell_for_ever ? sign_advice(objective_.maximizing())
                                                   : method_.divergence_advice()) +
                                    "."};
    }
    if (stopping_.watches_steps() && step != Step::Rejected) {
      const Point& reached = step == Step::Moved ? next_ : state_.current;
      tolerance_met = stopping_.check_step(state_.current.f, reached.f,
                                           method_.attempt(state_.current, reached));
    }
    if (step == Step::Moved) accept();
    state_.stuck = step == Step::Stuck;
    ++state_.iterations;
    if (noting)
      note(state_.current, step == Step::Moved   ? "moved"
                           : step == Step::Stuck ? "stuck"
                                                 : "stayed");
    record();
  }
}

bool Driver::took_ordinary_steps() {
  const Index n = next_.x.size();
  const Index most = std::min(kCellsInBatch / (n + 1), stopping_.max_rows - state_.iterations - 1);
  batch_.resize(kCellsInBatch);
  const Index count = method_.ordinary_steps(state_.current, most, batch_.data());
  if (count == 0) return false;
  const auto take = [&](const double* row, Point& point) {
    point.x = Eigen::Map<const Vector>(row, n);
    point.f = objective_.sign() * row[n];
  };
  const double* best = nullptr;
  double least = state_.best.f;
  const double* row = batch_.data();
  history_.record_rows(row, count);
  for (Index step = 0; step < count; ++step, row += n + 1) {
    if (objective_.sign() * row[n] >= least) continue;
    least = objective_.sign() * row[n];
    best = row;
  }
  if (best != nullptr) take(best, state_.best);
  take(row - n - 1, state_.current);
  state_.iterations += count;
  state_.moves += count;
  method_.moved();
  objective_.limiter().tick(count * (objective_.cost() + kWorkPerIteration));
  return true;
}

void Driver::visit(const Point& point) {
  next_ = point;
  accept();
  ++state_.iterations;
  record();
  if (observer_ && observer_(state_)) throw Halt{{Status::Stopped, "The callback asked to stop."}};
  if (state_.found_feasible && state_.best.f <= stopping_.target)
    throw Halt{{Status::Stopped, reached_target()}};
}

std::string Driver::reached_target() const {
  return "f reached `target` = " + brief(objective_.sign() * stopping_.target) + ".";
}

void Driver::accept() {
  state_.current.x.swap(next_.x);
  state_.current.f = next_.f;
  if ((state_.current.f < state_.best.f || !state_.found_feasible) && method_.feasible()) {
    state_.best = state_.current;
    state_.found_feasible = true;
  }
  ++state_.moves;
  method_.moved();
}

void Driver::note(const Point& reached, const char* action) {
  Steps& working = method_.working();
  working.note_vector("x", reached.x);
  working.note("f", objective_.sign() * reached.f);
  working.end(action);
}

void Driver::record() {
  history_.record(state_.current.x.data(), objective_.sign() * state_.current.f, method_.notes());
}

}  // namespace optimlab
