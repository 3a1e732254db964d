expect_optimum <- function(model, value) {
  fit <- solve_stated(model)
  expect_identical(fit[c("status", "method")], list(status = "optimal", method = "branch and cut"))
  expect_equal(fit$f_opt, value)
  invisible(fit)
}

test_that("a sudoku is solved", {
  grid <- outer(0:8, 0:8, function(r, c) (3 * (r %% 3) + r %/% 3 + c) %% 9 + 1)
  set.seed(1)
  given <- replace(grid, sample(81, 45), NA)
  filled <- apply(expect_optimum(sudoku_stated(given), 0)$solution$is, 1:2, which.max)
  boxes <- split(filled, (row(filled) - 1) %/% 3 * 3 + (col(filled) - 1) %/% 3)
  for (unit in c(asplit(filled, 1), asplit(filled, 2), boxes)) expect_setequal(unit, 1:9)
  expect_equal(filled[!is.na(given)], given[!is.na(given)])
})

test_that("packing, colouring, cutting and assigning agree with brute force", {
  set.seed(2)
  least <- function(choices, cost) min(apply(choices, 1, cost))
  size <- sample(20:100, 6)
  expect_optimum(bin_packing_stated(size, 150, 4), least(all_choices(1:4, 6), function(bin) {
    if (all(rowsum(size, bin) <= 150)) length(unique(bin)) else Inf
  }))
  wheel <- rbind(cbind(1:5, c(2:5, 1)), cbind(1:5, 6))
  expect_optimum(colouring_stated(wheel, 5), 4)
  patterns <- cbind(c(3, 0, 0), c(1, 2, 0), c(0, 1, 2), c(2, 0, 1))
  expect_optimum(cutting_stock_stated(patterns, c(7, 5, 6)), least(all_choices(0:5, 4), \(n) {
    if (all(patterns %*% n >= c(7, 5, 6))) sum(n) else Inf
  }))
  cost <- matrix(sample(99, 36), 6)
  by_order <- function(order) sum(cost[cbind(1:6, order)])
  expect_optimum(assignment_stated(cost), least(all_orders(6), by_order))
  round_trip <- function(order) sum(cost[cbind(c(6, order), c(order, 6))])
  expect_optimum(tour_stated(cost), least(all_orders(5), round_trip))
  hours <- matrix(sample(5:25, 18), 3)
  best <- least(all_choices(1:3, 6), function(agent) {
    does <- outer(1:3, agent, "==")
    if (all(rowSums(hours * does) <= 35)) sum(cost[1:3, ] * does) else Inf
  })
  expect_optimum(general_assignment_stated(cost[1:3, ], hours, rep(35, 3)), best)
})

test_that("locating, lot sizing and scheduling agree with brute force", {
  set.seed(3)
  cost <- matrix(sample(20, 32, TRUE), 4)
  rent <- sample(30:90, 4)
  need <- sample(9, 8, TRUE)
  best <- min(apply(all_choices(0:1, 4)[-1, ] == 1, 1, function(open) {
    sum(rent[open]) + sum(need * apply(cost[open, , drop = FALSE], 2, min))
  }))
  fit <- expect_optimum(facility_stated(cost, rent, rep(99, 4), need), best)
  expect_equal(fit$slacks$room, 99 * fit$solution$open - rowSums(fit$solution$ship))

  # Without a capacity, each demand is made at the latest set-up.
  demand <- matrix(sample(10:90, 10), 2)
  alone <- function(own) {
    min(apply(cbind(1, all_choices(0:1, 4)), 1, function(set_up) {
      100 * sum(set_up) + 2 * sum(own * (1:5 - cummax(set_up * 1:5)))
    }))
  }
  expect_optimum(lot_sizing_stated(demand, 2, 100, 1e4), sum(apply(demand, 1, alone)))

  # With two machines in a row, some best schedule has one order on both.
  time <- matrix(sample(30, 8), 4)
  best <- min(apply(all_orders(4), 1, function(order) {
    max(cumsum(time[order, 1]) + rev(cumsum(rev(time[order, 2]))))
  }))
  expect_optimum(job_shop_stated(time, cbind(rep(1, 4), 2)), best)
})

