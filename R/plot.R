#' Plot a run
#'
#' Draws the path of a run, or the value of `f` at each iterate. `lines()` adds the path of another
#' run to a plot, and `ggplot2::autoplot()` draws the same plots with ggplot2.
#'
#' The path of two variables is drawn on the contours of `f`, and that of one variable on the graph
#' of `f`. With more, the contours are those of the slice through `x_opt`. Drawing them evaluates
#' `f` on a grid within the bounds of the run, and leaves the random stream as it was.
#'
#' @param x,object An [optimlab_result].
#' @param type `"path"` or `"convergence"`. The default is the path for up to two variables.
#' @param coordinates The one or two variables to draw, by position or name.
#' @param xlim,ylim The region to show. By default it fits the path.
#' @param log Whether the convergence plot has a logarithmic axis. By default it has if the values
#'   are positive and span more than three orders of magnitude.
#' @param col The colour of the path.
#' @param ... Graphical parameters such as `main` and `asp`.
#' @return `plot()` and `lines()` return `x` invisibly, and `autoplot()` a ggplot.
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' slow <- gradient_descent(bowl, c(3, 4))
#' plot(slow, asp = 1)
#' lines(steepest_descent(bowl, c(3, 4)))
#' plot(slow, type = "convergence")
plot.optimlab_result <- function(x, type = NULL, coordinates = NULL, xlim = NULL, ylim = NULL,
                                 log = NULL, col = "#0072B2", ...) {
  scene <- plot_scene(x, type, coordinates, xlim, ylim, log)
  frame <- list(
    x = NA, xlim = scene$xlim, ylim = scene$ylim, xlab = scene$xlab, ylab = scene$ylab,
    main = scene$title, log = if (scene$log) "y" else "", las = if (scene$log) 0 else 1
  )
  do.call(graphics::plot, utils::modifyList(frame, list(...)))
  if (scene$type == "convergence") {
    graphics::lines(scene$path, col = col, lwd = path_width(scene$path))
    return(invisible(x))
  }
  region <- graphics::par("usr")
  draw_backdrop(backdrop(x, scene$coordinates, region[1:2], region[3:4]))
  draw_path(scene$path, col)
  graphics::points(scene$path[1, , drop = FALSE], pch = 21, bg = "white", cex = 1.4, lwd = 1.5)
  graphics::points(scene$best, pch = 23, bg = best_colour, cex = 1.4)
  graphics::legend(
    emptiest_corner(scene$path, region), c("start", "best"),
    pch = c(21, 23), pt.bg = c("white", best_colour), bg = "white", inset = 0.02
  )
  invisible(x)
}

#' @rdname plot.optimlab_result
#' @importFrom graphics lines
#' @export
lines.optimlab_result <- function(x, coordinates = NULL, col = "#009E73", ...) {
  draw_path(path_of(x, check_coordinates(coordinates, x$x_opt)), col, ...)
  invisible(x)
}

best_colour <- "#D55E00"
backdrop_colour <- "grey55"
most_marked_points <- 200

path_width <- function(path) if (nrow(path) > 1000) 1 else 2

draw_path <- function(path, col, lwd = path_width(path), ...) {
  graphics::lines(path, col = col, lwd = lwd, ...)
  if (nrow(path) <= most_marked_points) graphics::points(path, pch = 16, cex = 0.7, col = col)
}

draw_backdrop <- function(backdrop) {
  if (!is.null(backdrop$note)) graphics::mtext(backdrop$note, line = 0.2, cex = 0.7, col = "grey40")
  if (!is.null(backdrop$region)) {
    graphics::polygon(backdrop$region, col = "#0072B21A", border = backdrop_colour)
  }
  if (!is.null(backdrop$curve)) graphics::lines(backdrop$curve, col = backdrop_colour, lwd = 2)
  if (length(backdrop$levels) > 0) {
    graphics::contour(
      backdrop$x, backdrop$y, backdrop$z,
      levels = backdrop$levels, drawlabels = length(backdrop$levels) > 4,
      col = backdrop_colour, labcex = 0.7, add = TRUE
    )
  }
}

emptiest_corner <- function(path, region) {
  across <- (path[, 1] - region[[1]]) / (region[[2]] - region[[1]])
  up <- (path[, 2] - region[[3]]) / (region[[4]] - region[[3]])
  room <- function(dx, dy) min(pmax(abs(dx), abs(dy)))
  names(which.max(c(
    topleft = room(across, 1 - up), topright = room(1 - across, 1 - up),
    bottomright = room(1 - across, up), bottomleft = room(across, up)
  )))
}
