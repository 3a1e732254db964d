# Numbers as they are written by hand: fractions, roots, and multiples of pi or of powers of e.

# A few pivots leave a fraction this close to its exact value.
fraction_rounding <- 1e-11
# A root has many more forms to resemble by chance, so it must be right to nearly the last digit.
root_rounding <- 2e-14

# What a numerical search finds is right to about this share.
search_rounding <- 1e-6

# 0 for what is left where terms of that size cancel.
without_noise <- function(numbers, size) {
  replace(numbers, which(abs(numbers) <= root_rounding * size & is.finite(size)), 0)
}

# The least denominator of each number, or NA if it has no small one. About one arbitrary number in
# 100,000 seems to have one.
denominators <- function(numbers, most = 1000, rounding = fraction_rounding) {
  below <- seq_len(most)
  vapply(numbers, function(number) {
    multiples <- number * below
    which(abs(multiples - round(multiples)) <= pmin.int(rounding * abs(multiples), 1e-6 / below))[1]
  }, 0L, USE.NAMES = FALSE)
}

# The fractions that `numbers` are but for rounding, or NA where the denominator exceeds `most`.
as_fractions <- function(numbers, most = 12) {
  numbers[abs(numbers) < fraction_rounding] <- 0
  below <- denominators(numbers, most)
  round(numbers * below) / below
}

# NA also for a number such as 0.667, which is exact as a decimal and easier to read so.
written_denominators <- function(numbers, most = 1000) {
  below <- denominators(numbers, most)
  # The coefficients of a series, such as 1/5040, are short all the same.
  small <- which(is.na(below) & abs(numbers) < 1 / most & abs(numbers) > 1e-7)
  below[small] <- round(denominators(1 / numbers[small], 1) / abs(numbers[small]))
  decimal <- ifelse(
    below > 1000, 1e7 %% below == 0, below >= 100 & 1e4 %% below == 0 & abs(numbers) * below > 20
  )
  replace(below, which((below > 1 & abs(numbers) > 1e4) | decimal), NA)
}

# As a fraction where a small one is exact, since that is how the work is done by hand.
fraction_text <- function(numbers, digits = 6, most = 1000) {
  below <- written_denominators(numbers, most)
  split <- which(below > 1)
  text <- number_text(ifelse(below %in% 1, round(numbers), numbers), digits)
  replace(text, split, sprintf("%.0f/%.0f", numbers[split] * below[split], below[split]))
}

# Whether fractions suit a whole table: a mixture with decimals would be hard to read.
all_fractions <- function(numbers) !anyNA(denominators(unique(numbers[is.finite(numbers)])))

# The formula of a number that is no fraction, such as sqrt(2) / 2, or NULL.
irrational_form <- function(number) {
  size <- abs(number)
  if (!isTRUE(size > 1e-4 && size < 1e4 && size != round(size))) return(NULL)
  if (!is.na(denominators(number)) || !is.na(denominators(number, 1e4))) return(NULL)
  for (guess in list(root_form, constant_form, quadratic_form)) {
    form <- guess(number)
    if (!is.null(form) && abs(eval(form, baseenv()) - number) <= 10 * root_rounding * size) {
      return(form)
    }
  }
}

is_exact <- function(numbers) {
  all(vapply(numbers, function(x) !is.na(denominators(x)) || !is.null(irrational_form(x)), NA))
}

# Whether a point was given in decimals such as 16.67, beside which fractions would be out of place.
has_decimals <- function(x) any(is.na(written_denominators(x)) & !is.na(denominators(x)))

# The number as a fraction times `code`, whose value is `unit`.
multiple_form <- function(number, code, unit = eval(code, baseenv()), most = 100) {
  if (is.na(denominators(number / unit, most, root_rounding))) return(NULL)
  term <- list(factor = number / unit, powers = c(u = 1))
  replaced(formula_of(list(term)), list(u = code))
}

# The whole number without the factors that could leave its root of that degree.
radicand <- function(number, degree) {
  for (factor in (2:100)^degree) {
    while (number %% factor == 0) number <- number / factor
  }
  number
}

root_form <- function(number) {
  for (degree in 2:4) {
    power <- abs(number)^degree
    below <- denominators(power, 1e4, root_rounding)
    if (is.na(below)) next
    whole <- round(power * below) * radicand(below, degree)^(degree - 1)
    # Beyond this, a number seems whole by chance or for want of digits.
    if (power * below > 1e8 || whole > 1e15) return(NULL)
    inside <- radicand(whole, degree)
    root <- if (degree == 2) call("sqrt", inside) else call("^", inside, call("/", 1, degree))
    return(if (inside <= 1e4) multiple_form(number, root, most = 1000))
  }
}

constant_form <- function(number) {
  units <- c(
    quote(pi), lapply(c(1, -1, 2, -2, 0.5, -0.5, 3, -3, 4, -4), function(k) call("exp", k))
  )
  for (unit in units) {
    form <- multiple_form(number, unit)
    if (!is.null(form)) return(form)
  }
  inside <- exp(number)
  if (abs(number) < 9 && !is.na(denominators(inside, 100, 10 * root_rounding))) call("log", inside)
}

# A solution of a x^2 + b x + c = 0 with small whole coefficients.
quadratic_form <- function(number) {
  a <- rep(1:40, each = 401)
  b <- rep(-200:200, 40)
  rest <- a * number^2 + b * number
  k <- which(abs(rest - round(rest)) <= root_rounding * (a * number^2 + abs(b * number)))[1]
  square <- b[k]^2 + 4 * a[k] * round(rest[k])
  if (!isTRUE(square > 1 && square < 1e6)) return(NULL)
  centre <- -b[[k]] / (2 * a[[k]])
  root <- multiple_form(abs(number - centre), call("sqrt", radicand(square, 2)))
  if (!is.null(root)) call(if (number > centre) "+" else "-", centre, root)
}
