measure_gaps <- function(data) {
  optima <- utils::read.csv(file.path(data, "tsplib", "optima.csv"))
  gaps <- mapply(function(name, optimum) {
    problem <- read_tsplib(file.path(data, "tsplib", paste0(name, ".tsp")))
    set.seed(1)
    # The known optimum only ends a run that could not improve any further.
    run <- solve_tsp(problem, control = list(max_time = 1, target = optimum))
    100 * (run$f_opt / optimum - 1)
  }, optima$name, optima$optimum)
  print(round(gaps[gaps != 0], 2))
  report("TSPLIB in 1 s each: mean gap", sprintf("%.3f%%", mean(gaps)), "0.5%")
  report("TSPLIB in 1 s each: worst gap", sprintf("%.2f%%", max(gaps)), "3%")
}

measure_large <- function() {
  job <- function(n) {
    solve_tsp(cbind(stats::runif(n), stats::runif(n)), control = list(max_time = n / 2e4))
  }
  peak <- peak_memory(job, 1e5, 100)$peak
  report("100,000 random cities for 5 s: added memory", sprintf("%.0f MB", peak), "500 MB")
}

function(data) {
  measure_gaps(data)
  measure_large()
}
