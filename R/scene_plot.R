#' Plot a run
#'
#' `plot()` draws the path that a run took, or how the value of `f` changed along it. `lines()` adds
#' the path of another run on the same function, and `ggplot2::autoplot()` draws the same plots with
#' ggplot2. To draw several runs with a legend, use [compare_runs()].
#'
#' @section The path:
#' The path of one variable is drawn on the graph of `f`, and that of two on the contours of `f`.
#' With more variables, you choose two with `coordinates`, and the others are held at their values
#' in `x_opt`. To draw `f`, the plot evaluates it on a grid within the bounds of the run. That
#' leaves R's random numbers as they were. If `f` ripples too finely for the grid, the plot shows
#' the contours of its best value near each point, and says so.
#'
#' A run that diverges does not set the axes, so its path leaves the picture.
#'
#' Some methods have a picture of their own. [multi_start()] draws all its runs, [interval_search()]
#' its brackets, [newton_raphson()] its tangents, and [simplex_algorithm()] its feasible region, as
#' in [plot.lp_model()].
#'
#' @section What the colours mean:
#' * Darker shades are lower values of `f`.
#' * Orange marks the current step, and the best point or the answer.
#' * A purple curve is the contour through the point under discussion: the start of a descent step,
#'   or the optimum of a problem with constraints.
#' * A black curve is a constraint, and a sandy veil covers the points that break an inequality.
#' * In a plot of the values of `f`, a cross is an infeasible point. A run with a `bound` shows its
#'   best solution so far as a staircase, and the final bound as a dashed line.
#'
#' @section Small pictures and long names:
#' Text is never smaller than three quarters of the device's ordinary text. Long names are wrapped,
#' and each label is put where it covers no other. A large table shows the rows and columns that the
#' step uses, with dots for the rest. If some labels find no room, a note says how many, and a
#' larger device shows more.
#'
#' @param x,object An [optimlab_result].
#' @param type `"path"`, or `"convergence"` for the value of `f` at each step. The default is the
#'   path if there are one or two variables. A run that records them also has `"temperature"`,
#'   `"acceptance"`, `"learning_rate"` and `"violation"`.
#' @param coordinates The one or two variables to draw, by position or by name.
#' @param xlim,ylim The two ends of each axis. By default the picture holds the path.
#' @param log Whether a plot against the step has a logarithmic vertical axis. By default it has one
#'   if the values are positive and the largest is over 1,000 times the smallest.
#' @param col The colour of the path. By default each method has its own.
#' @param asp Use 1 for equal scales on both axes, so that right angles look right.
#' @param step The step to draw, where 0 is the start. Without a `type` you get the method's own
#'   picture of that step, which [show_steps()] describes. With a `type` you get that plot as far as
#'   this step.
#' @param levels The values of `f` at which to draw contours. By default they are round numbers that
#'   divide the picture into bands of about equal area.
#' @param ... For `plot()`, graphical parameters such as `main`. Of these, `lwd`, `lty`, `pch` and
#'   `cex` style the path. For the other functions it must be empty.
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
