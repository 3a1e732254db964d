best_by_brute_force <- function(values, weights, capacity) {
  subsets <- as.matrix(expand.grid(rep(list(0:1), length(values))))
  max((subsets %*% values)[subsets %*% weights <= capacity * (1 + 1e-14)])
}

best_by_column <- function(values, weights, capacity) {
  column <- numeric(capacity + 1)
  for (i in seq_along(values)) {
    column <- pmax(column, c(rep(-Inf, weights[i]), column + values[i])[seq_along(column)])
  }
  column[[capacity + 1]]
}

test_that("the tree is that of Figures 8.34 to 8.36", {
  tree <- function(...) knapsack(c(45, 48, 35), c(5, 8, 3), 10, "branch_and_bound", ...)$steps
  whole <- tree(bound = "none")
  expect_identical(whole$value[whole$item %in% 3], c(128, 93, 80, 45, 83, 48, 35, 0))
  expect_identical(whole$best[[15]], 80)
  simple <- tree(bound = "simple")
  expect_identical(simple$bound, c(128, 128, NA, 80, 80, 45, 83, 83, NA, 48, 35))
  expect_identical(simple$parent, c(NA, 1, 2, 2, 4, 4, 1, 7, 8, 8, 7))
  expect_identical(tree()$bound[c(1, 7)], c(92, 77))
  expect_identical(tree()$action[[7]], "pruned")
  expect_identical(tree(branch = "fractional")$item[[2]], 2)
  expect_false(is.unsorted(-na.omit(tree(bound = "simple", node_order = "best_first")$bound)))
  expect_identical(knapsack(c(45, 48, 35), c(5, 8, 3), 10, "relaxation")$x_opt, c(1, 0.25, 1))
})

test_that("every exact method agrees with brute force", {
  expect_property(200, function() {
    count <- sample(1:9, 1)
    digits <- sample(c(0, 1, 15), 2, replace = TRUE)
    values <- round(runif(count, -2, 12), digits[[1]])
    weights <- round(runif(count, 0, 9), digits[[2]])
    capacity <- if (runif(1) < 0.5) sum(weights[runif(count) < 0.5]) else runif(1, 0, sum(weights))
    best <- best_by_brute_force(values, weights, capacity)
    is_best <- function(...) {
      run <- knapsack(values, weights, capacity, ...)
      all(run$x_opt %in% 0:1, run$weight <= capacity * (1 + 1e-14), run$status == "optimal") &&
        graph_close(c(run$f_opt, max(run$f_hist)), c(best, best))
    }
    upper <- c(rep(1, count), Inf)
    relaxed <- graph_lp_oracle(c(-values, 0), rbind(c(weights, 1)), capacity, 0, upper)
    c(
      vapply(c("auto", "enumeration", "recursion", if (digits[[2]] < 9) "dynamic"), is_best, TRUE),
      tree = is_best("branch_and_bound",
        node_order = sample(c("depth_first", "best_first"), 1),
        bound = sample(c("simple", "fractional"), 1),
        branch = sample(c("in_order", "fractional"), 1)
      ),
      relaxed = graph_close(knapsack(values, weights, capacity, "relaxation")$f_opt, -relaxed$f_opt)
    )
  })
})

test_that("the core method agrees with a plain table on the hard families", {
  expect_property(120, function() {
    count <- sample(20:150, 1)
    weights <- sample(300, count, replace = TRUE)
    values <- switch(sample(6, 1),
      sample(300, count, replace = TRUE), weights + 30, pmax(weights - 30, 1),
      weights + 30 + runif(count), 3 * ceiling(weights / 3), sqrt(weights)
    )
    capacity <- floor(sum(weights) * runif(1, 0.05, 0.6))
    run <- knapsack(values, weights, capacity)
    c(
      best = graph_close(run$f_opt, best_by_column(values, weights, capacity)),
      fits = run$weight <= capacity, proven = run$status == "optimal"
    )
  })
})

test_that("long lists of packings agree with meeting in the middle", {
  sums <- function(numbers) Reduce(function(all, one) c(all, all + one), numbers, 0)
  expect_property(15, function() {
    weights <- round(runif(28, 1e8, 1e9))
    values <- weights + sample(c(0, 1e7, -1e7), 1) + sample(0:3, 28, replace = TRUE)
    capacity <- floor(sum(weights) * runif(1, 0.3, 0.7))
    rising <- order(sums(weights[1:14]))
    fitting <- findInterval(capacity - sums(weights[15:28]), sums(weights[1:14])[rising])
    best <- max(c(-Inf, cummax(sums(values[1:14])[rising]))[fitting + 1] + sums(values[15:28]))
    run <- knapsack(values, weights, capacity)
    c(best = run$f_opt == best, fits = run$weight <= capacity, proven = run$bound == best)
  })
})

