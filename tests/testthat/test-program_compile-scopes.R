# Data as R's own data sets hold them, and variables that are named by text.

test_that("grouped data frames and survival times are data", {
  expect_faithful(function(p) sum((DNase$density - p[1] * DNase$conc / (p[2] + DNase$conc))^2), 2:3)
  expect_faithful(function(p) with(CO2[CO2$conc > 99, ], sum((uptake - p * conc)^2)), 0.1)
  expect_faithful(function(p) sum((Orange[, "age"] - p[Orange[["Tree"]]] * nrow(Orange))^2), 1:5)
  skip_if_not_installed("survival")
  lung <- survival::lung
  lives <- survival::Surv(lung$time, lung$status)
  expect_faithful(function(p) -sum(lives[, 2] * p - exp(p) * lives[, "time"]), -6)
  expect_faithful(function(p) sum(exp(p) * with(lung, survival::Surv(time, status))[, 1]), -6)
})

test_that("within() and subset() take columns that depend on the point", {
  gaps <- function(p) {
    within(mtcars, {
      line <- p[1] + p[2] * wt
      mpg <- mpg - line
      gap <- mpg^2
      disp <- NULL
    })
  }
  expect_faithful(function(p) sum(gaps(p)$gap, gaps(p)[[11]], gaps(p)$mpg), c(30, -4))
  expect_faithful(function(p) sum(subset(gaps(p), cyl == 4)$gap), c(30, -4))
  expect_faithful(function(p) sum(subset(gaps(p), cyl > 4, c(gap, hp))[[1]]), c(30, -4))
  expect_faithful(function(p) sum(as.matrix(subset(gaps(p), select = -line))^2), c(30, -4))
  expect_faithful(function(p) sum(gaps(p)[mtcars$am == 1, ]$gap), c(30, -4))
  expect_faithful(function(p) sum(sapply(split(gaps(p), mtcars$cyl), function(d) mean(d$gap))), 1:2)
  expect_faithful(function(p) {
    parts <- lapply(1:3, function(k) data.frame(name = letters[k], gap = p^k))
    sum(do.call(rbind, parts)$gap * 1:6)
  }, c(3, 2))
  expect_faithful(function(p) sum(subset(p * 1:4, c(TRUE, NA, FALSE, TRUE))^2), 2)
  expect_faithful(function(p) sum(subset(p, p > 0)^2), c(1, -1, 2))
  expect_match(objective(function(p) nrow(subset(gaps(p), gap > 1)), 1:2)$reason, "choice of rows")
})

test_that("assign(), get() and list2env() compile within the function", {
  start <- c(a = 1, b = 2)
  expect_faithful(function(p) {
    for (name in names(p)) assign(name, p[[name]])
    get("a")^2 + get(names(p)[2])^3
  }, start)
  expect_faithful(function(p) {
    list2env(as.list(p), envir = environment())
    a^2 * b
  }, start)
  expect_faithful(function(p) {
    scope <- list2env(as.list(p))
    eval(quote(a^2), scope) * with(scope, b) + scope$a * scope[["b"]]
  }, start)
  expect_faithful(function(p) {
    total <- 0
    for (i in 1:300) assign("total", total + p^2)
    total
  }, 2)
})

test_that("magrittr's pipe compiles", {
  skip_if_not_installed("magrittr")
  `%>%` <- magrittr::`%>%` # nolint: object_name_linter.
  expect_faithful(function(p) p %>% exp %>% c(1, .) %>% outer(1:2) %>% { sum(.^2) }, 1:2) # nolint
  expect_faithful(function(p) cars %>% transform(gap = dist - p * speed) %>% .$gap %>% var(), 2)
})

test_that("an assignment that outlives the call or has an alias is left to R", {
  outside <- new.env()
  expect_false(compiles(function(p) assign("last", p, envir = outside)^2, 1))
  expect_false(compiles(function(p) list2env(list(last = p), outside)$last^2, 1))
  expect_false(compiles(function(p) {
    scope <- alias <- list2env(list(a = p))
    if (p > 5) alias$a <- 0
    scope$a^2
  }, 1))
})

test_that("the generics of the Matrix package stand for R's own functions", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("callr")
  # Other packages that the tests load add methods to them.
  gradient <- callr::r(function() {
    library(Matrix)
    compiled <- optimlab::objective(function(p) {
      rates <- matrix(p, 2, 2)
      diag(rates) <- -rowSums(rates)
      sum(head(c(rates), -1))
    }, c(1, 2, 3, 4))
    if (is.null(compiled$reason)) compiled$gradient(c(1, 2, 3, 4))
  })
  expect_identical(gradient, c(-1, 1, 0, 0))
})

test_that("columns that a package finds by itself are not reported as absent", {
  table <- data.table::as.data.table(cars)
  f <- function(p) sum((table[speed > 5, dist] - p)^2)
  environment(f) <- list2env(list(table = table), parent = globalenv())
  expect_match(objective(f, 1)$reason, "arguments as code")
})
