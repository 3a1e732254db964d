test_that("a seed settles ties in one way, whatever the standard library", {
  seeded <- function(code) withr::with_seed(1, code)
  expect_equal(
    seeded(genetic_selection(rep(1:2, 10), 10, method = "tournament", tournament_size = 8)),
    c(6, 8, 16, 12, 12, 6, 2, 2, 6, 18)
  )
})

test_that("a tournament favours none of several equals", {
  withr::local_seed(1)
  parents <- genetic_selection(rep(1, 10), 5000, method = "tournament", tournament_size = 4)
  expect_gt(stats::chisq.test(tabulate(parents, 10))$p.value, 0.001)
})

test_that("a long sum keeps its digits, however wide a long double is", {
  packing <- knapsack(rep(pi, 1e5), rep(1, 1e5), 99999)
  expect_equal(packing$f_opt, 99999 * pi, tolerance = 1e-14)
})
