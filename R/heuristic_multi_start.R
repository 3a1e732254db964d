#' Run a solver from many starts
#'
#' Runs `solver` once from each of several starts, and returns the best run. This is the simplest
#' way to look for a global optimum with a local method. Each run has a random seed of its own, so
#' after [set.seed()] the result can be repeated.
#'
#' @section Limits:
#' `max_evals` and `max_time` in `control` apply to the whole call. Each run gets an equal share of
#' the evaluations, and an equal share of the time that is left when it begins. If nothing is left
#' for some starts, they are not tried, and the result's message says so.
#'
#' @section Failures and interrupts:
#' If a run fails with an error, that is recorded and the other runs go on. Only if they all fail is
#' the first error signalled.
#'
#' After an interrupt, [last_run()] has the runs that were complete. If the runs were not parallel,
#' it also has the one that was under way.
#'
#' @section Parallel runs:
#' If you have set a `future::plan()`, the runs are shared among its *workers*, which are other R
#' processes. The workers must have optimlab installed. The result does not depend on the plan.
#'
#' A few evaluations check that the workers compute the same values of `f` as your own R session. If
#' they do not, a message says so, and all the runs are made in your session. These evaluations do
#' not count towards `max_evals`.
#'
#' If a worker's process dies, all the starts that are sent to it fail, until you set the plan
#' again.
#'
#' @param f The objective, or whatever else `solver` takes as its first argument.
#' @param lower,upper The bounds between which the starts are drawn. Real starts form a Latin
#'   hypercube: the range of each variable is cut into as many equal parts as there are starts, and
#'   each part gets one. The bounds are also passed to `solver`, if it has such arguments. If you
#'   give neither bounds nor your own `starts`, `solver` is called without a start.
#' @param ... Named arguments of `solver`, such as `control`, and data for `f`.
#' @param starts The number of starts to draw. Or the starts themselves, as a list of points, or as
#'   a matrix or data frame with one in each row.
#' @param solver A solver of this package, or your own function `(f, x, ...)`. Yours must return the
#'   result of such a solver, or a list with the lectures' [five fields][as_run]. If the solver has
#'   an argument `x0`, the start is passed as that.
#' @return The result of the best run, but with `evaluations` and `t_eval` for all the runs
#'   together. It also has:
#'   * `runs`: a list with the result of each run, or the class and message of its error.
#'   * `starts`: a data frame with the `status`, `f_opt`, `evaluations` and `message` of each run.
#' @family metaheuristics
#' @export
#' @examples
#' set.seed(1)
#' best <- multi_start(himmelblau, c(-5, -5), c(5, 5), starts = 12)
#' best
#' unique(round(t(sapply(best$runs, coef)), 3))
multi_start <- function(f, lower = NULL, upper = NULL, ..., starts = 20, solver = minimize) {
  check_call(f)
  started <- clock()
  if (missing(f)) abort_missing("f")
  options <- names(formals(check_function(solver, "solver")))
  dots <- list(...)
  points <- multi_start_points(starts, lower, upper, dots[intersect(names(dots), options)])
  bounds <- Filter(Negate(is.null), list(lower = lower, upper = upper))
  arguments <- c(dots, bounds[names(bounds) %in% options])
  limits <- whole_limits(dots[["control"]])
  tasks <- multi_start_tasks(points, if ("x0" %in% options) "x0" else "", limits$max_evals)
  runs <- list()
  earlier <- the$last_run
  cut_short <- TRUE
  on.exit(if (cut_short) multi_start_keep(runs, earlier, started), add = TRUE)
  ways <- if (has_workers()) min(future::nbrOfWorkers(), length(tasks)) else 1
  solve_all <- share_solver(
    list(solver, f, arguments, RNGkind()), witness(f, dots, options), ways,
    started + limits$max_time
  )
  # A few shares for each worker balance the load, and an interrupt loses one round at most.
  size <- if (has_workers()) ceiling(length(tasks) / (4 * ways)) else 1
  shares <- unname(split(tasks, ceiling(seq_along(tasks) / size)))
  waves <- ceiling(length(shares) / ways)
  for (round in split(shares, ceiling(seq_along(shares) / if (has_workers()) 2 * ways else 1))) {
    left <- limits$max_time - (clock() - started)
    if (left <= 0 && length(runs) > 0) break
    runs <- c(runs, solve_all(round, max(left, 0) / waves))
    waves <- waves - ceiling(length(round) / ways)
  }
  cut_short <- FALSE
  if (inherits(runs[[1]], "optimlab_error") && length(points[[1]]) == 1 && !is.null(lower)) {
    check_single_variable(witness(f, dots, options)[[1]], points[[1]], "lower")
  }
  runs <- with_own_runs(runs, witness(f, dots, options)[1], dots[["maximize"]])
  result <- naming_time_limit(multi_start_result(runs, started), limits$max_time)
  result$message <- paste0(result$message, sharing_note(limits, length(runs), length(points)))
  result
}

