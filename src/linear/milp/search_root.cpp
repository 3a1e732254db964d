#include "linear/milp/flow_cuts.h"
#include "linear/milp/grid.h"
#include "linear/milp/search.h"
#include "linear/milp/separator.h"
#include "linear/presolve/presolve.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostCutsPerRound = 200;
constexpr int kMostRestarts = 6;
constexpr Index kNodesToJudgeCuts = 1000;
constexpr int kMostClauses = 1000;
constexpr double kFixedShareToRestart = 0.15;
constexpr int kLongestPropagatedObjective = 50;
constexpr int kMostNonzerosForSymmetry = 1000000;
constexpr double kReachToKeepSymmetry = 0.5;

}  // namespace

// The relaxation says more of a long objective than propagation does, and for less work.
bool Search::has_short_objective(const Model& model) {
  return model.columns() - std::count(model.cost.begin(), model.cost.end(), 0.0) <=
         kLongestPropagatedObjective;
}

std::optional<Model> presolved(Model model, Task& task) {
  std::optional<Presolved> reduced = presolve(std::move(model), task.limiter);
  if (!reduced) return std::nullopt;
  task.postsolve_stack.add(std::move(reduced->postsolve));
  return std::move(reduced->model);
}

SearchEnd search(Model model, Task task) {
  if (!task.presolve) return Search(std::move(model), {}, std::move(task)).run();
  std::optional<Model> reduced = presolved(std::move(model), task);
  if (!reduced) return SearchEnd::Exhausted;
  Model given;
  if (!task.is_heuristic && reduced->by_column.nonzeros() <= kMostNonzerosForSymmetry)
    given = *reduced;
  Cliques(*reduced, {}, task.limiter).merge_rows(*reduced);
  return Search(std::move(*reduced), std::move(given), std::move(task)).run();
}

Search::Search(Model model, Model given, Task task)
    : task_(std::move(task)),
      given_(std::move(given)),
      domain_(model, task_.limiter, has_short_objective(model)),
      analysis_(domain_, task_.limiter),
      lp_(std::move(model), task_.limiter, task_.totals.pivots),
      pseudocosts_(lp_.model().columns()),
      objective_step_(objective_step(lp_.model())) {
  count_locks();
}

SearchEnd Search::run() {
  domain_.limit_objective(cutoff());
  if (!domain_.propagate()) return SearchEnd::Exhausted;
  domain_.commit();
  const Index probing_work = (task_.is_heuristic ? 20 : 100) * Index{model().by_column.nonzeros()};
  if (!probe(model(), domain_, std::min<Index>(probing_work, 5000000) + 100000, implications_))
    return SearchEnd::Exhausted;
  if (deserves_restart()) return restart();
  const LpEnd end = solve_relaxation();
  if (end == LpEnd::Unbounded) return SearchEnd::Unbounded;
  if (end == LpEnd::Infeasible || end == LpEnd::CutOff) return SearchEnd::Exhausted;
  if (end == LpEnd::Optimal) {
    if (!cut_rounds()) return SearchEnd::Exhausted;
    if (!deserves_restart()) run_heuristics();
    if (!tighten_root()) return SearchEnd::Exhausted;
    if (deserves_restart()) return restart();
  }
  return explore();
}

void Search::report_bound(double bound) {
  if (!task_.is_heuristic) task_.incumbent.raise_bound(bound);
}

// False if the root is pruned.
bool Search::cut_rounds() {
  const double first_bound = lp_.objective();
  const double first_nonzeros = model().by_column.nonzeros();
  const Basis first_basis = lp_.simplex().basis();
  const Index last_pivot = lp_.pivots() + std::max<Index>(10000, 2 * lp_.pivots());
  const int most_rounds = task_.is_heuristic ? 5 : 40;
  Cliques cliques(model(), implications_, task_.limiter);
  send_relaxed();
  LpEnd end = LpEnd::Optimal;
  for (int round = 0, idle = 0; round < most_rounds && idle < 3 && lp_.pivots() < last_pivot &&
                                task_.limiter.work() < task_.last_work;
       ++round) {
    const double before = lp_.objective();
    report_bound(before);
    round_by_locks();
    if (lp_.fractional().empty() || !separate(cliques)) break;
    end = solve_relaxation();
    if (end == LpEnd::Infeasible || end == LpEnd::CutOff) return false;
    if (end != LpEnd::Optimal) break;
    const double gain = lp_.objective() - before;
    idle = gain > tol::kIdleRoundShare * (lp_.objective() - first_bound) +
                       tol::kBoundError * (1 + std::abs(before))
               ? 0
               : idle + 1;
  }
  const double gain = end == LpEnd::Optimal ? lp_.objective() - first_bound : 0;
  if (gain > tol::kLeastCutGain * (1 + std::abs(first_bound))) {
    lp_.renew_cuts({}, {}, 1);
    root_.cut_gain = gain;
    root_.cut_burden = model().by_column.nonzeros() / (first_nonzeros + 1) - 1;
  } else {
    lp_.drop_all_cuts(first_basis);
  }
  end = solve_relaxation();
  if (end != LpEnd::Optimal) {
    if (end != LpEnd::Infeasible && end != LpEnd::CutOff && !task_.is_heuristic)
      task_.incumbent.note_doubt(first_bound);
    return false;
  }
  root_.bound = lp_.simplex().proven_bound();
  root_.x = lp_.x();
  for (const int j : lp_.integers()) {
    if (domain_.is_fixed(j) || lp_.simplex().basis()[j] == Place::Basic) continue;
    const double reduced = lp_.simplex().reduced_cost(j);
    if (reduced * static_cast<int>(lp_.simplex().basis()[j]) > tol::kFixingMargin)
      root_.reduced_costs.push_back({j, reduced});
  }
  report_bound(root_.bound);
  send_relaxed();
  return tighten_root();
}

