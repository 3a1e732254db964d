# How a student has rounded, as far as the written numbers show it.

# Digits beyond the twelfth are those that the computer added.
significant_digits <- function(numbers) {
  nchar(sub("0*e.*", "", sub(".", "", sprintf("%.11e", abs(numbers)), fixed = TRUE)))
}

leading_place <- function(numbers) floor(log10(abs(numbers)))

# The most `decimals` and significant `digits` among the numbers. Trailing zeros are lost, so either
# may be what was kept. Whole numbers are more likely meant as exact than rounded that far.
precision_of <- function(numbers) {
  numbers <- numbers[is.finite(numbers) & numbers != 0]
  digits <- significant_digits(numbers)
  decimals <- max(digits - 1 - leading_place(numbers), 0)
  list(
    decimals = max(decimals, 1), digits = max(digits, if (decimals == 0) 3 else 2),
    telling = decimals > 0 && max(digits) > 1
  )
}

# The precision of each step. One whose numbers are too short to tell takes that of the nearest.
step_precisions <- function(steps, decimals = NULL) {
  if (!is.null(decimals)) {
    return(rep(list(list(decimals = decimals, digits = 15, required = TRUE)), length(steps)))
  }
  own <- lapply(steps, precision_of)
  telling <- setdiff(which(vapply(own, `[[`, NA, "telling")), 1)
  lapply(seq_along(steps), function(i) {
    if (own[[i]]$telling || length(telling) == 0) return(own[[i]])
    precision_of(c(steps[[i]], steps[[telling[[which.min(abs(telling - i))]]]]))
  })
}

# The unit of the last place of each number.
last_place <- function(written, precision) {
  pmax(10^(leading_place(written) + 1 - precision$digits), 10^-precision$decimals)
}

# Cutting digits off is common too, but with one decimal it could not be told from an error.
finest_cut <- 0.011

# For each written number, whether it can stand for one from `low` to `high`.
is_rounding <- function(written, low, high, precision) {
  finite <- is.finite(written)
  written[!finite] <- 0
  unit <- last_place(written, precision)
  # A number may be shorter than the others, as 2.05 is beside 2.851875.
  digits <- significant_digits(written)
  short <- digits > 1 & written != round(written) & is.null(precision$required)
  unit[short] <- pmax(unit, 10^(leading_place(written) + 1 - digits))[short]
  outward <- ifelse(unit < finest_cut, unit, unit / 2)
  below <- ifelse(written < 0, outward, unit / 2)
  above <- ifelse(written > 0, outward, unit / 2)
  (finite & written - below <= high & written + above >= low) %in% TRUE
}

# A function for each of these ways to round.
roundings <- function(decimals, digits) {
  c(
    lapply(unique(decimals), function(decimals) function(x) round(x, decimals)),
    lapply(unique(digits), function(digits) function(x) signif(x, digits))
  )
}

written_text <- function(numbers, precision) {
  whole <- max(leading_place(numbers) + 1, 0, na.rm = TRUE)
  kept <- min(precision$digits, whole + precision$decimals)
  text <- format_point(unname(zapsmall(c(numbers), 12)), min(max(kept + 1, 4), 8))
  if (length(numbers) == 1) text else paste0("(", text, ")")
}
