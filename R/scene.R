# A picture is worked out once as a scene. scene_layout.R fits it to the room at hand, and base
# graphics (scene_base.R), ggplot2 (scene_ggplot.R) or a page (scene_page.R) then draws it.
#
# A scene is a list of `layers`, `xlim`, `ylim`, `xlab`, `ylab` and `axes`. It may have:
# - `title`, `subtitle`, `log` and `asp`;
# - `backdrop`, a function of the visible limits that gives the layers to draw first. If those are
#   contours, it also takes the scene's `levels`, the scene has the `ground` of ground_of(), and its
#   `through` are values of f whose contours stand out;
# - `fit` in place of layers and limits, for a diagram whose shape depends on its room. That takes
#   the width and the height in ems, and gives layers in ems, from (0, 0) at the top left;
# - `height` and `width`, the ems that it asks for where panels are stacked and side by side.
# side_by_side() makes one scene of several. The user's limits then apply to the first that has
# limits, or to all if the scene says `alike`.

# Points of one `kind`: "points", "text", "lines", "polygon", "area" (a polygon whose pieces cut
# holes in each other), "segments" or "arrows", or one of label_layer() and note_layer(). In lines,
# polygons and areas a row of NA starts a new piece. `fill` may have an entry for each piece or
# point, and so may a polygon's `colour`. A `key` puts the layer in the legend. No label covers a
# `solid` layer. `shown` draws only that many rows, so that the frames of an animation can share
# their data.
scene_layer <- function(kind, points, colour, ..., fill = NA, size = 1, shape = 16, dashed = FALSE,
                        key = NULL, solid = FALSE, shown = NULL) {
  if (NROW(points) == 0) return(NULL)
  data <- lapply(list(x = points[, 1], y = points[, 2], ...), rep_len, nrow(points))
  list(list(
    kind = kind, data = structure(data, class = "data.frame", row.names = c(NA, -nrow(points))),
    colour = colour, fill = unname(fill), size = size, shape = shape, line = if (dashed) 2 else 1,
    key = key, solid = solid, shown = shown
  ))
}

scene_segments <- function(kind, from, to, ...) {
  from <- rbind(from)
  to <- rbind(to)
  scene_layer(kind, from, xend = to[, 1], yend = to[, 2], ...)
}

# Points with a black rim, so that they show on any background.
marker_layer <- function(points, fill, shape = 21, size = 1.4, ...) {
  scene_layer(
    "points", rbind(points), "black", fill = fill, shape = shape, size = size, solid = TRUE, ...
  )
}

# Boxes around the points, each with its `fill`.
box_layer <- function(points, width, height, colour, fill, ...) {
  if (NROW(points) == 0) return(NULL)
  corners <- function(signs, side, centres) {
    c(outer(signs, rep_len(side / 2, nrow(points))) + rep(centres, each = 5))
  }
  outline <- cbind(
    corners(c(-1, 1, 1, -1, NA), width, points[, 1]),
    corners(c(-1, -1, 1, 1, NA), height, points[, 2])
  )
  scene_layer("polygon", outline[-nrow(outline), ], colour, fill = as.vector(fill), ...)
}

# An entry of the legend for a fill, and nothing else.
key_layer <- function(key, fill) marker_layer(c(NA_real_, NA_real_), fill, 22, 1.6, key = key)

# A remark under the picture.
note_layer <- function(text) {
  if (length(text) > 0) scene_layer("note", cbind(0, 0), "grey35", label = text)
}

# A list of matrices of points as one matrix, with a row of NA between them.
pieces <- function(parts) {
  joined <- do.call(rbind, lapply(Filter(length, unname(parts)), rbind, NA))
  joined[-NROW(joined), , drop = FALSE]
}

as_plane <- function(z) cbind(Re(z), Im(z))

# A scene without axes. `...` are its other parts.
diagram_scene <- function(...) list(..., axes = FALSE)

side_by_side <- function(..., shares = NULL) {
  panels <- Filter(Negate(is.null), list(...))
  if (length(panels) == 1) return(panels[[1]])
  shares <- if (is.null(shares)) rep(1, length(panels)) else shares[seq_along(panels)]
  list(panels = panels, shares = shares / sum(shares))
}

