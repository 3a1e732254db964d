#' Steepest descent
#'
#' Steps against the gradient, by a distance that a line search chooses anew at each step, between
#' `x` and `x - a * gradient`.
#'
#' If no point that the search tries is better, the point stays where it is. The status is then
#' `stalled`, and the message says so.
#'
#' @inheritParams gradient_descent
#' @param a The largest learning rate that the search may choose, a positive number.
#' @param g The number of grid points, or the most points that a rule without a grid may try.
#' @param grid_size The Polish edition's name for `g`.
#' @param search The rule of the line search. Each backs away from points where `f` is not finite.
#'   * `"grid"` walks along the grid and stops at the first point that is no better.
#'   * `"full_grid"` takes the best point of the whole grid, as the Polish edition does.
#'   * `"monte_carlo"` takes the best of `samples` grid points, drawn with R's generator.
#'   * `"golden"` and `"fibonacci"` shrink an interval by comparing values. Fibonacci search plans
#'     for exactly `g` points, at most 40.
#'   * `"bisection"` halves an interval by the sign of the slope.
#'   * `"halving"` starts from a learning rate of 1, halves it until `f` improves, and doubles it
#'     while `f` keeps improving. `"parabola"` then also tries the vertex of the parabola through
#'     the rates 0, `b` and `2 * b`. These two ignore `a` and `g`.
#'   * `"exact"` finds the first minimum along the line to full precision, and ignores `g`. It goes
#'     as far as `f` improves, unless you give `a`.
#'   * `"armijo"` starts from the learning rate `a`, and multiplies it by `backtrack_factor` until
#'     Armijo's condition holds.
#'   * `"wolfe"` starts from `a` too, and seeks a rate that meets the strong Wolfe conditions. It
#'     doubles a rate that is too short, so it may pass `a`. Once one has been too long, it halves
#'     the interval between the two kinds. These two rules refuse `g` and `samples`.
#' @param armijo_constant,wolfe_constant Write `phi(a)` for `f` after a step with the rate `a`, and
#'   `slope(a)` for its derivative. Armijo's condition of sufficient decrease is
#'   `phi(a) <= phi(0) + c * a * slope(0)`, or `>=` when maximising. The strong Wolfe conditions are
#'   that one and the curvature condition `abs(slope(a)) <= sigma * abs(slope(0))`. These arguments
#'   are `c` and `sigma`, with `0 < c < sigma < 1`, and by default 1e-4 and 0.1.
#' @param backtrack_factor For `"armijo"`, a positive number up to 0.99. The default is 0.5.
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
