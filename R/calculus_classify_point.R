#' Classify a point of a function
#'
#' @description
#' Tells whether a point is a local minimum, a local maximum or a saddle point of `f`, and prints
#' the reasoning. It checks the first-order condition, that the gradient is zero. It then checks
#' whether the Hessian is definite, both by its eigenvalues and by Sylvester's criterion on its
#' leading minors.
#'
#' In one variable, if the second derivative is zero too, the first higher derivative that is not
#' zero decides. This higher-order test goes up to order 24.
#'
#' @section What counts as zero:
#' A quantity counts as zero if it would be zero at some point within about `tolerance` of `x`. So
#' the verdict does not depend on the units of `f`. For a coordinate that is larger than 1 in size,
#' that distance grows with the square root of the coordinate.
#'
#' @section Limits:
#' If `f` has a kink at `x`, and so no derivative, the verdict is `"inconclusive"`. If `f` does not
#' [compile][optimlab_compiler], the derivatives are finite differences and there is no higher-order
#' test. There can be at most 1,000 variables.
#'
#' @inheritParams num_grad
#' @param x The point, a numeric vector. For `print()`, the result.
#' @param tolerance How far `x` may be from the exact point that you mean. Raise it if you have
#'   rounded the point.
#' @return A list of class `optimlab_point`, which prints the reasoning. [show_steps()] adds the
#'   formulas.
#'   * `type`: `"minimum"`, `"maximum"`, `"saddle"`, `"not_stationary"` or `"inconclusive"`. In one
#'     variable, a stationary point of inflection is a `"saddle"`.
#'   * `x`, `value`, `gradient`, `hessian`: the point, and the value and derivatives of `f` there.
#'   * `eigenvalues`, `minors`: the Hessian's eigenvalues, and up to 30 of its leading minors.
#'   * `inertia`: how many eigenvalues count as positive, and how many as negative.
#'   * `derivatives`: after a higher-order test, the derivatives from order 1 up to the one that
#'     decided.
#'   * `smooth`: whether `f` looks differentiable at `x`.
#'   * `engine`: how `f` was evaluated, as in [optimlab_result].
#' @inherit gradient_descent references
#' @seealso [plot.optimlab_points()] draws the result.
#' @family optimality conditions
#' @export
#' @examples
#' classify_point(function(x) x[1]^2 - x[2]^2, c(0, 0))
#' classify_point(function(x) x^4, 0)
classify_point <- function(f, x, ..., tolerance = 1e-6) {
  check_call(f)
  tolerance <- check_examination(x, tolerance)
  problem <- prepare_problem(environment(), f, x, list(...))
  on.exit(release(problem), add = TRUE)
  with_functions(point_report(cpp_examine(problem, tolerance), problem), problem)
}

check_examination <- function(x, tolerance, arg = "x") {
  if (!missing(x) && length(x) > 1000) {
    abort(arg, "`", arg, "` has ", length(x), " variables, and the limit here is 1000.")
  }
  if (check_positive(tolerance, "tolerance") > 0.1) {
    abort_expected("tolerance", "at most 0.1", tolerance)
  }
  as.double(tolerance)
}

# The fields that a report has with and without constraints.
shared_report <- function(raw, problem) {
  labelled <- lapply(raw[c("x", "gradient")], label_by_variable, problem$x)
  c(
    raw["type"], labelled[1], raw["value"], labelled[2],
    list(hessian = if (length(raw$hessian) > 0) label_by_variable(raw$hessian, problem$x)),
    raw[c("eigenvalues", "minors")],
    list(
      derivatives = if (length(raw$derivatives) > 0) raw$derivatives,
      inertia = stats::setNames(raw$inertia, c("positive", "negative")),
      smooth = raw$smooth, engine = engine_of(problem)
    )
  )
}

point_report <- function(raw, problem) {
  structure(shared_report(raw, problem), class = "optimlab_point")
}

#' @rdname classify_point
#' @export
print.optimlab_point <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  report <- as_written(x)
  cat_working(
    location_lines(report), gradient_test_lines(report), curvature_test_lines(report),
    verdict_lines(report),
    fractions = !has_decimals(report$x)
  )
  invisible(x)
}
