y <- qgamma(ppoints(60), 3, 2)
z <- abs(sin(1:60))
group <- gl(3, 20)
frame <- data.frame(y, z, group)

test_that("one call that cannot be translated is left to R", {
  kernel <- function(t, a) exp(-a * t^2) * (2 + cospi(t))
  curve <- splinefun(1:10, sin(1:10))
  model <- lm(y ~ z, frame)
  expect_faithful_in_part(function(p) sum(psigamma(p[2], 2) - p[2] * cos(y - p[1])), c(1, 2))
  expect_faithful_in_part(function(p) sum((qgamma(1:3 / 4, p["a"], p["b"]) - 1)^2), c(a = 2, b = 1))
  expect_faithful_in_part(function(p) sum((pt(y, 5, ncp = p) - z)^2), 0.2)
  expect_faithful_in_part(function(p) log(integrate(kernel, 0, Inf, a = p)$value), 2)
  expect_faithful_in_part(function(p) integrate(function(t) kernel(t, p[1]), 0, p[2])[[1]]^2, 1:2)
  expect_faithful_in_part(function(p) {
    uniroot(function(r) sinpi(r / 2) - p, 0:1, tol = 1e-14)$root^2
  }, 0.3)
  expect_faithful_in_part(function(p) {
    parts <- eigen(diag(p) + 1 + upper.tri(diag(p)) / 9)
    max(parts$values) + parts$vectors[1, 1]^2
  }, c(1, 2, 4, 8, 3, 5, 7, 9))
  expect_faithful_in_part(function(power) {
    w <- (y^power - 1) / power
    log(sum(resid(lm(w ~ z))^2))
  }, 0.5)
  expect_faithful_in_part(function(p) p^2 - logLik(lm(y ~ I(z^p), frame)), 0.5)
  expect_faithful_in_part(function(p) (predict(model, data.frame(z = p)) - 2)^2, 0.5)
  expect_faithful_in_part(function(p) sum(curve(p), p^2), c(4, 5, 6))
  expect_faithful_in_part(function(p) sum((splinefun(0:3 / 3, p)(z) - y)^2), c(1, 2, 4, 3))
  expect_faithful_in_part(function(p) {
    total <- 0
    for (i in 1:300) total <- total + sum(sinpi(p[1] * z + i / 300)) * p[2]
    total
  }, c(1, 2))
})

test_that("pure calls on fixed data are made once, and the derivatives stay exact", {
  model <- glm(y ~ z, Gamma, frame)
  share <- ecdf(y)
  calls <- expression(
    coef(lm(y ~ z + group, frame)), summary(lm(y ~ z))$sigma, anova(lm(y ~ group))[1, 2],
    aggregate(y ~ group, frame, mean)$y, aggregate(y, list(group), function(v) mad(v))$x,
    aggregate(y, list(group), "max")$x, acf(y, 3, plot = FALSE)$acf, share(z), ecdf(z)(y),
    integrate(dnorm, 0, 1)$value, predict(model), vcov(model), splines::bs(z, df = 4),
    density(y)$bw, prcomp(cbind(y, z))$sdev, getOption("digits"), t.test(y)$p.value,
    optimize(function(t) (t - mean(y))^2, c(0, 9))$minimum, xtabs(y ~ group, frame)
  )
  for (call in calls) expect_faithful(eval(bquote(function(p) sum((p - .(call))^2))), 1)
})

test_that("nothing with an effect is left to R, however it is wrapped", {
  withr::local_preserve_seed()
  withr::local_pdf(NULL)
  count <- 0
  counted <- function(t) {
    count <<- count + 1
    t
  }
  drawn <- function(t) t + 0 * runif(1)
  sum <- function(...) counted(base::sum(...))
  model <- lm(y ~ drawn(z))
  calls <- expression(
    integrate(function(t) counted(t * p), 0, 1)$value, integrate(drawn, 0, p)$value,
    integrate(function(t) t * p + 0 * stats::runif(1), 0, 1)$value, integrate("drawn", 0, 1)$value,
    integrate(function(t) do.call(paste0("dr", "awn"), list(t)), 0, p)$value,
    aggregate(y, list(group), "sum")$x[1], coef(lm(y ~ drawn(z)))[[1]], acf(y)$acf[2],
    predict(model, list(z = 1)), optimize(function(t) get("drawn")(t), 0:1)$minimum
  )
  for (call in calls) expect_false(compiles(eval(bquote(function(p) (p - .(call))^2)), 1))
})

