# Shaped as the lectures' listings shape it: room for K rows, and x_opt turned into a matrix.
own_descent <- function(f, x, a = 0.1, K = 30) {
  out <- list(
    x_opt = x, f_opt = f(x), x_hist = matrix(NA, K + 5, length(x)), f_hist = rep(NA, K + 5),
    t_k = rep(NA, K + 5), t_eval = as.difftime(0.5, units = "mins")
  )
  for (k in seq_len(K)) {
    out$x_hist[k, ] <- x
    out$f_hist[[k]] <- f(x)
    out$t_k[[k]] <- k
    if (f(x) < out$f_opt) out[c("x_opt", "f_opt")] <- list(cbind(x), f(x))
    x <- x - a * apply(diag(1e-6, length(x)), 1, function(h) (f(x + h) - f(x - h)) / 2e-6)
  }
  out
}

test_that("the five fields become a result that works everywhere", {
  plain <- own_descent(bowl, c(3, 4))
  ours <- gradient_descent(bowl, c(3, 4), K = 30)
  run <- as_run(plain, bowl)
  expect_equal(run$x_hist, ours$x_hist, ignore_attr = TRUE, tolerance = 1e-6)
  expect_equal(run$x_opt, ours$x_opt, tolerance = 1e-6)
  expect_equal(
    run[c("t_k", "iterations", "maximize")], list(t_k = 1:30, iterations = 29, maximize = FALSE)
  )
  expect_identical(as.double(run$t_eval), 30)
  expect_output(print(run), "29 steps, 30 s")
  expect_output(print(summary(as_run(plain[1:4]))), "29 steps$")
  expect_false(is.null(grid_in(layers_of(result_scene(run)))))
  withr::local_pdf(NULL)
  for (mine in list(plain, run)) {
    expect_equal(steps_of(mine, 2)$f, ours$f_hist[[3]], tolerance = 1e-6)
    expect_equal(convergence_rate(mine)$rate, 0.975, tolerance = 1e-4)
    expect_true(check_steps(ours, mine)$correct)
    both <- compare_runs(mine = mine, ours = ours)
    expect_output(print(both), "mine +0.2")
    expect_identical(plot(both), both)
    expect_gt(length(texts_of(comparison_scene(both, NULL, NULL, NULL, NULL))), 5)
    for (x in list(mine, both)) expect_true(file.exists(animate_run(x, withr::local_tempfile())))
  }
  expect_named(compare_runs(plain), "own method")
})

test_that("other shapes are read, and wrong ones named", {
  hill <- function(x, top) -(x - top)^2
  up <- as_run(list(x_opt = 2, f_opt = 0, x_hist = 0:2, f_hist = c(-4, -1, 0)), hill, top = 2)
  expect_true(up$maximize)
  expect_identical(attr(up, "objective")(5), -9)
  plain <- own_descent(bowl, c(3, 4))
  expect_bad_argument(as_run(plain, rosenbrock), "f", "at the start")
  expect_bad_argument(as_run(plain[-3], bowl), "list", "lacks `x_hist`")
  expect_bad_argument(as_run(replace(plain, "f_hist", 1)), "list$f_hist")
  expect_bad_argument(as_run(replace(plain, "x_hist", list(t(plain$x_hist)))), "list$x_hist")
  expect_bad_argument(as_run(3), "list")
  expect_bad_argument(as_run(plain, bowl, colour = 1), "colour")
})

test_that("multi_start() takes the student's function", {
  best <- withr::with_seed(
    1, multi_start(himmelblau, c(-4, -4), 4, a = 0.01, starts = 5, solver = own_descent)
  )
  expect_lt(best$f_opt, 1e-6)
  expect_identical(best$f_opt, min(best$starts$f_opt))
  expect_output(print(best), "of 5 was best")
  expect_match(result_scene(best)$title, "from 5 starts")
})

test_that("runs share a landscape just if their functions have the same values", {
  scene <- function(runs, type = NULL, step = NULL) comparison_scene(runs, type, NULL, NULL, step)
  scaled <- function(x, by) by * bowl(x)
  one <- gradient_descent(bowl, c(3, 4), K = 9)
  same <- newton_descent(function(p) (p[1]^2 + 8 * p[2]^2) / 8, c(-1, 2))
  other <- gradient_descent(scaled, c(3, 4), K = 9, by = 1.01)
  noisy <- function() simulated_annealing(function(x) bowl(x) + rnorm(1), c(3, 4), 1, 1, 1, 9)
  expect_null(scene(compare_runs(one, same, gradient_descent(scaled, 1:2, by = 1)))$panels)
  expect_null(scene(withr::with_seed(1, compare_runs(noisy(), noisy())))$panels)
  for (second in list(other, unclass(other)[1:5], gradient_descent(function(x) x^2, 1))) {
    runs <- compare_runs(a = one, b = second)
    for (step in list(NULL, 2)) {
      expect_identical(vapply(scene(runs, step = step)$panels, `[[`, "", "title"), c("a", "b"))
    }
    expect_bad_argument(scene(runs, "path"), "type", "different functions")
    expect_length(comparison_scenes(unclass(runs), NULL)(1)$panels, 2)
  }
  expect_identical(scene(compare_runs(one, same, other, one))$xlab, "step")

  withr::local_pdf(NULL)
  for (drawn in list(one, landscape(bowl, c(0, 0), 4))) {
    plot(drawn)
    expect_identical(lines(same), same)
    expect_bad_argument(lines(other), "x", "another function")
  }
  plot(1:9)
  expect_identical(lines(other), other)
})
