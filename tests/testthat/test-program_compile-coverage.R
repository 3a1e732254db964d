compiles_faithfully <- function(case) {
  arguments <- c(list(case$f, case$x), case$dots)
  compiled <- do.call(objective, arguments)
  if (compiled$engine != "compiled") return(FALSE)
  expectation <- if (is.null(compiled$reason)) expect_faithful else expect_faithful_in_part
  do.call(expectation, c(arguments, tolerance = 1e-4))
  TRUE
}

test_that("everyday objectives compile, and are right", {
  withr::local_preserve_seed()
  corpus <- source(test_path("fixtures", "objectives.R"), local = TRUE)$value
  compiled <- vapply(corpus, compiles_faithfully, NA)
  expect_gte(length(corpus), 60)
  expect_true(all(compiled))
})

test_that("objectives in the styles of public code compile, and are right", {
  withr::local_preserve_seed()
  scope <- new.env(parent = globalenv())
  read <- function(file) source(test_path("fixtures", "wild", file), local = scope)$value
  read("data.R")
  files <- setdiff(list.files(test_path("fixtures", "wild")), "data.R")
  compiled <- vapply(do.call(c, lapply(files, read)), compiles_faithfully, NA)
  expect_gte(length(compiled), 100)
  # That one counts its calls, which is a side effect.
  expect_identical(names(which(!compiled)), "counted")
})

test_that("random functions have R's values and the right derivatives", {
  verdicts <- lapply(1:300, compare_with_r)
  expect_identical(which(vapply(verdicts, function(v) any(startsWith(v, "wrong")), NA)), integer())
  expect_gt(sum(unlist(verdicts) == "derivatives"), 350)
  expect_gt(sum(unlist(verdicts) == "gradient through R"), 10)
})

test_that("densities agree with R's over wide ranges of their parameters", {
  withr::local_seed(1)
  calls <- expression(
    dnorm(p[1], p[2], p[3], log = TRUE), dpois(round(p[1]), p[2], log = TRUE),
    dbinom(round(p[1]), round(p[1]) + round(p[2]), p[3] / (1 + p[3]), log = TRUE),
    dexp(p[1], p[2], log = TRUE), dgamma(p[1], p[2], scale = p[3], log = TRUE),
    dbeta(p[1] / (1 + p[1]), p[2], p[3], log = TRUE), dt(p[1], p[2], log = TRUE),
    dlnorm(p[1], p[2], p[3], log = TRUE), dweibull(p[1], log1p(p[2]), p[3], log = TRUE),
    pnorm(p[1], p[2], p[3], FALSE, TRUE), plogis(-p[1], p[2], p[3], log.p = TRUE),
    lbeta(p[1], p[2]), digamma(p[1] - 3.3), lgamma(p[1] - 3.3), trigamma(p[1]),
    dnbinom(round(p[1]), p[2], mu = p[3], log = TRUE), dchisq(p[1], p[2], log = TRUE),
    dnbinom(round(p[1]), p[2], p[3] / (1 + p[3]), log = TRUE), dlogis(p[1], p[2], p[3], log = TRUE),
    dcauchy(p[1], p[2], p[3], log = TRUE), pcauchy(p[1], p[2], p[3]),
    pexp(p[1], p[2], log.p = TRUE),
    pweibull(p[1], log1p(p[2]), p[3], log.p = TRUE), plnorm(p[1], log(p[2]), p[3], FALSE, TRUE),
    pgamma(p[1], p[2], log.p = TRUE), pgamma(p[1], p[2], p[3], lower.tail = FALSE, log.p = TRUE),
    pgamma(p[1] + sqrt(p[1]) * log1p(p[2]) / 9, p[1]), ppois(round(p[1]), p[2], log.p = TRUE),
    pbeta(p[1] / (1 + p[1]), p[2]^0.4, p[3]^0.4, log.p = TRUE),
    pt(log(p[1]), p[2]^0.5, log.p = TRUE),
    pbeta(p[1]^0.4 / (p[1]^0.4 + p[2]^0.4), p[1]^0.4, p[2]^0.4),
    qnorm(p[1] / (1 + p[1]), p[2], p[3]),
    qnorm(exp(-p[1]^0.47)), pbinom(round(log1p(p[1])), 12, p[2] / (1 + p[2]), log.p = TRUE),
    lchoose(p[1] + 3, 3)
  )
  for (call in calls) {
    f <- as.function(c(formals(function(p) NULL), call))
    compiled <- objective(f, c(1, 2, 3))
    expect_identical(compiled$engine, "compiled")
    points <- matrix(10^runif(900, -4, 6), 3)
    expected <- apply(points, 2, f)
    expect_lt(max(abs(apply(points, 2, compiled$value) - expected) / (1 + abs(expected))), 1e-10)
  }
})

