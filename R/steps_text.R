# The text of a step, which is written once and shown in three styles: "ascii" for the console,
# "unicode" for the animation page and "markdown" for R Markdown.

# A line of working. Between dollar signs the template is LaTeX, with the macros of `math_symbols`.
# Each # takes the next argument, as does each @, which brackets a negative number. An argument is
# a number, a vector, a matrix, a linear_sum(), a formula or an expression() of them, or text, which
# is never read as markup. Only in the package's own messages, given in I(), are `names` code.
# Subscripts are for coordinates, and the point after a step is written x^(#).
say <- function(template, ...) list(list(template = template, arguments = list(...)))

# A line for each element of the arguments.
say_each <- function(template, ...) flattened(Map(function(...) say(template, ...), ...))

# Several lines as one.
joined <- function(..., between = "") {
  lines <- c(...)
  list(list(
    template = paste(vapply(lines, `[[`, "", "template"), collapse = between),
    arguments = do.call(c, lapply(lines, `[[`, "arguments"))
  ))
}

# A table of working, of whose rows the `essential` and the first are shown, `most` in all.
# The cell at the row and column `marked` is set in brackets.
say_table <- function(table, essential = NULL, most = 12, marked = NULL) {
  if (NROW(table) == 0) return(NULL)
  rows <- sort(utils::head(unique(c(essential, seq_len(nrow(table)))), most))
  list(
    list(
      table = table[rows, , drop = FALSE], rows = rows, marked = marked,
      omitted = nrow(table) - length(rows)
    )
  )
}

# A data frame whose columns may be matrices, which become a list with a vector for each row.
working_table <- function(...) {
  columns <- lapply(Filter(Negate(is.null), list(...)), function(column) {
    if (!is.matrix(column)) return(unname(column))
    lapply(seq_len(nrow(column)), function(i) unname(column[i, ]))
  })
  list2DF(lapply(columns, rep_len, if (min(lengths(columns)) == 0) 0 else max(lengths(columns))))
}

linear_sum <- function(coefficients, variables) {
  structure(list(coefficients = unname(coefficients), variables = variables), class = "linear_sum")
}

math_symbols <- matrix(ncol = 3, byrow = TRUE, c(
  "\\nabla ", "grad ", "\u2207", "\\cdot", "*", "\u00b7", "\\leq", "<=", "\u2264",
  "\\geq", ">=", "\u2265", "\\Delta", "Delta", "\u0394", "\\varphi", "phi", "\u03c6",
  "\\lambda", "lambda", "\u03bb", "\\sigma", "sigma", "\u03c3", "\\sum", "sum", "\u03a3",
  "^{-1}", "^-1", "\u207b\u00b9", "^\\top", "'", "\u1d40", "\\lVert ", "|", "\u2016",
  " \\rVert", "|", "\u2016", "\\lvert ", "|", "|", " \\rvert", "|", "|",
  "\\lfloor ", "floor(", "\u230a", " \\rfloor", ")", "\u230b", "\\exp", "exp", "exp",
  "\\Lambda", "Lambda", "\u039b", "\\partial ", "d", "\u2202", "\\xi", "xi", "\u03be",
  "\\min", "min", "min", "\\max", "max", "max", "\\det", "det", "det", "\\,", " ", " ",
  "\\beta", "beta", "\u03b2", "\\gamma", "gamma", "\u03b3", "\\varepsilon", "eps", "\u03b5",
  "\\rho", "rho", "\u03c1", "\\mu", "mu", "\u03bc", "\\log", "log", "log",
  "\\sqrt{s}", "sqrt(s)", "\u221as", "\\sqrt{S}", "sqrt(S)", "\u221aS"
))
colnames(math_symbols) <- c("tex", "ascii", "unicode")

# The most entries of a vector, and the most rows or columns of a matrix, that are written out.
most_written <- 8

# A template in one style, as the `texts` around its `holes`. The steps of a run share a few.
template_parts <- remembering(most = 50, function(template, style) {
  parts <- strsplit(template, "$", fixed = TRUE)[[1]]
  math <- seq_along(parts) %% 2 == 0
  tex <- parts[math]
  parts[math] <- if (style == "markdown") paste0("$", tex, "$") else plain_math(tex, style)
  if (style == "unicode") parts <- chartr("`", "\005", parts)
  found <- gregexpr("\\^\\(#\\)|_?[#@]", parts)
  holes <- regmatches(parts, found)
  around <- regmatches(parts, found, invert = TRUE)
  texts <- unlist(around)
  before <- unlist(lapply(around, function(own) seq_along(own) < length(own)))
  math <- rep(math, lengths(holes))
  list(
    texts = texts, before = before, holes = unlist(holes), math = math,
    # A fraction needs brackets beside a slash.
    tight = math & (grepl("/ ?$", texts[before]) | grepl("^ ?[/^]", texts[which(before) + 1]))
  )
})

