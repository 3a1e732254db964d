# Loops become vector code where their passes allow it, and long vectors have kernels of their own.

# A loop over `i` with three scalars and two arrays, whose statements may read what any pass wrote.
# Every statement contracts, so that finite differences stay meaningful over hundreds of passes.
random_loop <- function() {
  pick <- function(...) sample(list(...), 1)[[1]]
  index <- function() pick("i", "i", "i - 1", "i + 1", "n + 1 - i", "where[i]", "1", "i %/% 2")
  given <- function() pick("x[1]", "x[2]", "x[3]", "0.3", "i / n", sprintf("y[%s]", index()))
  element <- function() sprintf("%s[%s]", pick("u", "v"), index())
  atom <- function() pick(given(), given(), given(), element(), pick("a", "b"))
  term <- function(depth = 2) {
    if (depth == 0) return(atom())
    form <- pick(
      "sin(A)", "(A + B) / 3", "(A - B) / 3", "sin(A) * cos(B) / 2", "exp(-(A)^2)", "A / 2",
      "log1p((A)^2) / 2", "A / (3 + (B)^2)", "sum(sin(c(A, B, 1))) / 4", "cos(A)^3 / 2",
      "ifelse(y[i] > 0, A, B) / 2", "ifelse(x[1] > y[i], A, B) / 2", "sum(u[i + 0:1] * x[1:2]) / 4"
    )
    sub("B", sprintf("(%s)", term(depth - 1)), sub("A", sprintf("(%s)", term(depth - 1)), form))
  }
  test <- function() pick("y[i] > x[1]", "y[i] < 0 || i / n > x[2]", "y[i]^2 < x[3] && i > 9")
  statement <- function(depth = 1) {
    scalar <- pick("a", "b")
    forms <- list(
      function() sprintf("s <- s %s %s", pick("+", "-"), term()),
      function() sprintf("s <- %s %s s", term(), pick("+", "-")),
      function() sprintf("s <- s + %s - %s", term(1), term(1)),
      function() sprintf("%s <- %s", scalar, term()),
      function() sprintf("%s <- %s", element(), term()),
      function() sprintf("%1$s <- %2$s %3$s x[2] * %1$s", scalar, given(), pick("+", "-")),
      function() sprintf("u[i] <- x[3] * u[i - 1] %s %s - %s", pick("+", "-"), given(), given()),
      function() pick("{w <- a; a <- b; b <- w}", "v[i] <- s / n", "s <- 0", "if (i == 290) break"),
      function() sprintf("if (%s) %s", pick("i %% 3 == 0", "y[i] > x[1]", "i > 2"), statement(0)),
      function() sprintf("if (y[i] > 0) { %s; next }", statement(0)),
      function() sprintf("if (%s) %s else %s", test(), statement(0), statement(0)),
      function() sprintf("if (%s) { if (%s) next; %s }", test(), test(), statement(0)),
      function() sprintf("for (j in %s) { %s }", pick("1:2", "seq_len(i %% 3)"), statement(0))
    )
    forms[[sample.int(length(forms) - if (depth == 0) 5 else 0, 1)]]()
  }
  loop <- function() {
    body <- paste(replicate(sample(4, 1), statement()), collapse = "\n")
    sprintf("for (i in %s) {\n%s\n}", pick("2:(n - 1)", "(n - 1):2", "seq(2, n - 1, 2)"), body)
  }
  n <- sample(c(300, 600), 1)
  between <- function() pick("", "s <- s + sum(sin(u) * v)", "u[2 + (x[1] > 0)] <- a")
  code <- c(
    "function(x) {", sprintf("s <- 0; a <- %s; b <- x[1] * x[3]", pick("0", "x[2]")),
    sprintf("u <- %s; v <- %s", pick("numeric(n)", "y * x[1]"), pick("y", "u", "sin(y + x[2])")),
    replicate(sample(2, 1), c(loop(), between())),
    pick("s / n + x[1]", "s / n + a * b + mean(u * v)", "mean(sin(u)) + v[n - 1] * x[2] + a"), "}"
  )
  data <- list(n = n, y = sin(seq_len(n)^2), where = sample(n, replace = TRUE))
  eval(parse(text = code, keep.source = FALSE)[[1]], list2env(data, parent = globalenv()))
}

program_of <- function(f, x) cpp_program_size(attr(objective(f, x), "state")$attempt$program)

test_that("random loops agree with R, whatever their passes share", {
  for (seed in seq_len(as.integer(Sys.getenv("OPTIMLAB_RANDOM_LOOPS", "60")))) {
    set.seed(seed)
    expect_faithful(random_loop(), runif(3, 0.2, 0.7))
  }
})

