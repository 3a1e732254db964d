test_that("they are vectorised over x and h, even if f is not", {
  h <- c(0.5, 0.25, 0.125)
  for (f in list(function(x) x^3, function(x) if (Re(x) > 0) x^3 else 0, function(x) sum(x^3))) {
    expect_equal(diff_forward(f, 1, h), 3 + 3 * h + h^2)
    expect_equal(diff_backward(f, 1, h), 3 - 3 * h + h^2)
    expect_equal(diff_central(f, 1:3, 0.5), 3 * (1:3)^2 + 0.25)
    expect_equal(diff_complex(f, 1:3, h), 3 * (1:3)^2 - h^2)
    expect_equal(d2f(f, 1, h), 6 + 6 * h)
  }
  expect_equal(diff_complex(function(x, k) exp(k * x), 0, 1e-200, k = 3), 3)
})

test_that("bad input is named", {
  expect_bad_argument(diff_central(sin, 1, 0), "h")
  expect_bad_argument(diff_central(sin, 1:3, 1:2), "h")
  expect_bad_argument(diff_forward(function(x) "a", 1), "f")
  expect_bad_argument(diff_complex(abs, 1), "f", "imaginary")
})

test_that("each column of Richardson's table gains two orders", {
  result <- richardson(function(x) x^5, 1, h = 0.5, levels = 3)
  expect_equal(unname(diag(result$table)), c(5 + 10 / 4 + 1 / 16, 5 - 1 / 64, 5))
  expect_near(richardson(function(x) sin(x^2), 1)$estimate, 2 * cos(1), 1e-13)
  expect_near(richardson(exp, 1, 0.5, order = 2)$estimate, exp(1), 1e-11)
  expect_near(richardson(exp, 1, levels = 30)$estimate, exp(1), 1e-11)
  expect_output(print(result), "Estimate: 5")
})

test_that("without h, derivatives are right at any scale of x and of f", {
  large <- c(1e3, -1e6, 1e9, 1e15, 1e60)
  small <- c(1e-4, 1e-7, 1e-12, 1e-60)
  cases <- list(
    list(function(x) x^3, function(x) 3 * x^2, function(x) 6 * x, c(large, small)),
    list(log, function(x) 1 / x, function(x) -1 / x^2, c(abs(large), small)),
    list(function(x) 1 / x, function(x) -1 / x^2, function(x) 2 / x^3, c(large, small)),
    list(sin, cos, function(x) -sin(x), c(1e3, 1e6)),
    list(exp, exp, exp, c(0, small, 300, -300)),
    list(function(x) exp(1e8 * x), \(x) 1e8 * exp(1e8 * x), \(x) 1e16 * exp(1e8 * x), c(0, 1e-8)),
    list(function(x) 1e5 + x^2, function(x) 2 * x, function(x) 2 + 0 * x, 3)
  )
  for (case in cases) {
    f <- case[[1]]
    x <- case[[4]]
    each <- function(method) vapply(x, function(point) c(method(f, point)), 0)
    extrapolated <- function(order) each(function(f, x) richardson(f, x, order = order)$estimate)
    first <- cbind(
      d1f(f, x), diff_backward(f, x), diff_central(f, x), diff_complex(f, x), each(num_grad),
      extrapolated(1)
    )
    expect_lt(max(abs(first / case[[2]](x) - 1)), 1e-5)
    second <- cbind(d2f(f, x), d2f(in_r(f), x), each(num_hessian), extrapolated(2))
    expect_lt(max(abs(second / case[[3]](x) - 1)), 1e-5)
  }
  expect_identical(d2f(function(x) x^2, 1000, h = 1e-6), 0)
  expect_identical(c(diff_backward(abs, 0), diff_central(abs, 0), d1f(floor, 2.5)), c(-1, 0, 0))
})
