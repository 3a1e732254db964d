#' Graphs as input
#'
#' Every graph method takes its `graph` as a table of edges, a square matrix or an igraph object. A
#' graph may have parallel edges and loops, and need not be connected. It may have up to 500 million
#' edges.
#'
#' @section A table of edges:
#' The table has a row for each edge. It may be a data frame or the path of a CSV file, and is read
#' as [optimlab_tables] describes. [read_dimacs()] returns such a data frame.
#'
#' **Ends.** The two ends of an edge are in the columns `from` and `to`, or in columns with other
#' usual names for them. Failing that, they are in the first two columns that are not an id,
#' provided that no other column could hold an end. The ends may be numbers, text or factors. They
#' are always the labels of vertices, and never their positions.
#'
#' **Order.** Vertices that are numbers are put in rising order, and others in the order in which
#' they first appear. To set another order, or to add vertices that have no edge, give the table an
#' attribute `vertices`.
#'
#' **Direction.** The edges are directed, unless you set `directed = FALSE` or a column says
#' otherwise. Such a column holds "directed" or "undirected". It may instead be called `directed` or
#' `one way`, and hold yes or no. It must say the same for every edge.
#'
#' **Numbers.** Each method reads the column that it needs: `weight`, `capacity` or `cost`. If there
#' is just one column of numbers, and it has any of these three names, it is used for paths, trees
#' and maximum flows alike. If there is no column of numbers, every edge has the value 1. An edge of
#' infinite weight is never part of a path or a tree. To close an edge to flow, give it the
#' capacity 0.
#'
#' @section A square matrix:
#' An adjacency matrix may be dense, or come from the package Matrix. Each entry that is not 0 or
#' `NA` is an edge from its row to its column. The row or column names label the vertices.
#'
#' * A symmetric matrix is an undirected graph, unless you set `directed = TRUE`.
#' * A dense matrix of weights or costs may mark its missing edges with `Inf` or `NA`. Its zeros off
#'   the diagonal are then edges of weight 0.
#' * A square table counts as a matrix. [optimlab_tables] says what happens if one half is empty.
#' * A [dist] object is an undirected graph with an edge between every two vertices.
#'
#' @section An igraph object:
#' The graph keeps its direction, its vertex names and its edge attributes. As in igraph, a number
#' from 1 to the number of vertices means the vertex at that position, and text means the vertex of
#' that name.
#'
#' @section The order of results:
#' A result lists the labels of the vertices in its field `vertices`. Values for the edges, such as
#' flows, are in the order of the edges. For a matrix that order is row by row. If the matrix is
#' undirected, each row is read from the diagonal on.
#'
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
# the `form` that the graph had, and the `defaults` that came with it. `role` is what the entries of
# a matrix mean.
graph_read <- function(graph, directed, columns, role = "presence", arg = "graph") {
  graph <- frame_if_path(graph, arg)
  if (!is.null(directed)) directed <- check_flag(directed, "directed")
  if (graph_is_edge_matrix(graph)) graph <- as.data.frame(graph)
  read <- if (is.data.frame(graph)) {
    graph_from_table(table_of(graph, arg, columns, usual_names[graph_roles]), graph, directed, role)
  } else if (inherits(graph, "igraph")) {
    graph_from_igraph(graph, columns, arg)
  } else if (is.matrix(graph) || inherits(graph, c("dist", "Matrix"))) {
    graph_from_matrix(graph, directed, role, columns)
  } else {
    abort_expected("graph", "a table of edges, an adjacency matrix or an igraph object", graph)
  }
  if (length(read$labels) == 0) abort(arg, "`", arg, "` has no vertices.")
  if (length(read$from) > 5e8) abort("graph", "`graph` has more than 500 million edges.")
  if (!is.null(directed)) read$directed <- directed
  read
}

graph_is_edge_matrix <- function(graph) {
  is.matrix(graph) && is.null(rownames(graph)) && all(c("from", "to") %in% tolower(colnames(graph)))
}

graph_from_table <- function(table, frame, directed, role) {
  if (table_is_square(table, graph_roles)) {
    return(graph_from_matrix(table_square(table), directed, role))
  }
  graph <- graph_from_edges(table, frame, directed)
  graph$directed <- !isFALSE(graph$directed)
  graph
}

# `directed` is NULL if nothing says whether the edges are.
graph_from_edges <- function(table, frame, directed) {
  given <- function(name) attr(frame, name, exact = TRUE)
  ends <- graph_take_ends(table)
  vertices <- graph_number_vertices(table$columns[ends], given("vertices"), table$arg)
  c(vertices, list(
    directed = c(graph_take_direction(table, directed), given("directed"))[1], table = table,
    form = "list", defaults = sapply(c("source", "sink", "supply"), given, simplify = FALSE)
  ))
}

graph_check_unique <- function(labels) {
  if (anyNA(labels) || anyDuplicated(labels)) {
    abort("graph", "Each vertex of `graph` must have a name of its own.")
  }
  labels
}

graph_from_igraph <- function(graph, columns, arg) {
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
    directed = igraph::is_directed(graph), form = "igraph",
    table = new_table(igraph::edge_attr(graph), arg, columns, usual_names[graph_roles]),
    defaults = list(supply = supply)
  )
}

graph_from_matrix <- function(cells, directed, role, columns = NULL) {
  complete <- inherits(cells, "dist")
  if (complete) cells <- as.matrix(cells)
  if (nrow(cells) != ncol(cells) || !(mode(cells) %in% c("numeric", "logical", "S4"))) {
    abort_expected(
      "graph", "a square numeric matrix", cells, "Give a list of edges as a data frame."
    )
  }
  cells <- in_one_order(cells, "graph")
  labels <- if (is.null(rownames(cells))) colnames(cells) else rownames(cells)
  mirrored <- is.null(directed) && is.matrix(cells) && graph_is_atlas(cells, role)
  edges <- if (is.matrix(cells)) {
    graph_dense_entries(cells, role, complete)
  } else {
    graph_sparse_entries(cells)
  }
  symmetric <- !isTRUE(directed) && edges$symmetric
  edges$symmetric <- NULL
  if (symmetric) edges <- lapply(edges, `[`, edges$from <= edges$to)
  list(
    labels = if (is.null(labels)) seq_len(nrow(cells)) else graph_check_unique(labels),
    from = edges$from, to = edges$to, directed = !symmetric && !mirrored, form = "matrix",
    may_have_two_sides = isTRUE(attr(cells, "renamed")) || (is.null(labels) && !symmetric),
    table = new_table(stats::setNames(list(as.double(edges$entry)), role), "graph", columns)
  )
}

# Whether the matrix is one half of a table of distances. Any other half has two readings.
graph_is_atlas <- function(cells, role) {
  half <- empty_half(cells)
  if (is.null(half)) return(FALSE)
  if (role %in% c("weight", "presence") && !anyNA(cells[!half]) && all(diag(cells) == 0)) {
    return(TRUE)
  }
  abort_half_table("graph", "empty")
}

# For the printed result.
graph_report <- function(graph) {
  edges <- counted(length(graph$from), if (graph$directed) "directed edge" else "undirected edge")
  switch(graph$form,
    list = table_report(graph$table, paste("a list of", edges)),
    igraph = table_report(graph$table, paste("an igraph with", edges)),
    matrix = paste0("a matrix with ", edges, if (graph$directed) ", from the row to the column"),
    pairs = table_report(graph$table, "a matrix whose rows are one side, and columns the other")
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
