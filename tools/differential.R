# Compares the installed package's compiler with R on many random functions, and a program that is
# reused on new data with one that is compiled for them.
# Usage, from the package's root: Rscript tools/differential.R FIRST_SEED LAST_SEED

helpers <- new.env(parent = asNamespace("optimlab"))
sys.source("tests/testthat/helper-random_code.R", helpers)
ends <- as.integer(commandArgs(trailingOnly = TRUE))
seeds <- seq(ends[[1]], ends[[2]])
verdicts <- Map(c, lapply(seeds, helpers$compare_with_r), lapply(seeds, helpers$compare_with_fresh))
print(table(unlist(verdicts)))
wrong <- which(vapply(verdicts, function(verdict) any(startsWith(verdict, "wrong")), NA))
for (i in wrong) cat("Seed ", seeds[[i]], ": ", toString(verdicts[[i]]), "\n", sep = "")
quit(status = as.integer(length(wrong) > 0))
