# A picture is worked out once as a scene, which base graphics (scene_base.R), ggplot2
# (scene_ggplot.R) or the animation page (scene_page.R) then draws.
#
# A scene is a list of `layers`, `xlim`, `ylim`, `xlab`, `ylab`, `title` and `axes`, and optionally
# `log`, `asp`, a `subtitle` if it has no axes, and `backdrop`. That is a function of the visible
# limits, which equal axes can widen, and gives the layers to draw first. If those are contours, it
# also takes their `levels`, and the scene has the `ground` of ground_of(). side_by_side() makes one
# scene of several. The user's limits then apply to the first, or to all if the scene says `alike`.

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
run_colours <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "black")
best_colour <- "#D55E00"
backdrop_colour <- "grey55"
label_veil <- "#FFFFFFE0"

# Points of one `kind`: "points", "text", "labels" (text on a `fill`), "lines", "polygon", "area"
# (a polygon whose pieces cut holes in each other), "segments" or "arrows". In lines, polygons and
# areas a row of NA starts a new piece. `fill` may have an entry for each piece or point, and so
# may a polygon's `colour`.
# A `key` puts the layer in the legend. Text shrinks to its `room`, from text_room(). `shown` draws
# only that many rows, so that the frames of an animation can share their data.
scene_layer <- function(kind, points, colour, ..., fill = NA, size = 1, shape = 16, dashed = FALSE,
                        key = NULL, room = NULL, shown = NULL) {
  if (NROW(points) == 0) return(NULL)
  columns <- lapply(list(x = points[, 1], y = points[, 2], ...), unname)
  list(list(
    kind = kind, data = list2DF(lapply(columns, rep_len, nrow(points))), colour = colour,
    fill = unname(fill), size = size, shape = shape, line = if (dashed) 2 else 1, key = key,
    room = room, shown = shown
  ))
}

scene_segments <- function(kind, from, to, ...) {
  from <- rbind(from)
  to <- rbind(to)
  scene_layer(kind, from, xend = to[, 1], yend = to[, 2], ...)
}

# Points with a black rim, so that they show on any background.
marker_layer <- function(points, fill, shape = 21, size = 1.4, ...) {
  scene_layer("points", rbind(points), "black", fill = fill, shape = shape, size = size, ...)
}

# An entry of the legend for a fill, and nothing else.
key_layer <- function(key, fill) marker_layer(c(NA_real_, NA_real_), fill, 22, 1.6, key = key)

note_layer <- function(text) scene_layer("note", cbind(0, 0), "grey35", label = text)

# A list of matrices of points as one matrix, with a row of NA between them.
pieces <- function(parts) {
  joined <- do.call(rbind, lapply(unname(parts), rbind, NA))
  joined[-NROW(joined), , drop = FALSE]
}

side_by_side <- function(..., shares = NULL) {
  panels <- Filter(Negate(is.null), list(...))
  if (length(panels) == 1) return(panels[[1]])
  shares <- if (is.null(shares)) rep(1, length(panels)) else shares[seq_along(panels)]
  list(panels = panels, shares = shares / sum(shares))
}

# The layers as they are drawn within these limits.
scene_layers <- function(scene, xlim = scene$xlim, ylim = scene$ylim) {
  c(if (!is.null(scene$backdrop)) scene$backdrop(xlim, ylim), scene$layers)
}

shown_rows <- function(layer) {
  if (is.null(layer$shown)) layer$data else layer$data[seq_len(layer$shown), ]
}

labels_on_top <- function(layers) layers[order(vapply(layers, `[[`, "", "kind") == "labels")]

keyed_layers <- function(layers) Filter(function(layer) !is.null(layer$key), layers)

# One row for each entry of the legend.
legend_keys <- function(layers) {
  keyed <- keyed_layers(layers)
  if (length(keyed) == 0) return(NULL)
  style <- function(name) sapply(keyed, function(layer) layer[[name]][[1]])
  is_point <- style("kind") == "points"
  keys <- data.frame(
    key = style("key"), colour = style("colour"), fill = as.character(style("fill")),
    shape = ifelse(is_point, style("shape"), NA), line = ifelse(is_point, 0, style("line")),
    width = ifelse(is_point, 1, style("size"))
  )
  keys[!duplicated(keys$key), ]
}

