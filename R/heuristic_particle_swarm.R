#' Particle swarm optimisation
#'
#' Searches for a global minimum with a swarm of moving points, the particles. At each step a
#' particle keeps part of its velocity, and is pulled towards two places. One is the best point that
#' it has visited itself. The other is the best point that its *informants* have visited, which are
#' the particles that tell it what they find.
#'
#' @details
#' The strength of each pull is random. It is usually drawn for each coordinate separately. In up to
#' half of the moves it is drawn once for all the coordinates, which helps a particle to follow a
#' slanting valley.
#'
#' When over three quarters of the particles have the same best value, the swarm has collapsed. It
#' is then scattered at random again.
#'
#' The particles move among real numbers. In an integer or binary space those are rounded, and in a
#' space of permutations they are replaced by their ranks.
#'
#' By default `K` is 1,000.
#'
#' @inheritParams genetic_algorithm
#' @param population The number of particles. The default is 40, or fewer if `control$max_evals` is
#'   small, but at least `10 + 2 * sqrt(n)` for `n` variables. You may instead give their first
#'   positions, as a matrix or data frame with a particle in each row.
#' @param inertia The share of its velocity that a particle keeps.
#' @param cognitive,social The greatest strength of the pull towards a particle's own best point,
#'   and of the pull towards that of its informants.
#' @param topology Who informs whom. With `"random"`, each particle informs three random others,
#'   which are drawn again whenever a step finds nothing better. With `"ring"` it informs its two
#'   neighbours in a ring, and with `"global"` the whole swarm.
#' @return An [optimlab_result]. For each step it also has the mean of `f` in `mean_k`, and the
#'   particles' mean speed in `speed_k`. Speed is measured as a share of the distance between the
#'   bounds.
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
