#' Particle swarm optimisation
#'
#' Each particle keeps some of its velocity, and is drawn at random strength to the best place that
#' it has seen and to the best that its informants have. The strength is drawn for each coordinate
#' or, in up to half of the moves, once for all. A swarm that has collapsed is scattered anew.
#'
#' Integers and bits are reached by rounding, and permutations by ranking. `K` is 1,000 by default.
#'
#' @inheritParams genetic_algorithm
#' @param inertia The share of its velocity that a particle keeps.
#' @param cognitive,social The pulls to its own best place, and to that of its informants.
#' @param topology Who informs whom: three `"random"` particles, drawn again whenever a step finds
#'   nothing better; the two neighbours in a `"ring"`; or all, in a `"global"` swarm.
#' @return An [optimlab_result], with each step's mean `f` in `mean_k`, and the mean speed as a
#'   share of the box in `speed_k`.
#' @inherit hill_climbing references
#' @family metaheuristics
#' @export
#' @examples
#' set.seed(1)
#' particle_swarm(ackley, rep(-30, 4), rep(30, 4), K = 200, polish = TRUE)
particle_swarm <- function(f, lower = NULL, upper = NULL, ..., space = "real", n_vars = NULL,
                           x0 = NULL, population = NULL, inertia = 0.72, cognitive = 1.19,
                           social = 1.19, topology = "random", K = NULL, patience = Inf,
                           maximize = FALSE, equality = NULL, inequality = NULL,
                           penalty = "adaptive", repair = NULL, keep_populations = FALSE,
                           polish = FALSE, control = list(), constraints = NULL) {
  check_call(f)
  pull <- function(value, arg) {
    if (check_positive(value, arg, zero = TRUE) > 100) abort_expected(arg, "at most 100", value)
    value
  }
  settings <- list(
    inertia = check_share(inertia, "inertia"), cognitive = pull(cognitive, "cognitive"),
    social = pull(social, "social"),
    topology = check_choice(topology, "topology", c("random", "ring", "global"))
  )
  problem <- search_problem(environment(), list(...), function(n) 1000)
  n <- problem$space$size
  # A larger swarm explores better, if the budget leaves it enough steps.
  size <- max(10 + 2 * sqrt(n), min(40, problem$control$max_evals / 700))
  settings$population <- search_population(population, floor(size), n, problem$initial_population)
  search_run(problem, "particle swarm", "swarm", settings)
}
