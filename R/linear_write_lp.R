#' @rdname read_lp
#' @export
write_lp <- function(model, path) {
  model <- lp_check_model(model, quadratic = TRUE)
  check_path(path)
  given <- list(row = enc2utf8(lp_row_names(model)), column = enc2utf8(variable_names(model$cost)))
  labels <- lapply(given, lp_file_names)
  notes <- unlist(Map(lp_name_notes, names(given), labels, given), use.names = FALSE)
  names(model$cost) <- labels$column
  model <- lp_with_constant_column(lp_with_range_columns(model), "~constant")
  columns <- names(model$cost)
  objective <- utils::tail(make.unique(c(labels$row, "objective"), "_"), 1)
  entries <- model$entries
  # A row needs a term, and a variable keeps its place only if the objective lists it.
  bare <- which(tabulate(entries$row, length(model$rhs)) == 0)
  entries <- lp_join_entries(entries, lp_entries(bare, rep(1L, length(bare)), 0))
  write_whole(path, c(
    trimws(paste("\\Problem name:", gsub("[[:cntrl:]]", " ", enc2utf8(model$name)))), notes,
    if (model$maximize) "Maximize" else "Minimize",
    lp_sum_lines(objective, "", rep(1, length(columns)), model$cost, columns),
    lp_product_lines(model, columns), "Subject To",
    lp_sum_lines(
      labels$row, paste("", model$dir, exact_text(model$rhs)), entries$row, entries$value,
      columns[entries$column]
    ),
    lp_bound_lines(model), if (any(model$integer)) c("General", paste("", columns[model$integer])),
    "End"
  ))
  invisible(path)
}

lp_keywords <- paste0(
  "^(m(in|ax)(imi[sz]e|imum)?|subject|such|st[.]?|s[.]t[.]|lazy|user|bounds?|gen(erals?)?|",
  "int(egers?)?|bin(ary|aries)?|semis?|sos[12]?|pwl(obj)?|end|free|inf(inity)?)$"
)

# Names that all the solvers take: CBC allows 100 characters, and CPLEX reads e1 as an exponent.
lp_file_names <- function(labels) {
  plain <- gsub("[^A-Za-z0-9_.(),#$%&@]", "_", chartr("[]", "()", labels), perl = TRUE)
  risky <- grepl("^([0-9.]|[eE]([0-9eE]|$))", plain) | grepl(lp_keywords, plain, ignore.case = TRUE)
  make.unique(substr(ifelse(risky, paste0("_", plain), plain), 1, 90), "_")
}

lp_name_notes <- function(kind, labels, given) {
  changed <- which(labels != given)
  text <- given[changed]
  odd <- grep("[^!-$&-~]", text, perl = TRUE)
  text[odd] <- vapply(text[odd], utils::URLencode, "", reserved = TRUE, repeated = TRUE)
  paste0("\\ ~", kind, " ", labels[changed], " ", text, recycle0 = TRUE)
}

lp_with_range_columns <- function(model) {
  rows <- which(model$ranges < Inf)
  if (length(rows) == 0) return(model)
  slacks <- lp_entries(
    rows, length(model$cost) + seq_along(rows), ifelse(model$dir[rows] == "<=", 1, -1)
  )
  model$entries <- lp_join_entries(model$entries, slacks)
  model$dir[rows] <- "="
  lp_with_columns(model, paste0("~r_", rows), 0, 0, model$ranges[rows])
}

# Four terms keep a line under CPLEX's limit of 510 characters.
lp_terms_per_line <- 4

# A labelled sum for each row, closed by its `ending`.
lp_sum_lines <- function(labels, endings, row, value, variables) {
  if (length(labels) == 0) return(NULL)
  sorted <- order(row)
  terms <- paste(ifelse(value < 0, " -", " +"), exact_text(abs(value)), variables)[sorted]
  row <- row[sorted]
  place <- sequence(tabulate(row)) - 1
  last <- !duplicated(row, fromLast = TRUE)
  terms[place == 0] <- paste0(" ", labels, ":", terms[place == 0])
  terms[last] <- paste0(terms[last], endings)
  line <- cumsum(place %% lp_terms_per_line == 0)
  cells <- matrix("", max(line), lp_terms_per_line)
  cells[cbind(line, place %% lp_terms_per_line + 1)] <- terms
  do.call(paste0, lapply(seq_len(lp_terms_per_line), function(k) cells[, k]))
}

lp_product_lines <- function(model, variables) {
  if (!is_quadratic(model)) return(NULL)
  products <- qp_products(model, variables, " ^2", " * ")
  doubled <- 2 * products$coefficient
  terms <- paste(ifelse(doubled < 0, " -", " +"), exact_text(abs(doubled)), products$term)
  c(" + [", terms, " ] / 2")
}

lp_bound_lines <- function(model) {
  shown <- which(model$lower != 0 | model$upper != Inf)
  if (length(shown) == 0) return(NULL)
  lower <- model$lower[shown]
  upper <- model$upper[shown]
  name <- names(model$cost)[shown]
  least <- ifelse(lower == -Inf, "-inf", exact_text(lower))
  lines <- paste("", least, "<=", name, "<=", exact_text(upper))
  lines[upper == Inf] <- paste(
    "", name, ifelse(lower == -Inf, "free", paste(">=", least))
  )[upper == Inf]
  lines[lower == upper] <- paste("", name, "=", least)[lower == upper]
  c("Bounds", lines)
}
