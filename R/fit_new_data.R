# The curve of a fitted formula on other rows, on which it has to mean what it did in the fit.

# A curve that a solver computes, such as that of a differential equation, repeats only so well.
repeated_curve <- 1e-4

model_scope <- function(object) environment(stored_residuals(object))

# The right side of the formula as a function of the parameters.
fitted_curve <- function(object, newdata) {
  check_has_response(object)
  model <- attr(object, "model")
  steps <- parameter_steps(model$shape)
  scope <- model_scope(object)
  code <- object$formula[[3]]
  if (is.null(newdata)) return(function_of_parameters(code, steps, scope))

  parameters <- names(model$shape$parts)
  given <- setdiff(intersect(all.vars(code), names(newdata)), parameters)
  varying <- c(parameters, setdiff(given, model$columns))
  code <- remembering_fit(code, scope, model$columns, varying, row_count(object))
  needed <- intersect(model$columns, all.vars(code))
  absent <- setdiff(needed, given)
  if (length(absent) > 0) abort("newdata", "`newdata` has no column ", backticked(absent), ".")
  columns <- lapply(stats::setNames(nm = given), function(name) {
    with_levels_of(newdata[[name]], get0(name, scope), name)
  })
  check_numeric_columns(code, columns)
  on_rows <- function(columns) {
    rows <- list2env(columns, parent = scope)
    function_of_parameters(with_fitted_levels(code, rows), steps, rows)
  }
  check_rows_apart(object, on_rows, mget(needed, scope, inherits = TRUE), columns[needed])
  on_rows(columns)
}

# The code with what it learnt from the fitted `columns` written in: summaries as their values, and
# centres, scales and knots as makepredictcall() gives them. A factor is marked with its levels.
remembering_fit <- function(code, scope, columns, varying, count) {
  visit <- function(code) {
    if (!is.call(code) || is_call_to(code, "~")) return(code)
    used <- all.vars(code)
    if (!any(used %in% columns)) return(code)
    if (is_call_to(code, "function")) {
      own <- c(names(code[[2]]), assigned_names(code[[3]]))
      code[[3]] <- remembering_fit(code[[3]], scope, setdiff(columns, own), c(varying, own), count)
      return(code)
    }
    value <- if (!any(used %in% varying)) catching(eval(code, scope), error = function(e) NULL)
    if (!is.null(value) && NROW(value) != count) return(value)
    for (k in seq_along(code)[-1]) if (is.call(code[[k]])) code[[k]] <- visit(code[[k]])
    if (is.null(value)) code else with_settings_of(value, code, scope)
  }
  visit(code)
}

with_settings_of <- function(value, code, scope) {
  # makepredictcall() knows scale() only by its plain name, and with named arguments.
  if (identical(code[[1]], quote(base::scale))) code[[1]] <- quote(scale)
  if (is_call_to(code, c("scale", "factor"))) code <- match.call(eval(code[[1]], baseenv()), code)
  # factor() pairs its labels with the levels that the rows happen to have.
  if (is_call_to(code, "factor") && !is.null(code$labels) && is.null(code$levels)) {
    rows <- new.env(parent = scope)
    code$levels <- levels(as.factor(eval(with_fitted_levels(code$x, rows), rows)))
  }
  code <- stats::makepredictcall(value, code)
  if (is.factor(value)) call(".fitted_levels", code, unique(value)) else code
}

# Puts in the value on these `rows` of each marked factor.
with_fitted_levels <- function(code, rows) {
  if (!is.call(code) || !(".fitted_levels" %in% all.names(code))) return(code)
  label <- if (is_call_to(code, ".fitted_levels")) one_line(code[[2]])
  for (k in seq_along(code)[-1]) {
    if (is.call(code[[k]])) code[[k]] <- with_fitted_levels(code[[k]], rows)
  }
  if (is.null(label)) return(code)
  name <- paste0(".factor", length(rows))
  rows[[name]] <- with_levels_of(eval(code[[2]], rows), code[[3]], label)
  as.name(name)
}

# A factor indexes by its codes, so those must be the ones that were fitted.
with_levels_of <- function(new, old, name) {
  if (!is.factor(old)) return(if (is.character(old)) as.character(new) else new)
  coded <- factor(new, levels(old), ordered = is.ordered(old))
  unseen <- !(as.character(new) %in% c(as.character(old), NA))
  if (any(unseen)) {
    abort(
      "newdata", "`", name, "` has the level `", new[unseen][[1]],
      "`, which the fit has not."
    )
  }
  coded
}

# A row that was fitted has to get its fitted value, whichever rows come with it.
check_rows_apart <- function(object, on_rows, old, new) {
  count <- row_count(object)
  if (count < 3 || isTRUE(all.equal(old, new, check.attributes = FALSE))) return()
  fitted <- in_own_numbers(object$fitted, object)
  repeats <- function(rows) {
    rows <- rows[even_positions(length(rows), 7)]
    again <- catching(
      suppressWarnings(on_rows(lapply(old, column_rows, rows))(object$x_opt)),
      error = function(e) NA
    )
    gaps <- Mod(as.vector(again) - fitted[rows])
    length(again) %in% c(1, length(rows)) && isTRUE(all(gaps <= repeated_curve * max(Mod(fitted))))
  }
  half <- count %/% 2
  if (repeats(1:half) && repeats((half + 1):count)) return()
  first <- function(columns) lapply(columns, column_rows, 1)
  same_origin <- all.equal(first(old), first(new), check.attributes = FALSE)
  if (isTRUE(same_origin) && repeats(c(1, seq(3, count, 2)))) return()
  abort(
    "newdata", "The curve at one row depends on the other rows, so on `newdata` it would not be ",
    "the curve that was fitted.\nCompute such terms as columns of the data before you fit. For a ",
    "differential equation, begin `newdata` with the first row of the fit."
  )
}
