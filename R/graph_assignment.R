# The input of a matching with weights.

# The graph with a finite `weight` on each edge that is `allowed`.
assignment_read <- function(graph, weights, maximize, columns) {
  if (missing(graph) && length(dim(weights)) == 2) {
    return(assignment_from_cells(weights, "weights", maximize, columns))
  }
  if (missing(graph)) abort_missing("graph")
  if (isTRUE(weights) && assignment_is_table(graph, columns)) {
    return(assignment_from_cells(graph, "graph", maximize, columns))
  }
  assignment_from_edges(graph, weights, maximize, columns)
}

# Headings for what a pair is worth, besides those of a weight.
assignment_worth_names <- function() c(knapsack_roles$value, "score", "rating")

assignment_from_edges <- function(graph, weights, maximize, columns) {
  if (is.character(weights) && length(weights) == 1 && !is.na(weights)) {
    columns <- c(columns[names(columns) != "weight"], weight = weights)
    weights <- TRUE
  }
  listed <- is.data.frame(graph)
  graph <- graph_read(graph, FALSE, columns, "weight")
  if (listed) assignment_warn_of_shared_ends(graph)
  if (isTRUE(weights)) {
    graph$table$roles$weight <- c(usual_names$weight, assignment_worth_names())
    at <- graph_take_column(graph$table, "weight", "cost", TRUE)
    return(assignment_weigh(graph, table_numbers(graph$table, at), "graph", maximize))
  }
  if (!is.numeric(weights) || !is.null(dim(weights)) || length(weights) != length(graph$from)) {
    abort_expected(
      "weights", "TRUE, the name of a column, or a number for each edge", weights,
      "Give a matrix of costs as `bipartite_matching(costs, weights = TRUE)`."
    )
  }
  assignment_weigh(graph, as.double(weights), "weights", maximize)
}

# A data frame is a table of pairs, not a list of edges, if it has one row for each label, numbers
# besides, and no heading that belongs to an edge.
assignment_is_table <- function(graph, columns) {
  if (!is.data.frame(graph)) return(length(dim(graph)) == 2 && !inherits(graph, "igraph"))
  if (!is.null(columns) || length(graph) == 0) return(FALSE)
  known <- c(unlist(usual_names[graph_roles]), assignment_worth_names())
  table <- all(vapply(graph[-1], holds_numbers, NA)) &&
    !any(unlist(name_keys(names(graph))[c("whole", "core")]) %in% known) &&
    (holds_numbers(graph[[1]]) || !anyDuplicated(graph[[1]]))
  if (table && length(graph) == 3 && !is.character(attr(graph, "row.names"))) {
    abort(
      "graph", "The three columns of `graph` could be a list of edges or a table of pairs.\n",
      "For edges, name their column in `weights`. Give a table as `weights`, without `graph`."
    )
  }
  table
}

# Any heading may name a vertex, so only the first column can be one of labels.
assignment_cells <- function(frame, arg) {
  table <- table_of(frame, arg)
  if (length(frame) == 0) return(matrix(0, 0, 0))
  labelled <- !holds_numbers(frame[[1]]) ||
    (is.null(table$row_names) && 1 %in% table_identifiers(table))
  if (labelled) table$chosen[["label"]] <- 1
  table_matrix(table, length(frame) - labelled)
}

assignment_from_cells <- function(cells, arg, maximize, columns) {
  check_no_columns(columns, arg)
  if (is.data.frame(cells)) cells <- assignment_cells(cells, arg)
  if (inherits(cells, "denseMatrix")) cells <- as.matrix(cells)
  if (!(mode(cells) %in% c("numeric", "logical", "S4")) || min(dim(cells)) == 0) {
    abort_expected(arg, "a matrix of numbers, with a row and a column at least", cells)
  }
  size <- dim(cells)
  pairs <- if (is.matrix(cells)) {
    list(
      from = rep(seq_len(size[[1]]), each = size[[2]]), to = rep(seq_len(size[[2]]), size[[1]]),
      entry = t(cells)
    )
  } else {
    graph_sparse_entries(cells)
  }
  graph <- list(
    labels = assignment_labels(cells, arg), from = pairs$from, to = pairs$to + size[[1]],
    directed = FALSE, reports_columns = FALSE, row_count = size[[1]], dimnames = dimnames(cells)
  )
  assignment_weigh(graph, as.double(pairs$entry), arg, maximize)
}

# The rows and then the columns, each with a label of its own.
assignment_labels <- function(cells, arg) {
  sides <- list(rownames(cells), colnames(cells))
  if (!is.null(sides[[1]]) && identical(sides[[1]], sides[[2]])) assignment_warn_of_adjacency(cells)
  shared <- any(sides[[1]] %in% sides[[2]])
  labels <- unlist(Map(function(own, count, prefix) {
    if (is.null(own)) return(paste0(prefix, seq_len(count)))
    if (shared) paste0(prefix, ":", own) else own
  }, sides, dim(cells), c("r", "c")))
  if (anyNA(unlist(sides))) abort(arg, "The names of the rows and columns must have no NA.")
  make.unique(labels)
}

