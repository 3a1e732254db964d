# Turns scenes and steps into the data that inst/templates/animation.html draws; see scene.R.

# The page's picture in pixels, at 96 to the inch.
page_size <- c(760, 500)

# A function that takes a frame's scene and gives its panels. Their layers refer by number to
# shapes(), so that what stays the same from frame to frame is written once.
page_writer <- function() {
  shapes <- list()
  recent <- list()
  backdrops <- list()
  shape_number <- function(data) {
    known <- Position(function(entry) identical(entry$data, data), recent, right = TRUE)
    if (!is.na(known)) {
      entry <- recent[[known]]
      recent[[known]] <<- NULL
    } else {
      shapes[[length(shapes) + 1]] <<- lapply(data, page_column)
      entry <- list(data = data, number = length(shapes) - 1)
    }
    recent <<- c(utils::tail(recent, 150), list(entry))
    entry$number
  }
  panel <- function(scene, place, left, width) {
    top <- if (scene$axes) 30 else 26
    box <- if (scene$axes) c(left + 62, top, width - 72, 50) else c(left + 6, top, width - 12, 30)
    if (!is.null(scene$title)) box[[2]] <- box[[2]] + 20
    box[[4]] <- page_size[[2]] - box[[2]] - box[[4]]
    limits <- panel_limits(scene, box[3:4] / 96)
    key <- paste(c(place, unlist(limits)), collapse = " ")
    if (!is.null(scene$backdrop) && is.null(backdrops[[key]])) {
      backdrops[[key]] <<- list(scene$backdrop(limits$xlim, limits$ylim))
    }
    layers <- c(if (!is.null(scene$backdrop)) backdrops[[key]][[1]], scene$layers)
    inches <- box[3:4] / 96 / vapply(limits, diff, 0)
    c(page_frame(scene, limits), list(
      box = box, keys = page_keys(legend_keys(layers)),
      layers = lapply(layers, function(layer) page_layer(layer, shape_number(layer$data), inches))
    ))
  }
  list(shapes = function() shapes, panels = function(scene) {
    if (is.null(scene[["panels"]])) scene <- list(panels = list(scene), shares = 1)
    widths <- page_size[[1]] * scene$shares
    unname(Map(panel, scene$panels, seq_along(widths), cumsum(widths) - widths, widths))
  })
}

page_frame <- function(scene, limits) {
  logged <- isTRUE(scene[["log"]])
  ticks <- function(ends, logged) {
    at <- if (logged) grDevices::axisTicks(log10(ends), TRUE, nint = 5) else pretty(ends, 4)
    at <- at[at >= min(ends) & at <= max(ends)]
    list(at = I(at), labels = I(format(at, trim = TRUE, digits = 15)))
  }
  c(
    limits,
    list(log = logged, title = c(scene$title, "")[[1]], subtitle = c(scene$subtitle, "")[[1]]),
    if (scene$axes) {
      list(axes = list(
        c(ticks(limits$xlim, FALSE), title = scene$xlab),
        c(ticks(limits$ylim, logged), title = scene$ylab)
      ))
    }
  )
}

page_layer <- function(layer, shape, inches) {
  list(
    kind = layer$kind, data = shape, rows = c(layer$shown, nrow(layer$data))[[1]],
    colour = css_colour(layer$colour), fill = I(css_colour(layer$fill)),
    size = text_size(layer, inches), shape = layer$shape, line = layer$line
  )
}

page_keys <- function(keys) {
  lapply(seq_len(NROW(keys)), function(i) {
    key <- as.list(keys[i, ])
    replace(key, c("colour", "fill"), lapply(key[c("colour", "fill")], css_colour))
  })
}

css_colour <- function(colours) {
  channels <- grDevices::col2rgb(colours, alpha = TRUE)
  text <- grDevices::rgb(t(channels), alpha = channels[4, ], maxColorValue = 255)
  replace(sub("^(.{7})FF$", "\\1", text), channels[4, ] == 0, "none")
}

page_text <- function(step) {
  format <- list(style = "unicode", digits = max(4, step$digits), fractions = step$fractions)
  lines <- lapply(step$lines, function(line) {
    if (is.null(line$table)) return(list(text = I(stacked(line_text(line, format)))))
    cells <- table_texts(line, format)
    rows <- lapply(seq_len(nrow(cells)), function(i) I(cells[i, ]))
    list(table = rows, note = c(omitted_text(line), "")[[1]])
  })
  list(title = step$title, lines = unname(lines))
}

# A shape gets four digits more than it takes to tell its two ends apart.
page_column <- function(column) {
  if (is.character(column)) return(I(replace(column, is.na(column), "NA")))
  known <- column[is.finite(column)]
  lost <- if (length(known) > 8) log10(max(abs(known)) / (max(known) - min(known))) else NA
  I(if (is.finite(lost)) signif(column, 5 + max(ceiling(lost), 0)) else column)
}

# With every < escaped, no text can end the script element that holds the data.
page_json <- function(data) {
  json <- jsonlite::toJSON(data, auto_unbox = TRUE, digits = NA, na = "null", null = "null")
  gsub("<", "\\u003c", json, fixed = TRUE, useBytes = TRUE)
}
