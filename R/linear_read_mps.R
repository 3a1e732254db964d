#' Read and write MPS files
#'
#' `read_mps()` reads a linear, integer or quadratic program from an MPS file, and `write_mps()`
#' writes one. MPS is the format that nearly all solvers share. In its *fixed form* each field has
#' fixed columns of the line, and in its *free form* the fields are separated by spaces.
#'
#' @section Reading:
#' The file may be compressed by gzip, bzip2 or xz, and may have the line ends of any system. In
#' fixed form, names may contain spaces. Solvers read some parts of the format differently, and
#' `read_mps()` makes the following choices.
#'
#' **The objective**
#' * The first `N` row is the objective, unless `OBJNAME` names another. Other `N` rows are dropped.
#' * It is minimised, unless `OBJSENSE` says `MAX` or the file has PuLP's comment `*SENSE:Maximize`.
#' * A right-hand side on the objective's row is *minus* the objective's constant, as in CLP and
#'   HiGHS. GLPK reads it with a plus.
#' * `QUADOBJ`, or a `QSECTION` for the objective, gives one triangle of the matrix `Q` in
#'   `x'Qx / 2`. `QMATRIX` gives both triangles.
#'
#' **Rows**
#' * The rows of `LAZYCONS` and `USERCUTS` become ordinary rows.
#' * A positive range on an `E` row makes it a `">="` row, and a negative range a `"<="` row.
#' * An upper limit of 1e20 or more, on a row or a variable, counts as no limit. So does a lower
#'   limit of -1e20 or less. HiGHS and SCIP do the same.
#'
#' **Bounds**
#' * The types of bound are `UP`, `LO`, `FX`, `FR`, `MI`, `PL`, `BV`, `LI`, `UI`, `SC` and `SI`.
#' * A variable between integer markers is binary if `BOUNDS` does not mention it. If `BOUNDS` gives
#'   one of its bounds, the other is 0 or `Inf`, as in HiGHS.
#' * A negative upper bound with no lower bound makes the lower bound `-Inf`, as in CLP. This gives
#'   a warning of class `optimlab_warning_mps`.
#' * A *semicontinuous* variable is either 0 or between its bounds. For such an `x`, a binary
#'   variable `x.on` and two rows are added at the end of the model. If `x` has no limit, it gets
#'   the one that the rows imply. It is an error if they imply none.
#'
#' **Layout**
#' * A blank name repeats the name on the line above.
#' * A word that starts with `$` begins a comment, unless it is a name.
#' * `RHS`, `RANGES` and `BOUNDS` may hold several named sets of values. Two sets that give a value
#'   to the same row or column are alternatives, and the first is read, with a warning. Any other
#'   second set is an error, since some solvers skip it and others apply it.
#' * Remarks after `ENDATA` are ignored, but a section there is an error.
#'
#' @section Errors and limits:
#' A damaged file gives an error of class `optimlab_error_file`, whose field `line` has the number
#' of the line. Quadratic constraints are refused, and so are conic, indicator and SOS sections. A
#' file may have up to 500 MB of text, lines of 10,000 characters, and 10 million rows and columns.
#'
#' @section Writing:
#' GLPK, CBC, HiGHS and SCIP find the same solution in a written file. For that, the file uses only
#' the parts of the format that they all read alike:
#'
#' * A maximisation is written as the minimisation of the negated objective. Other solvers therefore
#'   report its value with the opposite sign. [write_lp()] keeps the sign.
#' * The objective's constant becomes the cost of an extra variable that is fixed at 1. A row with
#'   no limit gets a free slack variable. The names of these variables start with `~`.
#' * Rows without a name are called `r1`, `r2` and so on, and variables `x1`, `x2` and so on.
#'   Characters that some solver would misread become underscores, and a very long name is
#'   shortened.
#' * The bounds of an integer variable are written as whole numbers.
#'
#' Comments that start with `~` record these changes. From them `read_mps()` gets the same model
#' back, with its direction, its names and all its digits. You may edit the file, since such a
#' comment is used only while it still fits the file.
#'
#' The comments do not affect the solution, with one exception. If a model has a finite limit of
#' 1e20 or more, a comment keeps it finite for `read_mps()`, but most other solvers read it as
#' infinite.
#'
#' An existing file is replaced only when the new one is complete, and it keeps its permissions.
#'
#' @param portable `FALSE` writes a maximisation with `OBJSENSE`, and a constant as a right-hand
#'   side of the objective. HiGHS and SCIP then report the model's own value, but GLPK and CBC
#'   refuse or misread the file.
#' @param path The path of the file. `write_mps()` compresses it if the name ends in `.gz`.
#' @param format `"free"`, `"fixed"`, or `"auto"` for whichever form fits. Fixed form has room for 8
#'   characters in a name and 12 in a number. If a model fits that, the written file is valid in
#'   both forms.
#' @param model An [lp_model()].
#' @param encoding The encoding of the file's text, such as `"latin1"` or `"UTF-16"`; see
#'   [iconvlist()]. Text that is not valid in this encoding is an error.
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
