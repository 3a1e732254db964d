rows <- 60001
X <- cbind(1, outer(seq_len(rows), 1:13, function(i, j) sin(i * j)))
y <- as.double(cos(seq_len(rows) * 1.7) + X[, 2] > 0)

test_that("long sums and tall products give the same run on any number of threads", {
  logistic <- function(b) {
    eta <- X %*% b
    sum(log1p(exp(eta)) - y * eta)
  }
  fits <- lapply(1:2, function(threads) {
    minimize(logistic, numeric(14), control = list(threads = threads))
  })
  expect_identical(fits[[1]]$x_hist, fits[[2]]$x_hist)
  expect_identical(fits[[1]]$f_hist, fits[[2]]$f_hist)
  reference <- glm.fit(X, y, family = binomial(), control = list(epsilon = 1e-14))
  expect_equal(fits[[2]]$x_opt, reference$coefficients, tolerance = 1e-7)
  weights <- reference$fitted.values * (1 - reference$fitted.values)
  expect_equal(auto_hessian(logistic, reference$coefficients), crossprod(X, weights * X))
})

test_that("the parts of a long sum join up where its vectors overlap", {
  chain <- function(x) sum(100 * (x[-1] - x[-rows]^2)^2 + (1 - x[-rows])^2)
  x <- X[, 2]
  bend <- x[-1] - x[-rows]^2
  expected <- c(-400 * x[-rows] * bend - 2 * (1 - x[-rows]), 0) + c(0, 200 * bend)
  expect_equal(auto_grad(chain, x), expected, tolerance = 1e-13)
  expect_equal(objective(chain, x)$value(x / 2), chain(x / 2), tolerance = 1e-15)
})

test_that("a tall matrix times a few columns has the right derivatives", {
  expect_faithful(function(b) mean(tanh(X[1:3000, 1:4] %*% matrix(b, 4))^2), sin(1:12))
})
