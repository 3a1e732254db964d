test_that("a linear method is linear at every length, with its slowest rate", {
  turned <- function(x) bowl(c(x[1] + x[2], x[1] - x[2]) / sqrt(2))
  for (K in c(4:12, 15, 20, 25, 30, 40, 50, 100, 300, 1000)) {
    for (f in list(bowl, turned)) {
      run <- gradient_descent(f, c(3, 4), K = K)
      for (limit in list(NULL, c(0, 0))) {
        found <- convergence_rate(run, limit)[c("type", "rate")]
        expect_equal(found, list(type = "linear", rate = 0.975), tolerance = 1e-4, info = K)
      }
    }
  }
  for (K in c(12, 20, 30, 50)) {
    three <- gradient_descent(function(x) sum(c(0.1, 1, 4) * x^2), c(1, 2, 3), K = K)
    expect_equal(convergence_rate(three)$rate, 0.98, tolerance = 1e-4)
    curved <- gradient_descent(function(x) cosh(x[1] / 2) + cosh(x[2]) + x[2]^2, c(1, 2), K = K)
    expect_equal(
      convergence_rate(curved)[c("type", "rate")], list(type = "linear", rate = 0.975),
      tolerance = 0.01
    )
    expect_equal(
      convergence_rate(gradient_descent(bowl, c(3, 4), K = K)$f_hist)$rate, 0.975^2,
      tolerance = 1e-4
    )
  }
  for (K in c(20, 50, 150, 500, 1e5)) {
    expect_identical(convergence_rate(1 / seq_len(K))$type, "sublinear")
    expect_identical(
      convergence_rate(gradient_descent(function(x) sum(x^4), c(1, 0.7), K = K))$type, "sublinear"
    )
  }
  expect_identical(convergence_rate(gradient_descent(bowl, c(3, 4), 1, 30))$type, "unknown")
})
