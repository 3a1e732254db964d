valley <- function(x, steep = 100) steep * (x[[2]] - x[[1]]^2)^2 + (1 - x[[1]])^2
valley_slope <- function(x, steep = 100) {
  bend <- 2 * steep * (x[[2]] - x[[1]]^2)
  c(-2 * x[[1]] * bend - 2 * (1 - x[[1]]), bend)
}

test_that("a call of optim() gives a result of the same form, and no worse", {
  calls <- list(
    list(c(a = -1.2, b = 1), valley),
    list(c(-1.2, 1), valley, valley_slope, steep = 5, method = "BFGS", hessian = TRUE),
    list(c(a = -1.2, b = 1), valley, method = "CG", control = list(type = 2, maxit = 500)),
    list(c(a = 3, b = 3), valley, method = "L-BFGS-B", lower = 2, hessian = TRUE),
    list(list(u = 0, v = 0), valley, method = "BFGS", control = list(parscale = c(0.1, 3))),
    list(matrix(1:4 + 0, 2), function(m) sum((m - 4:1)^2), method = "BFGS"),
    list(NA, function(x) x * log(x), method = "Brent", lower = 0, upper = 9),
    list(1:2 + 0, function(p, x) sum(abs(x - p[1] - p[2] * 1:9)), x = sqrt(1:9))
  )
  for (call in calls) {
    ours <- do.call(optimlab_optim, call)
    peer <- do.call(optim, call)
    expect_identical(lapply(ours, attributes), lapply(peer, attributes))
    expect_identical(lapply(ours[-3], typeof), lapply(peer[-3], typeof))
    expect_identical(is.na(ours$counts), is.na(peer$counts))
    expect_identical(ours$convergence, 0L)
    expect_lte(ours$value, peer$value + 1e-12)
    expect_equal(ours$hessian, peer$hessian, tolerance = 1e-4)
  }
})

test_that("fnscale, maxit, abstol and trace mean what they do in optim()", {
  peak <- function(x) 7 - valley(x)
  top <- optimlab_optim(c(0, 0), peak, control = list(fnscale = -2), hessian = TRUE)
  expect_equal(top$value, 7)
  expect_equal(top$hessian, -matrix(c(802, -400, -400, 200), 2))
  expect_identical(optimlab_optim(c(-1.2, 1), valley, control = list(maxit = 3))$convergence, 1L)
  expect_identical(
    optimlab_optim(c(0, 0), valley, control = list(maxit = 0))[1:2], list(par = c(0, 0), value = 1)
  )
  early <- optimlab_optim(c(-1.2, 1), valley, control = list(abstol = 0.5))
  expect_true(early$convergence == 0 && early$value < 0.5 && early$value > 1e-3)
  expect_output(optimlab_optim(c(0, 0), valley, control = list(trace = 1)), "initial  value 1")
  expect_warning(optimlab_optim(c(0, 0), valley, control = list(maxiter = 9)), "maxiter")
})

test_that("no optimum is no convergence, and errors speak of optim()'s arguments", {
  endless <- optimlab_optim(1, function(b) log1p(exp(-b)), method = "BFGS")
  expect_identical(endless$convergence, 52L)
  expect_match(endless$message, "infinity")
  error <- expect_error(optimlab_optim(0, log), "`fn` must be finite", class = "optimlab_error")
  expect_identical(error$arg, "par")
  bounded <- function(lower) optimlab_optim(c(a = 3, b = 3), crossprod, lower = lower)$par
  expect_equal(bounded(c(b = 2, a = 1)), c(a = 1, b = 2))
  expect_equal(bounded(c(b = 2)), c(a = 0, b = 2))
  expect_equal(bounded(c(1, b = 2)), c(a = 1, b = 2))
  expect_bad_argument(bounded(c(b = 2, c = 1)), "lower", "do not match")
  expect_bad_argument(optimlab_optim(1:2, valley, control = list(fnscal = -1)), "control")
  expect_error(optimlab_optim(1:2, valley, method = "Brent"), "one parameter")
  expect_error(optimlab_optim(1:2, valley, control = list(parscale = 1)), "parscale")
})

test_that("SANN finds a far valley, and takes proposals from `gr`", {
  withr::local_seed(1)
  rough <- function(x) (x - 30)^2 / 100 - cos(3 * (x - 30))
  expect_equal(optimlab_optim(0, rough, method = "SANN", control = list(parscale = 9))$par, 30)
  swap <- function(order) {
    pair <- sample(7, 2)
    replace(order, pair, order[rev(pair)])
  }
  sorted <- optimlab_optim(7:1, function(order) sum(abs(order - 1:7)), swap,
    method = "SANN", control = list(maxit = 2000)
  )
  expect_equal(sorted$par, 1:7)
})

