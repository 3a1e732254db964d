test_that("badly scaled and unbounded problems get no false claim on any route", {
  verdicts <- vapply(1:400, solve_badly_scaled, "")
  expect_setequal(verdicts, c("solved", "no claim"))
  expect_gt(mean(verdicts == "solved"), 0.75)
})

test_that("a slight slope along a flat direction is followed to its end", {
  flat <- function(slope, bound) {
    solve_qp(lp_model(c(1, 1), 1e7, c(-1, -1 - slope),
      lower = -bound, upper = bound, quadratic = matrix(1, 2, 2), maximize = FALSE
    ))
  }
  expect_identical(flat(0.01, Inf)$status, "unbounded")
  expect_equal(flat(1e-4, 1e12)$f_opt, -1e8, tolerance = 1e-6)
})

test_that("a penalty does not hide concavity", {
  for (n in c(3, 40)) {
    corner <- minimize(function(x) 1e9 * (sum(x) - 1)^2 - sum(x^2), seq_len(n) / sum(seq_len(n)),
      lower = 0, constraints = function(x) x <= 1
    )
    expect_equal(corner[c("status", "f_opt")], list(status = "converged", f_opt = -1))
  }
  nearly <- function(bound, cost) {
    solve_qp(lp_model(c(1, 1), 1e7, cost,
      lower = -bound, upper = bound, maximize = FALSE,
      quadratic = matrix(c(1, 1 + 1e-10, 1 + 1e-10, 1), 2)
    ))
  }
  expect_error(nearly(1e6, c(0, 0)), class = "optimlab_error_nonconvex")
  expect_equal(nearly(1, c(-1, -1))$f_opt, -0.5)
})

test_that("huge constants give the right answer, or no claim", {
  for (integer in list(FALSE, 2)) {
    run <- minimize(function(x) x[1], c(0, 0),
      lower = 0, upper = c(10, 1), integer = integer, maximize = TRUE,
      constraints = function(x) list(x[1] <= 2.7 + 1e15 * (1 - x[2]), x[2] >= 1)
    )
    expect_identical(run$status, "stalled")
  }
  for (room in c(0, 6)) {
    run <- solve_milp(lp_model(rbind(c(1, 1e16), 0:1), c(1e16 + room, 1), c(1, 0),
      dir = c("<=", ">="), upper = c(10, 1), integer = 2
    ))
    expect_equal(run[c("status", "f_opt")], list(status = "optimal", f_opt = room))
  }
  run <- minimize(sum, 1, lower = 1, upper = 10, constraints = \(x) 1.7e15 + x <= 1.7e15 + 2)
  expect_equal(run[c("status", "f_opt")], list(status = "optimal", f_opt = 1))
})

test_that("the funnel of a variance that tends to 0 is no optimum", {
  y <- c(28, 8, -3, 7, -1, 1, 18, 12)
  error <- c(15, 10, 16, 11, 9, 11, 10, 18)
  joint <- function(p) {
    -sum(dnorm(y, p[1] + p[-(1:2)], error, log = TRUE), dnorm(p[-(1:2)], 0, exp(p[2]), log = TRUE))
  }
  expect_true(suppressWarnings(minimize(joint, numeric(10)))$status %in% c("stalled", "diverged"))
})

test_that("a set-up cost is named, and earns no claim", {
  demand <- c(60, 100, 140, 200, 120, 80)
  for (set_up in c(function(x) 300 * (x > 0), function(x) ifelse(x > 0, 300, 0))) {
    run <- minimize(function(x) sum(set_up(x)) + sum(cumsum(x - demand)), numeric(6),
      lower = 0, constraints = function(x) cumsum(x) >= cumsum(demand)
    )
    expect_identical(run$status, "stalled")
    expect_match(run$message, "jumps")
  }
  fixed <- function(x, cost) (x - 5)^2 + cost * (x > 0)
  expect_identical(minimize(fixed, 3, cost = 300, constraints = \(x) x >= 0)$status, "stalled")
  expect_identical(minimize(fixed, 3, cost = 3, lower = 0)$status, "converged")
  expect_identical(classify_point(function(x) x^2 + (x >= 0), 0)$type, "inconclusive")
  steep <- minimize(function(x) if (x > 5) x else sqrt(x) + (x - 3)^2, 3, lower = 0)
  expect_identical(steep$status, "converged")
})

test_that("the consumer's problem has one KKT point, and a pole is not stationary", {
  budget <- function(x) c(2 * x[1] + 3 * x[2] - 100, -x)
  best <- function(utility) {
    found <- stationary_points(utility, c(0, 0), 100, inequality = budget, maximize = TRUE)
    drop(found$x[found$satisfied | found$type == "maximum", ])
  }
  expect_equal(best(function(x) sum(sqrt(x))), c(30, 40 / 3))
  expect_equal(best(function(x) sum(log(x))), c(25, 50 / 3))
  for (x in 10^-(4:12)) expect_identical(classify_point(log, x)$type, "not_stationary")
})

test_that("near a cusp no multiplier is believed", {
  count <- function(...) sum(stationary_points(..., starts = 40)$type != "irregular")
  horn <- function(x) c(x[2] - x[1]^3, -x[2] - x[1]^3)
  expect_equal(count(function(x) x[1], c(-1, -1), 1, inequality = horn), 0)
  expect_equal(count(function(x) x[1], c(-1, -1), 1, equality = \(x) x[2]^2 - x[1]^3), 0)
  for (double_root in c(function(x) (x[1] - 1)^2, function(x) x[1]^2 - 2 * x[1] + 1)) {
    expect_equal(count(function(x) sum(x^2), c(-3, -3), 3, equality = double_root), 0)
  }
  report <- check_kkt(function(x) x[1], c(5e-4, 0), inequality = horn)
  expect_false(report$satisfied || report$regular)
  expect_true(check_kkt(sum, c(-1e-5, 0), inequality = \(x) c(sum(x^2) - 1e-10, -x[2]))$satisfied)
})

test_that("the time limit holds while a function is compiled", {
  run <- minimize(sum, 1:3, integer = TRUE, constraints = \(x) x >= 2, control = list(max_time = 0))
  expect_identical(run[c("status", "f_opt")], list(status = "time_limit", f_opt = NA_real_))
})
