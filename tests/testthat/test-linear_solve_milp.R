test_that("integer problems agree with enumeration, in any order and units", {
  withr::local_seed(1)
  verdicts <- replicate(400, {
    model <- random_integer_model(sample(2:11, 1))
    run <- solve_milp(model)
    agrees <- same_answer(run, solve_by_enumeration(model)) &&
      same_answer(solve_milp(disguised(model, 3)), run) &&
      (run$status != "optimal" || (is_feasible_point(model, run$x_opt) && all(run$x_opt %% 1 == 0)))
    if (agrees) run$status else "wrong"
  })
  expect_identical(which(verdicts == "wrong"), integer())
  expect_gt(min(table(verdicts)), 30)
})

test_that("mixed problems agree with plain branch and bound", {
  withr::local_seed(2)
  verdicts <- replicate(200, {
    n <- sample(4:25, 1)
    model <- random_sparse_model(sample(3:15, 1), n, runif(n) < 0.6)
    model$lower[model$integer] <- pmax(model$lower[model$integer], -5)
    model$upper[model$integer] <- pmin(model$upper[model$integer], 7)
    run <- solve_milp(disguised(model, 2))
    if (same_answer(run, branch_and_bound(model))) run$status else "wrong"
  })
  expect_identical(which(verdicts == "wrong"), integer())
  expect_gt(sum(verdicts == "optimal"), 80)
})

test_that("depot and knapsack problems agree with GLPK", {
  skip_if_not_installed("Rglpk")
  withr::local_seed(3)
  for (k in 1:30) {
    weights <- matrix(sample.int(50, 75, TRUE), 3)
    model <- if (k %% 2 == 0) {
      random_depot_model(8, 12)
    } else {
      lp_model(
        weights, rowSums(weights) / 2, colSums(weights) + runif(25, 0, 30), upper = 1,
        integer = TRUE
      )
    }
    peer <- Rglpk::Rglpk_solve_LP(
      model$cost, as.matrix(model), sub("^=", "==", model$dir), model$rhs,
      types = ifelse(model$integer, "B", "C"), max = model$maximize
    )
    expect_equal(solve_milp(model)$f_opt, peer$optimum, tolerance = 1e-7)
  }
})

test_that("a big M leaves the integers whole and the point feasible", {
  for (big in 10^c(5, 7, 9, 12)) {
    model <- lp_model(
      rbind(c(1, -big), c(1, 0)), c(0, 0.5), c(10, -1), upper = c(Inf, 1), integer = 2
    )
    expect_identical(solve_milp(model)$x_opt, c(0.5, 1))
    expect_identical(branch_and_bound(model)$x_opt, c(0.5, 1))
    model$cost[2] <- -6
    expect_identical(solve_milp(model)$x_opt, c(0, 0))
  }
  expect_identical(solve_milp(lp_model(1e10, 3e10 - 1, 1, integer = TRUE))$x_opt, 2)
  expect_identical(
    solve_milp(lp_model(c(2.5, 3), 5.5, c(1, 1), upper = 1, integer = TRUE))$f_opt, 2
  )
})

test_that("infeasible and unbounded problems are told apart", {
  parity <- lp_model(c(2, 4), 5, c(1, 0), dir = "=", lower = -Inf, integer = TRUE)
  expect_identical(solve_milp(parity)$status, "infeasible")
  parity$rhs <- 6
  expect_identical(
    solve_milp(parity)[c("status", "f_opt")], list(status = "unbounded", f_opt = Inf)
  )
  expect_identical(
    solve_milp(lp_model(1, 9, 1, lower = 0.2, upper = 0.8, integer = TRUE))$status, "infeasible"
  )
  expect_match(solve_milp(lp_model(1, -2, 1, integer = TRUE))$message, "default bound")
  expect_identical(solve_milp(lp_model(2, 3, 1))$x_opt, 1.5)
})

