# The pictures of single steps of the descent methods and Newton's methods.
# Each maker takes a result and a view, and returns a function from a step to its scene.

model_colour <- "#CC79A7"

most_contoured_steps <- 200

view_colour <- function(result, view) c(view$colour, colours_of(list(result)))[[1]]

# The path as far as step k, on the run's backdrop, with `layers` on top. The frame holds the path
# and the points `reach`. If the `focus` would be too small to see there, the frame closes in on it,
# or in a steady view on the part of the run that comes first.
staged_plane <- function(result, view, reach = NULL) {
  run <- valued_iterates(result)
  coordinates <- check_coordinates(view$coordinates, result$x_opt)
  path <- path_of(run, coordinates)
  lines <- path_layers(path, view_colour(result, view))
  start <- marker_layer(utils::head(path, 1), "white", key = "start")
  rows <- framed_rows(run)
  notes <- divergence_notes(list(run), list(rows))
  shown <- path[rows, , drop = FALSE]
  whole <- plane_scene(
    run, coordinates, NULL, rbind(shown, if (is.null(notes)) reach), evenly(shown, 600)
  )
  openings <- if (isTRUE(view$steady)) opening_scenes(whole, shown)
  function(k, layers = NULL, focus = NULL, under = NULL) {
    scene <- if (isTRUE(view$steady)) {
      seen <- rbind(path[seq_len(min(k + 2, length(rows))), , drop = FALSE], focus)
      holds <- function(opening) all(is_in_window(seen, cbind(opening$xlim, opening$ylim)))
      c(Filter(holds, openings), list(whole))[[1]]
    } else if (is.null(focus)) {
      whole
    } else {
      closer(whole, focus)
    }
    if (is.function(under)) under <- under(cbind(scene$xlim, scene$ylim))
    replace(scene, "layers", list(c(under, as_far_as(lines, run, k), start, layers, notes)))
  }
}

# Frames for the first 20 and the first 200 points of a path, if it later wanders far beyond them.
opening_scenes <- function(whole, path) {
  scenes <- lapply(c(20, 200)[c(20, 200) < nrow(path) / 3], function(count) {
    closer(whole, path[seq_len(count), , drop = FALSE], 0.3, 0.6)
  })
  Filter(function(scene) !identical(scene$xlim, whole$xlim), scenes)
}

# A focus that takes less than the share `least` of the frame is made to take the share `wanted`.
closer <- function(scene, focus, least = 0.12, wanted = 0.25) {
  window <- cbind(scene$xlim, scene$ylim)
  focus <- focus[is.finite(rowSums(focus)), , drop = FALSE]
  if (nrow(focus) == 0) return(scene)
  ends <- apply(focus, 2, range)
  share <- max((ends[2, ] - ends[1, ]) / (window[2, ] - window[1, ]))
  if (!isTRUE(share > 0 && share < least)) return(scene)
  half <- (window[2, ] - window[1, ]) * share / wanted / 2
  if (any(half < 1e3 * finest_range * abs(colMeans(ends)))) return(scene)
  scene[c("xlim", "ylim")] <- lapply(1:2, function(j) mean(ends[, j]) + c(-1, 1) * half[[j]])
  scene
}

# The two ends of step k in the plane, or NULL if they were not kept.
step_ends <- function(result, k, coordinates) {
  states <- list(if (k > 0) state_after(result, k - 1), state_after(result, k))
  if (any(lengths(states) == 0) || !all(is.finite(states[[2]]$x))) return(NULL)
  in_plane(rbind(states[[1]]$x, states[[2]]$x), c(states[[1]]$f, states[[2]]$f), coordinates)
}

step_arrow <- function(ends, key = "step") {
  if (is.null(ends)) return(NULL)
  c(
    marker_layer(ends[1, ], best_colour, size = 1.1),
    scene_segments("arrows", ends[1, ], ends[2, ], colour = best_colour, size = 2.5, key = key)
  )
}

