#' Hill climbing
#'
#' Moves from a point to a better neighbour, for as long as it finds one. Such a *climb* ends at a
#' local optimum, so use `restarts` to climb again from other points. Despite the name, it minimises
#' unless you set `maximize = TRUE`.
#'
#' @section Methods:
#' * `"best"` evaluates the whole neighbourhood, or a sample of it. It moves to the best neighbour
#'   if that is better than the current point.
#' * `"stochastic"` tries one neighbour at random, and moves there if it is better.
#' * `"continuous"` does the same, but also moves to a neighbour that is equally good.
#'
#' @section When a climb ends:
#' A climb ends when it has seen all the neighbours and none is better, or when its moves have
#' become negligibly small. It also ends after `patience` steps without a better point. By default
#' that is 60 steps for `"best"`. For the other methods it is `500 + 20 * n` with `n` variables, and
#' `n^2` more for permutations.
#'
#' `K` limits all the climbs together. By default it is 10,000 for each climb.
#'
#' If you give `x0` and no `restarts`, you may leave out the bounds.
#'
#' @param method `"best"`, `"stochastic"` or `"continuous"`; see Methods. The default is
#'   `"continuous"` in a real space, and `"best"` in any other.
#' @param neighbourhood The name of a neighbourhood, or your own function; see [optimlab_search].
#' @param d The size of a move in a real or integer space: one number, or one for each variable. In
#'   a real space the default is a tenth of the distance between the bounds. Hill climbing then
#'   lengthens its moves when they succeed, and shortens them when they fail. In an integer space
#'   the default step is 1, and a variable with a wide range also takes longer steps.
#' @param neighbours The greatest number of neighbours to evaluate in one step. If there are more, a
#'   sample of this size is drawn. The default is `10 + 4 * n` for `n` variables in a `"gaussian"`
#'   or `"uniform"` neighbourhood or in your own, and 5,000 in the others.
#' @param restarts How many more climbs to make, each from a random point.
#' @param f The objective: a function of a numeric vector that returns one number.
#' @param lower,upper The bounds: one number for all the variables, or one for each. Their names are
#'   passed on to `f` and to the result. Binary and permutation spaces need no bounds.
#' @param ... Named data for `f`. The constraints and `repair` get them too, if they have arguments
#'   for them.
#' @param space The kind of point: `"real"`, `"integer"`, `"binary"` or `"permutation"`; see
#'   [optimlab_search].
#' @param n_vars The number of variables, if it does not follow from the bounds or `x0`.
#' @param x0 The start, by default a random point. A method with a population puts it in the first
#'   generation, and also takes a matrix or data frame with a member in each row.
#' @param K The greatest number of iterates, the start included. If you leave it out and `control`
#'   sets `max_evals` or `max_time`, only those limits apply.
#' @param patience Stop with the status `stalled` after this many steps without a better point.
#' @param maximize Whether to look for a maximum.
#' @param constraints A function of the point that returns comparisons, all of which must hold; see
#'   [optimlab_models].
#' @param equality,inequality Functions of the point. All values of `equality` must be 0, and all
#'   values of `inequality` at most 0.
#' @param penalty How to treat a point that violates a constraint.
#'   * A number is a fixed weight: the point's value is made worse by this number times the
#'     violation.
#'   * `"adaptive"` raises the weight while the search is among infeasible points, and lowers it
#'     while it is among feasible ones. This is known as strategic oscillation.
#'   * `"reject"` ranks an infeasible point below all feasible ones. `f` is not evaluated at such a
#'     point, unless it is the start.
#' @param repair A function that takes any candidate and returns the point to use in its place, such
#'   as `function(w) w / sum(w)`. Where it returns `NaN`, as this one does at 0, the start is used.
#' @param polish Whether to refine the best point with [minimize()] at the end, within what is left
#'   of the limits. The result's field `polish` holds that run. This needs a real space, and no
#'   `repair`.
#' @param control Options such as `max_evals`, `max_time` and `target`; see [optimlab_control()].
#' @references P. Baumann, summary of an optimisation course, HSLU. D. Kaszyński, optimisation
#'   lectures, SGH Warsaw School of Economics.
#' @return An [optimlab_result]. Its `climb_k` says which climb each step belongs to.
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
