# How well the data determine the estimates of a likelihood or a least-squares fit.

# Residuals below this share of the fitted values, both squared, are rounding error.
exact_fit <- 1e-29

# Estimates this many standard errors from the optimum are as good as it.
settled_distance <- 0.001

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
# * `covariance`, a generalised inverse, so right for all that the data determine;
# * `fixed`, `on_bound` and `confounded`, with TRUE or FALSE for each parameter;
# * `rank`, the number of parameters that were in effect estimated, and `lost`, the rest;
# * `df`, the degrees of freedom of a t distribution, and `variance`, that of one residual;
# * `kinked`, TRUE if a lack of curvature may be due to kinks;
# * `definite`, FALSE if the point is no minimum at all, and `is_squares`, for a doubtful
#   likelihood;
# * `settled`, FALSE if the run ended too far from the optimum for any inference.
uncertainty <- function(object) {
  box <- fit_bounds(object)
  x <- unname(object$x_opt)
  fixed <- box$lower == box$upper
  found <- list(fixed = fixed, on_bound = !fixed & (x <= box$lower | x >= box$upper))
  found <- c(found, if (is_least_squares(object)) {
    residual_uncertainty(object, found)
  } else {
    likelihood_uncertainty(object, found)
  })
  # Newton's decrement is the squared distance to the optimum, in standard errors.
  decrement <- sum(found$score * found$covariance %*% found$score)
  found$settled <- has_converged(object) || (object$status != "stalled" && found$definite &&
    found$lost == 0 && isTRUE(decrement <= settled_distance^2))
  # Away from a smooth optimum, a level direction says nothing about the model.
  if (!has_converged(object) || found$kinked) found$rank <- found$rank + found$lost
  found$covariance <- label_by_variable(found$covariance, object$x_opt)
  found
}

likelihood_uncertainty <- function(object, held) {
  f <- fit_objective(object)
  constraints <- lapply(attr(object, "constraints"), point_only)
  report <- do.call(check_kkt, c(
    list(point_only(f), object$x_opt, maximize = object$maximize), constraints,
    attr(object, "bounds")
  ))
  n <- length(object$x_opt)
  free <- if (length(constraints) > 0) {
    report$tangent
  } else {
    diag(n)[, !(held$fixed | held$on_bound), drop = FALSE]
  }
  attempt <- if (is.null(attr(f, "native"))) {
    compile_function(f, object$x_opt, list(), object$f_opt)
  }
  on.exit(cpp_release(attempt$program))
  exact <- !is.null(attempt$program) && is.null(attempt$reason)
  hessian <- if (is.null(report$hessian)) matrix(NaN, n, n) else report$hessian
  equalities <- report$jacobian[report$constraints$kind == "equality", !held$fixed, drop = FALSE]
  parts <- cpp_covariance(hessian, TRUE, free, equalities, exact)
  c(parts, list(
    df = Inf, variance = 1, score = report$residual,
    kinked = (parts$lost > 0 || !parts$definite) &&
      (!report$smooth || (exact && cpp_program_size(attempt$program)$kinks)),
    is_squares = (exact && cpp_is_bare_squares(attempt$program)) || ends_in_squares(f)
  ))
}

residual_uncertainty <- function(object, held) {
  fit_objective(object)
  free <- !(held$fixed | held$on_bound)
  slopes <- fit_jacobian(object, stored_residuals(object))
  descent <- drop(crossprod(slopes, stored_residuals(object)(object$x_opt)[seq_len(nrow(slopes))]))
  parts <- cpp_covariance(
    slopes[, free, drop = FALSE], FALSE, diag(length(free))[, free, drop = FALSE],
    matrix(0, 0, sum(!held$fixed)), attr(object, "model")$exact
  )
  df <- max(object$nobs - parts$rank, 0)
  variance <- if (df > 0) object$f_opt / df else NaN
  if (df > 0 && object$f_opt <= exact_fit * sum(as.double(object[["fitted"]])^2)) variance <- 0
  parts$covariance <- variance * parts$covariance
  c(parts, list(
    df = df, variance = variance, score = descent / variance, is_squares = FALSE, kinked = FALSE
  ))
}

# The Jacobian of `f` at the estimates. Differences keep within the bounds.
fit_jacobian <- function(object, f) {
  map <- prepare_map(f, "model", object$x_opt, list())
  on.exit(cpp_release(map$program))
  cpp_map_jacobian(c(map, fit_bounds(object)))
}

standard_errors <- function(found) {
  unknown <- found$fixed | found$on_bound | found$confounded | !found$definite | !found$settled
  replace(unname(sqrt(diag(found$covariance))), unknown, NA)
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
    if (found$df == 0) "No degrees of freedom are left to estimate the errors."
  )
}

unsettled_text <- function(object) {
  paste0(
    "The run ended as `", object$status, "`, short of an optimum, so it has no standard errors, ",
    "intervals or tests."
  )
}

refuse_squares <- function(found, arg = "object") {
  if (!found$is_squares) return(found)
  abort(
    arg, "`f` is a sum of squares, which is a log-likelihood only if it is divided by twice the ",
    "variance of the errors.\nTo estimate that variance, use `least_squares()`. If you know it, ",
    "write `f` as `-sum(dnorm(residuals, 0, sd, log = TRUE))`.",
    kind = "inference"
  )
}

# As uncertainty(), for what means nothing unless the fit is the optimum of a likelihood.
sound_uncertainty <- function(object, arg = "object") {
  found <- refuse_squares(uncertainty(object), arg)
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
