# Checks what all the solvers of function objectives have in common, evaluates `f` at the start and
# tries to compile it. C++ calls `f`, `gradient` and `hessian` by name in `frame`, the solver's own
# frame, so that `...` reaches them without passing through any argument list of ours.
prepare_problem <- function(frame, f, x, dots, maximize = FALSE, gradient = NULL, hessian = NULL,
                            lower = -Inf, upper = Inf, control = NULL, x_arg = "x",
                            options = c(local_options, "steps"), finite_start = TRUE,
                            equality = NULL, inequality = NULL, size_arg = x_arg,
                            constraints = NULL, shape = NULL, on_outside = "stop") {
  started <- clock()
  f <- frame$f <- check_objective(f, dots)
  x <- check_point(x, x_arg)
  if (!is.null(gradient)) check_function(gradient, "gradient")
  if (!is.null(hessian)) check_function(hessian, "hessian")
  maps <- list(equality = equality, inequality = inequality, constraints = constraints)
  constrained <- !is.null(equality) || !is.null(inequality) || !is.null(constraints)
  all_dots <- dots
  if (constrained) dots <- own_dots(f, dots, maps)
  check_signature(f, dots, frame)
  if (!is.null(shape)) {
    frame <- shaped_frame(frame, dots, shape)
    f <- frame$f
    dots <- list()
  } else if (constrained) {
    frame <- call_frame(mget(solver_functions, frame, ifnotfound = list(NULL)), dots)
  }
  control <- check_control(control, options)
  start <- bounded_start(x, lower, upper, x_arg, c(control$on_outside, on_outside)[[1]])
  problem <- list(
    frame = frame, f = f, x = start$x, dots = dots, maximize = check_flag(maximize, "maximize"),
    has_gradient = !is.null(gradient), has_hessian = !is.null(hessian), control = control,
    started = started, state = new.env(FALSE), lower = start$box$lower, upper = start$box$upper
  )
  problem$shape <- shape
  problem$next_draws <- given_draws(control$draws)
  if (is_marginal(f)) {
    problem <- with_marginal(problem, finite_start)
  } else {
    problem <- with_first_value(problem, size_arg)
    if (finite_start && !is.finite(problem$value)) abort_bad_start(problem, x_arg)
  }
  if (constrained) problem <- with_constraints(problem, maps, all_dots)
  problem$native <- attr(f, "native")
  if (is.null(problem$native) && !is_marginal(f)) {
    problem$attempt <- compile_unless_forbidden(
      f, point_for_functions(problem), dots, problem$value, problem$control$compile, "f",
      seconds_left(problem)
    )
    problem$program <- problem$attempt$program
  }
  if (identical(control$on_error, "avoid")) avoiding_errors(problem) else problem
}

seconds_left <- function(problem) max(problem$control$max_time - (clock() - problem$started), 0)

solver_functions <- c("f", "gradient", "hessian")
map_roles <- c("equality", "inequality", "residuals")

# With a shape, the names of the vector are only labels for the result, and would slow all work.
point_for_functions <- function(problem) {
  if (is.null(problem$shape)) problem$x else unname(problem$x)
}

with_first_value <- function(problem, size_arg) {
  check_size <- function(...) {
    check_single_variable(with_dots(problem$f, problem$dots), problem$x, size_arg)
  }
  single <- length(problem$x) == 1 && is.null(problem$shape)
  first <- if (single) {
    withCallingHandlers(first_call(problem$frame, "f", problem$x), error = check_size)
  } else {
    first_call(problem$frame, "f", point_for_functions(problem))
  }
  problem$value <- returned_numbers(first$value, "f", 1)
  if (single && is.na(problem$value)) check_size()
  if (first$draws) with_noise_plan(problem, first$noisy) else problem
}

release <- function(problem) {
  cpp_release(problem$program)
  release_marginal(problem[["marginal"]])
  for (role in map_roles) if (!is.null(problem[[role]])) cpp_release(problem[[role]]$program)
}

abort_bad_start <- function(problem, x_arg) {
  abort(
    x_arg, "`f` must be finite at the start `", x_arg, "`, but it is ", problem$value, ".\n",
    "Choose another start, and check that `f` expects ", length(problem$x), " variable",
    if (length(problem$x) > 1) "s", " and that its data have no NA or Inf.",
    kind = "objective"
  )
}

# What a user's function returned, as `n` doubles. C++ calls this for any unusual value.
returned_numbers <- function(value, name, n) {
  if (isS4(value) && inherits(value, "Matrix")) value <- as.matrix(value)
  if ((is.numeric(value) || is.logical(value)) && length(value) == n) return(as.double(value))
  expected <- switch(name,
    gradient = paste(n, "numbers, one for each variable"),
    hessian = paste("a", sqrt(n), "x", sqrt(n), "matrix"),
    if (n == 1) "a single number" else paste(n, "numbers")
  )
  abort(
    name, "`", name, "` must return ", expected, ", but it returned ", describe(value), ".\n",
    return_advice(value, name == "f" && n == 1),
    kind = "objective"
  )
}

return_advice <- function(value, single) {
  if (is.null(value)) return("Make the value the last expression of the function.")
  if (single && is.numeric(value) && length(value) > 1) {
    return("Combine the terms into one number, for instance with `sum()`.")
  }
  "Check the last expression of the function."
}
