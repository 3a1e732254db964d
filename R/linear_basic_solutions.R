#' List the basic solutions of a linear program
#'
#' @description
#' Lists every basic solution of a small linear program, and says which of them are feasible.
#'
#' With `n` variables, a *basic solution* is the point at which `n` linearly independent constraints
#' hold with equality. Bounds count as constraints, and the model's equations are part of every
#' choice. The feasible basic solutions are the vertices of the feasible region. A point that is
#' listed more than once is *degenerate*. A region that contains a whole line has no vertices.
#'
#' @details
#' The constraints are numbered like the rows of `lp_form(model, "inequality")`, as they are in
#' [vertex_simplex()]. Your own rows come first, and the bounds last. There may be at most 100,000
#' ways to choose `n` of these rows.
#'
#' @param model An [lp_model()].
#' @param relax `TRUE` lists the basic solutions of the relaxation, in which integer variables may
#'   be fractional. A model with integer variables needs it.
#' @return A data frame with a row for each basic solution. `rows` gives the numbers of the chosen
#'   constraints, as text. Then come a column for each variable, whether the point is `feasible`,
#'   and the objective's value `f`. For a relaxation, the data frame has the attribute
#'   `relaxed = TRUE`.
#' @inherit transportation_model references
#' @export
#' @examples
#' basic_solutions(lp_model(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2)))
basic_solutions <- function(model, relax = FALSE) {
  model <- lp_check_model(model)
  relaxed <- check_relax(relax, model, "`basic_solutions()`")
  form <- lp_dense_form(model)
  n <- length(form$cost)
  choices <- choose(length(form$rhs), n)
  if (choices > 1e5) {
    abort(
      "model", "`model` has ", format(choices, big.mark = ",", digits = 3), " choices of ", n,
      " rows, and the limit is 100,000.\nThe simplex method visits only a few of them."
    )
  }
  found <- cpp_basic_solutions(form)
  rows <- matrix(found$rows, ncol = n, byrow = TRUE)
  kept <- keeps_equations(rows, form, model)
  rows <- rows[kept, , drop = FALSE]
  x <- matrix(found$x, ncol = n, byrow = TRUE)[kept, , drop = FALSE]
  reserved <- c("rows", "feasible", "f")
  colnames(x) <- make.unique(c(reserved, variable_names(model$cost)))[-seq_along(reserved)]
  solutions <- data.frame(
    rows = vapply(seq_len(nrow(rows)), function(i) toString(rows[i, ]), ""), x,
    feasible = found$feasible[kept], f = drop(x %*% model$cost) + model$constant,
    check.names = FALSE
  )
  structure(solutions, relaxed = if (relaxed) TRUE)
}

# The inequality form has each equation twice. The choices that count have as many of the first
# copies as are independent.
keeps_equations <- function(choices, form, model) {
  equation <- form$source %in% which(model$dir == "=")
  first <- which(equation & !duplicated(form$source))
  held <- rowSums(array(choices %in% first, dim(choices)))
  held == max(held, 0)
}
