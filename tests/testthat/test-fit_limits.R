# Inference at the edges of what the data and the constraints determine.

test_that("a derived quantity of growth against years has the profile of its own parameter", {
  miles <- data.frame(y = c(airmiles), year = c(time(airmiles)))
  fit <- least_squares(y ~ a * exp(b * year), c(a = 1, b = 0), miles)
  peer <- nls(y ~ 20000 * exp(b * (year - when)), miles, c(when = 1956, b = 0.12))
  expect_near(
    c(confint(fit, ~ (log(20000) - log(a)) / b, method = "profile")),
    suppressMessages(confint(peer, "when")), 0.01
  )
})

test_that("nothing is predicted that the data do not determine", {
  fit <- least_squares(rate ~ V[state] * conc / (K + conc), list(V = c(1, 1), K = 1), Puromycin,
    subset = state == "treated"
  )
  expect_error(predict(fit, data.frame(conc = 1, state = "untreated")), class = "optimlab_error")
  twice <- transform(cars, double = 2 * speed)
  fit <- least_squares(dist ~ a * speed + b * double, c(a = 1, b = 1), twice)
  errors <- predict(fit, data.frame(speed = 5, double = c(10, 0)), se.fit = TRUE)$se.fit
  line <- predict(lm(dist ~ 0 + speed, cars), data.frame(speed = 5), se.fit = TRUE)
  expect_equal(errors, c(line$se.fit, NA), tolerance = 1e-6)
})

test_that("an inequality that binds is treated as a bound is", {
  model <- mpg ~ t + a * wt + b * qsec
  start <- c(t = 1, a = 1, b = 0)
  bounded <- least_squares(model, start, mtcars, upper = c(b = 0.9))
  held <- least_squares(model, start, mtcars, constraints = function(p) p["b"] <= 0.9)
  expect_equal(summary(held)$coefficients, summary(bounded)$coefficients, tolerance = 1e-5)
  joint <- least_squares(model, start, mtcars, constraints = function(p) p["a"] + p["b"] >= -4)
  expect_match(summary(joint)$notes, "binds")
  expect_true(all(is.na(suppressWarnings(confint(joint, ~ a + b)))))
})

test_that("update() gives the constraints the new data", {
  capped <- function(p, data) p[["b"]] <= max(data$speed) / 10
  fit <- least_squares(dist ~ b * speed, c(b = 1), cars[1:10, ], constraints = capped)
  expect_equal(coef(update(fit, data = cars)), c(b = 2.5))
})

test_that("AIC() refuses likelihoods with other constants or data, and vcov() a halved one", {
  y <- warpbreaks$breaks
  full <- minimize(function(p) -sum(dpois(y, exp(p), log = TRUE)), 0)
  by_hand <- function(p) sum(exp(p * as.numeric(warpbreaks$wool)) - y * p)
  fewer <- minimize(function(p) -sum(dpois(y[-1], exp(p), log = TRUE)), 0)
  expect_error(AIC(full, minimize(by_hand, 0)), class = "optimlab_error_inference")
  expect_error(AIC(full, fewer), class = "optimlab_error_inference")
  halved <- minimize(function(p) by_hand(p) / 2, 0)
  expect_error(vcov(halved), class = "optimlab_error_inference")
})

test_that("a joint density needs its own scale, and its fits the same data to be compared", {
  joint <- function(p, y) {
    -sum(dnorm(y, p$m + p$u[sleep$ID], exp(p$s), log = TRUE), dnorm(p$u, 0, exp(p$t), log = TRUE))
  }
  start <- list(m = 0, s = 0, t = 0, u = numeric(10))
  fit <- function(f, y, random = "u") minimize(f, start, y = y, random = random)
  expect_error(fit(function(p, y) 2 * joint(p, y), sleep$extra), "2 times")
  plain <- fit(joint, sleep$extra)
  expect_error(anova(plain, fit(joint, log(sleep$extra + 3))), "responses")
  expect_error(anova(plain, fit(joint, sleep$extra, c("m", "u"))), "REML")
})

test_that("a likelihood of sufficient statistics is not taken for a sum if it may be a mean", {
  n <- length(precip)
  whole <- minimize(function(rate) rate * sum(precip) - n * log(rate), 0.1, lower = 1e-6)
  expect_equal(sqrt(c(vcov(whole))), 1 / mean(precip) / sqrt(n), tolerance = 1e-6)
  means <- list(
    function(rate) rate * mean(precip) - log(rate), function(p) -0.3 * log(p) - 0.7 * log(1 - p)
  )
  for (f in means) {
    expect_error(vcov(minimize(f, 0.1, lower = 1e-6)), class = "optimlab_error_inference")
  }
})

test_that("a variance that vanishes is found under constraints too", {
  group <- gl(5, 4)
  y <- sin(1:20) - ave(sin(1:20), group) + 3
  joint <- function(p) {
    -sum(dnorm(y, p$m + p$u[group], exp(p$s), log = TRUE), dnorm(p$u, 0, exp(p$t), log = TRUE))
  }
  fit <- minimize(joint, list(m = 0, s = 0, t = 0, u = numeric(5)),
    random = "u", constraints = function(p) p$m <= 2.99
  )
  expect_identical(fit$status, "converged")
  expect_near(fit$f_opt, -sum(dnorm(y, 2.99, sqrt(mean((y - 2.99)^2)), log = TRUE)), 1e-5)
})
