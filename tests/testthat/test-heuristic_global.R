global <- function(f, ..., evals = 5000, control = list(), seed = 1) {
  withr::with_seed(seed, minimize_global(f, ..., control = c(control, max_evals = evals)))
}

test_engines("it lists the four minima of Himmelblau's function, and claims nothing", {
  run <- global(himmelblau, c(a = -5, b = -5), 5, evals = 5e4, control = engine())
  known <- rbind(c(-3.779310, -3.283186), c(-2.805118, 3.131312), c(3, 2), c(3.584428, -1.848126))
  expect_named(run$optima, c("a", "b", "f", "hits"))
  expect_near(unname(as.matrix(run$optima[order(run$optima$a), 1:2])), known, 1e-5)
  expect_identical(unlist(run$optima[1, 1:2]), run$x_opt)
  expect_identical(run$status, "evaluation_limit")
  expect_identical(run$evaluations, 5e4)
  expect_match(run$message, "50,000 evaluations.*cannot prove")
})

test_that("a descent on finite differences does not creep through the budget", {
  for (seed in 1:15) {
    run <- global(himmelblau, -5, c(5, 5), control = list(compile = FALSE), seed = seed)
    expect_lt(max(diff(run$evaluations_k)), 1500)
  }
})

test_that("the optima of one variable are those of a fine grid, in the user's sign", {
  f <- function(x) sin(x) + sin(10 * x / 3)
  grid <- seq(2.7, 7.5, by = 1e-4)
  peaks <- grid[diff(sign(diff(c(-Inf, f(grid), -Inf)))) < 0]
  run <- global(f, 2.7, 7.5, maximize = TRUE)
  expect_near(run$optima$x1, peaks[order(-f(peaks))], 2e-4)
  expect_equal(run$optima$f, f(run$optima$x1))
})

test_that("a kink, a flat bottom and a plateau each give one optimum", {
  for (f in c(function(x) sum(abs(x - 1)), function(x) sum((x - 1)^6), function(x) 1)) {
    expect_identical(nrow(global(f, -5, 5, n_vars = 3, evals = 2e4)$optima), 1L)
  }
})

test_that("deceptive, turned and atomic landscapes are solved", {
  reaches <- function(f, half, n, best) {
    run <- global(f, -half, half, n_vars = n, evals = 3e5, control = list(target = best + 1e-5))
    expect_identical(run$status, "converged")
  }
  reaches(function(x) -sum(x * sin(sqrt(abs(x)))), 500, 10, -4189.828873)
  turn <- withr::with_seed(1, qr.Q(qr(matrix(rnorm(64), 8))))
  reaches(function(x) rastrigin(drop(turn %*% (x - 1))), 5, 8, 0)
  pairs <- utils::combn(13, 2)
  reaches(function(x) {
    atoms <- matrix(x, 3)
    squares <- colSums((atoms[, pairs[1, ]] - atoms[, pairs[2, ]])^2)
    4 * sum(squares^-6 - squares^-3)
  }, 2, 39, -44.326801)
})

test_engines("the pressure vessel has whole plates and breaks no constraint", {
  limits <- function(x) {
    c(c(0.0193, 0.00954) * x[3] - x[1:2] / 16, 1296000 - pi * x[3]^2 * (x[4] + 4 / 3 * x[3]))
  }
  cost <- function(x) {
    wall <- x[1:2] / 16
    0.6224 * wall[1] * x[3] * x[4] + 1.7781 * wall[2] * x[3]^2 +
      wall[1]^2 * (3.1661 * x[4] + 19.84 * x[3])
  }
  run <- global(
    cost, c(0.5, 1, 10, 10), c(99, 99, 200, 200), integer = 1:2, inequality = limits,
    control = engine(), evals = 2e4
  )
  expect_near(run$f_opt, 6059.714335, 1e-4)
  expect_identical(run$x_opt[1:2], c(13, 7))
  expect_lte(max(limits(run$x_opt)), 1e-9)
  expect_identical(run$x_hist[, 1:2], round(run$x_hist[, 1:2]))
})

