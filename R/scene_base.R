# Draws a scene with base graphics; see scene.R.

draw_scene <- function(scene, ...) {
  if (!is.null(scene[["panels"]])) return(draw_panels(scene, ...))
  if (!scene$axes) {
    margins <- graphics::par(mar = bare_margins(scene, !identical(scene$title, "")))
    on.exit(graphics::par(margins))
  }
  draw_panel(scene, ...)
}

bare_margins <- function(scene, titled) {
  above <- 0.5 + 2.2 * (titled && !is.null(scene$title)) + 1.1 * !is.null(scene$subtitle)
  c(if (length(keyed_layers(scene$layers)) > 0) 1.8 else 0.5, 0.5, above, 0.5)
}

# The panels share one figure region, so that they also work under par(mfrow).
draw_panels <- function(scene, main = scene$title, ...) {
  # Margins are measured in lines of text, so the size of the text is put back first.
  before <- graphics::par(c("cex", "mar"))
  on.exit(graphics::par(before))
  graphics::par(mar = c(0, 0, 0, 0))
  graphics::plot.new()
  graphics::title(main, line = -1.7)
  graphics::par(cex = 0.85 * graphics::par("cex"))
  line <- graphics::par("cin")[[2]] * graphics::par("cex")
  top <- 2.3 * line * !is.null(main)
  edges <- c(0, cumsum(scene$shares))
  for (i in seq_along(scene$panels)) {
    panel <- scene$panels[[i]]
    lines <- if (panel$axes) {
      c(4, 4, 2.2 + 1.6 * !is.null(panel$title), 0.8)
    } else {
      bare_margins(panel, TRUE)
    }
    shares <- (lines * line + c(0, 0, top, 0)) / graphics::par("fin")[c(2, 1, 2, 1)]
    shares <- pmin(shares, 0.4 * c(1, scene$shares[[i]]))
    graphics::par(
      plt = c(edges[i + 0:1] + c(1, -1) * shares[c(2, 4)], shares[[1]], 1 - shares[[3]]), new = TRUE
    )
    # R would place the title by the margins, which these panels do not have.
    if (panel$axes) panel$title <- NULL
    if (i == 1) draw_panel(panel, ...) else draw_panel(panel)
    if (panel$axes) graphics::title(scene$panels[[i]]$title, line = 1.9, xpd = NA)
  }
}

draw_panel <- function(scene, ...) {
  logged <- isTRUE(scene[["log"]])
  # Level labels that are wider than the margin would run into the axis's title.
  narrow <- !logged && max(nchar(format(pretty(scene$ylim), trim = TRUE))) <= 4
  frame <- utils::modifyList(list(
    x = NA, xlim = scene$xlim, ylim = scene$ylim, xlab = scene$xlab, ylab = scene$ylab,
    main = scene$title, axes = scene$axes, log = if (logged) "y" else "", asp = scene[["asp"]],
    las = as.integer(narrow), xaxs = "i", yaxs = "i"
  ), list(...))
  do.call(graphics::plot, frame[scene$axes | names(frame) != "main"])
  if (!scene$axes) draw_headings(frame$main, scene$subtitle)
  note_ground(scene[["ground"]])
  region <- graphics::par("usr")
  layers <- scene_layers(scene, region[1:2], region[3:4])
  draw_layers(layers)
  if (isTRUE(frame$axes)) graphics::box()
  draw_legend(legend_keys(layers), scene$axes)
}

draw_headings <- function(title, subtitle) {
  graphics::title(title, line = if (is.null(subtitle)) 0.9 else 1.9)
  if (is.null(subtitle)) return()
  size <- min(0.9, graphics::par("pin")[[1]] / graphics::strwidth(subtitle, "inches"))
  graphics::mtext(subtitle, line = 0.4, cex = size * graphics::par("cex"))
}

# In a row beside the plot, where it hides nothing, or in two if one would be too small to read.
draw_legend <- function(keys, above) {
  if (is.null(keys)) return(invisible())
  size <- 1.1 * graphics::par("pin")[[1]] /
    sum(graphics::strwidth(paste0(keys$key, "mmmm"), "inches"))
  rows <- if (size < 0.6 && nrow(keys) > 2) 2 else 1
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(above, "npc"), paste0(keys$key, "  "),
    pch = keys$shape, lty = keys$line, lwd = keys$width, col = keys$colour, pt.bg = keys$fill,
    cex = if (rows == 1) min(0.85, size) else min(0.75, 1.6 * size),
    pt.cex = ifelse(keys$shape %in% 22, 1.9, 1.1),
    ncol = ceiling(nrow(keys) / rows), bty = "n", xjust = 0.5, yjust = if (above) 0.1 else 0.9,
    xpd = NA, text.width = if (getRversion() >= "4.2") NA, seg.len = 1.5, x.intersp = 0.5
  )
}

draw_layers <- function(layers) for (layer in layers) draw_layer(layer, shown_rows(layer))

draw_layer <- function(layer, data) {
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
    note = graphics::legend("bottom", data$label, bty = "n", cex = 0.75, text.col = colour),
    draw_text(layer, data)
  )
}

arrowhead_inches <- function(size) 0.03 + 0.035 * size

draw_text <- function(layer, data) {
  points <- graphics::par("ps") * graphics::par("cex")
  inches <- graphics::par("pin") / diff(graphics::par("usr"))[c(1, 3)] * 12 / points
  size <- text_size(layer, inches)
  if (layer$kind == "labels") {
    width <- function(text) graphics::strwidth(text, cex = size)
    height <- function(text) graphics::strheight(text, cex = size)
    across <- (width(data$label) + 0.6 * width("n")) / 2
    up <- (height(data$label) + 0.6 * height("n")) / 2
    graphics::rect(
      data$x - across, data$y - up, data$x + across, data$y + up, col = layer$fill, border = NA
    )
  }
  graphics::text(data$x, data$y, data$label, col = layer$colour, cex = size)
}
