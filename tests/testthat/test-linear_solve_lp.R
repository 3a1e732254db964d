test_that("the awkward small cases are solved", {
  solve <- function(...) solve_lp(lp_model(...))
  expect_identical(solve(-1, -3, 1, maximize = FALSE)$x_opt, 3)
  expect_identical(solve(matrix(1, 2, 2), c(4, 4), c(1, 2), dir = c("<=", ">="))$x_opt, c(0, 4))
  expect_identical(solve(rbind(c(1, 1), c(2, 2)), c(2, 4), c(2, 1), dir = "=")$x_opt, c(2, 0))
  expect_identical(solve(matrix(0, 0, 2), numeric(), c(1, -1), upper = 5, constant = 2)$f_opt, 7)
  expect_identical(solve(1, Inf, 1, upper = 1e20)$f_opt, 1e20)
  expect_identical(solve(c(1, 1), c(1e-12, 2e-12), 1, dir = c("<=", ">="))$status, "infeasible")
  expect_identical(solve(2, 3, 1, integer = TRUE)$x_opt, 1)
  beale <- rbind(c(1 / 4, -60, -1 / 25, 9), c(1 / 2, -90, -1 / 50, 3), c(0, 0, 1, 0))
  expect_equal(solve(beale, c(0, 0, 1), c(3 / 4, -150, 1 / 50, -6))$f_opt, 1 / 20)
})

test_that("infeasible and unbounded models say why", {
  run <- solve_lp(lp_model(1, c(cap = -2), 1))
  expect_identical(
    run[c("x_opt", "f_opt", "status")],
    list(x_opt = NA_real_, f_opt = NA_real_, status = "infeasible")
  )
  expect_match(run$message, "constraint cap .*default bound")
  expect_match(solve_lp(lp_model(1, 5, 1, lower = 2, upper = 1))$message, "`lower` exceeds")
  run <- solve_lp(lp_model(1, 3, 1, dir = ">="))
  expect_identical(
    run[c("x_opt", "f_opt", "status")], list(x_opt = NA_real_, f_opt = Inf, status = "unbounded")
  )
  expect_gt(run$ray, 0)
})

test_that("seeded problems agree with lpSolve", {
  skip_if_not_installed("lpSolve")
  withr::local_seed(1)
  verdicts <- replicate(800, {
    lp <- random_lp(sample(c(4, 8, 14), 1))
    run <- solve_lp(model_of(lp))
    if (same_answer(run, solve_with_lpsolve(lp)) && has_proof(model_of(lp), run)) {
      run$status
    } else {
      "wrong"
    }
  })
  expect_identical(which(verdicts == "wrong"), integer())
  expect_gt(min(table(verdicts)), 80)
})

test_that("sparse problems are proven, by either method, in any order and units", {
  withr::local_seed(2)
  verdicts <- replicate(400, {
    model <- random_sparse_model(sample(3:40, 1), sample(3:40, 1))
    run <- solve_lp(model)
    agrees <- has_proof(model, run) && same_answer(solve_lp(disguised(model, 4)), run) &&
      same_answer(solve_lp(model, method = "primal", presolve = FALSE), run)
    if (agrees) run$status else "wrong"
  })
  expect_identical(which(verdicts == "wrong"), integer())
  expect_gt(min(table(verdicts)), 10)
})

test_that("a degenerate assignment problem agrees with lpSolve", {
  skip_if_not_installed("lpSolve")
  withr::local_seed(1)
  cost <- matrix(sample.int(30, 60^2, TRUE), 60)
  model <- transportation_model(cost, rep(1, 60), rep(1, 60))
  best <- lpSolve::lp.assign(cost)$objval
  expect_equal(solve_lp(model)$f_opt, best)
  expect_equal(solve_lp(model, method = "primal")$f_opt, best)
})

test_that("duals, slacks and ranges are those of the textbook", {
  run <- solve_lp(lp_model(c(1, 1), c(2, 5), 1))
  expect_identical(run[c("duals", "slacks")], list(duals = c(1, 0), slacks = c(0, 3)))
  expect_identical(unname(run$rhs_ranges), rbind(c(0, 5), c(2, Inf)))
  run <- solve_lp(lp_model(rbind(c(2, 1, 2), c(1, 3, 1)), c(10, 15), c(x = 3, y = 2, z = 1)))
  expect_equal(run$reduced_costs, c(x = 0, y = 0, z = -2))
  expect_equal(run$cost_ranges, cbind(from = c(x = 1, y = 1.5, z = -Inf), to = c(4, 9, 3)))
  expect_null(solve_lp(lp_model(1, 1, 1), sensitivity = FALSE)$cost_ranges)
})

