# The cells of a table, as labels and as numbers. See ?optimlab_tables.

is_text <- function(column) is.character(column) || is.factor(column)

check_valid_text <- function(column, arg) {
  if (!is_text(column) || all(validEnc(if (is.factor(column)) levels(column) else column))) return()
  abort(
    arg, "`", arg, "` has text that is not valid in its encoding.\nRead the file with the ",
    "encoding that it has, as in `read.csv(path, fileEncoding = \"windows-1252\")`."
  )
}

trimmed <- function(text) {
  padded <- which(grepl("^[ \t\r\n]|[ \t\r\n]$|\\xa0", text, perl = TRUE, useBytes = TRUE))
  if (length(padded) == 0) return(text)
  replace(text, padded, trimws(enc2utf8(text[padded]), whitespace = "[\\h\\v]"))
}

as_labels <- function(column) {
  if (!is.atomic(column)) return(NA_character_)
  trimmed(graph_label_text(if (is.object(column)) as.character(column) else column))
}

is_blank <- function(column) {
  if (is_text(column)) is.na(column) | trimmed(as.character(column)) == "" else is.na(column)
}

# A column of numbers shows fastest that there is no empty row.
empty_rows <- function(columns) {
  plain <- vapply(columns, function(column) is.atomic(column) && is.null(dim(column)), NA)
  if (length(columns) == 0 || !all(plain)) return(integer())
  columns <- columns[order(!vapply(columns, is.numeric, NA))]
  if (is.numeric(columns[[1]]) && !anyNA(columns[[1]])) return(integer())
  rows <- seq_along(columns[[1]])
  for (column in columns) rows <- rows[is_blank(column[rows])]
  rows
}

counts_rows <- function(column) {
  is.numeric(column) && isTRUE(column[1] %in% 0:1 && all(diff(column) == 1))
}

missing_marks <- c(NA, "", "NA", "N/A", "n/a", "#N/A", "-", "\u2013", "\u2014", "NULL")

# Also with a unit or a currency, so that such a column is reported and not passed over.
looks_numeric <- function(text) {
  grepl("^\\s*(\\p{Sc}|[A-Z]{3} )? ?[-+\u2212]?([.,]?[0-9]|[Ii]nf$)", text, perl = TRUE)
}

telling_cells <- 1000

# Judged by the first cells. A typo among them must not turn the column into labels.
holds_numbers <- function(column) {
  if (is.logical(column)) return(all(is.na(column)))
  if (!is_text(column)) return(is.numeric(column) || inherits(column, "difftime"))
  cells <- trimmed(as.character(utils::head(column, telling_cells)))
  cells <- cells[!(cells %in% missing_marks)]
  length(cells) == 0 || mean(looks_numeric(cells)) >= 0.5
}

# NA for a cell that is not a plain number.
plain_numbers <- function(column) {
  if (!is_text(column)) return(as.double(column))
  text <- sub("\u2212", "-", chartr(",", ".", trimmed(as.character(column))))
  numbers <- cpp_parse_numbers(text)
  replace(numbers, is.nan(numbers), NA)
}

# `label` is how the user would write the column.
as_numbers <- function(column, arg, label = arg) {
  if (is_text(column)) return(text_as_numbers(column, arg, label))
  if (!holds_numbers(column) || NCOL(column) != 1) {
    abort(arg, "`", label, "` must be numeric, not ", describe(column), ".")
  }
  as.double(column)
}

text_as_numbers <- function(column, arg, label) {
  check_valid_text(column, arg)
  text <- trimmed(as.character(column))
  numbers <- plain_numbers(text)
  odd <- which(is.na(numbers) & !(text %in% missing_marks))
  if (length(odd) > 0) {
    abort(
      arg, "`", label, "` must hold plain numbers, but element ", odd[[1]], " is \"",
      text[[odd[[1]]]], "\".\nLeave out units, currencies and marks between thousands."
    )
  }
  # A mark is shown to be the decimal one by a cell in which it cannot stand between thousands.
  marked <- grep("[.,]", text, value = TRUE)
  grouped <- grepl("^[^0-9]?[1-9][0-9]{0,2}[.,][0-9]{3}$", marked)
  comma <- grepl(",", marked, fixed = TRUE)
  doubtful <- marked[!(comma %in% comma[!grouped])]
  if (length(doubtful) > 0) {
    abort(
      arg, "In `", label, "`, the mark in \"", doubtful[[1]], "\" may be for thousands or for ",
      "decimals.\nFor thousands, leave it out. For decimals, read the file with that mark as `dec`."
    )
  }
  numbers
}

# Two durations that are compared need one unit, since each loses its own when it is read.
in_units_of <- function(value, other) {
  if (inherits(value, "difftime") && inherits(other, "difftime")) units(value) <- units(other)
  value
}
