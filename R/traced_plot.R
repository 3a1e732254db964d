# Graphs, tables and trees are worked out once as a diagram, for base graphics and ggplot2.
# A diagram has `shapes` (polygons and lines, drawn in order) and `texts`, on equal axes.

#' @rdname optimlab_traced
#' @export
plot.optimlab_traced <- function(x, type = NULL, step = NULL, layout = NULL, main = NULL, ...) {
  scene <- traced_scene(x, type, step, layout, main)
  if (is.null(scene)) {
    if (is.null(main)) main <- capitalised(x$method)
    plot.optimlab_result(traced_finite_history(x), "convergence", main = main, ...)
  } else if (is.null(scene$points)) {
    diagram_draw(scene)
  } else {
    graphics::plot(
      scene$points$x, scene$points$y,
      col = scene$colours[scene$points$group], pch = 16, las = 1,
      cex = if (nrow(scene$points) > 200) 0.5 else 1.3,
      main = scene$title, xlab = scene$xlab, ylab = scene$ylab, xlim = scene$xlim, ylim = scene$ylim
    )
    if (length(scene$colours) > 1 && nrow(scene$points) > 0) {
      corner <- emptiest_corner(as.matrix(scene$points[1:2]), graphics::par("usr"))
      graphics::legend(corner, names(scene$colours), col = scene$colours, pch = 16, bg = "white")
    }
  }
  invisible(x)
}

#' @rdname optimlab_traced
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_traced <- function(object, type = NULL, step = NULL, layout = NULL, # nolint
                                     main = NULL, ...) {
  scene <- traced_scene(object, type, step, layout, main)
  if (is.null(scene)) {
    canvas <- autoplot.optimlab_result(traced_finite_history(object), "convergence", ...)
    return(canvas + if (!is.null(main)) ggplot2::ggtitle(main))
  }
  if (is.null(scene$points)) return(diagram_ggplot(scene))
  ggplot2::ggplot(scene$points, columns_as(x = "x", y = "y", colour = "group")) +
    ggplot2::geom_point(show.legend = length(scene$colours) > 1) +
    ggplot2::scale_colour_manual(NULL, values = scene$colours, limits = names(scene$colours)) +
    ggplot2::labs(x = scene$xlab, y = scene$ylab, title = scene$title) +
    ggplot2::theme_bw()
}

# A diagram, or `points` to scatter, or NULL for the convergence plot.
traced_scene <- function(result, type, step, layout, main) {
  knapsack <- inherits(result, "optimlab_knapsack")
  types <- if (knapsack) knapsack_plot_types(result) else graph_plot_types(result)
  type <- if (is.null(type)) types[[1]] else check_choice(type, "type", c(types, "convergence"))
  if (type == "convergence") return(NULL)
  scene <- switch(type,
    table = knapsack_table_scene(result, step),
    tree = knapsack_tree_scene(result, step),
    items = knapsack_items_scene(result, step),
    graph = graph_scene(result, step, layout),
    values = graph_values_scene(result, step)
  )
  scene$title <- if (is.null(main)) capitalised(result$method) else main
  scene
}

