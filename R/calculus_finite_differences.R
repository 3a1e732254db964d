#' Finite differences in one variable
#'
#' @description
#' The lecture's approximations of the first derivative, and in `d2f()` of the second. `x` and `h`
#' may be vectors, so one call can compare many points or many steps.
#'
#' | Function | Formula | Error |
#' | --- | --- | --- |
#' | `diff_forward()`, `d1f()` | `(f(x + h) - f(x)) / h` | order `h` |
#' | `diff_backward()` | `(f(x) - f(x - h)) / h` | order `h` |
#' | `diff_central()` | `(f(x + h) - f(x - h)) / (2 * h)` | order `h^2` |
#' | `diff_complex()` | `Im(f(x + h * 1i)) / h` | order `h^2`, and no cancellation |
#' | `d2f()` | `(f(x + 2 * h) - 2 * f(x + h) + f(x)) / h^2` | order `h` |
#'
#' @section The step:
#' If you give a step `h`, it is used as it is. A very small step loses digits by cancellation,
#' except in `diff_complex()`. If you give none, each function aims at an accurate answer:
#'
#' * The forward, backward and central differences use the lecture's `1e-6` wherever that is
#'   accurate. Where it is not, as for a very large or very small `x`, they search for the step with
#'   the least error.
#' * `diff_complex()` uses a step so short that the answer is exact up to rounding.
#' * `d2f()` gives the exact derivative if `f` [compiles][optimlab_compiler]. Otherwise it uses a
#'   central difference, with a step that is chosen for accuracy.
#'
#' @param f A function of one variable. If it is not vectorised, it is called for each point in
#'   turn. For `diff_complex()` it has to work on complex numbers.
#' @param x The points, a numeric vector.
#' @param h The steps, a numeric vector without zeros. `x` and `h` must have the same length, unless
#'   one of them is a single number.
#' @param ... Named data for `f`.
#' @return A numeric vector.
#' @seealso [richardson()], [auto_grad()]
#' @inherit gradient_descent references
#' @export
#' @examples
#' f <- function(x) sin(x^2)
#' h <- 10^-(1:15)
#' errors <- cbind(diff_forward(f, 1, h), diff_central(f, 1, h), diff_complex(f, 1, h)) - 2 * cos(1)
#' matplot(h, abs(errors) + 1e-17, type = "l", log = "xy", ylab = "error")
#'
#' c(diff_backward(f, 1), d1f(f, 1), d2f(f, 1))
diff_forward <- function(f, x, h = 1e-6, ...) {
  check_call(f)
  f <- pointwise(f, x, h, list(...))
  if (missing(h)) h <- pointwise_steps(f, x, "forward")
  (f(x + h) - f(x)) / h
}

#' @rdname diff_forward
#' @export
diff_backward <- function(f, x, h = 1e-6, ...) {
  check_call(f)
  f <- pointwise(f, x, h, list(...))
  if (missing(h)) h <- pointwise_steps(f, x, "backward")
  (f(x) - f(x - h)) / h
}

#' @rdname diff_forward
#' @export
diff_central <- function(f, x, h = 1e-6, ...) {
  check_call(f)
  f <- pointwise(f, x, h, list(...))
  if (missing(h)) h <- pointwise_steps(f, x, "central")
  (f(x + h) - f(x - h)) / (2 * h)
}

#' @rdname diff_forward
#' @export
diff_complex <- function(f, x, h = 1e-6, ...) {
  check_call(f)
  f <- pointwise(f, x, h, list(...))
  beside <- x + if (missing(h)) h * pmax(abs(x), 1) else h
  if (missing(h)) h <- pmax(1e-20 * ifelse(x == 0, 1, pmin(abs(unname(x)), 1)), 1e-300)
  value <- f(x + h * 1i)
  if (!is.complex(value) && any(f(beside) != value, na.rm = TRUE)) {
    abort(
      "f", "`f` drops the imaginary part, as `abs()` does, so a complex step cannot be used.\n",
      "Use `diff_central()` or `auto_grad()`.",
      kind = "objective"
    )
  }
  Im(value) / h
}

#' @rdname diff_forward
#' @export
d1f <- diff_forward

#' @rdname diff_forward
#' @export
d2f <- function(f, x, h = 1e-6, ...) {
  check_call(f)
  if (missing(h)) return(pointwise_derivative(f, x, list(...), 2))
  f <- pointwise(f, x, h, list(...))
  (f(x + 2 * h) - 2 * f(x + h) + f(x)) / h^2
}

pointwise_steps <- function(f, x, formula) {
  difference_steps(function(points, at) f(points), as.double(x), difference_formulas[[formula]])
}

# The first or second derivative at each of `x`, as accurately as `f` allows.
pointwise_derivative <- function(f, x, dots, order) {
  values <- pointwise(f, x, 1, dots)
  # This also checks what `f` returns, and has the names and shape of the result.
  derivative <- values(x) + 0
  state <- list2env(list(f = check_objective(f, dots), dots = dots))
  on.exit(discard_program(state))
  compile_into(state, x[[1]])
  if (state$engine == "compiled" && is.null(state$attempt$reason)) {
    derivative[] <- vapply(as.double(x), function(point) c(derivative_at(state, point, order)), 0)
    return(derivative)
  }
  derivative[] <- NaN
  # At the end of the domain only one side is there.
  kinds <- list(c("central", "forward", "backward"), c("second_central", "second_forward"))[[order]]
  for (kind in kinds) {
    at <- which(!is.finite(derivative))
    if (length(at) == 0) break
    h <- pointwise_steps(values, x[at], kind)
    derivative[at] <- difference_estimate(
      function(points, at) values(points), x[at], h, at, difference_formulas[[kind]]
    )[, "value"]
  }
  derivative
}

