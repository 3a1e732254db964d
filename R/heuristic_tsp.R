# Tours are long, so their history is kept to 16 MB.
tsp_history_cells <- 2e6

# As a share of the first. By then annealing takes hardly any move uphill.
tsp_last_temperature <- 0.005

#' The travelling salesman problem
#'
#' Looks for the shortest round trip through all the cities, or the shortest open tour, which does
#' not return.
#'
#' * `"lin_kernighan"` improves a greedy tour by chains of 2-opt moves and by exchanges of
#'   stretches. Each later step is a round of random kicks, each kept if the search then finds a
#'   tour as short. `"auto"` does this too, but solves up to 12 cities exactly. Only then is the
#'   status `optimal`. With asymmetric distances, the first tour and the edges worth trying come
#'   from the cheapest assignment of a successor to each city, and the chains reverse nothing.
#' * `"hill_climbing"`, `"tabu_search"` and `"simulated_annealing"` start from the greedy tour.
#'   They join each city to its near ones, and price a move by the edges that it changes. They take
#'   `neighbourhood`: `"two_opt"` (for symmetric distances only), `"insert"` or `"swap"`. Tabu
#'   search takes `tenure`: a removed edge stays out for one to two times as many steps. Annealing
#'   takes `t0` and `a`, and tries 50 moves for each city at each temperature.
#' * `"genetic_algorithm"`, `"evolution_strategy"` and `"particle_swarm"` take the options of those
#'   functions. They know nothing of distances, and are for comparison on small problems.
#'
#' With two or three coordinates, memory grows only in proportion to the cities. Finding the near
#' cities and the greedy tour comes first; if `max_time` passes before that, the tour is a poor one.
#' The history is thinned to about 16 MB unless `control$history` is a number.
#'
#' @section What `problem` can be:
#' A table may be a data frame, a matrix or the path of a CSV file; see [optimlab_tables].
#'
#' * **Coordinates**, with a row for each city. `x`, `y` and `z` are flat. `lon` and `lat` are
#'   degrees, and give kilometres on a sphere of radius 6,371. Without such headings, one or two
#'   columns of numbers besides an id are the axes. More columns are all axes only if they have no
#'   headings and cannot be a list of edges.
#' * **Distances**, as a `dist`, or a square table from row to column. `NA` or `Inf` forbids an
#'   edge, but if one half of the table is empty, it mirrors the other. A half of zeros needs
#'   `directed`. A square matrix of two or three cities counts as coordinates if its diagonal
#'   varies, unless its columns are named after its rows.
#' * **Edges**, as a table with `from`, `to` and a `weight`, or an igraph object, of up to 5,000
#'   cities. Those not listed are forbidden. If every pair of a table is listed in both directions,
#'   each direction has its own length. If fewer than a third are, and those at one length, all run
#'   both ways. Any other table needs `directed`.
#' * The value of [read_tsplib()], whose fixed edges are respected.
#'
#' If no tour avoids the forbidden edges, `x_opt` is `NA`. The status is then `infeasible` only if
#' the search was exact.
#'
#' @param problem The cities; see below.
#' @param columns For a table, the names or positions of the columns in each role, as in
#'   `c(x = "east", y = "north")`.
#' @param directed For a list of edges or one half of a table, whether they run one way only.
#'   `FALSE` is an error for distances that differ by direction.
#' @param start,end The name or the position of the first city, and of the last. With `start` alone
#'   the tour is still a round trip, unless it is `open`.
#' @param open Whether the tour stops at its last city. By default it does if `end` is given and is
#'   not `start`. An end of an open tour that is not given is chosen freely.
#' @param ... Options of the method.
#' @param method The method; see below.
#' @param x0 A tour to start from, or a tour file from [read_tsplib()]. The fixed ends of an open
#'   tour are moved to their places.
#' @param K The most iterates. By default 50 for Lin-Kernighan, 200 for annealing and 2,000 for tabu
#'   search. Only annealing keeps its default if `control` sets `max_time` or `max_evals`.
#' @param control Options such as `max_time` and `target`; see [optimlab_control()]. Each kick or
#'   priced move counts as an evaluation.
#' @return An [optimlab_result] with the cities in the order of the tour in `x_opt`, and its length
#'   in `f_opt`. A round trip begins at `start`, or else at city 1. `plot()` draws the tour.
#' @family metaheuristics
#' @export
#' @examples
#' set.seed(1)
#' tour <- solve_tsp(eurodist)
#' tour
#' plot(tour)
#' plot(solve_tsp(eurodist, start = "Lisbon", end = "Stockholm"))
#' solve_tsp(cbind(runif(100), runif(100)), method = "tabu_search", K = 200)
solve_tsp <- function(problem, ..., method = "auto", x0 = NULL, K = NULL, control = list(),
                      columns = NULL, directed = NULL, start = NULL, end = NULL, open = NULL) {
  started <- clock()
  cities <- tsp_cities(problem, columns, directed)
  ends <- tsp_ends(cities, open, start, end)
  n <- cities$count
  check_choice(method, "method", c("auto", names(tsp_titles), tsp_population_methods))
  control <- tsp_control(control, method, n)
  if (!is.null(K)) K <- check_count(K, "K")
  if (inherits(x0, "optimlab_tsplib")) x0 <- x0$tour
  if (!is.null(x0)) x0 <- unname(search_space("permutation", NULL, NULL, n, x0)$start)
  tiny <- n <= if (ends$open) 4 else 3
  exact <- tiny || (method == "auto" && n <= 12)
  general <- method %in% tsp_population_methods
  if (general) tsp_check_options(list(...), setdiff(names(formals(method)), tsp_own_arguments))
  if (method == "auto") method <- "lin_kernighan"
  prepared <- cpp_tsp_prepare(
    c(cities, ends), !exact && !general, method == "lin_kernighan", started + control$max_time
  )
  cities$asymmetric <- tsp_is_asymmetric(prepared, directed)
  finish <- function(result, raw) tsp_result(result, cities, ends, started)
  if (general && !exact) {
    attr(control, "started") <- started
    return(tsp_by_population(method, prepared$length, n, x0, K, control, list(...), finish))
  }
  first <- if (!is.null(x0)) x0 else if (exact) seq_len(n) else prepared$tour + 1
  if (ends$open) first <- tsp_between_ends(first, ends)
  frame <- call_frame(list(f = NULL), list())
  task <- prepare_problem(frame, prepared$length, first, list(), control = control)
  task$started <- started
  settings <- if (!general) tsp_settings(method, list(...), task, prepared$symmetric, K)
  if (tiny) settings <- list(rows = 2)
  settings$exact <- exact
  title <- if (exact) "dynamic programming" else tsp_titles[[method]]
  run_method(
    task, title, NA, function(task) cpp_tsp_search(task, prepared$instance, settings), finish,
    working = list(kind = "tour", rule = settings[["rule"]], move = settings[["kind"]])
  )
}

