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

test_that("no answer is given at which the user's own constraints fail", {
  used <- c(TRUE, FALSE, TRUE)
  for (constraints in c(
    function(x) (x >= 1 & x <= 2)[used], function(x) list(x[used] >= 1, x[used] <= 2),
    function(x) apply(cbind(x, x - 1), 1, function(row) all(row <= 2))[used]
  )) {
    run <- tryCatch(
      minimize(sum, numeric(3), upper = 10, maximize = TRUE, constraints = constraints),
      optimlab_error_objective = identity
    )
    listed <- is.list(constraints(numeric(3)))
    if (listed) expect_equal(run$f_opt, 14) else expect_match(run$message, "cannot be followed")
  }
})
