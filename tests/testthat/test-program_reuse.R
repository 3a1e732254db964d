# Whether the call gets a program that an earlier one left.
reuses <- function(f, x, ...) {
  program <- compile_function(f, x, list(...), as.double(f(x, ...)))$program
  on.exit(cpp_release(program))
  cpp_is_reused(program)
}

# Fits each data set in turn, and expects the minimum that `expected` gives for it.
expect_refits <- function(fit, sets, expected) {
  for (set in sets) expect_equal(unname(fit(set)$x_opt), expected(set), tolerance = 1e-7)
}

test_that("a reused program gives the numbers of one that is compiled for the new data", {
  verdicts <- lapply(1:200, compare_with_fresh)
  expect_identical(which(vapply(verdicts, function(v) "wrong reuse" %in% v, NA)), integer())
  expect_gt(sum(unlist(verdicts) == "reused"), 150)
})

test_that("the usual ways to refit reuse the program", {
  withr::local_seed(1)
  filter <- function(p, y) {
    level <- y[1]
    total <- 0
    for (t in seq_along(y)[-1]) {
      if (is.na(y[t])) next
      total <- total + (y[t] - level)^2 + p[2] * y[t - 1]
      level <- level + p[1] * (y[t] - level)
    }
    total
  }
  ways <- list(
    function(d) reuses(filter, c(0.5, 1), y = d$y),
    function(d) reuses(function(p) -sum(dgamma(abs(d$y), p[1], p[2], log = TRUE)), c(1, 2)),
    function(d) reuses(function(p) -sum(dpois(d$count, exp(p[1] + p[2] * d$y), TRUE)), c(0, 0)),
    function(d) reuses(function(p, data) with(data, mean((y - p * count)^2)), 1, data = d),
    function(d) reuses(function(p) sum((d[["y"]] - cbind(1, d$count) %*% p)^2), c(0, 0)),
    function(d) reuses(function(p) sum(ifelse(d$count > 1, d$y * p, p^2)) / sd(d$y), 1),
    function(d) {
      X <- stats::model.matrix(~count, d)
      y <- stats::model.response(stats::model.frame(y ~ count, d))
      reuses(function(p) -sum(dnorm(y, drop(X %*% p[1:2]), exp(p[3]), log = TRUE)), numeric(3))
    },
    function(d) reuses(function(p, ...) sum(stats::dnorm(..., sd = p)), 1, d$y, mean = d$y[[2]])
  )
  all <- data.frame(y = rnorm(40), count = rpois(40, 2), note = paste("case", 1:40))
  for (way in ways) {
    way(all)
    for (i in 1:3) expect_true(way(all[sample(40, replace = TRUE), ]))
  }
})

test_that("a refit does not depend on the fits before it", {
  withr::local_seed(2)
  sets <- replicate(4, round(rgamma(30, 3), 1) + 0.1, FALSE)
  fit <- function(y) {
    result <- minimize(function(p) -sum(dgamma(y, exp(p[1]), exp(p[2]), log = TRUE)), c(0, 0))
    result[c("x_hist", "f_hist")]
  }
  forwards <- lapply(sets, fit)
  for (k in 1:10) minimize(function(x) abs(x)^(k + 1), 1)
  expect_identical(rev(lapply(rev(sets), fit)), forwards)
})

test_that("values that shape a program are never stale", {
  # Each matters only past 0, where the start does not look.
  beyond <- function(inner) minimize(function(p) if (p < 0) 1e3 - p else inner(p), -1)
  y <- c(3, 7, 12)
  expect_refits(function(i) beyond(function(p) (p - y[i])^2), 1:3, function(i) y[[i]])
  expect_refits(function(i) beyond(function(p) ((p * y)[i] - 84)^2), 1:3, function(i) 84 / y[[i]])
  expect_refits(
    function(k) beyond(function(p) p^k - p), c(2, 3, 4, 2), function(k) k^(-1 / (k - 1))
  )
  expect_refits(
    function(z) beyond(function(p) if (z > 2) (p - 5)^2 else (p - z)^2), c(1, 3, 2, 4),
    function(z) if (z > 2) 5 else z
  )
  expect_refits(
    function(z) beyond(function(p) sum((p - z[!is.na(z)])^2)), list(1:3, c(1L, NA, 9L), 4:6),
    function(z) mean(z, na.rm = TRUE)
  )
  expect_refits(
    function(z) beyond(function(p) (p - z["a"])^2), list(c(a = 1, b = 2), c(b = 1, a = 2)),
    function(z) z[["a"]]
  )
  many <- stats::setNames(1:12 + 0, letters[1:12])
  expect_refits(
    function(z) beyond(function(p) (p - z)[["c"]]^2), list(many, rev(many), 2 * many),
    function(z) z[["c"]]
  )
  expect_refits(
    function(g) beyond(function(p) (g(p) - 2)^2), list(sqrt, exp, function(p) p, function(p) 2 * p),
    function(g) stats::uniroot(function(p) g(p) - 2, c(0, 9), tol = 1e-12)$root
  )
  expect_refits(
    function(z) beyond(function(p) (p - stats::approxfun(1:2, z)(1.5))^2), list(1:2, 4:5), mean
  )
  long <- function(z) {
    beyond(function(p) {
      total <- 0
      for (i in 1:300) total <- total + (p - z[i]^2)^2 / 300
      total
    })
  }
  expect_refits(long, list(sin(1:300), cos(1:300) + 1), function(z) mean(z^2))
})

