#include "linear/interior/interior_run.h"

#include <utility>

#include "linear/interior/polish.h"

namespace optimlab::linear {

InteriorRun::InteriorRun(const QuadraticModel& model, const Tactics& tactics, Limiter& limiter)
    : model_(model),
      patience_(tactics.patience),
      units_(choose_scaling(model.linear, model.diagonal(), tactics.geometric_scaling, limiter)),
      limiter_(limiter),
      scaled_(scaled(model, units_)),
      path_(scaled_, tactics, limiter) {}

PrimalDual InteriorRun::unscaled(PrimalDual point) const {
  for (int j = 0; j < size_of(point.x); ++j) point.x[j] *= units_.column[j];
  for (int i = 0; i < size_of(point.duals); ++i) point.duals[i] *= units_.row[i] / units_.objective;
  return point;
}

void InteriorRun::offer(const PrimalDual& scaled_point, double to_beat) {
  const Model& linear = model_.linear;
  PrimalDual point = unscaled(scaled_point);
  for (int j = 0; j < linear.columns(); ++j)
    point.x[j] = std::clamp(point.x[j], linear.lower[j], linear.upper[j]) + 0.0;
  for (int i = 0; i < linear.rows(); ++i) {
    if (std::isinf(point.duals[i] > 0 ? linear.row_lower[i] : linear.row_upper[i]))
      point.duals[i] = 0;
  }
  const OptimalityErrors errors = optimality_errors(model_, units_, point);
  limiter_.tick(Index{4} * (linear.by_column.nonzeros() + model_.triangle.nonzeros()));
  if (!(errors.largest() < to_beat)) return;
  best_ = std::move(point);
  best_scaled_ = scaled_point;
  errors_ = errors;
}

// Duals grow without end if there is no feasible point, and the point does if there is no optimum.
bool InteriorRun::has_run_away() const {
  const auto is_huge = [](double value) { return std::abs(value) > tol::kEscaped; };
  const PrimalDual& point = path_.point();
  return std::any_of(point.x.begin(), point.x.end(), is_huge) ||
         std::any_of(point.duals.begin(), point.duals.end(), is_huge);
}

PathEnd InteriorRun::follow(double accuracy, Index& steps, Index most_steps, const Visit& visit) {
  constexpr int kPatienceNearTheEnd = 4;
  constexpr double kMarkedFall = 0.8;
  if (!std::exchange(started_, true)) {
    if (!path_.start()) return PathEnd::Stuck;
    if (visit) visit(latest().x);
  }
  std::array<double, 4> records = {kInfinity, kInfinity, kInfinity, kInfinity};
  for (int idle = 0;; ++idle) {
    const double before = errors_.largest();
    offer(path_.point(), before);
    if (errors_.largest() < before) places_ = path_.places();
    if (errors_.largest() <= accuracy) return PathEnd::Accurate;
    if (steps >= most_steps) return PathEnd::StepLimit;
    if (has_run_away()) return PathEnd::RanAway;
    const bool near_the_end = errors_.largest() <= tol::kLooseProof;
    const std::array<double, 4> now = {errors_.largest(), path_.primal_error(), path_.dual_error(),
                                       path_.barrier()};
    for (int k = 0; k < (near_the_end ? 1 : size_of(now)); ++k) {
      if (!(now[k] < kMarkedFall * records[k] && now[k] > tol::kSpentError)) continue;
      records[k] = now[k];
      idle = 0;
    }
    if (idle >= (near_the_end ? kPatienceNearTheEnd : patience_) || !path_.step())
      return PathEnd::Stuck;
    ++steps;
    if (visit) visit(latest().x);
  }
}

void InteriorRun::polish() {
  constexpr int kMostGuesses = 4;
  if (places_.empty()) return;
  Polisher polisher(scaled_, path_.system(), best_scaled_, places_);
  for (int guess = 0; guess < kMostGuesses && polisher.solve(); ++guess) {
    offer(polisher.point(), std::max(errors_.largest(), tol::kProof));
    if (!polisher.revise_guess()) break;
  }
}

}  // namespace optimlab::linear
