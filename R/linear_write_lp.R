#' @rdname read_lp
#' @export
write_lp <- function(model, path) {
  model <- lp_check_model(model, quadratic = TRUE)
  check_path(path)
  form <- lp_file_form(model, lp_plain_names)
  title <- lp_title_word(model$name)
  notes <- c(if (title != model$name) lp_notes("name", title, enc2utf8(model$name)), form$notes)
  model <- lp_with_row_slacks(form$model, which(model$ranges < Inf))
  model <- lp_with_constant_column(model, "~constant")
  # GLPK needs a row.
  if (length(model$rhs) == 0) model[c("rhs", "dir")] <- list(c("~none" = 0), ">=")
  rows <- names(model$rhs)
  columns <- names(model$cost)
  objective <- utils::tail(make.unique(c(rows, "objective"), "_"), 1)
  entries <- model$entries
  # A row needs a term, and a variable keeps its place only if the objective lists it.
  bare <- which(tabulate(entries$row, length(model$rhs)) == 0)
  entries <- lp_join_entries(entries, lp_entries(bare, rep(1L, length(bare)), 0))
  write_whole(path, c(
    trimws(paste("\\Problem name:", title)), paste("\\", notes, recycle0 = TRUE),
    if (model$maximize) "Maximize" else "Minimize",
    lp_sum_lines(objective, "", rep(1, length(columns)), model$cost, columns),
    lp_product_lines(model, columns), "Subject To",
    lp_sum_lines(
      rows, paste("", model$dir, exact_text(model$rhs)), entries$row, entries$value,
      columns[entries$column]
    ),
    lp_bound_lines(model), if (any(model$integer)) c("General", paste("", columns[model$integer])),
    "End"
  ))
  invisible(path)
}

lp_keywords <- paste0(
  "^(m(in|ax)(imi[sz]e|imum)?|subject|such|st[.]?|s[.]t[.]|lazy|user|bounds?|gen(erals?)?|",
  "int(egers?)?|bin(ary|aries)?|semis?|sos[12]?|pwl(obj)?|end|free)$"
)

# CPLEX reads e1 as an exponent, and HiGHS the start of "inflow" or "nanny" as a number.
lp_plain_names <- function(labels) {
  plain <- gsub("[^A-Za-z0-9_.(),#$%&@]", "_", chartr("[]", "()", labels), perl = TRUE)
  pattern <- paste0("^([0-9.]|e([0-9e]|$)|inf|nan)|", lp_keywords)
  risky <- grepl(pattern, plain, ignore.case = TRUE, perl = TRUE)
  substr(paste0(ifelse(risky, "_", ""), plain), 1, lp_longest_name)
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
