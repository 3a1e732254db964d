test_that("derivatives agree with analytic ones to 1e-12", {
  x <- c(3, -1, 0, 1)
  expect_exact(auto_grad(powell, x), c(306, -144, -2, -310))
  expect_exact(auto_hessian(powell, x), rbind(
    c(482, 20, 0, -480), c(20, 212, -24, 0), c(0, -24, 58, -10), c(-480, 0, -10, 490)
  ))
  withr::local_seed(1)
  X <- matrix(rnorm(6000), 1000)
  y <- rbinom(1000, 1, 0.3)
  b <- rnorm(6)
  p <- plogis(drop(X %*% b))
  forms <- list(
    function(b) sum(log1p(exp(X %*% b)) - y * (X %*% b)),
    function(b) -sum(dbinom(y, 1, plogis(X %*% b), log = TRUE))
  )
  for (f in forms) {
    expect_equal(auto_grad(f, b), drop(crossprod(X, p - y)), tolerance = 1e-12)
    expect_equal(auto_hessian(f, b), crossprod(X, X * p * (1 - p)), tolerance = 1e-12)
  }
  z <- rgamma(50, 2)
  gamma_fit <- function(q) sum(dgamma(z, q[1], q[2], log = TRUE))
  expect_exact(auto_grad(gamma_fit, c(3, 2)), c(sum(log(2 * z) - digamma(3)), sum(1.5 - z)))
  expect_exact(auto_hessian(gamma_fit, c(3, 2)), 50 * rbind(c(-trigamma(3), 0.5), c(0.5, -0.75)))
})

test_that("each rule agrees with R's symbolic derivative, in the tails too", {
  for (name in c(
    "exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "log1p", "expm1",
    "log2", "log10", "gamma", "lgamma", "digamma", "pnorm", "dnorm"
  )) {
    first <- D(call(name, quote(x)), "x")
    for (x in c(0.01, 0.7, 25)) {
      expect_exact(auto_grad(get(name), x), eval(first))
      expect_exact(auto_hessian(get(name), x), eval(D(first, "x")))
    }
  }
  expect_exact(auto_grad(plogis, 40), dlogis(40))
})

test_that("a value that is not taken adds nothing, not even NaN", {
  x <- c(-1, 0, 4)
  expect_identical(
    suppressWarnings(auto_grad(function(x) sum(ifelse(x > 0, sqrt(x), x^2)), x)), c(-2, 0, 0.25)
  )
  expect_identical(suppressWarnings(auto_grad(function(x) sum(sqrt(x)[x > 0]), x)), c(0, 0, 0.25))
  expect_identical(suppressWarnings(diag(auto_hessian(function(x) log(x)[3], x))), c(0, 0, -1 / 16))
  X <- rbind(c(1, 2), c(NA, 1))
  expect_identical(auto_grad(function(b) sum(X %*% b, na.rm = TRUE), c(1, 1)), c(1, 2))
  expect_identical(auto_grad(function(p) sum(c(0, 1)^p + sqrt(p * c(0, 4))), 1), 1)
  expect_identical(auto_grad(function(x) prod(x), c(0, 2, 3)), c(6, 0, 0))
})

test_that("where there is no derivative, there is no number", {
  expect_identical(auto_grad(sqrt, 0), Inf)
  expect_true(is.na(suppressWarnings(auto_grad(log, -1))))
})

test_that("Jacobians are right, wide or tall, and carry names", {
  expect_identical(
    auto_jacobian(function(p) c(s = sum(p), q = p[["a"]] * p[["b"]]), c(a = 2, b = 5)),
    rbind(s = c(a = 1, b = 1), q = c(5, 2))
  )
  t <- 1:7
  expect_exact(
    auto_jacobian(function(b) b[1] * exp(b[2] * t), c(2, 0.1)), cbind(1, 2 * t) * exp(0.1 * t)
  )
  A <- matrix(sin(1:54), 9)
  expect_exact(auto_jacobian(function(x) A %*% x, 1:6), A)
  expect_exact(auto_jacobian(function(x) x %*% A, 1:9), t(A))
  expect_identical(auto_jacobian(sqrt, c(0, 4)), diag(c(Inf, 0.25)))
})