panels_of <- function(scene) if (is.null(scene[["panels"]])) list(scene) else scene$panels

with_panel <- function(scene, i, change) {
  if (is.null(scene[["panels"]])) return(change(scene))
  scene$panels[[i]] <- change(scene$panels[[i]])
  scene
}

untitled <- function(scene) replace(scene, "title", NULL)

shown_rows <- function(layer) {
  if (is.null(layer$shown)) layer$data else layer$data[seq_len(layer$shown), ]
}

kinds_of <- function(layers) vapply(layers, `[[`, "", "kind")

keyed_layers <- function(layers) layers[lengths(lapply(layers, `[[`, "key")) > 0]

# The style of each entry of the legend.
legend_keys <- function(layers) {
  keys <- lapply(
    keyed_layers(layers), `[`, c("key", "kind", "colour", "fill", "size", "shape", "line")
  )
  keys[!duplicated(vapply(keys, `[[`, "", "key"))]
}

framed <- function(scene, xlim = NULL, ylim = NULL, asp = NULL, levels = NULL) {
  given <- Filter(Negate(is.null), list(xlim = xlim, ylim = ylim, asp = asp, levels = levels))
  if (length(given) == 0) return(scene)
  limited <- which(vapply(panels_of(scene), function(panel) is.null(panel[["fit"]]), NA))
  if (length(limited) == 0) {
    abort(names(given)[[1]], "This plot has no axes, so `", names(given)[[1]], "` does not apply.")
  }
  if (!is.null(scene[["panels"]])) {
    chosen <- if (isTRUE(scene[["alike"]])) limited else limited[[1]]
    scene$panels[chosen] <- lapply(scene$panels[chosen], framed, xlim, ylim, asp, levels)
    return(scene)
  }
  if (!is.null(levels)) scene$levels <- check_levels(levels, scene$backdrop)
  if (!is.null(xlim)) scene$xlim <- check_limits(xlim, "xlim")
  if (!is.null(ylim)) scene$ylim <- check_limits(ylim, "ylim")
  if (is_logged(scene) && min(scene$ylim) <= 0) {
    abort("ylim", "`ylim` must be positive on a logarithmic axis; or give `log = FALSE`.")
  }
  if (!is.null(asp)) scene$asp <- check_positive(asp, "asp")
  scene
}

check_levels <- function(levels, backdrop) {
  levels <- sort(unique(unname(check_point(levels, "levels"))))
  if (length(levels) > 200) abort_expected("levels", "at most 200 numbers", levels)
  if (is.null(backdrop) || !("levels" %in% names(formals(backdrop)))) {
    abort("levels", "This plot has no contours of `f`, so `levels` does not apply.")
  }
  levels
}

check_limits <- function(limits, arg) {
  limits <- check_point(limits, arg)
  if (length(limits) != 2 || limits[[1]] == limits[[2]]) {
    abort_expected(arg, "two different numbers", limits)
  }
  limits
}

# An axis over a smaller share of its numbers than this has no distinct ticks.
finest_range <- 1e-12

padded_range <- function(values, margin = 0.15) {
  ends <- if (any(is.finite(values))) range(values, finite = TRUE) else c(0, 0)
  # The padding, and the width itself, must not overflow.
  ends <- pmin(pmax(ends, -1e307), 1e307)
  width <- ends[[2]] - ends[[1]]
  distinct <- width > finest_range * max(abs(ends)) && width > sqrt(.Machine$double.xmin)
  ends + c(-1, 1) * if (distinct) margin * width else max(abs(ends) / 10, 1)
}

# Points as shares of the window's sides. `window` has a column of limits for each axis.
in_window <- function(points, window) t((t(points) - window[1, ]) / (window[2, ] - window[1, ]))

is_in_window <- function(points, window, margin = 0) {
  rowSums(abs(in_window(points, window) - 0.5) > 0.5 + margin, na.rm = TRUE) == 0
}

even_positions <- function(count, most) unique(round(seq(1, count, length.out = min(count, most))))

rows_of <- function(points, rows) points[rows, , drop = FALSE]

evenly <- function(points, most) rows_of(points, even_positions(nrow(points), most))
