# Marks tableaus. The exact tableau follows the student's choice wherever the pivot rule leaves one.

# A smaller entry is 0.
tableau_noise <- 1e-9

is_tableau_work <- function(mine, result) {
  if (is.matrix(mine)) return(identical(dim(mine), dim(result$tableaus[[1]])))
  is.list(mine) && !is.object(mine) && !is_lecture_result(mine) && length(mine) > 0 &&
    NROW(mine[[1]]) > 1 && NCOL(mine[[1]]) > 1
}

mark_tableaus <- function(result, mine, digits) {
  if (is.matrix(mine)) mine <- list(mine)
  first <- result$tableaus[[1]]
  tables <- in_first_layout(lapply(mine, tableau_cells, attr(first, "labels")), first)
  # The corner may hold the objective's value with the other sign, in phase 2 or in both phases.
  # The first tableau, where it is mostly 0, cannot tell; so the reading that fits best is taken.
  widths <- vapply(result$tableaus, ncol, 0L)
  best <- NULL
  merit <- function(marking) 2 * marking$checked + !is.na(marking$slip)
  for (turned in unique(list(NULL, min(widths), unique(widths)))) {
    marking <- mark_pivots(result, lapply(tables, function(table) {
      if (ncol(table) %in% turned) with_signs(table, length(table)) else table
    }), digits)
    if (marking$correct) return(marking)
    if (is.null(best) || merit(marking) > merit(best)) best <- marking
  }
  best
}

# Changes the sign of some cells, and keeps the `signs` that give the student's numbers back.
with_signs <- function(table, cells, sign = -1) {
  signs <- replace(array(1, dim(table)), cells, sign)
  earlier <- if (is.null(attr(table, "signs"))) 1 else attr(table, "signs")
  structure(table * signs, signs = signs * earlier)
}

mark_pivots <- function(result, tables, digits) {
  exact <- result$tableaus[[1]]
  precisions <- step_precisions(tables, digits)
  successors <- tableau_successors(result)
  before <- NULL
  for (k in seq_along(tables) - 1) {
    step <- list(
      k = k, written = tables[[k + 1]], precision = precisions[[k + 1]], exact = exact,
      before = before
    )
    options <- if (k == 0) list(list(table = exact)) else successors(exact)
    if (length(options) == 0) {
      ended <- paste0("Step ", k, " is one too many: the tableau before it is the last. ")
      return(wrong_step(k, paste0(ended, next_step(exact)), NULL, NULL))
    }
    fits <- lapply(options, tableau_fit, step, sum(abs(attr(result, "columns")$cost)))
    best <- which.min(vapply(fits, `[[`, 0, "misses"))
    if (fits[[best]]$misses > 0) {
      return(wrong_tableau(step, options, best, fits[[best]], successors))
    }
    exact <- options[[best]]$table
    before <- fits[[best]]$aligned
  }
  all_right(length(tables) - 1, if (length(successors(exact)) == 0) "That is the last tableau.")
}

# The numbers of a tableau, with named columns in the run's order and the right-hand side last.
tableau_cells <- function(table, labels) {
  if (is.data.frame(table)) {
    table <- as.matrix(table[vapply(table, is.numeric, NA) & names(table) != "ratio"])
  }
  if (!is.numeric(table) || !is.matrix(table)) {
    abort_expected("mine", "a list of tableaus, each a numeric matrix", table)
  }
  if (!is.null(colnames(table))) {
    at <- match_labels(utils::head(labels, ncol(table) - 1), colnames(table))
    if (!anyNA(at)) table <- table[, c(at, setdiff(seq_len(ncol(table)), at)), drop = FALSE]
  }
  matrix(as.double(table), nrow(table))
}

# The first tableau shows where the student keeps the objective's row, and with which sign.
in_first_layout <- function(tables, first) {
  if (!identical(dim(tables[[1]]), dim(first))) {
    abort(
      "mine", "The first tableau of `mine` must be ", paste(dim(first), collapse = " x "),
      ", like `result$tableaus[[1]]`, but it is ", paste(dim(tables[[1]]), collapse = " x "), "."
    )
  }
  layouts <- expand.grid(sign = c(1, -1), on_top = c(FALSE, TRUE))
  arranged <- function(table, layout) {
    if (layouts$on_top[[layout]]) table <- table[c(seq_len(nrow(table))[-1], 1), , drop = FALSE]
    with_signs(table, row(table) == nrow(table), layouts$sign[[layout]])
  }
  misses <- vapply(1:4, function(layout) {
    table <- arranged(tables[[1]], layout)
    cell_fit(table, list(cells_of(first)), precision_of(table))$misses
  }, 0)
  lapply(tables, arranged, which.min(misses))
}

