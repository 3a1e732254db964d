# The working and the picture of the penalty methods.

# What each method adds to f for its equalities h and its inequalities g.
penalty_formulas <- list(
  penalty = c(h = "\\rho \\sum h^2", g = "\\rho \\sum \\max(0, g)^2"),
  barrier = c(h = "\\rho \\sum h^2", g = "\\sum \\log(-g) / \\rho"),
  augmented_lagrangian = c(
    h = "\\sum (\\lambda \\, h + \\rho \\, h^2 / 2)",
    g = "\\sum (\\max(0, \\mu + \\rho \\, g)^2 - \\mu^2) / (2 \\rho)"
  )
)

# The same for a single constraint, whose multiplier is `held`, to be written out or evaluated.
penalty_terms <- list(
  penalty = alist(h = rho * value^2, g = rho * max(0, value)^2),
  barrier = alist(h = rho * value^2, g = -log(-value) / rho),
  augmented_lagrangian = alist(
    h = held * value + rho * value^2 / 2, g = (max(0, held + rho * value)^2 - held^2) / (2 * rho)
  )
)

# The term of constraint i in a step, as a formula in its `value`.
penalty_term <- function(working, notes, i, value) {
  term <- penalty_terms[[working$method]][[if (i <= working$equalities) "h" else "g"]]
  replaced(term, list(value = value, rho = notes$weight, held = notes$held[i]))
}

# Numbers with one for each constraint, as those of `h` and those of `g`.
by_kind <- function(working, values) {
  is_equality <- seq_along(values) <= working$equalities
  list(h = values[is_equality], g = values[!is_equality])
}

penalised_line <- function(result, working, weight) {
  kinds <- c(h = working$equalities > 0, g = working$inequalities > 0)
  subtracted <- c(FALSE, working$method == "barrier") != result$maximize
  terms <- paste(ifelse(subtracted, "-", "+"), penalty_formulas[[working$method]])[kinds]
  say(paste0("With the weight $\\rho = #$: $P = f ", paste(terms, collapse = " "), "$."), weight)
}

# P for the problem at hand, if that has short formulas.
written_out_line <- function(result, working, notes, x) {
  f <- objective_formula(result, x)
  if (is.null(f)) return(NULL)
  read <- lapply(attr(result, "constraints"), formulas_of, x)
  constraints <- c(read$equality, read$inequality)
  if (length(constraints) != working$equalities + working$inequalities) return(NULL)
  terms <- lapply(seq_along(constraints), function(i) {
    penalty_term(working, notes, i, constraints[[i]])
  })
  P <- tidied(call(if (result$maximize) "-" else "+", f, sum_formula(terms)), 0)
  if (is_short(P)) say("That is $P = #$.", naming(x)(P))
}

explain_penalty <- function(result, working, notes, before, after, k) {
  held <- by_kind(working, notes$held)
  lines <- c(
    penalised_line(result, working, notes$weight),
    if (length(held$h) > 0) say("So far $\\lambda = #$.", held$h),
    if (length(held$g) > 0) say("So far $\\mu = #$.", held$g),
    written_out_line(result, working, notes, before$x)
  )
  if (is.null(notes$penalised)) {
    return(list(values = list(weight = notes$weight), lines = c(
      lines, say("$P$ improves without limit at this weight, so the point stays.")
    )))
  }
  values <- by_kind(working, notes$constraints)
  estimates <- by_kind(working, notes$multipliers)
  lines <- c(
    lines,
    say(
      paste(
        "From $x^(#)$, the inner solver",
        if (notes$stationary == 1) "finds a # of $P$ at" else "confirms no # of $P$, but reaches",
        "$x^(#) = #$, where $P = #$ and $f = #$."
      ),
      k - 1, goal_word(result$maximize), k, after$x, notes$penalised, after$f
    ),
    if (length(values$h) > 0) say("Equalities there: $h = #$.", values$h),
    if (length(values$g) > 0) say("Inequalities there: $g = #$.", values$g),
    if (notes$violation > 0) {
      say("The largest violation is $#$.", notes$violation)
    } else {
      say("The point is feasible.")
    },
    estimate_lines(working$method, notes$weight, values, held, estimates)
  )
  list(lines = lines, values = list(
    weight = notes$weight, penalised = notes$penalised, violation = notes$violation,
    lambda = if (length(values$h) > 0) estimates$h, mu = if (length(values$g) > 0) estimates$g
  ))
}

estimate_lines <- function(method, weight, values, held, estimates) {
  lambda <- if (method == "augmented_lagrangian") {
    say(
      "New multipliers: $\\lambda + \\rho \\, h = # + # \\cdot @ = #$ is the next $\\lambda$.",
      held$h, weight, values$h, estimates$h
    )
  } else {
    say(
      "Estimate: $\\lambda = 2 \\rho \\, h = 2 \\cdot # \\cdot @ = #$.", weight, values$h,
      estimates$h
    )
  }
  mu <- switch(method,
    penalty = say(
      "Estimate: $\\mu = 2 \\rho \\max(0, g) = 2 \\cdot # \\cdot # = #$.", weight,
      pmax(0, values$g), estimates$g
    ),
    barrier = say(
      "Estimate: $\\mu = -1 / (\\rho \\, g) = -1 / (# \\cdot @) = #$.", weight, values$g,
      estimates$g
    ),
    say(
      paste(
        "New multipliers: $\\max(0, \\mu + \\rho \\, g) = \\max(0, # + # \\cdot @) = #$ is the",
        "next $\\mu$."
      ),
      held$g, weight, values$g, estimates$g
    )
  )
  c(if (length(values$h) > 0) lambda, if (length(values$g) > 0) mu)
}

