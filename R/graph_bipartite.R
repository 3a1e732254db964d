#' Bipartite graphs and their matchings
#'
#' @description
#' A graph is *bipartite* if its vertices can be split into two sides so that every edge joins one
#' side to the other. `check_bipartite()` finds such a split, or shows that there is none.
#'
#' A *matching* is a set of edges of which no two share a vertex. `bipartite_matching()` finds a
#' largest matching of a bipartite graph, by the augmenting paths of Hopcroft and Karp. With
#' `weights`, it solves the assignment problem.
#'
#' @details
#' Both functions ignore the directions of edges. Weights are used only if you give `weights`.
#'
#' A label that occurs in both of the columns `from` and `to` is one vertex. If the columns have
#' other names, such as `worker` and `job`, a label in both is an error, since worker 1 need not be
#' the same vertex as job 1.
#'
#' @section Assignment:
#' With `weights`, `bipartite_matching()` uses the Hungarian method. Among the largest matchings it
#' finds the one of least total weight, or of greatest if you set `maximize = TRUE`.
#'
#' A pair is forbidden if it has no edge, or if its weight is `NA`. So is a pair of weight `Inf`
#' when minimising, or `-Inf` when maximising. If not all vertices can then have a partner, as many
#' as possible get one.
#'
#' With `weights`, a matrix is not read as an adjacency matrix:
#' * Its rows are one side and its columns are the other. It need not be square.
#' * A 0 is a weight like any other, except in a sparse matrix, where it means no edge.
#' * Rows without names are called r1, r2 and so on, and columns c1, c2 and so on.
#' * A data frame of labels and numbers counts as such a matrix, if it has no heading such as `from`
#'   or `cost`.
#'
#' @inheritParams depth_first_search
#' @param weights The weights for an assignment. `TRUE` uses the entries of a matrix, or a table's
#'   column of weights or costs. You may also give the name of another column, or a number for each
#'   edge. A matrix of weights may be given here in place of `graph`.
#' @param maximize Whether to find the greatest total weight, and not the least. You must give it if
#'   the column is one of profits or scores, or has a name that the package does not recognise.
#' @param largest Whether the matching must have as many edges as possible. With `FALSE`, only its
#'   total weight counts.
#' @return A [result with steps][optimlab_traced]. That of `check_bipartite()` has:
#'   * `bipartite`: `TRUE` or `FALSE`. If it is `FALSE`, the status is `infeasible`, and `cycle` is
#'     a cycle of odd length, which proves that.
#'   * `side`, also `x_opt`: the side of each vertex, 0 or 1.
#'
#'   For `bipartite_matching()`, a graph that is not bipartite is an error. Its result has:
#'   * `edges`: the edges of the matching. `f_opt` is their number, and `x_opt` is 1 for each of
#'     them and 0 for the other edges.
#'   * `cover`: a set of vertices that touches every edge of the graph. It has as many vertices as
#'     the matching has edges, which proves that no matching is larger.
#'   * `steps`: a row for each augmenting `path`.
#'
#'   With `weights`, `f_opt` is the total weight, and there is a `cover` only if `largest` is
#'   `TRUE`. The result also has:
#'   * `assignment`: for a matrix, the number of the column that each row gets, or `NA`.
#'   * `unmatched`: the vertices without a partner.
#'   * `potential`: a price for each vertex, which proves the matching optimal. For a chosen edge,
#'     the prices of its two ends add up to its weight. For any other edge they add up to no more
#'     than its weight, or no less if maximising, unless both ends are in `cover`.
#' @inherit depth_first_search references
#' @family graph methods
#' @export
#' @examples
#' skills <- data.frame(
#'   from = c("baker", "baker", "cook", "waiter", "waiter"),
#'   to = c("oven", "till", "oven", "till", "tables")
#' )
#' check_bipartite(skills)$side
#' shifts <- bipartite_matching(skills)
#' shifts$steps
#' plot(shifts)
#'
#' hours <- rbind(ann = c(oven = 4, till = 1, tables = 3), bob = c(5, 1, NA))
#' bipartite_matching(hours, weights = TRUE)$edges
#'
#' check_bipartite(data.frame(from = 1:3, to = c(2, 3, 1)))$cycle
check_bipartite <- function(graph, ..., trace = NULL, control = list(), columns = NULL) {
  started <- clock()
  refuse_dots(...)
  graph <- graph_read(graph, FALSE, columns)
  problem <- graph_problem(graph, started, trace, control, maximize = TRUE)
  graph_run(problem, cpp_graph_sides, "bipartiteness test", "sides", function(raw) {
    bipartite <- switch(raw$status, optimal = TRUE, infeasible = FALSE, NA)
    if (isFALSE(bipartite)) raw$x_opt[] <- raw$f_opt <- NA_real_
    raw$x_opt <- graph_by_vertex(raw$x_opt, graph)
    raw$fields <- list(bipartite = bipartite, side = raw$x_opt)
    if (isFALSE(bipartite)) raw$fields$cycle <- graph_walk_vertices(raw$extras$cycle, graph)
    raw$steps <- graph_label_steps(raw$steps, graph)
    raw$input <- list(walk = raw$extras$cycle)
    raw
  })
}

