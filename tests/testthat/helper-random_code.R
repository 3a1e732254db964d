# Random R functions of a vector x of length 4, for comparing the compiler with R. Each production
# is a template in which S stands for a scalar, V and W for vectors of length 4 and 2, M and A for
# matrices of order 2 and 3, B and L for a single condition and four of them, and P for a statement.
# Within a long loop over `i`, Q is a statement, E a scalar and C a condition.

code_grammar <- lapply(list(
  S = expression(
    S + S, S - S, S * S, S / S, S^S, S^2, S^3, -S, S %% S, S %/% S, sin(S), cos(S), exp(S), log(S),
    sqrt(S), abs(S), tanh(S), atan(S), log1p(S), expm1(S), lgamma(S), floor(S), sign(S),
    atan2(S, S), sum(V), prod(W), mean(V), max(V), min(V, S), sd(V), var(V), V[2], V[[3]], W[3],
    M[1, 2], sum(M), sum(V[L]), sum(V, na.rm = TRUE), sum(L), sum(V[L]^2), length(V[L]),
    if (B) S else S, drop(W %*% W), sum(diag(M)), B * S, B + B, helper(S), helper(S, b = S),
    V[1 + B], M[1 + B, 2], plogis(S), pnorm(S, S), dnorm(S, S, S), dt(S, S, log = TRUE),
    dgamma(S, S, S), dbeta(S, S, S), dexp(S, S), dpois(3, S, log = TRUE), dbinom(2, 5, S),
    sum(sapply(1:300, function(t) sin(t / 300 * S))) / 300, with(list(a = S), a * S),
    c(p = S, q = S)["q"], (function(t) if (B) return(S) else t * S)(S), (k * k > 0L) + 0,
    det(M), determinant(M)$modulus, det(A), sum(solve(A) * 1:9), sum(chol(crossprod(A) + S)),
    mahalanobis(W, W, M), norm(M, "F"), norm(M), norm(V, "2"), median(V), median(V[-1]),
    quantile(V, 0.4, names = FALSE), mean(c(V, S), trim = 0.2), weighted.mean(V, V), cor(V, V),
    cov(V, V), which.max(V), V[which.min(V)], sum(V[which(L)]), length(which(L)), trigamma(S),
    dnbinom(3, S, S), dnbinom(2, S, mu = S), dgeom(2, S), dcauchy(S, S, S), dlogis(S, S, S),
    dunif(S, S, S), dchisq(S, S), dmultinom(0:3, prob = V), lchoose(S, 2), pweibull(S, S, S),
    pexp(S, S), plnorm(S, S, S), pcauchy(S, S, S), pgamma(S, S, S), pchisq(S, S), ppois(2, S),
    pbeta(S, S, S), pbinom(2, 5, S), pnbinom(2, S, mu = S), pt(S, S), qnorm(S, S, S), qlnorm(S),
    qexp(S, S), qweibull(S, S, S), qlogis(S, S, S), tryCatch(chol(M)[4], error = function(e) S),
    is.double(S) + is.logical(B) + is.matrix(M), as.integer(B), isTRUE(B) * S, switch(2, S, S),
    eval(quote(a * t), list(t = S)), relist(V, list(p = 0, q = 1:3))$q[2], rev(list(S, S))[[1]],
    (if (B) list(p = S) else list(p = S))$p, sum(series * V - lag(series, 0)),
    sum(diff(series * V)),
    sum(series * V - lag(series)), round(x[2], 1), sum((frame - V)^2), (class(S) == "numeric") * S,
    sum(as.matrix(transform(frame, fit = dose * V)) * 1:8), as.data.frame(M)$V2[1],
    sum(stats::filter(V, W, sides = 1), na.rm = TRUE), besselI(abs(S), 1), cospi(S), choose(S, 2),
    qgamma(0.3, S), eigen(crossprod(M), TRUE)$values[1], Mod(fft(V))[2], ecdf(data)(S), IQR(V),
    sum(named * V[2]), (named * S)["c"], sum(rows %*% W), drop(rows %*% W)[["d"]], named["b"] * S,
    sum(dnorm(named, S)), sum(sapply(named, helper, S)["e"]), as.list(named + S)$a,
    besselK(1 + S^2, 0.4, TRUE),
    uniroot(function(r) r + atan(r) - sin(a), c(-2, 2), tol = 1e-15)$root,
    sum(within(list(u = V), w <- u * S)$w), sum(subset(V, c(TRUE, FALSE, TRUE, NA))),
    integrate(function(t) helper(t, a)^2, 0, 1)$value, coef(lm(v ~ data))[[2]], mad(data) * S
  ),
  V = expression(
    V + V, V * W, S - V, V / S, V^2, W^V, exp(V), sqrt(V), abs(V), log(V), c(W, W), c(S, V[-1]),
    rev(V), cumsum(V), cumprod(V), rep(W, 2), rep(W, each = 2), ifelse(L, V, S), ifelse(L, W, V),
    pmax(V, S), pmin(W, V), V[c(4, 1, 1, 2)], as.vector(M), L * V, dnorm(V, S, log = TRUE),
    vapply(V, helper, 0), sapply(1:4, function(k) V[k] * k), pnorm(V, log.p = TRUE),
    sort(V), sort(V, decreasing = TRUE), order(V), V[order(V)], rank(V), cummax(V), cummin(V),
    W[kind], ave(V, kind), mapply(helper, V, W), unlist(Map(helper, V, b = S)), series * V,
    I(data) * V, Vectorize(function(t, u) if (t > u) t else u * t)(V, S), proportions(V),
    Reduce(helper, V, accumulate = TRUE), stats::filter(V, W, "recursive", init = W), c(scale(V)),
    seq(S, S, length.out = 4), approx(1:4, V, c(1, 1.5, 2.2, 4))$y, binomial()$linkinv(V + 0),
    binomial()$dev.resids(c(0, 1, 1, 0.5), plogis(V), 2), data.frame(p = V, q = S)[, "p"],
    pgamma(V, S, lower.tail = FALSE, log.p = TRUE), as.vector(sparse %*% V), append(W, W, 1),
    SSlogis(V, S, S, S), SSmicmen(V, S, S), eval(parse(text = "a * v")),
    pt(data, 3, S), sinpi(V), splinefun(1:4, data)(V), splinefun(1:4, V)(data),
    qr.resid(qr(cbind(1, data)), V), rowSums(abs(data.frame(p = V, q = V) / S))
  ),
  W = expression(
    W * W, W + S, head(V, 2), tail(V, 2), V[-(2:3)], V[c(TRUE, FALSE)], c(S, S), M[1, ], M[, 1 + B],
    rowSums(M), colMeans(M), drop(M %*% W), drop(W %*% M), diag(M), diff(V, lag = 2),
    diff(V, differences = 2), apply(M, 1, max), solve(M, W), backsolve(M, W), range(V),
    forwardsolve(M, W, transpose = TRUE), solve(A, V[-1])[-2], c(tapply(V, kind, prod)),
    c(rowsum(V + 0, kind)), sapply(split(V, kind), max), dist(A)[-1], rowMeans(M, na.rm = TRUE)
  ),
  M = expression(
    M %*% M, t(M), M * W, M + S, matrix(V, 2), matrix(V, 2, byrow = TRUE), outer(W, W),
    outer(W, W, "-"), crossprod(M), crossprod(M, M), tcrossprod(W), cbind(W, W), diag(W),
    W %*% t(W),
    solve(M), solve(M, M), chol(M), chol2inv(M), backsolve(M, M), toeplitz(W), cov(A[, -1]),
    cov2cor(M), kronecker(t(W), W), as.matrix(dist(M)), aperm(M), embed(V, 2)[-1, ]
  ),
  A = expression(A + S, A %*% A, t(A), matrix(c(V, S, V), 3), solve(A), A * V[-1]),
  B = expression(S < S, S >= S, S != S, B && B, B || B, !B, B & B, is.finite(S), is.na(S), any(L)),
  L = expression(V > S, V <= V, W < V, !L, L | L, is.finite(V)),
  P = expression(
    a <- S, b <- S, v <- V, w <- W, m <- M, v[2] <- S, v[c(1, 4)] <- W, m[2, ] <- W, v[L] <- S,
    v[1 + B] <- S, m[1 + B, 1] <- S, k <- k + 1L, if (B) P, if (B) P else P, if (B) return(S),
    `{`(l <- list(p = a), l$q <- W, l$q[1 + B] <- S, l[["p"]] <- NULL, w <- l[[1]]),
    `{`(d <- frame, d$fit <- V, v <- d$fit * d[, "dose"]), v[which(L)] <- S,
    (function(t) a <<- a / 2 + t)(x[2]), sapply(1:2, function(i) v[i] <<- v[i + 1] * S),
    `{`(P, P), `{`(old <- a, a <- b, b <- old), `{`(u <- v, P, v <- v + u),
    for (i in 1:3) `{`(P, if (B) break, v[i] <- S),
    for (i in 1:300) `{`(if (i %% 7 == 0) next, a <- sin(a + S), if (i > 297) P),
    for (i in 1:260) v[i %% 4 + 1] <- cos(v[(i + 1) %% 4 + 1] / 2 + S),
    for (i in seq_len(1 + B)) for (j in i:3) b <- b + j * S,
    for (e in V) a <- a / 2 + e, for (g in kind) a <- a / 2 + sum(V[kind == g]),
    `{`(n <- 0, while (n < 3 && B) `{`(n <- n + 1, if (B) next, a <- S)),
    `{`(r <- 0, repeat `{`(r <- r + 1, b <- S, if (r > 2 || B) break))
  ),
  Q = expression(
    if (C) Q, if (C) Q else Q, if (C) Q else if (C) Q else Q, `{`(Q, Q), if (C) `{`(Q, next),
    if (C) z <- z + E else z <- z - E, if (C) z <- E + z + E, z <- z + E, o[i] <- E, e <- E,
    if (C) o[i] <- E else z <- z + E, if (C) z <- z / 2 + E, if (e > 2.5) stop("far"),
    for (j in 1:2) `{`(if (C) break, z <- z + j * E), if (e > 2) z <- z + o[i + 1]
  ),
  E = expression(
    E + E, E * E, E / E, log(E), sqrt(E), abs(E), max(E, E), min(c(E, E, 1)), if (C) E else E,
    sum(w * E), dnorm(E, log = TRUE), dexp(1, E)
  ),
  C = expression(E > E, E <= E, C && C, C || C, !C, is.na(E), E, xor(C, C))
), as.list)

