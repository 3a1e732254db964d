# Objectives in the styles that people write. `name` picks the same function in native/*.cpp.

rosenbrock_vector_problem <- function(n) c(rosenbrock_problem(n), name = "rosenbrock", y = 0)

rosenbrock_loop_problem <- function(n) {
  f <- function(x) {
    total <- 0
    for (i in 1:(n - 1)) total <- total + 100 * (x[i + 1] - x[i]^2)^2 + (1 - x[i])^2
    total
  }
  utils::modifyList(rosenbrock_vector_problem(n), list(f = f))
}

lennard_jones_problem <- function(pairs) {
  set.seed(1)
  n <- round(sqrt(2 * pairs))
  side <- seq_len(ceiling(n^(1 / 3)))
  lattice <- as.matrix(expand.grid(side, side, side))[seq_len(n), ]
  f <- function(x) {
    atoms <- matrix(x, ncol = 3)
    energy <- 0
    for (i in 1:(n - 1)) {
      for (j in (i + 1):n) {
        r2 <- sum((atoms[i, ] - atoms[j, ])^2)
        energy <- energy + 4 * (1 / r2^6 - 1 / r2^3)
      }
    }
    energy
  }
  list(name = "lennard_jones", x = c(1.1 * lattice) + stats::runif(3 * n, 0, 0.1), y = 0, f = f)
}

garch_problem <- function(days) {
  set.seed(1)
  y <- stats::rnorm(days)
  f <- function(p) {
    h <- numeric(days)
    h[1] <- 1
    total <- 0
    for (t in 2:days) {
      h[t] <- p[1] + p[2] * y[t - 1]^2 + p[3] * h[t - 1]
      total <- total + 0.5 * (log(h[t]) + y[t]^2 / h[t])
    }
    total
  }
  list(name = "garch", x = c(0.1, 0.1, 0.8), y = y, f = f)
}

mixture_problem <- function(points) {
  set.seed(1)
  y <- stats::rnorm(points, sample(c(-1, 2), points, replace = TRUE))
  f <- function(p) {
    share <- plogis(p[1])
    -sum(log(share * dnorm(y, p[2], exp(p[4])) + (1 - share) * dnorm(y, p[3], exp(p[5]))))
  }
  list(name = "mixture", x = c(0.2, -0.5, 1.5, 0.1, -0.1), y = y, f = f)
}

# The negative marginal log-likelihood, in three usual ways. The parameters are the logarithms of
# the signal's variance, the squared length scale and the variance of the noise.
gaussian_process_problems <- function(n) {
  set.seed(1)
  x <- stats::runif(n, 0, 10)
  y <- sin(x) + stats::rnorm(n, sd = 0.3)
  squared <- outer(x, x, "-")^2
  covariance <- function(p) exp(p[1]) * exp(-squared / (2 * exp(p[2]))) + diag(exp(p[3]), n)
  list(
    "chol() and backsolve()" = function(p) {
      R <- chol(covariance(p))
      sum(y * backsolve(R, forwardsolve(t(R), y))) / 2 + sum(log(diag(R)))
    },
    "solve() and determinant()" = function(p) {
      K <- covariance(p)
      (sum(y * solve(K, y)) + as.numeric(determinant(K)$modulus)) / 2
    },
    "chol2inv()" = function(p) {
      R <- chol(covariance(p))
      drop(t(y) %*% chol2inv(R) %*% y) / 2 + sum(log(diag(R)))
    }
  )
}