#' @rdname check_bipartite
#' @export
bipartite_matching <- function(graph, ..., trace = NULL, control = list(), columns = NULL,
                               weights = NULL, maximize = FALSE, largest = TRUE) {
  started <- clock()
  refuse_dots(...)
  given <- !c(maximize = missing(maximize), largest = missing(largest))
  maximize <- check_flag(maximize, "maximize")
  largest <- check_flag(largest, "largest")
  if (!is.null(weights) && !isFALSE(weights)) {
    graph <- assignment_read(graph, weights, if (given[["maximize"]]) maximize, columns)
    return(assignment_solve(graph, maximize, largest, started, trace, control))
  }
  if (any(given)) {
    arg <- names(which(given))[[1]]
    abort(arg, "`", arg, "` applies only with `weights`, such as `weights = TRUE`.")
  }
  if (!missing(graph) && is.matrix(graph) && is.numeric(graph) && nrow(graph) != ncol(graph)) {
    abort_expected("graph", "a square matrix", graph, assignment_hint)
  }
  graph <- matching_read(graph, columns)
  problem <- graph_problem(graph, started, trace, control, maximize = TRUE)
  graph_run(problem, cpp_graph_matching, "bipartite matching", "matching", function(raw) {
    if (raw$status == "infeasible") abort_odd_cycle(raw$extras$cycle, graph)
    raw$fields <- list(
      edges = graph_edge_frame(graph, which(raw$x_opt == 1)), cover = graph$labels[raw$extras$cover]
    )
    raw$steps$path <- graph_walk_texts(raw$lists(), graph)
    raw$input <- list(walks = raw$lists())
    raw
  })
}

# Columns with names of their own, such as worker and job, may each have their own numbering.
matching_read <- function(graph, columns, role = "presence") {
  graph <- graph_read(graph, FALSE, columns, role)
  if (isTRUE(graph$may_have_two_sides)) {
    abort(
      "graph", "`graph` could be an adjacency matrix, or have one side in its rows and the other ",
      "in its columns.\nFor the first, give its rows and columns the same names. ", assignment_hint
    )
  }
  if (graph$form != "list") return(graph)
  table <- graph$table
  at <- table$used[c("from", "to")]
  shared <- graph$to[tabulate(graph$from, length(graph$labels))[graph$to] > 0]
  if (length(shared) == 0 || is_called(table$keys, usual_names$from)[[at[[1]]]]) return(graph)
  headings <- names(table$columns)[at]
  abort(
    "graph", vertex_text(graph, shared[[1]]), " is in both ", backticked(headings[[1]]), " and ",
    backticked(headings[[2]]), ", and could be one vertex or two.\nFor one, call the columns ",
    "`from` and `to`. For two, tell them apart, as with `paste(\"job\", ...)`."
  )
}

assignment_hint <- "To assign the rows of a matrix to its columns, add `weights = TRUE`."

abort_odd_cycle <- function(walk, graph) {
  cycle <- graph_label_text(graph_walk_vertices(walk, graph))
  abort(
    "graph", "`graph` must be bipartite, but has the odd cycle ", traced_listing(cycle, " -- "),
    ".\nIf the two sides share labels, give each its own.",
    if (graph$form == "matrix" && is.null(graph$weight)) on_new_line(assignment_hint)
  )
}
