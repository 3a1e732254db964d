#' Plot a metaheuristic run
#'
#' A metaheuristic has all the plots of [plot.optimlab_result()]. If it was run with
#' `keep_populations = TRUE`, then `type = "population"` also draws the members of a few generations
#' on the contours of `f`.
#'
#' The default plot of [minimize_global()] shows the value that each of its methods found, against
#' the number of evaluations so far. With one or two variables, or with `coordinates`, a map of the
#' optima stands beside it.
#'
#' @inheritParams plot.optimlab_result
#' @param x,object The result of a metaheuristic.
#' @param type `"population"`, or a type of [plot.optimlab_result()].
#' @param k The rows of `x_hist` whose populations to draw. The first generation is row 2, which the
#'   legend calls step 1, since the start is step 0.
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @export
#' @examples
#' set.seed(1)
#' swarm <- particle_swarm(himmelblau, c(-5, -5), 5, K = 40, keep_populations = TRUE)
#' plot(swarm, type = "population")
plot.optimlab_search <- function(x, type = NULL, coordinates = NULL, xlim = NULL, ylim = NULL,
                                 log = NULL, col = NULL, asp = NULL, ..., k = NULL, step = NULL,
                                 levels = NULL) {
  scene <- search_scene(x, type, coordinates, log, col, k, step)
  draw_scene(framed(scene, xlim, ylim, asp, levels), ...)
  the$colours <- c(col, colours_of(list(x)))[[1]]
  invisible(x)
}

#' @rdname plot.optimlab_search
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_search <- function(object, type = NULL, coordinates = NULL, xlim = NULL, # nolint
                                     ylim = NULL, log = NULL, col = NULL, asp = NULL, ...,
                                     k = NULL, step = NULL, levels = NULL) {
  refuse_dots(...)
  scene <- search_scene(object, type, coordinates, log, col, k, step)
  scene_ggplot(framed(scene, xlim, ylim, asp, levels))
}

search_scene <- function(result, type, coordinates, log, colour, k, step) {
  if (identical(type, "population")) {
    if (is.null(step)) return(generations_scene(result, k, coordinates))
    type <- NULL
  }
  if (!is.null(result[["optima"]]) && is.null(c(type, step))) {
    return(global_scene(result, coordinates, log))
  }
  result_scene(result, type, coordinates, log, colour, step)
}

generations_scene <- function(result, k, coordinates) {
  kept <- result[["populations"]]
  if (NROW(kept) == 0) abort("type", "This `type` needs a run with `keep_populations = TRUE`.")
  if (is.null(k)) k <- unique(round(2 + (max(kept$k) - 2) * c(0, 0.25, 1)))
  if (!is.numeric(k) || !(length(k) %in% 1:5) || !all(k %in% kept$k)) {
    abort_expected("k", paste("one to five iterates from 2 to", max(kept$k)), k)
  }
  coordinates <- check_coordinates(coordinates, result$x_opt)
  kept <- kept[kept$k %in% k, ]
  members <- as.matrix(kept[c(coordinates + 1, ncol(kept))[1:2]])
  generations <- lapply(seq_along(k), function(i) {
    marker_layer(
      members[kept$k == k[[i]], , drop = FALSE], run_colours[c(2, 3, 1, 4, 5)][[i]], 20 + i, 1,
      key = paste("step", number_text(k[[i]] - 1))
    )
  })
  scene <- plane_scene(result, coordinates, flattened(generations), members)
  c(scene, list(title = capitalised(result$method)))
}

multi_start_scene <- function(result, coordinates, colour) {
  runs <- Filter(
    function(run) inherits(run, "optimlab_result") && any(is.finite(run$f_hist)), result$runs
  )
  if (length(runs) < 2 || inherits(result, "optimlab_simplex")) return(NULL)
  runs <- lapply(utils::head(runs, 200), valued_iterates)
  colour <- view_colour(result, list(colour = colour))
  title <- paste0(capitalised(result$method), " from ", counted(length(result$runs), "start"))
  if (is.null(coordinates) && !is_in_plane(result)) {
    colours <- ifelse(
      vapply(runs, function(run) identical(run$f_opt, result$f_opt), NA), best_colour, colour
    )
    return(c(
      series_scenes(runs, plotted_series["convergence", ], NULL, colours)(NULL), title = title
    ))
  }
  coordinates <- check_coordinates(coordinates, result$x_opt)
  paths <- lapply(runs, path_of, coordinates)
  ends <- do.call(rbind, lapply(runs, function(run) in_plane(run$x_opt, run$f_opt, coordinates)))
  layers <- c(
    scene_layer("lines", pieces(paths), colour, size = 1.5),
    marker_layer(do.call(rbind, lapply(paths, utils::head, 1)), "white", size = 1.1, key = "start"),
    marker_layer(ends, colour, 23, 1.2, key = "end"),
    marker_layer(
      in_plane(result$x_opt, result$f_opt, coordinates), best_colour, 23, 1.6, key = "best"
    )
  )
  shown <- do.call(rbind, Map(rows_of, paths, framed_rows_of(runs)))
  c(plane_scene(result, coordinates, layers, shown, pieces(paths)), title = title)
}
