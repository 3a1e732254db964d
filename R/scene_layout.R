# Fits a scene to its room, for every way of drawing it. Text keeps its size: it is wrapped, and the
# margins grow to hold it. Lengths are in ems, from (0, 0) at the top left, so y is negative.
#
# The outcome is a picture: its `size`, and `panels`, each with its `box` (left, top, width and
# height), `xlim`, `ylim`, `log`, `axes`, the `layers` inside it, the layers `around` it, and its
# `rulers`, which are the axes for a drawing that has none of its own.

text_sizes <- c(title = 1.1, heading = 0.95, subtitle = 0.85, lab = 0.9, tick = 0.8, key = 0.8)
bold_width <- 1.15

# Panels narrower than this on average are stacked instead.
least_panel_width <- 13

# A function from a scene to its picture. Without a `height` the panels are stacked, and as tall as
# they ask. Margins (bottom, left, top and right) start at `least`, and never shrink from one
# scene to the next, so that the frames of an animation stand still.
scene_layout <- function(width, height = NA, least = rep(0, 4)) {
  grown <- list()
  backdrop_in <- remembering(placed_backdrop)
  furniture_of <- remembering(panel_furniture, 24)
  around_of <- remembering(furniture_layers, 24)
  function(scene) {
    panels <- panels_of(scene)
    count <- length(panels)
    title <- if (count > 1) text_block(scene$title, width - 1, "title", "main")
    cells <- panel_cells(panels, scene$shares, width, height - block_height(title))
    shape <- paste(round(cells[, "width"], 2), collapse = " ")
    margins <- if (is.null(grown[[shape]])) matrix(least, count, 4, TRUE) else grown[[shape]]
    contents <- lapply(panels, function(panel) c(panel[c("xlim", "ylim")], panel["layers"]))
    boxes <- NULL
    # The contents depend on the room that the legend leaves, and the legend on the contents.
    for (round in 1:4) {
      furniture <- lapply(seq_len(count), function(i) {
        furniture_of(panel_words(panels[[i]], contents[[i]], count), cells[[i, "width"]])
      })
      wider <- pmax(margins, do.call(rbind, lapply(furniture, `[[`, "margins")))
      if (!anyNA(cells) && all(cells[, "top"] == 0)) wider[, 3] <- max(wider[, 3])
      if (!is.null(boxes) && (all(wider == margins) || round == 4)) break
      margins <- wider
      boxes <- panel_boxes(cells, margins, panels, block_height(title))
      contents <- lapply(seq_len(count), function(i) {
        panel_contents(panels[[i]], boxes[i, 3:4], backdrop_in)
      })
    }
    grown[[shape]] <<- margins
    if (is.na(height)) height <- boxes[[count, 2]] + boxes[[count, 4]] + margins[[count, 1]]
    list(size = c(width, height), panels = lapply(seq_len(count), function(i) {
      drawn <- contents[[i]]
      drawn$layers <- drawn$layers[kinds_of(drawn$layers) != "note"]
      around <- around_of(furniture[[i]], boxes[i, ], cells[i, c("left", "width")])
      if (i == 1) around$around <- c(around$around, block_layer(title, width / 2, -0.3))
      c(drawn, around, panels[[i]]["axes"], list(box = boxes[i, ], log = is_logged(panels[[i]])))
    }))
  }
}

is_logged <- function(scene) isTRUE(scene[["log"]])

# A row for each panel. The top and the height are NA where they follow from the contents.
panel_cells <- function(panels, shares, width, height) {
  if (is.null(shares)) shares <- 1
  if (!is.na(height) && (width >= least_panel_width * length(shares) || width > 1.5 * height) &&
      width >= height) {
    asked <- vapply(panels, function(panel) c(panel[["width"]], 0)[[1]], 0)
    widths <- width * shares
    # One panel may take room from the other, which keeps a third.
    if (length(panels) == 2 && sum(asked > widths) == 1) {
      short <- asked > widths
      widths[short] <- max(widths[short], min(ceiling(asked[short]), 0.66 * width))
      widths[!short] <- width - widths[short]
    }
    return(cbind(left = cumsum(widths) - widths, top = 0, width = widths, height = height))
  }
  heights <- height * shares
  cbind(left = 0, top = cumsum(heights) - heights, width = width, height = heights)
}

panel_boxes <- function(cells, margins, panels, above) {
  heights <- cells[, "height"]
  if (anyNA(heights)) {
    asked <- function(panel, usual) c(panel[["height"]], usual)[[1]]
    heights <- unlist(Map(asked, panels, c(18, rep(11, length(panels) - 1)))) +
      margins[, 1] + margins[, 3]
  }
  tops <- above + if (anyNA(cells)) cumsum(heights) - heights else cells[, "top"]
  # In a picture too small for its words, the words give way.
  kept <- function(sides, room) sides * pmin(0.8 * room / rowSums(sides), 1)
  across <- kept(margins[, c(2, 4), drop = FALSE], cells[, "width"])
  down <- kept(margins[, c(3, 1), drop = FALSE], heights)
  unname(cbind(
    cells[, "left"] + across[, 1], tops + down[, 1], cells[, "width"] - rowSums(across),
    heights - rowSums(down)
  ))
}

