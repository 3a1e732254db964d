#' Read and write LP files
#'
#' `read_lp()` reads a linear, integer or quadratic program from a file in the CPLEX LP format, and
#' `write_lp()` writes one. The format states the model in algebra. CPLEX, Gurobi, HiGHS, GLPK, CBC
#' and PuLP all write it. The LP format of lp_solve is a different one, and is not read.
#'
#' @section Reading:
#' A file begins with `Minimize` or `Maximize` and the objective, followed by `Subject To` and the
#' constraints. The sections `Bounds`, `General`, `Binary` and `Semi-continuous` may follow in any
#' order, and `End` closes the file. The usual short forms of these words are understood. The file
#' may be compressed by gzip, bzip2 or xz, and may have the line ends of any system.
#'
#' * Variables are ordered by their first appearance. They are at least 0, unless `Bounds` says
#'   otherwise. A binary variable keeps any tighter bounds that it is given.
#' * Both sides of a constraint may have constants and variables. The terms of a variable that
#'   occurs twice are added up. `1 <= x + y <= 4` is one row with two limits, and `<` means `<=`.
#' * Rows without a name are called `r1`, `r2` and so on.
#' * The objective may have quadratic terms in brackets, as in `3 x + [ x^2 + 4 x * y ] / 2`.
#' * `Lazy Constraints`, of any level, and `User Cuts` become ordinary rows. Semicontinuous
#'   variables are treated as in [read_mps()].
#' * An upper limit of 1e20 or more counts as no limit. So does a lower limit of -1e20 or less.
#' * A negative upper bound leaves the lower bound at 0, as the format prescribes. The model is then
#'   infeasible, and there is a warning of class `optimlab_warning_lp`.
#' * GLPK writes a row with two limits by means of a slack variable such as `~r_1`, and the
#'   objective's constant as the comment `constant term`. Both are turned back into what they stand
#'   for.
#'
#' @section Errors and limits:
#' A damaged file gives an error of class `optimlab_error_file`, whose field `line` has the number
#' of the line. These count as damage too:
#'
#' * `End` is missing, or text follows it.
#' * A name occurs only on right-hand sides. It may be a unit or a typing mistake.
#' * A name occurs only under `General`, `Binary` or `Semi-continuous`.
#' * A name occurs only under `Bounds`, and differs by one letter from a variable that has no bounds
#'   of its own.
#' * The file has typeset spaces or signs, as in text that was pasted from a document.
#'
#' Quadratic, indicator, SOS, piecewise-linear and general constraints are refused, and so are
#' several objectives. A file may have up to 500 MB of text, names of 1,000 characters, and 10
#' million rows and columns.
#'
#' @section Writing:
#' GLPK, CBC, HiGHS and SCIP find the same solution and value in a written file. `read_lp()` gets
#' the same model back, in the same order and with all its digits. For that, the file has the extra
#' variables and the comments that [write_mps()] describes. A maximisation is written as a
#' maximisation, and a row with two limits is written with a slack variable.
#'
#' @param path The path of the file. `write_lp()` compresses it if the name ends in `.gz`.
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
