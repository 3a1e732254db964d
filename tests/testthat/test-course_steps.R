test_that("the gradient, the Hessian and the step are those of the calculus, in either sign", {
  skip_if_not_installed("numDeriv")
  for (sign in c(1, -1)) {
    f <- function(x) sign * (exp(x[1]) + x[1]^2 + x[1] * x[2] + x[2]^4 + x[2]^2)
    run <- newton_descent(f, c(1, 2), 4, maximize = sign < 0)
    steps <- steps_of(run, 1:3)
    for (k in 1:3) {
      gradient <- numDeriv::grad(f, run$x_hist[k, ])
      hessian <- numDeriv::hessian(f, run$x_hist[k, ])
      expect_near(c(steps$gradient_x1[k], steps$gradient_x2[k]), gradient, 1e-6)
      expect_near(steps$hessian[[k]], hessian, 1e-5)
      expect_near(c(steps$direction_x1[k], steps$direction_x2[k]), -solve(hessian, gradient), 1e-5)
    }
    steps <- steps_of(broyden_descent(f, c(1, 2), 4, maximize = sign < 0), 1:3)
    points <- rbind(c(1, 2), cbind(steps$x1, steps$x2))
    changes <- diff(cbind(steps$gradient_x1, steps$gradient_x2))
    for (k in 2:3) {
      expect_equal(drop(steps$inverse[[k]] %*% changes[k - 1, ]), diff(points)[k - 1, ])
    }
  }
})

test_that("a line search lists its trials, and draws their curve", {
  run <- steepest_descent(bowl, c(3, 4), 5, 50, 3)
  trials <- steps_of(run, 1)$trials[[1]]
  expect_equal(trials$a, (1:6) / 10)
  expect_equal(trials$f, (3 - 0.75 * trials$a)^2 / 8 + (4 - 8 * trials$a)^2)
  scene <- step_scene(run, 1)
  expect_equal(unlist(keyed(scene, "step")), c(x = 3, y = 4, xend = 2.625, yend = 0))
  expect_equal(keyed(scene, "chosen")$x, 0.5)
  expect_equal(keyed(scene, "trial")$y, trials$f)
})

test_that("a step that overshoots, meets a bound or climbs says so", {
  expect_match(working_text(gradient_descent(bowl, c(3, 4), 1.1), 1), "overshot")
  expect_match(working_text(gradient_descent(bowl, c(3, 4), lower = c(0, 3.5)), 1), "moved back")
  climb <- gradient_descent(function(x) -x^2, 1, maximize = TRUE)
  expect_match(working_text(climb, 1), "= 1 + 0.1 * (-2) = 0.8", fixed = TRUE)
  expect_match(working_text(newton_descent(function(x) x^4 - x^2, 0.1), 1), "has no minimum")
})

test_that("each bracket is the part that the step before kept, and holds the minimum", {
  for (search in c("golden", "fibonacci", "bisection")) {
    for (sign in c(1, -1)) {
      run <- interval_search(function(x) sign * (x - 2.1)^2, 0, 8, search, 8, maximize = sign < 0)
      steps <- steps_of(run, 2:8)
      expect_equal(steps$lower[-1], steps$next_lower[-7])
      expect_equal(steps$upper[-1], steps$next_upper[-7])
      expect_true(all(steps$next_lower < 2.1 & steps$next_upper > 2.1))
    }
  }
  brackets <- keyed(result_scene(interval_search(function(x) (x - 2)^2, 0, 8, g = 4)), "bracket")
  expect_equal(brackets$xend - brackets$x, 8 * ((sqrt(5) - 1) / 2)^(0:2))
})

