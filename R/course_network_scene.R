# The most neurons of a layer that are drawn.
most_drawn_neurons <- 16

# The layers from left to right, with each weight as a line whose width shows its size.
network_scene <- function(network) {
  sizes <- network$model$design$sizes
  shown <- pmin(sizes, most_drawn_neurons)
  places <- lapply(seq_along(sizes), function(layer) {
    cbind(layer, ((shown[[layer]] + 1) / 2 - seq_len(shown[[layer]])) / max(shown, 4))
  })
  links <- do.call(rbind, lapply(seq_along(network$weights), function(layer) {
    pairs <- as.matrix(expand.grid(seq_len(shown[[layer]]), seq_len(shown[[layer + 1]])))
    weights <- network$weights[[layer]][-1, , drop = FALSE][pairs]
    cbind(
      places[[layer]][pairs[, 1], , drop = FALSE], places[[layer + 1]][pairs[, 2], , drop = FALSE],
      weights
    )
  }))
  width <- ceiling(5 * abs(links[, 5]) / max(abs(links[, 5]), .Machine$double.xmin))
  styles <- expand.grid(sign = c(1, -1), width = 1:5)
  lines <- Map(function(sign, grade) {
    these <- links[sign * links[, 5] > 0 & width == grade, , drop = FALSE]
    scene_segments(
      "segments", these[, 1:2, drop = FALSE], these[, 3:4, drop = FALSE], size = 0.7 * grade,
      colour = if (sign > 0) run_colours[[1]] else model_colour,
      key = if (sign > 0) "positive weight" else "negative weight"
    )
  }, styles$sign, styles$width)
  last <- length(sizes)
  roles <- paste0(c("inputs", rep("hidden", last - 2), "outputs"), ": ", sizes)
  labels <- Map(function(layer, side) {
    names <- network_end_names(network, layer == 1)[seq_len(shown[[layer]])]
    label_layer(places[[layer]], names, sides = side, gap = 1.15, size = 0.85)
  }, c(1, last), c(-1, 1))
  layers <- c(
    flattened(lines), marker_layer(do.call(rbind, places), "white", size = min(3, 24 / max(shown))),
    flattened(labels),
    label_layer(cbind(seq_along(sizes), 0.56), roles, "grey30", sides = 0, rank = 2, size = 0.85)
  )
  diagram_scene(
    layers = layers, xlim = c(1, last) + c(-0.5, 0.5) * (last - 1), ylim = c(-0.52, 0.64),
    title = "Neural network"
  )
}

network_end_names <- function(network, inputs) {
  if (inputs) return(names(network$model$inputs$centre))
  response <- network$model$response
  count <- utils::tail(network$model$design$sizes, 1)
  names <- c(utils::tail(response$levels, count), names(response$centre))
  if (length(names) == count) names else rep("output", count)
}
