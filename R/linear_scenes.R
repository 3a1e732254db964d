# The pictures of a linear program's region, with what a method did in it.

lp_colours <- c(path = "#0072B2", cut = "#CC79A7", line = "grey20")

# The most constraints that are drawn, in two and in three variables.
most_drawn_rows <- c(0, 500, 40)

# A model in two or three variables, in the dense layout that simplex_algorithm() keeps for its
# plot.
lp_drawn_model <- function(model) {
  if (!can_be_drawn(model)) return(NULL)
  ranged <- which(model$ranges < Inf)
  rows <- c(seq_along(model$rhs), ranged)
  senses <- check_senses(model$dir, model$rhs)
  drawn <- list(
    rows = unname(as.matrix(model))[rows, , drop = FALSE], senses = c(senses, -senses[ranged]),
    rhs = unname(c(model$rhs, (model$rhs - senses * model$ranges)[ranged])), cost = model$cost,
    lower = model$lower, upper = model$upper, integer = model$integer,
    labels = lp_row_names(model)[rows]
  )
  drawn$quadratic <- drawn_quadratic(model)
  drawn
}

can_be_drawn <- function(model) {
  length(model$cost) %in% 2:3 && length(model$rhs) <= most_drawn_rows[[length(model$cost)]]
}

with_drawn_model <- function(result, model) {
  if (!is.null(model) && can_be_drawn(model)) {
    attr(result, if (length(model$cost) == 2) "model" else "solid") <- model
  }
  result
}

drawn_model <- function(result) {
  model <- attr(result, "model")
  if (is.null(model)) attr(result, "solid") else model
}

lp_model_scene <- function(x, xlim, ylim) {
  is_cut <- inherits(x, "gomory_cut")
  if (is_cut && is.null(x[["model"]])) {
    abort("x", "`x` has no model to draw; plot the run that it came from.")
  }
  model <- lp_check_model(if (is_cut) x$model else x, quadratic = TRUE)
  if (is_cut) model$rhs[[length(model$rhs)]] <- Inf
  drawn <- lp_drawn_model(lp_check_model(model, quadratic = TRUE))
  if (is.null(drawn)) {
    abort(
      "x", "`x` must have two variables and at most 500 constraints, or three and at most 40, to ",
      "be drawn."
    )
  }
  cuts <- cut_planes(if (is_cut) list(x), length(drawn$cost))
  c(region_drawer(drawn, NULL, xlim, ylim)(list(cuts = cuts)), title = "Feasible region")
}

cut_planes <- function(cuts, variables) {
  numbers <- as.double(unlist(lapply(cuts, `[`, c("coefficients", "rhs"))))
  matrix(numbers, ncol = variables + 1, byrow = TRUE)
}

lp_title <- function(result) {
  if (result$status == "optimal") return(capitalised(result$method))
  bound <- Filter(is.finite, result[["bound"]])
  paste0(
    capitalised(result$method), ": ", result$status,
    if (length(bound) > 0) paste(", bound", number_text(bound, 6))
  )
}

