#' Evolution strategies
#'
#' Searches for a global minimum with a population of points. Each generation draws its offspring
#' from normal distributions around the best points of the last one, and the distributions adapt to
#' `f` as the run goes on. The default method, CMA-ES, is the one to try first on a hard problem in
#' up to about a hundred real variables.
#'
#' @section Methods:
#' * `"cma"` is the covariance matrix adaptation evolution strategy (CMA-ES). It learns the
#'   covariance matrix of its distribution, so it hardly matters how the problem is scaled or
#'   rotated. When a run has settled, it restarts with twice the population. With over 200 variables
#'   it learns only the diagonal of the matrix.
#' * `"plus"` is the classic (mu + lambda) strategy. Each member has step sizes of its own, which
#'   its offspring inherit and mutate. The next parents are the best among parents and offspring
#'   together.
#' * `"comma"` is the classic (mu, lambda) strategy. It differs in that the next parents are the
#'   best of the offspring alone.
#'
#' All three search among real numbers. In an integer or binary space those are rounded, and in a
#' space of permutations they are replaced by their ranks.
#'
#' By default `K` is 1,000 plus 200 for each variable, and at most 20,000.
#'
#' @inheritParams genetic_algorithm
#' @param method `"cma"`, `"plus"` or `"comma"`; see Methods.
#' @param population The number of offspring in a generation. By default `"cma"` starts with
#'   `4 + 3 log(n)` for `n` variables, and the other methods have 70. You may instead give the first
#'   generation itself, as a matrix or data frame with a member in each row.
#' @param parents The number of parents. For `"cma"` it is at most half of `population`, which is
#'   also the default. For the other methods the default is a seventh.
#' @param sigma The first step size, as a share of the distance between the bounds.
#' @param restarts The greatest number of restarts of `"cma"`. By default it is 4, or has no limit
#'   if `control` sets `max_evals` or `max_time`.
#' @return An [optimlab_result]. For each generation it also has the mean of `f` in `mean_k`, and
#'   the step size in `sigma_k`. For `"cma"`, `restart_k` counts the restarts so far.
#' @references N. Hansen, The CMA Evolution Strategy: A Tutorial.
#' @family metaheuristics
#' @export
#' @examples
#' set.seed(1)
#' run <- evolution_strategy(rosenbrock, rep(-5, 5), rep(5, 5), control = list(target = 1e-10))
#' run
#' plot(run)
evolution_strategy <- function(f, lower = NULL, upper = NULL, ..., space = "real", n_vars = NULL,
                               x0 = NULL, method = "cma", population = NULL, parents = NULL,
                               sigma = 0.25, restarts = NULL, K = NULL, patience = Inf,
                               maximize = FALSE, equality = NULL, inequality = NULL,
                               penalty = "adaptive", repair = NULL, keep_populations = FALSE,
                               polish = FALSE, control = list(), constraints = NULL) {
  check_call(f)
  titles <- c(cma = "CMA-ES", plus = "plus evolution strategy", comma = "comma evolution strategy")
  cma <- check_choice(method, "method", names(titles)) == "cma"
  if (!cma && !is.null(restarts)) {
    abort("restarts", "`restarts` applies only to `method = \"cma\"`.")
  }
  sigma <- check_share(check_positive(sigma, "sigma"), "sigma")
  problem <- search_problem(environment(), list(...), function(n) min(1000 + 200 * n, 2e4))
  n <- problem$space$size
  population <- search_population(
    population, if (cma) 4 + floor(3 * log(n)) else 70, n, problem$initial_population
  )
  if (is.null(parents)) parents <- max(1, population %/% if (cma) 2 else 7)
  most <- switch(method, cma = population %/% 2, comma = population - 1, plus = floor(2e7 / n))
  if (is.null(restarts)) restarts <- if (has_budget(problem$control)) Inf else 4
  search_run(problem, titles[[method]], method, list(
    population = population, parents = check_count(parents, "parents", most = most), sigma = sigma,
    restarts = check_count(restarts, "restarts", 0, Inf)
  ))
}
