# Squares and sums of numbers up to this size cannot overflow.
tsp_largest_number <- 1e100

# The cities as C++ reads them, with their `labels`, and in `map` what a plot needs.
tsp_cities <- function(problem, columns = NULL, directed = NULL) {
  problem <- frame_if_path(problem, "problem")
  if (!is.null(directed)) directed <- check_flag(directed, "directed")
  if (is.data.frame(problem) || (is.matrix(problem) && tsp_has_headings(problem, columns))) {
    return(tsp_from_table(as.data.frame(problem), columns, directed))
  }
  if (inherits(problem, "igraph")) {
    return(tsp_from_edges(graph_read(problem, directed, columns, "weight", "problem")))
  }
  check_no_columns(columns, "problem")
  if (inherits(problem, "optimlab_tsplib")) return(tsp_from_file(problem))
  if (inherits(problem, "dist")) return(tsp_from_dist(problem))
  tsp_from_numbers(problem, directed)
}

tsp_from_numbers <- function(given, directed) {
  cells <- if (inherits(given, "Matrix")) as.matrix(given) else given
  if (!is.matrix(cells) || !is.numeric(cells) || length(cells) == 0) {
    abort_expected("problem", "coordinates, distances, a list of edges or a TSPLIB problem", given)
  }
  if (tsp_holds_distances(cells)) return(tsp_from_square(cells, directed))
  tsp_check_only_axes(cells)
  tsp_from_coordinates(cells, "EXACT")
}

# Columns that are named after the rows settle it, unless the names of both only count them.
tsp_holds_distances <- function(cells) {
  headed <- !say_nothing(colnames(cells))
  named <- headed || !say_nothing(rownames(cells))
  if (named && mostly_among(rownames(cells), colnames(cells))) return(TRUE)
  varies <- function(values) length(unique(values[is.finite(values)])) > 1
  nrow(cells) == ncol(cells) && (ncol(cells) > 3 && !headed || !varies(diag(cells)))
}

# Beyond two, columns are all axes only if neither their headings nor their numbers say otherwise.
tsp_check_only_axes <- function(cells) {
  if (ncol(cells) < 3 || nrow(cells) < 3 && say_nothing(colnames(cells))) return()
  rival <- if (!say_nothing(colnames(cells))) {
    "only some of them"
  } else if (tsp_could_be_edges(cells)) {
    "a list of edges"
  } else if (counts_rows(cells[, 1])) {
    "an id and coordinates"
  }
  if (is.null(rival)) return()
  abort(
    "problem", "The columns of `problem` could all be coordinates, or ", rival, ".\nSay which, as ",
    "in `columns = c(x = 1, y = 2, z = 3)` or `columns = c(from = 1, to = 2, weight = 3)`.",
    if (ncol(cells) > 3) " For more than three axes, give `dist(problem)`."
  )
}

# Edges join two cities each, and a tour needs two edges at every city.
tsp_could_be_edges <- function(cells) {
  ends <- c(cells[, 1:2])
  isTRUE(all(ends == round(ends), cells[, 1] != cells[, 2], ends %in% ends[duplicated(ends)]))
}

# A road atlas fills in one half of its table. Free moves in one direction do occur, as in
# changeovers from light to dark, so a half of zeros has two readings.
tsp_from_square <- function(cells, directed) {
  cells <- in_one_order(cells, "problem")
  half <- if (!isTRUE(directed)) empty_half(cells)
  if (is.null(half) && !isTRUE(directed) && nrow(cells) > 2) {
    half <- empty_half(cells, function(cells) !is.na(cells) & cells == 0)
    if (!is.null(half) && is.null(directed)) abort_half_table("problem", "all 0")
  }
  if (!is.null(half)) cells[half] <- t(cells)[half]
  cities <- tsp_from_matrix(cells)
  if (!is.null(half)) cities$column_report <- "one half of a matrix of distances"
  cities
}

tsp_metrics <- c("MATRIX", "PACKED", "EXACT", "EUC", "CEIL", "MAN", "MAX", "ATT", "GEO", "SPHERE")

# Forbidden and fixed edges need a whole matrix, which takes 200 MB at this size.
tsp_most_tabled <- 5000

# Drawing distances takes an eigendecomposition, which is too slow for more cities than this.
tsp_most_scaled <- 1000

tsp_describe <- function(data, metric, count, labels, map, dimensions = 0) {
  if (!is.double(data)) storage.mode(data) <- "double"
  if (length(data) > 0 && !isTRUE(max(-min(data), max(data)) <= tsp_largest_number)) {
    abort("problem", "`problem` must hold finite numbers up to 1e100, and no NA among coordinates.")
  }
  form <- if (dimensions == 0) "a matrix of distances" else counted(dimensions, "coordinate")
  list(
    data = data, metric = metric, count = count, labels = labels, map = map,
    dimensions = dimensions, column_report = form
  )
}

