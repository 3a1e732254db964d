#' The simplex algorithm
#'
#' Solves a linear program by the simplex algorithm with tables (tableaus), as in the lecture, and
#' keeps every table. By default it maximises `sum(c_vec * x)` subject to `A_mat %*% x <= b_vec` and
#' `x >= 0`. The other arguments allow a minimisation, other kinds of constraint and other bounds.
#'
#' @section The method:
#' By default the column with the largest reduced cost enters the basis, as in the lecture. Ties in
#' the ratio test are broken lexicographically, by comparing further entries of the tied rows, so
#' the method cannot cycle. A minimisation is solved by maximising the negated costs.
#'
#' If the origin is not a vertex, there are two phases. Phase 1 adds artificial variables, and finds
#' a vertex by driving them to zero. Phase 2 goes from there to the optimum.
#'
#' The statuses `optimal`, `infeasible` and `unbounded` are each proved on your own data, to a
#' relative 1e-9, before they are reported. If rounding errors prevent that, [solve_lp()] solves the
#' problem instead.
#'
#' @section Reading the tables:
#' | Label | Meaning |
#' | --- | --- |
#' | `s1`, `s2`, ... | The slack or surplus variable of row 1, 2, ... |
#' | `a1`, `a2`, ... | The artificial variable of that row |
#' | `x'` | The distance of `x` from one of its bounds |
#' | `x+`, `x-` | The two non-negative parts of a free `x`, which is their difference |
#'
#' If a variable has two bounds, the second becomes a row after your own.
#'
#' @section Large problems:
#' The problem is passed to [solve_lp()] if `A_mat` is sparse, or if its table would have over
#' 100,000 cells. You then get that function's result, with no tables. To insist on the tables, give
#' a `rule`. A table may then have up to 25 million cells.
#'
#' @param A_mat The constraint matrix, with a row for each constraint, in any form that [lp_model()]
#'   takes. It may also be a whole [lp_model()], and you then give no other data. A model with
#'   integer variables needs `relax = TRUE`.
#' @param b_vec The right-hand sides, of any sign.
#' @param c_vec The objective's coefficients. Its names, or else the column names of `A_mat`, name
#'   the variables.
#' @param ... Must be empty.
#' @param dir The direction of the constraints: `"<="`, `"="` or `">="`. Give one for all, or one
#'   for each. `"<"` and `">"` mean the same as `"<="` and `">="`.
#' @param maximize `FALSE` to minimise.
#' @param lower,upper The bounds of the variables: one number for all, or one for each.
#'   `lower = -Inf` lets a variable be negative.
#' @param rule How to choose among the edges that improve the objective. `"dantzig"` takes the one
#'   with the largest reduced cost, and `"bland"` the first. `"steepest_edge"` takes the one that
#'   gains most for each unit of its length.
#' @param control A named list with any of `max_time`, `history`, `progress` and `callback`; see
#'   [optimlab_control()].
#' @inheritParams solve_lp
#' @return An [optimlab_result]. `x_hist` holds the vertices of phase 2, and `iterations` counts the
#'   pivots of both phases. `tableaus` is a list of the tables, each of which prints with its pivot
#'   marked. The list is empty if the tables would have over two million cells in all.
#'
#'   An optimal result also has:
#'   * `duals`: the change in `f_opt` for each unit that is added to an entry of `b_vec`.
#'   * `rhs_ranges`: the interval of that entry within which its dual holds.
#'   * `slacks`: `b_vec - A_mat %*% x_opt`.
#'   * `reduced_costs`: as in [solve_lp()].
#'
#'   If the problem is unbounded, `x_opt` is `NA` and `f_opt` is infinite. `ray` is then a direction
#'   in which the objective improves without limit, starting from the last row of `x_hist`.
#'
#'   If it is infeasible, `certificate` has a weight for each constraint. No point within the bounds
#'   satisfies the weighted sum of the constraints.
#' @inherit gradient_descent references
#' @seealso [create_simplex_table()] to take one step at a time.
#' @export
#' @examples
#' plan <- simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(x = 3, y = 2))
#' plan
#' plan$tableaus
#' plot(plan)
#'
#' simplex_algorithm(rbind(c(1, 1), c(1, -1)), c(4, 1), c(2, 3),
#'   dir = c(">=", "="), maximize = FALSE
#' )
simplex_algorithm <- function(A_mat, b_vec, c_vec, ..., dir = "<=", maximize = TRUE, lower = 0,
                              upper = Inf, rule = "dantzig", control = list(), relax = FALSE) {
  started <- clock()
  refuse_dots(...)
  check_flag(relax, "relax")
  if (!missing(A_mat) && inherits(A_mat, "lp_model")) {
    model <- lp_check_model(A_mat)
    relaxed <- check_relax(relax, model, "`simplex_algorithm()`", "A_mat")
    model$integer[] <- FALSE
    result <- simplex_on_model(model, as.list(match.call())[-1], if (!missing(rule)) rule, control)
    return(as_relaxation(result, relaxed))
  }
  given <- lp_align(A_mat, b_vec, c_vec, list(list(dir = dir), list(lower = lower, upper = upper)))
  A_mat <- given$A
  b_vec <- given$rhs
  c_vec <- given$cost
  model <- list(rhs = check_point(b_vec, "b_vec", empty = TRUE), cost = check_point(c_vec, "c_vec"))
  model <- with_lp_bounds(model, lower, upper)
  without_tables <- function() {
    result <- solve_lp(control = control, lp_model(
      A_mat, b_vec, c_vec, dir = dir, maximize = maximize, lower = lower, upper = upper
    ))
    replace(result, "tableaus", list(list()))
  }
  if (missing(rule) && (lp_is_sparse(A_mat) || table_cells(model) > most_taught_cells)) {
    return(without_tables())
  }
  check_table_size(model)
  model <- with_lp_bounds(check_lp(A_mat, b_vec, c_vec), lower, upper)
  model$senses <- check_senses(dir, model$rhs)
  problem <- c(model, list(
    maximize = check_flag(maximize, "maximize"),
    control = check_control(control, lp_options),
    rule = check_pivot_rule(rule), started = started, state = new.env(FALSE),
    default_lower = missing(lower)
  ))
  result <- run_solver(problem, NA, cpp_simplex_algorithm, function(raw) {
    simplex_result(raw, problem)
  })
  # A right-hand side such as 0.3 - 0.1 - 0.2 can leave the tables without a proof.
  if (result$status == "stalled") return(without_tables())
  warn_of_residues(result, model$rows)
  with_drawn_model(result, c(model, list(integer = FALSE, labels = lp_row_names(model))))
}

