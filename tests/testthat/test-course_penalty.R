penalty_methods <- c("penalty", "barrier", "augmented_lagrangian")

test_engines("each step is the optimum of its penalised function, in either sign", {
  weights <- 2 * 3^(0:3)
  # For the least x^2 with x >= 1. The augmented Lagrangian's multiplier nears 2 by these factors.
  mu <- 2 - 2 * cumprod(2 / (2 + weights))
  points <- list(
    penalty = weights / (1 + weights), barrier = (1 + sqrt(1 + 2 / weights)) / 2,
    augmented_lagrangian = mu / 2
  )
  for (method in penalty_methods) {
    for (sign in c(1, -1)) {
      run <- penalty_method(
        function(x) sign * x^2, 3, inequality = function(x) 1 - x, method = method, K = 5,
        penalty_weight = 2, penalty_growth = 3, maximize = sign < 0, control = engine()
      )
      steps <- steps_of(run, 1:4)
      expect_near(run$x_hist[-1, ], points[[method]])
      expect_equal(run$weight_k, c(NA, weights))
      expect_near(run$violation_k[-1], pmax(1 - points[[method]], 0))
      expect_near(steps$mu, 2 * points[[method]], 1e-5)
      curve <- keyed(step_scene(run, 2), "penalised P")
      expect_near(min(sign * curve$y, na.rm = TRUE), sign * steps$penalised[[2]], 1e-3)
    }
  }
})

test_that("the steps agree with optim() on the penalised functions", {
  f <- function(x) exp(x[1]) + (x[2] - 3)^2 + x[3]^2
  h <- function(x) x[1] + x[3] - 1
  g <- function(x) c(x[1]^2 + x[2]^2 - 4, -x[3] - 5)
  for (method in penalty_methods) {
    run <- penalty_method(f, c(0, 0, 0), h, g, method = method, K = 4, penalty_growth = 2)
    steps <- steps_of(run, 1:3)
    lambda <- mu <- 0
    for (k in 1:3) {
      rho <- 2^(k - 1)
      P <- function(x) {
        f(x) + switch(method,
          penalty = rho * (h(x)^2 + sum(pmax(g(x), 0)^2)),
          barrier = rho * h(x)^2 - sum(log(pmax(-g(x), 0))) / rho,
          lambda * h(x) + rho / 2 * h(x)^2 + sum(pmax(mu + rho * g(x), 0)^2 - mu^2) / (2 * rho)
        )
      }
      peer <- optim(run$x_hist[k, ], P, control = list(reltol = 1e-15, maxit = 5000))
      x <- run$x_hist[k + 1, ]
      expect_near(x, peer$par, 1e-5)
      expect_near(steps$penalised[[k]], peer$value, 1e-9)
      lambda <- lambda + rho * h(x)
      mu <- pmax(mu + rho * g(x), 0)
    }
  }
})

test_engines("Hock and Schittkowski's problem 71 is solved, with check_kkt()'s multipliers", {
  f <- function(x) x[1] * x[4] * sum(x[1:3]) + x[3]
  h <- function(x) sum(x^2) - 40
  g <- function(x) 25 - prod(x)
  for (method in penalty_methods) {
    run <- penalty_method(
      f, c(2, 4, 4, 2), h, g, method = method, lower = 1, upper = 5, control = engine()
    )
    expect_identical(run$status, "converged")
    expect_near(run$x_opt, c(1, 4.7429994, 3.8211503, 1.3794082), 1e-5)
    expect_near(run$f_opt, 17.0140173)
    report <- check_kkt(f, run$x_opt, h, g, lower = 1, upper = 5)
    expect_true(report$satisfied)
    expect_near(c(run$lambda, run$mu), c(report$lambda, report$mu))
    last <- steps_of(run, run$iterations - 1)
    expect_near(c(last$lambda, last$mu), c(report$lambda, report$mu), 1e-2)
  }
})

test_that("constraints, data and a list start are taken as by minimize()", {
  utility <- function(v) log(v$bread) + log(v$wine)
  budget <- function(v, income) list(budget = 2 * v$bread + 3 * v$wine <= income)
  for (method in penalty_methods) {
    run <- penalty_method(
      utility, list(bread = 1, wine = 1), constraints = budget, income = 100, method = method,
      maximize = TRUE
    )
    expect_near(unlist(run$solution), c(25, 50 / 3), 1e-5)
    expect_near(run$duals$budget, 0.02)
    expect_silent(step_scene(run, 1)$backdrop(c(1, 30), c(1, 30)))
  }
})

