#' Plot a linear or integer program
#'
#' Draws the feasible region of a model in two variables, with its constraints, its whole points if
#' both variables are integer, and dashed lines of equal value. A result adds its path, cuts and
#' optimum. The result of [branch_and_bound()] draws its search tree, for any number of variables.
#' `ggplot2::autoplot()` draws the same plots with ggplot2.
#'
#' A region can have up to 500 constraints, and a tree up to 5,000 nodes. Lines are labelled if
#' there are up to 12, and nodes if the tree has up to 10 leaves and 8 levels.
#'
#' @param x,object An [lp_model()], a [gomory_cut()], or the result of a solver that takes a model.
#' @param type `"region"`, `"tree"`, or a type of [plot.optimlab_result()]. The default is the first
#'   of these that the result allows.
#' @param xlim,ylim The part of the plane to show. By default it fits the vertices.
#' @param ... Graphical parameters such as `main` and `asp`.
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @export
#' @examples
#' model <- lp_model(rbind(c(1, 1), c(5, 9)), c(6, 45), c(5, 8), integer = TRUE)
#' plot(model)
#' plot(vertex_simplex(model), asp = 1)
#' plot(cutting_plane(model))
#' plot(branch_and_bound(model, order = "best"))
plot.lp_model <- function(x, xlim = NULL, ylim = NULL, ...) {
  lp_draw(lp_model_scene(x, xlim, ylim), ...)
  invisible(x)
}

#' @rdname plot.lp_model
#' @export
plot.gomory_cut <- plot.lp_model

#' @rdname plot.lp_model
#' @export
plot.optimlab_lp <- function(x, type = NULL, xlim = NULL, ylim = NULL, ...) {
  scene <- lp_result_scene(x, type, xlim, ylim, ...names())
  if (is.null(scene)) return(NextMethod())
  lp_draw(scene, ...)
  invisible(x)
}

#' @rdname plot.lp_model
#' @exportS3Method ggplot2::autoplot
autoplot.lp_model <- function(object, xlim = NULL, ylim = NULL, ...) { # nolint: object_name_linter.
  lp_ggplot(lp_model_scene(object, xlim, ylim))
}

#' @rdname plot.lp_model
#' @exportS3Method ggplot2::autoplot
autoplot.gomory_cut <- autoplot.lp_model # nolint: object_name_linter.

#' @rdname plot.lp_model
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_lp <- function(object, type = NULL, xlim = NULL, ylim = NULL, ...) { # nolint
  scene <- lp_result_scene(object, type, xlim, ylim, ...names())
  if (is.null(scene)) NextMethod() else lp_ggplot(scene)
}

# NULL if the plots of any result will do.
lp_result_scene <- function(result, type, xlim, ylim, other_arguments) {
  possible <- c(
    if (!is.null(result[["tree"]])) "tree", if (!is.null(attr(result, "model"))) "region"
  )
  if (is.null(type) && (is.null(possible) || any(c("coordinates", "log") %in% other_arguments))) {
    return(NULL)
  }
  if (is.null(type)) type <- possible[[1]]
  switch(check_choice(type, "type", c(possible, "path", "convergence")),
    tree = milp_tree_scene(result),
    region = lp_region_scene(attr(result, "model"), xlim, ylim, result[["cuts"]], result)
  )
}

# A scene has `layers`, each a data frame of `x`, `y` and what else its `kind` needs, in one style.
lp_layer <- function(kind, points, colour, ..., fill = NA, size = 1, shape = 16, dashed = FALSE,
                     key = NULL) {
  if (NROW(points) == 0) return(NULL)
  list(list(
    kind = kind, data = data.frame(x = points[, 1], y = points[, 2], ..., row.names = NULL),
    colour = colour,
    fill = fill, size = size, shape = shape, line = if (dashed) 2 else 1, key = key
  ))
}

lp_segments <- function(kind, from, to, ...) {
  lp_layer(kind, from, xend = to[, 1], yend = to[, 2], ...)
}

lp_keyed_layers <- function(scene) Filter(function(layer) !is.null(layer$key), scene$layers)

