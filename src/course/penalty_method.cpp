#include "course/penalty_method.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/products.h"
#include "course/tolerances.h"
#include "verify/kkt_claim.h"

namespace optimlab {

namespace {
constexpr Index kMostInnerSteps = 20000;
}  // namespace

PenaltyMethod::PenaltyMethod(Constrained& problem, const Point& start, Vector start_values,
                             Settings settings)
    : problem_(problem),
      start_(start),
      settings_(std::move(settings)),
      weight_(settings_.weight),
      values_(std::move(start_values)),
      estimates_(Vector::Zero(problem.size())),
      latest_{start.x, kNaN},
      notes_{kNaN, violations(values_, problem.equalities()).maxCoeff()} {}

Step PenaltyMethod::step(const Point& current, Point& next) {
  if (has_ended(current)) return Step::Finished;
  problem_.drop_wrong_derivatives(current);
  PenaltyFunction function(problem_, settings_.kind, weight_, estimates_);
  working().note("weight", weight_);
  if (settings_.kind == Penalty::AugmentedLagrangian) working().note_vector("held", estimates_);
  const std::optional<Vector> minimizer = minimize(function, current.x);
  notes_[0] = weight_;
  weight_ *= settings_.growth;
  ran_away_ = !minimizer;
  if (ran_away_) return Step::Rejected;

  const PenaltyFunction::Parts& parts = function.parts(*minimizer);
  next = latest_ = parts.point;
  values_ = parts.constraints;
  estimates_ = parts.multipliers;
  notes_[1] = violations(values_, problem_.equalities()).maxCoeff();
  working().note("penalised", problem_.objective().sign() * function.value(next.x));
  working().note_vector("constraints", values_);
  working().note("violation", violation());
  working().note_vector("multipliers", estimates_);
  return next.x == current.x ? Step::Rejected : Step::Moved;
}

// Nothing if the function falls for ever, as it can while the weight is small.
std::optional<Vector> PenaltyMethod::minimize(PenaltyFunction& function, const Vector& from) {
  const Objective& whole = problem_.objective();
  Objective penalised(function, whole.box(), start_.x, false, kInfinity, whole.limiter());
  const double far = claims::kEndlessConstrainedGrowth * (1 + start_.x.lpNorm<Eigen::Infinity>());
  Point point{from, function.value(from)};
  if (!std::isfinite(point.f)) {
    throw Halt{{Status::Diverged,
                "The penalty overflows; try a smaller `penalty_weight`, or a start nearer to "
                "feasible."}};
  }
  const auto runs_away = [&] {
    return point.x.lpNorm<Eigen::Infinity>() > far || point.f < -claims::kBottomless;
  };
  Index steps = 0;
  const bool stationary = settings_.inner_solver(
      penalised, point, [&] { return steps++ < kMostInnerSteps && !runs_away(); });
  if (runs_away()) return std::nullopt;
  working().note("stationary", stationary ? 1 : 0);
  return point.x;
}

bool PenaltyMethod::is_optimal(const Point& current) {
  // This is about how far f still is from its optimum, and the test can wait until it is small.
  const double gap = estimates_.cwiseProduct(values_).cwiseAbs().sum();
  if (gap > lecture::kPenaltyGap * (1 + std::abs(current.f))) return false;
  if (problem_.drop_wrong_derivatives(current)) return false;
  const Optimality report = examine(problem_, current, claims::kKktShare);
  if (!report.satisfied() || !report.smooth) return false;
  const Vector broken = violations(values_, problem_.equalities());
  const Vector terms = term_sizes(report.jacobian.topRows(broken.size()), current.x);
  const Vector allowed = (claims::kFeasibleShare * terms).cwiseMax(claims::kKktViolation);
  if ((broken.array() > allowed.array()).any()) return false;
  const KktRuling ruling = judge_kkt_point(problem_, start_, current, values_, report);
  if (ruling.finding.holds()) certified_ = report.multipliers;
  if (!ruling.finding.holds()) objection_ = ruling.outcome;
  return ruling.finding.holds();
}

bool PenaltyMethod::has_ended(const Point& current) {
  if (std::isnan(notes_[0])) return false;
  const bool is_spent = weight_ > lecture::kMostWeight * std::max(settings_.weight, 1.0);
  if (!ran_away_ && is_optimal(current)) {
    outcome_ = kKktPoint;
  } else if (ran_away_ && (is_spent || settings_.growth == 1)) {
    outcome_ = {Status::Diverged,
                "The penalised function improves without limit at each weight that was tried; add "
                "bounds, try `minimize()`, or " +
                    sign_advice(problem_.objective().maximizing()) + "."};
    latest_.f = kNaN;
  } else if (is_spent && violation() > claims::kKktShare) {
    outcome_ = {Status::Stalled,
                "Even at the weight " + brief(notes_[0]) + " a constraint fails by " +
                    brief(violation()) +
                    ", so the constraints may contradict each other; try another start."};
    latest_.f = kNaN;
  } else if (is_spent) {
    outcome_ = objection_.value_or(Outcome{
        Status::Stalled,
        "A larger weight no longer helps, but the KKT test does not pass: the problem may not be "
        "smooth here, or its constraints degenerate; see `check_kkt()`, or try `minimize()`."});
  }
  return outcome_.has_value();
}

Outcome PenaltyMethod::review(Outcome outcome, RunState& state) {
  if (!state.finished && !has_ended(state.current)) {
    if (outcome.status == Status::Converged) outcome.status = Status::Stopped;
    return outcome;
  }
  if (certified_.size() > 0) {
    state.best = state.current;
    state.found_feasible = true;
  }
  return outcome_.value_or(outcome);
}

}  // namespace optimlab
