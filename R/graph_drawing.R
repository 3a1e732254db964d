# Draws a graph whose vertices are `at` complex numbers; see graph_layout.R.

# Text is darker than the line that it belongs to, so that it can be read.
graph_text_colours <- c(plain = "grey15", chosen = "#005A8C", latest = "#A84400")

# The widest name that is written inside its vertex, in ems.
widest_inner_name <- 2

# A function from a look and a subtitle to the scene. A look has the state of each `edge` and
# `vertex`, as names in `diagram_colours`, and may have `edge_text`, a `note` for each vertex, which
# edges are `dashed`, and the `direction` of each.
graph_drawer <- function(graph, at) {
  labels <- graph_label_text(graph$labels)
  plan_for <- remembering(function(size) graph_plan(graph, at, labels, size))
  wordy <- largest_extent(labels)[[1]] > widest_inner_name
  function(look, subtitle) {
    fit <- function(size) {
      plan <- plan_for(size)
      discs <- outer(c(exp(2i * pi * (0:24) / 24), NA) * plan$radius, plan$at, "+")
      c(
        graph_edge_layers(plan$curves, look, graph$directed),
        scene_layer(
          "polygon", as_plane(discs[-length(discs)]), "grey30",
          fill = diagram_colours[paste0(look$vertex, "_fill")], solid = TRUE
        ),
        graph_vertex_labels(plan, labels, look, graph), graph_edge_labels(plan, look)
      )
    }
    height <- min((if (wordy) 11 else 7.5) * sqrt(length(labels)), 44)
    diagram_scene(fit = fit, subtitle = subtitle, height = height)
  }
}

# The vertices and the edges in a panel of that size, and which names fit `inside` their vertex.
graph_plan <- function(graph, at, labels, size) {
  widths <- text_extent(labels)[, 1]
  inside <- widths <= widest_inner_name & !grepl("\n", labels, fixed = TRUE)
  border <- pmin(if (all(inside)) c(5, 4.5) else c(9, 5), size / 3)
  at <- graph_fitted(at, size, border)
  apart <- min(Mod(outer(at, at, "-")) + diag(Inf, length(at)), 8)
  text <- min(max(apart / 6, least_text), largest_text)
  radius <- text * (max(widths[inside], 1) / 2 + 0.3)
  if (!any(inside) || radius > 0.5 * apart) {
    inside[] <- FALSE
    radius <- min(0.45, 0.3 * apart)
  }
  list(
    at = at, inside = inside, radius = radius, text = text,
    curves = graph_edge_curves(graph, at, radius), paired = anyDuplicated(graph_pairs(graph)) > 0,
    crowded = length(graph$from) > prod(size) / 7
  )
}

# The places in the panel. Unless they are the user's, they are turned and stretched to fill it.
graph_fitted <- function(at, size, border) {
  free <- !isTRUE(attr(at, "given"))
  spans <- function() pmax(c(diff(range(Re(at))), diff(range(Im(at)))), 1e-9)
  if (free && size[[2]] > size[[1]] && diff(spans()) < 0) at <- -1i * at
  scales <- pmin((size - border) / spans(), 12)
  scales <- pmin(scales, min(scales) * if (free) 2.2 else 1)
  centred <- function(x) x - mean(range(x))
  complex(
    real = centred(Re(at)) * scales[[1]] + size[[1]] / 2,
    imaginary = centred(Im(at)) * scales[[2]] - size[[2]] / 2
  )
}

graph_pairs <- function(graph) paste(pmin(graph$from, graph$to), pmax(graph$from, graph$to))

# A column of points for each edge, from rim to rim. Edges between the same two vertices bow apart.
graph_edge_curves <- function(graph, at, radius) {
  low <- pmin(graph$from, graph$to)
  high <- pmax(graph$from, graph$to)
  if (length(low) == 0) return(matrix(0i, 11, 0))
  rank <- stats::ave(low, graph_pairs(graph), FUN = seq_along)
  bow <- rank - (stats::ave(low, graph_pairs(graph), FUN = length) + 1) / 2
  from <- at[graph$from]
  move <- at[graph$to] - from
  rim <- pmin(radius / Mod(move), 0.45)
  along <- rim + outer(1 - 2 * rim, seq(0, 1, 0.1))
  sideways <- 1i * exp(1i * Arg(at[high] - at[low])) * pmin(0.9 * Mod(move), 5) * bow
  curves <- from + move * along + sideways * along * (1 - along)
  loops <- which(low == high)
  outward <- exp(1i * Arg(from[loops] - mean(at))) * (0.6 * radius + 0.45 * rank[loops])
  curves[loops, ] <- from[loops] + outer(outward, 1 - exp(2i * pi * seq(0.15, 0.85, 0.07)))
  t(curves)
}

