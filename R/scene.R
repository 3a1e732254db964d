# A plot is worked out once as a scene, which base graphics or ggplot2 then draws.
#
# A scene is a list of `layers`, `xlim`, `ylim`, `xlab`, `ylab`, `title` and `axes`, and optionally
# `log`, `asp` and `backdrop`. That is a function of the visible limits, which equal axes can widen,
# and gives the layers to draw first.

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
run_colours <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "black")
best_colour <- "#D55E00"
backdrop_colour <- "grey55"

# Points of one `kind` in one style. A `key` puts the layer in the legend. In lines and polygons a
# row of NA starts a new piece.
scene_layer <- function(kind, points, colour, ..., fill = NA, size = 1, shape = 16, dashed = FALSE,
                        key = NULL) {
  if (NROW(points) == 0) return(NULL)
  list(list(
    kind = kind, data = data.frame(x = points[, 1], y = points[, 2], ..., row.names = NULL),
    colour = colour, fill = fill, size = size, shape = shape, line = if (dashed) 2 else 1, key = key
  ))
}

scene_segments <- function(kind, from, to, ...) {
  scene_layer(kind, from, xend = to[, 1], yend = to[, 2], ...)
}

contour_layer <- function(grid, levels, colour = backdrop_colour,
                          labelled = length(levels) > 4, ...) {
  if (length(levels) == 0) return(NULL)
  layer <- scene_layer("contour", expand.grid(grid$x, grid$y), colour, z = c(grid$z), ...)
  list(c(layer[[1]], list(grid = grid, levels = levels, labelled = labelled)))
}

note_layer <- function(text) scene_layer("note", cbind(0, 0), "grey35", label = text)

keyed_layers <- function(layers) Filter(function(layer) !is.null(layer$key), layers)

draw_scene <- function(scene, ...) {
  logged <- isTRUE(scene[["log"]])
  frame <- list(
    x = NA, xlim = scene$xlim, ylim = scene$ylim, xlab = scene$xlab, ylab = scene$ylab,
    main = scene$title, axes = scene$axes, log = if (logged) "y" else "", asp = scene[["asp"]],
    las = if (logged) 0 else 1, xaxs = "i", yaxs = "i"
  )
  if (!scene$axes) {
    margins <- graphics::par(mar = c(0.5, 0.5, 4.1, 0.5))
    on.exit(graphics::par(margins))
  }
  do.call(graphics::plot, utils::modifyList(frame, list(...)))
  region <- graphics::par("usr")
  layers <- c(if (!is.null(scene$backdrop)) scene$backdrop(region[1:2], region[3:4]), scene$layers)
  for (layer in layers) draw_layer(layer, layer$data)
  draw_legend(keyed_layers(layers))
}

# In one row above the plot, where it hides nothing.
draw_legend <- function(keyed) {
  if (length(keyed) == 0) return(invisible())
  style <- function(name) sapply(keyed, function(layer) layer[[name]][[1]])
  is_point <- style("kind") == "points"
  needed <- sum(graphics::strwidth(paste0(style("key"), "mmmm"), "inches"))
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"), paste0(style("key"), "  "),
    pch = ifelse(is_point, style("shape"), NA), lty = ifelse(is_point, 0, style("line")),
    lwd = ifelse(is_point, 1, style("size")), col = style("colour"), pt.bg = style("fill"),
    cex = min(0.85, graphics::par("pin")[[1]] / needed), horiz = TRUE, bty = "n", xjust = 0.5,
    yjust = 0.1, xpd = NA, text.width = if (getRversion() >= "4.2") NA, seg.len = 1.5,
    x.intersp = 0.5
  )
}

draw_layer <- function(layer, data) {
  colour <- layer$colour
  size <- layer$size
  switch(layer$kind,
    polygon = graphics::polygon(data$x, data$y, col = layer$fill, border = colour, lwd = size),
    lines = graphics::lines(data$x, data$y, col = colour, lwd = size, lty = layer$line),
    segments = graphics::segments(data$x, data$y, data$xend, data$yend, colour, layer$line, size),
    arrows = graphics::arrows(
      data$x, data$y, data$xend, data$yend, 0.03 + 0.035 * size, 20, col = colour, lwd = size
    ),
    points = graphics::points(
      data$x, data$y, pch = layer$shape, col = colour, bg = layer$fill, cex = size
    ),
    contour = graphics::contour(
      layer$grid, levels = layer$levels, drawlabels = layer$labelled, col = colour, lwd = size,
      labcex = 0.65, vfont = NULL, add = TRUE
    ),
    note = graphics::legend("bottom", data$label, bty = "n", cex = 0.75, text.col = colour),
    text = graphics::text(data$x, data$y, data$label, col = colour, cex = size),
    labels = {
      across <- (graphics::strwidth(
        data$label, cex = size
      ) + graphics::strwidth("n", cex = size)) / 2
      up <- (graphics::strheight(
        data$label, cex = size
      ) + 0.7 * graphics::strheight("n", cex = size)) / 2
      graphics::rect(
        data$x - across, data$y - up, data$x + across, data$y + up, col = layer$fill, border = NA
      )
      graphics::text(data$x, data$y, data$label, col = colour, cex = size)
    }
  )
}
