# A prepared problem as a linear or quadratic model.

# A list of the `model`, or else of the `culprit` that is not linear and the `reason`.
read_model <- function(problem, integer = FALSE) {
  uncompiled <- first_uncompiled(problem)
  if (!is.null(uncompiled)) return(uncompiled_part(uncompiled))
  rows <- constraint_listing(problem)
  raw <- cpp_model_matrices(problem, ifelse(rows$dir == ">=", -rows$row, rows$row))
  if (is.null(raw$cost)) return(nonlinear_part(raw, rows, problem))
  if (!has_plain_numbers(raw, rows)) return(unusable_part(raw, rows, problem))
  list(model = model_of_matrices(raw, rows, problem, integer))
}

has_plain_numbers <- function(raw, rows) {
  open <- which(rows$dir != "=" & raw$rhs[seq_along(rows$dir)] * (1 - 2 * (rows$dir == ">=")) > 0)
  limits <- replace(raw$rhs, open, 0)
  ends <- vapply(
    list(raw$cost, raw$constant, raw$entries$value, raw$quadratic$value, limits),
    function(values) max(-min(values, 0), values), 0
  )
  isTRUE(all(ends < lp_huge))
}

unusable_part <- function(raw, rows, problem) {
  unusable <- function(values) is.na(values) | abs(values) >= lp_huge
  at <- c(which(is.na(raw$rhs)), raw$entries$row[unusable(raw$entries$value)])
  at <- at[at <= length(rows$label)]
  subject <- if (length(at) > 0) paste0("The constraint `", rows$label[[at[[1]]]], "`")
  list(
    culprit = if (length(at) > 0) c(problem$inequality$arg, problem$equality$arg)[[1]] else "f",
    reason = paste(c(subject, "The model")[[1]], "has a number that is NA, or 1e30 or more"),
    bad_data = TRUE
  )
}

uncompiled_part <- function(part) {
  list(culprit = part$arg, reason = paste0(
    "Linearity is read from the compiled code, and `", part$arg, "` is not compiled",
    if (!is.null(part$attempt$reason)) sub("[.]$", "", obstacle(part$attempt))
  ))
}

nonlinear_part <- function(raw, rows, problem) {
  if (raw$culprit == "") {
    return(list(culprit = "f", reason = paste("A term within `abs`, `max` or `min`", raw$reason)))
  }
  culprit <- if (raw$culprit == "f") "f" else problem[[raw$culprit]]$arg
  subject <- if (raw$row > 0) paste0("The constraint `", rows$label[[raw$row]], "`")
  list(culprit = culprit, reason = paste(c(subject, backticked(culprit))[[1]], raw$reason))
}

model_of_matrices <- function(raw, rows, problem, integer) {
  sums <- sum(raw$extras == "sum")
  pieces <- length(raw$rhs) - length(rows$row) - sums
  beyond <- function(own, added) {
    if (length(added) == 0 || !any(added %in% own)) c(own, added) else make.unique(c(own, added))
  }
  numbered <- function(stems, count) paste0(stems, "_", seq_len(count), recycle0 = TRUE)
  variables <- if (is.null(problem$shape)) variable_names(problem$x) else names(problem$x)
  names(raw$cost) <- beyond(variables, numbered(raw$extras, length(raw$extras)))
  names(raw$rhs) <- beyond(rows$label, c(numbered("piece", pieces), numbered("sum", sums)))
  model <- list(
    name = "", maximize = problem$maximize, cost = raw$cost, constant = raw$constant,
    entries = list2DF(raw$entries), dir = c(rows$dir, rep(c("<=", "="), c(pieces, sums))),
    rhs = raw$rhs, ranges = Inf, lower = raw$lower, upper = raw$upper,
    integer = c(rep_len(integer, length(problem$x)), logical(length(raw$extras)))
  )
  if (length(raw$quadratic$value) > 0) model$quadratic <- list2DF(raw$quadratic)
  if (length(model$rhs) == 0) {
    model$dir <- "<="
    names(model$rhs) <- NULL
  }
  lp_check_fields(model)
}

#' The linear or quadratic model behind R functions
#'
#' @description
#' Takes an objective and constraints that are written as for [minimize()], and turns them into an
#' [lp_model()]. Use it to get the sensitivity ranges of [solve_lp()], to set the options of
#' [solve_milp()], or to write a file with [write_mps()] or [write_lp()].
#'
#' It also converts a model of the package ompr, or a problem of the package ROI that has linear
#' constraints.
#'
#' @details
#' Your variables and constraints come first in the model. They keep their order, and have names
#' such as `ship[Oslo,Rome]`. In each constraint, all terms with a variable move to the left side.
#' Variables are free unless you bound them.
#'
#' The model may have extra variables and rows after yours:
#' * A convex use of `abs`, `max` or `min` is replaced by a variable such as `abs_1`. The rows
#'   `piece_1`, `piece_2` and so on tie it to the linear pieces of that function.
#' * A long sum may get a variable and a row of its own, such as `sum_1`, which keeps the model
#'   sparse. That happens where a few long sums are squared, and along a long `cumsum()`.
#'
#' @inheritParams minimize
#' @param f The objective, a function of the point. It may instead be a model of ompr or ROI, and
#'   you then give no other argument.
#' @return An [lp_model()]. If the problem is neither linear nor quadratic, an error names the
#'   function or the constraint that is the cause.
#' @seealso [optimlab_models]
#' @export
#' @examples
#' workshop <- as_lp_model(
#'   function(v) 3 * v$tables + 2 * v$chairs, list(tables = 0, chairs = 0),
#'   lower = 0, maximize = TRUE,
#'   constraints = function(v) {
#'     list(wood = 2 * v$tables + v$chairs <= 10, hours = v$tables + 3 * v$chairs <= 15)
#'   }
#' )
#' workshop
#' solve_lp(workshop)$rhs_ranges
as_lp_model <- function(f, x, ..., lower = -Inf, upper = Inf, constraints = NULL, integer = FALSE,
                        equality = NULL, inequality = NULL, maximize = FALSE) {
  if (!missing(f) && is.object(f) && !is.function(f)) {
    if (nargs() > 1) abort("f", "`f` is a whole model, so it takes no other argument.")
    return(converted_model(f))
  }
  check_call(f)
  start <- flat_start(x, lower, upper)
  # The start only stands for the variables here.
  problem <- suppressMessages(classes = "optimlab_message_moved", prepare_problem(
    environment(), f, start$x, list(...), maximize, lower = start$lower, upper = start$upper,
    equality = equality, inequality = inequality, constraints = constraints, shape = start$shape,
    on_outside = "move"
  ))
  on.exit(release(problem), add = TRUE)
  read <- read_model(problem, check_integer(integer, problem$x, start$shape))
  if (is.null(read$model)) {
    abort(
      read$culprit, "The model is neither linear nor quadratic.\n", read$reason, ".",
      kind = "nonlinear"
    )
  }
  read$model
}
