#' Hill climbing
#'
#' Moves to a better neighbour for as long as there is one.
#'
#' * `"best"` looks at the whole neighbourhood, or a sample of it, and takes the best point.
#' * `"stochastic"` tries one neighbour at random, and takes it if it is better.
#' * `"continuous"` does the same, but takes an equal one too.
#'
#' With `x0`, the bounds may be left out. `patience` applies to each climb, and `K` (by default
#' 10,000 for each climb) to all of them together.
#'
#' @param method `"best"`, `"stochastic"` or `"continuous"`. The default is the last for a real
#'   space, and otherwise the first.
#' @param neighbourhood The name of a neighbourhood, or your own function; see [optimlab_search].
#' @param d The size of a move in a real or integer space: one number, or one for each variable. By
#'   default it is a tenth of the box, and hill climbing adapts it to its success in a real space.
#'   Integer steps are of 1, and of more sizes in a wide range.
#' @param neighbours The most neighbours to look at in one step. More than that are sampled.
#' @param restarts How many more climbs to make, from random points.
#' @param f The objective: a function of a numeric vector that returns one number.
#' @param lower,upper The bounds: one number for all the variables, or one for each. Their names
#'   reach `f` and the result. Bits and permutations need none.
#' @param ... Named data for `f`, and for the constraints and `repair` if they have a place for
#'   them.
#' @param space `"real"`, `"integer"`, `"binary"` or `"permutation"`. See [optimlab_search].
#' @param n_vars The number of variables, if the bounds or `x0` do not tell.
#' @param x0 The start, by default a random point. It seeds a population, and may then be a matrix
#'   or data frame with a member in each row.
#' @param K The most iterates, the start included. By default there is no such limit if `control`
#'   sets `max_evals` or `max_time`.
#' @param patience Stop, as `stalled`, after this many steps without a better point.
#' @param maximize Whether to look for a maximum.
#' @param constraints A function of the point that returns comparisons; see [optimlab_models].
#' @param equality,inequality Functions of the point whose values must all be 0, or at most 0.
#' @param penalty What a violated constraint costs. A number is a fixed weight on the violation.
#'   `"adaptive"` raises the weight while the search is infeasible and lowers it while it is not
#'   (strategic oscillation). `"reject"` ranks an infeasible point below all feasible ones, and
#'   apart from the start does not evaluate `f` there.
#' @param repair A function that turns any candidate into the point to use.
#'   Where it gives `NaN`, as `w / sum(w)` does at 0, the start is used.
#' @param polish Whether [minimize()] then refines the best point, within what is left of the
#'   limits. The field `polish` of the result holds that run. Only for real spaces without `repair`.
#' @param control Options such as `max_evals`, `max_time` and `target`; see [optimlab_control()].
#' @references P. Baumann, summary of an optimisation course, HSLU. D. Kaszyński, optimisation
#'   lectures, SGH Warsaw School of Economics.
#' @return An [optimlab_result], with the number of the climb at each step in `climb_k`.
#' @family metaheuristics
#' @export
#' @examples
#' set.seed(1)
#' hill_climbing(himmelblau, c(-5, -5), c(5, 5), restarts = 2)
#'
#' # The order of five jobs with the least total waiting.
#' hours <- c(3, 1, 4, 2, 6)
#' hill_climbing(function(order) sum(cumsum(hours[order])), space = "permutation", n_vars = 5)
hill_climbing <- function(f, lower = NULL, upper = NULL, ..., space = "real", n_vars = NULL,
                          x0 = NULL, method = NULL, neighbourhood = NULL, d = NULL,
                          neighbours = NULL, restarts = 0, K = NULL, patience = NULL,
                          maximize = FALSE, equality = NULL, inequality = NULL,
                          penalty = "adaptive", repair = NULL, polish = FALSE, control = list(),
                          constraints = NULL) {
  check_call(f)
  real <- identical(space, "real")
  if (is.null(method)) method <- if (real) "continuous" else "best"
  rule <- check_choice(method, "method", c("best", "stochastic", "continuous"))
  restarts <- check_count(restarts, "restarts", 0, 1e9)
  automatic <- is.null(patience)
  if (automatic) patience <- Inf
  rows <- function(n) 1e4 * (restarts + 1)
  problem <- search_problem(environment(), list(...), rows, open = TRUE, more_options = "draws")
  if (restarts > 0 && !problem$space$bounded) abort("restarts", "`restarts` needs finite bounds.")
  n <- problem$space$size
  if (automatic) {
    problem$patience <- if (method == "best") 60 else 500 + 20 * n + n^2 * (space == "permutation")
  }
  moves <- search_moves(neighbourhood, d, neighbours, problem$space, problem$x)
  adapts <- real && is.null(d) && !is.function(neighbourhood)
  title <- paste(if (method == "best") "best-neighbour" else method, "hill climbing")
  search_run(problem, title, "climbing", list(
    moves = moves, rule = rule, restarts = restarts, adapts = adapts
  ))
}
