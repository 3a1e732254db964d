# Runs minimize() on many problems with a known optimum, and counts its false claims.
# Usage, from the package's root: Rscript tools/claims.R FIRST_SEED LAST_SEED
library(optimlab)

helpers <- new.env()
sys.source("tests/testthat/helper-spellings.R", helpers)
ends <- as.integer(commandArgs(trailingOnly = TRUE))
seeds <- seq(ends[[1]], ends[[2]])
report <- function(solve, kinds) {
  verdicts <- vapply(seeds, solve, "")
  print(table(verdicts, kinds[seeds %% 2 + 1]))
  for (verdict in setdiff(verdicts, "solved")) {
    cat(verdict, "at seeds", utils::head(seeds[verdicts == verdict], 30), "\n")
  }
  verdicts
}
verdicts <- c(
  report(helpers$solve_spelt, c("compiled", "callback")),
  report(helpers$solve_spelt_inside, c("interior, large", "interior, small"))
)
quit(status = as.integer(any(startsWith(verdicts, "false"))))