test_that("mle(), mle2() and fitdist() can use it, and their wrappers compile", {
  y <- as.double(precip)
  exact <- c(mean = mean(y), sd = sqrt(mean((y - mean(y))^2)))
  engine <- NULL
  watched <- function(par, fn, gr = NULL, ..., method, lower, upper, control, hessian = FALSE) {
    engine <<- objective(fn, par, ...)$engine
    optimlab_optim(par, fn, gr, ..., hessian = hessian)
  }
  loss <- function(mean = 30, sd = 10) -sum(dnorm(y, mean, sd, log = TRUE))
  by_mle <- stats4::mle(loss, optim = watched)
  expect_equal(list(by_mle@coef, engine), list(exact, "compiled"))
  expect_equal(sqrt(diag(by_mle@vcov)), exact[["sd"]] / sqrt(c(mean = 70, sd = 140)))

  skip_if_not_installed("bbmle")
  by_mle2 <- bbmle::mle2(
    loss, list(mean = 30, sd = 10), optimizer = "user", optimfun = optimlab_optim
  )
  expect_equal(by_mle2@coef, exact)
  bbmle::mle2(loss, list(mean = 30, sd = 10), optimizer = "user", optimfun = watched)
  expect_identical(engine, "compiled")

  skip_if_not_installed("fitdistrplus")
  fitted <- fitdistrplus::fitdist(y, "weibull", custom.optim = watched, hessian = TRUE)
  expect_identical(engine, "compiled")
  peer <- fitdistrplus::fitdist(y, "weibull")
  expect_equal(fitted[c("estimate", "sd")], peer[c("estimate", "sd")], tolerance = 1e-3)
})

test_that("the Hessian of a rounded function is sound", {
  smooth <- function(p) -sum(dgamma(precip, abs(p[1]), abs(p[2]), log = TRUE))
  for (digits in c(6, 9, 12)) {
    printed <- function(p) as.numeric(format(sum((p - 1)^2) + 5, digits = digits))
    fit <- optimlab_optim(c(3, 3), printed, hessian = TRUE)
    expect_equal(fit$hessian, diag(2, 2), tolerance = 1e-3)
    fit <- optimlab_optim(c(4, 0.1), function(p) round(smooth(p), digits - 2), hessian = TRUE)
    expect_equal(fit$hessian, auto_hessian(smooth, fit$par), tolerance = 5e-3)
  }
  opaque <- function(p) as.numeric(format(sum(cosh(p)), digits = 15))
  steps <- list(ndeps = c(0.1, 0.3))
  fit <- optimlab_optim(c(1, 1), opaque, hessian = TRUE, control = steps)
  expect_equal(fit$hessian, optimHess(fit$par, opaque, control = steps))
})

test_that("counts are the calls that were made, and SANN keeps to its budget", {
  withr::local_seed(1)
  calls <- c(`function` = 0L, gradient = 0L)
  tally <- function(f, k) {
    function(x) {
      calls[[k]] <<- calls[[k]] + 1L
      f(x)
    }
  }
  fit <- optimlab_optim(c(-1.2, 1), tally(valley, 1), tally(valley_slope, 2), method = "BFGS")
  expect_identical(fit$counts, calls)
  for (most in c(1L, 2L, 5L, 30L, 500L)) {
    calls[] <- 0L
    fit <- optimlab_optim(c(0, 1), tally(valley, 1), method = "SANN", control = list(maxit = most))
    expect_identical(c(fit$counts[[1]], calls[[1]]), c(most, most))
  }
  lines <- lapply(c(optim, optimlab_optim), function(solver) {
    text <- capture.output(invisible(solver(c(1, 2), valley, function(x) x + rnorm(2, 0, 0.1),
      method = "SANN", control = list(trace = 1, maxit = 2000, REPORT = 10)
    )))
    sub("value [0-9.]+", "", text)
  })
  expect_identical(lines[[2]], lines[[1]])
})

test_that("an optimum against a wall has converged", {
  fit <- optimlab_optim(c(1, 1), function(x) if (any(x < 0.5)) 1e10 else sum(x^2))
  expect_equal(c(fit$par, fit$convergence), c(0.5, 0.5, 0), tolerance = 1e-6)
  seen <- c(2.5, 3.1, 6.4, 4.4, 5.2)
  uniform <- function(p) -sum(dunif(seen, p[1], p[2], log = TRUE))
  fit <- suppressWarnings(optimlab_optim(c(0, 10), uniform))
  expect_equal(c(fit$par, fit$convergence), c(2.5, 6.4, 0), tolerance = 1e-6)
  expect_gt(suppressWarnings(optimlab_optim(1, log, method = "BFGS"))$convergence, 0)
})
