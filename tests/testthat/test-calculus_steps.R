answer <- function(result, ...) {
  gsub(" +", " ", paste(format(show_steps(result, ...)), collapse = " "))
}

expect_says <- function(result, ...) {
  text <- if (is.character(result)) result else answer(result)
  for (phrase in c(...)) expect_match(text, phrase, fixed = TRUE)
}

budget <- function(x) c(2 * x[1] + 3 * x[2] - 100, -x)
consumer <- function(f) stationary_points(f, c(0, 0), 100, inequality = budget, maximize = TRUE)

test_that("a KKT exercise is solved case by case", {
  found <- stationary_points(
    function(p) (p[["a"]] - 3)^2 + (p[["b"]] - 2)^2, c(a = 0, b = 0), 2.5,
    constraints = function(p) list(disc = sum(p^2) <= 5, line = p[["a"]] + 2 * p[["b"]] <= 4)
  )
  expect_equal(found$reports[[1]]$duals, list(disc = -1 / 3, line = -2 / 3))
  expect_snapshot(show_steps(found))
  expect_identical(nrow(show_steps(found, 2:3)), 2L)
  expect_bad_argument(show_steps(found, 0), "steps")
  expect_bad_argument(show_steps(found, fractions = "yes"), "fractions")
})

test_that("the consumer's problem has one KKT point, whatever the utility", {
  utilities <- list(
    "(30, 40/3)" = function(x) sum(sqrt(x)), "(25, 50/3)" = function(x) sum(log(x)),
    "(15, 70/3)" = function(x) x[1]^0.3 * x[2]^0.7, "(25, 50/3)" = function(x) sqrt(prod(x))
  )
  for (k in seq_along(utilities)) {
    found <- consumer(utilities[[k]])
    expect_identical(found[c("type", "satisfied")], list(type = "maximum", satisfied = TRUE))
    expect_says(
      found, paste("x =", names(utilities)[[k]], "is a global maximum"), "L = -f + mu1 g1",
      "f has no derivative"
    )
  }
  corner <- check_kkt(utilities[[1]], c(50, 0), inequality = budget, maximize = TRUE)
  expect_false(corner$smooth || corner$satisfied)
  expect_equal(check_kkt(function(x) x^1.5 + x, 0, lower = 0)$mu_lower, 1, tolerance = 1e-4)
})

test_that("a line of solutions is one row, and the optimum comes first", {
  found <- consumer(prod)
  expect_near(found$x[1, ], c(25, 50 / 3))
  expect_identical(found$extent, c("point", "point", "line", "line"))
  expect_identical(found$satisfied, c(TRUE, TRUE, FALSE, FALSE))
  expect_says(found, "with f = 1250/3", "direction (0, 1)", "contradict each other")
  extents <- function(f) stationary_points(f, c(-4, -4), 4)$extent
  expect_identical(extents(function(x) (sum(x^2) - 1)^2), c("set", "point"))
  expect_identical(extents(function(x) sin(x[1] + 0 * x[2])^2), rep("line", 5))
  expect_identical(extents(function(x) sum((x^2 - 1)^4)), rep("point", 9))
  expect_identical(stationary_points(function(x) x + 1 / x, -3, 2)$type, c("minimum", "maximum"))
})

test_that("degenerate and close solutions keep their places, and flat tails have none", {
  expect_identical(c(stationary_points(function(x) x^4 - 4 * x^3 + 6 * x^2 - 4 * x, -3, 4)$x), 1)
  expect_near(stationary_points(function(x) x^3 / 3 - 0.0005 * x^2, -3, 4)$x, c(0.001, 0), 1e-12)
  expect_near(stationary_points(function(x) x^2 * exp(-x^2), -40, 40)$x, c(0, -1, 1))
  expect_length(stationary_points(function(x) x[1] * exp(-sum(x^2)), c(-30, -30), 30)$value, 2)
})

test_that("an irregular point is named as such", {
  first <- function(x) x[1]
  irregular <- list(
    stationary_points(first, c(-1, -1), 1, inequality = function(x) c(1, -1) * x[2] - x[1]^3),
    stationary_points(first, c(-1, -1), 1, equality = function(x) x[2]^2 - x[1]^3),
    stationary_points(first, c(0, -1), 3, equality = function(x) x[2]^2 - (x[1] - sqrt(2))^3),
    stationary_points(function(x) sum(x^2), c(-3, -3), 3, equality = function(x) (x[1] - 1)^2),
    stationary_points(function(x) x[2], c(-3, -3), 3, equality = function(x) {
      c(sum(x^2), sum((x - c(2, 0))^2)) - 1
    })
  )
  expect_near(t(sapply(irregular, `[[`, "x")), cbind(c(0, 0, sqrt(2), 1, 1), 0))
  for (found in irregular) {
    expect_identical(found[c("type", "satisfied")], list(type = "irregular", satisfied = FALSE))
    expect_false(found$reports[[1]]$conditions[["stationarity"]])
    expect_says(found, "the point is irregular")
  }
})

