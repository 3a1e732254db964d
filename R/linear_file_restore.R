# From the text of an MPS or LP file to the model, undoing what linear_file_form.R does.

# `parse(infinity)` runs the C++ reader of that `format` on the `bytes`.
lp_from_file <- function(parse, path, bytes, format) {
  notes <- lp_read_notes(bytes, c(mps = "*", lp = "\\")[[format]])
  raw <- parse(if (lp_has_note(notes, "infinity", "1e30")) lp_huge else lp_file_infinity)
  if (!is.null(raw[["line"]])) {
    abort_parse(path, bytes, paste0("read_", format), raw$message, raw$line)
  }
  for (text in marked_utf8(raw$warnings)) warn(format, text)
  model <- lp_model(
    lp_entries(raw$row, rep(seq_along(raw$cost), diff(raw$start)), raw$value), raw$rhs, raw$cost,
    dir = c("<=", "=", ">=")[match(utf8ToInt(raw$senses), utf8ToInt("LEG"))],
    maximize = raw$maximize, lower = raw$lower, upper = raw$upper, integer = raw$integer,
    ranges = raw$ranges, constant = raw$constant, quadratic = list2DF(raw$quadratic),
    name = if (format == "lp") lp_file_title(bytes) else marked_utf8(raw$name)
  )
  names(model$rhs) <- marked_utf8(raw$row_names)
  names(model$cost) <- marked_utf8(raw$column_names)
  lp_restored(model, notes)
}

# The groups that `pattern` captures in each line that it matches, as the rows of a matrix.
matching_lines <- function(bytes, pattern) {
  text <- `Encoding<-`(rawToChar(bytes), "bytes")
  found <- gregexpr(paste0("(*ANYCRLF)(?m)", pattern), text, perl = TRUE, useBytes = TRUE)[[1]]
  from <- attr(found, "capture.start")
  parts <- substring(text, from, from + attr(found, "capture.length") - 1)
  matrix(marked_utf8(parts), ncol = ncol(from))[found > 0, , drop = FALSE]
}

lp_read_notes <- function(bytes, comment) {
  pattern <- "\\h+~([a-z]+)\\h+([!-~]+)(?:\\h+([^\\x00- ]+))?[ \\t]*$"
  parts <- matching_lines(bytes, paste0("^\\", comment, pattern))
  list(kind = parts[, 1], label = parts[, 2], text = parts[, 3])
}

lp_has_note <- function(notes, kind, label) any(notes$kind == kind & notes$label == label)

# The text that the notes of a kind have for each of the `labels`, or NA.
lp_noted_texts <- function(notes, kind, labels) {
  own <- notes$kind == kind
  noted <- unique(notes$label[own])
  texts <- notes$text[own]
  if (length(noted) < length(texts)) {
    texts <- vapply(split(texts, match(notes$label[own], noted)), paste, "", collapse = "")
  }
  texts[grepl("%(00|(?![0-9A-F]{2}))", texts, perl = TRUE)] <- NA
  escaped <- grep("%", texts, fixed = TRUE)
  texts[escaped] <- vapply(texts[escaped], utils::URLdecode, "")
  unname(marked_utf8(replace(texts, !validUTF8(texts), NA)))[match(labels, noted)]
}

lp_restored <- function(model, notes) {
  model <- lp_without_helper_columns(model)
  if (identical(names(model$rhs), "~none") && nrow(model$entries) == 0 && model$rhs == 0) {
    model[c("rhs", "dir", "ranges")] <- list(numeric(), "<=", Inf)
  }
  if (lp_has_note(notes, "negated", "objective") && !model$maximize) model <- lp_negated(model)
  for (side in intersect(c("lower", "upper"), notes$kind)) {
    noted <- cpp_parse_numbers(lp_noted_texts(notes, side, names(model$cost)))
    fits <- which(lp_whole_bounds(replace(model, side, list(noted)))[[side]] == model[[side]])
    model[[side]][fits] <- noted[fits]
  }
  title <- lp_noted_texts(notes, "name", sub(" FREE$", "", model$name))
  if (!is.na(title)) model$name <- title
  names(model$rhs) <- lp_true_names(names(model$rhs), notes, "row", "r")
  names(model$cost) <- lp_true_names(names(model$cost), notes, "column", "x")
  lp_check_model(model, quadratic = TRUE)
}

lp_true_names <- function(labels, notes, kind, letter) {
  unnamed <- lp_has_note(notes, "unnamed", paste0(kind, "s")) &&
    all(labels == paste0(letter, seq_along(labels)))
  if (unnamed || length(labels) == 0) return(NULL)
  noted <- lp_noted_texts(notes, kind, labels)
  replace(labels, !is.na(noted), noted[!is.na(noted)])
}

# The same plan, with the opposite sense and value.
lp_negated <- function(model) {
  if (is_quadratic(model)) model$quadratic$value <- -model$quadratic$value
  replace(
    model, c("maximize", "cost", "constant"),
    list(!model$maximize, 0 - model$cost, 0 - model$constant)
  )
}

# Turns the variables that stand for the limits of rows and for the constant back into those.
lp_without_helper_columns <- function(model) {
  labels <- names(model$cost)
  entries <- model$entries
  uses <- tabulate(entries$column, length(labels))
  uses[c(model$quadratic$row, model$quadratic$column)] <- NA
  constant <- labels %in% c("~constant", "~const") & uses %in% 0 & model$lower == 1 &
    model$upper == 1
  free <- model$lower == -Inf & model$upper == Inf
  slack <- grepl("^~r_[0-9]+$", labels) & uses %in% 1 & model$cost == 0 & !model$integer &
    (free | (model$lower == 0 & model$upper >= 0))
  folded <- which(slack[entries$column] & abs(entries$value) == 1 & model$dir[entries$row] == "=")
  folded <- entries[folded[!duplicated(entries$row[folded])], ]
  gone <- c(which(constant), folded$column)
  if (length(gone) %in% c(0, length(labels))) return(model)
  model$constant <- model$constant + sum(model$cost[constant])
  model$dir[folded$row] <- ifelse(folded$value > 0, "<=", ">=")
  model$ranges[folded$row] <- model$upper[folded$column]
  unlimited <- folded[free[folded$column], ]
  model$rhs[unlimited$row] <- unlimited$value * Inf
  kept <- seq_along(labels)[-gone]
  model$entries <- lp_take_lines(entries, "column", kept, 1)
  if (is_quadratic(model)) model$quadratic[1:2] <- lapply(model$quadratic[1:2], match, kept)
  per_variable <- c("cost", "lower", "upper", "integer")
  model[per_variable] <- lapply(model[per_variable], `[`, kept)
  model
}
