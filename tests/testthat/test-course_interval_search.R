dip <- function(x) x^2 - 2 * sin(x)
bottom <- uniroot(function(x) x - cos(x), 0:1, tol = 1e-14)$root

test_engines("each rule closes in, alone and within steepest descent", {
  withr::local_seed(1)
  for (search in search_rules) {
    run <- interval_search(dip, 0, 3, search, control = engine())
    exact <- search %in% c("golden", "fibonacci", "bisection", "exact")
    expect_near(run$x_opt, bottom, if (exact) 1e-7 else 0.2)
    expect_identical(run$status, if (exact) "converged" else "stopped")
    expect_equal(run$f_hist, dip(run$x_hist[, 1]))
    descent <- steepest_descent(bowl, c(3, 4), search = search, control = engine())
    expect_lt(descent$f_opt, 1e-12)
    expect_true(all(diff(descent$f_hist) <= 0))
  }
})

test_that("the trial points are the textbook's", {
  trials <- function(...) interval_search(...)$x_hist[-1]
  ratio <- (sqrt(5) - 1) / 2
  expect_equal(trials(dip, 0, 3, "golden", 4), 3 * ratio^c(2, 1, 3, 4))
  expect_equal(trials(dip, 0, 8, "fibonacci", 5)[1:4], c(3, 5, 2, 1))
  expect_length(trials(dip, 0, 8, "fibonacci", 5), 5)
  expect_equal(trials(dip, 0, 4, "bisection", 4), c(2, 1, 0.5, 0.75))
  expect_equal(trials(dip, 0, 8, "halving"), c(8, 4, 2, 1))
  expect_equal(trials(function(x) (x - 0.7)^2, 0, 8, "parabola"), c(8, 4, 2, 1, 0.7))
  drawn <- withr::with_seed(1, trials(dip, 0, 20, "monte_carlo", 20, samples = 12))
  expect_true(length(unique(drawn)) == 12 && all(round(drawn, 9) %in% 1:20))
})

test_that("Baumann's rules start at 1, and double as well as halve", {
  rate <- function(f, search) steepest_descent(f, 1, K = 2, search = search)$a_k[2]
  expect_identical(rate(function(x) 3 * x^2, "halving"), 0.25)
  expect_identical(rate(function(x) x^2 / 30, "halving"), 16)
  expect_equal(rate(function(x) x^2 / 30, "parabola"), 15)
})

test_that("a rule for one dip still descends where there are several", {
  for (search in c("golden", "fibonacci", "bisection")) {
    run <- steepest_descent(
      function(x) 1 - exp(-100 * x^2) + 1 / (10 + abs(x)), 0.05, K = 2, search = search
    )
    expect_lt(run$f_hist[2], run$f_hist[1])
  }
})
