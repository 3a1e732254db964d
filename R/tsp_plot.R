#' Print and plot a tour
#'
#' Cities without coordinates, up to 1,000 of them, are placed by classical scaling of their
#' distances.
#'
#' @param x,object The result of [solve_tsp()].
#' @param type `"tour"` or `"convergence"`.
#' @param k The row of `x_hist` to draw. By default the best tour is drawn.
#' @param col The colour of the tour.
#' @param digits The number of significant digits to show.
#' @param ... Graphical parameters such as `main`.
#' @return `autoplot()` returns a ggplot, and the others `x` invisibly.
#' @export
#' @examples
#' tour <- solve_tsp(cbind(runif(200), runif(200)), K = 5)
#' plot(tour)
#' lines(tour, k = 1)
plot.optimlab_tour <- function(x, type = "tour", k = NULL, col = "#0072B2", ...) {
  if (check_choice(type, "type", c("tour", "convergence")) != "tour") {
    return(plot.optimlab_result(x, type, col = col, ...))
  }
  scene <- tsp_scene(x, k)
  frame <- list(
    x = scene$path, type = "n", asp = 1, las = 1, xlab = scene$axes[[1]], ylab = scene$axes[[2]],
    main = scene$title
  )
  do.call(graphics::plot, utils::modifyList(frame, list(...)))
  draw_path(scene$path, col)
  if (!is.null(scene$labels)) {
    graphics::text(scene$path[-1, , drop = FALSE], scene$labels, pos = 3, cex = 0.7, xpd = NA)
  }
  invisible(x)
}

#' @rdname plot.optimlab_tour
#' @export
lines.optimlab_tour <- function(x, k = NULL, col = "#009E73", ...) {
  draw_path(tsp_scene(x, k)$path, col, ...)
  invisible(x)
}

#' @rdname plot.optimlab_tour
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_tour <- function(object, type = "tour", k = NULL, col = "#0072B2", ...) { # nolint
  if (check_choice(type, "type", c("tour", "convergence")) != "tour") {
    return(autoplot.optimlab_result(object, type, col = col, ...))
  }
  scene <- tsp_scene(object, k)
  path <- xy_frame(scene$path)
  ggplot2::ggplot(path, columns_as(x = "x", y = "y")) + list(
    ggplot2::geom_path(colour = col),
    if (nrow(path) <= most_marked_points) ggplot2::geom_point(colour = col),
    if (!is.null(scene$labels)) {
      ggplot2::geom_text(data = path[-1, ], label = scene$labels, vjust = -0.7, size = 3)
    },
    ggplot2::labs(x = scene$axes[[1]], y = scene$axes[[2]], title = scene$title),
    ggplot2::coord_equal(clip = "off"), ggplot2::theme_bw()
  )
}

#' @rdname plot.optimlab_tour
#' @export
print.optimlab_tour <- function(x, digits = 6, ...) {
  cat("Tour by ", x$method, ": ", x$status, "\n", sep = "")
  cat_wrapped(x$message)
  cat("Length: ", format(x$f_opt, digits = digits), "\n", sep = "")
  stops <- utils::head(if (is.null(names(x$x_opt))) x$x_opt else names(x$x_opt), 12)
  more <- length(x$x_opt) - length(stops)
  cat_wrapped("Order: ", paste(stops, collapse = ", "), if (more > 0) paste(", and", more, "more"))
  cat_effort(x)
  invisible(x)
}

tsp_scene <- function(result, k) {
  map <- attr(result, "map")
  if (is.null(map)) abort("x", "A tour of so many cities can be drawn only from coordinates.")
  points <- map$points
  if (is.null(points)) {
    distances <- as.matrix(map$distances)
    n <- nrow(distances)
    points <- if (n > 1) suppressWarnings(
      stats::cmdscale((distances + t(distances)) / 2, min(2, n - 1))
    )
  }
  axes <- if (NCOL(points) > 1 && !is.null(colnames(points))) colnames(points) else c("x", "y")
  points <- cbind(points, matrix(0, length(result$x_opt), 2))[, 1:2, drop = FALSE]
  if (!is.null(k)) k <- check_count(k, "k", most = length(result$f_hist))
  tour <- if (is.null(k)) result$x_opt else result$x_hist[k, ]
  total <- if (is.null(k)) result$f_opt else result$f_hist[[k]]
  labels <- if (is.null(map$labels)) tour else map$labels[tour]
  list(
    path = unname(points[c(tour[[length(tour)]], tour), ]), axes = axes,
    labels = if (length(tour) <= 40) labels,
    title = paste("Tour of length", format(total, digits = 6))
  )
}