test_that("a directional derivative is the gradient times the direction", {
  expect_exact(
    directional_derivative(rosenbrock, c(2, 1), c(3, 4)), sum(auto_grad(rosenbrock, c(2, 1)) * 3:4)
  )
  expect_exact(directional_derivative(bowl, c(4, 1), c(3, 4), normalize = TRUE), 2.2)
  expect_bad_argument(directional_derivative(bowl, c(4, 1), 1), "direction")
  expect_bad_argument(directional_derivative(bowl, c(4, 1), c(0, 0), normalize = TRUE), "direction")
})

test_that("a function that does not compile gets differences, and says so", {
  f <- function(x) sinpi(x[1] / 3) * x[2]
  slope <- c(pi / 3, sinpi(1 / 3))
  expect_message(g <- auto_grad(f, 1:2), "sinpi", class = "optimlab_message_differences")
  expect_near(g, slope, 1e-9)
  expect_near(suppressMessages(auto_hessian(f, 1:2))[1, 2], pi / 6)
  expect_near(suppressMessages(auto_jacobian(f, 1:2)), slope, 1e-9)
  expect_near(suppressMessages(directional_derivative(f, 1:2, c(1, 1))), sum(slope), 1e-9)
  expect_bad_argument(auto_jacobian(function(x) "a", 1), "f")
  expect_bad_argument(auto_grad(function(x) x, 1:2), "f")
})

test_that("the gradient checker finds the wrong entry", {
  for (f in list(bowl, function(x) bowl(x) + 0 * cospi(x[1]))) {
    expect_true(check_gradient(f, c(3, 0), function(x) c(x[1] / 4, 2 * x[2]))$passed)
    check <- check_gradient(f, c(3, 4), function(x) c(x[1] / 4, 2.01 * x[2]))
    expect_identical(check$table$passed, c(TRUE, FALSE))
    expect_output(print(check), "differs from .* for x2")
  }
})

test_that("long vectors, which run in blocks, give the same derivatives", {
  for (n in c(513, 3000, 4e5)) {
    x <- sin(seq_len(n))
    f <- function(x) {
      gap <- x[-1] - x[-n]^2
      sum(100 * gap^2 + (1 - x[-n])^2) + sum((gap * x[1])[-1] - gap[-1] * x[1])
    }
    gap <- x[-1] - x[-n]^2
    expect_true(compiles(f, x))
    expect_near(auto_grad(f, x), c(-400 * x[-n] * gap - 2 * (1 - x[-n]), 0) + c(0, 200 * gap), 1e-8)
  }
})

test_that("Hessians of regression models are exact, whether or not their rows are separate", {
  withr::local_seed(1)
  X <- matrix(rnorm(600 * 12), 600) %*% diag(10^seq(-3, 3, length.out = 12))
  X[1, ] <- 0
  b <- rnorm(12) / 10^seq(-2, 4, length.out = 12)
  rates <- drop(exp(X %*% b))
  shares <- rates / sum(rates)
  poisson <- crossprod(X, X * rates)
  expect_entries <- function(f, expected) {
    sizes <- sqrt(diag(expected) %o% diag(expected))
    expect_lt(max(abs(auto_hessian(f, b) - expected) / sizes), 1e-12)
  }
  expect_entries(function(b) sum(exp(X %*% b)), poisson)
  expect_entries(function(b) sum(exp(X %*% b)) + sum(b^4), poisson + diag(12 * b^2))
  expect_entries(
    function(b) sum(exp(X %*% b)) + 1e-9 * b[1] * b[2],
    replace(poisson, c(2, 13), poisson[[2]] + 1e-9)
  )
  expect_entries(
    function(b) log(sum(exp(X %*% b))), crossprod(X, X * shares) - crossprod(shares %*% X)
  )
})

test_that("curvature survives a huge intermediate value", {
  expect_near(drop(auto_hessian(function(x) log(1 + exp(x)), 400)), 0, 1e-14)
})