code_leaves <- list(
  S = expression(x[1], x[2], x[3], x[4], a, b, a, b, 2, 0.5, -1.5, 3L, 0, 1, level, data[2]),
  V = expression(x, v, v, data, 1:4, frame$dose), W = expression(w, x[2:3], c(0.5, 2)),
  A = expression(matrix(c(x, 1, v^2), 3), diag(3) + x[1:3] %o% x[2:4]),
  M = expression(m, matrix(data, 2)), B = expression(x[1] > 0, a < b, x[3] < 1, TRUE, level > 1),
  L = expression(x > 0, v < 1, data > 1), P = expression(a <- a * x[2], b <- b + a),
  Q = expression(z <- z + e^2, z <- z - x[3], o[i] <- e, if (e < x[4]) z <- z + e, next),
  E = expression(e, e, x[3], x[4], o[i], sin(i), 0.5, level),
  C = expression(e > 0, abs(e) < x[3], i %% 3 == 0, x[2] > sin(i), x[1] > 0)
)

random_code <- function(kind, depth) {
  choices <- if (depth <= 0 || stats::runif(1) < 0.1) code_leaves[[kind]] else code_grammar[[kind]]
  expand <- function(code) {
    if (is.name(code) && as.character(code) %in% names(code_grammar)) {
      return(random_code(as.character(code), depth - 1))
    }
    for (i in seq_along(code)[is.call(code)]) {
      if (is.language(code[[i]]) && nzchar(deparse1(code[[i]]))) code[[i]] <- expand(code[[i]])
    }
    code
  }
  expand(choices[[sample.int(length(choices), 1)]])
}

