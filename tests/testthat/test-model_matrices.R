# Code in `x` with three values, each of which is affine, convex or concave as asked.
random_formula <- function(curvature, depth) {
  numbers <- function(count = 3) round(stats::rnorm(count), 1)
  same <- function() random_formula(curvature, depth - 1)
  affine <- function() random_formula(0, depth - 1)
  if (depth <= 0) return(bquote((.(numbers()) * x[.(sample(4, 3, TRUE))] + .(numbers(1)))))
  switch(sample(if (curvature == 0) 7 else 12, 1),
    bquote((.(same()) + .(same()))),
    bquote((.(same()) - .(random_formula(-curvature, depth - 1)))),
    bquote((.(random_formula(-curvature, depth - 1)) / -2)),
    bquote(cumsum(rev(.(same())))),
    bquote(drop(.(matrix(numbers(9), 3)) %*% .(affine()))),
    bquote((mean(.(same())) + .(numbers()))),
    bquote(ifelse(.(numbers() > 0), .(same()), .(same()))),
    bquote((.(curvature) * abs(.(affine())))),
    bquote(.(if (curvature > 0) quote(pmax) else quote(pmin))(.(same()), .(same()), .(numbers(1)))),
    bquote(rep(.(if (curvature > 0) quote(max) else quote(min))(.(same())), 3)),
    bquote((function(r) .(curvature) * r * (0.8 - (r < 0)))(.(affine()))),
    bquote((function(r) .(curvature) * ifelse(r >= 1, 2 * r - 2, 1 - r))(.(affine())))
  )
}

function_of_x <- function(code) as.function(c(formals(function(x) NULL), code), globalenv())

test_that("with the variables fixed, a rewritten model has the value of its function", {
  set.seed(1)
  for (trial in 1:80) {
    curvature <- sample(c(-1, 1), 1)
    f <- function_of_x(call("sum", random_formula(curvature, 3)))
    model <- as_lp_model(f, numeric(4), maximize = curvature < 0)
    x <- stats::rnorm(4)
    model$lower[1:4] <- model$upper[1:4] <- x
    expect_equal(solve_lp(model)$f_opt, f(x), tolerance = 1e-8, info = deparse(f))
  }
})

test_that("a kink that is used the wrong way is never rewritten", {
  set.seed(2)
  read <- 0
  for (trial in 1:60) {
    g <- function_of_x(bquote(.(random_formula(1, 2)) - .(random_formula(sample(c(-1, 1), 1), 1))))
    model <- tryCatch(
      as_lp_model(function(x) 0, numeric(4), inequality = g),
      optimlab_error_nonlinear = function(e) NULL
    )
    if (is.null(model)) next
    read <- read + 1
    x <- stats::rnorm(4)
    model$lower[1:4] <- model$upper[1:4] <- x
    status_with <- function(room) {
      model$rhs[1:3] <- model$rhs[1:3] + g(x) + room
      solve_lp(model)$status
    }
    expect_identical(c(status_with(1e-4), status_with(c(1, -1e-4, 1))), c("optimal", "infeasible"))
  }
  expect_true(read > 20 && read < 60)
})

test_that("quadratic objectives are read exactly", {
  set.seed(3)
  S <- matrix(stats::rnorm(36), 6)
  X <- matrix(stats::rnorm(1800), 300)
  forms <- list(
    function(x) drop(t(x) %*% S %*% x) + 2, function(x) sum(outer(x, x) * S) - sum(x),
    function(x) mean((1:300 - X %*% x)^2), function(x) stats::var(drop(X %*% x)),
    function(x) (x[1] - 1) * (2 - x[2]) + sum(diff(x)^c(2, 1, 2, 0, 2)),
    function(x) {
      total <- 0
      for (i in 1:300) total <- 0.99 * total + (X[i, 1] - x[i %% 6 + 1])^2
      total
    }
  )
  for (f in forms) {
    model <- as_lp_model(f, numeric(6))
    x <- stats::rnorm(6)
    Q <- model$quadratic
    products <- Q$value * x[Q$row] * x[Q$column] / (1 + (Q$row == Q$column))
    expect_equal(sum(products) + sum(model$cost * x) + model$constant, f(x), tolerance = 1e-10)
  }
  sparse <- as_lp_model(function(x) (sum(x) - 1)^2 + sum(x^2), numeric(5000))
  expect_identical(nrow(sparse$quadratic), 5001L)
})

