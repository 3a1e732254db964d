# Small graphs with loops, parallel edges, ties and often several components.
graph_random <- function(vertices = sample(2:9, 1), edges = sample(0:(3 * vertices), 1)) {
  ends <- function() sample.int(vertices, edges, replace = TRUE)
  structure(data.frame(from = ends(), to = ends()), vertices = seq_len(vertices))
}

graph_amounts <- function(graph, range = 0:9) {
  sample(range, nrow(graph), replace = TRUE) / sample(c(1, 10, 7), 1)
}

graph_size <- function(graph) length(attr(graph, "vertices"))

graph_as_igraph <- function(graph, directed = TRUE) {
  igraph::make_graph(c(rbind(graph$from, graph$to)), graph_size(graph), directed = directed)
}

graph_incidence <- function(graph) {
  vertices <- seq_len(graph_size(graph))
  outer(vertices, graph$from, "==") - outer(vertices, graph$to, "==")
}

# The least weight of a walk of at most `hops` edges between each two vertices.
graph_walk_weights <- function(graph, hops = graph_size(graph)) {
  best <- ifelse(diag(graph_size(graph)) == 1, 0, Inf)
  for (hop in seq_len(hops)) {
    before <- best
    for (i in seq_len(nrow(graph))) {
      best[, graph$to[i]] <- pmin(best[, graph$to[i]], before[, graph$from[i]] + graph$weight[i])
    }
  }
  best
}

graph_path_weight <- function(graph, path) {
  hop <- function(a, b) min(graph$weight[graph$from == a & graph$to == b], Inf)
  sum(as.double(Map(hop, path[-length(path)], path[-1])))
}

# Minimises sum(cost * x) subject to rows %*% x = rhs and lower <= x <= upper.
graph_lp_oracle <- function(cost, rows, rhs, lower, upper) {
  solve_lp(lp_model(rows, rhs, cost, dir = "=", maximize = FALSE, lower = lower, upper = upper))
}

# Loops of thousands of expectations are slow, so a property is a set of named conditions.
expect_property <- function(cases, property) {
  withr::local_seed(1)
  failures <- unlist(lapply(seq_len(cases), function(case) {
    holds <- property()
    sprintf("case %d: %s", case, names(holds)[is.na(holds) | !holds])
  }))
  testthat::expect_identical(failures, character())
}

graph_close <- function(a, b) {
  length(a) == length(b) && all(a == b | abs(a - b) <= 1e-9 * pmax(1, pmin(abs(a), abs(b))))
}

graph_pipes <- function() read_dimacs(system.file("extdata", "pipes.max", package = "optimlab"))
graph_depots <- function() read_dimacs(system.file("extdata", "depots.min", package = "optimlab"))

# A flow and a cut of the same value prove each other the best.
is_proven_maximum <- function(run, graph, directed, sink) {
  side <- seq_len(graph_size(graph)) %in% run$source_side
  crosses <- side[graph$from] != side[graph$to] & (side[graph$from] | !directed)
  outflow <- replace(numeric(length(side)), c(1, sink), c(1, -1) * run$f_opt)
  all(
    side[[1]], !side[[sink]], abs(run$flow) <= graph$capacity, run$flow >= 0 | !directed,
    graph_close(drop(graph_incidence(graph) %*% run$flow), outflow),
    graph_close(sum(graph$capacity[crosses]), run$f_opt), identical(run$cut$edge, which(crosses))
  )
}

random_cost_graph <- function() {
  graph <- graph_random(sample(2:7, 1), sample(1:20, 1))
  graph$cost <- graph_amounts(graph, -2:9)
  graph$lower <- graph_amounts(graph, if (runif(1) < 0.5) c(0, 0) else c(-1, 0, 0, 0, 1))
  graph$capacity <- graph$lower + graph_amounts(graph, c(0:9, Inf, Inf))
  graph
}

is_cheapest <- function(run, graph, supply, oracle) {
  if (run$status != "optimal" || oracle$status != "optimal") return(run$status == oracle$status)
  reduced <- graph$cost + run$potential[graph$from] - run$potential[graph$to]
  all(
    graph_close(run$f_opt, oracle$f_opt), run$flow >= graph$lower, run$flow <= graph$capacity,
    graph_close(drop(graph_incidence(graph) %*% run$flow), supply),
    (run$flow == graph$capacity)[reduced < -1e-9], (run$flow == graph$lower)[reduced > 1e-9]
  )
}

traced_runs <- function(...) {
  ring <- data.frame(from = c(1, 2, 3, 3, 1), to = c(2, 3, 1, 3, 2), cost = c(1, -3, 1, 2, 4))
  lone <- structure(ring[0, ], vertices = 1:2)
  pack <- function(method) knapsack(c(a = 45, b = 48, c = 35), c(5, 8, 3), 10, method, ...)
  methods <- c("auto", "relaxation", "enumeration", "recursion", "dynamic", "branch_and_bound")
  c(lapply(methods, pack), list(
    knapsack(numeric(), numeric(), 1, "branch_and_bound", ...),
    depth_first_search(graph_pipes(), ...), check_bipartite(ring, ...),
    bipartite_matching(graph_pipes()[-(3:6), ], ...), spanning_tree(ring, ...),
    spanning_tree(lone, ...), dijkstra(graph_pipes(), 1, 6, ...), bellman_ford(ring, 1, ...),
    floyd_warshall(graph_pipes(), ...), floyd_warshall(ring, ...),
    maximum_flow(graph_pipes(), directed = FALSE, ...), maximum_flow(lone, 1, 2, ...),
    min_cost_flow(graph_depots(), ...), min_cost_flow(ring, ...),
    min_cost_flow(lone, supply = c(1, -1), ...), dijkstra(graph_pipes(), 2:3, 6, ...),
    bipartite_matching(rbind(c(4, 1, 3), c(5, 1, NA)), weights = TRUE, ...)
  ))
}
