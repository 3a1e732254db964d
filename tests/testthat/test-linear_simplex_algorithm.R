test_that("the problem that the listing gets wrong is solved", {
  run <- simplex_algorithm(data.frame(x = c(2, 1), y = c(1, 3)), c(10, 15), c(3, 2))
  expect_equal(run[c("x_opt", "f_opt")], list(x_opt = c(x = 3, y = 4), f_opt = 17))
  expect_equal(run$duals, c(1.4, 0.2))
})

test_that("negative right-hand sides, opposed rows and redundant rows are solved", {
  expect_identical(simplex_algorithm(-1, -3, 1, maximize = FALSE)$x_opt, 3)
  opposed <- simplex_algorithm(matrix(1, 2, 2), c(4, 4), c(1, 2), dir = c("<=", ">="))
  expect_identical(opposed$x_opt, c(0, 4))
  redundant <- simplex_algorithm(rbind(c(1, 1), c(2, 2)), c(2, 4), c(2, 1), dir = "=")
  expect_identical(redundant$x_opt, c(2, 0))
  decimal <- simplex_algorithm(c(1, 1), 0.3, c(1, 1), lower = c(0.1, 0.2))
  expect_identical(decimal$status, "optimal")
  expect_identical(
    simplex_algorithm(matrix(0, 0, 2), numeric(), c(1, -1), upper = 5)$x_opt, c(5, 0)
  )
})

test_that("infeasibility mentions the default bound only when it plays a part", {
  run <- simplex_algorithm(1, -2, 1)
  expect_identical(
    run[c("x_opt", "f_opt", "status")],
    list(x_opt = NA_real_, f_opt = NA_real_, status = "infeasible")
  )
  expect_match(run$message, "default bound")
  expect_identical(simplex_algorithm(1, -2, 1, lower = -Inf)$x_opt, -2)
  expect_match(simplex_algorithm(c(1, 1), 1:2, 1, dir = c("<=", ">="))$message, "1, 2 together.$")
  expect_match(simplex_algorithm(1, 5, 1, lower = 2, upper = 1)$message, "`lower` exceeds")
})

test_that("an unbounded problem gets a ray and no solution", {
  run <- simplex_algorithm(1, 3, 1, dir = ">=")
  expect_identical(
    run[c("x_opt", "f_opt", "status", "ray")],
    list(x_opt = NA_real_, f_opt = Inf, status = "unbounded", ray = 1)
  )
})

test_that("the classic cycling examples end at their optima", {
  beale <- rbind(c(1 / 4, -60, -1 / 25, 9), c(1 / 2, -90, -1 / 50, 3), c(0, 0, 1, 0))
  expect_equal(simplex_algorithm(beale, c(0, 0, 1), c(3 / 4, -150, 1 / 50, -6))$f_opt, 1 / 20)
  chvatal <- rbind(c(0.5, -5.5, -2.5, 9), c(0.5, -1.5, -0.5, 1), c(1, 0, 0, 0))
  expect_equal(simplex_algorithm(chvatal, c(0, 0, 1), c(10, -57, -9, -24))$f_opt, 1)
})

test_that("the Klee-Minty cube takes all its vertices, with no limit on pivots", {
  n <- 9
  A <- outer(1:n, 1:n, function(i, j) ifelse(j < i, 2 * 10^(i - j), i == j))
  run <- simplex_algorithm(A, 100^(1:n - 1), 10^(n - 1:n))
  expect_equal(run$f_opt, 100^(n - 1))
  expect_identical(run$status, "optimal")
  expect_gt(run$iterations, 100)
})

test_that("duals and their ranges are right", {
  run <- simplex_algorithm(c(1, 1), c(2, 5), 1)
  expect_identical(run$duals, c(1, 0))
  expect_identical(unname(run$rhs_ranges), rbind(c(0, 5), c(2, Inf)))
  expect_identical(run$slacks, c(0, 3))

  withr::local_seed(3)
  errors <- replicate(400, {
    lp <- random_lp()
    run <- do.call(simplex_algorithm, lp)
    if (run$status != "optimal") return(NA)
    room <- pmin(pmax(run$rhs_ranges[1, ] - lp$b_vec[1], -5), 5)
    change <- runif(1, room[1], room[2] + 1e-13)
    lp$b_vec[1] <- lp$b_vec[1] + change
    abs(do.call(simplex_algorithm, lp)$f_opt - run$f_opt - change * run$duals[1])
  })
  expect_gt(sum(!is.na(errors)), 100)
  expect_lt(max(errors, na.rm = TRUE), 1e-6)
})

