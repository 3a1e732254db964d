#' Standard errors and AIC for a likelihood
#'
#' @description
#' If you fit a model by maximum likelihood with [minimize()], these methods give standard errors,
#' tests and information criteria for it. They also serve the results of [least_squares()].
#'
#' @section What f is taken to be:
#' Standard errors depend on what `f` is, so the methods read that from its
#' [compiled][optimlab_compiler] code. It does not matter how `f` is split into variables, loops and
#' helper functions. Three kinds of `f` are *recognised*:
#'
#' * **A sum of log-probabilities.** These are the logarithms of densities and distribution
#'   functions such as `dnorm()` and `pweibull()`, and of mixtures of them. A density of your own
#'   counts if its name starts with `d` and it has an argument `log`. Whole-number weights on the
#'   terms are frequencies. A factor on the whole sum, as in a mean or a deviance, is corrected for.
#' * **A normal log-likelihood** that is written out by hand, with the term for its variance.
#' * **A sum of squares** with more residuals than parameters. It gets the results of [nls()]: the
#'   variance of the errors is estimated, unless you give `dispersion`.
#'
#' Any other sum with terms in `log()`, `log1p()`, `lgamma()` or `exp()` is *presumed* to be a
#' log-likelihood that you have written out, or the mean of one. `summary()` then shows no standard
#' errors unless you ask, but `vcov()`, `confint()` and `AIC()` work.
#'
#' For anything else, `summary()` says why it shows no standard errors, and the other methods signal
#' an error. That is so for a penalty or a prior, for weights that are not whole numbers, for a loss
#' such as the root mean square error, for a written-out sum that has been doubled, and for an `f`
#' that does not compile. If you know what `f` is, say so with `likelihood`. To say it only once,
#' set `fit$likelihood <- TRUE`.
#'
#' @section Sandwich and clustered errors:
#' The usual standard errors rely on the whole model, including its variance. With
#' `type = "sandwich"`, the variance is measured from the *scores*, which are the gradients of the
#' observations' terms. The errors then hold for unequal variances, overdispersed counts and
#' sampling weights, and for a smooth loss that is no likelihood. With `cluster`, they also allow
#' for any dependence within each cluster.
#'
#' The results are those of the sandwich package's `sandwich()` and `vcovCL(type = "HC0")`. For `G`
#' clusters, that includes the factor `G / (G - 1)`.
#'
#' For a result of [minimize()], `f` must compile and be one `sum()` or `mean()`, with a term for
#' each observation. Write `sum(a + b)` and not `sum(a) + sum(b)`.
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
#' @param likelihood What `f` is. With `NULL`, that is read from its code. `TRUE` says that `f` is
#'   the negative log-likelihood, or the log-likelihood if you maximised it; a factor that is
#'   recognised is still corrected for. `"deviance"` says that it is twice that, and a number that
#'   it is so many times that. With `FALSE`, `summary()` leaves out the table of estimates.
#' @param type `"model"` for the usual standard errors, or `"sandwich"`. The default is
#'   `"sandwich"` with `cluster` or the bootstrap, and otherwise `"model"`.
#' @param cluster The cluster of each observation, as a vector. For several ways of clustering, give
#'   a data frame. A formula such as `~ firm + year` names variables, or columns of the `data` of
#'   [least_squares()].
#' @param dispersion For least squares, the known variance of a residual of weight 1. So if the
#'   weights are `1 / sd^2` for known errors of measurement, give `dispersion = 1`. For a
#'   likelihood, a factor for the covariance matrix, as in [summary.glm()].
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add standard errors, tests and intervals.
#' @param method,replicates The kind of interval; see [confint.optimlab_fit()].
#' @param k The penalty for each parameter, as in [AIC()].
#' @param test `"F"` for least squares, and `"Chisq"` or `"LRT"` for likelihoods, which are also
#'   the defaults.
#' @param ... For `AIC()`, `BIC()` and `anova()`, more fits. Otherwise it must be empty.
#' @return
#'   * `vcov()` gives the covariance matrix.
#'   * `logLik()` gives an object that [AIC()] accepts.
#'   * `summary()` gives a list with the table of estimates in `$coefficients`, the intervals in
#'     `$intervals` and any caveats in `$notes`. For least squares, `$cov.unscaled` is the
#'     covariance matrix for errors of variance 1.
#'   * `tidy()` gives a data frame whose columns have the names that broom uses.
#'   * `anova()` compares nested fits to the same data, each with the one before it. It uses the
#'     likelihood-ratio test, or the F test for least squares. It signals an error if it finds
#'     that the responses or weights differ, or if the larger model fits worse.
#' @seealso [confint.optimlab_fit()] for intervals and profiles.
#' @name optimlab_likelihood
#' @examples
#' fit <- minimize(function(p) -sum(dgamma(precip, p["shape"], p["rate"], log = TRUE)),
#'   c(shape = 1, rate = 1)
#' )
#' summary(fit)
#' vcov(fit, type = "sandwich")
#' AIC(fit)
#' BIC(fit, nobs = length(precip))
NULL

