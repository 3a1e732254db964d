#' @rdname plot.optimlab_result
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_result <- function(object, type = NULL, coordinates = NULL, xlim = NULL, # nolint
                                     ylim = NULL, log = NULL, col = "#0072B2", ...) {
  scene <- plot_scene(object, type, coordinates, xlim, ylim, log)
  path <- xy_frame(scene$path)
  line <- ggplot2::geom_path(colour = col, na.rm = TRUE)
  canvas <- ggplot2::ggplot(path, columns_as(x = "x", y = "y")) +
    ggplot2::labs(x = scene$xlab, y = scene$ylab, title = scene$title) +
    ggplot2::theme_bw() +
    ggplot2::coord_cartesian(scene$xlim, scene$ylim, expand = scene$type == "convergence")
  if (scene$type == "convergence") {
    return(canvas + list(line, if (scene$log) ggplot2::scale_y_log10()))
  }
  ends <- cbind(xy_frame(rbind(scene$path[1, ], scene$best)), point = c("start", "best"))
  canvas + list(
    backdrop_layers(backdrop(object, scene$coordinates, scene$xlim, scene$ylim)),
    line,
    if (nrow(path) <= most_marked_points) ggplot2::geom_point(colour = col, size = 1),
    ggplot2::geom_point(columns_as(shape = "point", fill = "point"), ends, size = 3, na.rm = TRUE),
    ggplot2::scale_shape_manual(NULL, values = c(start = 21, best = 23)),
    ggplot2::scale_fill_manual(NULL, values = c(start = "white", best = best_colour)),
    ggplot2::theme(panel.grid = ggplot2::element_blank())
  )
}

xy_frame <- function(points) data.frame(x = points[, 1], y = points[, 2])

columns_as <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))

backdrop_layers <- function(backdrop) {
  list(
    if (!is.null(backdrop$note)) ggplot2::labs(caption = backdrop$note),
    if (!is.null(backdrop$region)) {
      ggplot2::geom_polygon(
        data = xy_frame(backdrop$region), fill = "#0072B21A", colour = backdrop_colour
      )
    },
    if (!is.null(backdrop$curve)) {
      ggplot2::geom_path(data = xy_frame(backdrop$curve), colour = backdrop_colour, na.rm = TRUE)
    },
    if (length(backdrop$levels) > 0) {
      grid <- cbind(expand.grid(x = backdrop$x, y = backdrop$y), z = as.vector(backdrop$z))
      ggplot2::geom_contour(
        columns_as(z = "z"), grid,
        breaks = backdrop$levels, colour = backdrop_colour, na.rm = TRUE
      )
    }
  )
}
