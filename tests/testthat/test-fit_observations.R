breaks_model <- glm(breaks ~ wool + tension, poisson, warpbreaks, control = list(epsilon = 1e-13))
design <- model.matrix(breaks_model)
counts <- warpbreaks$breaks
breaks_fit <- minimize(function(b) -sum(dpois(counts, exp(design %*% b), log = TRUE)), numeric(4))
line_fit <- least_squares(dist ~ a + b * speed, c(a = 0, b = 1), cars)

# The textbook's formula, for a model whose scores are its design times its residuals.
sandwich_of <- function(model, cluster = NULL) {
  scores <- model.matrix(model) * residuals(model, "response")
  if (!is.null(cluster)) scores <- rowsum(scores, cluster)
  bread <- summary(model)$cov.unscaled
  unname(bread %*% crossprod(scores) %*% bread) * nrow(scores) / (nrow(scores) - !is.null(cluster))
}

test_that("sandwich and clustered errors follow their formulas", {
  loom <- rep(1:9, 6)
  shift <- rep(1:6, each = 9)
  by_hand <- function(b) 2 * mean(exp(design %*% b) - counts * design %*% b)
  for (fit in list(breaks_fit, minimize(by_hand, numeric(4)))) {
    expect_equal(vcov(fit, type = "sandwich"), sandwich_of(breaks_model), tolerance = 1e-6)
    expect_equal(vcov(fit, cluster = ~loom), sandwich_of(breaks_model, loom), tolerance = 1e-6)
  }
  expect_equal(
    vcov(breaks_fit, cluster = data.frame(loom, shift)),
    sandwich_of(breaks_model, loom) + sandwich_of(breaks_model, shift) -
      sandwich_of(breaks_model, 1:54),
    tolerance = 1e-6
  )
  line <- lm(dist ~ speed, cars)
  squares <- minimize(function(b) mean((cars$dist - b[1] - b[2] * cars$speed)^2), c(0, 1))
  for (fit in list(line_fit, squares)) {
    expect_equal(unname(vcov(fit, type = "sandwich")), sandwich_of(line))
    table <- summary(fit, cluster = cars$speed)
    expect_equal(unname(table$coefficients[, 2]^2), diag(sandwich_of(line, cars$speed)))
    expect_output(print(table), "19 clusters")
  }
  expect_equal(vcov(squares, type = "sandwich", likelihood = 3), sandwich_of(line))
  holed <- transform(cars, dist = replace(dist, 7, NA))
  fit <- least_squares(dist ~ a + b * speed, c(a = 0, b = 1), holed)
  expected <- sandwich_of(lm(dist ~ speed, holed), cars$speed[-7])
  expect_equal(unname(vcov(fit, cluster = holed$speed)), expected)
  expect_equal(unname(vcov(fit, cluster = ~speed)), expected)
  holed$driver <- rep(1:10, 5)
  fit <- least_squares(dist ~ a + b * speed, c(a = 0, b = 1), holed, subset = speed > 4)
  expected <- sandwich_of(lm(dist ~ speed, holed[-1:-2, ]), holed$driver[-c(1, 2, 7)])
  expect_equal(unname(vcov(fit, cluster = ~driver)), expected)
})

test_that("observations that cannot be told apart, and bad clusters, are refused", {
  two_sums <- minimize(function(m) sum(exp(m + 0 * counts)) - sum(counts * m), 1)
  expect_error(vcov(two_sums, type = "sandwich"), "told apart", class = "optimlab_error_inference")
  table <- minimize(function(m) -sum(c(9, 6, 2, 1) * dpois(0:3, m, log = TRUE)), 1)
  expect_error(confint(table, method = "bootstrap"), "frequencies", class = "optimlab_error")
  for (cluster in list(1:3, rep(1, 50), c(NA, 2:50), ~nowhere, sum)) {
    expect_bad_argument(vcov(line_fit, cluster = cluster), "cluster")
  }
  expect_bad_argument(vcov(line_fit, type = "HC3"), "type")
  expect_bad_argument(confint(line_fit, type = "sandwich", method = "profile"), "method")
  expect_bad_argument(confint(line_fit, replicates = 99), "replicates")
})

test_that("a derived quantity has the intervals of a model in which it is a parameter", {
  fit <- least_squares(demand ~ top * (1 - exp(-rate * Time)), c(top = 20, rate = 0.5), BOD)
  peer <- least_squares(demand ~ top * (1 - 2^(-Time / half)), c(top = 20, half = 1), BOD)
  for (method in c("wald", "profile")) {
    expect_equal(
      c(confint(fit, ~ log(2) / rate, 0.9, method = method)),
      c(confint(peer, "half", 0.9, method = method)), tolerance = 1e-5
    )
  }
  parts <- minimize(
    function(p) -2 * sum(dpois(counts, exp(design %*% p$b), log = TRUE)), list(b = numeric(4))
  )
  expect_equal(
    unname(confint(parts, ~ exp(b[2:3]), method = "profile")),
    unname(exp(confint(breaks_fit, 2:3, method = "profile"))), tolerance = 1e-6
  )
  expect_bad_argument(confint(fit, ~ 2 * speed), "parm")
  expect_bad_argument(confint(fit, ~ top / nowhere), "parm")
})

test_that("the bootstrap refits resampled rows or clusters", {
  by_peer <- function(model, data, units, pick) {
    withr::local_seed(1)
    draws <- vapply(sample.int(.Machine$integer.max, 39), function(seed) {
      set.seed(seed)
      rows <- unlist(units[sample.int(length(units), replace = TRUE)])
      pick(coef(update(model, data = data[rows, ])))
    }, 0)
    range(draws)
  }
  ours <- function(...) withr::with_seed(1, c(confint(..., method = "bootstrap", replicates = 39)))
  line <- lm(dist ~ speed, cars)
  expect_equal(ours(line_fit, "b"), by_peer(line, cars, 1:50, function(b) b[[2]]), tolerance = 1e-6)
  expect_equal(
    ours(line_fit, ~ -a / b, cluster = ~speed),
    by_peer(line, cars, split(1:50, cars$speed), function(b) -b[[1]] / b[[2]]), tolerance = 1e-6
  )
  alone <- ours(breaks_fit, 2)
  expect_equal(alone, by_peer(breaks_model, warpbreaks, 1:54, function(b) b[[2]]), tolerance = 1e-6)
  skip_on_cran()
  skip_if_not_installed("future")
  before <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(before))
  expect_silent(shared <- ours(breaks_fit, 2))
  expect_identical(shared, alone)
})
