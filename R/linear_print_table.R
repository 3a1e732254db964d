#' @rdname create_simplex_table
#' @param x A table.
#' @param digits The number of significant digits to show.
#' @param ... Must be empty.
#' @export
print.simplex_table <- function(x, digits = 4, ...) {
  refuse_dots(..., passing = printing_options)
  if (length(attr(x, "basis")) != NROW(x) - 1) {
    print(array(x, dim(x)), digits = digits)
    return(invisible(x))
  }
  labels <- attr(x, "labels")
  row <- attr(x, "pivot")[[1]]
  column <- attr(x, "pivot")[[2]]
  phase <- attr(x, "phase")
  can_step <- !is.null(phase) || is_feasible_table(x)
  exact <- missing(digits) && all_fractions(x)
  as_text <- function(numbers) {
    if (exact) {
      fraction_text(numbers)
    } else {
      trimws(formatC(numbers + 0, digits = digits, format = "fg"))
    }
  }

  text <- matrix(paste0(as_text(as.vector(x)), " "), nrow(x))
  dimnames(text) <- list(
    c(labels[attr(x, "basis")], if (identical(phase, 1L)) "w" else "f"),
    paste0(c(labels[seq_len(ncol(x) - 1)], "b"), " ")
  )
  if (row > 0 && can_step) {
    text[row, column] <- paste0("[", as_text(x[row, column]), "]")
    ratios <- c(tableau_ratios(x, column), NA)
    text <- cbind(text, ratio = ifelse(is.na(ratios), "", as_text(ratios)))
  }
  print(text, quote = FALSE, right = TRUE)
  cat(
    if (can_step) next_step(x) else "A right-hand side is negative, so this is no vertex.", "\n",
    sep = ""
  )
  invisible(x)
}

next_step <- function(st) {
  labels <- attr(st, "labels")
  pivot <- attr(st, "pivot")
  in_phase_one <- identical(attr(st, "phase"), 1L)
  if (pivot[[1]] > 0) {
    leaving <- labels[[attr(st, "basis")[[pivot[[1]]]]]]
    paste0(if (in_phase_one) "Phase 1: ", labels[[pivot[[2]]]], " enters and ", leaving, " leaves.")
  } else if (pivot[[2]] > 0) {
    paste0("Unbounded: ", labels[[pivot[[2]]]], " can grow without limit.")
  } else if (!in_phase_one) {
    "Optimal: no reduced cost is positive."
  } else if (st[nrow(st), ncol(st)] > 0) {
    "Infeasible: the artificial variables cannot all reach zero."
  } else {
    "Phase 1 is done: this is a vertex."
  }
}