test_that("3,000 seeded problems agree with lpSolve, in any units", {
  skip_if_not_installed("lpSolve")
  withr::local_seed(1)
  verdicts <- replicate(3000, {
    lp <- random_lp(sample(c(4, 8, 14), 1))
    run <- do.call(simplex_algorithm, lp)
    agrees <- same_answer(run, solve_with_lpsolve(lp)) && is_feasible_path(lp, run) &&
      (is.null(run$ray) || satisfies(lp, run$ray, rhs = 0)) &&
      same_answer(do.call(simplex_algorithm, rescaled_lp(lp, 3)), run)
    if (agrees) run$status else "wrong"
  })
  expect_identical(which(verdicts == "wrong"), integer())
  expect_gt(min(table(verdicts)), 300)
})

test_that("a degenerate assignment problem agrees with lpSolve", {
  skip_if_not_installed("lpSolve")
  withr::local_seed(1)
  n <- 20
  cost <- matrix(sample.int(9, n^2, TRUE), n)
  A <- rbind(diag(n) %x% t(rep(1, n)), t(rep(1, n)) %x% diag(n))
  run <- simplex_algorithm(A, rep(1, 2 * n), c(cost), dir = "=", maximize = FALSE)
  expect_equal(run$f_opt, lpSolve::lp.assign(cost)$objval)
})

test_that("a callback or a time limit returns the vertex reached", {
  run <- simplex_algorithm(
    diag(3), 1:3, 3:1, control = list(callback = function(state) state$k == 2)
  )
  expect_identical(run[c("x_opt", "status")], list(x_opt = c(1, 0, 0), status = "stopped"))
  run <- simplex_algorithm(diag(200), 1:200, 1:200, control = list(max_time = 0))
  expect_identical(run$status, "time_limit")
})

test_that("large or sparse input goes to solve_lp, unless a rule is given", {
  run <- simplex_algorithm(1:1e4, 1e4:1, 1)
  expect_equal(
    run[c("f_opt", "method", "tableaus")],
    list(f_opt = 1e-4, method = "revised simplex", tableaus = list())
  )
  skip_if_not_installed("Matrix")
  expect_identical(simplex_algorithm(Matrix::Diagonal(2), 1:2, 1:2)$method, "revised simplex")
  expect_length(simplex_algorithm(Matrix::Diagonal(2), 1:2, 1:2, rule = "dantzig")$tableaus, 3)
})

test_that("bad arguments are named", {
  expect_bad_argument(simplex_algorithm(diag(2), 1:3, 1:2), "A_mat", "3 x 2")
  expect_bad_argument(simplex_algorithm(diag(c(1, NA)), 1:2, 1:2), "A_mat")
  expect_bad_argument(simplex_algorithm(diag(2), c(1, Inf), 1:2), "b_vec")
  expect_bad_argument(simplex_algorithm(diag(2), 1:2, c("a", "b")), "c_vec")
  expect_bad_argument(simplex_algorithm(diag(2), 1:2, 1:2, dir = "less"), "dir")
  expect_bad_argument(simplex_algorithm(diag(2), 1:2, 1:2, lower = Inf), "lower")
  expect_bad_argument(
    simplex_algorithm(diag(2), 1:2, 1:2, maximise = FALSE), "maximise", "`maximize`"
  )
  expect_bad_argument(simplex_algorithm(1:1e5, 1:1e5, 1, rule = "bland"), "A_mat", "too large")
})

test_that("a right-hand side that is only rounding error counts as zero", {
  balances <- rbind(c(1, 0), c(-1, 1), c(0, -1))
  run <- simplex_algorithm(balances, c(1, -1, 0.3 - 0.1 - 0.2), c(1, 1), dir = "=")
  expect_identical(run$status, "optimal")
  expect_equal(unname(run$x_opt), c(1, 0))
  beyond_rounding <- simplex_algorithm(balances, c(1, -1, 1e-6), c(1, 1), dir = "=")
  expect_identical(beyond_rounding$status, "infeasible")
})

test_that("an answer that rests on an entry of rounding size says so", {
  A <- rbind(c(0.1 + 0.2 - 0.3, 0, 0), c(1, 1, 2))
  expect_warning(
    simplex_algorithm(A, c(0, 9), c(3, 1, 1), dir = "="), class = "optimlab_warning_residue"
  )
  expect_silent(simplex_algorithm(A, c(1, 9), c(3, 1, 1)))
})

test_that("the tableau takes a model, and the other solvers its parts", {
  A <- rbind(c(2, 1), c(1, 3))
  run <- simplex_algorithm(lp_model(A, c(10, 15), c(tables = 3, chairs = 2)))
  expect_equal(run$x_opt, c(tables = 3, chairs = 4))
  expect_length(run$tableaus, 3)
  expect_equal(solve_lp(A, c(10, 15), c(3, 2))$f_opt, 17)
  expect_equal(branch_and_bound(A, c(9, 15), c(3, 2), integer = TRUE)$f_opt, 15)
  expect_bad_argument(simplex_algorithm(lp_model(A, 1:2, 1:2), maximize = FALSE), "maximize")
  expect_bad_argument(simplex_algorithm(lp_model(A, 1:2, 1:2, constant = 1)), "A_mat")
})
