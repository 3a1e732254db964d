# Runs the tests on the installed package.
# Usage, from the package's root: Rscript tools/run_tests.R [pattern for the files' names]

Sys.setenv(NOT_CRAN = "true")
pattern <- commandArgs(trailingOnly = TRUE)
testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0) pattern[[1]], reporter = "check", package = "optimlab",
  load_package = "installed"
)
