#' Line search
#'
#' Looks for the best point on the segment from `x0` to `x1`, as each step of [steepest_descent()]
#' does. The rules `"halving"`, `"parabola"` and `"wolfe"` try `x1` first, and may go beyond it.
#'
#' To see which points a rule tries, use [interval_search()], or call [show_steps()] on a descent.
#'
#' @inheritParams steepest_descent
#' @param x0,x1 The ends of the segment, two numeric vectors of the same length.
#' @param ... Named data for `f`.
#' @param control A named list of options; see [optimlab_control()]. Only `compile` applies, and
#'   `draws` for the Monte Carlo search.
#' @return The best point found, which is `x0` if no point is better. `"armijo"` and `"wolfe"`
#'   return the first point that they accept. They return `x0` if `f` does not improve from there in
#'   the direction of `x1`.
#' @export
#' @examples
#' line_search(function(x) sum((x - 1)^2), c(0, 0), c(4, 2))
line_search <- function(f, x0, x1, g = 100, ..., grid_size = NULL, search = "grid",
                        samples = NULL, maximize = FALSE, control = list(), armijo_constant = NULL,
                        wolfe_constant = NULL, backtrack_factor = NULL) {
  check_call(f)
  rule <- check_line_search(
    search, g, !missing(g), grid_size, samples, armijo_constant, wolfe_constant, backtrack_factor
  )
  x1 <- check_point(x1, "x1")
  if (length(x1) != length(check_point(x0, "x0"))) {
    abort_expected("x1", paste("as long as `x0`, which has length", length(x0)), x1)
  }
  problem <- prepare_problem(
    environment(), f, x0, list(...), maximize,
    control = control, x_arg = "x0", options = c("compile", draw_options(search))
  )
  on.exit(release(problem), add = TRUE)
  stats::setNames(cpp_line_search(problem, x1, rule), names(problem$x))
}

#' Search an interval, showing each trial
#'
#' Minimises a function of one variable on an interval, by one of the rules of the line search, such
#' as golden section. The result's history shows how the rule works. It holds `lower`, and then, in
#' order, each trial point at which `f` is finite.
#'
#' The status is `converged` if the rule has closed in on a local optimum within the interval. It is
#' `stopped` if the rule has only run out of points to try. For `"halving"` and `"parabola"`, the
#' first trial step is the whole interval.
#'
#' @inheritParams steepest_descent
#' @param f A function of one variable.
#' @param search A rule of [steepest_descent()], other than `"armijo"` and `"wolfe"`.
#' @param lower,upper The ends of the interval. `f` must be finite at `lower`.
#' @param ... Named data for `f`.
#' @return An [optimlab_result].
#' @export
#' @examples
#' run <- interval_search(function(x) x^2 - 2 * sin(x), 0, 3, "golden", g = 8)
#' as.data.frame(run)
#' plot(run)
interval_search <- function(f, lower, upper, search = "golden", g = 100, ..., samples = NULL,
                            maximize = FALSE, control = list()) {
  check_call(f)
  rule <- check_search(search, check_count(g, "g", most = 1e7), samples)
  box <- check_region(lower, upper)
  if (length(box$lower) != 1) abort("lower", "`lower` and `upper` must be single numbers.")
  problem <- prepare_problem(
    environment(), f, stats::setNames(box$lower, names(box$inner)), list(...), maximize,
    lower = box$lower, upper = box$upper, control = control, x_arg = "lower",
    options = c(function_options, "steps", draw_options(search))
  )
  working <- list(kind = "interval", rule = rule)
  name <- paste(sub("_", " ", search), "search")
  run_method(problem, name, NA, working = working, function(problem) {
    cpp_interval_search(problem, box$upper, rule)
  })
}

search_rules <- c(
  "grid", "full_grid", "monte_carlo", "golden", "fibonacci", "bisection", "halving", "parabola",
  "exact"
)

check_search <- function(search, g, samples) {
  if (is.null(samples)) samples <- min(ceiling(g / 4), 1e7)
  list(
    name = check_choice(search, "search", search_rules), points = g,
    samples = check_count(samples, "samples", most = min(g, 1e7))
  )
}

# The rules that accept a step by conditions, with the settings that each uses.
inexact_defaults <- list(
  armijo = list(armijo_constant = 1e-4, backtrack_factor = 0.5),
  wolfe = list(armijo_constant = 1e-4, wolfe_constant = 0.1)
)

check_line_search <- function(search, g, g_given, grid_size, samples, armijo_constant,
                              wolfe_constant, backtrack_factor) {
  check_choice(search, "search", c(search_rules, names(inexact_defaults)))
  settings <- settings_of(
    "search", search, inexact_defaults[[search]], armijo_constant = armijo_constant,
    wolfe_constant = wolfe_constant, backtrack_factor = backtrack_factor
  )
  if (search %in% search_rules) {
    return(check_search(search, check_grid(g, g_given, grid_size), samples))
  }
  settings_of("search", search, NULL, g = if (g_given) g, grid_size = grid_size, samples = samples)
  for (arg in names(settings)) {
    settings[[arg]] <- check_positive(settings[[arg]], arg)
    if (settings[[arg]] >= 1) abort_expected(arg, "below 1", settings[[arg]])
  }
  if (isTRUE(settings$backtrack_factor > 0.99)) {
    abort_expected("backtrack_factor", "at most 0.99", backtrack_factor)
  }
  if (isTRUE(settings$wolfe_constant <= settings$armijo_constant)) {
    abort(
      "wolfe_constant", "`wolfe_constant`, which is ", settings$wolfe_constant,
      ", must be above `armijo_constant`, which is ", settings$armijo_constant, "."
    )
  }
  c(list(name = search, points = 0, samples = 0), settings)
}

check_grid <- function(g, g_given, grid_size) {
  if (is.null(grid_size)) return(check_count(g, "g", most = 1e9))
  check_one_spelling(g_given, "g", "grid_size")
  check_count(grid_size, "grid_size", most = 1e9)
}
