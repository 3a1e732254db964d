# The term x'Qx / 2 of a model, as the entries of the lower triangle of Q.

is_quadratic <- function(model) !is.null(model[["quadratic"]])

qp_abort_not_linear <- function(model) {
  abort(
    "model", "`model` has a quadratic objective, and this function is for linear ones.\n",
    "Use `solve_qp()`",
    if (isTRUE(any(model$integer == 1))) " with `relax = TRUE` for the relaxation",
    ", or drop the term with `model$quadratic <- NULL`.",
    kind = "quadratic"
  )
}

# NULL if there is no term.
qp_check_term <- function(Q, arg, cost) {
  if (is.null(Q)) return(NULL)
  entries <- if (lp_is_entry_list(Q)) qp_listed_entries(Q, arg, cost) else qp_entries(Q, arg, cost)
  if (nrow(entries) > 0) entries
}

qp_listed_entries <- function(Q, arg, cost) {
  n <- length(cost)
  Q[c("row", "column")] <- lapply(Q[c("row", "column")], lp_positions, names(cost), "c_vec", arg)
  entries <- lp_check_entries(Q, n, n, arg)
  if (all(entries$row >= entries$column)) return(entries)
  if (any(entries$row > entries$column)) return(qp_lower_triangle(entries, arg, cost))
  lp_check_entries(lp_entries(entries$column, entries$row, entries$value), n, n, arg)
}

qp_check_square <- function(Q, arg, n) {
  Q <- frame_if_path(Q, arg)
  if (is.data.frame(Q)) Q <- table_matrix(table_of(Q, arg, NULL, lp_entry_roles, FALSE), n)
  if (inherits(Q, "denseMatrix")) Q <- as.matrix(Q)
  if (n == 1 && is_number(Q)) Q <- as.matrix(Q)
  shape <- if (inherits(Q, "simple_triplet_matrix")) c(Q$nrow, Q$ncol) else dim(Q)
  if (!(is.numeric(Q) || lp_is_sparse(Q)) || !identical(as.integer(shape), c(n, n))) {
    abort_expected(
      arg, paste("a numeric", n, "x", n, "matrix, with a row and a column for each variable"), Q,
      if (is.numeric(Q) && length(Q) == n) "For a sum of squares, use `diag()`."
    )
  }
  Q
}

qp_entries <- function(Q, arg, cost) {
  n <- length(cost)
  Q <- qp_check_square(Q, arg, n)
  at <- qp_variable_orders(lp_labels_of(Q), arg, cost)
  if (lp_is_sparse(Q)) {
    entries <- lp_check_entries(lp_entries_of_sparse(Q, arg), n, n, arg)
    entries[1:2] <- Map(match, entries[1:2], at)
    return(qp_lower_triangle(entries, arg, cost))
  }
  row <- sequence(n:1, 1:n)
  column <- rep.int(1:n, n:1)
  value_at <- function(i, j) as.double(Q[at[[1]][i] + (at[[2]][j] - 1) * n])
  largest <- max(abs(range(check_finite(unclass(Q), arg))))
  if (largest >= lp_huge) abort(arg, "`", arg, "` must be below 1e30, but it has ", largest, ".")
  qp_mean_entries(row, column, value_at(row, column), value_at(column, row), arg, cost)
}

# Where each variable is among the rows and among the columns. Names on one side serve for both.
qp_variable_orders <- function(labels, arg, cost) {
  lapply(1:2, function(side) {
    given <- if (is.null(labels[[side]])) labels[[3 - side]] else labels[[side]]
    at <- name_order(given, names(cost), arg)
    if (is.null(at)) seq_along(cost) else at
  })
}

qp_lower_triangle <- function(entries, arg, cost) {
  n <- length(cost)
  key <- (pmin(entries$row, entries$column) - 1) * n + pmax(entries$row, entries$column) - 1
  places <- sort(unique(key))
  side <- function(taken) replace(0 * places, match(key[taken], places), entries$value[taken])
  qp_mean_entries(
    as.integer(places %% n + 1), as.integer(places %/% n + 1), side(entries$row >= entries$column),
    side(entries$row <= entries$column), arg, cost
  )
}

# The two triangles may differ by this share, as they do after solve() or in a rounded file.
qp_asymmetry <- 1e-6

qp_mean_entries <- function(row, column, below, above, arg, cost) {
  odd <- which(below != above)
  if (length(odd) > 0) {
    roots <- replace(0 * cost, row[row == column], sqrt(abs(below[row == column])))
    size <- pmax(abs(below[odd]), roots[row[odd]] * roots[column[odd]])
    k <- odd[abs(below[odd] - above[odd]) > qp_asymmetry * size][1]
    if (!is.na(k)) {
      abort(
        arg, "`", arg, "` must be symmetric, but it has ", format(below[[k]]), " at [", row[[k]],
        ", ", column[[k]], "] and ", format(above[[k]]), " at [", column[[k]], ", ", row[[k]],
        "].\nFor x'Qx / 2 with this Q, use `(Q + t(Q)) / 2`. If Q is one triangle of the matrix, ",
        "use `Q + t(Q) - diag(diag(Q))`."
      )
    }
    below <- (below + above) / 2
  }
  kept <- which(below != 0)
  lp_entries(row[kept], column[kept], below[kept])
}

# Q x
qp_slopes <- function(model, x) {
  entries <- model$quadratic
  on_diagonal <- entries$row == entries$column
  entries$value[on_diagonal] <- entries$value[on_diagonal] / 2
  x <- as.double(x)
  -cpp_lp_residual(entries, 0 * x, x, FALSE) - cpp_lp_residual(entries, 0 * x, x, TRUE)
}

# The term as a sum: the `coefficient` of each square and product, and its text.
qp_products <- function(model, variables, squared, times) {
  entries <- model[["quadratic"]]
  square <- entries$row == entries$column
  second <- ifelse(square, squared, paste0(times, variables[entries$row]))
  list(coefficient = entries$value / (1 + square), term = paste0(variables[entries$column], second))
}