test_that("Newton's model is drawn as the Taylor polynomial, and Newton-Raphson's as tangents", {
  model <- keyed(step_scene(newton_descent(function(x) x^4, 1, 3), 1), "quadratic model")
  expect_equal(model$y, 1 + 4 * (model$x - 1) + 6 * (model$x - 1)^2)
  rings <- na.omit(keyed(step_scene(newton_descent(bowl, c(3, 4)), 1), "quadratic model"))
  expect_length(unique(round(rings$x^2 / 8 + rings$y^2, 1)), 3)
  scene <- result_scene(newton_raphson(function(x) x^2 - 2, 3))
  curve <- keyed(scene, "f")
  expect_equal(curve$y, curve$x^2 - 2)
  tangents <- keyed(scene, "tangent")[1:2, ]
  expect_equal((tangents$yend - tangents$y) / (tangents$xend - tangents$x), c(6, 11 / 3))
})

test_that("a late step is drawn large enough to see", {
  scene <- step_scene(gradient_descent(bowl, c(3, 4)), 90)
  arrow <- keyed(scene, "step")
  expect_gt(abs(arrow$xend - arrow$x) / diff(scene$xlim), 0.1)
})

test_that("a network's diagram has a line for each weight but the biases", {
  network <- withr::with_seed(1, neural_network(Species ~ ., iris, hidden = 2, K = 5))
  scene <- result_scene(network, "network")
  lines <- Filter(function(layer) layer$kind == "segments", scene$layers)
  expect_identical(sum(vapply(lines, function(layer) nrow(layer$data), 0)), 4 * 2 + 2 * 3)
  expect_true(all(c(names(iris)[1:4], levels(iris$Species)) %in% texts_of(scene)))
})

test_that("a step that fails is told, and small changes get the digits that show them", {
  run <- suppressWarnings(gradient_descent(function(x) x^2 - log(x), 2, a = 1))
  expect_match(working_text(run, 1), "2 - 1 * 3.5 = -1.5. There f is not finite", fixed = TRUE)
  expect_match(working_text(newton_raphson(function(x) x^2 + 1, 0), 1), "no inverse")
  far <- gradient_descent(function(x) (x - 1000)^2 + 5000, 1000.4, K = 3)
  expect_match(working_text(far, 1), "from 5000.16 to 5000.1", fixed = TRUE)
})

test_that("the parabola's vertex is found where a bound keeps the step from doubling", {
  run <- interval_search(function(x) (x - 3)^2, 0, 4, "parabola")
  expect_equal(run$x_opt, 3)
  expect_match(working_text(run, 3), "are (9, 1, 1)", fixed = TRUE)
  expect_match(working_text(interval_search(function(x) (x - 2)^2, 0, 4, g = 4), 2), "tie")
})

test_that("Newton's inverse is shown where it gives the step", {
  f <- function(x) x[1]^2 + x[1] * x[2] + 2 * x[2]^2
  expect_equal(steps_of(newton_descent(f, c(1, 1)), 1)$inverse[[1]], rbind(c(4, -1), c(-1, 2)) / 7)
  ridged <- newton_descent(function(x) x[1]^2 + x[2]^4, c(1, 0), ridge = 0.5)
  expect_equal(steps_of(ridged, 1)$inverse[[1]], diag(c(0.4, 2)))
  expect_match(working_text(newton_descent(f, c(1, 1), lower = c(1, -5)), 1), "no bound holds")
  expect_match(working_text(newton_descent(function(x) sum(x^2), 1:5), 1), "solves H d")
})

test_that("the parabola rule shows its coefficients", {
  # Along the line, f is (2 - 4 a)^2 + 2 (1 - 4 a)^2 = 48 a^2 - 32 a + 6.
  run <- steepest_descent(function(x) x[1]^2 + 2 * x[2]^2, c(2, 1), K = 2, search = "parabola")
  expect_match(working_text(run, 1), "= 48, B = .* = -32 and C = p = 6. Its vertex .* = 0.3333")
  curve <- keyed(step_scene(run, 1), "parabola")
  expect_equal(curve$y, 48 * curve$x^2 - 32 * curve$x + 6)
  run <- interval_search(function(x) -2 * (x - 3.5)^2, 1, 5, "parabola", maximize = TRUE)
  expect_match(working_text(run, 3), "= -2, B = .* = 10 and C = p = -12.5. Its vertex .* = 3.5")
})
