#' Graphs as input
#'
#' Every graph method takes its `graph` in any of these forms. Parallel edges, loops and
#' disconnected graphs are allowed, up to 500 million edges.
#'
#' **A data frame** has a row for each edge, and is read as [optimlab_tables] describes. The ends
#' are in the columns `from` and `to`, or those with their other usual names, or else in the first
#' two that are no id. They are labels, never positions: numbers, text or factors. Edges are
#' directed unless `directed = FALSE`. Vertices come in rising order if they are numbers, and
#' otherwise as first met; an attribute `vertices` sets another order and can add vertices with no
#' edge. [read_dimacs()] returns such a data frame.
#'
#' A method reads the `weight`, `capacity` or `cost`, as it needs. A weight and a cost stand in for
#' each other. If the only column of numbers is called `weight`, `capacity` or `cost`, it serves for
#' paths, trees and maximum flows alike. With no column of numbers at all, every edge counts 1. An
#' edge of infinite weight is on no path and in no tree; for a flow, give it the capacity 0.
#'
#' **A square matrix**, dense or from the package Matrix, has an edge from the row to the column
#' for each entry that is not 0 or `NA`. Its row or column names label the vertices. If a dense
#' matrix of weights or costs marks missing edges with `Inf` or `NA`, its zeros off the diagonal
#' are edges. A symmetric matrix is undirected unless `directed = TRUE`. A [dist] object is a
#' complete undirected graph. A data frame whose headings label its rows counts as a matrix.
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

# A list of `labels`, `from` and `to` as positions in them, `directed`, the `table` of the edges,
# and the `defaults` that came with the graph. `role` is what the entries of a matrix mean.
graph_read <- function(graph, directed, columns, role = "presence", arg = "graph") {
  if (missing(graph)) abort_missing("graph")
  if (!is.null(directed)) directed <- check_flag(directed, "directed")
  if (is.null(columns) && graph_is_square_table(graph)) graph <- table_square(table_of(graph, arg))
  read <- if (is.data.frame(graph)) {
    graph_from_frame(graph, columns, arg)
  } else if (inherits(graph, "igraph")) {
    graph_from_igraph(graph)
  } else if (inherits(graph, "dist")) {
    graph_from_matrix(as.matrix(graph), directed, role, zeros_are_edges = TRUE)
  } else if (is.matrix(graph) || isS4(graph) && inherits(graph, "Matrix")) {
    graph_from_matrix(graph, directed, role)
  } else {
    abort_expected("graph", "an edge data frame, an adjacency matrix or an igraph object", graph)
  }
  if (is.null(read$table)) read$table <- graph_edge_table(read$columns, columns, arg)
  read$reports_columns <- is.data.frame(graph) || inherits(graph, "igraph")
  if (length(read$labels) == 0) abort(arg, "`", arg, "` has no vertices.")
  if (length(read$from) > 5e8) abort("graph", "`graph` has more than 500 million edges.")
  if (!is.null(directed)) read$directed <- directed
  read
}

graph_is_square_table <- function(graph) {
  is.data.frame(graph) && nrow(graph) > 1 && (length(graph) - nrow(graph)) %in% 0:1 &&
    all(vapply(graph[-1], holds_numbers, NA)) && table_names_its_rows(table_of(graph, "graph"))
}

graph_roles <- c("from", "to", "weight", "capacity", "cost", "lower")

# The edges' attributes, of which no row may be dropped.
graph_edge_table <- function(attributes, columns, arg) {
  table <- table_of(lapply(attributes, utils::head, 0), arg, columns, usual_names[graph_roles])
  table$columns[] <- attributes
  table
}

graph_from_frame <- function(frame, columns, arg) {
  table <- table_of(frame, arg, columns, usual_names[graph_roles])
  ends <- graph_take_ends(table)
  given <- function(name) attr(frame, name, exact = TRUE)
  # These are the names that read.table() and data.frame() make up.
  if (length(table$columns) == 3) {
    table$keys$whole[names(table$columns) %in% c("V3", "X3")] <- "weight"
  }
  vertices <- graph_number_vertices(table$columns[ends], given("vertices"), arg)
  c(vertices, list(
    directed = !isFALSE(given("directed")), table = table,
    defaults = list(source = given("source"), sink = given("sink"), supply = given("supply"))
  ))
}

graph_take_ends <- function(table) {
  roles <- c("from", "to")
  named <- lapply(roles, table_take, table = table)
  if (any(lengths(named) == 0)) {
    numbers <- unlist(lapply(setdiff(graph_roles, roles), table_candidates, table = table))
    free <- setdiff(seq_along(table$columns), c(table$used, numbers))
    plain <- setdiff(free, table_identifiers(table))
    lacking <- roles[lengths(named) == 0]
    if (length(plain) >= length(lacking)) free <- plain
    if (length(free) < length(lacking) || any(table$keys$whole[unlist(named)] %in% roles)) {
      abort(
        table$arg, "`", table$arg, "` must have the columns `from` and `to`.\n",
        "If they have other names, give those as `columns = c(from = ..., to = ...)`."
      )
    }
    for (k in seq_along(lacking)) table_take(table, lacking[[k]], free[[k]])
  }
  table$used[roles]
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
