# The look of the package's vignettes.
library(optimlab)
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.4, dpi = 90, margins = TRUE
)
knitr::knit_hooks$set(margins = function(before) {
  if (before) par(mar = c(4, 4, 3.6, 1), mgp = c(2.6, 0.6, 0), tcl = -0.3, las = 1)
})

# A picture of 64 colours looks the same, and is saved with a palette in a fraction of the space.
with_palette <- function(path) {
  pixels <- png::readPNG(path)[, , 1:3]
  channels <- round(255 * matrix(pixels, ncol = 3))
  codes <- drop(channels %*% 256^(2:0))
  distinct <- which(!duplicated(codes))
  colour <- match(codes, codes[distinct])
  counts <- tabulate(colour)
  distance <- function(i) {
    colSums((t(channels[distinct, , drop = FALSE]) - channels[distinct[i], ])^2)
  }
  # Each new colour is the one that the palette so far serves worst.
  nearest <- rep(which.max(counts), length(distinct))
  errors <- distance(nearest[[1]])
  for (round in 1:63) {
    added <- which.max(counts * errors)
    gaps <- distance(added)
    nearest[gaps < errors] <- added
    errors <- pmin(errors, gaps)
  }
  palette <- grDevices::rgb(channels[distinct[nearest], , drop = FALSE], maxColorValue = 255)
  grDevices::png(path, ncol(pixels), nrow(pixels))
  on.exit(grDevices::dev.off())
  graphics::par(mar = rep(0, 4), xaxs = "i", yaxs = "i")
  graphics::plot.new()
  graphics::rasterImage(matrix(palette[colour], nrow(pixels)), 0, 0, 1, 1, interpolate = FALSE)
}

if (requireNamespace("png", quietly = TRUE)) {
  knitr::opts_chunk$set(fig.process = function(path) {
    with_palette(path)
    path
  })
}