test_that("every case of random quadratic programs agrees with linear algebra", {
  skip_if_not_installed("quadprog")
  set.seed(2)
  for (trial in 1:12) {
    H <- crossprod(matrix(sample(-3:3, 4, TRUE), 2)) + diag(2)
    q <- sample(-9:9, 2)
    A <- matrix(sample(c(-4:-1, 1:4), 6, TRUE), 3)
    b <- sample(1:6, 3)
    found <- stationary_points(
      function(x) sum(x * (H %*% x)) / 2 - sum(q * x), c(-9, -9), 9,
      inequality = function(x) drop(A %*% x) - b, starts = 10
    )
    expect_near(found$x[1, ], quadprog::solve.QP(H, q, -t(A), -b)$solution)
    for (case in attr(found, "cases")) {
      rows <- A[case$active, , drop = FALSE]
      if (qr(rows)$rank < nrow(rows)) next
      system <- rbind(cbind(H, t(rows)), cbind(rows, diag(0, nrow(rows))))
      solution <- case$solutions[[1]]
      expect_near(
        c(solution$x, solution$multipliers[case$active]), solve(system, c(q, b[case$active]))
      )
    }
    expect_says(found, "is a global minimum.")
  }
})

test_that("a global optimum is claimed only with a proof", {
  cubic <- answer(stationary_points(function(x) x^3 - 3 * x, -5, 5))
  expect_says(cubic, "It is not a global minimum", "It is not a global maximum")
  expect_no_match(
    answer(stationary_points(function(x) x^2 + 1 / x^2, -3, 3)), "is a global minimum[.]"
  )
  expect_says(stationary_points(function(x) (sum(x) - 1)^2, c(-2, -2), 2), "is a global minimum.")
  expect_says(stationary_points(function(x) (x - 12)^2, -3, 3), "x = 12", "outside the box")
})

test_that("one point is tested with formulas, in the sign of its Lagrangian", {
  report <- check_kkt(
    function(x) x[1]^(1 / 3) * x[2]^(2 / 3), c(50 / 3, 200 / 9),
    equality = function(x) 2 * x[1] + 3 * x[2] - 100, maximize = TRUE
  )
  expect_says(
    report, "L = -f + lambda1 h1", "dL / dx1 = 2 lambda1 - x2^(2/3)/(3 x1^(2/3))",
    "lambda1 = 6^(1/3)/9", "z = (3, -2)", "Substitution confirms it", "a strict local maximum"
  )
  expect_output(print(report), "L = -f + lambda h", fixed = TRUE)
  expect_says(
    check_kkt(function(x) x^2, 1, lower = 1), "g1 = 1 - x <= 0 (lower bound of", "mu1 = 2"
  )
  rounded <- classify_point(function(x) x[1]^2 + x[2]^2 - x[1] * x[2] - x[1], c(0.667, 0.333))
  expect_output(print(rounded), "raise `tolerance`")
  expect_no_match(answer(classify_point(log, 1e-8)), "raise|is stationary")
  expect_says(classify_point(function(x) x^4 - 4 * x^3, 0), "f''(x) = 12 x^2 - 24 x", "a saddle")
})

test_that("a function without a formula gets its working in numbers", {
  opaque <- function(x) sum((x - 1)^2) + 0 * as.double(Sys.time())
  expect_says(
    stationary_points(opaque, c(-2, -2), 2, inequality = function(x) sum(x) - 1, starts = 5),
    "cannot be written", "the case with g1 active", "a strict local minimum"
  )
  expect_says(classify_point(function(x) sum(x^2), numeric(20)), "a strict local minimum")
  expect_says(classify_point(abs, 0), "not smooth")
})

test_that("convexity is proved by minors, or refuted by a chord", {
  set.seed(1)
  verdict <- function(...) as.data.frame(show_steps(check_convexity(...)))$convex[[4]]
  expect_true(verdict(function(x) -sqrt(x[1] * x[2]), c(0, 0), 5))
  expect_true(verdict(function(x) x[1]^4 + exp(x[2]), c(-2, -2), 2))
  expect_false(verdict(function(x) x^4 - x^2, -2, 2))
  # The second derivative is positive wherever it exists.
  expect_false(isTRUE(verdict(function(x) 1 / x^2, -1, 2, samples = 1)))
})

test_that("a Taylor polynomial comes with its derivatives and its remainder", {
  expect_says(
    taylor_polynomial(log, 1, 3), "(x - 1) - (x - 1)^2/2 + (x - 1)^3/3", "f^(4)(xi) = -6/xi^4"
  )
  expect_says(taylor_polynomial(sin, pi, 3), "T(x) = -(x - pi) + (x - pi)^3/6")
  expect_says(
    taylor_polynomial(function(x) x[1]^2 * x[2], c(1, 1), 2),
    "T = 1 + 2 (x1 - 1) + (x2 - 1) + (x1 - 1)^2 + 2 (x1 - 1) (x2 - 1)"
  )
  expect_says(taylor_polynomial(exp, 0, 40), "x^2/2 + x^3/6")
  expect_says(taylor_polynomial(exp, 0, 0), "T(x) = 1 ")
})

