errors_of <- function(fit, ...) unname(sqrt(diag(vcov(fit, ...))))
rain <- as.double(precip)
rain_errors <- sqrt(mean((rain - mean(rain))^2) / c(70, 140))
rain_terms <- function(p) dnorm(rain, p[1], p[2], log = TRUE)

expect_close <- function(ours, peer) expect_equal(ours, peer, ignore_attr = TRUE, tolerance = 1e-5)

expect_refused <- function(fit, pattern) {
  expect_null(summary(fit)$coefficients)
  expect_output(print(summary(fit)), "No standard errors")
  for (method in c(vcov, confint, profile, logLik, AIC)) {
    expect_error(method(fit), pattern, class = "optimlab_error_inference")
  }
}

test_that("the scale of a likelihood is corrected for, however it is written", {
  plain <- minimize(function(p) -sum(rain_terms(p)), c(30, 10))
  limits <- confint(plain, method = "profile")
  for (f in list(
    function(p) -2 * sum(rain_terms(p)), function(p) sum(-2 * rain_terms(p)),
    function(p) -mean(rain_terms(p)), function(p) -sum(rain_terms(p)) / 1000 + 0,
    function(p) -2 * log(prod(dnorm(rain, p[1], p[2]))),
    function(p) if (p[2] <= 0) Inf else -sum(rain_terms(p)[1]) * 2 - 2 * sum(rain_terms(p)[-1]),
    function(p) -mean(sapply(rain, dnorm, p[1], p[2], log = TRUE)),
    function(p) -mean(dnorm((rain - p[1]) / p[2], log = TRUE) - log(p[2])),
    function(p) mean(log(2 * pi * p[2]^2) + (rain - p[1])^2 / p[2]^2) / 2,
    function(p) {
      total <- 0
      for (y in rain) total <- total + dnorm(y, p[1], p[2], log = TRUE)
      ifelse(is.finite(total), -2 * total, 1e10)
    }
  )) {
    fit <- minimize(f, c(30, 10))
    expect_equal(unname(summary(fit)$coefficients[, 2]), rain_errors, tolerance = 1e-6)
    expect_equal(confint(fit, method = "profile"), limits, tolerance = 1e-5)
    expect_equal(AIC(fit), AIC(lm(rain ~ 1)))
  }
  fit <- minimize(function(p) mean(rain_terms(p)), c(30, 10), maximize = TRUE)
  expect_equal(errors_of(fit), rain_errors, tolerance = 1e-6)
  expect_output(print(summary(fit)), "a log-likelihood divided by 70")
})

test_that("frequencies, censoring, mixtures and calls left to R are read", {
  counts <- c(109, 65, 22, 3, 1)
  fit <- minimize(function(m) -sum(counts * dpois(0:4, m, log = TRUE)) / sum(counts), 1)
  expect_equal(errors_of(fit), sqrt(0.61 / 200), tolerance = 1e-6)
  seen <- rain[rain < 45]
  fit <- minimize(function(r) {
    -2 * (sum(dexp(seen, r, log = TRUE)) + sum(rain >= 45) * log(1 - pexp(45, r)))
  }, 0.1, lower = 1e-3)
  expect_equal(summary(fit)$coefficients[[2]], coef(fit) / sqrt(length(seen)), tolerance = 1e-6)
  y <- faithful$waiting
  level <- function(p) sum(log(p[1] * dnorm(y, p[2], 6) + (1 - p[1]) * dnorm(y, p[3], 6)))
  fit <- minimize(function(p) -2 * level(p), c(0.5, 50, 80))
  expect_equal(vcov(fit), solve(-optimHess(coef(fit), level)), tolerance = 1e-4)
  level <- function(p) sum(dt(rain / 10, 5, ncp = p, log = TRUE))
  fit <- minimize(function(p) -level(p) / 70, 3)
  expect_equal(vcov(fit), solve(-optimHess(coef(fit), level)), tolerance = 1e-3)
  drayleigh <- function(x, s, log = FALSE) if (log) log(x / s^2) - x^2 / (2 * s^2) else NA
  fit <- minimize(function(s) -2 * sum(drayleigh(rain, s, log = TRUE)), 20)
  expect_equal(summary(fit)$coefficients[[2]], coef(fit) / sqrt(280), tolerance = 1e-6)
})

