# Operations with their own derivatives. The oracles are closed forms, and R at a tight tolerance.

# `f` compiles in full, and has the value and the derivatives of `exact` near `x`.
expect_routine <- function(f, exact, x, tolerance = 1e-7) {
  skip_if_not_installed("numDeriv")
  compiled <- objective(f, x)
  expect_identical(compiled$reason, NULL)
  near <- x * (1 + 0.01 * sin(seq_along(x)))
  state <- attr(compiled, "state")
  derived <- lapply(0:2, function(order) cpp_kept_evaluate(state$kept, near, order))
  expect_equal(derived[[1]], as.double(exact(near)), tolerance = tolerance)
  expect_equal(derived[[2]], numDeriv::grad(exact, near), tolerance = 10 * tolerance)
  # With more variables, the gradient comes from a reverse sweep.
  padded <- auto_grad(function(p) f(p[seq_along(x)]), c(near, numeric(4)))
  expect_equal(padded[seq_along(x)], derived[[2]], tolerance = 10 * tolerance)
  bends <- numDeriv::hessian(exact, near, method.args = list(d = 0.02))
  expect_equal(derived[[3]], bends, tolerance = 100 * tolerance)
}

hours <- c(0, 0.3, 1, 2, 4, 9, 24)
absorbing <- function(t, y, p) list(c(-p[1] * y[1], p[1] * y[1] - p[2] * y[2]))
absorbed <- function(p, t) (t > 0) * p[1] / (p[1] - p[2]) * (exp(-p[2] * t) - exp(-p[1] * t))

test_that("a differential equation has the derivatives of its closed form", {
  skip_if_not_installed("deSolve")
  exact <- function(p) sum(sin(p[3] * absorbed(p, hours)))
  for (method in c("lsoda", "ode45", "radau", "bdf")) {
    f <- function(p) sum(sin(deSolve::ode(c(p[3], 0), hours, absorbing, p, method = method)[, 3]))
    expect_routine(f, exact, c(1.5, 0.1, 4))
  }
  by_name <- function(p) {
    model <- function(t, state, parms, scale) {
      with(as.list(c(state, parms)), {
        list(c(-ka * gut, ka * gut - p[2] * blood), seen = blood * scale)
      })
    }
    out <- deSolve::lsoda(c(gut = 1, blood = 0), hours, model, c(ka = p[[1]]), scale = p[3])
    sum(sin(as.data.frame(out)$seen)) + sum(data.frame(out)$time - hours)
  }
  expect_routine(by_name, exact, c(1.5, 0.1, 4))
  moving_times <- function(p) sum(deSolve::ode(c(1, 0), p[3] + c(0, p[3] * 1:4), absorbing, p)[, 3])
  expect_routine(moving_times, function(p) sum(absorbed(p, p[3] * 1:4)), c(1.5, 0.1, 0.7))
})

test_that("the times of the output can choose its rows", {
  skip_if_not_installed("deSolve")
  f <- function(p) {
    out <- deSolve::ode(c(gut = 1, blood = 0), 0:24, absorbing, p)
    table <- as.data.frame(out)
    out[match(4, out[, "time"]), 3] + sum(table[table$time %in% 1:2, -(1:2)]) +
      sum(subset(table, time > 22)[, c("time", "blood")][2])
  }
  expect_routine(f, function(p) sum(absorbed(p, c(4, 1, 2, 23, 24))), c(1.5, 0.1))
})

test_that("a solution at rest still has its sensitivities", {
  skip_if_not_installed("deSolve")
  f <- function(p) sum(deSolve::ode(c(sum(p), 0), hours, absorbing, c(5, 0.1))[, 3])
  for (n in c(1, 5)) {
    expect_near(auto_grad(f, numeric(n)), sum(absorbed(c(5, 0.1), hours)) + numeric(n), 1e-5)
  }
})

