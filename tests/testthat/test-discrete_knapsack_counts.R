# The best value for each whole capacity, by a table over single copies.
best_by_table <- function(values, weights, capacity, counts) {
  best <- numeric(capacity + 1)
  for (item in rep(seq_along(values), pmin(counts, capacity %/% weights))) {
    best <- pmax(best, c(rep(-Inf, weights[[item]]), best + values[[item]])[seq_along(best)])
  }
  best[[capacity + 1]]
}

test_that("bounded and unlimited counts reach the optimum of a table", {
  expect_property(200, function() {
    n <- sample(6, 1)
    weights <- sample(sample(c(4, 30), 1), n, TRUE)
    values <- switch(sample(3, 1), sample(-2:30, n, TRUE), weights + 2, weights * pi)
    counts <- sample(c(0:4, 20, Inf, Inf), n, TRUE)
    capacity <- sample(0:200, 1)
    unit <- sample(c(1, 10, 3), 1)
    method <- if (unit == 3) "auto" else sample(c("auto", "auto", "dynamic"), 1)
    run <- knapsack(values, weights / unit, capacity / unit, method, counts = counts)
    c(
      optimal = run$status == "optimal",
      best = graph_close(run$f_opt, best_by_table(values, weights, capacity, counts)),
      fits = all(sum(weights * run$x_opt) <= capacity, run$x_opt <= counts),
      worth = graph_close(c(rbind(run$x_hist, run$x_opt) %*% values), c(run$f_hist, run$f_opt))
    )
  })
})

test_that("huge counts cost nothing, and endless ones are refused", {
  run <- knapsack(c(3, 5), c(2, 3), 3e12 + 1, counts = Inf)
  expect_identical(run[c("status", "x_opt")], list(status = "optimal", x_opt = c(2, 1e12 - 1)))
  expect_identical(knapsack(c(6, 10, 15), c(6, 10, 15), 1e12 + 1, counts = Inf)$f_opt, 1e12 + 1)
  expect_identical(knapsack(1:2, 0:1, Inf, counts = c(5, 7))$f_opt, 19)
  expect_identical(knapsack(numeric(), numeric(), 1:2, counts = Inf)$f_opt, 0)
  expect_bad_argument(knapsack(1:2, 0:1, 5, counts = Inf), "counts", "item 1")
  expect_bad_argument(knapsack(1, 1, 1e9, "greedy_ratio", counts = Inf), "method")
  for (counts in list(-1, 1.5, NA, 1:3, "many")) {
    expect_bad_argument(knapsack(1:2, 1:2, 5, counts = counts), "counts")
  }
})

test_that("every method takes counts, and shows its work on the pieces", {
  withr::local_pdf(NULL)
  expected <- c(greedy_heaviest = 27, greedy_lightest = 20, greedy_ratio = 27, relaxation = 30)
  counts <- c(b = 2, c = 1, a = 5)
  for (method in names(knapsack_titles)) {
    run <- knapsack(c(a = 4, b = 10, c = 7), c(2, 3, 2.5), 10, method, counts = counts)
    expect_equal(run$f_opt, if (method %in% names(expected)) expected[[method]] else 28)
    expect_output(print(run), "times")
    expect_output(print(show_steps(run)), "Start")
    expect_silent(plot(run))
    expect_silent(plot(run, step = 1))
  }
  items <- data.frame(item = c("a", "b"), value = c(3, 5), weight = 2:3, stock = c(4, 1))
  expect_identical(knapsack(items, 7)$x_opt, c(a = 2, b = 1))
  expect_identical(knapsack(items, 7, columns = c(count = NA))$x_opt, c(a = 1, b = 1))
})

test_that("several resources and several bags reach the optimum of enumeration", {
  expect_property(40, function() {
    n <- sample(3:5, 1)
    values <- sample(-1:20, n, TRUE) / sample(c(1, 7), 1)
    weights <- matrix(sample(0:9, 2 * n, TRUE), n)
    capacity <- sample(0:15, 2, TRUE)
    counts <- sample(2, n, TRUE)
    unit <- sample(c(1, 10, 1e14, 2^-60), 1)
    packings <- as.matrix(expand.grid(lapply(counts, seq, from = 0)))
    fits <- function(resource, bag) drop(packings %*% weights[, resource] <= capacity[[bag]])
    worth <- drop(packings %*% values)
    both <- knapsack(values, weights / unit, capacity / unit, counts = counts)
    bags <- knapsack(values, weights[, 1] / unit, capacity / unit, counts = counts)
    with_first <- function(k) {
      max(worth[fits(1, 2) & colSums(t(packings) + packings[k, ] > counts) == 0]) + worth[[k]]
    }
    c(
      optimal = both$status == "optimal" && bags$status == "optimal",
      resources = graph_close(both$f_opt, max(worth[fits(1, 1) & fits(2, 2)])),
      bags = graph_close(bags$f_opt, max(vapply(which(fits(1, 1)), with_first, 0))),
      fit = all(both$x_opt %*% weights <= capacity, weights[, 1] %*% bags$packing <= capacity),
      counts = all(bags$x_opt == rowSums(bags$packing), bags$x_opt <= counts, both$x_opt <= counts)
    )
  })
})

