# The axes and the legend of a panel; see scene_layout.R.

# The ems of a key's sample with the space after it, and those between two keys.
key_sample <- 1.6
key_spacing <- 0.8

most_legend_rows <- 6

# The keys in rows no wider than `width`.
legend_block <- function(keys, width) {
  if (length(keys) == 0) return(NULL)
  size <- text_sizes[["key"]]
  texts <- wrapped(vapply(keys, `[[`, "", "key"), (width - key_sample) / size, 3)
  extent <- text_extent(texts) * size
  widths <- extent[, 1] + key_sample
  row <- left <- numeric(length(keys))
  for (i in seq_along(keys)) {
    after <- if (i > 1) left[[i - 1]] + widths[[i - 1]] + key_spacing else Inf
    wraps <- after + widths[[i]] > width
    row[[i]] <- max(row) + wraps
    left[[i]] <- if (wraps) 0 else after
  }
  if (max(row) > most_legend_rows) {
    kept <- row < most_legend_rows
    more <- legend_keys(key_layer(paste("and", sum(!kept), "more"), NA))
    return(legend_block(c(keys[kept], lapply(more, replace, "colour", NA)), width))
  }
  heights <- tapply(extent[, 2], row, max) + 0.1
  list(
    keys = keys, texts = texts, x = left - tapply(left + widths, row, max)[row] / 2,
    y = (heights / 2 - cumsum(heights))[row], extent = c(max(left + widths), sum(heights))
  )
}

legend_layers <- function(legend, x, top, span) {
  if (is.null(legend)) return(NULL)
  half <- legend$extent[[1]] / 2
  at <- cbind(legend$x + min(max(x, span[[1]] + half), span[[2]] - half), top + legend$y)
  samples <- Map(function(key, left, y) {
    if (key$kind != "points") {
      return(scene_segments(
        "segments", c(left, y), c(left + key_sample - 0.3, y), colour = key$colour,
        size = key$size, dashed = key$line == 2
      ))
    }
    scene_layer(
      "points", cbind(left + 0.8, y), key$colour, fill = key$fill[[1]], shape = key$shape,
      size = if (key$shape == 22) 1.7 else 1.1
    )
  }, legend$keys, at[, 1], at[, 2])
  at[, 1] <- at[, 1] + key_sample
  c(flattened(samples), text_layer(at, legend$texts, size = text_sizes[["key"]], adj = 0))
}

# The ticks within the limits, with each one's `share` of the way along the axis.
axis_ticks <- function(limits, logged) {
  at <- if (logged) grDevices::axisTicks(log10(sort(limits)), TRUE, nint = 5) else pretty(limits)
  at <- at[at >= min(limits) & at <= max(limits)]
  lift <- if (logged) log10 else identity
  labels <- format(at, trim = TRUE, digits = 15)
  list(
    at = at, labels = labels, share = (lift(at) - lift(limits[[1]])) / diff(lift(limits)),
    extent = largest_extent(labels) * text_sizes[["tick"]]
  )
}

tick_length <- 0.3

axes_furniture <- function(axes, logged, width) {
  x <- axis_ticks(axes$xlim, FALSE)
  y <- axis_ticks(axes$ylim, logged)
  x$name <- text_block(axes$xlab, width - 1, "lab", "lab", most = 3)
  # The height is not known yet, and few panels are lower than this.
  y$name <- text_block(axes$ylab, max(11, 0.45 * min(width, 40)), "lab", "lab", most = 3)
  x$depth <- tick_length + 0.25 + line_height * text_sizes[["tick"]]
  y$depth <- tick_length + 0.5 + y$extent[[1]]
  overhang <- x$extent[[1]] / 2 - (1 - max(x$share, 0)) * width / 2
  margins <- c(x$depth + block_height(x$name), y$depth + block_height(y$name), 0.2, overhang)
  list(x = x, y = y, margins = pmax(margins, 0.2))
}

axes_layers <- function(axes, box, span) {
  left <- box[[1]]
  bottom <- -box[[2]] - box[[4]]
  x <- left + axes$x$share * box[[3]]
  y <- bottom + axes$y$share * box[[4]]
  # Where the labels would touch, every second or third is written.
  spaced <- function(at, room) (seq_along(at) - 1) %% ceiling(room / min(abs(diff(at)), 99)) == 0
  across <- spaced(x, axes$x$extent[[1]] + 0.5)
  up <- spaced(y, axes$y$extent[[2]] + 0.1)
  size <- text_sizes[["tick"]]
  feet <- cbind(c(x, 0 * y + left), c(0 * x + bottom, y))
  tips <- feet - tick_length * cbind(rep(0:1, lengths(list(x, y))), rep(1:0, lengths(list(x, y))))
  name <- axes$y$name
  list(
    rulers = c(
      box_layer(cbind(left + box[[3]] / 2, bottom + box[[4]] / 2), box[[3]], box[[4]], "black", NA),
      scene_segments("segments", feet, tips, colour = "black"),
      text_layer(
        cbind(x, 0 * x + bottom - tick_length - 0.6)[across, , drop = FALSE], axes$x$labels[across],
        size = size
      ),
      text_layer(
        cbind(0 * y + left - tick_length - 0.2, y)[up, , drop = FALSE], axes$y$labels[up],
        size = size, adj = 1
      )
    ),
    names = c(
      block_layer(axes$x$name, left + box[[3]] / 2, bottom - axes$x$depth - 0.2, span),
      if (!is.null(name)) {
        text_layer(
          c(left - axes$y$depth - 0.2 - name$extent[[2]] / 2, bottom + box[[4]] / 2), name$text,
          size = name$size, angle = 90, role = "lab"
        )
      }
    )
  )
}
