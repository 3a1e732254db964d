triangle <- lp_model(
  rbind(c(-2, 1), c(2, 1), c(0, -1)), c(0, 6, -1), c(0, 1), lower = -Inf, integer = TRUE
)

test_that("the cut of section 4.2.1 is -x1 + x2 <= 1", {
  cut <- gomory_cut(triangle, c(3 / 4, 1 / 4, 0))
  expect_identical(
    cut[c("alpha", "beta", "coefficients", "rhs")],
    list(alpha = c(-1, 1), beta = 1.5, coefficients = c(-1, 1), rhs = 1)
  )
  expect_output(print(cut), "-x1 \\+ x2 <= 3/2\n.*-x1 \\+ x2 <= 1")
  expect_equal(solve_lp(cut$model, relax = TRUE)$f_opt, 8 / 3)
})

test_that("a coefficient is rounded only where that is valid", {
  expect_bad_argument(gomory_cut(triangle, c(0, 1 / 3, 0)), "multipliers", "negative")
  triangle$lower <- 0
  expect_identical(
    gomory_cut(triangle, c(0, 2 / 3, 0))[c("coefficients", "rhs")],
    list(coefficients = c(1, 0), rhs = 4)
  )
  expect_bad_argument(gomory_cut(triangle, c(-1, 0, 0)), "multipliers", "3 or 5")
  triangle$integer <- c(TRUE, FALSE)
  expect_bad_argument(gomory_cut(triangle, c(1, 0, 0)), "model", "x2")
  expect_bad_argument(cutting_plane(triangle), "model", "x2")
})

test_that("cuts keep every whole point, remove the last optimum, and end at the best", {
  withr::local_seed(1)
  verdicts <- replicate(200, {
    model <- random_integer_model(sample(2:4, 1))
    run <- cutting_plane(model, K = 500)
    points <- whole_points(model)
    valid <- vapply(seq_along(run$cuts), function(k) {
      cut <- run$cuts[[k]]
      all(cut$coefficients %*% points <= cut$rhs, sum(cut$coefficients * run$x_hist[k, ]) > cut$rhs)
    }, NA)
    if (all(valid) && same_answer(run, solve_by_enumeration(model))) run$status else "wrong"
  })
  expect_identical(which(verdicts == "wrong"), integer())
  expect_gt(min(table(verdicts)), 15)
})

test_that("limits and unsuitable models are reported", {
  run <- cutting_plane(triangle, K = 0)
  expect_identical(
    run[c("status", "f_opt", "bound")],
    list(status = "iteration_limit", f_opt = NA_real_, bound = 3)
  )
  expect_identical(cutting_plane(lp_model(2, 1, 1, dir = ">=", integer = TRUE))$status, "unbounded")
  expect_bad_argument(
    cutting_plane(lp_model(c(1, pi), 5, c(1, 1), integer = TRUE)), "model", "row 1"
  )
})