test_engines("both optima on a curve are found, and inequalities hold exactly", {
  run <- global(
    function(x) x[1] * x[2], -2, c(2, 2), equality = function(x) sum(x^2) - 1, control = engine()
  )
  expect_near(run$optima$f, c(-0.5, -0.5), 1e-7)
  disc <- function(x) sum(x^2) - 1
  run <- global(sum, -5, 5, n_vars = 3, inequality = disc, control = engine())
  expect_near(run$f_opt, -sqrt(3), 1e-8)
  expect_lte(disc(run$x_opt), 0)
})

test_that("a model may be written in parts, with comparisons", {
  run <- global(
    function(p) (p$size - 2.6)^2 + sum((p$count - c(1.2, 3.9))^2), x0 = list(size = 0, count = 0:1),
    lower = 0, upper = list(size = 5, count = 9), integer = "count",
    constraints = function(p) list(room = p$size + sum(p$count) <= 7)
  )
  expect_equal(run$solution, list(size = 2, count = c(1, 4)), tolerance = 1e-6)
  expect_near(unlist(run$slacks), 0, 1e-6)
})

test_that("only a space that was enumerated is called optimal", {
  costs <- withr::with_seed(1, matrix(runif(25), 5))
  f <- function(order) sum(costs[cbind(1:5, order)])
  run <- global(f, space = "permutation", n_vars = 5)
  expect_identical(run$status, "optimal")
  expect_identical(run$evaluations, 120)
  expect_equal(run$f_opt, min(apply(all_orders(5), 1, f)))
  run <- global(sum, space = "binary", n_vars = 40, evals = 500)
  expect_identical(run$status, "evaluation_limit")
})

test_that("limits are exact, bounds hold, and the best point seen is returned", {
  for (evals in c(1, 2, 37, 150, 1234)) {
    seen <- NULL
    f <- function(x) {
      seen <<- rbind(seen, c(x, rastrigin(x)))
      rastrigin(x)
    }
    run <- global(f, c(0.5, -3, 2), c(4, 3, 2), evals = evals)
    expect_equal(c(run$evaluations, nrow(seen)), c(evals, evals))
    expect_identical(run$f_opt, min(seen[, 4]))
    expect_true(all(t(seen[, 1:3]) >= c(0.5, -3, 2) & t(seen[, 1:3]) <= c(4, 3, 2)))
  }
})

test_that("a seed fixes the run on any number of threads, and the default budget ends it", {
  runs <- lapply(1:2, function(threads) {
    global(ackley, -9, 5, n_vars = 4, control = list(threads = threads))
  })
  expect_identical(timeless(runs[[1]]), timeless(runs[[2]]))
  expect_identical(withr::with_seed(1, minimize_global(bowl, -1, c(1, 1)))$evaluations, 4e4)
  expect_identical(withr::with_seed(1, minimize_global(bowl, -1, c(1, 1), K = 7))$iterations, 6)
})

test_that("holes, noise, repairs, rejection and impossible constraints are handled", {
  expect_near(global(function(x) if (x > 0) x - log(x) else NaN, -20, 3)$x_opt, 1, 1e-6)
  noisy <- global(function(x) sum((x - 1)^2) + rnorm(1, 0, 0.01), -5, 5, n_vars = 2, evals = 1500)
  expect_near(noisy$x_opt, c(1, 1), 0.2)
  expect_false(is.null(noisy$f_mean))
  shares <- global(function(w) sum(w^2 * 1:3), 0, c(1, 1, 1), repair = function(w) w / sum(w))
  expect_near(shares$f_opt, 6 / 11, 1e-6)
  inside <- function(x) if (sum(x^2) > 1) stop("outside") else sum(x)
  run <- global(
    inside, -1, 1, x0 = c(0, 0), inequality = function(x) sum(x^2) - 1, penalty = "reject"
  )
  expect_near(run$f_opt, -sqrt(2), 1e-3)
  none <- global(sum, -1, c(1, 1), inequality = function(x) sum(x^2) + 1)
  expect_identical(c(none$f_opt, nrow(none$optima)), c(NA, 0))
  expect_match(none$message, "No feasible point")
})

