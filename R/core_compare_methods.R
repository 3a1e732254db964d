#' Compare methods on many problems
#'
#' @description
#' Runs each method on each problem, once for each seed. The result tells how often each method
#' solved the problems, and at what cost. `plot()` draws the methods' performance profiles.
#'
#' ```r
#' compare_methods(c("bfgs", "nelder_mead"), c("booth", "rosenbrock"), seeds = 1:5)
#' ```
#'
#' @section How a method is run:
#' Each run begins with [set.seed()]. If the problem has no start `x`, one is then drawn uniformly
#' between its bounds. So for one seed, every method starts from the same point. R's random numbers
#' are left as they were before the comparison.
#'
#' A method is called as `method(f, x, ...)`. If it has an argument `x0`, the start is passed as
#' that. If it has the arguments `lower` and `upper`, it gets the bounds. A run that fails is
#' recorded with its error, and the other runs go on.
#'
#' If you have set a `future::plan()`, the runs are shared among its workers, as in [multi_start()].
#' That changes only their times.
#'
#' @section How evaluations are counted:
#' Every method gets `f` as a black box that counts its calls. So your own method, if it returns the
#' lectures' [five fields][as_run], competes on equal terms. Nothing is compiled, and a derivative
#' costs the evaluations that its finite differences need.
#'
#' If a problem in `n` variables has a `gradient`, each call of that counts as `n` evaluations. Each
#' call of a `hessian` counts as `n * (n + 1) / 2`.
#'
#' The cost of a run is that of the whole run. So give a method a stopping rule if it would
#' otherwise go on after it has reached the optimum.
#'
#' @section When a problem counts as solved:
#' A run has solved its problem if both of these hold:
#'
#' * `x_opt` is feasible. It lies within the bounds, and violates no constraint by more than
#'   `tolerance / 100`.
#' * `f_opt` is worse than the best known value, `best`, by at most `tolerance * max(1, abs(best))`.
#'
#' `best` is the best among the values of the feasible runs and the problem's own `f_opt`. The
#' problem's `f_opt` is ignored if its `x_opt` is not feasible.
#'
#' @section Performance profiles:
#' A *case* is one problem with one seed. In each case, a method's *ratio* is its cost divided by
#' the least cost of any method that solved the case. A cost of 0 counts as 1, or as a microsecond
#' if it is a time.
#'
#' A method's profile shows, for each ratio, the fraction of the cases that it solved within that
#' ratio. So the height at the left end tells how often the method was the cheapest. The height at
#' the right end tells how often it succeeded at all.
#'
#' @param methods A named list of methods. Each is a function, such as [gradient_descent()] or your
#'   own, or the name of a method of [minimize()]. A character vector of such names also works.
#' @param problems Names of [test problems][test_problem], or a list of such names and of your own
#'   problems. Your own problem is a list with the function `f`. It needs a start `x`, or the bounds
#'   `lower` and `upper`, or both. It may have a `name`, the best value `f_opt` and the best point
#'   `x_opt`. If it has `maximize`, `gradient`, `hessian`, `equality`, `inequality` or
#'   `constraints`, these are passed to each method.
#' @param seeds Whole numbers, one for each repeat of the runs.
#' @param ... For `compare_methods()`, named arguments for every method, such as `control`. For
#'   `plot()`, graphical parameters such as `main`.
#' @param tolerance How near to the best value a run must come.
#' @param x,object A value of `compare_methods()`.
#' @param cost What to compare: `"evaluations"`, `"time"` or `"iterations"`.
#' @param row.names,optional As in [as.data.frame()].
#' @return A list of class `optimlab_benchmark`.
#'   * `as.data.frame()` gives a row for each run. Its columns are `method`, `problem`, `seed`,
#'     `solved`, `f_opt`, the `gap` to the best value, the largest `violation` of a constraint or
#'     bound, `status`, `iterations`, `evaluations`, `seconds` and `message`.
#'   * `summary()` gives a row for each method, with its median costs over the runs that solved
#'     their problem.
#' @references E. D. Dolan and J. J. Moré (2002), Benchmarking optimization software with
#'   performance profiles, Mathematical Programming 91.
#' @export
#' @examples
#' steepest <- function(f, x) steepest_descent(f, x, search = "exact", K = 200)
#' race <- compare_methods(
#'   list("bfgs", "nelder_mead", steepest = steepest), c("booth", "rosenbrock", "himmelblau"), 1:4
#' )
#' race
#' plot(race)
compare_methods <- function(methods, problems, seeds = 1, ..., tolerance = 1e-4) {
  if (missing(methods)) abort_missing("methods")
  if (missing(problems)) abort_missing("problems")
  methods <- check_methods(methods, substitute(methods))
  problems <- check_problems(problems)
  seeds <- check_point(seeds, "seeds")
  whole <- seeds == round(seeds) & abs(seeds) <= .Machine$integer.max & !duplicated(seeds)
  check_elements(seeds, "seeds", "distinct whole numbers", whole)
  tolerance <- check_positive(tolerance, "tolerance", zero = TRUE)
  dots <- list(...)
  if (any(dot_names(dots) == "")) abort("...", "The arguments in `...` must be named.")
  cases <- expand.grid(method = names(methods), seed = unname(seeds), stringsAsFactors = FALSE)
  tables <- restoring_stream(Map(function(problem, name) {
    given <- utils::modifyList(dots, problem[intersect(problem_arguments, names(problem))])
    runs <- benchmark_runs(methods, problem, cases, given)
    data.frame(cases[1], problem = name, cases[2], benchmark_table(runs, problem, given, tolerance))
  }, problems, names(problems)))
  structure(
    list(runs = do.call(rbind, unname(tables)), tolerance = tolerance), class = "optimlab_benchmark"
  )
}

