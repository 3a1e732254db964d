#' Exact derivatives of an R function
#'
#' @description
#' Computes the derivatives of a plain R function at a point by automatic differentiation, so they
#' are exact up to rounding. The gradient is found in reverse mode. The other derivatives use dual
#' numbers, as in forward mode.
#'
#' The function has to [compile][optimlab_compiler] in full. If it does not, the results are finite
#' differences, and a message of class `optimlab_message_differences` names the call that does not
#' compile.
#'
#' To differentiate one function at many points, compile it once with [objective()].
#'
#' @section Branches and kinks:
#' A smooth function gets its true derivative, even if it is written with branches:
#'
#' * The point may lie exactly where `abs()`, `pmax()`, `ifelse()` or `if` changes from one branch
#'   to the other, or where the chain rule gives `0 * Inf`. The derivative is then its limit from
#'   just beside the point. At the end of the domain of `f`, it is one-sided.
#' * The derivative of a branch can differ from that of the function, as when the branch returns a
#'   constant for a limiting case, or is part of a bisection. So if `f` has branches, its derivative
#'   is compared with values of `f` nearby, at a distance of 1e-4 times the size of `x`. If they
#'   disagree, finite differences are used instead, with the message above.
#'
#' At a true kink or jump there is no derivative, and you get a warning of class
#' `optimlab_warning_no_derivative`. The number returned is then the derivative of the branch that
#' was taken, and 0 for `abs` at 0.
#'
#' @inheritParams num_grad
#' @param f A function of a numeric vector that returns one number. For `auto_jacobian()` and
#'   `directional_derivative()` it may return a vector, which must always have the same length.
#' @param direction A numeric vector as long as `x`.
#' @param normalize If `TRUE`, `direction` is first scaled to length 1.
#' @return `auto_grad()` returns a vector, `auto_hessian()` a symmetric matrix, and
#'   `auto_jacobian()` a matrix with a row for each value of `f`. `directional_derivative()` returns
#'   the rate of change of each value along `direction`. They carry the names of `x` and of `f(x)`.
#' @export
#' @examples
#' f <- function(x) x[1]^2 * sin(x[2])
#' auto_grad(f, c(3, 0))
#' auto_hessian(f, c(3, 0))
#' directional_derivative(f, c(3, 0), c(1, 1))
#' auto_jacobian(function(x) c(sum(x), prod(x)), c(a = 2, b = 5))
auto_grad <- function(f, x, ...) {
  check_call(f)
  exact_derivative(environment(), f, x, list(...), 1)
}

#' @rdname auto_grad
#' @export
auto_hessian <- function(f, x, ...) {
  check_call(f)
  check_hessian_size(x)
  exact_derivative(environment(), f, x, list(...), 2)
}

#' @rdname auto_grad
#' @export
auto_jacobian <- function(f, x, ...) {
  check_call(f)
  x <- check_point(x, "x")
  differentiate_map(environment(), f, x, list(...), NULL)
}

#' @rdname auto_grad
#' @export
directional_derivative <- function(f, x, direction, ..., normalize = FALSE) {
  check_call(f)
  x <- check_point(x, "x")
  direction <- check_point(direction, "direction")
  if (length(direction) != length(x)) {
    abort_expected("direction", paste("as long as `x`, which has length", length(x)), direction)
  }
  direction <- check_per_variable(direction, "direction", x)
  if (check_flag(normalize, "normalize")) {
    if (all(direction == 0)) abort("direction", "`direction` is zero, so it cannot be normalised.")
    direction <- direction / norm(direction, "2")
  }
  differentiate_map(environment(), f, x, list(...), direction)
}

exact_derivative <- function(frame, f, x, dots, order) {
  f <- check_objective(f, dots)
  x <- check_point(x, "x")
  check_signature(f, dots, frame)
  state <- list2env(list(f = f, dots = dots))
  compile_into(state, x)
  on.exit(discard_program(state))
  if (!is.null(state$attempt$reason)) note_differences(state$attempt)
  derivative <- derivative_at(state, x, order)
  if (is.null(state$attempt$reason) || all(abs(x) <= largest_plain_variable)) return(derivative)
  if (order == 1) {
    derivative[] <- mended_slopes(rbind(derivative), with_dots(f, dots), x)
    return(derivative)
  }
  searched <- central_differences(frame, f, x, 1, dots, 2, chooses = TRUE)
  if (all(is.finite(searched))) searched else derivative
}

note_differences <- function(attempt) {
  inform(
    "differences", "These are finite differences: `f` does not compile",
    if (!is.null(attempt$program)) " in full", obstacle(attempt)
  )
}

# C++ marks a derivative of a program that is not exact.
voice_doubt <- function(derivative) {
  doubt <- attr(derivative, "doubt")
  if (identical(doubt, "differenced")) {
    inform(
      "differences", "These are partly finite differences: the values of `f` around `x` disagree ",
      "with the derivative of the branch that it takes there."
    )
  } else if (identical(doubt, "missing")) {
    warn(
      "no_derivative",
      "`f` has a kink or a jump at `x`, so this derivative does not exist there.\n",
      "The numbers are those of one branch, or lie between those of the two sides."
    )
  }
  attr(derivative, "doubt") <- NULL
  derivative
}

differentiate_map <- function(frame, f, x, dots, direction) {
  f <- check_objective(f, dots)
  check_signature(f, dots, frame)
  map <- prepare_map(f, "f", x, dots, compile = FALSE)
  if (is.null(direction) && as.double(length(map$value)) * length(x) > 1e8) {
    abort("f", "The Jacobian of `f` would have over 100 million entries.")
  }
  attempt <- compile_function(f, x, dots, map$value)
  on.exit(cpp_release(attempt$program))
  if (!is.null(attempt$reason)) note_differences(attempt)
  slopes <- if (is.null(attempt$reason)) {
    cpp_exact_jacobian(c(attempt["program"], map["x"]), direction)
  }
  if (is.null(slopes)) {
    slopes <- mended_slopes(cpp_map_jacobian(map), with_dots(f, dots), x)
    if (!is.null(direction)) slopes <- slopes %*% direction
  }
  slopes <- voice_doubt(slopes)
  slopes[is.na(map$value)] <- NaN
  if (!is.null(direction)) return(stats::setNames(c(slopes), if (length(slopes) > 1) map$labels))
  if (!is.null(c(map$labels, names(x)))) dimnames(slopes) <- list(map$labels, names(x))
  slopes
}
