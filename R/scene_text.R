# The measure of text in a scene. Lengths are in ems of ordinary text, whose size is 1.

# No text is smaller: 9 points on paper, and 11 pixels on a phone.
least_text <- 0.75

line_height <- 1.2

# The width of each byte of UTF-8. These are those of the widest usual fonts, Verdana and DejaVu,
# so that a layout holds on any device.
byte_widths <- local({
  widths <- rep(c(0.64, 0, 0.74, 1.05), c(127, 64, 32, 32))
  others <- c(
    "ABCDEFGHKLNOPQRSTUVXYZ&" = 0.76, "ijlIJ'" = 0.3, " .,:;/|\\" = 0.34, "frt()[]-!" = 0.41,
    "csz*?_`\"" = 0.54, "wM=+<>#~^" = 0.86, "mW%@" = 1
  )
  for (letters in names(others)) widths[utf8ToInt(letters)] <- others[[letters]]
  widths
})

line_widths <- function(lines) {
  totals <- c(0, cumsum(byte_widths[as.integer(unlist(lapply(lines, charToRaw)))]))
  diff(totals[c(0, cumsum(nchar(lines, "bytes"))) + 1])
}

written_out <- function(texts) replace(as.character(texts), is.na(texts), "NA")

# A row of the width and the height for each text, at size 1.
text_extent <- function(texts) {
  texts <- written_out(texts)
  extent <- cbind(line_widths(texts), rep(line_height, length(texts)))
  for (i in grep("\n", texts, fixed = TRUE)) {
    lines <- strsplit(texts[[i]], "\n", fixed = TRUE)[[1]]
    extent[i, ] <- c(max(line_widths(lines)), line_height * length(lines))
  }
  extent
}

largest_extent <- function(texts) apply(rbind(text_extent(texts), 0), 2, max)

# Texts in lines no wider than `width`, of which the last of `most` ends with dots if there is more.
wrapped <- function(texts, width, most = 4) {
  texts <- written_out(texts)
  wide <- which(text_extent(texts)[, 1] > width)
  texts[wide] <- vapply(texts[wide], function(text) {
    rest <- strsplit(substr(text, 1, 4 * most * max(width, 2)), "")[[1]]
    lines <- character()
    while (length(rest) > 0) {
      ends <- cumsum(line_widths(rest))
      count <- min(max(sum(ends <= width), 1), which(rest == "\n"))
      if (count < length(rest) && length(lines) == most - 1) {
        rest <- c(rest[seq_len(min(sum(ends <= width - 1), count - 1))], "...")
        count <- length(rest)
      } else if (count < length(rest) && rest[[count]] != "\n") {
        before <- seq_len(count)
        breaks <- which(rest[before + 1] == " " | (rest[before] %in% c("-", "_", "/") & before > 1))
        if (length(breaks) > 0) count <- max(breaks)
      }
      lines <- c(lines, trimws(paste(rest[seq_len(count)], collapse = "")))
      rest <- rest[-seq_len(count)]
      rest <- rest[cumsum(rest != " ") > 0]
    }
    paste(lines, collapse = "\n")
  }, "")
  texts
}

# Text at a fixed place. `adj` is 0 if it starts there, 0.5 if it is centred and 1 if it ends there.
# `role` is "main" for a title, which is bold, and "lab" for the name of an axis.
text_layer <- function(points, label, colour = "black", size = least_text, adj = 0.5, angle = 0,
                       role = "", fill = NA) {
  layer <- scene_layer(
    "text", rbind(points), colour, label = written_out(label), size = max(size, least_text),
    fill = fill
  )
  lapply(layer, c, list(adj = adj, angle = angle, role = role))
}
