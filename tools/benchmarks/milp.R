# solve_milp() on MIPLIB 3, with 10 seconds for each problem.
# lintr cannot see the helpers in common/.
# nolint start: object_usage_linter.

our_milp <- function(disguise = identity) {
  function(model, seconds) {
    model <- disguise(model)
    function() {
      run <- solve_milp(model, control = list(max_time = seconds))
      # Every problem has an optimum, so any other verdict counts as a wrong value.
      switch(run$status, optimal = run$f_opt, infeasible = Inf, unbounded = -Inf, NA)
    }
  }
}

function(data) {
  set.seed(1)
  entrants <- list(
    solve_milp = our_milp(), `solve_milp, shuffled and rescaled` = our_milp(shuffled_model)
  )
  scores <- compare_solvers(c(entrants, linear_peers()), read_benchmark_set(data, "miplib3"), 10)
  target <- "half, more than Rglpk, none wrong"
  report_solvers("MIPLIB 3", scores, stats::setNames(c(target, target), names(entrants)))
}
# nolint end
