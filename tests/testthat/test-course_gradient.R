test_engines("the lecture's run on the bowl is reproduced", {
  run <- gradient_descent(bowl, c(3, 4), control = engine())
  expect_identical(run$engine, engine_name)
  expect_near(run$x_opt, c(0.24466858, 1.0184e-9), 1e-8)
  expect_near(run$f_opt, 0.0074828395, 1e-9)
  expect_near(run$x_hist, cbind(3 * 0.975^(0:99), 4 * 0.8^(0:99)), 1e-8)
  expect_equal(run$f_hist, apply(run$x_hist, 1, bowl))
  expect_identical(run$status, "iteration_limit")
  expect_near(gradient_descent(bowl, c(3, 4), K = 101, control = engine())$f_opt, 0.00711337, 1e-8)
})

test_engines("the lecture's run on Schaffer's function is reproduced", {
  run <- gradient_descent(schaffer, c(3, 4), 0.02, 30000, control = engine())
  expect_near(run$x_opt, c(0.2278350, 2.5168642), 1e-3)
  expect_near(run$f_opt, 0.00632609)
  expect_identical(dim(run$x_hist), c(30000L, 2L))
})

test_engines("Examples 13 and 15 converge, oscillate and diverge", {
  square <- function(x) x^2
  expect_near(gradient_descent(square, 1, K = 5, control = engine())$x_hist, 0.8^(0:4))
  expect_near(gradient_descent(square, 1, 1, 5, control = engine())$x_hist, c(1, -1, 1, -1, 1))
  expect_warning(
    run <- gradient_descent(function(x) x^4, 1, 1, control = engine()),
    class = "optimlab_warning_diverged"
  )
  expect_equal(run$x_hist[1:5] / c(1, -3, 105, -4630395, 3.9711301e20), rep(1, 5), tolerance = 1e-6)
  expect_true(all(is.finite(run$f_hist)))
  expect_identical(
    run[c("x_opt", "f_opt", "status")], list(x_opt = 1, f_opt = 1, status = "diverged")
  )
})

test_engines("normalised steps all have length a", {
  run <- gradient_descent(bowl, c(3, 4), 0.25, 12, normalize = TRUE, control = engine())
  expect_equal(sqrt(rowSums(diff(run$x_hist)^2)), rep(0.25, 11))
  expect_near(run$x_hist[2, ], c(3, 4) - 0.25 * c(0.75, 8) / sqrt(0.75^2 + 64))
  at_rest <- gradient_descent(bowl, c(0, 0), normalize = TRUE, control = engine())
  expect_identical(at_rest$x_hist, matrix(0, 100, 2))
  expect_match(at_rest$message, "already")
})

test_engines("a step out of the domain keeps the best point", {
  f <- function(x) if (x > 0) x - log(x) else NaN
  expect_warning(run <- gradient_descent(f, 5, 10, control = engine()), "smaller `a`")
  expect_identical(run$status, "diverged")
  expect_identical(run$x_hist, matrix(5))
  expect_bad_argument(gradient_descent(f, -1, control = engine()), "x", "finite at the start")
})

test_that("a run that ends worse than it began says so", {
  expect_match(gradient_descent(bowl, c(3, 4), 1.1, 10)$message, "worse than at the start")
})

test_that("evaluations are pinned", {
  expect_identical(gradient_descent(bowl, c(3, 4), K = 10)$evaluations, 10)
  spy <- recorded(bowl)
  run <- gradient_descent(spy$f, c(3, 4), K = 10)
  expect_identical(run$evaluations, 1 + 9 * 5)
  expect_identical(nrow(unique(spy$points())), 46L)
  expect_identical(nrow(spy$points()), 46L)
})

test_engines("a user's gradient is the one that is followed", {
  run <- gradient_descent(bowl, c(3, 4), K = 3, gradient = function(x) c(1, 2), control = engine())
  expect_equal(run$x_hist[3, ], c(2.8, 3.6))
  expect_identical(run$evaluations, 3)
  expect_bad_argument(gradient_descent(bowl, c(3, 4), gradient = function(x) 1), "gradient", "2 n")
})
