#' Read a graph in DIMACS format
#'
#' Reads a shortest-path (`p sp`), maximum-flow (`p max`) or minimum-cost-flow (`p min`) file. It
#' may be compressed with gzip, bzip2 or xz, and have any line ends or a byte-order mark. Numbers
#' may be fractional, and a capacity may be `Inf`. There can be up to 100 million vertices.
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
  if (missing(path)) abort_missing("path")
  if (!is.character(path) || length(path) != 1 || is.na(path)) {
    abort_expected("path", "the path of a file", path)
  }
  if (!utils::file_test("-f", path)) abort("path", "`path` is not a file: \"", path, "\".")
  file <- cpp_parse_dimacs(dimacs_decode(dimacs_read_bytes(path)))
  if (!is.null(file[["error"]])) {
    stop(errorCondition(
      sprintf("In line %.0f of \"%s\": %s.", file$line, path, file$error),
      arg = "path", line = file$line, class = c("optimlab_error_file", "optimlab_error"),
      call = user_call()
    ))
  }
  columns <- list(sp = "weight", max = "capacity", min = c("lower", "capacity", "cost"))
  structure(
    list2DF(c(file[c("from", "to")], stats::setNames(file$columns, columns[[file$kind]]))),
    vertices = seq_len(file$vertices),
    source = if (file$source > 0) file$source, sink = if (file$sink > 0) file$sink,
    supply = if (file$kind == "min") stats::setNames(file$supplies, file$suppliers)
  )
}

# gzfile() also reads plain text and the other compressions.
dimacs_read_bytes <- function(path) {
  read_all <- function() {
    connection <- gzfile(path, "rb")
    on.exit(close(connection))
    size <- min(max(file.size(path), 2^16), 2^30)
    chunks <- list()
    while (length(chunk <- readBin(connection, "raw", size)) > 0) chunks <- c(chunks, list(chunk))
    if (length(chunks) == 1) chunks[[1]] else as.raw(unlist(chunks))
  }
  bytes <- tryCatch(read_all(), warning = identity, error = identity)
  if (!is.raw(bytes)) {
    abort("path", "\"", path, "\" cannot be read: ", conditionMessage(bytes), ".", kind = "file")
  }
  bytes
}

# Only comments can hold more than ASCII, so of UTF-16 the low bytes are all that is needed.
dimacs_decode <- function(bytes) {
  mark <- paste(utils::head(bytes, 3), collapse = "")
  if (mark == "efbbbf") return(bytes[-(1:3)])
  little <- startsWith(mark, "fffe")
  if (!little && !startsWith(mark, "feff")) return(bytes)
  pairs <- matrix(bytes[seq_len(length(bytes) %/% 2 * 2)], 2)[, -1, drop = FALSE]
  replace(pairs[2 - little, ], pairs[1 + little, ] != 0, charToRaw("?"))
}
