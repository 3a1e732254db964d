# The methods for continuous models drop integrality only when asked to, and then say so.

# Whether the method is about to work on a relaxation.
check_relax <- function(relax, model, method, arg = "model") {
  if (!check_flag(relax, "relax") && any(model$integer)) {
    abort_integer(method, arg, is_quadratic(model))
  }
  any(model$integer)
}

abort_integer <- function(what, arg = "model", quadratic = FALSE) {
  remedy <- if (quadratic) {
    "No solver here takes both integers and a quadratic term."
  } else {
    "Use `solve_milp()` for whole values."
  }
  abort(
    arg, "The model has integer variables, and ", what, " is for continuous ones.\n", remedy,
    " With `relax = TRUE` you get the relaxation, in which they may be fractional.",
    kind = "integer"
  )
}

as_relaxation <- function(result, relaxed) {
  if (!relaxed) return(result)
  result$relaxed <- TRUE
  result$message <- paste(
    "This is the relaxation, in which integer variables may be fractional.", result$message
  )
  result
}