# `code` is the user's expression, whose names label the functions that have none.
check_methods <- function(methods, code) {
  if (is.function(methods)) return(check_methods(list(methods), call("list", code)))
  if (!(is.list(methods) || is.character(methods)) || length(methods) == 0) {
    abort_expected("methods", "a list of functions and of names of methods", methods)
  }
  spelt <- if (is_call_to(code, c("list", "c")) && length(code) == length(methods) + 1) code[-1]
  labels <- vapply(seq_along(methods), function(i) {
    if (is.character(methods[[i]])) return(check_text(methods[[i]], "methods"))
    check_function(methods[[i]], "methods")
    if (is.name(spelt[[i]])) as.character(spelt[[i]]) else paste("method", i)
  }, "")
  with_labels(lapply(methods, function(method) {
    if (is.function(method)) return(method)
    tryCatch(check_method(method, FALSE), optimlab_error = function(error) {
      abort(
        "methods", sub("`method`", "A name in `methods`", conditionMessage(error), fixed = TRUE),
        "\nGive any other method as a function, without quotes."
      )
    })
  }), labels)
}

problem_arguments <- c("maximize", "gradient", "hessian", "equality", "inequality", "constraints")

check_problems <- function(problems) {
  if (is.data.frame(problems)) problems <- problems[["name"]]
  if (is.list(problems) && is.function(problems[["f"]])) problems <- list(problems)
  if (!(is.list(problems) || is.character(problems)) || length(problems) == 0) {
    abort_expected("problems", "names of test problems, or a list of problems", problems)
  }
  problems <- lapply(problems, check_benchmark_problem)
  labels <- vapply(seq_along(problems), function(i) {
    check_text(c(problems[[i]][["name"]], paste("problem", i))[[1]], "problems$name")
  }, "")
  with_labels(problems, labels)
}

