test_that("smooth functions in kinked spellings get no false claim, and are solved", {
  verdicts <- vapply(1:300, solve_spelt, "")
  expect_identical(which(startsWith(verdicts, "false")), integer())
  expect_gt(mean(verdicts == "solved"), 0.97)
})

expect_solves <- function(fit, x, tolerance = 1e-5) {
  expect_identical(fit$status, "converged")
  expect_near(fit$x_opt, x, tolerance)
}

test_engines("ties, limiting cases and inner searches do not end a run", {
  solve <- function(...) minimize(..., control = engine())
  expect_solves(solve(safe_logistic(cbind(rep(1, 10)), rep(0:1, c(2, 8))), 0, lower = 0), log(4))
  expect_solves(solve(function(b) (ifelse(b > 0, b, 0) - 1)^2 + b / 10, 0, lower = 0), 0.95)
  z <- withr::with_seed(1, (runif(300)^-0.3 - 1) / 0.3)
  pareto <- function(p) {
    if (abs(p[2]) < 1e-6) return(sum(log(p[1]) + z / p[1]))
    sum(log(p[1]) + (1 + 1 / p[2]) * log(1 + p[2] * z / p[1]))
  }
  support <- function(p) -p[1] - p[2] * max(z)
  expect_solves(
    suppressWarnings(solve(pareto, c(1, 0), lower = c(0.01, -1), inequality = support)),
    c(1.17014, 0.06318), 1e-4
  )
  far <- function(p) sum(p) - 20
  expect_solves(
    solve(function(p) (bisected_root(p[1]) - 2)^2 + (p[2] - 1)^2, c(3, 0), inequality = far),
    c(10, 1)
  )
  expect_solves(
    solve(function(p) sum(p^2), c(3, 1), equality = function(p) bisected_root(sum(p)) - 2), c(5, 5)
  )
  for (band in c(1e-6, 1e-3)) {
    seamed <- function(p) p[1]^2 + if (abs(p[2]) < band) 1 else (p[2] - 1)^2
    expect_solves(solve(seamed, c(1, 1e-8)), 0:1)
    expect_solves(solve(seamed, c(1, 0), inequality = far), 0:1)
  }
  expect_near(newton_raphson(function(a) bisected_root(a) - 2, 3, control = engine())$x_opt, 10)
})

test_that("zero distances do not stall a map of cities", {
  miles <- as.matrix(UScitiesD)
  stress <- function(p) {
    sum((miles - sqrt(outer(p[1:10], p[1:10], "-")^2 + outer(p[11:20], p[11:20], "-")^2))^2)
  }
  fit <- minimize(stress, withr::with_seed(1, rnorm(20, 0, 500)))
  expect_identical(fit$status, "converged")
  expect_near(fit$f_opt, 641.3631, 1e-3)
})

test_that("a wrong gradient is noticed", {
  f <- function(p) sum((p - 1:2)^2)
  wrong <- function(p) 2 * (p - 1:0)
  for (inequality in list(NULL, function(p) sum(p^4) - 99)) {
    expect_warning(
      fit <- minimize(f, c(0, 0), gradient = wrong, inequality = inequality),
      class = "optimlab_warning_gradient"
    )
    expect_solves(fit, 1:2)
  }
  run <- gradient_descent(f, c(0, 0), gradient = wrong, control = list(grad_norm = 1e-4))
  expect_match(run$message, "disagrees")
})

statuses <- function(f, x, control) {
  vapply(list(NULL, function(x) -1 - x[1]^2), function(inequality) {
    suppressWarnings(minimize(f, x, inequality = inequality, K = 2000, control = control))$status
  }, "")
}

test_engines("an optimum at infinity is not claimed, in whatever direction it lies", {
  withr::local_seed(1)
  rare <- seq_len(60) > 54
  X <- cbind(1, rnorm(60), rare) %*% rbind(c(1, 1, 0), c(0, 1, 1), c(1, -1, 2))
  y <- rare | runif(60) < 0.5
  counts <- c(0, 0, 0, 3, 4, 2)
  endless <- list(
    list(safe_logistic(X, y), numeric(3)),
    list(safe_logistic(cbind(X, X[, 1] + X[, 2]), y), numeric(4)),
    list(function(x) 5 + exp(-sum(x)) + diff(x)^2, 0:1),
    list(function(x) 5 + exp(-sum(x)) + diff(x)^2, 50:51),
    list(function(x) 5 + exp(2000 - sum(x)) + diff(x)^2, c(1000, 1000)),
    list(function(b) -sum(dpois(counts, exp(b[1] + b[2] * (counts > 0)), log = TRUE)), c(0, 0)),
    list(function(b) sum((2 * 1:10 + (1:10)^2 / 50 - b[1] * 1:10 / (b[2]^2 + 1:10))^2), c(10, 2))
  )
  for (case in endless) expect_false("converged" %in% statuses(case[[1]], case[[2]], engine()))
})

test_that("with many variables, too", {
  gaps <- seq(-1, 1, length.out = 400)
  fit <- minimize(function(x) 5 + exp(-mean(x)) + sum((x - mean(x) - gaps)^2), numeric(400))
  expect_match(fit$message, "infinity")
})

test_engines("a level floor that is attained still counts", {
  y <- 2 * 1:10 + (1:10)^2 / 50
  level <- list(
    list(function(b) sum((y - b[1] * b[2] * 1:10)^2), c(1, 5)),
    list(function(b) -sum(c(3, 5, 9) * (b - log(sum(exp(b))))), numeric(3)),
    list(function(b) (b[1] - 1)^2 + 2, c(0, 0)),
    list(function(b) sum(pmax(1 - b, 0)^2), c(0, 0))
  )
  for (case in level) {
    expect_true(all(statuses(case[[1]], case[[2]], engine()) %in% c("converged", "optimal")))
  }
})

