# Draws a scene with ggplot2; see scene.R.

columns_as <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))

scene_ggplot <- function(scene) {
  layers <- c(if (!is.null(scene$backdrop)) scene$backdrop(scene$xlim, scene$ylim), scene$layers)
  axes <- if (is.null(scene[["asp"]])) {
    ggplot2::coord_cartesian(scene$xlim, scene$ylim, expand = FALSE)
  } else {
    ggplot2::coord_fixed(scene$asp, scene$xlim, scene$ylim, expand = FALSE)
  }
  ggplot2::ggplot(mapping = columns_as(x = "x", y = "y")) + list(
    lapply(layers, layer_geom), key_scales(keyed_layers(layers)), axes,
    if (isTRUE(scene[["log"]])) ggplot2::scale_y_log10(),
    ggplot2::labs(x = scene$xlab, y = scene$ylab, title = scene$title),
    if (scene$axes) ggplot2::theme_bw() else ggplot2::theme_void(),
    ggplot2::theme(panel.grid = ggplot2::element_blank(), legend.position = "bottom")
  )
}

# Points are keyed by shape and fill, and lines by colour, so that they get a legend each.
key_scales <- function(keyed) {
  is_point <- vapply(keyed, function(layer) layer$kind == "points", NA)
  scale <- function(maker, layers, name) {
    if (length(layers) == 0) return(NULL)
    keys <- vapply(layers, `[[`, "", "key")
    maker(NULL, values = stats::setNames(sapply(layers, `[[`, name), keys), breaks = keys)
  }
  list(
    scale(ggplot2::scale_shape_manual, keyed[is_point], "shape"),
    scale(ggplot2::scale_fill_manual, keyed[is_point], "fill"),
    scale(ggplot2::scale_colour_manual, keyed[!is_point], "colour")
  )
}

layer_geom <- function(layer) {
  if (layer$kind == "note") return(ggplot2::labs(caption = layer$data$label))
  data <- layer$data
  data$key <- layer$key
  data$piece <- cumsum(is.na(data$x))
  data <- data[!is.na(data$x), ]
  stroke <- list(linewidth = 0.35 * layer$size, linetype = layer$line)
  ends <- list(xend = "xend", yend = "yend")
  # Each is the geom, its columns, and its fixed style.
  recipe <- switch(layer$kind,
    polygon = list(
      ggplot2::geom_polygon, list(group = "piece"),
      c(stroke, list(fill = rep_len(layer$fill, max(data$piece) + 1)[data$piece + 1]))
    ),
    lines = list(ggplot2::geom_path, list(group = "piece"), stroke),
    segments = list(ggplot2::geom_segment, ends, stroke),
    arrows = list(
      ggplot2::geom_segment, ends,
      c(
        stroke, list(arrow = ggplot2::arrow(20, ggplot2::unit(0.03 + 0.035 * layer$size, "inches")))
      )
    ),
    contour = list(ggplot2::geom_contour, list(z = "z"), c(stroke, list(breaks = layer$levels))),
    points = list(
      ggplot2::geom_point, list(),
      list(size = 2 * layer$size, shape = layer$shape, fill = layer$fill)
    ),
    text = list(ggplot2::geom_text, list(label = "label"), list(size = 3.8 * layer$size)),
    labels = list(
      ggplot2::geom_label, list(label = "label"), list(size = 3.8 * layer$size, fill = layer$fill)
    )
  )
  style <- c(recipe[[3]], list(colour = layer$colour, na.rm = TRUE))
  keyed <- if (!is.null(layer$key)) if (layer$kind == "points") c("shape", "fill") else "colour"
  recipe[[2]][keyed] <- "key"
  style[keyed] <- NULL
  do.call(recipe[[1]], c(list(mapping = do.call(columns_as, recipe[[2]]), data = data), style))
}
