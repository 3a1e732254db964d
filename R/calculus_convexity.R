#' Look for a counterexample to convexity
#'
#' @description
#' Tests whether `f` is convex in the box from `lower` to `upper`. A *chord* is the straight line
#' between two points of the graph of `f`, and a convex function never lies above a chord. The test
#' draws random chords, and returns the first at whose middle `f` lies above it. To test for
#' concavity, pass the negated function.
#'
#' The chords have many lengths, and some follow the direction in which `f` curves least. Even so,
#' finding no counterexample is evidence of convexity, and not a proof.
#'
#' [show_steps()] adds the Hessian as a formula. If the signs of its minors can be read from their
#' formulas, it also gives a proof.
#'
#' @inheritParams stationary_points
#' @param samples The number of chords to try. They are drawn with R's random numbers.
#' @param ... Named data for `f`.
#' @return A list of class `optimlab_convexity`:
#'   * `passed`: `TRUE` if no counterexample was found.
#'   * `samples`: the number of chords.
#'   * `counterexample`: `NULL`, or a list of the chord's ends `from` and `to`, its `middle`, and
#'     the `values` of `f` at these three points.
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
