# Draws a scene with base graphics; see scene.R.

# The panels share one figure region, so that they also work under par(mfrow). The first with axes
# is drawn last, so that what the user adds lands on it.
draw_scene <- function(scene, ...) {
  styles <- check_styles(list(...))
  scene <- with_words(framed(scene, styles[["xlim"]], styles[["ylim"]], styles[["asp"]]), styles)
  margins <- graphics::par("mar")
  plain <- is.null(scene[["panels"]]) && scene$axes
  on.exit(graphics::par(mar = margins))
  graphics::par(mar = rep(0, 4))
  graphics::plot.new()
  # Larger text needs the room that it would have in a smaller picture.
  usual <- text_sizes[c("tick", "lab", "title")]
  zoom <- max(1, unlist(Map(`/`, styles[c("cex.axis", "cex.lab", "cex.main")], usual)))
  least <- margins * plain * line_height * graphics::par("mex") / zoom
  size <- graphics::par("fin") * 72 / (graphics::par("ps") * graphics::par("cex") * zoom)
  picture <- scene_layout(size[[1]], size[[2]], least)(scene)
  graphics::plot.window(c(0, size[[1]]), c(-size[[2]], 0), xaxs = "i", yaxs = "i")
  for (panel in picture$panels) draw_layers(panel$around, styles)
  turns <- rev(order(!vapply(picture$panels, `[[`, NA, "axes")))
  for (i in turns) draw_panel(picture$panels[[i]], size, styles)
  note_ground(panels_of(scene)[[turns[[length(turns)]]]][["ground"]])
}

check_styles <- function(styles) {
  known <- c(names(formals(graphics::plot.default)), names(graphics::par()))
  for (name in setdiff(dot_names(styles), known)) abort_unknown_argument(name, known)
  styles[lengths(styles) > 0]
}

word_styles <- c("main", "xlab", "ylab")

# The user's title and names of the axes. A formula's place is kept by its name, for draw_text().
with_words <- function(scene, styles) {
  if (isFALSE(styles[["ann"]])) styles[word_styles] <- ""
  given <- intersect(word_styles, names(styles))
  words <- Map(function(text, name) {
    if (is.language(text)) paste0("<", name, ">") else paste(text, collapse = "\n")
  }, styles[given], given)
  if ("main" %in% given) scene$title <- words$main
  words$main <- NULL
  with_panel(scene, 1, function(panel) replace(panel, names(words), words))
}

# The parameters that style a run's path, by the kind of its layer and what they set there.
path_styles <- list(lines = c(lwd = "size", lty = "line"), points = c(pch = "shape", cex = "size"))

draw_panel <- function(panel, size, styles) {
  box <- panel$box / size
  graphics::par(plt = c(box[[1]] + c(0, box[[3]]), 1 - box[[2]] - c(box[[4]], 0)), new = TRUE)
  look <- list(las = 1, tcl = -0.25, cex.axis = text_sizes[["tick"]], mgp = c(2, 0.45, 0))
  used <- c(word_styles, "xlim", "ylim", "asp", "lwd", "lty", "pch", "cex")
  given <- styles[setdiff(names(styles), used)]
  look[names(given)] <- given
  frame <- list(
    x = NA, xlim = panel$xlim, ylim = panel$ylim, xlab = "", ylab = "", xaxs = "i", yaxs = "i",
    log = if (panel$log) "y" else ""
  )
  do.call(graphics::plot, utils::modifyList(frame, replace(look, "axes", FALSE)), quote = TRUE)
  draw_layers(lapply(panel$layers, function(layer) {
    own <- if (isTRUE(layer[["path"]])) path_styles[[layer$kind]]
    own <- own[names(own) %in% names(styles)]
    replace(layer, own, styles[names(own)])
  }))
  if (!panel$axes || isFALSE(styles[["axes"]])) return()
  look <- look[intersect(names(look), names(graphics::par()))]
  for (side in 1:2) {
    ticks <- axis_ticks(panel[[c("xlim", "ylim")[[side]]]], side == 2 && panel$log)
    do.call(graphics::axis, c(list(side, ticks$at, ticks$labels), look[names(look) != "col"]))
  }
  do.call(graphics::box, look[names(look) == "bty"])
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
  label <- data$label
  formula <- Find(is.language, styles[word_styles[paste0("<", word_styles, ">") == label[[1]]]])
  if (!is.null(formula)) label <- as.expression(formula)
  if (!is.na(layer$fill)) {
    across <- graphics::strwidth(data$label, cex = size) / 2
    up <- 0.5 * graphics::strheight(data$label, cex = size) +
      0.25 * graphics::strheight("n", cex = size)
    graphics::rect(
      data$x - across, data$y - up, data$x + across, data$y + up, col = layer$fill, border = NA
    )
  }
  graphics::text(
    data$x, data$y, label, adj = c(layer$adj, 0.5), srt = layer$angle, cex = size,
    col = style("col", layer$colour), font = style("font", 1 + (layer$role == "main")),
    family = c(styles[["family"]], graphics::par("family"))[[1]]
  )
}
