# Draws a scene with base graphics; see scene.R.

# The panels share one figure region, so that they also work under par(mfrow).
draw_scene <- function(scene, ...) {
  styles <- Filter(Negate(is.null), list(...))
  scene <- framed(scene, styles[["xlim"]], styles[["ylim"]], styles[["asp"]])
  scene <- with_words(scene, styles)
  own <- names(styles) %in% c("xlim", "ylim", "asp") |
    (names(styles) %in% c("main", "xlab", "ylab") & vapply(styles, is.character, NA))
  margins <- graphics::par("mar")
  plain <- is.null(scene[["panels"]]) && scene$axes
  on.exit(graphics::par(mar = margins))
  graphics::par(mar = rep(0, 4))
  graphics::plot.new()
  least <- margins * plain * line_height * graphics::par("mex")
  size <- graphics::par("fin") / em_inches()
  picture <- scene_layout(size[[1]], size[[2]], least)(scene)
  graphics::plot.window(c(0, size[[1]]), c(-size[[2]], 0), xaxs = "i", yaxs = "i")
  for (panel in picture$panels) draw_layers(panel$around, styles)
  for (i in seq_along(picture$panels)) {
    draw_panel(picture$panels[[i]], size, if (i == 1) styles[!own])
    note_ground(panels_of(scene)[[i]][["ground"]])
  }
}

em_inches <- function() graphics::par("ps") * graphics::par("cex") / 72

# The user's title and names of the axes. R itself writes those that are formulas, in the room kept.
with_words <- function(scene, styles) {
  if (isFALSE(styles[["ann"]])) styles[c("main", "xlab", "ylab")] <- ""
  words <- lapply(styles[intersect(names(styles), c("main", "xlab", "ylab"))], function(text) {
    if (is.character(text)) paste(text, collapse = "\n") else " "
  })
  if ("main" %in% names(words)) scene$title <- words$main
  words$main <- NULL
  if (is.null(scene[["panels"]])) scene[names(words)] <- words
  if (!is.null(scene[["panels"]])) scene$panels[[1]][names(words)] <- words
  scene
}

draw_panel <- function(panel, size, styles) {
  box <- panel$box / size
  graphics::par(plt = c(box[[1]] + c(0, box[[3]]), 1 - box[[2]] - c(box[[4]], 0)), new = TRUE)
  frame <- list(
    x = NA, xlim = panel$xlim, ylim = panel$ylim, xlab = "", ylab = "", axes = panel$axes,
    log = if (panel$log) "y" else "", las = 1, xaxs = "i", yaxs = "i", tcl = -0.25,
    cex.axis = text_sizes[["tick"]], mgp = c(2, 0.45, 0)
  )
  frame[names(styles)] <- styles
  do.call(graphics::plot, frame, quote = TRUE)
  draw_layers(panel$layers)
  if (isTRUE(frame$axes)) graphics::box(bty = c(styles[["bty"]], graphics::par("bty"))[[1]])
}

draw_layers <- function(layers, styles = NULL) {
  for (layer in layers) draw_layer(layer, shown_rows(layer), styles)
}

draw_layer <- function(layer, data, styles) {
  if (nrow(data) == 0) return()
  colour <- layer$colour
  size <- layer$size
  switch(layer$kind,
    polygon = graphics::polygon(data$x, data$y, col = layer$fill, border = colour, lwd = size),
    area = graphics::polypath(data$x, data$y, col = layer$fill, border = NA, rule = "evenodd"),
    lines = graphics::lines(data$x, data$y, col = colour, lwd = size, lty = layer$line),
    segments = graphics::segments(data$x, data$y, data$xend, data$yend, colour, layer$line, size),
    # An arrow too short to have a direction is left out, with a warning that helps nobody.
    arrows = suppressWarnings(graphics::arrows(
      data$x, data$y, data$xend, data$yend, arrowhead_inches(size), 20, col = colour, lwd = size
    )),
    points = graphics::points(
      data$x, data$y, pch = layer$shape, col = colour, bg = layer$fill, cex = size
    ),
    text = draw_text(layer, data, styles)
  )
}

arrowhead_inches <- function(size) 0.03 + 0.035 * size

# `styles` such as col.main and cex.lab apply to the text of that role.
draw_text <- function(layer, data, styles) {
  style <- function(name, usual) c(styles[[paste0(name, ".", layer$role)]], usual)[[1]]
  size <- style("cex", layer$size)
  if (!is.na(layer$fill)) {
    across <- graphics::strwidth(data$label, cex = size) / 2
    up <- 0.5 * graphics::strheight(data$label, cex = size) +
      0.25 * graphics::strheight("n", cex = size)
    graphics::rect(
      data$x - across, data$y - up, data$x + across, data$y + up, col = layer$fill, border = NA
    )
  }
  graphics::text(
    data$x, data$y, data$label, adj = c(layer$adj, 0.5), srt = layer$angle, cex = size,
    col = style("col", layer$colour), font = style("font", 1 + (layer$role == "main")),
    family = c(styles[["family"]], graphics::par("family"))[[1]]
  )
}
