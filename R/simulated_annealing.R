#' Simulated annealing
#'
#' Draws a candidate uniformly from the box of half-width `d` around the point, and accepts it with
#' probability `min(1, exp(-(f(candidate) - f(x)) / t))`. The temperature `t` starts at `t0` and is
#' multiplied by `a` after each step.
#'
#' Numbers come from R's generator in the lecture's order: one for each variable, then one to
#' decide. After [set.seed()] the path is the lecture's, and so is the stream left behind. `f` is
#' evaluated once for each candidate. A candidate outside the bounds, or where `f` is not finite,
#' is refused. At temperature 0 only better or equal ones are accepted.
#'
#' @inheritParams gradient_descent
#' @param x0 The starting point, a numeric vector. Its names reach `f` and the result.
#' @param d The half-width of the neighbourhood: one non-negative number, or one for each variable.
#' @param t0 The first temperature, a non-negative number.
#' @param a The cooling factor, from 0 to 1.
#' @param ... Named data for `f`.
#' @return An [optimlab_result], with the acceptance probability of each step in `A_k` and its
#'   temperature in `t_k`.
#' @inherit gradient_descent references
#' @export
#' @examples
#' schaffer <- function(x) {
#'   0.5 + (sin(x[1]^2 - x[2]^2)^2 - 0.5) / (1 + 0.001 * (x[1]^2 + x[2]^2))^2
#' }
#' set.seed(1)
#' run <- simulated_annealing(schaffer, c(3, 4), d = 0.8, t0 = 100, a = 0.99, K = 2000)
#' run
#' plot(run, type = "convergence")
simulated_annealing <- function(f, x0, d, t0, a, K = 100, ..., maximize = FALSE, lower = -Inf,
                                upper = Inf, control = list()) {
  d <- check_per_variable(d, "d", check_point(x0, "x0"))
  if (any(d < 0 | d > 1e300) || all(d == 0)) {
    abort("d", "`d` must be finite, not negative, and positive for at least one variable.")
  }
  t0 <- check_positive(t0, "t0", zero = TRUE)
  a <- check_positive(a, "a", zero = TRUE)
  if (a > 1) abort_expected("a", "a cooling factor from 0 to 1", a)
  K <- check_count(K, "K")
  problem <- prepare_problem(
    environment(), f, x0, list(...), maximize,
    lower = lower, upper = upper, control = control, x_arg = "x0", unused = "grad_norm"
  )
  run_method(problem, "simulated annealing", K, function(problem) {
    cpp_simulated_annealing(problem, d, t0, a, K)
  })
}
