#' Standard errors and AIC for a likelihood
#'
#' These methods take the `f` of a [minimize()] result as a negative log-likelihood, or as a
#' log-likelihood if it was maximised. For any other `f` their numbers mean nothing. They warn if it
#' is a sum of squares, which is a job for [least_squares()].
#'
#' The covariance is the inverse of the Hessian, which is exact if `f` compiles. Directions that an
#' active bound or constraint fixes get no variance. The table names an estimate on a bound, and
#' parameters that the data cannot tell apart, and gives them no standard error. For the latter,
#' `vcov()` signals an error.
#'
#' The degrees of freedom of `logLik()` are the parameters, less those that equalities or equal
#' bounds fix, and less the combinations that the data do not determine.
#'
#' @param object,x A result of [minimize()].
#' @param nobs The number of observations, which `BIC()` needs. To compare several fits, or to give
#'   it only once, set `fit$nobs <- n`.
#' @param likelihood Whether to show the table of estimates. `NULL` does so if `f` calls a density
#'   with `log = TRUE`, or takes the logarithm of one.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add standard errors, tests and intervals.
#' @param method The kind of interval; see [confint.optimlab_fit()].
#' @param ... For `BIC()`, more fits. Otherwise ignored.
#' @return `vcov()` gives a matrix, and `logLik()` an object that [AIC()] accepts. `summary()` has
#'   the table in `$coefficients`, the intervals in `$intervals` and any caveats in `$notes`.
#'   `tidy()` gives a data frame with broom's names for its columns.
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
  found <- uncertainty(object)
  if (is_least_squares(object)) {
    warn_of_caveats(object, found)
    unknown <- found$confounded | !found$definite
    found$covariance[unknown, ] <- found$covariance[, unknown] <- NA
  } else if (!found$definite || any(found$confounded)) {
    abort(
      "object", "The Hessian at `x_opt` is not positive definite, so there is no covariance.\n",
      paste(caveats(object, found), collapse = "\n")
    )
  } else if (found$is_squares) {
    warn("not_likelihood", squares_caveat)
  }
  found$covariance
}

#' @rdname optimlab_likelihood
#' @importFrom stats logLik
#' @export
logLik.optimlab_fit <- function(object, nobs = object[["nobs"]], ...) {
  found <- uncertainty(object)
  if (found$is_squares) warn("not_likelihood", squares_caveat)
  if (!has_converged(object)) warn("inference", caveats(object, found)[[1]])
  log_likelihood(object, found, if (!is.null(nobs)) check_count(nobs, "nobs"))
}

log_likelihood <- function(object, found, nobs = object[["nobs"]]) {
  value <- if (object$maximize) object$f_opt else -object$f_opt
  if (is_least_squares(object)) {
    n <- object$nobs
    weights <- as.double(object[["weights"]])
    value <- (sum(log(weights[weights > 0])) - n * (log(2 * pi * object$f_opt / n) + 1)) / 2
  }
  structure(value, df = found$rank + is_least_squares(object), nobs = nobs, class = "logLik")
}

#' @rdname optimlab_likelihood
#' @importFrom stats nobs
#' @export
nobs.optimlab_fit <- function(object, ...) {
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
  is_density <- function(code) {
    is.call(code) && is.name(code[[1]]) && grepl("^d[a-z]+$", as.character(code[[1]])) &&
      "log" %in% names(formals(get0(as.character(code[[1]]), environment(f), "function")))
  }
  search <- function(code, logged) {
    if (!is.call(code)) return(FALSE)
    if (is_density(code) && (logged || !(is.null(code$log) || isFALSE(code$log)))) return(TRUE)
    helper <- if (is.name(code[[1]])) get0(as.character(code[[1]]), environment(f), "function")
    own <- typeof(helper) == "closure" && !isNamespace(environment(helper))
    (own && calls_left > 0 && looks_like_likelihood(helper, calls_left - 1)) ||
      any(vapply(as.list(code), search, NA, logged || is_call_to(code, "log")))
  }
  typeof(f) == "closure" && search(body(f), FALSE)
}
