# The worked examples of the course. Every expected formula and number is that of the notes, with
# the corrections in vignettes/differences.Rmd, or follows from them by the arithmetic beside it.

# Each piece is in the text, after the piece before. Spaces and line breaks count alike.
expect_told <- function(x, ...) {
  rest <- gsub(" +", " ", paste(c(utils::capture.output(print(x)), ""), collapse = " "))
  for (piece in c(...)) {
    at <- regexpr(piece, rest, fixed = TRUE)
    expect(at > 0, paste0("The working lacks \"", piece, "\" in: ", substr(rest, 1, 600)))
    if (at > 0) rest <- substring(rest, at + nchar(piece))
  }
}

round_bowl <- function(x) x[1]^2 + x[2]^2
ellipse <- function(x) x[1]^2 + 2 * x[2]^2 - 1

# Daniel Kaszyński's lectures (SGH Warsaw School of Economics). The Polish edition repeats
# Listing 1, Examples 3 to 7 and 14, and Listings 11 and 21.

test_that("Example 1: the derivative of x^2 + 2x at 2", {
  f <- function(x) x^2 + 2 * x
  expect_told(show_steps(classify_point(f, 2)), "f'(x) = 2 x + 2", "the gradient is 6,")
  # The difference quotient of (1.6) is 2x + h + 2.
  expect_told(diff_forward(f, 2, h = c(1, 0.5, 0.25)), "7.00 6.50 6.25")
})

test_that("Example 2: the Taylor series of the sine", {
  expect_told(
    show_steps(taylor_polynomial(sin, 0, 7)),
    "0 sin(x) 0 ", "1 cos(x) 1 ", "2 -sin(x) 0 ", "3 -cos(x) -1 ", "4 sin(x) 0 ",
    sprintf("T(x) = x - x^3/%d + x^5/%d - x^7/%d", factorial(3), factorial(5), factorial(7))
  )
})

test_that("Listing 1: the Taylor polynomial of x^2 / exp(x) around 2.5", {
  # The derivatives are (2x - x^2) / exp(x) and (x^2 - 4x + 2) / exp(x).
  terms <- signif(c(6.25, 1.25, 1.75 / 2) / exp(2.5), 4)
  expect_told(
    show_steps(taylor_polynomial(function(x) x^2 / exp(x), 2.5, 2)),
    sprintf("T(x) = %s - %s (x - 5/2) - %s (x - 5/2)^2", terms[1], terms[2], terms[3])
  )
})

test_that("Examples 3 and 4: the conditions of the first and the second order", {
  expect_told(
    show_steps(stationary_points(round_bowl, c(-2, -2), 2)),
    "2 x1 = 0", "2 x2 = 0", "x = (0, 0)", "H = [ 2 0 ] [ 0 2 ]", "positive definite",
    "(0, 0) is a global minimum"
  )
})

test_that("Example 5: Lagrange's condition on the ellipse", {
  expect_told(
    show_steps(stationary_points(round_bowl, c(-2, -2), 2, equality = ellipse)),
    "2 x1 + 2 lambda1 x1 = 0", "2 x2 + 4 lambda1 x2 = 0", "x1^2 + 2 x2^2 - 1 = 0",
    "(-1, 0) with lambda1 = -1 ", "(0, -sqrt(2)/2) with lambda1 = -1/2 ",
    "(0, sqrt(2)/2) with lambda1 = -1/2 ", "(1, 0) with lambda1 = -1 "
  )
})

test_that("Example 6: the second-order test on the tangent space", {
  tested <- function(x) show_steps(check_kkt(round_bowl, x, equality = ellipse))
  hessian <- "[ 2 lambda1 + 2 0 ] [ 0 4 lambda1 + 2 ]"
  for (side in c(-1, 1)) {
    expect_told(
      tested(c(0, side / sqrt(2))),
      hessian, "[ 1 0 ] [ 0 0 ]", "z = (1, 0)", "z' H z = 1.", "local minimum"
    )
    expect_told(
      tested(c(side, 0)), hessian, "[ 0 0 ] [ 0 -2 ]", "z = (0, 1)", "z' H z = -2.", "local maximum"
    )
  }
})

