# control$on_error = "avoid": after the start, an error in a user's function counts as NaN.

avoiding_errors <- function(problem) {
  n <- length(problem$x)
  sizes <- c(f = 1, gradient = n, hessian = n^2)[c(TRUE, problem$has_gradient, problem$has_hessian)]
  problem$frame <- guarded_frame(problem$frame, sizes, problem$state)
  for (role in map_roles) {
    if (!is.null(problem[[role]])) problem[[role]] <- guarded_map(problem[[role]], problem$state)
  }
  problem
}

guarded_map <- function(map, state) {
  map$frame <- guarded_frame(map$frame, stats::setNames(length(map$value), map$name), state)
  map
}

# `sizes` has the length of the value of each function that C++ calls in `frame`.
guarded_frame <- function(frame, sizes, state) {
  guarded <- new.env(FALSE, frame)
  for (name in names(sizes)) {
    guarded[[name]] <- guarded_function(get(name, frame), sizes[[name]], state)
  }
  guarded
}

guarded_function <- function(fun, size, state) {
  force(fun)
  force(size)
  force(state)
  note <- function(error) {
    if (is.null(state$first_error)) state$first_error <- error
    state$error_count <- sum(state$error_count, 1)
    rep(NaN, size)
  }
  function(...) catching(fun(...), error = note)
}

report_avoided <- function(state) {
  warn(
    "avoided", "Your function failed at ", counted(state$error_count, "trial point"),
    ", which the run avoided.\nThe first error was: ", conditionMessage(state$first_error),
    error = state$first_error
  )
}

# For solvers that take rough input unless they are told not to.
forgiving <- function(control, ...) {
  control <- check_control(control, ...)
  if (is.null(control$on_error)) control$on_error <- "avoid"
  if (is.null(control$on_outside)) control$on_outside <- "move"
  control
}
