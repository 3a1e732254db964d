# Cuts and probing may remove no optimum, and must settle the models that they are for.

expect_proved <- function(run, value) {
  expect_identical(run$status, "optimal")
  expect_equal(run$f_opt, value)
}

test_that("flows with fixed charges agree with GLPK, also where probing finds their switches", {
  skip_if_not_installed("Rglpk")
  withr::local_seed(1)
  for (k in 1:30) {
    model <- random_rented_network(sample(6:10, 1), 22, sample(c(15, 40, 1000), 1), k %% 2 == 0)
    expect_proved(solve_milp(model), glpk_optimum(model))
  }
})

test_that("cut sets settle a network without capacities almost without branching", {
  withr::local_seed(2)
  model <- random_rented_network(40, 200, 1000, price = 0)
  run <- solve_milp(model, K = 20)
  expect_identical(run$status, "optimal")
  expect_true(is_feasible_point(model, run$x_opt))
})

test_that("knapsacks that can be stretched at a price agree with enumeration", {
  withr::local_seed(3)
  points <- cbind(all_choices(0:1, 11)[rep(1:2048, 4), ], rep(0:3, each = 2048))
  for (k in 1:60) {
    weights <- matrix(sample(c(-20:-5, 0, 0, 5:60), 36, TRUE), 3)
    capacity <- round(stats::runif(3, 0.2, 0.6) * rowSums(weights), 1)
    value <- sample(5:40, 12, TRUE)
    price <- stats::runif(3, 0.3, 2)
    model <- lp_model(
      cbind(weights, -diag(3)), capacity, c(value, -price),
      upper = c(rep(1, 11), 3, rep(Inf, 3)), integer = 1:15 <= 12
    )
    excess <- pmax(tcrossprod(weights, points) - capacity, 0)
    expect_proved(solve_milp(model), max(points %*% value - crossprod(excess, price)))
  }
})

test_that("plans and networks that need a tree keep their optimum, with one thread or two", {
  skip_if_not_installed("Rglpk")
  withr::local_seed(4)
  for (k in 1:3) {
    demand <- matrix(sample(0:120, 4 * 7, TRUE), 4)
    plan <- stocked_plan(demand, sample(3, 4, TRUE), sample(200:800, 4), max(colSums(demand)))
    for (model in list(plan, random_rented_network(14, 45, 25, TRUE))) {
      best <- glpk_optimum(model)
      expect_proved(solve_milp(model), best)
      expect_proved(solve_milp(model, K = 1e9), best)
    }
  }
})

test_that("variables that a binary variable decides get their right values", {
  withr::local_seed(5)
  points <- all_choices(0:1, 10)
  for (k in 1:20) {
    # Each choice fills or empties three tanks, which only their sum says.
    size <- matrix(round(stats::runif(30, 0.5, 9), 1), 10)
    tanks <- cbind(-diag(rowSums(size)), diag(10), diag(10), diag(10))
    weights <- matrix(sample(0:9, 80, TRUE), 2)
    capacity <- round(0.4 * drop(weights %*% c(rep(1, 10), size)))
    value <- sample(-3:9, 40, TRUE)
    run <- solve_milp(lp_model(
      rbind(tanks, weights), c(numeric(10), capacity), value, dir = rep(c("=", "<="), c(10, 2)),
      upper = c(rep(1, 10), size), integer = 1:40 <= 10
    ))
    whole <- cbind(points, points[, rep(1:10, 3)] * rep(size, each = 1024))
    fits <- colSums(tcrossprod(weights, whole) > capacity + 1e-9) == 0
    expect_proved(run, max(whole[fits, ] %*% value))
  }
})

test_that("a few integers among many real variables take fewer pivots than all their cases", {
  withr::local_seed(6)
  demand <- matrix(round(stats::rlnorm(8 * 60, 4, 0.4)), 8)
  lanes <- expand.grid(plant = 1:5, market = 1:8, scenario = 1:60)
  price <- rep(round(stats::runif(40, 1, 8), 1), 60)
  model <- model_stated(list(
    f = function(v) {
      sum(c(300, 420, 350, 280, 390) * v$open + 4 * v$size) +
        (sum(price * v$sent) + 25 * sum(v$unmet)) / 60
    },
    x = list(open = numeric(5), size = numeric(5), sent = 0 * price, unmet = 0 * demand),
    lower = 0, upper = list(open = 1), integer = "open",
    constraints = function(v) {
      list(
        tapply(v$sent, list(lanes$market, lanes$scenario), sum) + v$unmet == demand,
        tapply(v$sent, list(lanes$plant, lanes$scenario), sum) <= v$size, v$size <= 300 * v$open
      )
    }
  ))
  cases <- apply(all_choices(0:1, 5), 1, function(open) {
    model$integer[] <- FALSE
    model$lower[1:5] <- model$upper[1:5] <- open
    unlist(solve_lp(model, sensitivity = FALSE)[c("f_opt", "iterations")])
  })
  run <- solve_milp(model)
  expect_proved(run, min(cases["f_opt", ]))
  expect_lt(run$pivots, sum(cases["iterations", ]))
})

test_that("real variables that integers decide move the objective in the right steps", {
  withr::local_seed(7)
  points <- all_choices(0:1, 12)
  for (k in 1:60) {
    weights <- matrix(sample(0:9, 48, TRUE), 4)
    unit <- sample(c(0.5, 1, 2, 3), 4, TRUE)
    limit <- round(rowSums(weights) / 3, k %% 2)
    value <- sample(3:20, 12, TRUE)
    price <- sample(3, 4, TRUE)
    exact <- stats::runif(4) < 0.5
    run <- solve_milp(lp_model(
      cbind(weights, -diag(unit)), limit, c(value, -price), dir = ifelse(exact, "=", "<="),
      upper = rep(c(1, Inf), c(12, 4)), integer = 1:16 <= 12
    ))
    excess <- (tcrossprod(weights, points) - limit) / unit
    values <- points %*% value - crossprod(pmax(excess, 0), price)
    expect_proved(run, max(values[colSums(excess < 0 & exact) == 0]))
  }
})

test_that("supplies that meet the demands only to rounding open no arc between their regions", {
  withr::local_seed(8)
  for (k in 1:10) {
    # Two regions, each a star that balances, joined by a dear arc each way.
    demand <- matrix(stats::runif(8, 1e3, 1e6), 4)
    from <- c(rep(c(1, 6), each = 4), 1, 6)
    to <- c(2:5, 7:10, 6, 1)
    into <- outer(1:10, to, "==") - outer(1:10, from, "==")
    model <- lp_model(
      rbind(cbind(0 * into, into), cbind(-diag(1e7, 10), diag(10))),
      c(rbind(-colSums(demand), demand), numeric(10)), c(rep(1, 8), 100, 100, numeric(10)),
      dir = rep(c("=", "<="), each = 10), maximize = FALSE, upper = rep(c(1, Inf), each = 10),
      integer = 1:20 <= 10
    )
    expect_proved(solve_milp(model), 8)
  }
})