test_that("a long loop stays small, whatever it does", {
  size <- function(f, x) cpp_program_size(attr(objective(f, x), "state")$attempt$program)
  y <- sin(1:50000)
  filter <- function(p) {
    state <- numeric(length(y))
    for (t in 2:length(y)) state[t] <- p[1] * state[t - 1] + p[2] * y[t]
    mean(state^2)
  }
  pairs <- function(x) {
    total <- 0
    for (i in 1:399) for (j in (i + 1):400) total <- total + x[1] / (1 + (x[2] * y[i] - y[j])^2)
    total / 1e5
  }
  mapped <- function(x) mean(vapply(y, function(v) log1p((v - x[1])^2 * x[2]), 0))
  for (f in list(filter, pairs, mapped)) {
    expect_lt(size(f, c(0.5, 1))$operations, 60)
    expect_faithful(f, c(0.5, 1))
  }
})

test_that("work that does not depend on x is done once", {
  f <- function(x) {
    weights <- numeric(1000)
    for (i in 1:1000) weights[i] <- 1 / i
    sum(weights) * x^2 + sum(sapply(1:500, sqrt)) + log(sum(1:10))
  }
  expect_output(print(objective(f, 1)), "compiles to 4 operations, and")
  expect_faithful(f, 1)
})

test_that("loops whose vectors change, or whose indices are negative, are written out", {
  expect_faithful(function(x) {
    v <- NULL
    for (i in 1:300) v <- c(v, sin(i * x[1] / 100))
    sum(v^2)
  }, 1)
  expect_faithful(function(x) {
    total <- 0
    for (i in seq_along(x)) total <- total + x[i] * mean(x[-i])
    total
  }, sin(1:260))
})

test_that("the rest of the documented operations compile", {
  settings <- list2env(list(k = 3))
  expect_faithful(function(x) Reduce("*", x, 2) + do.call(sum, lapply(x, exp)) * settings$k, 1:3)
  expect_faithful(
    function(x) sum(sweep(x %o% x, 2, x, "/")^2, unlist(list(a = x)), factorial(x)), 1:2
  )
  expect_faithful(function(x, kind = "b") {
    stopifnot(is.numeric(x), all(x > 0), !anyNA(x))
    names(x) <- c("u", "v")
    M <- rbind(x, 1)
    diag(M) <- x^2
    switch(kind, a = 0, b = , c = beta(x["u"], x["v"]) * sum(M), stop("no"))
  }, 1:2)
  expect_faithful(
    function(x) qlogis(x[1]) * gamma(x[2]) + base::sum(stats::setNames(x, c("a", "b"))["b"]),
    c(0.3, 2)
  )
})

test_that("a default is evaluated when R would evaluate it", {
  late <- function(x, scale = 2 * x) {
    x <- x^2
    x * scale
  }
  expect_faithful(late, 3)
  wavering <- function(x, scale = 2 * x) {
    if (x > 1) x <- x + scale
    x <- x^2
    x * scale
  }
  expect_identical(objective(wavering, 3)$value(0.5), wavering(0.5))
})

test_that("an endless compiled loop can be stopped", {
  f <- function(x) {
    while (x < 0.9) x <- x * 1
    x^2
  }
  run <- simulated_annealing(f, 1, 5, 1, 1, control = list(max_time = 0.2, compile = TRUE))
  expect_identical(run$status, "time_limit")
})

test_that("the translator is safe under a collection at every allocation", {
  skip_on_cran()
  y <- c(a = 1L, b = 3L)
  f <- function(x) {
    x["b"] <- sum(x[x > 0]) + (x %*% y)[1, 1]
    for (i in 1:300) x[2] <- x[2] / 2 + x[1]
    sum(dnorm(rev(x), y))
  }
  start <- c(a = 1, b = 2)
  value <- f(start)
  report <- new.env()
  gctorture(TRUE)
  program <- cpp_compile(f, start, list(), value, report, Inf)
  gctorture(FALSE)
  expect_type(program, "externalptr")
})

test_that("`<<-` compiles where it stays within the objective, and its order is certain", {
  expect_faithful(function(x) {
    terms <- list(NULL)
    add <- function(term) terms[[length(terms) + 1]] <<- term
    for (i in seq_along(x)) add(x[i]^i)
    total <- 0
    sapply(Filter(Negate(is.null), terms), function(term) total <<- total / 2 + term)
    if (x[1] > 0) (function() total <<- total^2)()
    total
  }, c(1, 2, 3))
  expect_false(compiles(function(x) {
    total <- x
    bump <- function(seen) {
      total <<- total + 1
      seen
    }
    if (x > 5) bump(total) else x
  }, 1))
  expect_false(compiles(function(x) {
    total <- 0
    (function() if (x > 5) total <<- x)()
    total + x
  }, 1))
})
