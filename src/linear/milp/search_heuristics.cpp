#include "linear/milp/search.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kDiveRules = 5;
constexpr double kLeastFixedShare = 0.4;
constexpr Index kNeighbourhoodNodes = 300;
constexpr Index kPivotsOfSlowRoot = 3000;

}  // namespace

// A lock is a row that a move in that direction could violate.
void Search::count_locks() {
  up_locks_.assign(model().columns(), 0);
  down_locks_.assign(model().columns(), 0);
  for (const int j : lp_.integers()) {
    for (const auto [i, entry] : model().by_column[j]) {
      (entry > 0 ? up_locks_ : down_locks_)[j] += model().row_upper[i] < kInfinity;
      (entry > 0 ? down_locks_ : up_locks_)[j] += model().row_lower[i] > -kInfinity;
    }
  }
}

void Search::round_by_locks() {
  double value = lp_.objective();
  const auto rounded = [&](int j) {
    const bool down = down_locks_[j] == 0 && (up_locks_[j] > 0 || model().cost[j] >= 0);
    return down ? std::floor(lp_.x()[j]) : std::ceil(lp_.x()[j]);
  };
  for (const int j : lp_.fractional()) {
    if (up_locks_[j] > 0 && down_locks_[j] > 0) return;
    value += model().cost[j] * (rounded(j) - lp_.x()[j]);
  }
  if (value >= cutoff()) return;
  point_ = lp_.x();
  for (const int j : lp_.fractional()) point_[j] = rounded(j);
  offer(point_);
}

// Each kind gets a share of the pivots, which grows with its successes.
void Search::run_heuristics() {
  if (lp_.fractional().empty()) return;
  guide_.refresh(task_);
  const bool at_root = nodes_ == 0;
  const auto share = [](int successes, int calls) {
    return 0.03 + 0.3 * successes / (calls + 1.0);
  };
  const double dive_share =
      task_.incumbent.value() == kInfinity ? 0.3 : share(dive_successes_, dives_);
  const Index root_allowance = at_root ? 1000 + lp_.pivots() / (guide_.exists() ? 8 : 2) : 0;
  for (int k = 0; k < (at_root ? (task_.is_heuristic ? 2 : kDiveRules) : 1); ++k) {
    if (dive_pivots_ > root_allowance + dive_share * node_pivots_) break;
    // A dive that is cut short is wasted, so the hunt for a first point gets long ones.
    const Index most_pivots = 1000 + (guide_.exists() ? lp_.pivots() / 4 : 2 * lp_.pivots());
    dive(static_cast<DiveRule>(dives_++ % kDiveRules), most_pivots);
  }
  // The heuristic worker searches around the root's relaxation, and only the tree has other ones.
  const bool has_worker = task_.partner != nullptr && task_.partner->is_listening();
  const bool leaves_root_to_worker =
      has_worker && at_root && guide_.exists() && lp_.pivots() > kPivotsOfSlowRoot;
  if (task_.is_heuristic || is_helper_ || leaves_root_to_worker) return;
  if (at_root) search_neighbourhood(false);
  guide_.refresh(task_);
  if (at_root || (nodes_ >= next_neighbourhood_ &&
                  neighbourhood_pivots_ <
                      (has_worker ? 0 : 3000) +
                          2 * share(neighbourhood_successes_, neighbourhoods_) * node_pivots_)) {
    search_neighbourhood(guide_.exists());
    next_neighbourhood_ = nodes_ + Index{50} * (neighbourhoods_ - neighbourhood_successes_ + 1);
  }
}

