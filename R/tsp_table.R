# Telling coordinates, distances and edges apart in a table.

tsp_axis_roles <- c("x", "y", "z", "lon", "lat")

tsp_has_headings <- function(cells, columns) {
  if (!is.null(columns) || is.character(cells)) return(length(cells) > 1)
  !is.null(colnames(cells)) && nrow(cells) > 0 && ncol(cells) <= 20 &&
    any(unlist(name_keys(colnames(cells))) %in% c(unlist(usual_names[c("from", tsp_axis_roles)]), "id"))
}

tsp_from_table <- function(frame, columns, directed) {
  open <- function() table_of(frame, "problem", columns, usual_names)
  table <- open()
  has <- function(...) all(lengths(lapply(c(...), table_candidates, table = table)) > 0)
  if (max(lengths(table$columns), 0) == 0) abort("problem", "`problem` has no cities.")
  by_name <- is.null(columns) && tsp_names_its_rows(open())
  if (!by_name && (has("from", "to") || tsp_has_text_ends(table))) {
    return(tsp_from_edges(frame, columns, directed))
  }
  cities <- if (!by_name && has("lon", "lat") && !any(c("x", "y") %in% names(table$chosen))) {
    tsp_from_axes(table, c("lat", "lon"), "SPHERE")
  } else if (!by_name && has("x", "y")) {
    tsp_from_axes(table, c("x", "y", if (has("z")) "z"), "EXACT")
  } else {
    tsp_from_cells(table, by_name)
  }
  if (is.null(cities$column_report)) cities$column_report <- table_report(table)
  cities
}

# Whether the headings are the labels of the rows, as only those of a table of distances are.
tsp_names_its_rows <- function(table) {
  first <- as_labels(table$columns[[1]])
  headed <- function(labels, headings) {
    length(labels) > 1 && !anyNA(labels) && mean(!is.na(match_labels(labels, headings))) > 0.5
  }
  headed(first, names(table$columns)[-1]) || headed(table$row_names, names(table$columns))
}

tsp_has_text_ends <- function(table) {
  texts <- Filter(Negate(holds_numbers), table$columns)
  length(texts) > 1 && length(table_unread(table)) == 1 &&
    any(as_labels(texts[[1]]) %in% as_labels(texts[[2]]))
}

tsp_from_axes <- function(table, roles, metric) {
  at <- vapply(roles, table_need, 0, table = table)
  points <- do.call(cbind, lapply(at, table_numbers, table = table))
  dimnames(points) <- list(table_labels(table), names(table$columns)[at])
  if (metric == "SPHERE" && any(abs(points[, 1]) > 90, abs(points[, 2]) > 360, na.rm = TRUE)) {
    abort(
      "problem", "In `problem`, ", backticked(colnames(points)), " are no degrees of latitude and ",
      "longitude.\nIf they are flat coordinates, say so with `columns = c(x = ..., y = ...)`."
    )
  }
  unread <- table_unread(table)
  if (length(unread) > 0 && length(table$chosen) == 0) {
    warn(
      "columns", "The cities are placed by ", backticked(colnames(points)), ", and ",
      backticked(names(table$columns)[unread]), " is not read.\nName the coordinates in `columns` ",
      "to confirm that, or give a matrix without headings to use all its columns."
    )
  }
  cities <- tsp_from_coordinates(points, metric)
  if (metric == "SPHERE") {
    cities$map$points <- points[, 2:1, drop = FALSE]
    cities$column_report <- paste0(table_report(table), "; kilometres on the sphere")
  }
  cities
}

# Distances or coordinates, under headings that do not tell which.
tsp_from_cells <- function(table, by_name) {
  first <- table$columns[[1]]
  counts_rows <- length(table$columns) > 2 && length(first) > 2 && is.numeric(first) &&
    isTRUE(all(first - first[[1]] == seq_along(first) - 1) && first[[1]] %in% 0:1) &&
    length(table$columns) != length(first)
  if (counts_rows || (by_name && length(table$columns) > length(first))) table$chosen[["label"]] <- 1
  cells <- table_matrix(table, if (by_name) length(first))
  if (ncol(cells) == 0) abort("problem", "`problem` has no column of numbers.")
  if (by_name && is.null(rownames(cells))) rownames(cells) <- as_labels(first)
  if (by_name) name_order(colnames(cells), rownames(cells), "problem")
  hollow <- all(diag(cells) %in% c(0, NA, Inf))
  if (nrow(cells) == ncol(cells) && (by_name || hollow || nrow(cells) > 3)) {
    numbered <- all(make.names(seq_len(nrow(cells))) == make.names(colnames(cells)))
    if (numbered && is.null(rownames(cells))) colnames(cells) <- NULL
    return(c(tsp_from_matrix(cells), column_report = "a table of distances"))
  }
  tsp_warn_of_shape(cells)
  tsp_from_coordinates(cells, "EXACT")
}

# Numbers without headings are coordinates, but some plainly look like something else.
tsp_warn_of_shape <- function(cells) {
  if (ncol(cells) != 3 || nrow(cells) < 4 || anyNA(cells)) return()
  ends <- cells[, 1:2]
  count <- length(unique(c(ends)))
  pairs <- all(ends == round(ends), ends[, 1] != ends[, 2], nrow(cells) >= count) &&
    diff(range(ends)) == count - 1 && min(ends) %in% 0:1 && !anyDuplicated(ends)
  if (!pairs && !all(cells[, 1] == seq_len(nrow(cells)))) return()
  warn(
    "columns", "The three columns of `problem` are taken as coordinates, but they look like ",
    if (pairs) "a list of edges" else "an id and two coordinates",
    ".\nName them, as in `columns = ", if (pairs) "c(from = 1, to = 2, weight = 3)" else "c(x = 2, y = 3)",
    "` or `c(x = 1, y = 2, z = 3)`."
  )
}

# Edges that are not listed are forbidden.
tsp_from_edges <- function(edges, columns, directed) {
  graph <- graph_read(edges, directed, columns, "weight", "problem")
  count <- length(graph$labels)
  tsp_check_tabled(count, "a list of edges")
  lengths <- table_numbers(graph$table, graph_take_column(graph$table, "weight", "cost", TRUE))
  proper <- graph$from != graph$to
  pairs <- cbind(graph$from, graph$to)[proper, , drop = FALSE]
  lengths <- replace(lengths, is.na(lengths), Inf)[proper]
  if (is.null(directed) && is.data.frame(edges)) {
    graph$directed <- graph$directed && any((pairs %*% c(count, 1)) %in% (pairs %*% c(1, count)))
  }
  if (!graph$directed) {
    pairs <- rbind(pairs, pairs[, 2:1, drop = FALSE])
    lengths <- c(lengths, lengths)
  }
  labels <- graph_label_text(graph$labels)
  if (identical(labels, as.character(seq_len(count)))) labels <- NULL
  distances <- matrix(Inf, count, count, dimnames = list(labels, labels))
  # Of parallel edges, the shortest is written last.
  longest_first <- order(lengths, decreasing = TRUE)
  distances[pairs[longest_first, , drop = FALSE]] <- lengths[longest_first]
  report <- paste0(table_report(graph$table), if (graph$directed) "; one way" else "; both ways")
  c(tsp_from_matrix(distances), column_report = report)
}
