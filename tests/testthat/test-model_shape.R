target <- matrix(1:6, 2, dimnames = list(from = c("p", "q"), to = c("a", "b", "c")))
start <- list(m = 0 * target, v = c(u = 0, w = 0), s = 0)
distance <- function(z) sum((z$m - target)^4) + sum((z$v - c(1, -1))^2) + (z$s - z$m["q", "a"])^2

test_that("a list start reaches f, and comes back, in its shape", {
  for (compile in c(TRUE, FALSE)) {
    fit <- minimize(
      function(z) sum((z$m - target)^2) + sum((z$v - c(1, -1))^2) + (z$s - z$m["q", "a"])^2, start,
      control = list(compile = compile)
    )
    expect_equal(fit$solution, list(m = target, v = c(u = 1, w = -1), s = 2), tolerance = 1e-6)
    expect_named(fit$x_opt[c(1, 2, 7, 9)], c("m[p,a]", "m[q,a]", "v[u]", "s"))
    expect_identical(colnames(fit$x_hist), names(fit$x_opt))
    expect_null(dim(fit$x_opt))
  }
  expect_equal(minimize(function(m) sum((m - target)^2), 0 * target)$solution, target + 0)
  expect_output(print(fit), "v: u = 1, w = -1")
})

test_that("bounds name parts, and are matched by their own names", {
  bounds <- function(...) {
    model <- as_lp_model(function(z) z$s, start, ...)
    lapply(model[c("lower", "upper", "integer")], unname)
  }
  expect_equal(bounds(upper = list(s = 2))$upper, c(rep(Inf, 8), 2))
  expect_equal(bounds(upper = c(s = 2))$upper, c(rep(Inf, 8), 2))
  expect_equal(bounds(lower = list(v = c(w = 2, u = 1)))$lower[7:9], c(1, 2, -Inf))
  for (given in list(target[2:1, c(3, 1, 2)], t(target), as.data.frame(target), 1:6)) {
    expect_equal(bounds(upper = list(m = given))$upper[1:6], 1:6)
  }
  expect_equal(which(bounds(integer = c("s", "v[w]"))$integer), 8:9)
  expect_equal(which(bounds(integer = list(v = c(TRUE, FALSE)))$integer), 7)
  expect_true(all(bounds(integer = TRUE)$integer))
})

test_that("mistakes in the start and its parts are named", {
  refused <- function(pattern, f = distance, x = start, ...) {
    expect_error(minimize(f, x, ...), pattern, class = "optimlab_error_argument")
  }
  refused("name of its own", x = list(1, 2))
  refused("name of its own", x = list(a = 1, a = 2))
  refused("`x\\$a` must be a numeric", x = list(a = "1"))
  refused("`x\\$a` must be a numeric", x = list(a = list(b = 1)))
  refused("`x\\$a` must be finite", x = list(a = NA_real_))
  refused("`upper` names `open`", upper = list(open = 1))
  refused("`upper` names `open`", upper = c(open = 1))
  refused("`lower\\$m` must be 1 or 2 x 3 numbers", lower = list(m = 1:2))
  refused("`integer` names `open`", integer = "open")
  refused("`lower` cannot be Inf", lower = list(s = Inf))
  refused("`f` uses `ship`", function(z) sum(z$ship))
  refused("`constraints` uses `ship`", constraints = function(z) sum(z$ship) <= 1)
})

test_that("data, gradients and vcov() work with a list start", {
  y <- c(2.1, 3.4, 1.9, 4.2, 2.8)
  loss <- function(p, data) -sum(dnorm(data, p$mean, p$sd, log = TRUE))
  fit <- minimize(loss, list(mean = 0, sd = 1), data = y, lower = list(sd = 0.01))
  spread <- sqrt(mean((y - mean(y))^2))
  expect_equal(fit$solution, list(mean = mean(y), sd = spread), tolerance = 1e-6)
  expect_equal(diag(vcov(fit)), c(mean = 1 / 5, sd = 1 / 10) * spread^2, tolerance = 1e-5)
  expect_no_warning(own <- minimize(
    function(p) (p$a - 1)^2 + sum((p$b - 2:3)^2), list(a = 0, b = c(0, 0)),
    gradient = function(p) list(b = 2 * (p$b - 2:3), a = 2 * (p$a - 1)),
    control = list(compile = FALSE)
  ))
  expect_equal(unname(own$x_opt), 1:3, tolerance = 1e-7)
})
