# Past 300 variables, dense matrices are decomposed in steps that a time limit can stop.
large_form <- function(n = 330) {
  set.seed(1)
  noise <- matrix(rnorm(n * n), n)
  noise + t(noise)
}

test_that("large linear systems are solved as R solves them", {
  form <- large_form()
  right <- rnorm(nrow(form))
  start <- numeric(nrow(form))
  f <- function(x) sum(x * (form %*% x)) / 2 - sum(right * x)
  expect_equal(newton_descent(f, start, K = 2)$x_hist[2, ], solve(form, right), ignore_attr = TRUE)
  expect_equal(broyden_descent(f, start, K = 2)$x_hist[2, ], solve(form, right), ignore_attr = TRUE)
  expect_equal(newton_raphson(function(x) c(form %*% x) - right, start)$x_opt, solve(form, right))
  singular <- newton_raphson(function(x) c(x[-1] - 1, x[2]), start)
  expect_identical(singular$status, "stalled")
})

test_that("large Hessians have the eigenvalues and vectors that R finds", {
  form <- large_form()
  n <- nrow(form)
  low_rank <- tcrossprod(form[, 1:3])
  for (hessian in list(form, low_rank, diag(rep(1:3, length.out = n)), 0 * form)) {
    point <- classify_point(function(x) sum(x * (hessian %*% x)) / 2, numeric(n))
    expect_equal(sort(point$eigenvalues), rev(eigen(hessian)$values))
  }
  definite <- crossprod(form) / n + diag(n)
  right <- rnorm(n)
  f <- function(x) sum(x * (definite %*% x)) / 2 - sum(right * x)
  expect_equal(minimize(f, numeric(n), method = "newton")$x_opt, solve(definite, right))
})

test_that("a large program with dependent constraints meets its KKT system", {
  form <- large_form(400)
  definite <- crossprod(form) / 400 + diag(400)
  rows <- matrix(rnorm(320 * 400), 320)
  system <- rbind(cbind(definite, t(rows)), cbind(rows, matrix(0, 320, 320)))
  repeated <- rows[c(1:320, 1:5), ]
  run <- minimize(
    function(x) sum(x * (definite %*% x)) / 2, numeric(400),
    equality = function(x) c(repeated %*% x) - 1
  )
  expect_identical(run$status, "optimal")
  expect_equal(run$x_opt, solve(system, rep(0:1, c(400, 320)))[1:400], tolerance = 1e-6)
})

test_that("a time limit ends dense work with the best point so far", {
  limit <- list(max_time = 0.2, progress = FALSE)
  valley <- function(x) sum(100 * (x[-1] - x[-1000]^2)^2 + (1 - x[-1000])^2)
  start <- rep(-1.2, 1000)
  runs <- list(
    minimize(valley, start, method = "newton", control = limit),
    minimize(valley, start, inequality = function(x) sum(x^2) - 2000, control = limit)
  )
  for (run in runs) {
    expect_identical(run$status, "time_limit")
    expect_equal(run$f_opt, valley(run$x_opt))
    expect_lte(run$f_opt, valley(start))
  }
})
