# Scenes without axes: tables, trees and the parts of other diagrams.

diagram_colours <- c(
  chosen = "#0072B2", chosen_fill = "#CCE3F0", latest = "#D55E00", latest_fill = "#F7DFCC",
  plain = "grey65", plain_fill = "white", dropped_fill = "grey92"
)

# The inches that a diagram is planned for, alone and beside another. Text shrinks to fit any size.
whole_slide <- c(6.5, 3.8)
half_slide <- c(3.6, 3.8)

readable_points <- c(well = 10, fairly = 7.5, barely = 4.5)

diagram_scene <- function(layers, xlim, ylim, subtitle = NULL, asp = NULL) {
  list(
    layers = layers, xlim = xlim, ylim = ylim, xlab = "", ylab = "", axes = FALSE,
    subtitle = subtitle, asp = asp
  )
}

# Boxes around the points, each with its `fill`.
box_layer <- function(points, width, height, colour, fill, ...) {
  if (NROW(points) == 0) return(NULL)
  corners <- cbind(
    c(outer(c(-1, 1, 1, -1, NA), rep_len(width / 2, nrow(points))) + rep(points[, 1], each = 5)),
    c(outer(c(-1, -1, 1, 1, NA) * height / 2, points[, 2], "+"))
  )
  scene_layer("polygon", corners[-nrow(corners), ], colour, fill = as.vector(fill), ...)
}

# A matrix of texts as a table that fills the picture, with row i and column j centred on (j, -i).
# The rows of `footer` go below it, without boxes.
table_scene <- function(cells, fills, row_title = "", column_title = NULL, subtitle = NULL,
                        footer = NULL, inches = whole_slide) {
  margin <- c(row_title, rownames(cells), rownames(footer))
  margin_ems <- function(labels) 0.62 * max(nchar(labels)) + 0.6
  texts <- c(cells, colnames(cells), footer)
  room <- text_room(texts, 0.9, 0.8)
  rows <- nrow(cells) + NROW(footer)
  # The widths of the margin and of a column, in ems, of which the largest is a fifth of an inch.
  ems <- c(margin_ems(margin), 1 / room[[1]])
  em <- min(0.2, inches[[2]] * room[[2]] / (rows + 2), inches[[1]] / sum(ems * c(1, ncol(cells))))
  side <- ems[[1]] * em * ncol(cells) / (inches[[1]] - ems[[1]] * em)
  text <- function(x, y, label, colour = "grey30", within = room) {
    scene_layer("text", cbind(x, y), colour, label = as.vector(label), room = within, size = 1.25)
  }
  # In a narrow picture a long heading shrinks alone, so that the numbers stay readable.
  beside <- function(y, label) {
    text(0.5 - side / 2, y, label, within = pmin(room, c(side / margin_ems(label), Inf)))
  }
  layers <- c(
    box_layer(cbind(c(col(cells)), -c(row(cells))), 1, 1, "grey65", fills),
    text(c(col(cells)), -c(row(cells)), cells, "black"),
    beside(-seq_len(nrow(cells)), rownames(cells)),
    beside(-c(0, nrow(cells) + seq_len(NROW(footer))), c(row_title, rownames(footer))),
    text(seq_len(ncol(cells)), 0, colnames(cells)),
    if (!is.null(footer)) text(c(col(footer)), -nrow(cells) - c(row(footer)), footer),
    if (!is.null(column_title)) text((ncol(cells) + 1) / 2, 0.8, column_title)
  )
  top <- if (is.null(column_title)) 0.5 else 1.3
  # A table of few rows is not stretched to the full height.
  spare <- max(7 - rows - top, 0)
  diagram_scene(
    layers, c(0.5 - side, ncol(cells) + 0.6), c(-rows - 0.6 - 0.8 * spare, top + spare / 5),
    subtitle
  )
}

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
# ways to label the nodes, of which the fullest that can be read on `inches` is used, and its name
# is added to the subtitle. If none can, the nodes are dots. The `latest` node gets a heavy rim.
tree_scene <- function(at, parent, look, fills, labels, subtitle, latest = NULL,
                       inches = whole_slide) {
  shown <- which(!is.na(look))
  plans <- tree_plans(at, labels, inches)
  if (length(shown) < min(length(look), 300)) {
    # The room kept for the nodes to come is given up if that makes the others readable.
    at[] <- NA
    at[shown, ] <- tree_layout(match(parent[shown], shown), plans[[1]]$at[shown, 1])
    plans <- c(plans, tree_plans(at, labels, inches))
  }
  plan <- plans[[best_plan(plans, length(labels))]]
  labelled <- plan$points >= readable_points[["barely"]]
  at <- plan$at
  nodes <- at[shown, , drop = FALSE]
  drawn <- if (labelled) {
    c(
      box_layer(nodes, plan$box[[1]], plan$box[[2]], "grey45", fills[look[shown]]),
      box_layer(at[latest, , drop = FALSE], plan$box[[1]], plan$box[[2]], "black", NA, size = 2.5),
      scene_layer("text", nodes, "black", label = plan$labels[shown], room = plan$room, size = 1.1)
    )
  } else {
    c(
      marker_layer(nodes, fills[look[shown]], size = if (nrow(at) > 300) 0.7 else 1.2),
      marker_layer(at[latest, , drop = FALSE], fills[look[latest]], size = 1.9)
    )
  }
  child <- shown[!is.na(parent[shown])]
  rim <- rep(plan$onward * plan$box / 2 * labelled, each = length(child))
  links <- scene_segments(
    "segments", at[parent[child], , drop = FALSE] + rim, at[child, , drop = FALSE] - rim,
    colour = "grey45"
  )
  used <- fills[names(fills) %in% look]
  diagram_scene(
    c(links, drawn, flattened(Map(key_layer, names(used), used))), plan$xlim, plan$ylim,
    paste(c(subtitle, if (labelled) setdiff(plan$name, "")), collapse = "; ")
  )
}

