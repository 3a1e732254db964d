# The updates in plain R. `slope(x)` is the gradient to follow, and the value is a function that
# makes one move.
plain_update <- function(update, a, beta = 0.9, gamma = NULL, eps = 1e-8, clamp = identity) {
  if (is.null(gamma)) gamma <- if (update == "adam") 0.999 else 0.9
  v <- s <- k <- 0
  function(x, slope) {
    k <<- k + 1
    g <- slope(if (update == "nesterov") clamp(x + beta * v) else x)
    v <<- if (update == "adam") beta * v + (1 - beta) * g else beta * v - a * g
    s <<- if (update == "adagrad") s + g^2 else gamma * s + (1 - gamma) * g^2
    clamp(x + switch(update,
      plain = -a * g, momentum = , nesterov = v, adagrad = , rmsprop = -a * g / (eps + sqrt(s)),
      adam = -a * v / (1 - beta^k) / (eps + sqrt(s / (1 - gamma^k)))
    ))
  }
}

plain_path <- function(move, x, slope, steps) {
  do.call(rbind, Reduce(function(x, k) move(x, slope), seq_len(steps), x, accumulate = TRUE))
}

updates <- c("momentum", "nesterov", "adagrad", "rmsprop", "adam")
tilted <- function(x) x[1]^2 + x[1] * x[2] + 2 * x[2]^2 + exp(x[1])
tilted_slope <- function(x) c(2 * x[1] + x[2] + exp(x[1]), x[1] + 4 * x[2])

test_engines("each update follows its formula, in either sign", {
  for (update in updates) {
    expected <- plain_path(plain_update(update, 0.05), c(1, 2), tilted_slope, 24)
    down <- gradient_descent(tilted, c(1, 2), 0.05, 25, update = update, control = engine())
    expect_near(down$x_hist, expected)
    up <- gradient_descent(
      function(x) -tilted(x), c(1, 2), 0.05, 25, update = update, maximize = TRUE,
      control = engine()
    )
    expect_near(up$x_hist, expected)
    expect_equal(up$f_hist, -apply(up$x_hist, 1, tilted))
  }
})

test_that("the settings reach the formulas", {
  follows <- function(update, oracle, ...) {
    run <- gradient_descent(tilted, c(1, 2), 0.1, 10, update = update, ...)
    expect_near(run$x_hist, plain_path(oracle, c(1, 2), tilted_slope, 9), 1e-12)
  }
  follows("nesterov", plain_update("nesterov", 0.1, 0.5), momentum_decay = 0.5)
  follows("momentum", plain_update("plain", 0.1), momentum_decay = 0)
  follows("adagrad", plain_update("adagrad", 0.1, eps = 2), update_epsilon = 2)
  follows("rmsprop", plain_update("rmsprop", 0.1, gamma = 0.3), square_decay = 0.3)
  follows(
    "adam", plain_update("adam", 0.1, 0.6, 0.7, 0.5), momentum_decay = 0.6, square_decay = 0.7,
    update_epsilon = 0.5
  )
})

test_that("bounds cut back each point at which f is evaluated", {
  lower <- c(0.2, -1)
  held_slope <- function(x) ifelse(x <= lower & tilted_slope(x) > 0, 0, tilted_slope(x))
  for (update in updates) {
    seen <- recorded(tilted)
    run <- gradient_descent(seen$f, c(1, 2), 0.2, 30, update = update, lower = lower)
    move <- plain_update(update, 0.2, clamp = function(x) pmax(x, lower))
    expect_near(run$x_hist, plain_path(move, c(1, 2), held_slope, 29), 1e-5)
    expect_true(all(t(seen$points()) >= lower))
  }
})

test_that("a point that momentum halts or presses against a bound moves on", {
  # The velocity is -1, and then 0.5 * -1 + 0.5 = 0.
  halted <- gradient_descent(
    function(x) 0.75 * x^2, 2 / 3, 1, 4, update = "momentum", momentum_decay = 0.5
  )
  expect_near(halted$x_hist[, 1], c(2, -1, -1, 0.5) / 3)
  pressed <- gradient_descent(
    function(x) (x - 0.1)^2, 5, 0.2, 1000, update = "momentum", lower = 0,
    control = list(step_norm = 1e-9)
  )
  expect_gt(sum(pressed$x_hist == 0), 2)
  expect_identical(pressed$status, "converged")
  expect_near(pressed$x_hist[nrow(pressed$x_hist), ], 0.1, 1e-7)
})

test_that("a turning point does not meet a tolerance on the step", {
  run <- gradient_descent(
    function(x) x^2, 5, 0.01, 5000, update = "momentum", momentum_decay = 0.99,
    control = list(step_norm = 1e-2)
  )
  expect_lt(0.01 * 2 * abs(run$x_hist[run$iterations, ]), 1e-2)
})