random_branching_loop <- function() {
  pass <- replicate(sample(2, 1), random_code("Q", sample(2:4, 1)))
  bquote(splice = TRUE, {
    o <- sin(1:260) * .(sample(list(0, 1, quote(x[2])), 1)[[1]])
    z <- .(sample(list(0, quote(a)), 1)[[1]])
    for (i in 1:260) {
      e <- x[1] - cos(i)
      ..(pass)
    }
    a <- a + z / 260 + .(sample(list(0, quote(mean(o)), quote(e)), 1)[[1]])
  })
}

random_function <- function() {
  start <- expression(a <- x[1], b <- 2, k <- 46339L, v <- x / 2, w <- x[3:4], m <- matrix(x, 2))
  steps <- replicate(sample(0:4, 1), random_code("P", 3))
  if (stats::runif(1) < 0.2) steps <- c(steps, random_branching_loop())
  result <- call("+", random_code("S", sample(2:4, 1)), quote(a + b * sum(v * 1:4, w, m) / 9))
  if (length(steps) == 0) result <- result[[2]]
  helper <- function(t, b = t + 1) t * b
  band <- diag(4) - 2 * (row(diag(4)) == col(diag(4)) + 1)
  scope <- list2env(parent = globalenv(), list(
    data = c(0.5, 2, -1, 3), level = 1.5, helper = helper,
    kind = factor(c("b", "a", "b", "b")),
    series = stats::ts(c(1, 3, -2, 0.5), start = 2000), frame = data.frame(dose = 4:1),
    named = stats::setNames(sin(1:12), letters[1:12]),
    rows = matrix(cos(1:24), 12, dimnames = list(letters[1:12], NULL)),
    sparse = if (requireNamespace("Matrix", quietly = TRUE)) Matrix::Matrix(band, sparse = TRUE)
  ))
  as.function(c(formals(function(x) NULL), as.call(c(as.name("{"), start, steps, result))), scope)
}

