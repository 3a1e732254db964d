#' Broyden's method
#'
#' A quasi-Newton method: it takes steps like those of Newton's method, but computes and inverts the
#' Hessian only once, at the start. After each step it corrects the inverse by Broyden's rank-one
#' update, using the Sherman-Morrison formula. With `n` variables that takes about `n^2` operations,
#' where a new inverse would take `n^3`. Convergence is superlinear.
#'
#' The run ends once the steps are negligible. Like Newton's method, it can converge to any
#' stationary point. If that point is not an optimum, the result's message says so. There can be at
#' most 2,000 variables.
#'
#' @inheritParams gradient_descent
#' @param K The largest number of iterates, the start included.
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