test_that("Example 7: four of the five candidates fail dual feasibility", {
  expect_told(
    show_steps(stationary_points(round_bowl, c(-2, -2), 2, inequality = ellipse)),
    "2 x1 + 2 mu1 x1 = 0", "2 x2 + 4 mu1 x2 = 0", "mu1 = 0", "x = (0, 0) meets the conditions",
    paste(
      c("(-1, 0)", "(0, -sqrt(2)/2)", "(0, sqrt(2)/2)", "(1, 0)"), "with mu1 =",
      c("-1", "-1/2", "-1/2", "-1"), "fails, since mu1 < 0"
    ),
    "(0, 0) is a global minimum"
  )
})

test_that("Example 8: the tableaus and pivots of Tables 3.1 to 3.4", {
  A <- rbind(c(1, 1, 1), c(1, 0, 1), c(0, 1, 1), c(1, 1, 0))
  run <- simplex_algorithm(A, c(6, 4, 3, 2), c(x = -1, y = 3, z = 2))
  expect_told(
    show_steps(run),
    "1 1 1 1 0 0 0 6", "1 0 1 0 1 0 0 4", "0 1 1 0 0 1 0 3", "1 [1] 0 0 0 0 1 2",
    "-1 3 2 0 0 0 0 0", "y enters", "s4 leaves",
    "0 0 1 1 0 0 -1 4", "1 0 1 0 1 0 0 4", "-1 0 [1] 0 0 1 -1 1", "1 1 0 0 0 0 1 2",
    "-4 0 2 0 0 0 -3 -6",
    "1 0 0 1 0 -1 0 3", "2 0 0 0 1 -1 1 3", "-1 0 1 0 0 1 -1 1", "1 1 0 0 0 0 1 2",
    "-2 0 0 0 0 -2 -1 -8", "(0, 2, 1), where f = 8", "Optimal"
  )
  expect_identical(unname(run$x_hist), rbind(c(0, 0, 0), c(0, 2, 0), c(0, 2, 1)))
  expect_identical(run$f_hist, c(0, 6, 8))
  expect_identical(run[c("f_opt", "status")], list(f_opt = 8, status = "optimal"))
  expect_identical(lapply(run$tableaus, attr, "pivot"), list(c(4L, 2L), c(3L, 3L), c(0L, 0L)))
})

test_that("Example 9: a compiled sum keeps its order, and so its rounding error", {
  compiled_value <- function(f) {
    nodes <- as.data.frame(objective(f, c(0.3, 0.3, 0.4)))
    nodes$value[nrow(nodes)]
  }
  expect_identical(compiled_value(function(x) x[1] + x[2] + x[3] - 1), 0)
  expect_told(compiled_value(function(x) -1 + x[1] + x[2] + x[3]), "5.551115e-17")
})

test_that("Listing 11: four differences of sin(x^2) at 1", {
  f <- function(x) sin(x^2)
  expect_told(show_steps(classify_point(f, 1)), "f'(x) = 2 x cos(x^2)")
  expect_near(
    c(diff_forward(f, 1), diff_backward(f, 1), diff_central(f, 1), diff_complex(f, 1), d1f(f, 1)),
    c(1.08060346903915, 1.08060575443325, 1.08060461179171, 1.08060461173868, 1.08060346903915),
    1e-9
  )
  expect_near(d2f(f, 1), 2 * cos(1) - 4 * sin(1), 1e-3)
})

