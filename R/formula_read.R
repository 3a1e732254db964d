# A formula is an R call in the symbols x1, x2 and so on. It is read off the compiled function, so
# that sums, loops, helper functions and data are written out as they were evaluated.

# The most names in a formula that anyone would read.
longest_formula <- 200

is_short <- function(code) length(all.names(code)) <= longest_formula

coordinate_symbols <- function(n) sprintf("x%d", seq_len(n))

# How the variables are written if they have no names.
coordinate_names <- function(n) if (n == 1) "x" else coordinate_symbols(n)

# A list with a formula for each value of f, which takes points like x. NULL if there are none.
formulas_of <- function(f, x) {
  if (!is.function(f) || length(x) > most_written) return(NULL)
  value <- keeping_stream(catching(suppressWarnings(f(x)), error = function(e) NULL))
  if (!is.numeric(value) || length(value) > 2 * most_written) return(NULL)
  program <- compile_unless_forbidden(f, x, list(), as.double(value), NULL, "f", 1)$program
  if (is.null(program)) return(NULL)
  on.exit(cpp_release(program))
  graph <- cpp_expression_graph(program, length(x), longest_formula)
  formulas <- if (!is.null(graph)) graph_formulas(graph, length(x))
  # Where tidying would give the function a value that it lacks, there is no formula.
  same <- all.equal(formula_values(formulas, x), as.double(value), check.attributes = FALSE)
  if (isTRUE(same)) formulas
}

graph_formulas <- function(graph, n) {
  nodes <- lapply(coordinate_symbols(n), as.name)
  operands <- function(terms) {
    lapply(asplit(terms, 1), function(term) {
      if (term[[1]] == 0) return(term[[3]])
      call("+", call("*", term[[2]], nodes[[term[[1]]]]), term[[3]])
    })
  }
  for (k in seq_along(graph$operations)[-seq_len(n)]) {
    code <- operation_formula(graph$operations[[k]], operands(graph$operands[[k]]))
    if (is.null(code)) return(NULL)
    nodes[[k]] <- tidied(code, 0)
    if (!is_short(nodes[[k]])) return(NULL)
  }
  lapply(operands(graph$values), tidied, 0)
}

# The operations that exist only within programs, in R's terms.
inner_operations <- alist(
  .log = log(a), .quick_power = a^b, .not_negative = a, .logistic = 1 / (1 + exp(-a)),
  .log1p_exp = log(1 + exp(a)), .normal_cdf = pnorm(a), .log_normal_cdf = log(pnorm(a)),
  log1p = log(1 + a), expm1 = exp(a) - 1
)

operation_formula <- function(name, operands) {
  pair <- list(a = operands[[1]], b = operands[[length(operands)]])
  if (name %in% names(inner_operations)) return(replaced(inner_operations[[name]], pair))
  if (!grepl("^[-+*/^a-z]", name) || name == "ifelse") return(NULL)
  if (name == "+") return(sum_formula(operands))
  if (name == "*" && identical(pair$a, pair$b)) return(call("^", pair$a, 2))
  opposite <- name == "max" && length(operands) == 2 && identical(tidied(sum_formula(pair)), 0)
  if (opposite) call("abs", pair$a) else as.call(c(as.name(name), unname(operands)))
}

sum_formula <- function(parts) Reduce(function(a, b) call("+", a, b), parts)

plus_products <- function(first, left, right) {
  sum_formula(c(first, Map(function(a, b) call("*", a, b), left, right)))
}

replaced <- function(code, values) do.call(substitute, list(code, as.list(values)))

at_point <- function(x) stats::setNames(as.list(x), coordinate_symbols(length(x)))

formula_values <- function(formulas, x, others = NULL) {
  values <- c(at_point(x), others)
  suppressWarnings(vapply(formulas, eval, 0, values, asNamespace("stats"), USE.NAMES = FALSE))
}

# A function that puts the user's names into a formula, or into a list or a matrix of them.
naming <- function(x) {
  labels <- if (is.null(names(x))) coordinate_names(length(x)) else variable_names(x)
  symbols <- at_point(lapply(labels, as.name))
  function(code) {
    if (!is.list(code)) return(as.expression(list(replaced(code, symbols))))
    structure(as.expression(lapply(code, replaced, symbols)), dim = dim(code))
  }
}
