test_engines("the lecture's run on the bowl is reproduced", {
  run <- steepest_descent(bowl, c(3, 4), 5, 1000, control = engine())
  rows <- rbind(c(2.62125, -0.04), c(0.2457421875, 0.25), c(0.2147172363, -0.0025))
  expect_near(run$x_hist[2:4, ], rows)
  expect_identical(nrow(run$x_hist), 100L)
  expect_equal(run$a_k[1:2], c(NA, 0.505))
  expect_true(all(diff(run$f_hist) <= 0))
})

test_engines("the exact search reproduces the worked table", {
  f <- function(x) 10 * x[1]^2 + 5 * x[1] * x[2] + 10 * (x[2] - 3)^2
  run <- steepest_descent(f, c(10, 15), K = 4, search = "exact", control = engine())
  expect_near(run$a_k[-1], c(0.04001127, 0.06663538, 0.04001127), 1e-7)
  rows <- rbind(c(-1.0031000, 3.3967310), c(-0.7979733, 3.2022143), c(-0.8000381, 3.2000369))
  expect_near(run$x_hist[-1, ], rows)
  polish <- function(x) x[1]^2 + x[2]^2 / 2
  expect_near(
    steepest_descent(polish, 1:2, K = 2, search = "exact", control = engine())$a_k[2], 2 / 3
  )
})

test_engines("exact steps are at right angles on a curved valley", {
  run <- steepest_descent(rosenbrock, c(-1.2, 1), K = 8, search = "exact", control = engine())
  steps <- diff(run$x_hist)
  steps <- steps / sqrt(rowSums(steps^2))
  expect_near(rowSums(steps[-1, ] * steps[-7, ]), numeric(6), 1e-5)
})

test_engines("every search backs away from where f is not finite", {
  f <- function(x) if (x > 0) x - log(x) else NaN
  for (search in search_rules) {
    run <- steepest_descent(f, 5, 1000, 20, search = search, control = engine())
    expect_lt(run$f_opt, f(5) - 1)
    expect_true(all(run$x_hist > 0))
  }
})

test_engines("a grid too coarse to improve says that nothing moved", {
  steep <- function(x) 1000 * x^2
  for (control in list(engine(), engine(f_abs = 1e-8), engine(step_norm = 1e-8))) {
    run <- steepest_descent(steep, 1, control = control)
    expect_identical(run$status, "stalled")
    expect_match(run$message, "Nothing moved.*too coarse")
  }
  expect_identical(nrow(steepest_descent(steep, 1, control = engine())$x_hist), 100L)
})

test_that("grid_size is another name for g", {
  expect_identical(
    steepest_descent(bowl, c(3, 4), a = 2, grid_size = 30)$x_hist,
    steepest_descent(bowl, c(3, 4), a = 2, g = 30)$x_hist
  )
  expect_bad_argument(steepest_descent(bowl, c(3, 4), g = 5, grid_size = 5), "grid_size")
  expect_bad_argument(steepest_descent(bowl, c(3, 4), search = "exakt"), "search", "`exact`")
})

test_engines("the exact search has no cap unless it is given one, and tells what ends it", {
  f <- function(x) x[1]^2 / 20 + x[2]^2 / 10
  run <- function(...) steepest_descent(f, c(1, 1), K = 2, ..., control = engine())
  expect_near(run(search = "exact")$a_k[[2]], 50 / 9)
  expect_no_match(working_text(run(search = "exact"), 1), "ends the search|gives up")
  expect_identical(run(search = "exact", a = 5)$a_k[[2]], 5)
  on_a_trial <- steepest_descent(function(x) sum(x^2), 3:4, K = 2, search = "exact")
  expect_identical(on_a_trial$a_k[[2]], 0.5)
  for (search in c("exact", "grid", "full_grid", "golden", "fibonacci", "bisection")) {
    expect_match(working_text(run(search = search, a = 2), 1), "The cap a <= 2 ends the search")
    expect_no_match(working_text(run(search = search, a = 9), 1), "ends the search")
  }
  for (search in c("exact", "grid", "golden", "halving", "armijo")) {
    expect_match(
      working_text(run(search = search, lower = 0.8), 1), "A bound ends the search: from a = 2 on"
    )
  }
  expect_match(working_text(run(search = "exact", lower = c(-1, 0.8)), 1), "meets a bound at a = 1")
  endless <- suppressWarnings(steepest_descent(sum, c(1, 1), K = 2, search = "exact"))
  expect_match(working_text(endless, 1), "gives up there")
})
