#' Show the working of a run or of an analytical task
#'
#' Writes out the steps of a run as a model answer would: the formula, the numbers put in, the
#' decision and its reason. In R Markdown and Quarto it is typeset as mathematics.
#' `plot(result, step = k)` draws the same step, and [animate_run()] plays them all.
#'
#' Step 0 is the start, and step \eqn{k} leads from \eqn{x^{(k-1)}} to \eqn{x^{(k)}}, which is row
#' \eqn{k + 1} of `x_hist`. Plots count in the same way, and a subscript always means a coordinate.
#' If the last step fails, or only shows that the point is optimal, it is written out as well.
#'
#' Inside a loop in R Markdown, use `cat(knitr::knit_print(show_steps(...)))` in a chunk with
#' `results = "asis"`.
#'
#' @section What each method shows:
#' * [gradient_descent()], [steepest_descent()]: the gradient, the trial steps and the update. The
#'   picture is the arrow on the contours, and the line search's curve. An `update` such as
#'   momentum also shows what it remembers from earlier steps. The Armijo and Wolfe searches show
#'   which conditions each trial step meets.
#' * [conjugate_gradient()]: the same, with the factor of the last direction and the new one.
#' * [minimize()] with `method = "bfgs"` or `"nelder_mead"`: the line search and the update of the
#'   matrix, or each move of the simplex. The picture is the quadratic model, or the simplex.
#' * [penalty_method()]: the weight, the penalised function and its optimum, the violation and the
#'   multipliers. The picture has the contours of that function.
#' * [neural_network()] with `batch_size`: the batches of an epoch.
#' * [newton_descent()], [broyden_descent()], [newton_raphson()]: the gradient, the Hessian or its
#'   estimated inverse, and the step. The picture is the quadratic model, or the tangent.
#' * [interval_search()]: for each trial point the bracket, its inner points and the part kept.
#' * [simulated_annealing()], [hill_climbing()], [tabu_search()]: the candidates, the probability
#'   and the draw, and the tabu list. The picture has the accepted and the rejected moves.
#' * [genetic_algorithm()], [evolution_strategy()], [particle_swarm()]: for each generation the
#'   parents, cuts and mutations, or the velocities. The picture is the whole population.
#' * [simplex_algorithm()], [vertex_simplex()]: each tableau or basis, with its ratios and its
#'   decision. The picture is the region, in two or three variables, beside the tableau.
#' * [cutting_plane()], [branch_and_bound()]: each cut, or each node with its bound. The picture is
#'   the region that is left, and the tree so far.
#' * [knapsack()]: for each item the two choices of every cell of the table, or else each call,
#'   subset or node. The picture is the table, the tree or the items.
#' * Graphs and flows: each row of `steps`, with the labels, the queue or the augmenting path; in
#'   [floyd_warshall()] each vertex. The picture is the graph, and for a flow the residual graph.
#' * [solve_tsp()]: the edges that a move, or a round of moves, takes out and puts in.
#'
#' @section Which steps have their working:
#' The methods on functions keep the working of their first 10,000 steps, or of fewer if each step
#' holds many numbers. `control = list(steps = 20000)` keeps more; see [optimlab_control]. For a
#' later step, the text gives only the point and its value, from the history. The same holds for
#' every step of [solve_lp()], [solve_milp()] and the other methods of [minimize()]. For knapsacks
#' and graphs, see `trace` in [optimlab_traced].
#'
#' @section Analytical tasks:
#' These model answers are numbered from step 1, and shown whole by default.
#' * [stationary_points()]: the derivatives as formulas, the Lagrangian, the equations, every case
#'   of active constraints with the reason why it fails or holds, the second-order test of each
#'   candidate, and the conclusion.
#' * [check_kkt()], [classify_point()]: the same for one point.
#' * [check_convexity()]: the Hessian and its principal minors, whose signs often give a proof, or
#'   else the chord that fails.
#' * [taylor_polynomial()]: each derivative, the polynomial and Lagrange's remainder.
#' * [lp_dual()]: each rule that leads from the primal to the dual, and the optima of both.
#'
#' There are formulas for a function of up to 8 variables that [compiles][optimlab_compiler], has no
#' branch, and is short enough to read. Otherwise the working has numbers alone. A number is written
#' as a fraction, a root, a logarithm, or a multiple of \eqn{\pi} or of a power of \eqn{e}, if it
#' agrees with that to at least 11 digits, and a solution is then put back into its equations. The
#' solutions themselves come from a numerical search, and the text says so where a statement rests
#' on that alone.
#'
#' @param result The result of a solver, a comparison from [compare_runs()], or the result of one of
#'   the analytical tasks below.
#' @param steps The numbers of the steps, such as `1:2`. The default for a run is the start and the
#'   first five.
#' @param digits The number of significant digits to show, or more where a step's change needs
#'   them.
#' @param fractions `TRUE` writes each number as a small fraction or a root where that is exact, and
#'   `FALSE` writes decimals outside formulas. By default analytical tasks, linear programs and
#'   exact line searches have fractions.
#' @param x A value of `show_steps()`.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... Must be empty.
#' @return A data frame of class `optimlab_steps`, with a row for each step, that prints as the
#'   working. `as.data.frame()` gives the plain one, at full precision: a vector has a column for
#'   each entry, and matrices and tables are in list columns. `format()` gives the lines of text.
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' run <- gradient_descent(bowl, c(3, 4))
#' show_steps(run, 1:2)
#' as.data.frame(show_steps(run, 1:2))
#' show_steps(run, 1:2, fractions = TRUE)
#'
#' budget <- function(x) 2 * x[1] + 3 * x[2] - 100
#' show_steps(stationary_points(prod, c(0, 0), 100, equality = budget, maximize = TRUE))
#'
#' show_steps(simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2)))
show_steps <- function(result, steps = NULL, digits = 4, fractions = NULL) {
  if (missing(result)) abort_missing("result")
  digits <- check_count(digits, "digits", most = 15)
  parts <- model_answer(result)
  told <- if (is.null(parts)) {
    told_runs(check_runs(result, "result"), steps)
  } else {
    told_parts(parts, steps)
  }
  frame <- steps_frame(lapply(told, `[[`, "values"))
  if (!is.null(fractions)) check_flag(fractions, "fractions")
  texts <- lapply(told, function(step) {
    step$fractions <- c(fractions, step$fractions)[[1]]
    if (step$fractions) step$lines <- with_exact_zeros(step$lines, step[["size"]])
    step[c("title", "lines", "fractions", "digits")]
  })
  structure(
    frame,
    working = stats::setNames(texts, step_keys(frame)), digits = digits,
    footer = attr(told, "footer"), class = c("optimlab_steps", "data.frame")
  )
}

