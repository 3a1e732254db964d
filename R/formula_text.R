# A formula as text or as LaTeX, with no more brackets than it needs. `format` is as in line_text().

# How tightly each form holds together. A slash binds less than a product, so that 1/2 x never
# shows.
bindings <- c(comparison = 0, sum = 1, negation = 2, quotient = 3, product = 4, power = 5, atom = 6)

greek_letters <- c(
  alpha = "\u03b1", beta = "\u03b2", gamma = "\u03b3", delta = "\u03b4", theta = "\u03b8",
  lambda = "\u03bb", mu = "\u03bc", xi = "\u03be", pi = "\u03c0", rho = "\u03c1", sigma = "\u03c3"
)

formula_text <- function(code, format, tex, least = "comparison") {
  piece <- formula_piece(code, format, tex)
  if (startsWith(piece$text, "-") && bindings[[piece$form]] > 1) piece$form <- "negation"
  if (bindings[[piece$form]] >= bindings[[least]]) piece$text else bracketed(piece$text, tex)
}

bracketed <- function(text, tex) {
  if (tex && grepl("frac", text)) paste0("\\left(", text, "\\right)") else paste0("(", text, ")")
}

# The `text` of a formula and its `form`, one of the `bindings`.
formula_piece <- function(code, format, tex) {
  if (is.numeric(code)) return(number_piece(code, format, tex))
  if (is.name(code)) {
    return(list(text = symbol_text(as.character(code), format, tex), form = "atom"))
  }
  name <- as.character(code[[1]])
  if (name == "(") return(formula_piece(code[[2]], format, tex))
  part <- function(i, least = "comparison") formula_text(code[[i + 1]], format, tex, least)
  piece <- function(form, ...) list(text = paste0(...), form = form)
  if (name == "-" && length(code) == 2) return(piece("negation", "-", part(1, "quotient")))
  switch(name,
    "+" = , "-" = {
      first <- part(1, if (is_call_to(code[[2]], "(")) "negation" else "sum")
      piece("sum", first, " ", name, " ", part(2, "quotient"))
    },
    "*" = product_piece(code, format, tex),
    "/" = if (tex) {
      piece(
        "product", if (is.numeric(code[[3]])) "\\tfrac{" else "\\dfrac{", part(1), "}{", part(2),
        "}"
      )
    } else {
      piece("quotient", part(1, "negation"), "/", part(2, "power"))
    },
    "^" = piece("power", part(1, "atom"), "^", exponent_text(code[[3]], format, tex)),
    "==" = , "<=" = , ">=" = {
      sign <- c("==" = "=", "<=" = "\\leq", ">=" = "\\geq")[[name]]
      piece(
        "comparison", part(1), " ", if (tex) sign else plain_math(sign, format$style), " ", part(2)
      )
    },
    function_piece(name, toString(lapply(seq_len(length(code) - 1), part)), tex)
  )
}

product_piece <- function(code, format, tex) {
  left <- formula_text(code[[2]], format, tex, "product")
  left <- sub("^[(](-[0-9]+)[)]$", "\\1", left)
  right <- formula_text(code[[3]], format, tex, "product")
  # Two numbers side by side would read as one, or as a mixed fraction.
  apart <- grepl("^([0-9]|\\\\[dt]frac)", right) || grepl("(\\*|cdot) [0-9.^{}]+$", left)
  sign <- if (!apart) " " else if (tex) " \\cdot " else " * "
  list(text = paste0(left, if (tex && sign == " ") "\\, " else sign, right), form = "product")
}

exponent_text <- function(code, format, tex) {
  if (!tex) return(formula_text(code, format, tex, "atom"))
  text <- gsub("\\dfrac", "\\tfrac", formula_text(code, format, tex), fixed = TRUE)
  paste0("{", sub("^(-?)\\\\[dt]frac[{](\\d+)[}][{](\\d+)[}]$", "\\1\\2/\\3", text), "}")
}

function_piece <- function(name, inside, tex) {
  if (tex && name == "exp") {
    return(list(text = if (inside == "1") "e" else paste0("e^{", inside, "}"), form = "power"))
  }
  text <- if (name == "abs") {
    if (tex) paste0("\\lvert ", inside, " \\rvert") else paste0("|", inside, "|")
  } else if (tex && name == "sqrt") {
    paste0("\\sqrt{", inside, "}")
  } else {
    paste0(if (tex) paste0("\\operatorname{", name, "}") else name, bracketed(inside, tex))
  }
  list(text = text, form = "atom")
}

symbol_text <- function(name, format, tex) {
  letter <- sub("[0-9]+$", "", name)
  if (!(letter %in% names(greek_letters))) return(if (tex) tex_names(name) else name)
  index <- substring(name, nchar(letter) + 1)
  if (tex) return(paste0("\\", letter, if (index != "") paste0("_{", index, "}")))
  if (format$style == "unicode") paste0(greek_letters[[letter]], index) else name
}

number_piece <- function(number, format, tex) {
  form <- if (format$fractions) irrational_form(number)
  if (!is.null(form)) return(formula_piece(form, format, tex))
  text <- if (format$fractions) {
    fraction_text(number, if (is.na(denominators(number))) format$digits else 10)
  } else {
    number_text(number, format$digits)
  }
  form <- if (grepl("/", text)) "quotient" else if (grepl("e", text)) "product" else "atom"
  if (!tex) return(list(text = text, form = form))
  text <- sub("([0-9]+)/([0-9]+)", "\\\\tfrac{\\1}{\\2}", text)
  text <- sub("e[+]?(-?)0*([0-9]+)$", " \\\\times 10^{\\1\\2}", text)
  text <- sub("^(NA|NaN)$", "\\\\text{\\1}", sub("Inf", "\\\\infty", text))
  list(text = text, form = if (form == "atom") form else "product")
}
