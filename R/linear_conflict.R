# The constraints and bounds that an infeasible model cannot meet together.

# `lower` and `upper` tell for each variable whether that bound plays a part.
lp_conflict <- function(model, rows, lower, upper) {
  crossed <- which(model$lower > model$upper)
  if (length(crossed) > 0) lower <- upper <- seq_along(model$cost) == crossed[[1]]
  variables <- function(used) {
    at <- which(used)
    labels <- names(model$cost)[at]
    stats::setNames(at, if (is.null(labels)) sprintf("x%d", at) else variable_names(model$cost)[at])
  }
  list(
    constraints = stats::setNames(unname(rows), lp_row_names(model)[rows]),
    lower = variables(lower & model$lower > -Inf), upper = variables(upper & model$upper < Inf)
  )
}

# For a model whose relaxation is feasible.
with_integer_conflict <- function(result, problem) {
  model <- problem$model
  empty <- which(model$integer & ceiling(model$lower - 1e-6) > floor(model$upper + 1e-6))
  if (length(empty) > 0) {
    rows <- integer()
    used <- seq_along(model$cost) == empty[[1]]
  } else {
    rows <- cpp_integer_conflict(model, result$iterations, result$pivots, seconds_left(problem))
    if (length(rows) == 0) return(result)
    used <- seq_along(model$cost) %in% model$entries$column[model$entries$row %in% rows]
  }
  result$conflict <- lp_conflict(model, rows, used, used)
  result$message <- if (length(rows) == 0) {
    paste0("No whole number lies within the bounds of ", names(result$conflict$lower), ".")
  } else {
    paste0(
      "No point with whole values satisfies constraint", if (length(rows) > 1) "s", " ",
      format_point(if (is.null(names(model$rhs))) rows else lp_row_names(model)[rows]),
      " within the bounds."
    )
  }
  result
}

cat_conflict <- function(conflict) {
  if (length(unlist(conflict)) == 0) return()
  leads <- c(constraints = "", lower = "the lower bound of ", upper = "the upper bound of ")
  parts <- vapply(names(leads)[lengths(conflict[names(leads)]) > 0], function(part) {
    labels <- names(conflict[[part]])
    lead <- if (length(labels) > 1) sub("bound", "bounds", leads[[part]]) else leads[[part]]
    paste0(lead, format_point(labels))
  }, "")
  cat_wrapped("conflict: ", paste(parts, collapse = "; "))
}
