#include "linear/milp/flow_cuts.h"
#include "linear/milp/search.h"
#include "linear/milp/separator.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostRounds = 100;
constexpr int kMostRoundsOfSubMip = 5;
constexpr int kMostIdleRounds = 3;
constexpr int kMostRoundsOnPlateau = 12;
constexpr Index kWorkOfRounds = 1500000000;
constexpr Index kWorkOnPlateau = 150000000;
constexpr double kGainsPerGap = 15;
constexpr int kPatienceWithSlackCuts = 3;
constexpr Index kWorkOfQuickTree = 150000000;
constexpr double kMostCutShare = 0.25;
constexpr double kRoundsToJudge = 5;
constexpr Index kNodesToJudgeCuts = 1000;

}  // namespace

// The share of their work that the root's rounds of cuts have had.
double Search::cut_work_spent() const {
  const Index most_work =
      std::min(std::max(kWorkOfRounds, 2 * root_.work), (task_.last_work - root_.solved_at) / 5);
  return static_cast<double>(task_.cut_work) / static_cast<double>(std::max<Index>(most_work, 1));
}

// A round that gains less is idle. It is measured against the gain so far and the gap that is left,
// and the longer the rounds have taken, the more is asked.
double Search::least_round_gain() const {
  const double spent = cut_work_spent();
  const double size = std::abs(lp_.objective());
  const double gap = std::min(cutoff() - lp_.objective(), size);
  const double scale =
      std::min(task_.cut_gain + std::min(gap, std::max(task_.cut_gain, spent * gap)),
               kGainsPerGap * (cutoff() - lp_.objective()));
  return tol::kIdleRoundShare * (1 + 5 * spent) * scale + tol::kBoundError * (1 + size);
}

// Raises the root's bound by rounds of cuts. False if the root is pruned.
bool Search::cut_rounds() {
  const double first_bound = lp_.objective();
  const Basis first_basis = lp_.simplex().basis();
  const Index first_work = task_.cut_work;
  const double earlier_gain = task_.cut_gain;
  const auto has_gained = [&] {
    return root_.cut_gain + lp_.objective() - first_bound >
           tol::kLeastCutGain * (1 + std::abs(first_bound));
  };
  const int most_rounds = task_.is_heuristic ? kMostRoundsOfSubMip : kMostRounds;
  LpEnd end = LpEnd::Optimal;
  bool is_on_plateau = false;
  for (int round = 0, idle = 0; round < most_rounds; ++round) {
    const double before = lp_.objective();
    const Index started = task_.limiter.work();
    report_bound(before);
    note_reduced_costs();
    round_by_locks();
    if (lp_.fractional().empty() || !task_.may_cut || !tree_repays_effort() ||
        !separate(is_on_plateau ? kMostRoundsOnPlateau : kPatienceWithSlackCuts))
      break;
    end = solve_relaxation();
    if (end == LpEnd::Infeasible || end == LpEnd::CutOff) return false;
    if (end != LpEnd::Optimal) break;
    task_.cut_gain += lp_.objective() - before;
    task_.cut_work += task_.limiter.work() - started;
    round_gain_ = (round_gain_ + lp_.objective() - before) / 2;
    idle = lp_.objective() - before > least_round_gain() ? 0 : idle + 1;
    // Where many vertices are optimal, the bound moves only once all of them are cut off.
    is_on_plateau = lp_.objective() - before < tol::kBoundError * (1 + std::abs(before));
    const bool may_wait = is_on_plateau && task_.cut_work - first_work < kWorkOnPlateau;
    const int patience = may_wait       ? kMostRoundsOnPlateau
                         : has_gained() ? kMostIdleRounds - static_cast<int>(task_.restarts > 0)
                                        : 1;
    if (idle >= patience || cut_work_spent() > 1) break;
  }
  if (end == LpEnd::Optimal && has_gained()) {
    root_.cut_gain += lp_.objective() - first_bound;
    lp_.renew_cuts({}, {}, 1);
    root_.cut_burden = lp_.cut_burden();
  } else if (end != LpEnd::Optimal || model().rows() > lp_.first_cut()) {
    lp_.drop_all_cuts(first_basis);
    task_.cut_gain = earlier_gain;
  }
  end = solve_relaxation();
  if (end != LpEnd::Optimal && end != LpEnd::Infeasible && end != LpEnd::CutOff &&
      !task_.is_heuristic)
    task_.incumbent.note_doubt(first_bound);
  return end == LpEnd::Optimal;
}

