# Tidies the formulas that stats::D() leaves. A formula is taken apart into a list of terms, each a
# `factor` times the `powers` of some bases, which are named by their code.

# Sums are multiplied out if their power is at most `most`.
tidied <- function(code, most = 1) {
  terms <- terms_of(code, most)
  degrees <- vapply(terms, function(term) sum(term$powers), 0)
  formula_of(terms[order(if (most > 1) -degrees else !lengths(lapply(terms, `[[`, "powers")))])
}

# NULL if there is none to show, as for abs().
derivative <- function(code, symbol, most = 1) {
  if (is.null(code)) return(NULL)
  terms <- catching(slope_terms(terms_of(code, most), symbol, most), error = function(e) NA)
  code <- if (!identical(terms, NA)) tidied(formula_of(terms), most)
  if (is_short(code)) code
}

# By the rules for products and powers. The quotient rule of D() would leave factors to cancel.
slope_terms <- function(terms, symbol, most) {
  inner <- function(key) {
    base <- str2lang(key)
    own <- terms_of(base, most)
    if (identical(names(own[[1]]$powers), key)) {
      terms_of(stats::D(base, symbol), most)
    } else {
      slope_terms(own, symbol, most)
    }
  }
  collected(flattened(lapply(terms, function(term) {
    flattened(Map(function(key, power) {
      lowered <- term_product(term, list(factor = power, powers = stats::setNames(-1, key)))
      lapply(inner(key), term_product, lowered)
    }, names(term$powers), term$powers))
  })))
}

gradient_formulas <- function(code, n) {
  slopes <- lapply(coordinate_symbols(n), derivative, code = code)
  if (all(lengths(slopes) > 0)) slopes
}

hessian_formulas <- function(slopes) {
  n <- length(slopes)
  if (n == 0) return(NULL)
  cells <- matrix(list(), n, n)
  for (j in seq_len(n)) {
    for (i in seq_len(j)) {
      cells[i, j] <- cells[j, i] <- list(derivative(slopes[[i]], paste0("x", j)))
    }
  }
  if (all(lengths(cells) > 0)) cells
}

determinant_formula <- function(cells) {
  if (nrow(cells) == 1) return(cells[[1]])
  tidied(sum_formula(lapply(seq_len(nrow(cells)), function(i) {
    call(
      "*", call("*", (-1)^(i + 1), cells[[i, 1]]), determinant_formula(cells[-i, -1, drop = FALSE])
    )
  })))
}

constant_terms <- function(number) if (!identical(number, 0)) list(list(factor = number))

base_terms <- function(code, power = 1) {
  if (is.numeric(code)) return(constant_terms(code^power))
  key <- deparse1(code, control = "digits17")
  list(list(factor = 1, powers = stats::setNames(power, key)))
}

terms_of <- function(code, most) {
  if (!is.call(code)) return(base_terms(if (identical(code, quote(pi))) pi else code))
  name <- as.character(code[[1]])
  parts <- lapply(as.list(code)[-1], terms_of, most)
  first <- parts[[1]]
  last <- parts[[length(parts)]]
  power <- switch(name, sqrt = 0.5, "^" = formula_of(last))
  if (is.numeric(power)) return(raised(first, settled(power), most))
  switch(name,
    "(" = first,
    "+" = collected(do.call(c, parts)),
    "-" = collected(c(if (length(parts) == 2) first, multiplied(constant_terms(-1), last, most))),
    "*" = multiplied(first, last, most),
    "/" = multiplied(first, raised(last, -1, most), most),
    {
      code <- as.call(c(code[[1]], lapply(parts, formula_of)))
      base_terms(if (length(all.vars(code)) == 0) formula_values(list(code), NULL) else code)
    }
  )
}

# Rounding must not keep x^(1/3 - 1) and x^(-2/3) apart.
settled <- function(number) {
  fraction <- if (is.finite(number) && number != round(number)) as_fractions(number, 1000)
  if (isTRUE(fraction != 0)) fraction else number
}

