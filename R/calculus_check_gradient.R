#' Check a hand-written gradient
#'
#' Checks whether your function `gradient` gives the gradient of `f` at the point `x`. It is
#' compared with the exact gradient, or with finite differences if `f` does not
#' [compile][optimlab_compiler]. Choose a point where no term of the gradient is zero, since a
#' mistake in such a term would not show.
#'
#' @inheritParams num_grad
#' @param x The point, a numeric vector. For `print()`, the result.
#' @param gradient The function to check.
#' @param ... Named data for `f` and `gradient`.
#' @param tolerance The largest relative error that passes.
#' @return A list of class `optimlab_gradient_check`:
#'   * `passed`: whether every entry of the gradient is right.
#'   * `table`: the comparison, with a row for each variable.
#'   * `engine`: how `f` was evaluated for the comparison, as in [optimlab_result].
#' @export
#' @examples
#' f <- function(x) x[1]^2 * x[2]
#' check_gradient(f, c(2, 3), function(x) c(2 * x[1] * x[2], x[1]))
check_gradient <- function(f, x, gradient, ..., tolerance = 1e-6) {
  check_call(f)
  check_function(gradient, "gradient")
  tolerance <- check_positive(tolerance, "tolerance")
  problem <- prepare_problem(environment(), f, x, list(...))
  on.exit(release(problem), add = TRUE)
  reference <- cpp_solver_derivative(problem, 1)
  given <- returned_numbers(gradient(problem$x, ...), "gradient", length(reference))
  engine <- engine_of(problem)
  # An entry near zero is judged against the others, and against the noise of the differences.
  noise <- 1e-6 * max(abs(reference))
  if (engine != "compiled") noise <- noise + 1e-10 * max(abs(problem$value), 1) / tolerance
  error <- ifelse(given == reference, 0, abs(given - reference) / (abs(reference) + noise))
  table <- data.frame(
    variable = variable_names(problem$x), given = given, reference = reference,
    relative_error = error, passed = !is.na(error) & error <= tolerance
  )
  structure(
    list(passed = all(table$passed), engine = engine, table = table),
    class = "optimlab_gradient_check"
  )
}

engine_of <- function(problem) {
  if (!is.null(problem$native)) {
    "native"
  } else {
    if (is.null(problem$program)) "callback" else "compiled"
  }
}

#' @rdname check_gradient
#' @export
print.optimlab_gradient_check <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  reference <- switch(
    x$engine, compiled = "the exact one", callback = "finite differences", "that of `f`"
  )
  wrong <- x$table$variable[!x$table$passed]
  cat_wrapped(
    "The gradient ", if (x$passed) "agrees with " else "differs from ", reference,
    if (!x$passed) paste(" for", format_point(wrong)), "."
  )
  print(utils::head(x$table[order(x$table$passed), ], 20), row.names = FALSE)
  invisible(x)
}