test_that("Example 10: the computational graph has each operation once", {
  f <- function(x) (cos(x[1] / x[2]) + x[1] / x[2] - sin(x[2])) * (x[1] / x[2] - sin(x[2]))
  nodes <- as.data.frame(objective(f, c(1.5, 0.5)))
  expect_told(
    noquote(paste(nodes$node, "=", nodes$expression)[-(1:2)]),
    "v1 = x1 / x2", "v2 = cos(v1)", "v3 = v2 + v1", "v4 = sin(x2)", "v5 = v3 - v4", "v6 = v1 - v4",
    "v7 = v5 * v6"
  )
})

test_that("Example 11: dual numbers give the value and the gradient", {
  A <- DualNumber(5, c(1, 0, 0))
  B <- DualNumber(4, c(0, 1, 0))
  C <- DualNumber(7, c(0, 0, 1))
  expect_told(A^2 + A * B + A + C, "$val [1] 57 ", "$eps [1] 15 5 1 ")
})

test_that("Example 12: the antigradient of x^2 + 2 y^2 at (2, 3) leads downhill", {
  f <- function(x) x[1]^2 + 2 * x[2]^2
  run <- gradient_descent(f, c(2, 3))
  expect_told(show_steps(run, 1), "= (4, 12)", "(2, 3) - ", "falls from 22")
  expect_told(show_steps(stationary_points(f, c(-5, -5), 5)), "(0, 0) is a global minimum")
})

test_that("Example 13: gradient descent on x^2", {
  expect_told(
    show_steps(gradient_descent(function(x) x^2, 1, 0.1), 1:4),
    "x^(1) = x^(0) - a grad f(x^(0)) = 1 - 0.1 * 2 = 0.8.", "0.8 - 0.1 * 1.6 = 0.64.",
    "0.64 - 0.1 * 1.28 = 0.512.", "0.512 - 0.1 * 1.024 = 0.4096."
  )
})

test_that("Listings 21 and 26: a numerical gradient, and the inverse of a numerical Hessian", {
  expect_told(num_grad(function(x) 2 * x[1]^2 + x[2]^2, c(-3, -2), 10^-6), "[1] -12 -4 ")
  expect_near(solve(num_hessian(bowl, c(3, 4))), diag(c(4, 0.5)))
})

test_that("Example 14: 100 steps take f from 17 1/8 to 0.00711", {
  run <- gradient_descent(bowl, c(3, 4), K = 101)
  expect_told(show_steps(run, 0, fractions = TRUE), "(3, 4), where f = 137/8")
  expect_told(show_steps(run, 100, digits = 3), "to 0.00711.")
})

test_that("Example 15: a rate of 1 is a deadlock on x^2, and diverges on x^4", {
  expect_told(
    show_steps(gradient_descent(function(x) x^2, 1, 1, 5), 1:4),
    rep(c("1 - 1 * 2 = -1.", "-1 - 1 * (-2) = 1."), 2)
  )
  expect_told(
    show_steps(gradient_descent(function(x) x^4, 1, 1, 5), 1:4, digits = 8),
    "1 - 1 * 4 = -3.", "-3 - 1 * (-108) = 105.", "105 - 1 * 4630500 = -4630395.",
    "-4630395 - 1 * (-3.9711301e+20) = 3.9711301e+20."
  )
})

test_that("Example 16: three learning rates", {
  # The notes only draw the paths. A step multiplies the coordinates by 1 - a / 4 and 1 - 2 a.
  for (a in c(0.1, 0.4, 0.8)) {
    after <- sprintf("= (%g, %g).", 3 * (1 - a / 4), 4 * (1 - 2 * a))
    run <- gradient_descent(bowl, c(3, 4), a)
    expect_told(show_steps(run, 1), paste(a, "* (0.75, 8)"), after)
    expect_near(run$x_hist[100, ], c(3, 4) * (1 - a * c(1 / 4, 2))^99, 1e-12)
  }
})

test_that("Example 17: steepest descent on a grid of 1000 rates", {
  # The iterates are those of Listing 24.
  expect_told(
    show_steps(steepest_descent(bowl, c(3, 4), 5, 1000), 1:3, digits = 6),
    "= (2.62125, -0.04).", "= (0.245742, 0.25).", "= (0.214717, -0.0025)."
  )
})

