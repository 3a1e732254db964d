#include "linear/milp/search.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kDiveRules = 5;
constexpr int kMostDiveBacktracks = 12;
constexpr double kFewestDiveSteps = 5;
// Without cuts that closed this much of the gap, a sub-MIP is poorly guided.
constexpr double kShareOfVitalCuts = 0.8;
constexpr double kSmallGap = 0.02;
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

// Between the root's bound and the incumbent, as a share of the larger.
double Search::open_gap() const {
  const double value = task_.incumbent.value();
  return std::min(1.0, (value - root_.bound) /
                           (std::max(std::abs(value), std::abs(root_.bound)) + tol::kLeastGain));
}

// Each kind gets a share of the pivots, which grows with its successes.
void Search::run_heuristics() {
  if (lp_.fractional().empty() || !tree_repays_effort()) return;
  guide_.refresh(task_);
  const bool at_root = nodes_ == 0;
  const auto share = [](int successes, int calls) {
    return 0.03 + 0.3 * successes / (calls + 1.0);
  };
  const double dive_share = task_.incumbent.value() == kInfinity
                                ? 0.3
                                : share(dive_successes_, dives_) + 0.1 * open_gap();
  const Index root_allowance = at_root ? 1000 + lp_.pivots() / (guide_.exists() ? 8 : 2) : 0;
  for (int k = 0; k < (at_root ? (task_.is_heuristic ? 2 : kDiveRules) : 1); ++k) {
    if (dive_pivots_ > root_allowance + dive_share * node_pivots_) break;
    // A dive that is cut short is wasted, so the hunt for a first point gets long ones.
    const Index most_pivots = 1000 + (guide_.exists() ? lp_.pivots() / 4 : 2 * lp_.pivots());
    dive(static_cast<DiveRule>(dives_++ % kDiveRules), most_pivots);
  }
  // The heuristic worker searches around the root's relaxation, but has no cuts and no other nodes.
  const bool has_worker = task_.partner != nullptr && task_.partner->is_listening() &&
                          !(share_closed_by_cuts() > kShareOfVitalCuts);
  const bool leaves_root_to_worker =
      has_worker && at_root && guide_.exists() && lp_.pivots() > kPivotsOfSlowRoot;
  if (task_.is_heuristic || is_helper_ || leaves_root_to_worker) return;
  if (at_root && !(guide_.exists() && open_gap() < kSmallGap)) search_neighbourhood(false);
  guide_.refresh(task_);
  if (at_root || (nodes_ >= next_neighbourhood_ &&
                  neighbourhood_pivots_ <
                      (has_worker ? 0 : 3000) +
                          2 * share(neighbourhood_successes_, neighbourhoods_) * node_pivots_)) {
    search_neighbourhood(guide_.exists());
    next_neighbourhood_ = nodes_ + Index{50} * (neighbourhoods_ - neighbourhood_successes_ + 1);
  }
}

// The best first.
std::vector<BoundChange> Search::choose_dive(DiveRule rule, int count) const {
  if (rule == DiveRule::Guided && !guide_.exists()) rule = DiveRule::Fraction;
  std::vector<std::pair<double, BoundChange>> choices;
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
    choices.push_back({penalty, {j, down, down ? std::floor(value) : std::ceil(value)}});
  }
  const auto end = choices.begin() + std::min(count, size_of(choices));
  std::partial_sort(choices.begin(), end, choices.end(), [](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first : a.second.column < b.second.column;
  });
  std::vector<BoundChange> changes;
  for (auto choice = choices.begin(); choice != end; ++choice) changes.push_back(choice->second);
  return changes;
}

// Rounds one variable after another, and tries the other way once when that fails. The more there
// are for the pivots that it has left, the more it rounds between two solves.
void Search::dive(DiveRule rule, Index most_pivots) {
  if (root_.x.empty()) return;
  lp_.save(snapshot_);
  const int start = domain_.mark();
  const Index finds_before = task_.incumbent.finds();
  const Index first_pivot = dive_pivots_;
  const auto is_solved = [&] {
    const Index before = lp_.pivots();
    const bool solved = propagate() && lp_.solve(domain_, cutoff(), most_pivots) == LpEnd::Optimal;
    dive_pivots_ += lp_.pivots() - before + 3;
    return solved;
  };
  struct Turn {
    int mark;
    BoundChange other_way;
    double bound;
  };
  std::vector<Turn> turns;
  int backtracks = 0;
  // A dead end that is not for want of a better value is left by ever longer steps back.
  const auto backtrack = [&] {
    for (;;) {
      const Turn turn = turns.back();
      turns.pop_back();
      domain_.undo_to(turn.mark);
      domain_.tighten(turn.other_way);
      if (is_solved()) return true;
      const bool has_room = 2 * (turn.bound - snapshot_.objective) < cutoff() - snapshot_.objective;
      if (!has_room || ++backtracks > kMostDiveBacktracks || size_of(turns) < backtracks)
        return false;
      turns.resize(turns.size() - backtracks + 1);
    }
  };
  double caution = 1;
  for (double steps = 1; !lp_.fractional().empty() && task_.limiter.work() < task_.last_work;
       ++steps) {
    const auto spent = static_cast<double>(dive_pivots_ - first_pivot);
    const bool is_well_on = 3 * lp_.fractional().size() < snapshot_.fractional.size();
    if (spent > (is_well_on ? 4 : 1.5) * static_cast<double>(most_pivots)) break;
    const double steps_left =
        std::max(static_cast<double>(most_pivots) - spent, 0.0) / (spent + 10) * steps;
    const double share = caution / std::max(steps_left, kFewestDiveSteps);
    const std::vector<BoundChange> changes =
        choose_dive(rule, 1 + static_cast<int>(share * size_of(lp_.fractional())));
    const int mark = domain_.mark();
    turns.push_back({mark, changes.front().opposite(), lp_.objective()});
    if (changes.size() > 1) {
      for (const BoundChange change : changes) {
        const int before = domain_.mark();
        if (!domain_.impose(change)) domain_.undo_to(before);
      }
      if (domain_.mark() > mark && is_solved()) {
        caution = std::min(1.2 * caution, 1.0);
        round_by_locks();
        continue;
      }
      domain_.undo_to(mark);
      caution /= 2;
    }
    domain_.tighten(changes.front());
    if (!is_solved() && !backtrack()) break;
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
  Model part = current_model(share_closed_by_cuts() > kShareOfVitalCuts);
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