check_benchmark_problem <- function(problem) {
  if (is.character(problem)) {
    return(test_problem(check_choice(problem, "problems", names(test_problems))))
  }
  if (!is.list(problem) || !is.function(problem[["f"]])) {
    abort_expected("problems", "made of names, and of lists with a function `f`", problem)
  }
  known <- c("f", "x", "lower", "upper", "name", "f_opt", "x_opt", problem_arguments)
  for (name in setdiff(names(problem), known)) {
    abort("problems", "A problem has no field `", name, "`; it may have ", backticked(known), ".")
  }
  if (!is.null(problem[["f_opt"]]) && !is_number(problem$f_opt)) {
    abort_expected("problems$f_opt", "a single number", problem$f_opt)
  }
  if (!is.null(problem[["x"]])) {
    problem$x <- check_point(problem$x, "problems$x")
  } else if (is.null(problem[["lower"]]) || is.null(problem[["upper"]])) {
    abort("problems", "Each problem needs a start `x`, or `lower` and `upper` to draw one from.")
  } else {
    box <- check_region(problem$lower, problem$upper)
    problem[c("lower", "upper")] <- lapply(box[c("lower", "upper")], `names<-`, names(box$inner))
  }
  problem
}

# The result or the error of each case.
benchmark_runs <- function(methods, problem, cases, given) {
  tasks <- Map(function(method, seed) {
    list(start = list(chosen = match(method, names(methods))), seed = seed)
  }, cases$method, cases$seed, USE.NAMES = FALSE)
  # The functions stand alone among the arguments, where the search for their globals finds them.
  arguments <- c(
    list(place = problem[intersect(c("x", "lower", "upper"), names(problem))], given = given),
    unname(methods), unname(Filter(is.function, given))
  )
  ways <- if (has_workers()) min(future::nbrOfWorkers(), length(tasks)) else 1
  solve_all <- share_solver(
    list(benchmark_run, problem$f, arguments, RNGkind()),
    witness(problem$f, given, c(problem_arguments, "control", "K")), ways, Inf
  )
  shares <- split(seq_along(tasks), seq_along(tasks) %% ways)
  solve_all(lapply(unname(shares), function(at) tasks[at]), Inf)[order(unlist(shares))]
}

# The methods are the first of `...`.
benchmark_run <- function(f, ..., chosen, place, given) {
  method <- ...elt(chosen)
  if (is.character(method)) {
    given$method <- method
    method <- minimize
  }
  x <- place[["x"]]
  if (is.null(x)) x <- place$lower + (place$upper - place$lower) * stats::runif(length(place$lower))
  costs <- c(f = 1, gradient = length(x), hessian = choose(length(x) + 1, 2))
  calls <- 0 * costs
  counting <- function(fun, name) with_tally(fun, function() calls[[name]] <<- calls[[name]] + 1)
  for (name in intersect(names(costs), names(Filter(is.function, given)))) {
    given[[name]] <- counting(given[[name]], name)
  }
  arguments <- c(place[intersect(c("lower", "upper"), names(formals(method)))], given)
  f <- counting(f, "f")
  started <- clock()
  run <- withCallingHandlers(
    call_method(method, f, Filter(Negate(is.null), arguments), x),
    optimlab_warning_diverged = function(warning) invokeRestart("muffleWarning")
  )
  seconds <- clock() - started
  if (!inherits(run, "optimlab_result")) run <- own_run(run, "methods")
  # A method may have had workers of its own, whose calls only it has counted.
  calls[["f"]] <- max(calls[["f"]], run$evaluations, na.rm = TRUE)
  if (is.null(names(run$x_opt)) && length(run$x_opt) == length(x)) names(run$x_opt) <- names(x)
  # The start is kept for testify().
  c(
    run[c("x_opt", "f_opt", "status", "message", "iterations")],
    list(evaluations = sum(costs * calls), x_hist = utils::head(run$x_hist, 1), seconds = seconds)
  )
}

# `fun` with a call of tally() before each of its own. It keeps its arguments, by which the data in
# `...` are dealt out.
with_tally <- function(fun, tally) {
  if (is.primitive(fun)) return(with_tally(function(x, ...) fun(x, ...), tally))
  as.function(c(formals(fun), call("{", as.call(list(tally)), body(fun))), environment(fun))
}