test_that("a sum of squares gets the results of lm() and nls()", {
  rows <- rbind(cars, c(0, 3), c(0, 0))
  peer <- lm(dist ~ 0 + speed + I(speed^2), rows)
  gaps <- function(b) rows$dist - b[1] * rows$speed - b[2] * rows$speed^2
  for (f in c(
    function(b) sum(gaps(b)^2), function(b) mean(gaps(b) * gaps(b)) / 2,
    function(b) c(crossprod(gaps(b)))
  )) {
    fit <- minimize(f, c(1, 1))
    expect_close(summary(fit)$coefficients, coef(summary(peer)))
    expect_close(confint(fit, method = "profile"), confint(peer))
    expect_equal(c(AIC(fit), BIC(fit)), c(AIC(peer), BIC(peer)))
    expect_equal(vcov(fit, dispersion = 4), 4 * summary(peer)$cov.unscaled, ignore_attr = TRUE)
  }
  peer <- nls(dist ~ a * speed^b, cars, c(a = 1, b = 1), weights = 1 / speed)
  weighted <- function(p) with(cars, sum((dist - p[1] * speed^p[2])^2 / speed))
  fit <- minimize(weighted, c(a = 1, b = 1))
  expect_equal(vcov(fit), vcov(peer), tolerance = 1e-4)
  expect_equal(AIC(fit), AIC(peer))
})

test_that("a likelihood that is written out works when it is asked to", {
  peer <- glm(am ~ wt, binomial, mtcars, control = list(epsilon = 1e-13))
  X <- model.matrix(peer)
  terms <- function(b) log1p(exp(X %*% b)) - mtcars$am * X %*% b
  for (f in c(function(b) sum(terms(b)), function(b) mean(terms(b)))) {
    fit <- minimize(f, c(0, 0))
    expect_null(summary(fit)$coefficients)
    expect_close(vcov(fit), vcov(peer))
  }
  for (f in c(function(b) 2 * sum(terms(b)), function(b) sum(2 * terms(b)))) {
    fit <- minimize(f, c(0, 0))
    expect_refused(fit, "deviance")
    expect_equal(AIC(fit, likelihood = "deviance"), AIC(peer))
    fit$likelihood <- "deviance"
    expect_close(summary(fit)$coefficients, coef(summary(peer)))
  }
  doubled <- function(p) sum(log(p[2]) + (rain - p[1])^2 / p[2])
  expect_refused(minimize(doubled, c(30, 99)), "deviance")
  expect_refused(minimize(function(b) sum(sqrt(1:32) * terms(b)), c(0, 0)), "weights")
  known <- minimize(function(m) sum(log(2 * pi * 4) / 2 + (rain - m)^2 / 8), 0)
  expect_equal(errors_of(known), 2 / sqrt(70))
  expect_bad_argument(vcov(fit, likelihood = "yes"), "likelihood")
})

test_that("penalties, other losses and unread functions are refused", {
  X <- scale(mtcars[2:5])
  y <- mtcars$mpg - mean(mtcars$mpg)
  level <- function(b) sum(dnorm(y, X %*% b, 2.5, log = TRUE))
  S <- crossprod(diff(diag(4)))
  for (f in c(
    function(b) 8 * sum(abs(b)) - level(b), function(b) sum(b^2) - level(b),
    function(b) -level(b) - sum(dnorm(b, 0, 1, log = TRUE)),
    function(b) -level(b) - dcauchy(b[1], log = TRUE), function(b) c(b %*% S %*% b) - level(b),
    function(b) sum((y - X %*% b)^2) + sum(b^2),
    function(b) sum((y - X %*% b)^2) + 3 * (b[1] - 1)^2,
    function(b) sum((y - X %*% b)^2) + sum(diff(b)^2),
    function(b) sum(log1p(exp(X %*% b)) - mtcars$am * X %*% b) + 0.1 * sum(b^2)
  )) {
    expect_refused(minimize(f, numeric(4)), "penalty")
  }
  expect_refused(minimize(function(b) sqrt(mean((y - X %*% b)^2)), numeric(4)), "not recognised")
  expect_refused(minimize(function(b) sum(abs(y - X %*% b)), numeric(4)), "not recognised")
  expect_refused(minimize(rosenbrock, c(0, 0)), "likelihood = TRUE")
  expect_refused(minimize(function(p) -sum(sqrt(1:70) * rain_terms(p)), c(30, 10)), "weights")
  calls <- 0
  fit <- minimize(function(p) -sum(rain_terms(p)) + 0 * (calls <<- calls + 1), c(30, 10))
  expect_refused(fit, "cannot be read")
  expect_equal(errors_of(fit, likelihood = TRUE), rain_errors, tolerance = 1e-5)
})

