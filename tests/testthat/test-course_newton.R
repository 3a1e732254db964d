test_engines("the worked table for Powell's function is reproduced", {
  run <- newton_descent(powell, c(3, -1, 0, 1), 9, control = engine())
  expect_near(run$x_hist[-1, ], outer((2 / 3)^(0:7), c(100, -10, 16, 16) / 63), 1e-4)
  expect_null(dim(run$x_opt))
  expect_identical(
    newton_descent(powell, c(3, -1, 0, 1), max_iter = 9, control = engine())$x_hist, run$x_hist
  )
})

test_engines("a quadratic takes one step, and all K rows are filled", {
  run <- newton_descent(bowl, c(3, 4), control = engine())
  expect_near(run$x_hist[2, ], c(0, 0))
  expect_identical(nrow(run$x_hist), 100L)
  expect_identical(run$status, "iteration_limit")
})

test_engines("the ridge is added only when the determinant is small", {
  shallow <- function(x) 1e-4 * x^2
  second <- function(...) newton_descent(shallow, 1, 2, ..., control = engine())$x_hist[2]
  expect_near(second(), 1 - 2e-4 / (2e-4 + 1e-3))
  expect_near(second(ridge = 0.01), 1 - 2e-4 / (2e-4 + 0.01))
  expect_near(second(ridge_below = 1e-4), 0)
})

test_that("a singular Hessian without a ridge is reported", {
  run <- newton_descent(function(x) (x[1] + x[2])^2, c(1, 1), ridge = 0)
  expect_identical(run$status, "stalled")
  expect_match(run$message, "singular")
})

test_engines("a maximum, a saddle or an inflection is not called converged", {
  for (control in list(engine(), engine(grad_norm = 1e-8), engine(f_abs = 1e-12))) {
    top <- newton_descent(function(x) x^4 - x^2, 0.1, control = control)
    expect_match(top$message, "local maximum, not a minimum")
    expect_identical(top$status, "stalled")
    expect_identical(top$x_opt, 0.1)
    expect_match(
      newton_descent(function(x) x[1]^2 - x[2]^2, 1:2, control = control)$message, "saddle"
    )
    bottom <- newton_descent(function(x) x^2, 1, maximize = TRUE, control = control)
    expect_match(bottom$message, "local minimum, not a maximum")
  }
  loose <- engine(grad_norm = 1e-4)
  expect_identical(newton_descent(function(x) x^3, 1, control = loose)$status, "stalled")
  expect_identical(newton_descent(function(x) exp(-x), 1, control = loose)$status, "stalled")
  expect_identical(newton_descent(function(x) x^4, 1, control = loose)$status, "converged")
  expect_identical(newton_descent(powell, c(3, -1, 0, 1), control = loose)$status, "converged")
})

test_engines("variables of very different size are solved together", {
  f <- function(x) (x[1] / 1e5 - 2)^2 + cosh(x[2] / 1e-5 - 3) + x[1] * x[2] / 10
  run <- newton_descent(f, c(1e5, 2e-5), 12, control = engine())
  z <- run$x_opt / c(1e5, 1e-5)
  expect_near(c(2 * (z[1] - 2) + z[2] / 10, sinh(z[2] - 3) + z[1] / 10), c(0, 0))
})

test_engines("a user's Hessian is the one that is used", {
  run <- newton_descent(bowl, c(3, 4), 2, hessian = function(x) diag(c(1, 4)), control = engine())
  expect_near(run$x_hist[2, ], c(2.25, 2))
  slope <- function(x) c(x[1] / 4, 2 * x[2])
  expect_near(newton_descent(bowl, c(3, 4), 2, gradient = slope, control = engine())$x_opt, c(0, 0))
  expect_bad_argument(newton_descent(bowl, c(3, 4), hessian = function(x) 1:3), "hessian", "2 x 2")
})

test_engines("a bound holds one variable while the other goes to its best", {
  f <- function(x) (x[1] + 1)^2 + (x[2] - x[1] - 2)^2
  run <- newton_descent(f, c(2, 0), lower = c(0, -Inf), control = engine(grad_norm = 1e-6))
  expect_near(run$x_opt, c(0, 2))
  expect_identical(run$status, "converged")
})

test_engines("damping takes a share of the step", {
  expect_near(newton_descent(bowl, c(4, 8), 3, damping = 0.5, control = engine())$x_hist[3, ], 1:2)
  expect_bad_argument(newton_descent(bowl, c(4, 8), damping = 2), "damping")
})

test_engines("the safeguarded method always descends, to a minimum", {
  guarded <- function(f, x) newton_descent(f, x, safeguard = TRUE, control = engine())
  for (start in c(0.1, 0)) expect_near(abs(guarded(function(x) x^4 - x^2, start)$x_opt), sqrt(0.5))
  expect_near(guarded(function(x) sqrt(1 + x^2), 5)$x_opt, 0)
  expect_near(guarded(function(x) if (x > 0) x - log(x) else NaN, 10)$x_opt, 1)
  run <- guarded(rosenbrock, c(-1.2, 1))
  expect_true(all(diff(run$f_hist) <= 0))
  expect_near(run$x_opt, c(1, 1))
  expect_identical(run$status, "iteration_limit")
})
