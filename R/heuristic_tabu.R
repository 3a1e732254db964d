#' Tabu search
#'
#' Moves to the best neighbour even if it is worse, and forbids undoing recent moves so that the
#' search leaves a local optimum.
#'
#' A move is tabu if every variable that it changes gets back a value that it had lately. In a real
#' space it is tabu to come within `d / 4` of a recent point. `K` is 1,000 by default, and 10,000
#' for the randomised variant.
#'
#' @inheritParams hill_climbing
#' @param method `"best"`, or `"randomised"`: try one random neighbour unless it is tabu, and take
#'   it if it is better.
#' @param tenure For how many steps a move stays tabu: one number, or a range to draw from. The
#'   default is a range that grows with the number of variables.
#' @param aspiration Whether the best-neighbour search allows a tabu move to a new best point.
#' @return An [optimlab_result], with the number of neighbours that were tabu at each step in
#'   `tabu_k`.
#' @inherit hill_climbing references
#' @family metaheuristics
#' @export
#' @examples
#' values <- c(10, 13, 7, 8, 12, 4)
#' weights <- c(5, 7, 3, 4, 6, 2)
#' set.seed(1)
#' tabu_search(
#'   function(x) sum(values * x),
#'   space = "binary", n_vars = 6, maximize = TRUE, inequality = function(x) sum(weights * x) - 14
#' )
tabu_search <- function(f, lower = NULL, upper = NULL, ..., space = "real", n_vars = NULL,
                        x0 = NULL, method = "best", neighbourhood = NULL, d = NULL,
                        neighbours = NULL, tenure = NULL, aspiration = TRUE, K = NULL,
                        patience = Inf, maximize = FALSE, equality = NULL, inequality = NULL,
                        penalty = "adaptive", repair = NULL, polish = FALSE, control = list(),
                        constraints = NULL) {
  check_call(f)
  randomised <- check_choice(method, "method", c("best", "randomised", "randomized")) != "best"
  aspiration <- check_flag(aspiration, "aspiration")
  rows <- function(n) if (randomised) 1e4 else 1e3
  problem <- search_problem(environment(), list(...), rows, open = TRUE, more_options = "draws")
  n <- problem$space$size
  if (is.null(tenure)) {
    tenure <- switch(space,
      real = 10,
      permutation = c(ceiling(n / 2), n + 2),
      c(ceiling(sqrt(n) / 2), ceiling(min(2 * sqrt(n), n * 2 / 3)))
    )
  }
  if (!is.numeric(tenure) || !(length(tenure) %in% 1:2)) {
    abort_expected("tenure", "one or two whole numbers", tenure)
  }
  tenure <- vapply(tenure, check_count, 0, "tenure", 0, 2e6)
  search_run(problem, paste0(if (randomised) "randomised ", "tabu search"), "tabu", list(
    moves = search_moves(neighbourhood, d, neighbours, problem$space, problem$x),
    randomised = randomised, aspiration = aspiration, least = min(tenure), most = max(tenure)
  ))
}
