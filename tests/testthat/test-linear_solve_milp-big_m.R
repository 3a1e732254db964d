# Jobs that share one machine, each after its release time. The last variable but the binaries is
# the end, and each pair of jobs has a binary for its order.
machine_model <- function(time, release, M) {
  jobs <- length(time)
  pairs <- utils::combn(jobs, 2)
  n <- jobs + 1 + ncol(pairs)
  row <- function(at, values) replace(numeric(n), at, values)
  A <- t(vapply(seq_len(jobs), function(j) row(c(j, jobs + 1), c(1, -1)), numeric(n)))
  b <- -time
  for (k in seq_len(ncol(pairs))) {
    at <- c(pairs[, k], jobs + 1 + k)
    A <- rbind(A, row(at, c(1, -1, M)), row(at, c(-1, 1, -M)))
    b <- c(b, M - time[pairs[1, k]], -time[pairs[2, k]])
  }
  lp_model(A, b, row(jobs + 1, 1),
    maximize = FALSE, integer = (jobs + 2):n, lower = row(1:jobs, release),
    upper = ifelse(1:n > jobs + 1, 1, Inf)
  )
}

test_that("a huge big-M gives the optimum where a first point bounds the variables", {
  withr::local_seed(1)
  for (M in 10^c(7, 9, 10, 12, 14, 15)) {
    time <- sample(60, 5)
    release <- sample(100, 5)
    # Taking the jobs as they are released is best.
    end <- Reduce(function(now, j) max(now, release[j]) + time[j], order(release), 0)
    run <- solve_milp(machine_model(time, release, M))
    expect_identical(run$status, "optimal")
    expect_equal(run$f_opt, end)
    taught <- branch_and_bound(machine_model(time[1:3], c(0, 0, 0), M), K = 200)
    if (M <= 1e10) expect_identical(taught$status, "optimal")
    if (taught$status == "optimal") expect_near(taught$f_opt, sum(time[1:3]), 1e-6)
  }
})

test_that("fixed charges are paid, however large the coefficient that switches them", {
  for (M in 10^c(8, 11, 14, 18)) {
    depots <- lp_model(
      rbind(c(1, 1, 0, 0), c(1, 0, -M, 0), c(0, 1, 0, -M)), c(11, 0, 0), c(2, 5, 60, 20),
      dir = c(">=", "<=", "<="), maximize = FALSE, upper = c(Inf, Inf, 1, 1), integer = 3:4
    )
    expect_equal(solve_milp(depots)[c("status", "f_opt")], list(status = "optimal", f_opt = 75))
  }
})

test_that("a big-M that nothing bounds is named, and nothing is claimed", {
  free <- lp_model(
    rbind(apart = c(1, -1, 1e14), c(-1, 1, -1e14)), c(1e14 - 3, -5), c(a = 0, b = 0, first = 1),
    maximize = FALSE, upper = c(Inf, Inf, 1), integer = 3
  )
  run <- solve_milp(free)
  expect_identical(run$status, "stalled")
  expect_match(run$message, "1e\\+14 of `first` in constraint `apart`")
  expect_identical(c(run$f_opt, run$bound), c(0, -Inf))
  expect_gte(run$x_opt[["a"]] - run$x_opt[["b"]], 5)
})

test_that("a plan that is a cent over budget is refused, and rounding alone is not", {
  for (unit in c(1, 1e3, 1e5)) {
    costs <- c(6e6 * unit, 4e6 * unit + 0.01, 3e6 * unit)
    budget <- lp_model(costs, 1e7 * unit, c(5, 4, 1), upper = 1, integer = TRUE)
    expect_equal(solve_milp(budget)[c("status", "f_opt")], list(status = "optimal", f_opt = 6))
    taught <- branch_and_bound(budget)
    if (unit == 1) expect_identical(taught$status, "optimal")
    if (taught$status == "optimal") expect_identical(taught$f_opt, 6)
    spare <- lp_model(
      c(costs, 1), 1e7 * unit, c(5, 4, 1, 0), dir = "=", upper = c(1, 1, 1, Inf), integer = 1:3
    )
    expect_equal(solve_milp(spare)$f_opt, 6)
  }
  expect_equal(solve_milp(lp_model(c(0.1, 0.2), 0.3, c(1, 1), upper = 1, integer = TRUE))$f_opt, 2)
})
