test_engines("each tolerance stops at the first iterate that meets it", {
  f <- function(x) bowl(x) + 1
  path <- cbind(3 * 0.975^(0:1999), 4 * 0.8^(0:1999))
  values <- apply(path, 1, f)
  first <- list(
    f_abs = 1 + which(-diff(values) < 1e-5)[1],
    f_rel = 1 + which(-diff(values) < 1e-5 * values[-2000])[1],
    grad_norm = which(sqrt((path[, 1] / 4)^2 + (2 * path[, 2])^2) < 1e-5)[1],
    step_norm = 1 + which(sqrt(rowSums(diff(path)^2)) < 1e-5)[1]
  )
  for (rule in names(first)) {
    run <- gradient_descent(f, c(3, 4), K = 2000, control = replace(engine(), rule, 1e-5))
    expect_identical(run$status, "converged")
    expect_match(run$message, rule)
    expect_equal(c(nrow(run$x_hist), length(run$f_hist)), rep(first[[rule]], 2))
    expect_equal(run$iterations, first[[rule]] - 1)
  }
})

test_engines("every descent method converges by every rule on an offset bowl", {
  f <- function(x) bowl(x - c(1, 2)) + 3
  for (rule in c("f_abs", "f_rel", "grad_norm", "step_norm")) {
    control <- replace(engine(), rule, 1e-6)
    runs <- list(
      steepest_descent(f, c(3, 4), K = 500, control = control),
      steepest_descent(f, c(3, 4), K = 500, search = "exact", control = control),
      newton_descent(f, c(3, 4), control = control)
    )
    for (run in runs) {
      expect_identical(run$status, "converged")
      expect_near(run$x_opt, c(1, 2), 0.02)
    }
  }
})

test_engines("a plateau is never called converged", {
  for (solve in solvers[1:3]) {
    for (control in list(engine(), engine(f_abs = 1e-6), engine(grad_norm = 1e-6))) {
      run <- solve(function(x) floor(x)^2, 2.5, control = control)
      expect_identical(run$status, "stalled")
      expect_match(run$message, "Nothing moved.*flat")
    }
  }
})

test_engines("jumping across a valley, or creeping down a slope, is not convergence", {
  run <- gradient_descent(function(x) x^2, 1, a = 1, control = engine(f_abs = 1e-6))
  expect_identical(run$status, "iteration_limit")
  run <- gradient_descent(function(x) x / 1000, 1, control = engine(f_abs = 1e-3))
  expect_identical(run$status, "stalled")
})

test_that("the check of the end point also works with many variables", {
  x <- rep(1, 400)
  tight <- list(grad_norm = 1e-6)
  expect_identical(gradient_descent(function(x) sum(x^2), x, control = tight)$status, "converged")
  expect_match(
    gradient_descent(function(x) sum(floor(x)), x + 0.5, control = tight)$message, "flat"
  )
  expect_identical(
    gradient_descent(function(x) -sum(x^2), 0 * x, control = tight)$status, "stalled"
  )
})

test_engines("K = 1 and a target met at the start give one row", {
  expect_identical(
    gradient_descent(bowl, c(3, 4), K = 1, control = engine())$x_hist, rbind(c(3, 4))
  )
  expect_identical(simulated_annealing(bowl, c(3, 4), 1, 1, 1, 1, control = engine())$A_k, NA_real_)
  for (solve in solvers) {
    run <- solve(bowl, c(3, 4), control = engine(target = 20))
    expect_identical(run[c("f_hist", "status")], list(f_hist = 17.125, status = "converged"))
  }
  hill <- gradient_descent(function(x) -x^2, 2, maximize = TRUE, control = engine(target = -1))
  expect_identical(which(hill$f_hist >= -1), length(hill$f_hist))
})