simplex_on_model <- function(model, given, rule, control) {
  extra <- setdiff(names(given), c("A_mat", "rule", "control", "relax"))
  if (length(extra) > 0) abort(extra[[1]], "`", extra[[1]], "` is part of the model; leave it out.")
  if (any(model$ranges < Inf) || model$constant != 0) {
    abort(
      "A_mat", "A tableau has no place for the ranges or the constant of this model.\n",
      "Use `vertex_simplex()` or `solve_lp()`."
    )
  }
  if (is.null(rule) && table_cells(model) > most_taught_cells) {
    return(replace(solve_lp(model, control = control), "tableaus", list(list())))
  }
  check_table_size(model)
  simplex_algorithm(
    as.matrix(model), model$rhs, model$cost, dir = model$dir, maximize = model$maximize,
    lower = model$lower, upper = model$upper, rule = if (is.null(rule)) "dantzig" else rule,
    control = control
  )
}

# An entry such as 0.1 + 0.2 - 0.3 is taken at its word, and shows in the proof if it mattered.
warn_of_residues <- function(result, rows) {
  residue <- rows != 0 & abs(rows) < 16 * .Machine$double.eps * min(max(abs(rows), 0), 100)
  weights <- abs(c(0, result[["duals"]], result[["certificate"]]))
  if (!any(residue) || !any(weights > 0)) return()
  if (result$status == "optimal" && max(weights) < 1e12) return()
  warn(
    "residue", "The answer may rest on the entry ", format(rows[residue][[1]]),
    " of `A_mat`, which ",
    "looks like rounding error.\nIf it should be 0, use `zapsmall(A_mat, 12)`."
  )
}

