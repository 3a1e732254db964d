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
  expect_true("labels" %in% vapply(layers_of(result_scene(run)), `[[`, "", "kind"))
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
    expect_length(animation_data(unclass(runs), NULL)$frames[[2]]$panels, 2)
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

test_that("contours are drawn at the levels given", {
  land <- landscape(function(x) sum(x^2), c(-2, -2), 2)
  layers <- layers_of(framed(landscape_scene(land, "contour", NULL, NULL), levels = c(1, 0.5)))
  curves <- Find(function(layer) layer$kind == "lines", layers)$data
  expect_setequal(round(stats::na.omit(curves$x^2 + curves$y^2), 2), c(0.5, 1))
  run <- gradient_descent(bowl, c(3, 4))
  expect_identical(texts_of(framed(result_scene(run), levels = c(2, 9))), c("2", "9"))
  withr::local_pdf(NULL)
  for (x in list(land, run, compare_runs(run, run), classify_point(bowl, c(0, 0)))) {
    expect_silent(plot(x, levels = c(0.5, 1e9)))
    expect_bad_argument(plot(x, levels = NA), "levels")
  }
  expect_bad_argument(plot(land, "surface", levels = 1), "levels")
  expect_bad_argument(plot(run, "convergence", levels = 1), "levels")
})

test_that("a linear method is linear at every length, with its slowest rate", {
  turned <- function(x) bowl(c(x[1] + x[2], x[1] - x[2]) / sqrt(2))
  for (K in c(4:12, 15, 20, 25, 30, 40, 50, 100, 300, 1000)) {
    for (f in list(bowl, turned)) {
      run <- gradient_descent(f, c(3, 4), K = K)
      for (limit in list(NULL, c(0, 0))) {
        found <- convergence_rate(run, limit)[c("type", "rate")]
        expect_equal(found, list(type = "linear", rate = 0.975), tolerance = 1e-4, info = K)
      }
    }
  }
  for (K in c(12, 20, 30, 50)) {
    three <- gradient_descent(function(x) sum(c(0.1, 1, 4) * x^2), c(1, 2, 3), K = K)
    expect_equal(convergence_rate(three)$rate, 0.98, tolerance = 1e-4)
    curved <- gradient_descent(function(x) cosh(x[1] / 2) + cosh(x[2]) + x[2]^2, c(1, 2), K = K)
    expect_equal(
      convergence_rate(curved)[c("type", "rate")], list(type = "linear", rate = 0.975),
      tolerance = 0.01
    )
    expect_equal(
      convergence_rate(gradient_descent(bowl, c(3, 4), K = K)$f_hist)$rate, 0.975^2,
      tolerance = 1e-4
    )
  }
  for (K in c(20, 50, 150, 500, 1e5)) {
    expect_identical(convergence_rate(1 / seq_len(K))$type, "sublinear")
    expect_identical(
      convergence_rate(gradient_descent(function(x) sum(x^4), c(1, 0.7), K = K))$type, "sublinear"
    )
  }
  expect_identical(convergence_rate(gradient_descent(bowl, c(3, 4), 1, 30))$type, "unknown")
})

test_that("populations and tours are labelled by their step", {
  withr::local_seed(1)
  swarm <- particle_swarm(bowl, c(-5, -5), 5, K = 9, keep_populations = TRUE)
  expect_identical(
    legend_keys(generations_scene(swarm, c(2, 9), NULL)$layers)$key, c("step 1", "step 8")
  )
  expect_match(tsp_scene(solve_tsp(matrix(runif(20), 10)), 1, "red")$title, "step 0$")
})
