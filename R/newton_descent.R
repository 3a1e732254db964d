#' Newton descent
#'
#' Steps to the stationary point of the local quadratic model, by solving `H step = -gradient`.
#' Where `abs(det(H))` is below `ridge_below`, `ridge` is first added along the diagonal of `H`.
#'
#' The method is drawn to any stationary point. If it settles on a maximum or a saddle, the status
#' is `stalled` and the message says which. The Hessian is dense, so there can be at most 5,000
#' variables.
#'
#' @inheritParams gradient_descent
#' @param max_iter The Polish edition's name for `K`.
#' @param ridge,ridge_below The two non-negative numbers of the ridge rule.
#' @return An [optimlab_result].
#' @inherit gradient_descent references
#' @family descent methods
#' @export
#' @examples
#' rosenbrock <- function(x) 100 * (x[2] - x[1]^2)^2 + (1 - x[1])^2
#' newton_descent(rosenbrock, c(-1.2, 1), control = list(grad_norm = 1e-10))
#'
#' newton_descent(function(x) x^4 - x^2, 0.1)$message
newton_descent <- function(f, x, K = 100, ..., max_iter = NULL, ridge = 1e-3, ridge_below = 1e-3,
                           maximize = FALSE, gradient = NULL, hessian = NULL, lower = -Inf,
                           upper = Inf, control = list()) {
  check_one_spelling(!missing(K) && !is.null(max_iter), "K", "max_iter")
  K <- if (is.null(max_iter)) check_count(K, "K") else check_count(max_iter, "max_iter")
  ridge <- check_positive(ridge, "ridge", zero = TRUE)
  ridge_below <- check_positive(ridge_below, "ridge_below", zero = TRUE, infinite = TRUE)
  check_hessian_size(x)
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian, lower, upper, control
  )
  run_method(problem, "Newton descent", K, function(problem) {
    cpp_newton_descent(problem, ridge, ridge_below, K)
  })
}

check_hessian_size <- function(x) {
  if (!missing(x) && length(x) > 5000) {
    abort("x", "`x` has ", length(x), " variables, and a dense Hessian allows at most 5000.")
  }
}
