most_table_cells <- 25e6

check_lp <- function(A_mat, b_vec, c_vec) {
  given <- lp_align(A_mat, b_vec, c_vec)
  rhs <- check_point(given$rhs, "b_vec", empty = TRUE)
  cost <- check_point(given$cost, "c_vec")
  check_table_size(list(rhs = rhs, cost = cost))
  if (lp_is_sparse(given$A)) given$A <- as.matrix(lp_model(given$A, rhs, cost))
  rows <- check_constraint_matrix(given$A, length(rhs), length(cost))
  list(rows = unname(rows), rhs = rhs, cost = cost)
}

check_constraint_matrix <- function(A_mat, m, n) {
  rows <- A_mat
  if (is.object(rows) && identical(as.double(dim(rows)), as.double(c(m, n)))) {
    rows <- as.matrix(rows)
  }
  if (is.numeric(rows) && is.null(dim(rows)) && min(m, n) <= 1 && length(rows) == m * n) {
    rows <- matrix(rows, m, n)
  }
  if (!is.numeric(rows) || !identical(dim(rows), c(m, n))) {
    expected <- paste("a numeric", m, "x", n, "matrix, to match `b_vec` and `c_vec`")
    abort_expected("A_mat", expected, A_mat)
  }
  storage.mode(rows) <- "double"
  check_finite(rows, "A_mat")
}

check_pivot_rule <- function(rule) {
  check_choice(rule, "rule", c("dantzig", "bland", "steepest_edge"))
}

# `rhs` gives the number and the names of the rows.
check_senses <- function(dir, rhs, arg = "dir") {
  codes <- c("<=" = 1L, "=" = 0L, "==" = 0L, ">=" = -1L, "<" = 1L, ">" = -1L, "=<" = 1L, "=>" = -1L)
  m <- length(rhs)
  if (is.factor(dir)) dir <- stats::setNames(as.character(dir), names(dir))
  if (is.character(dir)) dir <- in_order_of(dir, arg, names(rhs))
  if (!is.character(dir) || !(length(dir) %in% c(1, m))) {
    abort_expected(arg, paste("1 or", m, "of \"<=\", \"=\" and \">=\""), dir)
  }
  distinct <- unique(dir)
  senses <- sub("\u2264", "<=", sub("\u2265", ">=", trimmed(distinct)))
  for (sense in setdiff(senses, names(codes))) check_choice(sense, arg, names(codes)[1:4])
  rep_len(unname(codes[senses])[match(dir, distinct)], m)
}

check_lp_bound <- function(value, arg, cost, impossible) {
  value <- with_others(as_number_vector(value, arg, FALSE), cost, if (impossible > 0) 0 else Inf)
  bound <- check_per_variable(value, arg, cost)
  if (any(bound == impossible)) abort(arg, "`", arg, "` cannot be ", impossible, ".")
  bound
}

with_lp_bounds <- function(model, lower, upper) {
  model$lower <- check_lp_bound(lower, "lower", model$cost, Inf)
  model$upper <- check_lp_bound(upper, "upper", model$cost, -Inf)
  model
}

table_cells <- function(model) {
  rows <- length(model$rhs) + sum(is.finite(model$upper)) + sum(
    model$lower < 0 & model$lower > -Inf
  )
  (rows + 1) * (length(model$cost) + rows + 1)
}

check_table_size <- function(model) {
  cells <- table_cells(model)
  if (cells > most_table_cells) {
    abort(
      "A_mat", "`A_mat` is too large: its simplex table would have ", counted(cells, "cell"),
      ", and the limit is ", counted(most_table_cells, "cell"), "."
    )
  }
}
