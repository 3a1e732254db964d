#' Shortest paths from one vertex, or from the nearest of several
#'
#' @description
#' Both functions find the shortest paths from a source to every vertex of a graph.
#'
#' `dijkstra()` needs weights of zero or more. At each step it *settles* the nearest vertex that is
#' not yet settled, which makes the distance of that vertex final.
#'
#' `bellman_ford()` also allows negative weights. It lowers the distances along the edges in rounds,
#' until none falls any further.
#'
#' @section Negative cycles:
#' A cycle of negative total weight makes a path shorter each time round. If `bellman_ford()` can
#' reach one, the status is `unbounded`. Every vertex that such a cycle leads to has the distance
#' `-Inf`, and the other distances are still right.
#'
#' An undirected edge of negative weight is a negative cycle, since a path can go along it and back.
#' A cycle whose weight is negative only through rounding, such as one with the weights 0.3, -0.1
#' and -0.2, does not count.
#'
#' @inheritParams depth_first_search
#' @param from The label of the source. You may leave it out if the graph comes from [read_dimacs()]
#'   and its file names one. With several labels, each vertex gets its distance from the nearest of
#'   them. For the distances from each source, make a call for each.
#' @param to The label of a vertex whose path you want. It is optional.
#' @return A [result with steps][optimlab_traced]. `f_opt` is the distance of `to`. Without `to`, it
#'   is the sum of the distances of all the vertices that can be reached. The result also has:
#'   * `distance`, also `x_opt`: the distance of each vertex, or `Inf` if no path leads to it.
#'   * `parent`, `parent_edge`: the vertex before each one on its shortest path, and the position of
#'     the edge between them.
#'   * `nearest`: the source at which each vertex's path begins, or `NA` if it has no path.
#'   * `path`, if you gave `to`: the vertices on the way there. [path_to()] gives any other path.
#'   * `cycle`, if the status is `unbounded`: the vertices around a negative cycle.
#'   * `steps`: a row for each vertex that is settled, or for each distance that is lowered.
#'     `x_hist` has all the distances at the start and after each step.
#' @inherit depth_first_search references
#' @family graph methods
#' @export
#' @examples
#' roads <- data.frame(
#'   from = c("a", "a", "b", "c", "c", "d"), to = c("b", "c", "d", "b", "d", "e"),
#'   weight = c(4, 1, 1, 2, 5, 3)
#' )
#' trip <- dijkstra(roads, "a", "e")
#' trip
#' trip$x_hist
#' plot(trip, step = 2)
#'
#' dijkstra(roads, c("a", "b"))$nearest
#'
#' bellman_ford(rbind(roads, list("d", "c", -4)), "a")$cycle
dijkstra <- function(graph, from = NULL, to = NULL, ..., directed = NULL, trace = NULL,
                     control = list(), columns = NULL) {
  refuse_dots(...)
  graph_paths("dijkstra", graph, from, to, directed, trace, control, columns)
}

#' @rdname dijkstra
#' @export
bellman_ford <- function(graph, from = NULL, to = NULL, ..., directed = NULL, trace = NULL,
                         control = list(), columns = NULL) {
  refuse_dots(...)
  graph_paths("bellman_ford", graph, from, to, directed, trace, control, columns)
}