# Among fractions, what rounding leaves of a difference is 0. `size` is that of the step's points,
# and only those that one would work by hand are taken to have such fractions.
with_exact_zeros <- function(lines, size) {
  if (!isTRUE(size > 0.001 && size < 1000)) return(lines)
  cleaned <- function(x) if (is.double(x)) without_noise(x, size) else x
  rapply(lines, cleaned, c("numeric", "matrix"), how = "replace")
}

told_runs <- function(runs, steps) {
  guides <- lapply(runs, walkthrough)
  counts <- vapply(guides, `[[`, 0, "count")
  left <- if (is.null(steps)) max(counts) - 5 else 0
  if (is.null(steps)) steps <- 0:5
  steps <- check_step_numbers(steps, max(counts), guides[[which.max(counts)]]$lacking)
  told <- unlist(recursive = FALSE, lapply(seq_along(runs), function(i) {
    lapply(steps[steps <= counts[[i]]], told_step, guides[[i]], runs[[i]], names(runs)[i])
  }))
  structure(told, footer = if (left > 0) {
    paste0("The run has ", counted(left, "more step"), "; choose them with `steps`.")
  })
}

# The working of an analytical task as a list of answer_part()s, or NULL for anything else.
model_answer <- function(result) {
  answer <- switch(class(result)[[1]],
    optimlab_points = points_answer, optimlab_point = , optimlab_kkt = point_answer,
    optimlab_convexity = convexity_answer, optimlab_taylor = taylor_answer, lp_model = dual_answer
  )
  if (!is.null(answer)) Filter(function(part) length(part$lines) > 0, answer(migrated(result)))
}

