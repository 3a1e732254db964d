# What a plot of a result shows, worked out once for base graphics and ggplot2.

plot_scene <- function(result, type, coordinates, xlim, ylim, log) {
  if (length(result$f_hist) == 0) {
    abort("x", "There is nothing to plot, since the run found no feasible point.")
  }
  if (is.null(type)) {
    type <- if (length(result$x_opt) <= 2 || !is.null(coordinates)) "path" else "convergence"
  }
  scene <- if (check_choice(type, "type", c("path", "convergence")) == "path") {
    path_scene(result, check_coordinates(coordinates, result$x_opt))
  } else {
    convergence_scene(result, log)
  }
  if (!is.null(xlim)) scene$xlim <- check_limits(xlim, "xlim")
  if (!is.null(ylim)) scene$ylim <- check_limits(ylim, "ylim")
  c(scene, list(type = type, title = capitalised(result$method)))
}

check_limits <- function(limits, arg) {
  limits <- check_point(limits, arg)
  if (length(limits) != 2 || limits[[1]] == limits[[2]]) {
    abort_expected(arg, "two different numbers", limits)
  }
  limits
}

check_coordinates <- function(coordinates, x) {
  if (is.null(coordinates)) return(seq_len(min(2, length(x))))
  known <- if (is.character(coordinates)) variable_names(x) else seq_along(x)
  positions <- if (is.atomic(coordinates)) match(coordinates, known)
  if (!(length(positions) %in% 1:2) || anyNA(positions) || anyDuplicated(positions)) {
    abort_expected("coordinates", "one or two different variables of the run", coordinates)
  }
  positions
}

path_of <- function(result, coordinates) {
  path <- result$x_hist[, coordinates, drop = FALSE]
  unname(if (length(coordinates) == 1) cbind(path, result$f_hist) else path)
}

path_scene <- function(result, coordinates) {
  path <- path_of(result, coordinates)
  best <- rbind(c(result$x_opt[coordinates], result$f_opt)[1:2])
  corners <- if (length(coordinates) == 2) feasible_corners(result)[, coordinates]
  shown <- rbind(path, best, corners)
  labels <- c(variable_names(result$x_opt)[coordinates], "f")
  list(
    path = path, best = unname(best), coordinates = coordinates, log = FALSE,
    xlim = padded_range(shown[, 1]), ylim = padded_range(shown[, 2]),
    xlab = labels[[1]], ylab = labels[[2]]
  )
}

convergence_scene <- function(result, log) {
  f <- result$f_hist
  positive <- f[f > 0]
  if (is.null(log)) log <- all(f >= 0) && length(positive) > 0 && max(f) > 1e3 * min(positive)
  if (check_flag(log, "log") && (any(f < 0) || length(positive) == 0)) {
    abort("log", "`log = TRUE` needs positive values, but `f_hist` goes down to ", min(f), ".")
  }
  if (log) f[f == 0] <- NA
  k <- iterate_numbers(result)
  list(
    path = cbind(k, f, deparse.level = 0), log = log, xlim = range(k),
    ylim = range(f, na.rm = TRUE), xlab = "iterate k", ylab = "f"
  )
}

padded_range <- function(values) {
  ends <- range(values, finite = TRUE)
  width <- ends[[2]] - ends[[1]]
  ends + c(-1, 1) * if (width > 1e-12 * max(abs(ends))) 0.15 * width else max(abs(ends) / 10, 1)
}

# What lies behind a path: a `curve`, or contours (`x`, `y`, `z`, `levels`), or a feasible `region`.
backdrop <- function(result, coordinates, xlim, ylim) {
  if (inherits(result, "optimlab_simplex")) {
    return(simplex_backdrop(result, coordinates, xlim, ylim))
  }
  bounds <- attr(result, "bounds")
  axis <- function(limits, i, points) {
    limits <- sort(limits)
    if (!is.null(bounds)) limits <- pmin(pmax(limits, bounds$lower[[i]]), bounds$upper[[i]])
    unique(seq(limits[[1]], limits[[2]], length.out = points))
  }
  if (length(coordinates) == 1) {
    x <- axis(xlim, coordinates, 400)
    return(list(curve = cbind(x, slice_through(result, coordinates)(cbind(x)))))
  }
  values_at <- slice_through(result, coordinates)
  for (points in if (result$engine == "callback") c(60, 150) else c(120, 400)) {
    x <- axis(xlim, coordinates[[1]], points)
    y <- axis(ylim, coordinates[[2]], points)
    z <- matrix(values_at(as.matrix(expand.grid(x, y))), length(x))
    if (crossings(z) < points / 6) return(list(x = x, y = y, z = z, levels = contour_levels(z)))
  }
  list(note = "f varies too fast for contours; zoom in with xlim and ylim")
}

# f as a function of a matrix of points in the chosen coordinates, with the rest as in x_opt.
slice_through <- function(result, coordinates) {
  f <- attr(result, "objective")
  x <- result$x_opt
  if (is.null(f) || anyNA(x)) return(function(points) rep(NA_real_, nrow(points)))
  value_at <- function(point) {
    x[coordinates] <- point
    tryCatch(suppressWarnings(as.double(f(x))[[1]]), error = function(e) NA_real_)
  }
  compiled <- result$engine == "compiled"
  if (compiled && !isTRUE(all.equal(value_at(x[coordinates]), result$f_opt))) {
    message("`f` or its data have changed since the run, so `f` is not drawn.")
    return(function(points) rep(NA_real_, nrow(points)))
  }
  kept <- if (compiled) attr(suppressWarnings(objective(f, x)), "state")$kept
  function(points) {
    seed <- globalenv()$.Random.seed
    if (!is.null(seed)) on.exit(assign(".Random.seed", seed, envir = globalenv())) # nolint
    values <- if (is.null(kept)) {
      apply(points, 1, value_at)
    } else {
      cpp_values_at(kept, x, coordinates, points)
    }
    replace(values, !is.finite(values), NA)
  }
}

# How often a line across the grid crosses the middle level, on average.
crossings <- function(z) {
  above <- z > stats::median(z, na.rm = TRUE)
  max(
    sum(abs(diff(above)), na.rm = TRUE) / ncol(z), sum(abs(diff(t(above))), na.rm = TRUE) / nrow(z)
  )
}

# Levels that split the area evenly show a narrow valley as well as its walls. A surface that
# oscillates crosses each level many times, and so gets fewer.
contour_levels <- function(z) {
  if (min(dim(z)) < 2 || length(unique(z[!is.na(z)])) < 2) return(NULL)
  shares <- if (crossings(z) > 4) c(0.25, 0.75) else c(0.01, 0.04, seq(0.1, 0.95, 0.11))
  levels <- stats::quantile(z, shares, na.rm = TRUE, names = FALSE)
  gap <- pmin(diff(c(-Inf, levels)), diff(c(levels, Inf)))
  unique(round(levels, pmin(1 - floor(log10(3 * gap)), 300)))
}
