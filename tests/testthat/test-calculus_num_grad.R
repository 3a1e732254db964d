test_that("the step is the lecture's h, either side", {
  expect_equal(num_grad(function(x) x^3, 1, h = 0.5), 3.25)
  expect_equal(num_hessian(function(x) x^4, 1, h = 0.5), matrix(14))
})

test_that("they agree with numDeriv", {
  skip_if_not_installed("numDeriv")
  x <- c(3, -1, 0, 1)
  expect_near(num_grad(powell, x), numDeriv::grad(powell, x))
  expect_near(num_hessian(powell, x), numDeriv::hessian(powell, x), 1e-3)
})

test_that("names and data get through", {
  f <- function(p, centre) (p["a"] - centre)^2 * p["b"]
  expect_equal(num_grad(f, c(a = 3, b = 2), centre = 1), c(a = 8, b = 4), tolerance = 1e-8)
  expect_identical(colnames(num_hessian(f, c(a = 3, b = 2), centre = 1)), c("a", "b"))
  expect_bad_argument(num_grad(bowl, 1:2, h = 0), "h")
  expect_bad_argument(num_grad(function(x) x, 1:2), "f")
})

test_that("each variable gets a step of its own", {
  f <- function(p) p[1]^2 * log(p[2])
  x <- c(1e8, 1e-8)
  expect_near(num_grad(f, x) / c(2e8 * log(1e-8), 1e24), c(1, 1))
  expect_near(num_hessian(f, x) / rbind(c(2 * log(1e-8), 2e16), c(2e16, -1e32)), rep(1, 4), 1e-5)
  expect_near(num_hessian(function(p) 1 + sin(p[1] * p[2]), c(1, 0)), c(0, 1, 1, 0), 1e-5)
  expect_near(num_hessian(function(p) p[1] * p[2], c(1e8, 3e8)), c(0, 1, 1, 0), 1e-5)
})

test_that("the differences that stand in for exact derivatives are right far from 0", {
  suppressMessages({
    both <- in_r(function(p) c(sin(p[1]), p[1]^3 * p[2]))
    expect_near(directional_derivative(both, c(1e6, 1), 1:0) / c(cos(1e6), 3e12), c(1, 1))
    expect_near(auto_grad(in_r(sin), 1e6), cos(1e6))
    expect_near(auto_hessian(in_r(sin), 1e6), -sin(1e6))
  })
})
