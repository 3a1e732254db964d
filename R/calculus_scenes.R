#' Plot a test of optimality or convexity
#'
#' Draws the outcome of a test on the graph or the contours of `f`, together with the constraints.
#'
#' * For [stationary_points()], each point is marked by its type.
#' * For [check_kkt()] and [classify_point()], the point has an arrow in the direction that improves
#'   `f`, and one along the gradient of each active constraint. The conditions hold if the first
#'   arrow is a combination of the others in which no inequality has a negative weight.
#' * For [check_convexity()], the picture is a chord, or straight line between two points of the
#'   graph, that passes below `f` and so shows that `f` is not convex. If a longer
#'   chord on the same line shows this much more clearly, that one is drawn. If no such chord was
#'   found, the picture is `f` itself.
#'
#' The contour through a tested point is purple. With more than two variables, the others are held
#' at their values in the point.
#'
#' @inheritParams plot.optimlab_result
#' @param x,object The result of [stationary_points()], [check_kkt()], [classify_point()] or
#'   [check_convexity()].
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @export
#' @examples
#' plot(stationary_points(himmelblau, c(-5, -5), 5))
#' plot(check_kkt(function(x) sum(x^2), c(0.5, 0.5), inequality = function(x) 1 - x[1] - x[2]))
#' plot(check_convexity(function(x) x^4 - x^2, -2, 2))
plot.optimlab_points <- function(x, coordinates = NULL, xlim = NULL, ylim = NULL, asp = NULL, ...,
                                 levels = NULL) {
  draw_scene(framed(test_scene(x, coordinates, xlim, ylim), xlim, ylim, asp, levels), ...)
  invisible(x)
}

#' @rdname plot.optimlab_points
#' @export
plot.optimlab_kkt <- plot.optimlab_points

#' @rdname plot.optimlab_points
#' @export
plot.optimlab_point <- plot.optimlab_points

#' @rdname plot.optimlab_points
#' @export
plot.optimlab_convexity <- plot.optimlab_points

#' @rdname plot.optimlab_points
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_points <- function(object, coordinates = NULL, xlim = NULL, ylim = NULL, # nolint
                                     asp = NULL, ..., levels = NULL) {
  refuse_dots(...)
  scene_ggplot(framed(test_scene(object, coordinates, xlim, ylim), xlim, ylim, asp, levels))
}

#' @rdname plot.optimlab_points
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_kkt <- autoplot.optimlab_points # nolint: object_name_linter.

#' @rdname plot.optimlab_points
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_point <- autoplot.optimlab_points # nolint: object_name_linter.

#' @rdname plot.optimlab_points
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_convexity <- autoplot.optimlab_points # nolint: object_name_linter.

# Gives a report the functions that its plot draws, and the `box` that it searched.
with_functions <- function(report, problem, box = NULL) {
  functions <- cpp_pack(bound_functions(problem))
  structure(report, drawn = list(
    functions = functions, x = problem$x, box = box[c("lower", "upper")],
    bounds = if (!is.null(problem$lower)) problem[c("lower", "upper")],
    compiled = !is.null(problem[["program"]])
  ))
}

test_scene <- function(report, coordinates, xlim = NULL, ylim = NULL) {
  if (inherits(report, "optimlab_points")) return(points_scene(migrated(report), coordinates))
  if (inherits(report, "optimlab_convexity")) {
    convexity_scene(report, coordinates)
  } else {
    sides <- c(
      if (!is.null(xlim)) diff(check_limits(xlim, "xlim")),
      if (!is.null(ylim)) diff(check_limits(ylim, "ylim"))
    )
    point_scene(report, coordinates, if (length(sides) > 0) min(abs(sides)) / 2)
  }
}

