#' Plot a run
#'
#' Draws the path of a run, or how `f` changed along it. `lines()` adds the path of another run to a
#' plot, and `ggplot2::autoplot()` draws the same plots with ggplot2. For several runs with a
#' legend, see [compare_runs()]. A path is never added to the contours of another function.
#'
#' The path of two variables is drawn on the contours of `f`, and that of one variable on the graph
#' of `f`. With more, the contours are those of the slice through `x_opt`. Drawing them evaluates
#' `f` on a grid within the bounds of the run, and leaves the random stream as it was. Darker
#' shades are lower. Constraints are drawn as black curves, with a veil where an inequality fails.
#' [multi_start()] draws all its runs, [interval_search()] its brackets, [newton_raphson()] its
#' tangents, and [simplex_algorithm()] its region, as in [plot.lp_model()].
#'
#' Among the values of `f`, those of infeasible points are crosses. A run with a `bound` shows its
#' best solution so far as a staircase, and the final bound as a dashed line.
#'
#' @param x,object An [optimlab_result].
#' @param type `"path"` or `"convergence"`; the default is the path for up to two variables. Runs
#'   that record them also have `"temperature"`, `"acceptance"`, `"learning_rate"` and
#'   `"violation"`.
#' @param coordinates The one or two variables to draw, by position or name.
#' @param xlim,ylim The region to show. By default it fits the path.
#' @param log Whether a plot against the step has a logarithmic axis. By default it has if the
#'   values are positive and span more than three orders of magnitude.
#' @param col The colour of the path. By default each method has its own.
#' @param asp 1 for equal axes, on which right angles look right.
#' @param step Draw the method's own picture of this step, where 0 is the start; [show_steps()]
#'   lists the pictures. With a `type`, that plot is drawn as far as this step.
#' @param levels The values of `f` at which to draw contours. By default they split the area evenly.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise empty.
#' @return `plot()` and `lines()` return `x` invisibly, and `autoplot()` a ggplot.
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' slow <- gradient_descent(bowl, c(3, 4))
#' plot(slow, asp = 1)
#' lines(steepest_descent(bowl, c(3, 4)))
#' plot(slow, type = "convergence")
#' plot(slow, step = 2)
plot.optimlab_result <- function(x, type = NULL, coordinates = NULL, xlim = NULL, ylim = NULL,
                                 log = NULL, col = NULL, asp = NULL, ..., step = NULL,
                                 levels = NULL) {
  scene <- result_scene(x, type, coordinates, log, col, step)
  draw_scene(framed(scene, xlim, ylim, asp, levels), ...)
  the$colours <- c(col, colours_of(list(x)))[[1]]
  invisible(x)
}

#' @rdname plot.optimlab_result
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_result <- function(object, type = NULL, coordinates = NULL, xlim = NULL, # nolint
                                     ylim = NULL, log = NULL, col = NULL, asp = NULL, ...,
                                     step = NULL, levels = NULL) {
  refuse_dots(...)
  scene <- result_scene(object, type, coordinates, log, col, step)
  scene_ggplot(framed(scene, xlim, ylim, asp, levels))
}

#' @rdname plot.optimlab_result
#' @importFrom graphics lines
#' @export
lines.optimlab_result <- function(x, coordinates = NULL, col = NULL, ...) {
  refuse_dots(...)
  check_drawn_ground(x)
  path <- path_of(x, check_coordinates(coordinates, x$x_opt))
  if (is.null(col)) col <- colours_of(list(x), the$colours)
  draw_layers(
    c(path_layers(path, col), direction_layer(path, col, matrix(graphics::par("usr"), 2)))
  )
  the$colours <- c(the$colours, col)
  invisible(x)
}

result_scene <- function(result, type = NULL, coordinates = NULL, log = NULL, colour = NULL,
                         step = NULL) {
  asked <- family_scene(result, type, step)
  if (!is.null(asked)) return(asked)
  if (!is.null(step)) {
    if (is.null(type)) {
      return(step_scene(result, step, list(coordinates = coordinates, colour = colour)))
    }
    step <- history_step(result, step)
  }
  own <- if (is.null(c(type, log))) own_scene(result, coordinates, colour)
  if (!is.null(own)) return(own)
  if (is.null(c(type, coordinates)) && !is_in_plane(result)) type <- "convergence"
  scene <- runs_scene(list(result), type, coordinates, log, colour, step)
  if (inherits(result, "optimlab_network") && scene$ylab == "f") scene$ylab <- "loss"
  scene
}

# NULL, or the picture of a type that only this kind of result has.
family_scene <- function(result, type, step) {
  if (identical(type, "region") && inherits(result, "optimlab_simplex")) {
    lp_result_scene(result, type, step = step)
  } else if (identical(type, "network") && inherits(result, "optimlab_network")) {
    network_scene(result)
  }
}

history_step <- function(result, step) {
  check_count(step, "step", 0, max(iterate_numbers(result), 1) - 1)
}

is_in_plane <- function(result) {
  length(result$x_opt) <= 2 && c(result[["space"]], "real")[[1]] == "real"
}

# NULL, or the picture of a whole run that says more than its path.
own_scene <- function(result, coordinates, colour) {
  kind <- c(attr(result, "working")$kind, "")[[1]]
  scene <- if (length(result[["runs"]]) > 1) {
    multi_start_scene(result, coordinates, colour)
  } else if (inherits(result, "optimlab_simplex") && is.null(coordinates)) {
    lp_result_scene(result, NULL)
  } else if (inherits(result, "optimlab_least_squares") && is.null(coordinates)) {
    fit_scene(result, colour)
  } else if (kind == "interval") {
    interval_scenes(result, list(colour = colour))(NULL)
  } else if (kind == "root" && length(result$x_opt) <= 2) {
    root_scenes(result, list(coordinates = coordinates, colour = colour))(NULL)
  }
  if (!is.null(scene) && is.null(scene$title)) scene$title <- capitalised(result$method)
  scene
}
