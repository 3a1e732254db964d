normal_nll <- function(x, mean, sd) -sum(dnorm(x, mean, sd, log = TRUE))

# The exact negative log-likelihood of y ~ N(mean, covariance).
gaussian_nll <- function(y, mean, covariance) {
  root <- chol(covariance)
  sum(backsolve(root, y - mean, transpose = TRUE)^2) / 2 + sum(log(diag(root))) +
    length(y) * log(2 * pi) / 2
}

# The marginal likelihood at the start, and its gradient.
marginal_at_start <- function(joint, start, random = "u") {
  f <- attr(minimize(joint, start, random = random, K = 1), "objective")
  x <- unlist(start[setdiff(names(start), random)], use.names = FALSE)
  problem <- prepare_problem(call_frame(list(f = f), list()), f, x, list())
  on.exit(release(problem))
  list(f = f, x = x, value = problem$value, gradient = c(cpp_solver_derivative(problem, 1)))
}

expect_exact_gradient <- function(at) {
  differences <- vapply(seq_along(at$x), function(j) {
    step <- replace(0 * at$x, j, 1e-5)
    (at$f(at$x + step) - at$f(at$x - step)) / 2e-5
  }, 0)
  expect_equal(at$gradient, differences, tolerance = 1e-7)
}

# Only this share of the differences between the groups is kept.
one_way <- function(share = 1) {
  withr::local_seed(1)
  group <- rep(1:8, each = 5)
  y <- rnorm(8, sd = 2)[group] + rnorm(40)
  y <- 10 + y - (1 - share) * ave(y, group)
  list(
    y = y, group = group, start = list(mean = 0, sd = 1, sd_u = 1, u = numeric(8)),
    joint = function(p) normal_nll(y, p$mean + p$u[group], p$sd) + normal_nll(p$u, 0, p$sd_u)
  )
}

test_that("crossed Gaussian effects have their exact likelihood, modes and variances", {
  withr::local_seed(1)
  # The larger design fills in, and its factor has several wide panels.
  for (size in list(c(12, 5, 40), c(170, 150, 1100))) {
    a <- sample.int(size[[1]], size[[3]], replace = TRUE)
    b <- sample.int(size[[2]], size[[3]], replace = TRUE)
    y <- rnorm(size[[1]])[a] + rnorm(size[[2]])[b] + rnorm(size[[3]])
    joint <- function(p) {
      normal_nll(y, p$mean + p$a[a] + p$b[b], p$sd[1]) + normal_nll(p$a, 0, p$sd[2]) +
        normal_nll(p$b, 0, p$sd[3])
    }
    start <- list(a = numeric(size[[1]]), mean = 0.2, b = numeric(size[[2]]), sd = c(1.2, 0.7, 2))
    Z <- cbind(outer(a, seq_len(size[[1]]), "=="), outer(b, seq_len(size[[2]]), "=="))
    at <- marginal_at_start(joint, start, c("a", "b"))
    covariance <- 1.2^2 * diag(length(y)) + 0.7^2 * outer(a, a, "==") + 4 * outer(b, b, "==")
    expect_equal(at$value, gaussian_nll(y, 0.2, covariance), tolerance = 1e-12)
    expect_exact_gradient(at)

    fit <- minimize(joint, start, random = c("a", "b"))
    sd <- fit$solution$sd
    inverse <- solve(crossprod(Z) / sd[[1]]^2 + diag(rep(sd[2:3], size[1:2])^-2))
    effects <- random_effects(fit)
    expect_equal(effects$conditional.sd, sqrt(diag(inverse)))
    expect_equal(effects$estimate, c(inverse %*% crossprod(Z, y - fit$solution$mean)) / sd[[1]]^2)
  }
})

test_that("a Gaussian state-space model has its exact likelihood, as a loop too", {
  y <- as.double(Nile) / 100
  joint <- function(p) {
    total <- normal_nll(p$u[1], 0, p$q / sqrt(1 - p$a^2))
    for (t in 2:100) total <- total - dnorm(p$u[t], p$a * p$u[t - 1], p$q, log = TRUE)
    total + normal_nll(y, p$mean + p$u, p$r)
  }
  at <- marginal_at_start(joint, list(mean = 9, a = 0.8, q = 0.5, r = 1.1, u = numeric(100)))
  covariance <- 0.25 / 0.36 * 0.8^abs(outer(1:100, 1:100, "-")) + 1.21 * diag(100)
  expect_equal(at$value, gaussian_nll(y, 9, covariance), tolerance = 1e-12)
  expect_exact_gradient(at)
})

