#' The forms of a linear program, and its dual
#'
#' `lp_form()` rewrites a model in one of the course's four forms, without changing its optimal
#' value. `lp_dual()` gives the dual of the model's general form, and [show_steps()] derives that
#' dual rule by rule.
#'
#' @details
#' | Form | Rows | Variables |
#' | --- | --- | --- |
#' | `"general"` | `<=`, `=` or `>=` | `>= 0`, `<= 0` or free |
#' | `"canonical"` | All `<=` if maximising, all `>=` if minimising | `>= 0` |
#' | `"standard"` | All `=` | `>= 0` |
#' | `"inequality"` | As in the canonical form | Free |
#'
#' The rows of the new model come in this order:
#' 1. Your own rows, without any whose right-hand side is infinite.
#' 2. The second side of each row that has a range, and of each equation that the form splits into
#'    two inequalities.
#' 3. The lower bounds that the form cannot state as a sign, such as `x >= 2`.
#' 4. The upper bounds, likewise.
#'
#' Where the form needs non-negative variables, a free `x` is replaced by the difference of `x+` and
#' `x-`. A non-positive `x` is replaced by minus `x'`. In the standard form, `s_r1` is the slack or
#' surplus variable of the row `r1`.
#'
#' Integer variables stay integer in every form. An integer program has no dual, but its relaxation
#' has.
#'
#' @param model An [lp_model()].
#' @param form `"general"`, `"canonical"`, `"standard"` or `"inequality"`.
#' @param relax `TRUE` gives the dual of the relaxation, and says so in its `name`. A model with
#'   integer variables needs it.
#' @return An [lp_model()].
#'
#'   The result of `lp_form()` has one more field, `origin`, for turning a solution back into your
#'   own variables. It is a data frame with a row for each new variable. `variable` is the position
#'   of the old variable that it is part of, or `NA` for a slack. `sign` is the sign of that part.
#'
#'   The variables of the dual are named after the rows. Their optimal values are the `duals` that
#'   [solve_lp()] gives.
#' @inherit transportation_model references
#' @export
#' @examples
#' model <- lp_model(rbind(c(1, 1), c(1, -1)), c(4, 7), c(x = 2, y = 1),
#'   dir = c("<=", "="), lower = c(0, -Inf)
#' )
#' standard <- lp_form(model, "standard")
#' standard
#' parts <- solve_lp(standard)$x_opt * standard$origin$sign
#' tapply(parts, standard$origin$variable, sum)
#'
#' lp_dual(model)
#' show_steps(lp_dual(model))
#' solve_lp(lp_dual(model))$x_opt
#' solve_lp(model)$duals
lp_form <- function(model, form) {
  model <- lp_check_model(model)
  if (missing(form)) abort_missing("form")
  check_choice(form, "form", c("general", "canonical", "standard", "inequality"))
  sense <- if (form %in% c("canonical", "inequality")) (if (model$maximize) "<=" else ">=")
  model <- lp_with_plain_rows(model, sense, keep_signs = form != "inequality")$model
  model$origin <- data.frame(variable = seq_along(model$cost), sign = 1)
  if (form %in% c("canonical", "standard")) model <- lp_with_nonnegatives(model)
  if (form == "standard") model <- lp_with_slacks(model)
  lp_check_model(model)
}

#' @rdname lp_form
#' @export
lp_dual <- function(model, relax = FALSE) {
  primal <- lp_form(model, "general")
  relaxed <- check_relax(relax, primal, "`lp_dual()`")
  if (length(primal$rhs) == 0) {
    abort("model", "`model` has no constraints, so its dual has no variables.")
  }
  way <- if (primal$maximize) 1 else -1
  dual_sign <- way * check_senses(primal$dir, primal$rhs)
  variable_sign <- (primal$lower == 0) - (primal$upper == 0)
  dual <- lp_model(
    lp_entries(primal$entries$column, primal$entries$row, primal$entries$value),
    primal$cost, primal$rhs,
    dir = c("<=", "=", ">=")[way * variable_sign + 2], maximize = !primal$maximize,
    lower = ifelse(dual_sign > 0, 0, -Inf), upper = ifelse(dual_sign < 0, 0, Inf),
    constant = primal$constant,
    name = trimws(paste(primal$name, if (relaxed) "dual of the relaxation" else "dual"))
  )
  # The dual of the dual is the primal again, so show_steps() needs no copy of it.
  structure(dual, is_dual = TRUE)
}