# The largest em, along each axis in the scene's units, at which every label fits such a box.
text_room <- function(labels, width, height) {
  lines <- strsplit(as.character(labels), "\n", fixed = TRUE)
  # A digit is 0.56 em wide in the usual fonts, and 0.64 in the widest.
  c(width / (0.62 * max(nchar(unlist(lines)), 1)), height / (1.25 * max(lengths(lines), 1)))
}

# The size of a layer's text, where 1 is 12 points, given the inches to a unit along each axis.
text_size <- function(layer, inches) {
  if (is.null(layer$room)) layer$size else min(layer$size, 6 * layer$room * abs(inches))
}

# The limits that fill a panel of that size, which for equal axes are wider than the scene's own.
panel_limits <- function(scene, inches) {
  limits <- scene[c("xlim", "ylim")]
  if (is.null(scene[["asp"]])) return(limits)
  scales <- inches / abs(vapply(limits, diff, 0)) / c(1, scene$asp)
  Map(
    function(ends, factor) mean(ends) + (ends - mean(ends)) * factor, limits, scales / min(scales)
  )
}

framed <- function(scene, xlim = NULL, ylim = NULL, asp = NULL, levels = NULL) {
  if (!is.null(scene[["panels"]])) {
    chosen <- if (isTRUE(scene[["alike"]])) seq_along(scene$panels) else 1
    scene$panels[chosen] <- lapply(scene$panels[chosen], framed, xlim, ylim, asp, levels)
    return(scene)
  }
  if (!is.null(levels)) scene$backdrop <- with_levels(scene$backdrop, levels)
  if (!is.null(xlim)) scene$xlim <- check_limits(xlim, "xlim")
  if (!is.null(ylim)) scene$ylim <- check_limits(ylim, "ylim")
  if (!is.null(asp)) scene$asp <- check_positive(asp, "asp")
  scene
}

with_levels <- function(backdrop, levels) {
  levels <- sort(unique(unname(check_point(levels, "levels"))))
  if (length(levels) > 200) abort_expected("levels", "at most 200 numbers", levels)
  if (is.null(backdrop) || !("levels" %in% names(formals(backdrop)))) {
    abort("levels", "This plot has no contours of `f`, so `levels` does not apply.")
  }
  function(xlim, ylim) backdrop(xlim, ylim, levels)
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

# One place from each matrix of `options`, as far as may be from the others, from the labels at
# `labelled`, from the points `taken` and from the window's edge. Earlier options win ties.
clear_spots <- function(options, window, taken = NULL, labelled = NULL) {
  taken <- if (NROW(taken) > 0) in_window(evenly(taken, 600), window)
  spots <- matrix(NA_real_, length(options), 2)
  for (i in seq_along(options)) {
    at <- in_window(options[[i]], window)
    others <- in_window(rbind(spots, labelled), window)
    room <- apply(at, 1, function(spot) {
      gap <- function(to) pmax(0.6 * abs(to[, 1] - spot[[1]]), abs(to[, 2] - spot[[2]]))
      min(
        0.06, gap(others) / 2, if (!is.null(taken)) gap(taken) + 0.005,
        0.5 * (pmin(spot, 1 - spot) - 0.015) / c(0.5, 0.3),
        na.rm = TRUE
      )
    })
    spots[i, ] <- options[[i]][which.max(room), ]
  }
  spots
}

even_positions <- function(count, most) unique(round(seq(1, count, length.out = min(count, most))))

evenly <- function(rows, most) rows[even_positions(nrow(rows), most), , drop = FALSE]

# Points all along a path, for labels to keep clear of.
along_path <- function(path) {
  if (NROW(path) < 2 || nrow(path) > 200) return(path)
  shares <- seq(0, 1, length.out = ceiling(200 / nrow(path)) + 1)
  from <- path[-nrow(path), , drop = FALSE]
  do.call(rbind, lapply(shares, function(share) from + share * diff(path)))
}
