plain_formula <- function(code, style = "ascii") {
  line_text(say("$#$", code)[[1]], list(style = style, digits = 4, fractions = TRUE))
}

# The console's text of a formula, read back as R code.
reread <- function(text) {
  str2lang(gsub("(?<=[[:alnum:])]) (?=[[:alpha:](])", " * ", text, perl = TRUE))
}

random_formula <- function(depth) {
  if (depth == 0) return(sample(list(quote(x1), quote(x2), 2, -3, 1 / 3, 0.25), 1)[[1]])
  part <- function() random_formula(sample(depth, 1) - 1)
  switch(sample(8, 1),
    call("+", part(), part()), call("-", part(), part()), call("*", part(), part()),
    call("*", part(), part()), call("/", part(), part()), call("-", part()),
    call("^", part(), sample(c(2, 3, -1, 0.5, 1 / 3), 1)),
    call(sample(c("exp", "log", "sqrt", "sin"), 1), part())
  )
}

test_that("tidying, writing and differentiating keep a formula's values", {
  skip_if_not_installed("numDeriv")
  set.seed(1)
  checked <- bounded <- 0
  for (trial in 1:250) {
    code <- random_formula(4)
    x <- stats::runif(2, -2, 2)
    value <- function(code, at = x) formula_values(list(code), at)
    slopes <- tryCatch(numDeriv::grad(function(at) value(code, at), x), error = function(e) NA)
    if (!isTRUE(max(abs(c(value(code), slopes))) < 1e3)) next
    checked <- checked + 1
    for (most in c(0, 1, 20)) expect_equal(value(tidied(code, most)), value(code))
    limits <- formula_range(tidied(code), list(x1 = x[1] + c(-0.3, 0.1), x2 = x[2] + c(0, 1)))
    expect_false(isTRUE(value(code) < limits[[1]] - 1e-9 || value(code) > limits[[2]] + 1e-9))
    bounded <- bounded + all(is.finite(limits))
    written <- line_text(
      say("$#$", tidied(code))[[1]], list(style = "ascii", digits = 15, fractions = TRUE)
    )
    expect_equal(value(reread(written)), value(code), info = written)
    found <- formula_values(gradient_formulas(tidied(code, 0), 2), x)
    if (all(is.finite(found))) expect_equal(found, slopes, tolerance = 1e-5, info = written)
  }
  expect_gt(checked, 120)
  expect_gt(bounded, 100)
})

test_that("a formula is read through sums, loops, helpers, names and data", {
  text <- function(f, x) plain_formula(naming(x)(formulas_of(f, x)[[1]]))
  weights <- c(2, 3)
  square <- function(v) v * v
  expect_identical(
    text(function(x) sum(weights * square(x - 1)), 1:2 + 0), "2 (x1 - 1)^2 + 3 (x2 - 1)^2"
  )
  expect_identical(
    text(function(p) p[["K"]]^0.5 * log(p[["L"]]), c(K = 1, L = 2)), "sqrt(K) log(L)"
  )
  expect_identical(text(function(x) {
    total <- 0
    for (k in 1:3) total <- total + x^k / k
    total
  }, 1), "x + x^2/2 + x^3/3")
  expect_identical(text(function(x) abs(x - 1) + sin(pi * x), 3), "|x - 1| + sin(pi x)")
  expect_null(formulas_of(function(x) if (x > 0) x^3 else -x, 1))
  expect_null(formulas_of(function(x) x + stats::runif(1), 1))
  expect_null(formulas_of(function(x) sum((1:500 - x)^2), 1))
})

test_that("numbers are exact where they can be, and only there", {
  forms <- c(
    "50/3", "sqrt(2)/2", "-5 sqrt(30)/3", "1/2 + sqrt(5)/2", "100 * 6^(1/3)/9", "3 pi/4",
    "4 exp(-2)", "log(1250/3)", "1/5040", "0.667", "12345"
  )
  for (form in forms) expect_identical(plain_formula(eval(reread(form))), form)
  set.seed(1)
  expect_false(any(vapply(10^stats::runif(500, -3, 4), is_exact, NA)))
  expect_identical(plain_formula(sqrt(2) + 1e-9), "1.414")
})

test_that("formulas are typeset, and users' names stay text", {
  expect_identical(
    plain_formula(quote(-x2^(2 / 3) / (3 * sqrt(x1)) + lambda1 * (x1 - 1)), "markdown"),
    "$\\dfrac{-x_{2}^{2/3}}{3\\, \\sqrt{x_{1}}} + \\lambda_{1}\\, (x_{1} - 1)$"
  )
  odd <- naming(c("a$b_\\c" = 1))(quote(x1^2))
  expect_identical(plain_formula(odd, "markdown"), "$\\text{a\\$b\\_{\\textbackslash}c}^{2}$")
})
