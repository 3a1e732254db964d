#' Check steps that were worked by hand
#'
#' @description
#' Marks iterations that you have worked by hand. It compares your iterates or simplex tableaus with
#' those of a run, and finds your first wrong step. If a common mistake, called a *slip*, gives your
#' numbers, it names that slip. Otherwise it only says what was expected.
#'
#' ```r
#' run <- gradient_descent(function(x) x^2, 4, a = 0.25)
#' check_steps(run, c(4, 2, 1.5))  # step 2 should be 1
#' ```
#'
#' The start is step 0, so the third row of a history, or the third tableau, is step 2. You may stop
#' before the run does. To check a random method, give the run the same
#' [random numbers][optimlab_draws] that you used.
#'
#' @section Rounding:
#' You may round your numbers. Keep at least one decimal, or three significant digits if you round
#' to whole numbers. Unless you give `digits`, the check sees from your numbers how many decimals or
#' significant digits you kept.
#'
#' A step is right if it equals the run's step after rounding, or if it follows from your own
#' rounded steps before it. You may also round what you work out on the way, such as the gradient,
#' the velocity, the step length, the inverse Hessian or the pivot row.
#'
#' With few digits, a slip can look like rounding. Your points may agree with the run, and yet agree
#' better with a slip that is made in every step. The work is then called neither right nor wrong.
#'
#' To allow for your rounding, the check redoes each step from your own numbers. It does so for
#' [gradient_descent()] with every update, [steepest_descent()], [conjugate_gradient()],
#' [newton_descent()], [newton_raphson()] and the simplex algorithm. It redoes the line search too,
#' except that the step length of a Monte Carlo search is taken from the run.
#'
#' In three cases it can only estimate the effect of your earlier rounding: for other methods, for
#' more than 20 variables, and where a bound or a safeguard makes a step differ from its formula.
#'
#' @section Other layouts, and ties:
#' A tableau may differ from the run's in these ways:
#'
#' * The constraints may come in any order.
#' * The objective's row may come first.
#' * The objective's row may have the opposite signs, or only the objective's value in the corner
#'   may. This must then be so in all your tableaus.
#'
#' If columns or rows tie in the pivot rule, any of them is right, and the check follows your
#' choice. In [hill_climbing()] and [tabu_search()], a neighbour that ties with the run's is right
#' too, but the steps after it cannot be checked.
#'
#' @section Slips:
#' | `slip` | The mistake |
#' | --- | --- |
#' | `"start"` | The first row is not the start |
#' | `"sign"` | A wrong sign in the step, in one of its components, or in the elimination |
#' | `"factor"` | A learning rate, a damping factor or a factor of 2 was left out or put in |
#' | `"old_point"` | The gradient or the Hessian is that of the previous point |
#' | `"hessian"` | The Hessian was left out, not inverted, inverted wrongly or cut to its diagonal |
#' | `"memory"` | The momentum, the earlier squared gradients or the last direction was left out |
#' | `"look_ahead"` | Nesterov's gradient was not taken at the look-ahead point |
#' | `"bias"` | Adam's bias correction was left out |
#' | `"root"` | The square root in an update was left out |
#' | `"step_length"` | The direction is right, but the distance along it is not |
#' | `"swapped"` | Two coordinates are in each other's places |
#' | `"skipped"` | A step was left out |
#' | `"repeated"` | The previous step was written again |
#' | `"accepted"` | In annealing, a candidate was accepted that should have been refused |
#' | `"refused"` | In annealing, a candidate was refused that should have been accepted |
#' | `"pivot_column"`, `"pivot_row"` | The pivot is not the one that the rule chooses |
#' | `"not_scaled"` | The pivot row was not divided by the pivot |
#' | `"row"` | A row of the tableau was not updated |
#' | `"cell"` | One cell of the tableau is wrong |
#'
#' @param result The [result][optimlab_result] to compare with.
#' @param mine Your iterates, beginning with the start. Give a matrix or a data frame with an
#'   iterate in each row, a list of points, or a result with an `x_hist`. For one variable, a vector
#'   will do. Named columns are matched by name. For [simplex_algorithm()] you may give a list of
#'   tableaus, laid out like `result$tableaus`.
#' @param digits The number of decimal places to which your work must be right. With `digits = 3`,
#'   your 2.9 stands for 2.900. What you work out on the way must then keep as many decimals.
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
