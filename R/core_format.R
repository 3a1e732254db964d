# Numbers as text, and the joining of what is written or drawn.

as_digits <- function(numbers, digits = 4) {
  trimws(formatC(numbers + 0, digits = digits, format = "g"))
}

as_tuple <- function(numbers) {
  text <- format_point(zapsmall(unname(numbers), 12), 4)
  if (length(numbers) == 1) text else paste0("(", text, ")")
}

# Whole numbers in full, and others to that many digits, with an exponent only if it saves space.
number_text <- function(x, digits = 4) {
  x <- as.double(x) + 0
  text <- sprintf("%.*g", as.integer(digits), x)
  plain <- which(abs(x) < 1e7 & (x == round(x) | abs(x) >= 10^digits - 0.5))
  replace(text, plain, sprintf("%.0f", x[plain]))
}

# A list of lists as one list.
flattened <- function(groups) unlist(unname(groups), recursive = FALSE)
