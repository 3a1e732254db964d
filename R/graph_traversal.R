#' Depth-first and breadth-first search
#'
#' Both searches visit every vertex that can be reached from a start. Depth-first search always goes
#' on from the vertex that it reached last, and backtracks when that has no new neighbour.
#' Breadth-first search goes on from the vertex that has waited longest, and so finds the paths with
#' the fewest edges. Both try the edges of a vertex in the order in which you gave them.
#'
#' @param graph A table of edges, an adjacency matrix or an igraph object; see [optimlab_graphs].
#' @param from The label of the vertex to start from. You may leave it out if the graph comes from
#'   [read_dimacs()] and its file names a source.
#' @param columns For a table, the name of the column that has each role, as in `c(weight = "km")`.
#'   By default the columns are recognised by their headings; see [optimlab_tables].
#' @param directed Whether edges lead one way only. With `NULL`, a table is directed unless one of
#'   its columns says otherwise, and a matrix is directed unless it is symmetric. An igraph object
#'   keeps its own direction.
#' @inheritParams knapsack
#' @return A [result with steps][optimlab_traced]. `f_opt` counts the vertices that were reached.
#'   The result also has:
#'   * `order`: those vertices, in the order in which they were reached.
#'   * `depth`, also `x_opt`: the number of edges from the start to each vertex in the search tree,
#'     or `Inf` if it was not reached.
#'   * `parent`, `parent_edge`: the vertex from which each one was reached, and the position of the
#'     edge between them.
#'   * `steps`: a row for each visit and each backtrack. If the graph has at most 100 vertices, it
#'     shows the `stack` or `queue` after that step.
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
