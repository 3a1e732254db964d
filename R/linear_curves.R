# The curves in the picture of a region: a quadratic objective's contours, and the central path.

drawn_quadratic <- function(model) {
  if (!is_quadratic(model)) return(NULL)
  at <- cbind(model$quadratic$row, model$quadratic$column)
  replace(diag(0, length(model$cost)), rbind(at, at[, 2:1]), model$quadratic$value)
}

drawn_values <- function(model, points) {
  drop(points %*% model$cost) + rowSums((points %*% model$quadratic) * points) / 2
}

# The shades of a linear objective, or none for a quadratic one.
banded_cost <- function(model) model$cost * !is_quadratic(model)

# Contours across the `window`, and a dashed one through `point`.
quadratic_layers <- function(model, window, point) {
  axes <- lapply(1:2, function(k) seq(window[1, k], window[2, k], length.out = 121))
  values <- matrix(drawn_values(model, as.matrix(expand.grid(axes))), 121)
  if (!all(is.finite(values)) || diff(range(values)) == 0) return(NULL)
  contours <- function(levels) {
    lines <- grDevices::contourLines(axes[[1]], axes[[2]], values, levels = unique(levels))
    pieces(lapply(lines, function(line) cbind(line$x, line$y)))
  }
  levels <- stats::quantile(values, c(0.02, 1:6 / 7, 0.98), names = FALSE)
  c(
    scene_layer("lines", contours(levels), "grey70", key = "contour of f"),
    if (!is.null(point)) {
      through <- contours(drawn_values(model, rbind(point)))
      scene_layer("lines", through, best_colour, dashed = TRUE, key = "equal value")
    }
  )
}

# The minima of the objective plus ever less of the barrier -sum(log(slacks)), as rows. NULL unless
# one of the `iterates` is inside the region, to start from.
central_path <- function(model, iterates, maximize) {
  n <- length(model$cost)
  planes <- half_planes(model)
  equations <- rbind(
    model$rows[model$senses == 0, , drop = FALSE],
    diag(n)[model$lower == model$upper, , drop = FALSE]
  )
  across <- qr(t(equations))
  free <- qr.Q(across, complete = TRUE)[, seq_len(n) > across$rank, drop = FALSE]
  rates <- planes[, 1:n, drop = FALSE] %*% free
  slacks_at <- function(x) planes[, n + 1] - drop(planes[, 1:n, drop = FALSE] %*% x)
  moving <- rowSums(abs(rates)) > on_the_line * rowSums(abs(planes[, 1:n, drop = FALSE]))
  margin <- on_the_line * (1 + abs(planes[, n + 1]))
  inside <- apply(iterates, 1, function(x) all(slacks_at(x) > ifelse(moving, margin, -margin)))
  if (!any(inside) || !any(moving)) return(NULL)

  way <- if (maximize) -1 else 1
  Q <- way * if (is_quadratic(model)) model$quadratic else diag(0, n)
  rates <- rates[moving, , drop = FALSE]
  x <- iterates[which(inside)[[1]], ]
  gradient <- function(x) way * model$cost + drop(Q %*% x)
  fall <- sum(gradient(x) * (x - iterates[nrow(iterates), ]))
  if (!(fall > 0)) return(NULL)
  # Newton's step, shortened so that it stays inside.
  towards_centre <- function(x, weight) {
    scaled <- rates / slacks_at(x)[moving]
    slope <- drop(crossprod(free, gradient(x))) / weight + colSums(scaled)
    curvature <- crossprod(free, Q %*% free) / weight + crossprod(scaled)
    step <- qr.coef(qr(curvature, tol = 1e-14), -slope)
    step[is.na(step)] <- 0
    x + drop(free %*% step) / (1 + sqrt(abs(sum(step * slope))))
  }
  weights <- fall * 10^seq(1.5, -5, by = -0.1)
  path <- matrix(0, length(weights), n)
  for (k in seq_along(weights)) {
    for (step in seq_len(if (k == 1) 60 else 4)) x <- towards_centre(x, weights[[k]])
    path[k, ] <- x
  }
  path
}

# The `central` path of `show`, and the path of the run that is drawn `beside` it.
comparison_layers <- function(show, project) {
  other <- show$beside$path
  c(
    if (!is.null(show$central)) {
      scene_layer("lines", project(show$central), run_colours[[3]], size = 2, key = "central path")
    },
    if (NROW(other) > 0) {
      c(
        scene_layer("lines", project(other), run_colours[[2]], size = 3, key = show$beside$method),
        marker_layer(project(other), run_colours[[2]], size = 1.1)
      )
    }
  )
}

lp_check_beside <- function(beside, result, type, step) {
  if (is.null(drawn_model(result)) || !is.null(step) || !all(type == "region")) {
    abort("beside", "`beside` needs the whole region of a model in two or three variables.")
  }
  if (!inherits(beside, "optimlab_result") || NCOL(beside$x_hist) != ncol(result$x_hist)) {
    abort_expected("beside", "the result of another run on the same variables", beside)
  }
  list(path = unname(beside$x_hist), method = beside$method)
}
