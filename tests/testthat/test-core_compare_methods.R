random_search <- function(f, x, K = 40) {
  x_hist <- rbind(x, t(x + matrix(rnorm(length(x) * (K - 1)), length(x))))
  f_hist <- apply(x_hist, 1, f)
  list(x_opt = x_hist[which.min(f_hist), ], f_opt = min(f_hist), x_hist = x_hist, f_hist = f_hist)
}

small_race <- function() {
  fragile <- function(f, x) if (x[[1]] > 0) stop("too far right") else newton_descent(f, x, 20)
  swarm <- function(f, lower, upper) particle_swarm(f, lower, upper, K = 5)
  mine <- list(f = function(x) sum((x - 1)^2) + 3, x = c(-1, 2))
  compare_methods(list("bfgs", random_search, fragile, swarm), list("booth", mine = mine), 1:4)
}

test_that("each row is the run that the help describes", {
  withr::local_seed(9)
  seed <- .Random.seed
  race <- small_race()
  expect_identical(.Random.seed, seed)
  runs <- as.data.frame(race)
  expect_identical(nrow(unique(runs[c("method", "problem", "seed")])), 32L)
  booth <- test_problem("booth")
  for (seed in 1:4) {
    case <- runs[runs$problem == "booth" & runs$seed == seed, ]
    row <- function(method) case[case$method == method, ]
    set.seed(seed)
    x <- runif(2, -10, 10)
    expect_equal(row("random_search")$f_opt, random_search(booth$f, x)$f_opt)
    expect_identical(row("random_search")$evaluations, 40)
    calls <- 0
    counted <- function(x) {
      calls <<- calls + 1
      booth$f(x)
    }
    minimize(counted, x, lower = -10, upper = 10, method = "bfgs")
    expect_equal(row("bfgs")$evaluations, calls)
    expect_identical(row("fragile")$status == "error", x[[1]] > 0)
  }
  limits <- ifelse(runs$problem == "mine", 3.0003, 1e-4)
  expect_identical(runs$solved, (runs$f_opt <= limits) %in% TRUE)
  expect_identical(summary(race)$solved[1:2], c(8L, 0L))
  expect_output(print(race), "first error of fragile, on booth: too far right")
})

test_that("a plan changes nothing but the times", {
  skip_if_not_installed("future")
  untimed <- function(race) replace(as.data.frame(race), "seconds", NULL)
  alone <- untimed(small_race())
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  expect_identical(untimed(expect_silent(small_race())), alone)
  here <- Sys.getpid()
  elsewhere <- function(f, x) if (Sys.getpid() == here) stop("not sent") else random_search(f, x)
  expect_identical(summary(compare_methods(elsewhere, "booth", 1:2))$errors, 0L)
})

test_that("maxima count, and points outside the box do not", {
  hill <- list(f = function(x) -sum((x - 3)^2), lower = c(0, 0), upper = 1, maximize = TRUE)
  unbounded <- function(f, x, ...) minimize(f, x, ...)
  runs <- as.data.frame(compare_methods(list(minimize, unbounded), hill))
  expect_equal(runs$f_opt, c(-8, 0))
  expect_identical(runs$solved, c(TRUE, FALSE))
})

test_that("a point that breaks a constraint solves nothing, and sets no best value", {
  q <- function(x) x[1]^2 + 2 * x[2]^2 + x[1] * x[2] - 3 * x[1]
  methods <- list(penalty_method, short = function(f, x, ...) penalty_method(f, x, ..., K = 2))
  limits <- list(
    inequality = function(x) x[1] + x[2] - 0.5, equality = function(x) 0.5 - x[1] - x[2],
    constraints = function(x) list(0.5 >= x[1] + x[2], x[1] >= 0)
  )
  for (kind in names(limits)) {
    problem <- list(f = q, x = c(0, 0))
    inside <- compare_methods(methods, c(problem, limits[kind]))$runs
    beside <- do.call(compare_methods, c(list(methods, problem), limits[kind]))$runs
    for (runs in list(inside, beside)) {
      expect_identical(runs$solved, c(TRUE, FALSE))
      expect_equal(runs$f_opt[[1]], -65 / 32, tolerance = 1e-5)
      expect_gt(runs$violation[[2]], 0.01)
    }
  }
  with_data <- compare_methods(
    minimize, list(f = function(x, a) sum((x - a)^2), x = c(0, 0)), a = 2, b = 1,
    inequality = function(x, b) sum(x) - b
  )
  expect_true(with_data$runs$solved)
})

test_that("a stored optimum does not judge another problem", {
  idle <- function(f, x, ...) list(x_opt = x, f_opt = f(x), x_hist = rbind(x), f_hist = f(x))
  runs <- compare_methods(list("bfgs", idle), "booth", maximize = TRUE)$runs
  expect_identical(runs$solved, c(TRUE, FALSE))
  expect_identical(runs$gap[[1]], 0)
  expect_true(compare_methods(minimize, "booth", inequality = function(x) x[1])$runs$solved)
})

test_that("derivatives cost the same to every method", {
  problem <- list(f = function(x) sum(x^2), x = c(3, 4))
  cost <- function(...) compare_methods(gradient_descent, problem, K = 21, ...)$runs$evaluations
  expect_gte(cost(), 20 * 3)
  expect_gte(cost(gradient = function(x) 2 * x), 20 * 3)
  expect_lt(cost(gradient = function(x) 2 * x), cost())
})

test_that("profiles are Dolan and More's", {
  runs <- data.frame(
    method = c("a", "b"), evaluations = c(10, 20, 80, 10, 5, 7, 1, 1), seconds = 1, iterations = 0,
    solved = c(TRUE, TRUE, TRUE, TRUE, FALSE, TRUE, FALSE, FALSE)
  )
  race <- structure(list(runs = runs, tolerance = 1e-4), class = "optimlab_benchmark")
  curves <- lapply(
    benchmark_scene(race, "evaluations")$layers, function(layer) layer$data[c(1, 3), ]
  )
  expect_equal(curves[[1]], data.frame(x = c(0, 3), y = c(1, 2) / 4), ignore_attr = TRUE)
  expect_equal(curves[[2]], data.frame(x = c(0, 1), y = c(2, 3) / 4), ignore_attr = TRUE)
  withr::local_pdf(NULL)
  for (cost in c("time", "iterations")) expect_silent(plot(race, cost))
  expect_bad_argument(plot(race, "memory"), "cost")
  skip_if_not_installed("ggplot2")
  expect_s3_class(ggplot2::autoplot(race), "ggplot")
})

test_that("problems are listed, and bad input is refused", {
  listing <- test_problem()
  expect_identical(
    listing[listing$name == "powell", 2:4],
    data.frame(n_vars = 4L, scalable = FALSE, f_opt = 0, row.names = 3L)
  )
  expect_identical(as.data.frame(compare_methods("bfgs", listing))$problem, listing$name)
  expect_bad_argument(test_problem("booth", 3), "n_vars", "must be 2, ")
  expect_bad_argument(compare_methods("bgfs", "booth"), "methods", "bfgs")
  expect_bad_argument(compare_methods(list(3), "booth"), "methods")
  expect_bad_argument(compare_methods("bfgs", "boot"), "problems", "booth")
  expect_bad_argument(compare_methods("bfgs", list(f = bowl)), "problems", "needs a start")
  expect_bad_argument(compare_methods("bfgs", list(f = bowl, start = 1:2)), "problems", "start")
  expect_bad_argument(compare_methods("bfgs", "booth", c(1, 1)), "seeds")
})