tsp_control <- function(control, method, n) {
  control <- check_control(control, c(
    run_options, "target", "max_evals", "callback", "steps",
    if (method %in% tsp_population_methods) c("threads", "cache")
  ))
  if (isTRUE(control$history)) control$history <- max(2, tsp_history_cells %/% n)
  control
}

tsp_is_asymmetric <- function(prepared, directed) {
  if (isFALSE(directed) && !prepared$symmetric) {
    abort("directed", "`directed` is FALSE, but the distances of `problem` differ by direction.")
  }
  !prepared$symmetric
}

tsp_titles <- c(
  lin_kernighan = "chained Lin-Kernighan", hill_climbing = "hill climbing",
  tabu_search = "tabu search", simulated_annealing = "simulated annealing"
)

tsp_population_methods <- c("genetic_algorithm", "evolution_strategy", "particle_swarm")
tsp_own_arguments <- c("f", "lower", "upper", "space", "n_vars", "...")

tsp_by_population <- function(method, f, n, x0, K, control, options, finish) {
  if (method == "genetic_algorithm") {
    options <- utils::modifyList(list(crossover = "order", mutation = "two_opt"), options)
  }
  solve <- function(...) {
    get(method)(f, ..., space = "permutation", n_vars = n, x0 = x0, K = K, control = control)
  }
  finish(do.call(solve, options, quote = TRUE))
}

