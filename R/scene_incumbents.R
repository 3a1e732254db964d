# What a plot of the values of f adds for a run with constraints, or with a bound.

# A smaller violation, or a smaller relative gain on the answer, would not show in a plot.
visible_violation <- 1e-6

# Where no violation was recorded, a point that beats the answer must be infeasible.
is_infeasible <- function(run) {
  if (is.null(run[["violation_k"]]) && is.null(run[["bound"]])) return(FALSE)
  violation <- if (is.null(run[["violation_k"]])) NA else run$violation_k
  gain <- (run$f_hist - run$f_opt) * if (run$maximize) 1 else -1
  beats <- is.na(violation) & gain > visible_violation * max(abs(run$f_hist))
  (violation > visible_violation | beats) %in% TRUE
}

infeasible_layer <- function(points) {
  size <- if (nrow(points) > 60) 0.5 else 1.3
  scene_layer("points", points, best_colour, shape = 4, size = size, key = "infeasible")
}

# Each incumbent holds until the next. The start of minimize() is the user's, and no incumbent.
incumbent_layers <- function(run, points, seen, colour, xlim, ylim) {
  start <- inherits(run, "optimlab_fit") & iterate_numbers(run) == 1
  found <- points[seen & !start, , drop = FALSE]
  ends <- c(found[-1, 1], if (all(seen)) xlim[[2]] else found[nrow(found), 1])
  stairs <- if (nrow(found) > 0) cbind(c(rbind(found[, 1], ends)), rep(found[, 2], each = 2))
  c(
    scene_layer("lines", stairs, colour, size = 2, key = "best so far"),
    if (nrow(found) <= 60) scene_layer("points", found, colour),
    if (run$bound >= ylim[[1]]) {
      key <- milp_bound_text(run$f_opt, run$bound, 6)
      scene_layer("lines", cbind(xlim, run$bound), "black", size = 1.5, dashed = TRUE, key = key)
    },
    marker_layer(points[start, , drop = FALSE], "white", size = 2, key = "start")
  )
}