# By how much `x` breaks the bounds and the constraints, or NA if that cannot be told.
largest_violation <- function(x, problem, given) {
  data <- given[setdiff(names(given), c(problem_arguments, "control", "K", "lower", "upper"))]
  maps <- given[intersect(c(constraint_kinds, "constraints"), names(given))]
  at <- list(x = x, control = list(compile = FALSE, max_time = Inf), started = clock())
  excess <- function(box) c(box[["lower"]] - x, x - box[["upper"]])
  c(or_null({
    at <- with_constraints(at, maps, data)
    max(0, abs(c(0, at$equality$value)), at$inequality$value, excess(problem), excess(given))
  }), NA_real_)[[1]]
}

benchmark_table <- function(runs, problem, given, tolerance) {
  column <- function(name, otherwise) run_column(runs, name, otherwise)
  violation <- function(x) if (is.null(x)) NA_real_ else largest_violation(x, problem, given)
  violations <- vapply(runs, function(run) violation(run[["x_opt"]]), 0)
  # A violation buys a better value, which should stay well within the tolerance.
  allowed <- tolerance / 100
  sign <- if (isTRUE(given[["maximize"]])) -1 else 1
  values <- sign * column("f_opt", NA_real_)
  valid <- (violations <= allowed & is.finite(values)) %in% TRUE
  stated <- if (!isTRUE(violation(problem[["x_opt"]]) > allowed)) sign * problem[["f_opt"]]
  best <- min(stated, values[valid], Inf)
  data.frame(
    solved = valid & values - best <= tolerance * max(1, abs(best)), f_opt = sign * values,
    gap = ifelse(valid, values - best, NA_real_), violation = violations,
    status = column("status", "error"), iterations = column("iterations", NA_real_),
    evaluations = column("evaluations", NA_real_), seconds = column("seconds", NA_real_),
    message = column("message", "")
  )
}

#' @rdname compare_methods
#' @export
as.data.frame.optimlab_benchmark <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  refuse_dots(..., passing = framing_options)
  data.frame(x$runs, row.names = row.names)
}

#' @rdname compare_methods
#' @export
summary.optimlab_benchmark <- function(object, ...) {
  refuse_dots(...)
  rows <- lapply(unique(object$runs$method), function(method) {
    runs <- object$runs[object$runs$method == method, ]
    costs <- lapply(runs[runs$solved, c("evaluations", "iterations", "seconds")], stats::median)
    data.frame(
      method = method, runs = nrow(runs), solved = sum(runs$solved),
      errors = sum(runs$status == "error"), costs
    )
  })
  do.call(rbind, rows)
}

#' @rdname compare_methods
#' @export
print.optimlab_benchmark <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  runs <- x$runs
  count <- function(name) counted(length(unique(runs[[name]])), name)
  cat_wrapped(count("method"), " on ", count("problem"), ", with ", count("seed"), ".")
  table <- summary(x)
  table$time <- vapply(table$seconds, format_seconds, "")
  print(table[names(table) != "seconds"], row.names = FALSE)
  cat_wrapped(
    "Solved means feasible, and within ", format(x$tolerance), " * max(1, |best|) of the best ",
    "value. The costs are medians of the solved runs."
  )
  failed <- runs[runs$status == "error", ]
  for (i in which(!duplicated(failed$method))) {
    cat_wrapped(
      "The first error of ", failed$method[[i]], ", on ", failed$problem[[i]], ": ",
      failed$message[[i]]
    )
  }
  invisible(x)
}

#' @rdname compare_methods
#' @export
plot.optimlab_benchmark <- function(x, cost = "evaluations", ...) {
  draw_scene(benchmark_scene(x, cost), ...)
  invisible(x)
}

#' @rdname compare_methods
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_benchmark <- function(object, cost = "evaluations", ...) { # nolint
  refuse_dots(...)
  scene_ggplot(benchmark_scene(object, cost))
}
