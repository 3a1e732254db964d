treated <- Puromycin[Puromycin$state == "treated", ]
enzyme <- rate ~ top * conc / (half + conc)

test_that("usual curves get their best fit from all ones, without random numbers", {
  withr::local_seed(1)
  cases <- c(observed_curves(), simulated_curves(), replicate(10, enzyme_curve(), FALSE))
  seed <- .Random.seed
  for (case in cases) {
    fit <- fit_from_ones(case)
    expect_identical(fit$status, "converged", info = deparse1(case$model))
    expect_lte(fit$f_opt, best_from_near(case) * (1 + 1e-5), label = deparse1(case$model))
  }
  expect_identical(.Random.seed, seed)
  expect_equal(coef(fit_from_ones(cases$season))[["b"]], 12, tolerance = 0.01)
  expect_gt(coef(fit_from_ones(cases$peak))[["c"]], 0)
})

test_that("no step crosses a pole, but one may cross a removable singularity", {
  best <- deviance(nls(enzyme, treated, c(top = 200, half = 0.1)))
  f <- function(p) sum((treated$rate - p[1] * treated$conc / (p[2] + treated$conc))^2)
  run <- minimize(f, c(1, 1))
  expect_equal(run$f_opt, best)
  expect_gt(min(run$x_hist[, 2]), -min(treated$conc))
  in_r <- least_squares(enzyme, c(top = 1, half = 1), treated, control = list(compile = FALSE))
  expect_equal(in_r$f_opt, best)

  x <- 1:9
  y <- (x^-0.5 - 1) / -0.5
  expect_equal(minimize(function(p) sum((y - (x^p - 1) / p)^2), 0.7)$x_opt, -0.5)
})

test_that("growth against calendar years is the fit against shifted years", {
  sales <- data.frame(year = 2000:2012, y = 40 * 1.07^(0:12) + sin(1:13))
  peer <- nls(y ~ a * exp(b * (year - 2000)), sales, c(a = 40, b = 0.05))
  fit <- least_squares(y ~ a * exp(b * year), c(a = 1, b = 0), sales)
  expect_equal(coef(summary(fit))["b", 1:2], coef(summary(peer))["b", 1:2], tolerance = 1e-5)
  new <- data.frame(year = 2015)
  expect_equal(predict(fit, new), predict(peer, new), tolerance = 1e-6)
  expect_message(
    moved <- least_squares(y ~ a * exp(b * year), c(a = 1, b = 1), sales),
    class = "optimlab_message_moved"
  )
  falling <- least_squares(rev(y) ~ a * r^year, c(a = 1, r = 1), sales)
  for (run in list(fit, moved, falling)) {
    expect_identical(run$status, "converged")
    expect_equal(run$f_opt, deviance(peer))
  }
})

test_that("finite bounds are searched, and are kept", {
  hour <- seq(0, 12, by = 0.2)
  lower <- c(0, 0, 0)
  upper <- c(4, 6, 7)
  gaps <- function(p) {
    stopifnot(p >= lower, p <= upper)
    1.5 * sin(2.6 * hour + 0.7) - p[1] * sin(p[2] * hour + p[3])
  }
  for (compile in list(NULL, FALSE)) {
    fit <- expect_no_warning(least_squares(
      gaps, c(2, 0.5, 3), lower = lower, upper = upper, control = list(compile = compile)
    ))
    expect_equal(fit$x_opt[1:2], c(1.5, 2.6), tolerance = 1e-6)
  }
})

test_that("a best fit at infinity, or a saddle, is not called converged", {
  x <- 1:10
  for (compile in list(NULL, FALSE)) {
    control <- list(compile = compile)
    line <- least_squares(x^1.1 ~ a * x / (b + x), c(a = 1, b = 1), lower = 0, control = control)
    expect_false(line$status == "converged")
    # The best factor would be about 1e-600.
    steep <- least_squares(2^x ~ a * exp(b * (x + 2000)), c(a = 1, b = 0), control = control)
    expect_false(steep$status == "converged")
    # At 0 the Jacobian has full rank and the gradient vanishes, but f has a maximum.
    hill <- least_squares(function(p) c(p, 2 - p^2), 0, control = control)
    expect_equal(hill$f_opt, 1.75)
  }
})

test_that("residuals that stay in R take few calls", {
  calls <- 0
  gaps <- function(p) {
    calls <<- calls + 1
    treated$rate - p[1] * treated$conc / (p[2] + treated$conc)
  }
  fit <- least_squares(gaps, c(200, 0.1), control = list(compile = FALSE))
  expect_identical(fit$status, "converged")
  expect_lte(calls, 32)
  rounded <- least_squares(function(p) round(gaps(p), 6), c(200, 0.1))
  expect_equal(rounded$x_opt, fit$x_opt, tolerance = 1e-3)
})