test_that("within its range, a change moves the optimum as predicted", {
  withr::local_seed(3)
  errors <- replicate(300, {
    model <- random_sparse_model(6, 8)
    run <- solve_lp(model)
    if (run$status != "optimal") return(NA)
    error_at_end <- function(field, ranges, rates) {
      k <- sample.int(length(rates), 1)
      change <- min(max(ranges[k, sample.int(2, 1)] - model[[field]][k], -20), 20) * (1 - 1e-9)
      model[[field]][k] <- model[[field]][k] + change
      abs(solve_lp(model)$f_opt - run$f_opt - change * rates[k])
    }
    max(
      error_at_end("rhs", run$rhs_ranges, run$duals),
      error_at_end("cost", run$cost_ranges, run$x_opt), -1
    )
  }, simplify = FALSE)
  solved <- !vapply(errors, identical, NA, NA)
  expect_gt(sum(solved), 100)
  expect_lt(max(unlist(errors[solved])), 1e-6)
})

transport <- withr::with_seed(
  4, transportation_model(matrix(runif(900), 30), rep(11, 30), rep(10, 30))
)

test_that("a warm start saves pivots, and any basis is mended", {
  cold <- solve_lp(transport)
  expect_identical(solve_lp(transport, start = cold)$iterations, 0)
  changed <- transport
  changed$rhs[1] <- 0
  changed$cost[1:5] <- 0
  warm <- solve_lp(changed, start = cold$basis)
  expect_equal(warm$f_opt, solve_lp(changed)$f_opt)
  expect_lt(warm$iterations, cold$iterations / 2)
  for (count in c(0, 45, 900)) {
    singular <- list(columns = rep("basic", count), rows = rep("upper", 60))
    expect_equal(solve_lp(transport, start = singular)$f_opt, cold$f_opt)
  }
})

test_that("the history is kept only when asked for", {
  run <- solve_lp(transport, control = optimlab_control(max_time = 100))
  expect_identical(run$x_hist, rbind(run$x_opt))
  run <- solve_lp(transport, control = list(history = TRUE))
  expect_identical(nrow(run$x_hist), as.integer(run$iterations + 1))
  expect_equal(run$f_hist[[nrow(run$x_hist)]], run$f_opt)
})

test_that("a stopped run claims no infeasible point, and can be resumed", {
  run <- solve_lp(transport, K = 5)
  expect_identical(
    run[c("f_opt", "status", "iterations")],
    list(f_opt = NA_real_, status = "iteration_limit", iterations = 5)
  )
  expect_equal(solve_lp(transport, start = run)$f_opt, solve_lp(transport)$f_opt)
  expect_identical(solve_lp(transport, control = list(max_time = 0))$status, "time_limit")
  expect_identical(
    solve_lp(transport, control = list(callback = function(state) state$k == 3))$iterations, 2
  )
  expect_error(solve_lp(transport, control = list(callback = function(state) stop("mine"))), "mine")
  expect_identical(last_run()$status, "stopped")
})

test_that("bad arguments are named", {
  expect_bad_argument(solve_lp(), "model")
  expect_bad_argument(solve_lp(diag(2)), "model")
  expect_bad_argument(solve_lp(transport, method = "barrier"), "method")
  expect_bad_argument(solve_lp(transport, start = 1:3), "start")
  expect_bad_argument(solve_lp(lp_model(1, 1, 1), start = solve_lp(transport)), "start")
  expect_bad_argument(solve_lp(transport, K = -1), "K")
  expect_bad_argument(solve_lp(transport, max_time = 1), "max_time", "control")
})

test_that("huge numbers that stand for infinity do not blur the small ones", {
  withr::local_seed(5)
  for (huge in rep(10^c(6, 9, 12), 4)) {
    cost <- matrix(runif(400, 1, 2), 20)
    closed <- runif(400) < 0.8 & c(row(cost) != col(cost))
    exact <- transportation_model(replace(cost, closed, Inf), rep(1, 20), rep(1, 20))
    best <- solve_lp(exact)$f_opt
    model <- transportation_model(replace(cost, closed, huge), rep(1, 20), rep(1, 20))
    expect_equal(solve_lp(model)$f_opt, best)
    model$integer <- TRUE
    expect_equal(solve_milp(model)$f_opt, best)
    exact$upper <- pmin(exact$upper, huge)
    expect_equal(solve_lp(exact)$f_opt, best)
    exact$rhs[21] <- 1.0001
    expect_identical(solve_lp(exact)$status, "infeasible")
  }
})
