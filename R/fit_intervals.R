#' Confidence intervals and profiles
#'
#' @description
#' `confint()` gives confidence intervals for the parameters of a fit. `profile()` shows how the fit
#' gets worse as a parameter moves away from its estimate.
#'
#' The fit is a result of [least_squares()], or a result of [minimize()] whose `f` is a
#' [log-likelihood][optimlab_likelihood].
#'
#' @section Two kinds of interval:
#' A *Wald interval* is the estimate plus or minus a multiple of its standard error.
#'
#' A *profile* holds one parameter at a series of values, and fits the other parameters again at
#' each. The *profile interval* contains the values at which the fit is not significantly worse than
#' the best. It need not be symmetric, and it is the better choice for a small sample.
#'
#' Both use the normal distribution for a likelihood, and the t distribution for least squares.
#'
#' A profile interval ends at a bound if it reaches one. If the fit never gets significantly worse
#' on one side, that limit is `NA`, with a warning. If the profile finds a better fit than yours,
#' the call stops with an error that gives the point to start from.
#'
#' @section The plot of a profile:
#' `plot()` draws the square root of the test statistic against the parameter. If the curve is a V
#' with straight sides, the Wald interval is accurate. With more than three parameters, the curves
#' share one panel, and each parameter is measured in its standard errors.
#'
#' @param object,fitted A fit.
#' @param parm The names or positions of the parameters. By default all.
#' @param level The confidence level. A profile is computed as far as this level needs.
#' @param method `"wald"` or `"profile"`.
#' @param x A profile.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise it must be empty.
#' @return `confint()` gives a matrix with a row for each parameter.
#'
#'   `profile()` gives a data frame of class `optimlab_profile`. Its columns are the parameter
#'   (`term`), the `value` at which it was held, the best `f` there, and `z`, the signed square root
#'   of the test statistic.
#' @importFrom stats confint
#' @export
#' @examples
#' fit <- least_squares(demand ~ top * (1 - exp(-rate * Time)), c(top = 20, rate = 0.5), BOD)
#' confint(fit)
#' confint(fit, method = "profile")
#' plot(profile(fit, level = 0.9))
confint.optimlab_fit <- function(object, parm, level = 0.95, ..., method = "wald") {
  refuse_dots(...)
  chosen <- chosen_parameters(object, parm)
  found <- sound_uncertainty(object)
  limits <- fit_intervals(object, found, chosen, level, method)
  # A profile needs no standard error.
  if (tolower(method) == "profile") found$on_bound[] <- FALSE
  if (tolower(method) == "profile" && found$kinked) {
    found[c("kinked", "confounded", "definite")] <- list(FALSE, FALSE, TRUE)
  }
  warn_of_caveats(object, found)
  limits
}

chosen_parameters <- function(object, parm) {
  all <- stats::setNames(seq_along(object$x_opt), variable_names(object$x_opt))
  if (missing(parm)) return(all)
  if (is.character(parm) && is.list(object[["solution"]])) {
    parts <- rep(names(object$solution), lengths(object$solution))
    parm <- unlist(
      lapply(parm, function(name) if (name %in% parts) names(all)[parts == name] else name)
    )
  }
  chosen <- if (is.atomic(parm)) tryCatch(all[parm], error = function(e) NULL)
  if (length(chosen) == 0 || anyNA(chosen)) {
    abort("parm", "`parm` must pick among ", traced_listing(paste0("`", names(all), "`")), ".")
  }
  chosen
}

check_level <- function(level, arg = "level") {
  if (!is_number(level) || level <= 0 || level >= 1) {
    abort_expected(arg, "a number between 0 and 1, such as 0.95", level)
  }
  level
}

critical_value <- function(level, df) {
  if (df > 0) stats::qt((1 + check_level(level)) / 2, df) else NA_real_
}

tail_labels <- function(level) {
  paste(format(50 * (1 + c(-1, 1) * level), trim = TRUE, scientific = FALSE, digits = 3), "%")
}

fit_intervals <- function(object, found, chosen, level, method) {
  method <- check_choice(if (is.character(method)) tolower(method), "method", c("wald", "profile"))
  reach <- critical_value(level, found$df)
  limits <- if (method == "wald" || !found$settled) {
    object$x_opt[chosen] + standard_errors(found)[chosen] %o% c(-reach, reach)
  } else {
    problem <- profile_problem(object, found, reach)
    on.exit(release(problem))
    t(vapply(chosen, profile_limits, numeric(2), problem, found))
  }
  dimnames(limits) <- list(variable_names(object$x_opt)[chosen], tail_labels(level))
  limits
}

#' @rdname confint.optimlab_fit
#' @importFrom stats profile
#' @export
profile.optimlab_fit <- function(fitted, parm, level = 0.99, ...) {
  refuse_dots(...)
  chosen <- chosen_parameters(fitted, parm)
  found <- sound_uncertainty(fitted, "fitted")
  reach <- critical_value(level, found$df)
  if (!isTRUE(found$variance > 0)) abort("fitted", "`fitted` has no residual error to profile.")
  chosen <- chosen[!found$fixed[chosen]]
  if (length(chosen) == 0) abort("parm", "The bounds fix every parameter in `parm`.")
  problem <- profile_problem(fitted, found, reach)
  on.exit(release(problem))
  traces <- lapply(chosen, function(j) {
    walk <- function(side) walk_profile(problem, found, j, side)[c("value", "f", "z")]
    columns <- Map(function(down, up) c(rev(down[-1]), up), walk(-1), walk(1))
    data.frame(term = variable_names(fitted$x_opt)[[j]], columns)
  })
  structure(
    do.call(rbind, unname(traces)),
    estimates = stats::setNames(fitted$x_opt[chosen], names(chosen)), df = found$df,
    errors = standard_errors(found)[chosen], class = c("optimlab_profile", "data.frame")
  )
}