# The runs, with any plain lists of the five fields made results. `functions` may hold their `f`.
with_own_runs <- function(runs, functions, maximize) {
  plain <- vapply(runs, is_lecture_result, NA)
  if (!any(plain)) return(runs)
  own <- lapply(runs[plain], own_run, "solver")
  if (is.null(maximize)) {
    moved <- Filter(function(run) length(unique(run$f_hist)) > 1, own)
    maximize <- length(moved) > 0 && all(vapply(moved, `[[`, NA, "maximize"))
  }
  f <- cpp_pack(list(f = functions[[1]]))$f
  replace(runs, plain, lapply(own, function(run) {
    structure(replace(run, "maximize", maximize), objective = f)
  }))
}

whole_limits <- function(control) {
  sapply(c("max_evals", "max_time"), simplify = FALSE, function(name) {
    given <- if (is.list(control)) control[[name]]
    if (is.null(given)) Inf else control_checks[[name]](given, paste0("control$", name))
  })
}

# The evaluations are dealt out beforehand, so that the runs do not depend on the plan.
multi_start_tasks <- function(points, start_name, max_evals) {
  seeds <- sample.int(.Machine$integer.max, length(points))
  count <- min(length(points), max_evals)
  lapply(seq_len(count), function(i) {
    list(
      start = if (!is.null(points[[i]])) stats::setNames(points[i], start_name), seed = seeds[[i]],
      max_evals = if (max_evals < Inf) max_evals %/% count + (i <= max_evals %% count)
    )
  })
}

sharing_note <- function(limits, tried, count) {
  shared <- c(
    if (limits$max_evals < Inf) counted(limits$max_evals, "evaluation"),
    if (limits$max_time < Inf) sprintf("%.3g seconds", limits$max_time)
  )
  if (length(shared) == 0) return(NULL)
  paste0(
    " The runs shared ", paste(shared, collapse = " and "),
    if (tried < count) paste0(", which left ", counted(count - tried, "start"), " untried"), "."
  )
}

multi_start_points <- function(starts, lower, upper, options) {
  if (is.data.frame(starts)) starts <- as.matrix(starts)
  if (is.matrix(starts)) starts <- lapply(seq_len(nrow(starts)), function(i) starts[i, ])
  if (is.list(starts) && length(starts) > 0) return(unname(lapply(starts, check_point, "starts")))
  count <- check_count(starts, "starts", most = 1e6)
  kind <- options[["space"]]
  if (is.null(c(lower, upper, kind))) return(vector("list", count))
  space <- search_space(if (is.null(kind)) "real" else kind, lower, upper, options$n_vars, NULL)
  check_count(count, "starts", most = floor(most_search_cells / space$size))
  if (space$kind != "real") return(replicate(count, space_draw(space), simplify = FALSE))
  shares <- matrix(replicate(space$size, sample.int(count) - stats::runif(count)), count) / count
  lapply(seq_len(count), function(i) space$lower + shares[i, ] * (space$upper - space$lower))
}

# The run that was under way has left itself in last_run(), unless that still is the `earlier` one.
multi_start_keep <- function(runs, earlier, started) {
  runs <- with_own_runs(runs, list(NULL), NULL)
  cut_short <- identical(the$last_run$status, "interrupted") && !identical(the$last_run, earlier)
  if (cut_short) runs <- c(runs, list(the$last_run))
  if (!any(vapply(runs, inherits, NA, "optimlab_result"))) return()
  result <- multi_start_result(runs, started)
  result$status <- "interrupted"
  result$message <- paste0("The search was interrupted after ", counted(length(runs), "start"), ".")
  the$last_run <- result
}

multi_start_result <- function(runs, started) {
  failed <- vapply(runs, inherits, NA, "error")
  if (all(failed)) stop(runs[[1]])
  odd <- Find(function(run) !inherits(run, "optimlab_result"), runs[!failed])
  if (!all(vapply(runs[!failed], inherits, NA, "optimlab_result"))) {
    abort("solver", "`solver` must return a result or its five fields, not ", describe(odd), ".")
  }
  column <- function(name, otherwise) run_column(runs, name, otherwise)
  table <- data.frame(
    status = column("status", "error"), f_opt = column("f_opt", NA_real_),
    evaluations = column("evaluations", NA_real_), message = column("message", "")
  )
  sign <- if (runs[!failed][[1]]$maximize) -1 else 1
  means <- column("f_mean", NA_real_)
  best <- order(failed, sign * ifelse(is.na(means), table$f_opt, means))[[1]]
  result <- runs[[best]]
  runs[!failed] <- lapply(runs[!failed], sharing_functions, result)
  # The call of an error, and any trace, hold the values of all the arguments.
  runs[failed] <- lapply(runs[failed], function(error) {
    classes <- grep("^rlang_", class(error), invert = TRUE, value = TRUE)
    structure(list(message = conditionMessage(error), call = NULL), class = classes)
  })
  result$message <- paste0(
    "Start ", best, " of ", length(runs), " was best",
    if (any(failed)) paste0(", and ", sum(failed), " failed"), ". ", result$message
  )
  result$evaluations <- sum(table$evaluations[!failed])
  result$t_eval <- as.difftime(clock() - started, units = "secs")
  result[c("starts", "runs")] <- list(table, runs)
  result
}
