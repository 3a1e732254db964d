interior <- function(...) minimize(..., method = "interior")

expect_solved <- function(fit, best, tolerance = 1e-8) {
  testthat::expect_identical(fit$status, "converged")
  testthat::expect_lt(abs(fit$f_opt - best), tolerance * (1 + abs(best)))
}

hanging_chain <- function(links, length = 1.5, sag = 2) {
  size <- length / (links + 1)
  along <- seq_len(links) / (links + 1)
  list(
    f = function(z) size * sum(z[links + 1:links]), x = c(along, -sag * along * (1 - along)),
    equality = function(z) {
      (diff(c(0, z[1:links], 1))^2 + diff(c(0, z[links + 1:links], 0))^2) / size^2 - 1
    }
  )
}

test_that("Hock-Schittkowski problems are solved, and check_kkt confirms the multipliers", {
  problems <- source(test_path("fixtures", "hock_schittkowski.R"), local = TRUE)$value
  for (p in problems) {
    fit <- do.call(interior, p[-1])
    expect_solved(fit, p$best, 1e-6)
    report <- check_kkt(p$f, fit$x_opt, p$equality, p$inequality, lower = p$lower, upper = p$upper)
    expect_true(report$satisfied)
    expect_equal(c(fit$lambda, fit$mu), c(report$lambda, report$mu), tolerance = 1e-4)
  }
})

test_that("a long chain hangs as a catenary, also from a straight or an arched start", {
  a <- uniroot(function(a) 2 * a * sinh(0.5 / a) - 1.5, c(0.1, 1), tol = 1e-12)$root
  energy <- integrate(function(t) a * (cosh(t / a) - cosh(0.5 / a)) * cosh(t / a), -0.5, 0.5)$value
  for (sag in c(2, 0, -2)) {
    fit <- do.call(minimize, hanging_chain(1500, sag = sag))
    expect_solved(fit, energy, 1e-6)
    expect_identical(fit$method, "interior-point method")
    expect_lt(fit$iterations, 100)
    expect_lt(tail(fit$violation_k, 1), 1e-9)
  }
})

test_that("the largest entropy with a given mean is Gibbs's, in any units", {
  level <- seq(0, 1, length.out = 2000)
  gibbs <- exp(-3 * level) / sum(exp(-3 * level))
  for (unit in c(1, 1e-8, 1e8)) {
    fit <- minimize(function(p) -unit * sum(p * log(p)), rep(1 / 2000, 2000),
      lower = 0, equality = function(p) c(sum(p) - 1, sum(level * (p - gibbs)) / unit),
      maximize = TRUE
    )
    expect_identical(fit$status, "converged")
    expect_near(fit$x_opt / gibbs, rep(1, 2000))
    expect_equal(fit$lambda[[2]], 3 * unit^2, tolerance = 1e-6)
  }
})

test_that("a control problem written with a loop reaches the bang-bang solution", {
  steps <- 400
  motion <- function(z) {
    step <- z[1] / steps
    gaps <- numeric(2 * steps)
    place <- speed <- 0
    for (k in 1:steps) {
      gaps[k] <- z[1 + k] - place - step * (speed + z[1 + steps + k]) / 2
      gaps[steps + k] <- z[1 + steps + k] - speed - step * z[1 + 2 * steps + k]
      place <- z[1 + k]
      speed <- z[1 + steps + k]
    }
    c(gaps, place - 1, speed)
  }
  limit <- c(Inf, rep(c(Inf, Inf, 1), each = steps))
  fit <- minimize(function(z) z[1], c(1, numeric(3 * steps)),
    lower = c(0, -limit[-1]), upper = limit, equality = motion
  )
  expect_solved(fit, 2)
  expect_near(fit$x_opt[1 + 2 * steps + 1:steps], rep(c(1, -1), each = steps / 2))
})

test_that("many constraints on few variables, and order constraints, match their oracles", {
  withr::local_seed(1)
  points <- rbind(c(-1, 0), c(1, 0), matrix(runif(6000, -0.7, 0.7), ncol = 2))
  circle <- minimize(function(z) z[3], c(2, 1, 0),
    inequality = function(z) sqrt((points[, 1] - z[1])^2 + (points[, 2] - z[2])^2) - z[3]
  )
  expect_solved(circle, 1)
  expect_near(circle$mu, c(0.5, 0.5, numeric(3000)))
  counts <- 1 + rpois(1200, seq(1, 9, length.out = 1200))
  deviance <- function(b) sum(exp(b) - counts * b)
  rising <- minimize(deviance, numeric(1200), inequality = function(b) -diff(b))
  expect_solved(rising, deviance(log(isoreg(counts)$yf)))
})

