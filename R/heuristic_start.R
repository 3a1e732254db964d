# Where a search starts.

is_population <- function(x) is.data.frame(x) || (is.matrix(x) && all(dim(x) > 1))

# The `space`, the start `x` with its `shape`, and the user's `initial_population`, whose columns
# are the members. `redraws` is how often a start that fails may be replaced.
# `frame` is the solver's, and `uniform` as in space_draw().
search_start <- function(frame, open, uniform = NULL) {
  control <- check_control(frame$control)
  members <- given_members(frame)
  first <- list(x = frame$x0, lower = frame$lower, upper = frame$upper)
  from_members <- !is.null(members) && (members$arg == "x0" || is.null(first$x))
  if (is.list(first$x) && !from_members) {
    first <- flat_start(first$x, first$lower, first$upper, arg = "x0")
  }
  if (is.null(frame$x0)) refuse_list_bounds(first[c("lower", "upper")])
  n_vars <- frame$n_vars
  if (from_members) {
    first$x <- NULL
    if (all(is.null(n_vars), lengths(first[c("lower", "upper")]) < 2)) n_vars <- nrow(members$x)
  }
  space <- search_space(
    frame$space, first$lower, first$upper, n_vars, first[["x"]], open, frame$integer, first$shape,
    moves_start = identical(control$on_outside, "move")
  )
  if (!is.null(members)) {
    if (all(is.null(names(space$lower)), nrow(members$x) == space$size)) {
      names(space$lower) <- rownames(members$x)
    }
    points <- check_initial_population(members$x, members$arg, space)
  }
  x <- if (from_members) stats::setNames(points[, 1], names(space$lower)) else space$start
  list(
    space = space, x = if (is.null(x)) space_draw(space, uniform) else x, shape = first$shape,
    initial_population = if (!is.null(members)) points,
    redraws = if (is.null(x) && identical(control$on_error, "avoid")) most_redraws else 0
  )
}

refuse_list_bounds <- function(bounds) {
  for (arg in names(Filter(is.list, bounds))) {
    abort(arg, "`", arg, "` must be a numeric vector, or a list if `x0` is a list of the parts.")
  }
}

most_redraws <- 100

# A start that was drawn at random is a trial point like any other, whose error can be avoided.
prepare_at_start <- function(prepare, x, first, repair, uniform) {
  for (draw in seq_len(first$redraws)) {
    problem <- catching(prepare(x), error = function(error) NULL)
    if (!is.null(problem)) return(problem)
    x <- space_draw(first$space, uniform)
    if (!is.null(repair)) x[] <- repair(cbind(x))
  }
  prepare(x)
}

# NULL, or the members as the columns of `x`, with the argument that they came from.
given_members <- function(frame) {
  if (!exists("keep_populations", frame, inherits = FALSE)) return(NULL)
  given <- Filter(is_population, list(x0 = frame$x0, population = frame$population))
  if (is.matrix(frame$population) && length(frame$population) > 1) {
    given$population <- frame$population
  }
  if (length(given) == 0) return(NULL)
  if (length(given) == 2) abort("population", "Give the members as `x0` or `population`, not both.")
  members <- as.matrix(given[[1]])
  if (!(is.numeric(members) || is.logical(members)) || length(members) == 0) {
    abort_expected(names(given), "numbers, with a member in each row", given[[1]])
  }
  list(x = t(members) + 0, arg = names(given))
}

check_initial_population <- function(points, arg, space) {
  if (nrow(points) != space$size) {
    abort(
      arg, "`", arg, "` must have a member in each row and so ", counted(space$size, "column"),
      ", but it has ", nrow(points), "."
    )
  }
  order <- name_order(rownames(points), names(space$lower), arg)
  points <- unname(if (is.null(order)) points else points[order, , drop = FALSE])
  fits <- function(x) space_holds(space, cbind(x)) && all(x >= space$lower & x <= space$upper)
  if (!fits(points)) {
    row <- which.min(apply(points, 2, fits))
    abort(
      arg, "Each row of `", arg, "` must be ", space_phrase(space), " within the bounds, but row ",
      row, " is ", format_point(points[, row]), "."
    )
  }
  points
}
