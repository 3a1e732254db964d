#include "linear/milp/feasibility_pump.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr double kCostFading = 0.8;
constexpr int kMostTargets = 150;
constexpr int kUsualFlips = 10;

}  // namespace

FeasibilityPump::FeasibilityPump(const Model& model, Task task)
    : model_(model),
      task_(std::move(task)),
      domain_(model, task_.limiter),
      simplex_(model, rebalance(model, task_.limiter), task_.limiter),
      target_(model.columns()) {
  double squares = 0;
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j]) integers_.push_back(j);
    squares += model.cost[j] * model.cost[j];
  }
  if (squares > 0) cost_scale_ = std::sqrt(size_of(integers_) / squares);
  is_over_ = integers_.empty() || !domain_.propagate();
  if (!is_over_) domain_.commit();
}

void FeasibilityPump::run(const Relaxed& relaxed, Index work) {
  const Index last_work = task_.limiter.work() + work;
  while (!is_over_ && task_.limiter.work() < last_work) {
    if (seen_.empty()) {
      x_ = task_.postsolve_stack.project(relaxed.x);
      cost_share_ = 1;
    }
    round();
    leave_cycle();
    cost_share_ *= kCostFading;
    const bool is_projected = project();
    const bool is_whole =
        is_projected && std::all_of(integers_.begin(), integers_.end(),
                                    [&](int j) { return fractionality(x_[j]) < tol::kIntegral; });
    if (is_whole) task_.offer(x_);
    if (is_whole || !is_projected || size_of(seen_) >= kMostTargets) seen_.clear();
  }
}

// The clearest cases go first, and limit the others.
void FeasibilityPump::round() {
  Entries order;
  for (const int j : integers_) {
    const bool is_unused = x_[j] < model_.lower[j] + tol::kIntegral;
    const double above = x_[j] - std::floor(x_[j] + tol::kIntegral);
    order.push_back({j, (is_unused                ? 2
                         : above < tol::kIntegral ? 0
                                                  : 1 - above) +
                            0.1 * jitter_.next()});
  }
  std::stable_sort(order.begin(), order.end(), [](Entry a, Entry b) { return a.value < b.value; });
  task_.limiter.tick(Index{100} * size_of(order));
  const double threshold = 0.3 + 0.2 * (jitter_.next() + jitter_.next());
  for (const auto [j, key] : order) target_[j] = domain_.fix_near(j, std::floor(x_[j] + threshold));
  domain_.undo_to(0);
}

// A target that was seen before has some of its furthest integers moved towards the point.
void FeasibilityPump::leave_cycle() {
  Jitter weights;
  double hash = 0;
  for (const int j : integers_) hash += weights.next() * target_[j];
  const auto repeats = std::count(seen_.begin(), seen_.end(), hash);
  seen_.push_back(hash);
  if (repeats == 0) return;
  const double noise = repeats > 1 ? 0.6 : tol::kIntegral;
  Entries order;
  for (const int j : integers_)
    order.push_back({j, std::abs(x_[j] - target_[j]) + noise * jitter_.next()});
  std::stable_sort(order.begin(), order.end(), [](Entry a, Entry b) { return a.value > b.value; });
  order.resize(std::min(size_of(order), kUsualFlips / 2 + jitter_.below(kUsualFlips)));
  for (const auto [j, distance] : order) {
    const bool up =
        target_[j] == model_.lower[j] || (x_[j] > target_[j] && target_[j] < model_.upper[j]);
    if (distance > 2 * tol::kIntegral) target_[j] += up ? 1 : -1;
  }
}

// An integer stays on its side of its target, where the distance is linear. False on failure.
bool FeasibilityPump::project() {
  Numbers costs = model_.cost;
  for (double& cost : costs) cost *= cost_share_ * cost_scale_;
  for (const int j : integers_) {
    const double lower = domain_.lower()[j];
    const double upper = domain_.upper()[j];
    const double target = std::clamp(target_[j], lower, upper);
    // The first point is from another model, and may be on no side that this one can reach.
    if (seen_.size() == 1 && target > lower && target < upper) {
      simplex_.set_bounds(j, lower, upper);
      continue;
    }
    const bool is_tie = std::abs(x_[j] - target) < tol::kIntegral;
    const bool above =
        target == lower || (target < upper && (is_tie ? jitter_.next() < 0.5 : x_[j] > target));
    costs[j] += (above ? 1 : -1) * (1 - cost_share_);
    simplex_.set_bounds(j, above ? target : lower, above ? upper : target);
    if (target > lower && target < upper && is_tie)
      simplex_.set_place(j, above ? Place::Lower : Place::Upper);
  }
  simplex_.set_costs(costs);
  const LpEnd end = simplex_.solve({kInfinity, std::numeric_limits<Index>::max(), true, false});
  simplex_.get_point(x_);
  task_.limiter.tick(Index{30} * model_.columns());
  return end == LpEnd::Optimal;
}

}  // namespace optimlab::linear
