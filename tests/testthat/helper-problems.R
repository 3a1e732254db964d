bowl <- function(x) x[1]^2 / 8 + x[2]^2

schaffer <- function(x) 0.5 + (sin(x[1]^2 - x[2]^2)^2 - 0.5) / (1 + 0.001 * (x[1]^2 + x[2]^2))^2

powell <- function(x) {
  (x[1] + 10 * x[2])^2 + 5 * (x[3] - x[4])^2 + (x[2] - 2 * x[3])^4 + 10 * (x[1] - x[4])^4
}

rosenbrock <- function(x) 100 * (x[2] - x[1]^2)^2 + (1 - x[1])^2

rosenbrock_slope <- function(x) {
  c(-400 * x[1] * (x[2] - x[1]^2) - 2 * (1 - x[1]), 200 * (x[2] - x[1]^2))
}

# Runs a test once for each engine. Within it, engine(...) makes the `control` list.
test_engines <- function(description, code) {
  code <- substitute(code)
  for (compile in c(TRUE, FALSE)) {
    scope <- new.env(parent = parent.frame())
    scope$engine <- function(...) list(compile = compile, ...)
    scope$engine_name <- if (compile) "compiled" else "callback"
    eval(bquote(test_that(.(paste0(description, " (", scope$engine_name, ")")), .(code))), scope)
  }
}

expect_near <- function(actual, expected, tolerance = 1e-6) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lt(max(abs(actual - expected)), tolerance)
}

expect_bad_argument <- function(code, arg, regexp = NULL) {
  error <- testthat::expect_error(code, regexp, class = "optimlab_error")
  testthat::expect_identical(error$arg, arg)
}

# Each solver with small settings, as a function of (f, x, ...).
solvers <- list(
  gradient = function(f, x, ...) gradient_descent(f, x, 0.1, 60, ...),
  steepest = function(f, x, ...) steepest_descent(f, x, 2, 50, 60, ...),
  newton = function(f, x, ...) newton_descent(f, x, 60, ...),
  annealing = function(f, x, ...) simulated_annealing(f, x, 0.5, 1, 0.9, 60, ...)
)

# f, with every point that it is given kept in $points().
recorded <- function(f) {
  points <- list()
  list(
    f = function(x) {
      points[[length(points) + 1]] <<- x
      f(x)
    },
    points = function() do.call(rbind, points)
  )
}

# Global variables that last until the calling test ends.
local_globals <- function(..., frame = parent.frame()) {
  values <- list(...)
  list2env(values, globalenv())
  withr::defer(rm(list = intersect(names(values), ls(globalenv())), envir = globalenv()), frame)
}

safe_logistic <- function(X, y) {
  force(X)
  force(y)
  function(b) sum(pmax(X %*% b, 0) - y * X %*% b + log1p(exp(-abs(X %*% b))))
}

# The root of m^3 + m = a, which is 2 for a = 10.
bisected_root <- function(a) {
  low <- 0
  high <- 10
  for (i in 1:50) {
    middle <- (low + high) / 2
    if (middle^3 + middle > a) high <- middle else low <- middle
  }
  middle
}

# The same function, in a form that does not compile.
in_r <- function(f) {
  force(f)
  function(x) {
    Sys.getpid()
    f(x)
  }
}
