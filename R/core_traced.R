#' Results with steps
#'
#' [knapsack()] and the graph methods return an [optimlab_result] that also has the data frame
#' `steps`. Its first columns are the number of the `step` and its `action`; the others are on each
#' method's page. `as.data.frame()` returns it, [show_steps()] explains it, and `plot()` can draw
#' the state after any step.
#'
#' Steps are recorded by default for up to 50 items, or 100 vertices and 500 edges (30 vertices in
#' [floyd_warshall()]), and then the first 10,000 are kept. `trace = TRUE` records up to a million
#' on any input. `control$history` lowers either number, and `control$steps` sets it.
#' Without a trace `steps`, `x_hist` and
#' `f_hist` have no rows, and nor have the last two if they would pass four million numbers.
#' `steps_complete` tells whether every step is there.
#'
#' Graphs of up to 100 vertices, tables of up to 2,000 cells and trees of up to 300 nodes are
#' drawn. Larger results get the plot `"values"` or `"items"`.
#'
#' @param x,object A result of [knapsack()] or of a graph method.
#' @param type For a graph, `"graph"` or `"values"` (the sorted entries of `x_opt`), and for a flow
#'   also `"residual"`. For a knapsack, `"table"`, `"tree"` (of the search or of the recursion),
#'   `"bags"` (if it has several) or `"items"`. For both, `"convergence"`.
#' @param step Draw the state after this step, where 0 is the start. In the table of a knapsack it
#'   is the number of items filled in, and in [floyd_warshall()] that of the vertices allowed as
#'   detours. For `"items"` it counts the rows of `x_hist`, which in an exact method are the
#'   packings that improved on the last. The default is the answer. A flow's step is drawn
#'   beside the residual graph in which it was found.
#' @param layout The positions of the vertices: a matrix of two columns, whose rows are named by
#'   vertex or are in the order of `x$vertices`.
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

traced_facts <- function(result, digits) {
  (if (inherits(result, "optimlab_knapsack")) knapsack_facts else graph_facts)(result, digits)
}

traced_listing <- function(texts, separator = ", ", count = length(texts), most = 12) {
  if (count == 0) return("none")
  listing <- paste(utils::head(texts, most), collapse = separator)
  if (count > most) paste(listing, "and", format(count - most, big.mark = ","), "more") else listing
}
