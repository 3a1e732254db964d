#' Line search
#'
#' Looks for the best point on the segment from `x0` to `x1`, as each step of [steepest_descent()]
#' does.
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
                        maximize = FALSE, control = list()) {
  g <- check_grid(g, !missing(g), grid_size)
  search <- check_choice(search, "search", search_rules)
  x1 <- check_point(x1, "x1")
  if (length(x1) != length(check_point(x0, "x0"))) {
    abort_expected("x1", paste("as long as `x0`, which has length", length(x0)), x1)
  }
  problem <- prepare_problem(
    environment(), f, x0, list(...), maximize,
    control = control, x_arg = "x0", unused = setdiff(names(default_control), "compile")
  )
  on.exit(release(problem))
  stats::setNames(cpp_line_search(problem, x1, search, g), names(problem$x))
}

search_rules <- c("grid", "full_grid", "exact")

check_grid <- function(g, g_given, grid_size) {
  if (is.null(grid_size)) return(check_count(g, "g", most = 1e9))
  check_one_spelling(g_given, "g", "grid_size")
  check_count(grid_size, "grid_size", most = 1e9)
}
