# Vertex labels are numbers or text, and never positions.

graph_label_text <- function(labels) {
  if (!is.double(labels)) return(as.character(labels))
  whole <- labels == round(labels)
  if (isTRUE(all(whole & abs(labels) < 2e9))) return(as.character(as.integer(labels)))
  text <- sprintf(ifelse(whole & abs(labels) < 1e22, "%.0f", "%.15g"), labels)
  inexact <- which(as.double(text) != labels)
  replace(text, inexact, sprintf("%.17g", labels[inexact]))
}

graph_check_labels <- function(labels, what) {
  if (is.object(labels) || (is.logical(labels) && length(labels) == 0)) {
    if (is.atomic(labels)) labels <- as.character(labels)
  }
  if (!(is.numeric(labels) || is.character(labels)) || !is.null(dim(labels))) {
    abort("graph", what, " must be numbers, text or a factor, not ", describe(labels), ".")
  }
  if (anyNA(labels)) {
    abort("graph", what, " must have no NA, but element ", which(is.na(labels))[[1]], " is.")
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
    same <- match(column, as.character(numbers))
    ifelse(is.na(same), column, text[same])
  })
}

# `vertices` may add some that have no edge, and sets the order.
graph_number_vertices <- function(from, to, vertices) {
  columns <- list(graph_check_labels(from, "`graph$from`"), graph_check_labels(to, "`graph$to`"))
  if (!is.null(vertices)) {
    columns[[3]] <- graph_check_labels(vertices, "The attribute `vertices` of `graph`")
  }
  columns <- graph_as_one_type(columns)
  graph <- cpp_graph_labels(columns[[1]], columns[[2]])
  if (is.null(vertices) && !is.character(graph$labels)) return(graph)
  # This also merges the same text in different encodings.
  labels <- unique(c(if (!is.null(vertices)) columns[[3]], graph$labels))
  if (identical(labels, graph$labels)) return(graph)
  position <- match(graph$labels, labels)
  list(labels = labels, from = position[graph$from], to = position[graph$to])
}

graph_match <- function(wanted, labels) {
  if (is.object(wanted)) wanted <- as.character(wanted)
  if (is.numeric(labels)) return(match(suppressWarnings(as.double(wanted)), labels))
  if (is.character(wanted)) return(match(wanted, labels))
  found <- match(graph_label_text(wanted), labels)
  ifelse(is.na(found), match(as.character(as.double(wanted)), labels), found)
}

graph_find_vertex <- function(vertex, arg, labels, default = NULL) {
  if (is.null(vertex)) vertex <- default
  if (is.null(vertex)) abort_missing(arg)
  if (inherits(vertex, "igraph.vs")) vertex <- igraph::as_ids(vertex)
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
