# A candidate outside the bounds costs no evaluation, so `max_evals` alone might never end a run.
# It allows this many steps for each evaluation.
steps_per_evaluation <- 100

#' Simulated annealing
#'
#' Draws a candidate uniformly from the box of half-width `d` around the point, and accepts it with
#' probability `min(1, exp(-(f(candidate) - f(x)) / t))`. The temperature `t` starts at `t0` and is
#' multiplied by `a` after each step.
#'
#' Numbers come from R's generator in the lecture's order: one for each variable, then one to
#' decide. After [set.seed()] the path is the lecture's, and so is the stream left behind. `f` is
#' evaluated once for each candidate. A candidate outside the bounds, or where `f` is not finite,
#' is refused. At temperature 0 only better or equal ones are accepted.
#'
#' Another space, neighbourhood or a constraint makes it one of the
#' [metaheuristics][optimlab_search], which have a generator of their own, seeded from R's. `d` is
#' then optional, and so is `x0` if the bounds or `n_vars` describe the space.
#'
#' @inheritParams gradient_descent
#' @inheritParams hill_climbing
#' @param cooling The temperature of step `k`: `"geometric"` is `t0 * a^(k - 1)`, `"linear"` falls
#'   evenly towards 0, `"inverse"` is `t0 / k`, and `"logarithmic"` is `t0 / log2(k + 1)`. Only the
#'   first needs `a`.
#' @param neighbourhood The name of a neighbourhood, or your own function; see [optimlab_search].
#'   In a real space the default is the lecture's box.
#' @param K The number of iterates, the start included. If it is not given and `control` sets
#'   `max_evals` or `max_time`, the run uses that budget instead. Linear cooling needs to know its
#'   length, so it follows only `max_evals`.
#' @param x0 The starting point, a numeric vector. Its names reach `f` and the result.
#' @param d The half-width of the neighbourhood: one non-negative number, or one for each variable.
#' @param t0 The first temperature, a non-negative number.
#' @param a The cooling factor, from 0 to 1.
#' @param ... Named data for `f`.
#' @return An [optimlab_result], with the acceptance probability of each step in `A_k` and its
#'   temperature in `t_k`.
#' @inherit gradient_descent references
#' @family metaheuristics
#' @export
#' @examples
#' schaffer <- function(x) {
#'   0.5 + (sin(x[1]^2 - x[2]^2)^2 - 0.5) / (1 + 0.001 * (x[1]^2 + x[2]^2))^2
#' }
#' set.seed(1)
#' run <- simulated_annealing(schaffer, c(3, 4), d = 0.8, t0 = 100, a = 0.99, K = 2000)
#' run
#' plot(run, type = "convergence")
simulated_annealing <- function(f, x0, d, t0, a, K = 100, ..., maximize = FALSE, lower = -Inf,
                                upper = Inf, cooling = "geometric", space = "real", n_vars = NULL,
                                neighbourhood = NULL, equality = NULL, inequality = NULL,
                                penalty = "adaptive", repair = NULL, control = list(),
                                constraints = NULL) {
  check_call(f)
  dots <- solver_dots(list(...))
  draws_start <- missing(x0) && !missing(lower)
  lecture <- all(
    identical(space, "real"), !draws_start, identical(penalty, "adaptive"), !has_shape(x0),
    is.null(c(n_vars, neighbourhood, equality, inequality, constraints, repair))
  )
  if (lecture) d <- check_radius(d, check_point(x0, "x0"))
  rows <- if (missing(K)) annealing_rows(K, control, cooling) else check_count(K, "K")
  expected <- if (rows == K) rows else NA
  schedule <- annealing_schedule(cooling, t0, a, rows)
  if (lecture) {
    problem <- prepare_problem(
      environment(), f, x0, dots, maximize,
      lower = lower, upper = upper, control = control, x_arg = "x0", unused = "grad_norm"
    )
    working <- c(list(kind = "annealing", moves = list(kind = "uniform", d = d)), schedule)
    solve <- function(problem) cpp_simulated_annealing(problem, d, schedule, rows)
    return(run_method(problem, "simulated annealing", expected, solve, working = working))
  }
  if (missing(x0)) x0 <- NULL
  if (is.null(neighbourhood) && identical(space, "real")) neighbourhood <- "uniform"
  problem <- search_problem(environment(), dots, NULL, open = TRUE, unused = "grad_norm")
  problem$rows <- rows
  schedule$moves <- search_moves(neighbourhood, if (!missing(d)) d, 1, problem$space, problem$x)
  search_run(problem, "simulated annealing", "annealing", schedule, expected)
}

# The most iterates of a run that was given no `K`. Linear cooling must know them in advance.
annealing_rows <- function(default, control, cooling) {
  control <- check_control(control, "grad_norm")
  if (!has_budget(control)) return(default)
  linear <- identical(cooling, "linear")
  if (linear && control$max_evals == Inf) return(default)
  min(control$max_evals * if (linear) 1 else steps_per_evaluation, no_row_limit)
}

annealing_schedule <- function(cooling, t0, a, rows) {
  check_choice(cooling, "cooling", c("geometric", "linear", "inverse", "logarithmic"))
  t0 <- check_positive(t0, "t0", zero = TRUE)
  a <- if (cooling != "geometric" && missing(a)) 1 else check_positive(a, "a", zero = TRUE)
  if (a > 1) abort_expected("a", "a cooling factor from 0 to 1", a)
  list(schedule = cooling, t0 = t0, a = a, steps = rows - 1)
}