BoundChange Search::choose_dive(DiveRule rule) const {
  if (rule == DiveRule::Guided && !guide_.exists()) rule = DiveRule::Fraction;
  BoundChange best{-1, false, 0};
  double least = kInfinity;
  for (const int j : lp_.fractional()) {
    const double value = lp_.x()[j];
    const double fraction = value - std::floor(value);
    bool down = fraction < 0.5;
    // Ties, as in equations, go upwards, which settles more.
    if (rule == DiveRule::Locks) down = down_locks_[j] < up_locks_[j];
    if (rule == DiveRule::VectorLength) down = model().cost[j] < 0;
    if (rule == DiveRule::Guided) down = guide_[j] < value;
    if (rule == DiveRule::Pseudocost)
      down = fraction < 0.3 || (fraction < 0.7 && value < root_.x[j]);
    const double distance = down ? fraction : 1 - fraction;
    double penalty = distance;
    if (rule == DiveRule::Locks) penalty += (down ? down_locks_ : up_locks_)[j];
    if (rule == DiveRule::VectorLength) {
      penalty *= (std::abs(model().cost[j]) + tol::kLeastGain) / (model().by_column[j].size() + 1);
    }
    if (rule == DiveRule::Pseudocost) {
      penalty = (pseudocosts_.expected_gain(j, value, down) + tol::kLeastGain) /
                (pseudocosts_.expected_gain(j, value, !down) + tol::kLeastGain);
    }
    // A variable that can always be rounded later decides nothing now.
    if (up_locks_[j] == 0 || down_locks_[j] == 0) penalty = 1000 * (penalty + 1);
    if (best.column < 0 || penalty < least) {
      least = penalty;
      best = {j, down, down ? std::floor(value) : std::ceil(value)};
    }
  }
  return best;
}

// Rounds one variable after another, and tries the other way once when that fails.
void Search::dive(DiveRule rule, Index most_pivots) {
  if (root_.x.empty()) return;
  lp_.save(snapshot_);
  const int start = domain_.mark();
  const Index finds_before = task_.incumbent.finds();
  const Index last_pivot = dive_pivots_ + most_pivots;
  const auto leads_on = [&](BoundChange change) {
    const Index before = lp_.pivots();
    domain_.tighten(change);
    const bool solved = propagate() && lp_.solve(domain_, cutoff(), most_pivots) == LpEnd::Optimal;
    dive_pivots_ += lp_.pivots() - before + 3;
    return solved;
  };
  while (!lp_.fractional().empty() && dive_pivots_ < last_pivot &&
         task_.limiter.work() < task_.last_work) {
    const BoundChange change = choose_dive(rule);
    const int mark = domain_.mark();
    if (!leads_on(change)) {
      domain_.undo_to(mark);
      if (!leads_on(change.opposite())) break;
    }
    round_by_locks();
  }
  dive_successes_ += task_.incumbent.finds() > finds_before;
  domain_.undo_to(start);
  lp_.restore(snapshot_);
}

// Fixes the integers on which the relaxation agrees with the guide (RINS), or else those that it
// leaves whole (RENS), and searches the rest for a short while.
void Search::search_neighbourhood(bool around_guide) {
  if (lp_.objective() > cutoff()) return;
  Model part = current_model(false);
  int fixed = 0;
  for (const int j : lp_.integers()) {
    const double value = std::clamp(lp_.x()[j], part.lower[j], part.upper[j]);
    if (!around_guide || std::abs(value - guide_[j]) < 0.1) {
      const double margin = around_guide ? 0.1 : tol::kIntegral;
      part.lower[j] = std::floor(value + margin);
      part.upper[j] = std::ceil(value - margin);
    }
    fixed += part.lower[j] == part.upper[j];
  }
  if (fixed < kLeastFixedShare * size_of(lp_.integers())) return;
  Task task = task_;
  const Index before = task_.totals.pivots;
  task.last_pivot = before + 5000 + lp_.pivots() / 10;
  const Index finds_before = task_.incumbent.finds();
  search_sub_mip(std::move(part), std::move(task), kNeighbourhoodNodes);
  ++neighbourhoods_;
  neighbourhood_successes_ += task_.incumbent.finds() > finds_before;
  neighbourhood_pivots_ += task_.totals.pivots - before + 200;
}

}  // namespace optimlab::linear