# `values` go into the data frame.
answer_part <- function(heading, ..., values = NULL, fractions = TRUE) {
  list(heading = heading, lines = c(...), values = values, fractions = fractions, digits = 1)
}

told_parts <- function(parts, steps) {
  steps <- check_step_numbers(if (is.null(steps)) seq_along(parts) else steps, length(parts))
  if (all(steps == 0)) {
    abort("steps", "`steps` must be from 1 up, since a model answer has no start.")
  }
  lapply(steps[steps > 0], function(k) {
    part <- parts[[k]]
    part$values <- c(list(step = k, part = part$heading), part$values)
    c(part, title = paste0("Step ", k, ": ", part$heading))
  })
}

# A list of runs, which has names if it is a comparison.
check_runs <- function(x, arg) {
  if (missing(x)) abort_missing(arg)
  if (inherits(x, "optimlab_comparison")) return(unclass(x))
  if (is_lecture_result(x)) return(list(own_run(x, arg)))
  if (!inherits(x, "optimlab_result")) {
    abort_expected(arg, "the result of a solver, or of compare_runs()", x)
  }
  list(x)
}

check_step_numbers <- function(steps, count, lacking = NULL) {
  if (!is.numeric(steps) || length(steps) == 0 ||
      !all(is.finite(steps) & steps >= 0 & steps == round(steps))) {
    abort_expected("steps", "whole numbers from 0 up, such as 1:2", steps)
  }
  if (min(steps) > count) {
    reason <- if (is.null(lacking)) ", the last." else paste0(".\n", lacking)
    abort("steps", "`steps` must be at most ", count, reason)
  }
  unique(as.vector(steps[steps <= count]))
}

# What a method shows of a run. That is a list of:
# - `count`, the number of steps;
# - `explain(k)`, for k from 0 to `count`: the `lines` of step k, made with say() and say_table(),
#   its `values` for the data frame, and optionally its `heading`, the least `digits` and
#   whether to use `fractions`;
# - `scenes(view)`: a function from k to the picture. `view` may have `coordinates`, a `colour`, a
#   graph's `layout`, a region's `xlim` and `ylim`, and `steady` if the frame should stay the same from step to step;
# - optionally `lacking`, a sentence on why `count` is not all the steps.
walkthrough <- function(result) {
  maker <- if (inherits(result, "optimlab_graph")) {
    graph_walkthrough
  } else if (inherits(result, "optimlab_knapsack")) {
    knapsack_walkthrough
  } else if (inherits(result, "optimlab_simplex")) {
    linear_walkthrough
  } else if (inherits(result, "optimlab_tour")) {
    tour_walkthrough
  } else if (working_kind(result) %in% names(heuristic_explainers())) {
    heuristic_walkthrough
  } else {
    descent_walkthrough
  }
  maker(migrated(result))
}

told_step <- function(k, guide, run, name = NULL) {
  step <- guide$explain(k)
  number <- if (k == 0) "Start" else paste("Step", number_text(k))
  list(
    title = paste(c(name, paste(c(number, step$heading), collapse = ": ")), collapse = " - "),
    lines = c(
      step$lines,
      if (k == guide$count) {
        say("#", I(paste(c(guide$lacking, "The run ends here.")[[1]], run$message)))
      }
    ),
    values = c(if (!is.null(name)) list(run = name), list(step = k), step$values),
    fractions = isTRUE(step$fractions), digits = c(step$digits, 1)[[1]], size = step[["size"]]
  )
}

step_scene <- function(result, step, view = list()) {
  guide <- walkthrough(result)
  scene <- guide$scenes(view)(check_count(step, "step", 0, guide$count))
  replace(scene, "title", step_title(result, step))
}

step_title <- function(result, step) {
  when <- if (!is.null(step)) if (step == 0) "start" else paste("step", number_text(step))
  paste(c(capitalised(result$method), when), collapse = ", ")
}

# A vector of more entries than this goes into a list column.
most_spread <- 50

