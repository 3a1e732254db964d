test_that("the lecture's approximations are near the exact ones", {
  f <- function(x) x^2 / exp(x)
  h <- seq(0, 5, length.out = 11)
  expect_near(taylor_1(f, 2.5, h), taylor_polynomial(f, 2.5, 1)(h), 1e-5)
  expect_near(taylor_2(f, 2.5, h), taylor_polynomial(f, 2.5, 2)(h), 1e-3)
})

test_that("known series come out exactly", {
  terms <- function(f, order, x = 0) coef(taylor_polynomial(f, x, order))
  expect_exact(terms(sin, 7), c(0, 1, 0, -1 / 6, 0, 1 / 120, 0, -1 / 5040))
  expect_exact(terms(exp, 100), 1 / factorial(0:100))
  expect_exact(terms(function(x) x / (1 - x - x^2), 10), c(0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55))
  expect_exact(terms(log, 30, 1)[-1], -(-1)^(1:30) / 1:30)
  expect_exact(terms(function(x) (1 + x)^2.5, 12), choose(2.5, 0:12))
  expect_exact(terms(function(x) x^4, 6), c(0, 0, 0, 0, 1, 0, 0))
  expect_exact(terms(tan, 7), c(0, 1, 0, 1 / 3, 0, 2 / 15, 0, 17 / 315))
  expect_exact(terms(lgamma, 12, 2.5)[-1], psigamma(2.5, 0:11) / factorial(1:12))
  expect_identical(terms(function(x) 3, 2), c(3, 0, 0))
  expect_identical(terms(exp, 0), 1)
})

test_that("the polynomial of any function converges to it", {
  f <- function(x) {
    total <- x^x + pnorm(x, log.p = TRUE) * tanh(x) + gamma(x) * atan2(x, 2) + plogis(x)
    for (k in 1:300) total <- total + sqrt(k + x) / k^2
    total
  }
  expect_near(taylor_polynomial(f, 1.5, 30)(c(1.2, 1.8)), c(f(1.2), f(1.8)), 1e-12)
})

test_that("it prints as one would write it, and refuses what it cannot do", {
  expect_output(
    print(taylor_polynomial(function(x) x^2, 1, 3)), "1 + 2 (x - 1) + 1 (x - 1)^2", fixed = TRUE
  )
  expect_bad_argument(taylor_polynomial(sqrt, 0, 2), "f", "order 1")
  expect_error(taylor_polynomial(function(x) besselJ(x, 0), 1, 2), class = "optimlab_error_compile")
  expect_bad_argument(taylor_polynomial(sin, 1:2, 2), "x")
  expect_bad_argument(taylor_polynomial(sin, 1, 1e6), "order")
})

test_that("in several variables the polynomial is Theorem 6's", {
  f <- function(x, k = 1) k * x[1]^2 * x[2]
  # f = 1 + 2 d1 + d2 + d1^2 + 2 d1 d2 + d1^2 d2 around (1, 1).
  expect_equal(taylor_1(f, c(1, 1), c(1.1, 1.2)), 1.4)
  expect_equal(taylor_2(f, c(1, 1), rbind(c(1.1, 1.2), c(1, 3)), k = 2), c(2.9, 6))
  second <- taylor_polynomial(f, c(1, 1), 2)
  expect_equal(second(c(1.1, 1.2)), f(c(1.1, 1.2)) - 0.1^2 * 0.2)
  expect_equal(coef(second)$hessian, rbind(c(2, 2), c(2, 0)))
  expect_output(print(second), "1 + 2 d1 + d2 + d1^2 + 2 d1 d2", fixed = TRUE)
  expect_equal(unserialize(serialize(second, NULL))(c(1, 3)), 3)
  expect_bad_argument(taylor_polynomial(f, c(1, 1), 3), "order")
  expect_bad_argument(taylor_2(f, c(1, 1), 1:3), "h")
})

test_that("far from 0 and near it, the terms are right whether f compiles or not", {
  for (wrap in list(identity, in_r)) {
    expect_equal(taylor_2(wrap(function(x) x^2), 1000, 1100), 1100^2)
    expect_equal(taylor_1(wrap(log), 1e-9, 2e-9), log(1e-9) + 1)
    expect_equal(taylor_2(wrap(log), 1e9, 2e9), log(1e9) + 1 / 2, tolerance = 1e-7)
    expect_equal(taylor_2(wrap(sin), 1e6, 1e6 + 1), sin(1e6) / 2 + cos(1e6), tolerance = 1e-6)
  }
})

test_that("a function that can be read either way has to be told which", {
  f <- function(x) sum(x^2)
  expect_bad_argument(taylor_1(f, c(1, 2), c(2, 3)), "x", "matrix")
  expect_equal(taylor_1(Vectorize(f), c(1, 2), c(2, 3)), c(3, 8))
  expect_equal(taylor_1(f, c(1, 2), rbind(c(2, 3))), 11)
})

test_that("points are matched by name, and may be a data frame", {
  f <- function(p) p[["a"]]^2 * p[["b"]]
  expect_equal(taylor_2(f, c(a = 1, b = 2), c(1, 3)), 3)
  first <- taylor_polynomial(f, c(a = 1, b = 2), 1)
  expect_equal(first(c(b = 2, a = 1)), 2)
  expect_equal(first(expand.grid(b = 2:3, a = 1)), c(2, 3))
})
