#include "solve/fallback_chain.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "local/interior/interior_point.h"
#include "local/minimizer.h"
#include "local/other_starts.h"
#include "local/sqp.h"
#include "local/tolerances.h"

namespace optimlab {

namespace {
constexpr Index kStepsFromOtherStart = 500;
}  // namespace

FallbackChain::FallbackChain(const Problem& problem, std::string method, std::vector<Turn> turns)
    : problem_(problem), method_(std::move(method)), plan_(std::move(turns)) {
  begin();
  if (plan_.size() > 1 && running_->feasible()) best_ = problem.start;
}

void FallbackChain::begin() {
  const Algorithm algorithm = plan_[turn_].algorithm;
  latest_ = plan_[turn_].starts_afresh ? problem_.start : best_.value_or(problem_.start);
  const Vector rows =
      latest_.x == problem_.start.x ? problem_.start_rows : problem_.functions.values(latest_.x);
  if (algorithm == Algorithm::Model) {
    running_ = std::make_shared<ModelMethod>(problem_, findings_);
  } else if (algorithm == Algorithm::Unconstrained) {
    running_ = std::make_shared<Minimizer>(problem_.functions.objective(), problem_.start, method_,
                                           working());
  } else if (algorithm == Algorithm::Sqp) {
    running_ = std::make_shared<Sqp>(problem_.functions, latest_, rows);
  } else {
    running_ = std::make_shared<InteriorPoint>(problem_.functions, problem_.programs, latest_, rows,
                                               algorithm == Algorithm::InteriorForKinks);
  }
  records_.push_back({running_->name(), plan_[turn_].reason});
}

// A fresh start can lead into a worse valley, and a claim there is of no use.
bool FallbackChain::has_lost_ground() const {
  return plan_[turn_].starts_afresh && best_ &&
         latest_.f > best_->f + claims::kClearlyLower * (1 + std::abs(best_->f));
}

bool FallbackChain::hand_over(bool has_stalled) {
  const Algorithm last = plan_[turn_].algorithm;
  records_.back().method = running_->name();
  if (has_stalled) exhausted_.push_back(last);
  // The dense methods explain a stall best, unless they have lost a feasible point.
  const bool speaks = (!stalled_ && !plan_[turn_].starts_afresh) ||
                      ((last == Algorithm::Unconstrained || last == Algorithm::Sqp) &&
                       (running_->feasible() || !best_));
  if (last == Algorithm::Model
          ? findings_.kind == nullptr
          : last == Algorithm::InteriorForKinks && records_.back().steps == 0) {
    records_.pop_back();
  } else if (has_stalled && speaks) {
    stalled_ = running_;
  }
  const auto next = std::find_if(
      plan_.begin() + static_cast<Index>(turn_) + 1, plan_.end(), [&](const Turn& turn) {
        return std::count(exhausted_.begin(), exhausted_.end(), turn.algorithm) == 0;
      });
  if (next == plan_.end()) {
    if (running_ != stalled_) latest_ = best_.value_or(latest_);
    if (stalled_) running_ = stalled_;
    has_ended_ = true;
    return false;
  }
  turn_ = next - plan_.begin();
  begin();
  return true;
}

bool FallbackChain::is_constrained_fit() const {
  if (problem_.rows() == 0) return false;
  const Residuals* residuals = problem_.functions.objective().residuals();
  return residuals != nullptr && residuals->variation &&
         can_separate(problem_.functions.objective(), problem_.variables());
}

// The best fit without the constraints is another start for the fit with them.
bool FallbackChain::begin_other_start() {
  Objective& objective = problem_.functions.objective();
  if (!deserves_other_starts(objective, problem_.start, latest_, false)) return false;
  Separation separation(objective, problem_.start.x, latest_.x);
  const auto other = OtherStarts(objective, separation, problem_.start).lower_than(latest_, false);
  const Vector rows = other ? problem_.functions.values(other->x) : Vector();
  if (!other || !all_finite(rows)) return false;
  planned_end_ = std::exchange(latest_, *other);
  planned_ = std::exchange(running_, std::make_shared<Sqp>(problem_.functions, latest_, rows));
  records_.push_back({running_->name(), "another start may give a better fit"});
  return true;
}

Step FallbackChain::step(const Point& current, Point& next) {
  if (!planned_) {
    const Step step = step_by_plan(current, next);
    if (step != Step::Finished || !is_constrained_fit() || !begin_other_start()) return step;
  }
  const bool has_steps_left = records_.back().steps < kStepsFromOtherStart;
  const Step step = has_steps_left ? running_->step(latest_, next) : Step::Finished;
  if (step == Step::Moved) latest_ = next;
  if (step != Step::Finished) {
    ++records_.back().steps;
  } else if (!running_->feasible() ||
             (planned_->feasible() && latest_.f > (1 - tol::kOtherStartGain) * planned_end_.f)) {
    running_ = planned_;
    latest_ = planned_end_;
    has_ended_ = true;
  }
  return step;
}

Step FallbackChain::step_by_plan(const Point& current, Point& next) {
  // A method that is alone needs no copies of its points, which can be large.
  if (plan_.size() == 1 && plan_.front().algorithm != Algorithm::Model && !is_constrained_fit()) {
    const Step step = running_->step(current, next);
    records_.back().steps += step != Step::Finished ? 1 : 0;
    return step;
  }
  while (true) {
    const bool has_steps_left = records_.back().steps < plan_[turn_].most_steps;
    const Step step = has_steps_left ? running_->step(latest_, next) : Step::Finished;
    if (step != Step::Finished) {
      ++records_.back().steps;
      if (step == Step::Moved) latest_ = next;
      if (running_->feasible() && (!best_ || latest_.f < best_->f)) best_ = latest_;
      return step;
    }
    if (running_->has_last_word() && !has_lost_ground()) return step;
    if (!hand_over(has_steps_left)) return step;
  }
}

std::vector<std::string> FallbackChain::note_names() const {
  return is_constrained() ? running_->note_names() : std::vector<std::string>();
}

Vector FallbackChain::multipliers() const {
  const auto* constrained = dynamic_cast<const ConstrainedMethod*>(running_.get());
  const bool has_some = is_constrained() || plan_[turn_].algorithm == Algorithm::Model;
  return has_some && constrained != nullptr ? constrained->multipliers() : Vector();
}

std::vector<FallbackChain::Record> FallbackChain::records() const {
  std::vector<Record> all = records_;
  if (!has_ended_) all.back().method = running_->name();
  if (findings_.kind != nullptr) {
    all.front().reason = std::string("the model is ") + findings_.kind;
    all.front().steps = std::max(all.front().steps, findings_.work);
  } else if (!all.empty() && all.front().reason.empty()) {
    all.clear();
  }
  return all;
}

Outcome FallbackChain::review(Outcome outcome, RunState& state) {
  // A method that has ended where it began never showed the driver that point.
  if (state.finished && (plan_.size() > 1 || planned_)) state.current = latest_;
  return running_->review(std::move(outcome), state);
}

}  // namespace optimlab
