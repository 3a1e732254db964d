#' A linear, integer or quadratic program
#'
#' @description
#' States a problem for [solve_lp()], [solve_milp()] or [solve_qp()]. By default the problem is to
#' maximise `sum(c_vec * x)` subject to `A_mat %*% x <= b_vec` and `x >= 0`.
#'
#' The other arguments can make it a minimisation, change the direction of each constraint, bound
#' the variables or make them whole. They can also add a `constant` to the objective, and a
#' `quadratic` term `x'Qx / 2`.
#'
#' @section Names:
#' The names of `b_vec`, or else the row names of `A_mat`, name the constraints. The names of
#' `c_vec`, or else the column names of `A_mat`, name the variables. Where both have names, the
#' values are matched by name, and the model keeps the order of `A_mat`. Any other argument with
#' names is matched in the same way.
#'
#' @section Changing a model:
#' A model is a plain list. You can save it with [saveRDS()], and change it as in
#' `model$rhs["wood"] <- 12`. Every function that takes a model checks it again.
#'
#' @section Limits:
#' A bound, a range or a right-hand side of size 1e30 or more counts as infinite. All other numbers
#' must be smaller than that. A model may have up to 10 million rows and 10 million columns.
#'
#' @param A_mat The constraint matrix, with a row for each constraint and a column for each
#'   variable. It may be:
#'   * a matrix, also a sparse one of the package Matrix or slam;
#'   * a [table][optimlab_tables] in that layout, which may have a column of labels;
#'   * a table of the nonzero entries, with the columns `row`, `column` and `value`, in which `row`
#'     and `column` hold positions or names, and repeated entries are added up;
#'   * a vector, if there is only one constraint or one variable.
#' @param b_vec The right-hand sides, one for each constraint.
#' @param columns For a table of entries, the names of its columns, as in `c(value = "amount")`.
#' @inheritParams simplex_algorithm
#' @param integer Which variables must be whole. Give their positions or names, one `TRUE` or
#'   `FALSE` for all, or one for each. For a binary variable, also set its `upper` to 1.
#' @param ranges Gives a row a second limit, at this distance from its right-hand side `b`. A `"<="`
#'   row must then lie from `b - range` to `b`, and a `">="` row from `b` to `b + range`. Give one
#'   number for all the rows, or one for each.
#' @param constant A number that is added to the objective.
#' @param name The model's name.
#' @param quadratic The symmetric matrix `Q`, with a row and a column for each variable, in any of
#'   the forms of `A_mat`. A table of entries may give just one triangle of it. Such a model needs
#'   [solve_qp()], and the linear solvers refuse it.
#' @return A list of class `lp_model`, with the fields `name`, `maximize`, `cost`, `constant`,
#'   `entries`, `dir`, `rhs`, `ranges`, `lower`, `upper` and `integer`. `entries` is a data frame of
#'   the nonzero entries of the constraint matrix. `cost` is named by variable, and `rhs` by row. A
#'   quadratic model also has `quadratic`, the nonzero entries of the lower triangle of `Q`.
#'
#'   `as.matrix()` gives the constraint matrix, if it has at most 100 million cells.
#' @seealso [solve_lp()], [solve_milp()] and [solve_qp()] to solve it, [plot.lp_model()] to draw it,
#'   [read_mps()], [lp_form()], [transportation_model()].
#' @export
#' @examples
#' workshop <- lp_model(
#'   rbind(wood = c(2, 1), hours = c(1, 3)), c(10, 15), c(tables = 3, chairs = 2),
#'   upper = c(4, Inf), integer = "tables"
#' )
#' workshop
#' as.matrix(workshop)
#' solve_milp(workshop)
lp_model <- function(A_mat, b_vec, c_vec, ..., dir = "<=", maximize = TRUE, lower = 0, upper = Inf,
                     integer = FALSE, ranges = Inf, constant = 0, name = "", columns = NULL,
                     quadratic = NULL) {
  refuse_dots(...)
  if (!missing(c_vec) && !missing(A_mat) && is.null(A_mat) && is.null(b_vec)) {
    A_mat <- matrix(0, 0, length(c_vec))
    b_vec <- numeric()
  }
  given <- lp_align(
    A_mat, b_vec, c_vec, columns = columns,
    list(
      list(dir = dir, ranges = ranges),
      list(lower = lower, upper = upper, integer = integer, quadratic = quadratic)
    )
  )
  rhs <- lp_check_rhs(given$rhs, "b_vec")
  cost <- lp_check_cost(given$cost, "c_vec")
  entries <- lp_entries_of(given$A, length(rhs), length(cost))
  model <- lp_check_fields(list(
    name = name, maximize = maximize, cost = cost, constant = constant, entries = entries,
    dir = dir, rhs = rhs, ranges = ranges, lower = lower, upper = upper, integer = integer
  ))
  model$quadratic <- qp_check_term(quadratic, "quadratic", cost)
  structure(model, column_report = attr(given$A, "column_report"))
}

lp_most_lines <- 1e7
lp_huge <- 1e30

