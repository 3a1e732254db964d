test_engines("Armijo's rule takes the first rate that lowers f enough, in either sign", {
  x <- c(-1.2, 1)
  expected <- rbind(x)
  for (k in 1:6) {
    g <- rosenbrock_slope(x)
    a <- 2
    while (rosenbrock(x - a * g) > rosenbrock(x) - 0.3 * a * sum(g^2)) a <- 0.7 * a
    x <- x - a * g
    expected <- rbind(expected, x)
  }
  for (sign in c(1, -1)) {
    run <- steepest_descent(
      function(x) sign * rosenbrock(x), c(-1.2, 1), 2, K = 7, search = "armijo",
      armijo_constant = 0.3, backtrack_factor = 0.7, maximize = sign < 0, control = engine()
    )
    expect_near(run$x_hist, expected)
  }
})

test_that("the book's example of backtracking stops at a quarter of the step", {
  f <- function(x) x[1]^2 + x[1] * x[2] + x[2]^2
  expect_equal(line_search(f, c(1, 2), c(1, 2) - 10, search = "armijo"), c(1, 2) - 2.5)
  expect_equal(line_search(f, c(1, 2), c(2, 3), search = "armijo"), c(1, 2))
  expect_equal(line_search(function(x) (x - 8)^2, 0, 1, search = "wolfe"), 8)
})

test_that("an accepted step is taken even if a refused one was lower", {
  run <- steepest_descent(function(x) x^2, 1, 0.5, K = 2, search = "armijo", armijo_constant = 0.7)
  expect_equal(steps_of(run, 1)$trials[[1]]$f, c(0, 0.25))
  expect_equal(run$x_opt, 0.5)
})

test_that("each Wolfe step meets both conditions, and the table tells the truth of each trial", {
  withr::local_seed(1)
  for (i in 1:20) {
    sign <- sample(c(1, -1), 1)
    sigma <- runif(1, 0.05, 0.9)
    x <- runif(2, -2, 2)
    run <- steepest_descent(
      function(x) sign * rosenbrock(x), x, 10^runif(1, -6, 1), K = 2, search = "wolfe",
      armijo_constant = 0.04, wolfe_constant = sigma, maximize = sign < 0
    )
    g <- rosenbrock_slope(x)
    trials <- steps_of(run, 1)$trials[[1]]
    falls <- vapply(trials$a, function(a) {
      rosenbrock(x - a * g) <= rosenbrock(x) - 0.04 * a * sum(g^2)
    }, NA)
    flat <- vapply(trials$a, function(a) {
      abs(sum(rosenbrock_slope(x - a * g) * g)) <= sigma * sum(g^2)
    }, NA)
    expect_identical(trials$Armijo == "holds", falls)
    expect_identical(trials$curvature == "holds", falls & flat)
    expect_identical(which(falls & flat), nrow(trials))
    expect_equal(run$x_hist[2, ], x - trials$a[[nrow(trials)]] * g, ignore_attr = TRUE)
  }
})

test_that("both back away from where f is not finite, and pass a kink or a bound", {
  for (search in c("armijo", "wolfe")) {
    run <- steepest_descent(function(x) x - log(x), 4, 20, K = 60, search = search)
    expect_near(run$x_opt, 1)
    expect_identical(steps_of(run, 1)$trials[[1]]$Armijo[[1]], "fails")
    expect_near(steepest_descent(function(x) abs(x - 0.3), 4, search = search)$x_opt, 0.3)
    expect_near(steepest_descent(bowl, c(3, 4), search = search, lower = c(1, -5))$x_opt, 1:0)
  }
})

test_that("the picture has Armijo's line and the acceptable steps", {
  # Here phi(a) = (1 - 2 a)^2, which meets Armijo's condition up to 1 - c, and has a flat enough
  # slope from (1 - sigma) / 2 to (1 + sigma) / 2.
  scene <- function(...) step_scene(steepest_descent(function(x) x^2, 1, 1, K = 2, ...), 1)
  armijo <- scene(search = "armijo", armijo_constant = 0.3)
  expect_equal(keyed(armijo, "Armijo line")$y, 1 - 1.2 * keyed(armijo, "Armijo line")$x)
  expect_near(range(keyed(armijo, "acceptable")$x, na.rm = TRUE), c(0, 0.7), 0.005)
  wolfe <- scene(search = "wolfe", wolfe_constant = 0.4)
  expect_near(range(keyed(wolfe, "acceptable")$x, na.rm = TRUE), c(0.3, 0.7), 0.005)
})

test_that("settings are checked, and refused by the rules that do not use them", {
  run <- function(...) steepest_descent(bowl, c(3, 4), ...)
  expect_bad_argument(run(armijo_constant = 0.1), "armijo_constant")
  expect_bad_argument(run(search = "armijo", wolfe_constant = 0.5), "wolfe_constant")
  expect_bad_argument(run(search = "wolfe", backtrack_factor = 0.5), "backtrack_factor")
  expect_bad_argument(run(search = "wolfe", g = 10), "g")
  expect_bad_argument(run(search = "armijo", samples = 2), "samples")
  expect_bad_argument(run(search = "armijo", armijo_constant = 1), "armijo_constant")
  expect_bad_argument(run(search = "armijo", backtrack_factor = 0.9999), "backtrack_factor")
  expect_bad_argument(run(search = "wolfe", armijo_constant = 0.2), "wolfe_constant")
  expect_bad_argument(interval_search(function(x) x^2, -1, 1, "armijo"), "search")
})
