# The file readers with their sample files, for tools/fuzz.R and tools/file_variants.R.
library(optimlab)

samples_of <- function(pattern) {
  dir(system.file("extdata", package = "optimlab"), pattern, full.names = TRUE)
}

# Written out, this has every kind of note and helper variable.
noted <- lp_model(
  rbind(RHS = c(1, 2, 0), "a b" = c(3, 0, 1)), c(4, Inf), c(inflow = 1, "\u00e9" = 2, z = 0),
  upper = c(2.5, 1e25, 1), integer = 1, ranges = c(3, Inf), constant = 7, name = "a plan"
)

readers <- list(
  read_mps = c(samples_of("[.]mps$"), write_mps(noted, tempfile("noted", fileext = ".mps"))),
  read_lp = c(samples_of("[.]lp$"), write_lp(noted, tempfile("noted", fileext = ".lp"))),
  read_dimacs = samples_of("[.](gr|max|min)$"),
  read_tsplib = samples_of("[.]tsp$")
)

# What the reader returns, or the package's own error. Any other error is a fault, and propagates.
try_reading <- function(reader, bytes, connection = file, ...) {
  path <- tempfile()
  on.exit(unlink(path))
  output <- connection(path, "wb")
  writeBin(bytes, output)
  close(output)
  suppressWarnings(tryCatch(match.fun(reader)(path, ...), optimlab_error = identity))
}
