test_that("a dual number takes a constant one, and prints its parts", {
  A <- DualNumber(5, c(1, 0, 0))
  expect_identical((A * DualNumber(2))$eps, c(2, 0, 0))
  expect_output(print(A), "\\$eps\n\\[1\\] 1 0 0")
})

test_that("plain numbers mix in on either side", {
  x <- DualNumber(2, 1)
  slopes <- vapply(
    list(x + 3, 3 + x, x - 3, 3 - x, 3 * x, x / 4, 4 / x, 3^x, x^x, -x, (-x)^2), `[[`, 0, "eps"
  )
  expect_equal(slopes, c(1, 1, 1, -1, 3, 0.25, -1, 9 * log(3), 4 * (1 + log(2)), -1, 4))
  expect_true(x > 1 && 3 >= x && x == DualNumber(2, 5))
  expect_identical((x * 1:3)$eps, c(1, 2, 3))
})

test_that("functions of dual numbers agree with differences", {
  names <- c(
    "abs", "sqrt", "exp", "expm1", "log", "log1p", "log2", "log10", "sin", "cos", "tan", "sinpi",
    "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "atanh", "gamma", "lgamma", "digamma",
    "trigamma", "floor"
  )
  for (f in c(mget(names, baseenv()), function(x) log(x, 3))) {
    expect_equal(f(DualNumber(c(0.3, 0.6), 1))$eps, diff_central(f, c(0.3, 0.6)), tolerance = 1e-7)
  }
  f <- function(x) prod(x) + max(x[1], x[3], 0) * mean(cumsum(x)) / length(x) + sum(c(x, 1)^2)
  expect_equal(f(DualNumber(c(1, 0, 3), diag(3)))$eps, num_grad(f, c(1, 0, 3)), tolerance = 1e-7)
})

test_that("double brackets take an element, as they do of a vector", {
  x <- DualNumber(c(a = 3, b = 4), diag(2))
  expect_equal(unname((x[[1]] * x[["b"]])$eps), c(4, 3))
  expect_identical(x[["val"]], c(a = 3, b = 4))
  expect_equal(unname(optimlab::schaffer(x)$eps), auto_grad(schaffer, c(3, 4)))
})

test_that("bad dual numbers are refused", {
  expect_bad_argument(DualNumber("a"), "val")
  expect_bad_argument(DualNumber(1:3, 1:2), "eps")
  expect_bad_argument(DualNumber(1, 1:2) + DualNumber(1, 1:3), "eps")
  expect_bad_argument(DualNumber(1, 1) + "a", "e2")
  expect_bad_argument(cummax(DualNumber(1, 1)), "x")
})
