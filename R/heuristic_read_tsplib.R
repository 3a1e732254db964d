#' Read a travelling salesman problem in TSPLIB format
#'
#' Reads a file in the format of TSPLIB, the standard collection of travelling salesman problems,
#' for [solve_tsp()].
#'
#' @details
#' The file's type may be `TSP`, `ATSP` (asymmetric distances) or `TOUR` (a solution). A `TOUR` file
#' needs no `DIMENSION`.
#'
#' The distances may be computed from coordinates, by the weight type `EUC_2D`, `EUC_3D`, `CEIL_2D`,
#' `MAN_2D`, `MAN_3D`, `MAX_2D`, `MAX_3D`, `ATT` or `GEO`. They may also be `EXPLICIT`, in any of
#' the nine matrix formats. Lists of edges are not supported. Nor are the types `XRAY` and
#' `SPECIAL`, which need code of their own.
#'
#' The file may be compressed, have the line ends of any system, begin with a byte-order mark, and
#' number its cities from 0. Header keys that the format does not define are skipped. The limit is 2
#' GB of text.
#'
#' A damaged file gives an error of class `optimlab_error_file`. The number of the line is in the
#' message, and in the error's field `line`.
#'
#' @param path The path of the file.
#' @inheritParams read_mps
#' @return A list of class `optimlab_tsplib`. It has the problem's `name`, the number of `cities`,
#'   the `weight_type`, and the matrices `coordinates` and `weights`, either of which may be `NULL`.
#'   If the file has them, the list also has its first `tour`, and a matrix of the `fixed_edges`
#'   that every tour must use. Both number the cities from 1.
#' @references G. Reinelt (1991), TSPLIB: a traveling salesman problem library. ORSA Journal on
#'   Computing 3(4), 376-384.
#' @export
#' @examples
#' villages <- read_tsplib(system.file("extdata", "villages.tsp", package = "optimlab"))
#' villages
#' solve_tsp(villages)
read_tsplib <- function(path, encoding = "UTF-8") {
  bytes <- file_text(path, 2000, encoding)
  file <- cpp_parse_tsplib(bytes)
  if (!is.null(file[["error"]])) abort_parse(path, bytes, "read_tsplib", file$error, file$line)
  file$name <- marked_utf8(file$name)
  extras <- list(tour = file$tour, fixed_edges = matrix(file$fixed_edges, ncol = 2, byrow = TRUE))
  table <- function(cells) if (length(cells) > 0) matrix(cells, file$cities)
  structure(c(file[c("name", "cities", "weight_type")], list(
    coordinates = table(if (length(file$coordinates) > 0) file$coordinates else file$display),
    weights = if (file$weight_type == "EXPLICIT") table(file$weights)
  ), extras[lengths(extras) > 0]), class = "optimlab_tsplib")
}

#' @export
print.optimlab_tsplib <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  parts <- c(
    paste(x$cities, "cities"), if (x$weight_type != "") paste(x$weight_type, "weights"),
    if (!is.null(x$fixed_edges)) counted(nrow(x$fixed_edges), "fixed edge"),
    if (!is.null(x$tour)) "a tour"
  )
  cat("TSPLIB problem ", x$name, ": ", toString(parts), "\n", sep = "")
  invisible(x)
}
