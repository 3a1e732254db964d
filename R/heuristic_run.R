# A discrete or repaired point often lies on a constraint, and rounding must not put it outside.
rounding_slack <- 1e-9

# More iterates than any run reaches.
no_row_limit <- 1e15

# The numbers in a population or a neighbourhood, which then takes 160 MB.
most_search_cells <- 2e7

#' What the metaheuristics share
#'
#' @description
#' This page describes what [hill_climbing()], [tabu_search()], [simulated_annealing()],
#' [genetic_algorithm()], [evolution_strategy()], [particle_swarm()] and [minimize_global()] have in
#' common. They all need only the values of `f`, search four kinds of space, and take constraints.
#'
#' [set.seed()] makes a run repeatable. The first four also take
#' [random numbers of your own][optimlab_draws], so that you can follow a run by hand.
#'
#' @section Spaces and neighbourhoods:
#' The *space* is the set of points to search. A *neighbourhood* says which points are one move away
#' from the current one.
#'
#' | `space` | A point | Neighbourhoods, the default first |
#' | --- | --- | --- |
#' | `"real"` | Numbers from `lower` to `upper` | `"gaussian"`, `"uniform"`, `"step"` |
#' | `"integer"` | Whole numbers from `lower` to `upper` | `"step"`, `"uniform"`, `"gaussian"` |
#' | `"binary"` | `n_vars` zeros and ones | `"flip"` |
#' | `"permutation"` | 1 to `n_vars` in some order | `"swap"`, `"insert"`, `"two_opt"` |
#'
#' * `"gaussian"` adds a normal random number with standard deviation `d` to each variable.
#' * `"uniform"` changes each variable by up to `d`. In a real space it is the default of
#'   [simulated_annealing()].
#' * `"step"` changes one variable by exactly `d`.
#' * `"flip"` changes one bit.
#' * `"swap"` exchanges two entries, `"insert"` moves one entry to another place, and `"two_opt"`
#'   reverses a stretch of entries.
#'
#' Your own neighbourhood is a function of the point. It returns one random neighbour, or several
#' neighbours as a list or as the rows of a matrix.
#'
#' If you give no `d`, an integer variable whose range is 32 or more takes steps of several sizes:
#' 1, 4, 16 and so on, up to half its range. If it has no bounds, the size of its value is used in
#' place of the range.
#'
#' @section A starting population:
#' The methods with a population, and [minimize_global()], take a matrix or data frame as `x0`, with
#' a member in each row. They draw any further members at random. If you give the same matrix as
#' `population`, it is the whole first generation. The evolution strategies go on from the best of
#' these points.
#'
#' @section Constraints:
#' `constraints` returns comparisons, as in [optimlab_models], and the result then has their
#' `slacks`. You may also use `equality` and `inequality`. If one of those returns a comparison
#' instead of a number, that comparison has to hold.
#'
#' A point is feasible if `inequality(x) <= 0` and `abs(equality(x)) <= 1e-6`. To allow for
#' rounding, a discrete or repaired point may exceed an inequality by 1e-9. The *violation* of a
#' point is the sum of the amounts by which it exceeds these limits. A point at which `f` is not
#' finite is always refused.
#'
#' `x_opt` is the best feasible point, or `NA` if none was found. The history may include infeasible
#' points, and `violation_k` gives the violation of each.
#'
#' A random point in a real space would never satisfy an equality. So Newton's method first moves
#' each candidate onto the equalities, within the bounds. This is not done if you give a `repair`,
#' or a number as `penalty`.
#'
#' If a `repair` returns a point outside the bounds, that point is moved back inside and repaired
#' again. This is repeated until it satisfies both.
#'
#' @section Points with named parts:
#' `x0` may be a named list, as in [optimlab_models]. `f`, the constraints and `repair` then get
#' each point in that shape, and the result has it as `solution`. Your own neighbourhoods and
#' genetic operators still get a plain vector.
#'
#' @section Stopping:
#' These methods do not prove that their best point is the global optimum. They report `converged`
#' only if they reach `control$target`, or if [hill_climbing()] ends at a point whose neighbours are
#' all worse.
#'
#' To stop a run that no longer improves, use `patience`. The tolerances among the
#' [options][optimlab_control] do not apply. The exception is [simulated_annealing()], which has no
#' `patience` and takes the tolerances on steps and on changes in `f`.
#'
#' `max_time` is checked between any two calls of your functions. If it or an interrupt stops a
#' generation part of the way through, the points evaluated so far still count for `x_opt`. An
#' interrupt loses only the values that parallel workers have not yet sent back.
#'
#' @section Points that recur:
#' In a space of integers, bits or permutations, a search often meets the same point again. So a run
#' remembers the values of `f` at up to half a million points, and starts with an empty memory when
#' that is full. Looking up a value does not count as an evaluation. The result's `recalled` counts
#' the look-ups. A run with `max_evals` ends as `stalled` once the look-ups reach 20 times that
#' limit, or 20,000 if that is more.
#'
#' Remembering is right only if `f` always gives the same value at the same point. So:
#' * Nothing is remembered if `f` is noisy, or if there is a `control$callback`, which might change
#'   `f`.
#' * If `f` reads a variable that it also changes, or calls code that the package cannot inspect, a
#'   few recurring points are evaluated again. If a value differs, a message says so, and the run
#'   goes on without its memory.
#'
#' `control$cache` overrules these rules. `FALSE` evaluates every point, and `TRUE` remembers values
#' without checking them.
#'
#' @section Parallel work:
#' The points of a generation, or of a whole neighbourhood, can be evaluated in parallel.
#' * If `f` [compiles][optimlab_compiler], up to `control$threads` threads share the work, when
#'   there is enough of it.
#' * Any other `f` goes to the *workers* of `future::plan()`, if you have set one. These are other R
#'   processes, and are used only for as long as that proves faster. Any side effects of `f` happen
#'   in the workers, and not in your R session.
#'
#' The result does not depend on the number of threads or workers. That also holds for a noisy `f`,
#' provided that it draws random numbers at the starting point. Each evaluation then gets a seed of
#' its own.
#'
#' Workers do not have your options and S3 methods, so they may compute `f` differently. As a check,
#' the best point of each batch, and some others, are also evaluated in your session. If a value
#' differs, or if `f` fails only in a worker, a message says so and the run goes on without the
#' workers.
#'
#' @section Random numbers in f:
#' An `f` that draws random numbers is evaluated twice at the start, to tell two cases apart.
#' * If `f` calls [set.seed()], as in a simulation with common random numbers, it gives the same
#'   value each time. The search's own random numbers are not affected by that call.
#' * Otherwise `f` is *noisy*. `f_opt` is then the luckiest value that was seen, so the result also
#'   has `f_mean`; see [optimlab_result].
#'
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
    (is.null(problem[["program"]]) || cpp_program_size(problem$program)$routines)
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