test_that("resources go by name, and a limit claims nothing", {
  withr::local_pdf(NULL)
  items <- data.frame(id = letters[1:3], value = c(4, 10, 7), kg = c(1, 3, 2), litres = c(1, 9, 8))
  room <- c(litres = 12, kg = 5)
  weights <- as.matrix(items[3:4])
  runs <- list(
    knapsack(items, room), knapsack(items$value, weights, room),
    knapsack(items$value, t(weights), room), knapsack(items$value, items[3:4], room)
  )
  for (run in runs) expect_identical(run$weight, c(litres = 10, kg = 4))
  expect_output(print(runs[[1]]), "litres 10 of 12, kg 4 of 5")
  expect_output(print(show_steps(runs[[1]])), "resources")
  expect_silent(plot(runs[[1]]))
  expect_bad_argument(knapsack(1:2, rbind(1:2, 3:4), 1:2), "weights", "square")
  expect_bad_argument(knapsack(items, c(kg = 5, liters = 12)), "capacity", "litres")
  expect_bad_argument(knapsack(items$value, weights, 5), "weights", "capacity")
  expect_bad_argument(knapsack(items$value, weights, 1:4), "weights")
  expect_bad_argument(knapsack(items, room, method = "dynamic"), "method")
  withr::local_seed(1)
  weights <- matrix(sample(1000, 2000, TRUE), 200)
  values <- rowSums(weights) + runif(200)
  run <- knapsack(values, weights, rep(25000, 10), control = list(max_time = 0.1))
  expect_identical(run$status, "time_limit")
  expect_true(all(run$weight <= 25000) && run$bound > run$f_opt)
})

test_that("no bag is filled once the time is up, and the packing so far is returned", {
  withr::local_seed(1)
  weights <- round(runif(2000, 1, 50), 1)
  values <- round(weights * runif(2000, 0.8, 1.2), 2)
  for (limit in c(0, 0.2)) {
    run <- knapsack(values, weights, rep(100, 200), control = list(max_time = limit))
    if (limit == 0) expect_identical(which(run$weight > 0), 1L)
    expect_identical(run$status, "time_limit")
    expect_match(run$message, paste(limit, "seconds"))
    expect_equal(run$f_opt, sum(values * run$packing))
    expect_true(all(run$weight <= 100 + 1e-12, run$x_opt <= 1, run$bound > 22441, run$bound < Inf))
  }
})

test_that("bags that reach their bound are optimal, however the sums round", {
  run <- knapsack(
    c(4.4, 8.93, 1.41) * 1e-6, c(1.7, 3.6, 3.1), c(3.4, 6.9, 8.9), counts = c(1, 0, Inf)
  )
  expect_identical(run$status, "optimal")
  expect_equal(run$f_opt * 1e6, 4.4 + 5 * 1.41)
  withr::local_seed(2)
  statuses <- replicate(150, {
    values <- round(runif(5, 1, 9), 2) * 10^sample(-7:2, 1)
    room <- round(runif(3, 3, 9), 1)
    knapsack(values, round(runif(5, 1, 4), 1), room, counts = sample(c(1, 2, Inf), 5, TRUE))$status
  })
  expect_setequal(statuses, "optimal")
})

test_that("print, working and plot tell which item is in which bag", {
  run <- knapsack(c(tent = 10, pot = 3, map = 4), c(5, 2, 0), c(me = 5, 4), counts = c(1, 2, 1))
  expect_output(print(run), "bag me: tent.*\nbag 2: pot \\(2 times\\).*\n1 step")
  expect_match(working_text(run, 1), "worth 20.* me 5 5 tent.* 2 4 4 pot \\(2 times\\)")
  expect_setequal(
    texts_of(traced_scene(run)),
    c("bag me: 5 of 5", "bag 2: 4 of 4", "tent", "2x pot", "map")
  )
  expect_setequal(texts_of(traced_scene(run, step = 0)), c("bag me: 0 of 5", "bag 2: 0 of 4"))
  expect_setequal(texts_of(traced_scene(run, "items")), c("tent", "2x pot", "map"))
  expect_setequal(texts_of(traced_scene(knapsack(c(a = 1, b = 2), 1:2, 2))), c("a", "b"))
  expect_bad_argument(show_steps(knapsack(1:3, 1:3, 4, trace = FALSE), 1), "steps", "`trace`")
})

test_that("errors point at the element, and from a heading to `columns`", {
  expect_bad_argument(knapsack(1:2, 1:2, c(5, -1)), "capacity", "element 2 is -1")
  expect_bad_argument(knapsack(1:2, 1:2, c(NA, 5)), "capacity", "element 1 is NA")
  items <- data.frame(value = 1:2, kg = 1:2, stock = 2:3)
  expect_bad_argument(knapsack(items, 5, counts = "stock"), "counts", "count = \"stock\"")
  expect_bad_argument(knapsack(items, "kg", 5), "weights", "weight = \"kg\"")
})