test_that("a capacity of a billion needs no table", {
  withr::local_seed(1)
  weights <- round(runif(300, 1, 2e7))
  expect_identical(knapsack(weights, weights, 1e9)$f_opt, 1e9)
  most_items <- sum(cumsum(sort(weights)) <= 1e9)
  expect_identical(knapsack(weights + 2e6, weights, 1e9)$f_opt, 1e9 + 2e6 * most_items)
  expect_identical(knapsack(2 * weights, 2 * weights, 1e9 + 1)$f_opt, 1e9)
  expect_bad_argument(knapsack(weights, weights, 1e9, "dynamic"), "method", "method = \"auto\"")
})

test_that("weights are never truncated, and extremes are handled", {
  for (method in c("auto", "enumeration", "recursion", "dynamic", "branch_and_bound")) {
    expect_identical(knapsack(1:2, c(2.5, 3), 5.5, method)$f_opt, 3)
    expect_identical(knapsack(1:2, c(2.5, 3), 5.4, method)$f_opt, 2)
    expect_identical(knapsack(1:2, c(0.1, 0.2), 0.3, method)$f_opt, 3)
    expect_identical(knapsack(c(1, -1, 2), c(0, 0, 1), 0, method)$x_opt, c(1, 0, 0))
    expect_identical(knapsack(c(1, 1), c(1e-320, 0), 0, method)$x_opt, c(0, 1))
    expect_identical(knapsack(1:3, 1:3, Inf, method)$f_opt, 6)
    expect_identical(knapsack(numeric(), numeric(), 1, method)$f_opt, 0)
  }
  expect_identical(knapsack(c(3, 2, 2) * 1e-300, c(3, 2, 2) * 1e280, 4e280)$x_opt, c(0, 1, 1))
  expect_identical(knapsack(c(3, 2, 2) * 1e280, c(3, 2, 2) * 1e-200, 4e-200)$x_opt, c(0, 1, 1))
  expect_identical(knapsack(c(1, 1), c(1e15, 1), 1e15)$f_opt, 1)
  expect_identical(knapsack(c(a = 1, b = 5), c(b = 9, a = 1), 2)$x_opt, c(a = 1, b = 0))
})

test_that("a time limit leaves a packing that fits", {
  withr::local_seed(1)
  weights <- round(runif(30, 1e5, 2e5))
  for (method in c("auto", "enumeration", "recursion", "dynamic", "branch_and_bound")) {
    run <- knapsack(weights + 1 / 3, weights, 2e6, method, control = list(max_time = 0))
    expect_identical(run$status, "time_limit")
    expect_lte(sum(weights * run$x_opt), 2e6)
  }
})

test_that("bad input names its argument", {
  expect_bad_argument(knapsack("a", 1, 1), "values")
  expect_bad_argument(knapsack(c(1, NA), 1:2, 1), "values")
  expect_bad_argument(knapsack(c(1e308, 1e308), 1:2, 1), "values")
  expect_bad_argument(knapsack(1:2, 1, 1), "weights")
  expect_bad_argument(knapsack(1, -1, 1), "weights")
  expect_bad_argument(knapsack(1, pi, 5, "dynamic"), "weights")
  expect_bad_argument(knapsack(1, 1), "capacity")
  expect_bad_argument(knapsack(1, 1, -1), "capacity")
  expect_bad_argument(knapsack(1, 1, 1, "dynamc"), "method", "dynamic")
  expect_bad_argument(knapsack(1:31, 1:31, 9, "enumeration"), "method")
  expect_bad_argument(knapsack(1, 1, 1, bound = "simple"), "bound")
  expect_bad_argument(knapsack(1, 1, 1, trace = NA), "trace")
  expect_bad_argument(knapsack(1, 1, 1, control = list(f_abs = 1)), "control$f_abs")
})

test_that("a table that there was no time to set up is one of NA", {
  weights <- 1:9 * 1e4 + 1:9 %% 2
  run <- knapsack(1:9, weights, 1e5, "dynamic", trace = TRUE, control = list(max_time = 0))
  expect_identical(run$status, "time_limit")
  expect_identical(unname(run$table), matrix(NA_real_, 100001, 10))
  expect_identical(colnames(run$table), as.character(0:9))
})
