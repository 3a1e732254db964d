power <- dist ~ a * speed^b
ones <- c(a = 1, b = 1)
arg_of <- function(code) tryCatch(code, optimlab_error = function(e) e$arg)

test_that("a fitted row gets its fitted value, whichever rows come with it", {
  three <- list(top = c(40, 40, 40), b = -1)
  cases <- list(
    list(mpg ~ top[factor(cyl)] * wt^b, three),
    list(mpg ~ top[factor(cyl, labels = c("S", "M", "L"))] * wt^b, three),
    list(mpg ~ top[as.integer(as.factor(cyl))] * wt^b, three),
    list(mpg ~ a + b * scale(wt), ones),
    list(mpg ~ a + b * scale(log(wt), FALSE), ones),
    list(mpg ~ a * exp(-b * (wt - min(wt)) / diff(range(wt))), ones),
    list(mpg ~ a * sapply(wt, function(w) (w / mean(wt))^b), ones),
    list(mpg ~ a + poly(wt, 2) %*% b, list(a = 1, b = c(1, 1)))
  )
  for (case in cases) {
    fit <- least_squares(case[[1]], case[[2]], mtcars)
    whole <- predict(fit, interval = "confidence")
    for (rows in list(5, c(7, 3))) {
      expect_equal(predict(fit, mtcars[rows, ], "confidence"), whole[rows, , drop = FALSE])
    }
  }
  for (model in c(dist ~ a * cumsum(speed)^b, dist ~ a * speed^b / mean(speed^b))) {
    fit <- least_squares(model, ones, cars)
    expect_identical(arg_of(predict(fit, cars[1:9, ])), "newdata")
    expect_equal(predict(fit, cars), fitted(fit))
  }
  elapsed <- function(t, b) exp(-b * (t - t[1]))
  fit <- least_squares(dist ~ a * elapsed(speed, b), c(a = 9, b = 0), cars)
  expect_equal(predict(fit, cars[c(1, 30), ]), fitted(fit)[c(1, 30)])
  expect_identical(arg_of(predict(fit, cars[30:31, ])), "newdata")
})

test_that("update() gives what a fresh call gives", {
  rows <- transform(cars, lane = rep(1:2, 25), dist = replace(dist, 4, NA))
  fit <- least_squares(power, ones, rows, weights = 1 / speed, subset = speed < 24, lower = 0)
  same <- function(updated, ...) {
    fresh <- least_squares(...)
    expect_equal(updated[c("x_opt", "residuals")], fresh[c("x_opt", "residuals")], tolerance = 1e-6)
  }
  same(update(fit), power, ones, rows, weights = 1 / speed, subset = speed < 24)
  same(update(fit, data = cars), power, ones, cars, weights = 1 / speed, subset = speed < 24)
  twice <- update(update(fit), weights = NULL, subset = lane == 1)
  same(twice, power, ones, rows, subset = lane == 1)
  same(
    update(fit, . ~ . + c * lane, start = c(c = 0), lower = -Inf), dist ~ a * speed^b + c * lane,
    c(ones, c = 0), rows, weights = 1 / speed, subset = speed < 24
  )
  expect_named(coef(update(fit, sqrt(.) ~ a * speed)), "a")
  expect_identical(coef(update(fit, upper = c(b = 1.2)))[["b"]], 1.2)
  rows$dist <- 0
  expect_identical(update(unserialize(serialize(fit, NULL)))$f_opt, fit$f_opt)
  expect_identical(arg_of(update(fit, subset = speed > 9)), "data")

  by_value <- do.call(least_squares, list(power, ones, cbind(cars, id = "secret"), weights = 1:50))
  expect_length(grepRaw("secret", serialize(by_value, NULL)), 0)
  expect_identical(arg_of(update(by_value, data = cars[50:1, ])), "weights")

  gaps <- function(p, rows, shift) rows$dist - shift - p$a * rows$speed^p$b
  fit <- least_squares(gaps, as.list(ones), cars, shift = 1, weights = 1:50)
  same(update(fit, start = list(b = 2)), gaps, as.list(ones), cars, shift = 1, weights = 1:50)
  same(update(fit, data = cars[-1, ], weights = NULL), gaps, as.list(ones), cars[-1, ], shift = 1)
})