# `format` has the `style`, the `digits` and whether to use `fractions`.
line_text <- function(line, format) {
  parts <- template_parts(line$template, format$style)
  filled <- vapply(seq_along(parts$holes), function(i) {
    text <- hole_text(line$arguments[[i]], parts$holes[[i]], parts$math[[i]], format)
    if (parts$tight[[i]] && grepl("^[^(]*/", text)) paste0("(", text, ")") else text
  }, "")
  paste0(parts$texts, replace(character(length(parts$texts)), parts$before, filled), collapse = "")
}

plain_math <- function(tex, style) {
  for (i in seq_len(nrow(math_symbols))) {
    tex <- gsub(math_symbols[i, "tex"], math_symbols[i, style], tex, fixed = TRUE)
  }
  tex
}

hole_text <- function(value, mark, math, format) {
  text <- value_text(value, format, math)
  if (endsWith(mark, "@") && is_number(value) && (value < 0 || grepl(" [-+] ", text))) {
    text <- paste0("(", text, ")")
  }
  if (startsWith(mark, "^")) return(superscript(paste0("(", text, ")"), format$style))
  if (!startsWith(mark, "_")) return(text)
  switch(format$style,
    markdown = paste0("_{", text, "}"), ascii = paste0("_", text),
    unicode = chartr("0123456789", intToUtf8(0x2080 + 0:9), text)
  )
}

superscript <- function(text, style) {
  raised <- "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207d\u207e"
  switch(style,
    markdown = paste0("^{", text, "}"), ascii = paste0("^", text),
    unicode = chartr("0123456789()", raised, text)
  )
}

value_text <- function(value, format, math = FALSE) {
  tex <- math && format$style == "markdown"
  if (inherits(value, "linear_sum")) {
    names <- if (tex) tex_names(value$variables) else value$variables
    return(lp_sum_text(value$coefficients, names, function(x) numbers_text(x, format, tex)))
  }
  if (is.language(value) && !is.expression(value)) value <- as.expression(list(value))
  if (!is.numeric(value) && !is.expression(value)) return(words_text(value, format$style, tex))
  if (is.matrix(value) && length(value) > 1) return(matrix_text(value, format, tex))
  text <- numbers_text(utils::head(value, most_written), format, tex)
  if (length(value) == 1) return(text)
  paste0("(", toString(c(text, if (length(value) > most_written) "...")), ")")
}

words_text <- function(words, style, tex) {
  text <- paste(words, collapse = ", ")
  if (tex) return(tex_names(text))
  own <- inherits(words, "AsIs")
  switch(style,
    ascii = text, markdown = if (own) with_code(escaped(text)) else escaped(text),
    unicode = gsub(if (own) "`" else "[\001-\005\n]", if (own) "\005" else " ", text)
  )
}

# Formulas too, whose numbers are exact wherever they can be.
numbers_text <- function(numbers, format, tex) {
  if (!tex && !format$fractions && is.numeric(numbers)) return(number_text(numbers, format$digits))
  format$fractions <- format$fractions || is.expression(numbers)
  vapply(numbers, entry_text, "", format, tex, USE.NAMES = FALSE)
}

entry_text <- function(code, format, tex) {
  plain <- is.numeric(code) && (!format$fractions || is.null(irrational_form(code)))
  if (!tex && format$style == "markdown" && !plain) {
    return(paste0("$", formula_text(code, format, TRUE), "$"))
  }
  text <- formula_text(code, format, tex)
  # Braces keep a minus sign from being spaced as a subtraction.
  if (tex && plain) sub("^(-.*)$", "{\\1}", text) else text
}

# In plain text a matrix is set between two control characters, which stacked() looks for.
matrix_text <- function(value, format, tex) {
  if (max(dim(value)) > most_written) {
    size <- paste0("(a ", nrow(value), " by ", ncol(value), " matrix)")
    return(if (tex) paste0("\\text{", size, "}") else size)
  }
  if (is.numeric(value)) {
    value <- without_noise(value, outer(apply(abs(value), 1, max), apply(abs(value), 2, max), pmin))
  }
  cells <- matrix(numbers_text(value, format, tex), nrow(value))
  if (tex) {
    rows <- paste(apply(cells, 1, paste, collapse = " & "), collapse = " \\\\ ")
    return(paste("\\begin{pmatrix}", rows, "\\end{pmatrix}"))
  }
  cells[] <- apply(cells, 2, base::format, justify = "right")
  paste0(
    "\001", paste0("[ ", apply(cells, 1, paste, collapse = "  "), " ]", collapse = "\002"), "\001"
  )
}

