#' Draw a function
#'
#' `landscape()` takes a function of one or two variables and a box, and `plot()` then draws the
#' function over that box. One variable gives a curve. Two give contours, a surface, or a field of
#' arrows that point downhill. Darker shades are lower.
#'
#' Constraints are drawn on the contours and on the field. Each is the curve on which it is zero,
#' and a sandy veil covers the points that break an inequality.
#'
#' @inheritParams check_kkt
#' @param lower,upper The corners of the box, finite numeric vectors of length 1 or 2.
#' @param ... Named data, which go to each function that has an argument of that name. For `plot()`,
#'   graphical parameters such as `main`.
#' @param x,object A landscape.
#' @param type For two variables: `"contour"`, `"surface"` or `"gradient"`.
#' @param points Points to mark: a vector, a matrix with a row for each, or the result of
#'   [stationary_points()], whose types go in the legend. The contours through them are purple.
#'   On the field, each also gets an arrow downhill, and one along the gradient of each constraint
#'   that is active there.
#' @param asp 1 for equal axes, on which right angles look right.
#' @param levels The values of `f` at which to draw contours. By default they are round numbers that
#'   divide the picture into bands of about equal area.
#' @return A list of class `optimlab_landscape`. `plot()` returns it invisibly, and `autoplot()` a
#'   ggplot.
#' @export
#' @examples
#' f <- function(x) x[1]^2 + x[2]^2
#' ellipse <- function(x) x[1]^2 + 2 * x[2]^2 - 1
#' bowl <- landscape(f, c(-1.5, -1.2), c(1.5, 1.2), equality = ellipse)
#' plot(bowl, levels = c(0.5, 1))
#' plot(bowl, "surface")
#' plot(bowl, "gradient", stationary_points(f, c(-2, -2), c(2, 2), equality = ellipse))
landscape <- function(f, lower, upper, equality = NULL, inequality = NULL, ...) {
  check_call(f)
  box <- check_region(lower, upper)
  if (length(box$lower) > 2) {
    abort("lower", "A landscape has one or two variables, not ", length(box$lower), ".")
  }
  problem <- prepare_problem(
    environment(), f, box$inner, list(...),
    control = list(compile = FALSE), finite_start = FALSE,
    equality = equality, inequality = inequality, size_arg = "lower"
  )
  functions <- bound_functions(problem)
  structure(cpp_pack(list(
    f = functions$f, x = problem$x, limits = Map(c, box$lower, box$upper),
    equality = one_by_one(functions$equality, problem$equality$value),
    inequality = one_by_one(functions$inequality, problem$inequality$value)
  )), class = "optimlab_landscape")
}

one_by_one <- function(all, values) lapply(seq_along(values), function(i) function(x) all(x)[[i]])

#' @rdname landscape
#' @export
print.optimlab_landscape <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  sides <- vapply(x$limits, function(ends) paste0("[", toString(as_digits(ends)), "]"), "")
  cat("Landscape over ", paste(sides, collapse = " x "), "; plot() draws it.\n", sep = "")
  invisible(x)
}

#' @rdname landscape
#' @export
plot.optimlab_landscape <- function(x, type = "contour", points = NULL, asp = NULL, ...,
                                    levels = NULL) {
  draw_scene(framed(landscape_scene(x, type, points, asp), levels = levels), ...)
  invisible(x)
}

#' @rdname landscape
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_landscape <- function(object, type = "contour", points = NULL, asp = NULL, ..., # nolint
                                        levels = NULL) {
  refuse_dots(...)
  scene_ggplot(framed(landscape_scene(object, type, points, asp), levels = levels))
}

landscape_scene <- function(land, type, points, asp) {
  check_choice(type, "type", c("contour", "surface", "gradient"))
  n <- length(land$x)
  marks <- check_marks(points, n)
  values_of <- function(f) slice_through(f, land$x, seq_len(n))
  values_at <- values_of(land$f)
  labels <- c(if (n == 1 && is.null(names(land$x))) "x" else variable_names(land$x), "f")
  if (type == "surface" && n == 2) return(surface_scene(values_at, land$limits, labels))
  if (n == 1) return(framed(curve_scene(land, values_at, marks, labels), asp = asp))
  arrows <- if (type == "gradient") field_layers(land, marks$x)
  # Equal axes widen the box, and blank strips would look like high, feasible ground.
  behind <- function(xlim, ylim, levels = NULL) {
    window <- list(sort(xlim), sort(ylim))
    walls <- constraint_layers(land, land$x, 1:2, window)
    taken <- pieces(list(layer_points(walls), arrow_points(arrows)))
    c(backdrop_layers(sampled(values_at, window, TRUE), taken, levels), walls, arrows)
  }
  scene <- list(
    layers = mark_layers(marks), backdrop = behind, xlim = land$limits[[1]],
    ylim = land$limits[[2]], xlab = labels[[1]], ylab = labels[[2]], axes = TRUE,
    ground = land[c("f", "x")], through = if (nrow(marks$x) > 0) values_at(marks$x)
  )
  framed(scene, asp = if (is.null(asp) && type == "gradient") 1 else asp)
}

