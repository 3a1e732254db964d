# Saves what the installed version exports and writes, as fixtures for test-released.R.
# Usage, from the package's root: Rscript tools/pin_release.R FORMAT_VERSION
library(optimlab)

folder <- file.path("tests/testthat/fixtures", paste0("format", commandArgs(trailingOnly = TRUE)))
dir.create(folder)
recipes <- source("tests/testthat/fixtures/recipes.R")$value
objects <- lapply(recipes, function(recipe) {
  set.seed(1)
  eval(recipe, globalenv())
})
saveRDS(objects, file.path(folder, "objects.rds"), compress = "xz")

exports <- sort(getNamespaceExports("optimlab"), method = "radix")
namespace <- getNamespaceInfo("optimlab", "S3methods")
interface <- list(
  arguments = lapply(mget(exports, asNamespace("optimlab")), function(f) {
    vapply(formals(f), deparse1, "")
  }),
  methods = paste(namespace[, 1], namespace[, 2], sep = ".")
)
dput(interface, file.path(folder, "interface.txt"))

for (format in c("fixed", "free")) {
  write_mps(objects$model, file.path(folder, paste0(format, ".mps")), format)
}