# The report's functions through the point x, in the form of a result, whose backdrop is then drawn.
report_plane <- function(report, x, coordinates, layers, shown) {
  drawn <- attr(report, "drawn")
  f <- drawn$functions$f
  run <- structure(
    list(
      x_opt = x, f_opt = if (!is.null(f)) value_or_na(f, x),
      engine = if (isTRUE(drawn$compiled)) "compiled"
    ),
    objective = f, constraints = drawn$functions[-1], bounds = drawn$bounds
  )
  if (length(coordinates) == 1 && !is.null(f)) {
    along <- cbind(along_axis(range(shown[, 1])))
    shown <- rbind(shown, cbind(along, values_on(f, x, coordinates, along, 1)))
  }
  scene <- plane_scene(run, coordinates, layers, shown, arrow_points(layers))
  replace(
    scene, c("xlim", "ylim"), list(padded_range(shown[, 1], 0.02), padded_range(shown[, 2], 0.04))
  )
}

# The corners of the box that was searched, in the plane.
searched_corners <- function(report, coordinates) {
  box <- attr(report, "drawn")$box
  if (!is.null(box)) in_plane(do.call(rbind, box), c(NA, NA), coordinates)
}

points_scene <- function(report, coordinates) {
  x <- if (nrow(report$x) > 0) report$x[1, ] else attr(report, "drawn")$x
  coordinates <- check_coordinates(coordinates, x)
  points <- in_plane(report$x, report$value, coordinates)
  corners <- searched_corners(report, coordinates)
  if (is.null(corners)) corners <- apply(rbind(points, NA), 2, padded_range)
  members <- do.call(rbind, c(list(report$x[0, , drop = FALSE]), attr(report, "members")))
  heights <- as.double(unlist(Map(rep, report$value, lapply(attr(report, "members"), nrow))))
  negative <- report[["satisfied"]] %in% FALSE & report$type != "irregular"
  marks <- c(
    scene_layer(
      "points", in_plane(members, heights, coordinates), "black", size = 0.5,
      key = "connected solutions"
    ),
    mark_layers(list(x = points, type = report$type)),
    scene_layer(
      "points", points[negative, , drop = FALSE], "black", shape = 21, size = 3, key = "negative mu"
    )
  )
  title <- if (nrow(points) == 0) "No stationary point was found" else "Stationary points"
  c(
    report_plane(report, x, coordinates, marks, rbind(corners, points)),
    list(title = title, through = if (length(x) == 2) report$value)
  )
}

# `reach` is half the side of the picture.
point_scene <- function(report, coordinates, reach = NULL) {
  coordinates <- check_coordinates(coordinates, report$x)
  at <- in_plane(report$x, report$value, coordinates)[1, ]
  if (is.null(reach)) reach <- max(abs(report$x[coordinates]), 1)
  corners <- rbind(at - reach, at + reach)
  if (length(coordinates) == 1) corners[, 2] <- at[[2]]
  arrows <- function(directions, length, colour, key) {
    sizes <- sqrt(rowSums(directions^2))
    directions <- (directions / sizes)[which(sizes > drawn_as_active), , drop = FALSE]
    from <- rbind(at)[rep(1, nrow(directions)), , drop = FALSE]
    scene_segments(
      "arrows", from, from + length * reach * directions, colour = colour, size = 2.5, key = key
    )
  }
  layers <- c(
    if (length(coordinates) == 2) {
      c(
        if (!is.null(report[["jacobian"]])) {
          normals <- report$jacobian[report$constraints$active, coordinates, drop = FALSE]
          arrows(normals, 0.6, run_colours[[4]], "gradient of a constraint")
        },
        arrows(-rbind(report$gradient[coordinates]), 0.4, run_colours[[1]], "f improves")
      )
    },
    mark_layers(list(x = rbind(at), type = report$type))
  )
  scene <- report_plane(report, report$x, coordinates, layers, corners)
  title <- if (inherits(report, "optimlab_kkt")) kkt_title(report) else "Test of a point"
  c(scene, list(asp = if (length(coordinates) == 2) 1, title = title, through = report$value))
}

kkt_title <- function(report) {
  if (report$satisfied) return("The KKT conditions hold")
  failing <- chartr("_", " ", names(report$conditions)[!report$conditions])
  if (!report$conditions[["primal_feasibility"]]) return("KKT fails: the point is infeasible")
  paste0("KKT fails: ", failing[[1]], if (!report$regular) ", at an irregular point")
}

