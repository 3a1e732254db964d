# The plots of the results with steps: knapsacks and graphs.

#' @rdname optimlab_traced
#' @export
plot.optimlab_traced <- function(x, type = NULL, step = NULL, layout = NULL, main = NULL, ...) {
  if (identical(type, "convergence")) {
    plot.optimlab_result(with_traced_history(x), type, main = main, ..., step = step)
  } else {
    draw_scene(traced_scene(x, type, step, layout), main = main, ...)
  }
  invisible(x)
}

#' @rdname optimlab_traced
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_traced <- function(object, type = NULL, step = NULL, layout = NULL, # nolint
                                     main = NULL, ...) {
  canvas <- if (identical(type, "convergence")) {
    autoplot.optimlab_result(with_traced_history(object), type, ..., step = step)
  } else {
    refuse_dots(...)
    scene_ggplot(traced_scene(object, type, step, layout))
  }
  canvas + if (!is.null(main)) ggplot2::ggtitle(main)
}

traced_scene <- function(result, type = NULL, step = NULL, layout = NULL) {
  check_layout_used(layout, list(result))
  knapsack <- inherits(result, "optimlab_knapsack")
  types <- if (knapsack) knapsack_plot_types(result) else graph_plot_types(result)
  if (!is.null(type)) check_choice(type, "type", c(types, "convergence"))
  staged <- if (knapsack) knapsack_scenes(result, type) else graph_scenes(result, type, layout)
  c(staged(step), list(title = step_title(result, step)))
}

check_layout_used <- function(layout, runs) {
  if (is.null(layout) || any(vapply(runs, inherits, NA, "optimlab_graph"))) return()
  abort("layout", "`layout` places the vertices of a graph, and `x` has none.")
}

with_traced_history <- function(result) {
  if (!any(is.finite(result$f_hist))) {
    abort("x", "There is no history to plot; see `trace` in ?optimlab_traced.")
  }
  result
}

# The solution after that many steps, or the answer.
traced_state <- function(result, step) {
  if (is.null(step)) return(as.vector(result$x_opt))
  if (nrow(result$x_hist) == 0) {
    abort("step", "`step` needs a run with a history; see `trace` in ?optimlab_traced.")
  }
  unname(result$x_hist[check_count(step, "step", 0, nrow(result$x_hist) - 1) + 1, ])
}

# At most 5,000 points are drawn, evenly chosen. `colours` is named by group.
scatter_scene <- function(x, y, group, colours, xlab, ylab) {
  shown <- even_positions(length(x), 5000)
  group <- rep_len(group, length(x))[shown]
  layers <- lapply(names(colours), function(name) {
    scene_layer(
      "points", cbind(x, y)[shown[group == name], , drop = FALSE], colours[[name]],
      size = if (length(x) > 200) 0.5 else 1.3, key = if (length(colours) > 1) name
    )
  })
  list(
    layers = flattened(layers), xlim = padded_range(x, 0.05), ylim = padded_range(y, 0.05),
    xlab = xlab, ylab = ylab, axes = TRUE
  )
}
