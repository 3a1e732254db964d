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
  simplex_algorithm(rows, rhs, cost, dir = "=", maximize = FALSE, lower = lower, upper = upper)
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