test_that("an error in f loses neither the best point nor the optima", {
  calls <- 0
  f <- function(x) if ((calls <<- calls + 1) > 3000) stop("worn out") else himmelblau(x)
  expect_error(global(f, -5, c(5, 5)), "worn out")
  expect_lt(last_run()$f_opt, 1e-10)
  expect_gt(nrow(last_run()$optima), 1)
})

test_that("it prints, explains and draws its work", {
  withr::local_pdf(NULL)
  run <- global(himmelblau, -5, c(5, 5), keep_populations = TRUE)
  expect_output(print(run), "4 distinct optima")
  expect_output(print(summary(run)), "4 distinct optima")
  expect_output(print(show_steps(run, 1:8)), "Step 1: basin hopping.*differential evolution")
  # A last turn that is cut short before it has a point leaves no row.
  expect_near(utils::tail(as.data.frame(run)$evaluations_k, 1), 4950, 51)
  expect_length(search_scene(run, NULL, NULL, NULL, NULL, NULL, NULL)$panels, 2)
  others <- list(
    global(function(x) sin(3 * x) + x, 0, 9), global(rastrigin, -5, 5, n_vars = 4),
    global(sum, space = "binary", n_vars = 20, evals = 300), global(bowl, -1, c(1, 1), evals = 1)
  )
  for (one in c(list(run), others)) {
    expect_no_error(plot(one))
    expect_no_error(plot(one, step = min(one$iterations, 3)))
  }
  expect_no_error(plot(run, type = "population"))
})

test_that("bad arguments are named", {
  expect_bad_argument(minimize_global(bowl, c(0, 0)), "upper")
  expect_bad_argument(minimize_global(bowl, c(0, 0), Inf), "upper")
  expect_bad_argument(minimize_global(bowl, c(0, 0), 1, integer = 3), "integer")
  expect_bad_argument(minimize_global(bowl, c(0.2, 0), 0.8, integer = 1), "lower")
  expect_bad_argument(minimize_global(bowl, 0, 1, x0 = c(0.5, 0.5), integer = 1), "x0")
  expect_bad_argument(minimize_global(bowl, c(0, 0), 1, integer = 1, polish = TRUE), "polish")
})

test_engines("points where a descent has only jammed are not listed as optima", {
  spring <- function(x) {
    c(
      1 - x[2]^3 * x[3] / (71785 * x[1]^4), 1 - 140.45 * x[1] / (x[2]^2 * x[3]),
      (4 * x[2]^2 - x[1] * x[2]) / (12566 * (x[2] * x[1]^3 - x[1]^4)) + 1 / (5108 * x[1]^2) - 1,
      (x[1] + x[2]) / 1.5 - 1
    )
  }
  weight <- function(x) (x[3] + 2) * x[2] * x[1]^2
  run <- global(weight, c(0.05, 0.25, 2), c(2, 1.3, 15), inequality = spring, evals = 2e4)
  expect_near(run$optima$f, 0.0126652, 1e-6)
  valley <- function(x) 100 * abs(x[2] - x[1]^2) + abs(1 - x[1])
  expect_identical(nrow(global(valley, c(-5, -5), 5, evals = 2e4)$optima), 1L)
  shares <- global(
    function(x) sum((x - 1:4 * 10)^2), 0, 100, n_vars = 4, space = "integer",
    equality = function(x) sum(x) - 100, evals = 5000
  )
  expect_identical(shares$optima$f, 0)
})

test_that("optima at the tips of kinks, and in the corners of constraints, are listed", {
  teeth <- function(x) abs(x - round(x)) + x / 10
  expect_near(global(teeth, -2.4, 2.4, evals = 2e4)$optima$x1, -2:2, 1e-6)
  corners <- global(
    function(x) -sum((x - c(0.1, 0.2))^2), c(-2, -2), 2, evals = 2e4,
    inequality = function(x) c(x[1] + x[2], x[1] - x[2], x[2] - x[1], -x[1] - x[2]) - 1
  )
  expect_near(corners$optima$f, -c(1.45, 1.25, 0.85, 0.65), 1e-6)
})