# A loop over 600 residuals `r`, with a total `s`, a second number `u` and a vector `out`.
residual_loop <- function(pass) {
  data <- list(y = 2 * sin(1:600), t = cos((1:600)^2), censored = 1:600 %% 3 == 0)
  code <- bquote(function(x) {
    s <- 0
    u <- 1
    out <- numeric(600)
    for (i in 1:600) {
      r <- y[i] - x[1] - x[2] * t[i]
      .(pass)
    }
    (s + u + sum(out * t)) / 600
  })
  eval(code, list2env(data, parent = globalenv()))
}

test_that("branches on the data or on x become vector code", {
  passes <- expression(
    if (y[i] > 0) s <- s + exp(r),
    if (abs(r) <= 1) s <- s + r^2 / 2 else s <- s + abs(r) - 0.5,
    s <- s + if (r > 0) 0.9 * r else -0.1 * r,
    if (r > 1) s <- s + r - 0.5 else if (r < -1) s <- s - r - 0.5 else s <- r^2 / 2 + s,
    if (r > 0) if (r < x[1]) s <- s - r^3 else s <- s + r + x[2],
    `{`(if (r < 0) next, s <- s + r^2),
    `{`(if (r < 0) `{`(u <- u + r, if (r < -1) next), s <- s + r^2),
    if (r > -1 && r < 1 || t[i] > x[2]) s <- s + r^2,
    s <- s + max(c(r, -2 * r, x[1])) + min(c(r^2, 1, 2)),
    if (r > 0) out[i] <- r^2 else if (r < -1) out[601 - i] <- r,
    if (r > 0) s <- s + r^2 else u <- u - r^3,
    if (censored[i] && r > 0) s <- s - pnorm(r, log.p = TRUE) else s <- s - dnorm(r, log = TRUE),
    if (r > 0) s <- s + sum((x - r)^2),
    if (r > 0) for (j in 1:3) `{`(if (r > j / 2) break, s <- s + r^2 / j),
    if (r > 100) stop("too far") else s <- s + r^2,
    if (r > 0) s <- s + sqrt(r) * log(r) else s <- s + r * log(-r)
  )
  for (pass in passes) {
    f <- residual_loop(pass)
    program <- program_of(f, c(0.3, 0.6))
    expect_false(program$loops, label = deparse1(pass))
    expect_lt(program$operations, 100, label = deparse1(pass))
    expect_faithful(f, c(0.3, 0.6), tolerance = 1e-4)
  }
})

test_that("a recurrence through a branch rounds as R does", {
  passes <- expression(
    if (r < 0) u <- 0.1 + 0.2 * r^2 + 0.7 * u else u <- 0.1 + 0.7 * u,
    if (abs(r) > u) u <- abs(r),
    if (u > r) u <- u - 0.1 - r^2 else u <- r + u
  )
  for (pass in passes) {
    f <- residual_loop(pass)
    expect_equal(objective(f, c(0.3, 0.6))$value(c(0.2, 0.5)), f(c(0.2, 0.5)), tolerance = 1e-13)
    expect_faithful(f, c(0.3, 0.6))
  }
})

test_that("a loop stays one if x decides its length or an index, or if its arms are costly", {
  passes <- expression(
    if (r > 2.2) break else s <- s + r^2,
    if (r > 100) return(Inf) else s <- s + r^2,
    `{`(while (r > 0.5) r <- r / 2, s <- s + r^2),
    s <- s + r^2 * t[if (r > 0) 1 else 2],
    if (r > 100) s <- s + y[i + 1] else s <- s + r^2,
    if (r > 0) s <- s + lgamma(1 + r) else s <- s + lgamma(2 - r)
  )
  for (pass in passes) {
    f <- residual_loop(pass)
    expect_true(program_of(f, c(0.3, 0.6))$loops, label = deparse1(pass))
    expect_faithful(f, c(0.3, 0.6))
  }
})

test_that("a converted branch fails where R does, and only there", {
  # Each is in order while x[1] is positive, though the arm that is not taken is not.
  passes <- expression(
    if (sqrt(x[1]) > r) s <- s + r,
    if (sqrt(x[1]) > r) r,
    if (sqrt(x[1]) * r) s <- s + r,
    if (r > 0 && sqrt(x[1] * r) > 1) s <- s + r,
    if (r > 0) if (sqrt(x[1] * r) > 1) s <- s + r,
    if (x[1] > 0) s <- s + r else stop("negative"),
    if (r > 0) stopifnot(x[1] * r > 0)
  )
  for (pass in passes) {
    f <- residual_loop(pass)
    expect_false(program_of(f, c(0.3, 0.6))$loops, label = deparse1(pass))
    compiled <- objective(f, c(0.3, 0.6))
    kept <- attr(compiled, "state")$kept
    expect_equal(cpp_kept_evaluate(kept, c(0.5, 0.5), 0), f(c(0.5, 0.5)))
    expect_null(cpp_kept_evaluate(kept, c(-0.5, 0.5), 0))
    expect_error(suppressWarnings(compiled$value(c(-0.5, 0.5))))
  }
})