# Beyond this nobody reads the tables, and the sparse method is much faster.
most_taught_cells <- 1e5

simplex_result <- function(raw, problem) {
  variables <- names(problem$cost)
  constraints <- names(problem$rhs)
  has_point <- length(raw$x) > 0 && raw$status != "unbounded"
  raw$x_opt <- stats::setNames(if (has_point) raw$x else problem$cost * NA, variables)
  raw$f_opt <- sum(problem$cost * raw$x_opt)
  extra <- switch(raw$status,
    optimal = list(
      duals = stats::setNames(raw$duals, constraints),
      reduced_costs = cleaned_difference(problem$cost, t(problem$rows), raw$duals),
      slacks = cleaned_difference(problem$rhs, problem$rows, raw$x),
      rhs_ranges = matrix(raw$rhs_ranges, ncol = 2, dimnames = list(constraints, c("from", "to")))
    ),
    unbounded = list(ray = stats::setNames(raw$ray, variables)),
    infeasible = list(certificate = stats::setNames(raw$certificate, constraints))
  )
  if (raw$status == "unbounded") raw$f_opt <- if (problem$maximize) Inf else -Inf
  if (raw$status == "infeasible") {
    combined <- -cleaned_difference(0, t(problem$rows), raw$certificate)
    raw$message <- infeasible_message(raw$certificate, combined, problem, problem$default_lower)
  }
  labels <- column_labels(raw$roles, variable_names(problem$cost))
  extra$tableaus <- lapply(raw$tableaus, function(step) {
    new_simplex_table(step$cells, labels, step$basis, step$pivot, step$phase)
  })
  result <- new_result(raw, "simplex algorithm", problem, extra = extra, class = "optimlab_simplex")
  attr(result, "columns") <- c(
    raw$roles, problem[c("cost", "lower", "upper")], constraints = length(problem$rhs)
  )
  attr(result, "rule") <- problem$rule
  result
}

# b - A %*% x, with zeros where only rounding is left.
cleaned_difference <- function(b, A, x) {
  difference <- b - as.vector(A %*% x)
  difference * (abs(difference) > 1e-9 * (abs(b) + as.vector(abs(A) %*% abs(x)))) + 0
}

# `combined` is the sum of the rows, weighted by the certificate.
infeasible_message <- function(certificate, combined, problem, default_lower) {
  crossed <- problem$lower > problem$upper
  cause <- if (any(crossed)) {
    paste0("`lower` exceeds `upper` for ", variable_names(problem$cost)[crossed][[1]])
  } else {
    rows <- which(certificate != 0)
    if (!is.null(names(rows))) rows <- lp_row_names(problem)[rows]
    bounds <- any(combined != 0)
    paste0(
      "No point satisfies ", if (length(rows) == 1) "constraint " else "constraints ",
      format_point(rows), if (bounds) " within the bounds" else if (length(rows) > 1) " together"
    )
  }
  if (any(default_lower & (combined > 0 | crossed))) {
    cause <- paste0(cause, "; the default bound x >= 0 plays a part, and `lower = -Inf` lifts it")
  }
  paste0(cause, ".")
}

# `roles` has the `kind` of each column, and the variable or the row that is its `source`.
column_labels <- function(roles, variables) {
  marks <- c(
    plain = "", above_lower = "'", below_upper = "'", positive_part = "+", negative_part = "-"
  )
  ifelse(
    roles$kind %in% names(marks), paste0(variables[roles$source], marks[roles$kind]),
    paste0(ifelse(roles$kind == "artificial", "a", "s"), roles$source)
  )
}
