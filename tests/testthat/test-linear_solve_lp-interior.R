workshop <- lp_model(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2))

test_that("the interior-point method ends at a proven vertex", {
  withr::local_seed(1)
  agree <- replicate(100, {
    model <- random_sparse_model(sample.int(25, 1), sample.int(25, 1))
    run <- solve_lp(model, method = "interior", presolve = runif(1) < 0.5)
    at_vertex <- run$status != "optimal" || solve_lp(model, start = run)$iterations == 0
    same_answer(run, solve_lp(model, method = "dual")) && has_proof(model, run) && at_vertex
  })
  expect_true(all(agree))
})

test_that("the crossover leaves the middle of an optimal face", {
  assignment <- transportation_model(matrix(1, 12, 12), rep(1, 12), rep(1, 12))
  run <- solve_lp(assignment, method = "interior", control = list(history = TRUE))
  expect_equal(unname(run$x_hist[run$iterations + 1, ]), rep(1 / 12, 144), tolerance = 1e-6)
  expect_setequal(run$x_opt, 0:1)
  expect_equal(run$f_opt, 12)
  expect_gt(run$pivots, 0)

  ranges <- c("duals", "rhs_ranges", "cost_ranges")
  expect_equal(solve_lp(workshop, method = "interior")[ranges], solve_lp(workshop)[ranges])
})

test_that("it keeps its limit, and refuses a start", {
  expect_identical(solve_lp(workshop, method = "interior", K = 2)$status, "iteration_limit")
  expect_error(
    solve_lp(workshop, method = "interior", start = solve_lp(workshop)),
    class = "optimlab_error_argument"
  )
})

test_that("the central path is drawn beside the simplex method's", {
  run <- solve_lp(workshop, method = "interior")
  expect_true(all(run$x_hist[1:5, ] > 0, as.matrix(workshop) %*% t(run$x_hist[1:5, ]) < c(10, 15)))
  corners <- simplex_algorithm(workshop)
  layers <- keyed_layers(lp_result_scene(run, NULL, beside = corners)$layers)
  drawn <- function(key) unname(as.matrix(Find(function(layer) layer$key == key, layers)$data))
  expect_equal(drawn("simplex algorithm"), unname(corners$x_hist))

  # On the path, the gradient of the barrier is a multiple of the costs.
  pulls <- apply(drawn("central path")[15:40, ], 1, function(x) {
    drop((1 / (c(10, 15) - drop(as.matrix(workshop) %*% x))) %*% as.matrix(workshop)) - 1 / x
  })
  expect_equal(pulls[1, ] / pulls[2, ], rep(3 / 2, 26), tolerance = 1e-4)
  expect_error(plot(run, beside = 1), class = "optimlab_error_argument")
})

test_that("the default changes method on a dense tall model", {
  withr::local_seed(2)
  n <- 1500
  X <- matrix(rnorm(n * 60), n)
  entries <- data.frame(
    row = seq_len(n), column = c(col(X), 60 + seq_len(2 * n)), value = c(X, rep(c(1, -1), each = n))
  )
  model <- lp_model(
    entries, rnorm(n), rep(0:1, c(60, 2 * n)),
    dir = "=", maximize = FALSE, lower = rep(c(-Inf, 0), c(60, 2 * n))
  )
  run <- solve_lp(model)
  expect_identical(run$method, "interior point")
  # The default that the usage shows is the one that runs.
  expect_identical(solve_lp(model, method = formals(solve_lp)$method)$method, run$method)
  expect_equal(run$f_opt, sum(run$duals * model$rhs))
  expect_lt(max(abs(run$duals %*% X), abs(run$duals) - 1), 1e-8)
})

test_that("sifting a wide model gives the dual method's answer", {
  withr::local_seed(3)
  distance <- abs(outer(runif(110), runif(110), "-")) + runif(110^2, 0, 0.01)
  supply <- sample(5:20, 110, TRUE)
  plain <- transportation_model(distance, supply, sample(supply))
  short <- transportation_model(distance, supply, supply + 1)
  gains <- replace(plain, c("maximize", "dir"), list(TRUE, "<="))
  endless <- replace(plain, c("maximize", "dir"), list(TRUE, ">="))
  bounded <- replace(plain, c("lower", "upper"), list(c(1, -1, numeric(110^2 - 2)), 3))
  for (model in list(plain, short, gains, endless, bounded)) {
    expect_true(same_answer(solve_lp(model), solve_lp(model, method = "dual")))
  }
})
