#' Standard errors and AIC for a likelihood
#'
#' @description
#' If you fit a model by maximum likelihood with [minimize()], these methods give standard errors,
#' tests and information criteria for it.
#'
#' They take `f` to be the negative log-likelihood, or the log-likelihood itself if you maximised
#' it. For any other `f`, their numbers mean nothing. They cannot tell if `f` is a mean of
#' log-likelihoods or a deviance, and the standard errors are then wrong by a constant factor. They
#' do recognise a sum of squares, which is an error; fit that with [least_squares()].
#'
#' @section Runs that have not converged:
#' Standard errors need the optimum. For a run that has not converged, `summary()` and `tidy()` show
#' `NA` beside the estimates, and the other methods signal an error. The exception is a run that a
#' limit or a tolerance ended within a thousandth of a standard error of the optimum.
#'
#' @section The covariance matrix:
#' The covariance matrix is the inverse of the Hessian of the negative log-likelihood. The Hessian
#' is exact if `f` [compiles][optimlab_compiler]. A direction that is fixed by an active bound or
#' constraint gets no variance.
#'
#' Two kinds of parameter get no standard error, and `summary()` points them out:
#'
#' * An estimate that lies on a bound.
#' * Parameters that the data cannot tell apart. For these, `vcov()` signals an error.
#'
#' @section Degrees of freedom:
#' The degrees of freedom of `logLik()` are the number of parameters that are really estimated.
#' Parameters that are fixed by equality constraints or by equal bounds do not count. Nor do
#' combinations of parameters that the data do not determine.
#'
#' @param object,x A result of [minimize()].
#' @param nobs The number of observations, which `BIC()` needs. To compare several fits, or to give
#'   it only once, set `fit$nobs <- n`.
#' @param likelihood Whether `summary()` shows the table of estimates and standard errors. With
#'   `NULL`, it does if `f` adds up the logarithms of a density such as `dnorm()`.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add standard errors, tests and intervals.
#' @param method The kind of interval; see [confint.optimlab_fit()].
#' @param ... For `BIC()` and `anova()`, more fits. Otherwise it must be empty.
#' @return
#'   * `vcov()` gives the covariance matrix.
#'   * `logLik()` gives an object that [AIC()] accepts.
#'   * `summary()` gives a list with the table of estimates in `$coefficients`, the intervals in
#'     `$intervals` and any caveats in `$notes`.
#'   * `tidy()` gives a data frame whose columns have the names that broom uses.
#'   * `anova()` compares nested fits to the same data, each with the one before it. It uses the
#'     likelihood-ratio test, or the F test for fits from [least_squares()].
#' @seealso [confint.optimlab_fit()] for intervals and profiles.
#' @name optimlab_likelihood
#' @examples
#' fit <- minimize(function(p) -sum(dgamma(precip, p["shape"], p["rate"], log = TRUE)),
#'   c(shape = 1, rate = 1)
#' )
#' summary(fit)
#' AIC(fit)
#' BIC(fit, nobs = length(precip))
NULL

#' @rdname optimlab_likelihood
#' @importFrom stats vcov
#' @export
vcov.optimlab_fit <- function(object, ...) {
  refuse_dots(..., passing = "complete")
  found <- sound_uncertainty(object)
  if (is_least_squares(object)) {
    warn_of_caveats(object, found)
    unknown <- found$confounded | !found$definite
    found$covariance[unknown, ] <- found$covariance[, unknown] <- NA
  } else if (!found$definite || any(found$confounded)) {
    abort(
      "object", "The Hessian at `x_opt` is not positive definite, so there is no covariance.\n",
      paste(caveats(object, found), collapse = "\n")
    )
  }
  found$covariance
}

#' @rdname optimlab_likelihood
#' @importFrom stats logLik
#' @export
logLik.optimlab_fit <- function(object, nobs = object[["nobs"]], ...) {
  refuse_dots(...)
  found <- sound_uncertainty(object)
  log_likelihood(object, found, if (!is.null(nobs)) check_count(nobs, "nobs"))
}

log_likelihood <- function(object, found, nobs = object[["nobs"]]) {
  value <- if (object$maximize) object$f_opt else -object$f_opt
  if (is_least_squares(object)) {
    n <- object$nobs
    weights <- as.double(object[["weights"]])
    value <- (sum(log(weights[weights > 0])) - n * (log(2 * pi * object$f_opt / n) + 1)) / 2
  }
  if (!found$settled) value <- NA_real_
  structure(value, df = found$rank + is_least_squares(object), nobs = nobs, class = "logLik")
}

#' @rdname optimlab_likelihood
#' @importFrom stats nobs
#' @export
nobs.optimlab_fit <- function(object, ...) {
  refuse_dots(..., passing = "use.fallback")
  if (is.null(object[["nobs"]])) {
    abort(
      "nobs", "The number of observations cannot be read from `f`.\n",
      "Give it as in `BIC(fit, nobs = 50)`, or set `fit$nobs <- 50`."
    )
  }
  object$nobs
}

#' @rdname optimlab_likelihood
#' @importFrom stats BIC
#' @export
BIC.optimlab_fit <- function(object, ..., nobs = NULL) {
  fits <- list(object, ...)
  if (length(fits) == 2 && is.null(nobs) && is_number(fits[[2]]) && !is.object(fits[[2]])) {
    return(BIC(object, nobs = fits[[2]]))
  }
  levels <- lapply(fits, function(fit) {
    if (!inherits(fit, "optimlab_fit")) return(logLik(fit))
    logLik(fit, nobs = if (is.null(nobs)) stats::nobs(fit) else nobs)
  })
  if (length(fits) == 1) return(BIC(levels[[1]]))
  written <- as.list(substitute(list(object, ...)))[-1]
  data.frame(
    df = vapply(levels, attr, 0, "df"), BIC = vapply(levels, BIC, 0),
    row.names = make.unique(vapply(written, one_line, ""))
  )
}

# Whether `f`, or a function that it calls, takes the logarithm of a density.
looks_like_likelihood <- function(f, calls_left = 3) {
  if (is_marginal(f)) return(TRUE)
  if (typeof(f) != "closure") return(FALSE)
  calls <- function(code) calls_in(code, Negate(rescales_sum))
  shows_it <- function(code, logged) {
    callee <- if (is.name(code[[1]])) get0(as.character(code[[1]]), environment(f), "function")
    is_log_density(code, callee, logged) ||
      (calls_left > 0 && is_users_closure(callee) && looks_like_likelihood(callee, calls_left - 1))
  }
  outside <- calls(body(f))
  inside <- unlist(lapply(Filter(function(code) is_call_to(code, "log"), outside), calls))
  any(vapply(outside, shows_it, NA, FALSE), vapply(inside, shows_it, NA, TRUE))
}

# A mean, or a deviance, would give standard errors that are wrong by a factor.
rescales_sum <- function(code) {
  if (!is_call_to(code, c("*", "/")) || length(code) != 3) return(is_call_to(code, "mean"))
  others <- Filter(function(side) !("sum" %in% all.names(side)), as.list(code)[-1])
  length(others) == 1 && !(deparse1(others[[1]]) %in% c("1", "-1", "(-1)"))
}

is_log_density <- function(code, callee, logged) {
  is_density <- typeof(callee) == "closure" && startsWith(as.character(code[[1]]), "d") &&
    "log" %in% names(formals(callee))
  is_density && (logged || !(is.null(code$log) || isFALSE(code$log)))
}