# A function from what is to be shown to the scene, in a frame that holds the points `reach`.
# That is a list that may have `cuts` and `branches` as rows of planes, a `path` of which the
# `latest` move stands out, a `ray` from its end, `nodes` with their `labels`, and the `point` to
# mark with its `key`, and what comparison_layers() draws.
region_drawer <- function(model, reach, xlim = NULL, ylim = NULL) {
  if (length(model$cost) == 3) return(solid_drawer(model, reach))
  shown <- rbind(lp_landmarks(model), reach)
  xlim <- if (is.null(xlim)) padded_range(shown[, 1]) else check_limits(xlim, "xlim")
  ylim <- if (is.null(ylim)) padded_range(shown[, 2]) else check_limits(ylim, "ylim")
  window <- cbind(sort(xlim), sort(ylim))
  beyond <- widened(window)
  region <- feasible_polygon(model, beyond[, 1], beyond[, 2])
  rows <- cbind(model$rows, model$rhs)
  labels <- variable_names(model$cost)
  function(show) {
    added <- rbind(show$cuts, show$branches)
    left <- region
    for (k in seq_len(NROW(added))) left <- clip_polygon(left, added[k, ])
    level <- if (!is.null(show$point)) sum(model$cost * show$point)
    layers <- c(
      if (NROW(added) > 0) scene_layer("polygon", region, backdrop_colour, fill = "grey93"),
      region_layers(left, banded_cost(model), window),
      if (is_quadratic(model)) quadratic_layers(model, window, show$point),
      if (nrow(region) == 0) allowed_sides(half_planes(model), window),
      lp_line_layers(rows, window, lp_colours[["line"]], size = 1.5),
      lp_line_layers(
        added, window, lp_colours[["cut"]], size = 2,
        key = if (is.null(show$branches)) "cut" else "branch"
      ),
      if (any(banded_cost(model) != 0)) {
        lp_line_layers(
          cbind(rbind(model$cost), level), window, best_colour, dashed = TRUE, key = "equal value"
        )
      },
      if (sum(model[["integer"]]) == 2) lp_lattice_layers(model, window),
      walk_layers(show, identity, window[2, ] - window[1, ]),
      line_labels(rows, model$labels, show$cuts, window)
    )
    list(
      layers = layers, xlim = xlim, ylim = ylim, xlab = labels[[1]], ylab = labels[[2]], axes = TRUE
    )
  }
}

# `asp` can widen the window, so shapes reach well beyond it.
widened <- function(window) window + outer(c(-3, 3), window[2, ] - window[1, ])

# The region in bands of equal value, darker where the value is lower, so that no line is needed
# that could be taken for a constraint.
region_layers <- function(region, cost, window = apply(region, 2, range)) {
  if (nrow(region) == 0) return(NULL)
  seen <- region
  for (plane in asplit(rbind(cbind(diag(2), window[2, ]), -cbind(diag(2), window[1, ])), 1)) {
    seen <- clip_polygon(seen, plane)
  }
  values <- range(rbind(seen, if (nrow(seen) == 0) region) %*% cost)
  levels <- if (diff(values) > 0) seq(values[[1]], values[[2]], length.out = 7)[2:6]
  bands <- Filter(nrow, lapply(levels, function(level) clip_polygon(region, c(-cost, -level))))
  shades <- grDevices::colorRampPalette(c(diagram_colours[["lowest"]], "#EFF4F7"))(6)
  c(
    scene_layer("polygon", region, NA, fill = shades[[1]]),
    scene_layer("polygon", pieces(bands), NA, fill = shades[seq_along(bands) + 1]),
    scene_layer("polygon", region, backdrop_colour),
    if (length(bands) > 0) key_layer("lower f", shades[[1]])
  )
}

# The vertices or, if they span no area, the points at which the constraints cross the axes too.
lp_landmarks <- function(model) {
  planes <- half_planes(model)
  crossings <- rbind(
    cbind(planes[, 3] / planes[, 1], 0 * planes[, 3]),
    cbind(0 * planes[, 3], planes[, 3] / planes[, 2])
  )
  crossings <- crossings[is.finite(rowSums(crossings)), , drop = FALSE]
  reach <- c(-100, 100) * max(abs(crossings), 1)
  corners <- feasible_polygon(model, reach, reach)
  inner <- corners[rowSums(abs(corners) >= 0.999 * reach[[2]]) == 0, , drop = FALSE]
  if (nrow(inner) > 2 && nrow(inner) == nrow(corners)) return(inner)
  within <- colSums(t(crossings) < model$lower | t(crossings) > model$upper) == 0
  shown <- rbind(inner, crossings[within | nrow(corners) == 0, , drop = FALSE], 0)
  rbind(shown, 1.5 * shown)
}

