# The matrix, the right-hand sides and the costs as users give them, matched by name.

# A list of `A`, `rhs` and `cost` in one order, which is that of the matrix. `by_position` has the
# caller's other arguments, for rows and for columns.
lp_align <- function(A_mat, b_vec, c_vec, by_position = list(), columns = NULL) {
  A_mat <- frame_if_path(A_mat, "A_mat")
  lp_check_length(b_vec, "b_vec")
  lp_check_length(c_vec, "c_vec")
  parts <- Map(as_number_vector, list(rhs = b_vec, cost = c_vec), c("b_vec", "c_vec"), FALSE)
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
    moved <- !is.null(names(given)) && !identical(names(given), names(parts[[k]]))
    if (moved) lp_check_order(by_position[k][[1]], k, match_labels(labels[[k]], names(given)))
  }
  c(list(A = A_mat), parts)
}

lp_named_line <- function(part) {
  if (sum(dim(part) > 1) > 1) part else stats::setNames(c(part), names(drop(part)))
}

# The matrix has the order `at` of the vector, and an argument without names must fit both.
lp_check_order <- function(arguments, side, at) {
  for (arg in names(arguments)) {
    value <- arguments[[arg]]
    if (arg == "integer" && is.numeric(value)) value <- seq_along(at) %in% value
    if (lp_fits_order(value, at) || arg == "integer" && is.character(value)) next
    abort(
      arg, "`", c("b_vec", "c_vec")[[side]], "` is in another order than `A_mat`, and `", arg,
      "` could be in either.\nGive `", arg, "` names."
    )
  }
}

lp_fits_order <- function(value, at) {
  if (length(dim(value)) == 2 && all(dim(value) == length(at)) && !is.data.frame(value)) {
    return(!is.null(unlist(dimnames(value))) || isTRUE(all(value[at, at] == value)))
  }
  !is.atomic(value) || length(value) != length(at) || !is.null(names(value)) ||
    identical(value[at], value)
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
  table <- table_of(frame, "A_mat", columns, lp_entry_roles, totals = FALSE)
  roles <- c("row", "column", "value")
  if (!table_has(table, roles)) {
    cells <- lp_check_filled(table_matrix(table, length(parts$cost)))
    return(structure(cells, column_report = table_report(table, "a matrix")))
  }
  at <- vapply(roles, table_need, 0, table = table)
  entries <- lp_entries(
    lp_positions(table$columns[[at[[1]]]], names(parts$rhs), "b_vec"),
    lp_positions(table$columns[[at[[2]]]], names(parts$cost), "c_vec"),
    table_numbers(table, at[[3]])
  )
  structure(entries, column_report = table_report(table, "a list of entries"))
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
