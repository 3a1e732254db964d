minimum_of <- function(Q, cost, A = matrix(0, 0, length(cost)), b = numeric(), ...) {
  solve_qp(A, b, cost, quadratic = Q, maximize = FALSE, ...)
}

test_that("published optima are met, with their duals", {
  # Problems 21 and 35 of Hock and Schittkowski.
  run <- minimum_of(
    diag(c(0.02, 2)), c(0, 0), c(10, -1), 10,
    dir = ">=", lower = c(2, -50), upper = 50, constant = -100
  )
  expect_identical(run$x_opt, c(2, 0))
  expect_equal(c(run$f_opt, run$duals, run$reduced_costs), c(-99.96, 0, 0.04, 0))

  Q <- rbind(c(4, 2, 2), c(2, 4, 0), c(2, 0, 2))
  run <- minimum_of(Q, c(a = -8, b = -6, c = -4), rbind(cap = c(1, 1, 2)), 3, constant = 9)
  expect_equal(run$x_opt, c(a = 4 / 3, b = 7 / 9, c = 4 / 9), tolerance = 1e-12)
  expect_equal(run[c("f_opt", "duals", "slacks")], list(
    f_opt = 1 / 9, duals = c(cap = -2 / 9), slacks = c(cap = 0)
  ))
  expect_identical(run$x_hist[nrow(run$x_hist), ], run$x_opt)
  expect_equal(run$f_hist[[length(run$f_hist)]], run$f_opt)
})

test_that("every claim on random models has its proof, in any units", {
  withr::local_seed(1)
  statuses <- replicate(150, {
    qp <- random_qp(sample(c(6, 20), 1, prob = c(4, 1)))
    run <- solve_qp(model_of(qp))
    agrees <- same_answer(solve_qp(model_of(rescaled_qp(qp, 4))), run)
    if (agrees && has_quadratic_proof(model_of(qp), run)) run$status else "wrong"
  })
  expect_setequal(statuses, c("optimal", "infeasible", "unbounded"))
})

test_that("a dense portfolio agrees with quadprog, with exact zeros", {
  skip_if_not_installed("quadprog")
  withr::local_seed(2)
  n <- 300
  risk <- tcrossprod(matrix(rnorm(n * 5), n)) / 5 + diag(runif(n, 0.1, 1))
  gain <- runif(n, 0, 0.2)
  peer <- quadprog::solve.QP(risk, gain, cbind(1, diag(n)), c(1, numeric(n)), 1)
  for (scale in c(1e-10, 1e8)) {
    run <- minimum_of(scale * risk, -scale * gain, rep(1, n), 1, dir = "=")
    expect_equal(run$x_opt, peer$solution, tolerance = 1e-9)
    expect_setequal(which(run$x_opt == 0), setdiff(peer$iact, 1) - 1)
  }
})

test_that("a long sparse chain agrees with isotonic regression", {
  withr::local_seed(3)
  n <- 2000
  y <- seq_len(n) / 100 + rnorm(n)
  steps <- data.frame(
    row = seq_len(n - 1), column = c(seq_len(n - 1), 2:n), value = rep(c(1, -1), each = n - 1)
  )
  squares <- data.frame(row = seq_len(n), column = seq_len(n), value = 1)
  run <- minimum_of(squares, -y, steps, numeric(n - 1), lower = -Inf)
  expect_equal(run$x_opt, stats::isoreg(y)$yf, tolerance = 1e-8)
})

test_that("ill-conditioned, singular and oddly scaled models are solved", {
  X <- cbind(1, unname(as.matrix(datasets::longley[1:6])))
  y <- datasets::longley$Employed
  run <- minimum_of(crossprod(X), -drop(y %*% X), lower = -Inf)
  expect_equal(run$x_opt, unname(stats::lm.fit(X, y)$coefficients), tolerance = 1e-6)

  twice <- minimum_of(diag(2), c(0, 0), rbind(c(1, 1), c(2, 2)), c(2, 4), dir = "=")
  expect_equal(twice$x_opt, c(1, 1))
  expect_identical(minimum_of(diag(2), c(0, 0))$x_opt, c(0, 0))
  for (size in c(1e-15, 1e12)) {
    expect_equal(minimum_of(diag(4), size * c(-1, 1, -2, 0))$x_opt / size, c(1, 0, 2, 0))
  }
  for (far in c(1e8, 1e25)) {
    run <- minimum_of(diag(2), c(-3, -1), c(1, 1), 1, lower = -far, upper = far)
    expect_equal(run$x_opt, c(1.5, -0.5))
  }
  expect_equal(minimum_of(diag(c(1, 1e-14)), c(-1, -1))$x_opt, c(1, 1e14))
})