cells_of <- function(st) matrix(st, nrow(st))

# The student's table with its constraints `aligned` to the first of the `variants`, and which cells
# are `wrong`, in that they lie outside the range of the variants. `rows` are the student's own.
cell_fit <- function(written, variants, precision, slack = 0) {
  if (!identical(dim(written), dim(variants[[1]]))) return(list(misses = Inf))
  reach <- slack + tableau_noise * pmax(abs(variants[[1]]), 1)
  low <- do.call(pmin, variants) - reach
  high <- do.call(pmax, variants) + reach
  fit <- function(rows) {
    aligned <- written[rows, , drop = FALSE]
    wrong <- matrix(!is_rounding(aligned, low, high, precision), nrow(aligned))
    list(aligned = aligned, rows = rows, wrong = wrong, misses = sum(wrong))
  }
  as_written <- fit(seq_len(nrow(written)))
  if (as_written$misses == 0) return(as_written)
  reordered <- fit(nearest_rows(written, variants[[1]]))
  if (reordered$misses < as_written$misses) reordered else as_written
}

# For each row of `target` one of `written`, the most alike pairs first. The objective's stays last.
nearest_rows <- function(written, target) {
  m <- nrow(written) - 1
  distances <- matrix(vapply(seq_len(m), function(i) {
    colSums(pmin(abs(t(written[seq_len(m), , drop = FALSE]) - target[i, ]), 1), na.rm = TRUE)
  }, numeric(m)), m)
  rows <- seq_len(m + 1)
  for (i in seq_len(m)) {
    at <- arrayInd(which.min(distances), dim(distances))
    rows[[at[[2]]]] <- at[[1]]
    distances[at[[1]], ] <- distances[, at[[2]]] <- Inf
  }
  rows
}

# One pivot. `scaled` and `factors` may alter the divided pivot row and the multiples of it.
pivoted <- function(cells, pivot, scaled = identity, factors = identity) {
  row <- scaled(cells[pivot[[1]], ] / cells[pivot[[1]], pivot[[2]]])
  cells <- cells - outer(factors(cells[, pivot[[2]]]), row)
  cells[pivot[[1]], ] <- row
  cells
}

# The fit of what the pivot gives, exactly and from the student's rounded numbers. `redo()` may
# make the pivot wrongly.
pivot_fit <- function(step, pivot, redo = pivoted) {
  exact <- cells_of(step$exact)
  entry <- step$before[pivot[[1]], pivot[[2]]]
  rounded <- lapply(roundings(step$precision$decimals, step$precision$digits), function(rounded) {
    list(
      redo(step$before, pivot, scaled = rounded),
      redo(step$before, pivot, factors = function(column) rounded(column / entry) * entry)
    )
  })
  variants <- c(list(redo(exact, pivot), redo(step$before, pivot)), unlist(rounded, FALSE))
  variants <- c(variants[1], Filter(function(cells) all(is.finite(cells)), variants[-1]))
  # A product may have been rounded before it was subtracted, unless nothing needed rounding.
  inexact <- do.call(pmax, variants) - do.call(pmin, variants) > tableau_noise
  slack <- inexact * last_place(pmax(abs(variants[[1]]), abs(exact)), step$precision) / 2
  cell_fit(step$written, variants, step$precision, slack)
}

# A new phase works out the reduced costs from the rounded rows, and so magnifies their errors.
tableau_fit <- function(option, step, costs) {
  if (!is.null(option$pivot)) return(pivot_fit(step, option$pivot))
  drift <- if (step$k > 0) max(abs(step$before - step$exact)) else 0
  slack <- drift * replace(rep(1, nrow(option$table)), nrow(option$table), 1 + costs)
  cell_fit(step$written, list(cells_of(option$table)), step$precision, slack)
}

# The columns that each rule lets enter, of those that are `open` to it.
entering_columns <- function(st, rule, open) {
  costs <- st[nrow(st), open]
  gains <- switch(rule,
    dantzig = costs, bland = -seq_along(open),
    steepest_edge = costs / sqrt(1 + colSums(st[-nrow(st), open, drop = FALSE]^2))
  )
  gains[costs <= 0] <- NA
  open[ties_for_least(-gains)]
}

