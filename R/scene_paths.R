# The path of a run, or of several, on its landscape.

# The names of `runs`, if any, go in the legend. With a `step`, each is drawn as far as that.
runs_scene <- function(runs, type = NULL, coordinates = NULL, log = NULL, colours = NULL,
                       step = NULL) {
  runs <- lapply(check_valued(runs), valued_iterates)
  first <- runs[[1]]
  if (is.null(colours)) colours <- colours_of(runs)
  if (is.null(type)) {
    type <- if (length(first$x_opt) <= 2 || !is.null(coordinates)) "path" else "convergence"
  }
  shared <- plotted_series$field %in% Reduce(intersect, lapply(runs, names))
  staged <- if (check_choice(type, "type", c("path", rownames(plotted_series)[shared])) == "path") {
    paths_scenes(runs, check_coordinates(coordinates, first$x_opt), colours)
  } else {
    series_scenes(runs, plotted_series[type, ], log, colours)
  }
  scene <- staged(step)
  if (type != "path" && length(runs) > 1) {
    scene$layers <- c(scene$layers, divergence_notes(runs, framed_rows_of(runs)))
  }
  c(scene, list(title = if (is.null(names(runs))) capitalised(first$method)))
}

check_valued <- function(runs) {
  if (all(vapply(runs, function(run) any(is.finite(run$f_hist)), NA))) return(runs)
  abort("x", "There is nothing to plot, since a run has no history or found no feasible point.")
}