descent_scenes <- function(result, view) {
  if (!any(is.finite(result$f_hist))) {
    abort("x", "There is nothing to plot, since the run has no history.")
  }
  working <- attr(result, "working")
  coordinates <- check_coordinates(view$coordinates, result$x_opt)
  plane <- staged_plane(result, view, coasting_points(working, result$x_opt, coordinates))
  progress <- progress_scenes(list(result))
  mapped <- length(result$x_opt) <= 2 || !is.null(c(view$coordinates, attr(result, "objective")))
  function(k) {
    if (!mapped) return(progress(k))
    notes <- noted(working, k)
    ends <- step_ends(result, k, coordinates)
    under <- if (!is.null(notes$velocity)) {
      momentum_layers(result, working, notes, k, coordinates)
    } else if (!is.null(notes$gradient)) {
      function(window) model_layers(result, notes, state_after(result, k - 1), coordinates, window)
    }
    focus <- rbind(ends, if (is.list(under)) layer_ends(under))
    scene <- plane(max(k - !is.null(ends), 0), step_arrow(ends), focus, under)
    # A contour for each of thousands of steps would make a page too large.
    if (!is.null(notes$gradient) && length(result$x_opt) == 2 &&
        (!isTRUE(view$steady) || k <= most_contoured_steps)) {
      scene$through <- state_after(result, k - 1)$f
    }
    if (!is.null(notes$trials)) {
      side_by_side(scene, line_scene(result, working, notes, k), shares = c(3, 2))
    } else if (isTRUE(view$steady) || length(result$x_opt) > 2) {
      side_by_side(scene, progress(k), shares = c(3, 2))
    } else {
      scene
    }
  }
}

# Where momentum alone would lead from each point, which the frame has to hold. NULL for other runs.
coasting_points <- function(working, x, coordinates) {
  velocities <- working$quantities[["velocity"]]
  if (is.null(velocities) || length(coordinates) == 1) return(NULL)
  points <- working$quantities$x + working$momentum_decay * velocities
  utils::head(matrix(points, ncol = length(x), byrow = TRUE)[, coordinates, drop = FALSE], -1)
}

layer_ends <- function(layers) {
  do.call(rbind, lapply(layers, function(layer) cbind(layer$data$xend, layer$data$yend)))
}

# The two parts of a step with momentum: what is left of the velocity, and the gradient's push.
momentum_layers <- function(result, working, notes, k, coordinates) {
  before <- state_after(result, k - 1)
  coasted <- before$x + working$momentum_decay * remembered(working, k, "velocity")
  corners <- in_plane(rbind(before$x, coasted, before$x + notes$velocity), before$f, coordinates)
  if (!all(is.finite(corners))) return(NULL)
  part <- function(i, colour, key) {
    if (identical(corners[i, ], corners[i + 1, ])) return(NULL)
    scene_segments("arrows", corners[i, ], corners[i + 1, ], colour = colour, size = 1.8, key = key)
  }
  c(part(1, run_colours[[3]], "momentum"), part(2, model_colour, "gradient's push"))
}

# What the method knows of f at the start of a step: the tangent, or the quadratic model.
model_layers <- function(result, notes, before, coordinates, window) {
  hessian <- notes$hessian
  if (!is.null(notes$inverse)) hessian <- tryCatch(solve(notes$inverse), error = function(e) NULL)
  model <- function(points) {
    # The other variables are where the step put them, so that the model's centre is in the plane.
    moves <- matrix(notes$x - before$x, nrow(points), length(before$x), byrow = TRUE)
    moves[, coordinates] <- t(t(points) - before$x[coordinates])
    before$f + drop(moves %*% notes$gradient) +
      if (is.null(hessian)) 0 else rowSums((moves %*% hessian) * moves) / 2
  }
  key <- if (is.null(hessian)) "tangent" else "quadratic model"
  if (length(coordinates) == 1) {
    # The user may choose wider limits.
    x <- cbind(
      sort(
        c(along_axis(window[, 1]), along_axis(mean(window[, 1]) + c(-10, 10) * diff(window[, 1])))
      )
    )
    return(scene_layer(
      "lines", cbind(x, model(x)), model_colour, size = 2, dashed = TRUE, key = key
    ))
  }
  from <- before$x[coordinates]
  if (is.null(hessian)) {
    downhill <- steepest_direction(result, notes$gradient[coordinates])
    far <- from + 2 * downhill / max(abs(downhill) / (window[2, ] - window[1, ]))
    key <- if (result$maximize) "uphill" else "downhill"
    return(
      if (!anyNA(far)) {
        scene_segments(
          "segments", from, far, colour = model_colour, size = 1.5, dashed = TRUE, key = key
        )
      }
    )
  }
  grid <- grid_of(model, list(window[, 1], window[, 2]), 90)
  ends <- model(rbind(notes$x[coordinates], from))
  levels <- ends[[1]] + diff(ends) * c(0.1, 0.45, 1, 1.8)
  curves <- unlist(lapply(levels[is.finite(levels)], level_curves, grid = grid), FALSE)
  scene_layer("lines", pieces(curves), model_colour, size = 1.8, dashed = TRUE, key = key)
}

