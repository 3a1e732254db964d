# Functions with several values: constraints, and the argument of auto_jacobian().

prepare_map <- function(f, name, x, dots, compile = NULL, arg = name) {
  frame <- call_frame(stats::setNames(list(f), name), dots)
  returned <- first_call(frame, name, x)$value
  if (name %in% constraint_kinds) refuse_truth(returned, arg)
  if (is.null(returned)) returned_numbers(returned, name, 1)
  value <- returned_numbers(returned, name, max(length(returned), !is.numeric(returned)))
  list(
    name = name, frame = frame, f = f, x = x, dots = dots, value = value, labels = names(returned),
    arg = arg, program = compile_unless_forbidden(f, x, dots, value, compile, arg)
  )
}

constraint_kinds <- c("equality", "inequality")

# Each of the user's functions adds to the problem's `equality`, its `inequality` or both.
with_constraints <- function(problem, maps, dots) {
  x <- point_for_functions(problem)
  parts <- list()
  for (arg in names(maps)[!vapply(maps, is.null, NA)]) {
    f <- maps[[arg]]
    data <- dots[takes(f, dots)]
    if (arg == "constraints" || returns_comparisons(check_function(f, arg), arg, data)) {
      compared <- read_comparisons(f, x, data, problem$shape, arg)
      problem$surveys[[arg]] <- compared[c("dir", "dir_at", "is_faithful")]
      if (arg == "constraints") problem$comparisons <- compared[c("template", "dir")]
      added <- lapply(Filter(length, compared[constraint_kinds]), function(f) list(f = f))
    } else {
      part <- list(f = f, dots = data)
      if (!is.null(problem$shape)) part <- list(f = on_flat_point(f, data, problem$shape))
      added <- stats::setNames(list(part), arg)
    }
    for (kind in names(added)) parts[[kind]][[arg]] <- added[[kind]]
  }
  for (kind in intersect(constraint_kinds, names(parts))) {
    problem$behind[[kind]] <- names(parts[[kind]])[[1]]
    whole <- joined_parts(parts[[kind]], x)
    problem[[kind]] <- prepare_map(
      whole$f, kind, x, as.list(whole$dots), problem$control$compile, problem$behind[[kind]]
    )
  }
  problem
}

# Those of `constraints` come last.
joined_parts <- function(parts, x) {
  if (length(parts) == 1) return(parts[[1]])
  functions <- lapply(parts, function(part) with_dots(part$f, part$dots))
  # Among numbers, TRUE would pass for 1.
  for (arg in intersect(constraint_kinds, names(parts))) {
    refuse_truth(keeping_stream(functions[[arg]](x)), arg)
  }
  values <- as.call(c(quote(c), lapply(names(functions), function(name) call(name, quote(x)))))
  computed <- sum(unlist(lapply(functions, attr, "computed")))
  list(f = structure(function_of_point(values, functions), computed = computed))
}

# `labels` has a name for each value, and is read only after a failure.
check_finite_start <- function(map, labels = paste("value", seq_along(map$value))) {
  if (!all(is.finite(map$value))) {
    at <- which.min(is.finite(map$value))
    abort(
      "x", "`", map$arg, "` must be finite at the start `x`, but `", labels[[at]], "` is not.\n",
      "Choose another start, and check that the data have no NA.",
      if (-Inf %in% map$value) "\nIf a limit is infinite, leave that constraint out.",
      kind = "objective"
    )
  }
}

comparison_operators <- c("==", "<=", "<", ">=", ">")

# For `equality` and `inequality`, which may also return numbers.
returns_comparisons <- function(f, arg, dots) {
  if (typeof(f) != "closure" || !mentions_logic(c(list(f), dots))) return(FALSE)
  stored <- stored_in_result(f)
  terms <- unlist(lapply(if (length(stored) > 0) stored else list(returned_code(f)), joined_terms))
  for (term in terms) if (is_hidden_truth(term)) abort_truth(arg, backticked(one_line(term)))
  any(vapply(mark_comparisons(f, dots, arg)$sites, is.call, NA))
}

truth_functions <- c("!", "|", "||", "any", "xor", "isTRUE", "isFALSE", "%in%", "identical")

# Whether these functions or their helpers have anything for mark_comparisons() to find, which takes
# far longer than this.
mentions_logic <- function(values) {
  functions <- list()
  repeat {
    found <- rapply(values, list, "function", how = "unlist")
    fresh <- setdiff(Filter(is_users_closure, found), functions)
    if (length(fresh) == 0) return(FALSE)
    functions <- c(functions, fresh)
    values <- list()
    for (f in fresh) {
      used <- all.names(body(f), unique = TRUE)
      if (any(used %in% c(comparison_operators, "!=", truth_functions, "Map", "mapply", "outer"))) {
        return(TRUE)
      }
      values <- c(values, lapply(setdiff(used, names(formals(f))), function(name) {
        tryCatch(get0(name, environment(f)), error = function(e) NULL)
      }))
    }
  }
}

joined_terms <- function(code) {
  if (!is_call_to(code, c("c", "list", "("))) return(list(code))
  unlist(lapply(as.list(code)[-1], joined_terms), recursive = FALSE, use.names = FALSE)
}

# A truth value that no comparison stands for, or one that was made a number.
is_hidden_truth <- function(code) {
  converts <- is_call_to(code, c("as.numeric", "as.double", "as.integer")) && length(code) == 2
  if (!converts) return(is_call_to(code, truth_functions))
  any(vapply(joined_terms(code[[2]]), is_call_to, NA, c(comparison_operators, truth_functions)))
}

refuse_truth <- function(returned, arg) {
  parts <- if (is.list(returned)) returned else list(returned)
  for (part in parts) if (is.logical(part) && !all(is.na(part))) abort_truth(arg, "TRUE or FALSE")
}

abort_truth <- function(arg, returned) {
  abort(
    arg, "`", arg, "` returns ", returned, ", where TRUE could mean allowed or violated.\n",
    "Return what has to hold as comparisons with `<=`, `>=` or `==`, or as numbers that have to ",
    "be ", if (arg == "equality") "0" else "at most 0", ", such as `a - b`.",
    kind = "objective"
  )
}