assignment_warn_of_adjacency <- function(cells) {
  if (nrow(cells) < 3 || nrow(cells) > 2000) return()
  cells <- as.matrix(cells)
  joined <- is.finite(cells) & cells != 0
  if (!any(joined) || !identical(unname(cells), t(unname(cells)))) return()
  if (!check_bipartite(unname(joined), trace = FALSE)$bipartite) return()
  warn(
    "columns", "The rows are taken as one side and the columns as the other, but this looks like ",
    "the adjacency matrix of a graph.\nIf it is, give only the block that joins its two sides."
  )
}

assignment_warn_of_shared_ends <- function(graph) {
  if (!is.numeric(graph$labels) || any(graph$from == graph$to)) return()
  shared <- which(tabulate(graph$from, length(graph$labels))[graph$to] > 0)
  if (length(shared) == 0) return()
  warn(
    "columns", vertex_text(graph, graph$to[[shared[[1]]]]), " is at both ends of the list of ",
    "edges, and is taken as one vertex.\nIf each side has its own numbering, tell them apart, as ",
    "with `paste(\"job\", to)`."
  )
}

assignment_weigh <- function(graph, weight, arg, maximize) {
  best <- if (maximize) Inf else -Inf
  if (any(weight == best, na.rm = TRUE)) {
    abort(
      arg, "`", arg, "` has the weight ", best, ", which no total can be compared with.\n",
      "To forbid a pair, give it NA or ", -best, "."
    )
  }
  graph$weight <- traced_check_size(replace(weight, is.na(weight), -best), arg)
  graph
}

# Forbidden pairs stay edges of the user's graph, so that `x_opt` has an entry for each.
assignment_solve <- function(graph, maximize, largest, started, trace, control) {
  problem <- graph_problem(graph, started, trace, control, largest = largest, maximize = maximize)
  allowed <- which(is.finite(graph$weight))
  problem[c("from", "to", "weight")] <- lapply(graph[c("from", "to", "weight")], `[`, allowed)
  renumber <- function(walk) allowed[abs(walk)] * as.integer(sign(walk))
  title <- "assignment by the Hungarian method"
  graph_run(problem, cpp_graph_matching, title, "matching", graph = graph, function(raw) {
    if (raw$status == "infeasible") abort_odd_cycle(renumber(raw$extras$cycle), graph)
    chosen <- allowed[raw$x_opt == 1]
    raw$x_opt <- replace(numeric(length(graph$from)), chosen, 1)
    raw$f_opt <- sum(graph$weight[chosen])
    history <- matrix(0, nrow(raw$history$x_hist), length(graph$from))
    history[, allowed] <- raw$history$x_hist
    raw$history$x_hist <- history
    raw$input <- list(walks = lapply(raw$lists(), renumber), row_count = graph$row_count)
    raw$steps$path <- graph_walk_texts(raw$input$walks, graph)
    raw$fields <- assignment_fields(graph, chosen)
    if (raw$status == "optimal") {
      if (largest) raw$fields$cover <- graph$labels[raw$extras$cover]
      raw$fields$potential <- graph_by_vertex(raw$extras$potential, graph)
    }
    raw
  })
}

assignment_fields <- function(graph, chosen) {
  single <- setdiff(seq_along(graph$labels), c(graph$from[chosen], graph$to[chosen]))
  fields <- list(
    edges = graph_edge_frame(graph, chosen, weight = graph$weight), unmatched = graph$labels[single]
  )
  if (is.null(graph$row_count)) return(fields)
  column <- graph$to[chosen][match(seq_len(graph$row_count), graph$from[chosen])] - graph$row_count
  c(fields, list(assignment = stats::setNames(column, graph$dimnames[[1]])))
}

explain_assignment <- function(result, graph, row, k) {
  edges <- abs(graph$walks[[k]])
  joins <- seq_along(edges) %% 2 == 1
  listed <- function(edges) {
    toString(paste0(graph_edge_texts(graph, edges), " (", number_text(graph$weight[edges]), ")"))
  }
  list(lines = c(
    say(
      "# is next. Of all the ways to make room for it, the path # #.",
      graph_label_text(graph_walk_vertices(graph$walks[[k]], graph)[[1]]), row$path,
      if (result$maximize) "gains most" else "costs least"
    ),
    if (length(edges) > 1) say("Out: #.", listed(edges[!joins])),
    say(
      "In: #. The total is $# + @ = #$.", listed(edges[joins]), row$total - row$change, row$change,
      row$total
    )
  ))
}
