# Puts labels where they cover no other text, no solid mark and no line of the current step.
# Within this file a place is a complex number, in ems from the panel's lower left corner.

label_veil <- "#FFFFFFE0"
all_sides <- 1i^(c(2, 6, 0, 4, 1, 3, 7, 5) / 2)

# The ems after which a label is wrapped.
widest_label <- 8

# Labels that the layout places. Row i of `anchors` is a point for label `of[i]`, which stands `gap`
# ems away from it on one of the `sides`, turned by that row's `normal`. A side of 0 is on the
# point. Earlier sides and anchors are preferred. Failing those, a label stands further off with a
# leader line, or is left out. The higher a `rank`, the earlier a label chooses, and one of rank 0
# is left out without a remark. Labels also keep clear of the layers `avoid`, which are not drawn.
label_layer <- function(anchors, label, colour = "black", of = seq_along(label), sides = all_sides,
                        normal = 1, gap = 0.45, rank = 1, size = least_text, avoid = NULL) {
  if (length(label) == 0) return(NULL)
  first <- anchors[match(seq_along(label), of), , drop = FALSE]
  layer <- scene_layer("labels", first, colour, label = as.character(label), size = size)
  lapply(layer, c, list(
    anchors = anchors, of = of, sides = sides, normal = rep_len(normal, length(of)), gap = gap,
    rank = rep_len(rank, length(label)), avoid = avoid
  ))
}

is_current <- function(layer) {
  layer$kind %in% c("lines", "segments", "arrows") && identical(unname(layer$colour), best_colour)
}

is_firm <- function(layer) layer$solid || is_current(layer)

# `frame` has the panel's `xlim`, `ylim` and `size`.
in_ems <- function(x, y, frame) {
  along <- function(values, limits) (values - limits[[1]]) / (limits[[2]] - limits[[1]])
  complex(
    real = along(x, frame$xlim) * frame$size[[1]],
    imaginary = along(y, frame$ylim) * frame$size[[2]]
  )
}

from_ems <- function(z, frame) {
  cbind(
    frame$xlim[[1]] + Re(z) / frame$size[[1]] * diff(frame$xlim),
    frame$ylim[[1]] + Im(z) / frame$size[[2]] * diff(frame$ylim)
  )
}

# The finest detail that placing looks at, in ems.
ink_spacing <- 0.12

# Places all over the marks of the layers.
ink_of <- function(layers, frame) {
  ink <- unlist(lapply(layers, function(layer) {
    rows <- seq_len(c(layer$shown, length(layer$data$x))[[1]])
    from <- in_ems(layer$data$x[rows], layer$data$y[rows], frame)
    switch(layer$kind,
      points = outer(from, c(0, 0.3 * layer$size * all_sides), "+"),
      lines = , polygon = ink_along(from[-length(from)], from[-1], frame$size),
      segments = , arrows = {
        ink_along(from, in_ems(layer$data$xend[rows], layer$data$yend[rows], frame), frame$size)
      }
    )
  }))
  as.complex(ink[is.finite(ink)])
}

ink_along <- function(a, b, size) {
  # Only the part within the circle around the panel counts. It is measured from the nearer end.
  centre <- complex(real = size[[1]], imaginary = size[[2]]) / 2
  turned <- Mod(a - centre) > Mod(b - centre)
  from <- ifelse(turned, b, a)
  move <- ifelse(turned, a, b) - from
  nearest <- Re((centre - from) / move)
  first <- pmax(nearest - Mod(centre) / Mod(move), 0)
  last <- pmin(nearest + Mod(centre) / Mod(move), 1)
  seen <- which(last > first)
  lengths <- ((last - first) * Mod(move))[seen]
  counts <- ceiling(lengths / max(ink_spacing, sum(lengths) / 3e4))
  leg <- rep(seen, counts + 1)
  shares <- (sequence(counts + 1) - 1) / rep(counts, counts + 1)
  from[leg] + move[leg] * (first[leg] + shares * (last - first)[leg])
}

# How much of the ink lies in each box, by a summed-area table. `half` is half its diagonal.
ink_within <- function(ink, centre, half) {
  if (length(ink) == 0) return(numeric(length(centre)))
  axes <- lapply(c(Re, Im), function(part) {
    low <- floor(part(centre - half) / ink_spacing)
    high <- ceiling(part(centre + half) / ink_spacing)
    breaks <- sort.int(unique(c(low, high)), method = "quick")
    list(
      low = match(low, breaks), high = match(high, breaks), count = length(breaks) + 1,
      cell = findInterval(part(ink) / ink_spacing, breaks)
    )
  })
  x <- axes[[1]]
  y <- axes[[2]]
  # Running sums down the columns. What carries over from one column to the next cancels below.
  running <- function(table) array(cumsum(table), dim(table))
  counts <- matrix(tabulate(x$cell + x$count * y$cell + 1, x$count * y$count), x$count)
  sums <- running(t(running(counts)) + 0)
  sums[cbind(y$high, x$high)] - sums[cbind(y$low, x$high)] - sums[cbind(y$high, x$low)] +
    sums[cbind(y$low, x$low)]
}

half_boxes <- function(texts, size) {
  extent <- text_extent(texts) * size
  complex(real = extent[, 1] / 2 + 0.08, imaginary = extent[, 2] / 2)
}

text_boxes <- function(layers, frame) {
  boxes <- lapply(layers[kinds_of(layers) == "text"], function(layer) {
    half <- half_boxes(layer$data$label, layer$size)
    cbind(in_ems(layer$data$x, layer$data$y, frame) + (1 - 2 * layer$adj) * Re(half), half)
  })
  do.call(rbind, c(boxes, list(matrix(0i, 0, 2))))
}

