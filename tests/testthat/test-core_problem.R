test_engines("names reach f and the result", {
  for (solve in solvers) {
    run <- solve(function(p) (p["mu"] - 1)^2 + p[["s"]]^2, c(mu = 3, s = 1), control = engine())
    expect_named(run$x_opt, c("mu", "s"))
    expect_identical(colnames(run$x_hist), c("mu", "s"))
    expect_null(names(run$f_opt))
  }
})

test_that("a function of the wrong form gets an error that says how to mend it", {
  for (solve in solvers) {
    expect_bad_argument(solve(function(x) x^2, 1:2), "f", "single number.*length 2.*sum")
    expect_bad_argument(solve(function(x1, x2) x1^2 + x2^2, 1:2), "f", "one vector.*`x2`")
    expect_bad_argument(solve(function(x) NULL, 1:2), "f", "returned NULL")
    expect_bad_argument(solve(function(x) "low", 1:2), "f", "the text")
    expect_bad_argument(solve(function(x) factor(1), 1:2), "f", "<factor>")
    expect_bad_argument(solve(function() 1, 1:2), "f", "takes none")
    expect_bad_argument(solve("bowl", 1:2), "f", "must be a function")
    expect_bad_argument(solve(function(x) if (x[1] == 1) 1 else 1:2, 1:2), "f", "length 2")
  }
})

test_that("1x1 matrices, integers, named numbers and column starts are accepted", {
  for (solve in solvers) {
    plain <- withr::with_seed(1, solve(function(x) sum(x^2), c(1, 2)))
    for (f in list(function(x) t(x) %*% x, function(x) c(total = sum(x^2)))) {
      run <- withr::with_seed(1, solve(f, matrix(1:2)))
      expect_equal(run$x_opt, plain$x_opt, tolerance = 1e-6)
      expect_null(attributes(run$f_opt))
    }
    expect_identical(solve(function(x) 3L, 1L)$f_opt, 3)
  }
})

test_engines("data pass through the dots under any name", {
  f <- function(x, k = 2, X, M, ...) sum((x - X)^k) + M
  for (solve in solvers) {
    expected <- withr::with_seed(1, solve(function(x) sum((x - 1:2)^2) + 5, c(0, 0)))
    run <- withr::with_seed(1, solve(f, c(0, 0), X = 1:2, M = 5, frame = 1, control = engine()))
    expect_equal(run$x_opt, expected$x_opt, tolerance = 1e-6)
  }
  code <- function(x, e) eval(e)
  expect_lt(gradient_descent(code, 1, e = quote(x^2))$f_opt, 1e-10)
})

test_that("a misspelt option is reported as such", {
  open <- function(x, k = 2, ...) sum(x^k)
  for (f in list(bowl, open)) {
    expect_bad_argument(gradient_descent(f, 1:2, maximise = TRUE), "maximise", "`maximize`")
    expect_bad_argument(gradient_descent(f, 1:2, contrl = list()), "contrl", "`control`")
    expect_bad_argument(gradient_descent(f, 1:2, max_time = 1), "max_time", "control = list")
  }
  expect_bad_argument(gradient_descent(bowl, 1:2, k = 10), "k")
  expect_bad_argument(gradient_descent(bowl, 1:2, 0.1, 10, 3), "...")
})

test_that("the points that f keeps stay distinct, and the start is untouched", {
  for (solve in solvers) {
    start <- c(3, 4)
    spy <- recorded(bowl)
    run <- solve(spy$f, start)
    expect_identical(start, c(3, 4))
    expect_identical(spy$points()[1, ], start)
    expect_gt(nrow(unique(spy$points())), 10)
    expect_equal(nrow(spy$points()), run$evaluations)
  }
})

test_that("f is never evaluated outside the bounds", {
  for (solve in solvers) {
    for (start in list(c(0, 1, 2), c(1, 0.5, 2))) {
      spy <- recorded(function(x) x[1]^2.5 + (x[2] - 3)^2 + x[3])
      run <- solve(spy$f, start, lower = c(0, 0, 2), upper = c(Inf, 1, 2))
      expect_true(all(t(spy$points()) >= c(0, 0, 2) & t(spy$points()) <= c(Inf, 1, 2)))
      expect_false(run$status == "diverged")
    }
  }
})

test_engines("a start on its bound can be the minimum", {
  run <- gradient_descent(function(x) x^2.5, 0, lower = 0, control = engine(grad_norm = 1e-6))
  expect_identical(run[c("x_opt", "status")], list(x_opt = 0, status = "converged"))
})

test_that("named bounds go by name", {
  run <- gradient_descent(bowl, c(a = 3, b = 4), lower = c(b = 2, a = 1))
  expect_identical(run$x_opt, c(a = 1, b = 2))
  expect_equal(minimize(bowl, c(a = 3, b = 4), lower = c(b = 2))$x_opt, c(a = 0, b = 2))
  expect_bad_argument(gradient_descent(bowl, c(a = 3, b = 4), lower = c(b = 2, c = 1)), "lower")
})

test_engines("maximising mirrors minimising", {
  for (solve in solvers) {
    down <- withr::with_seed(1, solve(bowl, c(3, 4), control = engine()))
    up <- withr::with_seed(
      1, solve(function(x) -bowl(x), c(3, 4), maximize = TRUE, control = engine())
    )
    expect_identical(up$x_hist, down$x_hist)
    expect_identical(c(up$f_opt, up$f_hist), -c(down$f_opt, down$f_hist))
  }
})

test_that("a start very near zero does not blind the finite differences", {
  run <- gradient_descent(function(x) (x - 1)^2, 1e-14, K = 2, control = list(compile = FALSE))
  expect_near(run$x_hist[2], 0.2, 1e-5)
})

test_that("bad arguments are named", {
  for (x in list(NULL, numeric(), NA, c(1, NaN), Inf, "1", list(1, 2), diag(2), factor(1))) {
    expect_bad_argument(gradient_descent(bowl, x), "x")
  }
  for (bad in list(NULL, NA, -1, 0, Inf, "1", 1:2)) {
    expect_bad_argument(gradient_descent(bowl, 1:2, a = bad), "a")
    expect_bad_argument(gradient_descent(bowl, 1:2, K = bad), "K")
  }
  expect_bad_argument(gradient_descent(bowl), "x")
  expect_bad_argument(gradient_descent(x = 1), "f")
  expect_bad_argument(gradient_descent(bowl, 1:2, K = 2.5), "K")
  expect_bad_argument(gradient_descent(bowl, 1:2, maximize = NA), "maximize")
  expect_bad_argument(gradient_descent(bowl, 1:2, lower = 1.5), "x", "within the bounds")
  expect_bad_argument(gradient_descent(bowl, 1:2, lower = 3, upper = 0), "lower")
  expect_bad_argument(newton_descent(sum, numeric(1e5)), "x", "2000")
})

test_that("errors read well", {
  # How testthat itself records an error depends on its version.
  shown <- function(code) cat(tryCatch(code, optimlab_error = conditionMessage))
  expect_snapshot({
    shown(gradient_descent(function(x) x^2, c(1, 2)))
    shown(gradient_descent(function(x1, x2) x1 + x2, c(1, 2)))
    shown(gradient_descent(bowl, c(1, 2), a = -1))
    shown(gradient_descent(bowl, c(1, 2), control = list(grad_nrom = 1)))
    shown(gradient_descent(function(x) x^2 + runif(1), 1, control = list(compile = TRUE)))
  })
})