# A function from an exact tableau to those that may come next: each a `table` with its `pivot`, the
# run's own first.
tableau_successors <- function(result) {
  tables <- result$tableaus
  open <- which(attr(result, "columns")$kind != "artificial")
  rule <- c(attr(result, "rule"), "dantzig")[[1]]
  second <- Find(function(st) !identical(attr(st, "phase"), 1L), tables)
  function(st) {
    pivots <- unlist(recursive = FALSE, lapply(entering_columns(st, rule, open), function(column) {
      lapply(ties_for_least(tableau_ratios(st, column)), c, column)
    }))
    feasible <- identical(attr(st, "phase"), 1L) && abs(st[nrow(st), ncol(st)]) <= tableau_noise
    stuck <- which(!(attr(st, "basis") %in% open))
    if (feasible) {
      # An artificial variable that is 0 may leave on any entry.
      at <- which(abs(st[stuck, open, drop = FALSE]) > tableau_noise, arr.ind = TRUE)
      pivots <- c(pivots, Map(c, stuck[at[, 1]], open[at[, 2]]))
    }
    own <- attr(st, "pivot")
    pivots <- unique(lapply(c(if (all(own > 0)) list(own), pivots), as.integer))
    options <- lapply(pivots, function(at) list(table = after_pivot(st, at, tables), pivot = at))
    basis <- intersect(attr(st, "basis"), open)
    rebased <- if (feasible && !is.null(second)) in_basis(second, basis, tables)
    c(options, if (!is.null(rebased)) list(list(table = rebased)))
  }
}

after_pivot <- function(st, pivot, tables) {
  basis <- replace(attr(st, "basis"), pivot[[1]], pivot[[2]])
  as_tableau(cpp_pivot(st, pivot[[1]], pivot[[2]]), st, basis, tables)
}

# The run's own tableau if it has this basis, and otherwise a new one with the labels of `like`.
as_tableau <- function(cells, like, basis, tables) {
  same <- function(st) {
    identical(attr(st, "phase"), attr(like, "phase")) && all(attr(st, "basis") == basis)
  }
  own <- Find(same, Filter(function(st) identical(dim(st), dim(cells)), tables))
  if (!is.null(own)) return(own)
  cells[abs(cells) < tableau_noise] <- 0
  table <- new_simplex_table(cells, attr(like, "labels"), basis, c(0L, 0L), attr(like, "phase"))
  if (!identical(attr(like, "phase"), 1L)) attr(table, "pivot") <- cpp_choose_pivot(cells)
  table
}

# NULL, or the tableau `st` as it is in another basis.
in_basis <- function(st, basis, tables) {
  if (identical(as.integer(basis), as.integer(attr(st, "basis")))) return(st)
  cells <- cells_of(st)
  last <- nrow(cells)
  body <- or_null(solve(cells[-last, basis, drop = FALSE], cells[-last, , drop = FALSE]))
  if (is.null(body)) return(NULL)
  as_tableau(rbind(body, cells[last, ] - cells[last, basis] %*% body), st, basis, tables)
}

# The result with the vertices that the student's choices among ties lead to.
along_ties <- function(result, mine) {
  tables <- Filter(function(st) !identical(attr(st, "phase"), 1L), result$tableaus)
  if (length(tables) != nrow(result$x_hist)) return(result)
  successors <- tableau_successors(result)
  precisions <- step_precisions(asplit(mine, 1))
  path <- result$x_hist[1, , drop = FALSE]
  reached <- tables[1]
  for (row in seq_len(nrow(mine))[-1]) {
    reached <- unique(lapply(unlist(lapply(reached, successors), FALSE), `[[`, "table"))
    if (length(reached) == 0) break
    points <- lapply(reached, tableau_point, result = result)
    misses <- vapply(points, function(x) {
      sum(pmax(abs(x - mine[row, ]) - last_place(mine[row, ], precisions[[row]]), 0), na.rm = TRUE)
    }, 0)
    nearest <- if (min(misses) == 0) which(misses == 0) else which.min(misses)
    reached <- reached[nearest]
    path <- rbind(path, points[[nearest[[1]]]])
  }
  # One more vertex shows whether a step was skipped.
  following <- if (length(reached) > 0) successors(reached[[1]])
  if (length(following) > 0) path <- rbind(path, tableau_point(result, following[[1]]$table))
  replace(result, c("x_hist", "f_hist"), list(path, drop(path %*% attr(result, "columns")$cost)))
}
