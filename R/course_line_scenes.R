# The picture of a line search.

line_scene <- function(result, working, notes, k) {
  before <- state_after(result, k - 1)
  direction <- line_direction(result, notes)
  trials <- notes$trials
  rate <- c(notes$rate, 0)[[1]]
  reach <- if (rate == 0) {
    max(trials[, 1])
  } else if (is.null(notes$tests)) {
    max(min(2.2 * rate, max(working$most_rate, trials[, 1])), notes$parabola[, 1])
  } else {
    2.2 * rate
  }
  rates <- seq(0, reach, length.out = if (is.null(notes$tests)) 100 else 300)
  points <- outer(rates, direction) + rep(before$x, each = length(rates))
  bounds <- attr(result, "bounds")
  if (!is.null(bounds)) points <- t(pmin(pmax(t(points), bounds$lower), bounds$upper))
  f <- attr(result, "objective")
  curve <- if (!is.null(f)) cbind(rates, values_on(f, result$x_opt, seq_along(before$x), points, 1))
  tried <- evenly(trials[trials[, 1] <= reach & is.finite(trials[, 2]), , drop = FALSE], 200)
  parabola <- parabola_layer(notes$parabola, rates)
  list(
    layers = c(
      scene_layer("lines", curve, backdrop_colour, size = 2),
      if (!is.null(notes$tests)) {
        slope <- sum(notes$gradient * direction)
        condition_layers(line_rule(working, notes), rates, curve[, 2], before$f, slope)
      },
      parabola,
      scene_layer(
        "points", tried, run_colours[[1]], size = if (nrow(tried) > 30) 0.4 else 0.8, key = "trial"
      ),
      if (rate > 0) marker_layer(c(rate, notes$f), best_colour, 23, key = "chosen")
    ),
    xlim = padded_range(rates, 0.04),
    ylim = padded_range(c(curve[, 2], tried[, 2], before$f, layer_points(parabola)[, 2]), 0.08),
    xlab = "rate a", ylab = "f along the line", axes = TRUE
  )
}

# Armijo's line, and the parts of the curve that the rule would accept. `slope` is that at 0.
condition_layers <- function(rule, rates, values, start, slope) {
  limits <- start + rule$armijo_constant * slope * rates
  line <- scene_layer(
    "lines", cbind(rates, limits), model_colour, size = 1.8, dashed = TRUE, key = "Armijo line"
  )
  if (is.null(values)) return(line)
  rises <- diff(values) / diff(rates)
  shares <- (c(rises[1], rises) + c(rises, rises[length(rises)])) / 2 / slope
  flat <- switch(rule$name,
    wolfe = abs(shares) <= rule$wolfe_constant, weak_wolfe = shares <= rule$wolfe_constant, TRUE
  )
  accepted <- cbind(rates, values)
  accepted[!(((values - limits) * slope >= 0 & flat) %in% TRUE), ] <- NA
  c(line, scene_layer("lines", accepted, run_colours[[3]], size = 4.5, key = "acceptable"))
}

parabola_layer <- function(nodes, at) {
  if (is.null(nodes)) return(NULL)
  t <- (at - nodes[1, 1]) / (nodes[2, 1] - nodes[1, 1])
  values <- cbind((t - 1) * (t - 2) / 2, t * (2 - t), t * (t - 1) / 2) %*% nodes[, 2]
  scene_layer("lines", cbind(at, values), model_colour, size = 1.8, dashed = TRUE, key = "parabola")
}
