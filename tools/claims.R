# Runs minimize() on many problems with a known optimum, and counts its false claims.
# Usage, from the package's root: Rscript tools/claims.R FIRST_SEED LAST_SEED
library(optimlab)

helpers <- new.env()
sys.source("tests/testthat/helper-spellings.R", helpers)
ends <- as.integer(commandArgs(trailingOnly = TRUE))
seeds <- seq(ends[[1]], ends[[2]])
verdicts <- vapply(seeds, helpers$solve_spelt, "")
print(table(verdicts, engine = ifelse(seeds %% 2 == 0, "compiled", "callback")))
for (verdict in setdiff(verdicts, "solved")) {
  cat(verdict, "at seeds", utils::head(seeds[verdicts == verdict], 30), "\n")
}
quit(status = as.integer(any(startsWith(verdicts, "false"))))
