# A candidate outside the bounds costs no evaluation, so `max_evals` alone might never end a run.
# It allows this many steps for each evaluation.
steps_per_evaluation <- 100

#' Simulated annealing
#'
#' @description
#' Searches for a global minimum by random steps. A better point is always accepted, and a worse one
#' sometimes, so the search can climb out of a local minimum. Worse points are accepted less often
#' as the temperature falls.
#'
#' Each step draws a candidate uniformly from the box of half-width `d` around the current point
#' `x`. It accepts the candidate with probability `min(1, exp(-(f(candidate) - f(x)) / t))`. The
#' temperature `t` starts at `t0`, and is multiplied by `a` after each step.
#'
#' ```
#' simulated_annealing(f, x0, d = 0.8, t0 = 100, a = 0.99, K = 2000)
#' simulated_annealing(f, x0)  # chooses d, t0, a and K itself
#' ```
#'
#' @section The lecture's algorithm:
#' If you give `x0`, `d`, `t0` and `a`, the run takes its random numbers from R in the lecture's
#' order. That is one for each variable, and then one to decide on the candidate. So after
#' [set.seed()] the path is the same as that of the lecture's code, and so are the random numbers
#' that follow the run.
#'
#' `f` is evaluated once for each candidate. A candidate is refused if it is outside the bounds, or
#' if `f` is not finite there. At temperature 0, only a better or equal candidate is accepted.
#'
#' To work a run by hand with random numbers of your own, see [optimlab_draws].
#'
#' @section Beyond the lecture:
#' You may also choose another `space` or `neighbourhood`, add constraints, or leave settings out.
#' The run then works like the other [metaheuristics][optimlab_search]. It uses a random number
#' generator of its own, which is seeded from R's. `x0` is optional if the bounds or `n_vars`
#' describe the space.
#'
#' @section Settings that are left out:
#' If you leave out `d`, `t0` or `a`, the run chooses it:
#'
#' * `d` starts at a tenth of the distance between the bounds. Without bounds it starts at a tenth
#'   of the size of `x0`, and at 0.1 or more. So variables of very different sizes need bounds, or a
#'   start of the right size. In a real space `d` then adapts, so that a quarter of the candidates
#'   are accepted. Some candidates also make a longer jump in one variable, to reach other valleys.
#' * `t0` is the median size of the change in `f`, among up to 50 neighbours of the start.
#' * `a` is chosen so that cooling ends just when `K`, `max_evals` or `max_time` ends the run. It is
#'   corrected from time to time.
#'
#' `K` is then by default 10,000 plus 2,000 for each variable, and at most a million. The result's
#' `schedule` has the last `d`, the `t0` and the mean `a`.
#'
#' There is one exception. Suppose that you give the whole cooling schedule, and go beyond the
#' lecture in some other way, such as by a `neighbourhood`, a constraint or no `x0`. A `d` that is
#' left out then stays at its first value, and `K` is 100 by default.
#'
#' @inheritParams gradient_descent
#' @inheritParams hill_climbing
#' @param cooling How the temperature falls. At step `k` it is `t0 * a^(k - 1)` for `"geometric"`,
#'   `t0 / k` for `"inverse"`, and `t0 / log2(k + 1)` for `"logarithmic"`. With `"linear"` it falls
#'   evenly towards 0 over the run. Only geometric cooling uses `a`.
#' @param neighbourhood The name of a neighbourhood, or your own function; see [optimlab_search]. In
#'   a real space the default is `"uniform"`, the lecture's box.
#' @param K The number of iterates, the start included. If you leave it out and `control` sets
#'   `max_evals` or `max_time`, the run goes on until that limit instead. Linear cooling must know
#'   the length of the run in advance, so for it only `max_evals` can replace `K`.
#' @param x0 The starting point, a numeric vector. Its names are passed on to `f` and to the result.
#' @param d The half-width of the neighbourhood: one non-negative number, or one for each variable.
#' @param t0 The first temperature, a non-negative number.
#' @param a The cooling factor, from 0 to 1.
#' @param ... Named data for `f`.
#' @return An [optimlab_result]. It also has the acceptance probability of each step in `A_k`, and
#'   its temperature in `t_k`.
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
#'
#' simulated_annealing(himmelblau, c(0, 0))$schedule
simulated_annealing <- function(f, x0, d, t0, a, K = 100, ..., maximize = FALSE, lower = -Inf,
                                upper = Inf, cooling = "geometric", space = "real", n_vars = NULL,
                                neighbourhood = NULL, equality = NULL, inequality = NULL,
                                penalty = "adaptive", repair = NULL, control = list(),
                                constraints = NULL) {
  check_call(f)
  dots <- list(...)
  draws_start <- missing(x0) && !missing(lower)
  lecture <- all(
    identical(space, "real"), !draws_start, identical(penalty, "adaptive"), !has_shape(x0),
    is.null(c(n_vars, neighbourhood, equality, inequality, constraints, repair))
  )
  chooses <- c(
    d = missing(d) && lecture, t0 = missing(t0), a = missing(a) && identical(cooling, "geometric")
  )
  if (any(chooses) || !lecture) {
    if (missing(x0) && lecture) abort_missing("x0")
    if (missing(x0)) x0 <- NULL
    return(general_annealing(environment(), dots, any(chooses)))
  }
  d <- check_radius(d, check_point(x0, "x0"))
  rows <- if (missing(K)) annealing_rows(K, control, cooling) else check_count(K, "K")
  schedule <- annealing_schedule(cooling, t0, if (!missing(a)) a else 1, rows)
  problem <- prepare_problem(
    environment(), f, x0, dots, maximize,
    lower = lower, upper = upper, control = control, x_arg = "x0",
    options = c(search_options, step_tolerances, "draws")
  )
  working <- c(list(kind = "annealing", moves = list(kind = "uniform", d = d)), schedule)
  solve <- function(problem) cpp_simulated_annealing(problem, d, schedule, rows)
  run_method(problem, "simulated annealing", if (rows == K) rows else NA, solve, working = working)
}