tsp_check_options <- function(options, known) {
  if (length(options) > 0 && (is.null(names(options)) || "" %in% names(options))) {
    abort("...", "There are too many arguments; those after `problem` must be named.")
  }
  for (name in setdiff(names(options), known)) {
    abort_unknown_argument(name, c(known, names(formals(solve_tsp))), " for this `method`")
  }
}

tsp_settings <- function(method, options, task, symmetric, K) {
  n <- length(task$x)
  defaults <- list(
    lin_kernighan = list(K = 50), hill_climbing = list(K = no_row_limit),
    tabu_search = list(K = 2000, tenure = min(15, ceiling(n / 4))),
    simulated_annealing = list(
      K = 200, t0 = abs(task$value) / n / 2, a = tsp_last_temperature^(1 / c(K, 200)[[1]])
    )
  )[[method]]
  by_moves <- method != "lin_kernighan"
  tsp_check_options(options, c(names(defaults), if (by_moves) "neighbourhood"))
  unlimited <- has_budget(task$control) && method != "simulated_annealing"
  settings <- list(rows = c(K, if (unlimited) no_row_limit, defaults$K)[[1]])
  if (!by_moves) return(settings)
  given <- utils::modifyList(list(tenure = 0, t0 = 0, a = 1), utils::modifyList(defaults, options))
  kinds <- c("two_opt", "insert", "swap")
  kind <- choice_or_first(given$neighbourhood, "neighbourhood", kinds[c(symmetric, TRUE, TRUE)])
  c(settings, list(
    rule = method, kind = kind,
    tenure = check_count(given$tenure, "tenure", 0, 1e6),
    t0 = check_positive(given$t0, "t0", zero = TRUE), a = check_share(given$a, "a")
  ))
}

tsp_result <- function(result, cities, ends, started) {
  result$x_opt <- tsp_between_ends(result$x_opt, ends)
  result$x_hist <- tsp_rows_between_ends(result$x_hist, ends)
  if (!is.null(cities$rules)) result <- tsp_apply_rules(result, c(cities$rules, ends["open"]))
  tour <- as.integer(result$x_opt)
  result$x_opt <- stats::setNames(tour, cities$labels[tour])
  result$t_eval <- as.difftime(clock() - started, units = "secs")
  result$engine <- NULL
  attr(result, "objective") <- NULL
  attr(result, "ends") <- ends
  attr(result, "map") <- cities$map
  attr(result, "one_way") <- cities$asymmetric
  attr(result, "column_report") <- paste0(
    cities$column_report, "; the distances are ",
    if (cities$asymmetric) "asymmetric" else "the same both ways"
  )
  class(result) <- c("optimlab_tour", "optimlab_result")
  result
}

# A tour that breaks a rule was only very long to the search. Here it is no tour at all.
tsp_apply_rules <- function(result, rules) {
  result$f_hist[!apply(result$x_hist, 1, tsp_obeys, rules)] <- Inf
  if (anyNA(result$x_opt) || tsp_obeys(result$x_opt, rules)) return(result)
  result$x_opt[] <- result$f_opt <- NA_real_
  wanted <- if (is.null(rules$fixed)) {
    "uses only the edges that exist"
  } else {
    "has all the fixed edges"
  }
  if (result$status == "optimal") {
    result[c("status", "message")] <- list("infeasible", paste0("No tour ", wanted, "."))
  } else {
    if (result$status == "converged") result$status <- "stalled"
    result$message <- paste0("No tour was found that ", wanted, ". ", result$message)
  }
  result
}
