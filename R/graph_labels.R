# Vertex labels are numbers or text, and never positions.

graph_label_text <- function(labels) {
  if (!is.double(labels)) return(as.character(labels))
  whole <- labels == round(labels)
  if (isTRUE(all(whole & abs(labels) < 2e9))) return(as.character(as.integer(labels)))
  text <- sprintf(ifelse(whole & abs(labels) < 1e22, "%.0f", "%.15g"), labels)
  inexact <- which(as.double(text) != labels)
  replace(text, inexact, sprintf("%.17g", labels[inexact]))
}

graph_check_labels <- function(labels, what, arg = "graph") {
  if (is.object(labels) || (is.logical(labels) && length(labels) == 0)) {
    if (is.atomic(labels)) labels <- as.character(labels)
  }
  if (!(is.numeric(labels) || is.character(labels)) || !is.null(dim(labels))) {
    abort(arg, what, " must be numbers, text or a factor, not ", describe(labels), ".")
  }
  if (anyNA(labels)) {
    abort(arg, what, " must have no NA, but element ", which(is.na(labels))[[1]], " is.")
  }
  labels
}

# R turns 100000 into "1e+05" as readily as into "100000", so beside numbers both mean the number.
graph_as_one_type <- function(columns) {
  is_text <- vapply(columns, is.character, TRUE)
  if (all(is_text) || !any(is_text)) return(columns)
  numbers <- unique(as.double(unlist(columns[!is_text])))
  text <- graph_label_text(numbers)
  lapply(columns, function(column) {
    if (!is.character(column)) return(text[match(column, numbers)])
    column <- trimmed(column)
    same <- match(column, as.character(numbers))
    ifelse(is.na(same), column, text[same])
  })
}

# `vertices` may add some that have no edge, and sets the order.
graph_number_vertices <- function(ends, vertices, arg) {
  columns <- unname(Map(graph_check_labels, ends, paste0("`", arg, "$", names(ends), "`"), arg))
  if (!is.null(vertices)) {
    columns[[3]] <- graph_check_labels(vertices, "The attribute `vertices`", arg)
  }
  columns <- graph_as_one_type(columns)
  graph <- cpp_graph_labels(columns[[1]], columns[[2]])
  if (is.null(vertices) && !is.character(graph$labels)) return(graph)
  met <- graph$labels
  check_valid_text(met, arg)
  if (is.character(met)) met <- trimmed(met)
  if (is.character(met) && "" %in% met) {
    edge <- which(met[graph$from] == "" | met[graph$to] == "")[[1]]
    abort(arg, "Edge ", edge, " of `", arg, "` has an end with no label.")
  }
  listed <- if (!is.null(vertices)) columns[[3]]
  # This also merges the same text in different encodings.
  labels <- unique(c(if (is.character(listed)) trimmed(listed) else listed, met))
  if (identical(labels, graph$labels)) return(graph)
  position <- match(met, labels)
  list(labels = labels, from = position[graph$from], to = position[graph$to])
}

graph_match <- function(wanted, labels) {
  if (is.object(wanted)) wanted <- as.character(wanted)
  if (is.numeric(labels)) return(match(suppressWarnings(as.double(wanted)), labels))
  if (is.character(wanted)) {
    found <- match(wanted, labels)
    return(if (anyNA(found)) ifelse(is.na(found), match(trimmed(wanted), labels), found) else found)
  }
  found <- match(graph_label_text(wanted), labels)
  ifelse(is.na(found), match(as.character(as.double(wanted)), labels), found)
}

# igraph takes a number as a position, whatever the vertices are called.
graph_as_labels <- function(vertices, graph) {
  if (inherits(vertices, "igraph.vs")) return(as.character(igraph::as_ids(vertices)))
  by_position <- identical(graph$form, "igraph") && is.numeric(vertices) &&
    all(vertices %in% seq_along(graph$labels))
  if (by_position) graph_label_text(graph$labels[vertices]) else vertices
}

# The positions of one or more vertices, each once.
graph_find_vertices <- function(vertices, arg, graph, default = NULL) {
  vertices <- graph_as_labels(vertices, graph)
  if (length(vertices) <= 1) return(graph_find_vertex(vertices, arg, graph, default))
  if (!is.atomic(vertices) || is.logical(vertices) || anyNA(vertices)) {
    abort_expected(arg, "the labels of vertices", vertices)
  }
  positions <- graph_match(vertices, graph$labels)
  if (anyNA(positions)) graph_find_vertex(vertices[is.na(positions)][[1]], arg, graph)
  unique(as.vector(positions))
}

graph_find_vertex <- function(vertex, arg, graph, default = NULL) {
  labels <- graph$labels
  vertex <- if (is.null(vertex)) default else graph_as_labels(vertex, graph)
  if (is.null(vertex)) abort_missing(arg)
  if (!is.atomic(vertex) || is.logical(vertex) || length(vertex) != 1 || is.na(vertex)) {
    abort_expected(arg, "the label of one vertex", vertex)
  }
  position <- graph_match(vertex, labels)
  if (is.na(position)) {
    known <- traced_listing(graph_label_text(utils::head(labels, 6)), ", ", length(labels), 6)
    abort(arg, "`", arg, "` is ", vertex, ", which is not a vertex.\nThe vertices are ", known, ".")
  }
  position
}