# Like terms as one.
collected <- function(terms) {
  keys <- vapply(terms, function(term) paste(names(term$powers), term$powers, collapse = " "), "")
  flattened(lapply(split(as.list(terms), factor(keys, unique(keys))), function(alike) {
    factors <- vapply(alike, `[[`, 0, "factor")
    total <- without_noise(sum(factors), sum(abs(factors)))
    if (!identical(total, 0)) list(replace(alike[[1]], "factor", total))
  }))
}

multiplied <- function(a, b, most) {
  is_constant <- function(terms) length(terms) == 1 && length(terms[[1]]$powers) == 0
  spread <- is_constant(a) || is_constant(b) ||
    (most >= 1 && length(a) * length(b) <= longest_formula)
  if (!spread && length(a) > 1) a <- base_terms(formula_of(a))
  if (!spread && length(b) > 1) b <- base_terms(formula_of(b))
  collected(flattened(lapply(a, function(one) lapply(b, term_product, one))))
}

term_product <- function(a, b) {
  powers <- c(a$powers, b$powers)
  keys <- as.character(unique(names(powers)))
  keys <- keys[order(make.names(keys) != keys, keys, method = "radix")]
  powers <- vapply(keys, function(key) settled(sum(powers[names(powers) == key])), 0)
  list(factor = a$factor * b$factor, powers = powers[powers != 0])
}

raised <- function(terms, power, most) {
  if (power == 0) return(constant_terms(1))
  if (power == 1) return(terms)
  whole <- power == round(power)
  if (length(terms) == 1 && (whole || has_plain_roots(terms[[1]]))) {
    return(list(list(factor = terms[[1]]$factor^power, powers = terms[[1]]$powers * power)))
  }
  if (whole && power > 0 && power <= most) {
    return(multiplied(terms, raised(terms, power - 1, most), most))
  }
  base_terms(formula_of(terms), power)
}

# The root of a square is not its base, nor that of a product the product of the roots.
has_plain_roots <- function(term) {
  isTRUE(term$factor > 0) && length(term$powers) <= 1 && all(term$powers %% 2 != 0)
}

# 3 - x is written for -x + 3, unless the order is `fixed`.
formula_of <- function(terms, fixed = FALSE) {
  if (length(terms) == 0) return(0)
  negative <- vapply(terms, function(term) isTRUE(term$factor < 0), NA)
  if (!fixed && identical(unname(negative), c(TRUE, FALSE))) return(formula_of(rev(terms)))
  code <- term_formula(terms[[1]])
  if (negative[[1]]) code <- if (is.numeric(code)) -code else call("-", code)
  for (k in seq_along(terms)[-1]) {
    code <- call(if (negative[[k]]) "-" else "+", code, term_formula(terms[[k]]))
  }
  code
}

# Without its sign, and with the negative powers below the line.
term_formula <- function(term) {
  size <- settled(abs(term$factor))
  if (length(term$powers) == 0) return(size)
  below <- c(stats::na.omit(written_denominators(size)), 1)[[1]]
  product <- function(number, powers) {
    parts <- Map(function(key, power) {
      base <- str2lang(key)
      if (power == 1) base else if (power == 0.5) call("sqrt", base) else call("^", base, power)
    }, names(powers), powers)
    needed <- !isTRUE(number == 1) || length(parts) == 0
    Reduce(function(a, b) call("*", a, b), c(if (needed) number, unname(parts)))
  }
  top <- product(if (below > 1) round(size * below) else size, term$powers[term$powers > 0])
  bottom <- product(as.double(below), -term$powers[term$powers < 0])
  if (identical(bottom, 1)) top else call("/", top, bottom)
}

# The sum of the coefficients times the `products`, in the order given.
series_formula <- function(coefficients, products) {
  symbols <- sprintf("u%d", seq_along(products))
  terms <- Map(function(factor, symbol, product) {
    list(factor = factor, powers = if (!identical(product, 1)) stats::setNames(1, symbol))
  }, coefficients, symbols, products)
  products <- lapply(products, function(code) call("(", code))
  replaced(formula_of(unname(terms[coefficients != 0]), TRUE), stats::setNames(products, symbols))
}

linear_formula <- function(coefficients, names, constant = 0) {
  series_formula(unname(c(coefficients, constant)), c(lapply(names, as.name), 1))
}
