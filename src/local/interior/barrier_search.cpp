#include <algorithm>
#include <utility>

#include "local/interior/barrier.h"
#include "local/interior/tolerances.h"
#include "local/tolerances.h"

// The line search of Barrier.
namespace optimlab::interior {

Merit Barrier::merit(const Iterate& point) const {
  const Index inequalities = problem_.inequalities();
  const Index bounds = problem_.slack_count() - inequalities;
  const double damped =
      aim_.linear_damping.tail(bounds).dot(point.slacks.tail(bounds)) -
      aim_.linear_damping.head(inequalities).dot(point.at.rows.tail(inequalities));
  return {aim_.weight > 0 ? violation(point) : 0,
          value(point) + mu_ * (damped - point.slacks.array().log().sum())};
}

double Barrier::slope(const Direction& direction) const {
  double total = system_->objective_gradient(mu_).dot(direction.x) -
                 mu_ * direction.slacks.cwiseQuotient(point_.slacks).sum();
  if (aim_.weight > 0) return total;
  Vector changes = system_->model().row_changes(direction.x);
  changes.tail(problem_.inequalities()) += direction.slacks.head(problem_.inequalities());
  return total +
         residuals_of(problem_, point_).cwiseQuotient(aim_.dual_regularisation).dot(changes);
}

// What a step must leave of each slack and dual. It vanishes with mu, for fast convergence.
double Barrier::kept_share() const {
  return std::clamp(mu_ * static_cast<double>(problem_.slack_count()) / scale(),
                    tol::kLeastKeptSlack, tol::kMostKeptSlack);
}

std::optional<Barrier::Trial> Barrier::trial(const Direction& direction, double length) {
  Vector x = point_.at.x + length * direction.x;
  Vector slacks = point_.slacks + length * direction.slacks;
  // Near its bound a slack has more digits than x, and elsewhere fewer.
  Index slot = problem_.inequalities();
  for (const Bound& bound : problem_.bounds()) {
    double& slack = slacks[slot++];
    const double seen = bound.side * (x[bound.variable] - bound.at);
    if (seen > tol::kResolvedSlack * std::abs(bound.at)) slack = seen;
  }
  setting_.on_trial();
  std::optional<Sample> at = problem_.sample(problem_.projected(x), &point_.at);
  if (!at) return std::nullopt;
  const Index inequalities = problem_.inequalities();
  const auto errors = tol::kLongRounding * system_->model().row_terms.tail(inequalities);
  slacks.head(inequalities) =
      slacks.head(inequalities).cwiseMax(-at->rows.tail(inequalities) - errors);
  Iterate point{*std::move(at), std::move(slacks), {}};
  const Merit found = merit(point);
  if (!std::isfinite(found.height)) return std::nullopt;
  return Trial{std::move(point), found, length};
}

std::optional<Barrier::Trial> Barrier::search(Direction& direction) {
  const Merit now = merit(point_);
  const double fall = -slope(direction);
  const double error = noise() + tol::kShortRounding * std::abs(now.height);
  const double share = problem_.share(point_.at.x, direction.x);
  const double worth = first_slope_ / static_cast<double>(problem_.variables());
  const double ceiling = tol::kMostViolation * std::max(first_violation_, 1.0);

  // Near feasibility, a step that promises a fall has to deliver it.
  const auto must_fall = [&](double length) {
    return now.violation == 0 ||
           (now.violation <= tol::kLowViolation * std::max(first_violation_, 1.0) && fall > 0 &&
            length * std::pow(fall / worth, tol::kFallExponent) >
                std::pow(now.violation, tol::kViolationExponent));
  };
  const Merit barred{(1 - tol::kFilterMargin) * now.violation,
                     now.height - tol::kFilterMargin * worth * now.violation};
  const auto accepts = [&](const Merit& merit, double length) {
    if (share <= tol::kUnfeltShare) return true;
    if (merit.violation > ceiling || !filter_.admits({merit.violation, merit.height - error}))
      return false;
    if (must_fall(length))
      return merit.height <= now.height - tol::kSufficientFall * length * fall + error;
    if (merit.violation > barred.violation && merit.height > barred.height) return false;
    filter_.bar(barred);
    return true;
  };

  const double longest = longest_step(point_.slacks, direction.slacks, kept_share());
  std::optional<Trial> found = trial(direction, longest);
  const auto passed = [&](double cut) {
    if (cut < tol::kDeepCut) {
      const double second_derivative = system_->promise(direction, Vector::Zero(problem_.rows()));
      if (aim_.weight == 0 || must_fall(longest) || fall > 0)
        damping_ = std::max(4 * damping_, second_derivative / system_->squared_length(direction.x));
    } else if (cut == 1) {
      damping_ = damping_ > tol::kUnfeltDamping * least_felt_damping() ? damping_ / 10 : 0;
    }
    return std::move(found);
  };
  if (found && accepts(found->merit, longest)) return passed(1);

  // A curved constraint can spoil a fine step. Solving again with its true value there mends that.
  Vector residuals = residuals_of(problem_, point_);
  double before = now.violation;
  for (int round = 0; found && round < tol::kMostCorrections; ++round) {
    const double reached = found->merit.violation;
    if (round == 0 ? reached <= before : reached > tol::kCorrectedShare * before) break;
    before = reached;
    const Vector foreseen = (1 - found->length) * residuals_of(problem_, point_);
    residuals += (residuals_of(problem_, found->point) - foreseen) / found->length;
    Direction corrected = system_->direction(mu_, residuals);
    found = trial(corrected, longest_step(point_.slacks, corrected.slacks, kept_share()));
    if (!found || found->length < longest / 2 || !accepts(found->merit, longest)) continue;
    direction = std::move(corrected);
    return passed(1);
  }

  for (double cut = 0.5; cut > tol::kDeepestCut; cut *= cut > 0.1 ? 0.5 : 0.25) {
    found = trial(direction, cut * longest);
    if (found && accepts(found->merit, cut * longest)) return passed(cut);
  }
  return std::nullopt;
}

bool Barrier::take(Trial trial, const Direction& direction) {
  LocalModel model(problem_, trial.point.at);
  if (!model.is_finite) {
    settle_at(std::move(point_), LocalModel(problem_, point_.at));
    return false;
  }
  const Index slack_count = problem_.slack_count();
  const Index equalities = problem_.equalities();
  Vector multipliers = point_.multipliers;
  auto duals = multipliers.tail(slack_count);
  duals += longest_step(duals, direction.multipliers.tail(slack_count), kept_share()) *
           direction.multipliers.tail(slack_count);
  const Vector central = mu_ * trial.point.slacks.cwiseInverse();
  duals = duals.cwiseMax(central / tol::kFarthestForce).cwiseMin(central * tol::kFarthestForce);
  multipliers.head(equalities) += trial.length * direction.multipliers.head(equalities);
  trial.point.multipliers = std::move(multipliers);
  point_ = std::move(trial.point);
  // The multipliers of a damped step hold the damping too, and would call for more of it.
  if (system_->damping() > 0) {
    const Vector sizes = problem_.sizes(point_.at.x);
    const double left =
        imbalance_of(problem_, model, aim_.weight, point_.multipliers).cwiseProduct(sizes).norm();
    if (aim_.weight == 0 ||
        left > tol::kRunawayImbalance * model.gradient.cwiseProduct(sizes).norm())
      balance_equalities(model);
  }
  settle_at(std::move(point_), std::move(model));
  return true;
}

}  // namespace optimlab::interior
