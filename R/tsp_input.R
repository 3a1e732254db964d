# The cities as C++ reads them, with their `labels`, and in `map` what a plot needs.
tsp_cities <- function(problem) {
  if (inherits(problem, "optimlab_tsplib")) return(tsp_from_file(problem))
  if (inherits(problem, "dist")) return(tsp_from_dist(problem))
  given <- problem
  if (is.data.frame(problem) || inherits(problem, "Matrix")) problem <- as.matrix(problem)
  if (!is.matrix(problem) || !is.numeric(problem) || length(problem) == 0) {
    abort_expected("problem", "numeric coordinates, distances or a TSPLIB problem", given)
  }
  varies <- function(values) length(unique(values[is.finite(values)])) > 1
  points <- nrow(problem) != ncol(problem) ||
    (ncol(problem) <= 3 && (is.data.frame(given) || varies(diag(problem))))
  if (points) tsp_from_coordinates(problem, "EXACT") else tsp_from_matrix(problem)
}

tsp_metrics <- c("MATRIX", "PACKED", "EXACT", "EUC", "CEIL", "MAN", "MAX", "ATT", "GEO")

# Drawing distances takes an eigendecomposition, which is too slow for more cities than this.
tsp_most_scaled <- 1000

tsp_describe <- function(data, metric, count, labels, map, dimensions = 0) {
  if (!is.double(data)) storage.mode(data) <- "double"
  if (length(data) > 0 && !isTRUE(max(-min(data), max(data)) <= 1e100)) {
    abort(
      "problem", "`problem` must hold finite numbers up to 1e100, and no NA.\n",
      "For a missing road, use a distance longer than any tour."
    )
  }
  list(
    data = data, metric = match(metric, tsp_metrics) - 1, count = count, labels = labels, map = map,
    dimensions = dimensions
  )
}

tsp_from_coordinates <- function(points, metric) {
  if (ncol(points) > 1000) {
    abort("problem", "`problem` must be square, or have at most 1,000 columns.")
  }
  map <- list(points = points, labels = rownames(points))
  tsp_describe(points, metric, nrow(points), rownames(points), map, ncol(points))
}

tsp_from_matrix <- function(distances) {
  if (!isTRUE(all(diag(distances) == 0))) diag(distances) <- 0
  labels <- rownames(distances)
  if (is.null(labels)) labels <- colnames(distances)
  if (!anyDuplicated(labels) && setequal(
    labels, colnames(distances)
  ) && !identical(labels, colnames(distances))) {
    distances <- distances[, match(labels, colnames(distances))]
  }
  map <- if (nrow(distances) <= tsp_most_scaled) list(distances = distances, labels = labels)
  tsp_describe(distances, "MATRIX", nrow(distances), labels, map)
}

tsp_from_dist <- function(distances) {
  n <- attr(distances, "Size")
  if (!is.numeric(distances) || !is_number(n) || n < 1 || length(distances) != choose(n, 2)) {
    abort("problem", "`problem` is a `dist` without cities, or of the wrong length.")
  }
  labels <- attr(distances, "Labels")
  map <- if (n <= tsp_most_scaled) list(distances = distances, labels = labels)
  tsp_describe(distances, "PACKED", n, labels, map)
}

tsp_from_file <- function(file) {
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
  if (metric == "GEO") points <- cbind(longitude = points[, 2], latitude = points[, 1])
  if (!is.null(points)) cities$map <- list(points = points)
  cities
}
