#' Read and write LP files
#'
#' The CPLEX LP format states a linear, integer or quadratic program in algebra. CPLEX, Gurobi,
#' HiGHS, GLPK, CBC and PuLP all write it. lp_solve's format of the same name is another one.
#'
#' @section Reading:
#' The file may be compressed by gzip, bzip2 or xz, and have any line ends.
#' It has the objective after `Minimize` or `Maximize`, then `Subject To`, and in any order
#' `Bounds`, `General`, `Binary` and `Semi-continuous`, or their usual short forms.
#'
#' * Variables come in the order in which they first appear, and are at least 0 unless `Bounds` says
#'   otherwise. A binary variable keeps any tighter bounds.
#' * Both sides of a constraint may have constants and variables, a variable that comes twice is
#'   added up, and `1 <= x + y <= 4` is a range. `<` means `<=`. Rows with no name get `r1` and so
#'   on.
#' * The objective may have quadratic terms in brackets, as in `3 x + [ x^2 + 4 x * y ] / 2`.
#' * `Lazy Constraints` and `User Cuts` are plain rows. Semicontinuous variables are as in
#'   [read_mps()].
#' * Limits of size 1e30 or more are infinite.
#' * GLPK's slack variables `~r_1`, and so on, become ranges again. GLPK writes a constant of the
#'   objective only in a comment, which no solver reads; that gives a warning.
#'
#' Warnings have the class `optimlab_warning_lp`. Quadratic, indicator, SOS, piecewise-linear
#' and general constraints, and several objectives are refused. A malformed file gives an error of
#' class `optimlab_error_file`, whose `line` field has the line's number. The limits are 500 MB of
#' text, 1,000 characters a name, and 10 million rows and columns.
#'
#' @section Writing:
#' `read_lp()` returns the same model, in the same order and with all its digits. Rows and variables
#' without a name get `r1` and `x1`, and so on. So that every solver can read the file, a range is
#' written with a slack variable, the constant as the fixed variable `~constant`, and a name that
#' the format forbids in a plainer form, with the true one in a comment.
#'
#' @param path The file. `write_lp()` compresses it if the name ends in `.gz`.
#' @param model An [lp_model()].
#' @inheritParams read_mps
#' @return `read_lp()` returns an [lp_model()], and `write_lp()` returns `path` invisibly.
#' @seealso [read_mps()]
#' @export
#' @examples
#' nursery <- read_lp(system.file("extdata", "nursery.lp", package = "optimlab"))
#' solve_milp(nursery)
#'
#' copy <- write_lp(nursery, tempfile(fileext = ".lp"))
#' identical(read_lp(copy), nursery)
#' unlink(copy)
read_lp <- function(path, encoding = "UTF-8") {
  bytes <- file_text(path, 500, encoding)
  model <- lp_from_file(cpp_read_lp(bytes), path, bytes, "lp")
  comments <- function(pattern) {
    marked_utf8(vapply(grepRaw(pattern, bytes, value = TRUE, all = TRUE), rawToChar, ""))
  }
  model <- lp_without_helper_columns(model)
  if (length(grepRaw("\\* constant term = ", bytes, fixed = TRUE)) > 0) {
    warn("lp", "The objective's constant stands only in a comment, so it is left out.")
  }
  model$name <- lp_file_title(bytes)
  if (length(grepRaw("\\ ~", bytes, fixed = TRUE)) == 0) return(model)
  lp_with_true_names(model, comments("\\\\ ~(row|column) [^\r\n]*"))
}

# As CPLEX, GLPK, Gurobi and PuLP give it, in a comment near the top.
lp_file_title <- function(bytes) {
  start <- utils::head(bytes, 2000)
  lines <- utils::head(strsplit(marked_utf8(rawToChar(start[start != 0])), "[\r\n]+")[[1]], 3)
  lines <- chartr("\t", " ", lines)
  leads <- " ?Problem name: ?| Model |\\* Problem: |\\* (?=\\S+ \\*)"
  pattern <- paste0("^\\\\(?:", leads, ")(.*?)(?: \\*\\\\)?\\s*$")
  c(sub(pattern, "\\1", grep(pattern, lines, value = TRUE, perl = TRUE), perl = TRUE), "")[[1]]
}

lp_with_true_names <- function(model, comments) {
  parts <- regmatches(
    comments,
    regexec("~(row|column) (\\S+) ((?:[^%\\s]|%[0-9A-F]{2})+)\\s*$", comments, perl = TRUE)
  )
  parts <- do.call(rbind, c(parts[lengths(parts) == 4], list(matrix("", 0, 4))))
  for (kind in c("row", "column")) {
    field <- if (kind == "row") "rhs" else "cost"
    known <- parts[, 2] == kind & parts[, 3] %in% names(model[[field]])
    own <- parts[known & !grepl("%00", parts[, 4]), , drop = FALSE]
    if (nrow(own) == 0) next
    names(model[[field]])[match(own[, 3], names(model[[field]]))] <- marked_utf8(unescaped(own[, 4]))
  }
  model
}

unescaped <- function(text) {
  escaped <- grep("%", text, fixed = TRUE)
  replace(text, escaped, vapply(text[escaped], utils::URLdecode, ""))
}

# Turns the variables that stand for ranges and for the constant back into those.
lp_without_helper_columns <- function(model) {
  labels <- names(model$cost)
  entries <- model$entries
  uses <- tabulate(entries$column, length(labels))
  uses[c(model$quadratic$row, model$quadratic$column)] <- NA
  constant <- labels == "~constant" & uses %in% 0 & model$lower == 1 & model$upper == 1
  slack <- grepl("^~r_[0-9]+$", labels) & uses %in% 1 & model$cost == 0 & model$lower == 0 &
    model$upper >= 0 & !model$integer
  folded <- which(slack[entries$column] & abs(entries$value) == 1 & model$dir[entries$row] == "=")
  folded <- folded[!duplicated(entries$row[folded])]
  gone <- c(which(constant), entries$column[folded])
  if (length(gone) %in% c(0, length(labels))) return(model)
  model$constant <- model$constant + sum(model$cost[constant])
  model$dir[entries$row[folded]] <- ifelse(entries$value[folded] > 0, "<=", ">=")
  model$ranges[entries$row[folded]] <- model$upper[entries$column[folded]]
  kept <- seq_along(labels)[-gone]
  model$entries <- lp_take_lines(entries, "column", kept, 1)
  if (is_quadratic(model)) model$quadratic[1:2] <- lapply(model$quadratic[1:2], match, kept)
  per_variable <- c("cost", "lower", "upper", "integer")
  model[per_variable] <- lapply(model[per_variable], `[`, kept)
  lp_check_model(model, quadratic = TRUE)
}