test_that("the dual is derived rule by rule", {
  model <- lp_model(
    rbind(c(1, 1, 0), c(1, -1, 2), c(0, 1, 1)), c(4, 7, 1), c(2, 1, -3), dir = c("<=", "=", ">="),
    lower = c(0, -Inf, 0), maximize = FALSE
  )
  expect_snapshot(show_steps(lp_dual(model)))
  expect_bad_argument(show_steps(model), "result")
  expect_says(
    lp_dual(lp_model(rbind(-1), 1, 1)), "The primal is unbounded, and the dual is infeasible"
  )
})

test_that("an exact line search shows the function of the step", {
  f <- function(x) x[1]^2 + 2 * x[2]^2
  expect_says(
    steepest_descent(f, c(2, 1), K = 3, search = "exact"), "phi(a) = 48 a^2 - 32 a + 6",
    "phi'(a) = 96 a - 32 = 0", "So a = 1/3", "(2/3, -1/3)"
  )
  expect_says(conjugate_gradient(f, c(2, 1), K = 3), "phi(a) = 48 a^2 - 32 a + 6")
  expect_no_match(
    answer(steepest_descent(f, c(2, 1), K = 2, search = "exact", lower = 0.9)), "So a"
  )
  expect_says(answer(gradient_descent(f, c(2, 1), 1 / 3, K = 2), fractions = TRUE), "(2/3, -1/3)")
})

test_that("curves of solutions are found and joined, also where curvatures cancel", {
  sphere <- function(x) sum(x^2) - 1
  for (t in 4:8) {
    report <- check_kkt(function(x) sum(x^2), c(cos(t), sin(t)), equality = sphere)
    expect_identical(report$type, "inconclusive")
  }
  extents <- function(f, n, ...) stationary_points(f, rep(-3, n), 3, ..., starts = 60)$extent
  expect_identical(
    extents(function(x) sum(c(2, 2, 1) * x^2), 3, equality = sphere), c("point", "point", "set")
  )
  expect_identical(extents(prod, 2, equality = function(x) prod(x) - 3), c("set", "set"))
  expect_identical(extents(function(x) x[1]^2 * x[2], 2), "line")
  expect_identical(extents(function(x) (x[1] - x[2])^2 * sum(x), 2), "line")
  expect_identical(extents(prod, 3), "set")
  expect_identical(extents(function(x) x[1]^3 - 3 * x[1] * x[2]^2, 2), "point")
  expect_length(stationary_points(function(x) prod(x) * exp(-sum(x^2)), c(-20, -20), 20)$value, 5)
  expect_near(stationary_points(function(x) x^2 * exp(-x), -1, 1000)$x, c(0, 2))
})

test_that("an optimum without a derivative is not passed over", {
  expect_false(classify_point(function(x) abs(x)^(2 / 3), 0)$smooth)
  expect_says(stationary_points(function(x) abs(x - 1) + x^2 / 4, -5, 5), "x = 1, with f = 1/4")
  expect_says(
    stationary_points(
      function(x) min(x[1], 2 * x[2]), c(0, 0), 9, function(x) sum(x) - 6, maximize = TRUE
    ),
    "x = (4, 2), with f = 4"
  )
  expect_says(
    stationary_points(sqrt, -1, 2, inequality = function(x) c(-x, x - 1)), "x = 0, with f = 0"
  )
  expect_no_match(answer(stationary_points(function(x) sqrt(x)^6 - 3 * x, 0.1, 3)), "not a global")
})

test_that("Weierstrass's theorem is applied only to a set that is bounded", {
  on <- function(...) answer(stationary_points(prod, c(-4, -4), 4, ...))
  expect_says(on(function(x) x[1]^2 + 2 * x[2]^2 - 1), "Weierstrass")
  expect_says(consumer(prod), "Weierstrass")
  expect_says(on(inequality = function(x) c(sum(x^2) - 1, 3 - x[1])), "Nor does it find a feasible")
  expect_no_match(on(function(x) sum(x) - 2, maximize = TRUE), "Weierstrass")
  expect_no_match(on(inequality = function(x) 1 - sum(x^2)), "Weierstrass")
})

test_that("the working is short, and true at any scale and under any names", {
  expect_says(taylor_polynomial(function(x) 1 / (1 - x), 0, 4), "2/(1 - x)^3", "120/(1 - xi)^6")
  expect_says(
    classify_point(function(x) 1e8 * x[1]^2 + 1e-8 * x[2]^2, c(0, 0)), "(2e-08, 200000000)"
  )
  firm <- check_kkt(prod, c(K = 6, L = 3), function(x) x[1] + 2 * x[2] - 12, maximize = TRUE)
  expect_says(firm, "dLambda / dL = 2 lambda1 - K")
  expect_says(steepest_descent(bowl, c(3, 4), K = 2, search = "exact"), "a = 4132/8201")
  tiny <- gradient_descent(function(x) x^2, 1e-15, 0.1, 3)
  expect_says(answer(tiny, 2, fractions = TRUE), "6.4e-16")
})