test_that("Example 18: Newton's first step on a parabola is to -b / (2a), from any start", {
  for (start in c(-5, 1, 7)) {
    expect_told(
      show_steps(newton_descent(function(x) 3 * x^2 + 4 * x + 5, start), 1, fractions = TRUE),
      paste0("= ", 6 * start + 4, "."), "H = 6 ", "x^(1) = ", "= -2/3."
    )
  }
})

test_that("Example 19: Newton's method reaches the bowl's minimum in one step", {
  expect_told(
    show_steps(newton_descent(bowl, c(3, 4)), 1),
    "(0.75, 8)", "H = [ 0.25 0 ] [ 0 2 ]", "H^-1 = [ 4 0 ] [ 0 0.5 ]", "(-3, -4)", "= (0, 0)."
  )
})

test_that("Example 20: both descents stay in a valley of Schaffer's function", {
  # The first numbers are those of Listing 22, to the digits on which its differences agree.
  expect_told(gradient_descent(schaffer, c(3, 4), 0.02, 30000), "0.006326", "0.227", "2.516")
  # That valley is x2^2 - x1^2 = 2 pi.
  trapped <- steepest_descent(schaffer, c(3, 4), 5, 1000, 30000)
  expect_near(diff(trapped$x_opt^2), 2 * pi, 0.01)
})

test_that("Example 21: annealing leaves that valley", {
  # The numbers are those of Listing 28 with this seed.
  withr::local_seed(1)
  run <- simulated_annealing(schaffer, c(3, 4), 0.8, 100, 0.99, 2000)
  expect_told(show_steps(run, 1), "P = exp(-Delta / t)", "/ 100) = 0.9956.", "0.99 * 100 = 99.")
  expect_told(run, "0.00197904", "0.556282, 0.58811")
})

test_that("Problem (8.63): three greedy packings, and the optimum", {
  pack <- function(method) knapsack(c(1, 1, 1, 10, 10, 13, 7), c(2, 2, 2, 5, 5, 8, 3), 10, method)
  told <- function(method) show_steps(pack(method), 0:7)
  expect_told(told("greedy_heaviest"), "item 6,", "item 1,", "13 + 1 = 14.")
  expect_told(told("greedy_lightest"), paste0("item ", c(1, 2, 3, 7), ","), "3 + 7 = 10.")
  expect_told(
    told("greedy_ratio"),
    "2 0.5 ", "5 2 ", "8 1.625 ", "3 2.333 ", paste0("item ", c(7, 4, 5, 6, 1), ","),
    "17 + 1 = 18.", "item 2,", "item 3,"
  )
  expect_identical(pack("greedy_heaviest")$x_opt, c(1, 0, 0, 0, 0, 1, 0))
  expect_identical(pack("greedy_lightest")$x_opt, c(1, 1, 1, 0, 0, 0, 1))
  expect_identical(pack("greedy_ratio")$x_opt, c(1, 0, 0, 1, 0, 0, 1))
  expect_identical(pack("greedy_ratio")$status, "stopped")
  expect_identical(pack("auto")$f_opt, 20)
})

test_that("Problem (8.69): the recursion, the table of Figure 8.32 and its traceback", {
  pack <- function(method) knapsack(c(5, 6, 3), c(4, 5, 2), 9, method)
  expect_told(
    show_steps(pack("recursion")), "V(9, 2) = max(V(9, 1), 6 + V(4, 1)) = max(5, 6 + 5) = 11."
  )
  run <- pack("dynamic")
  # A row has the capacity, the values without and with the item, and the better of them.
  expect_told(
    show_steps(run),
    "max(V(c, 0), 5 + V(c - 4, 0))", "4 0 5 5 take",
    "max(V(c, 1), 6 + V(c - 5, 1))", "5 5 6 6 take", "9 5 11 11 take",
    "2 0 3 3 take", "6 6 8 8 take", "7 6 9 9 take", "9 11 9 11 leave",
    "item 3 9 skip", "item 2 9 take", "item 1 4 take"
  )
  expect_identical(unname(run$table[, "2"]), c(0, 0, 0, 0, 5, 6, 6, 6, 6, 11))
  expect_identical(unname(run$table[, "3"]), c(0, 0, 3, 3, 5, 6, 8, 9, 9, 11))
  expect_identical(run$steps$action, c("skip", "take", "take"))
  expect_identical(run$steps$room, c(9, 9, 4))
})