graph_paths <- function(method, graph, from, to, directed, trace, control, columns) {
  started <- clock()
  graph <- graph_read(graph, directed, columns, "weight")
  problem <- graph_problem(
    graph, started, trace, control,
    method = method, weight = graph_weights(graph),
    source = graph_find_vertices(from, "from", graph, graph$defaults$source),
    sink = if (!is.null(to)) graph_find_vertex(to, "to", graph)
  )
  if (method == "dijkstra" && min(problem$weight, 0) < 0) {
    edge <- which(problem$weight < 0)[[1]]
    abort(
      "graph", "Dijkstra's algorithm needs weights of 0 or more, but edge ", edge, " (",
      graph_edge_texts(graph, edge), ") has ", problem$weight[[edge]], ".\n",
      "Use the Bellman-Ford algorithm, `bellman_ford()`."
    )
  }
  title <- if (method == "dijkstra") "Dijkstra's algorithm" else "Bellman-Ford algorithm"
  graph_run(problem, cpp_graph_paths, title, "paths", function(raw) {
    raw$f_opt <- graph_total(raw$x_opt, problem$sink)
    raw$history$f_hist <- graph_history_totals(raw$history$x_hist, problem$sink)
    raw$x_opt <- graph_by_vertex(raw$x_opt, graph)
    raw$fields <- c(
      list(distance = raw$x_opt, parent = graph_parents(raw, graph)), raw$extras["parent_edge"],
      list(nearest = graph_by_vertex(graph$labels[graph_origins(raw, problem)], graph))
    )
    if (raw$status == "unbounded") raw$fields$cycle <- graph_walk_vertices(raw$extras$cycle, graph)
    if (!is.null(to) && raw$status %in% c("optimal", "unbounded") && raw$f_opt > -Inf) {
      raw$fields$path <- graph$labels[graph_climb(raw$extras$parent_edge, problem, problem$sink)]
    }
    raw$steps <- graph_label_steps(raw$steps, graph)
    raw$input <- list(walk = raw$extras$cycle)
    raw
  })
}

graph_total <- function(distances, target) {
  if (!is.null(target)) return(distances[[target]])
  if (isTRUE(max(distances) < Inf)) sum(distances) else sum(distances[distances < Inf])
}

graph_history_totals <- function(history, target = NULL) {
  vapply(seq_len(nrow(history)), function(k) graph_total(history[k, ], target), 0)
}

# The position of the source above each vertex. Each round doubles how far up the pointers lead.
graph_origins <- function(raw, graph) {
  if (length(graph$source) == 1) return(c(NA, graph$source)[is.finite(raw$x_opt) + 1L])
  edges <- raw$extras$parent_edge
  above <- graph_other_end(graph, edges, seq_along(edges))
  roots <- graph$source[is.na(above[graph$source]) & is.finite(raw$x_opt[graph$source])]
  above[roots] <- roots
  for (round in seq_len(ceiling(log2(length(above))))) {
    higher <- above[above]
    if (identical(higher, above)) break
    above <- higher
  }
  replace(above, !(above %in% roots), NA)
}

# The positions of the vertices from a source down the tree to `target`.
graph_climb <- function(parent_edge, graph, target) {
  parent <- graph_other_end(graph, parent_edge, seq_along(parent_edge))
  path <- integer(length(parent))
  for (length in seq_along(parent)) {
    path[[length]] <- target
    if (is.na(parent[[target]])) return(if (target %in% graph$source) path[length:1] else integer())
    target <- parent[[target]]
  }
  integer()
}