tsp_from_coordinates <- function(points, metric) {
  if (ncol(points) > 1000) {
    abort("problem", "`problem` must be square, or have at most 1,000 columns.")
  }
  map <- list(points = points, labels = rownames(points))
  tsp_describe(points, metric, nrow(points), rownames(points), map, ncol(points))
}

tsp_from_matrix <- function(distances, fixed = NULL) {
  labels <- rownames(distances)
  if (is.null(labels)) labels <- colnames(distances)
  if (!isTRUE(all(diag(distances) == 0))) diag(distances) <- 0
  map <- if (nrow(distances) <= tsp_most_scaled) list(distances = distances, labels = labels)
  rules <- tsp_priced_rules(distances, fixed)
  c(tsp_describe(rules$distances, "MATRIX", nrow(distances), labels, map), rules[-1])
}

# A forbidden edge costs more, and a fixed one less, than any choice of the others can make up for.
tsp_priced_rules <- function(distances, fixed) {
  if (is.null(fixed) && !anyNA(distances) && max(distances) < Inf) {
    return(list(distances = distances))
  }
  forbidden <- is.na(distances) | distances == Inf
  price <- 2^ceiling(log2(2 * nrow(distances) * max(abs(distances[!forbidden])) + 1))
  symmetric <- identical(unname(distances), t(unname(distances)))
  distances[forbidden] <- price
  both_ways <- rbind(fixed, if (symmetric) fixed[, 2:1, drop = FALSE])
  distances[both_ways] <- distances[both_ways] - price
  count <- NROW(unique(both_ways)) / if (symmetric) 2 else 1
  list(
    distances = distances, offset = count * price,
    rules = list(forbidden = forbidden, fixed = fixed, symmetric = symmetric)
  )
}

tsp_obeys <- function(tour, rules) {
  following <- replace(tour, tour, c(tour[-1], if (rules$open) 0 else tour[[1]]))
  fixed <- rules$fixed
  kept <- following[fixed[, 1]] == fixed[, 2] |
    (rules$symmetric & following[fixed[, 2]] == fixed[, 1])
  !any(rules$forbidden[cbind(seq_along(tour), following)]) && all(kept)
}

tsp_from_dist <- function(distances) {
  n <- attr(distances, "Size")
  if (!is.numeric(distances) || !is_number(n) || n < 1 || length(distances) != choose(n, 2)) {
    abort("problem", "`problem` is a `dist` without cities, or of the wrong length.")
  }
  labels <- attr(distances, "Labels")
  if (anyNA(distances) || max(distances, 0) == Inf) {
    table <- as.matrix(distances)
    return(tsp_from_matrix(if (is.null(labels)) unname(table) else table))
  }
  map <- if (n <= tsp_most_scaled) list(distances = distances, labels = labels)
  tsp_describe(distances, "PACKED", n, labels, map)
}

tsp_from_file <- function(file) {
  if (identical(file$weight_type, "")) {
    abort("problem", "`problem` is only a tour. Give its cities, and the tour as `x0`.")
  }
  metric <- sub("_[23]D$", "", file$weight_type)
  points <- file$coordinates
  explicit <- identical(metric, "EXPLICIT")
  data <- if (explicit) file$weights else points
  sound <- is.numeric(data) && is.matrix(data) && nrow(data) > 0 &&
    if (explicit) {
      nrow(data) == ncol(data)
    } else {
      ncol(data) > 1 && isTRUE(metric %in% tsp_metrics[-(1:2)])
    }
  if (!sound) abort("problem", "`problem` is not as `read_tsplib()` returned it.")
  cities <- if (explicit) tsp_from_matrix(data) else tsp_from_coordinates(data, metric)
  if (!is.null(file$fixed_edges)) cities <- tsp_with_fixed_edges(cities, file$fixed_edges)
  if (metric == "GEO") points <- cbind(longitude = points[, 2], latitude = points[, 1])
  if (!is.null(points)) cities$map <- list(points = points)
  cities$column_report <- paste("a TSPLIB problem with distances of the type", file$weight_type)
  cities
}

tsp_with_fixed_edges <- function(cities, fixed) {
  if (!is.matrix(fixed) || ncol(fixed) != 2 || !all(fixed %in% seq_len(cities$count))) {
    abort("problem", "`problem$fixed_edges` must be a matrix of cities with two columns.")
  }
  tsp_check_tabled(cities$count, "fixed edges")
  tsp_from_matrix(cpp_tsp_distances(cities), fixed[fixed[, 1] != fixed[, 2], , drop = FALSE])
}

tsp_check_tabled <- function(count, what) {
  if (count > tsp_most_tabled) {
    abort("problem", "With ", what, ", `problem` can have at most 5,000 cities, not ", count, ".")
  }
}
