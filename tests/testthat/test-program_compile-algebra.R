# R's value at `point` for a program compiled at `start`, whether or not it is left to R.
value_from <- function(f, start, point) {
  compiled <- objective(f, start)
  expect_identical(compiled$engine, "compiled")
  compiled$value(point)
}

test_that("factorizations of every small order have R's values and the right derivatives", {
  withr::local_seed(1)
  for (n in c(1:5, 9)) {
    B <- matrix(rnorm(n * 2), n)
    weights <- matrix(rnorm(n * n), n)
    start <- rnorm(n * n) + 3 * diag(n)[sample(n), ]
    expect_faithful(function(x) {
      A <- matrix(x, n)
      sum(solve(A) * weights, solve(A, B)^2, solve(A, B[, 1]), det(A) / 3^n, determinant(A)$modulus)
    }, c(start))
    expect_faithful(function(x) {
      R <- chol(crossprod(matrix(x, n)) + diag(n))
      sum(
        R * weights, chol2inv(R) * weights, backsolve(R, B) * B, forwardsolve(t(R), B[, 1]),
        backsolve(R, B, transpose = TRUE)^2, forwardsolve(t(R), B, transpose = TRUE)^3
      )
    }, c(start))
  }
})

test_that("the pivot is chosen at each point, and a tie between pivots is no edge", {
  f <- function(x) sum(solve(matrix(x, 2), 1:2) * 3:4) + det(matrix(x, 2))
  expect_equal(value_from(f, c(3, 1, 1, 2), c(0, 1, 1, 0)), f(c(0, 1, 1, 0)))
  kept <- attr(objective(f, c(3, 1, 1, 2)), "state")$kept
  expect_null(attr(cpp_kept_evaluate(kept, c(1, 1, 2, -1), 1), "doubt"))
})

test_that("a singular or indefinite matrix is left to R", {
  inverse <- function(x) tryCatch(sum(solve(matrix(x, 2))), error = function(e) -1)
  root <- function(x) tryCatch(sum(chol(matrix(x, 2))), error = function(e) -1)
  for (point in list(c(1, 1, 1, 1), c(1, 0, 0, 1e-17), c(NaN, 0, 0, 1))) {
    expect_identical(value_from(inverse, c(2, 1, 1, 2), point), inverse(point))
  }
  expect_identical(value_from(root, c(2, 1, 1, 2), c(1, 2, 2, 1)), -1)
  level <- function(x) log(abs(det(x %o% x + (x[1] - 0.1) * diag(3))))
  expect_identical(value_from(level, 1:3, c(0.1, 0.7, 0.3)), level(c(0.1, 0.7, 0.3)))
})

test_that("a matrix beyond the size limit is factored by R", {
  expect_identical(objective(function(x) det(diag(x, 1001))^2, 1)$call, quote(det(diag(x, 1001))))
  expect_faithful(function(x) sum(solve(diag(300) + 1, rep(x, 300))^2), 1)
})

test_that("vectors of every length are sorted, with ties in R's order", {
  withr::local_seed(1)
  for (n in c(1:18, 100)) {
    weights <- matrix(rnorm(5 * n), n)
    f <- function(x) {
      sum(weights * cbind(sort(x), order(x), order(x, decreasing = TRUE), cummax(x), cummin(x)))
    }
    point <- round(rnorm(n))
    expect_equal(value_from(f, rnorm(n), point), f(point))
  }
})

test_that("sparse matrices of each kind multiply from either side", {
  skip_if_not_installed("Matrix")
  full <- matrix(c(2, 0, 1, 0, 0, 0, 4, 0, 3), 3)
  kinds <- list(full, full + t(full), full * upper.tri(full), diag(1:3))
  for (A in c(lapply(kinds, Matrix::Matrix, sparse = TRUE), Matrix::Diagonal(3))) {
    expect_faithful(function(x) {
      X <- matrix(x, 3)
      sum(as.vector(A %*% X)^2 * 1:6) + sum(as.matrix(t(X) %*% A) * 1:6) +
        sum(Matrix::crossprod(A, x[1:3])^3) + sum(Matrix::t(A) %*% x[4:6] * 1:3)
    }, sin(1:6))
  }
})
