test_that("each step of BFGS can be redone from its working, in either sign", {
  for (sign in c(1, -1)) {
    run <- minimize(
      function(x) sign * rosenbrock(x), c(-1.2, 1), method = "bfgs", maximize = sign < 0
    )
    steps <- steps_of(run, 1:20)
    x <- c(-1.2, 1)
    Q <- sign * diag(2)
    for (k in 1:20) {
      g <- sign * rosenbrock_slope(x)
      d <- -drop(Q %*% g)
      s <- steps$rate[[k]] * d
      y <- sign * rosenbrock_slope(x + s) - g
      trials <- steps$trials[[k]]
      falls <- sign * trials$f <= rosenbrock(x) + sign * 1e-4 * trials$a * sum(g * d)
      expect_equal(trials$f, vapply(trials$a, function(a) sign * rosenbrock(x + a * d), 0))
      expect_identical(trials$Armijo == "holds", falls)
      if (k == 1) Q <- diag(2) * sum(s * y) / sum(y^2)
      turn <- diag(2) - outer(s, y) / sum(s * y)
      Q <- turn %*% Q %*% t(turn) + outer(s, s) / sum(s * y)
      x <- x + s
      shown <- steps[k, c("gradient_x1", "direction_x2", "s_x1", "y_x2", "x1", "x2")]
      expect_equal(unname(unlist(shown)), c(g[[1]], d[[2]], s[[1]], y[[2]], x), tolerance = 1e-6)
      expect_equal(steps$inverse[[k]], Q, tolerance = 1e-6)
    }
  }
})

# One move of the sorted simplex `points`, in plain R.
plain_simplex_move <- function(points, f) {
  n <- ncol(points)
  values <- apply(points, 1, f)
  centre <- colMeans(points[1:n, ])
  along <- function(share) centre + share * (centre - points[n + 1, ])
  reflected <- f(along(1))
  inward <- (0.75 - 0.5 / n) * if (reflected < values[[n + 1]]) 1 else -1
  share <- if (reflected < values[[1]] && f(along(1 + 2 / n)) < reflected) {
    c(expansion = 1 + 2 / n)
  } else if (reflected < values[[n]]) {
    c(reflection = 1)
  } else if (f(along(inward)) < min(reflected, values[[n + 1]])) {
    c(contraction = inward)
  }
  if (is.null(share)) {
    points <- t(t(points) + (points[1, ] - t(points)) / n)
  } else {
    points[n + 1, ] <- along(share)
  }
  list(kind = c(names(share), "shrink")[[1]], points = points[order(apply(points, 1, f)), ])
}

test_that("each move of Nelder-Mead is that of plain R", {
  rough <- function(x) sum(x^2) + 3 * sum(sin(7 * x + seq_along(x)))
  seen <- NULL
  for (start in list(c(3.1, 4.3), c(-2.3, 1.7), c(2.2, -3.9, 4.7), c(5.3, 1.1, 2.9))) {
    run <- minimize(function(x) -rough(x), start, method = "nelder_mead", maximize = TRUE)
    steps <- steps_of(run, 1:8)
    points <- rbind(start, t(start + diag(0.25 * abs(start))), deparse.level = 0)
    points <- points[order(apply(points, 1, rough)), ]
    for (k in 1:8) {
      kinds <- if (k == 1) "spread"
      while (rough(points[1, ]) >= -run$f_hist[[k]] - 1e-12) {
        move <- plain_simplex_move(points, rough)
        points <- move$points
        kinds <- c(kinds, move$kind)
      }
      expect_identical(steps$moves[[k]], toString(kinds))
      expect_equal(do.call(rbind, steps$simplex[[k]]$x), points)
      seen <- union(seen, kinds)
    }
    expect_match(working_text(run, 0:100), "The worst vertex is w = ")
  }
  expect_setequal(seen, simplex_moves)
})

test_that("the simplex is told with its reasons, and drawn", {
  run <- minimize(bowl, c(3, 4), method = "nelder_mead")
  text <- working_text(run, 1)
  expect_match(text, "c = (3.375, 4). Reflection: c + (c - w) = (3.75, 3)", fixed = TRUE)
  expect_match(text, "Expansion: c + 2 (c - w) = (4.125, 2)", fixed = TRUE)
  edges <- keyed(step_scene(run, 1), "after expansion")
  corners <- paste(c(edges$x, edges$xend), c(edges$y, edges$yend))
  expect_setequal(corners, c("4.125 2", "3 4", "3.75 4"))
})

test_that("every step of a whole run is told, and keeping the working changes nothing", {
  for (method in c("bfgs", "nelder_mead")) {
    for (f in list(rosenbrock, function(x) sum(abs(x - 0.3)), function(x) sum(x - log(x)))) {
      run <- function(steps) {
        suppressWarnings(
          minimize(f, c(3, 0.5), method = method, upper = c(4, 0.8), control = list(steps = steps))
        )
      }
      kept <- run(Inf)
      expect_identical(kept[c("x_hist", "evaluations")], run(0)[c("x_hist", "evaluations")])
      last <- kept$iterations
      expect_match(working_text(kept, unique(c(0:min(last, 8), last))), "The run ends here")
    }
    scene <- step_scene(minimize(function(x) (x - 2)^4, 0, method = method), 2)
    expect_gt(NROW(keyed(scene, if (method == "bfgs") "trial" else "simplex before")), 0)
  }
  expect_null(attr(minimize(bowl, c(3, 4)), "working"))
})

test_that("the working gives the rules for the trials of BFGS and for a new simplex", {
  f <- function(x) x[1]^2 + 2 * x[2]^2 + x[1] * x[2] - 3 * x[1]
  run <- minimize(f, c(0, 1), method = "bfgs")
  expect_match(working_text(run, 1), "or 1 if it is 0: m = [(]1, 1[)].* / 2 = 0.125")
  expect_match(working_text(run, 2), "The first trial is the full step")
  far <- minimize(function(x) (x - 100)^2, 1, method = "bfgs")
  expect_equal(steps_of(far, 1)$trials[[1]]$a[1:2], c(1, 4) / 198 / 2)
  expect_match(working_text(far, 1), "too short is multiplied by 4")
  near <- minimize(function(x) (x - 9)^2, 10, method = "bfgs")
  expect_equal(steps_of(near, 1)$trials[[1]]$a, c(2.5, 0.5))
  expect_match(working_text(near, 1), "vertex of a parabola")
  simplex <- minimize(f, c(0, -2), method = "nelder_mead")
  expect_match(working_text(simplex, 1), "The offsets are 0.25 m = (0.25, 0.5)", fixed = TRUE)
})