test_that("a limit returns the incumbents, the bound and the gap", {
  model <- hard_integer_model()
  run <- solve_milp(model, control = list(max_time = 0.3))
  expect_identical(run$status, "time_limit")
  run <- solve_milp(model, K = 300)
  expect_identical(
    run[c("status", "iterations")], list(status = "iteration_limit", iterations = 300)
  )
  expect_true(all(apply(run$x_hist, 1, is_feasible_point, model = model), diff(run$f_hist) < 0))
  expect_equal(run$f_hist[[length(run$f_hist)]], run$f_opt)
  expect_equal(run$bound, 0)
  expect_equal(run$gap, 1)
  expect_output(print(run), "gap 100%\n300 nodes")
  expect_identical(solve_milp(model, start = run, K = 0)$x_hist[1, ], run$x_opt)
  expect_identical(solve_milp(model, control = list(target = 200))$status, "converged")
  expect_identical(
    solve_milp(model, control = list(callback = function(state) TRUE))$status, "stopped"
  )
})

test_that("a wider gap is reported with an honest bound", {
  model <- withr::with_seed(5, random_depot_model(12, 20))
  exact <- solve_milp(model)
  rough <- solve_milp(model, gap = 0.2)
  expect_identical(exact[c("bound", "gap")], list(bound = exact$f_opt, gap = 0))
  expect_lte(rough$bound, exact$f_opt)
  expect_lte(rough$gap, 0.2 + 1e-9)
})

test_that("progress shows the bound", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  shown <- capture_messages(
    solve_milp(hard_integer_model(), control = list(max_time = 0.5, progress = TRUE))
  )
  expect_match(paste(shown, collapse = ""), "bound: ")
})

test_that("an interrupt keeps the incumbent", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  ready <- withr::local_tempfile()
  child <- callr::r_bg(function(model, ready) {
    control <- list(max_time = 60, callback = function(state) !file.create(ready))
    tryCatch(
      optimlab::solve_milp(model, control = control), interrupt = function(e) optimlab::last_run()
    )
  }, list(hard_integer_model(), ready))
  withr::defer(child$kill())
  while (child$is_alive() && !file.exists(ready)) Sys.sleep(0.05)
  Sys.sleep(0.2)
  child$interrupt()
  child$wait(30000)
  run <- child$get_result()
  expect_identical(run$status, "interrupted")
  expect_true(is_feasible_point(hard_integer_model(), run$x_opt))
  expect_lt(run$bound, run$f_opt)
})

test_that("bad arguments are named", {
  model <- lp_model(1, 1, 1, integer = TRUE)
  expect_bad_argument(solve_milp(NULL), "model")
  expect_bad_argument(solve_milp(model, gap = -1), "gap")
  expect_bad_argument(solve_milp(model, start = 1:2), "start")
  expect_bad_argument(solve_milp(model, control = list(f_abs = 1)), "control$f_abs")
})

test_that("huge penalties that need not be paid change nothing", {
  withr::local_seed(6)
  verdicts <- replicate(100, {
    model <- random_integer_model(6)
    best <- solve_by_enumeration(model)
    slacks <- cbind(diag(length(model$rhs)), -diag(length(model$rhs)))
    added <- numeric(ncol(slacks))
    elastic <- lp_model(
      cbind(as.matrix(model), slacks), model$rhs,
      c(model$cost, added + if (model$maximize) -1e9 else 1e9),
      dir = model$dir, maximize = model$maximize, lower = c(model$lower, added),
      upper = c(model$upper, added + Inf), integer = 1:6, constant = model$constant
    )
    if (best$status == "optimal") same_answer(solve_milp(elastic), best) else NA
  })
  expect_gt(sum(!is.na(verdicts)), 50)
  expect_identical(which(!verdicts), integer())
})

test_that("rounding error is not charged at the price of a penalty", {
  withr::local_seed(2)
  excess <- replicate(200, {
    rows <- matrix(sample(-9:9, 24, TRUE) * 10^sample(-2:2, 24, TRUE), 6)
    point <- sample(0:3, 4, TRUE)
    elastic <- lp_model(
      cbind(rows, diag(6), -diag(6)), drop(rows %*% point), rep(c(1, 1e12), c(4, 12)),
      dir = "=", maximize = FALSE, integer = 1:4
    )
    c(solve_lp(elastic, relax = TRUE)$f_opt, solve_milp(elastic)$f_opt) - sum(point)
  })
  expect_lt(max(excess), 1e-6)
})
