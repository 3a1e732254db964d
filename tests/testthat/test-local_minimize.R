local_methods <- c("auto", "bfgs", "lbfgs", "newton", "nelder_mead")

expect_converged_at <- function(fit, x, tolerance = 1e-6) {
  expect_true(fit$status %in% c("converged", "optimal"))
  expect_near(fit$x_opt, x, tolerance)
}

test_engines("every method solves the classic problems, with and without bounds", {
  wood <- function(x) {
    rosenbrock(x[1:2]) + 90 * (x[4] - x[3]^2)^2 + (1 - x[3])^2 +
      10 * (x[2] + x[4] - 2)^2 + 0.1 * (x[2] - x[4])^2
  }
  for (method in local_methods) {
    solve <- function(...) minimize(..., method = method, control = engine())
    fit <- solve(rosenbrock, c(-1.2, 1))
    expect_converged_at(fit, c(1, 1))
    expect_true(all(diff(fit$f_hist) < 0))
    expect_identical(fit$x_hist[1, ], c(-1.2, 1))
    expect_converged_at(solve(wood, c(-3, -1, -3, -1)), rep(1, 4))
    expect_converged_at(solve(powell, c(3, -1, 0, 1)), numeric(4), 1e-3)
    expect_converged_at(solve(rosenbrock, c(-1.2, 1), upper = c(0.5, Inf)), c(0.5, 0.25))
    expect_converged_at(
      solve(function(x) 1e8 - bowl(x - 1), c(3, 4), maximize = TRUE), c(1, 1), 5e-3
    )
  }
})

test_that("it picks a method, and says which", {
  method <- function(f, x, ...) minimize(f, x, ...)$method
  y <- c(2, 3.1, 5.2, 8)
  t <- 1:4
  squares <- list(
    function(b) sum((y - b[1] * exp(b[2] * t))^2), function(b) crossprod(y - b[1] * t^b[2]),
    function(b) 3 + mean(t * (y - b[1] * t^b[2])^2) / 2 + 0.1 * sum(b * b), rosenbrock
  )
  for (f in squares) expect_identical(method(f, c(1, 1)), "Levenberg-Marquardt")
  expect_identical(
    method(function(b) -squares[[1]](b), c(1, 1), maximize = TRUE), "Levenberg-Marquardt"
  )
  expect_identical(method(function(x) sum(x^2) - x[1]^2 / 2, 1:2), "trust-region Newton")
  expect_identical(method(function(x) sum(cosh(x)), 1:20 / 10), "L-BFGS")
  expect_identical(method(function(x) sum(cosh(Re(x))), 1:2), "BFGS")
  expect_bad_argument(minimize(cosh, 1, method = "levenberg_marquardt"), "method", "squares")
  expect_bad_argument(minimize(cosh, 1, method = "newtn"), "method", "`newton`")
  expect_identical(method(cosh, 1, method = "L-BFGS-B"), "L-BFGS")
})

test_engines("parameters near 1e5 and 1e-5 need no scaling", {
  f <- function(x) cosh(x[1] / 1e5 - 2) + (x[2] * 1e5 - 3)^2 + sin(x[1] * x[2]) / 10
  z <- optim(
    c(2, 3), function(z) f(z * c(1e5, 1e-5)), method = "BFGS", control = list(reltol = 1e-16)
  )$par
  for (start in list(c(1e5, 1e-5), c(1, 1), c(0, 0))) {
    fit <- minimize(f, start, control = engine())
    expect_identical(fit$status, "converged")
    expect_near(fit$x_opt / c(1e5, 1e-5), z, 1e-4)
  }
  for (scale in c(1e-30, 1e30)) {
    expect_converged_at(
      minimize(function(x) scale * (rosenbrock(x) + 1), c(-1.2, 1), control = engine()), c(1, 1)
    )
  }
})

test_engines("NaN regions and bounds are respected", {
  for (method in local_methods) {
    f <- function(x) if (min(x) > 0) sum(x - log(x)) else NaN
    expect_converged_at(minimize(f, c(50, 0.001), method = method, control = engine()), c(1, 1))
    spy <- recorded(function(x) x[1]^2.5 + (x[2] + 1)^2 + (x[3] - 1)^2)
    expect_converged_at(minimize(spy$f, c(0, 2, 0), lower = 0, method = method), c(0, 0, 1))
    expect_gte(min(spy$points()), 0)
  }
})

test_engines("a saddle or a maximum is left, even from exactly on it", {
  for (method in local_methods) {
    fit <- minimize(
      function(x) x[1]^2 + x[2]^4 - x[2]^2, c(1, 0), method = method, control = engine()
    )
    expect_near(fit$f_opt, -0.25, 1e-10)
    expect_near(minimize(cos, 0, method = method, control = engine())$f_opt, -1, 1e-10)
  }
  expect_near(minimize(function(x) x^2 - abs(x), 0, control = engine())$f_opt, -0.25)
})

