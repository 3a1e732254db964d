#' @rdname read_mps
#' @export
write_mps <- function(model, path, format = "auto", portable = TRUE) {
  model <- lp_check_model(model, quadratic = TRUE)
  check_path(path)
  check_choice(format, "format", mps_formats)
  negated <- check_flag(portable, "portable") && model$maximize
  form <- lp_file_form(if (negated) lp_negated(model) else model, mps_plain_names)
  written <- if (portable) lp_with_constant_column(form$model, "~const") else form$model
  sections <- mps_sections(written)
  fits <- all(vapply(sections, mps_fits_fixed_form, NA))
  if (format == "fixed" && !fits) {
    abort(
      "format", "A name or a number of `model` is too long for fixed form; use `format = \"free\"`."
    )
  }
  title <- if (model$name == "") "MODEL" else lp_title_word(model$name)
  if (fits) title <- substr(title, 1, 8)
  # CBC reads free form only if this line says so.
  heading <- paste0(title, if (!fits) " FREE")
  notes <- c(
    if (negated) c("A maximisation: its value is minus that of this file.", "~negated objective"),
    if (heading != model$name) lp_notes("name", title, enc2utf8(model$name)), form$notes
  )
  write_whole(path, c(
    paste("*", notes, recycle0 = TRUE), paste0("NAME          ", heading),
    if (written$maximize) c("OBJSENSE", "    MAX"),
    unlist(Map(mps_section_lines, names(sections), sections), use.names = FALSE),
    "ENDATA"
  ))
  invisible(path)
}

# The headings of any solver, and the names of the sets and markers that are written here.
mps_keywords <- paste0(
  "^(name|objsense?|objname|max(imi[sz]e)?|min(imi[sz]e)?|rows|columns|rhs|ranges?|bounds?|",
  "endata|marker|[qc]section|qc?matrix|quadobj|delayedrows|lazycons|(model|user)cuts|indicators|",
  "sets|sos|gencons|pwl(obj|nam|con)|scenarios|basis)$"
)

# A $ or a * can start a comment, and CBC joins a lone sign to the next word.
mps_plain_names <- function(labels) {
  plain <- gsub("[^!-~]|[$'\"]|^[*~]", "_", labels, perl = TRUE)
  risky <- grepl(paste0("^[+-]$|", mps_keywords), plain, ignore.case = TRUE, perl = TRUE)
  substr(paste0(ifelse(risky, "_", ""), plain), 1, lp_longest_name)
}

mps_numbers <- function(numbers) {
  text <- exact_text(numbers)
  long <- nchar(text) > 12
  replace(text, long, sub("e[+]?(-?)0*", "e\\1", sub("^(-?)0[.]", "\\1.", text[long])))
}

# The four fields of a line: a type, two names and a number.
mps_records <- function(type, first, second, number = "") {
  lapply(
    list(type = type, first = first, second = second, number = number), rep_len, length(second)
  )
}

mps_sections <- function(model) {
  labels <- list(rows = names(model$rhs), columns = names(model$cost))
  objective <- utils::tail(make.unique(c(labels$rows, "COST")), 1)
  rows <- c(objective, labels$rows)
  row_values <- function(set, values, shown) {
    mps_records("", set, rows[shown], mps_numbers(values[shown]))
  }
  rhs <- c(-model$constant, unname(model$rhs))
  types <- c("N", c("L", "E", "G")[match(model$dir, c("<=", "=", ">="))])
  list(
    ROWS = mps_records(types, rows, character(length(rows))),
    COLUMNS = mps_column_records(model, rows, labels$columns),
    RHS = row_values("RHS", rhs, rhs != 0),
    RANGES = row_values("RANGE", c(0, model$ranges), c(FALSE, model$ranges < Inf)),
    BOUNDS = mps_bound_records(model, labels$columns),
    QUADOBJ = mps_records(
      "", labels$columns[model$quadratic$column], labels$columns[model$quadratic$row],
      mps_numbers(as.double(model$quadratic$value))
    )
  )
}

mps_column_records <- function(model, rows, columns) {
  entries <- model$entries
  priced <- which(model$cost != 0 | tabulate(entries$column, length(columns)) == 0)
  switches <- diff(c(FALSE, model$integer, FALSE))
  marked <- which(switches != 0)
  records <- mps_records(
    "", c(rep("MARKER", length(marked)), columns[c(priced, entries$column)]),
    c(rep("'MARKER'", length(marked)), rows[c(rep(1, length(priced)), entries$row + 1)]),
    c(
      c("'INTEND'", "'INTORG'")[(switches[marked] > 0) + 1],
      mps_numbers(c(unname(model$cost[priced]), entries$value))
    )
  )
  lapply(records, `[`, order(c(marked, priced, entries$column)))
}

# Bounds on which readers disagree are spelled out.
mps_bound_records <- function(model, columns) {
  lower <- model$lower
  upper <- model$upper
  fixed <- lower == upper
  free <- lower == -Inf & upper == Inf
  needed <- rbind(
    FX = fixed, FR = free, MI = lower == -Inf & !free,
    LO = !fixed & lower > -Inf & (lower != 0 | upper < 0),
    UP = !fixed & upper < Inf, PL = model$integer & upper == Inf & !free
  )
  type <- rownames(needed)[row(needed)[needed]]
  j <- col(needed)[needed]
  numbers <- mps_numbers(as.double(ifelse(type == "UP", upper[j], lower[j])))
  mps_records(type, "BOUND", columns[j], replace(numbers, type %in% c("FR", "MI", "PL"), ""))
}

mps_fits_fixed_form <- function(records) {
  all(nchar(c(records$first, records$second), "bytes") <= 8, nchar(records$number) <= 12)
}

# Fields start where fixed form wants them, so a file that fits is valid in both forms.
mps_section_lines <- function(heading, records) {
  if (length(records$type) == 0) return(if (heading == "RHS") heading)
  gap <- function(text, width) strrep(" ", 0:width)[pmax(width - nchar(text, "bytes"), 1) + 1]
  lines <- paste0(
    " ", records$type, gap(records$type, 3), records$first, gap(records$first, 10), records$second,
    gap(records$second, 10), ifelse(records$second == "'MARKER'", strrep(" ", 15), ""),
    records$number
  )
  bare <- records$number == ""
  c(heading, replace(lines, bare, trimws(lines[bare], "right")))
}
