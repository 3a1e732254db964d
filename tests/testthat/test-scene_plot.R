plotted_runs <- function() {
  list(
    gradient_descent(bowl, c(3, 4)),
    gradient_descent(bowl, c(3, 4), K = 1),
    gradient_descent(function(x) x - log(x), 3, 0.5),
    gradient_descent(function(x) 1, c(3, 4)),
    newton_descent(powell, c(3, -1, 0, 1), 9),
    solvers$annealing(function(x) bowl(x) + rnorm(1), c(3, 4)),
    simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2)),
    simplex_algorithm(rbind(c(1, -1)), 1, c(1, 1)),
    simplex_algorithm(diag(3), 1:3, 1:3)
  )
}

test_that("every kind of run plots quietly, and leaves the random stream alone", {
  withr::local_pdf(NULL)
  withr::local_seed(1)
  for (run in plotted_runs()) {
    seed <- .Random.seed
    expect_silent(plot(run, type = "path", main = "A title"))
    expect_silent(lines(run))
    expect_silent(plot(run, type = "convergence"))
    expect_identical(.Random.seed, seed)
  }
})

test_that("autoplot() builds for every kind of run", {
  skip_if_not_installed("ggplot2")
  for (run in plotted_runs()) {
    for (type in c("path", "convergence")) {
      expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(run, type = type)))
    }
  }
})

test_that("contours are those of f with its data, within the bounds", {
  run <- gradient_descent(function(x, s) s * x[1]^2 + x[2], c(1, 1), s = 3, lower = c(-Inf, 0))
  drawn <- backdrop(run, 1:2, c(-1, 1), c(-1, 1))
  expect_identical(range(drawn$y), c(0, 1))
  expect_equal(drawn$z, outer(3 * drawn$x^2, drawn$y, "+"))
})

test_that("contours are those of the run's data, and are not drawn if those cannot be had", {
  withr::local_pdf(NULL)
  centre <- 1
  shared <- list2env(list(scale = 1))
  run <- gradient_descent(function(x) shared$scale + sum((x - centre)^2), c(3, 4))
  centre <- 2
  expect_silent(plot(run))
  shared$scale <- 2
  expect_silent(plot(run))
  by_option <- gradient_descent(function(x) getOption("digits") + sum(x^2), c(3, 4))
  withr::local_options(digits = 12)
  expect_message(plot(by_option), "changed")
})

test_that("the feasible region has the polygon's vertices", {
  corners <- feasible_corners(simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2)))
  expect_equal(corners[order(corners %*% c(10, 1)), ], rbind(c(0, 0), c(0, 5), c(3, 4), c(5, 0)))
})

test_that("plot arguments are checked", {
  run <- gradient_descent(function(x) bowl(x) - 1, c(3, 4))
  expect_bad_argument(plot(run, type = "l"), "type")
  expect_bad_argument(plot(run, coordinates = 2:3), "coordinates")
  expect_bad_argument(plot(run, type = "convergence", log = TRUE), "log")
  expect_bad_argument(plot(simplex_algorithm(1, -1, 1)), "x")
})

test_that("a constrained run draws its constraint, with a veil on the infeasible side", {
  scene <- result_scene(minimize(bowl, c(2, 2), inequality = function(x) 1 - x[1] - x[2]))
  wall <- keyed(scene, "constraint")
  expect_near(wall$x + wall$y, 1 + 0 * wall$x, 1e-6)
  veil <- Find(function(layer) identical(layer$fill, infeasible_veil), layers_of(scene))$data
  expect_lt(max(veil$x + veil$y), 1.01)
})

test_that("each shade covers the area below its level", {
  grid <- grid_of(function(points) rowSums(points^2), list(c(-2, 2), c(0, 2)), 200)
  edge <- below_layer(grid, 1, "grey")[[1]]$data
  area <- abs(sum(edge$x * c(edge$y[-1], edge$y[[1]]) - edge$y * c(edge$x[-1], edge$x[[1]]))) / 2
  expect_near(area, pi / 2, 1e-3)
})

test_that("a method keeps its colour, and runs that end together stay apart", {
  runs <- list(gradient_descent(bowl, 3:4), newton_descent(bowl, 3:4), newton_descent(bowl, 1:2))
  expect_identical(colours_of(runs)[1:2], rev(colours_of(runs[2:1])))
  expect_false(anyDuplicated(colours_of(runs)) > 0)
  markers <- best_layers(matrix(0, 3, 2), colours_of(runs))[1:3]
  expect_true(all(diff(vapply(markers, `[[`, 0, "size")) < 0))
})

test_that("arrowheads point along the path, and a zigzag gets its mean", {
  heads <- direction_layer(cbind(3:0, 0), "black", cbind(c(0, 3), c(-1, 1)))[[1]]$data
  expect_true(all(heads$xend < heads$x))
  zigzag <- cbind(seq(0, 1, length.out = 4000), c(-1, 1))
  expect_identical(unique(trend(zigzag)[, 2]), 0)
  expect_null(trend(withr::with_seed(1, apply(matrix(rnorm(8000), ncol = 2), 2, cumsum))))
})

test_that("the nodes of a level of any tree are a box apart", {
  withr::local_seed(1)
  for (case in 1:20) {
    parent <- c(NA, vapply(1:39, function(k) sample.int(k, 1), 0))
    at <- tree_layout(parent)
    expect_gte(min(dist(at, "maximum")), 1 - 1e-9)
    expect_equal(at[-1, 2], at[parent[-1], 2] - 1)
  }
})

test_that("panels leave the graphical parameters as they were", {
  withr::local_pdf(NULL)
  before <- par(c("mar", "cex", "plt", "mfrow"))
  plot(steepest_descent(bowl, c(3, 4)), step = 1)
  expect_equal(par(names(before)), before)
})

test_that("comparisons are tidied", {
  skip_if_not_installed("generics")
  runs <- compare_runs(a = gradient_descent(bowl, 3:4), b = newton_descent(bowl, 3:4))
  expect_identical(generics::tidy(runs)$run, c("a", "a", "b", "b"))
  expect_identical(generics::tidy(runs)$estimate, c(runs$a$x_opt, runs$b$x_opt))
  expect_identical(generics::glance(runs), as.data.frame(runs))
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
