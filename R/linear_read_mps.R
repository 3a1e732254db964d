#' Read and write MPS files
#'
#' MPS is the file format that all solvers of linear, integer and quadratic programs share.
#'
#' @section Reading:
#' The file may be compressed by gzip, bzip2 or xz, and have any line ends.
#' Names may contain spaces in fixed form. Solvers differ on some points, and these are
#' the choices here:
#'
#' * The first `N` row is the objective, unless `OBJNAME` names another. Other `N` rows are dropped.
#' * A right-hand side on the objective row is *minus* the objective's constant, as in CLP and
#'   HiGHS. GLPK takes it with a plus.
#' * The problem is a minimisation unless `OBJSENSE` says `MAX`, or a comment says
#'   `*SENSE:Maximize`, as PuLP writes.
#' * The rows of `LAZYCONS` and `USERCUTS` are plain rows.
#' * A blank name continues the one above. A word that starts with `$`, and is no name, starts a
#'   comment.
#' * A variable between integer markers is binary if `BOUNDS` does not mention it. If it does, the
#'   bound not given is 0 or `Inf`, as in HiGHS.
#' * A negative upper bound with no lower bound makes the lower one `-Inf`, as in CLP, and gives a
#'   warning of class `optimlab_warning_mps`.
#' * Only the first set of `RHS`, `RANGES` and `BOUNDS` is read, with the same warning.
#' * A range on an `E` row makes it a `">="` row if positive, and a `"<="` row if negative.
#' * The bound types are `UP`, `LO`, `FX`, `FR`, `MI`, `PL`, `BV`, `LI`, `UI`, `SC` and `SI`. A
#'   semicontinuous variable `x` adds a binary `x.on` and two rows at the end of the model. If it
#'   has no limit, it gets the one that the rows imply, or else 1e15 and a warning.
#' * `QUADOBJ`, and a `QSECTION` of the objective, give one triangle of `Q` in `x'Qx / 2`.
#'   `QMATRIX` gives both.
#' * Limits of size 1e30 or more are infinite. Notes after `ENDATA` are ignored, but a section there
#'   gives a warning or an error.
#'
#' Quadratic constraints and conic, indicator and SOS sections are refused. A malformed file gives
#' an error of class `optimlab_error_file`, whose `line` field has the line's number. The limits are
#' 500 MB of text, 10,000 characters a line, and 10 million rows and columns.
#'
#' @section Writing:
#' Numbers are written with all their digits, so `read_mps()` returns the same model. Rows and
#' variables without a name get `r1` and `x1`, and so on. Fixed form has room for names of 8
#' characters and numbers of 12, and free form has none for spaces in names. If neither can hold the
#' model, spaces become underscores, with a warning; so too if names have to be made unique.
#'
#' Solvers disagree on a maximisation and on a constant. CBC and CLP ignore `OBJSENSE` and minimise,
#' and GLPK refuses the file; GLPK also gives the constant the other sign. For them, use
#' `portable = TRUE` or [write_lp()].
#'
#' @param portable If `TRUE`, a maximisation is written as the minimisation of the negated
#'   objective, and a constant as a variable fixed at 1. Any solver then finds the right point, but
#'   reports a maximum with the opposite sign.
#' @param path The file. `write_mps()` compresses it if the name ends in `.gz`.
#' @param format `"free"`, `"fixed"`, or `"auto"` for free form unless only fixed form will do.
#' @param model An [lp_model()].
#' @param encoding The encoding of the file's text, such as `"latin1"` or `"UTF-16"`; see
#'   [iconvlist()]. Text that does not fit it is an error.
#' @return `read_mps()` returns an [lp_model()], and `write_mps()` returns `path` invisibly.
#' @export
#' @examples
#' bakery <- read_mps(system.file("extdata", "bakery.mps", package = "optimlab"))
#' bakery
#'
#' copy <- write_mps(bakery, tempfile(fileext = ".mps.gz"))
#' identical(read_mps(copy), bakery)
#' unlink(copy)
read_mps <- function(path, format = "auto", encoding = "UTF-8") {
  check_path(path)
  check_choice(format, "format", mps_formats)
  bytes <- file_text(path, 500, encoding)
  lp_from_file(cpp_read_mps(bytes, format), path, bytes, "mps")
}

mps_formats <- c("auto", "free", "fixed")

# `raw` is what C++ made of the bytes of a file in that `format`.
lp_from_file <- function(raw, path, bytes, format) {
  if (!is.null(raw[["line"]])) {
    abort_parse(path, bytes, paste0("read_", format), raw$message, raw$line)
  }
  for (text in marked_utf8(raw$warnings)) warn(format, text)
  rhs <- raw$rhs
  if (length(rhs) > 0) names(rhs) <- marked_utf8(raw$row_names)
  lp_model(
    lp_entries(raw$row, rep(seq_along(raw$cost), diff(raw$start)), raw$value),
    rhs, stats::setNames(raw$cost, marked_utf8(raw$column_names)),
    dir = c("<=", "=", ">=")[match(utf8ToInt(raw$senses), utf8ToInt("LEG"))],
    maximize = raw$maximize, lower = raw$lower, upper = raw$upper, integer = raw$integer,
    ranges = raw$ranges, constant = raw$constant, name = marked_utf8(raw$name),
    quadratic = list2DF(raw$quadratic)
  )
}
