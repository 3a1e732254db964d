# The kernels that take large matrices, designs and gathers by blocks.

# Several gradients in a row, since the later ones are found while the value is.
expect_steady_gradients <- function(f, gradient, x) {
  compiled <- objective(f, x)
  expect_identical(compiled$engine, "compiled")
  for (k in c(1:4, 1)) {
    point <- x + k * 0.01 * cos(seq_along(x))
    expect_equal(compiled$gradient(point), gradient(point), tolerance = 1e-11)
  }
}

test_that("large factorizations have R's values and the right derivatives", {
  withr::local_seed(1)
  for (n in c(32, 33, 49, 85)) {
    random <- function(columns = n) matrix(rnorm(n * columns), n) / sqrt(n)
    parts <- replicate(5, random(), simplify = FALSE)
    shuffled <- 4 * diag(n)[sample(n), ]
    mixed <- function(x) {
      shuffled + x[1] * parts[[1]] + x[2]^2 * parts[[2]] + x[3] * x[4] * parts[[3]] +
        sin(x[5]) * parts[[4]]
    }
    weights <- parts[[5]]
    B <- random(13)
    start <- c(0.5, 0.7, -0.4, 0.9, 0.3)
    expect_faithful(function(x) {
      A <- mixed(x)
      sum(solve(A) * weights, solve(A, B * x[1])^2, solve(A, B[, 1]), determinant(A)$modulus)
    }, start, tolerance = 1e-7)
    expect_faithful(function(x) {
      R <- chol(crossprod(mixed(x)))
      sum(
        R * weights, chol2inv(R) * weights, backsolve(R, B * x[5]) * B, forwardsolve(t(R), B[, 1]),
        backsolve(R, B, transpose = TRUE)^2, log(diag(R))
      )
    }, start, tolerance = 1e-7)
  }
})

test_that("a Gaussian process has the gradient of the textbook", {
  withr::local_seed(1)
  n <- 350
  squared <- as.matrix(dist(matrix(runif(2 * n), n)))^2
  y <- rnorm(n)
  signal <- function(p) exp(p[1] - squared * exp(p[2]))
  covariance <- function(p) signal(p) + diag(exp(p[3]), n)
  gradient <- function(p) {
    inverse <- solve(covariance(p))
    W <- inverse - tcrossprod(inverse %*% y)
    c(sum(W * signal(p)), -sum(W * signal(p) * squared) * exp(p[2]), sum(diag(W)) * exp(p[3]))
  }
  by_cholesky <- function(p) {
    R <- chol(covariance(p))
    sum(forwardsolve(t(R), y)^2) + 2 * sum(log(diag(R)))
  }
  by_elimination <- function(p) {
    sum(y * solve(covariance(p), y)) + c(determinant(covariance(p))$modulus)
  }
  for (f in list(by_cholesky, by_elimination)) {
    expect_equal(auto_grad(f, c(0, 2, -1)), gradient(c(0, 2, -1)), tolerance = 1e-9)
    expect_faithful(f, c(0, 2, -1))
  }
})

test_that("a large triangle's other half is not read, and a singular matrix is left to R", {
  n <- 50
  lower <- ifelse(lower.tri(diag(n)), NaN, 0)
  S <- 0.5^abs(outer(1:n, 1:n, "-"))
  expect_faithful(function(x) {
    sum(chol(S * x[1] + diag(x[2], n) + lower), backsolve(S * x[1] + diag(x[2], n) + lower, S)^2)
  }, c(1, 2))
  last <- diag(rep(0:1, c(n - 1, 1)))
  root <- function(x) tryCatch(sum(chol(S + x * last)), error = function(e) -1)
  inverse <- function(x) tryCatch(sum(solve(S %*% (diag(n) + x * last))), error = function(e) -1)
  for (f in list(root, inverse)) {
    compiled <- objective(f, 1)
    expect_identical(compiled$engine, "compiled")
    expect_identical(compiled$value(-1), -1)
    # Whether NaN is an error depends on R's LAPACK.
    expect_identical(compiled$value(NaN), f(NaN))
  }
})

