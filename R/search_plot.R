#' Plot a metaheuristic run
#'
#' As [plot.optimlab_result()], and with `type = "population"` the members of some generations on
#' the contours of `f`. That needs a run with `keep_populations = TRUE`.
#'
#' @param x,object The result of a metaheuristic.
#' @param type `"path"`, `"convergence"` or `"population"`.
#' @param k The iterates whose populations to draw. The first generation is iterate 2.
#' @param coordinates The variables to draw, by position or name.
#' @param ... Passed to [plot.optimlab_result()].
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @export
#' @examples
#' set.seed(1)
#' swarm <- particle_swarm(himmelblau, c(-5, -5), 5, K = 40, keep_populations = TRUE)
#' plot(swarm, type = "population")
plot.optimlab_search <- function(x, type = NULL, k = NULL, coordinates = NULL, ...) {
  view <- search_view(x, type, k, coordinates)
  do.call(plot.optimlab_result, utils::modifyList(view$arguments, list(...)))
  if (!is.null(view$members)) {
    style <- as.integer(view$members$k)
    graphics::points(
      view$members[c("x", "y")], pch = generation_shapes[style], col = generation_colours[style]
    )
    graphics::legend(
      "bottom", paste("k =", levels(view$members$k)),
      pch = generation_shapes, col = generation_colours, bg = "white", horiz = TRUE, inset = 0.02
    )
  }
  invisible(x)
}

#' @rdname plot.optimlab_search
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_search <- function(object, type = NULL, k = NULL, coordinates = NULL, # nolint
                                     ...) {
  view <- search_view(object, type, k, coordinates)
  names(view$arguments)[[1]] <- "object"
  canvas <- do.call(autoplot.optimlab_result, utils::modifyList(view$arguments, list(...)))
  if (is.null(view$members)) return(canvas)
  canvas + ggplot2::geom_point(columns_as(colour = "k"), view$members, na.rm = TRUE) +
    ggplot2::scale_colour_manual(values = generation_colours)
}

generation_colours <- c("#E69F00", "#009E73", "#0072B2", "#CC79A7", "#56B4E9", "black")
generation_shapes <- c(16, 17, 15, 18, 3, 4)

search_view <- function(result, type, k, coordinates) {
  valued <- is.finite(result$f_hist)
  result$k_hist <- iterate_numbers(result)[valued]
  result$x_hist <- result$x_hist[valued, , drop = FALSE]
  result$f_hist <- result$f_hist[valued]
  if (is.null(type) && is.null(coordinates) && result$space != "real") type <- "convergence"
  if (!is.null(type)) check_choice(type, "type", c("path", "convergence", "population"))
  arguments <- list(x = result, type = type, coordinates = coordinates)
  if (!identical(type, "population")) return(list(arguments = arguments))
  kept <- result[["populations"]]
  if (NROW(kept) == 0) abort("type", "This `type` needs a run with `keep_populations = TRUE`.")
  if (is.null(k)) k <- unique(round(2 + (max(kept$k) - 2) * c(0, 0.25, 1)))
  if (!is.numeric(k) || !(length(k) %in% 1:6) || !all(k %in% kept$k)) {
    abort_expected("k", paste("one to six iterates from 2 to", max(kept$k)), k)
  }
  kept <- kept[kept$k %in% k, ]
  columns <- c(check_coordinates(coordinates, result$x_opt) + 1, ncol(kept))
  members <- data.frame(x = kept[[columns[[1]]]], y = kept[[columns[[2]]]], k = factor(kept$k))
  list(members = members, arguments = utils::modifyList(arguments, list(
    type = "path", col = "#00000000", xlim = padded_range(members$x), ylim = padded_range(members$y)
  )))
}