test_that("the working has what each update remembers", {
  run <- gradient_descent(function(x) -tilted(x), 1:2, K = 3, update = "adam", maximize = TRUE)
  step <- steps_of(run, 2)
  g <- -apply(run$x_hist, 1, tilted_slope)[1, 1:2]
  expect_equal(step$mean_x1, 0.09 * g[[1]] + 0.1 * g[[2]])
  expect_equal(step$corrected_squares_x1, sum(c(0.999, 1) * g^2) / 1.999)
  run <- gradient_descent(function(x) x^2, 1, K = 3, update = "nesterov")
  expect_match(working_text(run, 2), "= 0.8 + 0.9 * (-0.2) = 0.62. Gradient there", fixed = TRUE)
  expect_match(working_text(run, 2), "0.9 * (-0.2) - 0.1 * 1.24 = -0.304", fixed = TRUE)
  scene <- step_scene(run, 2)
  expect_equal(keyed(scene, "momentum")$xend, 0.62)
  expect_equal(keyed(scene, "gradient's push")$xend, 0.496)
})

test_that("the frame holds the point to which momentum alone would lead", {
  run <- gradient_descent(
    function(x) x[1]^2 + 4 * x[2]^2, c(3, 2), 0.12, update = "momentum", momentum_decay = 0.7
  )
  scene <- step_scene(run, 3)
  expect_gt(keyed(scene, "momentum")$yend, scene$ylim[[1]])
})

test_that("a look-ahead point outside the domain ends the run with the best point", {
  expect_warning(
    run <- gradient_descent(function(x) x - log(x), 4, 3, update = "nesterov"), "look-ahead"
  )
  expect_equal(run$x_opt, 1.75)
})

test_that("a setting that the update does not use is an error, and data keep their names", {
  run <- function(...) gradient_descent(bowl, c(3, 4), ...)
  expect_bad_argument(run(update = "adamw"), "update")
  expect_bad_argument(run(momentum_decay = 0.5), "momentum_decay")
  expect_bad_argument(run(update = "adagrad", square_decay = 0.5), "square_decay")
  expect_bad_argument(run(update = "nesterov", update_epsilon = 1), "update_epsilon")
  expect_bad_argument(run(update = "adam", normalize = TRUE), "normalize")
  expect_bad_argument(run(update = "adam", momentum_decay = 1), "momentum_decay")
  expect_bad_argument(run(update = "adam", update_epsilon = 0), "update_epsilon")
  with_data <- gradient_descent(
    function(x, beta, eps) beta * (x - eps)^2, 0, K = 500, beta = 2, eps = 3, update = "momentum"
  )
  expect_near(with_data$x_opt, 3)
})

test_that("an epoch is a shuffle and an update for each batch, and f is the whole loss", {
  inputs <- cbind(1, scale(cars$speed) * sqrt(50 / 49))
  targets <- drop(scale(cars$dist)) * sqrt(50 / 49)
  for (update in c("plain", updates)) {
    fit <- withr::with_seed(3, neural_network(
      dist ~ speed, cars, NULL, method = "gradient_descent", update = update, a = 0.05,
      batch_size = 16, decay = 0.01, K = 4
    ))
    withr::local_seed(3)
    w <- runif(2, -1, 1) * sqrt(3)
    move <- plain_update(update, 0.05)
    for (epoch in 1:3) {
      order <- 1:50
      for (i in 50:2) {
        j <- floor(runif(1, 0, i)) + 1
        order[c(i, j)] <- order[c(j, i)]
      }
      for (rows in split(order, ceiling(1:50 / 16))) {
        w <- move(w, function(w) {
          2 * colMeans(drop(inputs[rows, ] %*% w - targets[rows]) * inputs[rows, ]) + 0.02 * w
        })
      }
      expect_near(fit$x_hist[epoch + 1, ], w, 1e-10)
    }
    whole <- apply(fit$x_hist, 1, function(w) mean((inputs %*% w - targets)^2) + 0.01 * sum(w^2))
    expect_equal(fit$f_hist, whole)
    expect_equal(fit$f_opt, min(whole))
    expect_equal(steps_of(fit, 1)$batches[[1]]$cases, c(16, 16, 16, 2))
  }
})

test_that("minibatches learn to classify, and one batch of all the cases is plain descent", {
  train <- function(...) {
    withr::with_seed(1, neural_network(
      Species ~ ., iris, 4, method = "gradient_descent", update = "adam", a = 0.02, K = 50, ...
    ))
  }
  expect_gt(mean(predict(train(batch_size = 10)) == iris$Species), 0.95)
  expect_equal(train(batch_size = 1000)$x_hist, train()$x_hist, tolerance = 1e-6)
  expect_bad_argument(train(batch_size = 0), "batch_size")
  expect_bad_argument(neural_network(dist ~ speed, cars, batch_size = 5), "batch_size")
  expect_bad_argument(neural_network(dist ~ speed, cars, update = "adam"), "update")
})