test_that("data that were one object, or equal, may come apart", {
  f <- function(p, a, b) if (p < 0) 1e3 - p else sum((p - a)^2 + (p - b)^2 + (p - 1)^2)
  same <- c(1, 1)
  sets <- list(list(same, same), list(same, c(4, 7)), list(1, 1), list(4, 7), list(0, 2))
  expect_refits(
    function(set) minimize(f, -1, a = set[[1]], b = set[[2]]), sets,
    function(set) (mean(set[[1]]) + mean(set[[2]]) + 1) / 3
  )
  maker <- function(centre) function(p) (p - centre)^2
  both <- function(pair) {
    minimize(function(p) if (p < 0) 1e3 - p else pair[[1]](p) + pair[[2]](p), -1)
  }
  one <- maker(2)
  expect_equal(both(list(one, one))$x_opt, 2)
  expect_equal(both(list(one, maker(6)))$x_opt, 4)
})

test_that("a name that has come to mean something else is noticed", {
  f <- function(p, y) if (p < 0) 1e3 - p else (p - mean(y))^2 + getOption("optimlab.test", 0)
  expect_equal(minimize(f, -1, y = c(1, 5))$x_opt, 3)
  expect_equal(withr::with_options(list(optimlab.test = 2), minimize(f, -1, y = c(1, 5))$f_opt), 2)
  mean.numeric <- function(x, ...) 4 # nolint: object_name_linter.
  expect_equal(minimize(f, -1, y = c(1, 5))$x_opt, 4)
  mean <- function(x) 5
  expect_equal(minimize(f, -1, y = c(1, 5))$x_opt, 5)
})

test_that("an objective notices new methods and settings", {
  y <- c(1, 2, 4, 5, 9, 8)
  centred <- objective(function(p) (p - mean(y))^2, 0)
  mean.numeric <- function(x, ...) 7 # nolint: object_name_linter.
  expect_equal(c(centred$value(0), centred$gradient(0)), c(49, -14))

  group <- gl(3, 2)
  squares <- function(b) sum((y - stats::model.matrix(~group) %*% b)^2)
  compiled <- objective(squares, numeric(3))
  withr::local_options(contrasts = c("contr.sum", "contr.poly"))
  expect_equal(compiled$value(c(1, 2, 3)), squares(c(1, 2, 3)))
  expect_identical(compiled$engine, "compiled")
})

test_that("a data.table that changes in place gives its new numbers", {
  table <- data.table::data.table(y = c(1, 2))
  f <- function(p) if (p < 0) 1e3 - p else sum((table$y - p)^2)
  expect_identical(minimize(f, -1)$engine, "compiled")
  data.table::set(table, 1L, "y", 8)
  expect_equal(minimize(f, -1)$x_opt, 5)
})

test_that("a run keeps its data while another uses the same function", {
  f <- function(p, y) sum((p - y)^2) + sum((p - y)^4)
  minimize(f, 0, y = c(0, 1))
  inner <- function(state) expect_equal(minimize(f, 0, y = c(10, 12))$x_opt, 11) && FALSE
  expect_equal(minimize(f, 0, y = c(2, 4), control = list(callback = inner))$x_opt, 3)
})

test_that("a kept program keeps nothing else of the user's alive", {
  freed <- FALSE
  finalizer <- function(frame) freed <<- TRUE
  fit <- function(y) {
    reg.finalizer(environment(), finalizer)
    minimize(function(p) sum((p - y)^2), 0)$x_opt
  }
  expect_equal(fit(c(1, 2)), 1.5)
  gc()
  expect_true(freed)
})

test_that("an objective takes new data as arguments", {
  f <- function(p, y, k = 1) k * sum((y - p)^2)
  compiled <- objective(f, 0, y = c(1, 2, 3))
  other <- c(4, 5, 9)
  expect_identical(compiled(1, y = other), f(1, other))
  expect_identical(compiled$value(1, y = other), f(1, other))
  expect_identical(compiled$gradient(0, y = other), -36)
  expect_identical(compiled$gradient(0, y = 1:2, k = 2), -12)
  expect_identical(compiled$hessian(0, k = 3), matrix(18))
  expect_identical(auto_grad(compiled, 0, y = other), -36)
  fit <- minimize(compiled, 0, y = other)
  expect_identical(fit$engine, "compiled")
  expect_equal(fit$x_opt, 6)
  capped <- minimize(compiled, 0, y = other, inequality = function(p, most) p - most, most = 5)
  expect_equal(capped$x_opt, 5)
  by_optim <- stats::optim(0, compiled$value, compiled$gradient, y = other, method = "BFGS")
  expect_equal(by_optim$par, 6)
  expect_identical(compiled$gradient(0), -12)
  expect_identical(objective(f, 0, 5)$value(0, y = 7), 49)
  expect_identical(objective(function(p, values) values - p, 0, val = 5)(0, values = 7), 7)

  expect_error(compiled$value(0, yy = other), "no argument `yy`", class = "optimlab_error_argument")
  expect_error(compiled(0, other), "need the name", class = "optimlab_error_argument")
  expect_error(minimize(compiled, 0, z = 1), "no argument `z`", class = "optimlab_error_argument")

  size <- length(serialize(compiled, NULL))
  compiled$value(0, y = stats::runif(1e4))
  expect_lt(length(serialize(compiled, NULL)), size + 1000)
  expect_identical(unserialize(serialize(compiled, NULL))$gradient(0, y = other), -36)
})
