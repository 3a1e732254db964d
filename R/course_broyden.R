#' Broyden's method
#'
#' Newton's method with the Hessian inverted only once. After each step the inverse gets Broyden's
#' rank-one correction through the Sherman-Morrison formula, which takes `n^2` operations, not
#' `n^3`. Convergence is superlinear.
#'
#' The run ends once the steps are negligible. Like Newton's method it is drawn to any stationary
#' point, and says so if that is not an optimum. There can be at most 2,000 variables.
#'
#' @inheritParams gradient_descent
#' @param K The most iterates, the start included.
#' @return An [optimlab_result].
#' @references P. Baumann, optimisation summary, HSLU.
#' @family descent methods
#' @export
#' @examples
#' run <- broyden_descent(function(x) sum(exp(x)) + (x[1] - x[2])^2 - x[1] - 2 * x[2], c(1, 1))
#' run
#' convergence_rate(run)
broyden_descent <- function(f, x, K = 100, ..., maximize = FALSE, gradient = NULL, hessian = NULL,
                            control = list()) {
  check_call(f)
  K <- check_count(K, "K")
  check_hessian_size(x)
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian,
    control = control, options = c(function_options, tolerances, "steps")
  )
  run_method(
    problem, "Broyden descent", K, function(problem) cpp_broyden_descent(problem, K),
    working = list(kind = "broyden")
  )
}
