# One row for each problem of a half, from `measure(problem)`.
each_problem <- function(half, measure, keep = function(problem) TRUE) {
  families <- global_problems(half)
  problems <- unlist(families, recursive = FALSE)
  rows <- lapply(Filter(keep, problems), function(problem) {
    set.seed(1)
    measure(problem)
  })
  do.call(rbind, rows)
}

is_box <- function(problem) all(names(problem) %in% c("f", "lower", "upper", "best"))

# A run ends at the known minimum, so only a miss takes its whole second.
reaches_in_a_second <- function(solver, problem) {
  target <- global_target(problem)
  isTRUE(solve_problem(solver, problem, max_time = 1, target = target, threads = 1)$f_opt <= target)
}

report_share <- function(work, reached, target) {
  measured <- sprintf("%.0f%% (%d of %d)", 100 * mean(reached), sum(reached), length(reached))
  report(work, measured, target)
}

shares_in_a_second <- function(half, label) {
  ours <- each_problem(half, function(problem) reaches_in_a_second(minimize_global, problem))[, 1]
  report_share(paste("minimize_global(), 1 s,", label), ours, "95%")
  cat("  missed:", toString(names(ours)[!ours]), "\n")
  # evolution_strategy() takes no mix of real and whole numbers.
  strategy <- each_problem(
    half, function(problem) reaches_in_a_second(evolution_strategy, problem),
    function(problem) is.null(problem$integer)
  )[, 1]
  report_share("  on those without integers", ours[names(strategy)], "95%")
  report_share("  evolution_strategy() on those", strategy, "none")
}

# Each is given more generations than it can use.
global_entrants <- list(
  ours = function(f, lower, upper, budget) {
    minimize_global(f, lower, upper, control = list(max_evals = budget, compile = FALSE))
  },
  DEoptim = function(f, lower, upper, budget) {
    DEoptim::DEoptim(f, lower, upper, list(itermax = budget, trace = FALSE))
  },
  pso = function(f, lower, upper, budget) {
    pso::psoptim(NA * lower, f, lower = lower, upper = upper, control = list(maxit = budget))
  },
  GA = function(f, lower, upper, budget) {
    GA::ga(
      "real-valued", function(x) -f(x), lower = lower, upper = upper, maxiter = budget,
      monitor = FALSE
    )
  }
)

# The best of the first `budget` values, and the calls made. All that reach the minimum tie. Every
# entrant calls the same counting function, so ours pays for its gradients in evaluations.
best_within <- function(entrant, problem, budget) {
  target <- global_target(problem)
  best <- Inf
  calls <- 0
  counting <- function(x) {
    value <- problem$f(x)
    if (!is.finite(value)) value <- 1e300
    best <<- min(best, value)
    calls <<- calls + 1
    if (calls >= budget || best <= target) stop(errorCondition("Finished.", class = "finished"))
    value
  }
  tryCatch(entrant(counting, problem$lower, problem$upper, budget), finished = identity)
  c(value = signif(max(best, target), 6), calls = calls)
}

# The peers take no constraints.
at_equal_evaluations <- function(half, label, budget) {
  runs <- each_problem(half, function(problem) {
    unlist(lapply(global_entrants, best_within, problem, budget))
  }, is_box)
  for (peer in names(global_entrants)[-1]) {
    lead <- runs[, paste0(peer, ".value")] - runs[, "ours.value"]
    sooner <- lead == 0 & runs[, "ours.calls"] < runs[, paste0(peer, ".calls")]
    measured <- sprintf(
      "better on %d, level on %d (sooner on %d), worse on %d", sum(lead > 0), sum(lead == 0),
      sum(sooner), sum(lead < 0)
    )
    report(sprintf("Against %s, %d evaluations, %s", peer, budget, label), measured, "most")
  }
}

function(data) {
  for (peer in c("DEoptim", "GA", "pso")) loadNamespace(peer)
  for (half in 1:2) {
    label <- c("tuning half", "held-out half")[[half]]
    shares_in_a_second(half, label)
    at_equal_evaluations(half, label, 10000)
  }
}
