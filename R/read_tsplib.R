#' Read a travelling salesman problem in TSPLIB format
#'
#' Reads a `TSP` or `ATSP` file with the weight type `EUC_2D`, `EUC_3D`, `CEIL_2D`, `MAN_2D`,
#' `MAN_3D`, `MAX_2D`, `MAX_3D`, `ATT`, `GEO`, or `EXPLICIT` in any of the nine matrix formats. It
#' may be compressed, and have any line ends or a byte-order mark. Fixed edges, and the `XRAY` and
#' `SPECIAL` types that need code of their own, are not supported. The limit is 2 GB of text.
#'
#' A fault in the file is an error of class `optimlab_error_file` that gives the number of the
#' line, also in its field `line`.
#'
#' @param path The path of the file.
#' @return A list of class `optimlab_tsplib` for [solve_tsp()]: the `name`, the number of `cities`,
#'   the `weight_type`, and the matrices `coordinates` and `weights`, either of which may be `NULL`.
#' @references G. Reinelt (1991), TSPLIB: a traveling salesman problem library. ORSA Journal on
#'   Computing 3(4), 376-384.
#' @export
#' @examples
#' villages <- read_tsplib(system.file("extdata", "villages.tsp", package = "optimlab"))
#' villages
#' solve_tsp(villages)
read_tsplib <- function(path) {
  file <- cpp_parse_tsplib(file_bytes(path, 2000))
  if (!is.null(file[["error"]])) abort_file(path, file$error, file$line)
  table <- function(cells) if (length(cells) > 0) matrix(cells, file$cities)
  structure(c(file[c("name", "cities", "weight_type")], list(
    coordinates = table(if (length(file$coordinates) > 0) file$coordinates else file$display),
    weights = if (file$weight_type == "EXPLICIT") table(file$weights)
  )), class = "optimlab_tsplib")
}

#' @export
print.optimlab_tsplib <- function(x, ...) {
  cat("TSPLIB problem ", x$name, ": ", x$cities, " cities, ", x$weight_type, " weights\n", sep = "")
  invisible(x)
}