test_that("a roster keeps its rules, and costs what GLPK finds", {
  skip_if_not_installed("Rglpk")
  set.seed(4)
  roster <- roster_stated(array(sample(0:9, 126, TRUE), c(6, 7, 3)), c(2, 1, 1))
  model <- do.call(as_lp_model, roster)
  peer <- Rglpk::Rglpk_solve_LP(
    model$cost, as.matrix(model), model$dir, model$rhs, types = "B"
  )
  fit <- expect_optimum(roster, peer$optimum)
  expect_true(all(unlist(roster$constraints(fit$solution))))
  expect_length(fit$slacks$nurse[[6]]$rest, 6)
})

test_that("kinked problems reach their optimum as users write them", {
  expect_solved <- function(fit, value, x = NULL) {
    expect_identical(fit$status, "optimal")
    expect_equal(fit$f_opt, value, tolerance = 1e-7)
    if (!is.null(x)) expect_equal(fit$x_opt, x, tolerance = 1e-6)
  }
  expect_solved(minimize(
    function(b) sum((b - c(2, 0.3, -0.1))^2), c(0, 0, 0), inequality = function(b) sum(abs(b)) - 1
  ), 1.1, c(1, 0, 0))
  expect_solved(minimize(
    function(b) sum(1:3 * abs(b - 1:3)), c(0, 0, 0), equality = function(b) sum(b) - 3
  ), 3, c(-2, 2, 3))
  expect_solved(
    minimize(function(b) max(1:3 * b), c(1, 0, 0), equality = function(b) sum(b) - 1), 6 / 11
  )

  # A line of least absolute deviations goes through two of the points.
  through <- utils::combn(50, 2, function(k) {
    slope <- diff(cars$dist[k]) / diff(cars$speed[k])
    sum(abs(cars$dist - cars$dist[k[1]] - slope * (cars$speed - cars$speed[k[1]])))
  })
  line <- minimize(function(b) sum(abs(cars$dist - b[1] - b[2] * cars$speed)), c(0, 0))
  expect_solved(line, min(through, na.rm = TRUE))

  set.seed(5)
  for (size in list(c(60, 20), c(20, 150))) {
    X <- matrix(stats::rnorm(prod(size)), size[1])
    y <- drop(X[, 1:3] %*% 1:3) + stats::rnorm(size[1])
    lasso <- function(b) sum((y - X %*% b)^2) / 2 + 8 * sum(abs(b))
    b <- numeric(size[2])
    for (j in rep(seq_along(b), 300)) {
      pull <- sum(X[, j] * (y - X[, -j] %*% b[-j]))
      b[j] <- sign(pull) * max(abs(pull) - 8, 0) / sum(X[, j]^2)
    }
    fit <- minimize(lasso, 0 * b)
    expect_solved(fit, lasso(b))
    expect_identical(fit$x_opt == 0, b == 0)
  }
})

test_that("a long running total stays sparse, and keeps its optimum and its duals", {
  set.seed(10)
  demand <- stats::runif(400)
  price <- stats::runif(400)
  plan <- list(
    f = function(make) sum(price * make) + 0.05 * sum(cumsum(make - demand)), x = 0 * demand,
    lower = 0, constraints = function(make) list(stock = cumsum(make - demand) >= 0)
  )
  expect_lt(nrow(do.call(as_lp_model, plan)$entries), 10 * 400)
  cheapest <- Reduce(function(before, now) min(before + 0.05, now), price, accumulate = TRUE)
  fit <- solve_stated(plan)
  expect_equal(fit$f_opt, sum(cheapest * demand))
  expect_equal(fit$duals$stock, cheapest + 0.05 - c(cheapest[-1], 0))
})

