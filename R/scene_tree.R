# A tree as a scene, with nodes that say as much as there is room for.

# Places a tree whose nodes come after their `parent`, with children from left to right by `rank`.
# Subtrees are pushed together until their outlines are 1 apart, which keeps the tree narrow.
tree_layout <- function(parent, rank = seq_along(parent)) {
  count <- length(parent)
  children <- split(order(rank), factor(parent[order(rank)], seq_len(count)))
  offset <- depth <- numeric(count)
  outlines <- vector("list", count)
  for (node in rev(seq_len(count))) {
    left <- right <- numeric()
    for (child in children[[node]]) {
      own <- outlines[[child]]
      shared <- seq_len(min(length(right), length(own$left)))
      shift <- offset[[child]] <- if (length(shared) > 0) max(right[shared] - own$left[shared]) +
        1 else 0
      left <- c(left, utils::tail(own$left + shift, max(length(own$left) - length(left), 0)))
      right <- replace(right, seq_along(own$right), own$right + shift)
      outlines[child] <- list(NULL)
    }
    middle <- if (length(left) > 0) (left[[1]] + right[[1]]) / 2 else 0
    offset[children[[node]]] <- offset[children[[node]]] - middle
    outlines[[node]] <- list(left = c(0, left - middle), right = c(0, right - middle))
  }
  for (node in seq_len(count)[-1]) {
    offset[[node]] <- offset[[node]] + offset[[parent[[node]]]]
    depth[[node]] <- depth[[parent[[node]]]] + 1
  }
  cbind(offset, -depth, deparse.level = 0)
}

# `look` names each node's fill in `fills`, or is NA for a node not yet made. `labels` is a list of
# ways to label the nodes, from the fullest to their bare names. The first that fits is used, and
# its name becomes a note. If none does, the nodes are dots with names beside them, for the `latest`
# node, its family and the nodes `named` first.
tree_scene <- function(at, parent, look, fills, labels, subtitle, latest = NULL, named = NULL) {
  shown <- which(!is.na(look))
  places <- list(at)
  if (length(shown) < min(length(look), 300)) {
    # The room kept for the nodes to come is given up if that lets the others say more.
    places[[2]] <- at + NA
    places[[2]][shown, ] <- tree_layout(match(parent[shown], shown), at[shown, 1])
  }
  child <- shown[!is.na(parent[shown])]
  used <- fills[names(fills) %in% look]
  # The branch to the latest node stands out, or else that to the best.
  subject <- utils::head(c(latest, named), 1)
  branch <- subject
  while (isTRUE(parent[branch[1]] > 0)) branch <- c(parent[[branch[[1]]]], branch)
  fit <- function(size) {
    plan <- node_plan(places, labels, size)
    nodes <- plan$at[shown, , drop = FALSE]
    rim <- rep(plan$onward * plan$box / 2, each = length(child))
    ends <- list(rows_of(plan$at, parent[child]) + rim, rows_of(plan$at, child) - rim)
    links <- c(
      scene_segments("segments", ends[[1]], ends[[2]], colour = "grey45"),
      scene_segments(
        "segments", rows_of(ends[[1]], child %in% branch), rows_of(ends[[2]], child %in% branch),
        colour = best_colour, size = 2
      )
    )
    now <- rows_of(plan$at, subject)
    drawn <- if (is.null(plan$labels)) {
      first <- c(utils::tail(branch, 30), which(parent %in% latest), named)
      listed <- if (length(shown) <= 80) shown else intersect(shown, first)
      c(
        marker_layer(nodes, fills[look[shown]], size = if (length(shown) > 150) 0.7 else 1.2),
        scene_layer("points", now, best_colour, shape = 1, size = 2.6),
        label_layer(
          plan$at[listed, , drop = FALSE], labels[[length(labels)]][listed], gap = 0.6,
          rank = 1 + (listed %in% first) + (listed %in% subject)
        ),
        note_layer(sprintf("Ringed: %s", gsub("\n", ", ", labels[[1]][subject])))
      )
    } else {
      c(
        box_layer(nodes, plan$box[[1]], plan$box[[2]], "grey45", fills[look[shown]]),
        box_layer(now, plan$box[[1]], plan$box[[2]], best_colour, NA, size = 2.5),
        text_layer(nodes, plan$labels[shown], size = plan$text),
        if (length(plan$name) > 0) note_layer(plan$name)
      )
    }
    c(links, drawn, flattened(Map(key_layer, names(used), used)))
  }
  height <- min(max(4 * (diff(range(at[, 2])) + 1), 1.6 * diff(range(at[, 1])), 10), 32)
  diagram_scene(fit = fit, subtitle = subtitle, height = height)
}

# Where nodes go in a panel of that size, given ways to place them on a grid whose rows go down. The
# plan has the first of the `labels` that fits, upright or on its side, with the `box` of a node and
# the size of its `text`. If none fits, it has no labels.
node_plan <- function(places, labels, size, uprights = c(TRUE, FALSE)) {
  boxes <- lapply(labels, function(texts) largest_extent(texts) + c(0.5, 0.3))
  ways <- expand.grid(upright = uprights, place = seq_along(places), label = seq_along(labels))
  for (way in asplit(ways, 1)) {
    label <- way[["label"]]
    plan <- boxed_plan(places[[way[["place"]]]], boxes[[label]], size, way[["upright"]])
    if (plan$text >= least_text) {
      return(c(plan, list(labels = labels[[label]], name = setdiff(names(labels)[label], ""))))
    }
  }
  list(at = spread_nodes(places[[length(places)]], size, c(3, 3), Inf), box = 0, onward = c(0, 0))
}

boxed_plan <- function(at, box, size, upright) {
  if (!upright) at <- -at[, 2:1, drop = FALSE]
  pitch <- box + if (upright) c(0.25, 0.9) else c(1.1, 0.2)
  spans <- apply(at, 2, function(x) diff(range(x, na.rm = TRUE)))
  text <- min((size - 0.3) / (spans * pitch + box), largest_text)
  list(
    at = spread_nodes(at, size, text * box + 0.3, text * (pitch + 2.5)), box = text * box,
    text = text, onward = if (upright) c(0, -1) else c(1, 0)
  )
}

# The grid `at` across the panel, less the `border`, with its lines at most `widest` apart.
spread_nodes <- function(at, size, border, widest) {
  ends <- apply(at, 2, range, na.rm = TRUE)
  steps <- pmin((size - border) / pmax(ends[2, ] - ends[1, ], 1e-9), widest, size)
  cbind(
    (at[, 1] - mean(ends[, 1])) * steps[[1]] + size[[1]] / 2,
    (at[, 2] - ends[[2, 2]]) * steps[[2]] - border[[2]] / 2
  )
}
