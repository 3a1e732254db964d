#' Classify a point of a function
#'
#' Applies the first- and second-order conditions: is the gradient zero, and is the Hessian
#' definite, by its eigenvalues and by Sylvester's minors? In one variable, if the second derivative
#' vanishes too, the first derivative that does not decides, up to order 24.
#'
#' A quantity counts as zero if it would be zero within about `tolerance` of `x`, so the verdict
#' does not depend on the units of `f`. For a coordinate beyond 1 in size, that distance grows with
#' its square root. A kink at `x` gives `"inconclusive"`. If `f` does not
#' [compile][optimlab_compiler], the derivatives are finite differences and there is no higher-order
#' test. There can be at most 1,000 variables.
#'
#' @inheritParams num_grad
#' @param x The point, a numeric vector. For `print()`, the result.
#' @param tolerance How far `x` may be from the point that it stands for. Raise it for a point that
#'   you have rounded.
#' @return A list of class `optimlab_point`, which prints the reasoning. [show_steps()] adds the
#'   formulas.
#'   * `type`: `"minimum"`, `"maximum"`, `"saddle"`, `"not_stationary"` or `"inconclusive"`. An
#'     inflection in one variable is a `"saddle"`.
#'   * `x`, `value`, `gradient`, `hessian`, its `eigenvalues`, and up to 30 leading `minors`.
#'   * `derivatives`: after a higher-order test, those of order 1 up to the one that decided.
#'   * `inertia`: how many eigenvalues count as positive and as negative.
#'   * `smooth`, `engine`: whether `f` looks differentiable at `x`, and how it was evaluated.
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
