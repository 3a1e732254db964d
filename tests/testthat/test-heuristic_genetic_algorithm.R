test_that("PMX gives a second child with the parents swapped, and the other cuts are exact", {
  children <- genetic_crossover(c(8, 4, 7, 3, 6, 2, 5, 1, 9, 0), 0:9, "pmx", cuts = c(3, 8))
  expect_equal(children[2, ], c(8, 2, 1, 3, 4, 5, 6, 7, 9, 0))
  expect_equal(genetic_crossover(1:4, 5:8, cuts = 1), rbind(c(1, 6, 7, 8), c(5, 2, 3, 4)))
  expect_equal(genetic_crossover(1:4, 5:8, "k_point", cuts = 1:3)[1, ], c(1, 6, 3, 8))
  expect_equal(genetic_crossover(1:5, 5:1, "order", cuts = c(1, 3))[1, ], c(4, 2, 3, 1, 5))
})

test_that("operators on permutations give permutations", {
  withr::local_seed(1)
  for (n in rep(1:8, 3)) {
    made <- rbind(
      genetic_crossover(sample(n), sample(n), "pmx"), genetic_crossover(
        sample(n), sample(n), "order"
      ),
      genetic_mutation(sample(n), "insert", 0.5), genetic_mutation(sample(n), "two_opt", 0.5)
    )
    expect_true(all(apply(made, 1, sort) == seq_len(n)))
  }
})

test_that("selection has the stated probabilities, whatever the fitness", {
  withr::local_seed(2)
  shares <- function(fitness, ...) tabulate(genetic_selection(fitness, 4e4, ...), 3) / 4e4
  expect_near(shares(3:1, tournament_size = 3, tournament_p = 0.6), c(0.6, 0.24, 0.16), 0.01)
  expect_near(shares(3:1, tournament_size = 2), c(2, 1, 0) / 3, 0.01)
  expect_near(shares(c(9, -5, 0), "rank"), c(3, 1, 2) / 6, 0.01)
  expect_near(shares(c(-1, -3, -4), "roulette"), c(3, 1, 0) / 4, 0.01)
  expect_near(shares(c(Inf, 1, NA), "roulette"), c(1, 0, 0), 0.01)
  for (method in c("tournament", "rank", "roulette")) {
    expect_near(shares(rep(2, 3), method), rep(1 / 3, 3), 0.01)
  }
})

test_that("Gray code changes one bit at a time, up to 52 bits", {
  large <- 2^51 + -2:2
  expect_identical(gray_decode(gray_encode(large)), large)
  expect_equal(rowSums(abs(diff(gray_encode(large)))), rep(1, 4))
  expect_bad_argument(gray_encode(8, 3), "x")
  expect_bad_argument(gray_decode(2), "code")
})

test_that("every encoding and replacement scheme makes progress, at its own cost", {
  withr::local_seed(3)
  children <- c(
    generational = 30, strict_elitism = 20, weak_elitism = 30, delete_n = 10, delete_n_last = 10,
    retirement_home = 30
  )
  for (scheme in names(children)) {
    run <- genetic_algorithm(
      bowl, c(-9, -9), 9, population = 30, replacement = scheme, replacement_size = 10, K = 102
    )
    expect_equal(run$evaluations, 31 + 100 * children[[scheme]])
    expect_lt(run$f_opt, 0.01)
    if (scheme %in% c("strict_elitism", "delete_n_last")) expect_true(all(diff(run$f_hist) <= 0))
  }
  for (encoding in c("binary", "gray")) {
    run <- genetic_algorithm(bowl, c(-9, -9), 7, encoding = encoding, bits = 50, K = 100)
    expect_lt(run$f_opt, 0.05)
  }
})

test_that("the user's operators replace ours, and are checked", {
  withr::local_seed(4)
  run <- genetic_algorithm(
    bowl, c(-9, -9), 9, K = 40, selection = function(fitness, n) rep(which.max(fitness), n),
    crossover = function(a, b) (a + b) / 2, mutation = function(x) x / 2
  )
  expect_lt(run$f_opt, 1e-15)
  for (arg in c("selection", "crossover", "mutation")) {
    wrong <- stats::setNames(list(function(...) rep(0, 3)), arg)
    expect_bad_argument(
      do.call(genetic_algorithm, c(list(sum, space = "permutation", n_vars = 3), wrong)), arg
    )
  }
})
