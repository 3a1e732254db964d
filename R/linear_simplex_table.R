#' The simplex algorithm, one step at a time
#'
#' @description
#' These are the lecture's three helper functions. `create_simplex_table()` makes the first table,
#' `gaussian_elimination()` makes one pivot, and `read_results()` reads the solution from a table.
#'
#' They maximise `sum(c_vec * x)` subject to `A_mat %*% x <= b_vec` and `x >= 0`, where no entry of
#' `b_vec` is negative. For any other form, use [simplex_algorithm()].
#'
#' @details
#' A table has a row for each constraint, and a last row of reduced costs. Its columns are the
#' variables, then the slack variables, then the right-hand side. The bottom right corner holds
#' minus the objective's value. A printed table also shows the basic variables and the ratios, and
#' has the next pivot in brackets.
#'
#' @inheritParams simplex_algorithm
#' @param A_mat The constraint matrix, with a row for each constraint.
#' @param b_vec The right-hand sides.
#' @param st A table from one of these functions, or a plain matrix in the same layout.
#' @return `create_simplex_table()` returns the first table, a matrix of class `simplex_table`.
#'
#'   `gaussian_elimination()` returns the table after one pivot, or `TRUE` if `st` is optimal. If
#'   the problem is unbounded, it signals an error of class `optimlab_error_unbounded`.
#'
#'   `read_results()` returns a list with the table's vertex, `x_opt`, and its value, `f_opt`.
#' @export
#' @examples
#' A <- rbind(c(1, 1, 1), c(1, 0, 1), c(0, 1, 1), c(1, 1, 0))
#' b <- c(6, 4, 3, 2)
#' cost <- c(x = -1, y = 3, z = 2)
#' st <- create_simplex_table(A, b, cost)
#' repeat {
#'   print(st)
#'   following <- gaussian_elimination(st, b, cost)
#'   if (isTRUE(following)) break
#'   st <- following
#' }
#' read_results(st, b, cost)
create_simplex_table <- function(A_mat, b_vec, c_vec) {
  model <- check_lp(A_mat, b_vec, c_vec)
  m <- length(model$rhs)
  cells <- rbind(cbind(model$rows, diag(m), model$rhs), c(model$cost, numeric(m + 1)))
  lecture_table(unname(cells), slack_labels(model$cost, m), length(model$cost) + seq_len(m))
}

#' @rdname create_simplex_table
#' @export
gaussian_elimination <- function(st, b_vec, c_vec) {
  st <- check_table(st, b_vec, c_vec)
  if (!is_feasible_table(st)) {
    abort(
      "st", "`st` has a negative right-hand side, so it shows no vertex to step from.\n",
      "Use `simplex_algorithm()`, whose first phase finds one."
    )
  }
  pivot <- attr(st, "pivot")
  if (pivot[[2]] == 0) return(TRUE)
  labels <- attr(st, "labels")
  if (pivot[[1]] == 0) {
    abort(
      "st", "The problem is unbounded: in `st`, no constraint limits ", labels[[pivot[[2]]]], ".",
      kind = "unbounded"
    )
  }
  basis <- replace(attr(st, "basis"), pivot[[1]], pivot[[2]])
  lecture_table(cpp_pivot(st, pivot[[1]], pivot[[2]]), labels, basis)
}

#' @rdname create_simplex_table
#' @export
read_results <- function(st, b_vec, c_vec) {
  st <- check_table(st, b_vec, c_vec)
  variables <- attr(st, "labels")[seq_along(c_vec)]
  if (setequal(variables, names(c_vec))) c_vec <- c_vec[variables]
  values <- numeric(ncol(st) - 1)
  values[attr(st, "basis")] <- st[-nrow(st), ncol(st)]
  x_opt <- stats::setNames(values[seq_along(c_vec)], names(c_vec))
  list(x_opt = x_opt, f_opt = sum(x_opt * c_vec))
}

# `pivot` is a row and a column, with 0 for none. The cells have no dimnames, so that they index
# exactly as the lecture's matrix does.
new_simplex_table <- function(cells, labels, basis, pivot, phase = NULL) {
  structure(
    cells,
    labels = labels, basis = basis, pivot = pivot, phase = phase,
    class = c("simplex_table", "matrix", "array")
  )
}

lecture_table <- function(cells, labels, basis) {
  new_simplex_table(cells, labels, basis, cpp_choose_pivot(cells))
}

slack_labels <- function(cost, m) c(variable_names(cost), sprintf("s%d", seq_len(m)))

is_feasible_table <- function(st) all(st[-nrow(st), ncol(st)] >= 0)

# The user may have edited the table, so its basis is checked and its pivot chosen afresh.
check_table <- function(st, b_vec, c_vec) {
  if (missing(st)) abort_missing("st")
  m <- length(check_point(b_vec, "b_vec", empty = TRUE))
  cost <- check_point(c_vec, "c_vec")
  size <- c(m, length(cost) + m) + 1L
  if (!is.numeric(st) || !identical(dim(st), size)) {
    expected <- paste("a", size[[1]], "x", size[[2]], "table, to match `b_vec` and `c_vec`")
    abort_expected("st", expected, unclass(st))
  }
  cells <- check_finite(matrix(as.double(st), m + 1), "st")
  labels <- attr(st, "labels")
  if (length(labels) != ncol(cells) - 1) labels <- slack_labels(cost, m)
  lecture_table(cells, labels, find_basis(cells, attr(st, "basis")))
}

find_basis <- function(cells, remembered) {
  columns <- cells[, -ncol(cells), drop = FALSE]
  is_single <- colSums(columns != 0) == 1
  vapply(seq_len(nrow(cells) - 1), function(i) {
    units <- which(is_single & columns[i, ] == 1)
    if (length(units) == 0) abort("st", "`st` has no unit column for row ", i, ".")
    if (isTRUE(remembered[i] %in% units)) as.integer(remembered[[i]]) else max(units)
  }, integer(1))
}

# The ratio test: NA for a constraint that does not limit the column's variable.
tableau_ratios <- function(st, column) {
  entries <- st[-nrow(st), column]
  ifelse(entries > 0, st[-nrow(st), ncol(st)] / entries, NA)
}

ties_for_least <- function(values) {
  least <- min(values, Inf, na.rm = TRUE)
  which(values <= least + fraction_rounding * abs(least))
}
