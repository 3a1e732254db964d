# How the data of the user's functions travel: to them through `...`, and with them into a result.

# `f` as a function of the point alone, which the compiler can inline like any other. Functions that
# share a `store` share their data, also when they are saved.
with_dots <- function(f, dots, store = new.env(FALSE, baseenv())) {
  if (length(dots) == 0) f else bind_data(f, dots, store)
}

bind_data <- function(f, dots = list(), store = new.env(FALSE, baseenv())) {
  labels <- sprintf("data_%s", dot_names(dots))
  if (length(dots) > 1) labels <- make.unique(labels)
  arguments <- dots
  for (i in seq_along(dots)) {
    store[[labels[[i]]]] <- dots[[i]]
    arguments[[i]] <- as.name(labels[[i]])
  }
  function_of_point(as.call(c(quote(f), quote(x), arguments)), list(f = f), store)
}

# A function of the vector `x` whose body is `code`, which may use `values`.
function_of_point <- function(code, values, parent = baseenv()) {
  eval(call("function", point_formals, code), values, parent)
}

point_formals <- formals(function(x) NULL)

dot_names <- function(dots) if (is.null(names(dots))) character(length(dots)) else names(dots)

# An environment in which name(x, ...) can be evaluated for each of the functions.
call_frame <- function(functions, dots) {
  frame <- frame_with_dots(dots, baseenv())
  for (name in names(functions)) frame[[name]] <- functions[[name]]
  frame
}

# The values go in by reference to the list, or each would be saved twice: as code and as value.
frame_with_dots <- function(dots, parent) {
  maker <- function(...) {
    list(...)
    environment()
  }
  environment(maker) <- baseenv()
  items <- dots
  for (i in seq_along(dots)) items[[i]] <- call("[[", quote(dots), i)
  frame <- if (length(dots) == 0) maker() else do.call(maker, items)
  parent.env(frame) <- parent
  frame
}

takes <- function(f, dots) {
  parameters <- if (is.function(f) && !is.primitive(f)) names(formals(f))[-1]
  "..." %in% parameters | dot_names(dots) %in% parameters
}

# Data in `...` go to each function that has a place for them. What fits no constraint is left to
# `f`, whose check then reports any that fit nothing.
own_dots <- function(f, dots, constraints) {
  if (length(dots) == 0) return(dots)
  elsewhere <- Reduce(`|`, lapply(constraints, takes, dots))
  dots[takes(f, dots) | !elsewhere]
}

# The problem's `f` and constraints, each as a function of the point alone.
bound_functions <- function(problem) {
  if (is.null(problem$equality) && is.null(problem$inequality)) {
    return(list(f = with_dots(problem$f, problem$dots)))
  }
  store <- new.env(FALSE, baseenv())
  parts <- list(f = problem, equality = problem$equality, inequality = problem$inequality)
  lapply(parts[lengths(parts) > 0], function(part) with_dots(part$f, part$dots, store))
}

# For handing a function on to another solver, whose arguments may be named like its own.
point_only <- function(f) if (length(formals(f)) > 1) bind_data(f) else f

# Gives `result` the functions of `other`, so that a result within a result saves no second copy.
sharing_functions <- function(result, other) {
  for (name in intersect(c("objective", "constraints"), names(attributes(result)))) {
    if (!is.null(attr(other, name))) attr(result, name) <- attr(other, name)
  }
  result
}
