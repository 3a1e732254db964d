test_that("no search evaluates a pure f twice at one discrete point", {
  for (search in c(searches, minimize_global)) {
    seen <- character()
    f <- function(x) {
      seen <<- c(seen, toString(x))
      sum((x - 2)^2)
    }
    run <- withr::with_seed(1, search(f, lower = 0, upper = 5, n_vars = 3, space = "integer"))
    expect_identical(anyDuplicated(seen), 0L)
    expect_equal(run$evaluations, length(seen))
    expect_identical(run$f_opt, 0)
  }
})

bits <- function(f, ..., K = 20) {
  withr::local_seed(1)
  genetic_algorithm(f, space = "binary", n_vars = 5, K = K, control = list(...))
}

test_that("the memory changes the count of evaluations and nothing else", {
  with <- bits(sum)
  without <- bits(sum, cache = FALSE)
  expect_identical(with$mean_k, without$mean_k)
  expect_identical(with$evaluations + with$recalled, without$evaluations)
  expect_output(print(with), "repeats looked up")
})

test_that("a noisy f is evaluated every time, even if it draws only at some points", {
  all <- bits(sum, cache = FALSE)$evaluations
  expect_gte(bits(function(b) sum(b) + rnorm(1))$evaluations, all)
  expect_identical(bits(function(b) if (all(b == 0)) runif(1) else sum(b))$evaluations, all)
  expect_lte(bits(function(b) sum(b) + rnorm(1), cache = TRUE)$evaluations, 32 + 31)
})

test_that("an f that changes is found out, however it keeps its state", {
  calls <- 0
  state <- new.env()
  state$calls <- 0
  tick <- function() calls <<- calls + 1
  drifting <- list(
    function(b) {
      calls <<- calls + 1
      sum(b) + calls
    },
    function(b) {
      state$calls <- state$calls + 1
      sum(b) + state$calls
    },
    function(b) sum(b) + tick()
  )
  for (f in drifting) {
    expect_message(run <- bits(f), "two values at one point")
    expect_gt(run$evaluations, 1500)
  }
})

test_that("a budget that a small space cannot use up still ends the run", {
  expect_identical(bits(sum, max_evals = 1000, K = NULL)$status, "stalled")
})
