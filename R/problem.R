# Checks what all the solvers of function objectives have in common, evaluates `f` at the start and
# tries to compile it. C++ calls `f`, `gradient` and `hessian` by name in `frame`, the solver's own
# frame, so that `...` reaches them without passing through any argument list of ours.
prepare_problem <- function(frame, f, x, dots, maximize = FALSE, gradient = NULL, hessian = NULL,
                            lower = -Inf, upper = Inf, control = NULL, x_arg = "x",
                            unused = NULL, finite_start = TRUE, equality = NULL,
                            inequality = NULL) {
  started <- clock()
  f <- frame$f <- check_objective(f)
  x <- check_point(x, x_arg)
  if (!is.null(gradient)) check_function(gradient, "gradient")
  if (!is.null(hessian)) check_function(hessian, "hessian")
  constraints <- list(equality = equality, inequality = inequality)
  all_dots <- dots
  dots <- own_dots(f, dots, constraints)
  check_signature(f, dots, frame)
  problem <- c(
    list(
      frame = frame, f = f, x = x, dots = dots, maximize = check_flag(maximize, "maximize"),
      has_gradient = !is.null(gradient), has_hessian = !is.null(hessian),
      control = check_control(control, unused), started = started, state = new.env(FALSE)
    ),
    check_bounds(lower, upper, x, x_arg)
  )
  if (!is.null(equality) || !is.null(inequality)) {
    problem <- with_constraints(problem, constraints, all_dots)
  }
  problem$value <- returned_numbers(eval(call("f", x, quote(...)), problem$frame), "f", 1)
  if (finite_start && !is.finite(problem$value)) abort_bad_start(problem, x_arg)
  problem$native <- attr(f, "native")
  if (is.null(problem$native)) {
    problem$program <- compile_unless_forbidden(f, x, dots, problem$value, problem$control$compile)
  }
  problem
}

release <- function(problem) {
  for (part in list(problem, problem$equality, problem$inequality)) cpp_release(part$program)
}

clock <- function() unclass(Sys.time())

abort_bad_start <- function(problem, x_arg) {
  abort(
    x_arg, "`f` must be finite at the start `", x_arg, "`, but it is ", problem$value, ".\n",
    "Choose another start, and check that `f` expects ", length(problem$x), " variable",
    if (length(problem$x) > 1) "s", " and that its data have no NA.",
    kind = "objective"
  )
}

# Catches the mistakes that R would report in terms of a call that the user never wrote.
check_signature <- function(f, dots, frame) {
  if (is.primitive(f)) return(invisible())
  parameters <- formals(f)
  if (length(parameters) == 1 && length(dots) == 0) return(invisible())
  if (length(parameters) == 0) {
    abort("f", "`f` must take the point as its first argument, but it takes none.")
  }
  used <- all.names(body(f))
  check_dots_wanted(dots, names(parameters), used, frame)

  placeholders <- lapply(dots, function(dot) 0)
  matched <- tryCatch(match.call(f, as.call(c(quote(f), 0, placeholders))), error = function(e) {
    abort("...", "The arguments in `...` do not fit `f`: ", conditionMessage(e), ".")
  })
  required <- names(parameters)[as.character(parameters) == "" & vapply(parameters, is.name, NA)]
  absent <- intersect(setdiff(required, c(names(matched), "...")), used)
  if (length(absent) > 0 && !any(c("missing", "hasArg", "nargs") %in% used)) {
    abort(
      "f", "`f` must take all the variables as one vector, but it also needs ", backticked(absent),
      ".\nWrite `function(x)` with `x[1]`, `x[2]` and so on, or pass data by name, as in `",
      absent[[1]], " = ...`."
    )
  }
}

check_dots_wanted <- function(dots, parameters, used, frame) {
  unclaimed <- setdiff(names(dots), "")
  unclaimed <- unclaimed[is.na(charmatch(unclaimed, parameters))]
  if (length(unclaimed) == 0) return(invisible())
  options <- setdiff(names(formals(solver_of(frame))), "...")
  for (name in unclaimed) {
    # A function with `...` takes anything, so there only a near miss is suspect.
    known <- c(options, names(default_control))
    misspelt <- nchar(name) > 4 && !is.null(nearest_name(name, known, 1 + !("..." %in% used)))
    if (misspelt || !("..." %in% parameters)) {
      abort_unknown_argument(name, c(options, parameters), ", here or in `f`")
    }
  }
}

solver_of <- function(frame) {
  sys.function(match(TRUE, vapply(sys.frames(), identical, NA, frame), 0))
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
