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
#' @param g The number of grid points.
#' @param grid_size The Polish edition's name for `g`.
#' @param search The rule of the line search:
#'   * `"grid"` walks along the grid and stops at the first point that is no better.
#'   * `"full_grid"` takes the best point of the whole grid, as the Polish edition does.
#'   * `"exact"` finds the first minimum along the line to full precision, and ignores `g`.
#'
#'   Each backs away from points where `f` is not finite.
#' @return An [optimlab_result], with the learning rate of each step in `a_k`.
#' @inherit gradient_descent references
#' @family descent methods
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' run <- steepest_descent(bowl, c(3, 4), g = 1000, K = 10)
#' plot(run)
#'
#' steepest_descent(bowl, c(3, 4), K = 4, search = "exact")$a_k
steepest_descent <- function(f, x, a = 5, g = 100, K = 100, ..., grid_size = NULL, search = "grid",
                             maximize = FALSE, gradient = NULL, hessian = NULL, lower = -Inf,
                             upper = Inf, control = list()) {
  a <- check_positive(a, "a")
  g <- check_grid(g, !missing(g), grid_size)
  K <- check_count(K, "K")
  search <- check_choice(search, "search", search_rules)
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian, lower, upper, control
  )
  run_method(problem, "steepest descent", K, function(problem) {
    cpp_steepest_descent(problem, a, search, g, K)
  })
}
