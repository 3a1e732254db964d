# A table as a scene. One that is too large for its room shows the part that the step uses.

# Text in a diagram grows with its room, up to this size.
largest_text <- 1.15

# The ems of the dots that stand for rows or columns left out.
table_gap <- 1.1

# `cells` is a matrix of texts with dimnames, and the rows of `footer` go below it without boxes.
# `rows` and `columns` are those to show first, in that order. `links` has a row for each arrow,
# with the row and the column of its two cells.
table_scene <- function(cells, fills, row_title = "", column_title = NULL, subtitle = NULL,
                        footer = NULL, rows = 1, columns = 1, links = NULL) {
  margin <- wrapped(c(row_title, rownames(cells), rownames(footer)), 11, 3)
  body <- rbind(cells, footer)
  widths <- apply(array(text_extent(body)[, 1], dim(body)), 2, max)
  # A heading is wrapped between its words, unless one of them is very long.
  words <- strsplit(as.character(colnames(cells)), "[ -]")
  longest <- vapply(words, function(parts) largest_extent(parts)[[1]] + 0.45, 0)
  halves <- text_extent(colnames(cells))[, 1] / 2 + 0.8
  heading <- unlist(Map(wrapped, colnames(cells), pmax(widths, pmin(pmax(longest, halves), 9))))
  heights <- text_extent(margin)[, 2] + 0.3
  table <- list(
    texts = cbind(margin, rbind(heading, body)), fills = fills, title = column_title, links = links,
    widths = c(
      largest_extent(margin)[[1]],
      pmax(widths, text_extent(heading)[, 1], 0.9) + 0.9 * !is.null(links)
    ) + 0.6,
    heights = c(max(heights[[1]], largest_extent(heading)[[2]] + 0.3), heights[-1])
  )
  asked <- least_text * sum(table$heights) + 1.3 * !is.null(column_title)
  diagram_scene(
    fit = function(size) table_layers(table, rows, columns, size), subtitle = subtitle,
    height = min(1.2 * asked, 24), width = least_text * sum(table$widths) + 1.1
  )
}

# Those of the positions whose `sizes` fit the room, with an NA where some are left out. The `first`
# come first, and then the nearest to them.
table_window <- function(sizes, first, room) {
  if (sum(sizes) <= room) return(seq_along(sizes))
  first <- unique(first[first %in% seq_along(sizes)])
  distances <- abs(outer(seq_along(sizes), c(utils::head(first, 50), -Inf), "-"))
  wanted <- unique(c(first, order(apply(distances, 1, min))))
  with_gaps <- function(count) {
    kept <- sort(wanted[seq_len(count)])
    gaps <- c(0, kept)[diff(c(0, kept, length(sizes) + 1)) > 1]
    c(kept, gaps + NA)[order(c(kept, gaps + 0.5))]
  }
  for (count in rev(seq_len(max(sum(cumsum(sizes[wanted]) <= room), 1)))) {
    kept <- with_gaps(count)
    if (sum(sizes[kept], table_gap * is.na(kept), na.rm = TRUE) <= room) break
  }
  kept
}

table_layers <- function(table, rows, columns, size) {
  above <- 1.3 * !is.null(table$title)
  room <- size - c(0.2, above + 0.1)
  scale <- min(max(min(room / c(sum(table$widths), sum(table$heights))), least_text), largest_text)
  room <- room / scale + 1e-9
  boxed <- 1 + seq_len(nrow(table$fills))
  i <- table_window(table$heights[boxed], rows, room[[2]] - sum(table$heights[-boxed]))
  j <- table_window(table$widths[-1], columns, room[[1]] - table$widths[[1]])
  lines <- c(1, i + 1, seq_along(table$heights)[-c(1, boxed)])
  places <- function(sizes, room, most) {
    sizes <- replace(sizes, is.na(sizes), table_gap)
    sizes <- scale * sizes * min(max(room / sum(sizes), 1), most)
    list(sizes = sizes, centres = cumsum(sizes) - sizes / 2)
  }
  across <- places(table$widths[c(1, j + 1)], room[[1]], 1.6)
  down <- places(table$heights[lines], room[[2]], 1.35)
  x <- across$centres + (size[[1]] - sum(across$sizes)) / 2
  y <- -down$centres - above
  texts <- table$texts[lines, c(1, j + 1), drop = FALSE]
  inner <- row(texts) %in% (1 + which(!is.na(i))) & col(texts) %in% (1 + which(!is.na(j)))
  texts[is.na(texts)] <- ifelse(row(texts) == 1 | col(texts) == 1, "...", "")[is.na(texts)]
  at <- cbind(x[col(texts)], y[row(texts)])
  text <- function(these, colour) {
    text_layer(at[these & texts != "", , drop = FALSE], texts[these & texts != ""], colour, scale)
  }
  c(
    box_layer(
      at[inner, , drop = FALSE], across$sizes[col(texts)[inner]], down$sizes[row(texts)[inner]],
      "grey65", table$fills[i[!is.na(i)], j[!is.na(j)]]
    ),
    text(inner, "black"), text(!inner, "grey30"),
    if (above > 0) text_layer(c(mean(range(x[-1])), -0.7), table$title, "grey30", 0.85),
    if (!is.null(table$links)) {
      # An arrow runs in the space between the texts of two neighbouring columns.
      ends <- cbind(match(table$links[, c(1, 3)], i), match(table$links[, c(2, 4)], j)) + 1
      way <- rep(c(1, -1), each = nrow(table$links)) * sign(table$links[, 4] - table$links[, 2])
      inset <- (across$sizes[ends[, 2]] / 2 - 0.6 * scale) * way
      tips <- matrix(complex(real = x[ends[, 2]] + inset, imaginary = y[ends[, 1]]), ncol = 2)
      tips <- tips[!is.na(rowSums(tips)), , drop = FALSE]
      scene_segments(
        "arrows", as_plane(tips[, 1]), as_plane(tips[, 2]), colour = best_colour, size = 1.8
      )
    }
  )
}
