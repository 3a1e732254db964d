test_that("a budget that is met exactly holds, however large its fixed part", {
  withr::local_seed(1)
  for (k in 1:60) {
    cents <- sample(101:9999, 1)
    count <- sample(2:40, 1)
    fixed <- round(10^stats::runif(1, 6, 11))
    price <- cents / 100
    spent <- fixed / 100
    budget <- (fixed + count * cents) / 100
    most <- function(budget) solve_milp(lp_model(price, budget - spent, 1, integer = TRUE))$f_opt
    expect_equal(c(most(budget), most(budget - 0.01)), count - 0:1)
    expect_equal(knapsack(1, price, budget - spent, counts = Inf)$f_opt, count)
    expect_equal(branch_and_bound(lp_model(price, budget - spent, 1, integer = TRUE))$f_opt, count)
    exact <- minimize(
      function(x) x, 0, integer = TRUE, constraints = function(x) spent + price * x == budget
    )
    expect_equal(exact$f_opt, count)
  }
})

test_that("a margin that is a power of two is kept", {
  most <- function(size, limit) solve_milp(lp_model(size, limit, 1, integer = TRUE))$f_opt
  expect_identical(most(0.5, 1.5 - sqrt(.Machine$double.eps)), 2)
  least <- lp_model(2^-32, 2^-30, 1, dir = ">=", maximize = FALSE, integer = TRUE)
  expect_identical(solve_milp(least)$f_opt, 4)
})

test_that("a missing number in an integer model is blamed on its constraint", {
  expect_error(
    minimize(sum, c(0, 0), integer = TRUE, constraints = function(x) list(need = x >= c(1, NA))),
    "constraint `need[2]` has a number that is NA", fixed = TRUE, class = "optimlab_error"
  )
})
