#' Confidence intervals and profiles
#'
#' @description
#' `confint()` gives confidence intervals for the parameters of a fit, or for a formula in them.
#' `profile()` shows how the fit gets worse as a parameter moves away from its estimate.
#'
#' The fit is a result of [least_squares()], or a result of [minimize()] whose `f` is a
#' [log-likelihood or a sum of squares][optimlab_likelihood].
#'
#' @section Three kinds of interval:
#' A *Wald interval* is the estimate plus or minus a multiple of its standard error.
#'
#' A *profile* holds one parameter at a series of values, and fits the other parameters again at
#' each. The *profile interval* contains the values at which the fit is not significantly worse than
#' the best. It need not be symmetric, and it is the better choice for a small sample.
#'
#' Both use the normal distribution for a likelihood or a given `dispersion`, and the t distribution
#' for least squares.
#'
#' A profile interval ends at a bound if it reaches one. If the fit never gets significantly worse
#' on one side, that limit is `NA`, with a warning. A profile is not followed to where rounding
#' error in `f` could decide the test. If the profile finds a better fit than yours, the call stops
#' with an error that gives the point to start from.
#'
#' The *bootstrap* draws as many observations as there are, with replacement, and fits the model to
#' them, starting from the estimates. It repeats that, and takes quantiles of the results as the
#' limits, which is known as the *percentile interval*. With `cluster` it draws whole clusters. It
#' needs what the [sandwich][optimlab_likelihood] needs: an `f` in which the observations can be
#' told apart. If you have set a `future::plan()`, the fits run on its workers. After [set.seed()],
#' the limits are the same with and without a plan.
#'
#' @section Derived quantities:
#' `confint(fit, ~ log(2) / rate)` gives an interval for a function of the parameters. The formula
#' may use the names of the parameters or of the parts of a list start, and may give several
#' numbers. Parameters without names are `x1`, `x2` and so on. All three kinds of interval work. The
#' Wald interval uses the *delta method*, which takes the function to be linear near the estimates.
#'
#' @section The plot of a profile:
#' `plot()` draws the square root of the test statistic against the parameter. If the curve is a V
#' with straight sides, the Wald interval is accurate. With more than three parameters, the curves
#' share one panel, and each parameter is measured in its standard errors.
#'
#' @param object,fitted A fit.
#' @param parm The names or positions of the parameters, by default all. For `confint()` it
#'   may also be a one-sided formula.
#' @param level The confidence level. A profile is computed as far as this level needs.
#' @param method `"wald"`, `"profile"` or `"bootstrap"`.
#' @param replicates The number of fits in the bootstrap. The default is 1,999.
#' @inheritParams optimlab_likelihood
#' @param x A profile.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise it must be empty.
#' @return `confint()` gives a matrix with a row for each parameter, or each value of the formula.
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
#' confint(fit, ~ log(2) / rate, method = "profile")
#' plot(profile(fit, level = 0.9))
confint.optimlab_fit <- function(object, parm, level = 0.95, ..., method = "wald",
                                 likelihood = NULL, type = NULL, cluster = NULL, dispersion = NULL,
                                 replicates = NULL) {
  refuse_dots(...)
  method <- check_interval_method(method, replicates)
  is_derived <- !missing(parm) && inherits(parm, "formula")
  chosen <- if (is_derived) derived_quantity(object, parm) else chosen_parameters(object, parm)
  found <- sound_uncertainty(object, "object", likelihood, type, cluster, dispersion, method)
  intervals <- if (is_derived) derived_intervals else fit_intervals
  limits <- intervals(object, found, chosen, check_level(level), method, replicates)
  # The other methods need no standard error.
  if (method != "wald") found$on_bound[] <- FALSE
  if (method != "wald" && found$kinked) {
    found[c("kinked", "confounded", "definite")] <- list(FALSE, FALSE, TRUE)
  }
  warn_of_caveats(object, found)
  limits
}

check_interval_method <- function(method, replicates) {
  if (is.character(method)) method <- tolower(method)
  method <- check_choice(method, "method", c("wald", "profile", "bootstrap"))
  if (!is.null(replicates) && method != "bootstrap") {
    abort("replicates", "`replicates` needs `method = \"bootstrap\"`.")
  }
  method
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

fit_intervals <- function(object, found, chosen, level, method, replicates) {
  reach <- critical_value(level, found$df)
  errors <- standard_errors(found)
  limits <- object$x_opt[chosen] + errors[chosen] %o% c(-reach, reach)
  undetermined <- found$fixed | (found$confounded & !found$kinked)
  open <- found$settled & !is.na(reach) & !undetermined[chosen]
  if (method == "profile" && any(open)) {
    problem <- profile_problem(object, found, reach)
    on.exit(release(problem))
    walk <- function(j) profile_limits(j, problem, errors[[j]])
    limits[open, ] <- t(vapply(chosen[open], walk, numeric(2)))
  } else if (method == "bootstrap" && any(open)) {
    draws <- bootstrap_estimates(object, found, replicates)
    limits[open, ] <- percentile_limits(draws[, chosen[open], drop = FALSE], level)
  }
  dimnames(limits) <- list(variable_names(object$x_opt)[chosen], tail_labels(level))
  limits
}

#' @rdname confint.optimlab_fit
#' @importFrom stats profile
#' @export
profile.optimlab_fit <- function(fitted, parm, level = 0.99, ..., likelihood = NULL,
                                 dispersion = NULL) {
  refuse_dots(...)
  chosen <- chosen_parameters(fitted, parm)
  found <- sound_uncertainty(fitted, "fitted", likelihood, dispersion = dispersion)
  reach <- critical_value(level, found$df)
  if (!isTRUE(found$variance > 0)) abort("fitted", "`fitted` has no residual error to profile.")
  chosen <- chosen[!found$fixed[chosen]]
  if (length(chosen) == 0) abort("parm", "The bounds fix every parameter in `parm`.")
  problem <- profile_problem(fitted, found, reach)
  on.exit(release(problem))
  traces <- lapply(chosen, function(j) {
    error <- standard_errors(found)[[j]]
    walk <- function(side) walk_profile(problem, j, error, side)[c("value", "f", "z")]
    columns <- Map(function(down, up) c(rev(down[-1]), up), walk(-1), walk(1))
    data.frame(term = variable_names(fitted$x_opt)[[j]], columns)
  })
  structure(
    do.call(rbind, unname(traces)),
    estimates = stats::setNames(fitted$x_opt[chosen], names(chosen)), df = found$df,
    errors = standard_errors(found)[chosen], class = c("optimlab_profile", "data.frame")
  )
}
