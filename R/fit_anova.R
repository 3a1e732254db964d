#' @rdname optimlab_likelihood
#' @importFrom stats anova
#' @export
anova.optimlab_fit <- function(object, ...) {
  fits <- list(object, ...)
  alike <- vapply(fits, function(fit) {
    identical(class(fit), class(object)) && identical(fit[["nobs"]], object[["nobs"]])
  }, NA)
  if (length(fits) < 2 || !all(alike)) {
    abort("...", "`anova()` compares two or more fits of one kind, to the same observations.")
  }
  found <- lapply(fits, sound_uncertainty)
  ranks <- vapply(found, `[[`, 0, "rank")
  added <- c(NA, diff(ranks))
  added_at_all <- replace(abs(added), added == 0, NA)
  table <- if (is_least_squares(object)) {
    squares <- vapply(fits, `[[`, 0, "f_opt")
    largest <- found[[which.max(ranks)]]
    gain <- c(NA, -diff(squares))
    ratio <- gain * sign(added) / added_at_all / largest$variance
    list(
      Res.Df = object$nobs - ranks, "Res.Sum Sq" = squares, Df = added, "Sum Sq" = gain,
      "F value" = ratio, "Pr(>F)" = stats::pf(ratio, added_at_all, largest$df, lower.tail = FALSE)
    )
  } else {
    levels <- unlist(Map(log_likelihood, fits, found))
    ratio <- 2 * c(NA, diff(levels)) * sign(added)
    list(
      Parameters = ranks, logLik = levels, Df = added, Chisq = ratio,
      "Pr(>Chisq)" = stats::pchisq(ratio, added_at_all, lower.tail = FALSE)
    )
  }
  structure(
    list2DF(table), heading = "Each fit against the one before", class = c("anova", "data.frame")
  )
}
