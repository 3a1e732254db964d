#' Aitken's acceleration
#'
#' Turns a sequence that converges linearly into one that converges faster. Each new term is
#' computed from three consecutive terms: it is the limit that they would approach if their
#' differences shrank geometrically.
#'
#' @param x A numeric vector of at least three terms, a matrix with a row for each term, or a
#'   [result][optimlab_result], whose `x_hist` is used.
#' @return A vector or a matrix with two terms fewer than `x`. If the second difference of three
#'   terms is zero, the formula would divide by zero, so the last of the three is kept.
#' @inherit broyden_descent references
#' @export
#' @examples
#' leibniz <- 4 * cumsum((-1)^(0:9) / seq(1, 19, by = 2))
#' tail(cbind(leibniz[-(1:2)], aitken(leibniz)) - pi, 3)
aitken <- function(x) {
  terms <- check_sequence(x)
  if (nrow(terms) < 3) abort("x", "`x` needs at least 3 terms, and has ", nrow(terms), ".")
  faster <- cpp_aitken(terms)
  colnames(faster) <- colnames(terms)
  if (is.atomic(x) && !is.matrix(x)) faster[, 1] else faster
}

#' Estimate the order and rate of convergence
#'
#' @description
#' Estimates from the iterates of a run how fast it converges: linearly, quadratically and so on.
#' The *error* of an iterate is its distance from the limit. The estimate fits
#' `error[k + 1] = rate * error[k]^order` to the last iterates whose errors are still above rounding
#' error.
#'
#' @section Several rates at once:
#' A method that converges linearly often has several rates at once, one for each eigenvector of the
#' Hessian. In the long run the slowest rate decides, so that is the one reported, even while a
#' faster one still makes up most of the error. It is found by Prony's method, which fits a sum of
#' geometric sequences.
#'
#' @param x A [result][optimlab_result] with its whole history, a matrix with a row for each
#'   iterate, or a numeric vector. For `print()`, the estimate.
#' @param limit The point that the iterates approach. Without it, the lengths of the steps are used
#'   in place of the errors, since they shrink with the same order.
#' @param ... Must be empty.
#' @return A list of class `optimlab_convergence`:
#'   * `order`, `rate`: the estimates.
#'   * `type`: `"sublinear"`, `"linear"`, `"superlinear"`, `"quadratic"` or `"cubic"`.
#'   * `errors`: the errors that were used.
#'
#'   If there are too few errors, or they do not shrink, `type` is `"unknown"` and the estimates are
#'   `NA`.
#' @inherit broyden_descent references
#' @export
#' @examples
#' convergence_rate(gradient_descent(function(x) x[1]^2 / 8 + x[2]^2, c(3, 4)))
#' convergence_rate(newton_raphson(function(x) x^2 - 2, 1))
convergence_rate <- function(x, limit = NULL) {
  terms <- check_sequence(x)
  gaps <- if (is.null(limit)) {
    terms[-1, , drop = FALSE] - terms[-nrow(terms), , drop = FALSE]
  } else {
    t(t(terms) - check_per_variable(limit, "limit", terms[1, ]))
  }
  errors <- sqrt(rowSums(gaps^2))
  differenced <- is.list(x) && identical(x[["engine"]], "callback")
  gaps <- gaps[errors > 0, , drop = FALSE]
  errors <- errors[errors > 0]
  floors <- sequence_noise * c(max(abs(terms)), max(abs(terms[nrow(terms), ])), max(abs(terms)), 1)
  # A limit of 0 hides the rounding in f, which works at the scale of the first terms.
  ample <- sum(errors >= floors[["first"]]) >= 5
  noise <- max(floors[c(if (differenced) "differenced" else "last", if (ample) "first", "least")])
  errors <- errors[cumsum(errors < noise) == 0]
  found <- cpp_estimate_convergence(t(gaps[seq_along(errors), , drop = FALSE]))
  types <- c("linear", "superlinear", "quadratic", "cubic")
  type <- if (found$sublinear) {
    "sublinear"
  } else {
    types[1 + findInterval(found$order, c(1.1, 1.8, 2.6))]
  }
  if (is.na(type)) found[c("order", "rate")] <- NA_real_
  structure(
    c(
      found[c("order", "rate")], list(type = if (is.na(type)) "unknown" else type, errors = errors)
    ),
    class = "optimlab_convergence"
  )
}

#' @rdname convergence_rate
#' @export
print.optimlab_convergence <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  if (x$type == "unknown") {
    cat_wrapped(
      "The order is unknown: the ", counted(length(x$errors), "error"),
      " are too few, or do not shrink."
    )
  } else {
    cat_wrapped(
      "Convergence is ", x$type, ": order ", as_digits(x$order, 3), ", rate ", as_digits(x$rate),
      "."
    )
  }
  invisible(x)
}

# Errors below these are noise: as shares of the terms with differences, of the last term and of the
# first ones, and in any case where their squares would underflow.
sequence_noise <- c(differenced = 1e-9, last = 1e-14, first = 1e-15, least = 1e-150)

check_sequence <- function(x) {
  if (missing(x)) abort_missing("x")
  if (is_lecture_result(x)) x <- own_run(x, "x")
  if (inherits(x, "optimlab_result")) {
    if (!is.null(x[["k_hist"]])) abort("x", "`x` needs its whole history, but rows were left out.")
    x <- x$x_hist
  }
  if (!is.numeric(x) || length(x) == 0 || length(dim(x)) > 2) {
    abort_expected("x", "a numeric vector, a matrix or a result", x)
  }
  check_finite(matrix(as.double(x), NROW(x), dimnames = list(NULL, colnames(x))), "x")
}
