# Runs the tests of the bridge between R and C++, collecting garbage at every allocation inside each
# call into C++. That exposes an object which C++ holds without protecting it.
# Usage, from the package's root: Rscript tools/torture.R [calls [pattern for the files' names]]
#
# A collection takes tens of milliseconds, so each entry point is tortured for its first `calls`
# in each file, and a callback ends the torture of its call after a second. One call each takes
# minutes in all; three can take over half an hour.

arguments <- commandArgs(trailingOnly = TRUE)
calls <- if (length(arguments) > 0) as.integer(arguments[[1]]) else 1L
pattern <- if (length(arguments) > 1) arguments[[2]] else ""
package <- asNamespace("optimlab")
counts <- new.env()

tortured <- function(name) {
  entry <- package[[name]]
  function(...) {
    counts[[name]] <- sum(counts[[name]], 1)
    if (counts[[name]] > calls) return(entry(...))
    list(...)
    gctorture(TRUE)
    on.exit(gctorture(FALSE))
    end_torture_at(Sys.time() + 1)
    entry(...)
  }
}

# A finalizer runs after each collection while R evaluates code, and so can watch the clock.
end_torture_at <- function(deadline) {
  reg.finalizer(new.env(), function(...) {
    was_on <- gctorture(FALSE)
    if (was_on && Sys.time() < deadline) {
      end_torture_at(deadline)
      gctorture(TRUE)
    }
  })
}

for (name in ls(package, pattern = "^cpp_")) {
  utils::assignInNamespace(name, tortured(name), package)
}

Sys.setenv(NOT_CRAN = "true")
for (file in dir("tests/testthat", paste0("^test-.*", pattern), full.names = TRUE)) {
  rm(list = ls(counts), envir = counts)
  cat(basename(file), "\n")
  testthat::test_file(
    file,
    reporter = "check", package = "optimlab", load_package = "installed", stop_on_failure = TRUE
  )
}
