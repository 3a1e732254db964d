curved <- function(x) sum(exp(x)) + (x[1] - x[2])^2 - x[1] - 2 * x[2]

test_engines("the steps are those of Broyden's matrix, solved afresh", {
  run <- broyden_descent(curved, c(1, 1), control = engine())
  x <- c(1, 1)
  A <- auto_hessian(curved, x)
  for (k in 2:5) {
    step <- -solve(A, auto_grad(curved, x))
    A <- A + outer(auto_grad(curved, x + step), step) / sum(step^2)
    x <- x + step
    expect_near(run$x_hist[k, ], x)
  }
  expect_identical(run$status, "converged")
  expect_near(auto_grad(curved, run$x_opt), c(0, 0))
})

test_that("a maximum and a singular start are reported", {
  expect_match(broyden_descent(function(x) x^4 - x^2, 0.1)$message, "local maximum")
  expect_match(broyden_descent(function(x) x^3 + x, 0)$message, "singular")
})

test_that("the order and rate of each method are the theory's", {
  linear <- convergence_rate(gradient_descent(bowl, c(3, 4)))
  expect_equal(
    linear[c("order", "rate", "type")], list(order = 1, rate = 0.975, type = "linear"),
    tolerance = 1e-4
  )
  zigzag <- convergence_rate(steepest_descent(bowl, c(8, 1), K = 30, search = "exact"))
  expect_equal(zigzag$rate, 7 / 9, tolerance = 1e-6)
  expect_equal(convergence_rate(newton_descent(powell, c(3, -1, 0, 1), 12))$rate, 2 / 3)
  newton <- convergence_rate(newton_raphson(function(x) x^2 - 2, 1), limit = sqrt(2))
  expect_near(newton$order, 2, 0.05)
  expect_identical(convergence_rate(newton_descent(curved, c(1, 1)))$type, "quadratic")
  expect_identical(
    convergence_rate(broyden_descent(function(x) exp(x) - 2 * x, 2))$type, "superlinear"
  )
  expect_identical(convergence_rate(1 / 1:200)$type, "sublinear")
  expect_output(print(convergence_rate(newton_descent(bowl, c(3, 4)))), "unknown")
})

test_that("Aitken's method is exact on geometric sequences and helps on others", {
  expect_equal(aitken(5 + 0.9^(1:6)), rep(5, 4))
  expect_identical(aitken(c(2, 2, 2, 2)), c(2, 2))
  expect_near(aitken(gradient_descent(bowl, c(a = 3, b = 4), K = 5)), matrix(0, 3, 2), 1e-10)
  iterates <- Reduce(function(x, i) cos(x), 1:12, 1, accumulate = TRUE)
  expect_lt(abs(tail(aitken(iterates), 1) - 0.7390851332), abs(iterates[13] - 0.7390851332) / 100)
  expect_bad_argument(aitken(1:2), "x")
})