# Every place that the labels of a layer could take, with how much less it is liked than the first.
label_options <- function(layer, texts, frame) {
  ways <- expand.grid(side = layer$sides, further = c(0, 1.1, 2.4, if (max(layer$rank) > 2) 4))
  ways <- ways[ways$side != 0 | ways$further == 0, ]
  row <- rep(seq_along(layer$of), nrow(ways))
  way <- rep(seq_len(nrow(ways)), each = length(layer$of))
  anchor <- in_ems(layer$anchors[, 1], layer$anchors[, 2], frame)[row]
  half <- half_boxes(texts, layer$size)[layer$of[row]]
  side <- ways$side[way] * layer$normal[row]
  # The box turns its nearest side or corner to the anchor, and lies wholly beyond the gap.
  turn <- function(part) part(half) * pmin(pmax(1.5 * part(side), -1), 1)
  shift <- complex(real = turn(Re), imaginary = turn(Im))
  depth <- abs(Re(side)) * Re(half) + abs(Im(side)) * Im(half) - Re(shift * Conj(side))
  reach <- layer$gap + ways$further[way]
  later <- (row - match(layer$of, layer$of)[row]) / tabulate(layer$of)[layer$of[row]]
  # A label that is meant to be on its line is not charged for covering it.
  meant <- ways$side[way] == 0 & layer$sides[[1]] == 0
  list2DF(list(
    label = layer$of[row], centre = anchor + shift + side * (reach + depth), half = half,
    from = anchor + side * (layer$gap - 0.25), to = anchor + side * reach,
    led = ways$further[way] > 0,
    cost = later + 0.15 * match(ways$side, layer$sides)[way] + 8 * ways$further[way] - 4 * meant
  ))
}

# The layers with their labels as text, and a note if some found no room.
with_labels_placed <- function(layers, frame) {
  waiting <- kinds_of(layers) == "labels"
  if (!any(waiting)) return(layers)
  labels <- layers[waiting]
  layers <- layers[!waiting]
  texts <- lapply(labels, function(layer) wrapped(layer$data$label, widest_label / layer$size))
  options <- do.call(rbind, Map(function(layer, own, before) {
    options <- label_options(layer, own, frame)
    options$label <- options$label + before
    options
  }, labels, texts, cumsum(lengths(texts)) - lengths(texts)))
  beyond <- function(part, middle) abs(part(options$centre) - middle) + part(options$half) - middle
  overhang <- pmax(beyond(Re, frame$size[[1]] / 2), beyond(Im, frame$size[[2]] / 2))
  options$cost <- options$cost + 2 * (overhang > -0.6)
  options <- options[which(overhang < -0.05), ]
  firm <- vapply(layers, is_firm, NA)
  covered <- function(these) ink_within(ink_of(these, frame), options$centre, options$half)
  if (nrow(options) > 0) {
    options$cost <- options$cost + pmin(0.25 * covered(layers[!firm]), 9)
    options <- options[covered(c(layers[firm], flattened(lapply(labels, `[[`, "avoid")))) == 0, ]
  }
  rank <- unlist(lapply(labels, `[[`, "rank"))
  chosen <- options[chosen_options(options, rank, text_boxes(layers, frame)), ]
  owner <- rep(seq_along(labels), lengths(texts))
  placed <- !is.na(chosen$label)
  led <- chosen[placed & chosen$led, ]
  anchors <- do.call(rbind, lapply(labels, function(layer) cbind(layer$data$x, layer$data$y)))
  left <- sum(!placed & rank > 0 & is_in_window(anchors, cbind(frame$xlim, frame$ylim)))
  c(
    layers,
    scene_segments(
      "segments", from_ems(led$from, frame), from_ems(led$to, frame), colour = "grey20", size = 0.7
    ),
    flattened(lapply(seq_along(labels), function(i) {
      own <- placed & owner == i
      text_layer(
        from_ems(chosen$centre[own], frame), unlist(texts)[own], labels[[i]]$colour,
        labels[[i]]$size, fill = label_veil
      )
    })),
    if (left > 0) note_layer(paste("There is no room for", counted(left, "more label")))
  )
}

# For each label the row of its cheapest option that overlaps no box taken before, or NA.
chosen_options <- function(options, rank, taken) {
  by_cost <- order(options$cost)
  own <- split(by_cost, factor(options$label[by_cost], seq_along(rank)))
  centres <- taken[, 1]
  halves <- taken[, 2]
  chosen <- rep(NA_integer_, length(rank))
  for (label in order(-rank, lengths(own))) {
    for (row in own[[label]]) {
      apart <- centres - options$centre[[row]]
      reach <- halves + options$half[[row]]
      if (any(abs(Re(apart)) < Re(reach) + 0.15 & abs(Im(apart)) < Im(reach), na.rm = TRUE)) next
      chosen[[label]] <- row
      centres <- c(centres, options$centre[[row]])
      halves <- c(halves, options$half[[row]])
      break
    }
  }
  chosen
}

# A backdrop's labels are placed once for all steps, and give way to the marks of each.
without_covering <- function(backdrop, layers, frame) {
  texts <- which(kinds_of(backdrop) == "text")
  ink <- if (length(texts) > 0) ink_of(Filter(is_firm, layers), frame)
  for (i in texts[length(ink) > 0]) {
    boxes <- text_boxes(backdrop[i], frame)
    clear <- ink_within(ink, boxes[, 1], boxes[, 2]) == 0
    if (!all(clear)) backdrop[i] <- list(if (any(clear)) rows_kept(backdrop[[i]], clear))
  }
  backdrop[lengths(backdrop) > 0]
}

rows_kept <- function(layer, rows) {
  replace(layer, "data", list(list2DF(lapply(layer$data, `[`, rows))))
}
