test_that("comparisons that change with the point earn no claim", {
  changing <- list(
    function(x) if (x[1] <= 1) x[2] >= 3 else TRUE, function(x) list(if (x[1] <= 1) x[2] >= 3),
    function(x) if (x[1] <= 1) x[2] == 3 else x[2] <= 9
  )
  for (constraints in changing) {
    expect_bad_argument(
      minimize(sum, c(5, 5), lower = 0, constraints = constraints), "constraints", "other comp"
    )
  }
})

test_that("comparisons that are not returned are an error", {
  solve <- function(constraints) minimize(sum, c(0, 0), lower = 0, constraints = constraints)
  expect_error(solve(function(x) {
    x[1] >= 1
    x[2] >= 2
  }), "does not return `x[1] >= 1`", fixed = TRUE)
  expect_error(solve(function(x) for (i in 1:2) x[i] >= 1), "ends in a loop")
  expect_error(solve(function(x) list(demand = x >= c(1, NA))), "`demand[2]` is not", fixed = TRUE)
})

test_that("a bound on one element of a part leaves the others free", {
  fit <- minimize(function(v) sum(v$x * c(1, 10)), list(x = c(a = 0, b = 0)),
    lower = 0, upper = list(x = c(b = 1)), maximize = TRUE, constraints = function(v) sum(v$x) <= 10
  )
  expect_equal(fit$solution$x, c(a = 9, b = 1))
})

test_that("a quadratic program needs no constraint, and an unbounded run stays in view", {
  free <- solve_qp(NULL, NULL, c(-2, 4), quadratic = diag(2), maximize = FALSE, lower = -Inf)
  expect_equal(unname(free$x_opt), c(2, -4), tolerance = 1e-7)
  scene <- lp_region_scene(solve_lp(c(1, -1), 1, c(1, 1), method = "interior"))
  expect_lt(max(abs(c(scene$xlim, scene$ylim))), 100)
})

test_that("a comparison that is dropped anywhere is an error", {
  at_most <- function(a, b) a <= b
  dropping <- c(
    function(x) {
      for (i in 1:2) x[i] <= 2
      sum(x) <= 15
    },
    function(x) {
      if (TRUE) x[1] <= 2
      x[2] <= 3
    },
    function(x) {
      found <- list()
      for (i in 1:2) c(found, at_most(x[i], 2))
      found
    },
    function(x) {
      lapply(1:2, function(i) x[i] <= 2)
      x >= 0
    },
    function(x) {
      found <- list()
      for (i in 1:2) found$cap <- x[i] <= 1
      found
    },
    function(x) {
      first <- x[1] <= 1 # nolint: object_usage_linter.
      list(x[2] <= 1)
    }
  )
  for (constraints in dropping) {
    expect_bad_argument(minimize(sum, 1:2, constraints = constraints), "constraints", "not return")
  }
})

test_that("constraints that do not compile are named in the result", {
  table <- data.frame(group = rep(1:3, each = 4), cost = c(1:4, 2:5, 3:6))
  totals <- function(x) aggregate(amount ~ group, cbind(table, amount = x + rnorm(1, sd = 0)), sum)
  run <- minimize(function(x) sum(table$cost * x), numeric(12),
    lower = 0, constraints = function(x) list(demand = totals(x)$amount >= 10)
  )
  expect_equal(run$f_opt, 60)
  expect_equal(run$duals$demand, 1:3, tolerance = 1e-5)
  expect_identical(run$engine, "callback")
  expect_match(run$message, "`constraints`, which does not compile")
})
