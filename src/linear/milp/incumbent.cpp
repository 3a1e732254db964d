#include "linear/milp/incumbent.h"

#include "linear/milp/exact_rows.h"
#include "linear/model/proofs.h"
#include "linear/solve_lp.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

Incumbent::Incumbent(const Model& model, double objective_scale, const MilpOptions& options,
                     Limiter& limiter, MilpResult& result)
    : model_(model),
      objective_scale_(objective_scale),
      options_(options),
      limiter_(limiter),
      result_(result),
      units_(choose_scaling(model, limiter)) {
  if (!result.x.empty()) set_value(model.objective(result.x) * objective_scale);
}

bool Incumbent::is_feasible(const Numbers& x) const {
  return Proofs(model_, units_, tol::kRealSlack).feasible(x) && rows_hold_exactly(model_, x);
}

// The search's own values carry its tolerances, which a large cost would magnify.
void Incumbent::solve_for_reals(Numbers& x) const {
  if (!model_.has_reals()) return;
  LpResult solved;
  solve_lp(with_integers_fixed(model_, x), {}, limiter_, solved);
  if (solved.outcome.status == Status::Optimal && is_feasible(solved.x)) x = std::move(solved.x);
}

double Incumbent::offer(Numbers x, bool mend) {
  for (int j = 0; j < model_.columns(); ++j) {
    x[j] = std::max(std::min(model_.integer[j] ? std::round(x[j]) : x[j], model_.upper[j]),
                    model_.lower[j]) +
           0.0;
  }
  limiter_.tick(Index{20} * (model_.by_column.nonzeros() + model_.columns()));
  if (mend) solve_for_reals(x);
  Numbers shed = Proofs(model_, units_, tol::kRealSlack).without_residues(x);
  if (shed != x && is_feasible(shed)) {
    x = std::move(shed);
  } else if (!is_feasible(x)) {
    return kInfinity;
  }
  const double value = model_.objective(x) * objective_scale_;
  if (beats_best(value)) {
    ++finds_;
    if (listener_) listener_(x);
    adopt(std::move(x));
  }
  return value;
}

bool Incumbent::beats_best(double value) const {
  return value < value_ - tol::kLeastImprovement * std::abs(value);
}

void Incumbent::adopt(Numbers x) {
  const double value = model_.objective(x) * objective_scale_;
  if (!beats_best(value)) return;
  set_value(value);
  result_.x = std::move(x);
  if (options_.improved) options_.improved(result_.x);
}

double Incumbent::step_below(double step, double offset) const {
  if (step == 0 || value_ == kInfinity) return kInfinity;
  const double margin = tol::kStepMargin + tol::kStepRounding * std::abs(value_) / step;
  const double steps = std::ceil((value_ - offset) / step - margin) - 1;
  return margin > tol::kMostStepMargin ? kInfinity : offset + (steps + margin) * step;
}

double Incumbent::cutoff(double step, double offset) const {
  return std::min(
      {cutoff_, step_below(step, offset), step_below(step_, model_.offset * objective_scale_)});
}

void Incumbent::set_value(double value) {
  value_ = value;
  // A large constant in the objective must not widen the gap.
  const double size = std::min(std::abs(value), std::abs(value - model_.offset * objective_scale_));
  cutoff_ = value -
            std::max({options_.gap * size, tol::kSumRounding * std::abs(value), tol::kAbsoluteGap});
}

void Incumbent::raise_bound(double bound) {
  bound = std::min({bound, cutoff_, doubt_});
  if (step_ > 0 && std::isfinite(bound)) {
    const double offset = model_.offset * objective_scale_;
    const double margin = tol::kStepMargin + tol::kBoundError * std::abs(bound) / step_;
    const double next_step = offset + std::ceil((bound - offset) / step_ - margin) * step_;
    if (next_step <= value_) bound = std::max(bound, next_step);
  }
  result_.bound = std::max(result_.bound, bound / objective_scale_);
}

}  // namespace optimlab::linear
