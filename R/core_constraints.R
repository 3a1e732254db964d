# Functions with several values: constraints, and the argument of auto_jacobian().

prepare_map <- function(f, name, x, dots, compile = NULL, seconds = Inf,
                        returned = first_call(frame, name, x)$value) {
  frame <- call_frame(stats::setNames(list(f), name), dots)
  force(returned)
  if (name %in% constraint_kinds) refuse_truth(returned, name)
  if (is.null(returned)) returned_numbers(returned, name, 1)
  value <- returned_numbers(returned, name, max(length(returned), !is.numeric(returned)))
  attempt <- compile_unless_forbidden(f, x, dots, value, compile, name, seconds)
  list(
    name = name, frame = frame, f = f, x = x, dots = dots, value = value, labels = names(returned),
    arg = name, program = attempt$program, attempt = attempt
  )
}

constraint_kinds <- c("equality", "inequality")

# Adds the problem's `equality` and `inequality`, which return numbers.
with_constraints <- function(problem, maps, dots) {
  x <- point_for_functions(problem)
  maps <- maps[lengths(maps) > 0]
  data <- lapply(maps, function(f) dots[takes(f, dots)])
  compares <- Map(may_compare, maps, names(maps), data, list(problem$shape))
  if (any(unlist(compares))) {
    compared <- with_comparisons(problem, Map(with_dots, maps, data), x)
    if (!is.null(compared)) return(compared)
  }
  for (kind in names(maps)) {
    part <- list(f = maps[[kind]], dots = data[[kind]])
    if (!is.null(problem$shape)) part <- list(f = on_flat_point(part$f, part$dots, problem$shape))
    problem[[kind]] <- prepare_map(
      part$f, kind, x, as.list(part$dots), problem$control$compile, seconds_left(problem)
    )
  }
  problem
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

truth_functions <- c("!", "|", "||", "any", "xor", "isTRUE", "isFALSE", "%in%", "identical")

# Checks one of the constraint functions, and tells whether it can return a comparison.
may_compare <- function(f, arg, dots, shape) {
  if (arg == "constraints" && typeof(f) != "closure") {
    abort_expected(
      arg, "a function that returns comparisons", f,
      "For instance: `function(x) list(budget = sum(x) <= 1, order = x[1] >= x[2])`."
    )
  }
  if (typeof(check_function(f, arg)) != "closure") return(FALSE)
  if (length(formals(f)) == 0) abort(arg, "`", arg, "` must take the point as its first argument.")
  if (arg != "constraints") {
    logic <- c(comparison_operators, "!=", truth_functions, "Map", "mapply", "outer")
    used <- unlist(lapply(closures_used(with_dots(f, dots)), names_used))
    if (!any(logic %in% used)) return(FALSE)
    returned <- stored_in_result(f)
    if (length(returned) == 0) returned <- list(returned_code(f))
    terms <- unlist(lapply(returned, joined_terms))
    for (term in terms) if (is_hidden_truth(term)) abort_truth(arg, backticked(one_line(term)))
  }
  check_parts_used(f, arg, shape)
  check_none_dropped(f, arg)
  TRUE
}

# A comparison that is computed and not kept would be no constraint, without a word.
check_none_dropped <- function(f, arg) {
  loops <- c("for", "while", "repeat")
  if (is_call_to(returned_code(f), loops)) {
    abort(
      arg, "`", arg, "` ends in a loop, and so returns nothing.\nEnd it with your list.",
      kind = "objective"
    )
  }
  for (call in calls_to(body(f), c("{", loops))) {
    parts <- as.list(call)[-1]
    dropped <- if (is_call_to(call, "{")) parts[-length(parts)] else parts[length(parts)]
    dropped <- c(dropped, never_read(call, f))
    lost <- Find(function(code) gives_comparison(code, environment(f)), dropped)
    if (is.null(lost)) next
    abort(
      arg, "`", arg, "` does not return `", one_line(lost), "`, so it would have no effect.\n",
      "Collect the comparisons in one `list()`.", kind = "objective"
    )
  }
}

# The values of the point that a block or a loop's body assigns, and that nothing can read: the
# variable is not mentioned again, or is assigned again first.
never_read <- function(call, f) {
  repeats <- is_call_to(call, "for") && !any(c("break", "next") %in% all.names(call))
  block <- if (repeats) call[[4]] else if (is_call_to(call, "{")) call
  steps <- if (is_call_to(block, "{")) as.list(block)[-1] else list(block)
  if (length(steps) > 200) return(NULL)
  used <- lapply(steps, all.names)
  is_unread <- function(k) {
    step <- steps[[k]]
    if (!is_call_to(step, c("<-", "=")) || !(names(formals(f))[[1]] %in% used[[k]])) return(FALSE)
    root <- assigned_root(step[[2]])
    later <- c(seq_along(steps)[-seq_len(k)], if (repeats) seq_len(k))
    at <- Find(function(j) root %in% used[[j]], later)
    if (is.null(at)) return(k < length(steps) && sum(all.names(body(f)) == root) == 1)
    overwrites(steps[[at]], step[[2]])
  }
  lapply(steps[vapply(seq_along(steps), is_unread, NA)], `[[`, 3)
}

overwrites <- function(step, target) {
  is_fixed <- is.name(target) || (is_call_to(target, "$") && is.name(target[[2]]))
  is_fixed && is_call_to(step, c("<-", "=")) && identical(step[[2]], target) &&
    !(assigned_root(target) %in% all.names(step[[3]]))
}

# Whether the value of `code` is plainly a comparison, or holds one.
gives_comparison <- function(code, home, calls_left = 3) {
  if (!is.call(code) || !is.name(code[[1]])) return(FALSE)
  name <- as.character(code[[1]])
  if (name %in% comparison_operators) return(TRUE)
  parts <- switch(name,
    "<-" = , "=" = , "<<-" = NULL,
    "{" = , "&&" = , "with" = as.list(code)[length(code)],
    "if" = , "switch" = , "ifelse" = as.list(code)[-(1:2)],
    "function" = list(code[[3]]),
    "(" = , "&" = , "all" = , "c" = , "list" = , "append" = , "cbind" = ,
    "rbind" = as.list(code)[-1],
    "lapply" = , "sapply" = , "vapply" = , "Map" = , "mapply" = , "apply" = {
      Filter(function(part) is_call_to(part, "function"), as.list(code))
    },
    {
      helper <- get0(name, home, "function")
      calls_left <- calls_left - 1
      if (calls_left >= 0 && is_users_closure(helper)) list(body(helper))
    }
  )
  any(vapply(parts, gives_comparison, NA, home, calls_left))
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