# Checks the arguments, and returns `f` as a function that gives one value for each point.
pointwise <- function(f, x, h, dots, steps = TRUE) {
  f <- with_dots(check_objective(f, dots), dots)
  x <- check_point(x, "x")
  h <- check_point(h, "h")
  if (steps && any(h == 0)) abort("h", "`h` must not be zero.")
  if (min(length(x), length(h)) > 1 && length(x) != length(h)) {
    abort_expected("h", paste("of length 1 or", length(x), "to match `x`"), h)
  }
  one <- function(point) {
    value <- withCallingHandlers(f(point), error = function(e) check_pointwise(f, point))
    if (anyNA(value)) check_pointwise(f, point)
    if (is.complex(value) && length(value) == 1) value else returned_numbers(value, "f", 1)
  }
  function(points) {
    values <- if (length(points) > 1) catching(f(points), error = function(e) NULL)
    whole <- (is.numeric(values) || is.complex(values)) && length(values) == length(points)
    if (whole) values else unlist(lapply(points, one))
  }
}

check_pointwise <- function(f, point) {
  count <- wanted_variables(f, Re(point))
  if (is.na(count)) return()
  abort(
    "f", "`f` needs at least ", count, " variables, but here each element of `x` is a point of a ",
    "function of one.\nUse `num_grad()` and `num_hessian()`, or `auto_grad()` and `auto_hessian()`."
  )
}

#' Richardson extrapolation
#'
#' Computes a very accurate derivative from several less accurate ones. It takes central differences
#' with the steps `h`, `h / 2`, `h / 4` and so on. It then combines them so that their error terms
#' in `h^2`, `h^4` and so on cancel in turn. This reaches nearly full precision, with steps that are
#' long enough to avoid cancellation.
#'
#' @param f A function of one variable.
#' @param x The point, a number. For `print()`, the result.
#' @param h The first step. `f` must be smooth within this distance of `x`. If you give none and 0.1
#'   proves inaccurate, a step is chosen to suit `f` at `x`.
#' @param levels The number of steps, from 2 to 30.
#' @param ... Named data for `f`.
#' @param order 1 or 2, for the first or the second derivative.
#' @return A list of class `optimlab_richardson`:
#'   * `table`: the table of extrapolations, with a row for each step.
#'   * `estimate`: the derivative, which is the entry with the least estimated error.
#'   * `error`: the estimated error of that entry.
#' @export
#' @examples
#' richardson(function(x) sin(x^2), 1)
richardson <- function(f, x, h = 0.1, levels = 5, ..., order = 1) {
  check_call(f)
  f <- check_objective(f, list(...))
  x <- check_one_variable(x)
  chooses <- missing(h)
  h <- check_positive(h, "h")
  levels <- check_count(levels, "levels", 2, 30)
  order <- check_count(order, "order", 1, 2)
  check_signature(f, list(...), environment())
  problem <- list(frame = environment(), x = x)
  if (chooses) h <- richardson_step(problem, with_dots(f, list(...)), h, levels, order)
  result <- cpp_richardson(problem, h, levels, order)
  result$table[upper.tri(result$table)] <- NA
  dimnames(result$table) <- list(
    h = as_digits(h / 2^(seq_len(levels) - 1)), error = paste0("h^", 2 * seq_len(levels))
  )
  structure(result, class = "optimlab_richardson")
}

# `h`, unless its estimate disagrees with that of a table that ends at the best central difference.
richardson_step <- function(problem, f, h, levels, order) {
  along <- function(point, at) f(replace(problem$x, 1, point))
  kind <- c("central", "second_central")[[order]]
  fitted <- order * difference_steps(along, problem$x, difference_formulas[[kind]])
  fitted <- fitted * 2^(min(levels, 5) - 1)
  tables <- lapply(c(h, fitted), function(step) {
    catching(
      keeping_stream(suppressWarnings(cpp_richardson(problem, step, levels, order))),
      error = function(e) list(estimate = NaN, error = Inf)
    )
  })
  gap <- abs(tables[[1]]$estimate - tables[[2]]$estimate)
  agrees <- isTRUE(gap <= 1e-6 * abs(tables[[2]]$estimate) + 10 * tables[[2]]$error)
  if (agrees || !is.finite(tables[[2]]$estimate)) h else fitted
}

#' @rdname richardson
#' @export
print.optimlab_richardson <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  print(x$table, digits = 12, na.print = "")
  cat(
    "Estimate: ", as_digits(x$estimate, 15), ", within about ", as_digits(x$error, 1), "\n",
    sep = ""
  )
  invisible(x)
}

check_one_variable <- function(x) {
  x <- check_point(x, "x")
  if (length(x) != 1) abort_expected("x", "a single number", x)
  x
}
