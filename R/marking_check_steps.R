#' Check steps that were worked by hand
#'
#' Compares your iterates or tableaus with those of a run, finds the first wrong step, and names the
#' slip that gives your numbers. If no usual slip gives them, it only says what was expected.
#'
#' Step 0 is the start, so row 3 of a history and the third tableau are step 2. You may stop before
#' the run does. For a random method, give the run your [draws][optimlab_draws].
#'
#' @section Rounding:
#' Unless `digits` is given, the decimals or significant digits that you kept are read from your
#' numbers. Keep at least one decimal, and for whole numbers three significant digits. A step is
#' right if it is the run's after rounding, or if it follows from your own rounded steps before. You
#' may also round what you work out on the way, such as the gradient, the velocity, the step length,
#' the inverse Hessian or the pivot row.
#'
#' With few digits, a slip can look like rounding. If one that is made in every step fits your
#' points better than the run does, the work is called neither right nor wrong.
#'
#' Steps are redone from your numbers for [gradient_descent()] with every update,
#' [steepest_descent()], [conjugate_gradient()], [newton_descent()], [newton_raphson()] and the
#' simplex algorithm. A line search is redone too, except the Monte Carlo search, whose step length
#' is taken from the run. For other methods, for more than 20 variables, and where a bound or a
#' safeguard makes a step differ from its formula, the effect of your earlier rounding is estimated.
#'
#' @section Other choices:
#' In a tableau the constraints may come in any order. The objective's row may come first, and may
#' have the opposite signs, and so may the objective's value in the corner alone, if that is so
#' throughout. Where columns or rows tie in the pivot rule, any of them is right, and the check
#' follows your choice. In [hill_climbing()] and [tabu_search()] a neighbour that ties is right too,
#' but the steps after it cannot be checked.
#'
#' @section Slips:
#' | `slip` | What gives your numbers |
#' | --- | --- |
#' | `"start"` | The first row is not the start |
#' | `"sign"` | The wrong sign of the step, of a component, or in the elimination |
#' | `"factor"` | A learning rate, a damping or a 2 left out or put in |
#' | `"old_point"` | The gradient or the Hessian of the point before |
#' | `"hessian"` | The Hessian left out, not inverted, wrongly inverted, or cut to its diagonal |
#' | `"memory"` | The momentum, the old squares or the last direction left out |
#' | `"look_ahead"`, `"bias"`, `"root"` | No look-ahead; no bias correction; no square root |
#' | `"step_length"` | The right line, but another distance along it |
#' | `"swapped"` | Two coordinates in each other's places |
#' | `"skipped"`, `"repeated"` | A step left out, or the one before written again |
#' | `"accepted"`, `"refused"` | The other decision on a candidate of annealing |
#' | `"pivot_column"`, `"pivot_row"` | Another pivot than the rule's |
#' | `"not_scaled"`, `"row"`, `"cell"` | The pivot row not divided; a row not updated; one cell |
#'
#' @param result The [result][optimlab_result] to compare with.
#' @param mine Your iterates, from the start on: a matrix or data frame with one in each row, a list
#'   of points, a vector if there is one variable, or a result with an `x_hist`. Named columns are
#'   matched by name. For [simplex_algorithm()] it may be a list of tableaus, laid out like
#'   `result$tableaus`.
#' @param digits The number of decimal places to which the work must be right, so that with 3,
#'   2.9 stands for 2.900. Quantities on the way must then keep as many.
#' @param x A value of `check_steps()`.
#' @param ... Must be empty.
#' @return A list of class `optimlab_marking`:
#'   * `correct`: whether every step is right. It is `NA` if some could not be checked, or if the
#'     digits are too few to tell.
#'   * `first_wrong`: the number of the first wrong step, or `NA`.
#'   * `hint`: what was expected there, and the likely slip. If all is right, it says so.
#'   * `slip`: the name of the slip, or `NA`.
#'   * `expected`: the right point or tableau of that step, or `NULL`.
#'   * `checked`: the number of the last step that was looked at.
#' @seealso [show_steps()] for the working.
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' run <- gradient_descent(bowl, c(3, 4))
#' check_steps(run, rbind(c(3, 4), c(2.93, 3.2), c(2.86, 2.56)))
#' check_steps(run, rbind(c(3, 4), c(2.93, 3.2), c(2.86, 2.88)))
#'
#' plan <- simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2))
#' first <- rbind(c(2, 1, 1, 0, 10), c(1, 3, 0, 1, 15), c(3, 2, 0, 0, 0))
#' second <- rbind(c(0, -5, 1, -2, -20), c(1, 3, 0, 1, 15), c(0, -7, 0, -3, -45))
#' check_steps(plan, list(first, second))
check_steps <- function(result, mine, digits = NULL) {
  runs <- check_runs(result, "result")
  if (length(runs) > 1) abort_expected("result", "a single run", result)
  if (missing(mine)) abort_missing("mine")
  if (!is.null(digits)) digits <- check_count(digits, "digits", 0, 12)
  result <- runs[[1]]
  tabled <- length(result[["tableaus"]]) > 0
  if (tabled && is_tableau_work(mine, result)) return(mark_tableaus(result, mine, digits))
  if (length(result[["x_hist"]]) == 0) abort("result", "`result` has no history to compare with.")
  if (is_run(mine)) {
    if (!is.null(mine[["k_hist"]])) abort("mine", "`mine` needs its whole history.")
    mine <- mine[["x_hist"]]
  }
  mine <- unname(iterate_matrix(mine, "mine", result$x_hist[1, ]))
  restoring_stream(mark_iterates(if (tabled) along_ties(result, mine) else result, mine, digits))
}

new_marking <- function(correct, step, hint, slip = NULL, expected = NULL) {
  structure(
    list(
      correct = correct, first_wrong = if (isFALSE(correct)) as.integer(step) else NA_integer_,
      hint = hint, slip = c(slip, NA_character_)[[1]], expected = expected,
      checked = as.integer(step)
    ),
    class = "optimlab_marking"
  )
}

steps_are_right <- function(last) {
  switch(min(last, 2) + 1,
    "The start is right.", "The start and step 1 are right.",
    paste0("The start and steps 1 to ", last, " are right.")
  )
}

all_right <- function(last, more = NULL) {
  new_marking(TRUE, last, paste(c(steps_are_right(last), more), collapse = " "))
}

# `slip` is NULL, or has a `name` and its `words`.
wrong_step <- function(step, expectation, slip, expected) {
  new_marking(FALSE, step, paste(c(expectation, slip$words), collapse = " "), slip$name, expected)
}

#' @rdname check_steps
#' @export
print.optimlab_marking <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  if (isFALSE(x$correct)) {
    step <- x$first_wrong
    cat_wrapped(
      if (step == 0) "The start is wrong." else paste("Step", step, "is wrong. "),
      if (step > 0) steps_are_right(step - 1)
    )
  }
  cat_wrapped(x$hint)
  if (inherits(x$expected, "simplex_table")) {
    cat("\nThe right tableau:\n")
    print(x$expected)
  }
  invisible(x)
}
