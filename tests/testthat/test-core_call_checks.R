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
  shifted <- function(v, a = 1) (v - a)^2
  expect_bad_argument(gradient_descent(shifted, 0, a = 0.3), "a", "own `a`, or as data")
  expect_equal(gradient_descent(shifted, 0, 0.5)$x_opt, 1)
  expect_bad_argument(minimize(function(v, lower = 1) (v - lower)^2, 0, lower = -1), "lower")
  expect_bad_argument(minimize(function(v, integer) (v - integer)^2, 0, integer = 1), "integer")
  expect_bad_argument(minimize(function(v, ...) (v - list(...)$K)^2, 0, K = 5), "K")
  expect_bad_argument(d1f(function(v, h = 1) h * v, 0, h = 2), "h")
  expect_bad_argument(
    least_squares(function(p, weights = 1) weights * (p - 1:2), 0, weights = 1:2), "weights"
  )
  expect_equal(least_squares(function(p, d) p - d$y, 0, d = list(y = 1:3))$x_opt, 2)
  # The solver cannot do without its start, so this has one reading.
  expect_equal(minimize(function(v, x = 2) (v - x)^2, x = 0)$x_opt, 2)
  counted <- function(v, steps) (v - steps)^2
  expect_equal(minimize(function(v, ...) counted(v, ...), 0, steps = 3)$x_opt, 3)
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

test_that("a comparison in equality or inequality has to hold, for every solver", {
  distance <- function(x) sum((x - 5)^2)
  at_most <- function(a, b) a <= b
  rules <- list(function(x) x[1] <= 2, function(x) x[2] - 3)
  for (box in list(
    function(x) x <= 2:3, function(x) c(x[1] <= 2, x[2] - 3), function(x) all(x <= 2:3),
    function(x) x[1] <= 2 & 3 >= x[2], function(x) c(at_most(x[1], 2), x[2] - 3),
    function(x) list(x[1] - 2, -x[2] >= -3), function(x) sapply(rules, function(rule) rule(x)),
    function(x) c(x[1] == 2, if (x[2] > 1) x[2] <= 3 else x[2] - 3),
    function(x) {
      g <- numeric(2)
      for (i in 1:2) g[i] <- x[i] <= i + 1
      g
    }
  )) {
    expect_near(minimize(distance, c(0, 0), inequality = box)$x_opt, 2:3)
    expect_true(check_kkt(distance, 2:3, inequality = box)$satisfied)
    expect_near(stationary_points(distance, c(0, 0), 6, inequality = box, starts = 5)$x, 2:3)
    withr::local_seed(1)
    for (search in c(tabu_search, genetic_algorithm, minimize_global)) {
      run <- expect_silent(search(
        distance, lower = 0, upper = c(6, 6), space = "integer", inequality = box, K = 30
      ))
      expect_equal(run$x_opt, 2:3)
    }
  }
  mixed <- minimize(
    function(v, k) sum((v$z - 5)^2), list(z = numeric(4)), k = 2,
    equality = function(v, k) c(v$z[1] - 7, v$z[2] <= k), inequality = function(v) v$z[3] - 1,
    constraints = function(v) list(last = v$z[4] <= 4)
  )
  expect_near(c(mixed$x_opt, mixed$duals$last), c(7, 2, 1, 4, -2))
  named <- check_kkt(bowl, 1:2, inequality = function(x) c(budget = sum(x) <= 3))
  expect_identical(named$constraints$name, "budget")
  tested <- function(x) if (x[1] > 0) x[2] - 3 + 9 * (x[1] > 7) else x[2] - 3
  expect_near(minimize(distance, c(1, 0), inequality = tested)$x_opt, c(5, 3))
})

test_that("a truth value that no comparison stands for is refused", {
  for (g in list(
    function(x) sum(x) > 1, function(x) any(x >= 1), function(x) c(x[1] - 1, !(x[2] <= 1)),
    function(x) as.numeric(sum(x) == 1), function(x) isTRUE(x[1] == 1), is.finite,
    function(x) x[1] <= 1 | x[2] <= 1, in_r(function(x) c(base::all(x[1] <= 1), x[2] - 1))
  )) {
    expect_bad_argument(minimize(bowl, 1:2, equality = g), "equality")
    expect_bad_argument(particle_swarm(bowl, c(0, 0), 1, inequality = g), "inequality")
    expect_bad_argument(landscape(bowl, c(0, 0), 1, inequality = g), "inequality")
  }
})

test_that("a method refuses an argument that it would not use", {
  fit <- least_squares(dist ~ a * speed, c(a = 1), cars)
  expect_bad_argument(confint(fit, conf.level = 0.5), "conf.level")
  expect_bad_argument(predict(fit, new_data = cars[1, ]), "new_data", "newdata")
  expect_bad_argument(vcov(fit, robust = TRUE), "robust")
  expect_bad_argument(summary(gradient_descent(bowl, 3:4), level = 0.9), "level")
  expect_identical(vcov(fit, complete = FALSE), vcov(fit))
  expect_identical(nobs(fit, use.fallback = TRUE), 50L)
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