test_that("a tie counts in a converted branch, but leaves no trace from an arm not taken", {
  hinge <- residual_loop(quote(if (x[1] > 0) s <- s + x[1] + x[2]))
  expect_equal(objective(hinge, c(1, 1))$gradient(c(1, 0)), c(1, 1))
  at_tie <- cpp_kept_evaluate(attr(objective(hinge, c(1, 1)), "state")$kept, c(0, 0), 1)
  expect_false(is.null(attr(at_tie, "doubt")))
  # Some of the jumps are so near that a search for the tie would run into them.
  plain <- residual_loop(quote(if (x[2] > sin(i)) s <- s + r^2))
  ties <- expression(
    sqrt(abs(x[1])), r / x[1], x[1]^0.5, max(c(x[1], 0, -1)), floor(x[1]), if (x[1] > 0) r else 1
  )
  for (tie in ties) {
    for (arm in list(bquote(s <- s + .(tie)), bquote(if (r < 100) s <- s + .(tie)))) {
      f <- residual_loop(bquote(if (x[2] > sin(i)) s <- s + r^2 else .(arm)))
      expect_false(program_of(f, c(0.5, 0.5))$loops, label = deparse1(arm))
      kept <- attr(objective(f, c(0.5, 0.5)), "state")$kept
      expect_equal(cpp_kept_evaluate(kept, c(0, 1), 1), auto_grad(plain, c(0, 1)))
      expect_equal(cpp_kept_evaluate(kept, c(0, 1), 2), auto_hessian(plain, c(0, 1)))
    }
  }
})

test_that("an arm that compiles only when the loop is written out still does", {
  expect_faithful(function(x) {
    total <- 0
    for (i in 1:300) if (x[1] > sin(i)) total <- total + sum(x[-(i %% 3 + 1)]^2) / 300
    total
  }, c(0.3, 0.5, 0.7))
})

test_that("a loop with a branch has the optimum of its vector form", {
  loop <- residual_loop(quote(if (r > 0) s <- s + 0.9 * r else s <- s - 0.1 * r))
  vector <- function(x) {
    r <- y - x[1] - x[2] * t
    (sum(pmax(0.9 * r, -0.1 * r)) + 1) / 600
  }
  environment(vector) <- environment(loop)
  expect_equal(minimize(loop, c(0, 0))$f_opt, minimize(vector, c(0, 0))$f_opt, tolerance = 1e-6)
})

test_that("recurrences keep the order of their roundings", {
  y <- sin(1:1000)
  compensated <- function(x) {
    total <- lost <- 0
    for (value in y) {
      term <- value / x - lost
      larger <- total + term
      lost <- (larger - total) - term
      total <- larger
    }
    lost
  }
  clock <- function(x) {
    time <- 0
    seen <- numeric(1000)
    for (i in 1:1000) {
      time <- time + x
      seen[i] <- floor(time)
    }
    sum(seen)
  }
  for (f in list(compensated, clock)) {
    compiled <- objective(f, 0.3)
    expect_identical(compiled$engine, "compiled")
    expect_identical(compiled$value(0.1), f(0.1))
  }
})

test_that("a check inside a loop still leaves its point to R", {
  y <- seq(1, 2, length.out = 400)
  f <- function(x) {
    total <- 0
    for (i in seq_along(y)) total <- total + dpois(floor(y[i] * x[1]) * x[2], 3)
    total
  }
  compiled <- objective(f, c(2, 1))
  expect_identical(compiled$engine, "compiled")
  expect_equal(compiled$value(c(2, -1)), f(c(2, -1)))
})

