#' Bipartite graphs and their matchings
#'
#' `check_bipartite()` tries to split the vertices into two sides so that every edge joins the
#' two. `bipartite_matching()` finds the most edges of such a graph that share no vertex, by the
#' augmenting paths of Hopcroft and Karp. Directions play no part, and weights only on request.
#'
#' In the columns `from` and `to`, one label is one vertex. If the columns have other names, such as
#' `worker` and `job`, a label in both stops the call, since worker 1 need not be job 1.
#'
#' @section Assignment:
#' With `weights`, it finds among the largest matchings the one of least total weight, or of
#' greatest, by the Hungarian method. A pair is forbidden if its weight is `NA`, or `Inf` (`-Inf` if
#' maximising), or if it has no edge. If that leaves some vertices without a partner, as many as
#' possible get one.
#'
#' A matrix is then no adjacency matrix: its rows are one side and its columns the other, and their
#' numbers may differ. A 0 is a weight like any other, except in a sparse matrix, where it is no
#' edge. A data frame of labels and numbers, with no heading such as `from` or `cost`, counts as a
#' matrix. Rows and columns without names are called r1, r2, ... and c1, c2, ...
#'
#' @inheritParams depth_first_search
#' @param weights `TRUE` for the entries of a matrix or the edges' column of weights or costs, the
#'   name of another column, or a number for each edge. Or the matrix itself, in place of `graph`.
#' @param maximize Whether the total weight is to be greatest, not least. It must be given for a
#'   column of profits or scores, and for one that is not known by its name.
#' @param largest Whether the matching must have as many edges as possible. With `FALSE` only its
#'   total weight counts.
#' @return A [result with steps][optimlab_traced]. From `check_bipartite()`:
#'   * `bipartite`: `TRUE`, or `FALSE` with the status `infeasible` and a `cycle` of odd length.
#'   * `side`, also `x_opt`: 0 or 1 for each vertex.
#'
#'   From `bipartite_matching()`, for which a graph that is not bipartite is an error:
#'   * `edges`: the matching, whose size is `f_opt`. `x_opt` is 1 for each of these edges.
#'   * `cover`: as many vertices that touch every edge, which proves it the largest.
#'   * `steps`: each augmenting `path`.
#'
#'   With `weights`, `f_opt` is the total weight, there is a `cover` only if `largest`, and also:
#'   * `assignment`: for a matrix, the number of each row's column, or `NA`.
#'   * `unmatched`: the vertices without a partner.
#'   * `potential`: a price for each vertex. The prices of its ends add up to the weight of a chosen
#'     edge, and to no more than that of any other (no less, if maximising), unless both are in
#'     `cover`.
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
