// The lecture's method: any feasible flow first, then flow around cycles of negative cost.
#include <algorithm>
#include <cstdlib>

#include "graph/maximum_flow.h"
#include "graph/paths.h"
#include "graph/transshipment.h"

namespace optimlab::graph {

namespace {

void find_feasible_flow(Transshipment& problem, Limiter& limiter) {
  const Edges& edges = problem.edges;
  const int source = edges.vertices;
  const int sink = source + 1;
  EdgeList network;
  for (int edge = 0; edge < edges.size; ++edge) {
    limiter.tick(10);
    network.add(edges.tail(edge), edges.head(edge), problem.capacity[edge]);
  }
  double wanted = 0;
  for (int vertex = 0; vertex < edges.vertices; ++vertex) {
    const double supply = problem.supply[vertex];
    if (supply > 0) network.add(source, vertex, supply);
    if (supply < 0) network.add(vertex, sink, -supply);
    wanted += std::max(supply, 0.0);
  }
  std::vector<double> flow(network.amounts.size());
  Run run(limiter, flow.data(), static_cast<Index>(flow.size()));
  maximum_flow(network.view(sink + 1), network.amounts.data(), source, sink, FlowMethod::Dinic,
               run);
  std::copy_n(flow.begin(), edges.size, problem.flow);
  problem.shortfall = wanted - run.f;
  problem.feasible = problem.shortfall <= problem.slack;
}

Walk negative_residual_cycle(Transshipment& problem, Run& run) {
  const Edges& edges = problem.edges;
  EdgeList residual;
  Walk origin;
  for (int edge = 0; edge < edges.size; ++edge) {
    run.limiter.tick(10);
    if (problem.flow[edge] < problem.capacity[edge]) {
      residual.add(edges.tail(edge), edges.head(edge), problem.cost[edge]);
      origin.push_back(along(edge, true));
    }
    if (problem.flow[edge] > 0) {
      residual.add(edges.head(edge), edges.tail(edge), -problem.cost[edge]);
      origin.push_back(along(edge, false));
    }
  }
  run.evaluate(edges.size);
  Walk cycle = find_negative_cycle(residual.view(edges.vertices), residual.amounts.data(),
                                   problem.potential, run.limiter);
  for (int& entry : cycle) entry = origin[entry - 1];
  return cycle;
}

}  // namespace

void cycle_cancelling(Transshipment& problem, const RecordCycle& record, Run& run) {
  find_feasible_flow(problem, run.limiter);
  if (!problem.feasible) return;
  if (run.tracing()) record(nullptr, {}, 0);
  const auto room = [&](int entry) {
    const int edge = std::abs(entry) - 1;
    return entry > 0 ? problem.capacity[edge] - problem.flow[edge] : problem.flow[edge];
  };
  for (;;) {
    const Walk cycle = negative_residual_cycle(problem, run);
    if (cycle.empty()) return;
    double amount = kInfinity;
    for (const int entry : cycle) amount = std::min(amount, room(entry));
    for (const int entry : cycle) {
      const int edge = std::abs(entry) - 1;
      const bool fills = entry > 0 && room(entry) == amount;
      const double moved = problem.flow[edge] + (entry > 0 ? amount : -amount);
      problem.flow[edge] = fills ? problem.capacity[edge] : moved;
    }
    ++run.iterations;
    if (run.tracing()) record("cancel", cycle, amount);
  }
}

}  // namespace optimlab::graph
