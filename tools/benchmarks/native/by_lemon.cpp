// LEMON's network simplex method, on whole numbers and with its default pivot rule.
#include <Rcpp.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdint>

// The least cost, and the seconds that the method took once the graph was built.
// [[Rcpp::export]]
Rcpp::NumericVector least_cost_by_lemon(Rcpp::IntegerVector from, Rcpp::IntegerVector to,
                                        Rcpp::NumericVector capacity, Rcpp::NumericVector cost,
                                        Rcpp::NumericVector supply) {
  using Graph = lemon::SmartDigraph;
  using Number = std::int64_t;
  Graph graph;
  graph.reserveNode(supply.size());
  graph.reserveArc(from.size());
  for (int vertex = 0; vertex < supply.size(); ++vertex) graph.addNode();
  for (int edge = 0; edge < from.size(); ++edge) {
    graph.addArc(Graph::nodeFromId(from[edge] - 1), Graph::nodeFromId(to[edge] - 1));
  }
  Graph::ArcMap<Number> capacities(graph);
  Graph::ArcMap<Number> costs(graph);
  Graph::NodeMap<Number> supplies(graph);
  for (int edge = 0; edge < from.size(); ++edge) {
    capacities[Graph::arcFromId(edge)] = static_cast<Number>(capacity[edge]);
    costs[Graph::arcFromId(edge)] = static_cast<Number>(cost[edge]);
  }
  for (int vertex = 0; vertex < supply.size(); ++vertex) {
    supplies[Graph::nodeFromId(vertex)] = static_cast<Number>(supply[vertex]);
  }
  const auto started = std::chrono::steady_clock::now();
  lemon::NetworkSimplex<Graph, Number> simplex(graph);
  const bool optimal =
      simplex.upperMap(capacities).costMap(costs).supplyMap(supplies).run() == simplex.OPTIMAL;
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  return {optimal ? simplex.totalCost<double>() : NA_REAL, taken.count()};
}
