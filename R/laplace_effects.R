#' Models with random effects
#'
#' @description
#' A *random effect* is an unobserved quantity that has a distribution of its own, such as the level
#' of one subject among many, or the true state behind a noisy time series. The other unknowns are
#' the *fixed parameters*. To fit such a model with [minimize()], write `f` as the *joint* negative
#' log-density of the data and the random effects, and name the random parts of the start:
#'
#' ```r
#' joint <- function(p) {
#'   -sum(dnorm(y, p$mean + p$u[group], exp(p$log_sd), log = TRUE)) -
#'     sum(dnorm(p$u, 0, exp(p$log_sd_u), log = TRUE))
#' }
#' start <- list(mean = 0, log_sd = 0, log_sd_u = 0, u = numeric(nlevels(group)))
#' minimize(joint, start, random = "u")
#' ```
#'
#' The random effects are integrated out, which leaves the *marginal likelihood* of the fixed
#' parameters, and that is maximised. The effects may be nested, crossed or serial, and may enter
#' the model in any smooth way.
#'
#' @section The Laplace approximation:
#' For given fixed parameters \eqn{\theta}, Newton's method finds the *modes* \eqn{\hat u}, the
#' \eqn{m} random effects that minimise `f`. With \eqn{H} the Hessian of `f` by the random effects
#' there, the negative marginal log-likelihood is taken to be
#' \deqn{f(\theta, \hat u) + \frac{1}{2} \log \det H - \frac{m}{2} \log 2 \pi.}
#'
#' This is exact if `f` is quadratic in the random effects, as in a linear mixed model with normal
#' errors. Otherwise it is the approximation of the package TMB, and of lme4's `glmer()`. It is poor
#' if the data say little about each effect, as with a few yes-or-no answers for each subject. If
#' `f` has several minima over the random effects, only one of them is counted.
#'
#' The gradient of the approximation is exact. \eqn{H} is kept as a sparse matrix. With nested
#' effects or a time series, time and memory therefore grow about in proportion to the size of the
#' data. Large crossed factors cost more. So does a term that involves many effects at once: in a
#' time series, make the states the random effects, and not the steps that `cumsum()` adds up.
#'
#' @section The result:
#' * `x_opt`, `coef()` and `x_hist` hold the fixed parameters alone.
#' * `f_opt` is the negative marginal log-likelihood. With `maximize = TRUE`, `f` is the joint
#'   log-density itself, and `f_opt` is the marginal log-likelihood.
#' * `solution` has every part of the start, with the modes in the random parts.
#'   [random_effects()] adds their standard errors.
#' * `summary()`, `vcov()`, `confint()`, `profile()`, `logLik()` and `anova()` work on the marginal
#'   likelihood, as [optimlab_likelihood] describes.
#'
#' If every part is random, nothing is left to estimate, and `f_opt` is minus the logarithm of the
#' integral of `exp(-f)`.
#'
#' @section What `f` must be:
#' `f` must be the negative log-density itself, and not a multiple such as a deviance. It has to
#' include every term that depends on a parameter, such as the logarithm of a standard deviation.
#' Density functions with `log = TRUE` see to that.
#'
#' `f` must [compile][optimlab_compiler] in full. It cannot use an operation that brings derivatives
#' of its own, such as the solution of a differential equation, since third derivatives are needed.
#' It must be smooth in the random effects at their modes, and its Hessian there must be positive
#' definite. If one of these fails at the start, an error says which. Later points at which one
#' fails are avoided.
#'
#' Bounds and constraints apply to the fixed parameters, and a single number as `lower` or `upper`
#' bounds only those. `gradient`, `hessian` and `integer` cannot be used.
#'
#' @section Restricted maximum likelihood:
#' Maximum likelihood tends to underestimate variances. For restricted maximum likelihood (REML),
#' name the regression coefficients in `random` too, and give them no density. Their estimates and
#' standard errors then come from [random_effects()]. Do not compare the likelihoods of such fits if
#' their regression terms differ.
#'
#' @section A variance of zero:
#' If the groups differ no more than chance would make them, the best variance of their effects is
#' 0. Both usual ways to write the model allow for that:
#'
#' * The parameter is the standard deviation or the variance, with a bound such as
#'   `lower = list(sd_u = 0)`. The joint density is infinite on that bound, so the marginal
#'   likelihood is taken as its limit there.
#' * The parameter has no bound. A logarithm then falls without end. Once the likelihood has stopped
#'   changing, the parameter is held where it is, and counts as being on a bound. The `message` says
#'   so. This is not done if the effects are written as a multiple of
#'   standard normal ones, and the run then ends as `stalled`.
#'
#' A parameter on a bound has no standard error, but its profile gives an upper confidence limit.
#'
#' @seealso `vignette("mixed", package = "optimlab")`
#' @name optimlab_random
#' @examples
#' # Each chick has a growth rate of its own.
#' chick <- as.integer(ChickWeight$Chick)
#' age <- ChickWeight$Time
#' weight <- ChickWeight$weight
#' joint <- function(p) {
#'   expected <- p$birth + (p$rate + p$u[chick]) * age
#'   -sum(dnorm(weight, expected, p$sd, log = TRUE)) -
#'     sum(dnorm(p$u, 0, p$sd_rate, log = TRUE))
#' }
#' start <- list(birth = 40, rate = 5, sd = 10, sd_rate = 1, u = numeric(50))
#' fit <- minimize(joint, start, random = "u", lower = list(sd = 0, sd_rate = 0))
#' summary(fit)
#'
#' # REML
#' minimize(joint, start, random = c("birth", "rate", "u"), lower = 0)
NULL