test_that("a function is not called compiled where R would do all the work, or do it slower", {
  expect_false(compiles(function(x) -cospi(x), 3))
  expect_false(compiles(function(x) sum(sapply(y, function(v) cospi(v * x))), 3))
})

test_that("R's errors and warnings in a piece reach the user from their own function", {
  f <- function(p) 2 * uniroot(function(r) r - p, c(0, 1))$root
  expect_error(objective(f, 0.5)$value(3), "opposite sign")
  guarded <- function(p) tryCatch(f(p), error = function(e) -1)
  expect_identical(objective(guarded, 0.5)$value(3), -1)
  expect_warning(objective(function(p) 2 * qgamma(0.5, p), 1)$value(-1), "NaN")
  unused <- function(p) {
    uniroot(function(r) r - p, c(0, 1))
    p^2
  }
  expect_error(objective(unused, 0.5)$value(3), "opposite sign")
  turning <- function(p) sum(Mod(eigen(matrix(c(0, 1, p, 0), 2))$values))
  expect_equal(objective(turning, 4)$value(-9), 6)
})

test_that("a piece follows the data that it captures", {
  rate <- 1
  compiled <- objective(function(p) p * integrate(function(t) exp(-rate * t), 0, p)$value, 1)
  rate <- 2
  expect_equal(compiled$value(1), (1 - exp(-2)) / 2)
  scaled <- objective(function(p) p * getOption("optimlab_test_scale", 2), 1)
  withr::local_options(optimlab_test_scale = 5)
  expect_identical(scaled$gradient(1), 5)
})

test_that("the slope of a piece is found at any scale of its argument", {
  f <- function(p) log(qgamma(0.3, 2, p[1])) + p[2]
  for (at in c(1e-3, 1, 30, 1e4)) {
    expect_equal(objective(f, c(1, 1))$gradient(c(at, 0)), c(-1 / at, 1), tolerance = 1e-8)
  }
  g <- function(p) sinpi(p[1]) * p[2]
  for (at in c(0, 1e-14, 1e6 + 0.25)) {
    expect_equal(objective(g, c(1, 1))$gradient(c(at, 1))[[1]], pi * cospi(at), tolerance = 1e-8)
  }
})

test_that("solvers reach the same optimum with a piece as by callback, in fewer evaluations", {
  X <- cbind(1, outer(1:60, 1:7, function(i, j) sin(i * j)))
  f <- function(p) sum(qgamma(0.5, 1 + exp(2 * p[9])) - exp(p[9]) * cos(y - X %*% p[-9]))
  partly <- minimize(f, rep(0.1, 9))
  in_r <- minimize(f, rep(0.1, 9), control = list(compile = FALSE))
  expect_identical(c(partly$status, partly$engine), c("converged", "compiled"))
  expect_equal(partly$x_opt, in_r$x_opt, tolerance = 1e-5)
  expect_lt(partly$evaluations, in_r$evaluations / 2)
  expect_message(auto_grad(f, rep(0.1, 9)), "qgamma", class = "optimlab_message_differences")

  search <- function(threads) {
    withr::with_seed(1, particle_swarm(f, rep(-1, 9), 1, K = 5, control = list(threads = threads)))
  }
  expect_identical(search(2)$f_hist, search(1)$f_hist)
})

test_that("sorting and factorizations of any ordinary size have exact derivatives", {
  long <- sin(1:5000)
  expect_faithful(function(p) sum(sort(long * p[1] + cos(1:5000) * p[2]) * 1:5000) / 1e6, 1:2,
    tolerance = 1e-3
  )
  tied <- function(p) sum(rank(c(p, p, 1, 2)) * 1:6) * p[1]
  expect_identical(objective(tied, c(3, 4))$value(c(1, 5)), tied(c(1, 5)))
  gaps <- outer(1:130, 1:130, "-")
  expect_faithful(function(p) {
    K <- exp(-abs(gaps) * p[1]) + sin(gaps) * p[2] + diag(130)
    R <- chol(crossprod(K))
    determinant(K)$modulus + sum(solve(K, long[1:130])^2) + sum(backsolve(R, long[1:130])^2)
  }, c(0.5, 2))
})
