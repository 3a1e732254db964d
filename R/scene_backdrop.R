# What lies behind a path: the graph or the contours of f, and the constraints.

# A function of the visible limits that gives those layers. Labels keep clear of `taken`.
run_backdrop <- function(result, coordinates, taken = NULL) {
  force(coordinates)
  force(taken)
  if (inherits(result, "optimlab_simplex")) {
    return(function(xlim, ylim) simplex_backdrop(result, coordinates, xlim, ylim))
  }
  layers <- function(xlim, ylim, levels = NULL) {
    window <- list(sort(xlim), sort(ylim))
    through <- if (anyNA(result$x_opt)) result$x_hist[nrow(result$x_hist), ] else result$x_opt
    walls <- constraint_layers(attr(result, "constraints"), through, coordinates, window)
    drawn <- backdrop(result, coordinates, xlim, ylim)
    c(
      backdrop_layers(drawn, pieces(list(taken, layer_points(walls))), levels), walls,
      bound_layers(attr(result, "bounds"), coordinates, window),
      if (!is.null(drawn)) slice_note(through, coordinates)
    )
  }
  contoured <- length(coordinates) == 2 && !is.null(attr(result, "objective"))
  if (contoured) layers else function(xlim, ylim) layers(xlim, ylim)
}

slice_note <- function(x, coordinates) {
  if (length(x) == length(coordinates)) return(NULL)
  others <- stats::setNames(x, variable_names(x))[-coordinates]
  note_layer(paste("f is drawn where", format_point(zapsmall(others), 3, 3)))
}

layer_points <- function(layers) {
  lines <- Filter(function(layer) layer$kind == "lines", layers)
  pieces(lapply(lines, function(layer) cbind(layer$data$x, layer$data$y)))
}

# f within the limits and the run's bounds: a `curve`, or a grid with `levels` and perhaps a `note`.
backdrop <- function(result, coordinates, xlim, ylim) {
  f <- attr(result, "objective")
  if (is.null(f) || anyNA(result$x_opt)) return(NULL)
  compiled <- identical(result[["engine"]], "compiled")
  if (compiled && !isTRUE(all.equal(value_or_na(f, result$x_opt), result$f_opt))) {
    message("`f` or its data have changed since the run, so `f` is not drawn.")
    return(NULL)
  }
  bounds <- attr(result, "bounds")
  limits <- Map(function(limits, i) {
    if (is.null(bounds)) {
      sort(limits)
    } else {
      pmin(pmax(sort(limits), bounds$lower[[i]]), bounds$upper[[i]])
    }
  }, list(xlim, ylim)[seq_along(coordinates)], coordinates)
  values_at <- slice_through(f, result$x_opt, coordinates, compiled)
  sampled(values_at, limits, compiled, isTRUE(result[["maximize"]]))
}

sampled <- function(values_at, limits, cheap, maximize = FALSE) {
  if (length(limits) == 1) {
    x <- along_axis(limits[[1]])
    return(list(curve = cbind(x, values_at(cbind(x)))))
  }
  for (points in if (cheap) c(120, 400) else c(60, 150)) {
    grid <- grid_of(values_at, limits, points)
    if (crossings(grid$z) < points / 6) return(c(grid, list(levels = contour_levels(grid$z))))
  }
  grid <- envelope(grid, maximize)
  c(grid, list(levels = contour_levels(grid$z), note = paste(
    "f ripples too finely to draw, so these are contours of its",
    if (maximize) "highest" else "lowest", "value nearby"
  )))
}

# The best value around each of 25 by 25 points of a grid.
envelope <- function(grid, maximize) {
  lines <- lapply(dim(grid$z), even_positions, 25)
  near <- Map(function(centres, count) {
    lapply(centres, function(centre) which(abs(seq_len(count) - centre) <= count / 30))
  }, lines, dim(grid$z))
  best <- function(i, j) {
    values <- stats::na.omit(c(grid$z[near[[1]][[i]], near[[2]][[j]]]))
    if (length(values) == 0) NA else range(values)[[1 + maximize]]
  }
  z <- outer(seq_along(lines[[1]]), seq_along(lines[[2]]), Vectorize(best))
  list(x = grid$x[lines[[1]]], y = grid$y[lines[[2]]], z = z)
}

along_axis <- function(limits) seq(limits[[1]], limits[[2]], length.out = 400)

