# Draws a scene with ggplot2; see scene.R.

columns_as <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))

# A plot with axes is an ordinary ggplot, to which the user can add. What depends on the size of the
# device is laid out when it is drawn.
scene_ggplot <- function(scene) {
  titles <- ggplot2::labs(title = if (!is.null(scene$title)) wrapped(scene$title, 34))
  if (!is.null(scene[["panels"]]) || !scene$axes) {
    scene$title <- NULL
    whole <- when_drawn(function(size) picture_ggplot(scene_layout(size[[1]], size[[2]])(scene)))
    margin <- ggplot2::theme(plot.margin = ggplot2::margin(6, 6, 0, 6))
    return(bare_ggplot(NULL, 0:1, 0:1) + whole + titles + margin)
  }
  backdrop <- backdrop_layers_of(scene$backdrop, scene[["levels"]], scene)
  layers <- c(backdrop, through_layers(grid_in(backdrop), scene[["through"]]), scene$layers)
  kinds <- kinds_of(layers)
  limits <- scene[c("xlim", "ylim")]
  labels <- if (any(kinds == "labels")) {
    when_drawn(function(size) {
      placed <- with_labels_placed(layers, c(limits, list(size = size)))
      bare_ggplot(utils::tail(placed, -sum(kinds != "labels")), limits$xlim, limits$ylim)
    }, limits$xlim, limits$ylim)
  }
  axes <- if (is.null(scene[["asp"]])) {
    ggplot2::coord_cartesian(scene$xlim, scene$ylim, expand = FALSE)
  } else {
    ggplot2::coord_fixed(scene$asp, scene$xlim, scene$ylim, expand = FALSE)
  }
  words <- list(
    x = scene$xlab, y = scene$ylab, subtitle = scene$subtitle, caption = notes_in(layers)
  )
  words <- Map(function(text, width) {
    if (!is.null(text)) paste(wrapped(text, width), collapse = "\n")
  }, words, c(40, 26, 40, 50))
  ggplot2::ggplot(mapping = columns_as(x = "x", y = "y")) + list(
    lapply(layers, layer_geom), labels, legend_geoms(legend_keys(layers)), axes,
    if (is_logged(scene)) ggplot2::scale_y_log10(), titles, do.call(ggplot2::labs, words),
    ggplot2::theme_bw(),
    ggplot2::theme(panel.grid = ggplot2::element_blank(), legend.position = "bottom")
  )
}

# A layer that draws the ggplot of plot(size), once the size of its place is known in ems.
when_drawn <- function(plot, xlim = c(-Inf, Inf), ylim = c(-Inf, Inf)) {
  content <- function() {
    whole <- grid::unit(1, "npc")
    points <- c(grid::convertWidth(whole, "pt", TRUE), grid::convertHeight(whole, "pt", TRUE))
    ggplot2::ggplotGrob(plot(abs(points) / 12))
  }
  grob <- grid::delayGrob(content(), list(content = content))
  ggplot2::annotation_custom(grob, xlim[[1]], xlim[[2]], ylim[[1]], ylim[[2]])
}

bare_ggplot <- function(layers, xlim, ylim, log = FALSE) {
  ggplot2::ggplot(mapping = columns_as(x = "x", y = "y")) + list(
    lapply(layers, layer_geom), ggplot2::coord_cartesian(xlim, ylim, expand = FALSE),
    if (log) ggplot2::scale_y_log10(), ggplot2::theme_void()
  )
}

picture_ggplot <- function(picture) {
  panels <- lapply(picture$panels, function(panel) {
    box <- panel$box
    inner <- ggplot2::ggplotGrob(bare_ggplot(panel$layers, panel$xlim, panel$ylim, panel$log))
    c(
      ggplot2::annotation_custom(
        inner, box[[1]], box[[1]] + box[[3]], -box[[2]] - box[[4]], -box[[2]]
      ),
      lapply(c(panel$rulers, panel$around), layer_geom)
    )
  })
  bare_ggplot(NULL, c(0, picture$size[[1]]), c(-picture$size[[2]], 0)) + panels
}

