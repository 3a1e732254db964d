# The input of a matching with weights.

# The graph with a finite `weight` on each edge that is allowed. `maximize` is NULL if not given.
assignment_read <- function(graph, weights, maximize, columns) {
  if (missing(graph) && (length(dim(weights)) == 2 || is_path(weights))) {
    return(assignment_from_cells(frame_if_path(weights, "weights"), "weights", maximize, columns))
  }
  graph <- frame_if_path(graph, "graph")
  if (isTRUE(weights) && assignment_is_table(graph, columns)) {
    return(assignment_from_cells(graph, "graph", maximize, columns))
  }
  assignment_from_edges(graph, weights, maximize, columns)
}

# Headings for what a pair is worth, of which more may be better.
assignment_worth_names <- c(usual_names$value, "score", "rating", "revenue")

assignment_from_edges <- function(graph, weights, maximize, columns) {
  if (is.character(weights) && length(weights) == 1 && !is.na(weights)) {
    columns <- c(columns[names(columns) != "weight"], weight = weights)
    weights <- TRUE
  }
  graph <- matching_read(graph, columns, "weight")
  if (isTRUE(weights)) {
    table <- graph$table
    table$roles$weight <- c(usual_names$weight, assignment_worth_names)
    at <- table_amounts(table, "weight", "cost")
    if (is.null(maximize)) assignment_check_least(table, at)
    return(assignment_weigh(graph, table_numbers(table, at), "graph", maximize))
  }
  if (!is.numeric(weights) || !is.null(dim(weights)) || length(weights) != length(graph$from)) {
    abort_expected(
      "weights", "TRUE, the name of a column, or a number for each edge", weights,
      "Give a matrix of costs as `bipartite_matching(costs, weights = TRUE)`."
    )
  }
  assignment_weigh(graph, as.double(weights), "weights", maximize)
}

# The least total is the default for what is called a weight or a cost, or is the user's own choice.
assignment_check_least <- function(table, at) {
  called <- function(names) is_called(table$keys, names)[[at]]
  if (called(unlist(usual_names[c("weight", "cost")]))) return()
  if (is_chosen(table, "weight") && !called(assignment_worth_names)) return()
  abort(
    "maximize", "The total of `", names(table$columns)[[at]], "` could be meant to be greatest or ",
    "least.\nSay which, with `maximize = TRUE` or `maximize = FALSE`."
  )
}

# A data frame is a table of pairs, not a list of edges, if it has one row for each label, numbers
# besides, and no heading that belongs to an edge.
assignment_is_table <- function(graph, columns) {
  if (!is.data.frame(graph)) {
    return(length(dim(graph)) == 2 && !inherits(graph, "igraph") && !graph_is_edge_matrix(graph))
  }
  if (!is.null(columns) || length(graph) == 0) return(FALSE)
  table <- table_of(graph, "graph")
  first <- table$columns[[1]]
  wide <- all(
    vapply(table$columns[-1], holds_numbers, NA), holds_numbers(first) || !anyDuplicated(first),
    !is_called(table$keys, c(unlist(usual_names[graph_roles]), assignment_worth_names))
  )
  if (wide && length(table$columns) == 3 && is.null(table$row_names)) {
    abort(
      "graph", "The three columns of `graph` could be a list of edges or a table of pairs.\n",
      "For edges, name their column in `weights`. Give a table as `weights`, without `graph`."
    )
  }
  wide
}

# Headings may be numbers if they count up, or if the corner above the labels is empty.
assignment_check_headings <- function(table) {
  has_corner <- !is.null(table$row_names) || length(row_number_column(table)) > 0
  if (!has_corner && !only_count(names(table$columns)[-1])) check_has_headings(table, NULL)
}

assignment_from_cells <- function(cells, arg, maximize, columns) {
  check_no_columns(columns, arg)
  table <- table_of(if (is.data.frame(cells)) cells else data.frame(), arg)
  if (is.data.frame(cells)) {
    assignment_check_headings(table)
    cells <- table_matrix(table)
  }
  if (inherits(cells, "denseMatrix")) cells <- as.matrix(cells)
  if (!(mode(cells) %in% c("numeric", "logical", "S4")) || min(dim(cells)) == 0) {
    abort_expected(arg, "a matrix of numbers, with a row and a column at least", cells)
  }
  if (arg == "graph") assignment_check_not_adjacency(cells)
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
    directed = FALSE, form = "pairs", table = table, row_count = size[[1]],
    dimnames = dimnames(cells)
  )
  assignment_weigh(graph, as.double(pairs$entry), arg, maximize)
}

# The rows and then the columns, each with a label of its own.
assignment_labels <- function(cells, arg) {
  sides <- list(rownames(cells), colnames(cells))
  shared <- any(sides[[1]] %in% sides[[2]])
  labels <- unlist(Map(function(own, count, prefix) {
    if (is.null(own)) return(paste0(prefix, seq_len(count)))
    if (shared) paste0(prefix, ":", own) else own
  }, sides, dim(cells), c("r", "c")))
  if (anyNA(unlist(sides))) abort(arg, "The names of the rows and columns must have no NA.")
  make.unique(labels)
}

assignment_check_not_adjacency <- function(cells) {
  labels <- rownames(cells)
  if (length(labels) < 3 || length(labels) > 2000 || !identical(labels, colnames(cells))) return()
  cells <- unname(as.matrix(cells))
  joined <- is.finite(cells) & cells != 0
  if (!any(joined) || !identical(cells, t(cells))) return()
  if (!check_bipartite(joined, trace = FALSE)$bipartite) return()
  abort(
    "graph", "`graph` could be an adjacency matrix, or have one side in its rows and the other in ",
    "its columns.\nOf an adjacency matrix, give only the block that joins the two sides. ",
    "Otherwise give it as `weights`, without `graph`."
  )
}

assignment_weigh <- function(graph, weight, arg, maximize) {
  best <- if (isTRUE(maximize)) Inf else -Inf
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
