#' Print and plot a tour
#'
#' `print()` gives the length and the order of a tour, and `plot()` draws it on a map. Up to 60
#' cities are named. If the distances depend on the direction, arrows show the way round.
#'
#' If the problem has distances but no coordinates, up to 1,000 cities are placed so that their
#' distances on the map resemble the given ones. The method for this is [stats::cmdscale()].
#'
#' @param x,object The result of [solve_tsp()].
#' @param type `"tour"` or `"convergence"`.
#' @param k The row of `x_hist` to draw, of which the first is step 0. By default the best tour is
#'   drawn.
#' @param step Draw the tour after this step, with the edges that it took out and put in.
#' @param col The colour of the tour.
#' @param digits The number of significant digits to show.
#' @param ... For `plot()`, graphical parameters such as `main`.
#' @return `autoplot()` returns a ggplot, and the others `x` invisibly.
#' @export
#' @examples
#' tour <- solve_tsp(cbind(runif(200), runif(200)), K = 5)
#' plot(tour)
#' lines(tour, k = 1)
plot.optimlab_tour <- function(x, type = "tour", k = NULL, col = "#0072B2", ..., step = NULL) {
  if (check_choice(type, "type", c("tour", "convergence")) != "tour") {
    return(plot.optimlab_result(x, type, col = col, ..., step = step))
  }
  draw_scene(tsp_scene(x, k, col, step), ...)
  invisible(x)
}

#' @rdname plot.optimlab_tour
#' @export
lines.optimlab_tour <- function(x, k = NULL, col = "#009E73", ...) {
  refuse_dots(...)
  layers <- tsp_scene(x, k, col)$layers
  draw_layers(layers[kinds_of(layers) != "labels"])
  invisible(x)
}

#' @rdname plot.optimlab_tour
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_tour <- function(object, type = "tour", k = NULL, col = "#0072B2", ..., # nolint
                                   step = NULL) {
  if (check_choice(type, "type", c("tour", "convergence")) != "tour") {
    return(autoplot.optimlab_result(object, type, col = col, ..., step = step))
  }
  refuse_dots(...)
  scene_ggplot(tsp_scene(object, k, col, step))
}

#' @rdname plot.optimlab_tour
#' @export
print.optimlab_tour <- function(x, digits = 6, ...) {
  refuse_dots(..., passing = printing_options)
  cat(tour_noun(x), " by ", x$method, ": ", x$status, "\n", sep = "")
  cat_wrapped(x$message)
  cat("Length: ", format(x$f_opt, digits = digits), "\n", sep = "")
  stops <- utils::head(if (is.null(names(x$x_opt))) x$x_opt else names(x$x_opt), 12)
  more <- length(x$x_opt) - length(stops)
  if (!anyNA(x$x_opt)) {
    last <- if (tour_ends(x)$open) utils::tail(c(x$x_opt, names(x$x_opt)), 1)
    rest <- if (more > 0) paste0(", and ", more, " more", if (!is.null(last)) ", ending at ", last)
    cat_wrapped("Order: ", toString(stops), rest)
  }
  cat_input(x)
  cat_effort(x)
  invisible(x)
}

# The cities' places in the plane, with the names of the axes.
tsp_places <- function(map, n) {
  if (is.null(map)) abort("x", "A tour of so many cities can be drawn only from coordinates.")
  points <- map$points
  if (is.null(points) && n > 1) {
    distances <- as.matrix(map$distances)
    if (!all(is.finite(distances))) distances <- tsp_with_detours(distances)
    points <- suppressWarnings(stats::cmdscale((distances + t(distances)) / 2, min(2, n - 1)))
  }
  axes <- if (NCOL(points) > 1 && !is.null(colnames(points))) colnames(points) else c("x", "y")
  matrix(cbind(points, matrix(0, n, 2))[, 1:2], n, dimnames = list(NULL, axes[1:2]))
}

