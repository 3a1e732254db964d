# The usual slips in a pivot. Each function gives NULL, or the `name` and `words` of its slip.

# `options` are the right tableaus, of which the `best` is nearest, with that `fit`.
wrong_tableau <- function(step, options, best, fit, successors) {
  slip <- NULL
  if (is.finite(fit$misses) && !is.null(options[[best]]$pivot)) {
    for (i in c(best, seq_along(options)[-best])) {
      slip <- elimination_slip(step, options[[i]], successors)
      if (is.null(slip)) next
      best <- i
      break
    }
    if (is.null(slip)) slip <- choice_slip(step, options)
  }
  option <- options[[best]]
  labels <- attr(option$table, "labels")
  expectation <- if (step$k == 0) {
    "The first tableau is not that of this problem."
  } else if (is.null(option$pivot)) {
    paste("Step", step$k, "begins phase 2, with the problem's own objective.")
  } else {
    paste0(
      "In step ", step$k, ", ", labels[[option$pivot[[2]]]], " should enter and ",
      labels[[attr(step$exact, "basis")[[option$pivot[[1]]]]]], " should leave."
    )
  }
  if (is.null(slip)) slip <- cell_slip(option$table, fit, step)
  wrong_step(step$k, expectation, slip, option$table)
}

cell_text <- function(value) fraction_text(value, 4, most = 100)

tableau_row_words <- function(st, row) {
  if (row == nrow(st)) return("the objective's row")
  paste("the row of", attr(st, "labels")[[attr(st, "basis")[[row]]]])
}

cell_slip <- function(st, fit, step) {
  if (is.infinite(fit$misses)) {
    sizes <- vapply(list(st, step$written), function(x) paste(dim(x), collapse = " x "), "")
    return(list(words = paste0("The tableau should be ", sizes[[1]], ", not ", sizes[[2]], ".")))
  }
  at <- rev(arrayInd(which.max(t(fit$wrong)), rev(dim(st))))
  column <- if (at[[2]] == ncol(st)) "the right-hand side" else attr(st, "labels")[[at[[2]]]]
  sign <- attr(step$written, "signs")[at[[1]], at[[2]]]
  list(name = if (fit$misses == 1) "cell", words = paste0(
    if (fit$misses == 1) "One cell is wrong. It" else paste(fit$misses, "cells are wrong. One"),
    " is in ", tableau_row_words(st, at[[1]]), " and the column of ", column,
    ", where you have ", number_text(sign * fit$aligned[at[[1]], at[[2]]], 6), " in place of ",
    cell_text(sign * st[at[[1]], at[[2]]] + 0), "."
  ))
}

elimination_slip <- function(step, option, successors) {
  pivot <- option$pivot
  row <- pivot[[1]]
  gives <- function(redo) pivot_fit(step, pivot, redo)$misses == 0
  entry <- step$exact[row, pivot[[2]]]
  # `subtracted` times the divided pivot row is taken from each row, which may itself stay as it is.
  with_multiples <- function(subtracted, divides = TRUE, clears = FALSE) {
    function(cells, pivot, scaled = identity, factors = identity) {
      after <- pivoted(cells, pivot, scaled, function(column) subtracted * factors(column))
      if (!divides) after[row, ] <- cells[row, ]
      if (clears) after[-row, pivot[[2]]] <- 0
      after
    }
  }
  if (gives(with_multiples(1, FALSE)) || gives(with_multiples(entry, FALSE))) {
    words <- paste0("The pivot row was not scaled: divide it by the pivot, ", cell_text(entry), ".")
    return(list(name = "not_scaled", words = words))
  }
  ones <- rep(1, nrow(step$exact))
  # Its wrong cells lie in the rows that the pivot changes.
  changed <- setdiff(which(abs(step$exact[, pivot[[2]]]) > tableau_noise), row)
  wrong <- intersect(changed, which(rowSums(pivot_fit(step, pivot)$wrong) > 1))
  for (rows in unique(Filter(length, c(list(changed), as.list(wrong))))) {
    where <- if (length(rows) > 1) "the other rows" else tableau_row_words(step$exact, rows)
    added <- replace(ones, rows, -1)
    if (gives(with_multiples(added)) || gives(with_multiples(added, clears = TRUE))) {
      return(list(name = "sign", words = paste0(
        "The elimination has the wrong sign in ", where,
        ": the multiple of the pivot row was added, not subtracted."
      )))
    }
    if (gives(with_multiples(replace(ones, rows, 0)))) {
      words <- paste0("The pivot's column was not cleared in ", where, ".")
      return(list(name = "row", words = words))
    }
  }
  skips <- function(later) {
    twice <- function(cells, pivot, ...) pivoted(pivoted(cells, pivot, ...), later$pivot)
    !is.null(later$pivot) && gives(twice)
  }
  if (!is.null(Find(skips, successors(option$table)))) {
    words <- paste0("Yours is the tableau after step ", step$k + 1, ", so a step was skipped.")
    list(name = "skipped", words = words)
  }
}

# A pivot that was made rightly, on the wrong entry.
choice_slip <- function(step, options) {
  st <- step$exact
  last <- nrow(st)
  if (cell_fit(step$written, list(step$before), step$precision)$misses == 0) {
    return(list(name = "repeated", words = "Your tableau is the one before, unchanged."))
  }
  cleared <- which(colSums(abs(step$written) > 2 * 10^-step$precision$decimals) == 1)
  entering <- setdiff(cleared, c(attr(st, "basis"), ncol(st)))
  at <- which(abs(st[-last, entering, drop = FALSE]) > tableau_noise, arr.ind = TRUE)
  pivots <- Map(c, at[, 1], entering[at[, 2]])
  pivot <- Find(function(pivot) pivot_fit(step, pivot)$misses == 0, pivots)
  if (is.null(pivot)) return(NULL)
  column <- pivot[[2]]
  allowed <- unlist(lapply(options, function(option) option$pivot[2]))
  if (!(column %in% allowed)) {
    return(list(name = "pivot_column", words = paste0(
      "You took the wrong pivot column, that of ", attr(st, "labels")[[column]], ". ",
      "Its reduced cost is ", cell_text(st[last, column]), ", against ",
      cell_text(st[last, allowed[[1]]]), " for ", attr(st, "labels")[[allowed[[1]]]], "."
    )))
  }
  ratios <- tableau_ratios(st, column)
  ratio <- ratios[[pivot[[1]]]]
  reason <- if (is.na(ratio)) {
    paste0("Its entry ", cell_text(st[pivot[[1]], column]), " is not positive, so it has no ratio.")
  } else {
    paste0(
      "Its ratio is ", cell_text(ratio), if (ratio == max(ratios, na.rm = TRUE)) ", the largest",
      ", but the ratio test takes the least, ", cell_text(min(ratios, na.rm = TRUE)), "."
    )
  }
  row <- sub("the row", "that", tableau_row_words(st, pivot[[1]]))
  list(name = "pivot_row", words = paste0("You took the wrong pivot row, ", row, ". ", reason))
}