# The two points at which the line a1 * x1 + a2 * x2 = b leaves the window, or NAs.
lp_line_ends <- function(plane, window) {
  ends <- rbind(
    cbind(window[, 1], (plane[[3]] - plane[[1]] * window[, 1]) / plane[[2]]),
    cbind((plane[[3]] - plane[[2]] * window[, 2]) / plane[[1]], window[, 2])
  )
  inside <- function(k) abs(ends[, k] - mean(window[, k])) <= 0.500001 * diff(window[, k])
  ends <- ends[which(inside(1) & inside(2)), , drop = FALSE]
  if (nrow(ends) < 2) return(rep(NA_real_, 4))
  along <- ends[, if (plane[[1]] == 0) 1 else 2]
  c(ends[which.min(along), ], ends[which.max(along), ])
}

lines_across <- function(planes, window) {
  t(vapply(seq_len(NROW(planes)), function(k) lp_line_ends(planes[k, ], window), numeric(4)))
}

lp_line_layers <- function(planes, window, colour, ...) {
  if (NCOL(planes) < 3) return(NULL)
  seen <- !is.na(lines_across(planes, window)[, 1])
  far <- lines_across(planes, widened(window))[seen, , drop = FALSE]
  scene_segments(
    "segments", far[, 1:2, drop = FALSE], far[, 3:4, drop = FALSE], colour = colour, ...
  )
}

# With no region to shade, arrows show the side that each constraint allows.
allowed_sides <- function(planes, window) {
  size <- window[2, ] - window[1, ]
  ends <- lines_across(planes, window)
  inward <- -t(t(planes[, 1:2, drop = FALSE]) * size)
  inward <- 0.05 * t(t(inward / sqrt(rowSums(inward^2))) * size)
  feet <- lapply(c(0.2, 0.4, 0.6, 0.8), function(share) {
    share * ends[, 1:2, drop = FALSE] + (1 - share) * ends[, 3:4, drop = FALSE]
  })
  tips <- do.call(rbind, lapply(feet, `+`, inward))
  seen <- !is.na(rowSums(tips))
  c(
    lp_line_layers(planes, window, backdrop_colour),
    scene_segments(
      "arrows", do.call(rbind, feet)[seen, , drop = FALSE], tips[seen, , drop = FALSE],
      colour = lp_colours[["path"]], key = "allowed side"
    )
  )
}

# Each label sits on its line, or beside it where a step runs along the line.
line_labels <- function(rows, names, cuts, window) {
  layer <- function(planes, names, colour) {
    ends <- lines_across(planes, window)
    seen <- which(!is.na(ends[, 1]))
    shares <- seq(0.98, 0.02, length.out = 25)
    along <- function(j) c(outer(1 - shares, ends[seen, j]) + outer(shares, ends[seen, j + 2]))
    label_layer(
      cbind(along(1), along(2)), names[seen], colour, rep(seq_along(seen), each = length(shares)),
      c(0, all_sides[1:4]), gap = 0.2, size = 0.8
    )
  }
  latest <- utils::tail(seq_len(NROW(cuts)), 6)
  c(
    if (length(names) == nrow(rows) && nrow(rows) <= 12) layer(rows, names, lp_colours[["line"]]),
    if (length(latest) > 0) layer(cuts[latest, , drop = FALSE], paste("cut", latest), "#A5457B")
  )
}

lp_lattice_layers <- function(model, window) {
  if (prod(window[2, ] - window[1, ] + 1) > 2500) return(NULL)
  whole <- function(k) floor(window[1, k]):ceiling(window[2, k])
  points <- as.matrix(expand.grid(whole(1), whole(2)))
  planes <- half_planes(model)
  limits <- planes[, 3] + on_the_line * abs(planes[, 3])
  inside <- colSums(planes[, 1:2, drop = FALSE] %*% t(points) > limits) == 0
  c(
    scene_layer("points", points[!inside, , drop = FALSE], backdrop_colour, size = 0.4),
    scene_layer("points", points[inside, , drop = FALSE], "black", size = 0.8, key = "whole point")
  )
}