test_that("a known variance is not estimated", {
  fit <- least_squares(y ~ m * one, c(m = 1), list(y = c(9.9, 10.1, 10.2, 10), one = rep(1, 4)),
    weights = rep(1 / 4, 4)
  )
  expect_equal(errors_of(fit, dispersion = 1), 1)
  for (method in c("wald", "profile")) {
    expect_equal(c(confint(fit, dispersion = 1, method = method)), qnorm(c(0.025, 0.975), 10.05))
  }
  expect_identical(colnames(summary(fit, dispersion = 1)$coefficients)[[3]], "z value")
  expect_equal(c(summary(fit)$cov.unscaled), 1)
  expect_bad_argument(vcov(fit, dispersion = -1), "dispersion")
})

test_that("anova() tests as for nls(), and refuses fits that cannot be compared", {
  rows <- transform(Puromycin, t = as.numeric(state == "treated"))
  models <- list(
    rate ~ V * conc / (K + conc), rate ~ (V + d * t) * conc / (K + conc),
    rate ~ (V + d * t) * conc / (K + e * t + conc)
  )
  start <- c(V = 200, K = 0.1, d = 0, e = 0)
  fits <- lapply(1:3, function(k) least_squares(models[[k]], start[1:(k + 1)], rows))
  peers <- lapply(1:3, function(k) nls(models[[k]], rows, start[1:(k + 1)]))
  for (order in list(1:3, 3:1)) {
    expect_equal(
      do.call(anova, c(fits[order], test = "F")), do.call(anova, peers[order]),
      ignore_attr = TRUE, tolerance = 1e-6
    )
  }
  refused <- function(first, second, pattern) {
    expect_error(anova(first, second), pattern, class = "optimlab_error_inference")
  }
  logs <- least_squares(log(rate) ~ log((V + d * t) * conc / (K + conc)), start[1:3], rows)
  refused(fits[[1]], logs, "responses")
  refused(fits[[1]], least_squares(models[[2]], start[1:3], rows, weights = conc), "weights")
  refused(fits[[1]], least_squares(rate ~ V + K * t + d * conc, start[1:3], rows), "fits worse")
  small <- minimize(function(m) -sum(rain_terms(c(m, 10))), 30)
  logs <- minimize(function(p) -sum(dnorm(log(rain), p[1], p[2], log = TRUE)), c(3, 1))
  refused(small, logs, "responses")
  expect_bad_argument(anova(fits[[1]], fits[[2]], test = "Chisq"), "test")
})

test_that("a profile does not believe rounding error", {
  y <- c(0, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 6, 7, 1, 3)
  by_hand <- function(p) {
    k <- p[1]
    -sum(lgamma(y + k) - lgamma(k) + k * log(k / (k + p[2])) + y * log(p[2] / (k + p[2])))
  }
  limits <- lapply(
    c(by_hand, function(p) -sum(dnbinom(y, p[1], mu = p[2], log = TRUE))),
    function(f) suppressWarnings(confint(minimize(f, c(1, 1), lower = 1e-6), method = "profile"))
  )
  expect_equal(limits[[1]], limits[[2]], tolerance = 1e-5)
  expect_identical(c(is.na(limits[[1]])), c(FALSE, FALSE, TRUE, FALSE))
})

test_that("least squares under a constraint has the errors of the model with it put in", {
  rows <- mtcars
  fit <- minimize(
    function(b) sum((rows$mpg - b[1] - b[2] * rows$wt - b[3] * rows$drat)^2), c(0, 0, 0),
    equality = function(b) b[2] + b[3]
  )
  peer <- lm(mpg ~ I(wt - drat), rows)
  expect_close(summary(fit)$coefficients[1:2, ], coef(summary(peer)))
  expect_close(confint(fit, ~ -x3, method = "profile"), confint(peer, 2))
})
