test_that("the result says which methods ran, and why", {
  plain <- minimize(rosenbrock, c(-1.2, 1))
  expect_identical(plain$plan[-2], data.frame(method = plain$method, steps = plain$iterations))
  expect_match(minimize(rosenbrock, c(-1.2, 1), method = "bfgs")$plan$reason, "asked for")
  linear <- minimize(sum, c(0, 0), lower = 0, constraints = function(x) x[1] + 2 * x[2] >= 4)
  expect_identical(linear$plan$reason, "the model is linear")
})

test_that("sparse Newton steps take over an ill-conditioned problem", {
  # A beam under its own weight, whose exact shape solves one linear system.
  n <- 400
  bending <- diff(diag(n + 2), differences = 2)[, -(1:2)]
  energy <- function(x) sum(diff(c(0, 0, x), differences = 2)^2) / 2 - sum(x) / n^3
  run <- minimize(energy, numeric(n))
  expect_identical(run$status, "converged")
  expect_identical(run$plan$method[[2]], "interior-point method")
  expect_equal(run$x_opt, solve(bending, solve(t(bending), rep(1 / n^3, n))), tolerance = 1e-5)
  expect_null(run$violation_k)
  expect_identical(sum(run$plan$steps), run$iterations)
})

test_that("a callback that does nothing changes no local run", {
  withr::local_seed(1)
  X <- matrix(rnorm(400), 40)
  lasso <- function(b) sum(log1p(exp(X %*% b - 1))) + 3 * sum(abs(b))
  watched <- minimize(lasso, rep(1, 10), control = list(callback = function(state) FALSE))
  expect_identical(watched[c("x_opt", "plan")], minimize(lasso, rep(1, 10))[c("x_opt", "plan")])
})

test_that("a problem of middle size starts with the method that suits its density", {
  withr::local_seed(1)
  X <- matrix(rnorm(20000), 500)
  ball <- function(b) sum(b^2) <= 1
  sparse <- minimize(function(b) sum(exp(b)), numeric(40), constraints = ball)
  expect_identical(sparse$plan$method, "interior-point method")
  expect_equal(sparse$x_opt, rep(-1 / sqrt(40), 40), tolerance = 1e-7)
  dense <- minimize(function(b) sum(exp(X %*% b)), numeric(40), constraints = ball)
  expect_identical(dense$plan$method, "sequential quadratic programming")
})

test_that("a formula without vectors soon turns to sparse Newton steps", {
  terms <- sprintf("%.0f * (x[%d] - 1)^2", (1:200)^3, 1:200)
  f <- eval(str2lang(paste("function(x)", paste(terms, collapse = " + "))))
  run <- minimize(f, numeric(200))
  expect_identical(run$status, "converged")
  expect_lt(run$iterations, 200)
  expect_equal(run$x_opt, rep(1, 200))
})
