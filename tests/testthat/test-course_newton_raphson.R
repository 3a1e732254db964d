test_engines("roots are found, in one variable and in several", {
  run <- newton_raphson(function(x) x^2 - 2, 1, control = engine())
  expect_near(run$x_hist[1:4], c(1, 3 / 2, 17 / 12, 577 / 408), 1e-9)
  expect_near(run$x_opt, sqrt(2), 1e-15)
  expect_identical(run[c("status", "engine")], list(status = "converged", engine = engine_name))
  system <- function(p, r) c(sum(p^2) - r^2, p["y"] - exp(p["x"]))
  run <- newton_raphson(system, c(x = 1, y = 2), r = 2, control = engine())
  expect_near(system(run$x_opt, 2), c(0, 0), 1e-14)
  for (f in list(
    sin, function(x) x^2, function(x) (x - 1)^3 - (x - 1)^4 / 9, function(x) 1e20 * (exp(x) - 3)
  )) {
    expect_identical(newton_raphson(f, 0.5, 200, control = engine())$status, "converged")
  }
})

test_engines("no root is claimed where there is none", {
  for (f in list(
    function(x) x^2 + 1, function(x) exp(-x), function(x) 1 / x, function(x) x^3 - 2 * x + 2
  )) {
    expect_false(newton_raphson(f, 1, control = engine())$status == "converged")
  }
  expect_match(
    newton_raphson(function(x) x^2 - 1, 0, control = engine())$message, "zero or singular"
  )
  expect_warning(
    newton_raphson(function(x) if (x > 0) log(x) else NaN, 5, control = engine()), "nearer"
  )
})

test_that("evaluations are counted, and the system has to be square", {
  spy <- recorded(function(x) x^2 - 2)
  expect_equal(newton_raphson(spy$f, 1)$evaluations, nrow(spy$points()))
  expect_bad_argument(newton_raphson(sum, 1:2), "f", "2 numbers")
  expect_bad_argument(newton_raphson(function(x) 1 / x, 0), "x")
})