test_that("so do ratios, circles of optima and badly scaled designs", {
  year <- cbind(1, 1860:1959, (1860:1959)^2)
  counts <- c(discoveries)
  deviance <- function(b) -sum(dpois(counts, exp(year %*% b), log = TRUE))
  for (compile in c(TRUE, FALSE)) {
    trend <- minimize(deviance, numeric(3), control = list(compile = compile))
    expect_identical(trend$status, "converged")
    expect_equal(trend$f_opt, -c(logLik(glm(counts ~ poly(year[, 2], 2), poisson))))
  }
  sharpe <- function(w) sum(w * 1:3) / sqrt(sum(w^2))
  expect_identical(minimize(sharpe, c(1, 1, 1), maximize = TRUE)$status, "converged")
  apart <- function(x) 1 - sum((x[1:2] - x[3:4])^2)
  expect_identical(
    minimize(function(x) sum(x^2), numeric(4), inequality = apart)$status, "converged"
  )
})

test_that("a noisy plateau is not an optimum", {
  skip_if_not_installed("deSolve")
  skip_on_cran()
  sick <- c(45, 62, 121, 198, 291, 440, 571, 830, 1287, 1975, 2744, 4515)
  rates <- function(t, s, p) list(p[1] * s[1] * s[2] * c(-1, 1) - c(0, p[2] * s[2]))
  squares <- function(p) {
    capture.output(path <- deSolve::ode(c(1.4e9 - 1, 1), 0:11, rates, p))
    sum((sick - path[, 3])^2)
  }
  fit <- suppressWarnings(minimize(squares, c(0.001, 0.4), lower = 0, upper = c(0.1, 0.5)))
  expect_true(fit$status != "converged" || fit$f_opt < 2e7)
  near <- suppressWarnings(minimize(squares, c(8e-10, 0.4), lower = 0, upper = c(0.1, 0.5)))
  expect_lt(near$f_opt, 3e6)
})

test_engines("infeasible is claimed for convex constraints, and not where they are merely flat", {
  status <- function(inequality) {
    minimize(function(x) sum(x^2), c(0, 0), inequality = inequality, control = engine())$status
  }
  expect_identical(status(function(x) c(sum(abs(x)) - 1, 3 - x[1])), "infeasible")
  expect_identical(status(function(x) c(exp(x[1]) - x[2], x[2] - x[1])), "infeasible")
  expect_identical(status(function(x) 1 - pmax(x[1] - 5, 0)), "converged")
  expect_false(status(function(x) 0.5 - exp(-sum((x - 30)^2))) == "infeasible")
  expect_false(status(function(x) 3 - floor(x[1] / 2)) == "infeasible")
})

test_that("a message describes the point that is printed, and what the run was doing", {
  expect_match(
    newton_descent(function(x) x^4 - x^2, 0.1)$message, "local maximum.*last row of `x_hist`"
  )
  expect_match(newton_descent(function(x) 5 - (x - 2)^2, 0)$message, "minus sign.*x = 2")
  expect_match(newton_descent(bowl, c(3, 4))$message, "stopped moving after step 1;")
  expect_match(gradient_descent(function(x) 5 - (x - 2)^2, 0)$message, "lacks a minus sign")
  expect_warning(gradient_descent(function(x) -x^4, 2), "lacks a minus sign")
  expect_warning(gradient_descent(function(x) x^4, 9), "smaller `a`")
})

test_engines("a constraint with a huge, a zero or a tied gradient gets no false claim", {
  solve <- function(n, g) {
    minimize(sum, numeric(n), inequality = g, lower = 0, K = 500, control = engine())
  }
  for (n in c(2, 3, 6)) {
    fit <- solve(n, function(x) 10 - prod(x^(1 / n)))
    expect_true(fit$status != "converged" || abs(fit$f_opt - 10 * n) < 1e-5)
    expect_false(isTRUE(fit$f_opt < 10 * n - 1e-5))
  }
  expect_false(check_kkt(sum, 1e-16, inequality = function(x) 10 - sqrt(x), lower = 0)$satisfied)
  expect_false(solve(6, function(x) 1000 - prod(x))$status == "infeasible")
  expect_false(solve(5, function(x) 10 - min(x))$status == "infeasible")
})

test_that("differences suit a badly scaled design under constraints too", {
  year <- 1860:1959
  design <- cbind(1, year, year^2)
  counts <- c(discoveries)
  deviance <- function(b) -sum(dpois(counts, exp(design %*% b), log = TRUE))
  fit <- function(...) minimize(deviance, numeric(3), ..., control = list(compile = FALSE))

  slack <- fit(inequality = function(b) b[2] - 100)
  expect_identical(slack$status, "converged")
  expect_equal(slack$f_opt, -c(logLik(glm(counts ~ poly(year, 2), poisson))))

  binding <- fit(inequality = function(b) b[2] - 1)
  expect_identical(binding$status, "converged")
  forced <- residuals(lm(year ~ I(year^2)))
  expect_equal(binding$f_opt, -c(logLik(glm(counts ~ I(year^2), poisson, offset = forced))))
})

test_that("a point outside a cusp is not called its optimum", {
  horn <- function(x) c(x[2] - x[1]^3, -x[2] - x[1]^3)
  run <- minimize(function(x) x[1], c(1, 0), inequality = horn)
  expect_true(run$status != "converged" || abs(run$f_opt) < 1e-5)
  expect_output(print(check_kkt(function(x) x[1], c(0, 0), inequality = horn)), "not regular")
})
