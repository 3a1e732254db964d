#include <string>

#include "bridge/traced_results.h"
#include "bridge/vertex_labels.h"
#include "graph/dimacs.h"
#include "graph/matching.h"
#include "graph/maximum_flow.h"
#include "graph/min_cost_flow.h"
#include "graph/paths.h"
#include "graph/spanning_tree.h"
#include "graph/traversal.h"

namespace {

using namespace optimlab;
using namespace optimlab::graph;
using Rcpp::List;
using Rcpp::Named;

Edges edges_of(SEXP problem) {
  SEXP from = list_element(problem, "from");
  return {Rf_length(list_element(problem, "labels")), Rf_length(from), INTEGER_RO(from),
          INTEGER_RO(list_element(problem, "to")), list_flag(problem, "directed")};
}

const double* numbers(SEXP problem, const char* name) {
  return REAL_RO(list_element(problem, name));
}

int vertex(SEXP problem, const char* name) {
  return static_cast<int>(list_number(problem, name, 0)) - 1;
}

bool uses(SEXP problem, const char* method) {
  return Rcpp::as<std::string>(list_element(problem, "method")) == method;
}

RObject positions(const Buffer<int>& items) { return positions_in_r(items.begin(), items.size()); }

RObject positions(const std::vector<int>& items) {
  return positions_in_r(items.data(), static_cast<Index>(items.size()));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_labels(SEXP from, SEXP to) { return number_vertices(from, to); }

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_search(SEXP problem) {
  const Edges edges = edges_of(problem);
  SearchTree tree(edges.vertices);
  const auto search = uses(problem, "depth_first") ? depth_first_search : breadth_first_search;
  return run_traced(
      problem, edges.vertices,
      [&](Run& run) { search(edges, vertex(problem, "source"), tree, run); },
      [&] {
        return List::create(Named("order") = positions_in_r(tree.order.begin(), tree.reached),
                            Named("parent_edge") = positions(tree.parent_edge));
      });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_sides(SEXP problem) {
  const Edges edges = edges_of(problem);
  Walk cycle;
  return run_traced(
      problem, edges.vertices, [&](Run& run) { cycle = split_in_two(edges, run); },
      [&] { return List::create(Named("cycle") = cycle); });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_matching(SEXP problem) {
  const Edges edges = edges_of(problem);
  MatchingProof proof;
  const auto solve = [&](Run& run) {
    proof = list_element(problem, "weight") == R_NilValue
                ? bipartite_matching(edges, run)
                : weighted_matching(edges, numbers(problem, "weight"),
                                    {list_flag(problem, "maximize"), list_flag(problem, "largest")},
                                    run);
  };
  return run_traced(problem, edges.size, solve, [&] {
    return List::create(Named("cover") = positions(proof.cover), Named("cycle") = proof.odd_cycle,
                        Named("potential") = proof.potential);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_tree(SEXP problem) {
  const Edges edges = edges_of(problem);
  const double* weights = numbers(problem, "weight");
  const auto solve = [&](Run& run) {
    if (uses(problem, "prim")) return prim(edges, weights, vertex(problem, "source"), run);
    (uses(problem, "kruskal") ? kruskal : reverse_delete)(edges, weights, run);
  };
  return run_traced(problem, edges.size, solve, [] { return List(); });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_paths(SEXP problem) {
  const Edges edges = edges_of(problem);
  PathTree tree(edges.vertices);
  auto sources = Rcpp::as<std::vector<int>>(list_element(problem, "source"));
  for (int& source : sources) --source;
  const auto solve = [&](Run& run) {
    run.f = kNaN;
    const auto method = uses(problem, "dijkstra") ? dijkstra : bellman_ford;
    method(edges, numbers(problem, "weight"), sources, tree, run);
  };
  return run_traced(problem, edges.vertices, solve, [&] {
    return List::create(Named("parent_edge") = positions(tree.parent_edge),
                        Named("cycle") = tree.negative_cycle);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_all_paths(SEXP problem) {
  const Edges edges = edges_of(problem);
  Walk cycle;
  const auto solve = [&](Run& run) {
    cycle = floyd_warshall(edges, numbers(problem, "weight"), run);
  };
  return run_traced(problem, Index{edges.vertices} * edges.vertices, solve,
                    [&] { return List::create(Named("cycle") = cycle); });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_maximum_flow(SEXP problem) {
  const Edges edges = edges_of(problem);
  FlowMethod method = FlowMethod::PushRelabel;
  if (uses(problem, "ford_fulkerson")) method = FlowMethod::FordFulkerson;
  if (uses(problem, "edmonds_karp")) method = FlowMethod::EdmondsKarp;
  if (uses(problem, "dinic")) method = FlowMethod::Dinic;
  FlowProof proof;
  const auto solve = [&](Run& run) {
    proof = maximum_flow(edges, numbers(problem, "capacity"), vertex(problem, "source"),
                         vertex(problem, "sink"), method, run);
  };
  return run_traced(problem, edges.size, solve, [&] {
    return List::create(Named("source_side") = positions(proof.source_side),
                        Named("cut") = positions(proof.cut), Named("endless") = proof.endless_path);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_graph_min_cost_flow(SEXP problem) {
  const Edges edges = edges_of(problem);
  const double* supply = numbers(problem, "supply");
  CostProof proof;
  const auto solve = [&](Run& run) {
    min_cost_flow({edges, numbers(problem, "lower"), numbers(problem, "capacity"),
                   numbers(problem, "cost"), std::vector<double>(supply, supply + edges.vertices),
                   vertex(problem, "source"), vertex(problem, "sink")},
                  uses(problem, "cycle_cancelling"), proof, run);
  };
  return run_traced(problem, edges.size, solve, [&] {
    return List::create(Named("potential") = proof.potential, Named("sent") = proof.sent,
                        Named("endless") = proof.endless_walk);
  });
}

// The contents of a file, or the `line` and `error` that stopped the reading.
// [[Rcpp::export(rng = false)]]
SEXP cpp_parse_dimacs(SEXP bytes) {
  Limiter limiter(kInfinity, [](double) { check_interrupt(); });
  try {
    const DimacsFile file = parse_dimacs(
        {reinterpret_cast<const char*>(RAW(bytes)), static_cast<std::size_t>(Rf_xlength(bytes))},
        limiter);
    return List::create(Named("kind") = file.kind, Named("vertices") = file.vertices,
                        Named("source") = file.source, Named("sink") = file.sink,
                        Named("from") = file.from, Named("to") = file.to,
                        Named("columns") = file.columns, Named("suppliers") = file.suppliers,
                        Named("supplies") = file.supplies);
  } catch (const DimacsError& error) {
    return List::create(Named("line") = static_cast<double>(error.line),
                        Named("error") = error.message);
  }
}
