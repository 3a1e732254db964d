#include "linear/milp/parallel_search.h"

#include "linear/milp/heuristic_worker.h"

namespace optimlab::linear {

namespace {

// Most models are solved sooner, and need no thread.
constexpr Index kWorkBeforeWorker = 3000000;
// The heuristic worker keeps several copies of the model.
constexpr int kMostNonzerosForWorker = 1500000;

Model for_search(const Model& model, const Scaling& scaling) {
  Model working = scaled(model, scaling);
  drop_remote_bounds(working);
  return working;
}

// In the units of the search, whose objective is scaled by `objective_scale`.
std::optional<Grid> scaled_grid(const Model& model, double objective_scale, Limiter& limiter) {
  std::optional<Grid> grid = on_grid(model, limiter);
  if (!grid) return grid;
  Scaling scaling = choose_integer_scaling(grid->model, limiter);
  scaling.objective = objective_scale;
  grid->model = for_search(grid->model, scaling);
  return grid;
}

double step_with_reals(const Model& model, Limiter& limiter) {
  if (!model.has_reals()) return 0;
  const std::optional<Grid> grid = on_grid(model, limiter);
  return grid ? objective_step(grid->model) : implied_objective_step(model, limiter);
}

}  // namespace

ParallelSearch::ParallelSearch(const Model& own, const Model& model, const MilpOptions& options,
                               Limiter& limiter, MilpResult& result)
    : own_(own),
      model_(model),
      options_(options),
      result_(result),
      scaling_(choose_integer_scaling(model, limiter)),
      step_(step_with_reals(model, limiter) * scaling_.objective),
      scheduler_(limiter),
      worker_(scheduler_.first(), leader_),
      leader_(scheduler_.second(), worker_),
      incumbent_(own, scaling_.objective, options, scheduler_.first().limiter(), result) {
  incumbent_.set_step(step_);
}

Task ParallelSearch::first_task() {
  Task task{incumbent_, scheduler_.first().limiter(), result_, PostsolveStack(scaling_.column)};
  if (options_.most_nodes < task.most_nodes) task.most_nodes = options_.most_nodes - result_.nodes;
  return task;
}

SearchEnd ParallelSearch::search_together() {
  if (model_.by_column.nonzeros() <= kMostNonzerosForWorker &&
      most_leaves(model_) > kLeavesOfSmallTree)
    scheduler_.plan(kWorkBeforeWorker, [this] { run_worker(); });
  worker_.connect(incumbent_);
  Task task = first_task();
  task.partner = &worker_;
  SearchEnd end = SearchEnd::Exhausted;
  try {
    end = search(for_search(model_, scaling_), std::move(task));
  } catch (const Proved&) {
    incumbent_.forget_doubts();
  }
  scheduler_.dismiss();
  return end;
}

SearchEnd ParallelSearch::search_unreduced() {
  Task task = first_task();
  task.presolve = false;
  incumbent_.forget_doubts();
  return search(scaled(model_, scaling_), std::move(task));
}

void ParallelSearch::run_worker() {
  Limiter& limiter = scheduler_.second().limiter();
  MilpOptions options;
  options.gap = options_.gap;
  MilpResult found;
  Incumbent incumbent(own_, scaling_.objective, options, limiter, found);
  incumbent.set_step(step_);
  leader_.connect(incumbent);
  std::optional<Grid> grid = scaled_grid(model_, scaling_.objective, limiter);
  run_heuristic_worker(for_search(model_, scaling_),
                       {incumbent, limiter, found, PostsolveStack(scaling_.column)},
                       std::move(grid), leader_);
}

}  // namespace optimlab::linear
