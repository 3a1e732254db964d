#' Conjugate gradients
#'
#' @description
#' Minimises `f` by line searches along directions that combine the negative gradient with the
#' previous direction. With the exact line search, it reaches the minimum of a convex quadratic in
#' `n` variables in at most `n` steps, apart from rounding error.
#'
#' As in [gradient_descent()], all `K - 1` steps are taken unless `control` sets a stopping rule.
#'
#' @section The direction:
#' Write `g` for the gradient at the current point, and `q` for the gradient at the previous one.
#' The first direction is `d = -g`. Each later one is `d = -g + beta * d`, with one of these
#' formulas:
#'
#' | `update` | `beta` |
#' | --- | --- |
#' | `"polak_ribiere"` | `sum(g * (g - q)) / sum(q * q)` |
#' | `"fletcher_reeves"` | `sum(g * g) / sum(q * q)` |
#'
#' On a quadratic, with the exact line search, the two agree. The method restarts from `d = -g` in
#' these cases:
#'
#' * `beta` is not positive.
#' * The new direction would not improve `f`.
#' * The search along the new direction has failed.
#' * The last step reached a bound or left one.
#'
#' @inheritParams steepest_descent
#' @param update The formula for `beta`: `"polak_ribiere"` or `"fletcher_reeves"`.
#' @param search The rule of the line search, one of those of [steepest_descent()]. It is an error
#'   to give a setting that the rule does not use.
#' @param a The largest learning rate that the search may choose, by default 5. For `"armijo"` and
#'   `"wolfe"` it is the first rate that they try, by default 1. It must not be given for `"exact"`,
#'   `"halving"` or `"parabola"`.
#' @param g The number of grid points. For a rule that shrinks an interval, it is the largest number
#'   of points to try. The default is 100.
#' @return An [optimlab_result], with the learning rate of each step in `a_k`.
#' @references M. J. Kochenderfer and T. A. Wheeler, *Algorithms for Optimization*, MIT Press, 2019.
#' @family descent methods
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' run <- conjugate_gradient(bowl, c(8, 1), K = 3)
#' show_steps(run)
#' plot(compare_runs(run, steepest_descent(bowl, c(8, 1), K = 10, search = "exact")))
#'
#' conjugate_gradient(rosenbrock, c(-1.2, 1), search = "wolfe", control = list(grad_norm = 1e-6))
conjugate_gradient <- function(f, x, K = 100, ..., update = "polak_ribiere", search = "exact",
                               a = NULL, g = NULL, samples = NULL, armijo_constant = NULL,
                               wolfe_constant = NULL, backtrack_factor = NULL, maximize = FALSE,
                               gradient = NULL, hessian = NULL, lower = -Inf, upper = Inf,
                               control = list()) {
  check_call(f)
  K <- check_count(K, "K")
  update <- check_choice(update, "update", c("polak_ribiere", "fletcher_reeves"))
  rule <- check_line_search(
    search, if (is.null(g)) 100 else g, !is.null(g), NULL, samples, armijo_constant, wolfe_constant,
    backtrack_factor
  )
  uses <- switch(search,
    exact = , halving = , parabola = list(), armijo = , wolfe = list(a = 1),
    monte_carlo = list(a = 5, g = NULL, samples = NULL), list(a = 5, g = NULL)
  )
  a <- settings_of("search", search, uses, a = a, g = g, samples = samples)[["a"]]
  a <- if (!is.null(a)) check_positive(a, "a") else if (search == "exact") Inf else 1
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian, lower, upper, control,
    options = c(local_options, "steps", draw_options(search))
  )
  run_method(
    problem, "conjugate gradients", K,
    function(problem) cpp_conjugate_gradient(problem, update, a, rule, K),
    working = list(
      kind = "conjugate", update = update, most_rate = a, rule = rule, draws = problem$control$draws
    )
  )
}
