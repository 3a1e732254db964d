#' Read and write MPS files
#'
#' MPS is the file format that all solvers of linear and integer programs share.
#'
#' @section Reading:
#' The file may be compressed by gzip, bzip2 or xz, have any line ends, and be in UTF-8, UTF-16 or
#' Latin-1. Names may contain spaces in fixed form. Solvers differ on some points, and these are
#' the choices here:
#'
#' * The first `N` row is the objective, unless `OBJNAME` names another. Other `N` rows are dropped.
#' * A right-hand side on the objective row is *minus* the objective's constant, as in CLP and
#'   HiGHS. GLPK takes it with a plus.
#' * The problem is a minimisation unless `OBJSENSE` says `MAX`.
#' * A variable between integer markers is binary if `BOUNDS` does not mention it. If it does, the
#'   bound not given is 0 or `Inf`, as in HiGHS.
#' * A negative upper bound with no lower bound makes the lower one `-Inf`, as in CLP, and gives a
#'   warning of class `optimlab_warning_mps`.
#' * Only the first set of `RHS`, `RANGES` and `BOUNDS` is read, with the same warning.
#' * A range on an `E` row makes it a `">="` row if positive, and a `"<="` row if negative.
#' * The bound types are `UP`, `LO`, `FX`, `FR`, `MI`, `PL`, `BV`, `LI`, `UI`, `SC` and `SI`. A
#'   semicontinuous variable `x` adds a binary `x.on` and two rows at the end of the model.
#' * Limits of size 1e30 or more are infinite. Text after `ENDATA` is ignored.
#'
#' Quadratic, conic, indicator and SOS sections are refused. A malformed file gives an error of
#' class `optimlab_error_file`, whose `line` field has the line's number. The limits are 500 MB of
#' text, 10,000 characters a line, and 10 million rows and columns.
#'
#' @section Writing:
#' Numbers are written with all their digits, so `read_mps()` returns the same model. Rows and
#' variables without a name get `r1` and `x1`, and so on. Fixed form has room for names of 8
#' characters and numbers of 12, and free form has none for spaces in names. If neither can hold the
#' model, spaces become underscores, with a warning; so too if names have to be made unique.
#'
#' @param path The file. `write_mps()` compresses it if the name ends in `.gz`.
#' @param format `"free"`, `"fixed"`, or `"auto"` for free form unless only fixed form will do.
#' @param model An [lp_model()].
#' @return `read_mps()` returns an [lp_model()], and `write_mps()` returns `path` invisibly.
#' @export
#' @examples
#' bakery <- read_mps(system.file("extdata", "bakery.mps", package = "optimlab"))
#' bakery
#'
#' copy <- write_mps(bakery, tempfile(fileext = ".mps.gz"))
#' identical(read_mps(copy), bakery)
#' unlink(copy)
read_mps <- function(path, format = "auto") {
  check_path(path)
  check_choice(format, "format", mps_formats)
  raw <- cpp_read_mps(file_bytes(path, 500), match(format, mps_formats) - 1L)
  if (!is.null(raw[["line"]])) abort_file(path, mps_decoded(raw$message), raw$line)
  for (text in mps_decoded(raw$warnings)) mps_warn(text)
  rhs <- raw$rhs
  if (length(rhs) > 0) names(rhs) <- mps_decoded(raw$row_names)
  lp_model(
    lp_entries(raw$row, rep(seq_along(raw$cost), diff(raw$start)), raw$value),
    rhs, stats::setNames(raw$cost, mps_decoded(raw$column_names)),
    dir = c("<=", "=", ">=")[match(utf8ToInt(raw$senses), utf8ToInt("LEG"))],
    maximize = raw$maximize, lower = raw$lower, upper = raw$upper, integer = raw$integer,
    ranges = raw$ranges, constant = raw$constant, name = mps_decoded(raw$name)
  )
}

mps_formats <- c("auto", "free", "fixed")

mps_warn <- function(text) {
  warning(
    warningCondition(
      text, class = c("optimlab_warning_mps", "optimlab_warning"), call = user_call()
    )
  )
}

mps_decoded <- function(text) {
  legacy <- !validUTF8(text)
  Encoding(text) <- "UTF-8"
  replace(text, legacy, iconv(text[legacy], "latin1", "UTF-8"))
}
