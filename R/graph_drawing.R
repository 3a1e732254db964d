# Draws a graph whose vertices are `at` complex numbers; see graph_layout.R.

as_plane <- function(z) cbind(Re(z), Im(z))

complex_pieces <- function(curves) pieces(lapply(curves, as_plane))

# A function from a look and a subtitle to the scene. A look has the state of each `edge` and
# `vertex`, as names in `diagram_colours`, and may have `edge_text`, a `note` for each vertex, which
# edges are `dashed`, and the `direction` of each. Text is `enlarged` for a picture half as wide.
graph_drawer <- function(graph, at, enlarged = FALSE) {
  labels <- graph_label_text(graph$labels)
  size <- min(max(0.095, 0.032 * diff(range(Re(at))), 0.04 * diff(range(Im(at)))), 0.2)
  if (enlarged) size <- min(1.6 * size, 0.2)
  radius <- min(size * max(1.15, 0.3 * max(nchar(labels)) + 0.3), 0.3)
  curves <- graph_edge_curves(graph, at, radius)
  spots <- graph_label_spots(curves, at)
  notes <- at + (radius + 0.9 * size) * graph_free_directions(curves, at, radius)
  rim <- radius * exp(2i * pi * (1:32) / 32)
  discs <- complex_pieces(lapply(at, `+`, rim))
  extent <- as_plane(
    c(unlist(curves), outer(c(at, notes), 1.5 * size * 1i^(0:3), "+"), outer(at, rim, "+"))
  )
  text <- function(kind, places, label, height, colour = "black", ...) {
    if (length(label) > 0) {
      scene_layer(
        kind, as_plane(places), colour, label = label, room = c(Inf, height), size = 1.4, ...
      )
    }
  }
  function(look, subtitle) {
    noted <- nzchar(look$edge_text)
    layers <- c(
      graph_edge_layers(curves, look, graph$directed, size),
      text("labels", spots[noted], look$edge_text[noted], 0.85 * size, fill = "white"),
      scene_layer("polygon", discs, "grey30", fill = diagram_colours[paste0(look$vertex, "_fill")]),
      text("text", at, labels, min(1.1 * size, 3.2 * radius / max(nchar(labels)))),
      text("text", notes, look[["note"]], 0.9 * size, diagram_colours[["chosen"]])
    )
    diagram_scene(layers, range(extent[, 1]), range(extent[, 2]), subtitle, asp = 1)
  }
}

graph_edge_layers <- function(curves, look, directed, size) {
  direction <- if (is.null(look$direction)) rep(directed, length(curves)) else look$direction
  dashed <- seq_along(curves) %in% which(c(look$dashed, FALSE))
  shapes <- Map(function(curve, way) {
    if (way < 0) curve <- rev(curve)
    tip <- curve[[length(curve)]]
    shaft <- curve[way == 0 | Mod(curve - tip) > 0.6 * size | seq_along(curve) == 1]
    along <- exp(1i * Arg(tip - shaft[[length(shaft)]]))
    list(
      shaft = shaft[even_positions(length(shaft), 14)],
      head = if (way != 0) tip - 0.85 * size * along * c(0, 1 + 0.38i, 1 - 0.38i)
    )
  }, curves, direction)
  flattened(lapply(c("plain", "chosen", "latest"), function(state) {
    colour <- diagram_colours[[state]]
    part <- function(name, these) {
      complex_pieces(Filter(length, lapply(shapes[look$edge == state & these], `[[`, name)))
    }
    width <- if (state == "plain") 1.2 else 2.5
    c(
      scene_layer("lines", part("shaft", !dashed), colour, size = width),
      scene_layer("lines", part("shaft", dashed), colour, size = width, dashed = TRUE),
      scene_layer("polygon", part("head", TRUE), colour, fill = colour)
    )
  }))
}

# A place near the middle of each edge that keeps clear of other edges, vertices and labels.
graph_label_spots <- function(curves, at) {
  spots <- complex()
  coarse <- lapply(curves, function(curve) curve[seq(1, length(curve), 3)])
  for (edge in seq_along(curves)) {
    curve <- curves[[edge]]
    options <- curve[ceiling(length(curve) * c(0.5, 0.38, 0.62, 0.25))]
    others <- c(at, spots, unlist(coarse[-edge]))
    spots[[edge]] <- options[[which.max(pmin(graph_clearance(options, others), 0.16))]]
  }
  spots
}

# The side of each vertex that its edges leave most room on.
graph_free_directions <- function(curves, at, radius) {
  directions <- 1i * exp(2i * pi * c(0, 4, 1, 7, 3, 5, 2, 6) / 8)
  taken <- c(at, unlist(curves))
  vapply(at, function(centre) {
    room <- graph_clearance(centre + 2 * radius * directions, taken)
    directions[[which.max(pmin(room, 1.3 * radius))]]
  }, 0i)
}

graph_clearance <- function(points, others) vapply(points, function(z) min(Mod(z - others)), 0)