# A plain line as several, with the rows of each matrix under one another.
stacked <- function(text) {
  blocks <- strsplit(strsplit(text, "\001", fixed = TRUE)[[1]], "\002", fixed = TRUE)
  height <- max(lengths(blocks), 1)
  columns <- lapply(blocks, function(rows) format(c(rows, character(height - length(rows)))))
  sub(" +$", "", do.call(paste0, columns))
}

tex_escapes <- c(
  "#" = "\\#", "$" = "\\$", "%" = "\\%", "&" = "\\&", "_" = "\\_", "{" = "\\{", "}" = "\\}",
  "\\" = "{\\textbackslash}", "^" = "{\\textasciicircum}", "~" = "{\\textasciitilde}", "\n" = " "
)

tex_names <- function(names) {
  safe <- vapply(strsplit(names, ""), function(letters) {
    special <- letters %in% names(tex_escapes)
    paste(replace(letters, special, tex_escapes[letters[special]]), collapse = "")
  }, "")
  # TeX would join hyphens into a dash.
  safe <- gsub("-(?=-)", "-{}", safe, perl = TRUE)
  indexed <- grepl("^[A-Za-z][0-9]*$", names)
  ifelse(
    indexed, sub("([0-9]+)$", "_{\\1}", names),
    ifelse(names == "", "", paste0("\\text{", safe, "}"))
  )
}

# Text as Markdown.
escaped <- function(text) {
  text <- gsub("([][\\\\`*_<>$#~^&@{}])", "\\\\\\1", gsub("\n", " ", text))
  text <- gsub("-(?=-)", "\\\\-", text, perl = TRUE)
  # As an entity, a bar cannot end the cell of a table.
  gsub("|", "&#124;", text, fixed = TRUE)
}

# Escaped text whose `names` are code again.
with_code <- function(text) {
  code <- gregexpr("\\\\`([[:alnum:]. ()=]|\\\\_)+\\\\`", text)
  regmatches(text, code) <- lapply(
    regmatches(text, code), gsub, pattern = "\\", replacement = "", fixed = TRUE
  )
  text
}

# The heading and the cells of a table, as a matrix of texts.
table_texts <- function(line, format) {
  cell <- function(value) {
    if (!is.language(value) && all(is.na(value))) "" else value_text(value, format)
  }
  cells <- lapply(line$table, function(column) vapply(column, cell, "", USE.NAMES = FALSE))
  heading <- vapply(names(line$table), cell, "")
  body <- rbind(matrix(unlist(cells), nrow(line$table)), c("...", character(length(cells) - 1)))
  if (!is.null(line$marked)) {
    at <- cbind(match(line$marked[[1]], line$rows), line$marked[[2]])
    body[at] <- paste0(if (format$style == "markdown") "\\[" else "[", body[at], "]")
  }
  # A row of dots stands where rows are left out between two others.
  gaps <- which(diff(line$rows) > 1)
  rows <- c(
    seq_along(line$rows), rep(nrow(body), length(gaps))
  )[order(c(seq_along(line$rows), gaps + 0.5))]
  unname(rbind(heading, body[rows, , drop = FALSE]))
}

omitted_text <- function(line) {
  if (line$omitted > 0) paste(counted(line$omitted, "row"), "not shown")
}

# The lines of a step for the console.
step_as_text <- function(step, format, width = getOption("width")) {
  lines <- lapply(step$lines, function(line) {
    if (is.null(line$table)) {
      text <- stacked(line_text(line, format))
      return(if (length(text) == 1) strwrap(text, width - 2, exdent = 2) else text)
    }
    cells <- apply(table_texts(line, format), 2, base::format, justify = "right")
    paste0("  ", c(sub(" +$", "", apply(cells, 1, paste, collapse = "  ")), omitted_text(line)))
  })
  c(step$title, paste0("  ", unlist(lines)))
}

# A printout made of working, with an empty line between its paragraphs.
cat_working <- function(..., fractions = TRUE) {
  format <- list(style = "ascii", digits = 4, fractions = fractions)
  texts <- lapply(Filter(length, list(...)), function(lines) {
    c(substring(step_as_text(list(lines = lines), format), 3), "")
  })
  cat(utils::head(unlist(texts), -1), sep = "\n")
}

step_as_markdown <- function(step, format) {
  blocks <- lapply(step$lines, function(line) {
    if (is.null(line$table)) return(c(line_text(line, format), ""))
    cells <- table_texts(line, format)
    table <- knitr::kable(cells[-1, , drop = FALSE], "pipe", col.names = cells[1, ], align = "r")
    c(table, "", if (line$omitted > 0) c(paste0("(", omitted_text(line), ")"), ""))
  })
  c(paste0("**", escaped(step$title), "**"), "", unlist(blocks))
}