test_that("stiff equations are solved and differentiated", {
  skip_if_not_installed("deSolve")
  fast <- function(p) sum(deSolve::ode(c(1, 0), hours, absorbing, p * c(1e6, 1))[, 3]^2)
  expect_routine(fast, function(p) sum(absorbed(p * c(1e6, 1), hours)^2), c(1.5, 0.1))
  robertson <- function(t, y, k) {
    flows <- k * c(0.04 * y[1], 3e7 * y[2]^2, 1e4 * y[2] * y[3])
    list(c(flows[3] - flows[1], flows[1] - flows[2] - flows[3], flows[2]))
  }
  at <- function(...) {
    function(k) sum(deSolve::ode(c(1, 0, 0), c(0, 10^(-1:7)), robertson, k, ...)[, 2])
  }
  expect_routine(at(atol = 1e-10), at(rtol = 1e-12, atol = 1e-18), c(1, 1.1, 0.9), 1e-6)
})

test_that("doses act just after their times, which join the output", {
  skip_if_not_installed("deSolve")
  given <- c(0, 4, 6.5)
  exact <- function(p) {
    sum(p[3] * absorbed(p, pmax(outer(sort(c(hours, 6.5)), given, "-"), 0)))
  }
  solved <- function(p, events) {
    out <- suppressWarnings(deSolve::ode(c(a = 0, b = 0), hours, absorbing, p, events = events))
    sum(out[, "b"])
  }
  expect_routine(function(p) {
    solved(p, list(data = data.frame(var = "a", time = given, value = p[3], method = "add")))
  }, exact, c(1.5, 0.1, 4))
  expect_routine(function(p) {
    solved(p, list(func = function(t, y, p) y + c(p[3], 0), time = given))
  }, exact, c(1.5, 0.1, 4))
  changes <- data.frame(var = c("a", "b", "b"), time = 2^(0:2), value = 2:4, method = c(1, 3, 2))
  tight <- function(p) {
    sum(deSolve::ode(c(a = 1, b = 0), hours, absorbing, p,
      events = list(data = changes), rtol = 1e-12, atol = 1e-12
    ))
  }
  expect_routine(tight, tight, c(1.5, 0.1))
})

test_that("forcings, infusions and fixed steps follow deSolve", {
  skip_if_not_installed("deSolve")
  rain <- approxfun(0:24, sin(0:24)^2, rule = 2)
  forced <- function(t, y, p) list(p[1] * rain(t) + (if (t < 3) p[2] else 0) - p[2] * y)
  at <- function(...) function(p) sum(deSolve::ode(0, hours, forced, p, ...)[, 2]^2)
  expect_routine(at(), at(rtol = 1e-13, atol = 1e-13), c(1.5, 0.3), 1e-5)
  for (method in c("euler", "rk4")) {
    f <- function(p) sum(deSolve::ode(c(1, 0), hours / 9, absorbing, p, method)[, 3])
    expect_routine(f, f, c(1.5, 0.1), 1e-9)
  }
})

test_that("a switch at an estimated time is found, although no branch shows its slope", {
  skip_if_not_installed("deSolve")
  times <- seq(0, 10, 0.5)
  seen <- 2 * (1 - exp(-0.7 * pmax(times - 3.2, 0)))
  delayed <- function(t, y, p) list(if (t < p[1]) 0 else p[2] * (2 - y))
  fit <- least_squares(function(p) seen - deSolve::ode(0, times, delayed, p)[, 2], c(2.1, 1))
  expect_equal(fit$x_opt, c(3.2, 0.7), tolerance = 1e-4)
})

test_that("fits of a differential equation agree with those of its closed form", {
  skip_if_not_installed("deSolve")
  one <- Theoph[Theoph$Subject == 4, ]
  curve <- function(p) deSolve::ode(c(p[[3]], 0), one$Time, absorbing, p)[, 3]
  closed <- nls(conc ~ p3 * absorbed(c(p1, p2), Time), one, c(p1 = 1, p2 = 0.1, p3 = 10))
  gaps <- function(p) one$conc - curve(p)
  nll <- function(p) -sum(dnorm(one$conc, curve(p), 0.8, log = TRUE))
  fits <- list(least_squares(gaps, c(1, 0.1, 9)), minimize(nll, c(1, 0.1, 9)))
  for (fit in fits) {
    expect_identical(c(fit$status, fit$engine), c("converged", "compiled"))
    expect_equal(fit$x_opt, unname(coef(closed)), tolerance = 1e-5)
  }
  expect_identical(fits[[2]]$f_opt, nll(fits[[2]]$x_opt))
  expect_equal(unname(vcov(fits[[1]])), unname(vcov(closed)), tolerance = 1e-4)
  expect_equal(unname(vcov(fits[[2]])), unname(vcov(closed)), tolerance = 0.4)
  limits <- confint(fits[[1]], 2, method = "profile")
  expect_equal(c(limits), unname(suppressMessages(confint(closed, 2))), tolerance = 1e-2)
})

