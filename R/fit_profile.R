# Fitting again with one parameter held, and following that parameter out from its estimate.

# A step aims to raise the root of the loss by this share of the critical value.
profile_stride <- 1 / 6
most_profile_steps <- 40
# A limit is found to this share of its distance from the estimate.
profile_precision <- 1e-7
# A loss below 0 by less than this is the error of the fits, not a better optimum.
profile_slack <- 1e-3

# `at(value, near)` gives the best fit with parameter j at that value, starting from the point
# `near`. NULL where there is none.
holding <- function(object, found, j) {
  box <- fit_bounds(object)
  name <- variable_names(object$x_opt)[[j]]
  at <- function(value, near) {
    box$lower[[j]] <- box$upper[[j]] <- value
    run <- refit(object, pmin(pmax(near, box$lower), box$upper), box)
    if (is.null(run) || !is.finite(run$f_opt)) return(NULL)
    rise <- (run$f_opt - object$f_opt) * if (object$maximize) -1 else 1
    loss <- if (is_least_squares(object)) rise / found$variance else 2 * rise
    if (loss < -profile_slack && abs(rise) > .Machine$double.eps^2 * abs(object$f_hist[[1]])) {
      abort(
        "object", "The profile of `", name, "` found a better fit, so `object` is not the best.\n",
        "Fit again from ", format_point(run$x_opt, most = 30), "."
      )
    }
    z <- sign(value - object$x_opt[[j]]) * sqrt(max(loss, 0))
    list(value = value, x = run$x_opt, f = run$f_opt, z = z)
  }
  scale <- standard_errors(found)[[j]]
  if (!isTRUE(scale > 0)) scale <- max(abs(object$x_opt[[j]]), 1) / 10
  list(
    at = at, name = name, scale = scale, ends = c(box$lower[[j]], box$upper[[j]]),
    best = list(value = object$x_opt[[j]], x = object$x_opt, f = object$f_opt, z = 0)
  )
}

refit <- function(object, start, box) {
  control <- forgiving(list(history = FALSE, progress = FALSE))
  quietly <- function(code) catching(suppressWarnings(code), error = function(e) NULL)
  if (is_least_squares(object)) {
    return(quietly(fit_residuals(stored_residuals(object), start, box, NULL, control)))
  }
  constraints <- lapply(attr(object, "constraints"), point_only)
  quietly(do.call(minimize, c(
    list(point_only(attr(object, "objective")), start, maximize = object$maximize), constraints,
    box, list(control = control)
  )))
}

# The points from the estimate on, until |z| passes `reach`, a bound is met, or the way ends.
walk_profile <- function(held, side, reach) {
  points <- list(held$best)
  end <- held$ends[[if (side < 0) 1 else 2]]
  rise <- profile_stride * reach
  step <- side * rise * held$scale
  for (attempt in seq_len(most_profile_steps)) {
    last <- points[[length(points)]]
    if (abs(last$z) >= reach || last$value == end) break
    value <- if (side * (last$value + step - end) > 0) end else last$value + step
    point <- next_on_profile(held, points, value)
    step <- value - last$value
    gained <- if (is.null(point)) Inf else abs(point$z) - abs(last$z)
    # Too long a stride can land in another valley.
    if (gained < 4 * rise || (!is.null(point) && attempt > most_profile_steps / 2)) {
      points <- c(points, list(point))
    }
    step <- step * min(max(rise / max(gained, 0), 0.25), 2.5)
  }
  points
}

next_on_profile <- function(held, points, value) {
  last <- points[[length(points)]]
  before <- points[[max(length(points) - 1, 1)]]
  share <- (value - last$value) / (last$value - before$value)
  ahead <- if (is.finite(share)) held$at(value, last$x + share * (last$x - before$x))
  if (!is.null(ahead) && abs(ahead$z) <= abs(last$z) + 2 * abs(last$z - before$z)) return(ahead)
  plain <- held$at(value, last$x)
  if (is.null(plain) || (!is.null(ahead) && abs(ahead$z) < abs(plain$z))) ahead else plain
}

profile_limits <- function(object, found, j, reach) {
  undetermined <- found$confounded[[j]] && !found$kinked
  if (found$fixed[[j]] || is.na(reach) || undetermined) return(c(NA_real_, NA_real_))
  if (found$variance == 0) return(rep(object$x_opt[[j]], 2))
  held <- holding(object, found, j)
  vapply(c(-1, 1), function(side) {
    points <- walk_profile(held, side, reach)
    last <- points[[length(points)]]
    if (abs(last$z) >= reach) return(crossing(held, points[[length(points) - 1]], last, reach))
    if (last$value %in% held$ends) return(last$value)
    warn(
      "inference", "The profile of `", held$name, "` stays within the ",
      if (side < 0) "lower" else "upper", " limit as far as it could be followed, to ",
      format(last$value, digits = 3), ", so that limit is NA."
    )
    NA_real_
  }, 0)
}

crossing <- function(held, inner, outer, reach) {
  excess <- function(value) {
    share <- (value - inner$value) / (outer$value - inner$value)
    point <- held$at(value, inner$x + share * (outer$x - inner$x))
    if (is.null(point)) reach else abs(point$z) - reach
  }
  ends <- list(inner, outer)[order(c(inner$value, outer$value))]
  stats::uniroot(
    excess, c(ends[[1]]$value, ends[[2]]$value),
    f.lower = abs(ends[[1]]$z) - reach, f.upper = abs(ends[[2]]$z) - reach,
    tol = profile_precision * abs(outer$value - held$best$value)
  )$root
}
