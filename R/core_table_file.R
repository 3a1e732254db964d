# A table that is given as the path of a CSV file.

is_path <- function(value) {
  is.character(value) && length(value) == 1 && is.null(dim(value)) && !is.na(value) &&
    (grepl("[.](csv|tsv|txt|gz)$", value, ignore.case = TRUE) || utils::file_test("-f", value))
}

# Lines with one cell at most, above a line with more. A spreadsheet pads its title with separators,
# and fread() would then take it for the headings.
title_lines <- "\\A(?:[,;\t]*+(?:\"[^\"]*+\"|[^,;\t\n]*+)[,;\t]*+\n)++(?=.)"

frame_if_path <- function(value, arg) {
  if (missing(value)) abort_missing(arg)
  if (!is_path(value)) return(value)
  bytes <- file_text(value, 2000, "UTF-8", arg)
  text <- gsub("[\r\n]( *[\r\n])+|\r", "\n", rawToChar(bytes), perl = TRUE, useBytes = TRUE)
  text <- sub(title_lines, "", text, perl = TRUE, useBytes = TRUE)
  if (!grepl("[^[:space:]]", text, useBytes = TRUE)) abort_file(value, "it is empty", arg = arg)
  # A warning means that some lines were not read. fread() must be left to finish after one.
  problems <- character()
  note <- function(condition) problems <<- c(problems, conditionMessage(condition))
  frame <- tryCatch(error = note, withCallingHandlers(
    data.table::fread(
      text = paste0(text, "\n"), header = TRUE, keepLeadingZeros = TRUE,
      dec = if (grepl("\\A[^\n]*;", text, perl = TRUE, useBytes = TRUE)) "," else ".",
      integer64 = "character", encoding = "UTF-8", data.table = FALSE, showProgress = FALSE
    ),
    warning = function(condition) {
      note(condition)
      muffle_warning(condition)
    }
  ))
  if (length(problems) > 0) {
    hint <- c(other_format(bytes, "read.csv"), problems)[[1]]
    abort_file(value, "its lines do not make one table", hint = hint, arg = arg)
  }
  # fread() makes these up for the columns that have no heading.
  names(frame)[names(frame) == paste0("V", seq_along(frame))] <- ""
  frame
}
