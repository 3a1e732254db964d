# Finds the R packages that are absent or too old, and lists or installs them. See system.sh.
# Usage: Rscript tools/dependencies.R debian-names|install <package or DESCRIPTION field>...

requirements <- function(names) {
  description <- read.dcf("DESCRIPTION")[1, ]
  fields <- intersect(names, names(description))
  trimws(c(unlist(strsplit(description[fields], ",")), setdiff(names, fields)))
}

unmet <- function(requirements) {
  packages <- sub("[ (].*", "", requirements)
  least <- ifelse(grepl(">=", requirements), gsub(".*>= *|[)]", "", requirements), "0.0")
  met <- mapply(function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }, packages, least)
  unique(packages[!met])
}

use_writable_library <- function() {
  if (file.access(.libPaths()[[1]], 2) == 0) return(invisible())
  own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][[1]])
  dir.create(own, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(own, .libPaths()))
}

arguments <- commandArgs(trailingOnly = TRUE)
wanted <- requirements(arguments[-1])
if (arguments[[1]] == "debian-names") {
  cat(sprintf("r-cran-%s\n", tolower(unmet(wanted))), sep = "")
} else {
  use_writable_library()
  if (length(unmet(wanted)) > 0) {
    if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
    utils::install.packages(unmet(wanted), Ncpus = parallel::detectCores())
  }
  if (length(unmet(wanted)) > 0) stop("Could not install: ", toString(unmet(wanted)))
}