lp_draw <- function(scene, ...) {
  frame <- list(
    x = NA, xlim = scene$xlim, ylim = scene$ylim, xlab = scene$xlab, ylab = scene$ylab,
    main = scene$title, axes = scene$axes, las = 1, xaxs = "i", yaxs = "i"
  )
  if (!scene$axes) {
    margins <- graphics::par(mar = c(0.5, 0.5, 4.1, 0.5))
    on.exit(graphics::par(margins))
  }
  do.call(graphics::plot, utils::modifyList(frame, list(...)))
  for (layer in scene$layers) lp_draw_layer(layer, layer$data)
  keyed <- lp_keyed_layers(scene)
  if (length(keyed) == 0) return(invisible())
  style <- function(name) sapply(keyed, `[[`, name)
  is_point <- style("kind") == "points"
  corner <- graphics::par("usr")
  graphics::legend(
    mean(corner[1:2]), corner[[4]], paste0(style("key"), "  "),
    pch = ifelse(is_point, style("shape"), NA), lty = ifelse(is_point, 0, style("line")),
    col = style("colour"), pt.bg = style("fill"), horiz = TRUE, bty = "n", cex = 0.8, xjust = 0.5,
    yjust = 0.1, xpd = NA, text.width = if (getRversion() >= "4.2") NA, seg.len = 1.5,
    x.intersp = 0.5
  )
}

lp_draw_layer <- function(layer, data) {
  switch(layer$kind,
    polygon = graphics::polygon(data$x, data$y, col = layer$fill, border = layer$colour),
    segments = graphics::segments(
      data$x, data$y, data$xend, data$yend, col = layer$colour, lwd = layer$size, lty = layer$line
    ),
    arrows = graphics::arrows(
      data$x, data$y, data$xend, data$yend, 0.1, 20, col = layer$colour, lwd = layer$size
    ),
    points = graphics::points(
      data$x, data$y, pch = layer$shape, col = layer$colour, bg = layer$fill, cex = layer$size
    ),
    labels = {
      across <- (
        graphics::strwidth(data$label, cex = layer$size) + graphics::strwidth("n", cex = layer$size)
      ) / 2
      up <- (
        graphics::strheight(
          data$label, cex = layer$size
        ) + 0.7 * graphics::strheight("n", cex = layer$size)
      ) / 2
      graphics::rect(
        data$x - across, data$y - up, data$x + across, data$y + up, col = layer$fill, border = NA
      )
      graphics::text(data$x, data$y, data$label, col = layer$colour, cex = layer$size)
    }
  )
}

lp_ggplot <- function(scene) {
  keyed <- Filter(function(layer) layer$kind == "points", lp_keyed_layers(scene))
  by_key <- function(name) stats::setNames(sapply(keyed, `[[`, name), sapply(keyed, `[[`, "key"))
  ggplot2::ggplot(mapping = columns_as(x = "x", y = "y")) + list(
    lapply(scene$layers, lp_geom),
    if (length(keyed) > 0) {
      list(
        ggplot2::scale_shape_manual(NULL, values = by_key("shape")),
        ggplot2::scale_colour_manual(NULL, values = by_key("colour")),
        ggplot2::scale_fill_manual(NULL, values = by_key("fill"))
      )
    },
    ggplot2::labs(x = scene$xlab, y = scene$ylab, title = scene$title),
    ggplot2::coord_cartesian(scene$xlim, scene$ylim, expand = FALSE),
    if (scene$axes) ggplot2::theme_bw() else ggplot2::theme_void(),
    ggplot2::theme(panel.grid = ggplot2::element_blank(), legend.position = "bottom")
  )
}

lp_geom <- function(layer) {
  data <- layer$data
  if (layer$kind == "points" && !is.null(layer$key)) {
    data$key <- layer$key
    return(
      ggplot2::geom_point(
        columns_as(shape = "key", colour = "key", fill = "key"), data, size = 2 * layer$size
      )
    )
  }
  switch(layer$kind,
    polygon = ggplot2::geom_polygon(data = data, fill = layer$fill, colour = layer$colour),
    points = ggplot2::geom_point(
      data = data, shape = layer$shape, colour = layer$colour, fill = layer$fill,
      size = 2 * layer$size
    ),
    labels = ggplot2::geom_label(
      columns_as(label = "label"), data, colour = layer$colour, fill = layer$fill,
      size = 3.8 * layer$size
    ),
    ggplot2::geom_segment(
      columns_as(xend = "xend", yend = "yend"), data, colour = layer$colour, linetype = layer$line,
      arrow = if (layer$kind == "arrows") ggplot2::arrow(20, ggplot2::unit(0.1, "inches"))
    )
  )
}
