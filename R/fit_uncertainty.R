# How well the data determine the estimates of a likelihood or a least-squares fit.

# Residuals below this share of the fitted values, both squared, are rounding error.
exact_fit <- 1e-29

# Estimates this many standard errors from the optimum are as good as it.
settled_distance <- 0.001

widest_exponent <- 140

is_least_squares <- function(object) inherits(object, "optimlab_least_squares")

has_converged <- function(object) object$status %in% c("converged", "optimal")

fit_objective <- function(object) {
  f <- attr(object, "objective")
  if (anyNA(object$x_opt)) abort("object", "`object` has no feasible point.")
  if (!isTRUE(all.equal(returned_numbers(f(object$x_opt), "f", 1), object$f_opt))) {
    abort("object", "`f` or its data have changed since `object` was fitted.")
  }
  f
}

fit_bounds <- function(object) {
  box <- attr(object, "bounds")
  n <- length(object$x_opt)
  if (is.null(box)) list(lower = rep(-Inf, n), upper = rep(Inf, n)) else box
}

# A list of:
# * `reading`, from fit_reading();
# * `covariance`, a generalised inverse, so right for all that the data determine, and `unscaled`,
#   that inverse of the Hessian of `f`, or of J'J for residuals;
# * `fixed`, `on_bound`, `too_wide` and `confounded`, with TRUE or FALSE for each parameter;
# * `rank`, the number of parameters that were in effect estimated, and `lost`, the rest;
# * `df`, the degrees of freedom of a t distribution, and `variance`, that of one residual;
# * `unit`, the change of `f` at which a test statistic is 1;
# * `kinked`, TRUE if a lack of curvature may be due to kinks;
# * `definite`, FALSE if the point is no minimum at all;
# * `settled`, FALSE if the run ended too far from the optimum for any inference.
uncertainty <- function(object, reading = fit_reading(object), dispersion = NULL) {
  box <- fit_bounds(object)
  x <- unname(object$x_opt)
  fixed <- box$lower == box$upper
  found <- list(
    reading = reading, fixed = fixed, on_bound = !fixed & (x <= box$lower | x >= box$upper)
  )
  by_residuals <- reading$form == "squares" && (is_least_squares(object) || !is.null(reading$terms))
  curvature <- if (by_residuals) residual_curvature else hessian_curvature
  found <- c(found, curvature(object, found))
  # What constraints alone decide is as good as fixed, or as on a bound.
  pinned <- rowSums(abs(found$free)) < sqrt(.Machine$double.eps) & !found$fixed
  found[[if (found$binds) "on_bound" else "fixed"]][pinned & !found$on_bound] <- TRUE
  found <- c(found, error_variance(object, found, dispersion))
  factor <- if (by_residuals) found$variance else 2 * found$unit
  found$covariance <- factor * found$unscaled
  # The variance of a factor such as that of exp(b * year) can be beyond what a number can hold.
  found$too_wide <- x != 0 & abs(log10(abs(x))) > widest_exponent
  if (any(found$too_wide)) found$covariance[] <- found$unscaled[] <- NA
  # Newton's decrement is the squared distance to the optimum, in standard errors.
  decrement <- sum(found$score * found$unscaled %*% found$score) / factor
  found$settled <- has_converged(object) || (object$status != "stalled" && found$definite &&
    found$lost == 0 && isTRUE(decrement <= settled_distance^2))
  # Away from a smooth optimum, a level direction says nothing about the model.
  if (!has_converged(object) || found$kinked) found$rank <- found$rank + found$lost
  found$unscaled <- label_by_variable(found$unscaled, object$x_opt)
  found$covariance <- label_by_variable(found$covariance, object$x_opt)
  found
}

residual_count <- function(object, reading) {
  if (is_least_squares(object)) object$nobs else sum(reading$weights > 0)
}

residual_squares <- function(object, reading) abs(object$f_opt) / reading$scale

error_variance <- function(object, found, dispersion) {
  reading <- found$reading
  is_squares <- reading$form == "squares"
  df <- Inf
  variance <- if (is.null(dispersion)) 1 else dispersion
  if (is_squares && is.null(dispersion)) {
    df <- max(residual_count(object, reading) - found$rank, 0)
    squares <- residual_squares(object, reading)
    variance <- if (df > 0) squares / df else NaN
    if (df > 0 && squares <= exact_fit * sum(Mod(c(0, object[["fitted"]]))^2)) variance <- 0
  }
  unit <- variance * reading$scale / if (is_squares) 1 else 2
  list(df = df, variance = variance, unit = unit, dispersion = dispersion)
}

optimality_report <- function(object) {
  # Its probes may leave the domain of `f`.
  suppressWarnings(do.call(check_kkt, c(
    list(point_only(fit_objective(object)), object$x_opt, maximize = object$maximize),
    lapply(attr(object, "constraints"), point_only), attr(object, "bounds")
  )))
}

# The directions in which the estimates are `free` to move, the gradients of the `equalities`, and
# whether an inequality `binds`.
freedom <- function(object, held, report = optimality_report(object)) {
  if (length(attr(object, "constraints")) == 0) {
    free <- diag(length(held$fixed))[, !(held$fixed | held$on_bound), drop = FALSE]
    return(list(free = free, equalities = matrix(0, 0, sum(!held$fixed)), binds = FALSE))
  }
  rows <- report$constraints$kind == "equality"
  list(
    free = report$tangent, equalities = report$jacobian[rows, !held$fixed, drop = FALSE],
    binds = any(report$constraints$kind == "inequality" & report$constraints$active)
  )
}