# The path, nodes and point of `show`, brought into the picture by `project`. `size` is that of the
# region along each variable.
walk_layers <- function(show, project, size) {
  path <- show$path
  count <- NROW(path)
  ray <- if (count > 0 && !is.null(show$ray)) {
    ends <- project(rbind(path[count, ], path[count, ] + show$ray / max(abs(show$ray) / size)))
    c(
      scene_segments(
        "segments", ends[1, ], ends[2, ], colour = "#009E73", size = 2.5, key = "unbounded ray"
      ),
      scene_segments(
        "arrows", ends[1, ], ends[1, ] + 0.12 * diff(ends)[1, ], colour = "#009E73", size = 2.5
      )
    )
  }
  moves <- if (NROW(path) > 1) which(colSums(abs(t(diff(path))) / size) > 0.005)
  arrows <- function(these, colour, key = NULL) {
    if (length(these) == 0) return(NULL)
    ends <- lapply(0:1, function(end) project(path[these + end, , drop = FALSE]))
    scene_segments("arrows", ends[[1]], ends[[2]], colour = colour, size = 2.5, key = key)
  }
  latest <- if (isTRUE(show$latest)) intersect(moves, NROW(path) - 1)
  nodes <- if (NROW(show$nodes) > 0) project(show$nodes)
  c(
    comparison_layers(show, project),
    arrows(setdiff(moves, latest), lp_colours[["path"]], show$method), arrows(latest, best_colour),
    ray, if (length(moves) > 0 && !identical(path[1, ], show$point)) {
      marker_layer(project(path[1, , drop = FALSE]), "white", key = "start")
    },
    marker_layer(nodes, "white", size = 1.2, key = "node"),
    if (!is.null(show$point)) {
      marker_layer(project(rbind(show$point)), best_colour, 23, 1.6, key = show$key)
    },
    if (NROW(nodes) %in% 1:20) label_layer(nodes, show$labels, lp_colours[["path"]], size = 0.8)
  )
}

lp_region_scene <- function(result, xlim = NULL, ylim = NULL, beside = NULL) {
  model <- drawn_model(result)
  path <- unname(result$x_hist)
  runs_off <- result$method == "interior point" && result$status == "unbounded"
  if (runs_off) {
    # Its iterates run off to infinity, beside which the region would be a dot. Any corner will do.
    planes <- unname(half_planes(model))
    last <- ncol(planes)
    corner <- solve_lp(
      planes[, -last, drop = FALSE], planes[, last], numeric(last - 1), lower = -Inf
    )
    result$x_opt <- corner$x_opt
    path <- rbind(unname(result$x_opt))
  }
  has_centre <- result$method == "interior point" && result$status == "optimal" && nrow(path) > 1
  show <- list(
    central = if (has_centre) central_path(model, path, result$maximize), beside = beside,
    method = if (has_centre || !is.null(beside)) result$method,
    cuts = cut_planes(result[["cuts"]], length(model$cost)),
    key = if (runs_off) "a corner" else if (result$status == "optimal") "optimum" else "best",
    point = if (!anyNA(result$x_opt)) unname(result$x_opt)
  )
  tree <- result[["tree"]]
  show <- c(
    show,
    if (is.null(tree)) {
      list(path = path, ray = result[["ray"]])
    } else {
      solved_nodes(tree, !is.na(tree$x[, 1]))
    }
  )
  c(region_drawer(model, rbind(path, beside$path), xlim, ylim)(show), title = lp_title(result))
}

solved_nodes <- function(tree, rows) {
  list(nodes = unname(tree$x[rows, , drop = FALSE]), labels = paste0("P", tree$node[rows]))
}
