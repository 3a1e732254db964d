written_out <- function(start, terms, operator = " + ", end = "") {
  eval(str2lang(paste(start, paste(terms, collapse = operator), end)), parent.frame())
}

test_that("a written-out sum compiles, and keeps only the data that it reads", {
  d <- data.frame(y = sin(1:1500), name = "SECRET")
  f <- written_out("function(v)", sprintf("(v$m - d$y[%d])^2", 1:1500))
  level <- compiler::enableJIT(-1)
  run <- minimize(f, list(m = 0))
  expect_identical(compiler::enableJIT(-1), level)
  expect_identical(run$engine, "compiled")
  expect_equal(run$solution$m, mean(d$y))
  expect_length(grepRaw("SECRET", serialize(run, NULL), fixed = TRUE), 0)
})

test_that("long sums and chains of conditions are constraints like any other", {
  most <- function(constraints) {
    minimize(sum, numeric(400), lower = 0, maximize = TRUE, constraints = constraints)$f_opt
  }
  expect_equal(most(written_out("function(x)", sprintf("x[%d]", 1:400), end = "<= 7")), 7)
  expect_equal(most(written_out("function(x)", sprintf("x[%d] <= 2", 1:400), " && ")), 800)
  expect_equal(most(function(x) {
    holds <- TRUE
    for (i in 1:400) holds <- holds && x[i] <= 1
    holds
  }), 400)
})

test_that("an operator of the user's own is honoured in a long chain", {
  `+` <- function(a, b) a - b # nolint: object_name_linter.
  f <- written_out("function(x)", rep("x", 30))
  expect_identical(objective(f, 1)$gradient(1), -28)
})

test_that("R's own time limit is not avoided as a failed point", {
  withr::defer(setTimeLimit())
  calls <- 0
  limited <- function(x) {
    calls <<- calls + 1
    if (calls == 5) setTimeLimit(elapsed = 0.01, transient = TRUE)
    while (calls == 5) Sys.time()
    rosenbrock(x)
  }
  expect_error(optimlab_optim(c(-1, 1), limited, method = "BFGS"), "elapsed time limit")
  expect_identical(calls, 5)
})
