#' Steepest descent
#'
#' @description
#' Minimises `f` by steps against its gradient, like [gradient_descent()], but chooses the learning
#' rate anew at each step. It does so by a line search, which by default looks for the best point
#' between `x` and `x - a * gradient`.
#'
#' If no point that the search tries is better, the point stays where it is. The status is then
#' `stalled`, and the message says so.
#'
#' @inheritParams gradient_descent
#' @param a The largest learning rate that the search may choose, a positive number.
#' @param g The number of grid points. For a rule without a grid, it is the largest number of points
#'   to try.
#' @param grid_size Another name for `g`, which the Polish edition of the lectures uses.
#' @param search The rule of the line search. Every rule avoids points where `f` is not finite.
#'   * `"grid"` walks along a grid of `g` points, and stops at the first that is no better than the
#'     one before.
#'   * `"full_grid"` takes the best point of the whole grid, as the Polish edition of the lectures
#'     does.
#'   * `"monte_carlo"` takes the best of `samples` grid points, which are drawn with R's random
#'     numbers.
#'   * `"golden"` (golden section) and `"fibonacci"` shrink an interval by comparing values of `f`.
#'     Fibonacci search plans for exactly `g` points, but at most 40.
#'   * `"bisection"` halves an interval, and keeps the half that the sign of the derivative points
#'     to.
#'   * `"halving"` starts from a learning rate of 1. It halves the rate until `f` improves, or
#'     doubles it while `f` keeps improving. It ignores `a` and `g`.
#'   * `"parabola"` first finds a rate `b` as `"halving"` does. It then also tries the vertex of the
#'     parabola through the values at the rates 0, `b` and `2 * b`.
#'   * `"exact"` finds the first minimum along the line to full precision. It goes as far as `f`
#'     improves, unless you give `a`. It ignores `g`.
#'   * `"armijo"` starts from the learning rate `a`, and multiplies it by `backtrack_factor` until
#'     Armijo's condition holds.
#'   * `"wolfe"` starts from `a`, and looks for a rate that meets the strong Wolfe conditions. It
#'     doubles a rate that is too small, so it may go beyond `a`. Once a rate has been too large, it
#'     bisects between the rates that were too small and too large.
#'
#'   With `"armijo"` and `"wolfe"`, it is an error to give `g` or `samples`.
#' @param armijo_constant,wolfe_constant The constants `c` and `sigma` of the conditions below, with
#'   `0 < c < sigma < 1`. The defaults are 1e-4 and 0.1. Write `phi(a)` for the value of `f` after a
#'   step with the rate `a`, and `dphi(a)` for its derivative.
#'   * Armijo's condition of sufficient decrease is `phi(a) <= phi(0) + c * a * dphi(0)`. When
#'     maximising, it has `>=`.
#'   * The strong Wolfe conditions are Armijo's condition and the curvature condition
#'     `abs(dphi(a)) <= sigma * abs(dphi(0))`.
#' @param backtrack_factor For `"armijo"`, the factor by which a rate shrinks. It is above 0 and at
#'   most 0.99. The default is 0.5.
#' @param samples For `"monte_carlo"`, the number of points to draw. The default is `g / 4`.
#' @return An [optimlab_result], with the learning rate of each step in `a_k`.
#' @references D. Kaszyński, optimisation lectures, SGH Warsaw School of Economics. The halving
#'   rules are from P. Baumann's optimisation summary, HSLU. The Armijo and Wolfe searches follow
#'   M. J. Kochenderfer and T. A. Wheeler, *Algorithms for Optimization*, MIT Press, 2019.
#' @family descent methods
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' run <- steepest_descent(bowl, c(3, 4), g = 1000, K = 10)
#' plot(run)
#'
#' steepest_descent(bowl, c(3, 4), K = 4, search = "exact")$a_k
#' show_steps(steepest_descent(bowl, c(3, 4), a = 2, search = "wolfe"), 1)
steepest_descent <- function(f, x, a = 5, g = 100, K = 100, ..., grid_size = NULL, search = "grid",
                             samples = NULL, maximize = FALSE, gradient = NULL, hessian = NULL,
                             lower = -Inf, upper = Inf, control = list(), armijo_constant = NULL,
                             wolfe_constant = NULL, backtrack_factor = NULL) {
  check_call(f)
  a <- if (missing(a) && identical(search, "exact")) Inf else check_positive(a, "a")
  K <- check_count(K, "K")
  rule <- check_line_search(
    search, g, !missing(g), grid_size, samples, armijo_constant, wolfe_constant, backtrack_factor
  )
  if (search %in% c("halving", "parabola")) a <- 1
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian, lower, upper, control,
    options = c(local_options, "steps", draw_options(search))
  )
  run_method(
    problem, "steepest descent", K, function(problem) cpp_steepest_descent(problem, a, rule, K),
    working = list(kind = "steepest", most_rate = a, rule = rule, draws = problem$control$draws)
  )
}