test_that("squares that cancel get no false claim", {
  set.seed(9)
  X <- scale(matrix(stats::rnorm(500), 100), scale = FALSE)
  y <- drop(X %*% c(3, 2, 1, 0, 0)) + stats::rnorm(100)
  lasso <- function(b, y) sum((y - b[1] - X %*% b[-1])^2) / 2 + 10 * sum(abs(b[-1]))
  far <- minimize(lasso, numeric(6), y = y + 1e8)
  expect_equal(far$f_opt, minimize(lasso, numeric(6), y = y)$f_opt, tolerance = 1e-6)

  times <- seq(0, 1, length.out = 100)
  wave <- sin(6 * times) + 1e-3 * y / 4
  claims <- vapply(c(6, 10, 14, 18), function(degree) {
    V <- outer(times, 0:degree, "^")
    fit <- minimize(
      \(b) sum((wave - V %*% b)^2), numeric(degree + 1), constraints = \(b) b[1] <= 9, K = 200
    )
    claimed <- fit$status %in% c("optimal", "converged")
    best <- sum(stats::resid(stats::lm(wave ~ stats::poly(times, degree)))^2)
    if (claimed) expect_equal(fit$f_opt, best, tolerance = 1e-6)
    claimed
  }, NA)
  expect_true(all(claims[1:2]))
})

test_that("CVaR and a turnover limit match their textbook programs", {
  set.seed(6)
  R <- matrix(stats::rnorm(600, 6e-4, 0.01), 100)
  fit <- minimize(function(v) v$level + mean(pmax(-R %*% v$w - v$level, 0)) / 0.1,
    list(w = rep(1 / 6, 6), level = 0), lower = list(w = 0), constraints = function(v) sum(v$w) == 1
  )
  by_hand <- solve_lp(
    rbind(cbind(R, 1, diag(100)), rep(1:0, c(6, 101))), c(numeric(100), 1),
    c(numeric(6), 1, rep(0.1, 100)), dir = rep(c(">=", "="), c(100, 1)), maximize = FALSE,
    lower = rep(c(0, -Inf, 0), c(6, 1, 100))
  )
  expect_equal(fit$f_opt, by_hand$f_opt, tolerance = 1e-8)
  expect_equal(fit$f_opt, mean(sort(-R %*% fit$solution$w, TRUE)[1:10]), tolerance = 1e-8)

  V <- stats::cov(R)
  held <- rep(1 / 6, 6)
  moved <- minimize(function(w) t(w) %*% V %*% w, held, lower = 0, constraints = function(w) {
    list(budget = sum(w) == 1, turnover = sum(abs(w - held)) <= 0.05)
  })
  split <- minimize(function(u) 1e5 * sum((w <- held + u[1:6] - u[7:12]) * V %*% w), numeric(12),
    lower = 0, equality = function(u) sum(u[1:6] - u[7:12]), inequality = function(u) sum(u) - 0.05,
    method = "sqp"
  )
  expect_equal(moved$f_opt * 1e5, split$f_opt, tolerance = 1e-6)
  expect_lt(moved$duals$turnover, 0)
})

test_that("a result keeps its fields and methods under another solver", {
  set.seed(7)
  risk <- crossprod(matrix(stats::rnorm(2400), 60)) / 60
  gain <- stats::runif(40)
  solved <- function(method) {
    minimize(function(w) sum(w * risk %*% w) - sum(gain * w), rep(1 / 40, 40),
      lower = 0, upper = 0.1, equality = function(w) sum(w) - 1,
      inequality = function(w) 0.3 - sum(w[1:4]), method = method
    )
  }
  fit <- solved("auto")
  local <- solved("sqp")
  expect_false(fit$method == local$method)
  expect_identical(class(fit), class(local))
  expect_identical(setdiff(names(local), names(fit)), character())
  fields <- c("x_opt", "f_opt", "lambda", "mu", "mu_lower", "mu_upper", "engine")
  expect_equal(fit[fields], local[fields], tolerance = 1e-6)
  expect_equal(vcov(fit, likelihood = TRUE), vcov(local, likelihood = TRUE), tolerance = 1e-6)
  expect_equal(fit$x_hist[c(1, nrow(fit$x_hist)), ], rbind(rep(1 / 40, 40), fit$x_opt))
  expect_equal(fit$f_hist, apply(fit$x_hist, 1, attr(fit, "objective")))
  expect_equal(max(as.data.frame(fit)$k), fit$iterations + 1)
  withr::local_pdf(NULL)
  expect_no_error(plot(fit))
  expect_no_error(plot(minimize(function(x) sum(abs(x - 1:2)), c(0, 0))))
})

