# A limit on nodes stands in for one on time: each of these models needs far more without the part
# of the search that its test is about.

# Mycielski's construction adds a colour and no triangle.
mycielski_edges <- function(colours) {
  edges <- rbind(1:2)
  for (k in seq_len(colours - 2)) {
    n <- max(edges)
    copies <- rbind(edges, edges[, 2:1]) + rep(c(0, n), each = 2 * nrow(edges))
    edges <- rbind(edges, copies, cbind(n + 1:n, 2 * n + 1))
  }
  edges
}

# Wagner and Whitin's recursion, for one product with no limit on capacity.
least_plan_cost <- function(demand, holding, setup) {
  best <- 0
  for (last in seq_along(demand)) {
    best[last + 1] <- min(vapply(seq_len(last), function(made) {
      best[made] + setup + holding * sum(demand[made:last] * (made:last - made))
    }, 0))
  }
  best[length(best)]
}

test_that("graphs get their known chromatic numbers, with colours to spare or too few", {
  board <- expand.grid(1:5, 1:5)
  across <- abs(outer(board[[1]], board[[1]], "-"))
  down <- abs(outer(board[[2]], board[[2]], "-"))
  queens <- which(upper.tri(down) & (across == 0 | down == 0 | across == down), arr.ind = TRUE)
  for (edges in list(mycielski_edges(5), queens)) {
    run <- solve_milp(model_stated(colouring_stated(edges, 8)), K = 20000)
    expect_identical(run[c("status", "f_opt")], list(status = "optimal", f_opt = 5))
  }
  too_few <- model_stated(colouring_stated(mycielski_edges(4), 3))
  expect_identical(solve_milp(too_few)$status, "infeasible")
})

test_that("Fisher and Thompson's job shop takes 55, in any unit of time", {
  route <- rbind(
    c(3, 1, 2, 4, 6, 5), c(2, 3, 5, 6, 1, 4), c(3, 4, 6, 1, 2, 5), c(2, 1, 3, 4, 5, 6),
    c(3, 2, 5, 6, 1, 4), c(2, 4, 6, 1, 5, 3)
  )
  in_order <- rbind(
    c(1, 3, 6, 7, 3, 6), c(8, 5, 10, 10, 10, 4), c(5, 4, 8, 9, 1, 7), c(5, 5, 5, 3, 8, 9),
    c(9, 3, 5, 4, 3, 1), c(3, 3, 9, 10, 4, 1)
  )
  time <- 0 * route
  time[cbind(c(row(route)), c(route))] <- in_order
  for (unit in c(1, 0.1, 1 / 60, pi, 1000)) {
    run <- solve_milp(model_stated(job_shop_stated(unit * time, route)))
    expect_identical(run$status, "optimal")
    expect_equal(run$f_opt, 55 * unit)
  }
})

test_that("a job shop is proved by learned clauses, also with decimal times", {
  withr::local_seed(1)
  for (digits in 0:1) {
    model <- random_job_shop(8, 8, digits)
    run <- solve_milp(model, K = 5000)
    expect_identical(run$status, "optimal")
    expect_true(is_feasible_point(model, run$x_opt))
    expect_equal(solve_milp(disguised(model, 0))$f_opt, run$f_opt)
  }
})

test_that("path cuts settle lot sizing almost without branching", {
  withr::local_seed(2)
  demand <- matrix(sample(10:120, 6 * 14, TRUE), 6)
  holding <- sample(3, 6, TRUE)
  setup <- sample(200:800, 6)
  run <- solve_milp(stocked_plan(demand, holding, setup, sum(demand)), K = 50)
  expect_identical(run$status, "optimal")
  expect_equal(
    run$f_opt, sum(mapply(least_plan_cost, asplit(demand, 1), holding, setup))
  )
})