#' Shortest paths between all pairs of vertices
#'
#' The Floyd-Warshall algorithm finds the distance from every vertex to every other. It starts with
#' the direct edges. It then takes the vertices one at a time, and checks for every pair whether a
#' path through that vertex is shorter. Weights may be negative.
#'
#' @details
#' The time grows with the cube of the number of vertices, and the memory with its square. So the
#' graph may have at most 15,000 vertices, which need 3.6 GB. If `max_time` is too short even to set
#' up the matrix, the distances are `NA`.
#'
#' @inheritParams depth_first_search
#' @return A [result with steps][optimlab_traced]. `f_opt` is the sum of the finite distances. The
#'   result also has:
#'   * `distance`, also `x_opt`: a matrix of the distances from each row to each column, with `Inf`
#'     where there is no path. [path_to()] gives the paths themselves.
#'   * `cycle`, if the status is `unbounded`: the vertices around a cycle of negative weight. The
#'     distances are then `NA`.
#'   * `steps`: a row for each distance that falls. `via` is the vertex that the shorter path goes
#'     through.
#'
#'   Row `k + 1` of `x_hist` holds the matrix of distances when paths may go through the first `k`
#'   vertices.
#' @inherit depth_first_search references
#' @family graph methods
#' @export
#' @examples
#' ring <- data.frame(from = 1:4, to = c(2, 3, 4, 1), weight = c(3, -1, 2, 5))
#' pairs <- floyd_warshall(ring)
#' pairs$distance
#' path_to(pairs, 1, from = 2)
#' plot(pairs, step = 2)
floyd_warshall <- function(graph, ..., directed = NULL, trace = NULL, control = list(),
                           columns = NULL) {
  started <- clock()
  refuse_dots(...)
  graph <- graph_read(graph, directed, columns, "weight")
  size <- length(graph$labels)
  if (size > 15000) {
    abort(
      "graph", "`graph` has ", format(size, big.mark = ","), " vertices, and all pairs can be ",
      "held for at most 15,000.\nUse `dijkstra()` from each vertex that matters."
    )
  }
  problem <- graph_problem(
    graph, started, trace, control,
    weight = graph_weights(graph), square_labels = graph_label_text(graph$labels), most_traced = 30
  )
  graph_run(problem, cpp_graph_all_paths, "Floyd-Warshall algorithm", "all_paths", function(raw) {
    raw$history$f_hist <- graph_history_totals(raw$history$x_hist)
    raw$fields <- list(distance = raw$x_opt)
    if (raw$status == "unbounded") {
      raw$f_opt <- -Inf
      raw$fields$cycle <- graph_walk_vertices(raw$extras$cycle, graph)
    }
    for (end in c("via", "from", "to")) raw$steps[[end]] <- graph$labels[raw$steps[[end]]]
    raw$input <- list(walk = raw$extras$cycle)
    raw
  })
}

#' The path to a vertex
#'
#' Gives the path to a vertex that a graph search or a shortest-path method has found.
#'
#' @param result The result of [dijkstra()], [bellman_ford()], [floyd_warshall()],
#'   [breadth_first_search()] or [depth_first_search()].
#' @param to The label of the path's last vertex.
#' @param from The label of its first vertex, which only a result of [floyd_warshall()] needs. After
#'   a run from several sources, the path begins at the nearest one.
#' @return The labels of the vertices along the path, both ends included. The vector is empty if
#'   there is no path.
#' @family graph methods
#' @export
#' @examples
#' edges <- data.frame(from = c("A", "C", "B"), to = c("B", "B", "D"))
#' from_a <- dijkstra(edges, "A")
#' path_to(from_a, "D")
#' path_to(from_a, "C")
path_to <- function(result, to, from = NULL) {
  if (missing(result)) abort_missing("result")
  if (missing(to)) abort_missing("to")
  graph <- if (inherits(result, "optimlab_graph")) attr(result, "input")
  if (!isTRUE(graph$kind %in% c("search", "paths", "all_paths"))) {
    abort_expected("result", "the result of a search or of a shortest-path method", result)
  }
  target <- graph_find_vertex(to, "to", graph)
  origin <- graph$labels[graph$source]
  if (length(origin) > 1 && !is.na(result$nearest[[target]])) origin <- result$nearest[[target]]
  start <- graph_find_vertex(from, "from", graph, if (length(origin) > 0) origin[[1]])
  if (graph$kind == "all_paths") {
    # One more search costs less than keeping a parent for every pair.
    method <- if (min(graph$weight, 0) < 0) "bellman_ford" else "dijkstra"
    graph$source <- start
    raw <- cpp_graph_paths(c(graph, method = method, traced_settings(0, FALSE, list(), FALSE)))
    result <- c(raw["x_opt"], raw$extras)
  } else if (!(graph$labels[[start]] %in% origin)) {
    abort("from", "`from` must be ", origin[[1]], ", where this run's path to ", to, " starts.")
  }
  if (result$x_opt[[target]] == -Inf) {
    abort("to", "There is no shortest path to ", to, ", since a negative cycle leads there.")
  }
  graph$labels[graph_climb(result$parent_edge, graph, target)]
}
