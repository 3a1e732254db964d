#' @rdname least_squares
#' @param object,x A result of `least_squares()`.
#' @param newdata A data frame of the predictors. By default, the rows that were fitted. Calls such
#'   as `factor(g)`, `scale(x)` and `min(x)` keep the levels, centres and values that they had in
#'   the fit. It is an error if the curve at one row depends on other rows in any other way, as with
#'   `cumsum(x)`. A differential equation needs only that the first row is the one that was fitted.
#' @param interval `"none"`, `"confidence"` for an interval around the fitted curve, or
#'   `"prediction"` for an interval around a new observation. With an interval, the result is a
#'   matrix with the columns `fit`, `lwr` and `upr`. If the fit has weights, a prediction interval
#'   needs the `weights` of the new observations.
#' @param level The confidence level.
#' @param se.fit Whether to return a list with the standard errors too, as [predict.lm()] does.
#' @importFrom stats predict
#' @export
predict.optimlab_least_squares <- function(object, newdata = NULL, interval = "none", level = 0.95,
                                           se.fit = FALSE, weights = NULL, ...) { # nolint
  if ("data" %in% ...names()) abort("data", "There is no argument `data`. Did you mean `newdata`?")
  refuse_dots(..., passing = if (identical(list(...)$type, "response")) "type")
  interval <- check_interval_kind(interval)
  curve <- fitted_curve(object, check_model_data(newdata, "newdata"))
  fit <- as.vector(curve(object$x_opt), if (is_complex_fit(object)) "complex" else "double")
  count <- if (is.null(newdata)) row_count(object) else nrow(newdata)
  if (length(fit) == 1 && !is.null(count)) fit <- rep_len(fit, count)
  padded <- function(values) {
    if (is.null(newdata)) stats::napredict(object[["na.action"]], values) else values
  }
  if (interval == "none" && !check_flag(se.fit, "se.fit")) return(padded(fit))

  refuse_complex(object, "Standard errors and intervals of the curve")
  found <- sound_uncertainty(object)
  slopes <- if (length(fit) > 0) fit_jacobian(object, curve) else matrix(0, 0, length(object$x_opt))
  errors <- rep_len(sqrt(pmax(rowSums((slopes %*% found$covariance) * slopes), 0)), length(fit))
  errors[is.na(fit) | !is_estimable(slopes, found)] <- NA
  if (interval != "none") {
    noise <- if (interval == "prediction") {
      found$variance / new_weights(object, newdata, weights, fit)
    }
    reach <- critical_value(level, found$df) * sqrt(errors^2 + if (is.null(noise)) 0 else noise)
    fit <- cbind(fit = fit, lwr = fit - reach, upr = fit + reach)
  }
  if (!se.fit) return(padded(fit))
  list(
    fit = padded(fit), se.fit = padded(errors), df = found$df, residual.scale = sqrt(found$variance)
  )
}

# Whether the data determine what has these slopes, although they do not determine each parameter.
is_estimable <- function(slopes, found) {
  if (found$lost == 0) return(TRUE)
  left <- (slopes - slopes %*% found$unscaled %*% found$information) %*% found$free
  rowSums(abs(left)) <= 1e-4 * rowSums(abs(slopes))
}

check_interval_kind <- function(interval) {
  kinds <- c("none", "confidence", "prediction")
  if (is.character(interval) && isTRUE(pmatch(interval, kinds) > 0)) {
    interval <- match.arg(interval, kinds)
  }
  check_choice(interval, "interval", kinds)
}

new_weights <- function(object, newdata, weights, fit) {
  if (!is.null(weights)) return(check_weights(rep_len(weights, length(fit)), length(fit)))
  if (is.null(object[["weights"]])) return(1)
  if (is.null(newdata)) return(object$weights)
  abort(
    "weights", "The fit has weights, so the spread of a new observation depends on its own.\n",
    "Give `weights`, such as `weights = 1`."
  )
}

check_has_response <- function(object) {
  if (is.null(object[["fitted"]])) {
    abort(
      "object", "`object` knows only its residuals. For fitted values, give `model` as `y ~ curve`."
    )
  }
}

refuse_complex <- function(object, what) {
  if (is_complex_fit(object)) abort("object", what, " need a real response, not a complex one.")
}

row_count <- function(object) length(object$residuals) / (1 + is_complex_fit(object))

#' @rdname least_squares
#' @importFrom stats fitted
#' @export
fitted.optimlab_least_squares <- function(object, ...) {
  refuse_dots(...)
  check_has_response(object)
  stats::napredict(object[["na.action"]], in_own_numbers(object$fitted, object))
}

#' @rdname least_squares
#' @param type `"response"` for the plain residuals, or `"pearson"` for the weighted residuals
#'   divided by their standard deviation.
#' @importFrom stats residuals
#' @export
residuals.optimlab_least_squares <- function(object, type = "response", ...) {
  refuse_dots(...)
  gaps <- object$residuals
  if (check_choice(type, "type", c("response", "pearson")) == "pearson") {
    gaps <- weighted_residuals(object) / sqrt(uncertainty(object)$variance)
  }
  stats::naresid(object[["na.action"]], in_own_numbers(gaps, object))
}

weighted_residuals <- function(object) {
  object$residuals * if (is.null(object[["weights"]])) 1 else sqrt(object$weights)
}

#' @importFrom stats deviance
#' @export
deviance.optimlab_least_squares <- function(object, ...) {
  refuse_dots(...)
  object$f_opt
}

#' @importFrom stats df.residual
#' @export
df.residual.optimlab_least_squares <- function(object, ...) {
  refuse_dots(...)
  uncertainty(object)$df
}

#' @importFrom stats sigma
#' @export
sigma.optimlab_least_squares <- function(object, ...) {
  refuse_dots(..., passing = "use.fallback")
  sqrt(uncertainty(object)$variance)
}

#' @rdname least_squares
#' @exportS3Method generics::glance
glance.optimlab_least_squares <- function(x, ...) { # nolint: object_name_linter.
  found <- uncertainty(x)
  level <- log_likelihood(x, found)
  cbind(data.frame(
    sigma = sqrt(found$variance), logLik = as.double(level), AIC = stats::AIC(level),
    BIC = BIC(level), deviance = x$f_opt, df.residual = found$df, nobs = x$nobs
  ), NextMethod())
}
