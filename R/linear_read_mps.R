#' Read and write MPS files
#'
#' MPS is the file format that all solvers of linear, integer and quadratic programs share.
#'
#' @section Reading:
#' The file may be compressed by gzip, bzip2 or xz, and have any line ends. Names may contain spaces
#' in fixed form. Solvers differ on some points, and these are the choices here:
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
#' * If two sets in `RHS`, `RANGES` or `BOUNDS` give a value to the same row or column, they are
#'   alternatives, and the first is read, with a warning. Otherwise a second set is an error, since
#'   some solvers skip it and others apply it.
#' * A range on an `E` row makes it a `">="` row if positive, and a `"<="` row if negative.
#' * The bound types are `UP`, `LO`, `FX`, `FR`, `MI`, `PL`, `BV`, `LI`, `UI`, `SC` and `SI`. A
#'   semicontinuous variable `x` adds a binary `x.on` and two rows at the end of the model. If it
#'   has no limit, it gets the one that the rows imply, and it is an error if they imply none.
#' * `QUADOBJ`, and a `QSECTION` of the objective, give one triangle of `Q` in `x'Qx / 2`.
#'   `QMATRIX` gives both.
#' * An upper limit of 1e20 or more is no limit, and nor is a lower one of -1e20 or less, as in
#'   HiGHS and SCIP.
#' * Remarks after `ENDATA` are ignored, but a section there is an error.
#'
#' Quadratic constraints and conic, indicator and SOS sections are refused. A malformed file gives
#' an error of class `optimlab_error_file`, whose `line` field has the line's number. The limits are
#' 500 MB of text, 10,000 characters a line, and 10 million rows and columns.
#'
#' @section Writing:
#' GLPK, CBC, HiGHS and SCIP find the same plan in the file, and `read_mps()` returns the same
#' model, with its sense, its names and all its digits. To that end the file has only what all
#' solvers read alike:
#'
#' * A maximisation is the minimisation of the negated objective, so other solvers report its value
#'   with the opposite sign. [write_lp()] keeps the sign.
#' * A constant is the cost of a helper variable that is fixed at 1, and a row with no limit has a
#'   free slack. The names of these variables start with `~`.
#' * Rows and variables without a name get `r1` and `x1`, and so on. A name that some solver would
#'   misread gets underscores, and a very long one is shortened.
#' * The bounds of an integer variable are whole.
#'
#' Comments that start with `~` note what was changed. You may edit the file: a note counts only
#' while the file still fits it, and none changes the plan. The exception is a model with a finite
#' limit of 1e20 or more, which a note keeps finite here, but which most solvers take as infinite.
#'
#' An existing file is replaced only once the new one is complete, and keeps its permissions.
#'
#' @param portable `FALSE` writes a maximisation with `OBJSENSE`, and a constant as a right-hand
#'   side of the objective. HiGHS and SCIP then report the model's own value, but GLPK and CBC
#'   refuse or misread the file.
#' @param path The file. `write_mps()` compresses it if the name ends in `.gz`.
#' @param format `"free"`, `"fixed"`, or `"auto"` for whichever fits. Fixed form has room for names
#'   of 8 characters and numbers of 12. A written file that fits it is valid in both forms.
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
  lp_from_file(function(infinity) cpp_read_mps(bytes, format, infinity), path, bytes, "mps")
}

mps_formats <- c("auto", "free", "fixed")
