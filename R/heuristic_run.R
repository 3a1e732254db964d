# A discrete or repaired point often lies on a constraint, and rounding must not put it outside.
rounding_slack <- 1e-9

# More iterates than any run reaches.
no_row_limit <- 1e15

# The numbers in a population or a neighbourhood, which then takes 160 MB.
most_search_cells <- 2e7

#' What the metaheuristics share
#'
#' [hill_climbing()], [tabu_search()], [simulated_annealing()], [genetic_algorithm()],
#' [evolution_strategy()], [particle_swarm()] and [minimize_global()] need only values of `f`, work
#' in four kinds of space, and take constraints. [set.seed()] makes a run repeatable, and the
#' first four also take [given draws][optimlab_draws].
#'
#' @section Spaces and neighbourhoods:
#' | `space` | A point | Neighbourhoods, the default first |
#' | --- | --- | --- |
#' | `"real"` | Numbers from `lower` to `upper` | `"gaussian"`, `"uniform"`, `"step"` |
#' | `"integer"` | Whole numbers from `lower` to `upper` | `"step"`, `"uniform"`, `"gaussian"` |
#' | `"binary"` | `n_vars` zeros and ones | `"flip"` |
#' | `"permutation"` | 1 to `n_vars` in some order | `"swap"`, `"insert"`, `"two_opt"` |
#'
#' `"uniform"` changes each variable by up to `d`, `"gaussian"` with standard deviation `d`, and
#' `"step"` changes one by exactly `d`. Your own neighbourhood is a function of the point. It
#' returns one random neighbour, or several as a list or as the rows of a matrix.
#'
#' Without a `d`, an integer whose range is 32 or more takes moves of many sizes: steps of 1, 4, 16
#' and so on, up to half its range. If it has no bounds, its own size stands for the range.
#'
#' @section A starting population:
#' The population methods and [minimize_global()] take a matrix or data frame as `x0`, with a member
#' in each row, and draw any further members at random. Given as `population`, it is the whole first
#' generation. The evolution strategies go on from the best of these points.
#'
#' @section Points that recur:
#' In a space of integers, bits or permutations, a run remembers the values of `f` at its last half
#' million points. A point that recurs is looked up and is no evaluation. The result's `recalled`
#' counts those, and a run with `max_evals` ends as `stalled` once they are 20 times that limit.
#'
#' Nothing is remembered if `f` is noisy, or if there is a `control$callback`, which may change `f`.
#' If `f` reads a variable that it also changes, or calls code that cannot be read, a few of the
#' recurring points are evaluated again. Should a value differ, a message says so and the run goes
#' on without its memory. `control$cache` overrules all this: `FALSE` evaluates every point, and
#' `TRUE` trusts `f`.
#'
#' @section Constraints:
#' `constraints` returns comparisons as in [optimlab_models], and the result then has their
#' `slacks`. `x0` may be a named list as there: `f`, the constraints and `repair` get the point in
#' that shape, and so does the result's `solution`. Your own operators get a plain vector.
#'
#' A point is feasible if `inequality(x) <= 0` and `abs(equality(x)) <= 1e-6`. Discrete and repaired
#' points may exceed an inequality by 1e-9, for rounding. The violation is the sum of the excesses.
#' `x_opt` is the best feasible point, or `NA` if none was found. The history may hold others, as
#' `violation_k` shows. Points where `f` is not finite are always refused. A comparison that
#' `equality` or `inequality` returns has to hold, as in `constraints`.
#'
#' A random point would never meet an equality in real numbers. So unless there is a `repair` or a
#' fixed `penalty`, Newton's method first moves each candidate onto the equalities, within the
#' bounds. A `repair` that leaves the bounds is applied in turn with them until both agree.
#'
#' @section Stopping:
#' These methods prove nothing. They report `converged` only for `control$target`, or for a strict
#' local optimum of [hill_climbing()]. Of the [options][optimlab_control], the tolerances do not
#' apply; use `patience`. `max_time` is looked at between any two calls of your functions, and a
#' generation that it or an interrupt cuts short still counts for `x_opt`. Only what workers have
#' not yet sent back is lost to an interrupt.
#'
#' @section Parallel work:
#' A population, or a whole neighbourhood, is evaluated on up to `control$threads` threads if `f`
#' [compiles][optimlab_compiler] and the work is worth sharing. Any other `f` goes to the workers
#' of `future::plan()`, if you have set one, for as long as that proves faster. Side effects of `f`
#' then stay in the workers. Results do not depend on the number of threads or workers. That holds
#' for a noisy `f` too, provided it draws random numbers at the start: each evaluation then gets a
#' seed of its own.
#'
#' Workers lack your options and S3 methods, so the best point of each batch, and some others, are
#' evaluated here too. If a value differs, or `f` fails only there, a message says so and the run
#' goes on without them.
#'
#' @section Random numbers in f:
#' If `f` calls [set.seed()], as for common random numbers, the search keeps its own stream. If `f`
#' is noisy, the result has `f_mean` beside the luckiest draw `f_opt`; see [optimlab_result]. To
#' tell the two apart, an `f` that draws is evaluated twice at the start.
#'
#' @name optimlab_search
#' @family metaheuristics
#' @examples
#' # A portfolio whose weights add up to 1, with at most half in one asset.
#' risk <- function(w) sum(w^2 * c(0.04, 0.09, 0.16))
#' set.seed(1)
#' particle_swarm(risk, 0, 0.5, n_vars = 3, equality = function(w) sum(w) - 1, K = 50)
NULL