test_that("the method and the claim do not depend on how the call is spelt", {
  for (f in list(bowl, function(x) sum(x * 1:2), function(x) -sum(x), function(x) sum(exp(x)))) {
    for (K in list(NULL, 2)) {
      solve <- function(...) {
        fit <- suppressWarnings(suppressMessages(minimize(..., lower = 1, K = K)))
        list(fit$status, fit$method, fit$f_opt)
      }
      plain <- solve(f, c(0, 4), inequality = function(x) 9 - sum(x))
      expect_equal(solve(f, c(0, 4), constraints = function(x) sum(x) >= 9), plain)
      listed <- solve(function(v) f(v$x), list(x = c(0, 4)), inequality = function(v) 9 - sum(v$x))
      expect_equal(listed, plain)
    }
  }
})

test_that("what is not convex goes to the local methods, and a callback changes no solver", {
  corner <- minimize(function(x) -sum(x^2), c(0.4, 0.1), lower = 0, constraints = \(x) sum(x) <= 1)
  expect_identical(corner$status, "converged")
  expect_equal(corner$x_opt, c(1, 0), tolerance = 1e-6)
  seen <- 0
  watch <- list(callback = function(state) seen <<- seen + 1)
  watched <- minimize(function(x) abs(x - 1), 5, control = watch)
  expect_identical(watched$plan, minimize(function(x) abs(x - 1), 5)$plan)
  expect_identical(watched$status, "optimal")
  expect_gt(seen, 1)
})

test_that("an infeasible model names its conflict, and an unbounded one its ray", {
  fit <- minimize(function(v) sum(v$make), list(make = c(a = 0, b = 0, c = 0)),
    lower = 0, upper = list(make = c(9, 2, 9)),
    constraints = function(v) {
      list(
        other = v$make["c"] >= 1, near = abs(v$make["a"] - 1) <= 1,
        order = list(big = sum(v$make[1:2]) >= 5)
      )
    }
  )
  expect_identical(fit$status, "infeasible")
  expect_identical(
    fit$conflict,
    list(constraints = c("near", "order[big]"), lower = character(), upper = "make[b]")
  )
  expect_match(fit$message, "`near`, `order.big.` within the upper bound of `make.b.`")
  expect_true(all(is.na(fit$solution$make)))
  odd <- minimize(sum, 0, integer = TRUE, constraints = \(x) 2 * x == 1)
  expect_identical(odd$status, "infeasible")
  open <- minimize(function(x) x[1] - x[2], c(0, 0), lower = 0, constraints = \(x) x[1] <= 1)
  expect_identical(open[c("status", "f_opt")], list(status = "unbounded", f_opt = -Inf))
  expect_gt(open$ray[[2]], 0)
})

test_that("integers in a nonlinear model point to the search methods", {
  for (f in list(\(x) sum(exp(x)), \(x) sum(x^2), \(x) sum(x) + 0 * runif(1))) {
    expect_error(
      minimize(f, c(0, 0), integer = TRUE), "genetic_algorithm", class = "optimlab_error_nonlinear"
    )
  }
  expect_error(minimize(sum, 0, integer = TRUE, method = "bfgs"), class = "optimlab_error_argument")
})

test_that("a run with no time keeps a feasible start", {
  cut_short <- function(...) minimize(\(x) sum(abs(x)), 1:9, ..., control = list(max_time = 0))
  expect_equal(cut_short()[c("status", "f_opt")], list(status = "time_limit", f_opt = 45))
  stopped <- minimize(\(x) -sum(x), numeric(9), lower = 0, K = 3, constraints = \(x) x <= 1:9)
  expect_true(stopped$f_opt %in% stopped$f_hist)
  expect_identical(cut_short(constraints = function(x) sum(x) >= 99)$f_opt, NA_real_)
})

test_that("limits and callbacks apply to an integer model", {
  set.seed(8)
  tour <- tour_stated(as.matrix(stats::dist(matrix(stats::runif(30), 15))))
  expect_identical(solve_stated(tour, control = list(max_time = 0))$status, "time_limit")
  first <- solve_stated(tour, control = list(callback = function(state) TRUE))
  expect_identical(first$status, "stopped")
  expect_equal(first$f_opt, tour$f(first$solution))
  expect_lte(first$bound, first$f_opt)
  expect_error(solve_stated(tour, control = list(callback = function(state) stop("mine"))), "mine")
  expect_equal(last_run()$solution, first$solution)
})
