# Turns scenes and steps into the data that inst/templates/scene.js draws; see scene.R.

# The width and the height in ems of the two layouts of a page, which scales the one that suits it.
page_sizes <- list(narrow = c(24, NA), wide = c(50, 34))

# pictures(scene) gives the JSON of a scene's layouts. Those refer by number to the rows of
# tables(), so that what stays the same from frame to frame is written once.
page_writer <- function() {
  layouts <- lapply(page_sizes, function(size) scene_layout(size[[1]], size[[2]]))
  shapes <- numbering()
  layers <- numbering()
  panel_json <- function(box, limits, log, drawn, place) {
    # A shape gets four digits more than it takes to tell the ends of the axes apart.
    spread <- pmax(abs(limits[c(1, 3)]), abs(limits[c(2, 4)])) / abs(diff(limits)[c(1, 3)])
    rows <- layers$numbers(drawn, place, function(new) {
      numbers <- shapes$numbers(lapply(drawn, `[[`, "data"), place, function(fresh) {
        lapply(drawn[fresh], function(layer) c(layer$data, list(digits = 5 + log10(spread))))
      })
      Map(c, lapply(drawn[new], replace, "data", NULL), data = numbers[new])
    })
    json_array(c(round(box, 2), limits, log + 0, json_array(rows)))
  }
  picture_json <- function(picture, name) {
    whole <- c(0, picture$size[[1]], -picture$size[[2]], 0)
    parts <- lapply(seq_along(picture$panels), function(i) {
      panel <- picture$panels[[i]]
      c(
        panel_json(panel$box, c(panel$xlim, panel$ylim), panel$log, panel$layers, paste(name, i)),
        panel_json(
          c(0, 0, picture$size), whole, FALSE, c(panel$rulers, panel$around), paste(name, -i)
        )
      )
    })
    json_array(unlist(parts))
  }
  list(
    # Room is kept for the margins of a scene that is yet to come.
    expect = function(scene) for (layout in layouts) layout(scene),
    pictures = function(scene) {
      both <- Map(function(layout, name) picture_json(layout(scene), name), layouts, names(layouts))
      json_array(both)
    },
    tables = function() list(layers = layer_table(layers$all()), shapes = shape_table(shapes$all()))
  )
}

json_array <- function(texts) `class<-`(paste0("[", paste(texts, collapse = ","), "]"), "json")

# numbers(items, place, make) numbers the items from 0. One that was last seen in that place keeps
# its number. The others are new, and what make(positions) gives for them is kept for all().
numbering <- function() {
  batches <- list()
  count <- 0L
  last <- list()
  list(all = function() flattened(batches), numbers = function(items, place, make) {
    before <- last[[place]]
    if (identical(items, before$items)) return(before$numbers)
    numbers <- rep(NA_integer_, length(items))
    at <- 0
    for (i in seq_along(items)) {
      # Layers keep their order, so the search begins after the last match.
      for (j in (at + seq_along(before$items) - 1) %% length(before$items) + 1) {
        if (!identical(items[[i]], before$items[[j]])) next
        numbers[[i]] <- before$numbers[[j]]
        at <- j
        break
      }
    }
    new <- which(is.na(numbers))
    if (length(new) > 0) batches[[length(batches) + 1]] <<- make(new)
    numbers[new] <- count + seq_along(new) - 1L
    count <<- count + length(new)
    last[[place]] <<- list(items = items, numbers = numbers)
    numbers
  })
}

# jsonlite is much quicker on a few long columns than on many small lists.
layer_table <- function(layers) {
  looks <- lapply(layers, `[`, c(
    "kind", "colour", "fill", "size", "shape", "line", "adj", "angle", "role"
  ))
  keys <- as.character(looks)
  styles <- lapply(looks[!duplicated(keys)], function(look) {
    look <- Filter(length, look)
    colours <- lapply(look[c("colour", "fill")], function(names) I(css_colour(names)))
    c(replace(look, names(colours), colours), current = is_current(look))
  })
  list(
    styles = I(styles), style = I(match(keys, unique(keys)) - 1L),
    data = I(vapply(layers, `[[`, 0L, "data")),
    shown = I(vapply(layers, function(layer) c(layer$shown, -1)[[1]], 0))
  )
}

# For each column its entries in all the shapes, and how many of them each shape has.
shape_table <- function(shapes) {
  digits <- vapply(shapes, `[[`, numeric(2), "digits")
  axes <- c(x = 1, y = 2, xend = 1, yend = 2, label = NA)
  Map(function(name, axis) {
    columns <- lapply(shapes, `[[`, name)
    cells <- unlist(columns, use.names = FALSE)
    if (is.numeric(cells)) cells <- signif(cells, rep(digits[axis, ], lengths(columns)))
    list(counts = I(lengths(columns)), cells = I(c(cells, logical())))
  }, names(axes), axes)
}

css_colour <- function(colours) {
  channels <- grDevices::col2rgb(colours, alpha = TRUE)
  text <- grDevices::rgb(t(channels), alpha = channels[4, ], maxColorValue = 255)
  replace(sub("^(.{7})FF$", "\\1", text), channels[4, ] == 0, "none")
}

# A step's title and lines as one text, with a line break after each. Control characters set off the
# matrices, as in matrix_text(), and code, and they end each cell and each row of a table.
page_text <- function(step) {
  format <- list(style = "unicode", digits = max(4, step$digits), fractions = step$fractions)
  lines <- lapply(step$lines, function(line) {
    if (is.null(line$table)) return(line_text(line, format))
    cells <- t(table_texts(line, format))
    ends <- rep(c("\004", "\003"), c(nrow(cells) - 1, 1))
    paste0(paste0(cells, ends, collapse = ""), omitted_text(line))
  })
  paste(c(words_text(step$title, "unicode", FALSE), unlist(lines)), collapse = "\n")
}

# With every < escaped, no text can end the script element that holds the data.
page_json <- function(data) {
  json <- jsonlite::toJSON(
    data, auto_unbox = TRUE, digits = NA, na = "null", null = "null", json_verbatim = TRUE
  )
  gsub("<", "\\u003c", json, fixed = TRUE, useBytes = TRUE)
}

template_lines <- function(name) readLines(system.file("templates", name, package = "optimlab"))