traced_finite_history <- function(result) {
  finite <- is.finite(result$f_hist)
  if (!any(finite)) abort("x", "There is no history to plot; see `trace` in ?optimlab_traced.")
  result$k_hist <- which(finite)
  result$f_hist <- result$f_hist[finite]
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

# At most 5,000 points are drawn, evenly chosen.
traced_scatter <- function(x, y, group, colours, xlab, ylab) {
  shown <- unique(round(seq(1, length(x), length.out = min(length(x), 5000))))
  limits <- function(values) if (length(values) == 0) c(0, 1) else range(values)
  list(
    points = data.frame(x = x[shown], y = y[shown], group = rep_len(group, length(x))[shown]),
    colours = colours, xlab = xlab, ylab = ylab, xlim = limits(x), ylim = limits(y)
  )
}

diagram_colours <- c(
  chosen = "#0072B2", chosen_fill = "#CCE3F0", latest = "#D55E00", latest_fill = "#F7DFCC",
  plain = "grey65", plain_fill = "white", dropped_fill = "grey92"
)

diagram_number <- function(x) {
  text <- vapply(x, function(number) format(signif(number, 4), scientific = 3), "")
  ifelse(!is.na(x) & x == round(x) & abs(x) < 1e7, sprintf("%.0f", x + 0), text)
}

# With no `fill`, the shape is a line.
diagram_shape <- function(x, y, colour, fill = NA, width = 1, dashed = FALSE) {
  list(list(x = x, y = y, colour = colour, fill = fill, width = width, dashed = dashed))
}

diagram_box <- function(x, y, width, height, colour, fill) {
  diagram_shape(x + c(-1, 1, 1, -1) * width / 2, y + c(-1, -1, 1, 1) * height / 2, colour, fill)
}

diagram_arrowhead <- function(tip, behind, size, colour) {
  along <- (tip - behind) / Mod(tip - behind)
  corners <- tip - size * along * c(0, 1 + 0.38i, 1 - 0.38i)
  diagram_shape(Re(corners), Im(corners), colour, colour)
}

# `size` is the height of a line of text, in the diagram's units.
diagram_texts <- function(x, y, label, size, colour = "black") {
  if (length(label) == 0) return(NULL)
  data.frame(x = x, y = y, label = label, size = size, colour = colour, row.names = NULL)
}

diagram_new <- function(shapes, texts, subtitle) {
  reach <- 0.3 * texts$size * nchar(texts$label)
  list(
    shapes = shapes, texts = texts, subtitle = subtitle,
    xlim = range(unlist(lapply(shapes, `[[`, "x")), texts$x - reach, texts$x + reach),
    ylim = range(unlist(lapply(shapes, `[[`, "y")), texts$y - texts$size, texts$y + texts$size)
  )
}

# A matrix of texts as a table, with row i and column j centred on (j * width, -i).
diagram_table <- function(cells, fills, row_title, column_title) {
  width <- max(1.6, 0.33 * max(nchar(c(cells, colnames(cells)))) + 0.5)
  x <- width * as.vector(col(cells))
  y <- -as.vector(row(cells))
  left <- width / 2 - 0.3 - 0.17 * max(nchar(c(rownames(cells), row_title)))
  list(
    width = width,
    shapes = unlist(Map(diagram_box, x, y, width, 1, "grey65", fills), recursive = FALSE),
    texts = rbind(
      diagram_texts(x, y, as.vector(cells), 0.55),
      diagram_texts(left, -(0:nrow(cells)), c(row_title, rownames(cells)), 0.5, "grey30"),
      diagram_texts(width * seq_len(ncol(cells)), 0, colnames(cells), 0.5, "grey30"),
      diagram_texts(width * (ncol(cells) + 1) / 2, 0.7, column_title, 0.5, "grey30")
    )
  )
}

diagram_draw <- function(scene) {
  old <- graphics::par(mar = c(0.5, 0.5, 3.6, 0.5))
  on.exit(graphics::par(old))
  graphics::plot.new()
  graphics::plot.window(scene$xlim, scene$ylim, asp = 1)
  graphics::title(scene$title, line = 2)
  graphics::mtext(scene$subtitle, line = 0.5, cex = 0.9 * graphics::par("cex"))
  for (shape in scene$shapes) {
    if (is.na(shape$fill)) {
      graphics::lines(shape, col = shape$colour, lwd = shape$width, lty = 1 + shape$dashed)
    } else {
      graphics::polygon(shape, col = shape$fill, border = shape$colour, lwd = shape$width)
    }
  }
  points_per_unit <- 72 / graphics::yinch()
  texts <- scene$texts
  cex <- pmin(texts$size * points_per_unit / graphics::par("ps") / graphics::par("cex"), 1.4)
  graphics::text(texts$x, texts$y, texts$label, col = texts$colour, cex = cex)
}

# ggplot2 sizes text before it knows the device, so this assumes a panel of about 160 by 105 mm.
diagram_ggplot <- function(scene) {
  shapes <- do.call(rbind, Map(data.frame, scene$shapes, id = seq_along(scene$shapes)))
  lines <- shapes[is.na(shapes$fill), ]
  polygons <- shapes[!is.na(shapes$fill), ]
  mm_per_unit <- min(160 / diff(scene$xlim), 105 / diff(scene$ylim))
  grouped <- columns_as(group = "id")
  strokes <- lapply(split(lines, list(lines$width, lines$dashed), drop = TRUE), function(part) {
    ggplot2::geom_path(
      grouped, part,
      colour = part$colour, linewidth = 0.35 * part$width[[1]], linetype = 1 + part$dashed[[1]]
    )
  })
  areas <- ggplot2::geom_polygon(
    grouped, polygons,
    colour = polygons$colour, fill = polygons$fill, linewidth = 0.35 * polygons$width
  )
  layers <- if (is.na(shapes$fill[[1]])) list(strokes, areas) else list(areas, strokes)
  ggplot2::ggplot(mapping = columns_as(x = "x", y = "y")) +
    layers +
    ggplot2::geom_text(
      columns_as(label = "label"), scene$texts,
      colour = scene$texts$colour, size = pmin(scene$texts$size * mm_per_unit, 6)
    ) +
    ggplot2::coord_fixed(1, scene$xlim, scene$ylim, clip = "off") +
    ggplot2::labs(title = scene$title, subtitle = scene$subtitle) +
    ggplot2::theme_void() +
    ggplot2::theme(plot.margin = ggplot2::margin(6, 6, 6, 6))
}
