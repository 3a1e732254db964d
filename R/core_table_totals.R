# Rows and columns of sums, which are not data. See ?optimlab_tables.

total_words <- "^\\s*((grand |sub)?totals?|sum|summe|gesamt|suma|razem|average|mean)[ :]*$"

is_total_word <- function(text) {
  grepl(total_words, text, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}

is_sum <- function(total, parts) {
  isTRUE(total != 0 && abs(total - sum(parts, na.rm = TRUE)) <= fraction_rounding * abs(total))
}

# The cells of a row that are neither empty nor numbers.
row_words <- function(table, row) {
  texts <- Filter(is_text, c(table$columns, list(table$row_names)))
  cells <- vapply(texts, function(column) as.character(column[[row]]), "")
  cells[!is_blank(cells) & !looks_numeric(cells)]
}

is_called_total <- function(row, table) {
  words <- row_words(table, row)
  length(words) > 0 && all(is_total_word(words))
}

drop_total_row <- function(table) {
  last <- table_length(table)
  if (last < 2) return()
  sums <- vapply(table$columns[table_unread(table)], function(column) {
    numbers <- if (is_text(column)) plain_numbers(column) else as.double(column)
    is_sum(numbers[[last]], numbers[-last])
  }, NA)
  labels <- length(row_words(table, last))
  unlabelled <- labels == 0 && length(row_words(table, last - 1)) > 0
  if (any(sums) && (unlabelled || is_called_total(last, table))) {
    table_drop_rows(table, last)
    table$notes <- "the last row is a total"
  } else if (unlabelled && lacks_only_last_label(table)) {
    abort(
      table$arg, "The last row of `", table$arg, "` has no label, and is not exactly a row of ",
      "sums.\nIf it is a total, drop it. If it is data, label it."
    )
  } else if (all(last > 3, length(sums) > 1, sums, labels < 2)) {
    abort(
      table$arg, "The last row of `", table$arg, "` is the sum of the others.\n",
      "If it is their total, drop it. If it is data, move it further up."
    )
  }
}

lacks_only_last_label <- function(table) {
  labels <- Find(is_text, table$columns)
  identical(which(is_blank(labels)), length(labels)) && length(row_words(table, 1)) == 1
}

check_no_other_total <- function(table) {
  # In a list of edges, a row of sums lacks an end, and is refused for that.
  if (table_length(table) > telling_cells && length(row_words(table, 1)) > 1) return()
  labels <- Find(is_text, c(list(table$row_names), table$columns))
  rows <- which(is_total_word(labels))
  row <- Find(function(row) is_called_total(row, table), utils::head(rows, 100))
  if (is.null(row)) return()
  abort(
    table$arg, "Row ", row, " of `", table$arg, "` is called \"", labels[[row]], "\", but is not ",
    "a last row of sums.\nIf it is a total, drop it. If it is data, rename it."
  )
}

without_total_column <- function(cells, table) {
  last <- ncol(cells)
  if (!table$has_totals || last < 3 || !is_total_word(colnames(cells)[[last]])) return(cells)
  if (!is_sum(sum(cells[, last], na.rm = TRUE), cells[, -last])) {
    abort(
      table$arg, "The column `", colnames(cells)[[last]], "` of `", table$arg, "` is not the sum ",
      "of the others.\nIf it is a total, drop it. If it is data, rename it."
    )
  }
  table$used <- table$used[names(table$columns)[table$used] != colnames(cells)[[last]]]
  cells[, -last, drop = FALSE]
}