# A caller that does not say it handles a `quadratic` term is never given one.
lp_check_model <- function(model, quadratic = FALSE) {
  if (missing(model)) abort_missing("model")
  if (!inherits(model, "lp_model") || !is.list(model)) {
    abort_expected(
      "model", "a model from lp_model(), read_mps() or read_lp()", model,
      if (is.object(model) && !is.data.frame(model)) "`as_lp_model()` converts ompr and ROI models."
    )
  }
  model$rhs <- lp_check_rhs(model[["rhs"]], "model$rhs")
  model$cost <- lp_check_cost(model[["cost"]], "model$cost")
  model$entries <- lp_check_entries(
    model[["entries"]], length(model$rhs), length(model$cost), "model$entries"
  )
  model$quadratic <- qp_check_term(model[["quadratic"]], "model$quadratic", model$cost)
  if (!quadratic && is_quadratic(model)) qp_abort_not_linear(model)
  lp_check_fields(model, "model$")
}

# All but the costs, the entries and the right-hand sides, which settle the sizes of the rest.
lp_check_fields <- function(model, prefix = "") {
  arg <- function(field) paste0(prefix, field)
  name <- model[["name"]]
  if (!is.character(name) || length(name) != 1 || is.na(name)) {
    abort_expected(arg("name"), "a single text", name)
  }
  if (!is_number(model[["constant"]]) || abs(model$constant) >= lp_huge) {
    abort_expected(arg("constant"), "a single finite number", model[["constant"]])
  }
  model$constant <- as.double(model$constant)
  model$maximize <- check_flag(model[["maximize"]], arg("maximize"))
  model$dir <- c(">=", "=", "<=")[check_senses(model[["dir"]], model$rhs, arg("dir")) + 2]
  model$ranges <- lp_check_ranges(model[["ranges"]], arg("ranges"), model)
  bound <- function(field, impossible) {
    check_lp_bound(lp_with_infinities(model[[field]]), arg(field), model$cost, impossible)
  }
  model$lower <- bound("lower", Inf)
  model$upper <- bound("upper", -Inf)
  model$integer <- lp_check_integer(model[["integer"]], arg("integer"), model$cost)
  unreachable <- is.infinite(model$rhs) & model$dir != c(">=", "<=")[(model$rhs > 0) + 1]
  if (any(unreachable)) {
    rhs <- if (prefix == "") "b_vec" else arg("rhs")
    abort(
      rhs, "`", rhs, "` is infinite in row ", which(unreachable)[[1]], ", which nothing can meet."
    )
  }
  class(model) <- "lp_model"
  model
}

lp_with_infinities <- function(values) {
  if (!is.numeric(values)) return(values)
  huge <- which(abs(values) >= lp_huge)
  values[huge] <- values[huge] * Inf
  values
}

lp_check_length <- function(value, arg) {
  if (missing(value)) abort_missing(arg)
  if (length(value) > lp_most_lines) abort(arg, "`", arg, "` is too long: the limit is 10 million.")
}

lp_check_cost <- function(value, arg) {
  lp_check_length(value, arg)
  check_point(lp_with_infinities(value), arg)
}

lp_check_rhs <- function(value, arg) {
  lp_check_length(value, arg)
  if (is.numeric(value)) value[is.infinite(value)] <- sign(value[is.infinite(value)]) * lp_huge
  lp_with_infinities(check_point(value, arg, empty = TRUE))
}

lp_check_ranges <- function(value, arg, model) {
  ranges <- lp_with_infinities(check_per_variable(value, arg, model$rhs))
  if (any(ranges < 0)) abort(arg, "`", arg, "` cannot be negative.")
  if (any(ranges > 0 & ranges < Inf & model$dir == "=")) {
    abort(arg, "`", arg, "` applies to \"<=\" and \">=\" rows; give Inf for an equation.")
  }
  replace(ranges, model$dir == "=" | is.infinite(model$rhs), Inf)
}

lp_check_integer <- function(value, arg, cost) {
  n <- length(cost)
  if (is.logical(value) && length(value) %in% c(1, n) && !anyNA(value)) {
    return(rep_len(unname(in_order_of(value, arg, names(cost))), n))
  }
  positions <- NA
  if (is.character(value)) positions <- match(value, variable_names(cost))
  if (is.numeric(value)) positions <- match(value, seq_len(n))
  if (anyNA(positions) || anyDuplicated(positions)) {
    expected <- paste("1 or", n, "of TRUE and FALSE, or the positions or names of variables")
    zero_one <- is.numeric(value) && all(value %in% 0:1)
    abort_expected(arg, expected, value, if (zero_one) "For 0 and 1, use `as.logical()`.")
  }
  seq_len(n) %in% positions
}

lp_row_names <- function(model) {
  labels <- names(model$rhs)
  if (is.null(labels)) labels <- character(length(model$rhs))
  unnamed <- which(is.na(labels) | labels == "")
  replace(labels, unnamed, paste0("r", unnamed))
}

#' @rdname lp_model
#' @param x A model.
#' @export
as.matrix.lp_model <- function(x, ...) {
  refuse_dots(...)
  x <- lp_check_model(x, quadratic = TRUE)
  cells <- as.double(length(x$rhs)) * length(x$cost)
  if (cells > 1e8) {
    abort("x", "`x` would be a matrix of ", counted(cells, "cell"), "; use `x$entries` instead.")
  }
  A <- matrix(0, length(x$rhs), length(x$cost))
  A[cbind(x$entries$row, x$entries$column)] <- x$entries$value
  if (length(c(names(x$rhs), names(x$cost))) > 0) dimnames(A) <- list(names(x$rhs), names(x$cost))
  A
}
