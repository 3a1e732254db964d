test_that("a quadratic in n variables takes n steps, in any units and either sign", {
  withr::local_seed(1)
  for (n in 1:6) {
    A <- crossprod(matrix(rnorm(n * n), n)) + diag(n)
    b <- rnorm(n)
    for (size in c(1e-9, 1, -1e9)) {
      f <- function(x) size * (sum(x * (A %*% x)) / 2 - sum(b * x))
      for (update in c("polak_ribiere", "fletcher_reeves")) {
        run <- conjugate_gradient(f, rep(2, n), n + 1, update = update, maximize = size < 0)
        expect_near(run$x_hist[n + 1, ], solve(A, b), 1e-6)
        products <- diff(run$x_hist) %*% A %*% t(diff(run$x_hist))
        expect_near(products, diag(diag(products), n), 1e-6)
      }
    }
  }
})

test_engines("Shewchuk's example ends at (2, -2) after two steps", {
  f <- function(x) 1.5 * x[1]^2 + 2 * x[1] * x[2] + 3 * x[2]^2 - 2 * x[1] + 8 * x[2]
  run <- conjugate_gradient(f, c(-2, -2), control = engine(grad_norm = 1e-5))
  expect_identical(run$status, "converged")
  expect_equal(run$iterations, 2)
  expect_near(run$a_k[[2]], 13 / 75)
  expect_near(run$x_opt, c(2, -2))
})

test_that("each formula gives the directions of plain R", {
  for (update in c("polak_ribiere", "fletcher_reeves")) {
    run <- conjugate_gradient(rosenbrock, c(-1.2, 1), 15, update = update, search = "armijo")
    betas <- steps_of(run, 1:14)$beta
    x <- c(-1.2, 1)
    d <- 0
    for (k in 1:14) {
      g <- rosenbrock_slope(x)
      beta <- if (k == 1) 0 else max(sum(g * (g - q * (update == "polak_ribiere"))) / sum(q^2), 0)
      if (sum(g * (beta * d - g)) >= 0) beta <- 0
      d <- beta * d - g
      a <- 1
      while (rosenbrock(x + a * d) > rosenbrock(x) + 1e-4 * a * sum(g * d)) a <- a / 2
      x <- x + a * d
      q <- g
      expect_near(run$x_hist[k + 1, ], x, 1e-8)
      expect_near(betas[[k]], beta, 1e-6)
    }
  }
})

test_that("every search leads to the optimum, within bounds too", {
  withr::local_seed(1)
  f <- function(x) sum((x - c(2, -1, 1))^2) + (x[1] - x[3])^2 + (x[2] + x[3])^2
  for (search in c(search_rules, "armijo", "wolfe")) {
    free <- conjugate_gradient(f, c(0, 0, 0), search = search)
    expect_near(free$x_opt, c(1.625, -1.125, 1.25), 1e-4)
    bounded <- conjugate_gradient(f, c(0, 0, 0), search = search, upper = c(1, 5, 5))
    expect_near(bounded$x_opt, c(1, -1, 1), 1e-4)
    expect_true(all(bounded$x_hist[, 1] <= 1))
    expect_match(working_text(bounded, 0:12), "The line meets a bound at a = ")
  }
  run <- conjugate_gradient(rosenbrock, c(-1.2, 1), control = list(grad_norm = 1e-8))
  expect_identical(run$status, "converged")
  expect_near(run$x_opt, c(1, 1))
})

test_that("a saddle and an endless slope are no optimum", {
  tolerance <- list(grad_norm = 1e-8)
  saddle <- conjugate_gradient(function(x) x[1]^2 - x[2]^2, c(1, 0), control = tolerance)
  expect_identical(saddle$status, "stalled")
  endless <- conjugate_gradient(function(x) x[1] + x[2], 1:2, control = tolerance)
  expect_identical(endless$status, "stalled")
  expect_match(endless$message, "without limit")
})

test_that("the working has beta and the direction", {
  text <- working_text(conjugate_gradient(bowl, c(8, 1), 3, update = "fletcher_reeves"), 2)
  expect_match(text, "= (392/81) / 8 = 49/81", fixed = TRUE)
  expect_match(text, "(-14/9, 14/9) + 49/81 * (-2, -2) = (-224/81, 28/81)", fixed = TRUE)
})

test_that("it runs from many starts, and refuses what it does not use", {
  best <- withr::with_seed(1, multi_start(himmelblau, c(-5, -5), 5, solver = conjugate_gradient))
  expect_lt(best$f_opt, 1e-12)
  run <- function(...) conjugate_gradient(bowl, c(3, 4), ...)
  expect_bad_argument(run(update = "hestenes"), "update")
  expect_bad_argument(run(a = 1), "a")
  expect_bad_argument(run(g = 10), "g")
  expect_bad_argument(run(search = "halving", a = 1), "a")
  expect_bad_argument(run(search = "golden", samples = 3), "samples")
  expect_bad_argument(run(search = "golden", a = -1), "a")
  expect_bad_argument(run(wolfe_constant = 0.5), "wolfe_constant")
})

test_that("the Monte Carlo search takes given draws", {
  run <- function(...) {
    conjugate_gradient(bowl, c(8, 1), 3, search = "monte_carlo", a = 2, g = 10, samples = 3, ...)
  }
  given <- run(control = list(draws = withr::with_seed(1, runif(6))))
  expect_identical(given$x_hist, withr::with_seed(1, run())$x_hist)
  expect_match(working_text(given, 2), "point of the grid 4 0.9082 8 8")
})