test_that("states in small units are fitted, whatever their tolerances", {
  skip_if_not_installed("deSolve")
  seen <- absorbed(c(1.5, 0.2), hours)
  small <- function(p) deSolve::ode(c(1e-8, 0), hours, absorbing, p)[, 3] - 1e-8 * seen
  expect_equal(least_squares(small, c(1, 0.1))$x_opt, c(1.5, 0.2), tolerance = 1e-2)
  apart <- function(p) {
    decay <- function(t, y, p) list(-c(0.01, p) * y)
    1e12 * deSolve::ode(c(1, 1e-12), 0:3, decay, p, atol = c(1e-6, 1e-22))[, 3] - exp(-4 * 0:3)
  }
  expect_equal(least_squares(apart, 1)$x_opt, 4, tolerance = 1e-5)
})

test_that("the known start of a solution counts as an observation", {
  skip_if_not_installed("deSolve")
  seen <- 10 * absorbed(c(1.5, 0.2), hours) + sin(1:7) / 5
  gaps <- function(p) seen - deSolve::ode(c(10, 0), hours, absorbing, p)[, 3]
  closed <- least_squares(function(p) seen - 10 * absorbed(p, hours), c(1, 0.1))
  summed <- minimize(function(p) sum(gaps(p)^2), c(1, 0.1))
  expect_equal(vcov(summed), vcov(closed), tolerance = 1e-3)
  groups <- c(1, 1:3, 1:3)
  normal <- minimize(function(p) -sum(dnorm(gaps(p), log = TRUE)), c(1, 0.1))
  expect_equal(vcov(normal, cluster = groups), vcov(closed, cluster = groups), tolerance = 0.2)
})

test_that("what deSolve does beyond this is left to it, with the reason", {
  skip_if_not_installed("deSolve")
  stopping <- function(p) {
    max(deSolve::lsodar(c(1, 0), hours, absorbing, p, rootfunc = function(t, y, p) y[1] - 0.1)[, 1])
  }
  expect_match(objective(stopping, c(1, 0.1))$reason, "these arguments")
  curve <- splinefun(0:24, sin(0:24))
  smooth <- function(p) sum(deSolve::ode(0, hours, function(t, y, p) list(p * curve(t)), p))
  expect_identical(objective(smooth, 1)$engine, "callback")
})

test_that("roots have the derivatives of the implicit function", {
  cube <- function(r, a) r^3 - a
  exact <- function(p) p[2] * p[1]^(1 / 3)
  expect_routine(function(p) p[2] * uniroot(cube, c(0, 9), a = p[1])$root, exact, c(2, 3))
  expect_routine(function(p) {
    p[2] * uniroot(function(r) cube(r, p[1]), lower = 0, upper = 0.1, extendInt = "upX")[[1]]
  }, exact, c(2, 3))
  targets <- 1:300 / 100
  expect_routine(function(p) {
    sum(sapply(targets, function(y) uniroot(function(r) exp(p[1] * r) - y * p[2], c(-9, 9))$root))
  }, function(p) sum(log(targets * p[2]) / p[1]), c(2, 3))
})

test_that("of several roots, the one that uniroot() finds is taken, and none is an error", {
  f <- function(p) uniroot(function(r) sin(p[1] * r) + r / 9 - p[2], c(-12, 15))$root
  compiled <- objective(f, c(1, 0))
  for (rate in seq(0.7, 6, length.out = 40)) {
    expect_near(compiled$value(c(rate, 0.1)), f(c(rate, 0.1)), 1e-3)
  }
  # The first step lands on a root.
  cubic <- function(p) uniroot(function(t) (t - 1) * (t - p) * (t - 4), c(0, 5), tol = 1e-10)$root
  places <- seq(1.105, 3.9, 0.01)
  expect_equal(sapply(places, objective(cubic, 2)$value), sapply(places, cubic))
  steps <- function(p) p * uniroot(function(r) r - p, c(0, 9))$iter
  expect_match(objective(steps, 2)$reason, "own method")
  expect_error(compiled$value(c(1, 9)), "opposite sign")
})

