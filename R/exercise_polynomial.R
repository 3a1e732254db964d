# The functions of exercises. A polynomial is a vector of coefficients that are named by their
# terms, as in c("x1^2" = 3, "x1 * x2" = -1, "1" = 5).

named_terms <- function(coefficients, terms) stats::setNames(as.double(coefficients), terms)

linear_terms <- function(coefficients, constant = 0) {
  named_terms(c(coefficients, constant), c(coordinate_names(length(coefficients)), "1"))
}

# The terms of x'Hx / 2.
quadratic_terms <- function(H) {
  variables <- coordinate_names(nrow(H))
  cells <- which(upper.tri(H, diag = TRUE), arr.ind = TRUE)
  cells <- cells[order(cells[, 1]), , drop = FALSE]
  square <- cells[, 1] == cells[, 2]
  named_terms(
    H[cells] / (1 + square),
    paste0(variables[cells[, 1]], ifelse(square, "^2", paste(" *", variables[cells[, 2]])))
  )
}

# The terms of sum(weights * (x - centre)^2), with the brackets kept.
square_terms <- function(weights, centre) {
  variables <- coordinate_names(length(centre))
  shifted <- paste0("(", variables, ifelse(centre > 0, " - ", " + "), abs(centre), ")")
  named_terms(weights, paste0(ifelse(centre == 0, variables, shifted), "^2"))
}

# The polynomial in `variable` whose derivative is `scale` times the product of (variable - roots).
terms_with_roots <- function(roots, scale, variable) {
  slope <- Reduce(function(product, root) c(product, 0) - root * c(0, product), roots, scale)
  powers <- rev(seq_along(slope))
  named_terms(slope / powers, ifelse(powers == 1, variable, paste0(variable, "^", powers)))
}

# Like terms are collected, and a bare constant goes last.
polynomial_code <- function(terms) {
  kinds <- unique(names(terms))
  terms <- vapply(kinds[order(kinds == "1")], function(kind) sum(terms[names(terms) == kind]), 0)
  terms <- terms[terms != 0]
  if (length(terms) == 0) return("0")
  products <- sub("^1 [*] | [*] 1$", "", paste(abs(terms), "*", names(terms)))
  sub("^[+] ", "", paste(ifelse(terms < 0, "-", "+"), products, collapse = " "))
}

# A function of the point, as a student would write it, with one value for each polynomial.
polynomial_function <- function(...) {
  code <- gsub("x([0-9])", "x[\\1]", vapply(list(...), polynomial_code, ""))
  if (length(code) > 1) code <- paste0("c(", toString(code), ")")
  eval(str2lang(paste("function(x)", code)), baseenv())
}

# The formulas of a function's values at a point like `x`, as the working writes them.
function_formulas <- function(fun, x) lapply(formulas_of(fun, x), naming(x))

# The gradient and the Hessian of a polynomial at `x`.
polynomial_derivatives <- function(terms, x) {
  variables <- coordinate_names(length(x))
  formula <- stats::deriv(str2lang(polynomial_code(terms)), variables, hessian = TRUE)
  value <- eval(formula, as.list(stats::setNames(x, variables)), baseenv())
  list(gradient = c(attr(value, "gradient")), hessian = matrix(attr(value, "hessian"), length(x)))
}

# Adds the linear terms that give a polynomial that `gradient` at `x`.
with_gradient <- function(terms, x, gradient) {
  c(terms, linear_terms(gradient - polynomial_derivatives(terms, x)$gradient))
}

largest_coefficient <- 30

has_small_coefficients <- function(terms, most = largest_coefficient) {
  all(terms == round(terms) & abs(terms) <= most)
}

# Small whole matrices have no eigenvalue between rounding error and this.
is_positive_definite <- function(H) min(eigen(H, TRUE, only.values = TRUE)$values) > 1e-6

# The diagonal is even, so that the quadratic has whole coefficients.
draw_hessian <- function(size, diagonal = 1:3, products = pick(0:(size - 1))) {
  H <- diag(pick(diagonal, size), size)
  H[pick(which(upper.tri(H)), products, FALSE)] <- pick_nonzero(3, products)
  H + t(H)
}

draw_convex_hessian <- function(...) {
  repeat {
    H <- draw_hessian(...)
    if (is_positive_definite(H)) return(H)
  }
}

# A quadratic with that Hessian and that gradient at `x`, as a sum of squares where it is one.
quadratic_with_gradient <- function(H, x, gradient) {
  centre <- x - gradient / diag(H)
  if (all(H[upper.tri(H)] == 0, centre == round(centre))) return(square_terms(diag(H) / 2, centre))
  c(quadratic_terms(H), linear_terms(gradient - drop(H %*% x)))
}

# Terms of up to the fourth degree in one or two variables, with none that is linear.
draw_curved_terms <- function(size) {
  if (size == 1) {
    return(named_terms(c(pick(0:1), pick_nonzero(4), pick(-9:9)), c("x^4", "x^3", "x^2")))
  }
  highest <- pick(c("x1^3", "x2^3", "x1^4", "x2^4", "x1^2 * x2", "x1 * x2^2"))
  c(named_terms(pick(c(1, 1, 2, -1)), highest), quadratic_terms(draw_hessian(2, 0:3)))
}
