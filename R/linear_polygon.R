# The feasible region of a linear program in two variables.

# Each row (a1, a2, b) stands for a1 * x1 + a2 * x2 <= b.
half_planes <- function(model) {
  rows <- cbind(model$rows, model$rhs)
  planes <- rbind(
    rows[model$senses >= 0, , drop = FALSE], -rows[model$senses <= 0, , drop = FALSE],
    cbind(diag(length(model$cost)), model$upper), -cbind(diag(length(model$cost)), model$lower)
  )
  planes[is.finite(planes[, ncol(planes)]), , drop = FALSE]
}

# A point this near a line, as a share of the distances in the picture, is drawn on it.
on_the_line <- 1e-9

clip_polygon <- function(corners, plane) {
  excess <- drop(corners %*% plane[1:2]) - plane[[3]]
  excess[abs(excess) < on_the_line * max(abs(excess), 0)] <- 0
  following <- c(seq_along(excess)[-1], 1)
  kept <- lapply(seq_along(excess), function(i) {
    j <- following[[i]]
    share <- excess[[i]] / (excess[[i]] - excess[[j]])
    rbind(
      if (excess[[i]] <= 0) corners[i, ],
      if (excess[[i]] * excess[[j]] < 0) corners[i, ] + share * (corners[j, ] - corners[i, ])
    )
  })
  do.call(rbind, c(list(matrix(0, 0, 2)), kept))
}

feasible_polygon <- function(model, xlim, ylim) {
  planes <- half_planes(model)
  corners <- cbind(xlim[c(1, 2, 2, 1)], ylim[c(1, 1, 2, 2)])
  for (i in seq_len(nrow(planes))) corners <- clip_polygon(corners, planes[i, ])
  corners
}

# The vertices near enough to the path to be worth showing with it.
feasible_corners <- function(result) {
  model <- if (inherits(result, "optimlab_simplex")) attr(result, "model")
  if (is.null(model)) return(NULL)
  reach <- c(-10, 10) * max(abs(result$x_hist), 1)
  corners <- feasible_polygon(model, reach, reach)
  corners[rowSums(abs(corners) >= 0.999 * reach[[2]]) == 0, , drop = FALSE]
}

simplex_backdrop <- function(result, coordinates, xlim, ylim) {
  model <- attr(result, "model")
  if (is.null(model) || length(coordinates) != 2) return(NULL)
  model$rows <- model$rows[, coordinates, drop = FALSE]
  model[c("cost", "lower", "upper")] <- lapply(model[c("cost", "lower", "upper")], `[`, coordinates)
  region_layers(feasible_polygon(model, xlim, ylim), banded_cost(model))
}