convexity_scene <- function(report, coordinates) {
  drawn <- attr(report, "drawn")
  found <- report$counterexample
  if (is.null(found)) {
    title <- "No chord was found below f"
    if (is.null(drawn)) return(c(diagram_scene(xlim = 0:1, ylim = 0:1), title = title))
    coordinates <- check_coordinates(coordinates, drawn$x)
    return(c(
      report_plane(report, drawn$x, coordinates, NULL, searched_corners(report, coordinates)),
      title = title
    ))
  }
  single <- length(found$from) == 1
  # Places along the chord's line, where 0 is one end and 1 the other.
  chord <- cbind(c(0, 1, 0.5), found$values)
  curve <- if (!is.null(drawn)) along_chord(drawn, found)
  clearer <- if (!is.null(curve)) clearest_chord(curve, chord)
  if (!is.null(clearer)) {
    # The new chord takes the places 0 and 1.
    shift <- function(points) {
      cbind((points[, 1] - clearer[1, 1]) / diff(clearer[1:2, 1]), points[, 2])
    }
    found[c("from", "to")] <- lapply(clearer[1:2, 1], function(at) {
      found$from + at * (found$to - found$from)
    })
    curve <- shift(curve)
    chord <- shift(clearer)
  }
  place <- function(points) {
    if (single && !is.null(points)) {
      points[, 1] <- found$from + points[, 1] * (found$to - found$from)
    }
    points
  }
  width <- abs(diff(chord[1:2, 1]))
  near <- place(rbind(chord, curve[abs(curve[, 1] - chord[3, 1]) < 0.9 * width, , drop = FALSE]))
  curve <- place(curve)
  chord <- place(chord)
  ends <- chord[1:2, ]
  middle <- cbind(chord[3, 1], c(mean(ends[, 2]), chord[3, 2]))
  list(
    layers = c(
      scene_layer("lines", curve, run_colours[[1]], size = 2, key = "f"),
      scene_layer("lines", ends, best_colour, size = 2, key = "chord"),
      if (!is.null(clearer)) {
        note_layer("The chord from a to b is hard to see, so this is a longer one on its line")
      },
      scene_layer("lines", middle, "black", dashed = TRUE), marker_layer(ends, "white"),
      marker_layer(middle[2, ], best_colour, 23, key = "f above the chord")
    ),
    xlim = padded_range(near[, 1], 0.05), ylim = padded_range(near[, 2]), axes = TRUE, ylab = "f",
    xlab = if (single) {
      c(names(found$from), "x")[[1]]
    } else {
      "share of the way along the chord"
    },
    title = "f is not convex"
  )
}

# f along the line through the chord, from one side of the box to the other.
along_chord <- function(drawn, chord) {
  direction <- chord$to - chord$from
  exits <- cbind(drawn$box$lower - chord$from, drawn$box$upper - chord$from) / direction
  exits <- exits[direction != 0, , drop = FALSE]
  shares <- seq(max(apply(exits, 1, min)), min(apply(exits, 1, max)), length.out = 401)
  line <- outer(shares, direction) + rep(chord$from, each = length(shares))
  cbind(shares, values_on(drawn$functions$f, chord$from, seq_along(direction), line, 1))
}

# The test stops at the first chord that fails, however slightly, and a picture needs a clear one.
# This is one on its line that fails five times as much, or NULL.
# A chord is its two ends and its middle, as rows.
clearest_chord <- function(curve, chord) {
  ends <- utils::combn(seq(1, nrow(curve), 4), 2)
  rows <- rbind(ends, colMeans(ends))
  gaps <- colSums(matrix(curve[rows, 2], 3) * c(-0.5, -0.5, 1))
  if (any(gaps > 5 * sum(chord[, 2] * c(-0.5, -0.5, 1)), na.rm = TRUE)) {
    curve[rows[, which.max(gaps)], ]
  }
}
