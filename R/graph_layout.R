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
  if (length(at) == 1) return(at)
  gaps <- Mod(outer(at, at, "-")) + diag(Inf, length(at))
  at / stats::median(apply(gaps, 1, min))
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

# Each edge as points from rim to rim. Edges between the same two vertices bow apart.
graph_edge_curves <- function(graph, at, radius) {
  low <- pmin(graph$from, graph$to)
  high <- pmax(graph$from, graph$to)
  pair <- paste(low, high)
  rank <- stats::ave(low, pair, FUN = seq_along)
  bow <- rank - (stats::ave(low, pair, FUN = length) + 1) / 2
  along <- seq(0, 1, length.out = 81)
  lapply(seq_along(low), function(edge) {
    a <- at[[graph$from[[edge]]]]
    b <- at[[graph$to[[edge]]]]
    curve <- if (low[[edge]] == high[[edge]]) {
      outward <- exp(1i * Arg(a - mean(at)))
      a + outward * radius * (0.6 + 0.5 * rank[[edge]]) * (1 - exp(2i * pi * along))
    } else {
      sideways <- 1i * exp(1i * Arg(at[[high[[edge]]]] - at[[low[[edge]]]]))
      a + (b - a) * along + sideways * 1.3 * bow[[edge]] * along * (1 - along)
    }
    outside <- Mod(curve - a) >= radius & Mod(curve - b) >= radius
    if (sum(outside) > 2) curve[outside] else curve
  })
}
