# Usage: see tools/benchmark. Each section is a file here that ends in a function of the data
# folder.
library(optimlab)

arguments <- commandArgs(trailingOnly = TRUE)
sections <- if (length(arguments) > 1) {
  arguments[-1]
} else {
  sub("[.]R$", "", setdiff(dir("tools/benchmarks", "[.]R$"), "run.R"))
}
for (file in Sys.glob("tools/benchmarks/common/*.R")) source(file)

cat(R.version.string, "on", parallel::detectCores(), "cores\n")
for (section in sections) {
  cat("\n==", section, "\n")
  source(file.path("tools/benchmarks", paste0(section, ".R")))$value(arguments[[1]])
}
