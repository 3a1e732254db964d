test_that("estimates, errors, profiles and AIC agree with glm() on R's own data", {
  cases <- list(
    list(am ~ wt + hp, binomial, mtcars), list(case ~ spontaneous + induced, binomial, infert),
    list(breaks ~ wool + tension, poisson, warpbreaks), list(count ~ spray, poisson, InsectSprays)
  )
  for (case in cases) {
    peer <- glm(case[[1]], case[[2]], case[[3]], control = list(epsilon = 1e-13))
    X <- model.matrix(peer)
    f <- if (peer$family$family == "poisson") {
      function(b) -sum(dpois(peer$y, exp(X %*% b), log = TRUE))
    } else {
      function(b) -sum(dbinom(peer$y, 1, plogis(X %*% b), log = TRUE))
    }
    ours <- minimize(f, numeric(ncol(X)))
    expect_equal(
      summary(ours)$coefficients, coef(summary(peer)), tolerance = 1e-5, ignore_attr = TRUE
    )
    expect_equal(c(AIC(ours), BIC(ours, nobs = nrow(X))), c(AIC(peer), BIC(peer)))
    skip_if_not_installed("MASS")
    loadNamespace("MASS")
    limits <- suppressWarnings(suppressMessages(confint(peer, 2)))
    expect_equal(c(confint(ours, 2, method = "profile")), unname(c(limits)), tolerance = 1e-3)
  }
})

test_that("they agree with fitdistr(), also when maximising and by callback", {
  skip_if_not_installed("MASS")
  cases <- list(
    list(c(precip), "weibull", dweibull), list(faithful$eruptions, "gamma", dgamma),
    list(rivers, "lognormal", dlnorm), list(morley$Speed / 100, "logistic", dlogis)
  )
  for (case in cases) {
    peer <- suppressWarnings(MASS::fitdistr(case[[1]], case[[2]]))
    density <- case[[3]]
    f <- function(p) sum(density(case[[1]], p[1], p[2], log = TRUE))
    for (compile in c(TRUE, FALSE)) {
      ours <- minimize(f, c(2, 2), lower = 1e-3, maximize = TRUE, control = list(compile = compile))
      expect_equal(coef(ours), unname(coef(peer)), tolerance = 1e-3)
      expect_equal(sqrt(diag(vcov(ours))), unname(peer$sd), tolerance = 1e-3)
      ours$nobs <- length(case[[1]])
      expect_equal(BIC(ours), BIC(peer), tolerance = 1e-7)
    }
  }
})

normal <- function(p) -sum(dnorm(precip, p[[1]], p[[2]], log = TRUE))

test_that("a profile is the exact one of a normal mean", {
  fit <- minimize(normal, c(mean = 1, sd = 10), lower = c(sd = 0.1))
  sd <- coef(fit)[["sd"]]
  reach <- sd * sqrt(exp(qchisq(0.9, 1) / 70) - 1)
  expect_equal(c(confint(fit, "mean", 0.9, method = "profile")), mean(precip) + c(-reach, reach))
  trace <- profile(fit, "mean")
  expect_equal(trace$z^2, 70 * log1p((trace$value - mean(precip))^2 / sd^2), tolerance = 1e-6)
  expect_true(min(trace$z) <= -qnorm(0.995) && max(trace$z) >= qnorm(0.995))
})

test_that("a profile keeps to the constraints, and away from where `f` gives no number", {
  counts <- c(12, 30, 8)
  shares <- minimize(
    function(p) -sum(counts * log(p)), rep(1 / 3, 3), lower = 1e-9,
    equality = function(p) sum(p) - 1
  )
  share <- minimize(function(p) -dbinom(12, 50, p, log = TRUE), 0.5, lower = 0.01, upper = 0.99)
  expect_equal(
    confint(shares, 1, method = "profile"), confint(share, method = "profile"), tolerance = 1e-6
  )
  partial <- minimize(function(m) if (m > -1) -dnorm(0, m, log = TRUE), 0.1)
  partial$likelihood <- TRUE
  expect_warning(limits <- confint(partial, method = "profile"), "lower limit")
  expect_equal(c(limits), c(NA, qnorm(0.975)), tolerance = 1e-6)
})

test_that("a profile stops at a bound, gives up on a plateau, and reports a better fit", {
  none <- minimize(function(p) -dbinom(0, 10, p, log = TRUE), 0.5, lower = 0, upper = 1)
  expect_equal(c(confint(none, method = "profile")), c(0, 1 - exp(-qchisq(0.95, 1) / 20)),
    tolerance = 1e-6
  )
  shallow <- minimize(function(p) if (p > 0) 1 - exp(-p^2) else p^2, 1)
  expect_warning(limits <- confint(shallow, method = "profile", likelihood = TRUE), "upper limit")
  expect_identical(is.na(c(limits)), c(FALSE, TRUE))
  local <- minimize(function(p) (p^2 - 1)^2 + p / 2, 1)
  local$likelihood <- TRUE
  expect_error(confint(local, method = "profile"), "better fit", class = "optimlab_error")
})

