#' Numerical gradient and Hessian
#'
#' The lecture's central differences, with one fixed step `h` for every variable.
#'
#' @inheritParams gradient_descent
#' @param x The point, a numeric vector.
#' @param h The step, a positive number.
#' @param ... Named data for `f`.
#' @return `num_grad()` returns a vector and `num_hessian()` a symmetric matrix, labelled with the
#'   names of `x`.
#' @export
#' @examples
#' f <- function(x) 2 * x[1]^2 + x[2]^2
#' num_grad(f, c(-3, -2))
#' num_hessian(f, c(-3, -2))
num_grad <- function(f, x, h = 1e-6, ...) {
  check_call(f)
  central_differences(environment(), f, x, h, list(...), order = 1)
}

#' @rdname num_grad
#' @export
num_hessian <- function(f, x, h = 1e-3, ...) {
  check_call(f)
  check_hessian_size(x)
  central_differences(environment(), f, x, h, list(...), order = 2)
}

central_differences <- function(frame, f, x, h, dots, order) {
  f <- frame$f <- check_objective(f)
  x <- check_point(x, "x")
  h <- check_positive(h, "h")
  check_signature(f, dots, frame)
  label_by_variable(cpp_central_differences(list(frame = frame, x = x), rep(h, length(x)), order), x)
}

label_by_variable <- function(derivative, x) {
  if (is.null(names(x))) return(derivative)
  if (is.matrix(derivative)) {
    dimnames(derivative) <- list(names(x), names(x))
  } else {
    names(derivative) <- names(x)
  }
  derivative
}
