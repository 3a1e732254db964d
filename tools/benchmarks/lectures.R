# The lecture functions against the same algorithms in plain R. The baselines evaluate f once for
# each point, where the listings do so up to four times, so they are the harder ones to beat.

descend_in_r <- function(f, x, a = 0.1, K = 100) {
  path <- matrix(x, K, length(x), byrow = TRUE)
  values <- rep(f(x), K)
  for (k in seq_len(K)[-1]) {
    x <- x - a * numDeriv::grad(f, x)
    path[k, ] <- x
    values[k] <- f(x)
  }
  list(x_opt = path[which.min(values), ], f_opt = min(values), x_hist = path, f_hist = values)
}

anneal_in_r <- function(f, x, d, temperature, a, K) {
  path <- matrix(x, K, length(x), byrow = TRUE)
  value <- f(x)
  values <- rep(value, K)
  chances <- temperatures <- rep(NA_real_, K)
  for (k in seq_len(K)[-1]) {
    candidate <- x + runif(length(x), -d, d)
    candidate_value <- f(candidate)
    chances[k] <- if (candidate_value <= value) 1 else exp((value - candidate_value) / temperature)
    if (runif(1) < chances[k]) {
      x <- candidate
      value <- candidate_value
    }
    path[k, ] <- x
    values[k] <- value
    temperatures[k] <- temperature
    temperature <- temperature * a
  }
  list(
    x_opt = path[which.min(values), ], f_opt = min(values), x_hist = path, f_hist = values,
    A_k = chances, t_k = temperatures
  )
}

schaffer <- function(x) 0.5 + (sin(x[1]^2 - x[2]^2)^2 - 0.5) / (1 + 0.001 * (x[1]^2 + x[2]^2))^2
bowl <- function(x) x[1]^2 / 8 + x[2]^2
by_callback <- list(compile = FALSE)

time_lecture_calls <- function() {
  times <- race(
    compiled = function() gradient_descent(schaffer, c(3, 4), 0.02, 30000),
    callback = function() gradient_descent(schaffer, c(3, 4), 0.02, 30000, control = by_callback),
    r = function() descend_in_r(schaffer, c(3, 4), 0.02, 30000)
  )
  report_speedup("Gradient descent, Schaffer, K = 30,000", times[[1]], times[["r"]], "500x")
  report_speedup("  with compile = FALSE", times[["callback"]], times[["r"]], "3x")

  anneal <- function(solver, ...) {
    function() {
      set.seed(1)
      solver(schaffer, c(3, 4), 0.8, 100, 0.99, 1e5, ...)
    }
  }
  times <- race(
    compiled = anneal(simulated_annealing),
    callback = anneal(simulated_annealing, control = by_callback),
    r = anneal(anneal_in_r),
    sann = function() optim(c(3, 4), schaffer, method = "SANN", control = list(maxit = 1e5))
  )
  report_speedup("Annealing, Schaffer, K = 100,000", times[["compiled"]], times[["r"]], "30x")
  report_speedup("  against optim's SANN", times[["compiled"]], times[["sann"]], "3x")
  report_speedup("  with compile = FALSE", times[["callback"]], times[["r"]], "3x")

  times <- race(function() gradient_descent(bowl, c(3, 4)), function() descend_in_r(bowl, c(3, 4)))
  report_speedup("Gradient descent, bowl, defaults", times[[1]], times[[2]], "30x")
}

measure_history_memory <- function() {
  fixed <- function(K) gradient_descent(function(x) -sum(x), c(0, 0), K = K)
  early <- function(K) {
    gradient_descent(function(x) -sum(x), c(0, 0), 1, 1e12, control = list(target = -2 * K))
  }
  jobs <- list("K rows" = fixed, "an early stop" = early)
  for (name in names(jobs)) {
    for (K in c(1e6, 1e7)) {
      used <- peak_memory(jobs[[name]], K, 10)
      measured <- sprintf("%.0f MB for a result of %.0f MB", used$peak, used$returned)
      report(sprintf("Peak memory, %s, %.0e iterates", name, K), measured, "result + constant")
    }
  }
}

count_nist <- function(data) {
  outcomes <- vapply(nist_problems(data), function(problem) {
    run <- newton_descent(problem$rss, problem$certified)
    drift <- min(apply(run$x_hist, 1, correct_digits, problem$certified))
    c(compiled = run$engine == "compiled", stayed = drift >= 8)
  }, logical(2))
  counts <- sprintf("%d of %d", rowSums(outcomes), ncol(outcomes))
  report("NIST sums of squares that compile", counts[[1]], "all")
  report("  on which Newton stays at the certified point, to 8 digits", counts[[2]], "all")
}

function(data) {
  time_lecture_calls()
  measure_history_memory()
  count_nist(data)
}
