// Brings each kind of minimum-cost problem to one form, and checks the answer.
#include "graph/min_cost_flow.h"

#include <algorithm>
#include <cmath>

#include "core/exact_sum.h"
#include "graph/maximum_flow.h"
#include "graph/paths.h"
#include "graph/tolerances.h"
#include "graph/transshipment.h"

namespace optimlab::graph {

namespace {

Walk endless_negative_cycle(const CostProblem& problem, Limiter& limiter) {
  std::vector<double> weights(problem.cost, problem.cost + problem.edges.size);
  for (int edge = 0; edge < problem.edges.size; ++edge) {
    if (problem.capacity[edge] < kInfinity) weights[edge] = kInfinity;
  }
  std::vector<double> potential;
  return find_negative_cycle(problem.edges, weights.data(), potential, limiter);
}

// The problem with the lower bounds already sent, so that flow is counted from them.
struct Shifted {
  explicit Shifted(const CostProblem& problem)
      : capacity(problem.edges.size), supply(problem.supply) {
    const Edges& edges = problem.edges;
    double volume = 0;
    for (const double amount : supply) volume += std::abs(amount);
    for (int edge = 0; edge < edges.size; ++edge) {
      capacity[edge] = problem.capacity[edge] - problem.lower[edge];
      supply[edges.tail(edge)] -= problem.lower[edge];
      supply[edges.head(edge)] += problem.lower[edge];
      volume += std::abs(problem.lower[edge]);
    }
    // Whole numbers leave no rounding, as long as what has to be sent is small enough.
    const bool whole = std::all_of(capacity.begin(), capacity.end(),
                                   [](double amount) { return amount == std::rint(amount); }) &&
                       rounding_of(problem.lower, edges.size) == 0 &&
                       rounding_of(problem.supply.data(), edges.vertices) == 0;
    slack = whole ? 0 : kFlowSlack * volume;
  }

  std::vector<double> capacity;
  std::vector<double> supply;
  double slack;
};

void solve_for_supplies(const CostProblem& problem, bool cancel_cycles, CostProof& proof,
                        Run& run) {
  const Edges& edges = problem.edges;
  const Shifted shifted(problem);
  ExactSum surplus;
  for (const double supply : problem.supply) surplus.add(supply);
  if (std::abs(surplus.value()) > shifted.slack) {
    return run.finish(Status::Infeasible,
                      "The supplies sum to " + brief(surplus.value()) +
                          ", not 0; add a vertex that takes up the difference.");
  }
  // With an endless cycle, all that is left to ask is whether any flow is feasible.
  const Walk endless = endless_negative_cycle(problem, run.limiter);
  const std::vector<double> no_costs(endless.empty() ? 0 : edges.size);
  std::vector<double> flow(edges.size);
  Transshipment state{edges,
                      shifted.capacity.data(),
                      endless.empty() ? problem.cost : no_costs.data(),
                      shifted.supply.data(),
                      shifted.slack,
                      flow.data()};
  const auto write_flow = [&](bool known) {
    run.f = 0;
    for (int edge = 0; edge < edges.size; ++edge) {
      const bool full = flow[edge] >= shifted.capacity[edge];
      run.x[edge] = full ? problem.capacity[edge] : flow[edge] + problem.lower[edge];
      if (!known) run.x[edge] = kNaN;
      run.f += run.x[edge] * problem.cost[edge];
    }
  };
  const RecordCycle record = [&](const char* action, const Walk& cycle, double amount) {
    if (run.tracing() && !run.steps.complete()) return;
    write_flow(true);
    double unit_cost = 0;
    for (const int entry : cycle) {
      unit_cost += (entry > 0 ? 1 : -1) * problem.cost[std::abs(entry) - 1];
    }
    if (action) run.add_step(action, {amount, unit_cost, run.f}, cycle);
    run.add_iterate();
  };
  try {
    (cancel_cycles ? cycle_cancelling : network_simplex)(state, record, run);
  } catch (...) {
    write_flow(state.feasible);
    throw;
  }
  write_flow(state.feasible);
  if (!state.feasible) {
    run.finish(Status::Infeasible, "No flow meets the supplies, demands and bounds: it falls " +
                                       brief(state.shortfall) + " short at best.");
  } else if (!endless.empty()) {
    proof.endless_walk = endless;
    run.finish(Status::Unbounded, "`cycle` has a negative cost and no finite capacity.");
  } else if (!is_balanced(edges, run.x, problem.supply.data(), 2 * shifted.slack)) {
    run.finish(Status::Stalled,
               "Rounding has unbalanced the flow; write `Inf` in place of a huge capacity.");
  } else {
    proof.potential = std::move(state.potential);
    run.finish(Status::Optimal, "No cycle of negative cost has room for more flow.");
  }
}

// The most that can go from the source to the sink. With lower bounds, that is the cheapest
// circulation in which only a way back from the sink pays.
double most_to_send(const CostProblem& problem, CostProof& proof, Run& run) {
  const Edges& edges = problem.edges;
  const int size = edges.size;
  std::vector<double> flow(size + 2);
  Run inner(run.limiter, flow.data(), size);
  if (std::all_of(problem.lower, problem.lower + size, [](double bound) { return bound == 0; })) {
    proof.endless_walk = maximum_flow(edges, problem.capacity, problem.source, problem.sink,
                                      FlowMethod::PushRelabel, inner)
                             .endless_path;
    if (inner.outcome.status == Status::Optimal) return inner.f;
    run.outcome = inner.outcome;
    return kNaN;
  }
  EdgeList closed;
  for (int edge = 0; edge < size; ++edge) {
    closed.add(edges.tail(edge), edges.head(edge), problem.capacity[edge]);
  }
  closed.add(problem.sink, problem.source, kInfinity);
  closed.add(problem.source, problem.sink, kInfinity);
  std::vector<double> lower(problem.lower, problem.lower + size);
  std::vector<double> cost(size);
  lower.insert(lower.end(), {0, 0});
  cost.insert(cost.end(), {-1, 1});
  CostProof inner_proof;
  solve_for_supplies({closed.view(edges.vertices), lower.data(), closed.amounts.data(), cost.data(),
                      problem.supply},
                     false, inner_proof, inner);
  if (inner.outcome.status == Status::Optimal) return -inner.f;
  run.outcome = inner.outcome;
  if (inner.outcome.status == Status::Unbounded) {
    Walk& path = proof.endless_walk = inner_proof.endless_walk;
    std::rotate(path.begin(), std::find(path.begin(), path.end(), along(size, true)), path.end());
    path.erase(path.begin());
    run.outcome.message = "No edge along `path` has a finite capacity.";
  }
  return kNaN;
}

}  // namespace

void min_cost_flow(CostProblem problem, bool cancel_cycles, CostProof& proof, Run& run) {
  std::fill(run.x, run.x + run.size, kNaN);
  run.f = kNaN;
  run.name_columns({"amount", "unit_cost", "total"});
  if (problem.source != kNone) {
    proof.sent = kNaN;
    proof.sent = most_to_send(problem, proof, run);
    if (std::isnan(proof.sent)) return;
    problem.supply[problem.source] = proof.sent;
    problem.supply[problem.sink] = -proof.sent;
  }
  solve_for_supplies(problem, cancel_cycles, proof, run);
}

}  // namespace optimlab::graph
