test_that("data named x are data, as with optim()", {
  spread <- function(m, x, power = 2) sum(abs(x - m)^power)
  data <- c(1, 2, 6)
  expect_near(minimize(spread, 0, x = data)$x_opt, 3)
  expect_near(minimize(spread, 0, x = data, power = 1)$x_opt, 2, 1e-5)
  capped <- minimize(spread, 0, x = data, inequality = function(m, x) m - min(x))
  expect_near(capped$x_opt, 1)
  slope <- function(m, x) 2 * sum(m - x)
  expect_near(gradient_descent(spread, 0, 0.2, 50, x = data, gradient = slope)$x_opt, 3)
  expect_equal(auto_grad(spread, 0, x = data), -18)
  expect_equal(diff_central(spread, 0, x = data), -18)
  expect_near((function(...) newton_descent(spread, ...))(0, x = data)$x_opt, 3)
  withr::local_seed(1)
  expect_near(multi_start(spread, 0, 5, x = data, starts = 2)$x_opt, 3)
  expect_near(particle_swarm(spread, 0, 5, x = data, K = 50)$x_opt, 3, 1e-2)
  expect_near(simulated_annealing(function(m, t) (m - t)^2, 0, 1, 1, 0.9, 500, t = 4)$x_opt, 4, 0.1)
  expect_bad_argument(minimize(function(m, ...) spread(m, ...), 0, x = data), "x", "as data")
  expect_bad_argument(minimize(function(m, f) sum(f * m^2), 0, f = data), "f", "as data")
})

test_that("a name that the solver and f share is never swallowed in silence", {
  expect_bad_argument(minimize(function(v, K = 1) (v - K)^2, 0, K = 100), "K", "rename")
  expect_bad_argument(
    evolution_strategy(function(v, sigma = 1) v * sigma, 0, 1, sigma = 0.5), "sigma"
  )
  expect_bad_argument(gradient_descent(function(v, a) (v - a)^2, 0, a = 2), "a", "rename")
  expect_bad_argument(minimize(cosh, 1, inequality = function(v, K = 1) v - K, K = 5), "K")
  expect_warning(
    run <- gradient_descent(function(v, a = 1) (v - a)^2, 0, a = 0.5),
    class = "optimlab_warning_argument"
  )
  expect_equal(run$x_opt, 1)
  inner <- function(v, K = 1) (v - K)^2
  expect_bad_argument(minimize(function(v, ...) inner(v, ...), 0, K = 60), "K")
  expect_silent(minimize(function(v, K = 1) (v - K)^2, 0))
  expect_bad_argument(gradient_descent(bowl, 3:4, max_iter = 10), "max_iter", "argument `K`")
})

test_that("one variable given to a function of two is one mistake, with one message", {
  for (f in list(bowl, himmelblau, function(x) x[[1]] * x[[2]], function(x) sum(diag(2) %*% x))) {
    for (solver in c(
      stationary_points, landscape, check_convexity, genetic_algorithm, multi_start
    )) {
      expect_bad_argument(solver(f, -5, 5), "lower", "needs at least 2 variables")
    }
    expect_bad_argument(minimize(f, 1), "x", "at least 2 variables")
  }
  expect_bad_argument(particle_swarm(bowl, -5, 5), "lower", "rep")
  expect_bad_argument(diff_central(bowl, c(3, 4)), "f", "num_grad")
  expect_error(minimize(function(x) stop("my own"), 1), "my own")
})

test_that("a comparison is no constraint, and the message shows the rewrite", {
  refuses <- function(code, arg, rewrite) {
    error <- expect_error(code, rewrite, fixed = TRUE, class = "optimlab_error")
    expect_identical(error$arg, arg)
  }
  refuses(minimize(bowl, 1:2, equality = function(x) sum(x) == 1), "equality", "sum(x) - 1")
  refuses(
    check_kkt(bowl, 1:2, inequality = function(p) p[1] + p[2] >= 1), "inequality",
    "function(p) 1 - (p[1] + p[2])"
  )
  refuses(
    minimize(bowl, 1:2, inequality = function(x) c(x[1] - 2, x[2] <= 3)), "inequality",
    "c(x[1] - 2, x[2] - 3)"
  )
  filled <- function(x) {
    g <- numeric(2)
    for (i in 1:2) g[i] <- x[i] <= 1
    g
  }
  refuses(minimize(bowl, 1:2, inequality = filled), "inequality", "x[i] - 1")
  refuses(
    minimize(bowl, 1:2, equality = function(x) as.numeric(sum(x) == 1)), "equality", "sum(x) - 1"
  )
  refuses(stationary_points(bowl, c(-3, -3), 3, function(x) isTRUE(x[1] == 1)), "equality", "a - b")
  withr::local_seed(1)
  expect_warning(
    run <- tabu_search(function(x) sum(c(10, 13, 7) * x),
      space = "binary", n_vars = 3, maximize = TRUE, K = 20,
      inequality = function(x) sum(c(5, 7, 3) * x) > 10
    ),
    "TRUE counts as violated", class = "optimlab_warning_comparison"
  )
  expect_identical(run$x_opt, c(0, 1, 1))
})

test_that("messages do not blame what the user never wrote", {
  expect_output(print(summary(objective(bowl, 1:2))), "compiled")
  expect_error(knapsack(1:3, 1:3, 7, copies = Inf), "`copies`.$")
  expect_bad_argument(
    genetic_algorithm(sum, 0, 1, n_vars = 1e5, encoding = "gray", bits = 52), "bits"
  )
  ellipse <- function(x) x[1]^2 + 2 * x[2]^2 - 1
  expect_output(print(check_kkt(function(x) sum(x^2), c(0, 0.707), ellipse)), "`tolerance`")
})
