expect_draws <- function(object, ...) {
  withr::local_pdf(NULL)
  expect_silent(plot(object, ...))
  if (requireNamespace("ggplot2", quietly = TRUE)) {
    expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(object, ...)))
  }
}

test_that("landscapes draw in every way", {
  disc <- function(x, r) c(sum(x^2) - r^2, -x[1])
  land <- landscape(bowl, c(-2, -2), 2, equality = sum, inequality = disc, r = 1)
  for (type in c("contour", "surface", "gradient")) expect_draws(land, type, c(0, 0))
  expect_draws(landscape(function(x) log(x[1]) + x[2], c(-1, 0), 2), "surface")
  expect_draws(landscape(sin, 0, 7), points = stationary_points(sin, 0, 7))
  expect_bad_argument(landscape(sum, 1:3, 4), "lower")
  expect_bad_argument(plot(land, points = 1:3), "points")
})

test_that("the arrows point downhill, and the constraint is drawn where it is zero", {
  land <- landscape(bowl, c(-2, -2), 2, inequality = function(x) sum(x^2) - 1)
  layers <- layers_of(landscape_scene(land, "gradient", NULL, NULL))
  arrows <- Find(function(layer) layer$kind == "arrows", layers)$data
  expect_equal(with(arrows, atan2(yend - y, xend - x)), with(arrows, atan2(-2 * y, -x / 4)))
  radii <- with(keyed(landscape_scene(land, "contour", NULL, NULL), "constraint"), sqrt(x^2 + y^2))
  expect_near(range(radii, na.rm = TRUE), c(1, 1), 0.06)
})

test_that("runs are compared in a table and on one plot", {
  anneal <- function(a) withr::with_seed(1, simulated_annealing(bowl, c(3, 4), 1, 10, a))
  runs <- compare_runs(anneal(0.9), anneal(0.99), cold = anneal(0.5))
  table <- as.data.frame(runs)
  expect_identical(table$run, c("simulated annealing", "simulated annealing 1", "cold"))
  expect_identical(table$f_opt[3], anneal(0.5)$f_opt)
  expect_output(print(runs), "cold .* iteration_limit +99 +100")
  for (type in c("path", "convergence", "temperature", "acceptance")) expect_draws(runs, type)
  expect_draws(runs, asp = 1, xlim = c(-1, 1), ylim = c(-1, 1))
  expect_bad_argument(compare_runs(1), "...")
  expect_bad_argument(plot(compare_runs(anneal(1), gradient_descent(sin, 1)), "path"), "type")
})
