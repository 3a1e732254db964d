treated <- Puromycin[Puromycin$state == "treated", ]
enzyme <- rate ~ top * conc / (half + conc)
near <- c(top = 200, half = 0.1)
by_nls <- function(...) nls(..., control = nls.control(tol = 1e-7, minFactor = 1e-9))

test_that("estimates, errors, profiles and AIC agree with nls() on R's own data", {
  cases <- list(
    list(enzyme, near, treated),
    list(dist ~ a * speed^b, c(a = 1, b = 1.5), cars),
    list(mpg ~ a + b / wt, c(a = 1, b = 10), mtcars),
    list(Volume ~ k * Girth^g * Height^h, c(k = 0.002, g = 2, h = 1), trees),
    list(density ~ top / (1 + exp((mid - log(conc)) / scale)), c(top = 3, mid = 0, scale = 1),
      DNase[DNase$Run == 1, ]),
    list(height ~ top + (first - top) * exp(-exp(rate) * age), c(top = 100, first = -8, rate = -3),
      Loblolly),
    list(rate ~ top[state] * conc / (half + conc), list(top = c(200, 160), half = 0.1), Puromycin)
  )
  for (case in cases) {
    ours <- least_squares(case[[1]], case[[2]], case[[3]])
    peer <- by_nls(case[[1]], case[[3]], case[[2]])
    expect_identical(ours$status, "converged")
    expect_equal(unname(coef(summary(ours))), unname(coef(summary(peer))), tolerance = 1e-5)
    expect_equal(unname(vcov(ours)), unname(vcov(peer)), tolerance = 1e-5)
    expect_equal(c(AIC(ours), BIC(ours), sigma(ours)), c(AIC(peer), BIC(peer), sigma(peer)))
    expect_equal(fitted(ours) + residuals(ours), as.double(fitted(peer) + residuals(peer)))
    skip_if_not_installed("MASS")
    loadNamespace("MASS")
    limits <- suppressMessages(confint(nls(case[[1]], case[[3]], case[[2]]), 2))
    expect_equal(c(confint(ours, 2, method = "profile")), unname(c(limits)), tolerance = 2e-3)
  }
})

test_that("weights, subsets and missing values work as in nls()", {
  gapped <- transform(Puromycin, w = replace(1 / rate, 3, 0), conc = replace(conc, 5, NA))
  ours <- least_squares(enzyme, near, gapped,
    weights = w, subset = state == "treated", na.action = na.exclude
  )
  peer <- nls(
    enzyme, gapped, near, weights = w, subset = state == "treated", na.action = na.exclude
  )
  expect_equal(summary(ours)$coefficients, summary(peer)$coefficients, tolerance = 1e-4)
  expect_identical(c(nobs(ours), df.residual(ours)), c(10, 8))
  expect_identical(which(is.na(residuals(ours))), 5L)
  expect_identical(dim(predict(ours, interval = "confidence")), c(12L, 3L))
  expect_output(print(summary(ours)), "missing values: 1 row")
  expect_error(least_squares(enzyme, near, gapped, na.action = na.fail), "Row 5")

  gaps <- function(p, data) data$rate - p[1] * data$conc / (p[2] + data$conc)
  rows <- gapped[1:12, ]
  expect_equal(
    vcov(least_squares(gaps, near, rows, weights = rows$w)), vcov(ours), tolerance = 1e-6
  )
})

test_that("for a linear model, intervals and the likelihood are those of lm()", {
  ours <- least_squares(dist ~ a + b * speed, c(a = 0, b = 0), cars, weights = 1 / speed)
  peer <- lm(dist ~ speed, cars, weights = 1 / speed)
  new <- data.frame(speed = c(3, NA, 30))
  for (interval in c("confidence", "prediction")) {
    expect_equal(
      predict(ours, new, interval, 0.9, weights = 0.1),
      predict(peer, new, interval = interval, level = 0.9, weights = 0.1), ignore_attr = TRUE
    )
  }
  expect_equal(confint(ours), confint(peer), ignore_attr = TRUE)
  expect_equal(confint(ours, method = "profile"), confint(ours), tolerance = 1e-6)
  expect_equal(c(logLik(ours)), c(logLik(peer)))
  skip_if_not_installed("generics")
  expect_equal(generics::tidy(ours)$p.value, unname(summary(peer)$coefficients[, 4]))
  expect_equal(generics::glance(ours)$BIC, BIC(peer))
})

