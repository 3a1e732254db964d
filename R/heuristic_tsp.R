# Tours are long, so their history is kept to 16 MB.
tsp_history_cells <- 2e6

# As a share of the first. By then annealing takes hardly any move uphill.
tsp_last_temperature <- 0.005

#' The travelling salesman problem
#'
#' @description
#' Looks for the shortest round trip that visits every city once. It can also look for the shortest
#' *open* tour, which does not return to its first city. Give the cities by their coordinates, by a
#' table of distances, or by a list of edges:
#'
#' ```
#' solve_tsp(data.frame(x = c(0, 3, 3, 1), y = c(0, 0, 4, 2)))
#' solve_tsp(eurodist, start = "Lisbon", end = "Stockholm")
#' ```
#'
#' @section Methods:
#' `"auto"` solves up to 12 cities exactly, and reports `optimal`. For more cities it uses
#' `"lin_kernighan"`. The other methods are heuristics, which do not prove that a tour is the
#' shortest. Whatever the method, a round trip of up to three cities or an open tour of up to four
#' is solved exactly.
#'
#' **`"lin_kernighan"`** starts from the greedy tour, which is built from the shortest edges that
#' fit. It improves the tour by chains of 2-opt moves, each of which reverses a stretch of it, and
#' by exchanging stretches. Each later step is a round of *kicks*. A kick changes the tour at
#' random, and is kept if improving the result gives a tour that is no longer than before.
#'
#' If the distances are asymmetric, so that they depend on the direction, the chains reverse
#' nothing. The first tour, and the edges that are worth trying, then come from the cheapest way to
#' assign a successor to each city.
#'
#' **`"hill_climbing"`, `"tabu_search"` and `"simulated_annealing"`** also start from the greedy
#' tour. They try only moves that join a city to one near it, and evaluate a move from the few edges
#' that it changes. They take these options in `...`:
#' * `neighbourhood` is `"two_opt"` (for symmetric distances only), `"insert"` or `"swap"`.
#' * `tenure` is for tabu search. An edge that was removed may not return for between `tenure` and
#'   twice as many steps.
#' * `t0` and `a` are for annealing, as in [simulated_annealing()]. At each temperature it tries 50
#'   moves for each city.
#'
#' **`"genetic_algorithm"`, `"evolution_strategy"` and `"particle_swarm"`** take the options of the
#' functions with those names. They see only the length of a whole tour, so they are for comparison
#' on small problems.
#'
#' @section What `problem` can be:
#' A table may be a data frame, a matrix or the path of a CSV file; see [optimlab_tables].
#'
#' **Coordinates** have a row for each city.
#' * Columns `x`, `y` and perhaps `z` give straight-line distances.
#' * Columns `lon` and `lat` are in degrees. They give distances in kilometres, on a sphere of
#'   radius 6,371 km.
#' * Without such headings, one or two columns of numbers are taken as the coordinates. A column of
#'   ids does not count. Three or more columns are all taken only if they have no headings and
#'   cannot be a list of edges.
#'
#' **Distances** are a `dist` object, or a square table that gives the distance from each row to
#' each column.
#' * `NA` or `Inf` forbids an edge.
#' * If the half on one side of the diagonal is empty, it is filled in from the other half. If that
#'   half is all zeros, you must set `directed`, since the zeros could be true distances.
#' * A 2 by 2 or 3 by 3 matrix is read as coordinates if the entries on its diagonal differ, unless
#'   its columns are named after its rows.
#'
#' **Edges** are a table with `from`, `to` and a `weight`, or an igraph object, with up to 5,000
#' cities. An edge that is not listed is forbidden. For a table:
#' * If each listed pair occurs in both directions, each direction has its own length.
#' * If fewer than a third of the pairs do, and each of those has the same length both ways, then
#'   all edges run both ways.
#' * In any other case you must set `directed`.
#'
#' **A TSPLIB problem** comes from [read_tsplib()]. The tour includes its fixed edges.
#'
#' If no tour is found that avoids the forbidden edges, `x_opt` is `NA`. The status is then
#' `infeasible` only if the problem was solved exactly.
#'
#' @section Large problems:
#' With two or three coordinates, memory grows only in proportion to the number of cities. A run
#' first finds each city's near neighbours and the greedy tour. If `max_time` passes before that is
#' done, the tour is a poor one. The history is thinned to about 16 MB, unless `control$history` is
#' a number.
#'
#' @param problem The cities, as coordinates, distances or edges; see below.
#' @param columns For a table, the name or position of the column that has each role, as in
#'   `c(x = "east", y = "north")`.
#' @param directed For a list of edges, or a table with only one half filled in, whether the edges
#'   run one way only. `FALSE` is an error if the distances depend on the direction.
#' @param start,end The name or position of the first city, and of the last. With `start` alone, the
#'   tour is still a round trip unless you set `open`.
#' @param open Whether the tour stops at its last city. By default it does if `end` is given and
#'   differs from `start`. If an open tour has no `start` or no `end`, the search chooses it.
#' @param ... Options of the method; see Methods.
#' @param method The name of the method; see Methods.
#' @param x0 A tour to start from, or a tour file that [read_tsplib()] has read. For an open tour,
#'   the cities `start` and `end` are moved to its ends.
#' @param K The greatest number of iterates. By default it is 50 for Lin-Kernighan, 200 for
#'   annealing and 2,000 for tabu search. If `control` sets `max_time` or `max_evals`, that limit
#'   replaces the default, except for annealing.
#' @param control Options such as `max_time` and `target`; see [optimlab_control()]. Each move that
#'   is evaluated counts as an evaluation, and so does each random change of the tour, or kick.
#' @return An [optimlab_result]. `x_opt` has the cities in the order of the tour, and `f_opt` is its
#'   length. A round trip begins at `start`, or else at city 1. `plot()` draws the tour.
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
