# The table of estimates, for likelihood and least-squares fits alike.

estimate_table <- function(object, found, level, method, replicates) {
  errors <- standard_errors(found)
  statistic <- unname(object$x_opt) / errors
  limits <- fit_intervals(object, found, seq_along(errors), level, method, replicates)
  data.frame(
    term = variable_names(object$x_opt), estimate = unname(object$x_opt), std.error = errors,
    statistic = statistic, p.value = 2 * stats::pt(-abs(statistic), max(found$df, 1)),
    conf.low = unname(limits[, 1]), conf.high = unname(limits[, 2])
  )
}

#' @rdname optimlab_likelihood
#' @export
summary.optimlab_fit <- function(object, likelihood = NULL, level = 0.95, method = "wald", ...,
                                 type = NULL, cluster = NULL, dispersion = NULL,
                                 replicates = NULL) {
  refuse_dots(...)
  result <- summary.optimlab_result(object)
  asked <- !missing(level) || !missing(method) ||
    !is.null(c(likelihood, object[["likelihood"]], type, cluster, dispersion))
  method <- check_interval_method(method, replicates)
  is_in_reach <- asked || is_least_squares(object) || is_worth_reading(object)
  if (isFALSE(c(likelihood, object[["likelihood"]])[1]) || !is_in_reach) return(result)
  reading <- fit_reading(object, likelihood)
  if (!asked && !is_recognised(reading)) {
    result$notes <- paste("No standard errors:", unrecognised_text(reading, object$maximize))
    return(result)
  }
  found <- asked_uncertainty(object, "object", NULL, type, cluster, dispersion, method, reading)
  with_inference(result, object, found, check_level(level), method, replicates)
}

with_inference <- function(result, object, found, level, method, replicates) {
  reading <- found$reading
  dispersion <- found$dispersion
  table <- estimate_table(object, found, level, method, replicates)
  letter <- if (found$df < Inf) "t" else "z"
  headings <- c("Estimate", "Std. Error", paste(letter, "value"), sprintf("Pr(>|%s|)", letter))
  result$coefficients <- matrix(unlist(table[2:5]), ncol = 4, dimnames = list(table$term, headings))
  result$intervals <- matrix(unlist(table[6:7]), ncol = 2)
  dimnames(result$intervals) <- list(table$term, tail_labels(level))
  result$interval_method <- method
  result$notes <- c(errors_text(found), caveats(object, found))
  if (!is_least_squares(object)) result$taken_as <- reading_text(reading, object$maximize)
  if (has_likelihood(reading) && is.null(dispersion)) {
    result$log_likelihood <- log_likelihood(object, found)
  }
  if (reading$form == "squares") {
    count <- residual_count(object, reading)
    df <- max(count - found$rank, 0)
    variance <- if (is.null(dispersion)) found$variance else residual_squares(object, reading) / df
    result[c("formula", "sigma", "df", "omitted", "cov.unscaled")] <- list(
      object[["formula"]], sqrt(variance), c(found$rank, df), length(object[["na.action"]]),
      found$unscaled
    )
  }
  class(result) <- c("summary.optimlab_fit", class(result))
  result
}

# A summary that was not asked for standard errors must not fail for want of them.
is_worth_reading <- function(object) {
  length(object$x_opt) <= most_summarised && is.null(object[["f_mean"]]) &&
    catching(keeping_stream(is.function(fit_objective(object))), error = function(e) FALSE)
}

errors_text <- function(found) {
  if (!is.null(found$dispersion)) {
    return(paste0("The dispersion is taken to be ", format(found$dispersion), "."))
  }
  if (!isTRUE(found$is_sandwich)) return(NULL)
  counts <- paste(vapply(found$clusters, max, 0), collapse = " and ")
  paste0(
    "The standard errors are sandwich estimates",
    if (!is.null(found$clusters)) paste0(", for ", counts, " clusters"), "."
  )
}

# Beyond this many parameters the Hessian takes long enough that it should be asked for.
most_summarised <- 200

#' @export
print.summary.optimlab_fit <- function(x, digits = 4, ...) {
  refuse_dots(..., passing = printing_options)
  cat_heading(x)
  cat("\n")
  if (!is.null(x[["taken_as"]])) {
    cat("Taking f as ", x$taken_as, ":\n", sep = "")
  } else if (!is.null(x[["formula"]])) {
    cat("Model: ", one_line(x$formula, 200), "\n", sep = "")
  }
  numbers <- cbind(
    x$coefficients[, 1:2, drop = FALSE], x$intervals, x$coefficients[, 3:4, drop = FALSE]
  )
  shown <- formatC(numbers, digits = digits, format = "g", flag = "#")
  shown[] <- sub("[.]$", "", shown)
  shown[, 5] <- sprintf(
    ifelse(abs(numbers[, 5]) > 1e6 & !is.na(numbers[, 5]), "%.2g", "%.2f"), numbers[, 5]
  )
  shown[, 6] <- vapply(numbers[, 6], format.pval, "", digits = 2)
  print(shown, quote = FALSE, right = TRUE)
  cat("\n")
  cat(switch(tolower(x$interval_method),
    wald = "The intervals are Wald's.\n",
    profile = "The intervals come from profiles.\n",
    bootstrap = "The intervals come from the bootstrap.\n"
  ))
  for (note in x$notes) cat_wrapped(note)
  cat_fit_quality(x, digits)
  cat_effort(x)
  invisible(x)
}

cat_fit_quality <- function(x, digits) {
  if (!is.null(x[["sigma"]])) {
    cat(
      "Residual standard error: ", format(x$sigma, digits = digits), " on ",
      counted(x$df[[2]], "degree"), " of freedom\n",
      if (x$omitted > 0) paste0("Left out for missing values: ", counted(x$omitted, "row"), "\n"),
      sep = ""
    )
  }
  level <- x[["log_likelihood"]]
  if (is.null(level)) return()
  cat(sprintf(
    "Log-likelihood: %.2f, AIC: %.2f%s\n", level, stats::AIC(level),
    if (is.null(attr(level, "nobs"))) "" else sprintf(", BIC: %.2f", BIC(level))
  ))
}

#' @rdname optimlab_likelihood
#' @exportS3Method generics::tidy
tidy.optimlab_fit <- function(x, conf.int = FALSE, conf.level = 0.95, method = "wald", # nolint
                              likelihood = NULL, ..., type = NULL, cluster = NULL,
                              dispersion = NULL, replicates = NULL) {
  refuse_dots(...)
  asked <- check_flag(conf.int, "conf.int") ||
    !is.null(c(likelihood, x[["likelihood"]], type, cluster, dispersion))
  if (!is_least_squares(x) && (!asked || isFALSE(likelihood))) return(tidy.optimlab_result(x))
  method <- check_interval_method(method, replicates)
  if (!conf.int) method <- "wald"
  if (isFALSE(likelihood)) likelihood <- NULL
  found <- asked_uncertainty(x, "x", likelihood, type, cluster, dispersion, method)
  warn_of_caveats(x, found)
  if (!is_least_squares(x)) {
    inform("likelihood", "Taking `f` as ", reading_text(found$reading, x$maximize), ".")
  }
  check_level(conf.level, "conf.level")
  estimate_table(x, found, conf.level, method, replicates)[1:(5 + 2 * conf.int)]
}
