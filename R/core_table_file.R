# A table that is given as the path of a CSV file.

is_path <- function(value) {
  is.character(value) && length(value) == 1 && is.null(dim(value)) && !is.na(value) &&
    (grepl("[.](csv|tsv|txt|gz)$", value, ignore.case = TRUE) || utils::file_test("-f", value))
}

# A line with one cell at most. A spreadsheet pads it with separators, and fread() would then take a
# title for the headings, and a note for data.
lone_cell <- "[,;\t]*+(?:\"[^\"]*+\"|[^,;\t\n]*+)[,;\t]*+\n"
title_lines <- paste0("\\A(?:", lone_cell, ")++(?=.)")
note_lines <- paste0("\n[,;\t ]*\n(?:(?![-+0-9])", lone_cell, ")++\\z")

frame_if_path <- function(value, arg) {
  if (missing(value)) abort_missing(arg)
  if (!is_path(value)) return(value)
  bytes <- file_text(value, 2000, "UTF-8", arg)
  text <- paste0(rawToChar(bytes), "\n")
  edits <- list(c("\r+\n?", "\n"), c(title_lines, ""), c(note_lines, "\n"), c("\n( *\n)+", "\n"))
  for (edit in edits) text <- gsub(edit[[1]], edit[[2]], text, perl = TRUE, useBytes = TRUE)
  if (!grepl("[^[:space:]]", text, useBytes = TRUE)) abort_file(value, "it is empty", arg = arg)
  refuse <- function(problem) {
    hint <- c(other_format(bytes, "read.csv"), problem)[1]
    abort_file(value, "its lines do not make one table", hint = hint, arg = arg)
  }
  frame <- text_as_frame(text, refuse)
  if (nrow(frame) == 0 && grepl("\n.", text, perl = TRUE, useBytes = TRUE)) refuse(NULL)
  # The labels 1.1 and 1.10 are one number.
  labels <- is_called(name_keys(names(frame)), unlist(usual_names[c("from", "to", "label")]))
  labels <- which(labels & vapply(frame, is.double, NA))
  if (length(labels) > 0) {
    frame[labels] <- text_as_frame(text, refuse, select = unname(labels), colClasses = "character")
  }
  # fread() makes these up for the columns that have no heading.
  names(frame)[names(frame) == paste0("V", seq_along(frame))] <- ""
  frame
}

# A warning means that some lines were not read. fread() must be left to finish after one.
text_as_frame <- function(text, refuse, ...) {
  problems <- character()
  note <- function(condition) problems <<- c(problems, conditionMessage(condition))
  frame <- tryCatch(error = note, withCallingHandlers(
    data.table::fread(
      text = text, header = TRUE, keepLeadingZeros = TRUE, ...,
      dec = if (grepl("\\A[^\n]*;", text, perl = TRUE, useBytes = TRUE)) "," else ".",
      integer64 = "character", encoding = "UTF-8", data.table = FALSE, showProgress = FALSE
    ),
    warning = function(condition) {
      note(condition)
      muffle_warning(condition)
    }
  ))
  if (length(problems) > 0) refuse(problems[[1]])
  frame
}
