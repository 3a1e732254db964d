# Telling coordinates, distances and edges apart in a table.

tsp_readings <- list(edges = c("from", "to"), sphere = c("lat", "lon"), plane = c("x", "y"))

# Whether a matrix is to be read as a table.
tsp_has_headings <- function(cells, columns) {
  if (!is.null(columns) || is.character(cells)) return(length(cells) > 1)
  if (is.null(colnames(cells)) || nrow(cells) == 0 || ncol(cells) > 20) return(FALSE)
  known <- c(unlist(tsp_roles(colnames(cells))[unlist(tsp_readings)]), "id")
  any(is_called(name_keys(colnames(cells)), known))
}

tsp_from_table <- function(frame, columns, directed) {
  check_valid_text(names(frame), "problem")
  table <- table_of(frame, "problem", columns, tsp_roles(names(frame)))
  if (table_length(table) == 0) abort("problem", "`problem` has no cities.")
  reading <- tsp_reading(table)
  if (reading == "edges") return(tsp_from_edges(graph_from_edges(table, frame, directed)))
  cities <- switch(reading,
    square = tsp_from_square(table_square(table), directed),
    sphere = tsp_from_axes(table, c("lat", "lon"), "SPHERE"),
    plane = tsp_from_axes(table, c("x", "y", if (table_has(table, "z")) "z"), "EXACT"),
    numbers = tsp_from_cells(table, directed)
  )
  cities$column_report <- table_report(table, cities$column_report)
  cities
}

tsp_reading <- function(table) {
  if (table_is_square(table, unlist(tsp_readings))) return("square")
  named <- Filter(function(roles) table_has(table, roles), tsp_readings)
  chosen <- Filter(function(roles) any(is_chosen(table, roles)), named)
  if (length(chosen) > 0) named <- chosen
  if (length(named) > 1) {
    choices <- vapply(named[1:2], function(roles) {
      at <- vapply(roles, function(role) table_candidates(table, role)[[1]], 0)
      choices <- paste0(roles, " = \"", names(table$columns)[at], "\"")
      paste0("`columns = c(", toString(choices), ")`")
    }, "")
    abort(
      "problem", "`problem` has two sets of columns that could give the distances.\nSay which, ",
      "with ", choices[[1]], " or ", choices[[2]], "."
    )
  }
  if (length(named) == 1) names(named) else if (tsp_has_text_ends(table)) "edges" else "numbers"
}

# An axis goes by many headings, such as `stop_lon` and `XCOORD.`, so one word of them is enough.
tsp_axis_words <- c(
  x = "x(coord.*|pos.*)?", y = "y(coord.*|pos.*)?", lon = "lon|lng|long|longitud.*",
  lat = "lat|latitud.*"
)

tsp_roles <- function(headings) {
  keys <- name_keys(as.character(headings))
  roles <- usual_names[c("from", "to", "weight", "cost", "x", "y", "z", "lon", "lat", "label")]
  for (role in names(tsp_axis_words)) {
    pattern <- paste0("^(", tsp_axis_words[[role]], ")$")
    fits <- vapply(keys$words, function(words) any(grepl(pattern, words)), NA)
    roles[[role]] <- c(roles[[role]], keys$whole[fits & !grepl("^x[0-9]*$", keys$whole)])
  }
  roles
}

tsp_has_text_ends <- function(table) {
  texts <- Filter(Negate(holds_numbers), table$columns)
  length(texts) > 1 && any(as_labels(texts[[1]]) %in% setdiff(as_labels(texts[[2]]), ""))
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
  cities <- tsp_from_coordinates(points, metric)
  if (metric == "SPHERE") {
    cities$map$points <- points[, 2:1, drop = FALSE]
    cities$column_report <- "degrees, which give kilometres on the sphere"
  }
  cities
}

# Distances or coordinates, under headings that do not tell which.
tsp_from_cells <- function(table, directed) {
  for (roles in tsp_readings) {
    if (any(is_chosen(table, roles))) lapply(roles, table_need, table = table)
  }
  if (table_has(table, "lat") || table_has(table, "lon")) {
    lapply(tsp_readings$sphere, table_need, table = table)
  }
  count <- length(table_unread(table))
  if (count == 0) abort("problem", "`problem` has no column of numbers.")
  check_has_headings(table, tsp_readings$plane)
  cells <- table_matrix(table, count)
  # As in a TSPLIB file, the first of three or more columns may number the cities.
  if (count > 2 && nrow(cells) > count && counts_rows(cells[, 1]) && !tsp_could_be_edges(cells)) {
    names(table$used)[[1]] <- "id"
    counting <- only_count(colnames(cells))
    cells <- cells[, -1, drop = FALSE]
    if (counting) colnames(cells) <- NULL
  }
  tsp_from_numbers(cells, directed)
}

# Edges that are not listed are forbidden.
tsp_from_edges <- function(graph) {
  count <- length(graph$labels)
  tsp_check_tabled(count, "a list of edges")
  lengths <- table_numbers(graph$table, table_amounts(graph$table, "weight", "cost"))
  labels <- graph_label_text(graph$labels)
  if (identical(labels, as.character(seq_len(count)))) labels <- NULL
  distances <- matrix(NA_real_, count, count, dimnames = list(labels, labels))
  # Of parallel edges, the shortest is written last.
  lengths[is.na(lengths)] <- Inf
  longest_first <- order(lengths, decreasing = TRUE)
  distances[cbind(graph$from, graph$to)[longest_first, , drop = FALSE]] <- lengths[longest_first]
  diag(distances) <- NA
  if (is.null(graph$directed)) graph$directed <- tsp_edges_are_directed(distances)
  if (!graph$directed) distances <- pmin(distances, t(distances), na.rm = TRUE)
  cities <- tsp_from_matrix(replace(distances, is.na(distances), Inf))
  cities$column_report <- graph_report(graph)
  cities
}

# A list of roads may repeat a few of them backwards. A list of one-way edges has all the ways back.
tsp_edges_are_directed <- function(distances) {
  back <- t(distances)[!is.na(distances)]
  forth <- distances[!is.na(distances)]
  once <- sum(is.na(back))
  agree <- all(forth == back, na.rm = TRUE)
  if (once == 0) return(!agree)
  if (agree && once > length(back) - once) return(FALSE)
  abort(
    "problem", "Some edges of `problem` are listed in both directions, so the others may run one ",
    "way or both ways.\nSay which, with `directed = TRUE` or `directed = FALSE`."
  )
}
