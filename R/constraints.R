# Functions with several values: constraints, and the argument of auto_jacobian().

prepare_map <- function(f, name, x, dots, compile = NULL) {
  frame <- call_frame(stats::setNames(list(f), name), dots)
  returned <- eval(call(name, x, quote(...)), frame)
  if (is.null(returned)) returned_numbers(returned, name, 1)
  value <- returned_numbers(returned, name, max(length(returned), !is.numeric(returned)))
  list(
    name = name, frame = frame, f = f, x = x, dots = dots, value = value, labels = names(returned),
    program = compile_unless_forbidden(f, x, dots, value, compile, name)
  )
}

# An environment in which name(x, ...) can be evaluated for each of the functions.
call_frame <- function(functions, dots) {
  list2env(functions, do.call(function(...) environment(), dots, quote = TRUE))
}

takes <- function(f, dots) {
  parameters <- if (is.function(f) && !is.primitive(f)) names(formals(f))[-1]
  labels <- if (is.null(names(dots))) character(length(dots)) else names(dots)
  "..." %in% parameters | labels %in% parameters
}

# Data in `...` go to each function that has a place for them. What fits no constraint is left to
# `f`, whose check then reports any that fit nothing.
own_dots <- function(f, dots, constraints) {
  if (length(dots) == 0) return(dots)
  elsewhere <- takes(constraints$equality, dots) | takes(constraints$inequality, dots)
  dots[takes(f, dots) | !elsewhere]
}

with_constraints <- function(problem, constraints, dots) {
  for (name in names(constraints)) {
    constraint <- constraints[[name]]
    if (is.null(constraint)) next
    check_function(constraint, name)
    own <- dots[takes(constraint, dots)]
    problem[[name]] <- prepare_map(constraint, name, problem$x, own, problem$control$compile)
  }
  functions <- mget(c("f", "gradient", "hessian"), problem$frame, ifnotfound = list(NULL))
  problem$frame <- call_frame(functions, problem$dots)
  problem
}

check_finite_start <- function(map) {
  if (!all(is.finite(map$value))) {
    abort(
      "x", "`", map$name, "` must be finite at the start `x`; choose another.", kind = "objective"
    )
  }
}
