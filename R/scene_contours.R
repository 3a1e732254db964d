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

# Levels that split the area evenly show a narrow valley as well as its walls. Each then moves to
# the roundest number near it. A surface that oscillates crosses each level many times, and gets
# fewer.
contour_levels <- function(z) {
  if (min(dim(z)) < 2 || length(unique(z[!is.na(z)])) < 2) return(NULL)
  shares <- if (crossings(z) > 4) c(0.08, 0.35, 0.7) else c(0.01, 0.04, seq(0.1, 0.95, 0.11))
  levels <- unique(stats::quantile(z, shares, na.rm = TRUE, names = FALSE))
  gaps <- diff(c(min(z, na.rm = TRUE), levels, max(z, na.rm = TRUE))) / 2
  unique(mapply(roundest, levels - utils::head(gaps, -1), levels + gaps[-1]))
}

# A multiple within the interval of the largest power of ten, or half of one, that has any.
roundest <- function(low, high) {
  units <- c(outer(c(1, 0.5), 10^(ceiling(log10(max(abs(c(low, high))))) - 0:14)))
  multiples <- round((low / 2 + high / 2) / units) * units
  signif(c(multiples[which(multiples > low & multiples < high)], low)[[1]], 15)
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

# Darker is lower. The labels keep clear of the points or the path `taken`.
contour_layers <- function(grid, levels, taken = NULL) {
  if (length(levels) == 0) return(NULL)
  shades <- grDevices::colorRampPalette(c(diagram_colours[["lowest"]], "white"))(length(levels) + 1)
  bands <- flattened(rev(Map(below_layer, list(grid), levels, utils::head(shades, -1))))
  if (crossings(grid$z) > 4) {
    ends <- paste(c("f <", "f >"), as_digits(range(levels)))
    return(c(bands, key_layer(ends[[1]], shades[[1]]), key_layer(ends[[2]], "white")))
  }
  curves <- lapply(levels, level_curves, grid = grid)
  drawn <- lengths(curves) > 0
  spots <- lapply(curves[drawn], function(level) evenly(do.call(rbind, level), 60))
  lines <- scene_layer("lines", pieces(unlist(curves, FALSE)), "#7F909B", size = 0.8)
  c(
    bands, lapply(lines, c, list(grid = grid)),
    label_layer(
      do.call(rbind, spots), number_text(levels[drawn], level_digits(levels)), "grey25",
      rep(seq_along(spots), vapply(spots, nrow, 0)), sides = 0, rank = 0,
      avoid = scene_layer("lines", taken, NA)
    )
  )
}

grid_in <- function(layers) flattened(lapply(layers, `[[`, "grid"))

# The contours through the points under discussion, which have these `values`.
through_layers <- function(grid, values) {
  if (is.null(values) || is.null(grid)) return(NULL)
  values <- unique(signif(values[is.finite(values)], 10))
  if (!(length(values) %in% 1:6)) return(NULL)
  curves <- lapply(values, level_curves, grid = grid)
  scene_layer(
    "lines", pieces(unlist(curves, FALSE)), "#6F4C9B", size = 1.8, solid = TRUE,
    key = paste("f =", toString(number_text(values[lengths(curves) > 0])))
  )
}
