#' Tabu search
#'
#' Moves at each step to the best neighbour, even if that is worse than the current point. Moves
#' that would undo recent ones are forbidden, or *tabu*, so the search can leave a local optimum
#' without falling straight back.
#'
#' @details
#' In a discrete space, a move is tabu if every variable that it changes would get back a value that
#' it had recently. In a real space, a move is tabu if it comes within `d / 4` of a recent point in
#' every variable. `tenure` sets how many steps count as recent.
#'
#' By default `K` is 1,000, or 10,000 for the randomised method.
#'
#' @inheritParams hill_climbing
#' @param method `"best"` moves to the best neighbour that is not tabu. `"randomised"` draws one
#'   neighbour at random, and moves there if it is better and not tabu.
#' @param tenure For how many steps a move stays tabu. Give one number, or two for a range from
#'   which it is drawn at each move. The default is 10 in a real space. In the other spaces it is a
#'   range that grows with the number of variables.
#' @param aspiration Whether `"best"` may make a tabu move that leads to a better point than any so
#'   far.
#' @return An [optimlab_result]. It also has the number of neighbours that were tabu at each step,
#'   in `tabu_k`.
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
