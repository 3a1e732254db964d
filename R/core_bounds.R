is_unbounded <- function(lower, upper) identical(lower, -Inf) && identical(upper, Inf)

no_box <- list(lower = NULL, upper = NULL)

# Both bounds at full length, or two NULLs if there are none.
check_box <- function(lower, upper, x) {
  if (is_unbounded(lower, upper)) return(no_box)
  lower <- check_per_variable(with_others(lower, x, -Inf), "lower", x)
  upper <- check_per_variable(with_others(upper, x, Inf), "upper", x)
  if (any(lower > upper)) {
    i <- which(lower > upper)[[1]]
    label <- if (!is.null(names(x))) paste0(", `", variable_names(x)[[i]], "`")
    abort("lower", "`lower` exceeds `upper` for variable ", i, label, ".")
  }
  list(lower = lower, upper = upper)
}

# The start `x` and its `box`.
bounded_start <- function(x, lower, upper, x_arg, on_outside) {
  if (is_unbounded(lower, upper)) return(list(x = x, box = no_box))
  if (on_outside == "move") x <- moved_inside(x, lower, upper, x_arg)
  list(x = x, box = check_bounds(lower, upper, x, x_arg))
}

moved_inside <- function(x, lower, upper, x_arg) {
  box <- check_box(lower, upper, x)
  if (is.null(box$lower)) return(x)
  inside <- pmin(pmax(x, box$lower), box$upper)
  moved <- which(inside != x)
  if (length(moved) == 0 || !all(is.finite(inside))) return(x)
  inform(
    "moved", "`", x_arg, "` was outside the bounds, so the run starts from ",
    format_point(stats::setNames(inside, variable_names(x))[moved]), "."
  )
  inside
}

check_bounds <- function(lower, upper, x, x_arg) {
  box <- check_box(lower, upper, x)
  if (is.null(box$lower)) return(box)
  outside <- which(x < box$lower | x > box$upper)
  if (length(outside) > 0) {
    i <- outside[[1]]
    abort(
      x_arg, "`", x_arg, "` must lie within the bounds, but element ", i, " is ", x[[i]],
      ", outside [", box$lower[[i]], ", ", box$upper[[i]], "].\n",
      "To start from the nearest point within them, set `control = list(on_outside = \"move\")`."
    )
  }
  box
}

# A finite box that stands in place of a start. `inner` is a point in it, off its centre since
# functions are often singular there.
check_region <- function(lower, upper) {
  lower <- check_point(lower, "lower")
  upper <- check_point(upper, "upper")
  telling <- function(bound) length(bound) + if (is.null(names(bound))) 0 else 0.5
  x <- if (telling(upper) > telling(lower)) upper else lower
  box <- check_box(lower, upper, x)
  if (!all(box$lower < box$upper & is.finite(box$upper - box$lower))) {
    abort("upper", "`upper` must exceed `lower` by a finite amount for each variable.")
  }
  share <- 0.6 + 0.1 * sin(seq_along(x))
  c(box, list(inner = stats::setNames(box$lower + share * (box$upper - box$lower), names(x))))
}

breaks_bounds <- function(x, bounds) {
  any(x < bounds[["lower"]], x > bounds[["upper"]], na.rm = TRUE)
}
