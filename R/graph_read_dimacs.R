#' Read a graph in DIMACS format
#'
#' Reads a graph from a file in one of the DIMACS formats, in which the standard test problems for
#' networks are published. The result can go straight to any graph method.
#'
#' @details
#' The file's `p` line says what kind of problem it holds. That decides which columns the result has
#' besides `from` and `to`, and which attributes it has besides `vertices`.
#'
#' | `p` line | Problem | Columns | Attributes |
#' | --- | --- | --- | --- |
#' | `p sp` | Shortest paths | `weight` | `source`, if the file names one |
#' | `p max` | Maximum flow | `capacity` | `source`, `sink` |
#' | `p min` | Minimum-cost flow | `lower`, `capacity`, `cost` | `supply` |
#' | `p asn` | Assignment | `cost`, `capacity` | `supply` |
#' | `p edge` | An undirected graph | `weight`, if the file has it | `directed = FALSE` |
#'
#' An assignment gets capacities of 1 and supplies of 1 and -1, so that [min_cost_flow()] solves it.
#' `p edge` is the format of the colouring and clique problems. If such a file gives weights to its
#' vertices, they are in the attribute `vertex_weight`.
#'
#' Numbers may be fractional, and a capacity may be `Inf`. As in the LEMON library, a negative
#' capacity also means `Inf`, unless the edge has a lower bound at or below it.
#'
#' The file may be compressed by gzip, bzip2 or xz, have the line ends of any system, and begin with
#' a byte-order mark. It may have up to 100 million vertices, and 2 GB of text.
#'
#' A damaged file gives an error of class `optimlab_error_file`. The number of the line is in the
#' message, and in the error's field `line`. It counts as damage if a file has fewer or more edges
#' than it declares, except that a `p edge` file may count each edge twice.
#'
#' @param path The path of the file.
#' @inheritParams read_mps
#' @return A data frame with a row for each edge, and with the columns and attributes in the table
#'   above. The graph methods use the attributes by default.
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
