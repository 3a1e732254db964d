path_of_run <- function(run) unclass(run)[c("x_opt", "x_hist", "f_hist")]

by_hand_methods <- function() {
  genetic <- function(...) {
    function(control) genetic_algorithm(..., population = 6, K = 5, control = control)
  }
  weighted <- function(x) sum(x * seq_along(x))
  list(
    function(control) simulated_annealing(bowl, c(3, 4), c(0.8, 0), 10, 0.9, 20, control = control),
    function(control) simulated_annealing(bowl, c(3, 4), K = 40, control = control),
    function(control) {
      simulated_annealing(
        weighted, t0 = 5, a = 0.9, K = 20, space = "permutation", n_vars = 5, control = control
      )
    },
    function(control) hill_climbing(bowl, c(-3, -3), 3, K = 20, control = control),
    function(control) {
      hill_climbing(
        bowl, c(-90, -90), 90, space = "integer", method = "stochastic", K = 20, control = control
      )
    },
    function(control) tabu_search(sum, space = "binary", n_vars = 9, K = 9, control = control),
    genetic(bowl, c(-3, -3), 3, tournament_p = 0.7),
    genetic(
      bowl, c(-3, -3), 3, encoding = "gray", bits = 4, selection = "roulette", crossover = "k_point"
    ),
    genetic(
      weighted, space = "permutation", n_vars = 5, selection = "rank", replacement = "delete_n"
    )
  )
}

test_that("draws decide a run and leave the stream alone, and R's own give the lecture's run", {
  u <- withr::with_seed(1, runif(2000))
  withr::local_seed(7)
  monte_carlo <- function(control) {
    steepest_descent(bowl, c(3, 4), g = 10, K = 4, search = "monte_carlo", control = control)
  }
  for (method in c(by_hand_methods(), monte_carlo)) {
    seed <- .Random.seed
    given <- method(list(draws = u))
    expect_identical(.Random.seed, seed)
    expect_identical(path_of_run(given), path_of_run(withr::with_seed(1, method(list(draws = u)))))
    expect_false(identical(given$x_hist, method(list(draws = rev(u)))$x_hist))
    expect_bad_argument(
      method(list(draws = u[1:3])), "control$draws", "has 3 numbers, and [4-9] draws"
    )
  }
  for (method in c(by_hand_methods()[1], monte_carlo)) {
    expect_equal(
      path_of_run(method(list(draws = u))), path_of_run(withr::with_seed(1, method(list())))
    )
  }
  operators <- list(
    function(...) genetic_selection(c(3, 1, 4, 1, 5), 20, ...),
    function(...) genetic_crossover(1:8, 8:1, "pmx", ...),
    function(...) genetic_mutation(rep(0.5, 9), "gaussian", 0.5, 0, 1, ...),
    function(...) line_search(bowl, c(3, 4), c(-3, -3), search = "monte_carlo", samples = 3, ...)
  )
  for (operator in operators) {
    given <- list(draws = u)
    expect_equal(operator(control = given), withr::with_seed(1, operator(control = given)))
    expect_bad_argument(operator(control = list(draws = 0.5)), "control$draws", "run out")
  }
  expect_identical(.Random.seed, seed)
})

test_that("the working lists every draw, in order", {
  u <- withr::with_seed(2, runif(2000))
  for (method in by_hand_methods()) {
    run <- method(list(draws = u))
    table <- do.call(rbind, steps_of(run)$draws)
    first <- length(attr(run, "working")$start_draws)
    expect_equal(table$draw, first + seq_len(nrow(table)))
    expect_identical(table$u, u[table$draw])
    # Just these suffice.
    expect_identical(method(list(draws = u[seq_len(max(table$draw))]))$x_hist, run$x_hist)
    expect_bad_argument(method(list(draws = u[seq_len(max(table$draw) - 1)])), "control$draws")
    expect_match(working_text(run, 0:2), "decides")
  }
})