value_in_r <- function(f, x) tryCatch(suppressWarnings(as.double(f(x))), error = function(e) NULL)

same_number <- function(a, b, tolerance) {
  if (!is.finite(a) || !is.finite(b)) return(identical(a + 0, b + 0) || (is.na(a) && is.na(b)))
  abs(a - b) <= tolerance * (1 + abs(a))
}

# Whether R's own value changes as much under a nudge of the size of a rounding error.
is_touchy <- function(f, x, value, tolerance = 1e-11) {
  nudged <- lapply(1:8, function(i) value_in_r(f, x * (1 + 1e-15 * sin(i * 1:4))))
  agrees <- function(other) length(other) == 1 && same_number(value, other, tolerance)
  !all(vapply(nudged, agrees, NA))
}

# The same for a rounding error within `f`, which a chaotic loop amplifies. A remainder by a tiny
# number counts too: no difference can see so fine a sawtooth.
is_touchy_within <- function(f, x) {
  value <- value_in_r(f, x)
  environment(f) <- list2env(parent = environment(f), list(
    sin = function(t) sin(t) * (1 - 1e-15), cos = function(t) cos(t) * (1 - 1e-15),
    `%%` = function(a, b) a %% ifelse(abs(b) < 1e-5, NaN, b)
  ))
  !same_number(value, c(value_in_r(f, x), NaN)[[1]], 1e-11)
}

# The slope of `f` along `direction`, or NA where differences at three step sizes disagree.
steady_slope <- function(f, x, direction) {
  at <- function(t) c(f(x + t * direction), NA)[[1]]
  slopes <- c((at(1e-5) - at(0)) / 1e-5, (at(0) - at(-1e-6)) / 1e-6, (at(1e-7) - at(-1e-7)) / 2e-7)
  steady <- all(is.finite(slopes)) && abs(at(0)) < 1e4 &&
    diff(range(slopes)) < 1e-3 * (1 + abs(slopes[3]))
  if (steady) slopes[[3]] else NA
}

compare_derivatives <- function(f, kept, x) {
  direction <- stats::rnorm(4)
  slope <- function(x) sum(c(cpp_kept_evaluate(kept, x, 1), rep(NA, 4))[1:4] * direction)
  expected <- steady_slope(function(x) value_in_r(f, x), x, direction)
  if (is.na(expected) || is.null(cpp_kept_evaluate(kept, x, 1))) return("value")
  # 0 * Inf in the chain rule gives NaN, which the solvers notice and then take differences.
  if (!is.finite(slope(x))) return("no slope")
  if (!same_number(expected, slope(x), 1e-4)) {
    # A loop that passes through chaos has a true slope that no difference can see.
    touchy <- is_touchy(slope, x, slope(x), 1e-4) || is_touchy_within(f, x)
    return(if (touchy) "touchy" else "wrong gradient")
  }
  if (is.null(cpp_kept_evaluate(kept, x, 2))) return("gradient through R")
  expected <- steady_slope(slope, x, direction)
  bend <- function(x) drop(direction %*% cpp_kept_evaluate(kept, x, 2) %*% direction)
  if (!is.finite(expected + bend(x)) || same_number(expected, bend(x), 1e-4)) return("derivatives")
  if (is_touchy(bend, x, bend(x), 1e-4)) "touchy" else "wrong Hessian"
}

compare_at <- function(f, kept, x, derivatives) {
  got <- cpp_kept_evaluate(kept, x, 0)
  if (is.null(got)) return("left to R")
  expected <- value_in_r(f, x)
  if (is.null(expected)) return("wrong: R fails")
  if (!same_number(expected, got, 1e-9)) {
    return(if (is_touchy(f, x, expected) || is_touchy_within(f, x)) "touchy" else "wrong value")
  }
  if (derivatives) compare_derivatives(f, kept, x) else "value"
}