test_that("the best design for a cubic has equal weights on its four known points", {
  support <- c(-1, -sqrt(0.2), sqrt(0.2), 1)
  X <- outer(c(support, seq(-0.99, 0.99, length.out = 1200)), 0:3, "^")
  fit <- minimize(function(w) log(det(crossprod(X * w, X))), rep(1 / 1204, 1204),
    lower = 0, equality = function(w) sum(w) - 1, maximize = TRUE
  )
  expect_solved(fit, log(det(crossprod(X[1:4, ]) / 4)))
})

test_that("a large problem is not left at a saddle, an inflection or a hidden ridge", {
  n <- 150
  sphere <- function(x) sum(x^2) - 1
  expect_solved(interior(function(x) sum(1:n * x^2), diag(n)[n, ], equality = sphere), 1)
  expect_solved(interior(sum, numeric(n), equality = sphere), -sqrt(n))
  for (first in list(function(t) t^3, function(t) -t^4, function(t) -abs(t))) {
    f <- function(x) first(x[1]) + sum((x[-1] - 0.5)^2)
    expect_solved(interior(f, numeric(n), lower = -1, upper = 1), -1)
  }
  # The limiting case hides the slope at the start.
  f <- function(x) (if (abs(x[1]) < 1e-6) 1 else (x[1] - 1)^2) + sum(x[-1]^2)
  expect_solved(interior(f, numeric(n), inequality = function(x) sum(x) - 9), 0)
})

test_that("the barrier does not lose a good start to a worse valley", {
  f <- function(x) sum(x[-1]^2) + (x[1] - 6)^2 / 100 - 2 * exp(-50 * x[1])
  fit <- interior(f, numeric(150), lower = c(0, rep(-1, 149)), upper = 10)
  expect_solved(fit, f(numeric(150)))
})

test_that("an optimum at infinity is no optimum", {
  f <- function(x) log1p(exp(-x[1])) + 1 + sum((x[-1] - 1)^2)
  fit <- interior(f, numeric(150), equality = function(x) x[2] - x[3])
  expect_identical(fit$status, "stalled")
  one_bounded <- function(x) x[2] - 5
  fading <- interior(function(x) sum(1 / x), rep(1, 150), lower = 0, inequality = one_bounded)
  expect_identical(fading$status, "stalled")
  stairs <- interior(function(x) sum((floor(x) - 3)^2), rep(0.5, 150), inequality = one_bounded)
  expect_identical(stairs$status, "stalled")
  expect_warning(
    interior(function(x) x[2]^2 - x[1], c(0, 0), inequality = function(x) x[2]^2 - x[1]),
    class = "optimlab_warning_diverged"
  )
})

test_that("infeasible is said only of constraints that are convex", {
  expect_identical(do.call(minimize, hanging_chain(600, length = 0.9))$status, "infeasible")
  # Feasible far from the start, beyond a ridge of the violation.
  wavy <- function(x) c(2 + sin(x[1]) - x[1]^2 / 400, x[-1] - 1)
  fit <- interior(function(x) sum(x^2), c(-1, numeric(149)), inequality = wavy)
  expect_true(fit$status %in% c("stalled", "converged"))
})

test_that("linear programs, most of them degenerate, agree with the simplex algorithm", {
  withr::local_seed(2)
  verdicts <- replicate(150, {
    lp <- random_lp()
    expected <- do.call(simplex_algorithm, lp)
    fit <- suppressWarnings(do.call(interior, lp_as_functions(lp)))
    switch(expected$status,
      optimal = fit$status == "converged" && same_number(expected$f_opt, fit$f_opt, 1e-7),
      infeasible = fit$status == "infeasible",
      unbounded = fit$status == "diverged"
    )
  })
  expect_identical(which(!verdicts), integer())
})