test_that("draws become choices as the help says", {
  with <- function(...) list(draws = c(...))
  run <- simulated_annealing(
    bowl, c(3, 4), 2, 1, 0.5, 3, control = with(0.75, 0.25, 0.9, 0.5, 0.75, 0.5)
  )
  expect_equal(unname(run$x_hist), rbind(c(3, 4), c(4, 3), c(4, 3)))
  # The wheel has the ranks 1, 3 and 2, and so the limits 1/6, 4/6 and 1.
  expect_equal(
    genetic_selection(c(1, 5, 2), 4, "rank", control = with(0.16, 0.17, 0.66, 0.67)), c(1, 2, 2, 3)
  )
  # Members 2 and 3 enter, and then 4 and 1.
  expect_equal(genetic_selection(c(9, 1, 2, 3), 2, control = with(0.3, 0.4, 0.99, 0)), c(3, 1))
  expect_equal(genetic_crossover(rep(0, 5), rep(1, 5), control = with(0.6))[1, ], c(0, 0, 0, 1, 1))
  expect_equal(
    genetic_crossover(1:6, 6:1, "order", control = with(0.3, 0.5)),
    genetic_crossover(1:6, 6:1, "order", cuts = c(2, 4))
  )
  expect_equal(genetic_crossover(c(0, 0), c(4, 8), "blend", control = with(0.1, 0.375))[1, ], 1:2)
  expect_equal(
    genetic_mutation(c(0, 1, 0), "flip", 0.2, control = with(0.2, 0.1, 0.19)), c(0, 0, 1)
  )
  expect_equal(genetic_mutation(1:3, "swap", 0.2, control = with(0.1, 0.6, 0.9, 0.9)), 3:1)

  members <- rbind(c(1, 1, 1, 0), c(0, 0, 0, 1))
  run <- genetic_algorithm(
    sum, space = "binary", population = members, maximize = TRUE, K = 3, selection = "rank",
    crossover = "one_point", mutation_rate = 0.1, replacement = "generational",
    control = with(0.1, 0.9, 0.5, 0.5, rep(0.5, 4), 0.05, rep(0.5, 3))
  )
  expect_equal(noted(attr(run, "working"), 2)$children, rbind(c(1, 1, 0, 1), c(1, 0, 1, 0)))
})

test_that("the Monte Carlo search tries the points of the grid that its draws choose", {
  run <- steepest_descent(
    bowl, c(3, 4), 1, 10, 3, search = "monte_carlo", samples = 2,
    control = list(draws = c(0.4, 0.35, 0.1, 0.55))
  )
  expect_equal(lapply(steps_of(run, 1:2)$trials, `[[`, "a"), list(c(0.4, 1), c(0.1, 0.6)))
  expect_match(working_text(run, 2), "4 +0.55 +10 +6")
})

test_that("draws are checked, and refused where they would not be used", {
  for (bad in list(1, -0.1, NA_real_, "0.5", list(0.5))) {
    expect_bad_argument(optimlab_control(draws = bad), "control$draws")
  }
  some <- list(draws = 0.5)
  expect_bad_argument(gradient_descent(bowl, c(3, 4), control = some), "control$draws")
  expect_bad_argument(steepest_descent(bowl, c(3, 4), control = some), "control$draws")
  expect_bad_argument(particle_swarm(bowl, c(0, 0), 1, control = some), "control$draws")
  expect_bad_argument(genetic_selection(1:3, control = list(max_time = 1)), "control$max_time")
  try(
    simulated_annealing(bowl, c(3, 4), 1, 1, 1, control = list(draws = rep(0.4, 7))), silent = TRUE
  )
  expect_identical(last_run()$iterations, 2)
})

test_that("a set.seed() in the user's code does not change a search", {
  search <- function(callback) {
    withr::with_seed(
      1, genetic_algorithm(bowl, c(-3, -3), 3, K = 9, control = list(callback = callback))
    )
  }
  expect_identical(search(function(state) set.seed(1))$x_hist, search(NULL)$x_hist)
})
