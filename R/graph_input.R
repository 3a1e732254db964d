#' Graphs as input
#'
#' Every graph method takes its `graph` in any of these forms. Parallel edges, loops and
#' disconnected graphs are allowed, up to 500 million edges.
#'
#' **A data frame** has a row for each edge. The ends are in the columns `from` and `to`, or else
#' in the first two. They are labels, never positions: numbers, text or factors. Edges are directed
#' unless `directed = FALSE`. Vertices come in rising order if they are numbers, and otherwise as
#' first met; an attribute `vertices` sets another order and can add vertices with no edge.
#' [read_dimacs()] returns such a data frame.
#'
#' A method reads the column `weight`, `capacity` or `cost`, as it needs. If that one is missing
#' and there is just one of the others, it serves instead. With no numeric column at all, every
#' edge counts 1. An edge of infinite weight is never used.
#'
#' **A square matrix**, dense or from the package Matrix, has an edge from the row to the column
#' for each entry that is not 0 or `NA`. Its row or column names label the vertices. If a dense
#' matrix of weights or costs marks missing edges with `Inf` or `NA`, its zeros off the diagonal
#' are edges. A symmetric matrix is undirected unless `directed = TRUE`. A [dist] object is a
#' complete undirected graph.
#'
#' **An igraph object** keeps its direction, vertex names and edge attributes.
#'
#' Results list the labels in `vertices`. What they give for each edge is in the order of the
#' edges, which for a matrix is row by row, from the diagonal on if it is undirected.
#'
#' @name optimlab_graphs
#' @family graph methods
#' @examples
#' edges <- data.frame(from = c("a", "b"), to = c("b", "c"), weight = c(2, 3))
#' dijkstra(edges, "a")$distance
#'
#' adjacency <- rbind(a = c(0, 2, 0), b = c(0, 0, 3), c = c(0, 0, 0))
#' dijkstra(adjacency, "a")$distance
NULL

# A list of `labels`, `from` and `to` as positions in them, `directed`, the edges' other `columns`,
# and the `defaults` that came with the graph. `role` is what the entries of a matrix mean.
graph_read <- function(graph, directed, role = "presence") {
  if (missing(graph)) abort_missing("graph")
  if (!is.null(directed)) directed <- check_flag(directed, "directed")
  read <- if (is.data.frame(graph)) {
    graph_from_frame(graph)
  } else if (inherits(graph, "igraph")) {
    graph_from_igraph(graph)
  } else if (inherits(graph, "dist")) {
    graph_from_matrix(as.matrix(graph), directed, role, zeros_are_edges = TRUE)
  } else if (is.matrix(graph) || isS4(graph) && inherits(graph, "Matrix")) {
    graph_from_matrix(graph, directed, role)
  } else {
    abort_expected("graph", "an edge data frame, an adjacency matrix or an igraph object", graph)
  }
  if (length(read$labels) == 0) abort("graph", "`graph` has no vertices.")
  if (length(read$from) > 5e8) abort("graph", "`graph` has more than 500 million edges.")
  if (!is.null(directed)) read$directed <- directed
  read
}

graph_from_frame <- function(frame) {
  columns <- as.list(frame)
  ends <- match(c("from", "to"), tolower(names(columns)))
  if (all(is.na(ends))) ends <- 1:2
  if (length(columns) < 2 || anyNA(ends)) {
    abort("graph", "`graph` must have the columns `from` and `to`.")
  }
  given <- function(name) attr(frame, name, exact = TRUE)
  others <- columns[-ends]
  # These are the names that read.table() and data.frame() make up.
  if (identical(names(others), "V3") || identical(names(others), "X3")) names(others) <- "weight"
  c(graph_number_vertices(columns[[ends[[1]]]], columns[[ends[[2]]]], given("vertices")), list(
    directed = TRUE, columns = others,
    defaults = list(source = given("source"), sink = given("sink"), supply = given("supply"))
  ))
}

graph_check_unique <- function(labels) {
  if (anyNA(labels) || anyDuplicated(labels)) {
    abort("graph", "Each vertex of `graph` must have a name of its own.")
  }
  labels
}

graph_from_igraph <- function(graph) {
  if (!requireNamespace("igraph", quietly = TRUE)) {
    abort("graph", "`graph` is an igraph object, and reading it needs the package igraph.")
  }
  labels <- igraph::vertex_attr(graph, "name")
  if (is.null(labels)) labels <- seq_len(igraph::vcount(graph))
  labels <- graph_check_unique(graph_check_labels(labels, "The vertex names of `graph`"))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  supply <- igraph::vertex_attr(graph, "supply")
  if (!is.null(supply)) names(supply) <- graph_label_text(labels)
  list(
    labels = labels, from = as.integer(ends[, 1]), to = as.integer(ends[, 2]),
    directed = igraph::is_directed(graph), columns = igraph::edge_attr(graph),
    defaults = list(supply = supply)
  )
}

