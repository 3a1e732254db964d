# The width of a neighbourhood, twice its radius, must not overflow.
largest_radius <- 1e300

search_spaces <- c("real", "integer", "binary", "permutation")

# The space as C++ reads it. Its `lower` carries the names of the variables.
search_space <- function(kind, lower, upper, n_vars, x0, open = FALSE, integer = NULL,
                         shape = NULL, moves_start = FALSE) {
  check_choice(kind, "space", search_spaces)
  if (!is.null(x0)) x0 <- check_point(if (is.logical(x0)) x0 + 0 else x0, "x0")
  if (!is.null(n_vars)) n_vars <- check_count(n_vars, "n_vars", most = 1e6)
  if (!is.null(x0) && !is.null(n_vars) && length(x0) != n_vars) {
    abort_expected("x0", paste(counted(n_vars, "number"), "as `n_vars` says"), x0)
  }
  if (is.numeric(lower) && is.null(upper) && is.null(x0)) {
    abort("upper", "`upper` is missing.\nGive both bounds, and a start as `x0 = ...`.")
  }
  template <- search_template(lower, upper, n_vars, x0)
  box <- if (kind %in% c("real", "integer")) {
    search_box(kind, lower, upper, template, open && !is.null(x0))
  } else {
    search_fixed_box(kind, lower, upper, template)
  }
  space <- list(
    kind = kind, size = length(template),
    lower = stats::setNames(box$lower, names(template)), upper = box$upper,
    bounded = all(is.finite(box$upper - box$lower))
  )
  space <- with_whole_variables(space, check_integer(integer, template, shape))
  if (is.null(x0)) space else with_start(space, x0, box, moves_start)
}

with_start <- function(space, x0, box, moves) {
  if (moves) x0 <- moved_inside(x0, box$lower, box$upper, "x0")
  check_bounds(box$lower, box$upper, x0, "x0")
  if (!space_holds(space, cbind(x0))) abort_expected("x0", space_phrase(space), x0)
  space$start <- stats::setNames(x0, names(space$lower))
  space
}

# A real space with some variables that are `whole` numbers.
with_whole_variables <- function(space, whole) {
  if (!any(whole) || space$kind != "real") return(space)
  rounded <- whole_box(space$lower[whole], space$upper[whole])
  space$lower[whole] <- rounded$lower
  space$upper[whole] <- rounded$upper
  if (all(whole)) space$kind <- "integer" else space$whole <- whole
  space
}

whole_box <- function(lower, upper) {
  if (any(ceiling(lower) > floor(upper))) {
    abort("lower", "No whole number lies between `lower` and `upper` for some variable.")
  }
  list(lower = ceiling(lower), upper = floor(upper))
}

is_whole_variable <- function(space) {
  if (is.null(space$whole)) rep(space$kind != "real", space$size) else space$whole
}

# A vector with the length and the names of a point.
search_template <- function(lower, upper, n_vars, x0) {
  bounds <- Filter(Negate(is.null), list(lower = lower, upper = upper))
  bounds <- Map(check_point, bounds, names(bounds), finite = FALSE)
  n <- if (is.null(x0)) c(n_vars, max(0, lengths(bounds)))[[1]] else length(x0)
  if (n == 0) abort("lower", "Give `lower` and `upper`, or for bits and permutations `n_vars`.")
  named <- Filter(function(x) length(names(x)) == n, c(list(x0), bounds))
  stats::setNames(numeric(n), if (length(named) > 0) names(named[[1]]))
}

search_box <- function(kind, lower, upper, template, open) {
  box <- list(
    lower = check_per_variable(if (is.null(lower)) -Inf else lower, "lower", template),
    upper = check_per_variable(if (is.null(upper)) Inf else upper, "upper", template)
  )
  check_box(box$lower, box$upper, template)
  if (!open && !all(is.finite(box$upper - box$lower))) {
    arg <- if (all(is.finite(box$lower))) "upper" else "lower"
    abort(arg, "`lower` and `upper` must be given, and a finite distance apart.")
  }
  if (kind == "real") box else whole_box(box$lower, box$upper)
}

search_fixed_box <- function(kind, lower, upper, template) {
  n <- length(template)
  box <- if (kind == "binary") list(lower = 0, upper = 1) else list(lower = 1, upper = n + 0)
  given <- list(lower = lower, upper = upper)
  for (arg in names(box)) {
    if (!all(given[[arg]] == box[[arg]] | is.infinite(given[[arg]])) %in% TRUE) {
      abort(arg, "`", arg, "` does not apply to a ", kind, " space; give its length as `n_vars`.")
    }
  }
  lapply(box, rep, n)
}

# Whether each column is a point of the right kind. The bounds are not looked at.
space_holds <- function(space, points) {
  nrow(points) == space$size && all(is.finite(points)) && all(
    points == round(points) | !is_whole_variable(space)
  ) &&
    switch(space$kind,
      binary = all(points == 0 | points == 1),
      permutation = all(points >= 1 & points <= space$size) &&
        !anyDuplicated(as.vector(points + space$size * (col(points) - 1))),
      TRUE
    )
}

