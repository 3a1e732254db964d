#' Taylor polynomials
#'
#' @description
#' `taylor_1()` and `taylor_2()` are the lecture's Taylor approximations of first and second order.
#' They expand `f` around the point `x`, and evaluate the approximation at the points `h`.
#' `taylor_polynomial()` returns the polynomial itself, as a function, and in one variable it can
#' have any order.
#'
#' @section Several variables:
#' The polynomial of order 2 is \eqn{f(x) + g^T d + d^T H d / 2}. Here \eqn{g} is the gradient at
#' \eqn{x}, \eqn{H} is the Hessian at \eqn{x}, and \eqn{d} is the offset from \eqn{x}. Higher orders
#' are for one variable only.
#'
#' @section Accuracy:
#' The derivatives in `taylor_1()` and `taylor_2()` are exact if `f` [compiles][optimlab_compiler].
#' Otherwise they are central differences, with a step that suits `f` at `x`. In one variable, the
#' coefficients of `taylor_polynomial()` are always exact: it finds them by running the compiled
#' function on power series.
#'
#' @param f A function. For `taylor_polynomial()` in one variable it has to compile.
#' @param x The point to expand around. For `print()`, the polynomial.
#' @param h The points at which to evaluate the approximation. As in the lecture, these are the
#'   points themselves, and not offsets from `x`. In several variables, give a matrix with a point
#'   in each row. A single point may be a vector, unless `f` could also be a function of one
#'   variable.
#' @param order The highest power, from 0 to 170.
#' @param object A polynomial.
#' @param ... Named data for `f`.
#' @return `taylor_1()` and `taylor_2()` return a value for each point in `h`.
#'
#'   `taylor_polynomial()` returns a function of class `optimlab_taylor`, and [show_steps()] writes
#'   out its derivatives and its remainder.
#'   * In one variable, the function is vectorised. `coef()` gives its coefficients from order 0 up,
#'     which are the derivatives at `x` divided by the factorials of their orders.
#'   * In several variables, the function takes a point or a matrix of points. `coef()` gives a list
#'     of the `value`, the `gradient` and the `hessian`.
#' @inherit gradient_descent references
#' @export
#' @examples
#' f <- function(x) x^2 / exp(x)
#' curve(f, 0, 10)
#' curve(taylor_1(f, 2.5, x), add = TRUE, col = "#D55E00")
#' curve(taylor_2(f, 2.5, x), add = TRUE, col = "#0072B2")
#'
#' taylor_polynomial(sin, 0, 7)
#'
#' g <- function(x) x[1]^2 * x[2]
#' taylor_2(g, c(1, 1), c(1.1, 1.2))
#' taylor_polynomial(g, c(1, 1), 2)
taylor_1 <- function(f, x, h, ...) {
  check_call(f)
  if (means_several_variables(f, x, h, list(...))) return(expansion(f, x, 1, list(...))(h, "h"))
  value <- pointwise(f, x, h, list(...), steps = FALSE)(x)
  value + pointwise_derivative(f, x, list(...), 1) * (h - x)
}

#' @rdname taylor_1
#' @export
taylor_2 <- function(f, x, h, ...) {
  check_call(f)
  if (means_several_variables(f, x, h, list(...))) return(expansion(f, x, 2, list(...))(h, "h"))
  value <- pointwise(f, x, h, list(...), steps = FALSE)(x)
  value + pointwise_derivative(f, x, list(...), 1) * (h - x) +
    pointwise_derivative(f, x, list(...), 2) / 2 * (h - x)^2
}

#' @rdname taylor_1
#' @export
taylor_polynomial <- function(f, x, order, ...) {
  check_call(f)
  order <- check_count(order, "order", 0, 170)
  if (takes_whole_point(f, x, list(...))) {
    if (order > 2) abort_expected("order", "at most 2 in several variables", order)
    return(
      with_formula(several_variable_polynomial(expansion(f, x, order, list(...))), f, x, list(...))
    )
  }
  x <- check_one_variable(x)
  problem <- prepare_problem(environment(), f, x, list(...), control = list(compile = TRUE))
  on.exit(release(problem), add = TRUE)
  if (is.null(problem$program)) abort("f", "`f` must be R code, not a native objective.")
  refuse_routines(problem$program, "f", "exact Taylor series")
  terms <- cpp_taylor(problem, order)
  if (is.null(terms) || !all(is.finite(terms))) {
    failing <- max(which(!is.finite(terms))[1] - 1, 1, na.rm = TRUE)
    abort("f", "`f` has no finite derivative of order ", failing, " at `x`.", kind = "objective")
  }
  with_formula(polynomial(terms, unname(x)), f, x, list(...))
}

with_formula <- function(polynomial, f, x, dots) {
  x <- check_point(x, "x")
  formula <- formulas_of(with_dots(check_objective(f, dots), dots), x)[[1]]
  structure(polynomial, working = list(formula = formula, x = x))
}

polynomial <- function(terms, centre) {
  # Until then the arguments would hold on to the user's function.
  force(terms)
  force(centre)
  structure(function(x) {
    value <- 0 * x
    for (term in rev(terms)) value <- value * (x - centre) + term
    value
  }, class = c("optimlab_taylor", "function"))
}