# The first `upright` plans keep the whole tree's frame, and those without a name have all the
# words.
best_plan <- function(plans, upright) {
  points <- vapply(plans, `[[`, 0, "points")
  plain <- seq_along(plans) <= upright & vapply(plans, `[[`, "", "name") == ""
  c(
    which(plain & points >= readable_points[["well"]]),
    which(points >= readable_points[["fairly"]]),
    if (max(points) >= readable_points[["barely"]]) which.max(points), 1
  )[[1]]
}

# Each way to label the tree, upright and then on its side, with the size of its text in `points`.
tree_plans <- function(at, labels, inches) {
  plan <- function(labels, name, upright) {
    if (!upright) {
      at <- -at[, 2:1, drop = FALSE]
      labels <- gsub("\n", "  ", labels)
    }
    box <- if (upright) c(0.94, 0.74) else c(0.84, 0.92)
    xlim <- range(at[, 1], na.rm = TRUE) + c(-0.55, 0.55)
    ylim <- range(at[, 2], na.rm = TRUE) + c(-0.55, 0.55)
    # A tree of few nodes keeps boxes of a sensible size.
    xlim <- xlim + c(-1, 1) * max(inches[[1]] / 2.2 - diff(xlim), 0) / 2
    ylim[[1]] <- min(ylim[[1]], ylim[[2]] - 3)
    room <- text_room(labels, 0.97 * box[[1]], if (upright) 0.9 * box[[2]] else box[[2]])
    list(
      at = at, labels = labels, name = name, box = box, xlim = xlim, ylim = ylim, room = room,
      onward = if (upright) c(0, -1) else c(1, 0),
      points = 72 * min(room * inches / c(diff(xlim), diff(ylim)))
    )
  }
  names <- if (is.null(names(labels))) "" else names(labels)
  unname(c(Map(plan, labels, names, TRUE), Map(plan, labels, names, FALSE)))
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
