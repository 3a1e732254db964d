# What can be proved of a formula by interval arithmetic.

# The `ranges` of the coordinates within a box, a hair away from its sides, where log(x) may end.
ranges_within <- function(box) {
  hair <- fraction_rounding * (box$upper - box$lower)
  hair[!is.finite(hair)] <- 0
  at_point(Map(c, box$lower + hair, box$upper - hair))
}

# Limits on the values of a formula, or NA if it may not be smooth throughout. A symbol that has no
# range may be any number.
formula_range <- function(code, ranges) {
  if (is.numeric(code)) return(c(code, code))
  if (is.name(code)) return(c(ranges[[as.character(code)]], -Inf, Inf)[1:2])
  parts <- lapply(as.list(code)[-1], formula_range, ranges)
  a <- parts[[1]]
  b <- parts[[length(parts)]]
  if (anyNA(c(a, b))) return(c(NA, NA))
  switch(as.character(code[[1]]),
    "(" = a, "+" = a + b, "-" = (if (length(parts) == 2) a else 0) - rev(b),
    "*" = product_range(a, b), "/" = product_range(a, power_range(b, -1)),
    "^" = if (b[[1]] == b[[2]]) power_range(a, b[[1]]) else c(NA, NA),
    sqrt = power_range(a, 0.5), exp = pmax(exp(a), least_positive),
    log = if (a[[1]] > 0) log(a) else c(NA, NA),
    sin = , cos = c(-1, 1), c(NA, NA)
  )
}

# What is positive must not underflow to 0.
least_positive <- .Machine$double.xmin

product_range <- function(a, b) {
  if (anyNA(b)) return(c(NA, NA))
  corners <- outer(a, b)
  pmax(range(replace(corners, is.nan(corners), 0)), if (min(a, b) > 0) least_positive else -Inf)
}

power_range <- function(a, power) {
  has_zero <- a[[1]] <= 0 && a[[2]] >= 0
  if (if (power == round(power)) power < 0 && has_zero else a[[1]] <= 0) return(c(NA, NA))
  pmax(range(a^power, if (has_zero) 0), if (a[[1]] > 0) least_positive else -Inf)
}

is_never_zero <- function(code, ranges) {
  limits <- formula_range(code, ranges)
  isTRUE(limits[[1]] > 0 || limits[[2]] < 0)
}

# Where a and b are positive, (a b)^p is a^p b^p, whose terms can cancel.
split_powers <- function(code, ranges) {
  if (!is.call(code)) return(code)
  code <- as.call(c(code[[1]], lapply(as.list(code)[-1], split_powers, ranges)))
  if (!is_call_to(code, c("sqrt", "^", "log")) || !is_call_to(code[[2]], "*")) return(code)
  factors <- as.list(code[[2]])[-1]
  if (!all(vapply(factors, function(part) isTRUE(formula_range(part, ranges)[[1]] > 0), NA))) {
    return(code)
  }
  parts <- lapply(factors, function(part) split_powers(replace(code, 2, list(part)), ranges))
  call(if (is_call_to(code, "log")) "+" else "*", parts[[1]], parts[[2]])
}

# The determinants of the principal submatrices of a formula's Hessian, named by their rows. There
# are too many beyond four variables.
principal_minors <- function(code, ranges) {
  n <- length(ranges)
  hessian <- if (n <= 4) hessian_formulas(gradient_formulas(split_powers(code, ranges), n))
  if (is.null(hessian)) return(NULL)
  rows <- flattened(lapply(seq_len(n), utils::combn, x = n, simplify = FALSE))
  minors <- lapply(rows, function(kept) determinant_formula(hessian[kept, kept, drop = FALSE]))
  if (all(vapply(minors, is_short, NA))) stats::setNames(minors, vapply(rows, toString, ""))
}

# Whether the formula is smooth in the ranges, and no principal minor of its Hessian is negative.
is_proved_convex <- function(code, ranges, minors = principal_minors(code, ranges)) {
  if (anyNA(formula_range(code, ranges))) return(FALSE)
  if (is_linear(gradient_formulas(code, length(ranges)))) return(TRUE)
  length(minors) > 0 &&
    all(vapply(minors, function(minor) isTRUE(formula_range(minor, ranges)[[1]] >= 0), NA))
}

is_linear <- function(slopes) length(slopes) > 0 && all(vapply(slopes, is.numeric, NA))