# A search has no value at the infeasible points that it rejects.
valued_iterates <- function(run) {
  valued <- is.finite(run$f_hist)
  if (all(valued)) return(run)
  run$k_hist <- iterate_numbers(run)
  run$x_hist <- run$x_hist[valued, , drop = FALSE]
  series <- intersect(c("k_hist", plotted_series$field), names(run))
  run[series] <- lapply(run[series], `[`, valued)
  run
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

# Points in the plane of a plot: two coordinates, or one and the value.
in_plane <- function(points, values, coordinates) {
  points <- rbind(points)[, coordinates, drop = FALSE]
  unname(if (length(coordinates) == 1) cbind(points, values) else points)
}

path_of <- function(result, coordinates) in_plane(result$x_hist, result$f_hist, coordinates)

# The rows of the history that a frame should hold: all, or the first few if the run diverges. It
# does if it says so, or if it ends worse than it began with by far its longest step.
framed_rows <- function(run) {
  rows <- seq_along(run$f_hist)
  legs <- sqrt(rowSums((rows_of(run$x_hist, -1) - rows_of(run$x_hist, -length(rows)))^2))
  first <- legs[legs > 0][1]
  worse <- diff(run$f_hist[range(rows)]) * (1 - 2 * run$maximize) > 0
  diverges <- run$status == "diverged" ||
    (worse && which.max(legs) == length(legs) && max(legs) > 10 * first)
  if (!isTRUE(diverges)) return(rows)
  rows[c(0, cummax(legs)) <= 5 * max(first, 0, na.rm = TRUE)]
}

# Beside a run that does not diverge, only the start of one that does counts.
framed_rows_of <- function(runs) {
  rows <- lapply(runs, framed_rows)
  cut <- are_cut_short(runs, rows)
  if (all(cut)) rows else replace(rows, cut, 1)
}

are_cut_short <- function(runs, rows) lengths(rows) < lengths(lapply(runs, `[[`, "f_hist"))

divergence_notes <- function(runs, rows) {
  cut <- are_cut_short(runs, rows)
  if (!any(cut)) return(NULL)
  who <- if (is.null(names(runs))) "The run" else names(runs)[cut]
  note_layer(paste0(paste(who, "diverges", collapse = ", "), ", and leaves the picture"))
}

# A long, winding path is drawn thin, and `pale` if its trend goes on top.
path_layers <- function(path, colour, key = NULL, marked = nrow(path) <= 200, pale = FALSE) {
  if (nrow(path) == 0) return(NULL)
  line <- if (nrow(path) == 1) path[c(1, 1), ] else path
  # How many times over the path crosses its own extent, along the axis where that is more.
  winding <- max(
    colSums(abs(diff(line))) / apply(line, 2, function(x) diff(range(x))), 0, na.rm = TRUE
  )
  if (pale) colour <- grDevices::colorRampPalette(c(colour, "white"))(6)[[4]]
  layers <- c(
    scene_layer(
      "lines", line, colour, size = if (winding > 15 && nrow(path) > 300) 1.1 else 2, key = key
    ),
    if (marked) scene_layer("points", path, colour, size = 0.7)
  )
  lapply(layers, c, path = TRUE)
}

# The running mean of a long path that swings from side to side, which would otherwise be a blot.
trend <- function(path) {
  if (nrow(path) < 1000 || !all(is.finite(path))) return(NULL)
  legs <- diff(path)
  reverses <- rowSums(legs[-1, ] * legs[-nrow(legs), ]) < 0
  if (sum(reverses[-1] & reverses[-length(reverses)]) < 0.9 * max(sum(reverses), 500)) return(NULL)
  blocks <- ceiling(seq_len(nrow(path)) / (2 * ceiling(nrow(path) / 600)))
  unname(rowsum(path, blocks) / tabulate(blocks))
}

# The same layers, with only the rows up to `step` shown.
as_far_as <- function(layers, run, step) {
  if (is.null(step)) return(layers)
  lapply(layers, replace, "shown", sum(iterate_numbers(run) <= step + 1))
}

# Arrowheads at even distances along a path.
direction_layer <- function(path, colour, window) {
  if (nrow(path) < 2) return(NULL)
  mean_path <- trend(path)
  if (!is.null(mean_path)) path <- mean_path
  legs <- sqrt(rowSums(diff(in_window(path, window))^2))
  # Only the part in sight counts, or a run that diverges would have no arrowhead there.
  legs[!is_in_window(path, window, 1.5)[-1]] <- 0
  distance <- c(0, cumsum(legs))
  total <- distance[[length(distance)]]
  # A path that winds about has no one direction.
  if (!isTRUE(total > 0.08) || (total > 6 && length(legs) > 50)) return(NULL)
  count <- min(ceiling(total / 0.3), 8)
  at <- total * (seq_len(count) - 0.5) / count
  leg <- findInterval(at, distance, all.inside = TRUE)
  share <- ifelse(legs[leg] > 0.08, 0.55, (at - distance[leg]) / legs[leg])
  moves <- path[leg + 1, , drop = FALSE] - path[leg, , drop = FALSE]
  tips <- path[leg, , drop = FALSE] + share * moves
  scene_segments("arrows", tips - 0.004 * moves / legs[leg], tips, colour = colour, size = 2)
}

# A path along one axis would stretch the other until every angle is wrong. The variable's own size
# caps the widening, as the two may be in different units.
less_narrow <- function(limits, other) {
  width <- min(0.5 * diff(other), max(abs(limits)))
  if (width > diff(limits)) mean(limits) + c(-0.5, 0.5) * width else limits
}

# A scene with axes for the plane of a run, which shows the points `shown`.
plane_scene <- function(run, coordinates, layers, shown, taken = NULL) {
  labels <- c(variable_names(run$x_opt)[coordinates], "f")
  if (length(run$x_opt) == 1 && is.null(names(run$x_opt))) labels[[1]] <- "x"
  limits <- list(padded_range(shown[, 1]), padded_range(shown[, 2]))
  if (length(coordinates) == 2) limits <- Map(less_narrow, limits, rev(limits))
  list(
    layers = layers, backdrop = run_backdrop(run, coordinates, taken), ground = ground_of(run),
    axes = TRUE, xlim = limits[[1]], ylim = limits[[2]], xlab = labels[[1]], ylab = labels[[2]]
  )
}

# A function from a step, or NULL for the whole run, to the scene.
paths_scenes <- function(runs, coordinates, colours) {
  first <- host_of(runs)
  if (!share_ground(runs)) {
    abort(
      "type", "The runs are on different functions, so their paths share no plot.\n",
      "Leave `type` out, or use \"convergence\"."
    )
  }
  paths <- unname(lapply(runs, path_of, coordinates))
  best <- do.call(rbind, lapply(runs, function(run) in_plane(run$x_opt, run$f_opt, coordinates)))
  corners <- if (length(coordinates) == 2) feasible_corners(first)[, coordinates]
  rows <- framed_rows_of(runs)
  shown <- Map(rows_of, paths, rows)
  stays <- !are_cut_short(runs, rows)
  scene <- plane_scene(
    first, coordinates, NULL, do.call(rbind, c(shown, list(best[stays, , drop = FALSE], corners))),
    pieces(lapply(shown, evenly, 600))
  )
  notes <- divergence_notes(runs, rows)
  constrained <- length(c(attr(first, "constraints"), attr(first, "bounds"))) > 0
  trends <- lapply(paths, trend)
  lines <- lapply(seq_along(runs), function(i) {
    pale <- !is.null(trends[[i]])
    path_layers(paths[[i]], colours[[i]], if (!pale) names(runs)[i], pale = pale)
  })
  means <- lapply(seq_along(runs), function(i) {
    key <- c(names(runs)[i], "mean of the zigzag")[[1]]
    scene_layer("lines", trends[[i]], colours[[i]], size = 4, key = key)
  })
  starts <- marker_layer(do.call(rbind, lapply(paths, utils::head, 1)), "white", key = "start")
  function(step) {
    ends <- if (is.null(step)) {
      window <- cbind(scene$xlim, scene$ylim)
      c(flattened(Map(direction_layer, paths, colours, list(window))), best_layers(best, colours))
    } else {
      flattened(Map(position_layer, runs, paths, colours, step))
    }
    shown <- Map(as_far_as, lines, runs, list(step))
    trended <- lengths(trends) > 0
    averaged <- if (is.null(step)) means else lapply(means, lapply, replace, "shown", 0)
    layers <- c(flattened(c(shown[trended], averaged, shown[!trended])), starts, ends, notes)
    through <- if (is.null(step) && constrained) first$f_opt
    replace(scene, c("layers", "through"), list(layers, through))
  }
}

position_layer <- function(run, points, colour, step) {
  marker_layer(points[sum(iterate_numbers(run) <= step + 1), , drop = FALSE], colour, size = 1.2)
}

# Runs often end at one point, so each later marker is smaller and all stay in sight.
best_layers <- function(best, colours) {
  if (nrow(best) == 1) return(marker_layer(best, best_colour, 23, key = "best"))
  sizes <- if (nrow(best) > 4) 1.3 else 1.1 + 0.6 * (nrow(best) - seq_len(nrow(best)))
  markers <- Map(marker_layer, asplit(best, 1), colours, 23, sizes)
  c(flattened(markers), marker_layer(c(NA_real_, NA_real_), "white", 23, key = "best"))
}
