# Runs lintr on the files given. See tools/lint.

# Tests and benchmarks use names that other files define, so those are put in sight first.
library(testthat)
library(optimlab)
shared <- attach(NULL, name = "helpers")
for (file in Sys.glob(c("tests/testthat/helper-*.R", "tools/benchmarks/common/*.R"))) {
  sys.source(file, shared)
}

lints <- unlist(lapply(commandArgs(trailingOnly = TRUE), lintr::lint), recursive = FALSE)
for (lint in lints) {
  cat(sprintf("%s:%d: [%s] %s\n", lint$filename, lint$line_number, lint$linter, lint$message))
}
quit(status = as.integer(length(lints) > 0))