test_that("the summary says how it takes f, and names bounds and confounded parameters", {
  fit <- minimize(function(p) normal(c(p[["a"]] + p[["b"]], p[["sd"]])), c(a = 1, b = 2, sd = 20),
    lower = c(sd = 15)
  )
  expect_output(print(summary(fit)), "Taking f as a negative log-likelihood")
  expect_match(summary(fit)$notes[[1]], "`sd` is on a bound")
  expect_match(summary(fit)$notes[[2]], "`a`, `b` cannot be told apart")
  expect_error(vcov(fit), "`a`, `b` cannot", class = "optimlab_error")
  expect_identical(attr(logLik(fit), "df"), 2L)

  plain <- minimize(function(p) (p - 1)^2 + p^4, 0)
  expect_null(summary(plain)$coefficients)
  expect_identical(dim(summary(plain, likelihood = TRUE)$coefficients), c(1L, 4L))
  expect_error(BIC(plain, likelihood = TRUE), "nobs", class = "optimlab_error")
})

test_that("a run that ends short of the optimum gets no inference", {
  curve <- function(...) least_squares(dist ~ a * speed^b, c(a = 9, b = 3), cars, ...)
  withr::local_pdf(NULL)
  for (fit in list(minimize(normal, c(1, 10), K = 2), curve(K = 2))) {
    for (method in c(vcov, confint, profile, logLik, function(fit) anova(fit, fit))) {
      expect_error(method(fit), "iteration_limit", class = "optimlab_error_inference")
    }
    table <- summary(fit)
    expect_true(all(is.na(table$coefficients[, -1]), is.na(table$intervals)))
    expect_output(print(table), "short of an optimum")
    expect_silent(plot(fit))
  }
  near <- curve(control = list(f_rel = 1e-7))
  expect_identical(near$status, "stopped")
  expect_equal(vcov(near), vcov(nls(dist ~ a * speed^b, cars, c(a = 1, b = 1))), tolerance = 1e-3)
})

test_that("a name or a weight that could be meant in two ways is an error", {
  expect_bad_argument(least_squares(dist ~ a * speed, c(a = 1, speed = 1), cars), "start", "both")
  fit <- least_squares(dist ~ a * speed, c(a = 1), cars, weights = 1 / speed)
  expect_bad_argument(predict(fit, cars[1, ], "prediction"), "weights")
})

test_that("an equality takes a degree of freedom, and tidy() adds errors only when asked", {
  counts <- c(20, 30, 50)
  fit <- minimize(function(p) -dmultinom(counts, prob = p, log = TRUE), rep(1 / 3, 3),
    lower = 1e-6, equality = function(p) sum(p) - 1
  )
  expect_identical(attr(logLik(fit), "df"), 2L)
  skip_if_not_installed("generics")
  expect_named(generics::tidy(fit), c("term", "estimate"))
  expect_message(table <- generics::tidy(fit, conf.int = TRUE), "log-likelihood")
  expect_equal(table$std.error, sqrt(counts * (100 - counts)) / 1000, tolerance = 1e-5)
})

test_that("an error at a trial point can be avoided, but not one at the start", {
  f <- function(p) sum(log(diag(chol(matrix(c(1, p, p, 1), 2))))) + (1 - 0.99 * p) / (1 - p^2)
  fragile <- function(p) if (p > 3) stop("too far") else (p - 2.9)^2 + exp(-9 * p)
  expect_error(minimize(fragile, 0.1, method = "nelder_mead"), "too far")
  for (compile in c(TRUE, FALSE)) {
    control <- list(on_error = "avoid", compile = compile)
    warning <- expect_warning(
      fit <- minimize(fragile, 0.1, method = "nelder_mead", control = control),
      class = "optimlab_warning_avoided"
    )
    expect_identical(conditionMessage(warning$error), "too far")
    expect_equal(fit$x_opt, 2.9, tolerance = 1e-6)
    expect_equal(suppressWarnings(minimize(f, 0, control = control))$x_opt, 0.99, tolerance = 1e-6)
    expect_error(minimize(fragile, 4, control = control), "too far")
  }
})

test_that("a start can be moved inside, and a result answers to optim()'s names", {
  bowl <- function(p) sum((p - 2)^2)
  strict <- list(on_outside = "stop")
  expect_error(minimize(bowl, c(a = -1, b = 0), lower = c(a = 3), control = strict), "on_outside")
  expect_message(fit <- minimize(bowl, c(a = -1, b = 0), lower = c(a = 3)), "starts from a = 3")
  expect_equal(list(fit$par, fit$value, fit$convergence), list(c(a = 3, b = 2), 1, 0L))
  expect_identical(gradient_descent(bowl, 0)$convergence, 1L)
  scope <- list2env(list(fit = fit), parent = globalenv())
  expect_true(compiles(evalq(function(p) sum((p - fit$x_opt)^2), scope), 1))
})

test_that("a likelihood with kinks keeps its degrees of freedom, and has a profile", {
  for (y in list(c(precip), c(precip[-1]))) {
    laplace <- function(p) length(y) * log(2 * p[2]) + sum(abs(y - p[1])) / p[2]
    fit <- minimize(laplace, c(20, 5))
    expect_identical(attr(logLik(fit), "df"), 2L)
    limits <- c(confint(fit, 1, method = "profile"))
    losses <- vapply(limits, function(at) laplace(c(at, mean(abs(y - at)))), 0) - fit$f_opt
    expect_equal(2 * losses, rep(qchisq(0.95, 1), 2), tolerance = 1e-5)
  }
})

test_that("nested fits can be compared", {
  counts <- function(b) -sum(dpois(cars$dist, exp(b[1] + b[2] * cars$speed / 99), log = TRUE))
  test <- anova(minimize(function(b) counts(c(b, 0)), 0), minimize(counts, c(0, 0)))
  expect_equal(test$Chisq, anova(glm(dist ~ speed, poisson, cars))$Deviance)
})