test_that("products of matrices of awkward sizes have the right derivatives", {
  withr::local_seed(1)
  for (sizes in list(c(2, 130, 2), c(13, 1, 47), c(25, 7, 5), c(11, 170, 200))) {
    A <- matrix(rnorm(sizes[1] * sizes[2]), sizes[1])
    B <- matrix(rnorm(sizes[2] * sizes[3]), sizes[2])
    expect_faithful(function(x) {
      left <- sin(x[1] * A + x[2])
      right <- cos(x[3] * B) * x[1]
      mean((left %*% right)^2 + A %*% right * left %*% B + crossprod(t(left), right))
    }, c(0.5, 0.2, 0.8))
  }
})

test_that("a design matrix is taken along with the sum that reads it", {
  withr::local_seed(1)
  for (sizes in list(c(1024, 1), c(1301, 7), c(2600, 70), c(30011, 9))) {
    X <- matrix(rnorm(prod(sizes)), sizes[1]) / sqrt(sizes[2])
    y <- rpois(sizes[1], 2)
    b <- rnorm(sizes[2], sd = 0.3)
    poisson <- function(b) {
      eta <- X %*% b
      sum(b^2) - 3 * sum(y * eta - exp(eta))
    }
    expect_steady_gradients(poisson, function(b) c(2 * b - 3 * t(X) %*% (y - exp(X %*% b))), b)
    expect_equal(
      auto_hessian(poisson, b), diag(2, length(b)) + 3 * crossprod(X, c(exp(X %*% b)) * X)
    )
    expect_faithful(function(p) {
      eta <- p[1] + X %*% sin(p[-(1:2)])
      log(sum(log1p(((y - eta) / exp(p[2]))^2) - eta * eta / 9 + p[2] + 5))
    }, c(1, 0.2, b))
    # A second reader, a second design, and a design that carries no derivative to the sum.
    expect_faithful(function(b) sum(exp(X %*% b) - y) * (X %*% b)[1], b)
    expect_faithful(function(b) mean((y - X %*% b)^2 * exp(X %*% b^2)), b)
    expect_faithful(function(b) mean((y - b[1])^2 * (X %*% b < 100)), b)
  }
})

test_that("a row of a design that goes unused adds nothing to the gradient", {
  X <- cbind(sin(1:2000), cos(1:2000))
  X[7, 1] <- Inf
  f <- function(b) sum(exp(-(X %*% b)) + 1)
  expect_steady_gradients(f, function(b) -c(t(X[-7, ]) %*% exp(-X[-7, ] %*% b)), c(1, 2))
})

test_that("signs and constant factors reach the derivatives of a long sum", {
  y <- sin(1:700)
  expect_faithful(function(p) {
    sum(1 - p[1] * (2 - -(y - exp(p[2] * y))^2 / p[3]) - (y - sin(-(p[1] * y) * p[2])))
  }, c(0.5, 0.2, 2), tolerance = 1e-7)
})

test_that("squared distances in a loop over pairs keep their values and derivatives", {
  withr::local_seed(1)
  n <- 40
  for (dimensions in 2:5) {
    anchor <- rnorm(dimensions)
    expect_faithful(function(x) {
      points <- matrix(x, n)
      total <- 0
      for (i in 2:n) {
        for (j in 1:(i - 1)) {
          gap <- points[i, ] - points[j, ]
          total <- total + 1 / (1 + sum(gap^2)) + gap[1] * sum((anchor - points[j, ])^2) / n
        }
      }
      total
    }, rnorm(n * dimensions), tolerance = 1e-7)
  }
})

test_that("long runs of positions are gathered, whatever their spacing", {
  at <- c(1:100, rep(7, 90), 3, 9, 200:120, seq(1, 200, by = 3), 5, 5)
  weights <- cos(seq_along(at))
  f <- function(x) sum(weights * x[at]^2)
  x <- sin(1:200)
  totals <- vapply(1:200, function(k) sum(weights[at == k]), 0)
  expect_steady_gradients(f, function(x) 2 * totals * x, x)
  expect_faithful(f, x)
})