test_that("the gradient is exact for every kind of operation", {
  withr::local_seed(2)
  g <- rep(1:4, 5)
  y <- rpois(20, 3)
  x <- runif(20)
  terms <- list(
    function(e, s) -dpois(y, exp(e), log = TRUE),
    function(e, s) -dbinom(y, 9, plogis(e), log = TRUE),
    function(e, s) -dbinom(y, 9, pnorm(e * s), log = TRUE),
    function(e, s) -dnbinom(y, size = s * exp(e / 3), mu = exp(e), log = TRUE),
    function(e, s) -dgamma(y + 1, exp(e), s, log = TRUE),
    function(e, s) -dt((y - e) / s, 3 + s, log = TRUE),
    function(e, s) -dweibull(y + 1, s, exp(e), log = TRUE),
    function(e, s) -dbeta(x, exp(e), s, log = TRUE),
    function(e, s) -dnorm(y, e, s + exp(e), log = TRUE),
    function(e, s) -pnorm(y, e, s, log.p = TRUE),
    function(e, s) (y - (1 + e^2)^(s * e / 4))^2,
    function(e, s) (x - atan2(e, s + e^2) * tanh(e) + sqrt(s + cos(e)^2))^2,
    function(e, s) ifelse(e > -50 * x, (y - e)^2 * s, log(-e)) + pmax(e, -9, s - 20)^4,
    function(e, s) if (e[1] > 0.45) (y - e)^2 * s else (y - e)^4
  )
  for (term in terms) {
    joint <- function(p) sum(term(p$b + p$u[g] + x * p$u[5], p$s)) + normal_nll(p$u, 0, p$sd)
    start <- list(b = 0.4, s = 1.3, sd = 0.6, u = numeric(5))
    expect_exact_gradient(marginal_at_start(joint, start))
  }
})

test_that("published fits are reproduced", {
  # The rails of Pinheiro and Bates (2000), and the orange trees as lme4 fits them.
  travel <- c(55, 53, 54, 26, 37, 32, 78, 91, 85, 92, 100, 96, 49, 51, 50, 80, 85, 83)
  rail <- function(p) {
    normal_nll(travel, p$mean + rep(p$u, each = 3), p$sd[1]) + normal_nll(p$u, 0, p$sd[2])
  }
  start <- list(mean = 0, sd = c(1, 1), u = numeric(6))
  expect_equal(minimize(rail, start, random = "u")$f_opt, 64.28002, tolerance = 1e-6)
  reml <- minimize(rail, start, random = c("mean", "u"), lower = 0)
  expect_equal(unname(coef(reml)), c(4.020779, 24.80547), tolerance = 1e-5)
  expect_equal(c(logLik(reml)), -61.0885, tolerance = 1e-6)
  expect_equal(random_effects(reml)$std.error[[1]], 10.17104, tolerance = 1e-5)

  trees <- as.list(Orange)
  growth <- function(p) {
    size <- (p$top + p$u[trees$Tree]) / (1 + exp((p$middle - trees$age) / p$scale))
    normal_nll(trees$circumference, size, exp(p$log_sd[1])) + normal_nll(p$u, 0, exp(p$log_sd[2]))
  }
  start <- list(top = 200, middle = 700, scale = 350, log_sd = c(0, 0), u = numeric(5))
  fit <- minimize(growth, start, random = "u")
  expect_equal(unname(coef(fit)[1:3]), c(192.053, 727.906, 348.073), tolerance = 1e-5)
  expect_equal(AIC(fit), 273.1438, tolerance = 1e-6)
})

test_that("standard errors and profiles are those of the exact likelihood", {
  model <- one_way()
  fit <- minimize(model$joint, model$start, random = "u", lower = list(sd = 0, sd_u = 0))
  together <- outer(model$group, model$group, "==")
  exact <- function(p) gaussian_nll(model$y, p[1], p[2]^2 * diag(40) + p[3]^2 * together)
  expect_equal(fit$status, "converged")
  expect_equal(colnames(fit$x_hist), c("mean", "sd", "sd_u"))
  expect_equal(names(fit$solution), names(model$start))
  expect_equal(vcov(fit), solve(optimHess(coef(fit), exact)), tolerance = 1e-4)
  expect_output(print(summary(fit)), "Std. Error")
  for (limit in confint(fit, "sd_u", method = "profile")) {
    held <- optim(coef(fit)[1:2], function(p) exact(c(p, limit)), method = "BFGS")
    expect_equal(held$value - fit$f_opt, qchisq(0.95, 1) / 2, tolerance = 1e-3)
  }
  mode <- function(p) (mean(model$y[1:5]) - p[1]) * p[3]^2 / (p[3]^2 + p[2]^2 / 5)
  slope <- num_grad(mode, unname(coef(fit)))
  first <- random_effects(fit)[1, ]
  expect_equal(first$term, "u[1]")
  expect_equal(first$std.error^2, first$conditional.sd^2 + c(slope %*% vcov(fit) %*% slope))
})

test_that("a log-density, data, constraints and a saved result all work", {
  model <- one_way()
  plain <- minimize(model$joint, model$start, random = "u")
  density <- function(p, d) {
    -normal_nll(d$y, p$mean + p$u[d$group], p$sd) - normal_nll(p$u, 0, p$sd_u)
  }
  d <- data.frame(y = model$y, group = model$group, note = "confidential")
  fit <- minimize(density, model$start, d = d, random = "u", maximize = TRUE)
  expect_equal(logLik(fit), logLik(plain))
  bytes <- serialize(fit, NULL)
  expect_length(grepRaw("confidential", bytes), 0)
  expect_equal(random_effects(unserialize(bytes)), random_effects(plain), tolerance = 1e-5)

  tied <- minimize(density, model$start,
    d = d, ratio = 1, random = "u", maximize = TRUE,
    constraints = function(p, ratio) p$sd_u == ratio * p$sd
  )
  same <- function(p) model$joint(c(p, sd_u = p$sd))
  expect_equal(logLik(tied), logLik(minimize(same, model$start[-3], random = "u")))
})

