#' Read a graph in DIMACS format
#'
#' Reads a shortest-path (`p sp`), maximum-flow (`p max`), minimum-cost-flow (`p min`) or assignment
#' (`p asn`) file, or an undirected graph (`p edge`), as in the colouring and clique sets. It
#' may be compressed with gzip, bzip2 or xz, and have any line ends or a byte-order mark. Numbers
#' may be fractional, and a capacity may be `Inf`. A negative capacity means `Inf` too, as in LEMON,
#' unless a lower bound lies at or below it. There can be up to 100 million vertices, and 2 GB
#' of text.
#'
#' A fault in the file is an error of class `optimlab_error_file` that gives the number of the
#' line, also in its field `line`. A file with fewer or more arcs than it declares is at fault,
#' but a `p edge` file may count each edge twice.
#'
#' @param path The path of the file.
#' @inheritParams read_mps
#' @return An edge data frame with the columns `from`, `to`, and `weight`; or `capacity`; or
#'   `lower`, `capacity` and `cost`. Its attributes `vertices`, and `source` and `sink` or `supply`,
#'   hold the rest of the file, and the graph methods use them by default. An assignment has `cost`,
#'   a `capacity` of 1 and supplies of 1 and -1, for [min_cost_flow()]. An undirected graph has the
#'   attribute `directed = FALSE`, and `weight` and the attribute `vertex_weight` if the file has
#'   them.
#' @family graph methods
#' @export
#' @examples
#' pipes <- read_dimacs(system.file("extdata", "pipes.max", package = "optimlab"))
#' maximum_flow(pipes)
#'
#' depots <- read_dimacs(system.file("extdata", "depots.min", package = "optimlab"))
#' attr(depots, "supply")
#' min_cost_flow(depots)
read_dimacs <- function(path, encoding = "UTF-8") {
  bytes <- file_text(path, 2000, encoding)
  file <- cpp_parse_dimacs(bytes)
  if (!is.null(file[["error"]])) abort_parse(path, bytes, "read_dimacs", file$error, file$line)
  columns <- stats::setNames(file$columns, switch(file$kind,
    max = "capacity", min = c("lower", "capacity", "cost"), asn = "cost", "weight"
  ))
  numbers <- stats::setNames(file$supplies, file$suppliers)
  if (file$kind == "edge") columns <- columns[lengths(columns) > 0]
  if (file$kind == "asn") {
    columns$capacity <- rep(1, length(file$from))
    numbers <- stats::setNames(
      replace(rep(-1, file$vertices), file$suppliers, 1), seq_len(file$vertices)
    )
  }
  structure(
    list2DF(c(file[c("from", "to")], columns)),
    vertices = seq_len(file$vertices), directed = if (file$kind == "edge") FALSE,
    source = if (file$source > 0) file$source, sink = if (file$sink > 0) file$sink,
    supply = if (file$kind %in% c("min", "asn")) numbers,
    vertex_weight = if (file$kind == "edge" && length(numbers) > 0) numbers
  )
}
