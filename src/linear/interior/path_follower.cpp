#include "linear/interior/path_follower.h"

namespace optimlab::linear {

namespace {

double reach_within_signs(const Vector& values, const Vector& changes) {
  const double steepest = values.size() == 0 ? 0 : (-changes.array() / values.array()).maxCoeff();
  return steepest > 0 ? 1 / steepest : kInfinity;
}

}  // namespace

PathFollower::PathFollower(const QuadraticModel& model, const Tactics& tactics, Limiter& limiter)
    : model_(model),
      tactics_(tactics),
      limiter_(limiter),
      columns_(model.linear.columns()),
      items_(columns_ + model.linear.rows()),
      system_(model, tactics, limiter),
      lower_(model.linear.lower),
      upper_(model.linear.upper),
      barrier_diagonal_(items_),
      rhs_(items_),
      pull_(items_),
      point_{Numbers(columns_), Numbers(model.linear.rows())},
      dual_residual_(columns_) {
  lower_.insert(lower_.end(), model.linear.row_lower.begin(), model.linear.row_lower.end());
  upper_.insert(upper_.end(), model.linear.row_upper.begin(), model.linear.row_upper.end());
  for (int k = 0; k < items_; ++k) {
    for (const double sign : {1.0, -1.0}) {
      const double limit = sign > 0 ? lower_[k] : upper_[k];
      if (std::isinf(limit) || lower_[k] == upper_[k]) continue;
      item_.push_back(k);
      sign_.push_back(sign);
      limit_.push_back(limit);
    }
  }
  slack_ = multiplier_ = slack_residual_ = Vector::Zero(sides());
}

// The values of the items and the residuals. The dual of an inequality is that of its sides.
void PathFollower::measure() {
  const Model& linear = model_.linear;
  const Numbers activities = linear.activities(point_.x);
  value_ = point_.x;
  value_.insert(value_.end(), activities.begin(), activities.end());
  pull_.setZero();
  for (int s = 0; s < sides(); ++s) {
    pull_[item_[s]] += sign_[s] * multiplier_[s];
    slack_residual_[s] = sign_[s] * (value_[item_[s]] - limit_[s]) - slack_[s];
  }
  primal_error_ = sides() == 0 ? 0 : slack_residual_.lpNorm<Eigen::Infinity>();
  for (int k = columns_; k < items_; ++k) {
    if (lower_[k] < upper_[k]) {
      point_.duals[k - columns_] = pull_[k];
    } else {
      primal_error_ = std::max(primal_error_, std::abs(value_[k] - lower_[k]));
    }
  }
  Numbers gradient = linear.cost;
  model_.add_gradient(point_.x, gradient);
  for (int j = 0; j < columns_; ++j) {
    dual_residual_[j] =
        model_.is_fixed(j) ? 0 : gradient[j] - dot(linear.by_column[j], point_.duals) - pull_[j];
  }
  limiter_.tick(Index{2} * (linear.by_column.nonzeros() + model_.triangle.nonzeros()) + items_);
}

void PathFollower::factorize(const Vector& of_sides) {
  for (int k = 0; k < items_; ++k) barrier_diagonal_[k] = lower_[k] == upper_[k] ? kInfinity : 0;
  for (int s = 0; s < sides(); ++s) barrier_diagonal_[item_[s]] += of_sides[s];
  barrier_diagonal_.head(columns_).array() += proximal_ * barrier();
  system_.factorize(barrier_diagonal_);
}

// Springs draw each bounded item to its value nearest 0. One solve without the costs gives the
// point, one with them the duals, and the slacks and multipliers are then shifted well above zero.
bool PathFollower::start() {
  const auto resting = [&](int k) { return std::clamp(0.0, lower_[k], upper_[k]); };
  for (int j = 0; j < columns_; ++j) point_.x[j] = resting(j);
  measure();
  factorize(Vector::Ones(sides()));
  Vector& step = direction_.items;
  rhs_.setZero();
  for (int k = columns_; k < items_; ++k) rhs_[k] = resting(k) - value_[k];
  if (!model_.is_linear()) rhs_.head(columns_) = -dual_residual_;
  if (!system_.solve(rhs_, step)) return false;
  for (int j = 0; j < columns_; ++j) point_.x[j] += model_.is_fixed(j) ? 0 : step[j];
  measure();
  rhs_.setZero();
  rhs_.head(columns_) = -dual_residual_;
  if (!system_.solve(rhs_, step)) return false;
  std::copy_n(step.data() + columns_, items_ - columns_, point_.duals.begin());
  slack_ = slack_residual_;
  for (int s = 0; s < sides(); ++s) {
    const int k = item_[s];
    const double pull =
        k < columns_ ? dual_residual_[k] - dot(model_.linear.by_column[k], point_.duals) : step[k];
    const bool boxed = lower_[k] > -kInfinity && upper_[k] < kInfinity;
    multiplier_[s] = boxed ? std::max(sign_[s] * pull, 0.0) : sign_[s] * pull;
  }
  if (sides() > 0) shift_start();
  measure();
  const double target = barrier();
  for (int k = 0; k < tactics_.close_steps && sides() > 0; ++k) {
    if (!approach_centre(target)) return false;
  }
  return true;
}

void PathFollower::shift_start() {
  constexpr double kMargin = 1.5;
  constexpr double kLargestProductShare = 100;
  double usual_slack = 0;
  for (int s = 0; s < sides(); ++s)
    usual_slack += std::min(std::abs(slack_[s]), std::abs(value_[item_[s]])) / sides();
  const double least_slack =
      std::max({-kMargin * slack_.minCoeff(), usual_slack, tactics_.least_start});
  const double least_multiplier = std::max(
      {-kMargin * multiplier_.minCoeff(), multiplier_.cwiseAbs().mean(), tactics_.least_start});
  double radius = least_slack;
  for (const double value : point_.x) radius = std::max(radius, std::abs(value));
  if (!model_.is_linear()) proximal_ = tactics_.proximal / (radius * radius);
  slack_ = slack_.cwiseMax(least_slack);
  // A remote bound gets a small multiplier, or its product would set the barrier for all.
  multiplier_ =
      multiplier_.cwiseMax(least_multiplier)
          .cwiseMin(kLargestProductShare * least_slack * least_multiplier * slack_.cwiseInverse());
}

// Newton's step that removes the residuals and adds `change` to the products.
bool PathFollower::find_direction(double target, const Vector& change, Direction& direction) {
  pull_.setZero();
  for (int s = 0; s < sides(); ++s)
    pull_[item_[s]] += sign_[s] * (change[s] - multiplier_[s] * slack_residual_[s]) / slack_[s];
  rhs_.head(columns_) = pull_.head(columns_) - dual_residual_;
  for (int j = 0; j < columns_; ++j) rhs_[j] -= proximal_ * target * point_.x[j];
  for (int k = columns_; k < items_; ++k) {
    rhs_[k] = lower_[k] == upper_[k]     ? lower_[k] - value_[k]
              : barrier_diagonal_[k] > 0 ? pull_[k] / barrier_diagonal_[k]
                                         : 0;
  }
  if (!system_.solve(rhs_, direction.items)) return false;
  direction.slack.resize(sides());
  for (int s = 0; s < sides(); ++s) {
    const int k = item_[s];
    const double move =
        k < columns_ ? direction.items[k] : (pull_[k] - direction.items[k]) / barrier_diagonal_[k];
    direction.slack[s] = sign_[s] * move + slack_residual_[s];
  }
  direction.multiplier = (change - multiplier_.cwiseProduct(direction.slack)).cwiseQuotient(slack_);
  direction.primal_reach = reach_within_signs(slack_, direction.slack);
  direction.dual_reach = reach_within_signs(multiplier_, direction.multiplier);
  if (tactics_.equal_steps && !model_.is_linear()) {
    direction.primal_reach = direction.dual_reach =
        std::min(direction.primal_reach, direction.dual_reach);
  }
  limiter_.tick(Index{10} * sides());
  return all_finite(direction.multiplier);
}

// After steps that are `extra` longer than the signs allow.
Vector PathFollower::products_after(const Direction& direction, double extra) const {
  return (slack_ + std::min(direction.primal_reach + extra, 1.0) * direction.slack)
      .cwiseProduct(multiplier_ +
                    std::min(direction.dual_reach + extra, 1.0) * direction.multiplier);
}

// Aims at a longer step, and corrects the products that it would leave far from the target.
void PathFollower::improve_centrality(double target) {
  constexpr double kAmbition = 0.2;
  constexpr double kSpread = 10;
  constexpr double kLongEnough = 0.9;
  const auto length = [](const Direction& direction) {
    return (std::min(direction.primal_reach, 1.0) + std::min(direction.dual_reach, 1.0)) / 2;
  };
  const int correctors = static_cast<int>(std::min(1 + system_.relative_cost(), 4.0));
  for (int k = 0; k < correctors && length(direction_) < kLongEnough; ++k) {
    const Vector products = products_after(direction_, kAmbition);
    change_ += (products.cwiseMax(target / kSpread).cwiseMin(target * kSpread) - products)
                   .cwiseMax(-target * kSpread);
    if (!find_direction(target, change_, trial_)) return;
    const double gain = length(trial_) - length(direction_);
    if (gain > 0) std::swap(direction_, trial_);
    if (gain < kAmbition / kSpread) return;
  }
}

bool PathFollower::move(double share) {
  const double primal = std::min(share * direction_.primal_reach, 1.0);
  const double dual = std::min(share * direction_.dual_reach, 1.0);
  for (int j = 0; j < columns_; ++j)
    point_.x[j] += model_.is_fixed(j) ? 0 : primal * direction_.items[j];
  for (int k = columns_; k < items_; ++k) point_.duals[k - columns_] += dual * direction_.items[k];
  slack_ += primal * direction_.slack;
  multiplier_ += dual * direction_.multiplier;
  measure();
  return std::isfinite(primal_error_ + complementarity()) && all_finite(dual_residual_);
}

bool PathFollower::approach_centre(double target) {
  constexpr double kCautiousShare = 0.9;
  factorize(multiplier_.cwiseQuotient(slack_));
  change_ = target - slack_.array() * multiplier_.array();
  return find_direction(target, change_, direction_) && move(kCautiousShare);
}

bool PathFollower::step() {
  constexpr double kCloseShare = 0.25;
  if (steps_++ < tactics_.close_steps && sides() > 0)
    return approach_centre(kCloseShare * barrier());
  const auto size = [](const Numbers& values) {
    return 1 + Eigen::Map<const Vector>(values.data(), size_of(values)).norm();
  };
  system_.set_balance(size(point_.duals) / size(point_.x));
  factorize(multiplier_.cwiseQuotient(slack_));
  change_ = -slack_.cwiseProduct(multiplier_);
  if (!find_direction(0, change_, direction_)) return false;
  if (sides() > 0) {
    const double share = std::min(products_after(direction_, 0).sum() / complementarity(), 1.0);
    const double target = share * share * share * barrier();
    const double reach = std::min({direction_.primal_reach, direction_.dual_reach, 1.0});
    // The second-order term of a very short step misleads.
    constexpr double kShortReach = 0.1;
    const double weight = reach < kShortReach ? reach : 1;
    change_.array() += target - weight * direction_.slack.array() * direction_.multiplier.array();
    if (!find_direction(target, change_, direction_)) return false;
    improve_centrality(target);
  }
  return move(tol::kStepShare);
}

std::vector<Place> PathFollower::places() const {
  std::vector<Place> result(items_, Place::Basic);
  Numbers firmest(items_, 1);
  for (int k = 0; k < items_; ++k) {
    if (lower_[k] == upper_[k]) result[k] = Place::Lower;
  }
  for (int s = 0; s < sides(); ++s) {
    const double firmness = multiplier_[s] / slack_[s];
    if (firmness <= firmest[item_[s]]) continue;
    firmest[item_[s]] = firmness;
    result[item_[s]] = sign_[s] > 0 ? Place::Lower : Place::Upper;
  }
  return result;
}

}  // namespace optimlab::linear