test_that("the augmented Lagrangian converges at a fixed weight", {
  run <- penalty_method(
    function(x) sum(x^2), c(0, 0), function(x) sum(x) - 2, method = "augmented_lagrangian",
    penalty_weight = 4, penalty_growth = 1
  )
  expect_identical(run$status, "converged")
  expect_near(c(run$x_opt, run$lambda), c(1, 1, -2))
})

test_that("a run that is cut short gives its last point, and says what that breaks", {
  run <- penalty_method(function(x) x^2, 3, inequality = function(x) 1 - x, K = 3)
  expect_identical(run$status, "iteration_limit")
  expect_equal(run$x_opt, 10 / 11)
  expect_match(run$message, "breaks a constraint by 0.0909")
  expect_null(run[["mu"]])
  short <- penalty_method(
    function(x) x^2, 0, function(x) 1 - x, control = list(max_evals = 100)
  )
  expect_identical(short$status, "evaluation_limit")
  expect_near(short$x_opt, 1, 0.1)
  loose <- penalty_method(function(x) x^2, 0, function(x) 1 - x, control = list(step_norm = 0.1))
  expect_identical(loose$status, "stopped")
})

test_that("a weight that is too small is passed over, and no optimum is claimed falsely", {
  run <- penalty_method(function(x) 50 * prod(x), 1:2, function(x) sum(x) - 9, maximize = TRUE)
  expect_match(working_text(run, 1), "improves without limit")
  expect_near(run$x_opt, c(4.5, 4.5))
  never <- penalty_method(bowl, c(0, 0), inequality = function(x) c(1 - x[1], x[1]))
  expect_identical(never$status, "stalled")
  expect_identical(never$f_opt, NA_real_)
  expect_warning(
    penalty_method(function(x) x[1], c(0, 0), inequality = function(x) x[2] - 1), "without limit"
  )
  # The start is the constrained maximum, where the KKT conditions hold too.
  top <- penalty_method(function(x) x[2], c(0, 1), function(x) sum(x^2) - 1, penalty_weight = 100)
  expect_near(top$x_opt, c(0, -1))
})

test_that("the picture has the contours of that step's function, in an animation too", {
  run <- penalty_method(bowl, c(2, 2), inequality = function(x) 1 - sum(x), K = 3)
  for (k in 1:2) {
    scene <- step_scene(run, k, list(steady = TRUE))
    curves <- na.omit(keyed(scene, "contours of penalised P"))
    P <- curves$x^2 / 8 + curves$y^2 + 10^(k - 1) * pmax(1 - curves$x - curves$y, 0)^2
    levels <- as.double(texts_of(scene))
    expect_lt(median(vapply(P, function(value) min(abs(value / levels - 1)), 0)), 0.005)
    wall <- na.omit(keyed(scene, "constraint"))
    expect_near(wall$x + wall$y, rep(1, nrow(wall)))
  }
})

test_that("it runs from many starts, and names bad input", {
  disc <- function(x) sum(x^2) - 9
  best <- withr::with_seed(1, multi_start(
    himmelblau, c(-5, -5), 5, starts = 6, solver = penalty_method, inequality = disc
  ))
  expect_near(best$f_opt, minimize(himmelblau, c(2, 1), inequality = disc)$f_opt)
  run <- function(...) penalty_method(bowl, c(3, 4), ...)
  expect_bad_argument(run(), "constraints")
  expect_bad_argument(run(disc, method = "exact"), "method")
  expect_bad_argument(run(disc, method = "barrier"), "method")
  expect_bad_argument(run(inequality = disc, method = "barrier"), "x", "strictly")
  expect_bad_argument(run(function(x) NaN * x[1]), "x", "finite")
  expect_bad_argument(run(disc, penalty_growth = 1), "penalty_growth")
  expect_bad_argument(run(disc, penalty_weight = 0), "penalty_weight")
  expect_bad_argument(run(disc, control = list(grad_norm = 1)), "control$grad_norm")
})

test_that("the penalised function is written out, and has the value that the step reports", {
  h <- function(x) x[1] - 2 * x[2]
  g <- function(x) c(x[1] + x[2] - 1, -x[1] - 3)
  withr::local_options(width = 1000)
  for (method in penalty_methods) {
    for (sign in c(1, -1)) {
      f <- function(x) sign * ((x[1] - 2)^2 + (x[2] - 1)^2)
      run <- penalty_method(f, c(0, 0), h, g, method = method, maximize = sign < 0, K = 3)
      for (k in 1:2) {
        text <- stated(format(show_steps(run, k, digits = 12)), "That is P = (.*)[.]$")
        P <- read_formula(gsub("([0-9)]) (max|log)", "\\1 * \\2", text))
        expect_near(formula_at(P, run$x_hist[k + 1, ]), steps_of(run, k)$penalised)
      }
    }
  }
})
