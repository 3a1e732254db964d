#' Line search
#'
#' Looks for the best point on the segment from `x0` to `x1`, as each step of [steepest_descent()]
#' does. The halving rules start at `x1` and may pass it. To see the trial points of a rule, use
#' [interval_search()].
#'
#' @inheritParams steepest_descent
#' @param x0,x1 The ends of the segment, numeric vectors of one length.
#' @param ... Named data for `f`.
#' @param control A named list. Only `compile` applies; see [optimlab_control()].
#' @return The best point found, which is `x0` if none is better.
#' @export
#' @examples
#' line_search(function(x) sum((x - 1)^2), c(0, 0), c(4, 2))
line_search <- function(f, x0, x1, g = 100, ..., grid_size = NULL, search = "grid",
                        samples = NULL, maximize = FALSE, control = list()) {
  check_call(f)
  rule <- check_search(search, check_grid(g, !missing(g), grid_size), samples)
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
#' Applies a rule of the line search to a function of one variable. The history holds `lower` and
#' then each trial point at which `f` is finite, in order.
#'
#' The status is `converged` if the rule has closed in on a local optimum within the interval, and
#' `stopped` if it has only run out of points. The halving rules start from the whole interval.
#'
#' @inheritParams steepest_descent
#' @param f A function of one variable.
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

check_grid <- function(g, g_given, grid_size) {
  if (is.null(grid_size)) return(check_count(g, "g", most = 1e9))
  check_one_spelling(g_given, "g", "grid_size")
  check_count(grid_size, "grid_size", most = 1e9)
}