# `frame` is that of simulated_annealing(). `tunes` says that the run has settings to choose.
general_annealing <- function(frame, dots, tunes) {
  given <- function(name) !eval(call("missing", name), frame)
  options <- c(step_tolerances, "draws")
  problem <- search_problem(frame, dots, NULL, open = TRUE, more_options = options)
  space <- problem$space
  K <- if (tunes && !given("K")) min(1e4 + 2e3 * space$size, 1e6) else check_count(frame$K, "K")
  problem$rows <- if (given("K")) K else annealing_rows(K, frame$control, frame$cooling)
  open <- c(t0 = !given("t0"), a = !given("a") && identical(frame$cooling, "geometric"))
  schedule <- annealing_schedule(
    frame$cooling, if (given("t0")) frame$t0 else 1, if (given("a")) frame$a else 1, problem$rows
  )
  schedule[names(which(open))] <- NaN
  kind <- frame$neighbourhood
  if (is.null(kind) && space$kind == "real") kind <- "uniform"
  schedule$moves <- search_moves(kind, if (given("d")) frame$d, 1, space, problem$x)
  has_radius <- space$kind == "real" && !is.function(kind)
  schedule$adapts <- tunes && !given("d") && has_radius
  with_choices <- function(result) {
    used <- c(problem$state$schedule)
    result$schedule <- c(
      if (has_radius) list(d = used[[1]] * schedule$moves$d), list(t0 = used[[2]]),
      if (frame$cooling == "geometric") list(a = used[[3]])
    )
    result
  }
  search_run(
    problem, "simulated annealing", "annealing", schedule, if (problem$rows == K) K else NA,
    if (tunes) with_choices else identity
  )
}

# The most iterates of a run that was given no `K`. Linear cooling must know them in advance.
annealing_rows <- function(default, control, cooling) {
  control <- check_control(control)
  if (!has_budget(control)) return(default)
  linear <- identical(cooling, "linear")
  if (linear && control$max_evals == Inf) return(default)
  min(control$max_evals * if (linear) 1 else steps_per_evaluation, no_row_limit)
}

annealing_schedule <- function(cooling, t0, a, rows) {
  check_choice(cooling, "cooling", c("geometric", "linear", "inverse", "logarithmic"))
  t0 <- check_positive(t0, "t0", zero = TRUE)
  a <- check_positive(a, "a", zero = TRUE)
  if (a > 1) abort_expected("a", "a cooling factor from 0 to 1", a)
  list(schedule = cooling, t0 = t0, a = a, steps = rows - 1)
}