test_that("Figures 8.35 and 8.36, and (8.70): branch and bound with either bound", {
  tree <- function(...) {
    show_steps(knapsack(c(45, 48, 35), c(5, 8, 3), 10, "branch_and_bound", ...), 1:20)
  }
  expect_told(
    tree(bound = "simple"),
    "45 + 48 + 35 = 128", "x1 = 1, x2 = 1.", "do not fit", "x1 = 1, x2 = 0.", "= 80",
    "x1 = 1, x2 = 0, x3 = 1. The value is 80", "x1 = 1, x2 = 0, x3 = 0. The value is 45",
    "x1 = 0.", "48 + 35 = 83", "x1 = 0, x2 = 1, x3 = 1.", "do not fit",
    "x1 = 0, x2 = 1, x3 = 0. The value is 48", "x1 = 0, x2 = 0.", "pruned"
  )
  expect_told(tree(), "35 + 45 + 1/4 of 48 = 92", "x1 = 0.", "35 + 7/8 of 48 = 77", "pruned")
})

# The Polish edition.

test_that("Polish edition, 1.6: the exact step is found from its function", {
  run <- steepest_descent(function(x) x[1]^2 + x[2]^2 / 2, c(1, 2), search = "exact")
  expect_told(show_steps(run, 1), "(2, 2)", "(1 - 2 a, 2 - 2 a)", "6 a^2 - 8 a + 3", "a = 2/3.")
})

# The class notes.

test_that("class notes: the maxima of x^2 exp(-x^2), and the saddle of x^3", {
  expect_told(
    show_steps(stationary_points(function(x) x^2 * exp(-x^2), -3, 3)),
    " 0 0 minimum", " -1 exp(-1) maximum", " 1 exp(-1) maximum"
  )
  expect_told(show_steps(classify_point(function(x) x^3, 0)), "f''(x) = 6 x", "a saddle")
})

test_that("class notes: a gradient and a Hessian in three variables", {
  derived <- function(f) show_steps(classify_point(f, c(x = 1, y = 1, z = 1)))
  expect_told(
    derived(function(p) p["x"]^2 + 3 * p["x"] * p["y"] * p["z"] + p["y"]^2 * p["z"]),
    "dx = 2 x + 3 y z", "dy = 3 x z + 2 y z", "dz = 3 x y + y^2"
  )
  expect_told(
    derived(function(p) p["x"]^2 + 3 * p["x"] * p["y"] + p["z"]^3 * p["y"]),
    "[ 2 3 0 ] [ 3 0 3 z^2 ] [ 0 3 z^2 6 y z ]"
  )
})

