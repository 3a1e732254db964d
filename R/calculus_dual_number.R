#' Dual numbers
#'
#' A dual number is a value together with its derivatives. Arithmetic and R's mathematical functions
#' update both, by the chain rule. So if you evaluate a function at dual numbers, you get its
#' derivatives too. This is the lecture's forward mode of automatic differentiation. For real
#' problems, [auto_grad()] is far faster.
#'
#' Dual numbers can be mixed with plain numbers, on either side of an operator. Comparisons look
#' only at the values. `c()`, `[`, `[[`, `length()`, `sum()`, `prod()`, `mean()`, `min()`, `max()`
#' and `cumsum()` work too. All these are S3 methods, so none of R's operators is masked.
#'
#' @param val The value: a number, or a numeric vector.
#' @param eps The derivatives, or 0 for a constant. For a single value, give a vector with a
#'   derivative for each variable. For several values, give a matrix with a row for each value and a
#'   column for each variable. If there is only one variable, a vector will do.
#' @return A list of class `DualNumber` with the elements `val` and `eps`.
#' @inherit gradient_descent references
#' @export
#' @examples
#' A <- DualNumber(5, c(1, 0, 0))
#' B <- DualNumber(4, c(0, 1, 0))
#' C <- DualNumber(7, c(0, 0, 1))
#' A^2 + A * B + A + C
#'
#' f <- function(x) sum(sin(x)^2) / x[1]
#' f(DualNumber(c(1, 2), diag(2)))$eps
DualNumber <- function(val, eps = 0) {
  if (missing(val)) abort_missing("val")
  if (!is.numeric(val) || length(val) == 0) abort_expected("val", "a numeric vector", val)
  rows <- if (is.matrix(eps)) nrow(eps) else if (length(val) == 1) 1 else length(eps)
  fits <- rows == length(val) || length(eps) == 1
  if (!is.numeric(eps) || length(eps) == 0 || !fits) {
    abort_expected("eps", "numeric, with an entry or a row for each value", eps)
  }
  new_dual(c(val), matrix(as.double(eps), length(val), dimnames = list(NULL, eps_names(val, eps))))
}

eps_names <- function(val, eps) {
  if (is.matrix(eps)) colnames(eps) else if (length(val) == 1) names(eps)
}

# Within these functions the derivatives are always a matrix with a row for each value.
new_dual <- function(val, slopes) {
  eps <- if (nrow(slopes) == 1) slopes[1, ] else if (ncol(slopes) == 1) slopes[, 1] else slopes
  structure(list(val = val, eps = eps), class = "DualNumber")
}

value_of <- function(x) if (inherits(x, "DualNumber")) x$val else x

# The slopes of all the operands, with as many columns each.
slopes_of <- function(operands) {
  slopes <- lapply(operands, function(x) {
    if (inherits(x, "DualNumber")) {
      return(matrix(x$eps, length(x$val), dimnames = list(NULL, eps_names(x$val, x$eps))))
    }
    if (!is.numeric(x) && !is.logical(x)) abort_expected("e2", "a number or a dual number", x)
    matrix(0, length(x), 1)
  })
  widths <- vapply(slopes, ncol, 0)
  lapply(slopes, function(slope) {
    if (ncol(slope) == max(widths)) return(slope)
    if (!isTRUE(all(slope == 0))) {
      abort(
        "eps", "Dual numbers with `eps` for ", ncol(slope), " and ", max(widths),
        " variables do not mix."
      )
    }
    matrix(0, nrow(slope), max(widths))
  })
}

# A slope of zero stays zero even if the factor is infinite: that variable plays no part.
chained <- function(factor, slopes) {
  slopes <- slopes[rep_len(seq_len(nrow(slopes)), length(factor)), , drop = FALSE]
  replace(factor * slopes, which(slopes == 0), 0)
}

# The rules are those of the compiler's table of primitives.
dual_primitive <- function(name, val, a, b = 0) {
  slopes <- slopes_of(list(a, b))
  along <- function(x) rep_len(as.double(value_of(x)), length(val))
  factors <- cpp_primitive_derivatives(name, along(a), along(b))
  if (is.null(factors)) abort("x", "`", name, "()` is not defined for dual numbers.")
  new_dual(val, chained(factors[, 1], slopes[[1]]) + chained(factors[, 2], slopes[[2]]))
}

#' @export
Ops.DualNumber <- function(e1, e2) {
  generic <- get(".Generic")
  if (missing(e2)) return(switch(generic, "-" = -1 * e1, "+" = e1, !e1$val))
  slopes_of(list(e1, e2))
  val <- match.fun(generic)(value_of(e1), value_of(e2))
  if (is.logical(val)) val else dual_primitive(generic, val, e1, e2)
}

#' @export
Math.DualNumber <- function(x, ...) {
  generic <- get(".Generic")
  if (generic == "log" && ...length() > 0) return(log(x) / log(..1))
  if (generic %in% c("cospi", "sinpi", "tanpi")) return(match.fun(sub("pi", "", generic))(pi * x))
  val <- match.fun(generic)(x$val, ...)
  switch(generic,
    cumsum = new_dual(val, lower.tri(diag(length(val)), diag = TRUE) %*% slopes_of(list(x))[[1]]),
    log = dual_primitive(".log", val, x),
    trigamma = dual_primitive(".polygamma", val, x, 1),
    signif = dual_primitive("round", val, x),
    dual_primitive(generic, val, x)
  )
}

#' @export
Summary.DualNumber <- function(..., na.rm = FALSE) { # nolint: object_name_linter.
  generic <- get(".Generic")
  x <- c.DualNumber(...)
  if (na.rm) x <- x[!is.na(x$val)]
  val <- match.fun(generic)(x$val)
  weights <- switch(generic,
    sum = rep(1, length(x)),
    prod = vapply(seq_along(x$val), function(i) prod(x$val[-i]), 0),
    max = ,
    min = seq_along(x$val) == match(val, x$val),
    abort("x", "`", generic, "()` is not defined for dual numbers.")
  )
  new_dual(
    val, t(colSums(slopes_of(list(x))[[1]][weights != 0, , drop = FALSE] * weights[weights != 0]))
  )
}

#' @export
mean.DualNumber <- function(x, ..., na.rm = FALSE) { # nolint: object_name_linter.
  refuse_dots(...)
  if (check_flag(na.rm, "na.rm")) x <- x[!is.na(x$val)]
  sum(x) / length(x)
}

#' @export
c.DualNumber <- function(...) {
  new_dual(unlist(lapply(list(...), value_of)), do.call(rbind, slopes_of(list(...))))
}

#' @export
`[.DualNumber` <- function(x, i) {
  rows <- stats::setNames(seq_along(x$val), names(x$val))[i]
  new_dual(x$val[i], slopes_of(list(x))[[1]][rows, , drop = FALSE])
}

#' @export
`[[.DualNumber` <- function(x, i, ...) {
  if (is.character(i) && !i %in% names(x$val)) return(.subset2(x, i))
  element <- x[i]
  element$val <- unname(element$val)
  element
}

#' @export
length.DualNumber <- function(x) length(x$val)

#' @export
print.DualNumber <- function(x, ...) {
  cat("Dual number\n")
  print(unclass(x), ...)
  invisible(x)
}
