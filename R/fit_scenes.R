# Pictures of a least-squares fit and of profiles.

most_drawn_points <- 5000
band_fill <- "#0072B230"

xy_scene <- function(layers, x, y, xlab, ylab, title = NULL) {
  list(
    layers = layers, xlim = padded_range(x, 0.05), ylim = padded_range(y, 0.08), xlab = xlab,
    ylab = ylab, title = title, axes = TRUE
  )
}

data_layer <- function(x, y, colour = "grey15") {
  many <- length(x) > 300
  if (many) colour <- grDevices::adjustcolor(colour, 0.3)
  scene_layer("points", evenly(cbind(x, y), most_drawn_points), colour, size = if (many) 0.5 else 1)
}

fit_scene <- function(fit, colour) {
  colour <- c(colour, run_colours)[[1]]
  gaps <- weighted_residuals(fit)
  has_curve <- !is.null(fit[["fitted"]])
  along <- if (has_curve) fit$fitted else seq_along(gaps)
  zero <- scene_layer("lines", cbind(padded_range(along, 0.05), 0), backdrop_colour, dashed = TRUE)
  rest <- xy_scene(
    c(zero, data_layer(along, gaps)), along, c(gaps, -gaps),
    if (has_curve) "fitted value" else "observation",
    if (is.null(fit[["weights"]])) "residual" else "weighted residual"
  )
  scene <- side_by_side(if (has_curve) fitted_scene(fit, colour), rest, shares = c(3, 2))
  scene$title <- if (has_curve) one_line(fit$formula, 60) else "Residuals"
  scene
}

# With one numeric predictor, a curve for each group. Otherwise the data against the fit.
fitted_scene <- function(fit, colour) {
  columns <- mget(attr(fit, "model")$columns, model_scope(fit), inherits = TRUE)
  observed <- fit$fitted + fit$residuals
  response <- one_line(fit$formula[[2]], 30)
  is_line <- vapply(columns, function(column) is.numeric(column) && is.null(dim(column)), NA)
  groups <- unique(list2DF(columns[!is_line & vapply(columns, function(v) is.null(dim(v)), NA)]))
  simple <- sum(is_line) == 1 && length(groups) == sum(!is_line) && length(groups) <= 1 &&
    nrow(groups) <= length(run_colours) && length(columns[is_line][[1]]) == length(observed)
  curves <- if (simple) {
    catching(curve_layers(fit, columns, is_line, groups, colour), error = function(e) NULL)
  }
  if (is.null(curves)) {
    ends <- range(observed, fit$fitted)
    layers <- c(
      scene_layer("lines", cbind(ends, ends), colour, size = 2), data_layer(fit$fitted, observed)
    )
    return(xy_scene(layers, ends, ends, "fitted value", response))
  }
  along <- columns[is_line][[1]]
  xy_scene(curves, along, c(observed, fit$fitted), names(columns)[is_line], response)
}

# Fails for a model that depends on whole columns, not on each row alone, as a recursion does.
curve_layers <- function(fit, columns, is_line, groups, colour) {
  along <- columns[is_line][[1]]
  grid <- seq(min(along), max(along), length.out = 200)
  observed <- fit$fitted + fit$residuals
  flattened(lapply(seq_len(max(nrow(groups), 1)), function(k) {
    places <- lapply(groups, `[`, rep(k, length(grid)))
    places[[names(columns)[is_line]]] <- grid
    band <- suppressWarnings(tryCatch(
      predict(fit, list2DF(places), "confidence"),
      optimlab_error_inference = function(e) cbind(predict(fit, list2DF(places)), NA, NA)
    ))
    line <- cbind(grid, band[, 1])
    if (nrow(groups) > 1) {
      own <- columns[!is_line][[1]] == groups[[1]][[k]]
      return(c(
        scene_layer(
          "lines", line, run_colours[[k]], size = 2, key = as.character(groups[[1]][[k]])
        ),
        data_layer(along[own], observed[own], run_colours[[k]])
      ))
    }
    outline <- cbind(c(grid, rev(grid)), c(band[, 2], rev(band[, 3])))
    banded <- all(is.finite(outline))
    c(
      if (banded) scene_layer("polygon", outline, NA, fill = band_fill),
      scene_layer("lines", line, colour, size = 2, key = if (banded) "fit, with its 95% band"),
      data_layer(along, observed)
    )
  }))
}

#' @rdname confint.optimlab_fit
#' @export
plot.optimlab_profile <- function(x, level = 0.95, ...) {
  draw_scene(profile_scene(x, level), ...)
  invisible(x)
}

#' @rdname confint.optimlab_fit
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_profile <- function(object, level = 0.95, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  scene_ggplot(profile_scene(object, level))
}

profile_scene <- function(profile, level) {
  estimates <- attr(profile, "estimates")
  errors <- attr(profile, "errors")
  reach <- min(critical_value(level, attr(profile, "df")), max(abs(profile$z)))
  level <- 2 * stats::pt(reach, attr(profile, "df")) - 1
  top <- 1.05 * max(abs(profile$z), 1)
  traces <- lapply(names(estimates), function(name) {
    cbind(profile$value, abs(profile$z))[profile$term == name, , drop = FALSE]
  })
  panel <- function(curves, centre, error, along, xlab) {
    wald <- cbind(centre + c(-top, 0, top) * error, c(top, 0, top))
    xy_scene(c(
      scene_layer("lines", cbind(padded_range(along, 0.05), reach), best_colour),
      if (!is.na(error)) scene_layer("lines", wald, backdrop_colour, dashed = TRUE), curves
    ), along, c(0, top), xlab, if (attr(profile, "df") < Inf) "|t|" else "|z|")
  }
  scene <- if (length(traces) <= 3) {
    do.call(side_by_side, unname(Map(function(trace, name, estimate, error) {
      panel(
        scene_layer("lines", trace, run_colours[[1]], size = 2), estimate, error, trace[, 1], name
      )
    }, traces, names(estimates), estimates, errors)))
  } else {
    units <- ifelse(
      is.na(errors), vapply(traces, function(trace) diff(range(trace[, 1])) / top, 0), errors
    )
    traces <- Map(
      function(trace, estimate, unit) cbind((trace[, 1] - estimate) / unit, trace[, 2]), traces,
      estimates, units
    )
    colours <- rep_len(setdiff(run_colours, best_colour), length(traces))
    curves <- Map(
      function(trace, colour, name) scene_layer("lines", trace, colour, size = 2, key = name),
      traces, colours, names(estimates)
    )
    along <- pmin(pmax(unlist(lapply(traces, `[`, , 1)), -3 * top), 3 * top)
    panel(flattened(curves), 0, 1, along, "standard errors from the estimate")
  }
  scene$title <- sprintf("Profiles, Wald's V (dashed) and the %.3g%% limit", 100 * level)
  scene
}