#' @rdname taylor_1
#' @importFrom stats coef
#' @export
coef.optimlab_taylor <- function(object, ...) {
  refuse_dots(...)
  environment(object)$terms
}

#' @rdname taylor_1
#' @export
print.optimlab_taylor <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  terms <- coef(x)
  if (is.list(terms)) return(print_expansion(x, terms, environment(x)$centre))
  centre <- environment(x)$centre
  base <- if (centre == 0) "x" else paste0("(x", signed(-centre), ")")
  powers <- paste0(" ", base, "^", seq_along(terms) - 1)
  powers[1:2] <- c("", paste0(" ", base))
  shown <- paste0(signed(terms), powers[seq_along(terms)])[terms != 0]
  text <- sub("^ - ", "-", sub("^ [+] ", "", paste(shown, collapse = "")))
  cat(
    "Taylor polynomial of order ", length(terms) - 1, " around ", as_digits(centre, 6), ":\n",
    sep = ""
  )
  cat_wrapped(if (text == "") "0" else text)
  invisible(x)
}

signed <- function(numbers) paste(ifelse(numbers < 0, " -", " +"), as_digits(abs(numbers), 6))

takes_whole_point <- function(f, x, dots) {
  if (missing(f) || missing(x) || length(check_point(x, "x")) < 2) return(FALSE)
  f <- with_dots(check_objective(f, dots), dots)
  value <- keeping_stream(
    catching(suppressWarnings(f(check_point(x, "x"))), error = function(e) NULL)
  )
  is.numeric(value) && length(value) == 1
}

# The lecture's functions also take several points of one variable.
means_several_variables <- function(f, x, h, dots) {
  if (missing(h) || !takes_whole_point(f, x, dots)) return(FALSE)
  if (length(dim(h)) == 2 && ncol(h) == length(x)) return(TRUE)
  f <- with_dots(check_objective(f, dots), dots)
  if (!is.na(wanted_variables(f, x[[1]])) || is.na(keeping_stream(value_or_na(f, x[[1]])))) {
    return(TRUE)
  }
  abort(
    "x", "`x` can be read as one point of ", length(x), " variables, or as ", length(x),
    " points of one.\nFor the first, give `h` as a matrix with a point in each row, such as ",
    "`rbind(h)`. For the second, give `Vectorize(f)`."
  )
}

# The polynomial of order up to 2, as a function of the points and of their argument's name.
expansion <- function(f, x, order, dots) {
  f <- point_only(with_dots(check_objective(f, dots), dots))
  centre <- check_point(x, "x")
  terms <- list(
    value = returned_numbers(f(centre), "f", 1), gradient = if (order > 0) auto_grad(f, centre),
    hessian = if (order > 1) auto_hessian(f, centre)
  )
  if (!all(is.finite(unlist(terms)))) {
    abort("f", "`f` and its derivatives must be finite at `x`.", kind = "objective")
  }
  expansion_at(Filter(length, terms), centre)
}

expansion_at <- function(terms, centre) {
  force(terms)
  force(centre)
  function(points, arg) {
    n <- length(centre)
    if (is.data.frame(points)) points <- as.matrix(points)
    if (!is.numeric(points) || ncol(rbind(points)) != n) {
      abort_expected(arg, paste(n, "numbers, or a matrix of", n, "columns"), points)
    }
    points <- rbind(points)
    if (setequal(colnames(points), names(centre)) && !is.null(names(centre))) {
      points <- points[, match(names(centre), colnames(points)), drop = FALSE]
    }
    offsets <- t(t(points) - centre)
    slope <- if (is.null(terms$gradient)) 0 * offsets[, 1] else drop(offsets %*% terms$gradient)
    bend <- if (is.null(terms$hessian)) 0 else rowSums((offsets %*% terms$hessian) * offsets) / 2
    unname(terms$value + slope + bend)
  }
}

several_variable_polynomial <- function(at) {
  parts <- list2env(c(as.list(environment(at)), at = at), parent = topenv())
  structure(local(function(x) at(x, "x"), parts), class = c("optimlab_taylor", "function"))
}

print_expansion <- function(polynomial, terms, centre) {
  cat(
    "Taylor polynomial of order ", length(terms) - 1, " around ", as_tuple(centre), ":\n", sep = ""
  )
  offsets <- paste0("d", seq_along(centre))
  pairs <- if (!is.null(terms$hessian)) which(lower.tri(terms$hessian, TRUE), arr.ind = TRUE)
  square <- pairs[, 1] == pairs[, 2]
  products <- ifelse(
    square, paste0(offsets[pairs[, 1]], "^2"), paste(offsets[pairs[, 2]], offsets[pairs[, 1]])
  )
  cat_wrapped(
    lp_sum_text(
      zapsmall(c(terms$value, terms$gradient, terms$hessian[pairs] / (1 + square)), 14),
      c("", offsets[seq_along(terms$gradient)], products)
    ),
    ", where d = x - ", as_tuple(centre)
  )
  invisible(polynomial)
}
