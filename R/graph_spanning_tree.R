#' Minimum spanning tree
#'
#' Finds the set of edges of least total weight that connects all the vertices. The directions of
#' edges are ignored. If the graph is not connected, each of its components gets a tree of its own.
#'
#' @section Methods:
#' * `"kruskal"` is the course's optimistic approach. It keeps adding the lightest edge that does
#'   not close a cycle.
#' * `"prim"` grows one tree from a vertex. It keeps adding the lightest edge that joins the tree to
#'   a new vertex.
#' * `"reverse_delete"` is the pessimistic approach. It starts with all the edges, and keeps
#'   deleting the heaviest one whose ends stay connected without it.
#'
#' @inheritParams depth_first_search
#' @param method `"kruskal"`, `"prim"` or `"reverse_delete"`; see Methods.
#' @param from For Prim's method, the vertex to start from. The default is the first.
#' @param directed Must be `FALSE`, since a spanning tree has no directions.
#' @return A [result with steps][optimlab_traced]. `f_opt` is the total weight, and `x_opt` is 1 for
#'   each edge of the tree and 0 for the others. The result also has:
#'   * `edges`: the tree as a data frame, whose column `edge` is each edge's position in `graph`.
#'   * `components`: the number of trees, which is 1 if the graph is connected.
#'   * `steps`: a row for each edge that was considered, with the `total` weight after that step.
#' @inherit depth_first_search references
#' @family graph methods
#' @export
#' @examples
#' cables <- data.frame(
#'   from = c("a", "a", "b", "b", "c", "d"), to = c("b", "c", "c", "d", "e", "e"),
#'   weight = c(1, 3, 2, 6, 4, 5)
#' )
#' tree <- spanning_tree(cables)
#' tree$steps
#' plot(tree)
#' spanning_tree(cables, "reverse_delete")$steps
spanning_tree <- function(graph, method = "kruskal", ..., from = NULL, directed = FALSE,
                          trace = NULL, control = list(), columns = NULL) {
  started <- clock()
  refuse_dots(...)
  titles <- c(
    kruskal = "Kruskal's method", prim = "Prim's method", reverse_delete = "reverse-delete"
  )
  method <- check_choice(method, "method", names(titles))
  if (!is.null(directed) && check_flag(directed, "directed")) {
    abort("directed", "`directed` must be FALSE, since a spanning tree has no directions.")
  }
  if (!is.null(from) && method != "prim") {
    abort("from", "`from` applies only to `method = \"prim\"`.")
  }
  graph <- graph_read(graph, FALSE, columns, "weight")
  problem <- graph_problem(
    graph, started, trace, control,
    method = method, weight = graph_weights(graph),
    source = if (is.null(from)) 1 else graph_find_vertex(from, "from", graph)
  )
  title <- paste("spanning tree by", titles[[method]])
  graph_run(problem, cpp_graph_tree, title, "tree", function(raw) {
    edges <- graph_edge_frame(graph, which(raw$x_opt == 1), weight = problem$weight)
    raw$f_opt <- if (raw$status == "optimal") sum(edges$weight) else NA_real_
    components <- if (raw$status == "optimal") length(graph$labels) - nrow(edges) else NA_integer_
    if (isTRUE(components > 1)) {
      raw$message <- paste(
        "The graph is not connected, so this is a lightest tree for each of its",
        paste0(counted(components, "component"), ".")
      )
    }
    raw$fields <- list(edges = edges, components = components)
    raw$steps <- cbind(raw$steps[1:2], graph_edge_frame(graph, raw$steps$edge), raw$steps[-(1:3)])
    raw
  })
}