test_that("integrals have the derivatives of their closed forms", {
  expect_routine(function(p) integrate(function(t) t^(p[1] - 1) * exp(-p[2] * t), 0, Inf)$value,
    function(p) gamma(p[1]) / p[2]^p[1], c(0.6, 2)
  )
  expect_routine(function(p) integrate(dnorm, p[1], p[2], sd = p[3])$value,
    function(p) diff(pnorm(p[1:2] / p[3])), c(-1, 2, 1.5)
  )
  expect_routine(function(p) integrate(dlogis, -Inf, p[1], scale = p[2])$value,
    function(p) plogis(p[1] / p[2]), c(1, 2)
  )
  expect_routine(function(p) {
    integrate(function(u) cos(p[1] * u) * dnorm(u, 0, p[2]), -Inf, Inf)$value
  }, function(p) exp(-(p[1] * p[2])^2 / 2), c(0.5, 1.2))
  expect_routine(function(p) {
    inner <- function(a) integrate(function(b) a * b^p[1], 0, p[2])$value
    integrate(function(a) sapply(a, inner), 0, 1)$value
  }, function(p) p[2]^(p[1] + 1) / (p[1] + 1) / 2, c(2, 1.5))
  diverging <- objective(function(p) integrate(function(t) t^-p, 0, 1)$value, 0.5)
  expect_error(diverging$value(1.5), "divergent")
})

test_that("Bessel functions have derivatives by the point and by the order", {
  x <- c(0.02, 0.7, 3, 11)
  for (bessel in list(besselI, besselK, besselJ, besselY)) {
    f <- function(p) sum(atan(bessel(p[1] * x, p[2])))
    expect_routine(f, f, c(0.8, 1.3))
  }
  scaled <- function(p) sum(log(besselI(p[1] * x, 0:3, TRUE) * besselK(p[2] * x, p[1], TRUE)))
  expect_routine(scaled, scaled, c(0.8, 20))
  expect_equal(auto_hessian(function(p) besselI(p, 0), 0), matrix(0.5))
})

test_that("symmetric eigenvalues and vectors have derivatives", {
  symmetric <- function(p) toeplitz(p[1:3]) + diag(c(0, 1, p[4]))
  f <- function(p) {
    parts <- eigen(symmetric(p))
    sum(parts$values^3) + sum(parts$vectors[1, ] * t(parts$vectors) * 1:9)
  }
  expect_routine(f, f, c(2, 0.5, 0.2, 3))
  lower <- function(p) eigen(matrix(p, 2), symmetric = TRUE, only.values = TRUE)$values[1]
  expect_routine(lower, lower, c(2, 0.5, 7, 3))
  root <- function(p) {
    parts <- eigen(matrix(p[c(1, 2, 2, 3)], 2))
    sum(parts$vectors %*% (sqrt(parts$values) * t(parts$vectors)))
  }
  expect_equal(suppressMessages(auto_grad(root, c(1, 0, 1))), c(0.5, 1, 0.5), tolerance = 1e-6)
})

test_that("the matrix exponential has derivatives", {
  skip_if_not_installed("Matrix")
  f <- function(p) {
    rates <- rbind(c(-p[1], p[1], 0), c(0, -p[2], p[2]), 0)
    sum(vapply(hours, function(t) Matrix::expm(rates * t)[1, 2], 0))
  }
  expect_routine(f, function(p) sum(absorbed(p, hours)), c(1.5, 0.1), 1e-9)
})

test_that("the time limit holds within a routine", {
  skip_if_not_installed("deSolve")
  spinning <- function(t, y, p) list(exp(p) * c(y[2], -y[1]))
  f <- function(p) sum(deSolve::ode(1:0, 0:2000, spinning, p)[, 2]) * 1e-9 - p
  expect_identical(minimize(f, -5, upper = 7, control = list(max_time = 0.3))$status, "time_limit")
})