bool Search::separate(Cliques& cliques) {
  CutPool pool(model(), lp_.x());
  Separator separator(model(), lp_.first_cut(), lp_.x(), pool, task_.limiter);
  separator.add_implied_bounds(implications_);
  cliques.add_cuts(lp_.x(), pool);
  FlowSeparator flows(model(), lp_.first_cut(), lp_.x(), pool, task_.limiter);
  flows.add_cover_cuts();
  flows.add_path_cuts();
  separator.add_row_cuts();
  separator.add_gomory_cuts(lp_.simplex());
  SparseMatrix rows;
  Numbers limits;
  pool.select(kMostCutsPerRound, 500 + model().columns(), rows, limits);
  if (limits.empty()) return false;
  lp_.renew_cuts(rows, limits, 3);
  return true;
}

// Goes back to the root, and fixes what its reduced costs now rule out. False if that is all.
bool Search::tighten_root() {
  domain_.undo_to(0);
  if (cutoff() < root_cutoff_) {
    root_cutoff_ = cutoff();
    const double room = root_cutoff_ - root_.bound;
    if (room < 0) return false;
    for (const auto [j, reduced] : root_.reduced_costs) {
      const double steps = std::floor(room / std::abs(reduced) + tol::kIntegral);
      if (steps < tol::kLargestDerivedBound)
        domain_.tighten({j, reduced > 0, root_.x[j] + (reduced > 0 ? steps : -steps)});
    }
    domain_.limit_objective(root_cutoff_);
  }
  domain_.forget_clauses(kMostClauses);
  if (!domain_.propagate()) return false;
  domain_.commit();
  return true;
}

bool Search::deserves_restart() const {
  const Indices& integers = lp_.integers();
  const auto fixed =
      std::count_if(integers.begin(), integers.end(), [&](int j) { return domain_.is_fixed(j); });
  return task_.presolve && task_.restarts < kMostRestarts &&
         fixed > kFixedShareToRestart * size_of(integers);
}

Model Search::current_model(bool with_cuts) const {
  Model current = model();
  for (const int j : lp_.integers()) {
    current.lower[j] = domain_.lower()[j];
    current.upper[j] = domain_.upper()[j];
  }
  Flags kept(current.rows(), with_cuts);
  std::fill_n(kept.begin(), lp_.first_cut(), 1);
  current.keep_rows(kept);
  return current;
}

// Cuts that closed little of the gap are not worth the time that they add to every pivot. Light
// ones are judged late, when the incumbent shows the gap better.
bool Search::cuts_are_a_burden() const {
  if (cutoff() == kInfinity || model().rows() == lp_.first_cut()) return false;
  const double closed = root_.cut_gain / (cutoff() - root_.bound + root_.cut_gain);
  return nodes_ < kNodesToJudgeCuts
             ? root_.cut_burden > 1 && closed < std::min(0.05 * root_.cut_burden, 0.25)
             : closed < 0.25 * std::min(root_.cut_burden, 1.0);
}

void Search::drop_cuts() {
  lp_.drop_all_cuts(lp_.simplex().basis());
  root_.cut_burden = 0;
}

// What is concluded from the rows and the cutoff holds for every point worth finding, so it does no
// harm to the symmetries of the model as it was given.
void Search::find_symmetry() {
  if (symmetry_ || given_.columns() == 0) return;
  symmetry_ =
      std::make_shared<const Symmetry>(given_, 2000000 + task_.limiter.work() / 2, task_.limiter);
  given_ = {};
}

// Cuts would become rows, and hide the symmetries.
SearchEnd Search::restart() {
  if (is_shared()) task_.partner->share(nullptr);
  const bool has_cuts = model().rows() > lp_.first_cut();
  if (has_cuts) find_symmetry();
  Task next = task_;
  ++next.restarts;
  if (next.most_nodes < std::numeric_limits<Index>::max()) next.most_nodes -= nodes_;
  queue_ = {};
  return search(current_model(!symmetry_ || symmetry_->reach() < kReachToKeepSymmetry),
                std::move(next));
}

}  // namespace optimlab::linear
