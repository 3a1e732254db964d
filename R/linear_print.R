#' @rdname lp_model
#' @export
print.lp_model <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  model <- lp_check_model(x, quadratic = TRUE)
  integers <- sum(model$integer)
  kind <- if (integers == 0) "Linear" else if (all(model$integer)) "Integer" else "Mixed-integer"
  title <- if (is_quadratic(model)) sub("Linear q", "Q", paste(kind, "quadratic")) else kind
  cat_wrapped(
    title, " program", if (model$name != "") paste0(" \"", model$name, "\""), ": ",
    counted(length(model$cost), "variable"),
    if (kind == "Mixed-integer") paste0(" (", integers, " integer)"),
    ", ", counted(length(model$rhs), "constraint"), ", ", counted(nrow(model$entries), "nonzero")
  )
  cat_input(x)
  goal <- if (model$maximize) "maximise" else "minimise"
  if (length(model$cost) > 12 || length(model$rhs) > 25) {
    cat(capitalised(goal), "; too large to show, but see the fields and as.matrix().\n", sep = "")
    return(invisible(x))
  }
  variables <- variable_names(model$cost)
  rows <- lp_rows_text(model, variables)
  labels <- c(
    goal, paste0("  ", lp_row_names(model), ":", recycle0 = TRUE), "bounds",
    if (integers > 0) "integer"
  )
  lines <- c(
    lp_objective_text(model, variables), rows,
    lp_bounds_text(model, variables), if (integers > 0) toString(variables[model$integer])
  )
  margin <- format(c("", labels))
  if (is_quadratic(model)) lines[[1]] <- lp_broken_sum(lines[[1]], margin[[1]])
  cat(paste(margin[-1], lines), sep = "\n")
  invisible(x)
}

# Breaks a long sum before its signs.
lp_broken_sum <- function(text, margin) {
  terms <- strsplit(gsub(" ([+-]) ", "\n\\1 ", text), "\n")[[1]]
  per_line <- max((getOption("width") - nchar(margin)) %/% (max(nchar(terms)) + 1), 1)
  lines <- tapply(terms, (seq_along(terms) - 1) %/% per_line, paste, collapse = " ")
  paste(lines, collapse = paste0("\n", margin, " "))
}

lp_number_text <- function(numbers) {
  vapply(numbers + 0, format, "", digits = 6, scientific = 3, USE.NAMES = FALSE)
}

lp_tuple_text <- function(numbers) paste0("(", toString(fraction_text(numbers)), ")")

lp_sum_text <- function(coefficients, variables, as_text = lp_number_text) {
  shown <- coefficients != 0
  if (!any(shown)) return("0")
  sizes <- as_text(abs(coefficients[shown]))
  terms <- trimws(
    paste(replace(sizes, sizes == "1" & variables[shown] != "", ""), variables[shown])
  )
  text <- paste(ifelse(coefficients[shown] < 0, "-", "+"), terms, collapse = " ")
  sub("^[+] ", "", sub("^- ", "-", text))
}

lp_objective_text <- function(model, variables) {
  products <- qp_products(model, variables, "^2", " ")
  lp_sum_text(
    c(products$coefficient, model$cost, model$constant), c(products$term, variables, "")
  )
}

lp_rows_text <- function(model, variables) {
  A <- as.matrix(model)
  vapply(seq_along(model$rhs), function(i) {
    sum <- lp_sum_text(A[i, ], variables)
    if (model$ranges[[i]] == Inf) return(paste(sum, model$dir[[i]], lp_number_text(model$rhs[[i]])))
    limits <- model$rhs[[i]] + model$ranges[[i]] * if (model$dir[[i]] == "<=") -1:0 else 0:1
    paste(lp_number_text(limits), collapse = paste(" <=", sum, "<= "))
  }, "")
}

lp_bounds_text <- function(model, variables) {
  lower <- lp_number_text(model$lower)
  upper <- lp_number_text(model$upper)
  text <- paste(lower, "<=", variables, "<=", upper)
  text[model$upper == Inf] <- paste(variables, ">=", lower)[model$upper == Inf]
  text[model$lower == -Inf] <- paste(
    variables, ifelse(model$upper == Inf, "free", paste("<=", upper))
  )[model$lower == -Inf]
  toString(text)
}

#' @export
print.optimlab_lp <- function(x, digits = 6, ...) {
  refuse_dots(..., passing = printing_options)
  cat_heading(x)
  cat_conflict(x[["conflict"]])
  cat("f_opt: ", format(x$f_opt, digits = digits), "\n", sep = "")
  cat("x_opt: ", format_point(x$x_opt, digits), "\n", sep = "")
  cat_input(x)
  effort <- counted(x$iterations, "pivot")
  if (x$method == "interior point") {
    effort <- c(
      counted(x$iterations, "iteration"), if (isTRUE(x$pivots > 0)) counted(x$pivots, "pivot")
    )
  }
  if (inherits(x, "optimlab_milp")) {
    if (is.finite(x$bound)) cat(milp_bound_text(x$f_opt, x$bound, digits), "\n", sep = "")
    effort <- c(
      counted(x$iterations, if (is.null(x[["cuts"]])) "node" else "cut"), counted(x$pivots, "pivot")
    )
  }
  cat(toString(c(effort, format_seconds(as.double(x$t_eval)))), "\n", sep = "")
  invisible(x)
}

#' @export
print.vertex_step <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  cat("B = ", lp_tuple_text(x$basis), ", vertex v = ", lp_tuple_text(x$vertex), "\n", sep = "")
  cells <- matrix(format(fraction_text(x$inverse), justify = "right"), nrow(x$inverse))
  margin <- format(c("inverse of A_B =", character(nrow(cells) - 1)))
  cat(paste(margin, apply(cells, 1, paste, collapse = "  ")), sep = "\n")
  cat("u = ", lp_tuple_text(x$u), sep = "")
  if (is.na(x$leaving)) {
    cat(" >= 0, so v is optimal.\n")
    return(invisible(x))
  }
  cat(", so row ", x$leaving, " leaves along d = ", lp_tuple_text(x$direction), "\n", sep = "")
  cat("Ad = ", lp_tuple_text(x$rates), sep = "")
  if (is.na(x$entering)) {
    cat(" <= 0, so the problem is unbounded along d.\n")
    return(invisible(x))
  }
  ratios <- replace(fraction_text(x$ratios), is.na(x$ratios), "-")
  cat(
    "\nratios = (", toString(ratios), "), so row ", x$entering, " enters at lambda = ",
    fraction_text(x$lambda), "\n", sep = ""
  )
  invisible(x)
}

#' @export
print.gomory_cut <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  inequality <- function(coefficients, rhs) {
    paste(
      lp_sum_text(coefficients, variable_names(x$alpha), fraction_text), "<=",
      fraction_text(rhs)
    )
  }
  cat("multipliers:  ", lp_tuple_text(x$multipliers), "\n", sep = "")
  cat("weighted sum: ", inequality(x$alpha, x$beta), "\n", sep = "")
  cat("cut:          ", inequality(x$coefficients, x$rhs), "\n", sep = "")
  invisible(x)
}
