test_that("an integer program shows its incumbents against its bound, in decimals", {
  run <- solve_milp(
    lp_model(rep(1, 4), 1, c(389.5, 400, 500, 600), dir = ">=", maximize = FALSE, integer = TRUE)
  )
  expect_match(working_text(run, length(run$f_hist) - 1), "f = 389.5.", fixed = TRUE)
  expect_identical(keyed(result_scene(run), "bound: 389.5, gap 0%")$y, c(389.5, 389.5))
  expect_gt(diff(range(keyed(result_scene(run), "best so far")$x)), 0)

  cuts <- result_scene(cutting_plane(teaching_model()), "convergence")
  expect_null(keyed(cuts, "best so far"))
  expect_identical(keyed(cuts, "infeasible")$y[[1]], 41.25)

  withr::local_seed(1)
  rows <- matrix(sample(99, 600, TRUE), 10)
  model <- lp_model(rows, rowSums(rows) / 2, colSums(rows), upper = 1, integer = TRUE)
  run <- solve_milp(model, K = 5)
  scene <- result_scene(run)
  expect_gt(run$bound, run$f_opt)
  expect_gt(scene$ylim[[2]], run$bound)
  expect_identical(unique(keyed(scene, "best so far")$y), unique(run$f_hist))
})

test_that("an infeasible start is marked, and is no incumbent", {
  cost <- function(x) sum(c(3, 4, 5, 7) * x)
  cover <- function(x) sum(c(2, 3, 4, 6) * x) >= 17
  solve <- function(x, ...) minimize(cost, x, lower = 0, constraints = cover, ...)
  scene <- result_scene(solve(numeric(4), integer = TRUE))
  expect_identical(keyed(scene, "infeasible")$y, 0)
  expect_identical(min(keyed(scene, "best so far")$y), 21)
  expect_false(is.unsorted(rev(keyed(scene, "best so far")$y)))
  expect_identical(keyed(result_scene(solve(numeric(4))), "infeasible")$y, 0)
  expect_null(keyed(result_scene(solve(rep(5, 4), integer = TRUE)), "infeasible"))
})
