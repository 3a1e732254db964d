# Contours and shaded regions of a `grid`, which is a list of `x`, `y` and the matrix `z`.

grid_of <- function(values_at, limits, points) {
  axes <- grid_axes(limits, points)
  c(axes, list(z = matrix(values_at(as.matrix(expand.grid(axes))), length(axes$x))))
}

grid_axes <- function(limits, points) {
  axes <- lapply(limits, function(ends) unique(seq(ends[[1]], ends[[2]], length.out = points)))
  stats::setNames(axes, c("x", "y"))
}

# How often a line across the grid crosses the middle level, on average.
crossings <- function(z) {
  above <- z > stats::median(z, na.rm = TRUE)
  across <- function(above) sum(abs(diff(above)), na.rm = TRUE) / ncol(above)
  max(across(above), across(t(above)))
}

# Levels that split the area evenly show a narrow valley as well as its walls. A surface that
# oscillates crosses each level many times, and so gets fewer.
contour_levels <- function(z) {
  if (min(dim(z)) < 2 || length(unique(z[!is.na(z)])) < 2) return(NULL)
  shares <- if (crossings(z) > 4) c(0.08, 0.35, 0.7) else c(0.01, 0.04, seq(0.1, 0.95, 0.11))
  levels <- unique(stats::quantile(z, shares, na.rm = TRUE, names = FALSE))
  gap <- pmin(diff(c(-Inf, levels)), diff(c(levels, Inf)), diff(range(z, na.rm = TRUE)))
  unique(round(levels, pmin(1 - floor(log10(3 * gap)), 300)))
}

# The curves at one level, each as a matrix of points.
level_curves <- function(grid, level) {
  if (min(dim(grid$z)) < 2 || !isTRUE(any(grid$z < level) && any(grid$z > level))) return(list())
  curves <- suppressWarnings(grDevices::contourLines(grid$x, grid$y, grid$z, levels = level))
  lapply(curves, function(curve) cbind(curve$x, curve$y))
}

# Where z is below the level. A high rim around the grid closes every curve.
below_layer <- function(grid, level, fill) {
  if (min(dim(grid$z)) < 2) return(NULL)
  high <- level + 2 * max(abs(grid$z - level), 1, na.rm = TRUE)
  rim <- function(axis) {
    n <- length(axis)
    c(axis[[1]] - (axis[[2]] - axis[[1]]) / 8, axis, axis[[n]] + (axis[[n]] - axis[[n - 1]]) / 8)
  }
  z <- rbind(high, cbind(high, replace(grid$z, is.na(grid$z), high), high), high)
  closed <- list(x = rim(grid$x), y = rim(grid$y), z = z)
  if (is.infinite(high) || anyDuplicated(closed$x) || anyDuplicated(closed$y)) return(NULL)
  curves <- Filter(function(curve) nrow(curve) > 2, level_curves(closed, level))
  scene_layer("area", pieces(curves), NA, fill = fill)
}

# The fewest digits, from 4 on, that tell the levels apart.
level_digits <- function(levels) {
  Find(function(digits) !anyDuplicated(number_text(levels, digits)), 4:15, nomatch = 15)
}

# Darker is lower. The labels keep clear of the points in `taken`.
contour_layers <- function(grid, levels, taken = NULL) {
  if (length(levels) == 0) return(NULL)
  shades <- grDevices::colorRampPalette(c("#A9C4D4", "white"))(length(levels) + 1)
  bands <- flattened(rev(Map(below_layer, list(grid), levels, utils::head(shades, -1))))
  if (crossings(grid$z) > 4) {
    ends <- paste(c("f <", "f >"), as_digits(range(levels)))
    return(c(bands, key_layer(ends[[1]], shades[[1]]), key_layer(ends[[2]], "white")))
  }
  curves <- lapply(levels, level_curves, grid = grid)
  drawn <- lengths(curves) > 0
  options <- lapply(curves[drawn], function(level) evenly(do.call(rbind, level), 60))
  window <- cbind(range(grid$x), range(grid$y))
  spots <- clear_spots(options, window, taken)
  # A curve that only grazes the frame goes without a label, which would be cut off.
  inside <- abs(in_window(spots, window) - 0.5) < 0.475
  spots[!(inside[, 1] & inside[, 2]), ] <- NA
  c(
    bands, scene_layer("lines", pieces(unlist(curves, FALSE)), "#7F909B", size = 0.8),
    scene_layer(
      "labels", spots, "grey25", label = number_text(levels[drawn], level_digits(levels)),
      fill = label_veil, size = 0.65
    )
  )
}