test_that("a variance of zero is found however it is written", {
  model <- one_way(share = 0.1)
  spread <- sqrt(mean((model$y - mean(model$y))^2))
  for (form in list(list(identity, 0), list(sqrt, 0), list(exp, -Inf), list(identity, -Inf))) {
    to_sd <- form[[1]]
    joint <- function(p) model$joint(list(mean = p$mean, sd = p$sd, sd_u = to_sd(p$sd_u), u = p$u))
    fit <- minimize(joint, model$start, random = "u", lower = list(sd_u = form[[2]]))
    expect_equal(fit$status, "converged")
    expect_equal(fit$f_opt, normal_nll(model$y, mean(model$y), spread), tolerance = 1e-9)
    errors <- unname(summary(fit)$coefficients[, 2])
    expect_equal(errors, c(spread / sqrt(c(40, 80)), NA), tolerance = 1e-4)
    expect_equal(nrow(fit$x_hist), fit$iterations + 1)
  }
})

test_that("a run does not end at a variance of zero that is not the best", {
  model <- one_way()
  best <- minimize(model$joint, model$start, random = "u")$f_opt
  joint <- function(p) model$joint(list(mean = p$mean, sd = p$sd, sd_u = exp(p$sd_u), u = p$u))
  expect_equal(minimize(joint, replace(model$start, "sd_u", -40), random = "u")$f_opt, best)
  start <- replace(model$start, "sd_u", 1e-9)
  expect_equal(minimize(model$joint, start, random = "u", lower = list(sd_u = 0))$f_opt, best)
})

test_that("with no fixed parameter, the result is the integral", {
  fit <- minimize(function(p) exp(p$u) - 6 * p$u, list(u = 0), random = "u")
  expect_equal(fit$solution$u, log(6))
  expect_equal(c(logLik(fit)), 6 * log(6) - 6 + log(2 * pi / 6) / 2)
  expect_equal(random_effects(fit)$std.error, 1 / sqrt(6))
  saddle <- function(p) (p$u * p$v - 3)^2 + (p$u^2 + p$v^2) / 2
  modes <- minimize(saddle, list(u = 0, v = 0), random = c("u", "v"))$solution
  expect_equal(modes$u * modes$v, 2.5)
})

test_that("limits end a run with a result", {
  model <- one_way()
  run <- function(...) minimize(model$joint, model$start, random = "u", ...)
  expect_output(print(run(control = list(max_time = 1e-9))), "time_limit")
  expect_equal(run(control = list(max_evals = 3))$status, "evaluation_limit")
  expect_error(run(control = list(callback = function(state) stop("enough"))), "enough")
  expect_length(last_run()$solution$u, 8)
})

test_that("what has no Laplace approximation is refused", {
  model <- one_way()
  refuses <- function(pattern, kind = "argument", f = model$joint, x = model$start, random = "u",
                      ...) {
    class <- paste0("optimlab_error_", kind)
    expect_error(minimize(f, x, random = random, ...), pattern, class = class)
  }
  refuses("not a part", random = "v")
  refuses("names of parts", random = 4)
  refuses("list with named parts", x = c(a = 1, u = 1))
  refuses("cannot bound", lower = list(u = 0))
  refuses("cannot bound", upper = rep(20, 11))
  refuses("integer", integer = "u")
  refuses("gradient", gradient = identity)
  refuses("interior", method = "interior")
  refuses("compile", control = list(compile = FALSE))
  refuses("constrained", constraints = function(p) sum(p$u) == 0)
  refuses("runif", "compile", function(p) model$joint(p) + 0 * runif(1))
  refuses("fft", "compile", function(p) model$joint(p) + sum(Re(fft(p$u))))
  refuses("finite at the start", "objective", x = replace(model$start, "sd", 0))
  short <- function(p) sum((p$u[1:8] - p$m)^2)
  refuses("`u\\[9\\]`", "objective", short, list(m = 0, u = numeric(9)))
  no_density <- function(p) normal_nll(model$y, p$mean + p$u[model$group], p$sd)
  refuses("not positive definite", "objective", no_density, random = c("mean", "u"))
  refuses("maximize = TRUE", "objective", function(p) -model$joint(p))
  refuses("no smooth minimum", "objective", function(p) sum(exp(p$u)) + p$mean^2)
  walk <- function(p) sum((cumsum(p$u) - p$m)^2)
  refuses("Too many", "objective", walk, list(m = 1, u = numeric(6000)))
  expect_error(random_effects(minimize(function(x) x^2, 1)), class = "optimlab_error_argument")
})