# Two layers with nothing to draw carry the legend, so that the others need no scales.
legend_geoms <- function(keys) {
  if (length(keys) == 0) return(NULL)
  style <- function(name) sapply(keys, function(key) key[[name]][[1]])
  is_point <- style("kind") == "points"
  texts <- wrapped(style("key"), 36)
  data <- data.frame(x = NA_real_, y = NA_real_, key = factor(style("key"), style("key")))
  mapping <- columns_as(colour = "key", xend = "x", yend = "y")
  styles <- list(
    shape = ifelse(is_point, style("shape"), NA), fill = as.character(style("fill")),
    linetype = ifelse(is_point, 0, style("line")), linewidth = 0.35 * style("size"), size = 2.5
  )
  columns <- max(floor(36 / (0.7 * largest_extent(texts)[[1]] + 2.4)), 1)
  guide <- ggplot2::guide_legend(override.aes = styles, ncol = min(columns, length(keys)))
  list(
    ggplot2::geom_segment(mapping, data, na.rm = TRUE),
    ggplot2::geom_point(mapping["colour"], data, na.rm = TRUE),
    ggplot2::scale_colour_manual(NULL, values = style("colour"), labels = texts, guide = guide)
  )
}

layer_geom <- function(layer) {
  if (layer$kind %in% c("note", "labels")) return(NULL)
  data <- shown_rows(layer)
  gap <- is.na(data$x) | is.na(data$y)
  data$piece <- cumsum(gap)
  entry <- if (layer$kind == "polygon") data$piece + 1 else seq_len(nrow(data))
  for_rows <- function(style) if (length(style) == 1) style else style[entry[!gap]]
  if (layer$kind == "lines") {
    gap <- gap | tabulate(data$piece[!gap] + 1, nrow(data) + 1)[data$piece + 1] < 2
  }
  if (all(gap)) return(NULL)
  stroke <- list(linewidth = 0.35 * layer$size, linetype = layer$line)
  filled <- list(fill = for_rows(layer$fill))
  text <- list(size = 4.1 * layer$size, lineheight = 1, hjust = layer$adj)
  head <- ggplot2::arrow(20, ggplot2::unit(arrowhead_inches(layer$size), "inches"))
  ends <- list(xend = "xend", yend = "yend")
  # Each is the geom, its columns, and its fixed style.
  recipe <- switch(layer$kind,
    polygon = list(ggplot2::geom_polygon, list(group = "piece"), c(stroke, filled)),
    area = list(ggplot2::geom_polygon, list(subgroup = "piece"), c(filled, rule = "evenodd")),
    lines = list(ggplot2::geom_path, list(group = "piece"), stroke),
    segments = list(ggplot2::geom_segment, ends, stroke),
    arrows = list(ggplot2::geom_segment, ends, c(stroke, list(arrow = head))),
    points = list(
      ggplot2::geom_point, list(), c(filled, size = 2 * layer$size, shape = layer$shape)
    ),
    text = if (is.na(layer$fill)) {
      face <- list(angle = layer$angle, fontface = 1 + (layer$role == "main"))
      list(ggplot2::geom_text, list(label = "label"), c(text, face))
    } else {
      list(ggplot2::geom_label, list(label = "label"), c(text, filled, bare_label()))
    }
  )
  do.call(recipe[[1]], c(
    list(mapping = do.call(columns_as, recipe[[2]]), data = data[!gap, ]), recipe[[3]],
    list(colour = for_rows(layer$colour), na.rm = TRUE)
  ))
}

bare_label <- function() {
  border <- if (utils::packageVersion("ggplot2") >= "4.0.0") "linewidth" else "label.size"
  stats::setNames(list(0, ggplot2::unit(0.05, "lines")), c(border, "label.padding"))
}
