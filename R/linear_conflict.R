# The constraints and bounds that an infeasible model cannot meet together.

# The positions that C++ has `found`, with their names.
lp_conflict <- function(model, found) {
  variables <- function(at) {
    labels <- names(model$cost)[at]
    stats::setNames(at, if (is.null(labels)) sprintf("x%d", at) else variable_names(model$cost)[at])
  }
  list(
    constraints = stats::setNames(found$constraints, lp_row_names(model)[found$constraints]),
    lower = variables(found$lower), upper = variables(found$upper)
  )
}

# For a model whose relaxation is feasible.
with_integer_conflict <- function(result, conflict, model) {
  if (sum(lengths(conflict)) == 0) return(result)
  rows <- unname(conflict$constraints)
  result$conflict <- conflict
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
