#' @rdname read_mps
#' @export
write_mps <- function(model, path, format = "auto", portable = FALSE) {
  model <- lp_check_model(model, quadratic = TRUE)
  negated <- check_flag(portable, "portable") && model$maximize
  if (portable) model <- mps_portable(model)
  check_path(path)
  check_choice(format, "format", mps_formats)
  given <- list(
    rows = enc2utf8(lp_row_names(model)), columns = enc2utf8(variable_names(model$cost))
  )
  labels <- lapply(given, mps_names, spaces = format != "free" && !portable)
  sections <- mps_sections(model, labels)
  fits <- all(vapply(sections, mps_fits_fixed_form, NA))
  if (format == "fixed" && !fits) {
    abort(
      "format", "A name or a number of `model` is too long for fixed form; use `format = \"free\"`."
    )
  }
  if (!fits && any(grepl(" ", unlist(labels), fixed = TRUE))) {
    labels <- lapply(given, mps_names, spaces = FALSE)
    sections <- mps_sections(model, labels)
  }
  changed <- which(unlist(labels) != unlist(given))
  if (length(changed) > 0) {
    warn("mps", paste0(
      "MPS cannot hold ", counted(length(changed), "name"), " of `model`: \"",
      unlist(given)[[changed[[1]]]], "\" is written as \"", unlist(labels)[[changed[[1]]]], "\"."
    ))
  }
  write_whole(path, c(
    if (negated) "* A maximisation, negated: its optimal value is minus this model's.",
    trimws(
      paste0(
        "NAME          ", gsub("[[:cntrl:]]", " ", enc2utf8(model$name)),
        if (portable && !fits) " FREE"
      )
    ),
    if (model$maximize) c("OBJSENSE", "    MAX"),
    unlist(Map(mps_section_lines, names(sections), sections), use.names = FALSE),
    "ENDATA"
  ))
  invisible(path)
}

# A minimisation with no constant, which leaves readers nothing to differ on.
mps_portable <- function(model) {
  if (model$maximize) model[c("cost", "constant")] <- list(0 - model$cost, 0 - model$constant)
  if (model$maximize && is_quadratic(model)) model$quadratic$value <- -model$quadratic$value
  model$maximize <- FALSE
  if (model$name == "") model$name <- "MODEL"
  lp_with_constant_column(model, "CONSTANT")
}

mps_names <- function(labels, spaces) {
  unfit <- if (spaces) "[[:cntrl:]]|^[ $']| $|^[*]( |$)| '" else "[[:cntrl:] ]|^[$']|^[*]$"
  make.unique(gsub(unfit, "_", labels))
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

mps_sections <- function(model, labels) {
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
