population_searches <- c(searches[c("genetic", "cma", "plus", "comma", "swarm")], minimize_global)

test_that("given members are the first generation", {
  members <- cbind(a = c(1, -2, 3, 0.1, 4), b = c(1, 2, 2, 0.7, -4))
  for (search in population_searches) {
    withr::local_seed(1)
    run <- search(himmelblau, -5, 5, x0 = members, K = 3, keep_populations = TRUE)
    first <- run$populations[run$populations$k == 2, c("a", "b")]
    expect_identical(unname(as.matrix(first[1:5, ])), unname(members))
    expect_identical(run$x_opt, c(a = 3, b = 2))
    expect_output(print(show_steps(run, 1:2)), "Step 2")
  }
})

test_that("`population` may be the members, whose columns are matched by name", {
  members <- data.frame(b = c(1, 2, 3), a = c(7, 8, 9))
  run <- genetic_algorithm(
    sum, c(a = 5, b = 0), c(10, 4), population = members, K = 2, keep_populations = TRUE
  )
  expect_equal(run$populations[c("b", "a")], members)
  orders <- rbind(4:1, c(2, 1, 4, 3), 1:4)
  run <- particle_swarm(
    function(x) sum(abs(x - 1:4)), space = "permutation", population = orders, K = 2
  )
  expect_identical(run$f_opt, 0)
})

test_that("members that do not fit are refused", {
  members <- matrix(0.5, 4, 2)
  expect_bad_argument(particle_swarm(sum, 0, c(1, 1, 1), x0 = members), "x0", "3 columns")
  expect_bad_argument(
    particle_swarm(sum, 0, 1, population = rbind(members, 2)), "population", "row 5"
  )
  expect_bad_argument(particle_swarm(sum, 0, 1, x0 = rbind(members, NA)), "x0", "row 5")
  expect_bad_argument(particle_swarm(sum, 0, 1, x0 = members, population = 3), "population")
  expect_bad_argument(particle_swarm(sum, 0, 1, x0 = members, space = "integer"), "x0", "whole")
})

test_that("a portfolio with limits needs only its equality, or a repair that ignores the limits", {
  low <- c(0.2, 0.05, 0.1, 0, 0, 0)
  high <- c(0.3, 0.3, 0.6, 0.15, 0.1, 0.2)
  risk <- function(w) sum(w^2 * 1:6)
  budget <- function(w) sum(w) - 1
  right <- minimize(risk, high, lower = low, upper = high, equality = budget)$f_opt
  limit <- list(max_evals = 2000)
  for (search in searches) {
    withr::local_seed(1)
    runs <- list(
      search(risk, lower = low, upper = high, equality = budget, control = limit),
      search(risk, lower = low, upper = high, repair = function(w) w / sum(w), control = limit)
    )
    for (run in runs) {
      expect_near(c(run$f_opt, budget(run$x_opt) * 1e7), c(right, 0), 0.02)
      expect_true(all(run$x_opt >= low & run$x_opt <= high))
    }
  }
  expect_error(particle_swarm(risk, low, high, repair = function(w) w + 5), "within the bounds")
})

test_that("a curved equality is followed", {
  for (search in population_searches) {
    run <- withr::with_seed(1, search(
      function(x) sum(x * 1:3), -2, c(2, 2, 2), equality = function(x) sum(x^2) - 1,
      control = list(max_evals = 3000)
    ))
    expect_near(run$f_opt, -sqrt(14), 1e-3)
  }
})

test_that("steps suit a wide range of integers, or one without bounds", {
  f <- function(x) sum((x - 123456)^2)
  withr::local_seed(1)
  for (search in c(tabu_search, hill_climbing)) {
    expect_identical(search(f, 0, 1e6, n_vars = 3, space = "integer")$f_opt, 0)
    expect_identical(search(f, x0 = c(0, 0), space = "integer")$f_opt, 0)
    expect_lte(search(f, 0, 1e6, n_vars = 2, space = "integer", neighbourhood = "uniform")$f_opt, 2)
  }
  annealed <- simulated_annealing(f, c(0, 0), lower = 0, upper = 1e6, space = "integer")
  expect_identical(annealed$f_opt, 0)
  fixed <- hill_climbing(f, 0, 1e6, x0 = 0, space = "integer", d = 1, K = 5)
  expect_identical(c(fixed$x_hist), c(0, 1, 2, 3, 4))
})

test_that("wide and narrow integers mix, and an equality among integers is met", {
  withr::local_seed(1)
  far <- c(7, 123456789, -5000, 3)
  for (search in c(tabu_search, genetic_algorithm, particle_swarm, minimize_global)) {
    run <- search(
      function(x) sum(abs(x - far)), c(0, 0, -1e5, 0), c(10, 1e9, 1e5, 5), space = "integer"
    )
    expect_identical(run$x_opt, far)
    run <- search(
      function(x) sum((x - 1:6 * 10)^2), 0, 100, n_vars = 6, space = "integer",
      equality = function(x) sum(x) - 270
    )
    expect_identical(run$x_opt, 2:7 * 10)
  }
})

test_that("twenty weights that add up to 1 reach the least risk", {
  withr::local_seed(1)
  variances <- seq(1, 3, length.out = 20)
  for (search in rep(c(evolution_strategy, genetic_algorithm), c(5, 1))) {
    run <- search(
      function(w) sum(w^2 * variances), 0, 1, n_vars = 20, equality = function(w) sum(w) - 1
    )
    expect_near(run$f_opt, 1 / sum(1 / variances), 1e-5)
  }
})

test_that("a random start at which f fails is drawn again, if errors are to be avoided", {
  f <- function(x) if (x[[1]] > 0.2) stop("too far") else sum((x - 0.1)^2)
  control <- list(on_error = "avoid", max_evals = 2000)
  withr::local_seed(1)
  for (search in c(particle_swarm, minimize_global)) {
    expect_warning(run <- search(f, 0, c(1, 1), control = control), "too far")
    expect_near(run$x_opt, c(0.1, 0.1), 0.01)
    expect_error(search(f, 0, 1, x0 = c(1, 1), control = control), "too far")
    expect_error(search(f, 0.5, c(1, 1), control = control), "too far")
  }
})

test_that("a start outside the bounds is moved on request", {
  control <- list(on_outside = "move")
  expect_message(
    run <- minimize_global(bowl, 0, 5, x0 = c(7, 2), K = 1, control = control), "outside"
  )
  expect_identical(run$x_opt, c(5, 2))
})
