example_10 <- function(x) (cos(x[1] / x[2]) + x[1] / x[2] - sin(x[2])) * (x[1] / x[2] - sin(x[2]))

test_that("an objective says whether it compiles, and if not, why", {
  expect_snapshot({
    objective(example_10, c(1.5, 0.5))
    objective(function(x) sum(x^2) + rnorm(1), c(1, 2))
    objective(function(x) sum(cospi(x)), c(1, 2))
    objective(function(x) sum(unique(x)), c(1, 2))
    objective(function(x) {
      for (i in 1:1000) x <- x + runif(1)
      x
    }, 1)
  })
})

test_that("it follows captured values and other points, and survives saving", {
  weights <- c(1, 2)
  compiled <- objective(function(x, k) k * sum(weights * x), c(1, 1), k = 2)
  expect_identical(compiled$gradient(c(5, 5)), c(2, 4))
  weights[2] <- 7
  expect_identical(compiled$gradient(c(5, 5)), c(2, 14))
  expect_identical(
    compiled$gradient(c(a = 1, b = 1, c = 1, d = 1)), c(a = 2, b = 14, c = 2, d = 14)
  )
  expect_identical(unserialize(serialize(compiled, NULL))$gradient(c(5, 5)), c(2, 14))
})

test_that("solvers accept it as f", {
  run <- newton_descent(objective(function(x, m) sum((x - m)^2), c(0, 0), m = 1:2), c(5, 5))
  expect_identical(run[c("x_opt", "engine")], list(x_opt = c(1, 2), engine = "compiled"))
})

test_that("the graph of Example 10 shares its repeated terms, and ends in the gradient", {
  x <- c(1.5, 0.5)
  graph <- as.data.frame(objective(example_10, x))
  expect_identical(sum(graph$expression == "x1 / x2"), 1L)
  expect_identical(graph$derivative[1:2], auto_grad(example_10, x))
  expect_identical(
    unlist(graph[nrow(graph), c("value", "derivative")]), c(value = example_10(x), derivative = 1)
  )
  expect_equal(graph$derivative[graph$expression == "cos(v1)"], 3 - sin(0.5))
})

test_that("graphs plot, or say why not", {
  withr::local_pdf(NULL)
  y <- 1:600
  functions <- list(
    example_10, function(x) 1, function(x) x[1],
    function(x) if (x[1] > 0) sum((y * x[1])^2) else x[2]
  )
  for (f in functions) expect_silent(plot(objective(f, c(1.5, 0.5))))
  expect_error(plot(objective(function(x) x + runif(1), 1)), class = "optimlab_error_compile")
  expect_bad_argument(plot(objective(sum, 1:100)), "x", "too large")
})

test_that("a value that overflows only in the program is R's own", {
  huge <- c(1e308, 1e308)
  expect_identical(objective(function(x) mean(x), c(1, 1))$value(huge), mean(huge))
})