curve_scene <- function(land, values_at, marks, labels) {
  curve <- sampled(values_at, land$limits, TRUE)$curve
  heights <- padded_range(curve[, 2], 0.08)
  if (nrow(marks$x) > 0) marks$x <- cbind(marks$x, values_at(marks$x))
  layers <- c(
    constraint_layers(land, land$x, 1, list(land$limits[[1]], heights)),
    scene_layer("lines", curve, run_colours[[1]], size = 2), mark_layers(marks)
  )
  list(
    layers = layers, xlim = land$limits[[1]], ylim = heights, xlab = labels[[1]],
    ylab = labels[[2]], axes = TRUE, ground = land[c("f", "x")]
  )
}

arrow_points <- function(layers) {
  arrows <- Filter(function(layer) layer$kind == "arrows", keyed_layers(layers))
  do.call(rbind, lapply(arrows, function(layer) {
    matrix(t(cbind(as.matrix(layer$data), NA, NA)), ncol = 2, byrow = TRUE)
  }))
}

check_marks <- function(points, n) {
  if (inherits(points, "optimlab_points") && ncol(points$x) == n) return(points[c("x", "type")])
  if (is.null(points)) points <- numeric()
  if (!is.numeric(points) || length(points) %% n != 0 || (is.matrix(points) && ncol(points) != n)) {
    abort_expected("points", paste("a matrix of", n, "columns, or a point"), points)
  }
  list(x = check_finite(matrix(as.double(points), ncol = n), "points"))
}

mark_layers <- function(marks) {
  if (is.null(marks$type)) return(marker_layer(marks$x, "white"))
  shapes <- c(
    minimum = 25, maximum = 24, saddle = 23, inconclusive = 21, not_stationary = 22, irregular = 22
  )
  fills <- stats::setNames(c(run_colours[c(3, 5, 4)], "white", "white", "black"), names(shapes))
  unlist(lapply(names(shapes), function(type) {
    chosen <- marks$x[marks$type == type, , drop = FALSE]
    scene_layer(
      "points", chosen, "black", fill = fills[[type]], shape = shapes[[type]], size = 1.5,
      key = chartr("_", " ", type)
    )
  }), recursive = FALSE)
}

# An arrow is drawn for a gradient above this share of the largest, and for a constraint whose value
# is within check_kkt()'s default tolerance of 0.
least_drawn_slope <- 1e-9
drawn_as_active <- 1e-6

field_layers <- function(land, marked) {
  slope <- function(f) {
    gradient <- suppressWarnings(objective(f, land$x))$gradient
    function(point) {
      catching(
        suppressWarnings(gradient(replace(land$x, 1:2, point))), error = function(e) c(NA, NA)
      )
    }
  }
  arrows <- function(points, slope, length, ..., even = TRUE) {
    if (nrow(points) == 0) return(NULL)
    slopes <- t(apply(points, 1, slope))
    norms <- sqrt(rowSums(slopes^2))
    shown <- which(is.finite(norms) & norms > least_drawn_slope * max(norms[is.finite(norms)], 1))
    shares <- if (even) 1 else 0.4 + 0.6 * norms[shown] / max(norms[shown], 0)
    from <- points[shown, , drop = FALSE]
    scene_segments(
      "arrows", from, from + length * shares * slopes[shown, , drop = FALSE] / norms[shown], ...
    )
  }
  cell <- max(vapply(land$limits, diff, 0)) / 16
  lattice <- as.matrix(expand.grid(lapply(land$limits, function(ends) {
    mean(ends) + cell * (seq_len(
      max(diff(ends) %/% cell, 1)
    ) - (max(diff(ends) %/% cell, 1) + 1) / 2)
  })))
  normals <- lapply(c(land$equality, land$inequality), function(g) {
    active <- vapply(
      seq_len(nrow(marked)),
      function(i) abs(value_or_na(g, replace(land$x, 1:2, marked[i, ]))) < drawn_as_active, NA
    )
    arrows(marked[which(active), , drop = FALSE], slope(g), 2 * cell, run_colours[[4]], size = 2.5)
  })
  normals <- unlist(normals, recursive = FALSE)
  if (length(normals) > 0) normals[[1]]$key <- "gradient of the constraint"
  of_f <- slope(land$f)
  c(
    arrows(lattice, of_f, -0.75 * cell, "#3C8DBC", even = FALSE), normals,
    arrows(marked, of_f, -2 * cell, run_colours[[1]], size = 2.5, key = "antigradient of f")
  )
}
