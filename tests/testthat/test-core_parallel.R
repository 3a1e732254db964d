test_that("threads change nothing", {
  data <- seq(0, 1, length.out = 5000)
  costly <- function(x) sum(sin(x[1] * data + x[2])^2)
  for (search in searches[c("tabu", "genetic", "cma")]) {
    run <- function(threads) {
      control <- list(threads = threads, max_evals = 400, compile = TRUE)
      timeless(withr::with_seed(1, search(costly, lower = c(-3, -3), upper = 3, control = control)))
    }
    expect_identical(run(2), run(1))
  }
})

test_that("multi_start finds all four minima, and survives failed starts", {
  withr::local_seed(2)
  best <- multi_start(himmelblau, c(-5, -5), 5, starts = 24)
  expect_identical(nrow(unique(round(t(sapply(best$runs, coef)), 2))), 4L)
  fragile <- function(x) if (x < 0) stop("negative") else -(x - 2)^2
  some <- multi_start(fragile, starts = cbind(c(-1, 3)), solver = gradient_descent, maximize = TRUE)
  expect_identical(some$starts$status[[1]], "error")
  expect_near(some$x_opt, 2, 1e-4)
  expect_error(multi_start(fragile, -2, -1), "negative")
  bits <- multi_start(sum, space = "binary", n_vars = 5, starts = 2, solver = hill_climbing)
  expect_equal(bits$f_opt, 0)
  expect_length(multi_start(eurodist, starts = 2, solver = solve_tsp, K = 3)$runs, 2)
  expect_bad_argument(multi_start(bowl, 0:1, 2, solver = function(f, x) 1), "solver")
})

test_that("worker processes are used, and change nothing", {
  skip_if_not_installed("future")
  skip_on_cran()
  noisy <- function(x, shift) sum((x - shift)^2) + stats::rnorm(1)
  fragile <- function(x) if (x[1] < -2) stop("out of range") else sum(x^2)
  process <- function(x, folder) file.create(file.path(folder, Sys.getpid())) + x
  environment(noisy) <- environment(fragile) <- environment(process) <- globalenv()
  runs <- function() {
    withr::with_seed(3, list(
      timeless(genetic_algorithm(noisy, c(-3, -3), 3, shift = 1, K = 6)),
      timeless(particle_swarm(fragile, c(-1, -1), 3, K = 6, control = list(compile = FALSE))),
      multi_start(fragile, c(-3, -3), 3, starts = 6, solver = evolution_strategy, K = 3)$starts,
      stats::runif(1)
    ))
  }
  alone <- runs()
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  expect_identical(runs(), alone)
  folder <- withr::local_tempdir()
  genetic_algorithm(process, 0, 1, K = 2, folder = folder)
  expect_gte(length(setdiff(dir(folder), Sys.getpid())), 1)
  expect_error(
    withr::with_seed(1, genetic_algorithm(fragile, c(-9, -9), 3, x0 = 1:2)), "out of range"
  )
  expect_lte(last_run()$f_opt, 5)
})

test_that("workers that compute another function are noticed and left out", {
  skip_if_not_installed("future")
  skip_on_cran()
  withr::local_options(optimlab_test_shift = 3)
  local_globals(optimlab_test_centre = 3, mean.optimlab_test = function(x, ...) 3)
  losses <- evalq(envir = globalenv(), list(
    function(x) sum((x - getOption("optimlab_test_shift", 0))^2) + 1,
    function(x) sum((x - mean(structure(0, class = "optimlab_test")))^2) + 1,
    function(x) sum((x - get(paste0("optimlab_test_", "centre")))^2) + 1,
    function(x) if (x[1] < 2.5) sum((x - 3)^2) + 1 else getOption("optimlab_test_shift", -3)
  ))
  solvers <- list(
    function(f) {
      timeless(genetic_algorithm(f, 0, 5, n_vars = 2, K = 3, control = list(compile = FALSE)))
    },
    function(f) multi_start(f, c(0, 0), 5, starts = 3)$starts
  )
  alone <- lapply(
    solvers, function(solve) lapply(losses, function(f) withr::with_seed(1, solve(f)))
  )
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  for (i in seq_along(solvers)) {
    for (j in seq_along(losses)) {
      expect_message(
        run <- withr::with_seed(1, solvers[[i]](losses[[j]])), class = "optimlab_message_workers"
      )
      expect_identical(run, alone[[i]][[j]])
    }
  }
})

test_that("the limits of multi_start() hold for all its runs together", {
  calls <- 0
  f <- function(x) {
    calls <<- calls + 1
    rosenbrock(x)
  }
  for (solver in c(minimize, particle_swarm)) for (most in c(7, 20, 205)) {
    calls <- 0
    run <- multi_start(f, c(-2, -2), 2, solver = solver, control = list(max_evals = most))
    expect_lte(max(calls, run$evaluations), most)
    expect_length(run$runs, min(most, 20))
  }
  given <- numeric()
  noting <- function(f, x, control) {
    given <<- c(given, control$max_time)
    minimize(f, x, control = control)
  }
  multi_start(bowl, c(0, 0), 1, starts = 4, solver = noting, control = list(max_time = 400))
  expect_true(all(given <= 400 / 4:1))
  late <- multi_start(bowl, c(0, 0), 1, control = list(max_time = 0))
  expect_match(late$message, "19 starts untried")

  skip_if_not_installed("future")
  skip_on_cran()
  limited <- function(...) {
    withr::with_seed(1, multi_start(rosenbrock, c(-2, -2), 2, control = list(...)))$starts
  }
  alone <- limited(max_evals = 90)
  before <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(before))
  expect_identical(limited(max_evals = 90), alone)
  expect_lte(nrow(limited(max_time = 0)), 4)
})
