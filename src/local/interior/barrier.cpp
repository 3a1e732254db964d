#include "local/interior/barrier.h"

#include <algorithm>
#include <utility>

#include "local/interior/tolerances.h"

namespace optimlab::interior {

Vector inside(const SparseProblem& problem, Vector x, double room) {
  const Vector sizes = problem.sizes(x);
  for (const Bound& bound : problem.bounds()) {
    const Index j = bound.variable;
    if (bound.side * (x[j] - bound.at) < room * sizes[j])
      x[j] = bound.at + bound.side * room * sizes[j];
  }
  return x;
}

Barrier::Barrier(const Setting& setting, Goal goal, Sample at, double room, double most_mu)
    : setting_(setting), problem_(setting.problem), mu_factor_(tol::kMuFactor) {
  LocalModel model(problem_, at);
  const Index inequalities = problem_.inequalities();
  const Vector sizes = problem_.sizes(at.x);
  row_units_ = model.row_units.cwiseMax(at.rows.cwiseAbs());
  row_units_ = (row_units_.array() > 0).select(row_units_, 1.0);

  Vector units(problem_.slack_count());
  units.head(inequalities) = row_units_.tail(inequalities);
  point_.slacks.resize(problem_.slack_count());
  point_.slacks.head(inequalities) =
      (-at.rows.tail(inequalities)).cwiseMax(room * units.head(inequalities));
  Index slot = inequalities;
  for (const Bound& bound : problem_.bounds()) {
    units[slot] = sizes[bound.variable];
    point_.slacks[slot++] =
        std::max(bound.side * (at.x[bound.variable] - bound.at), kEpsilon * sizes[bound.variable]);
  }
  point_.at = std::move(at);
  aim_.weight = goal == Goal::Optimum ? 1 : 0;
  aim_.dual_regularisation = (1 - aim_.weight) * row_units_.cwiseAbs2();
  aim_.linear_damping = tol::kLinearDamping * units.cwiseMax(point_.slacks).cwiseInverse();

  start_value_ = value(point_);
  const Vector slopes = model.gradient.cwiseProduct(sizes);
  double worth = start_value_;
  if (goal == Goal::Optimum) {
    worth = slopes.lpNorm<1>();
    if (!(worth > tol::kLeastPlainNorm)) worth = 1;
  }
  first_slope_ = worth;
  aim_.second_derivative_weights.resize(problem_.rows() + 1);
  aim_.second_derivative_weights << aim_.weight / worth, row_units_.cwiseInverse();
  aim_.second_derivative_weights *= static_cast<double>(problem_.variables());
  if (problem_.slack_count() > 0) {
    const auto sharers =
        static_cast<double>(std::max(problem_.slack_count(), problem_.variables()));
    mu_ = std::max(std::min(most_mu, tol::kFirstMu * worth / sharers), tol::kLeastPlainNorm);
  }
  first_mu_ = mu_;
  start_multipliers(model);
  settle_at(std::move(point_), std::move(model));
  violation_at_mu_ = first_violation_ = violation(point_);
  if (goal == Goal::Feasibility) damping_ = start_value_ / static_cast<double>(sizes.size());
}

void Barrier::start_multipliers(LocalModel& model) {
  point_.multipliers.resize(problem_.equalities() + problem_.slack_count());
  point_.multipliers.tail(problem_.slack_count()) = mu_ * point_.slacks.cwiseInverse();
  balance_equalities(model);
}

// Gives the equalities the multipliers that leave least of the Lagrangian's gradient.
void Barrier::balance_equalities(LocalModel& model) {
  const Index equalities = problem_.equalities();
  if (equalities == 0) return;
  auto own = point_.multipliers.head(equalities);
  if (aim_.weight == 0) {
    own = point_.at.rows.head(equalities).cwiseQuotient(aim_.dual_regularisation.head(equalities));
    return;
  }
  own.setZero();
  const Vector sizes = problem_.sizes(point_.at.x);
  Vector barrier_diagonal = sizes.cwiseAbs2().cwiseInverse();
  Index slot = problem_.inequalities();
  for (const Bound& bound : problem_.bounds())
    barrier_diagonal[bound.variable] += 1 / std::pow(point_.slacks[slot++], 2);
  Vector dual_regularisation = Vector::Zero(problem_.rows());
  dual_regularisation.tail(problem_.inequalities()) =
      point_.slacks.head(problem_.inequalities()).cwiseAbs2();
  model.second_derivative(0, Vector::Zero(problem_.rows()));
  setting_.kkt.load(model, model.hessian, 1);
  setting_.kkt.factorize(barrier_diagonal, dual_regularisation);
  const Vector found =
      setting_.kkt.solve(-model.gradient, Vector::Zero(problem_.rows())).rows.head(equalities);
  const double strongest = found.cwiseProduct(row_units_.head(equalities)).cwiseAbs().maxCoeff();
  if (all_finite(found) &&
      strongest <= tol::kMostFirstMultiplier * model.gradient.cwiseProduct(sizes).lpNorm<1>())
    own = found;
}

void Barrier::settle_at(Iterate point, LocalModel model) {
  point_ = std::move(point);
  system_.emplace(problem_, setting_.kkt, aim_, point_, std::move(model));
}

void Barrier::resume(const Iterate& found) {
  const Merit left = merit(point_);
  point_ = found;
  LocalModel model(problem_, point_.at);
  start_multipliers(model);
  settle_at(std::move(point_), std::move(model));
  filter_.clear();
  filter_.bar({left.violation, -kInfinity});
  damping_ = 0;
  idle_steps_ = short_steps_ = slow_steps_ = setbacks_ = since_milestone_ = 0;
  settled_ = false;
}

double Barrier::value(const Iterate& point) const {
  if (aim_.weight > 0) return point.at.f;
  return residuals_of(problem_, point).cwiseQuotient(row_units_).squaredNorm() / 2;
}

double Barrier::scale() const {
  const double now = value(point_);
  if (aim_.weight == 0) return now;
  return std::max(std::abs(now),
                  std::min(1.0, std::max(std::abs(start_value_ - now), first_slope_)));
}

double Barrier::violation(const Iterate& point) const {
  const Vector beyond =
      residuals_of(problem_, point).cwiseAbs() - tol::kShortRounding * system_->model().row_terms;
  return beyond.cwiseMax(0.0).cwiseQuotient(row_units_).sum();
}

// Of the height. Mending the rounding errors of the rows changes f too.
double Barrier::noise() const {
  const LocalModel& model = system_->model();
  const Vector errors = point_.multipliers.head(problem_.rows()).cwiseProduct(model.row_terms);
  return tol::kShortRounding * ((aim_.weight > 0 ? model.f_terms : value(point_)) + errors.norm());
}

double Barrier::least_felt_damping() const {
  return tol::kFirstConvexity *
         std::min(system_->unit(), first_slope_ / static_cast<double>(problem_.variables()));
}

std::optional<Direction> Barrier::newton_direction() {
  const double first_try = last_convexity_ > 0 ? last_convexity_ / 4 : least_felt_damping();
  double damping = system_->convexify(damping_, first_try);
  if (std::isnan(damping)) return std::nullopt;
  if (damping > damping_) last_convexity_ = damping;
  const Vector residuals = residuals_of(problem_, point_);
  Direction direction = system_->direction(mu_, residuals);

  // Where the model is all but level, its step is too long to mean anything.
  for (double share = problem_.share(point_.at.x, direction.x); share > tol::kLongestShare;) {
    const double pull = std::abs(slope(direction)) / system_->squared_length(direction.x) * share;
    damping = system_->convexify(std::max(10 * damping, 2 * pull / tol::kLongestShare), first_try);
    if (std::isnan(damping)) return std::nullopt;
    direction = system_->direction(mu_, residuals);
    const double before = std::exchange(share, problem_.share(point_.at.x, direction.x));
    if (!(share < before / 2)) break;
  }

  if (adjust_mu(direction)) {
    since_mu_fell_ = since_milestone_ = slow_steps_ = 0;
    violation_at_mu_ = violation(point_);
    milestone_ = {kInfinity, kInfinity};
    filter_.clear();
    direction = system_->direction(mu_, residuals);
  }
  if (!all_finite(direction.x) || !all_finite(direction.multipliers)) return std::nullopt;
  return direction;
}

bool Barrier::adjust_mu(const Direction& direction) {
  if (problem_.slack_count() == 0) return false;
  const auto slack_count = static_cast<double>(problem_.slack_count());
  const double promise = system_->promise(direction, residuals_of(problem_, point_));
  ++since_mu_fell_;
  if (mu_ * slack_count > tol::kLeastGap * scale() && is_centred(direction, promise)) {
    if (since_mu_fell_ == 1) mu_factor_ = std::max(mu_factor_ / 3, tol::kLeastMuFactor);
    if (since_mu_fell_ > 2) mu_factor_ = tol::kMuFactor;
    mu_ *= mu_factor_;
    return true;
  }
  // After a saddle there is far to go again, and a low barrier would let x stick to bounds.
  const double wanted =
      std::min(tol::kRaisedGap * promise / slack_count, tol::kMostMuGrowth * first_mu_);
  if (wanted < tol::kOffCentre * mu_ || raises_ == tol::kMostRaises ||
      problem_.share(point_.at.x, direction.x) < tol::kPinchedShare ||
      longest_step(point_.slacks, direction.slacks, 0) > tol::kShortStep)
    return false;
  ++raises_;
  mu_ = wanted;
  mu_factor_ = tol::kMuFactor;
  return true;
}

// Whether the barrier's own bias outweighs what is left to gain with this mu.
bool Barrier::is_centred(const Direction& direction, double promise) const {
  const Index slack_count = problem_.slack_count();
  const auto duals = point_.multipliers.tail(slack_count);
  const double bias = mu_ * static_cast<double>(slack_count);
  // Where two constraints leave no room between them, the barrier has no minimum, and
  // the duals stay bounded only if mu keeps pace with the violation.
  const double share = problem_.share(point_.at.x, direction.x);
  const bool is_near = promise <= tol::kOffCentre * bias || share <= tol::kPinchedShare;
  if (is_near && violation(point_) < tol::kMuFactor * violation_at_mu_ &&
      longest_step(point_.slacks, direction.slacks, 0) < 1)
    return true;
  if (share <= tol::kSlowShare && since_mu_fell_ > 1) return true;
  return promise <= bias + noise() &&
         duals.cwiseProduct(point_.slacks).maxCoeff() <= tol::kOffCentre * mu_ &&
         longest_step(point_.slacks, direction.slacks, 0) >= tol::kCentredStep &&
         longest_step(duals, direction.multipliers.tail(slack_count), 0) >= tol::kCentredStep;
}

Barrier::Progress Barrier::ending() const {
  const Vector allowed = allowed_violations(system_->model());
  const bool holds = (problem_.violations(point_.at.rows).array() <= allowed.array()).all();
  return holds || aim_.weight == 0 ? Progress::Settled : Progress::Blocked;
}

bool Barrier::is_creeping(double length, double share) {
  const Merit now = merit(point_);
  short_steps_ = length < tol::kShortStep && now.violation > 0 ? short_steps_ + 1 : 0;
  slow_steps_ = length * share < tol::kSlowShare ? slow_steps_ + 1 : 0;
  if (now.violation < milestone_.violation / 2 ||
      now.height < milestone_.height - tol::kMilestoneFall * scale()) {
    milestone_ = {std::min(now.violation, milestone_.violation),
                  std::min(now.height, milestone_.height)};
    since_milestone_ = 0;
  }
  return (short_steps_ >= tol::kMostShortSteps && ending() == Progress::Blocked) ||
         slow_steps_ >= tol::kMostSlowSteps || ++since_milestone_ >= tol::kMostFruitlessSteps;
}

Barrier::Progress Barrier::advance() {
  while (!settled_) {
    std::optional<Direction> direction = newton_direction();
    if (!direction) break;
    const double share = problem_.share(point_.at.x, direction->x);
    const double promise = system_->promise(*direction, residuals_of(problem_, point_));
    const double gap = point_.slacks.dot(point_.multipliers.tail(problem_.slack_count()));
    const bool idle = gap <= tol::kSettledGap * scale() +
                                 aim_.weight * tol::kShortRounding * system_->model().f_terms &&
                      promise <= tol::kSettledGap * scale() + noise();
    std::optional<Trial> found = search(*direction);
    const double length = found ? found->length : 0;
    if (found && take(*std::move(found), *direction)) {
      setbacks_ = 0;
      // Towards a minimum without curvature, steps go on shrinking long after f has stopped
      // changing.
      const bool closes_in = share > tol::kClosingShare &&
                             share < tol::kClosingRate * std::exchange(last_share_, share);
      idle_steps_ = idle ? idle_steps_ + (closes_in ? 0 : 1) : 0;
      const bool at_rest = idle && share <= tol::kSettledShare && ending() == Progress::Settled;
      settled_ = is_creeping(length, share) || at_rest || idle_steps_ >= tol::kMostIdleSteps;
      return Progress::Moved;
    }
    if (idle || ++setbacks_ > tol::kMostSetbacks) break;
    damping_ = std::max(100 * damping_, least_felt_damping());
    filter_.clear();
  }
  return ending();
}

}  // namespace optimlab::interior
