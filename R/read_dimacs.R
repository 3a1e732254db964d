#' Read a graph in DIMACS format
#'
#' Reads a shortest-path (`p sp`), maximum-flow (`p max`) or minimum-cost-flow (`p min`) file. It
#' may be compressed with gzip, bzip2 or xz, and have any line ends or a byte-order mark. Numbers
#' may be fractional, and a capacity may be `Inf`. There can be up to 100 million vertices,
#' and 2 GB of text.
#'
#' A fault in the file is an error of class `optimlab_error_file` that gives the number of the
#' line, also in its field `line`. A file with fewer or more arcs than it declares is at fault.
#'
#' @param path The path of the file.
#' @return An edge data frame with the columns `from`, `to`, and `weight`; or `capacity`; or
#'   `lower`, `capacity` and `cost`. Its attributes `vertices`, and `source` and `sink` or `supply`,
#'   hold the rest of the file, and the graph methods use them by default.
#' @family graph methods
#' @export
#' @examples
#' pipes <- read_dimacs(system.file("extdata", "pipes.max", package = "optimlab"))
#' maximum_flow(pipes)
#'
#' depots <- read_dimacs(system.file("extdata", "depots.min", package = "optimlab"))
#' attr(depots, "supply")
#' min_cost_flow(depots)
read_dimacs <- function(path) {
  file <- cpp_parse_dimacs(file_bytes(path, 2000))
  if (!is.null(file[["error"]])) abort_file(path, file$error, file$line)
  columns <- list(sp = "weight", max = "capacity", min = c("lower", "capacity", "cost"))
  structure(
    list2DF(c(file[c("from", "to")], stats::setNames(file$columns, columns[[file$kind]]))),
    vertices = seq_len(file$vertices),
    source = if (file$source > 0) file$source, sink = if (file$sink > 0) file$sink,
    supply = if (file$kind == "min") stats::setNames(file$supplies, file$suppliers)
  )
}