test_that("limits on evaluations and time hold, even within a line search", {
  for (solve in solvers) {
    spy <- recorded(bowl)
    run <- solve(spy$f, c(3, 4), control = list(max_evals = 12))
    expect_identical(run$status, "evaluation_limit")
    expect_identical(nrow(spy$points()), 12L)
  }
  limit <- list(max_time = 0.05, history = FALSE)
  expect_identical(
    gradient_descent(schaffer, 3:4, 0.02, 1e14, control = limit)$status, "time_limit"
  )
  run <- steepest_descent(bowl, 3:4, g = 1e9, search = "full_grid", control = limit)
  expect_identical(run$status, "time_limit")
})

test_engines("the callback sees each iterate and can stop the run", {
  seen <- list()
  watcher <- function(state) {
    seen[[state$k]] <<- state
    state$k == 7
  }
  run <- gradient_descent(bowl, c(a = 3, b = 4), control = engine(callback = watcher))
  expect_identical(run$status, "stopped")
  expect_identical(t(sapply(seen, `[[`, "x")), run$x_hist)
  expect_identical(sapply(seen, `[[`, "f"), run$f_hist)
})

test_that("a thinned history is even, keeps both ends, and changes nothing else", {
  anneal <- function(K, history) {
    withr::with_seed(
      1, simulated_annealing(bowl, 3:4, 1, 5, 0.99, K, control = list(history = history))
    )
  }
  for (K in c(3, 4, 17, 64, 65, 1000)) {
    full <- anneal(K, TRUE)
    expect_null(full$k_hist)
    for (rows in c(2, 3, 7, 16)[c(2, 3, 7, 16) < K]) {
      thin <- anneal(K, rows)
      k <- thin$k_hist
      expect_true(length(k) <= rows && length(k) >= rows / 2)
      expect_identical(range(k), c(1, K))
      expect_lte(length(unique(diff(k[-length(k)]))), 1)
      expect_identical(thin$x_hist, full$x_hist[k, ])
      expect_identical(thin$t_k, full$t_k[k])
      expect_identical(thin$x_opt, full$x_opt)
    }
  }
  expect_identical(anneal(50, FALSE)$k_hist, c(1, 50))
})

test_that("a long history is whole when the run stops early", {
  run <- gradient_descent(function(x) -x, 0, 1, 1e12, control = list(target = -2e5))
  expect_identical(run$x_hist, matrix(as.double(0:2e5)))
})

test_that("a history that would pass 256 MB is thinned with a message", {
  skip_on_cran()
  expect_message(
    run <- gradient_descent(function(x) sum(x), numeric(999), 1, 33000),
    class = "optimlab_message_thinned"
  )
  expect_lt(object.size(run$x_hist), 256e6)
  expect_identical(run$x_hist[, 999], 1 - run$k_hist)
  expect_identical(max(run$k_hist), 33000)
})

test_that("a long run shows a progress bar, and a short one does not", {
  expect_silent(gradient_descent(bowl, 3:4, control = list(progress = TRUE, compile = FALSE)))
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE, cli.default_handler = NULL)
  shown <- capture_messages(
    gradient_descent(bowl, 3:4, control = list(progress = TRUE, compile = FALSE))
  )
  expect_match(paste(shown, collapse = ""), "best f")
  expect_silent(gradient_descent(bowl, 3:4, control = list(progress = FALSE, compile = FALSE)))
})

test_that("options are checked, in a list and in the constructor", {
  expect_identical(
    gradient_descent(bowl, 3:4, control = optimlab_control(f_abs = 0.01))$x_hist,
    gradient_descent(bowl, 3:4, control = list(f_abs = 0.01))$x_hist
  )
  expect_bad_argument(
    gradient_descent(bowl, 3:4, control = list(max_tme = 1)), "control", "`max_time`"
  )
  expect_bad_argument(optimlab_control(max_tme = 1), "control", "`max_time`")
  expect_bad_argument(gradient_descent(bowl, 3:4, control = list(maxit = 1)), "control", "`K`")
  expect_bad_argument(gradient_descent(bowl, 3:4, control = list(1)), "control")
  expect_bad_argument(gradient_descent(bowl, 3:4, control = 1), "control")
  for (name in names(default_control)) {
    for (bad in list(NA, "1", 1:2)) {
      control <- stats::setNames(list(bad), name)
      expect_bad_argument(gradient_descent(bowl, 3:4, control = control), paste0("control$", name))
    }
  }
})

