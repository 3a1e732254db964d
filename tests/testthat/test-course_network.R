gates <- data.frame(a = c(0, 0, 1, 1), b = c(0, 1, 0, 1), y = c(0, 1, 1, 0))

test_that("backpropagation agrees with differences, for every activation and loss", {
  withr::local_seed(1)
  inputs <- matrix(rnorm(30), 10)
  for (case in split(expand.grid(activation = 1:3, output = 1:3, classes = c(1, 3)), 1:18)) {
    sizes <- as.integer(c(3, 4, 2, case$classes))
    count <- sum((sizes[-4] + 1) * sizes[-1])
    targets <- diag(3)[sample(3, 10, TRUE), seq_len(case$classes), drop = FALSE]
    design <- named_design(c(list(sizes = sizes), case))
    loss <- cpp_network_objective(design, inputs, targets, 0.01, count)
    weights <- rnorm(count)
    expect_near(auto_grad(loss, weights), num_grad(loss, weights), 1e-7)
  }
})

test_that("XOR is learnt, as numbers and as classes", {
  withr::local_seed(1)
  expect_near(predict(neural_network(y ~ a + b, gates, 4)), gates$y, 0.02)
  expect_identical(predict(neural_network(y == 1 ~ a + b, gates, 4), gates), gates$y == 1)
  slow <- neural_network(
    factor(y) ~ ., gates, 6, method = "gradient_descent", a = 0.5, loss = "mse"
  )
  expect_identical(predict(slow), factor(gates$y))
})

test_that("without a hidden layer it is lm, or glm", {
  withr::local_seed(1)
  line <- neural_network(mpg ~ wt + factor(cyl), mtcars, NULL, decay = 0)
  expect_near(predict(line, mtcars), fitted(lm(mpg ~ wt + factor(cyl), mtcars)))
  logit <- neural_network(am ~ wt, mtcars, NULL, loss = "cross_entropy", decay = 0)
  expect_near(predict(logit), fitted(glm(am ~ wt, binomial, mtcars)), 1e-5)
})

test_that("on unseen irises it does as well as nnet, and survives saving", {
  skip_if_not_installed("nnet")
  withr::local_seed(1)
  train <- sample(150, 100)
  network <- unserialize(serialize(neural_network(Species ~ ., iris[train, ], 4), NULL))
  peer <- nnet::nnet(Species ~ ., iris[train, ], size = 4, decay = 0.01, trace = FALSE)
  right <- function(classes) sum(classes == iris$Species[-train])
  expect_gte(
    right(predict(network, iris[-train, ])),
    right(predict(peer, iris[-train, ], type = "class")) - 2
  )
  expect_equal(rowSums(predict(network, iris[1:3, ], "probability")), rep(1, 3))
  expect_identical(lapply(network$weights, dim), list(c(5L, 4L), c(5L, 3L)))
  expect_output(print(network), "4-4-3 \\(tanh\\), 35 weights")
})

test_that("missing values and bad input are handled", {
  network <- withr::with_seed(1, neural_network(y ~ a + b, rbind(gates, NA), 2))
  expect_identical(is.na(predict(network, data.frame(a = c(NA, 1), b = 0))), c(TRUE, FALSE))
  expect_bad_argument(predict(network, data.frame(a = 1)), "newdata")
  expect_bad_argument(neural_network(~a, gates), "formula")
  expect_bad_argument(neural_network(y ~ nothing, gates), "formula")
  expect_bad_argument(neural_network(y ~ a, gates, 0), "hidden")
  expect_bad_argument(neural_network(y ~ a, gates, c(1e4, 1e4)), "hidden", "too large")
  expect_bad_argument(neural_network(mpg ~ wt, mtcars, loss = "cross_entropy"), "loss")
})