#' Estimates of random effects
#'
#' Gives the modes of the [random effects][optimlab_random] of a fit, with their standard errors.
#'
#' @param object A result of [minimize()] with `random`.
#' @return A data frame with a row for each random effect, and these columns:
#'   * `part`: the part of the start that it belongs to.
#'   * `term`: its name, as in `u[3]`.
#'   * `estimate`: its mode, given the data and the estimates of the fixed parameters.
#'   * `std.error`: the standard error of that prediction. It includes the uncertainty of the fixed
#'     parameters, by the delta method, as `sdreport()` of the package TMB does. A parameter that is
#'     on a bound counts as known.
#'   * `conditional.sd`: the same if all the fixed parameters were known, as `ranef()` of the
#'   package
#'     lme4 gives it.
#' @export
#' @examples
#' joint <- function(p) {
#'   -sum(dpois(InsectSprays$count, exp(p$mean + p$u[InsectSprays$spray]), log = TRUE)) -
#'     sum(dnorm(p$u, 0, exp(p$log_sd), log = TRUE))
#' }
#' fit <- minimize(joint, list(mean = 0, log_sd = 0, u = numeric(6)), random = "u")
#' random_effects(fit)
random_effects <- function(object) {
  if (missing(object)) abort_missing("object")
  if (!inherits(object, "optimlab_result") || !is_marginal(attr(object, "objective"))) {
    abort_expected("object", "a result of `minimize()` with `random`", object)
  }
  if (is.na(object$f_opt)) abort("object", "`object` has no modes.\n", object$message)
  x <- unname(object$x_opt)
  covariance <- if (length(x) > 0) stats::vcov(object) else matrix(0, 0, 0)
  covariance[is.na(covariance)] <- 0
  home <- environment(attr(object, "objective"))
  marginal <- open_marginal(home$f, home$model)
  on.exit(release_marginal(marginal))
  deviations <- sqrt(cpp_marginal_variances(marginal$pointer, x, covariance))
  shape <- marginal$shape
  data.frame(
    part = rep(names(shape$parts), lengths(shape$positions))[marginal$random],
    term = shape_labels(shape)[marginal$random],
    estimate = flat_point(object$solution)[marginal$random],
    std.error = deviations[, 2], conditional.sd = deviations[, 1]
  )
}

#' @export
logLik.optimlab_integral <- function(object, ...) {
  refuse_dots(...)
  structure(if (object$maximize) object$f_opt else -object$f_opt, df = 0, class = "logLik")
}