backdrop_layers <- function(backdrop, taken = NULL, levels = NULL) {
  if (!is.null(levels) && !is.null(backdrop$z)) backdrop$levels <- levels
  c(
    if (!is.null(backdrop$note)) note_layer(backdrop$note),
    scene_layer("lines", backdrop$curve, backdrop_colour, size = 2),
    contour_layers(backdrop[c("x", "y", "z")], backdrop$levels, taken)
  )
}

value_or_na <- function(f, x) values_or_na(f, x, 1)

values_or_na <- function(f, x, count) {
  catching(
    suppressWarnings(as.double(f(x))[seq_len(count)]), error = function(e) rep(NA, count) + 0
  )
}

# f as a function of a matrix of points in the chosen coordinates, with the rest as in x.
slice_through <- function(f, x, coordinates, compile = TRUE) {
  x[] <- as.double(x)
  kept <- if (compile) catching(
    attr(suppressWarnings(objective(f, x)), "state")$kept, error = function(e) NULL
  )
  function(points) {
    if (is.null(kept)) return(drop(values_on(f, x, coordinates, points, 1)))
    values <- keeping_stream(cpp_values_at(kept, x, coordinates, points))
    replace(values, !is.finite(values), NA)
  }
}

# The first `count` values of f at each of the points, with a row for each point.
values_on <- function(f, x, coordinates, points, count) {
  values <- keeping_stream(vapply(seq_len(nrow(points)), function(i) {
    values_or_na(f, replace(x, coordinates, points[i, ]), count)
  }, numeric(count)))
  matrix(replace(values, !is.finite(values), NA), ncol = count, byrow = TRUE)
}

# A column for each value of a function, or of a list of them, of which the first 50 are drawn.
constraint_values <- function(functions, x, coordinates, points) {
  do.call(cbind, lapply(c(functions), function(f) {
    count <- keeping_stream(catching(length(suppressWarnings(f(x))), error = function(e) 1))
    values_on(f, x, coordinates, points, max(min(count, 50), 1))
  }))
}

infeasible_veil <- "#EBD9BFB8"

# The curves on which the constraints are zero, with a veil where an inequality fails.
constraint_layers <- function(constraints, x, coordinates, window) {
  constraints <- Filter(length, constraints[c("equality", "inequality")])
  if (length(constraints) == 0 || anyNA(x)) return(NULL)
  axes <- grid_axes(window, if (length(coordinates) == 1) 400 else 90)
  single <- length(coordinates) == 1
  if (single) axes$y <- window[[2]]
  points <- if (single) cbind(axes$x) else as.matrix(expand.grid(axes))
  values <- lapply(constraints, constraint_values, x, coordinates, points)
  as_grid <- function(z) c(axes, list(z = matrix(z, length(axes$x), length(axes$y))))
  all <- do.call(cbind, values)
  curves <- lapply(seq_len(ncol(all)), function(j) level_curves(as_grid(all[, j]), 0))
  veil <- if (!is.null(values$inequality)) {
    worst <- do.call(pmax, as.data.frame(values$inequality))
    below_layer(as_grid(-replace(worst, is.na(worst), 1)), -.Machine$double.xmin, infeasible_veil)
  }
  c(
    veil, if (!is.null(veil)) key_layer("infeasible", "#EBD9BF"),
    scene_layer("lines", pieces(unlist(curves, FALSE)), "black", size = 2, key = "constraint")
  )
}

bound_layers <- function(bounds, coordinates, window) {
  lines <- lapply(seq_along(if (!is.null(bounds)) coordinates), function(axis) {
    at <- c(bounds$lower[[coordinates[[axis]]]], bounds$upper[[coordinates[[axis]]]])
    at <- at[at > window[[axis]][[1]] & at < window[[axis]][[2]]]
    lapply(at, function(limit) cbind(limit, window[[3 - axis]])[, if (axis == 1) 1:2 else 2:1])
  })
  lines <- unlist(lines, FALSE)
  if (length(lines) == 0) return(NULL)
  inner <- window
  for (axis in seq_along(coordinates)) {
    ends <- c(bounds$lower[[coordinates[[axis]]]], bounds$upper[[coordinates[[axis]]]])
    inner[[axis]] <- pmin(pmax(ends, window[[axis]][[1]]), window[[axis]][[2]])
  }
  corners <- function(box) cbind(box[[1]][c(1, 2, 2, 1)], box[[2]][c(1, 1, 2, 2)])
  c(
    scene_layer("area", pieces(list(corners(window), corners(inner))), NA, fill = infeasible_veil),
    scene_layer("lines", pieces(lines), "grey30", dashed = TRUE, key = "bound")
  )
}
