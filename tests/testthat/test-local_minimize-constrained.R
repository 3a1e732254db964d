test_engines("Hock-Schittkowski problems are solved, and check_kkt confirms the multipliers", {
  problems <- source(test_path("fixtures", "hock_schittkowski.R"), local = TRUE)$value
  for (p in problems) for (method in c("auto", "sqp")) {
    fit <- do.call(minimize, c(p[-1], list(method = method, control = engine())))
    expect_true(fit$status %in% c("converged", if (method == "auto") "optimal"))
    expect_near(fit$f_opt, p$best, 1e-6 * (1 + abs(p$best)))
    report <- check_kkt(p$f, fit$x_opt, p$equality, p$inequality, lower = p$lower, upper = p$upper)
    expect_true(report$satisfied)
    expect_equal(c(fit$lambda, fit$mu), c(report$lambda, report$mu), tolerance = 1e-4)
  }
})

test_that("quadratic programs meet the KKT conditions, worked out here", {
  withr::local_seed(1)
  for (n in c(2, 5, 5, 12, 25)) {
    Q <- crossprod(matrix(rnorm(n * n), n)) + diag(n) / 100
    q <- 5 * rnorm(n)
    A <- matrix(rnorm(2 * n * n), 2 * n)
    for (compile in c(TRUE, FALSE)) {
      fit <- minimize(function(x) x %*% Q %*% x / 2 + sum(q * x), rep(3, n),
        equality = function(x) sum(x), inequality = function(x) A %*% x - 1,
        control = list(compile = compile)
      )
      slack <- drop(A %*% fit$x_opt - 1)
      expect_near(drop(Q %*% fit$x_opt + q + fit$lambda + crossprod(A, fit$mu)), numeric(n), 1e-5)
      expect_true(all(fit$mu >= 0, slack < 1e-8, abs(fit$mu * slack) < 1e-6))
    }
  }
})

test_that("linear programs agree with the simplex algorithm", {
  withr::local_seed(2)
  verdicts <- replicate(150, {
    lp <- random_lp()
    expected <- do.call(simplex_algorithm, lp)
    fit <- suppressWarnings(do.call(minimize, c(lp_as_functions(lp), K = 300, method = "sqp")))
    switch(expected$status,
      optimal = fit$status == "converged" && abs(
        fit$f_opt - expected$f_opt
      ) < 1e-6 * (1 + abs(fit$f_opt)),
      infeasible = fit$status == "infeasible" && is.na(fit$f_opt),
      unbounded = fit$status != "converged"
    )
  })
  expect_identical(which(!verdicts), integer())
})

test_engines("it leaves a constrained maximum, and a start where the constraint has no slope", {
  circle <- function(x) sum(x^2) - 2
  for (start in list(c(1, 1), c(0, 0))) {
    fit <- minimize(sum, start, equality = circle, control = engine())
    expect_near(c(fit$x_opt, fit$lambda), c(-1, -1, 0.5))
  }
  twice <- minimize(
    bowl, c(3, 4), equality = function(x) c(1, 2) * (sum(x) - 9), control = engine()
  )
  expect_near(twice$x_opt, c(8, 1))
})

test_that("the best point is the best feasible one", {
  fit <- minimize(bowl, c(0, 0), inequality = function(x) 1 - x[2])
  expect_near(fit$x_opt, c(0, 1))
  expect_lt(tail(fit$violation_k, 1), 1e-9)
  at_start <- minimize(bowl, c(0, 0), inequality = function(x) 1 - x[2], K = 1, method = "sqp")
  expect_identical(at_start$f_opt, NA_real_)
  discs <- function(x) c(sum(x^2) - 1, sum((x - 3)^2) - 1)
  expect_identical(minimize(bowl, c(1, 0), inequality = discs)$status, "infeasible")
})

test_that("bad constraints are named", {
  expect_bad_argument(minimize(bowl, 1:2, equality = function(x) NaN), "x", "`equality`")
  expect_bad_argument(minimize(bowl, 1:2, equality = sum, method = "bfgs"), "method")
  expect_bad_argument(
    minimize(bowl, 1:2, inequality = function(x) if (x[1] == 1) -1 else 1:2), "inequality"
  )
})