space_phrase <- function(space) {
  switch(space$kind,
    real = paste0(
      counted(space$size, "finite number"),
      if (!is.null(space$whole)) " (whole where `integer` says)"
    ),
    integer = counted(space$size, "whole number"),
    binary = paste(counted(space$size, "bit"), "(0 or 1)"),
    permutation = paste("a permutation of 1 to", space$size)
  )
}

# A random point. `uniform(n)` gives the draws of a method that can be followed by hand.
space_draw <- function(space, uniform = NULL) {
  width <- space$upper - space$lower
  point <- if (space$kind == "permutation") {
    as.double(if (is.null(uniform)) sample.int(space$size) else order(uniform(space$size)))
  } else {
    shares <- if (is.null(uniform)) stats::runif(space$size) else uniform(space$size)
    offsets <- ifelse(is_whole_variable(space), floor((width + 1) * shares), width * shares)
    pmin(space$lower + offsets, space$upper)
  }
  stats::setNames(point, names(space$lower))
}

# What a function of the user's returned, as a matrix with a point in each column.
space_points <- function(value, space, arg, counts = NULL, inside = TRUE) {
  points <- value
  if (is.data.frame(points)) points <- as.matrix(points)
  if (is.list(points) && all(lengths(points) == space$size)) {
    points <- matrix(c(logical(), unlist(points)), ncol = space$size, byrow = TRUE)
  }
  usable <- is.numeric(points) || is.logical(points)
  if (usable) {
    by_rows <- is.matrix(points) && ncol(points) == space$size
    points <- if (by_rows) t(points) + 0 else cbind(as.double(points))
    usable <- space_holds(space, points) && (is.null(counts) || ncol(points) %in% counts)
  }
  outside <- if (usable && inside) which(colSums(points < space$lower | points > space$upper) > 0)
  if (!usable || length(outside) > 0) {
    abort(
      arg, "`", arg, "` must return ", space_phrase(space), if (inside) " within the bounds",
      ", but it returned ", if (usable) format_point(
        points[, outside[[1]]]
      ) else describe(value), ".",
      kind = "objective"
    )
  }
  points
}

# A function from one point to another, as one from columns to columns. It gives NULL if the
# clock passes the `deadline`.
space_map <- function(fun, space, arg) {
  force(fun)
  function(points, deadline = Inf) {
    rownames(points) <- names(space$lower)
    mapped <- vector("list", ncol(points))
    for (j in seq_along(mapped)) {
      if (deadline < Inf && clock() >= deadline) return(NULL)
      mapped[j] <- list(forceAndCall(1, fun, points[, j]))
    }
    odd <- Position(function(x) is.list(x) || length(x) != space$size, mapped)
    space_points(if (is.na(odd)) mapped else mapped[[odd]], space, arg, ncol(points))
  }
}

# The first that suits a space is its default.
moves_of_space <- list(
  real = c("gaussian", "uniform", "step"), integer = c("step", "uniform", "gaussian"),
  binary = "flip", permutation = c("swap", "insert", "two_opt")
)

search_moves <- function(neighbourhood, d, neighbours, space, start) {
  moves <- list(random = FALSE)
  if (is.function(neighbourhood)) {
    kind <- "user"
    moves$user <- function(x) {
      offered <- neighbourhood(stats::setNames(x[, 1], names(start)))
      space_points(offered, space, "neighbourhood", inside = FALSE)
    }
    seed <- current_seed()
    moves$user(cbind(start))
    moves$random <- !identical(seed, current_seed())
  } else {
    suitable <- moves_of_space[[space$kind]]
    kind <- choice_or_first(neighbourhood, "neighbourhood", suitable)
  }
  sampled <- kind %in% c("uniform", "gaussian", "user")
  room <- floor(most_search_cells / space$size)
  if (is.null(neighbours)) neighbours <- min(room, if (sampled) 10 + 4 * space$size else 5000)
  c(moves, list(
    kind = kind, sampled = sampled, d = search_radius(d, kind, space, start),
    many_sizes = space$kind == "integer" && is.null(d),
    most = check_count(neighbours, "neighbours", most = room)
  ))
}

search_radius <- function(d, kind, space, start) {
  whole <- space$kind == "integer"
  if (is.null(d)) {
    width <- space$upper - space$lower
    d <- unname(ifelse(is.finite(width), width, pmax(abs(start), 1))) / 10
    return(if (!whole) d else if (kind == "step") rep(1, space$size) else pmax(d, 1))
  }
  if (space$kind %in% c("binary", "permutation")) {
    abort("d", "`d` does not apply to a ", space$kind, " space; leave it out.")
  }
  d <- check_radius(d, start)
  if (whole && kind == "step" && any(d != round(d))) abort_expected("d", "whole numbers", d)
  d
}

check_radius <- function(d, x) {
  d <- check_per_variable(d, "d", x)
  if (any(d < 0 | d > largest_radius) || all(d == 0)) {
    abort("d", "`d` must be finite, not negative, and positive for at least one variable.")
  }
  d
}
