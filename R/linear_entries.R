# The constraint matrix of a model, as a data frame of its nonzeros sorted by column.

lp_entries <- function(row, column, value) {
  list2DF(list(row = row, column = column, value = rep_len(as.double(value), length(row))))
}

lp_is_entry_list <- function(A) is.data.frame(A) && setequal(names(A), c("row", "column", "value"))

lp_is_sparse <- function(A) {
  inherits(A, "simple_triplet_matrix") || lp_is_entry_list(A) ||
    (isS4(A) && inherits(A, "sparseMatrix"))
}

lp_labels_of <- function(A) {
  if (inherits(A, "simple_triplet_matrix")) return(unclass(A)[["dimnames"]])
  dimnames(A)
}

lp_entries_of <- function(A, m, n) {
  if (!lp_is_sparse(A)) {
    A <- check_constraint_matrix(A, m, n)
    at <- which(A != 0) - 1
    return(lp_check_entries(lp_entries(at %% m + 1, at %/% m + 1, A[at + 1]), m, n, "A_mat"))
  }
  if (!lp_is_entry_list(A)) {
    shape <- if (isS4(A)) dim(A) else c(A$nrow, A$ncol)
    if (!identical(as.integer(shape), c(m, n))) {
      abort(
        "A_mat", "`A_mat` must be ", m, " x ", n, ", to match `b_vec` and `c_vec`, not ",
        paste(shape, collapse = " x "), "."
      )
    }
    A <- lp_entries_of_sparse(A, "A_mat")
  }
  lp_check_entries(A, m, n, "A_mat")
}

lp_entries_of_sparse <- function(A, arg) {
  if (!isS4(A)) return(list(row = A$i, column = A$j, value = A$v))
  if (inherits(A, "dgCMatrix")) return(lp_entries(A@i + 1L, rep(seq_len(ncol(A)), diff(A@p)), A@x))
  if (inherits(A, "dgTMatrix")) return(lp_entries(A@i + 1L, A@j + 1L, A@x))
  # Symmetric, triangular and pattern matrices do not store all their entries.
  if (anyNA(A)) abort(arg, "`", arg, "` must be finite, but it has an NA.")
  at <- Matrix::which(A != 0, arr.ind = TRUE)
  lp_entries(unname(at[, 1]), unname(at[, 2]), A[at])
}

lp_check_entries <- function(entries, m, n, arg) {
  parts <- if (is.list(entries)) unclass(entries)[c("row", "column", "value")]
  if (is.null(parts) || !all(vapply(parts, is.numeric, NA)) || length(unique(lengths(parts))) > 1) {
    abort_expected(
      arg, "a data frame with the numeric columns `row`, `column` and `value`", entries
    )
  }
  row <- lp_check_positions(parts$row, m, "row", arg)
  column <- lp_check_positions(parts$column, n, "column", arg)
  value <- as.double(parts$value)
  if (cpp_lp_entries_are_tidy(row, column, value, m, n)) return(lp_entries(row, column, value))
  key <- (column - 1) * m + row
  if (anyDuplicated(key)) value <- as.vector(rowsum(value, key, reorder = FALSE))
  first <- !duplicated(key)
  check_finite(lp_with_infinities(value), arg)
  kept <- order(key[first])
  kept <- kept[value[kept] != 0]
  lp_entries(row[first][kept], column[first][kept], value[kept])
}

lp_check_positions <- function(positions, most, kind, arg) {
  valid <- length(positions) == 0 ||
    (!anyNA(positions) && min(positions) >= 1 && max(positions) <= most)
  if (!valid || (!is.integer(positions) && any(positions != round(positions)))) {
    abort(arg, "Each ", kind, " in `", arg, "` must be a whole number from 1 to ", most, ".")
  }
  as.integer(positions)
}

# The entries of the lines `source`, each times its `sign`. `along` is "row" or "column".
lp_take_lines <- function(entries, along, source, sign) {
  lines <- entries[[along]]
  counts <- tabulate(lines, max(0, source))
  taken <- order(lines)[sequence(counts[source], cumsum(c(1, counts))[source])]
  result <- lapply(entries, `[`, taken)
  result[[along]] <- rep(seq_along(source), counts[source])
  result$value <- result$value * rep_len(sign, length(source))[result[[along]]]
  list2DF(result)
}

lp_join_entries <- function(a, b) list2DF(Map(c, a, b))
