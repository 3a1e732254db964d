#include "linear/milp/crew.h"

#include "linear/milp/scout.h"

namespace optimlab::linear {

namespace {

// Most models are solved sooner, and need no thread.
constexpr Index kWorkBeforeScouting = 3000000;
// The scout keeps several copies of the model.
constexpr int kMostNonzerosToScout = 1500000;

Model for_search(const Model& model, const Scaling& scaling) {
  Model working = scaled(model, scaling);
  drop_remote_bounds(working);
  return working;
}

// In the units of the search, whose objective is scaled by `objective_scale`.
std::optional<Grid> scaled_grid(const Model& model, double objective_scale, Watch& watch) {
  std::optional<Grid> grid = on_grid(model, watch);
  if (!grid) return grid;
  Scaling scaling = choose_integer_scaling(grid->model, watch);
  scaling.objective = objective_scale;
  grid->model = for_search(grid->model, scaling);
  return grid;
}

double step_on_grid(const Model& model, Watch& watch) {
  if (!model.has_reals()) return 0;
  const std::optional<Grid> grid = on_grid(model, watch);
  return grid ? objective_step(grid->model) : 0;
}

}  // namespace

Crew::Crew(const Model& own, const Model& model, const MilpOptions& options, Watch& watch,
           MilpResult& result)
    : own_(own),
      model_(model),
      options_(options),
      result_(result),
      scaling_(choose_integer_scaling(model, watch)),
      step_(step_on_grid(model, watch) * scaling_.objective),
      tandem_(watch),
      scout_(tandem_.first(), leader_),
      leader_(tandem_.second(), scout_),
      incumbent_(own, scaling_.objective, options, tandem_.first().watch(), result) {
  incumbent_.set_step(step_);
}

Task Crew::first_task() {
  Task task{incumbent_, tandem_.first().watch(), result_, Lineage(scaling_.column)};
  if (options_.most_nodes < task.most_nodes) task.most_nodes = options_.most_nodes - result_.nodes;
  return task;
}

SearchEnd Crew::search_together() {
  if (model_.by_column.nonzeros() <= kMostNonzerosToScout)
    tandem_.plan(kWorkBeforeScouting, [this] { run_scout(); });
  scout_.connect(incumbent_);
  Task task = first_task();
  task.partner = &scout_;
  SearchEnd end = SearchEnd::Exhausted;
  try {
    end = search(for_search(model_, scaling_), std::move(task));
  } catch (const Proved&) {
    incumbent_.forget_doubts();
  }
  tandem_.dismiss();
  return end;
}

SearchEnd Crew::search_unreduced() {
  Task task = first_task();
  task.presolve = false;
  incumbent_.forget_doubts();
  return search(scaled(model_, scaling_), std::move(task));
}

void Crew::run_scout() {
  Watch& watch = tandem_.second().watch();
  MilpOptions options;
  options.gap = options_.gap;
  MilpResult found;
  Incumbent incumbent(own_, scaling_.objective, options, watch, found);
  incumbent.set_step(step_);
  leader_.connect(incumbent);
  std::optional<Grid> grid = scaled_grid(model_, scaling_.objective, watch);
  scout(for_search(model_, scaling_), {incumbent, watch, found, Lineage(scaling_.column)},
        std::move(grid), leader_);
}

}  // namespace optimlab::linear
