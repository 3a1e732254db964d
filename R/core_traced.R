#' Results with a table of steps
#'
#' @description
#' [knapsack()] and the graph methods return an [optimlab_result] that also has the data frame
#' `steps`. It has a row for each step of the algorithm. Its first two columns are the number of the
#' `step` and the `action` taken, and each method's page describes the others.
#'
#' `as.data.frame()` returns this table, [show_steps()] explains it in words, and
#' `plot(result, step = k)` draws the state after step `k`.
#'
#' @section Which steps are recorded:
#' By default, steps are recorded only for a small problem. A knapsack is small if it has at most 50
#' items. A graph is small if it has at most 100 vertices and 500 edges, but in [floyd_warshall()]
#' the limit is 30 vertices. The solver's arguments can change this:
#'
#' | Argument | Steps recorded |
#' | --- | --- |
#' | By default | The first 10,000, if the problem is small |
#' | `trace = TRUE` | The first million, for a problem of any size |
#' | `trace = FALSE` | None |
#' | `control = list(history = n)` | At most `n` of those; none if `n` is `FALSE` |
#' | `control = list(steps = n)` | The first `n`, up to a million, whatever else is set |
#'
#' The field `steps_complete` is `TRUE` if every step was recorded.
#'
#' The history, `x_hist` and `f_hist`, is recorded together with the steps. So if the steps are not
#' recorded, `steps`, `x_hist` and `f_hist` are all empty. The history is also left empty if
#' `x_hist` would hold more than four million numbers. None of this affects `x_opt` and `f_opt`.
#'
#' @section What can be drawn:
#' `plot()` draws a graph of up to 100 vertices and 1,000 edges, a knapsack table of up to 2,000
#' cells, and a tree of up to 300 nodes. A larger graph gets the plot `"values"` instead, and a
#' larger knapsack the plot `"items"`.
#'
#' @param x,object A result of [knapsack()] or of a graph method.
#' @param type What to draw.
#'   * For a graph method, `"graph"`, or `"values"` for the sorted entries of `x_opt`. A flow also
#'     has `"residual"`, for its residual graph.
#'   * For a knapsack, `"table"` for the table of dynamic programming, `"tree"` for the tree of the
#'     search or of the recursion, `"bags"` if there are several bags, or `"items"`.
#'   * For both, `"convergence"`.
#' @param step The step after which to draw the state, where 0 is the start. By default the answer
#'   is drawn. A step of a flow is drawn beside the residual graph in which it was found. Three
#'   plots count steps in their own way:
#'   * In the table of a knapsack, `step` is the number of items filled in.
#'   * In [floyd_warshall()], it is the number of vertices that a path may pass through.
#'   * For `"items"`, it counts the rows of `x_hist`. In an exact method, those are the packings
#'     that improved on the best before them.
#' @param layout The positions of the vertices, as a matrix of two columns. Its rows are named after
#'   the vertices, or are in the order of `x$vertices`.
#' @param main The title.
#' @param digits The number of significant digits to show.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... For `plot()`, graphical parameters. For `"convergence"`, the arguments of
#'   [plot.optimlab_result()].
#' @return `as.data.frame()` gives the steps, `tidy()` a row for each entry of `x_opt`, and
#'   `autoplot()` a ggplot. `plot()` and `print()` return `x` invisibly.
#' @name optimlab_traced
#' @examples
#' roads <- data.frame(from = c("a", "a", "b", "c"), to = c("b", "c", "c", "d"), weight = 4:1)
#' tree <- spanning_tree(roads)
#' as.data.frame(tree)
#' plot(tree, step = 2)
NULL

# What run_traced() in C++ needs besides the data.
traced_settings <- function(started, trace, control, small) {
  control <- check_control(control, c(run_options, "steps"))
  most_steps <- if (is.null(trace)) most_noted_steps * small else 1e6 * check_flag(trace, "trace")
  if (!isTRUE(control$history)) most_steps <- min(most_steps, control$history)
  if (!is.null(control$steps)) most_steps <- min(control$steps, 1e6)
  list(started = started, control = control, most_steps = most_steps, state = new.env(FALSE))
}

# `explain` takes the raw run, with its steps as a data frame, and returns it in the user's terms,
# with the method's own `fields`.
traced_run <- function(problem, solve, title, class, explain) {
  problem$step_room <- c(problem$most_steps, most_noted_numbers)
  run_solver(problem, NA, solve, function(raw) {
    record <- raw$record
    columns <- lapply(record$quantities[names(record$quantities) != "list"], as.vector)
    raw$steps <- list2DF(
      c(list(step = seq_along(record$actions), action = record$actions), columns)
    )
    raw$lists <- function() lapply(noted_throughout(record, "list"), as.integer)
    raw$history <- raw[c("x_hist", "f_hist")]
    raw <- explain(raw)
    if (length(raw$history$f_hist) > 0) colnames(raw$history$x_hist) <- names(raw$x_opt)
    steps <- list(steps = raw$steps, steps_complete = record$complete)
    result <- new_result(
      raw, title, problem,
      extra = c(raw$fields, steps), class = c(class, "optimlab_traced")
    )
    attr(result, "input") <- raw$input
    result
  })
}

# Sums of numbers this large could overflow.
traced_check_size <- function(numbers, arg, label = arg) {
  if (length(numbers) == 0 || max(-min(numbers), max(numbers)) <= 1e290) return(numbers)
  if (any(abs(numbers) > 1e290 & is.finite(numbers))) {
    abort(arg, "`", label, "` has numbers beyond 1e290, whose sums could overflow; rescale it.")
  }
  numbers
}

#' @rdname optimlab_traced
#' @export
as.data.frame.optimlab_traced <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  refuse_dots(..., passing = framing_options)
  if (!x$steps_complete) {
    message(
      if (nrow(x$steps) == 0) "No steps" else "Only the first steps",
      " were recorded; see `trace` in ?optimlab_traced."
    )
  }
  data.frame(x$steps, row.names = row.names)
}

#' @rdname optimlab_traced
#' @export
print.optimlab_traced <- function(x, digits = 6, ...) {
  refuse_dots(..., passing = printing_options)
  cat(capitalised(x$method), ": ", x$status, "\n", sep = "")
  cat_wrapped(x$message)
  facts <- traced_facts(x, digits)
  cat(paste0(names(facts), ": ", facts, "\n"), sep = "")
  cat_effort(x)
  invisible(x)
}

# `...` is for graph_facts().
traced_facts <- function(result, digits, ...) {
  if (inherits(result, "optimlab_graph")) return(graph_facts(result, digits, ...))
  knapsack_facts(result, digits)
}

traced_listing <- function(texts, separator = ", ", count = length(texts), most = 12) {
  if (count == 0) return("none")
  listing <- paste(utils::head(texts, most), collapse = separator)
  if (count > most) paste(listing, "and", format(count - most, big.mark = ","), "more") else listing
}
