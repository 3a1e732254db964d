#' @rdname optimlab_likelihood
#' @importFrom stats anova
#' @export
anova.optimlab_fit <- function(object, ..., test = NULL, likelihood = NULL) {
  fits <- list(object, ...)
  if (length(fits) < 2 || !all(vapply(fits, inherits, NA, "optimlab_fit"))) {
    abort("...", "`anova()` compares two or more results of `minimize()` or `least_squares()`.")
  }
  found <- lapply(fits, sound_uncertainty, likelihood = likelihood)
  is_squares <- found[[1]]$reading$form == "squares"
  if (!is.null(test)) check_choice(test, "test", if (is_squares) "F" else c("Chisq", "LRT"))
  check_comparable(fits, lapply(found, `[[`, "reading"))
  ranks <- vapply(found, `[[`, 0, "rank")
  added <- c(NA, diff(ranks))
  added_at_all <- replace(abs(added), added == 0, NA)
  table <- if (is_squares) {
    squares <- unlist(Map(residual_squares, fits, lapply(found, `[[`, "reading")))
    df <- vapply(found, `[[`, 0, "df")
    # As for nls(), each pair has the variance of its larger model.
    larger <- seq_along(fits) - (added < 0)
    gain <- c(NA, -diff(squares))
    ratio <- gain * sign(added) / added_at_all / vapply(found, `[[`, 0, "variance")[larger]
    list(
      Res.Df = df, "Res.Sum Sq" = squares, Df = added, "Sum Sq" = gain, "F value" = ratio,
      "Pr(>F)" = stats::pf(ratio, added_at_all, df[larger], lower.tail = FALSE)
    )
  } else {
    levels <- unlist(Map(log_likelihood, fits, found))
    ratio <- 2 * c(NA, diff(levels)) * added / added_at_all
    list(
      Parameters = ranks, logLik = levels, Df = added, Chisq = ratio,
      "Pr(>Chisq)" = stats::pchisq(ratio, added_at_all, lower.tail = FALSE)
    )
  }
  if (any(ratio < -settled_distance, na.rm = TRUE)) {
    abort(
      "...", "A model with more parameters fits worse, so the models are not nested, or its fit ",
      "is only a local optimum.\nStart it from the smaller model's estimates, or use `AIC()`.",
      kind = "inference"
    )
  }
  structure(
    list2DF(table), heading = "Each fit against the one before", class = c("anova", "data.frame")
  )
}

# What fits must share to be compared, under the words for its differing. NULL is not known.
observed <- function(fit, reading) {
  is_squares <- reading$form == "squares"
  weights <- reading$weights[reading$weights > 0]
  responses <- if (is.null(fit[["fitted"]])) reading$responses else fit$fitted + fit$residuals
  f <- attr(fit, "objective")
  if (is_marginal(f)) responses <- joint_reading(f)$responses
  if (is_least_squares(fit) && !is.null(fit[["weights"]])) responses <- responses[fit$weights > 0]
  count <- if (is_squares) residual_count(fit, reading) else c(fit[["nobs"]], length(weights))[[1]]
  if (is_least_squares(fit) && length(weights) == 0) weights <- rep(1, count)
  is_read <- !is_squares && is.null(reading$is_declared)
  list(
    "are not all least squares, or all likelihoods" = is_squares,
    "have different numbers of observations" = if (count > 0) count,
    "have different responses or rows" = if (length(responses) > 0) sort(responses),
    "have different weights" = if (length(weights) > 0) sort(weights),
    "may differ by constants, since only some use R's densities. If not, give `likelihood = TRUE`" =
      if (is_read) reading$by_hand
  )
}

# `ignored` has the positions in observed() of differences that do not matter.
check_comparable <- function(fits, readings, ignored = NULL) {
  fixed <- lapply(fits, function(fit) setdiff(names(fit[["solution"]]), random_parts(fit)))
  random <- unlist(lapply(fits, random_parts))
  for (name in intersect(random, unlist(fixed))) {
    abort(
      "...", "The fits cannot be compared: `", name, "` is integrated out of only some, as in ",
      "REML.", kind = "inference"
    )
  }
  observations <- Map(observed, fits, readings)
  for (difference in names(observations[[1]])[setdiff(seq_along(observations[[1]]), ignored)]) {
    known <- Filter(Negate(is.null), lapply(observations, `[[`, difference))
    if (all(vapply(known, function(one) isTRUE(all.equal(one, known[[1]])), NA))) next
    abort("...", "The fits cannot be compared: they ", difference, ".", kind = "inference")
  }
}