search_options <- c(function_options, "steps", "on_outside")

# The shared arguments are read from `frame`, the solver's own. `open` allows infinite bounds.
search_problem <- function(frame, dots, rows, open = FALSE, more_options = NULL) {
  started <- clock()
  given <- mget(
    c("patience", "polish", "keep_populations"), frame,
    ifnotfound = list(Inf, FALSE, FALSE)
  )
  if (eval(quote(missing(f)), frame)) abort_missing("f")
  f <- frame$f
  draws <- if ("draws" %in% more_options) search_draws(frame$control)
  first <- search_start(frame, open, draws$uniform)
  space <- first$space
  start <- first$x
  repair <- frame$repair
  caller <- frame
  if (!is.null(repair)) {
    wanted <- takes(check_function(repair, "repair"), dots)
    mend <- flat_result(on_flat_point(repair, dots[wanted], first$shape), first$shape)
    mend <- within_bounds(mend, space)
    start[] <- space_map(mend, space, "repair")(cbind(start))
    repair <- search_repair(mend, space, start)
    others <- list(f, frame$equality, frame$inequality, frame$constraints)
    elsewhere <- Reduce(`|`, lapply(others, takes, dots))
    only_here <- wanted & !elsewhere
    if (any(only_here)) {
      dots <- dots[!only_here]
      caller <- call_frame(list(f = f), dots)
    }
  }
  continuous <- space$kind == "real" && is.null(space$whole) && is.null(repair)
  if (check_flag(given$polish, "polish") && !continuous) {
    abort("polish", "`polish` needs a real space and no `repair`.")
  }
  settings <- c(search_penalty(frame$penalty), list(
    space = space, repair = repair, polish = given$polish,
    initial_population = first$initial_population,
    slack = if (continuous) 0 else rounding_slack,
    patience = check_count(given$patience, "patience", most = Inf),
    keep_populations = check_flag(given$keep_populations, "keep_populations")
  ))
  K <- if (!is.null(frame$K)) check_count(frame$K, "K")
  seed <- current_seed()
  prepare <- function(x) {
    prepare_problem(
      caller, f, x, dots, frame$maximize,
      lower = unname(space$lower), upper = space$upper, control = frame$control, x_arg = "x0",
      options = c(search_options, more_options, if (space$kind != "real") "cache"),
      finite_start = !is.null(space$start), equality = frame$equality,
      inequality = frame$inequality, constraints = frame$constraints, shape = first$shape,
      size_arg = c(names(Filter(length, list(x0 = frame$x0, n_vars = frame$n_vars))), "lower")[[1]]
    )
  }
  problem <- c(settings, prepare_at_start(prepare, start, first, repair, draws$uniform))
  problem$by_hand <- draws
  problem$next_draws <- draws$given
  # A solver that calls this one says when its own clock started.
  problem$started <- min(started, attr(frame$control, "started"))
  if (runs_in_r(problem)) {
    problem$batch <- parallel_batch(problem, noisy = !identical(seed, current_seed()))
  }
  problem$projects <- projects_candidates(problem)
  problem$memory <- memory_policy(problem, f, frame)
  problem$rows <- if (!is.null(K)) {
    K
  } else {
    if (has_budget(problem$control)) no_row_limit else rows(space$size)
  }
  problem
}