# P of a step, from `values` with a row for each point: f, and then the constraints.
penalised_values <- function(result, working, notes, values) {
  terms <- vapply(seq_len(ncol(values) - 1), function(i) {
    term <- penalty_term(working, notes, i, values[, i + 1])
    suppressWarnings(eval(term, list(max = pmax), baseenv()))
  }, numeric(nrow(values)))
  sums <- values[, 1] + (1 - 2 * result$maximize) * rowSums(rbind(terms))
  replace(sums, !is.finite(sums), NA)
}

# A function of a window and a point to slice through, which gives f and the constraints on a grid.
# The frames of an animation share one, so the last is remembered.
penalty_sampler <- function(result, working, coordinates) {
  functions <- attr(result, "constraints")
  counts <- c(equality = working$equalities, inequality = working$inequalities)
  bounds <- attr(result, "bounds")
  last <- NULL
  function(window, through) {
    key <- list(window, through[-coordinates])
    if (identical(last$key, key)) return(last)
    limits <- Map(function(ends, i) {
      if (is.null(bounds)) ends else pmin(pmax(ends, bounds$lower[[i]]), bounds$upper[[i]])
    }, window[seq_along(coordinates)], coordinates)
    axes <- if (length(limits) == 1) list(x = along_axis(limits[[1]])) else grid_axes(limits, 90)
    points <- as.matrix(expand.grid(axes))
    compiled <- identical(result$engine, "compiled")
    values <- lapply(names(which(counts > 0)), function(kind) {
      values_on(functions[[kind]], through, coordinates, points, counts[[kind]])
    })
    f <- slice_through(attr(result, "objective"), through, coordinates, compiled)(points)
    walls <- c(
      constraint_layers(functions, through, coordinates, window),
      bound_layers(bounds, coordinates, window)
    )
    values <- do.call(cbind, c(list(f), values))
    last <<- list(key = key, axes = axes, values = values, walls = walls)
  }
}

# The contours of the step's penalised function, behind the constraints and the path.
penalty_scenes <- function(result, view) {
  working <- attr(result, "working")
  coordinates <- check_coordinates(view$coordinates, result$x_opt)
  # There is room around each optimum of P, to show the contours closing in on it.
  path <- path_of(valued_iterates(result), coordinates)
  margin <- 0.3 * apply(path, 2, function(x) diff(range(x)))
  optima <- t(path[-1, , drop = FALSE])
  plane <- staged_plane(result, view, t(cbind(optima - margin, optima + margin)))
  sampler <- penalty_sampler(result, working, coordinates)
  function(k) {
    notes <- noted(working, k)
    ends <- step_ends(result, k, coordinates)
    # In one variable the step ends on the curve of P, and the path on that of f.
    lowest <- if (length(coordinates) == 1 && !is.null(notes$penalised)) {
      c(notes$x[coordinates], notes$penalised)
    }
    top <- c(step_arrow(ends), marker_layer(lowest, model_colour, 23, key = "optimum of P"))
    scene <- plane(max(k - !is.null(ends), 0), top, rbind(ends, lowest))
    if (is.null(notes)) return(scene)
    if (!is.null(lowest)) scene$ylim <- range(scene$ylim, padded_range(c(ends[, 2], lowest[[2]])))
    through <- state_after(result, k)$x
    scene$backdrop <- function(xlim, ylim) {
      sample <- sampler(list(sort(xlim), sort(ylim)), through)
      c(
        penalised_layers(sample, penalised_values(result, working, notes, sample$values), ends),
        slice_note(through, coordinates)
      )
    }
    scene
  }
}

penalised_layers <- function(sample, penalised, taken) {
  x <- sample$axes$x
  if (length(sample$axes) == 1) {
    return(c(
      sample$walls,
      scene_layer("lines", cbind(x, sample$values[, 1]), backdrop_colour, size = 2, key = "f"),
      scene_layer("lines", cbind(x, penalised), model_colour, size = 2, key = "penalised P")
    ))
  }
  grid <- c(sample$axes, list(z = matrix(penalised, length(x))))
  taken <- pieces(list(taken, layer_points(sample$walls)))
  contours <- lapply(contour_layers(grid, contour_levels(grid$z), taken), function(layer) {
    if (layer$kind == "lines") layer$key <- "contours of penalised P"
    # A rough surface has a legend for its levels.
    if (layer$kind == "points") layer$key <- sub("^f", "P", layer$key)
    layer
  })
  # The optimum of P is often infeasible, so its contours lie on top of the veil.
  layers <- c(contours, sample$walls)
  layers[order(kinds_of(layers) != "area")]
}