graph_from_matrix <- function(cells, directed, role, zeros_are_edges = FALSE) {
  if (nrow(cells) != ncol(cells) || !(mode(cells) %in% c("numeric", "logical", "S4"))) {
    abort_expected(
      "graph", "a square numeric matrix", cells, "Give a list of edges as a data frame."
    )
  }
  labels <- if (is.null(rownames(cells))) colnames(cells) else rownames(cells)
  if (!is.null(colnames(cells)) && !identical(colnames(cells), labels)) {
    if (setequal(colnames(cells), labels) && !anyDuplicated(labels)) {
      cells <- cells[, labels, drop = FALSE]
    } else if (any(colnames(cells) %in% labels)) {
      abort("graph", "The rows and columns of `graph` must name the same vertices.")
    }
  }
  edges <- if (is.matrix(cells)) {
    graph_dense_entries(cells, role, zeros_are_edges)
  } else {
    graph_sparse_entries(cells)
  }
  undirected <- !isTRUE(directed) && edges$symmetric
  edges$symmetric <- NULL
  if (undirected) edges <- lapply(edges, `[`, edges$from <= edges$to)
  list(
    labels = if (is.null(labels)) seq_len(nrow(cells)) else graph_check_unique(labels),
    from = edges$from, to = edges$to, directed = !undirected,
    columns = stats::setNames(list(as.double(edges$entry)), role)
  )
}

graph_dense_entries <- function(cells, role, zeros_are_edges) {
  size <- nrow(cells)
  cells <- matrix(cells, size)
  by_row <- t(cells)
  diagonal <- seq(1, by = size + 1, length.out = size)
  present <- by_row != 0
  if (role != "capacity" && (zeros_are_edges || anyNA(cells) || max(cells, 0) == Inf)) {
    missing <- is.na(by_row) | by_row == Inf
    if (zeros_are_edges || any(missing[-diagonal])) present[-diagonal] <- TRUE
    present[missing] <- FALSE
  }
  at <- which(present)
  list(
    from = as.integer((at - 1L) %/% size + 1L), to = as.integer((at - 1L) %% size + 1L),
    entry = by_row[at], symmetric = identical(cells, by_row)
  )
}

graph_sparse_entries <- function(cells) {
  at <- Matrix::which(cells != 0, arr.ind = TRUE, useNames = FALSE)
  at <- at[order(at[, 1], at[, 2]), , drop = FALSE]
  entry <- if (nrow(at) > 0) cells[at] else numeric()
  mirror <- order(at[, 2], at[, 1])
  list(
    from = as.integer(at[, 1]), to = as.integer(at[, 2]), entry = entry,
    symmetric = all(at[mirror, 2:1] == at, entry[mirror] == entry)
  )
}

graph_column_names <- c("weight", "capacity", "cost", "lower")

# The edges' numbers of that name, or the only ones among `instead`, or else `default` for all.
graph_column <- function(graph, name, instead, default, least = -Inf, infinite = TRUE) {
  available <- tolower(names(graph$columns))
  found <- if (name %in% available) name else intersect(instead, available)
  if (length(found) != 1) {
    # A column that nothing reads may well be the one that was meant.
    unread <- vapply(graph$columns, is.numeric, TRUE) & !(available %in% graph_column_names)
    if (is.null(default) || length(found) > 1 || (any(unread) && name != "lower")) {
      others <- if (length(available) > 0) paste0("; it has ", backticked(names(graph$columns)))
      abort("graph", "`graph` must have a column `", name, "`", others, ".")
    }
    return(rep(default, length(graph$from)))
  }
  graph_check_numbers(graph$columns[[match(found, available)]], found, least, infinite)
}

graph_check_numbers <- function(numbers, name, least, infinite) {
  label <- paste0("graph$", name)
  if (length(numbers) == 0) return(numeric())
  if (!is.numeric(numbers) || NCOL(numbers) != 1) {
    abort("graph", "`", label, "` must be numeric, not ", describe(numbers), ".")
  }
  numbers <- as.double(numbers)
  allowed <- function(x) !is.na(x) & x >= least & x > -Inf & (infinite | x < Inf)
  if (!all(allowed(c(min(numbers), max(numbers))))) {
    first <- which(!allowed(numbers))[[1]]
    expected <- if (least == 0) "0 or more" else "a finite number"
    abort(
      "graph", "`", label, "` must be ", expected, ", but for edge ", first, " it is ",
      numbers[[first]], "."
    )
  }
  traced_check_size(numbers, "graph", label)
}

graph_weights <- function(graph) graph_column(graph, "weight", c("cost", "capacity"), 1)