test_that("tables and draws are those of lm()", {
  rows <- transform(cars, dist = replace(dist, 4, NA), lane = 1:50)
  line <- dist ~ a + b * speed
  fit <- least_squares(line, ones, rows, weights = speed, na.action = na.exclude)
  peer <- lm(dist ~ speed, rows, weights = speed, na.action = na.exclude)
  expect_equal(as.matrix(model.frame(fit)), as.matrix(model.frame(peer)))
  expect_equal(weights(fit), weights(peer), ignore_attr = TRUE)
  expect_equal(formula(fit), line, ignore_attr = TRUE)
  expect_equal(
    simulate(least_squares(line, ones, cars, weights = speed), 2, seed = 1),
    withr::with_preserve_seed(simulate(lm(dist ~ speed, cars, weights = speed), 2, seed = 1)),
    ignore_attr = TRUE
  )
  skip_if_not_installed("generics")
  expect_equal(generics::augment(fit, rows)$.resid, unname(residuals(peer)))
  expect_equal(generics::augment(fit)$.fitted, unname(peer$fitted.values))
  expect_equal(generics::augment(fit, newdata = rows[7:8, ])$.resid, unname(residuals(peer)[7:8]))
  expect_identical(arg_of(generics::augment(fit, rows[50:1, ])), "data")
})

test_that("parameters are named by level, and not by the names of their values", {
  fit <- least_squares(
    circumference ~ top[Tree] * age, list(top = rep(1, 5)), Orange, upper = c("top[4]" = 1)
  )
  slopes <- coef(lm(circumference ~ 0 + age:factor(Tree, ordered = FALSE), Orange))
  expect_equal(coef(fit), setNames(slopes, paste0("top[", levels(Orange$Tree), "]")))
  expect_named(coef(least_squares(power, list(a = c(x = 1), b = c(y = 1)), cars)), c("a", "b"))
})

test_that("constraints give the fit in which they are substituted", {
  peer <- nls(dist ~ a * speed^(2 - a), cars, c(a = 0.4))
  gaps <- function(p, data, ...) data$dist - p[1] * data$speed^p[2]
  in_r <- list(compile = FALSE)
  fits <- list(
    least_squares(power, ones, cars, constraints = function(p) p["a"] + p["b"] == 2),
    least_squares(power, as.list(ones), cars, constraints = function(p) list(all = p$a + p$b <= 2)),
    least_squares(gaps, c(1, 1), cars, constraints = function(p) sum(p) == 2),
    least_squares(gaps, c(1, 1), cars, constraints = function(p) sum(p) == 2, control = in_r)
  )
  for (fit in c(fits, lapply(fits, update))) {
    expect_identical(fit$status, "converged")
    expect_equal(fit$f_opt, deviance(peer))
  }
  expect_named(fits[[2]]$duals, "all")
  expect_identical(arg_of(least_squares(power, ones, cars, constraints = 1)), "constraints")

  wave <- data.frame(x = 1:40, y = 3 * sin(0.4 * 1:40) + cos(1:40 * 2) / 9)
  fit <- least_squares(y ~ a * sin(b * x), ones, wave, constraints = function(p) prod(p) <= 1.1)
  expect_equal(fit$f_opt, deviance(nls(y ~ 1.1 / b * sin(b * x), wave, c(b = 0.4))))
})

test_that("a complex residual is its two parts", {
  w <- 1:8
  gain <- 2 / (1 + 3i * w) + complex(real = sin(w), imaginary = cos(3 * w)) / 100
  gaps <- function(p) gain - p[1] / (1 + 1i * p[2] * w)
  parts <- least_squares(function(p) c(Re(gaps(p)), Im(gaps(p))), ones, weights = c(w, w))
  fit <- least_squares(gain ~ a / (1 + 1i * b * w), ones, weights = w)
  for (each in list(fit, least_squares(gaps, ones, weights = w), update(fit))) {
    expect_equal(coef(summary(each)), coef(summary(parts)), tolerance = 1e-5)
    expect_equal(residuals(each), gaps(unname(coef(each))))
  }
  expect_equal(predict(fit, list(w = 2)), fitted(fit)[2])
})

test_that("options and variables are found as nls() finds them", {
  holed <- transform(cars, dist = replace(dist, 3, NA))
  withr::with_options(list(na.action = "na.exclude"), {
    expect_length(residuals(least_squares(power, ones, holed, subset = TRUE)), 50)
  })
  expected <- coef(least_squares(power, ones, cars, weights = 1 / speed))
  w <- rep(1, 50)
  private <- local({
    w <- 1 / cars$speed
    dist ~ a * speed^b
  })
  expect_equal(coef(least_squares(private, ones, cars, weights = w)), expected)
  shared <- dist ~ a * speed^b
  fit_with <- function(model, w) least_squares(model, ones, cars, weights = w)
  expect_equal(coef(fit_with(shared, 1 / cars$speed)), expected)
  expect_identical(arg_of(fit_with(private, 1:50)), "weights")
})