# The point's columns are named after its variables, as in the data frame of a result.
value_columns <- function(value, name) {
  if (!is.atomic(value) || is.matrix(value) || length(value) > most_spread) {
    return(stats::setNames(list(if (inherits(value, "list")) value else list(value)), name))
  }
  if (length(value) == 1) return(stats::setNames(list(unname(value)), name))
  entries <- if (is.null(names(value)) && name != "x") seq_along(value) else variable_names(value)
  apart <- name != "x" || any(entries %in% c("run", "step", "f"))
  stats::setNames(
    as.list(value), if (apart) paste(name, entries, sep = "_", recycle0 = TRUE) else entries
  )
}

steps_frame <- function(rows) {
  rows <- lapply(rows, function(values) {
    values <- Filter(Negate(is.null), values)
    columns <- unlist(unname(Map(value_columns, values, names(values))), recursive = FALSE)
    stats::setNames(columns, make.unique(names(columns)))
  })
  # The fullest row sets the order of the columns.
  names <- unique(unlist(lapply(rows[order(-lengths(rows))], names)))
  list2DF(sapply(names, simplify = FALSE, function(name) {
    cells <- lapply(rows, `[[`, name)
    if (!any(vapply(cells, is.list, NA))) return(unlist(replace(cells, lengths(cells) == 0, NA)))
    I(lapply(cells, function(cell) cell[[1]]))
  }))
}

step_keys <- function(frame) paste(frame[["run"]], frame[["step"]])

# The working of the rows that `x` has now, or NULL if it has become some other data frame.
steps_working <- function(x) {
  keys <- if (!is.null(x[["step"]])) step_keys(x)
  if (length(keys) > 0 && all(keys %in% names(attr(x, "working")))) attr(x, "working")[keys]
}

steps_as <- function(x, style, writer, digits = NULL) {
  digits <- if (is.null(digits)) attr(x, "digits") else check_count(digits, "digits", most = 15)
  lines <- lapply(steps_working(x), function(step) {
    c(
      writer(
        step, list(style = style, digits = max(digits, step$digits), fractions = step$fractions)
      ),
      ""
    )
  })
  lines <- c(unlist(lines, use.names = FALSE), attr(x, "footer"))
  lines[seq_len(max(which(lines != "")))]
}

#' @rdname show_steps
#' @export
format.optimlab_steps <- function(x, digits = NULL, ...) {
  if (is.null(steps_working(x))) return(format(as.data.frame(x), digits = digits, ...))
  refuse_dots(...)
  steps_as(x, "ascii", step_as_text, digits)
}

#' @rdname show_steps
#' @export
print.optimlab_steps <- function(x, digits = NULL, ...) {
  if (is.null(steps_working(x))) {
    print(as.data.frame(x), digits = digits, ...)
  } else {
    refuse_dots(..., passing = printing_options)
    cat(format(x, digits), sep = "\n")
  }
  invisible(x)
}

#' @rdname show_steps
#' @export
as.data.frame.optimlab_steps <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  refuse_dots(..., passing = framing_options)
  plain <- structure(x, working = NULL, digits = NULL, footer = NULL, class = "data.frame")
  as.data.frame(plain, row.names = row.names)
}

#' @exportS3Method knitr::knit_print
knit_print.optimlab_steps <- function(x, ...) { # nolint: object_name_linter.
  if (is.null(steps_working(x))) return(knitr::knit_print(as.data.frame(x), ...))
  knitted(steps_as(x, "markdown", step_as_markdown))
}

# Lines of Markdown as the output of a chunk.
knitted <- function(lines) {
  if (knitr::is_html_output(excludes = c("markdown", "gfm"))) {
    # Some themes stretch tables and set their headings to the left, away from the numbers.
    style <- paste(
      ".optimlab-steps { overflow-x: auto; } .optimlab-steps table { width: auto; }",
      ".optimlab-steps th { text-align: right; }"
    )
    lines <- c(paste0("<style>", style, "</style>"), "", "::: {.optimlab-steps}", lines, "", ":::")
  }
  knitr::asis_output(paste(c("", lines, "", ""), collapse = "\n"))
}
