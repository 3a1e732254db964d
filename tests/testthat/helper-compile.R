compiles <- function(f, x, ...) objective(f, x, ...)$engine == "compiled"

# Compiled at x, the program has R's value and the differenced derivatives at a point nearby.
expect_faithful <- function(f, x, ..., tolerance = 1e-5) {
  compiled <- objective(f, x, ...)
  expect_identical(compiled$reason, NULL)
  near <- x + 0.01 * sin(seq_along(x))
  expect_equal(compiled$value(near), as.double(compiled(near)), tolerance = 1e-12)
  direction <- cos(seq_along(x))
  across <- function(g) (g(near + 1e-6 * direction) - g(near - 1e-6 * direction)) / 2e-6
  slope <- sum(compiled$gradient(near) * direction)
  expect_near(slope, as.double(across(compiled)), tolerance * (1 + abs(slope)))
  bend <- drop(compiled$hessian(near) %*% direction)
  expect_near(bend, across(compiled$gradient), tolerance * (1 + max(abs(bend))))
}

# The same for a function that leaves a call to R, and so has no exact derivatives.
expect_faithful_in_part <- function(f, x, ..., tolerance = 1e-5) {
  compiled <- objective(f, x, ...)
  expect_identical(c(compiled$engine, compiled$reason), c("compiled", "R evaluates that call"))
  near <- x + 0.01 * sin(seq_along(x))
  kept <- cpp_kept_evaluate(attr(compiled, "state")$kept, near, 0)
  expect_equal(kept, as.double(compiled(near)), tolerance = 1e-12)
  expect_equal(compiled$gradient(near), num_grad(compiled, near), tolerance = tolerance)
}

expect_exact <- function(actual, expected) {
  expect_lte(max(abs(actual - expected) - 1e-12 * abs(expected)), 0)
}
