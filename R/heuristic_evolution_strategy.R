#' Evolution strategies
#'
#' Samples offspring from normal distributions that adapt to the landscape. The default, CMA-ES, is
#' the method to try first on a hard problem in up to a hundred or so real variables.
#'
#' * `"cma"` learns a covariance matrix, so that scaling and rotating the problem hardly matter.
#'   When it settles, it restarts with twice the population. Beyond 200 variables it learns only the
#'   diagonal.
#' * `"plus"` and `"comma"` are the classic strategies, in which each member inherits and mutates
#'   its own step sizes. The next parents are the best of parents and offspring, or of the offspring
#'   alone.
#'
#' Integers and bits are reached by rounding, and permutations by ranking. `K` is by default 1,000
#' plus 200 for each variable, and at most 20,000.
#'
#' @inheritParams genetic_algorithm
#' @param method `"cma"`, `"plus"` or `"comma"`.
#' @param population The number of offspring in a generation: by default 70, or for `"cma"`
#'   at first `4 + 3 log(n_vars)`. Or a matrix or data frame with a first member in each row.
#' @param parents The number of parents. For `"cma"`, at most half of `population`.
#' @param sigma The first step size, as a share of the box.
#' @param restarts The most restarts of `"cma"`. By default 4, or no limit if `control` sets
#'   `max_evals` or `max_time`.
#' @return An [optimlab_result], with each generation's mean `f` in `mean_k` and its step size in
#'   `sigma_k`. For `"cma"`, `restart_k` counts the restarts.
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
