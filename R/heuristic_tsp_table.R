# Telling coordinates, distances and edges apart in a table.

tsp_axis_roles <- c("x", "y", "z", "lon", "lat")

tsp_has_headings <- function(cells, columns) {
  if (!is.null(columns) || is.character(cells)) return(length(cells) > 1)
  if (is.null(colnames(cells)) || nrow(cells) == 0 || ncol(cells) > 20) return(FALSE)
  known <- c(unlist(tsp_roles(colnames(cells))[c("from", tsp_axis_roles)]), "id")
  any(unlist(name_keys(colnames(cells))[c("whole", "core")]) %in% known)
}

tsp_from_table <- function(frame, columns, directed) {
  table <- table_of(frame, "problem", columns, tsp_roles(names(frame)))
  has <- function(...) all(lengths(lapply(c(...), table_candidates, table = table)) > 0)
  if (max(lengths(table$columns), 0) == 0) abort("problem", "`problem` has no cities.")
  cities <- if (is.null(columns) && table_names_its_rows(table)) {
    tsp_from_distance_table(table_square(table))
  } else if (has("from", "to") || tsp_has_text_ends(table)) {
    tsp_from_edges(frame, columns, directed)
  } else if (has("lon", "lat") && !any(c("x", "y") %in% names(table$chosen))) {
    tsp_from_axes(table, c("lat", "lon"), "SPHERE")
  } else if (has("x", "y")) {
    tsp_from_axes(table, c("x", "y", if (has("z")) "z"), "EXACT")
  } else {
    tsp_from_cells(table)
  }
  if (is.null(cities$column_report)) cities$column_report <- table_report(table)
  cities
}

# An axis goes by many headings, such as `stop_lon` and `XCOORD.`, so one word of them is enough.
tsp_axis_words <- c(
  x = "x(coord.*|pos.*)?", y = "y(coord.*|pos.*)?", lon = "lon|lng|long|longitud.*",
  lat = "lat|latitud.*"
)

tsp_roles <- function(headings) {
  keys <- name_keys(as_valid_text(as.character(headings)))
  roles <- usual_names
  for (role in names(tsp_axis_words)) {
    pattern <- paste0("^(", tsp_axis_words[[role]], ")$")
    fits <- vapply(keys$words, function(words) any(grepl(pattern, words)), NA)
    roles[[role]] <- c(roles[[role]], keys$whole[fits & !grepl("^x[0-9]*$", keys$whole)])
  }
  roles
}

tsp_has_text_ends <- function(table) {
  texts <- Filter(Negate(holds_numbers), table$columns)
  length(texts) > 1 && length(table_unread(table)) == 1 &&
    any(as_labels(texts[[1]]) %in% as_labels(texts[[2]]))
}

tsp_from_axes <- function(table, roles, metric) {
  at <- vapply(roles, table_need, 0, table = table)
  points <- do.call(cbind, lapply(at, table_filled_numbers, table = table))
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
tsp_from_cells <- function(table) {
  if (tsp_counts_its_rows(table$columns)) table$chosen[["label"]] <- 1
  cells <- table_matrix(table)
  if (ncol(cells) == 0) abort("problem", "`problem` has no column of numbers.")
  hollow <- all(diag(cells) %in% c(0, NA, Inf))
  if (nrow(cells) == ncol(cells) && (hollow || nrow(cells) > 3)) {
    return(tsp_from_distance_table(cells))
  }
  if (ncol(cells) > 2 && !all(grepl("^[[:alpha:]]{1,3}[.]?[0-9]+$", colnames(cells)))) {
    warn(
      "columns", "Each of ", traced_listing(paste0("`", colnames(cells), "`")), " is taken as a ",
      "coordinate.\nName the coordinates in `columns`, or give a matrix to confirm that."
    )
  } else {
    tsp_warn_of_shape(cells)
  }
  tsp_from_coordinates(cells, "EXACT")
}

tsp_counts_its_rows <- function(columns) {
  first <- columns[[1]]
  min(length(columns), length(first)) > 2 && length(columns) != length(first) &&
    is.numeric(first) && first[[1]] %in% 0:1 && isTRUE(all(diff(first) == 1))
}

tsp_from_distance_table <- function(cells) {
  tsp_check_square(cells)
  numbered <- all(make.names(seq_len(nrow(cells))) == make.names(colnames(cells)))
  if (numbered && is.null(rownames(cells))) colnames(cells) <- NULL
  c(tsp_from_matrix(cells), column_report = "a table of distances")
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
    ".\nName them, as in `columns = ",
    if (pairs) "c(from = 1, to = 2, weight = 3)" else "c(x = 2, y = 3)",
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
