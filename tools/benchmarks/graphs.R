# A ring keeps the graph connected; the other edges are random.
random_edges <- function(edges, vertices = edges / 5) {
  ends <- function() sample.int(vertices, edges - vertices, replace = TRUE)
  data.frame(
    from = c(seq_len(vertices), ends()), to = c(2:vertices, 1L, ends()),
    weight = stats::runif(edges)
  )
}

# Long paths and a wide cut: a square grid between a source, 1, and a sink, the last vertex.
grid_edges <- function(side) {
  cell <- matrix(seq_len(side^2) + 1L, side)
  a <- c(cell[-side, ], cell[, -side])
  b <- c(cell[-1, ], cell[, -1])
  data.frame(
    from = c(a, b, rep(1L, side), cell[, side]), to = c(b, a, cell[, 1], rep(max(cell) + 1L, side)),
    weight = c(sample(100, 2 * length(a), replace = TRUE), rep(1000, 2 * side))
  )
}

# igraph's quickest way from numbered edges; graph_from_data_frame() is several times slower.
as_igraph <- function(edges, directed = TRUE, vertices = max(edges$from, edges$to)) {
  igraph::make_graph(c(rbind(edges$from, edges$to)), vertices, directed = directed)
}

race_igraph <- function(work, ours, peer, target, turns = 3) {
  answers <- list()
  times <- race(
    function() answers$ours <<- ours(), function() answers$peer <<- peer(),
    turns = turns
  )
  equal <- isTRUE(all.equal(as.vector(answers$ours), as.vector(answers$peer)))
  report_speedup(paste0(work, if (!equal) ", ANSWERS DIFFER"), times[[1]], times[[2]], target)
}

race_large_graph <- function(name, edges, flow_turns = 3) {
  last <- max(edges$to)
  race_igraph(
    paste("Dijkstra,", name), function() dijkstra(edges, 1)$distance,
    function() igraph::distances(as_igraph(edges), 1, mode = "out", weights = edges$weight), "2x"
  )
  race_igraph(paste("Spanning tree,", name), function() spanning_tree(edges)$f_opt, function() {
    graph <- igraph::set_edge_attr(as_igraph(edges, FALSE), "weight", value = edges$weight)
    sum(igraph::edge_attr(igraph::mst(graph), "weight"))
  }, "2x")
  race_igraph(
    paste("Maximum flow,", name), function() maximum_flow(edges, 1, last)$f_opt,
    function() igraph::max_flow(as_igraph(edges), 1, last, edges$weight)$value, "2x", flow_turns
  )
}

race_all_pairs <- function() {
  cells <- matrix(stats::runif(1e6), 1000)
  graph <- igraph::graph_from_adjacency_matrix(cells, weighted = TRUE)
  race_igraph(
    "Floyd-Warshall, dense, 1,000 vertices", function() floyd_warshall(cells)$distance,
    function() igraph::distances(graph, mode = "out"), "5x",
    turns = 1
  )
}

race_assignment <- function() {
  cells <- matrix(sample(1000, 250000, replace = TRUE), 500)
  edges <- data.frame(from = c(row(cells)), to = 500L + c(col(cells)))
  race_igraph(
    "Assignment, 500 x 500",
    function() bipartite_matching(cells, weights = TRUE, maximize = TRUE)$f_opt,
    function() {
      sides <- rep(c(FALSE, TRUE), each = 500)
      igraph::max_bipartite_match(as_igraph(edges, FALSE), sides, c(cells))$matching_weight
    }, "2x",
    turns = 1
  )
}

least_cost_by_lp <- function(graph) {
  edges <- seq_len(nrow(graph))
  supply <- numeric(length(attr(graph, "vertices")))
  supply[as.integer(names(attr(graph, "supply")))] <- attr(graph, "supply")
  rows <- Matrix::sparseMatrix(
    c(graph$from, graph$to), c(edges, edges),
    x = rep(c(1, -1), each = nrow(graph)), dims = c(length(supply), nrow(graph))
  )
  Rglpk::Rglpk_solve_LP(graph$cost, rows, rep("==", length(supply)), supply, bounds = list(
    lower = list(ind = edges, val = graph$lower), upper = list(ind = edges, val = graph$capacity)
  ))$optimum
}

count_dimacs <- function(data) {
  optima <- utils::read.csv(file.path(data, "dimacs", "optima.csv"))
  right <- mapply(function(name, optimum) {
    graph <- read_dimacs(Sys.glob(file.path(data, "dimacs", paste0(name, ".m*"))))
    if (is.null(graph$cost)) {
      run <- maximum_flow(graph)
      peer <- as_igraph(graph, vertices = length(attr(graph, "vertices")))
      ends <- attributes(graph)[c("source", "sink")]
      if (is.na(optimum)) {
        optimum <- igraph::max_flow(peer, ends$source, ends$sink, graph$capacity)$value
      }
    } else {
      run <- min_cost_flow(graph)
      if (is.na(optimum)) optimum <- least_cost_by_lp(graph)
      measured <- sprintf("%.3g ms", 1000 * as.double(run$t_eval))
      report(sprintf("  %s, %d edges", name, nrow(graph)), measured, "none")
    }
    run$status == "optimal" && abs(run$f_opt - optimum) < 1e-3
  }, optima$name, optima$optimum)
  share <- function(chosen) paste(sum(right[chosen]), "of", sum(chosen))
  report("DIMACS files at their published optimum", share(!is.na(optima$optimum)), "all")
  report("  the others, equal to igraph or Rglpk", share(is.na(optima$optimum)), "all")
}

measure_scaling <- function() {
  jobs <- list(
    "Depth-first search" = function(edges) depth_first_search(edges, 1),
    "Breadth-first search" = function(edges) breadth_first_search(edges, 1),
    "Spanning tree" = function(edges) spanning_tree(edges),
    "Dijkstra" = function(edges) dijkstra(edges, 1)
  )
  graphs <- lapply(c(2e5, 2e6), random_edges)
  for (name in names(jobs)) {
    job <- jobs[[name]]
    times <- race(function() job(graphs[[1]]), function() job(graphs[[2]]), turns = 3)
    peaks <- vapply(graphs, function(edges) peak_memory(job, edges, random_edges(50))$peak, 0)
    measured <- sprintf(
      "time %.1fx, memory %.0f to %.0f MB", times[[2]] / times[[1]], peaks[[1]], peaks[[2]]
    )
    report(paste0(name, ", 200,000 to 2,000,000 edges"), measured, "near 10x")
  }
}

function(data) {
  set.seed(1)
  race_large_graph("200,000 vertices, 1,000,000 random edges", random_edges(1e6))
  race_large_graph("grid of 200,000 vertices", grid_edges(447), flow_turns = 1)
  race_all_pairs()
  race_assignment()
  count_dimacs(data)
  measure_scaling()
}