test_that("each solver takes the options that it uses, and refuses the rest", {
  settings <- list(
    f_abs = 1e-9, f_rel = 1e-9, grad_norm = 1e-9, step_norm = 1e-9, target = 0, max_time = 60,
    max_evals = 500, history = 5, compile = FALSE, progress = FALSE, threads = 1, steps = 3,
    callback = function(state) FALSE, on_error = "avoid", on_outside = "move", cache = FALSE,
    draws = rep(0.5, 99)
  )
  expect_setequal(names(settings), names(optimlab_control()))
  accepted <- function(solver, ...) {
    Filter(function(name) {
      error <- tryCatch(solver(..., control = settings[name]), optimlab_error = identity)
      if (inherits(error, "error")) expect_identical(error$arg, paste0("control$", name))
      !inherits(error, "error")
    }, names(settings))
  }
  always <- c("max_time", "history", "progress")
  edges <- data.frame(from = 1:2, to = 2:3, weight = 1)
  expect_setequal(accepted(dijkstra, edges, 1), c(always, "steps"))
  expect_setequal(accepted(knapsack, 1:3, 3:1, 4), c(always, "steps"))

  model <- lp_model(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2))
  for (solver in c(solve_lp, solve_qp, simplex_algorithm, vertex_simplex)) {
    expect_setequal(accepted(solver, model), c(always, "callback"))
  }
  model$integer[] <- TRUE
  for (solver in c(solve_lp, solve_milp)) {
    expect_setequal(accepted(solver, model), c(always, "callback", "target", "threads"))
  }
  for (cities in c(3, 8, 15)) {
    expect_setequal(
      accepted(solve_tsp, cbind(cos(1:cities), sin(1:cities)), K = 2),
      c(always, "callback", "target", "max_evals", "steps")
    )
  }

  refused <- function(...) setdiff(names(settings), accepted(...))
  bowl <- function(x) sum((x - 1)^2)
  rules <- c("f_abs", "f_rel", "grad_norm", "step_norm")
  expect_setequal(refused(gradient_descent, bowl, c(0, 0)), c("cache", "draws"))
  expect_setequal(refused(minimize, bowl, c(0, 0)), c("cache", "draws", "steps"))
  expect_setequal(refused(broyden_descent, bowl, c(0, 0)), c("cache", "draws", "on_outside"))
  expect_setequal(refused(particle_swarm, bowl, c(0, 0), 3, K = 2), c(rules, "cache", "draws"))
  expect_setequal(refused(tabu_search, bowl, space = "binary", n_vars = 3, K = 2), rules)
})

test_that("a tour of any size checks the options of its method", {
  for (cities in c(3, 8, 15)) {
    points <- cbind(cos(1:cities), sin(1:cities))
    for (method in c("auto", "tabu_search", "genetic_algorithm")) {
      error <- expect_error(solve_tsp(points, method = method, kicks = 3), class = "optimlab_error")
      expect_identical(error$arg, "kicks")
    }
    expect_error(solve_tsp(points, method = "tabu_search", tenure = -1), "`tenure`")
  }
})

test_that("no method passes over an argument that it has no use for", {
  run <- gradient_descent(function(x) x^2, 1, K = 3)
  paths <- dijkstra(data.frame(from = 1:2, to = 2:3, weight = 1), 1)
  model <- lp_model(rbind(c(2, 1)), 10, c(3, 2))
  for (object in list(run, paths, solve_lp(model), compare_runs(run, run))) {
    for (generic in c(print, as.data.frame)) {
      expect_error(generic(object, digts = 3), "`digts`", class = "optimlab_error_argument")
    }
    expect_output(print(list(object), digits = 3, quote = FALSE))
    expect_s3_class(data.frame(object), "data.frame")
  }
})
