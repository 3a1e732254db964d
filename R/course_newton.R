#' Newton descent
#'
#' @description
#' Minimises `f` by Newton's method. Each step solves `H %*% step = -gradient`, where `H` is the
#' Hessian. So it goes to the stationary point of the quadratic that approximates `f` at the current
#' point.
#'
#' The Hessian is a dense matrix, so there can be at most 2,000 variables.
#'
#' @section The ridge rule:
#' A Hessian that is nearly singular gives a useless step. So if `abs(det(H))` is below
#' `ridge_below`, the number `ridge` is first added to the diagonal of `H`.
#'
#' @section Maxima and saddle points:
#' Newton's method can converge to any stationary point. If it settles on a maximum or a saddle
#' point, the status is `stalled` and the message says which it is.
#'
#' With `safeguard = TRUE`, every step improves `f`. The method then changes in three ways:
#'
#' * The eigenvalues of `H` are made positive, and the ridge rule is not used.
#' * The step is halved until `f` improves.
#' * At a maximum or a saddle point, the step follows a direction of negative curvature.
#'
#' @inheritParams gradient_descent
#' @param max_iter Another name for `K`, which the Polish edition of the lectures uses.
#' @param ridge,ridge_below The two non-negative numbers of the ridge rule.
#' @param damping The fraction of the Newton step to take, above 0 and at most 1.
#' @param safeguard If `TRUE`, every step improves `f`.
#' @return An [optimlab_result].
#' @inherit gradient_descent references
#' @family descent methods
#' @export
#' @examples
#' rosenbrock <- function(x) 100 * (x[2] - x[1]^2)^2 + (1 - x[1])^2
#' newton_descent(rosenbrock, c(-1.2, 1), control = list(grad_norm = 1e-10))
#'
#' newton_descent(function(x) x^4 - x^2, 0.1)$message
#' newton_descent(function(x) x^4 - x^2, 0.1, safeguard = TRUE)$x_opt
newton_descent <- function(f, x, K = 100, ..., max_iter = NULL, ridge = 1e-3, ridge_below = 1e-3,
                           damping = 1, safeguard = FALSE, maximize = FALSE, gradient = NULL,
                           hessian = NULL, lower = -Inf, upper = Inf, control = list()) {
  check_call(f)
  check_one_spelling(!missing(K) && !is.null(max_iter), "K", "max_iter")
  K <- if (is.null(max_iter)) check_count(K, "K") else check_count(max_iter, "max_iter")
  ridge <- check_positive(ridge, "ridge", zero = TRUE)
  ridge_below <- check_positive(ridge_below, "ridge_below", zero = TRUE, infinite = TRUE)
  if (check_positive(damping, "damping") > 1) abort_expected("damping", "at most 1", damping)
  check_flag(safeguard, "safeguard")
  check_hessian_size(x)
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian, lower, upper, control
  )
  name <- paste0(if (safeguard) "safeguarded " else if (damping < 1) "damped ", "Newton descent")
  working <- list(kind = "newton", damping = damping, ridge_below = ridge_below)
  run_method(problem, name, K, working = working, function(problem) {
    if (safeguard) return(cpp_safeguarded_newton(problem, damping, K))
    cpp_newton_descent(problem, ridge, ridge_below, damping, K)
  })
}
