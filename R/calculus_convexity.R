#' Look for a counterexample to convexity
#'
#' A convex function never lies above a chord. This samples chords of many lengths in a box, some of
#' them along the direction of least curvature, and returns the first whose middle fails. Finding
#' none is evidence, not proof. To check concavity, pass the negated function. [show_steps()]
#' adds the Hessian as a formula, and a proof where the signs of its minors are plain.
#'
#' @inheritParams stationary_points
#' @param samples The number of chords to try. They are drawn with R's generator.
#' @param ... Named data for `f`.
#' @return A list of class `optimlab_convexity`, with `passed`, `samples` and `counterexample`. That
#'   is `NULL`, or a list of the points `from`, `to` and `middle`, and the three `values` of `f`.
#' @seealso [plot.optimlab_points()] draws the result.
#' @family optimality conditions
#' @export
#' @examples
#' set.seed(1)
#' check_convexity(function(x) log(sum(exp(x))), c(-2, -2), c(2, 2))
#' check_convexity(function(x) x^4 - x^2, -2, 2)
check_convexity <- function(f, lower, upper, ..., samples = 2000) {
  check_call(f)
  box <- check_region(lower, upper)
  samples <- check_count(samples, "samples", most = 1e9)
  problem <- prepare_problem(
    environment(), f, box$inner, list(...),
    lower = box$lower, upper = box$upper, size_arg = "lower"
  )
  on.exit(release(problem), add = TRUE)
  found <- cpp_refute_convexity(problem, samples)
  if (!is.null(found)) found[1:3] <- lapply(found[1:3], label_by_variable, problem$x)
  report <- list(passed = is.null(found), samples = samples, counterexample = found)
  with_functions(structure(report, class = "optimlab_convexity"), problem, box)
}

#' @rdname check_convexity
#' @export
print.optimlab_convexity <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  cat_working(chord_lines(x))
  invisible(x)
}
