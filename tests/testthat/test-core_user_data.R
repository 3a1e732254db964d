saved_size <- function(object) length(serialize(object, NULL))

test_that("a result keeps what its functions use, once, and nothing else", {
  inside <- function() {
    unused <- x <- numeric(1e5)
    centre <- 1
    f <- function(p) {
      x <- p - centre
      sum(x^2)
    }
    list(minimize(f, c(0, 0)), landscape(f, c(0, 0), 1))
  }
  expect_lt(saved_size(inside()), 2e4)
  data <- sin(1:5e4)
  loss <- function(p, y) sum((y - p)^2)
  withr::local_seed(1)
  for (result in list(
    minimize(loss, 1, y = data, inequality = function(p, y) p - max(y)),
    minimize(function(p) loss(p, data), 1, inequality = function(p) p - max(data)),
    multi_start(loss, 0, 1, y = data, starts = 3),
    particle_swarm(loss, 0, 1, y = data, K = 2, polish = TRUE),
    (function(...) minimize(function(p) loss(p, ...), 1))(y = data)
  )) {
    expect_near(saved_size(result) / saved_size(data), 1, 0.1)
  }
})

test_that("saved results work in a fresh R process", {
  skip_if_not_installed("callr")
  skip_on_cran()
  file <- withr::local_tempfile()
  callr::r(args = list(file), function(file) {
    evalq(envir = globalenv(), {
      library(optimlab)
      obs <- structure(list(y = c(1.2, 0.7, 2.1, 1.6)), class = "sample")
      as.double.sample <- function(x, ...) x$y # nolint: object_name_linter.
      model <- list(density = function(p) dnorm(as.double(obs), p[1], p[2], log = TRUE))
      loss <- function(p) -sum(model$density(p))
      kept <- list(minimize(loss, c(1, 1), lower = 0.01), objective(loss, c(1, 1)))
    })
    saveRDS(globalenv()$kept, file)
  })
  found <- callr::r(args = list(file), function(file) {
    library(optimlab)
    kept <- readRDS(file)
    grDevices::pdf(NULL)
    plot(kept[[1]])
    print(kept[[2]])
    list(diag(vcov(kept[[1]], likelihood = TRUE)), kept[[2]]$value(c(1.4, 1)))
  })
  expect_equal(found, list(0.265 / c(4, 8), 2 * log(2 * pi) + 0.53), tolerance = 1e-5)
})

test_that("a table changed by reference leaves no stale program", {
  skip_if_not_installed("data.table")
  table <- data.table::data.table(y = c(1, 2, 3))
  column <- table$y
  kept <- list(
    objective(function(m) sum((table$y - m)^2), 0), objective(function(m) sum((column - m)^2), 0),
    objective(function(m, d) sum((d[["y"]] - m)^2), 0, d = table)
  )
  data.table::set(table, 2L, "y", 20)
  for (compiled in kept) expect_identical(compiled$value(0), compiled(0))
  expect_identical(kept[[1]]$value(0), 410)
})

test_that("a parameter without a name is labelled in its interval", {
  fit <- minimize(function(m) -sum(dnorm(1:4, m, log = TRUE)), 0)
  expect_silent(limits <- confint(fit))
  expect_equal(limits["x1", ], c(`2.5 %` = 2.5, `97.5 %` = 2.5) + qnorm(c(0.025, 0.975)) / 2)
})
