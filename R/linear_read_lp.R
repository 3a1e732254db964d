#' Read and write LP files
#'
#' The CPLEX LP format states a linear, integer or quadratic program in algebra. CPLEX, Gurobi,
#' HiGHS, GLPK, CBC and PuLP all write it. lp_solve's format of the same name is another one.
#'
#' @section Reading:
#' The file may be compressed by gzip, bzip2 or xz, and have any line ends. It has the objective
#' after `Minimize` or `Maximize`, then `Subject To`, and in any order `Bounds`, `General`, `Binary`
#' and `Semi-continuous`, or their usual short forms. It closes with `End`.
#'
#' * Variables come in the order in which they first appear, and are at least 0 unless `Bounds` says
#'   otherwise. A binary variable keeps any tighter bounds.
#' * Both sides of a constraint may have constants and variables, a variable that comes twice is
#'   added up, and `1 <= x + y <= 4` is a range. `<` means `<=`. Rows with no name get `r1` and so
#'   on. A name that occurs only on right-hand sides is an error, since it may be a unit or a typo.
#' * The objective may have quadratic terms in brackets, as in `3 x + [ x^2 + 4 x * y ] / 2`.
#' * `Lazy Constraints`, at any level, and `User Cuts` are plain rows. Semicontinuous variables are
#'   as in [read_mps()].
#' * An upper limit of 1e20 or more is no limit, and nor is a lower one of -1e20 or less.
#' * A negative upper bound leaves the lower one at 0, as the format says. The model is then
#'   infeasible, and there is a warning of class `optimlab_warning_lp`.
#' * GLPK's slack variables `~r_1`, and so on, become ranges again, and its comment `constant term`
#'   becomes the objective's constant.
#'
#' A damaged file gives an error of class `optimlab_error_file`, whose `line` field has the line's
#' number. That includes a file without `End` or with text after it, and a name that seems
#' misspelt: one that only `General`, `Binary` or `Semi-continuous` has, or one that only `Bounds`
#' has and that is a letter away from a variable with no bounds of its own. Typeset spaces
#' and signs, as pasted from a document, are errors too.
#'
#' Quadratic, indicator, SOS, piecewise-linear and general constraints, and several objectives are
#' refused. The limits are 500 MB of text, 1,000 characters a name, and 10 million rows and columns.
#'
#' @section Writing:
#' GLPK, CBC, HiGHS and SCIP find the same plan and value in the file, and `read_lp()` returns the
#' same model, in the same order and with all its digits. The file has the helper variables and the
#' notes that [write_mps()] describes. A maximisation stays one, and a range is written with a slack
#' variable.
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
  model <- lp_from_file(function(infinity) cpp_read_lp(bytes, infinity), path, bytes, "lp")
  model$constant <- model$constant + lp_commented_constant(bytes, path)
  model
}

# GLPK writes the objective's constant only in a comment.
lp_commented_constant <- function(bytes, path) {
  text <- matching_lines(bytes, "\\\\\\*\\h+constant\\h+term\\h+=\\h+(\\S+)\\h+\\*\\\\")
  constant <- cpp_parse_numbers(text)
  if (length(constant) > 1 || !isTRUE(all(abs(constant) < lp_huge))) {
    abort_file(path, "the comment \"constant term =\" must come once, with a finite number")
  }
  sum(constant)
}

# As CPLEX, GLPK, Gurobi and PuLP give it, in a comment near the top.
lp_file_title <- function(bytes) {
  start <- utils::head(bytes, 2000)
  # The cut may have split a character.
  start <- iconv(list(start), "UTF-8", "UTF-8", sub = "")
  lines <- chartr("\t", " ", utils::head(strsplit(start, "[\r\n]+")[[1]], 3))
  leads <- " ?Problem name: ?| Model |\\* Problem: |\\* (?=\\S+ \\*)"
  pattern <- paste0("^\\\\(?:", leads, ")(.*?)(?: \\*\\\\)?\\s*$")
  c(sub(pattern, "\\1", grep(pattern, lines, value = TRUE, perl = TRUE), perl = TRUE), "")[[1]]
}
