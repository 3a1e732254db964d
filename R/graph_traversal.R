#' Depth-first and breadth-first search
#'
#' Visit every vertex that can be reached from one. Depth-first search goes on from the newest
#' vertex and backtracks when it is stuck; breadth-first search goes on from the oldest, and so
#' finds the paths of fewest edges. Both try a vertex's edges in the order they were given.
#'
#' @param graph An edge data frame, an adjacency matrix or an igraph object; see [optimlab_graphs].
#' @param from The label of the vertex to start from. A graph from [read_dimacs()] may bring one.
#' @param columns For a table, the names of the columns in each role, as in `c(weight = "km")`. By
#'   default they are recognised; see [optimlab_tables].
#' @param directed Whether edges lead one way only. `NULL` leaves it to `graph`: a data frame is
#'   directed, and a matrix is unless it is symmetric.
#' @inheritParams knapsack
#' @return A [result with steps][optimlab_traced]. `f_opt` counts the vertices reached.
#'   * `order`: those vertices, as they were reached.
#'   * `depth`, also `x_opt`: each vertex's number of edges from the start in the search tree, or
#'     `Inf`.
#'   * `parent` and `parent_edge`: the vertex and the edge by which each was reached.
#'   * `steps`: each visit and backtrack, with the `stack` or `queue` after it if there are at most
#'     100 vertices.
#' @references P. Baumann, summary of an optimisation course, HSLU.
#' @family graph methods
#' @export
#' @examples
#' maze <- data.frame(from = c("a", "a", "b", "c", "d"), to = c("b", "c", "d", "d", "e"))
#' deep <- depth_first_search(maze, "a", directed = FALSE)
#' deep$steps
#' plot(deep)
#' path_to(breadth_first_search(maze, "a"), "e")
depth_first_search <- function(graph, from = NULL, ..., directed = NULL, trace = NULL,
                               control = list(), columns = NULL) {
  refuse_dots(...)
  graph_search("depth_first", graph, from, directed, trace, control, columns)
}

#' @rdname depth_first_search
#' @export
breadth_first_search <- function(graph, from = NULL, ..., directed = NULL, trace = NULL,
                                 control = list(), columns = NULL) {
  refuse_dots(...)
  graph_search("breadth_first", graph, from, directed, trace, control, columns)
}

graph_search <- function(method, graph, from, directed, trace, control, columns) {
  started <- clock()
  graph <- graph_read(graph, directed, columns)
  problem <- graph_problem(
    graph, started, trace, control,
    method = method, maximize = TRUE,
    source = graph_find_vertex(from, "from", graph, graph$defaults$source)
  )
  title <- paste(chartr("_", "-", method), "search")
  graph_run(problem, cpp_graph_search, title, "search", function(raw) {
    raw$x_opt <- graph_by_vertex(raw$x_opt, graph)
    raw$fields <- list(
      order = graph$labels[raw$extras$order], depth = raw$x_opt,
      parent = graph_parents(raw, graph), parent_edge = raw$extras$parent_edge
    )
    raw$steps <- graph_label_steps(raw$steps, graph)
    if (length(graph$labels) <= 100) {
      waiting <- vapply(raw$lists(), function(at) toString(names(raw$x_opt)[at]), "")
      raw$steps[[if (method == "depth_first") "stack" else "queue"]] <- waiting
    }
    raw
  })
}
