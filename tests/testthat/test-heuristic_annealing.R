anneal_in_r <- function(f, x, d, temperature, cooling, K) {
  value <- f(x)
  path <- matrix(x, K, length(x), byrow = TRUE)
  for (k in seq_len(K)[-1]) {
    candidate <- x + runif(length(x), -d, d)
    candidate_value <- f(candidate)
    if (runif(1) < exp((value - candidate_value) / temperature)) {
      x <- candidate
      value <- candidate_value
    }
    path[k, ] <- x
    temperature <- temperature * cooling
  }
  path
}

test_engines("the lecture's seeded run is reproduced, and so is the stream after it", {
  withr::local_seed(1)
  run <- simulated_annealing(schaffer, c(3, 4), 0.8, 100, 0.99, 2000, control = engine())
  expect_near(runif(1), 0.194542352343, 1e-11)
  expect_near(run$x_opt, c(0.556281640381, 0.588109641522), 1e-11)
  expect_near(run$f_opt, 0.0019790406517, 1e-12)
  expect_identical(run$A_k[1], NA_real_)
  expect_near(run$A_k[2], 0.995622905183, 1e-11)
  expect_equal(run$t_k[1:3], c(NA, 100, 99))
  expect_identical(run$evaluations, 2000)
})

test_engines("the path equals plain R's under other generators", {
  # Without a seed to go back to, with_seed() would leave its kind of generator behind.
  withr::local_seed(1)
  for (kind in c("Mersenne-Twister", "L'Ecuyer-CMRG", "Knuth-TAOCP-2002")) {
    seeded <- function(code) withr::with_seed(7, list(code, runif(1)), .rng_kind = kind)
    expect_equal(
      seeded(simulated_annealing(powell, 1:4, 0.3, 50, 0.97, 300, control = engine())$x_hist),
      seeded(anneal_in_r(powell, 1:4, 0.3, 50, 0.97, 300))
    )
  }
})

test_that("draws within f interleave as they do in plain R", {
  noisy <- function(x) bowl(x) + rnorm(1)
  restoring <- function(x) bowl(x) + withr::with_seed(3, runif(1))
  nested <- function(x) bowl(x) + simulated_annealing(bowl, x, 1, 1, 0.9, 4)$f_opt
  for (f in list(noisy, restoring, nested)) {
    expect_equal(
      withr::with_seed(2, list(simulated_annealing(f, c(3, 4), 1, 5, 0.9, 50)$x_hist, runif(1))),
      withr::with_seed(2, list(anneal_in_r(f, c(3, 4), 1, 5, 0.9, 50), runif(1)))
    )
  }
})

test_engines("at temperature 0 only better or equal moves are accepted", {
  withr::local_seed(1)
  run <- simulated_annealing(function(x) floor(x)^2, 5, 1, 1, 0, 300, control = engine())
  expect_identical(run$t_k[300], 0)
  expect_setequal(run$A_k[-(1:2)], c(0, 1))
  expect_true(all(diff(run$f_hist[-1]) <= 0))
  expect_true(any(diff(run$f_hist[-1]) == 0 & diff(run$x_hist[-1]) != 0))
})

test_engines("candidates where f is not finite are refused", {
  withr::local_seed(1)
  f <- function(x) if (x > 0) x - log(x) else if (x > -1) NaN else -Inf
  run <- simulated_annealing(f, 0.5, 2, 10, 0.99, 1000, control = engine())
  expect_true(all(run$x_hist > 0))
  expect_near(run$x_opt, 1, 0.05)
})

test_that("a tolerance is not called convergence, and a frozen run says so", {
  withr::local_seed(1)
  run <- simulated_annealing(bowl, c(3, 4), 0.1, 1, 0.99, 1e4, control = list(f_abs = 1e-2))
  expect_identical(run$status, "stopped")
  expect_match(simulated_annealing(bowl, c(0, 0), 1, 0, 1)$message, "Nothing moved")
})

test_that("its own arguments are checked", {
  expect_bad_argument(simulated_annealing(bowl), "x0", "missing")
  expect_bad_argument(simulated_annealing(bowl, c(3, 4), t0 = -1), "t0")
  expect_bad_argument(simulated_annealing(bowl, c(3, 4), -1, 1, 0.9), "d")
  expect_bad_argument(simulated_annealing(bowl, c(3, 4), 1:3, 1, 0.9), "d")
  expect_bad_argument(simulated_annealing(bowl, c(3, 4), 1, 1, 1.5), "a")
  expect_bad_argument(
    solvers$annealing(bowl, 1:2, control = list(grad_norm = 1)), "control$grad_norm"
  )
})

test_that("a seed that f or the caller has kept is never altered", {
  withr::local_seed(1, .rng_kind = "Mersenne-Twister")
  runif(1)
  mine <- .Random.seed
  copy <- mine + 0L
  kept <- list()
  f <- function(x) {
    kept[[length(kept) + 1]] <<- .Random.seed
    bowl(x)
  }
  simulated_annealing(f, c(3, 4), 1, 1, 0.9, 5)
  expect_identical(mine, copy)
  expect_identical(vapply(kept, `[[`, 0L, 2), c(1L, 3L, 6L, 9L, 12L))
})

test_that("settings that are left out suit the scale of the problem", {
  withr::local_seed(1)
  for (scale in c(1e-6, 1, 1e6)) {
    run <- simulated_annealing(function(x) scale * rastrigin(x), c(3, 4), lower = -5, upper = 5)
    expect_lt(run$f_opt / scale, 1e-5)
    expect_equal(log10(run$schedule$t0 / scale), 1, tolerance = 0.7)
  }
  run <- simulated_annealing(bowl, c(3, 4), d = 0.5, t0 = 2, control = list(max_evals = 3000))
  expect_equal(run$schedule[c("d", "t0")], list(d = c(0.5, 0.5), t0 = 2))
  expect_equal(log10(utils::tail(run$t_k, 1) / 2), -4, tolerance = 0.02)
  run <- simulated_annealing(bowl, c(3, 4), a = 0.9, K = 50)
  expect_equal(run$t_k[-1], run$schedule$t0 * 0.9^(0:48))
  expect_output(print(show_steps(run, 1)), "Cooling")
  costs <- c(3, 1, 4, 2, 6, 5)
  run <- simulated_annealing(function(x) sum(cumsum(costs[x])), space = "permutation", n_vars = 6)
  expect_equal(run$x_opt, order(costs))
})