test_that("flows, schedules and symmetric models agree with GLPK", {
  skip_if_not_installed("Rglpk")
  withr::local_seed(3)
  for (k in 1:8) {
    demand <- matrix(sample(0:60, 12, TRUE), 2)
    models <- list(
      random_network_design(7, 14), random_job_shop(4, 3, k %% 3),
      stocked_plan(demand, 1:2, c(150, 300), max(colSums(demand)) + 10),
      model_stated(bin_packing_stated(sample(c(30, 45, 52, 70), 7, TRUE), 150, 5)),
      model_stated(colouring_stated(random_edges(7, 0.6), 5))
    )
    for (model in models) expect_equal(solve_milp(model)$f_opt, glpk_optimum(model))
  }
})

test_that("orbital branching keeps an optimum of models that turn like a wheel", {
  withr::local_seed(4)
  points <- all_choices(0:1, 14)
  for (k in 1:25) {
    spokes <- replicate(2, sample(c(sample(3, 4, TRUE), numeric(10))))
    rows <- do.call(rbind, lapply(0:13, function(turn) t(spokes[(0:13 + turn) %% 14 + 1, ])))
    need <- sample(2:4, 1)
    run <- solve_milp(lp_model(
      rows, rep(need, 28), rep(1, 14), dir = ">=", maximize = FALSE, upper = 1, integer = TRUE
    ))
    expect_equal(run$f_opt, min(rowSums(points)[colSums(tcrossprod(rows, points) < need) == 0]))
  }
})

test_that("the largest cap set in three dimensions has 9 points, and takes few nodes", {
  points <- all_choices(0:2, 3)
  triples <- t(utils::combn(27, 3))
  on_line <- apply(triples, 1, function(three) all(colSums(points[three, ]) %% 3 == 0))
  rows <- t(apply(triples[on_line, ], 1, tabulate, 27))
  run <- solve_milp(lp_model(rows, rep(2, 117), rep(1, 27), upper = 1, integer = TRUE), K = 2500)
  expect_identical(run[c("status", "f_opt")], list(status = "optimal", f_opt = 9))
})

test_that("a point is found before the relaxation is of any help", {
  withr::local_seed(5)
  model <- model_stated(colouring_stated(random_edges(50, 0.3), 9))
  run <- solve_milp(model, control = list(target = 8))
  expect_identical(
    run[c("status", "iterations")], list(status = "converged", iterations = 0)
  )
  expect_true(is_feasible_point(model, run$x_opt))
})

test_that("a run is the same on one thread and on two, also where the threads share the tree", {
  withr::local_seed(6)
  weights <- matrix(sample.int(1000, 5 * 45, TRUE), 5)
  knapsacks <- lp_model(
    weights, rowSums(weights) %/% 2, colSums(weights) %/% 5 + sample.int(200, 45), upper = 1,
    integer = TRUE
  )
  fields <- c("status", "x_hist", "iterations", "pivots", "bound")
  for (model in list(knapsacks, random_job_shop(7, 7))) {
    runs <- lapply(c(1, 2, 2), function(threads) {
      solve_milp(model, control = list(threads = threads))[fields]
    })
    expect_identical(runs[[1]]$status, "optimal")
    expect_identical(runs[[2]], runs[[1]])
    expect_identical(runs[[3]], runs[[1]])
  }
  # A limit on nodes keeps the tree in one thread.
  expect_equal(solve_milp(knapsacks, K = 1e9)$f_opt, solve_milp(knapsacks)$f_opt)
})

test_that("an error in a callback ends both threads", {
  calls <- 0
  control <- list(callback = function(state) if ((calls <<- calls + 1) > 6) stop("enough"))
  expect_error(solve_milp(hard_integer_model(), control = control), "enough")
  expect_identical(solve_milp(hard_integer_model(), K = 300)$status, "iteration_limit")
})

test_that("a run that is cut short keeps its start, and has a bound in whole steps", {
  small <- lp_model(c(2, 3), 7, 1:2, integer = TRUE)
  expect_gte(solve_milp(small, start = c(2, 1), control = list(max_time = 0))$f_opt, 4)
  withr::local_seed(7)
  sizes <- round(stats::runif(60, 10, 60))
  bins <- model_stated(bin_packing_stated(sizes, 100, 30))
  expect_identical(solve_milp(bins, K = 1)$bound, ceiling(sum(sizes) / 100))
})