#' @rdname optimlab_likelihood
#' @importFrom stats vcov
#' @export
vcov.optimlab_fit <- function(object, ..., likelihood = NULL, type = NULL, cluster = NULL,
                              dispersion = NULL) {
  refuse_dots(..., passing = "complete")
  found <- sound_uncertainty(object, "object", likelihood, type, cluster, dispersion)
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
logLik.optimlab_fit <- function(object, nobs = object[["nobs"]], ..., likelihood = NULL) {
  refuse_dots(...)
  found <- sound_uncertainty(object, "object", likelihood)
  log_likelihood(object, found, if (!is.null(nobs)) check_count(nobs, "nobs"))
}

log_likelihood <- function(object, found, nobs = object[["nobs"]]) {
  reading <- found$reading
  is_squares <- reading$form == "squares"
  value <- (if (object$maximize) object$f_opt else -object$f_opt) / reading$scale
  if (is_squares) {
    n <- residual_count(object, reading)
    if (is.null(nobs)) nobs <- n
    variance <- residual_squares(object, reading) / n
    value <- (sum(log(reading$weights[reading$weights > 0])) - n * (log(2 * pi * variance) + 1)) / 2
  }
  if (!found$settled) value <- NA_real_
  structure(value, df = found$rank + is_squares, nobs = nobs, class = "logLik")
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
#' @importFrom stats AIC
#' @export
AIC.optimlab_fit <- function(object, ..., k = 2, likelihood = NULL) {
  level_of <- function(fit) logLik(fit, likelihood = likelihood)
  criterion <- function(level) AIC(level, k = k)
  criteria(list(object, ...), substitute(list(object, ...)), level_of, criterion, "AIC", likelihood)
}

#' @rdname optimlab_likelihood
#' @importFrom stats BIC
#' @export
BIC.optimlab_fit <- function(object, ..., nobs = NULL, likelihood = NULL) {
  fits <- list(object, ...)
  if (length(fits) == 2 && is.null(nobs) && is_number(fits[[2]]) && !is.object(fits[[2]])) {
    return(BIC(object, nobs = fits[[2]], likelihood = likelihood))
  }
  level_of <- function(fit) {
    level <- logLik(fit, if (is.null(nobs)) fit[["nobs"]] else nobs, likelihood = likelihood)
    if (is.null(attr(level, "nobs"))) stats::nobs(fit)
    level
  }
  criteria(fits, substitute(list(object, ...)), level_of, BIC, "BIC", likelihood)
}

# One number for one fit, and a table for several, which may be of any package.
criteria <- function(fits, written, level_of, criterion, name, likelihood) {
  if (!all(vapply(fits, is.object, NA))) abort("...", "`...` must hold only more fits.")
  levels <- lapply(fits, function(fit) {
    if (inherits(fit, "optimlab_fit")) level_of(fit) else logLik(fit)
  })
  if (length(fits) == 1) return(criterion(levels[[1]]))
  if (length(unique(as.double(unlist(lapply(levels, attr, "nobs"))))) > 1) {
    abort("...", "The fits have different numbers of observations.", kind = "inference")
  }
  ours <- Filter(function(fit) inherits(fit, "optimlab_fit"), fits)
  # The kind of fit and its weights are part of the model here.
  check_comparable(ours, lapply(ours, fit_reading, likelihood), ignored = c(1, 4))
  table <- data.frame(
    vapply(levels, attr, 0, "df"), vapply(levels, criterion, 0),
    row.names = make.unique(vapply(as.list(written)[-1], one_line, ""))
  )
  stats::setNames(table, c("df", name))
}
