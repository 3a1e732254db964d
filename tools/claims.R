# Runs minimize() on many problems with a known optimum, and counts its false claims.
# Usage, from the package's root: Rscript tools/claims.R FIRST_SEED LAST_SEED
library(optimlab)

helpers <- new.env()
for (name in c("problems", "spellings", "random_logic", "random_scales")) {
  sys.source(paste0("tests/testthat/helper-", name, ".R"), helpers)
}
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
  report(helpers$solve_spelt_inside, c("interior, large", "interior, small")),
  report(helpers$solve_random_logic, rep("logic", 2)),
  report(helpers$solve_badly_scaled, rep("badly scaled", 2))
)
quit(status = as.integer(any(startsWith(verdicts, "false"))))