# Cities with no edge between them are drawn as far apart as the way round.
tsp_with_detours <- function(distances) {
  distances <- pmin(abs(distances), t(abs(distances)), na.rm = TRUE)
  around <- floyd_warshall(unname(distances), trace = FALSE)$distance
  replace(around, !is.finite(around), 2 * max(around[is.finite(around)]))
}

tsp_scene <- function(result, k, colour, step = NULL) {
  if (!is.null(step)) return(step_scene(result, step, list(colour = colour)))
  if (anyNA(result$x_opt) && is.null(k)) abort("x", "`x` has no tour to draw.")
  if (!is.null(k)) k <- check_count(k, "k", most = length(result$f_hist))
  tour <- if (is.null(k)) result$x_opt else result$x_hist[k, ]
  total <- if (is.null(k)) result$f_opt else result$f_hist[[k]]
  scene <- tour_map(result, colour)(tour)
  when <- if (!is.null(k)) paste(", step", number_text(iterate_numbers(result)[[k]] - 1))
  c(scene, list(title = paste0(tour_noun(result), " of length ", format(total, digits = 6), when)))
}

# A function from a tour, and the edges to mark, to its scene.
tour_map <- function(result, colour) {
  map <- attr(result, "map")
  points <- tsp_places(map, length(result$x_opt))
  xlim <- padded_range(points[, 1], 0.08)
  ylim <- padded_range(points[, 2], 0.08)
  edges <- function(pairs, ...) {
    if (NROW(pairs) == 0) return(NULL)
    scene_segments(
      "segments", points[pairs[, 1], , drop = FALSE], points[pairs[, 2], , drop = FALSE], ...
    )
  }
  ends <- tour_ends(result)
  function(tour, removed = NULL, added = NULL) {
    tour <- tsp_between_ends(tour, ends)
    last <- tour[[length(tour)]]
    mark <- function(city, ...) {
      scene_layer("points", points[city, , drop = FALSE], "black", size = 1.7, ...)
    }
    path <- points[c(if (!ends$open) last, tour), , drop = FALSE]
    list(
      layers = c(
        edges(removed, colour = "grey35", size = 1.5, dashed = TRUE, key = "taken out"),
        path_layers(path, colour),
        if (isTRUE(attr(result, "one_way"))) leg_arrows(path, colour, max(diff(xlim), diff(ylim))),
        if (ends$open || !is.null(ends$start)) mark(tour[[1]], shape = 1, key = "start"),
        if (ends$open) mark(last, shape = 0, key = "end"),
        edges(added, colour = best_colour, size = 3, key = "put in"),
        if (length(tour) <= 60) {
          label_layer(points, city_labels(result), rank = 1 + seq_along(tour) %in% added)
        }
      ),
      xlim = xlim, ylim = ylim, xlab = colnames(points)[[1]], ylab = colnames(points)[[2]],
      axes = TRUE, asp = 1
    )
  }
}

# An arrowhead on each leg, or on 60 of them, in a picture of that `width`.
leg_arrows <- function(path, colour, width) {
  moves <- diff(path)
  lengths <- sqrt(rowSums(moves^2))
  legs <- which(lengths > 0)
  legs <- legs[even_positions(length(legs), 60)]
  moves <- moves[legs, , drop = FALSE]
  tips <- path[legs, , drop = FALSE] + 0.6 * moves
  tails <- tips - 0.004 * width * moves / lengths[legs]
  scene_segments("arrows", tails, tips, colour = colour, size = 2)
}

tour_scenes <- function(result, view) {
  colour <- c(view$colour, run_colours)[[1]]
  map <- tour_map(result, colour)
  progress <- progress_scenes(list(result), colour)
  function(k) {
    notes <- noted(attr(result, "working"), k)
    tour <- state_after(result, k)$x
    if (is.null(tour)) tour <- result$x_hist[sum(iterate_numbers(result) <= k + 1), ]
    side_by_side(
      map(tour, notes$removed, notes$added), if (isTRUE(view$steady)) progress(k), shares = c(2, 1)
    )
  }
}