test_that("Levenberg-Marquardt also serves branches, loops and code that runs in R", {
  time <- 1:300
  decay <- function(p) {
    level <- numeric(300)
    for (k in time) level[k] <- if (k > 1 && level[k - 1] > p[3]) level[k - 1] * p[2] else p[1]
    level
  }
  exact <- least_squares(function(p) 5 * 0.99^(time - 1) - decay(p), c(4, 0.98, 0),
    lower = 0, upper = c(9, 1, 0)
  )
  expect_identical(c(exact$status, exact$engine), c("converged", "compiled"))
  expect_match(exact$method, "^Levenberg")
  expect_equal(exact$x_opt, c(5, 0.99, 0))

  in_r <- least_squares(enzyme, near, treated, control = list(compile = FALSE))
  expect_identical(c(in_r$method, in_r$engine), c("Levenberg-Marquardt", "callback"))
  expect_equal(vcov(in_r), vcov(least_squares(enzyme, near, treated)), tolerance = 1e-6)
  expect_identical(
    least_squares(
      enzyme, near, treated, control = list(compile = FALSE, max_evals = 9)
    )$evaluations, 9
  )

  skip_if_not_installed("deSolve")
  growth <- function(p) {
    deSolve::ode(1, 0:10, function(t, y, p) list(p$rate * y * (1 - y / p$top)), p)[, 2]
  }
  solved <- least_squares(function(p) growth(p) - 20 * plogis(0.7 * 0:10 - log(19)),
    list(rate = 0.3, top = 50)
  )
  expect_identical(solved$status, "converged")
  expect_equal(coef(solved), c(rate = 0.7, top = 20), tolerance = 1e-4)
})

test_that("a long sum of squares is fitted as a short one is", {
  x <- seq(0, 5, length.out = 3000)
  y <- 3 * exp(-0.8 * x) + 1 + sin(1:3000) / 10
  model <- y ~ exp(a) * exp(-b^2 * x) + c
  start <- c(a = 0, b = 0.5, c = 0)
  ours <- least_squares(model, start)
  expect_equal(coef(ours), coef(by_nls(model, list(x = x, y = y), start)), tolerance = 1e-7)
  in_r <- least_squares(model, start, control = list(compile = FALSE))
  expect_equal(ours$x_hist[1:4, ], in_r$x_hist[1:4, ], tolerance = 1e-7)
})

test_that("two exponentials recover from starts at which they merge or vanish", {
  t <- seq(0, 10, length.out = 50)
  y <- 5 * exp(-2 * t) + 2 * exp(-0.2 * t) + sin(1:50) / 50
  f <- function(p) sum((y - p[1] * exp(-p[2] * t) - p[3] * exp(-p[4] * t))^2)
  best <- optim(c(5, 2, 2, 0.2), f, method = "BFGS", control = list(reltol = 1e-14))$value
  starts <- list(rep(1, 4), c(1, 30, 1, 50), c(0.01, 90, 50, 0.01), c(80, 5, 70, 5), c(1, 0, 1, 0))
  for (start in starts) {
    expect_equal(minimize(f, start)$f_opt, best, tolerance = 1e-5)
    fit <- least_squares(y ~ a * exp(-b * t) + c * exp(-d * t), setNames(start, letters[1:4]))
    expect_equal(fit$f_opt, best, tolerance = 1e-5)
  }
})

test_that("bounds may name some parameters, and what the data cannot tell is named", {
  expect_message(
    held <- least_squares(enzyme, near, treated, upper = c(top = 190)),
    class = "optimlab_message_moved"
  )
  expect_identical(coef(held)[["top"]], 190)
  expect_match(summary(held)$notes, "`top` is on a bound")
  expect_warning(
    expect_true(all(is.na(confint(held, "top")))), class = "optimlab_warning_inference"
  )

  for (compile in c(TRUE, FALSE)) {
    both <- least_squares(rate ~ a * b * conc / (half + conc), c(a = 9, b = 20, half = 1), treated,
      control = list(compile = compile)
    )
    expect_match(summary(both)$notes, "`a`, `b` cannot be told apart")
    plain <- least_squares(enzyme, near, treated)
    expect_equal(summary(both)$coefficients["half", ], summary(plain)$coefficients["half", ],
      tolerance = 1e-5
    )
  }
})

test_that("a self-starting model, a one-sided formula and groups in new data work", {
  started <- least_squares(rate ~ SSmicmen(conc, top, half), data = treated)
  plain <- least_squares(enzyme, near, treated)
  expect_equal(coef(started), coef(plain), tolerance = 1e-6)
  one_sided <- least_squares(~ rate - top * conc / (half + conc), near, treated)
  expect_equal(residuals(one_sided), -residuals(plain))
  expect_error(fitted(one_sided), class = "optimlab_error")

  grouped <- least_squares(rate ~ top[state] * conc, list(top = c(1, 1)), Puromycin)
  expect_equal(predict(grouped, data.frame(conc = 1, state = "untreated")), coef(grouped)[[2]])
  expect_error(predict(grouped, data.frame(conc = 1, state = "other")), "level `other`")
  expect_error(predict(grouped, data.frame(conc = 1)), "no column `state`")
})

