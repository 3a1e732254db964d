#' Numerical gradient and Hessian
#'
#' Approximates the gradient or the Hessian of `f` at a point, by the lecture's central differences.
#' For exact derivatives, use [auto_grad()].
#'
#' If you give a step `h`, it is used for every variable. If you give none, the lecture's step is
#' used wherever it is accurate. Where it is not, as for a very large or very small variable, that
#' variable gets the step with the least error.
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
  central_differences(environment(), f, x, h, list(...), order = 1, missing(h))
}

#' @rdname num_grad
#' @export
num_hessian <- function(f, x, h = 1e-3, ...) {
  check_call(f)
  check_hessian_size(x)
  central_differences(environment(), f, x, h, list(...), order = 2, missing(h))
}

central_differences <- function(frame, f, x, h, dots, order, chooses) {
  f <- frame$f <- check_objective(f, dots)
  x <- check_point(x, "x")
  h <- check_positive(h, "h")
  check_signature(f, dots, frame)
  steps <- rep(h, length(x))
  if (chooses) {
    at_point <- with_dots(f, dots)
    along <- function(points, at) {
      vapply(seq_along(at), function(k) as.double(at_point(replace(x, at[[k]], points[[k]]))), 0)
    }
    kind <- c("central", "second_central")[[order]]
    steps <- difference_steps(along, x, difference_formulas[[kind]])
  }
  label_by_variable(cpp_central_differences(list(frame = frame, x = x), steps, order), x)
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