# On a tie, a gradient that is called exact must match both one-sided slopes wherever they agree.
compare_on_tie <- function(f, kept, x) {
  gradient <- cpp_kept_evaluate(kept, x, 1)
  if (is.null(gradient) || identical(attr(gradient, "doubt"), "missing")) {
    return("no slope on a tie")
  }
  at <- function(x) value_in_r(f, x)
  axes <- vapply(1:4, function(i) steady_slope(at, x, diag(4)[i, ]), 0)
  direction <- stats::rnorm(4)
  expected <- steady_slope(at, x, direction)
  slope <- sum(gradient * direction)
  if (is.na(slope + expected + sum(axes)) || !same_number(expected, sum(axes * direction), 1e-4)) {
    return("no slope on a tie")
  }
  if (same_number(expected, slope, 1e-3)) return("slope on a tie")
  if (is_touchy_within(f, x)) "touchy" else "wrong gradient on a tie"
}

# What happened at nine points for the function of this seed. Faults start with "wrong".
compare_with_r <- function(seed) {
  jit <- compiler::enableJIT(0)
  on.exit(compiler::enableJIT(jit))
  withr::with_seed(seed, {
    f <- random_function()
    start <- stats::runif(4, 0.1, 0.9)
    if (length(value_in_r(f, start)) != 1) return("R fails")
    state <- attr(suppressWarnings(objective(f, start)), "state")
    if (is.null(state$kept)) {
      disagrees <- grepl("R's value", state$attempt$reason) &&
        !is_touchy(f, start, value_in_r(f, start)) && !is_touchy_within(f, start)
      return(if (disagrees) "wrong at the start" else "callback")
    }
    unusual <- c(0, 1, -1, 2, -3, 0.5, Inf, -Inf, NaN, 1e300, 1e-300)
    c(
      replicate(3, compare_at(f, state$kept, stats::rnorm(4, 0.5), TRUE)),
      replicate(3, compare_at(f, state$kept, sample(unusual, 4, TRUE), FALSE)),
      replicate(3, compare_on_tie(f, state$kept, sample(c(0, 0, 1, 1, 0.5, 2, -1), 4, TRUE)))
    )
  })
}

# `f` in a new scope, in which some of the data are new. Ties and special values are common.
with_other_data <- function(f) {
  draw <- function(n) sample(c(0, 1, 2, -1, NA, round(stats::rnorm(12), 2)), n, TRUE)
  others <- list(
    data = draw(4), level = draw(1), kind = factor(sample(c("b", "a", "b", "a"))),
    series = stats::ts(draw(4), start = 2000), frame = data.frame(dose = sample(0:4, 4, TRUE))
  )
  scope <- as.list(environment(f))
  others[c("named", "rows")] <- list(sample(scope$named), scope$rows[sample(12), ])
  changed <- sample(names(others), sample(2:7, 1))
  scope[changed] <- others[changed]
  environment(f) <- list2env(scope, parent = globalenv())
  f
}

# The `program` and its values and gradients at the rows of `points`, which are NULL if it does not
# compile. `f` is not reached at the start, so the check against R's value there can hide no fault.
unchecked_run <- function(f, points) {
  start <- rep(1e3, 4)
  program <- compile_function(function(x) if (x[1] > 100) 0 else f(x), start, list(), 0)$program
  if (is.null(program)) return(NULL)
  kept <- cpp_keep_program(program, start)
  on.exit(cpp_release_kept(kept))
  at <- function(x) lapply(0:1, function(order) c(cpp_kept_evaluate(kept, x, order)))
  list(program = program, numbers = apply(points, 1, at))
}

# Whether the program of this seed, where it is reused on new data, is as one compiled for them.
compare_with_fresh <- function(seed) {
  withr::with_seed(seed, {
    f <- random_function()
    points <- matrix(stats::rnorm(12, 0.5), 3)
    cpp_release(unchecked_run(f, points)$program)
    replicate(3, {
      f <- with_other_data(f)
      first <- unchecked_run(f, points)
      is_reused <- !is.null(first) && cpp_is_reused(first$program)
      # While the first is in use, it cannot serve again.
      second <- if (is_reused) unchecked_run(f, points)
      cpp_release(first$program)
      agrees <- identical(first$numbers, second$numbers)
      if (!is_reused) "compiled anew" else if (agrees) "reused" else "wrong reuse"
    })
  })
}