test_that("functions of long vectors are R's to the last few digits, at any argument", {
  set.seed(1)
  unusual <- c(0, 1, -1, Inf, -Inf, NaN, 5e-324, 1e-310, 1e308, 709.5, -709.5, -745, 710, 1 + 2^-52)
  y <- c(unusual, runif(300, -40, 40), runif(300, -1, 2), 10^runif(300, -300, 300), -2^(-60:9))
  functions <- list(
    exp, log, log1p, plogis, function(a) plogis(a, log.p = TRUE), function(a) a^3,
    function(a) a^-6, function(a) a^16, function(a) a^-1
  )
  for (g in functions) {
    expected <- suppressWarnings(g(y))
    compiled <- suppressWarnings(objective(function(x) g(y * x[1])[x[2]], c(1, 20)))
    expect_identical(compiled$engine, "compiled")
    actual <- suppressWarnings(vapply(seq_along(y), function(i) compiled$value(c(1, i)), 0))
    ordinary <- is.finite(expected) & abs(expected) > 1e-300
    expect_lt(max(abs(actual / expected - 1)[ordinary]), 10 * .Machine$double.eps)
    expect_equal(actual[!ordinary], expected[!ordinary])
  }
})

test_that("long sums have the right derivatives, however they are used", {
  set.seed(1)
  y <- rnorm(1100)
  objectives <- list(
    function(p) -sum(log(p[1] * dnorm(y, p[2], p[3]) + (1 - p[1]) * dnorm(y, p[4], exp(p[5])))),
    function(p) log(sum(exp(p[1] * y + p[2]))) * mean((y - p[3])^4 / (1 + p[4]^2)) + p[5],
    function(p) mean(atan2(y * p[1], p[2]) + (y^2 + p[3])^p[4] + pnorm(y - p[5])),
    function(p) mean((y - p[1]) * (y - p[1]) * (y > p[2]) + pmax(y * p[3], p[4]) / p[5]),
    function(p) mean((y + p[1]) / (y + p[1]) - (y * p[2] + y * p[2]) * (p[3] + y * p[3])),
    function(p) mean(sin(y * sum(cos(y * p[1] + p[2]) / 1000) + p[3]))
  )
  for (f in objectives) expect_faithful(f, c(0.4, 0.3, 1.2, 0.7, 0.2))
  expect_faithful(function(x) mean((x[-1] - x[-600]^2)^2 * x[1] + exp(x[-1])), y[1:600] / 3)
})

test_that("a gradient does not depend on the calls before it", {
  y <- sin(1:2000)
  compiled <- objective(function(p) sum(log1p(exp(p[1] * y + p[2]))) / 3, c(1, 1))
  first <- compiled$gradient(c(1, 2))
  for (k in 1:3) compiled$gradient(c(k, 0))
  expect_identical(compiled$gradient(c(1, 2)), first)
  for (k in 1:3) compiled$value(c(k, 0))
  expect_identical(compiled$gradient(c(1, 2)), first)
})

test_that("long sums overflow as R's do, and a discarded NaN leaves no trace", {
  y <- c(sin(1:999), 0)
  growth <- function(x) sum(exp(x * y) + 1)
  expect_identical(objective(growth, 1)$value(800), Inf)
  expect_faithful(function(x) sum(pmax(log((y * x)^2), -3) + 1), 2)
})

test_that("a short loop around longer ones becomes one vector with them", {
  pairs <- function(x) {
    points <- matrix(x, ncol = 2)
    total <- 0
    for (i in 1:29) {
      for (j in (i + 1):30) total <- total + (1 + sum((points[i, ] - points[j, ])^2))^-3
    }
    total
  }
  others <- function(x) {
    total <- 0
    for (i in 1:30) for (j in 1:29) total <- total + sin(x[i] * x[-i][j])
    total
  }
  x <- sin(1:60)
  expect_lt(program_of(pairs, x)$operations, 30)
  expect_faithful(pairs, x)
  expect_faithful(others, x)
})

test_that("a sum over an array is not disturbed by later changes to the array", {
  y <- sin(1:600)
  expect_faithful(function(x) {
    u <- y
    for (i in 1:600) u[i] <- x[1] * y[i]
    before <- sum(exp(u) * 2)
    for (i in 1:600) if (y[i] > x[2]) u[i] <- x[2]
    (before + sum(u^2)) / 600
  }, c(0.5, 0.2))
})

test_that("products with a tall matrix have the right derivatives", {
  set.seed(1)
  X <- matrix(rnorm(1103 * 11), ncol = 11)
  y <- rbinom(1103, 1, 0.5)
  b <- rnorm(11) / 5
  compiled <- objective(function(b) sum(log1p(exp(X %*% b)) - y * (X %*% b)), b)
  p <- plogis(drop(X %*% b))
  expect_equal(compiled$gradient(b), drop(crossprod(X, p - y)), tolerance = 1e-12)
  expect_equal(compiled$hessian(b), crossprod(X, p * (1 - p) * X), tolerance = 1e-12)
})