test_that("class notes: Newton's method on Powell's function", {
  expect_told(
    show_steps(classify_point(powell, c(0, 0, 0, 0))),
    "2 x1 + 20 x2 + 40 (x1 - x4)^3", "20 x1 + 200 x2 + 4 (x2 - 2 x3)^3",
    "10 x3 - 10 x4 - 8 (x2 - 2 x3)^3", "H11 = 120 (x1 - x4)^2 + 2", "H14 = -120 (x1 - x4)^2",
    "H22 = 12 (x2 - 2 x3)^2 + 200", "H23 = -24 (x2 - 2 x3)^2", "H33 = 48 (x2 - 2 x3)^2 + 10"
  )
  run <- newton_descent(powell, c(3, -1, 0, 1), 9)
  expect_told(
    show_steps(run, 1, fractions = TRUE),
    "(306, -144, -2, -310)",
    "[ 482 20 0 -480 ] [ 20 212 -24 0 ] [ 0 -24 58 -10 ] [ -480 0 -10 490 ]",
    "(100/63, -10/63, 16/63, 16/63)"
  )
  # The notes cut their last digits off, and carry that on.
  expect_told(
    show_steps(run, 2:8),
    "(94.81, -1.185, 2.37, -94.81)", "[ 215.3 20 0 -213.3 ]", "(1.058, -0.1058, 0.1693, 0.1693).",
    "(28.09, ", "= (0.705", "0.1129, 0.1129).", "= (0.470", "= (0.3135, ", "= (0.209", "= (0.139",
    "= (0.092"
  )
})

test_that("class notes: steepest descent with exact steps, and the answer by calculus", {
  f <- function(x) 10 * x[1]^2 + 5 * x[1] * x[2] + 10 * (x[2] - 3)^2
  expect_told(
    show_steps(steepest_descent(f, c(10, 15), search = "exact"), 1:3),
    "(275, 290)", "(10 - 275 a, 15 - 290 a)", "3992000 a - 159725 = 0", "a = 0.04001.",
    "(-1.003, 3.397)", "(-3.078, 2.919)", "= 0.06664.", "= (-0.798, 3.202).", "a = 0.040",
    "= (-0.8000"
  )
  expect_told(
    show_steps(stationary_points(f, c(-5, -5), 5)),
    "20 x1 + 5 x2 = 0", "5 x1 + 20 x2 - 60 = 0", "(-4/5, 16/5)"
  )
})

# P. Baumann's summary (HSLU).

test_that("Baumann, 2.2.4: one equation is infeasible in integers, and unbounded in reals", {
  line <- function(...) lp_model(rbind(c(2, 4)), 5, c(1, 0), dir = "=", lower = -Inf, ...)
  expect_told(solve_milp(line(integer = TRUE)), "maximising: infeasible")
  expect_told(solve_lp(line()), "maximising: unbounded")
})

test_that("Baumann, 4.2.1: a Gomory-Chvatal cut", {
  roof <- lp_model(rbind(c(-2, 1), c(2, 1), c(0, -1)), c(0, 6, -1), c(0, 1), integer = TRUE)
  expect_told(
    gomory_cut(roof, c(3 / 4, 1 / 4, 0)), "(3/4, 1/4, 0)", "-x1 + x2 <= 3/2", "-x1 + x2 <= 1 "
  )
})

test_that("Baumann, 7.5.3 and 7.5.8: the Gray code, and the child of PMX", {
  expect_told(apply(gray_encode(0:7), 1, paste, collapse = ""), c(
    "000", "001", "011", "010", "110", "111", "101", "100"
  ))
  children <- genetic_crossover(c(8, 4, 7, 3, 6, 2, 5, 1, 9, 0), 0:9, "pmx", cuts = c(3, 8))
  expect_told(children[1, ], "0 7 4 3 6 2 5 1 8 9")
})

test_that("Baumann, A.1: the simplex method from vertex to vertex", {
  model <- lp_model(rbind(c(-1, 1), c(1, 2), c(2, -3)), c(1, 8, 2), c(2, 1))
  expect_told(
    show_steps(vertex_simplex(model, basis = c(1, 2))),
    "B = (1, 2)", "v = (2, 3)", "[ -2/3 1/3 ] [ 1/3 1/3 ]", "= (-1, 1)", "d = (2/3, -1/3)",
    "3 7/3 3 ", "5 1/3 9 ", "(2, 3) + 3 * (2/3, -1/3) = (4, 2)",
    "B = (2, 3)", "[ 3/7 2/7 ] [ 2/7 -1/7 ]", "= (8/7, 3/7)", "optimal"
  )
})