# These also draw a whole run, for a step of NULL.
root_scenes <- function(result, view) {
  system <- attr(result, "system")
  if (length(result$x_opt) > 1) return(system_scenes(result, view, system))
  working <- attr(result, "working")
  points <- result$x_hist[framed_rows(result), 1]
  function(k) {
    shown <- if (is.null(k)) {
      utils::head(seq_along(working$actions), 8)
    } else {
      intersect(k, seq_along(working$actions))
    }
    from <- c(points[[1]], working$quantities$x)[shown]
    to <- working$quantities$x[shown]
    heights <- working$quantities$residuals[shown]
    near <- length(shown) == 1 && !is.null(k) && !isTRUE(view$steady)
    xlim <- if (near) padded_range(c(from, to), 0.6) else padded_range(points, 0.25)
    x <- cbind(along_axis(xlim))
    curve <- cbind(x, values_on(system, result$x_opt, 1, x, 1))
    now <- if (is.null(k)) result$x_opt else state_after(result, k)$x
    beyond <- 0.15 * (to - from)
    list(
      layers = c(
        scene_segments("segments", c(xlim[[1]], 0), c(xlim[[2]], 0), colour = "black"),
        scene_layer("lines", curve, backdrop_colour, size = 2.5, key = "f"),
        scene_segments(
          "segments", cbind(from, 0 * from), cbind(from, heights), colour = "grey35", dashed = TRUE
        ),
        scene_segments(
          "segments", cbind(from - beyond, 1.15 * heights), cbind(to + beyond, -0.15 * heights),
          colour = view_colour(result, view), size = 2, key = "tangent"
        ),
        marker_layer(cbind(from, heights), "white", size = 1.1),
        marker_layer(cbind(to, 0 * to), "white", size = 1.1),
        marker_layer(
          cbind(now, 0 * now), best_colour, 23, key = if (is.null(k)) "best" else "new point"
        )
      ),
      xlim = xlim, ylim = padded_range(c(0, curve[, 2]), 0.08), axes = TRUE, ylab = "f",
      xlab = c(names(result$x_opt), "x")[[1]]
    )
  }
}

# A root is where the curves f_i = 0 meet, and a step goes to where their tangents do.
system_scenes <- function(result, view, system) {
  if (length(result$x_opt) > 2 || length(view$coordinates) == 1) {
    return(descent_scenes(result, view))
  }
  coordinates <- check_coordinates(view$coordinates, result$x_opt)
  plane <- staged_plane(result, view)
  backdrop <- function(xlim, ylim) {
    zeros <- constraint_layers(
      list(equality = system), result$x_opt, coordinates, list(sort(xlim), sort(ylim))
    )
    lapply(zeros, replace, c("key", "colour"), list("one equation holds", backdrop_colour))
  }
  function(k) {
    notes <- if (!is.null(k)) noted(attr(result, "working"), k)
    ends <- if (!is.null(k)) step_ends(result, k, coordinates)
    tangents <- function(window) {
      if (is.null(notes)) return(NULL)
      normals <- notes$jacobian[, coordinates]
      planes <- cbind(normals, normals %*% ends[2, ])
      lp_line_layers(planes, window, model_colour, size = 1.8, dashed = TRUE, key = "linear model")
    }
    top <- if (is.null(k)) {
      marker_layer(result$x_opt[coordinates], best_colour, 23, key = "best")
    } else {
      step_arrow(ends)
    }
    scene <- plane(if (!is.null(k)) max(k - 1, 0), top, ends, tangents)
    replace(scene, "backdrop", list(backdrop))
  }
}
