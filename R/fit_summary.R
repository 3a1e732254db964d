# The table of estimates, for likelihood and least-squares fits alike.

estimate_table <- function(object, found, level, method) {
  errors <- standard_errors(found)
  statistic <- unname(object$x_opt) / errors
  limits <- fit_intervals(object, found, seq_along(errors), level, method)
  data.frame(
    term = variable_names(object$x_opt), estimate = unname(object$x_opt), std.error = errors,
    statistic = statistic, p.value = 2 * stats::pt(-abs(statistic), max(found$df, 1)),
    conf.low = unname(limits[, 1]), conf.high = unname(limits[, 2])
  )
}

#' @rdname optimlab_likelihood
#' @export
summary.optimlab_fit <- function(object, likelihood = NULL, level = 0.95, method = "wald", ...) {
  refuse_dots(...)
  result <- summary.optimlab_result(object)
  asked <- !is.null(likelihood) || !missing(level) || !missing(method)
  if (is.null(likelihood)) {
    likelihood <- asked || is_least_squares(object) ||
      (!anyNA(object$x_opt) && length(object$x_opt) <= most_summarised &&
        looks_like_likelihood(attr(object, "objective")))
  }
  if (!check_flag(likelihood, "likelihood")) return(result)
  found <- uncertainty(object)
  if (found$is_squares && !asked) return(result)
  refuse_squares(found)
  table <- estimate_table(object, found, level, method)
  letter <- if (is_least_squares(object)) "t" else "z"
  headings <- c("Estimate", "Std. Error", paste(letter, "value"), sprintf("Pr(>|%s|)", letter))
  result$coefficients <- matrix(unlist(table[2:5]), ncol = 4, dimnames = list(table$term, headings))
  result$intervals <- matrix(unlist(table[6:7]), ncol = 2)
  dimnames(result$intervals) <- list(table$term, tail_labels(level))
  result$interval_method <- method
  result$notes <- caveats(object, found)
  result$log_likelihood <- log_likelihood(object, found)
  if (is_least_squares(object)) {
    result[c("formula", "sigma", "df", "omitted")] <- list(
      object[["formula"]], sqrt(found$variance), c(found$rank, found$df),
      length(object[["na.action"]])
    )
  }
  class(result) <- c("summary.optimlab_fit", class(result))
  result
}

# Beyond this many parameters the Hessian takes long enough that it should be asked for.
most_summarised <- 200

#' @export
print.summary.optimlab_fit <- function(x, digits = 4, ...) {
  refuse_dots(..., passing = printing_options)
  cat_heading(x)
  cat("\n")
  if (is.null(x[["sigma"]])) {
    cat("Taking f as a ", if (!x$maximize) "negative ", "log-likelihood:\n", sep = "")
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
  wald <- tolower(x$interval_method) == "wald"
  cat(if (wald) "The intervals are Wald's.\n" else "The intervals come from profiles.\n")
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
  level <- x$log_likelihood
  cat(sprintf(
    "Log-likelihood: %.2f, AIC: %.2f%s\n", level, stats::AIC(level),
    if (is.null(attr(level, "nobs"))) "" else sprintf(", BIC: %.2f", BIC(level))
  ))
}

#' @rdname optimlab_likelihood
#' @exportS3Method generics::tidy
tidy.optimlab_fit <- function(x, conf.int = FALSE, conf.level = 0.95, method = "wald", # nolint
                              likelihood = conf.int, ...) {
  refuse_dots(...)
  check_flag(conf.int, "conf.int")
  if (!check_flag(likelihood, "likelihood") && !is_least_squares(x)) {
    return(tidy.optimlab_result(x))
  }
  found <- refuse_squares(uncertainty(x), "x")
  warn_of_caveats(x, found)
  if (!is_least_squares(x)) {
    inform("likelihood", "Taking `f` as a ", if (!x$maximize) "negative ", "log-likelihood.")
  }
  check_level(conf.level, "conf.level")
  estimate_table(x, found, conf.level, if (conf.int) method else "wald")[1:(5 + 2 * conf.int)]
}