test_that("a model keeps the user's order, names and directions", {
  model <- as_lp_model(function(v) 5 + sum(1:2 * v$make) + abs(v$make[["a"]] - 1),
    list(make = c(a = 0, b = 0), on = 0), lower = 0, upper = list(on = 1), integer = "on",
    constraints = function(v) {
      list(some = sum(v$make) >= 2, same = v$make[1] == v$make[2], cap = v$make <= c(9, Inf) + v$on)
    }
  )
  expect_equal(model$cost, c("make[a]" = 1, "make[b]" = 2, on = 0, abs_1 = 1))
  expect_equal(model$rhs[1:4], c(some = 2, same = 0, "cap[a]" = 9, "cap[b]" = Inf))
  expect_identical(model$dir[1:3], c(">=", "=", "<="))
  expect_equal(unname(as.matrix(model)[1:3, 1:3]), rbind(c(1, 1, 0), c(1, -1, 0), c(1, 0, -1)))
  expect_equal(solve_milp(model)$f_opt, 8)
  for (format in list(c(write_mps, read_mps), c(write_lp, read_lp))) {
    path <- withr::local_tempfile()
    suppressMessages(suppressWarnings(format[[1]](model, path)))
    expect_equal(solve_milp(format[[2]](path))$f_opt, 8)
  }
})

test_that("what is not linear is named, however linear it looks at the start", {
  refused <- function(pattern, f = sum, ...) {
    expect_error(as_lp_model(f, c(1, 1), ...), pattern, class = "optimlab_error_nonlinear")
  }
  refused("`f` uses `exp`", function(x) sum(x) + exp(x[1] - 1e4))
  refused("`f` has an `if`", function(x) if (x[1] > 1e9) 0 else sum(x))
  refused("`f` tests the variables", function(x) sum(x) + (x[1] > 1e9))
  refused("`f` multiplies", function(x) x[1]^2 * x[2])
  refused("not convex", function(x) min(x))
  refused("not convex", constraints = function(x) abs(x[1]) == 1)
  refused("`area` multiplies", constraints = function(x) list(x >= 0, area = prod(x) <= 1))
  refused("not compiled because of `cospi", constraints = function(x) cospi(x[1]) <= 1)
  refused("not compiled because of `runif", function(x) sum(x) + 0 * runif(1))
})

test_that("models of ompr are converted", {
  skip_if_not_installed("ompr")
  model <- ompr::MIPModel() |>
    ompr::add_variable(take[i], i = 1:3, type = "binary") |>
    ompr::add_variable(extra, lb = -1, ub = 2.5) |>
    ompr::add_variable(whole, type = "integer", lb = 0) |>
    ompr::set_objective(ompr::sum_over(i * take[i], i = 1:3) + extra - whole + 7, "max") |>
    ompr::add_constraint(ompr::sum_over(take[i], i = 1:3) == 2) |>
    ompr::add_constraint(2 * whole >= extra - 2)
  solved <- solve_milp(as_lp_model(model))
  expect_equal(solved$f_opt, 14)
  expect_equal(solved$x_opt[c("take[1]", "take[3]", "extra")], c(0, 1, 2), ignore_attr = TRUE)
})

test_that("problems of ROI are converted", {
  skip_if_not_installed("ROI")
  rows <- ROI::L_constraint(rbind(c(1, 1, 1), c(1, -1, 0)), c("<=", "=="), c(4.5, 0))
  mixed <- ROI::OP(
    ROI::L_objective(c(1, 3, -1), names = c("a", "b", "c")), rows, types = c("I", "C", "C"),
    bounds = ROI::V_bound(li = 3, lb = -1, nobj = 3), maximum = TRUE
  )
  expect_equal(solve_milp(as_lp_model(mixed))$x_opt, c(a = 2, b = 2, c = -1))
  expect_equal(solve_milp(as_lp_model(ROI::OP(1:2, types = c("B", "B"), maximum = TRUE)))$f_opt, 3)
  quadratic <- ROI::OP(ROI::Q_objective(rbind(c(2, 1), c(1, 2)), c(-3, -3)))
  expect_equal(unname(solve_qp(as_lp_model(quadratic))$x_opt), c(1, 1), tolerance = 1e-7)
  curved <- ROI::OP(1:2, ROI::Q_constraint(diag(2), 1:2, "<=", 1))
  expect_error(as_lp_model(curved), "linear constraints", class = "optimlab_error_nonlinear")
  expect_error(as_lp_model(cars), "a model of ompr or ROI", class = "optimlab_error_argument")
})