hessian_curvature <- function(object, held) {
  f <- attr(object, "objective")
  report <- optimality_report(object)
  n <- length(object$x_opt)
  attempt <- if (is.null(attr(f, "native")) && !is_marginal(f)) {
    compile_function(f, object$x_opt, list(), object$f_opt)
  }
  on.exit(cpp_release(attempt$program))
  exact <- !is.null(attempt$program) && is.null(attempt$reason)
  hessian <- if (is.null(report$hessian)) matrix(NaN, n, n) else report$hessian
  moves <- freedom(object, held, report)
  parts <- cpp_covariance(hessian, TRUE, moves$free, moves$equalities, exact)
  c(parts, moves, list(
    score = report$residual,
    kinked = (parts$lost > 0 || !parts$definite) &&
      (!report$smooth || (exact && cpp_program_size(attempt$program)$kinks))
  ))
}

residual_curvature <- function(object, held) {
  fit_objective(object)
  residuals <- observation_map(object, held$reading)
  if (is_least_squares(object)) on.exit(cpp_release(residuals$program))
  slopes <- cpp_map_jacobian(c(residuals, fit_bounds(object)))
  moves <- freedom(object, held)
  # A parameter that cannot move may have an infinite slope.
  slopes[, rowSums(moves$free != 0) == 0] <- 0
  exact <- if (is_least_squares(object)) attr(object, "model")$exact else held$reading$exact
  parts <- cpp_covariance(slopes %*% moves$free, FALSE, moves$free, moves$equalities, exact)
  score <- drop(crossprod(slopes, residuals$value))
  c(parts, moves, list(score = score, kinked = FALSE, information = crossprod(slopes)))
}

# The Jacobian of `f` at the estimates. Differences keep within the bounds.
fit_jacobian <- function(object, f) {
  map <- prepare_map(f, "model", object$x_opt, list())
  on.exit(cpp_release(map$program))
  cpp_map_jacobian(c(map, fit_bounds(object)))
}

standard_errors <- function(found) {
  unknown <- found$fixed | found$on_bound | found$confounded | !found$definite | !found$settled
  variances <- unname(diag(found$covariance))
  sqrt(replace(variances, which(unknown | variances < 0), NA))
}

# What a reader of the standard errors has to know, as sentences.
caveats <- function(object, found) {
  named <- function(which, one, several) {
    labels <- paste0("`", variable_names(object$x_opt)[which], "`")
    if (any(which)) paste(traced_listing(labels), if (sum(which) == 1) one else several)
  }
  c(
    if (!found$settled) unsettled_text(object),
    if (found$kinked) {
      "`f` has kinks, so its curvature does not give every standard error. A profile needs none."
    } else if (!found$definite) {
      "The curvature at the estimates is not that of an optimum."
    },
    named(
      found$on_bound, "is on a bound, so it has no standard error; the others take it as known.",
      "are on bounds, so they have no standard errors; the others take them as known."
    ),
    named(
      found$confounded & found$definite & !found$kinked,
      "is not determined by the data, and has no standard error.",
      paste0(
        "cannot be told apart by the data", if (!has_converged(object)) " at this point",
        ", and have no standard errors."
      )
    ),
    if (found$binds) "An inequality binds, and the standard errors take it as an equality.",
    named(
      found$too_wide, "is too large or too small for a variance; shift or rescale the predictors.",
      "are too large or too small for variances; shift or rescale the predictors."
    ),
    named(
      (diag(found$covariance) < 0) %in% TRUE & found$definite & length(found$clusters) > 1,
      "gets a negative variance from so few clusters.",
      "get negative variances from so few clusters."
    ),
    if (found$df == 0) "No degrees of freedom are left to estimate the errors."
  )
}

unsettled_text <- function(object) {
  paste0(
    "The run ended as `", object$status, "`, short of an optimum, so it has no standard errors, ",
    "intervals or tests."
  )
}

# As uncertainty(), with the arguments that users give, for a fit whose `f` allows it.
asked_uncertainty <- function(object, arg = "object", likelihood = NULL, type = NULL,
                              cluster = NULL, dispersion = NULL, method = "wald",
                              reading = fit_reading(object, likelihood)) {
  if (is.null(type)) type <- if (is.null(cluster) && method != "bootstrap") "model" else "sandwich"
  is_sandwich <- check_choice(type, "type", c("model", "sandwich")) == "sandwich"
  if (!is.null(dispersion)) dispersion <- check_positive(dispersion, "dispersion")
  if (!is_sandwich && (!is.null(cluster) || method == "bootstrap")) {
    abort("type", "With `cluster` or the bootstrap, `type` must be \"sandwich\".")
  }
  if (is_sandwich && !is.null(dispersion)) {
    abort("dispersion", "The sandwich and the bootstrap have no use for a `dispersion`.")
  }
  if (is_sandwich && method == "profile") {
    abort("method", "A profile relies on the model, so it takes no sandwich and no `cluster`.")
  }
  if (is_sandwich) {
    check_observations(object, reading, cluster)
    return(with_sandwich(uncertainty(object, reading), object, cluster))
  }
  if (!has_likelihood(reading)) {
    abort(arg, unrecognised_text(reading, object$maximize), kind = "inference")
  }
  uncertainty(object, reading, dispersion)
}

# The same, for what means nothing unless the fit is an optimum.
sound_uncertainty <- function(object, arg = "object", ...) {
  found <- asked_uncertainty(object, arg, ...)
  if (found$settled) return(found)
  abort(
    arg, unsettled_text(object), "\n", object$message,
    "\nFit again from `x_opt` or from another start, until the status is `converged`.",
    kind = "inference"
  )
}

warn_of_caveats <- function(object, found) {
  notes <- caveats(object, found)
  if (length(notes) > 0) warn("inference", paste(notes, collapse = "\n"))
}