# Turns ranges and bounds into rows, and all rows to one `sense` if that is given. Also returns for
# each row its `source`, counting the variables after the rows, and the `sign` that it was given.
lp_with_plain_rows <- function(model, sense = NULL, keep_signs = FALSE) {
  m <- length(model$rhs)
  n <- length(model$cost)
  rows <- lp_row_names(model)
  variables <- variable_names(model$cost)
  lower <- ifelse(keep_signs & model$lower >= 0, 0, -Inf)
  upper <- ifelse(keep_signs & model$upper <= 0 & lower < 0, 0, Inf)
  dir <- replace(model$dir, model$dir == "=" & !is.null(sense), c(sense, "=")[[1]])
  at_most <- dir == "<="
  width <- replace(model$ranges, dir != model$dir, 0)
  sides <- list2DF(list(
    source = c(seq_len(m), seq_len(m), m + seq_len(n), m + seq_len(n)),
    dir = c(dir, c("<=", ">=")[at_most + 1], rep(c(">=", "<="), each = n)),
    rhs = unname(c(
      model$rhs, model$rhs + ifelse(at_most, -width, width),
      replace(model$lower, model$lower == lower, NA), replace(model$upper, model$upper == upper, NA)
    )),
    name = c(
      rows, paste0(rows, c("_max", "_min")[at_most + 1], recycle0 = TRUE),
      paste0(variables, "_min"), paste0(variables, "_max")
    )
  ))
  sides <- sides[is.finite(sides$rhs), ]
  sign <- if (is.null(sense)) rep(1, nrow(sides)) else 2 * (sides$dir == sense) - 1
  lines <- lp_join_entries(model$entries, lp_entries(m + seq_len(n), seq_len(n), 1))
  model[c("entries", "dir", "rhs", "ranges", "lower", "upper")] <- list(
    lp_take_lines(lines, "row", sides$source, sign), if (is.null(sense)) sides$dir else sense,
    stats::setNames(sign * sides$rhs + 0, sides$name), Inf, lower, upper
  )
  names(model$cost) <- variables
  list(model = lp_check_model(model), source = sides$source, sign = sign)
}

lp_with_nonnegatives <- function(model) {
  free <- model$lower < 0 & model$upper > 0
  source <- rep(seq_along(free), free + 1)
  sign <- ifelse(duplicated(source) | model$upper[source] == 0, -1, 1)
  marks <- ifelse(free[source], ifelse(sign > 0, "+", "-"), ifelse(sign > 0, "", "'"))
  model[c("entries", "cost", "lower", "upper", "integer", "origin")] <- list(
    lp_take_lines(model$entries, "column", source, sign),
    stats::setNames(sign * model$cost[source] + 0, paste0(names(model$cost)[source], marks)),
    0, Inf, model$integer[source], data.frame(variable = source, sign = sign)
  )
  model
}

lp_with_slacks <- function(model) {
  rows <- which(model$dir != "=")
  if (length(rows) == 0) return(model)
  slacks <- lp_entries(
    rows, length(model$cost) + seq_along(rows), 2 * (model$dir[rows] == "<=") - 1
  )
  model[c("entries", "cost", "dir", "integer", "origin")] <- list(
    lp_join_entries(model$entries, slacks),
    c(model$cost, stats::setNames(0 * rows, paste0("s_", names(model$rhs)[rows]))),
    "=", c(model$integer, logical(length(rows))),
    rbind(model$origin, data.frame(variable = NA + rows, sign = 1))
  )
  model
}
