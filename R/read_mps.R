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
  mps_check_path(path)
  check_choice(format, "format", mps_formats)
  raw <- cpp_read_mps(mps_bytes(path), match(format, mps_formats) - 1L)
  if (!is.null(raw[["line"]])) {
    mps_abort(path, mps_decoded(raw$message), raw$line)
  }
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
mps_most_bytes <- 5e8

mps_check_path <- function(path) {
  if (missing(path)) abort_missing("path")
  if (!is.character(path) || length(path) != 1 || is.na(path) || path == "") {
    abort_expected("path", "the name of a file", path)
  }
}

mps_abort <- function(path, problem, line = NULL) {
  place <- if (!is.null(line)) paste(" at line", format(line, scientific = FALSE))
  stop(errorCondition(
    paste0("Cannot read `path` (", path, ")", place, ": ", problem, "."),
    arg = "path", line = line, class = c("optimlab_error_file", "optimlab_error"),
    call = user_call()
  ))
}

mps_warn <- function(text) {
  warning(
    warningCondition(
      text, class = c("optimlab_warning_mps", "optimlab_warning"), call = user_call()
    )
  )
}

mps_bytes <- function(path) {
  if (!utils::file_test("-f", path)) mps_abort(path, "there is no such file")
  too_large <- "it has over 500 MB of text, which is the limit"
  if (file.size(path) > mps_most_bytes) mps_abort(path, too_large)
  attempt <- function(code) {
    value <- tryCatch(code, warning = identity, error = identity)
    if (inherits(value, "condition")) mps_abort(path, conditionMessage(value))
    value
  }
  connection <- attempt(gzfile(path, "rb"))
  on.exit(close(connection))
  chunks <- list(raw())
  repeat {
    chunk <- attempt(readBin(connection, "raw", min(1e5 * 2^length(chunks), 2e7)))
    if (length(chunk) == 0) break
    chunks <- c(chunks, list(chunk))
    if (sum(lengths(chunks)) > mps_most_bytes) mps_abort(path, too_large)
  }
  mps_without_mark(unlist(chunks), path)
}

# UTF-16 shows by its byte-order mark, or by the zero half of the first character.
mps_without_mark <- function(bytes, path) {
  start <- c(as.integer(utils::head(bytes, 2)), 1, 1)[1:2]
  little <- all(start == c(255, 254)) || start[[2]] == 0
  if (little || all(start == c(254, 255)) || start[[1]] == 0) {
    bytes <- iconv(list(bytes), if (little) "UTF-16LE" else "UTF-16BE", "UTF-8", toRaw = TRUE)[[1]]
    if (is.null(bytes)) mps_abort(path, "it is not a text file")
  }
  if (identical(utils::head(bytes, 3), as.raw(c(239, 187, 191)))) bytes[-(1:3)] else bytes
}

mps_decoded <- function(text) {
  legacy <- !validUTF8(text)
  Encoding(text) <- "UTF-8"
  replace(text, legacy, iconv(text[legacy], "latin1", "UTF-8"))
}
