#include "linear/milp/grid.h"
#include "linear/milp/search.h"
#include "linear/presolve/presolve.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostRestarts = 6;
constexpr int kMostRootPasses = 2;
constexpr Index kNegligibleWork = 3000000;
constexpr int kMostClauses = 1000;
constexpr double kFixedShareToRestart = 0.15;
constexpr double kDecidedShareToRestart = 0.02;
constexpr Index kNodesOfStalledTree = 200;
constexpr double kShareOfStalledTree = 0.01;
constexpr int kLongestPropagatedObjective = 50;
constexpr int kMostNonzerosForSymmetry = 1000000;
constexpr double kReachToKeepSymmetry = 0.5;

}  // namespace

// The relaxation says more of a long objective than propagation does, and for less work.
bool Search::has_short_objective(const Model& model) {
  return model.columns() - std::count(model.cost.begin(), model.cost.end(), 0.0) <=
         kLongestPropagatedObjective;
}

double most_leaves(const Model& model) {
  double leaves = 1;
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j]) leaves *= model.upper[j] - model.lower[j] + 1;
  }
  return leaves;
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
  const Index probing_per_entry = task_.is_heuristic ? 20 : task_.restarts > 0 ? 50 : 150;
  if (!probe(model(), domain_, probing_per_entry, probes_)) return SearchEnd::Exhausted;
  if (deserves_restart()) return restart();
  const Index started = task_.limiter.work();
  const LpEnd end = solve_relaxation();
  root_.solved_at = task_.limiter.work();
  root_.work = root_.solved_at - started;
  root_.most_leaves = most_leaves(model());
  if (end == LpEnd::Unbounded) return SearchEnd::Unbounded;
  if (end == LpEnd::Infeasible || end == LpEnd::CutOff) return SearchEnd::Exhausted;
  if (end == LpEnd::Optimal) {
    send_relaxed();
    for (int pass = 0; pass == 0 || (pass < kMostRootPasses && deserves_more_rounds()); ++pass) {
      if (!cut_rounds()) return SearchEnd::Exhausted;
      note_root_solution();
      if (!tighten_root()) return SearchEnd::Exhausted;
      if (pass == 0 && !deserves_restart()) run_heuristics();
      if (!tighten_root()) return SearchEnd::Exhausted;
      if (deserves_restart()) return restart();
    }
  }
  return explore();
}

void Search::report_bound(double bound) {
  if (!task_.is_heuristic) task_.incumbent.raise_bound(bound);
}

// Where many bases are optimal, each has reduced costs for other variables.
void Search::note_reduced_costs() {
  const double bound = lp_.simplex().proven_bound();
  root_.reduced_costs.resize(2 * model().cost.size(), {0, 0, 0, -kInfinity});
  for (const int j : lp_.integers()) {
    const Place place = lp_.simplex().basis()[j];
    if (domain_.is_fixed(j) || place == Place::Basic) continue;
    const double rate = lp_.simplex().reduced_cost(j);
    ReducedCost& best = root_.reduced_costs[BoundChange{j, rate > 0, 0}.slot()];
    if (rate * static_cast<int>(place) > tol::kFixingMargin &&
        bound + std::abs(rate) > best.bound + std::abs(best.rate))
      best = {j, rate, lp_.x()[j], bound};
  }
}

void Search::note_root_solution() {
  root_.bound = lp_.simplex().proven_bound();
  root_.x = lp_.x();
  root_cutoff_ = kInfinity;
  note_reduced_costs();
  report_bound(root_.bound);
  send_relaxed();
}

// Cuts and heuristics can save no more than the whole tree would cost.
bool Search::tree_repays_effort() const {
  const double tree_work =
      (root_.most_leaves / kLeavesOfSmallTree - 1) * static_cast<double>(root_.work);
  return static_cast<double>(task_.limiter.work() - root_.solved_at - kNegligibleWork) < tree_work;
}

// Goes back to the root, and fixes what its reduced costs now rule out. False if that is all.
bool Search::tighten_root() {
  domain_.undo_to(0);
  if (cutoff() < root_cutoff_) {
    root_cutoff_ = cutoff();
    if (root_cutoff_ < root_.bound) return false;
    for (const auto& [j, rate, value, bound] : root_.reduced_costs) {
      if (rate == 0) continue;
      const double steps = std::floor((root_cutoff_ - bound) / std::abs(rate) + tol::kIntegral);
      if (steps < tol::kLargestDerivedBound)
        domain_.tighten({j, rate > 0, value + (rate > 0 ? steps : -steps)});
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
  if (!task_.presolve || task_.restarts >= kMostRestarts) return false;
  if (root_.x.empty() && nodes_ == 0 && 2 * task_.restarts < kMostRestarts &&
      size_of(probes_.equivalences) > kDecidedShareToRestart * model().columns())
    return true;
  // A tree that has not moved the bound is no great loss.
  const bool is_stalled = nodes_ > kNodesOfStalledTree && closed_share() < kShareOfStalledTree;
  return fixed > (is_stalled ? kDecidedShareToRestart : kFixedShareToRestart) * size_of(integers);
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
  Model rest = current_model(!symmetry_ || symmetry_->reach() < kReachToKeepSymmetry);
  add_equations(probes_.equivalences, rest);
  return search(std::move(rest), std::move(next));
}

}  // namespace optimlab::linear