# The limits and the layers of a panel whose box has that size.
panel_contents <- function(scene, size, backdrop_in = placed_backdrop) {
  if (!is.null(scene[["fit"]])) {
    scene <- list(layers = scene$fit(size), xlim = c(0, size[[1]]), ylim = c(-size[[2]], 0))
  }
  frame <- c(panel_limits(scene, size), list(size = size))
  backdrop <- if (!is.null(scene[["backdrop"]])) {
    backdrop_in(scene$backdrop, scene[["levels"]], frame)
  }
  layers <- c(through_layers(grid_in(backdrop), scene[["through"]]), scene$layers)
  layers <- c(without_covering(backdrop, layers, frame), layers)
  c(frame[1:2], list(layers = with_labels_placed(layers, frame)))
}

# `limits` has `xlim` and `ylim`.
backdrop_layers_of <- function(backdrop, levels, limits) {
  if (is.null(backdrop)) return(NULL)
  do.call(backdrop, c(list(limits$xlim, limits$ylim), if (!is.null(levels)) list(levels)))
}

placed_backdrop <- function(backdrop, levels, frame) {
  with_labels_placed(backdrop_layers_of(backdrop, levels, frame), frame)
}

notes_in <- function(layers) {
  unique(unlist(lapply(layers[kinds_of(layers) == "note"], function(note) note$data$label)))
}

# The limits that fill a panel of that size, which for equal axes are wider than the scene's own.
panel_limits <- function(scene, size) {
  limits <- scene[c("xlim", "ylim")]
  if (is.null(scene[["asp"]]) || is_logged(scene)) return(limits)
  scales <- size / abs(vapply(limits, diff, 0)) / c(1, scene$asp)
  Map(
    function(ends, factor) mean(ends) + (ends - mean(ends)) * factor, limits, scales / min(scales)
  )
}

# All that the margins of a panel depend on.
panel_words <- function(scene, contents, count) {
  layers <- contents$layers
  list(
    title = scene[["title"]], alone = count == 1, subtitle = scene[["subtitle"]],
    keys = legend_keys(layers), notes = notes_in(layers),
    axes = if (scene$axes) c(contents[c("xlim", "ylim")], scene[c("xlab", "ylab")]),
    log = is_logged(scene)
  )
}

# Wrapped text of one of the `text_sizes`, or NULL.
text_block <- function(text, width, kind, role = "", colour = "black", most = 4) {
  if (length(text) == 0 || identical(text, "")) return(NULL)
  size <- c(text_sizes, note = least_text)[[kind]]
  scale <- size * if (role == "main") bold_width else 1
  text <- paste(wrapped(text, width / scale, most), collapse = "\n")
  list(
    text = text, size = size, role = role, colour = colour,
    extent = text_extent(text) * c(scale, size)
  )
}

block_height <- function(block) if (is.null(block)) 0 else block$extent[[2]] + 0.35

# A block under the height `top`, centred on x if that keeps it within `span`.
block_layer <- function(block, x, top, span = c(-Inf, Inf)) {
  if (is.null(block)) return(NULL)
  x <- min(max(x, span[[1]] + block$extent[[1]] / 2), span[[2]] - block$extent[[1]] / 2)
  text_layer(
    c(x, top - block$extent[[2]] / 2), block$text, block$colour, block$size, role = block$role
  )
}

# The headings, legend, axes and notes of a panel in a cell of that width, and their margins.
panel_furniture <- function(words, width) {
  room <- width - 0.8
  parts <- list(
    title = text_block(words$title, room, if (words$alone) "title" else "heading", "main"),
    subtitle = text_block(words$subtitle, room, "subtitle"),
    legend = legend_block(words$keys, room),
    notes = text_block(words$notes, room, "note", colour = "grey35")
  )
  axes <- if (!is.null(words$axes)) axes_furniture(words$axes, words$log, width)
  margins <- 0.4 + c(
    block_height(parts$notes), 0,
    block_height(parts$title) + block_height(parts$subtitle) + block_height(parts$legend), 0
  )
  c(parts, list(axes = axes, margins = margins + if (is.null(axes)) 0 else axes$margins))
}

furniture_layers <- function(parts, box, cell) {
  span <- cell[[1]] + c(0.4, cell[[2]] - 0.4)
  centre <- box[[1]] + box[[3]] / 2
  tops <- cumsum(c(-box[[2]], vapply(parts[c("legend", "subtitle", "title")], block_height, 0)))
  axes <- if (!is.null(parts$axes)) axes_layers(parts$axes, box, span)
  below <- box[[2]] + box[[4]] + c(parts$axes$margins, 0)[[1]] + 0.35
  list(rulers = axes$rulers, around = c(
    legend_layers(parts$legend, centre, tops[[2]], span),
    block_layer(parts$subtitle, centre, tops[[3]], span),
    block_layer(parts$title, centre, tops[[4]], span), axes$names,
    block_layer(parts$notes, centre, -below, span)
  ))
}