projects_candidates <- function(problem) {
  problem$space$kind == "real" && !is.null(problem$equality) && is.null(problem$repair) &&
    problem$handling != "fixed"
}

has_budget <- function(control) control$max_evals < Inf || control$max_time < Inf

search_penalty <- function(penalty) {
  if (!is.numeric(penalty)) {
    return(list(handling = check_choice(penalty, "penalty", c("adaptive", "reject"))))
  }
  list(handling = "fixed", weight = check_positive(penalty, "penalty"))
}

search_population <- function(population, default, genes, initial_population = NULL) {
  room <- floor(most_search_cells / genes)
  given <- max(2, NCOL(initial_population))
  if (is_population(population)) population <- given
  if (is.null(population)) population <- max(given, min(default, room))
  check_count(population, "population", given, min(room, 1e6))
}

# `expected` is the number of iterates that the progress bar runs to.
search_run <- function(problem, title, engine, settings, expected = problem$rows,
                       amend = identity) {
  force(settings)
  result <- run_method(
    problem, title, if (isTRUE(expected < no_row_limit)) expected else NA,
    function(problem) cpp_metaheuristic(problem, engine, settings),
    function(result, raw) amend(search_amend(result, raw, problem)),
    working = c(list(kind = engine), without_functions(settings), start_draws(problem))
  )
  with_model_fields(if (problem$polish) search_polish(result, problem) else result, problem)
}

# The user's operators would bring their environments into the result.
without_functions <- function(settings) {
  kept <- Filter(Negate(is.function), settings)
  lapply(kept, function(x) if (is.list(x)) without_functions(x) else x)
}

runs_in_r <- function(problem) {
  is.null(problem$native) &&
    (is.null(problem[["program"]]) || cpp_program_size(problem$program)$calls_r)
}

search_amend <- function(result, raw, problem) {
  if (!raw$feasible) {
    if (result$status == "converged") result$status <- "stalled"
    result$message <- sub(", so the point may be a local optimum", "", result$message, fixed = TRUE)
    result$message <- paste("No feasible point with a finite f was found.", result$message)
  }
  result <- with_memory_note(result, problem)
  result$space <- problem$space$kind
  archive <- problem$state$archive
  if (!is.null(archive)) {
    cells <- matrix(archive$cells, ncol = length(problem$x) + 2, byrow = TRUE)
    colnames(cells) <- c("k", make.unique(c("k", "f", variable_names(problem$x)))[-(1:2)], "f")
    result$populations <- as.data.frame(cells)
    if (!archive$complete) inform("thinned", "Only the first 128 MB of the populations were kept.")
  }
  class(result) <- c("optimlab_search", class(result))
  result
}

search_polish <- function(result, problem) {
  control <- problem$control[setdiff(function_options, c("history", "progress", "callback"))]
  control$max_evals <- c(problem$noise$budget, control$max_evals)[[1]] - result$evaluations
  max_time <- c(problem$noise$max_time, control$max_time)[[1]]
  control$max_time <- max_time - (clock() - problem$started)
  last <- length(result$f_hist)
  start <- if (is.na(result$f_opt)) result$x_hist[last, ] else result$x_opt
  ended <- result$status %in% c("converged", "interrupted") || !is.finite(result$f_hist[[last]])
  if (ended || control$max_evals < 1 || control$max_time <= 0) return(result)
  functions <- lapply(bound_functions(problem), point_only)
  fit <- keeping_if_cut_short(result, minimize(
    functions$f, start,
    lower = problem$lower, upper = problem$upper, equality = functions$equality,
    inequality = functions$inequality, maximize = problem$maximize, control = control
  ))
  fit <- naming_time_limit(fit, max_time)
  gain <- (result$f_opt - fit$f_opt) * if (problem$maximize) -1 else 1
  if (!is.na(fit$f_opt) && !isTRUE(gain <= 0)) {
    if (is.na(gain)) result$message <- sub("^No feasible[^.]*[.] ", "", result$message)
    result[c("x_opt", "f_opt")] <- fit[c("x_opt", "f_opt")]
    for (field in mean_fields) result[[field]] <- fit[[field]]
    result$message <- paste(result$message, "Polishing then improved the best point.")
  }
  result$evaluations <- result$evaluations + fit$evaluations
  result$t_eval <- result$t_eval + fit$t_eval
  result$polish <- sharing_functions(fit, result)
  result
}
