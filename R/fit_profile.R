# Fitting again with one parameter held, and following that parameter out from its estimate.

# The fit's own problem, compiled once for all its refits. Call release() on it afterwards.
refit_problem <- function(object) {
  box <- fit_bounds(object)
  maps <- lapply(attr(object, "constraints"), point_only)
  problem <- suppressWarnings(if (is_least_squares(object) && length(maps) == 0) {
    residual_problem(stored_residuals(object), object$x_opt, box, check_control(list()))
  } else {
    f <- point_only(attr(object, "objective"))
    prepare_problem(
      call_frame(list(f = f), list()), f, object$x_opt, list(), object$maximize,
      lower = box$lower, upper = box$upper, equality = maps$equality, inequality = maps$inequality
    )
  })
  # Far from the estimate, `f` may fail or give no number, and the solver then keeps away.
  own <- get("f", problem$frame)
  checked <- function(...) returned_numbers(own(...), "f", 1)
  problem$frame <- list2env(list(f = checked), parent = problem$frame)
  utils::modifyList(avoiding_errors(problem), c(box, list(value = object$f_opt)))
}

profile_problem <- function(object, found, reach) {
  rounding <- .Machine$double.eps^2 * abs(object$f_hist[[1]])
  c(refit_problem(object), list(reach = reach, variance = found$unit, rounding = rounding))
}

# What cpp_profile() finds below (-1) or above (1) the estimate of parameter j.
walk_profile <- function(problem, j, error, side, wants_limit = FALSE) {
  walk <- suppressWarnings(cpp_profile(problem, j, side, error, wants_limit))
  if (is.null(walk$better)) return(walk)
  abort(
    "object", "The profile of `", variable_names(problem$x)[[j]], "` found a better fit, so ",
    "`object` is not the best.\nFit again from ",
    format_point(stats::setNames(walk$better, names(problem$x)), most = 30), "."
  )
}

profile_limits <- function(j, problem, error) {
  if (problem$variance == 0) return(rep(problem$x[[j]], 2))
  vapply(c(-1, 1), function(side) {
    walk <- walk_profile(problem, j, error, side, wants_limit = TRUE)
    if (!is.na(walk$limit)) return(walk$limit)
    last <- walk$value[[length(walk$value)]]
    if (last %in% c(problem$lower[[j]], problem$upper[[j]])) return(last)
    warn(
      "inference", "The profile of `", variable_names(problem$x)[[j]], "` stays within the ",
      if (side < 0) "lower" else "upper", " limit as far as it could be followed, to ",
      format(last, digits = 3), ", so that limit is NA."
    )
    NA_real_
  }, 0)
}
