# Makes many runs, each with a seed of its own, here or on the workers of a plan.

# The user's functions with their data, whose values show whether a worker solved the same problem.
witness <- function(f, dots, options) {
  data <- dots[!(dot_names(dots) %in% options)]
  functions <- c(list(f), dots[dot_names(dots) %in% c("equality", "inequality", "constraints")])
  lapply(Filter(is.function, functions), function(fun) with_dots(fun, data[takes(fun, data)]))
}

# A function that solves a round of shares, in so many seconds for each: on the workers, until they
# are found to differ.
share_solver <- function(shared, functions, ways, deadline) {
  remote <- has_workers()
  needs <- if (remote) worker_needs(c(shared[1:2], shared[[3]]))
  here <- function(tasks, seconds) {
    runs <- keeping_stream(do.call(solve_share, c(list(tasks, seconds), shared), quote = TRUE))
    lapply(runs, check_not_time_limit)
    runs
  }
  function(round, seconds) {
    if (!remote) {
      return(here(unlist(round, recursive = FALSE), seconds * ceiling(length(round) / ways)))
    }
    jobs <- lapply(list(solve = solve_share, testify = testify), `environment<-`, baseenv())
    answers <- keeping_stream(on_workers(round, function(tasks, seconds, jobs, shared, functions) {
      runs <- do.call(jobs$solve, c(list(tasks, seconds), shared), quote = TRUE)
      # Under a time limit, one run has to speak for its share.
      checked <- if (seconds < Inf) runs[1] else runs
      list(runs = runs, values = lapply(checked, jobs$testify, functions))
    }, list(seconds, jobs, shared, functions), needs))
    unlist(recursive = FALSE, Map(function(tasks, answer) {
      if (inherits(answer, "error")) return(rep(list(answer), length(tasks)))
      failure <- Find(function(run) inherits(run, "error"), answer$runs)
      checked <- answer$runs[seq_along(answer$values)]
      agrees <- same_values(keeping_stream(lapply(checked, testify, functions)), answer$values)
      if (remote && agrees && is.null(failure)) return(answer$runs)
      runs <- here(tasks, max(min(seconds, deadline - clock()), 0))
      both <- seq_len(min(length(runs), length(answer$runs)))
      failed <- function(runs) vapply(runs[both], inherits, NA, "error")
      if (remote && !(agrees && identical(failed(runs), failed(answer$runs)))) {
        note_workers_differ(if (agrees) failure)
        remote <<- FALSE
      }
      runs
    }, round, answers))
  }
}

# Workers run this and the next, so they use base R only.
solve_share <- function(tasks, seconds, solver, f, arguments, kinds) {
  deadline <- unclass(Sys.time()) + seconds
  if (!identical(RNGkind(), kinds)) suppressWarnings(do.call(RNGkind, as.list(kinds)))
  solve <- function(...) solver(f, ...)
  runs <- list()
  for (i in seq_along(tasks)) {
    task <- tasks[[i]]
    left <- max(deadline - unclass(Sys.time()), 0)
    if (left == 0 && i > 1) break
    if (left < Inf) arguments$control$max_time <- left / (length(tasks) - i + 1)
    if (!is.null(task$max_evals)) arguments$control$max_evals <- task$max_evals
    set.seed(task$seed)
    given <- c(task$start, arguments)
    runs[i] <- list(tryCatch(do.call(solve, given, quote = TRUE), error = identity))
  }
  runs
}

# The values of the functions where a run began and where it was best.
testify <- function(run, functions) {
  if (!is.list(run) || length(run[["x_hist"]]) == 0) return(NULL)
  lapply(functions, function(fun) {
    set.seed(1)
    tryCatch(suppressWarnings(c(fun(run$x_hist[1, ]), fun(run$x_opt))), error = function(e) NULL)
  })
}

# One field of each run, which may be an error.
run_column <- function(runs, name, otherwise) {
  vapply(runs, function(run) c(run[[name]], otherwise)[[1]], otherwise)
}

# The name of a method's start, or NULL if it takes only a box.
start_argument <- function(method) {
  arguments <- names(formals(method))
  if ("x0" %in% arguments) "x0" else if (!identical(arguments[2], "lower")) arguments[2]
}

# The arguments go in as values, and the call that an error shows stays short.
call_method <- function(method, f, arguments, x = NULL) {
  name <- if (!is.null(x)) start_argument(method)
  start <- if (identical(name, "x0")) list(x0 = x) else if (!is.null(name)) list(x)
  do.call(function(...) method(f, ...), c(start, arguments), quote = TRUE)
}