graph_edge_layers <- function(curves, look, directed) {
  direction <- if (is.null(look$direction)) rep(directed, ncol(curves)) else look$direction
  dashed <- seq_len(ncol(curves)) %in% which(c(look$dashed, FALSE))
  curves[, direction < 0] <- curves[rev(seq_len(nrow(curves))), direction < 0]
  tips <- curves[nrow(curves), ]
  along <- exp(1i * Arg(tips - curves[nrow(curves) - 1, ]))
  heads <- t(tips - outer(0.6 * along, c(0, 1 + 0.38i, 1 - 0.38i, 0)))
  outlines <- function(columns, these) {
    if (any(these)) as_plane(utils::head(c(rbind(columns[, these, drop = FALSE], NA)), -1))
  }
  flattened(lapply(c("plain", "chosen", "latest"), function(state) {
    colour <- diagram_colours[[state]]
    own <- look$edge == state
    width <- if (state == "plain") 1.2 else 2.5
    c(
      scene_layer("lines", outlines(curves, own & !dashed), colour, size = width),
      scene_layer("lines", outlines(curves, own & dashed), colour, size = width, dashed = TRUE),
      scene_layer(
        "polygon", outlines(heads, own & direction != 0), colour, fill = colour,
        solid = state == "latest"
      )
    )
  }))
}

# A name that is too long for its vertex stands beside it, with its note.
graph_vertex_labels <- function(plan, labels, look, graph) {
  notes <- rep_len(c(look[["note"]], if (is.null(look[["note"]])) ""), length(labels))
  used <- look$edge == "latest"
  current <- look$vertex == "latest" | seq_along(labels) %in% c(graph$from[used], graph$to[used])
  beside <- function(these, texts, colour, rank) {
    label_layer(
      as_plane(plan$at[these]), texts[these], colour, gap = plan$radius + 0.25,
      rank = rank + 2 * current[these], size = min(plan$text, 0.9)
    )
  }
  noted <- ifelse(notes == "", labels, paste0(labels, " (", notes, ")"))
  c(
    text_layer(as_plane(plan$at[plan$inside]), labels[plan$inside], size = plan$text),
    beside(!plan$inside, noted, "black", 2),
    beside(plan$inside & notes != "", notes, graph_text_colours[["chosen"]], 2)
  )
}

# A label stands beside its edge, or on it among edges that run side by side. In a crowd nobody
# could tell whose it is, so only the marked edges have one.
graph_edge_labels <- function(plan, look) {
  sides <- if (plan$paired) c(0, 1, -1) else c(1, -1, 0)
  spots <- c(6, 5, 7, 4, 8, 3, 9)
  flattened(lapply(names(graph_text_colours), function(state) {
    edges <- which(look$edge == state & nzchar(look$edge_text))
    if (plan$crowded && state == "plain" && length(edges) > 0) {
      return(note_layer("There is no room for the numbers of the grey edges"))
    }
    curves <- plan$curves[, edges, drop = FALSE]
    ahead <- curves[spots + 1, , drop = FALSE] - curves[spots - 1, , drop = FALSE]
    normal <- 1i * exp(1i * Arg(c(ahead)))
    bulge <- rep(2 * curves[6, ] - curves[1, ] - curves[11, ] + 0.01i, each = length(spots))
    label_layer(
      as_plane(c(curves[spots, ])), look$edge_text[edges], graph_text_colours[[state]],
      rep(seq_along(edges), each = length(spots)), sides,
      normal * ifelse(Re(bulge * Conj(normal)) < 0, -1, 1), gap = 0.2,
      rank = c(plain = 1, chosen = 1.5, latest = 3)[[state]], size = min(plan$text, 0.9)
    )
  }))
}