// A better incumbent can show that the last rounds closed much of the gap after all.
bool Search::deserves_more_rounds() const {
  return !task_.is_heuristic && root_.cut_gain > 0 && cut_work_spent() < 1 &&
         lp_.objective() < cutoff() && round_gain_ > least_round_gain();
}

// Adds a round of cuts to the relaxation, if there are any. They rest on the bounds of the root, so
// they hold at every node.
bool Search::separate(int patience) {
  Model whole = model();
  domain_.get_root_bounds(whole);
  if (!cliques_) cliques_.emplace(whole, probes_.implications, task_.limiter);
  pool_.aim_at(whole, lp_.x());
  Separator separator(whole, lp_.first_cut(), lp_.x(), pool_, task_.limiter);
  separator.add_implied_bounds(probes_.implications);
  cliques_->add_cuts(lp_.x(), pool_);
  FlowSeparator flows(whole, lp_.first_cut(), probes_.implications, lp_.x(), pool_, task_.limiter);
  flows.add_cover_cuts();
  flows.add_path_cuts();
  flows.add_cut_set_cuts();
  separator.add_row_cuts(jitter_);
  // Below the root the tableau gives dense cuts that help few other nodes.
  if (nodes_ == 0) separator.add_gomory_cuts(lp_.simplex());
  SparseMatrix rows;
  Numbers limits;
  pool_.select((500 + model().columns()) / (nodes_ == 0 ? 1 : 2), rows, limits, task_.limiter);
  if (limits.empty()) return false;
  lp_.renew_cuts(rows, limits, patience);
  return true;
}

// Unless the tree ends quickly, cuts get a share of its work, which grows with what a round gains
// beside a branching.
bool Search::deserves_cuts() const {
  if (task_.is_heuristic || task_.cut_gain <= 0 || !tree_repays_effort()) return false;
  const double merit = cut_gains_.mean() / (branch_gains_.mean() + tol::kLeastGain);
  const double share =
      kMostCutShare *
      (cut_gains_.count < kRoundsToJudge ? 1 : std::clamp(merit * merit, 0.02, 1.0));
  return static_cast<double>(cut_work_) <
         share * static_cast<double>(task_.limiter.work() - first_work_ - kWorkOfQuickTree);
}

// At a node whose relaxation is solved. Returns how solving it again ends.
LpEnd Search::cut_at_node() {
  const Index started = task_.limiter.work();
  const double before = lp_.objective();
  LpEnd end = separate(kPatienceWithSlackCuts) ? solve_relaxation() : LpEnd::Optimal;
  if (end == LpEnd::Trouble || end == LpEnd::Unbounded) {
    // No cut is worth the proof.
    drop_cuts();
    end = solve_relaxation();
  }
  if (end == LpEnd::Optimal || end == LpEnd::CutOff)
    cut_gains_.add(std::max((end == LpEnd::Optimal ? lp_.objective() : cutoff()) - before, 0.0));
  cut_work_ += task_.limiter.work() - started;
  return end;
}

double Search::share_closed_by_cuts() const {
  return task_.cut_gain / (cutoff() - root_.bound + task_.cut_gain);
}

// Cuts that closed little of the gap are not worth the time that they add to every pivot. Light
// ones are judged late, when the incumbent shows the gap better.
bool Search::cuts_are_a_burden() const {
  if (cutoff() == kInfinity || model().rows() == lp_.first_cut()) return false;
  const double closed = share_closed_by_cuts();
  return nodes_ < kNodesToJudgeCuts
             ? root_.cut_burden > 1 && closed < std::min(0.05 * root_.cut_burden, 0.25)
             : closed < 0.25 * std::min(root_.cut_burden, 1.0);
}

// Cuts can make whole just those variables on which branching would tell. That is to be suspected
// where a tree has found no point, and has not moved the bound.
bool Search::cuts_may_mislead() const {
  return !task_.is_heuristic && cutoff() == kInfinity && nodes_ >= kNodesToJudgeCuts &&
         model().rows() > lp_.first_cut() &&
         least_open_bound() < root_.bound + tol::kLeastCutGain * (1 + std::abs(root_.bound));
}

void Search::drop_cuts() {
  lp_.drop_all_cuts(lp_.simplex().basis());
  root_.cut_burden = task_.cut_gain = 0;
}

}  // namespace optimlab::linear
