# Tables that stand for a matrix or a vector. See ?optimlab_tables.

# The numbers as a matrix, with the labels as its row names. Any heading may name a vertex or a
# variable, so the labels are the columns at the left, unless the expected `count` shows otherwise.
table_matrix <- function(table, count = NA) {
  free <- table_free(table)
  numeric <- free[vapply(table$columns[free], holds_numbers, NA)]
  ids <- table_identifiers(table)
  leading <- ids[ids <= 1 + length(row_number_column(table)) & is.null(table$row_names)]
  body <- free[free >= min(setdiff(numeric, if (!is_chosen(table, "label")) leading), Inf)]
  kept <- Find(function(at) length(at) %in% count, list(body, numeric, setdiff(numeric, ids)))
  if (is.null(kept)) kept <- body
  if (is.na(count)) check_not_numbered(table, kept)
  table$used <- c(table$used, stats::setNames(kept, rep("", length(kept))))
  cells <- matrix(
    as.double(unlist(lapply(kept, table_numbers, table = table))), table_length(table),
    length(kept), dimnames = list(table_labels(table), names(table$columns)[kept])
  )
  without_total_column(cells, table)
}

check_not_numbered <- function(table, kept) {
  if (length(kept) < 3 || kept[[1]] != 1 || is_chosen(table, "label")) return()
  if (table_length(table) < 3 || !is.null(table$row_names) || !counts_rows(table$columns[[1]])) {
    return()
  }
  abort(
    table$arg, "The first column of `", table$arg, "` may number the rows, or be data.\n",
    "Call it `id` if it numbers them, or give a matrix without headings if it is data."
  )
}

# Whether rows and columns stand for the same things. None of the `roles` may have a column.
table_is_square <- function(table, roles) {
  size <- table_length(table)
  if (size < 2 || length(table$columns) < size || length(table$chosen) > 0) return(FALSE)
  headings <- names(table$columns)
  if (mostly_among(as_labels(table$columns[[1]]), headings[-1]) ||
        mostly_among(table$row_names, headings)) {
    return(all(vapply(table$columns[-1], holds_numbers, NA)))
  }
  numbers <- utils::tail(table$columns, size)
  length(headings) <= size + 1 && all(vapply(numbers, holds_numbers, NA)) &&
    !any(is_called(table$keys, unlist(table$roles[roles])) & !grepl(unheaded, headings)) &&
    all(mapply(function(column, k) plain_numbers(column[k]), numbers, 1:size) %in% c(0, NA, Inf))
}

# The numbers of such a table, with its rows and columns in one order.
table_square <- function(table) {
  size <- table_length(table)
  labelled <- length(table$columns) > size
  table$chosen[["label"]] <- as.integer(labelled)
  cells <- table_matrix(table, size)
  if (is.null(rownames(cells))) {
    numbers <- as.character(seq_len(size))
    # The row numbers that write.csv() adds have no heading, and are no labels.
    has_labels <- labelled && length(row_number_column(table)) == 0
    if (!has_labels && !identical(make.names(numbers), make.names(colnames(cells)))) return(cells)
    rownames(cells) <- numbers
  }
  in_one_order(cells, table$arg)
}

# A square matrix whose columns are in the order of its rows, and have their names.
in_one_order <- function(cells, arg) {
  labels <- rownames(cells)
  if (nrow(cells) != ncol(cells)) {
    abort(
      arg, "`", arg, "` must have a column for each row, but it has ", counted(nrow(cells), "row"),
      " and ", counted(ncol(cells), "column"), " of numbers."
    )
  }
  if (is.null(labels) || is.null(colnames(cells)) || identical(colnames(cells), labels)) {
    return(cells)
  }
  given <- colnames(cells)
  at <- name_order(given, labels, arg)
  if (!is.null(at)) cells <- cells[, at, drop = FALSE]
  colnames(cells) <- labels
  attr(cells, "renamed") <- is.null(at) && !is_in_order(given, labels)
  cells
}

# The half of a square matrix in which every cell is `empty`, if the other has something; or NULL.
empty_half <- function(cells, empty = is.na) {
  size <- nrow(cells)
  if (size < 2 || !any(empty(cells[cbind(c(1, size), c(size, 1))]))) return(NULL)
  gaps <- empty(cells)
  halves <- Filter(function(half) all(gaps[half]), list(upper.tri(cells), lower.tri(cells)))
  if (length(halves) == 1) halves[[1]]
}

abort_half_table <- function(arg, filling) {
  abort(
    arg, "One half of `", arg, "` is ", filling, ", so the other may run one way or both ways.\n",
    "Say which, with `directed = TRUE` or `directed = FALSE`."
  )
}

# A numeric vector, from text, a duration, or a table of labels and numbers. Anything else is left
# for the caller's own check.
as_number_vector <- function(value, arg, totals = TRUE) {
  value <- frame_if_path(value, arg)
  if (is.data.frame(value) && length(value) > 0) {
    return(table_vector(table_of(value, arg, totals = totals)))
  }
  if (!is_text(value) && !inherits(value, "difftime")) return(value)
  stats::setNames(as_numbers(c(value), arg), names(value))
}

table_vector <- function(table) {
  arg <- table$arg
  keys <- table$keys$core
  # Beside a column that is called as the argument is, a first one has the labels.
  if (length(keys) == 2 && keys[[2]] == arg && keys[[1]] != "demand") table$chosen[["label"]] <- 1
  at <- table_unread(table)
  if (table_length(table) == 1 && length(at) > 1) return(table_matrix(table)[1, ])
  if (length(at) != 1) {
    abort(
      arg, "`", arg, "` must have one column of numbers, but has ",
      if (length(at) == 0) "none" else backticked(names(table$columns)[at]),
      ".\nKeep one, and call a column of labels `id`."
    )
  }
  if (arg == "supply" && keys[[at]] == "demand") {
    abort(arg, "`supply` has only a column `demand`. As a supply, a demand is negative.")
  }
  check_has_headings(table, arg)
  table_take(table, arg, at)
  stats::setNames(table_numbers(table, at), table_labels(table))
}