test_that("a run that escapes along a flat valley is not called optimal", {
  withr::local_seed(4)
  valley <- list(
    A_mat = rbind(c(1, 0, 3, 2), c(0, -1, -2, 0)), b_vec = c(0, -1), c_vec = c(-3, 0, 4, -1),
    maximize = FALSE, lower = c(-2, -Inf, 0, -Inf), upper = c(Inf, Inf, Inf, -1),
    quadratic = tcrossprod(c(1, -1, 1, 0))
  )
  statuses <- replicate(40, solve_qp(model_of(rescaled_qp(valley, 2)))$status)
  expect_setequal(statuses, "unbounded")
  twice <- rbind(c(1, -1), c(1, -1))
  gap <- minimum_of(diag(2), c(-1e9, -1e9), twice, c(0, 1e-3), dir = c("<", ">"))
  expect_identical(gap$status, "infeasible")
})

test_that("the point does not drift along a direction that costs nothing", {
  Q <- tcrossprod(c(0, 1, 1, 0)) + diag(c(1, 0, 0, 1))
  run <- minimum_of(Q, c(-1, -3, -3, 1), c(1, 2, 0, 0), 1, lower = c(0, -Inf, -Inf, 0))
  expect_equal(run$f_opt, -5, tolerance = 1e-9)
  expect_lt(max(abs(run$x_opt)), 1e4)
})

test_that("duals are the rates at which the value changes", {
  model <- lp_model(
    rbind(c(2, 1), c(1, -1)), c(4, -1), c(10, 7), dir = c("<=", ">="), quadratic = -diag(2)
  )
  rates <- vapply(1:2, function(i) {
    value <- function(by) solve_qp(replace(model, "rhs", list(model$rhs + by * (1:2 == i))))$f_opt
    (value(1e-4) - value(-1e-4)) / 2e-4
  }, 0)
  expect_equal(solve_qp(model)$duals, rates, tolerance = 1e-7)
})

test_that("a model that is not convex is refused by name", {
  refusal <- function(Q, ...) {
    expect_error(
      solve_qp(c(1, 1, 1), 1, c(a = 0, b = 0, c = 0), quadratic = Q, ...),
      class = "optimlab_error_nonconvex"
    )$message
  }
  expect_match(refusal(diag(3)), "maximize = FALSE")
  expect_match(refusal(diag(c(1e9, -1e-9, 1)), maximize = FALSE), "`b`")
  expect_match(refusal(rbind(c(0, 1, 0), c(1, 0, 0), c(0, 0, 1)), maximize = FALSE), "`a`")
  expect_match(refusal(1.5001 * diag(3) - 0.5001, maximize = FALSE), "not convex")
  expect_identical(minimum_of(1.5 * diag(3) - 0.5, numeric(3))$status, "optimal")
  fixed <- minimum_of(rbind(c(-1, 1), c(1, 1)), c(0, 0), lower = c(2, -9), upper = c(2, 9))
  expect_equal(fixed$x_opt, c(2, -2))
})

test_that("limits and callbacks stop a run", {
  model <- read_mps(system.file("extdata", "portfolio.mps", package = "optimlab"))
  short <- solve_qp(model, K = 2)
  expect_identical(list(short$status, nrow(short$x_hist)), list("iteration_limit", 3L))
  expect_identical(solve_qp(model, control = list(max_time = 0))$status, "time_limit")
  stopped <- solve_qp(model, control = list(callback = function(state) state$k == 4))
  expect_identical(list(stopped$status, stopped$iterations), list("stopped", 3))
  expect_output(print(solve_qp(model)), "iterations")
})