test_engines("what has no optimum is never called converged", {
  expect_warning(fit <- minimize(function(x) x[1] + x[2]^2, 1:2, control = engine()), "no optimum")
  expect_identical(fit$status, "diverged")
  separated <- function(b) sum(log1p(exp(-b * c(1, 2, 0.5))))
  hopeless <- list(
    function(x) exp(-x), function(x) 1 + 1 / x^2, separated, function(x) x^3,
    function(x) -log(abs(x))
  )
  for (f in hopeless) {
    expect_false(suppressWarnings(minimize(f, 1, control = engine()))$status == "converged")
  }
  expect_match(minimize(function(x) 3, 1:2, control = engine())$message, "Nothing moved.*flat")
  steps <- minimize(function(x) floor(x)^2, 7.5, control = engine())
  expect_true(steps$status != "converged" || steps$f_opt == 0)
  withr::local_seed(1)
  expect_false(minimize(function(x) bowl(x) + runif(1), c(3, 4))$status == "converged")
})

test_engines("kinks are minimised, and certified", {
  withr::local_seed(1)
  X <- cbind(1, matrix(rnorm(120), 40))
  y <- drop(X %*% 1:4) + rt(40, 2)
  exact <- simplex_algorithm(
    cbind(X, diag(40), -diag(40)), y, rep(0:1, c(4, 80)),
    dir = "=", maximize = FALSE, lower = rep(c(-Inf, 0), c(4, 80))
  )
  expect_converged_at(
    minimize(function(b) sum(abs(y - X %*% b)), numeric(4), control = engine()), exact$x_opt[1:4],
    1e-4
  )
  expect_converged_at(
    minimize(function(x) max(abs(x - 1:3)), numeric(3), control = engine()), 1:3, 1e-5
  )
  ridge <- function(x) 8 * abs(x[2] - x[1]^2) + (1 - x[1])^2
  expect_converged_at(minimize(ridge, c(-1.2, 1), control = engine()), c(1, 1), 1e-3)
})

test_that("a redundant parameter is reported", {
  y <- c(1, 2.2, 2.9)
  fit <- minimize(function(b) sum((y - (b[1] + b[2]) * 1:3)^2), c(1, 1))
  expect_identical(fit$status, "converged")
  expect_match(fit$message, "level along some")
  fit <- minimize(function(b) -sum(dnorm(y, (b[1] + b[2]) * 1:3, log = TRUE)), c(1, 1))
  expect_bad_argument(vcov(fit), "object", "not positive definite")
})

test_that("many variables, with many bounds active, agree with the closed form", {
  target <- sin(1:2000)
  weights <- 10^seq(0, 3, length.out = 2000)
  fit <- minimize(
    function(x) sum(weights * cosh(x - target)), numeric(2000), lower = -0.5, upper = 0.5,
    control = list(history = FALSE)
  )
  expect_converged_at(fit, pmin(pmax(target, -0.5), 0.5), 1e-4)
  chain <- function(x) sum(100 * (x[-1] - x[-100]^2)^2 + (1 - x[-100])^2)
  expect_converged_at(minimize(chain, rep(c(-1.2, 1), 50)), rep(1, 100))
})

test_engines("coef() and vcov() agree with glm", {
  reference <- glm(am ~ wt + hp, binomial, mtcars, control = list(epsilon = 1e-14))
  X <- model.matrix(reference)
  likelihood <- function(b, y) sum(dbinom(y, 1, plogis(X %*% b), log = TRUE))
  fit <- minimize(
    likelihood, 0 * coef(reference), y = mtcars$am, maximize = TRUE, control = engine()
  )
  expect_equal(coef(fit), coef(reference), tolerance = 1e-6)
  expect_equal(vcov(unserialize(serialize(fit, NULL))), vcov(reference), tolerance = 1e-5)
})

test_that("vcov() gives no variance to what a constraint fixes, and keeps the data of the fit", {
  counts <- c(10, 30, 60)
  fit <- minimize(
    function(p) -sum(counts * log(p)), rep(1 / 3, 3), equality = function(p) sum(p) - 1
  )
  p <- counts / 100
  expect_equal(vcov(fit), (diag(p) - outer(p, p)) / 100)
  counts[1] <- 11
  expect_equal(vcov(fit), (diag(p) - outer(p, p)) / 100)
})

test_that("a tolerance of the user's stops the run without claiming convergence", {
  for (control in list(list(f_abs = 0.1), list(target = 2), list(grad_norm = 5))) {
    expect_identical(
      minimize(rosenbrock, c(-1.2, 1), method = "bfgs", control = control)$status, "stopped"
    )
  }
  expect_identical(minimize(rosenbrock, c(-1.2, 1), K = 5)$status, "iteration_limit")
  expect_identical(
    minimize(bowl, c(0, 0))[c("status", "iterations")], list(status = "converged", iterations = 0)
  )
})

test_that("a likelihood whose best value lies at infinity is not called converged", {
  withr::local_seed(4)
  status <- function(X, y, compile) {
    f <- function(b) sum(log1p(exp(X %*% b)) - y * X %*% b)
    minimize(f, numeric(ncol(X)), control = list(compile = compile))$status
  }
  for (compile in rep(c(TRUE, FALSE), 5)) {
    X <- cbind(1, matrix(rnorm(120), 60))
    expect_false(status(X, X[, 2] > X[, 3], compile) == "converged")
    rare <- seq_len(60) <= 6
    expect_false(status(cbind(X, rare), rare | runif(60) < 0.5, compile) == "converged")
  }
  expect_identical(minimize(function(x) x^12, 1)$status, "converged")
})
