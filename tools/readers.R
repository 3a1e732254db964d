# The file readers with their sample files, for tools/fuzz.R and tools/file_variants.R.
library(optimlab)

samples_of <- function(pattern) {
  dir(system.file("extdata", package = "optimlab"), pattern, full.names = TRUE)
}

readers <- list(
  read_mps = samples_of("[.]mps$"),
  read_lp = samples_of("[.]lp$"),
  read_dimacs = samples_of("[.](gr|max|min)$"),
  read_tsplib = samples_of("[.]tsp$")
)

# What the reader returns, or the package's own error. Any other error is a fault, and propagates.
try_reading <- function(reader, bytes, connection = file) {
  path <- tempfile()
  on.exit(unlink(path))
  output <- connection(path, "wb")
  writeBin(bytes, output)
  close(output)
  suppressWarnings(tryCatch(match.fun(reader)(path), optimlab_error = identity))
}
