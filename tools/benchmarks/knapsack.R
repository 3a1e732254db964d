read_knapsack <- function(data, name) {
  numbers <- scan(file.path(data, "knapsack", paste0(name, ".txt")), quiet = TRUE)
  items <- matrix(numbers[2 + seq_len(2 * numbers[[1]])], 2)
  list(values = items[1, ], weights = items[2, ], capacity = numbers[[2]])
}

count_optimal <- function(data) {
  optima <- utils::read.csv(file.path(data, "knapsack", "optima.csv"))
  right <- mapply(function(name, optimum) {
    sack <- read_knapsack(data, name)
    run <- do.call(knapsack, sack)
    run$status == "optimal" && abs(run$f_opt - optimum) < 1e-4 &&
      sum(sack$weights * run$x_opt) <= sack$capacity
  }, optima$name, optima$optimum)
  report("Knapsack instances proven optimal", paste(sum(right), "of", length(right)), "all")
}

race_glpk <- function(data) {
  for (name in sprintf("knapPI_%d_10000_1000_1", 1:3)) {
    sack <- read_knapsack(data, name)
    peer <- system.time(Rglpk::Rglpk_solve_LP(
      sack$values, rbind(sack$weights), "<=", sack$capacity,
      types = "B", max = TRUE, control = list(tm_limit = 10000)
    ))[["elapsed"]]
    ours <- race(function() do.call(knapsack, sack), turns = 3)
    report_speedup(paste(name, "against Rglpk given 10 s"), ours, peer, "10x")
  }
}

time_large_numbers <- function() {
  set.seed(1)
  weights <- round(stats::runif(1000, 1, 4e6))
  families <- list(
    "uncorrelated" = sample(weights), "strongly correlated" = weights + 4e5, "subset sum" = weights
  )
  for (name in names(families)) {
    run <- knapsack(families[[name]], weights, 1e9, control = list(max_time = 10))
    measured <- sprintf("%s in %.3g ms", run$status, 1000 * as.double(run$t_eval))
    report(paste("1,000 items, capacity 1e9,", name), measured, "optimal")
  }
}

race_variants <- function() {
  set.seed(1)
  weights <- matrix(sample(100:1000, 3000, replace = TRUE), 1000)
  values <- round(rowMeans(weights) * stats::runif(1000, 0.8, 1.2))
  race_one <- function(work, items, resources, capacity, counts) {
    sack <- weights[seq_len(items), seq_len(resources), drop = FALSE]
    worth <- values[seq_len(items)]
    peer <- system.time(known <- Rglpk::Rglpk_solve_LP(
      worth, t(sack), rep("<=", resources), capacity,
      bounds = list(upper = list(ind = seq_len(items), val = rep(counts, items))),
      types = "I", max = TRUE, control = list(tm_limit = 10000)
    ))[["elapsed"]]
    run <- knapsack(worth, sack, capacity, counts = counts)
    stopifnot(run$status == "optimal", run$f_opt >= known$optimum)
    ours <- race(function() knapsack(worth, sack, capacity, counts = counts), turns = 3)
    report_speedup(paste(work, "against Rglpk given 10 s"), ours, peer, "1x")
  }
  race_one("1,000 items, 50 of each,", 1000, 1, 1e7 + 1, 50)
  race_one("1,000 items, unlimited,", 1000, 1, 1e7 + 1, Inf)
  race_one("100 items, 3 resources,", 100, 3, rep(2e4, 3), 1)
}

function(data) {
  count_optimal(data)
  race_glpk(data)
  time_large_numbers()
  race_variants()
}
