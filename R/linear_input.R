# The matrix, the right-hand sides and the costs as users give them, matched by name.

# A list of `A`, `rhs` and `cost` in one order, which is that of the matrix. `by_position` has the
# caller's other arguments, for rows and for columns.
lp_align <- function(A_mat, b_vec, c_vec, by_position = list(), columns = NULL) {
  if (missing(A_mat)) abort_missing("A_mat")
  lp_check_length(b_vec, "b_vec")
  lp_check_length(c_vec, "c_vec")
  parts <- list(rhs = as_number_vector(b_vec, "b_vec"), cost = as_number_vector(c_vec, "c_vec"))
  parts <- lapply(parts, function(part) {
    if (is.array(part) && is.numeric(part)) lp_named_line(part) else part
  })
  if (is.data.frame(A_mat)) {
    A_mat <- lp_from_table(A_mat, parts, columns)
  } else {
    check_no_columns(columns, "A_mat")
  }
  A_mat <- oriented(A_mat, names(parts$rhs), names(parts$cost))
  labels <- if (!lp_is_entry_list(A_mat)) lp_labels_of(A_mat)
  for (k in 1:2) {
    given <- parts[[k]]
    if (!is.numeric(given) || is.null(labels[[k]])) next
    parts[[k]] <- in_order_of(given, c("b_vec", "c_vec")[[k]], labels[[k]])
    if (is.null(names(given)) && length(given) == length(labels[[k]])) {
      names(parts[[k]]) <- labels[[k]]
    }
    if (!identical(unname(given), unname(parts[[k]]))) lp_warn_of_order(by_position[k][[1]], k)
  }
  c(list(A = A_mat), parts)
}

lp_named_line <- function(part) {
  if (sum(dim(part) > 1) > 1) part else stats::setNames(c(part), names(drop(part)))
}

lp_warn_of_order <- function(arguments, side) {
  positional <- vapply(arguments, function(value) {
    is.null(names(value)) && length(unique(value)) > 1
  }, NA)
  if (!any(positional)) return()
  warn(
    "order", "`", c("b_vec", "c_vec")[[side]], "` is in another order than `A_mat`, and ",
    backticked(names(arguments)[positional]),
    " is taken in that of `A_mat`.\nGive it names to be sure."
  )
}

lp_entry_roles <- list(
  row = c("row", "constraint"), column = c("column", "col", "variable", "var"),
  value = c("value", "coefficient", "coef", "coeff"), label = NULL
)

# A list of entries, or a matrix.
lp_from_table <- function(frame, parts, columns) {
  if (lp_is_entry_list(frame) && is.null(columns) && all(vapply(frame, is.numeric, NA)) &&
        !anyNA(frame)) {
    return(frame)
  }
  table <- table_of(frame, "A_mat", columns, lp_entry_roles)
  roles <- c("row", "column", "value")
  if (any(lengths(lapply(roles, table_candidates, table = table)) == 0)) {
    return(lp_check_filled(table_matrix(table, length(parts$cost))))
  }
  at <- vapply(roles, table_need, 0, table = table)
  entries <- lp_entries(
    lp_positions(table$columns[[at[[1]]]], names(parts$rhs), "b_vec"),
    lp_positions(table$columns[[at[[2]]]], names(parts$cost), "c_vec"),
    table_numbers(table, at[[3]])
  )
  structure(entries, column_report = table_report(table))
}

lp_check_filled <- function(cells) {
  if (!anyNA(cells)) return(cells)
  at <- which(is.na(cells), arr.ind = TRUE)[1, ]
  abort(
    "A_mat", "`A_mat$", colnames(cells)[[at[[2]]]], "` is empty in row ", at[[1]], ".\n",
    "If empty cells mean 0, use `replace(A_mat, is.na(A_mat), 0)`."
  )
}

# The positions that the entries give by number or by name.
lp_positions <- function(given, labels, arg, table = "A_mat") {
  if (!is_text(given)) return(given)
  given <- as_labels(given)
  distinct <- unique(given)
  at <- match_labels(distinct, c(labels, character()))
  if (all(is.na(at)) && all(grepl("^[0-9]+$", distinct))) return(as.double(given))
  if (anyNA(at)) {
    odd <- traced_listing(paste0("`", distinct[is.na(at)], "`"))
    abort(table, "`", table, "` has entries for ", odd, ", which `", arg, "` does not name.")
  }
  at[match(given, distinct)]
}
