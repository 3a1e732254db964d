#' @rdname optimlab_result
#' @export
print.optimlab_result <- function(x, digits = 6, ...) {
  refuse_dots(..., passing = printing_options)
  cat_heading(x)
  cat("f_opt: ", format(x$f_opt, digits = digits), "\n", sep = "")
  if (!is.null(x[["f_mean"]])) {
    cat(
      "f_mean: ", format(x$f_mean, digits = digits), " (standard error ",
      format(x$f_se, digits = 2),
      ", from ", counted(x$f_repeats, "new evaluation"), ")\n",
      sep = ""
    )
  }
  if (inherits(x, "optimlab_fit") && isTRUE(x[["gap"]] > 1e-6) && is.finite(x$bound)) {
    cat(milp_bound_text(x$f_opt, x$bound, digits), "\n", sep = "")
  }
  if (is.null(x[["solution"]]) || anyNA(x$x_opt)) {
    cat("x_opt: ", format_point(x$x_opt, digits), "\n", sep = "")
  } else {
    cat_solution(x$solution, digits)
  }
  cat_effort(x)
  invisible(x)
}

cat_input <- function(x) {
  if (!is.null(attr(x, "column_report"))) cat_wrapped("Input: ", attr(x, "column_report"))
}

# Of a long part that is mostly zeros, the other elements tell more.
cat_solution <- function(solution, digits, most = 6) {
  parts <- if (is.list(solution)) solution else list(x = solution)
  cat("solution:\n")
  for (name in utils::head(names(parts), 20)) {
    part <- parts[[name]]
    sparse <- length(part) > most && mean(part == 0) > 0.5
    values <- c(part)
    if (sparse || length(dim(part)) > 1) {
      names(values) <- element_labels("", blank_part(part), length(part))
    }
    if (sparse) values <- values[values != 0]
    text <- if (length(values) == 0) "all 0" else format_point(values, digits, most)
    if (sparse && length(values) > 0) text <- paste0(text, "; the rest are 0")
    cat("  ", name, ": ", text, "\n", sep = "")
  }
  if (length(parts) > 20) cat("  and ", counted(length(parts) - 20, "more part"), "\n", sep = "")
}

#' @rdname optimlab_result
#' @export
summary.optimlab_result <- function(object, ...) {
  refuse_dots(...)
  rows <- length(object$f_hist)
  ends <- if (rows > 0) c(1, rows) else c(NA_integer_, NA_integer_)
  values <- rbind(t(object$x_hist[ends, , drop = FALSE]), object$f_hist[ends])
  values <- cbind(values, c(object$x_opt, object$f_opt))
  on_graph <- inherits(object, "optimlab_graph")
  variables <- if (on_graph) graph_terms(object) else variable_names(object$x_opt)
  value <- if ("f" %in% variables) "(objective)" else "f"
  dimnames(values) <- list(c(variables, value), c("start", "last", "best"))
  shown <- c("method", "maximize", "status", "message", "iterations", "evaluations", "t_eval")
  structure(
    c(object[c(shown, intersect("engine", names(object)))], list(values = values)),
    class = "summary.optimlab_result"
  )
}

#' @export
print.summary.optimlab_result <- function(x, digits = 6, ...) {
  refuse_dots(..., passing = printing_options)
  cat_heading(x)
  rows <- nrow(x$values)
  shown <- unique(c(seq_len(min(rows, 20)), rows))
  cat("\n")
  print(
    formatC(x$values[shown, , drop = FALSE], digits = digits, format = "g"), quote = FALSE,
    right = TRUE
  )
  if (rows > length(shown)) cat("(", rows - length(shown), " more variables)\n", sep = "")
  for (note in x[["notes"]]) cat_wrapped(note)
  cat("\n")
  cat_effort(x)
  invisible(x)
}

capitalised <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

cat_wrapped <- function(...) cat(strwrap(paste0(...)), sep = "\n")

cat_heading <- function(result) {
  direction <- if (result$maximize) "maximising" else "minimising"
  cat(capitalised(result$method), ", ", direction, ": ", result$status, "\n", sep = "")
  cat_wrapped(result$message)
}

cat_effort <- function(result) {
  engine <- if (!is.null(result[["engine"]])) paste0(" (", result$engine, ")")
  cat(
    counted(result$iterations, "step"),
    if (!is.na(result$evaluations)) c(", ", counted(result$evaluations, "evaluation")), engine,
    if (isTRUE(result[["recalled"]] > 0)) c(", ", counted(result$recalled, "repeat"), " looked up"),
    if (!is.na(result$t_eval)) c(", ", format_seconds(as.double(result$t_eval))), "\n",
    sep = ""
  )
}

counted <- function(count, noun) {
  paste0(format(count, big.mark = ",", scientific = FALSE), " ", noun, if (count != 1) "s")
}

format_seconds <- function(seconds) {
  if (is.na(seconds)) return("NA")
  if (seconds < 1) paste(signif(1000 * seconds, 2), "ms") else paste(signif(seconds, 3), "s")
}

format_point <- function(x, digits = 6, most = 8) {
  shown <- utils::head(x, most)
  text <- vapply(shown, format, "", digits = digits)
  if (!is.null(names(x))) text <- paste(variable_names(shown), "=", text)
  if (length(x) > most) text <- c(text, paste("and", length(x) - most, "more"))
  paste(text, collapse = ", ")
}
