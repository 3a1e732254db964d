# Positions are complex numbers, scaled so that a typical edge is 1 long.

graph_check_layout <- function(layout, labels) {
  if (is.data.frame(layout)) layout <- as.matrix(layout)
  if (!is.numeric(layout) || !identical(dim(layout), c(length(labels), 2L))) {
    abort_expected("layout", paste("a", length(labels), "x 2 numeric matrix"), layout)
  }
  check_finite(layout, "layout")
  rows <- seq_along(labels)
  if (!is.null(rownames(layout))) rows <- match(rows, graph_match(rownames(layout), labels))
  if (anyNA(rows)) abort("layout", "The row names of `layout` must be the vertices.")
  at <- complex(real = layout[rows, 1], imaginary = layout[rows, 2])
  if (anyDuplicated(at)) abort("layout", "`layout` must give each vertex a place of its own.")
  gaps <- Mod(outer(at, at, "-")) + diag(Inf, length(at))
  structure(at / stats::median(apply(gaps, 1, min)), given = TRUE)
}

graph_positions <- function(graph) {
  size <- length(graph$labels)
  plain <- structure(data.frame(from = graph$from, to = graph$to), vertices = seq_len(size))
  if (size <= 2) return(seq_len(size) + 0i)
  sides <- if (graph$kind %in% c("sides", "matching")) check_bipartite(plain)$side
  if (!is.null(graph$row_count)) sides <- as.double(seq_len(size) > graph$row_count)
  if (length(sides) > 0 && !anyNA(sides)) {
    rank <- stats::ave(sides, sides, FUN = function(side) seq_along(side) - (length(side) + 1) / 2)
    return(complex(real = sides * max(1.5, size / 4), imaginary = -0.7 * rank))
  }
  hops <- unname(floyd_warshall(plain, directed = FALSE, trace = FALSE)$distance)
  hops[hops == Inf] <- max(hops[hops < Inf], 1) + 0.5
  at <- graph_spread(graph_least_stress(hops))
  # The start goes to the left, and the end, or else the farthest vertex, to the right.
  first <- c(graph$source, 1)[[1]]
  last <- c(setdiff(graph$sink, first), which.max(Mod(at - at[[first]])))[[1]]
  at * exp(-1i * Arg(at[[last]] - at[[first]]))
}

# Places vertices so that their distances resemble `hops`, by stress majorisation. The starts are
# fixed, which leaves the random stream alone and gives every step of a run the same picture.
graph_least_stress <- function(hops) {
  size <- nrow(hops)
  weights <- ifelse(hops > 0, hops^-2, 0)
  smoother <- solve(diag(rowSums(weights)) - weights + 1 / size)
  settled <- lapply(1:6, function(start) {
    at <- sqrt(seq_len(size)) * exp(2i * pi * seq_len(size) * sqrt(start + 0.37))
    for (round in 1:100) {
      offsets <- outer(at, at, "-")
      at <- drop(smoother %*% rowSums(weights * hops * offsets / pmax(Mod(offsets), 1e-9)))
    }
    at
  })
  stress <- vapply(settled, function(at) sum(weights * (Mod(outer(at, at, "-")) - hops)^2), 0)
  settled[[which.min(stress)]]
}

# Pushes apart vertices that are too close to be told apart.
graph_spread <- function(at, least = 0.75) {
  for (round in 1:50) {
    offsets <- outer(at, at, "-")
    at <- at + 0.3 * rowSums(offsets * pmax(least / pmax(Mod(offsets), 1e-9) - 1, 0))
  }
  at
}
