# Compares many exercises of each topic with independent solutions, and with their own working.
# Usage, from the package's root: Rscript tools/exercises.R [count] [seed] [pattern for the topics]
library(optimlab)
source("tests/testthat/helper-exercise.R")

given <- commandArgs(trailingOnly = TRUE)
settings <- replace(c("200", "1", ""), seq_along(given), given)
failed <- FALSE
for (topic in grep(settings[[3]], make_exercises(), value = TRUE)) {
  exercises <- make_exercises(topic, as.double(settings[[1]]), as.double(settings[[2]]))
  questions <- vapply(exercises, function(exercise) as.character(exercise$question), "")
  faults <- c(
    if (anyDuplicated(questions)) "A question is repeated.",
    exercise_faults(exercises), exercise_faults(exercises, confirm_working)
  )
  cat(topic, ": ", length(exercises), " exercises, ", length(faults), " faults\n", sep = "")
  writeLines(utils::head(faults, 10))
  failed <- failed || length(faults) > 0
}
quit(status = as.integer(failed))