test_that("bounds are met exactly, and fixed variables get their multipliers", {
  fit <- interior(function(x) sum(exp(x) - c(0.5, 2, 9, 1) * x), c(a = 1, b = 1, c = 1, d = 1),
    lower = c(0, 0, 0, 1), upper = c(2, 2, 2, 1)
  )
  expect_identical(fit$x_opt[-2], c(a = 0, c = 2, d = 1))
  expect_near(fit$mu_lower, c(0.5, 0, 0, exp(1) - 1))
  expect_near(fit$mu_upper, c(0, 0, 9 - exp(2), 0))
})

test_that("convex kinks with constraints are solved in nonlinear problems", {
  withr::local_seed(1)
  X <- matrix(rnorm(1200), 150)
  y <- rbinom(150, 1, plogis(X[, 1] - X[, 2]))
  loss <- function(b) sum(log1p(exp(X %*% b)) - y * X %*% b)
  halves <- function(u) u[1:8] - u[9:16]
  split <- minimize(function(u) loss(halves(u)) + 8 * sum(u), rep(0.1, 16),
    lower = 0, equality = function(u) sum(halves(u)), method = "sqp"
  )
  for (f in list(loss, safe_logistic(X, y))) {
    lasso <- minimize(function(b) f(b) + 8 * sum(abs(b)), numeric(8), equality = sum)
    expect_solved(lasso, split$f_opt)
    expect_identical(lasso$x_opt == 0, abs(halves(split$x_opt)) < 1e-9)
    expect_near(lasso$lambda, split$lambda, 1e-5)
  }
  spent <- sum(split$x_opt)
  budget <- minimize(loss, numeric(8), equality = sum, inequality = function(b) sum(abs(b)) - spent)
  expect_near(c(budget$x_opt, budget$mu), c(halves(split$x_opt), 8), 1e-5)

  free <- minimize(function(b) loss(b) + 8 * sum(abs(b)), numeric(8))
  slopes <- drop(crossprod(X, plogis(X %*% free$x_opt) - y))
  expect_identical(free$status, "converged")
  balanced <- ifelse(abs(free$x_opt) < 1e-7, pmin(pmax(slopes, -8), 8), -8 * sign(free$x_opt))
  expect_near(slopes, balanced, 1e-4)

  # Charalambous and Bandler's minimax problem.
  worst <- function(x) max(x[1]^2 + x[2]^4, sum((2 - x)^2), 2 * exp(x[2] - x[1]))
  expect_solved(minimize(worst, c(2, 2), inequality = function(x) sum(x) - 9), 1.9522245, 1e-7)
})

test_that("a kink that cannot be rewritten gives the optimum or no claim", {
  f <- function(b) sum(exp(b) - c(6, 1.2, 0.9) * b)
  for (method in c("auto", "interior")) {
    fit <- minimize(f, c(0.5, 0.2, 0.1), equality = function(b) sum(abs(b)) - 1, method = method)
    expect_near(fit$f_opt, f(c(1, 0, 0)), if (fit$status == "converged") 1e-7 else 1e-3)
  }
})

test_that("no claim is false on kinked and branching spellings of smooth problems", {
  verdicts <- vapply(1:120, solve_spelt_inside, "")
  expect_identical(which(startsWith(verdicts, "false")), integer())
  expect_gt(mean(verdicts == "solved"), 0.8)
})

test_that("limits end the run, and SQP keeps the small smooth problems", {
  chain <- hanging_chain(600)
  expect_identical(do.call(minimize, c(chain, K = 3))$status, "iteration_limit")
  limited <- function(...) do.call(minimize, c(chain, list(control = list(...))))$status
  expect_identical(limited(max_evals = 4), "evaluation_limit")
  expect_identical(limited(max_time = 1e-6), "time_limit")
  expect_identical(do.call(minimize, hanging_chain(10))$method, "sequential quadratic programming")
})

test_that("a function that does not compile is named, with what is left to do", {
  noisy <- function(x) sum(x^4) + 0 * runif(1)
  expect_bad_argument(interior(sum, 1:2, inequality = noisy), "inequality", "runif.*\n.*sqp")
  expect_bad_argument(minimize(sum, numeric(1001), equality = noisy), "equality", "1,000 variables")
  expect_bad_argument(interior(bowl, 1:2, control = list(compile = FALSE)), "f", "compile = FALSE")
})
