# Saves what the installed version exports and writes, as fixtures for test-core_released.R.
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
write_mps(objects$model, file.path(folder, "portable.mps"), portable = TRUE)
write_lp(objects$model, file.path(folder, "model.lp"))

# Ranges, a quadratic term, and names that neither format can hold as they are.
awkward <- lp_model(
  rbind(`wood (m3)` = c(2, 1, 0), end = c(1, 3, 1)), c(10, 15),
  stats::setNames(c(3, 2, 0.1), c("oak tables", "2nd", "St\u00fchle")),
  dir = c("<=", ">="), ranges = c(4.5, Inf),
  lower = c(0, -Inf, 1), upper = c(4, Inf, 9), constant = -1.5, name = "Awkward",
  quadratic = -diag(3)
)
saveRDS(awkward, file.path(folder, "awkward.rds"))
write_mps(awkward, file.path(folder, "awkward.mps"))
write_lp(awkward, file.path(folder, "awkward.lp"))
