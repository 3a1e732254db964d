# What the graph methods share on the way to C++ and back.

graph_problem <- function(graph, started, trace, control, ..., maximize = FALSE,
                          most_traced = 100) {
  small <- length(graph$labels) <= most_traced && length(graph$from) <= 500
  c(
    graph[c("labels", "from", "to", "directed", "form", "table")], list(..., maximize = maximize),
    traced_settings(started, trace, control, small)
  )
}

# `kind` says how the result prints and plots.
graph_run <- function(problem, solve, title, kind, explain, graph = problem) {
  traced_run(problem, solve, title, "optimlab_graph", function(raw) {
    raw <- explain(raw)
    raw$fields$vertices <- graph$labels
    kept <- c(
      "labels", "from", "to", "directed", "weight", "capacity", "cost", "lower", "source", "sink",
      "form"
    )
    raw$input <- c(graph[intersect(kept, names(graph))], raw$input, kind = kind)
    raw$input$column_report <- graph_report(graph)
    raw
  })
}

graph_by_vertex <- function(values, graph) stats::setNames(values, graph_label_text(graph$labels))

graph_other_end <- function(graph, edges, vertices) graph$from[edges] - vertices + graph$to[edges]

# A walk holds edges, negative where it goes against them. This gives the vertices along it.
graph_walk_vertices <- function(walk, graph) {
  if (length(walk) == 0) return(graph$labels[0])
  edges <- abs(walk)
  reached <- ifelse(walk > 0, graph$to[edges], graph$from[edges])
  graph$labels[c(graph_other_end(graph, edges[[1]], reached[[1]]), reached)]
}

graph_walk_texts <- function(walks, graph) {
  vapply(walks, function(walk) {
    paste(graph_label_text(graph_walk_vertices(walk, graph)), collapse = " -> ")
  }, "")
}

# The chosen edges as a data frame, with the given numbers of each.
graph_edge_frame <- function(graph, edges, ...) {
  ends <- list(from = graph$labels[graph$from[edges]], to = graph$labels[graph$to[edges]])
  list2DF(c(list(edge = as.integer(edges)), ends, lapply(list(...), `[`, edges)))
}

# For steps that reach a `vertex` over an `edge`.
graph_label_steps <- function(steps, graph) {
  steps$parent <- graph$labels[graph_other_end(graph, steps$edge, steps$vertex)]
  steps$vertex <- graph$labels[steps$vertex]
  steps
}

graph_parents <- function(raw, graph) {
  edges <- raw$extras$parent_edge
  graph_by_vertex(graph$labels[graph_other_end(graph, edges, seq_along(edges))], graph)
}

graph_edge_texts <- function(graph, edges = seq_along(graph$from)) {
  text <- function(ends) graph_label_text(graph$labels[ends[edges]])
  paste(text(graph$from), if (graph$directed) "->" else "--", text(graph$to), recycle0 = TRUE)
}

graph_facts <- function(result, digits, most = 6) {
  graph <- attr(result, "input")
  vertices <- function(field, separator = ", ") {
    labels <- result[[field]]
    if (is.null(labels)) return(NULL)
    texts <- graph_label_text(utils::head(labels, 2 * most))
    traced_listing(texts, separator, length(labels), 2 * most)
  }
  edges <- function(field) {
    chosen <- result[[field]]$edge
    if (is.null(chosen)) return(NULL)
    traced_listing(graph_edge_texts(graph, utils::head(chosen, most)), ", ", length(chosen), most)
  }
  point <- function(field) {
    if (!is.null(result[[field]])) format_point(result[[field]], digits, most + 2)
  }
  c(
    f_opt = point("f_opt"), flow_value = point("flow_value"),
    distance = switch(graph$kind,
      paths = point("distance"),
      all_paths = paste("a", paste(dim(result$distance), collapse = " x "), "matrix")
    ),
    nearest = if (length(graph$source) > 1) {
      nearest <- utils::head(result$nearest, 6)
      texts <- graph_label_text(graph$labels)[match(nearest, graph$labels)]
      texts[is.na(texts)] <- "none"
      traced_listing(paste(names(nearest), "from", texts), ", ", length(result$nearest), 6)
    },
    side = if (isTRUE(result[["bipartite"]])) point("side"), order = vertices("order"),
    flow = flow_listing(result[["flow"]], graph, digits, most),
    edges = edges("edges"), cut = edges("cut"),
    unmatched = if (length(result[["unmatched"]]) > 0) vertices("unmatched"),
    path = vertices("path", " -> "), cycle = vertices("cycle", " -> "),
    input = graph[["column_report"]]
  )
}

# The edges that carry something, each in the direction of its flow.
flow_listing <- function(flow, graph, digits, most) {
  if (is.null(flow) || anyNA(flow)) return(NULL)
  used <- utils::head(which(flow != 0), most)
  texts <- paste0(
    graph_walk_texts(as.list(used * sign(flow[used])), graph), " (",
    vapply(abs(flow[used]), format, "", digits = digits), ")"
  )
  traced_listing(texts, ", ", sum(flow != 0), most)
}

#' @rdname optimlab_traced
#' @exportS3Method generics::tidy
tidy.optimlab_graph <- function(x, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  data.frame(term = graph_terms(x), estimate = as.vector(x$x_opt))
}

# What each entry of `x_opt` belongs to.
graph_terms <- function(result) {
  graph <- attr(result, "input")
  labels <- graph_label_text(graph$labels)
  switch(graph$kind,
    search = ,
    sides = ,
    paths = labels,
    all_paths = paste(labels, "->", rep(labels, each = length(labels))),
    graph_edge_texts(graph)
  )
}
