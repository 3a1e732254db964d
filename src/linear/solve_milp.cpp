#include "linear/solve_milp.h"

#include "linear/milp/big_m.h"
#include "linear/milp/parallel_search.h"
#include "linear/solve_lp.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr Index kNodesForFirstPoint = 500;
constexpr Index kNodesWithoutProof = 20000;

// False if that leaves a variable with no value.
bool round_bounds(Model& model) {
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j]) {
      model.lower[j] = std::ceil(model.lower[j] - tol::kWholeSlack);
      model.upper[j] = std::floor(model.upper[j] + tol::kWholeSlack);
    }
    if (model.lower[j] > model.upper[j]) return false;
  }
  return true;
}

// Searches `model`, which has the variables of the user's own and no point that it lacks.
Status search_model(const Model& own, const Model& model, const MilpOptions& options,
                    Limiter& limiter, MilpResult& result) {
  ParallelSearch parallel(own, model, options, limiter, result);
  Incumbent& incumbent = parallel.incumbent();
  if (!options.start.empty()) incumbent.offer(options.start);
  // If the reduced model and the user's disagree about a point, the user's is searched as it is.
  for (const bool reduce : {true, false}) {
    const SearchEnd end = reduce ? parallel.search_together() : parallel.search_unreduced();
    if (end == SearchEnd::Limit) return Status::IterationLimit;
    if (end == SearchEnd::Unbounded) {
      LpResult relaxed;
      solve_lp(model, {}, limiter, relaxed);
      if (relaxed.outcome.status == Status::Infeasible) return Status::Infeasible;
      if (!relaxed.ray.empty())
        return settle_unbounded(model, relaxed.ray, options, limiter, result);
    } else if (!incumbent.in_doubt()) {
      if (result.x.empty()) return Status::Infeasible;
      incumbent.raise_bound(kInfinity);
      if (options.gap <= MilpOptions().gap) result.bound = model.objective(result.x);
      return Status::Optimal;
    }
  }
  return Status::Stalled;
}

// A search that can only find points: what it makes of the bound is not kept, however it ends.
Status search_for_points(const Model& own, const Model& model, MilpOptions options, Index nodes,
                         Limiter& limiter, MilpResult& result) {
  struct KeptBound {
    double& bound;
    double before;
    ~KeptBound() { bound = before; }
  } const kept{result.bound, result.bound};
  options.most_nodes = std::min(options.most_nodes, result.nodes + nodes);
  return search_model(own, model, options, limiter, result);
}

// Any point bounds the objective, and through it most variables, and through them the big-Ms.
Status solve_with_big_ms(const Model& model, const MilpOptions& options, Limiter& limiter,
                         MilpResult& result) {
  Model tight = with_tight_big_ms(model, kInfinity, limiter);
  for (const double factor : tol::kCapFactors) {
    if (!result.x.empty() || !has_big_m(tight, limiter)) break;
    search_for_points(model, with_capped_big_ms(tight, factor, limiter), options,
                      kNodesForFirstPoint, limiter, result);
  }
  if (!result.x.empty()) tight = with_tight_big_ms(model, model.objective(result.x), limiter);
  const auto look_for_big_m = [&] {
    result.big_m = unprovable_big_m(tight, result.x, limiter);
    if (!result.big_m) return;
    for (const auto [i, value] : model.by_column[result.big_m->column]) {
      if (i == result.big_m->row) result.big_m->value = value;
    }
  };
  look_for_big_m();
  if (!result.big_m) return search_model(model, tight, options, limiter, result);
  search_for_points(model, with_capped_big_ms(tight, tol::kCapFactors.back(), limiter), options,
                    kNodesWithoutProof, limiter, result);
  const Status status =
      search_for_points(model, tight, options, kNodesWithoutProof, limiter, result);
  if (status == Status::Unbounded) return status;
  // The variables may have turned out to be as large as the coefficient.
  look_for_big_m();
  return result.big_m ? Status::Stalled : search_model(model, tight, options, limiter, result);
}

// What the variables' own bounds allow, before any relaxation is solved.
double least_cost(const Model& model) {
  double cost = model.offset;
  for (int j = 0; j < model.columns(); ++j) {
    if (model.cost[j] != 0)
      cost += model.cost[j] * (model.cost[j] > 0 ? model.lower[j] : model.upper[j]);
  }
  return cost;
}

// For a run that ends before the search has seen its start.
void keep_start(Model model, MilpOptions options, MilpResult& result) {
  if (!result.x.empty() || options.start.empty() || !round_bounds(model)) return;
  Limiter unlimited;
  options.improved = nullptr;
  Incumbent(model, 1, options, unlimited, result).offer(options.start, false);
}

Status solve(Model model, const MilpOptions& options, Limiter& limiter, MilpResult& result) {
  if (!round_bounds(model)) return Status::Infeasible;
  if (has_big_m(model, limiter)) return solve_with_big_ms(model, options, limiter, result);
  result.bound = least_cost(model);
  return search_model(model, model, options, limiter, result);
}

}  // namespace

Status settle_unbounded(Model model, Numbers ray, MilpOptions options, Limiter& limiter,
                        MilpResult& result) {
  std::fill(model.cost.begin(), model.cost.end(), 0.0);
  MilpResult any;
  options.improved = nullptr;
  solve_milp(model, options, limiter, any);
  result.nodes += any.nodes;
  result.pivots += any.pivots;
  result.bound = -kInfinity;
  if (any.x.empty()) return any.outcome.status;
  result.x = std::move(any.x);
  result.ray = std::move(ray);
  return Status::Unbounded;
}

Outcome milp_outcome(Status status) {
  switch (status) {
    case Status::Optimal:
      return {status, "No other choice of the integer variables is better."};
    case Status::Infeasible:
      return {status, "No point with whole values satisfies all the constraints and bounds."};
    case Status::IterationLimit:
      return {status, "The limit on nodes was reached; raise `K` to go further."};
    default:
      return lp_outcome(status);
  }
}

void solve_milp(const Model& model, const MilpOptions& options, Limiter& limiter,
                MilpResult& result) {
  try {
    result.outcome = milp_outcome(solve(model, options, limiter, result));
  } catch (const Halt&) {
    keep_start(model, options, result);
    throw;
  }
  if (result.outcome.status == Status::Infeasible) result.bound = kInfinity;
}

}  // namespace optimlab::linear