test_that("a saved fit keeps its data, and each kind of fit has a picture", {
  x <- 1:20
  y <- sqrt(x) + sin(x) / 9
  fit <- least_squares(y ~ a * x^b, c(a = 1, b = 1))
  expected <- predict(fit, list(x = 4), "prediction")
  x <- y <- NULL
  expect_identical(predict(unserialize(serialize(fit, NULL)), list(x = 4), "prediction"), expected)
  curve <- Filter(function(layer) layer$kind == "lines", result_scene(fit)$panels[[1]]$layers)[[1]]
  expect_equal(curve$data$y, coef(fit)[[1]] * curve$data$x^coef(fit)[[2]])

  withr::local_pdf(NULL)
  expect_no_error(plot(least_squares(mpg ~ a * wt^b * hp^c, c(a = 9, b = 0, c = 0), mtcars)))
  expect_no_error(plot(least_squares(function(p) 1:5 - p, 0)))
  expect_no_error(plot(fit, type = "convergence"))
  expect_no_error(plot(profile(fit)))
})

test_that("mistakes name the argument", {
  arg_of <- function(...) tryCatch(least_squares(...), optimlab_error = function(e) e$arg)
  expect_identical(arg_of(enzyme, treated, near), "start")
  expect_identical(arg_of(enzyme, c(200, 0.1), treated), "start")
  expect_identical(arg_of(enzyme, c(near, extra = 1), treated), "start")
  expect_identical(arg_of(enzyme, c(top = 1, half = -0.02), treated), "start")
  expect_identical(arg_of(enzyme, near["top"], treated), "data")
  expect_identical(arg_of(enzyme, near, treated[0, ]), "data")
  expect_identical(arg_of(rate ~ top * state, near["top"], treated), "data")
  expect_identical(arg_of(enzyme, near, treated, weights = 1:3), "weights")
  expect_identical(arg_of(enzyme, near, treated, weights = -conc), "weights")
  expect_identical(arg_of(enzyme, near, treated, lower = c(tpo = 0, half = 0)), "lower")
  expect_identical(arg_of(function(p) sum((1:5 - p[1] - p[2])^2), c(1, 1)), "model")
  expect_identical(arg_of(function(p) "text", 1), "model")
  expect_identical(arg_of(3, near), "model")
})

test_that("groups are never mislabelled, and formulas may hold functions and members", {
  grouped <- rate ~ top[state] * conc / (half + conc)
  for (top in list(c(untreated = 200, treated = 200), 200)) {
    expect_error(least_squares(grouped, list(top = top, half = 0.1), Puromycin), "each group")
  }
  plain <- least_squares(dist ~ a * speed^b, c(a = 1, b = 1), cars)
  mapped <- least_squares(dist ~ sapply(speed, function(u) a * u^b), c(a = 1, b = 1), cars)
  expect_equal(coef(mapped), coef(plain))
  expect_equal(coef(least_squares(cars$dist ~ a * cars$speed^b, c(a = 1, b = 1))), coef(plain))
  running <- least_squares(dist ~ a * cumsum(speed)^b, c(a = 1, b = 1), cars)
  expect_identical(result_scene(running)$panels[[1]]$xlab, "fitted value")

  line <- dist ~ a * speed
  expect_equal(
    anova(least_squares(line, c(a = 1), cars), plain),
    anova(nls(line, cars, c(a = 1)), nls(dist ~ a * speed^b, cars, coef(plain))),
    ignore_attr = TRUE, tolerance = 1e-6
  )
  x <- 1:9
  exact <- least_squares(3 * x^1.5 ~ a * x^b, c(a = 1, b = 1))
  expect_equal(confint(exact, method = "profile")[, 1], c(a = 3, b = 1.5))
})

test_that("R's self-starting curves compile", {
  x <- 1:9 / 3
  curves <- expression(
    SSasymp(x, p[1], p[2], p[3]), SSasympOff(x, p[1], p[2], p[3]), SSasympOrig(x, p[1], p[2]),
    SSbiexp(x, p[1], p[2], p[3], p[4]), SSfpl(x, p[1], p[2], p[3], p[4]), SSmicmen(x, p[1], p[2]),
    SSgompertz(x, p[1], p[2], p[3]), SSlogis(x, p[1], p[2], p[3]),
    SSweibull(x, p[1], p[2], p[3], p[4])
  )
  for (curve in curves) {
    expect_faithful(eval(bquote(function(p) sum(.(curve)^2))), c(2, 3, 5, 7) / 6)
  }
})

test_that("a self-starting model ignores variables that are named like its parameters", {
  run <- DNase[DNase$Run == 1, ]
  model <- density ~ SSlogis(log(conc), top, middle, width)
  expected <- coef(stats::nls(model, run))
  top <- 1:5
  expect_equal(coef(least_squares(model, data = run)), expected, tolerance = 1e-5)
})

test_that("a factor whose variance no number can hold gets no standard error", {
  growth <- data.frame(year = 2000:2012, y = 40 * 1.3^(0:12) + sin(0:12))
  fit <- least_squares(y ~ a * exp(b * year), c(a = 1, b = 0), growth)
  expect_equal(coef(fit)[["b"]], log(1.3), tolerance = 1e-2)
  expect_true(all(is.na(summary(fit)$coefficients[, 2])))
  expect_match(summary(fit)$notes, "too large or too small", all = FALSE)
})
