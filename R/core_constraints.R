# Functions with several values: constraints, and the argument of auto_jacobian().

# `comparisons` says what becomes of a constraint that returns TRUE or FALSE: "refuse" or "warn".
prepare_map <- function(f, name, x, dots, compile = NULL, comparisons = NULL, arg = name) {
  frame <- call_frame(stats::setNames(list(f), name), dots)
  returned <- first_call(frame, name, x)$value
  if (!is.null(comparisons)) check_comparisons(f, name, returned, comparisons)
  if (is.null(returned)) returned_numbers(returned, name, 1)
  value <- returned_numbers(returned, name, max(length(returned), !is.numeric(returned)))
  list(
    name = name, frame = frame, f = f, x = x, dots = dots, value = value, labels = names(returned),
    arg = arg, program = compile_unless_forbidden(f, x, dots, value, compile, arg)
  )
}

# The comparisons of `maps$constraints` join the problem's `equality` and `inequality`.
with_constraints <- function(problem, maps, dots, comparisons) {
  x <- point_for_functions(problem)
  data_for <- function(f) dots[takes(f, dots)]
  if (!is.null(maps$constraints)) {
    compared <- read_comparisons(maps$constraints, x, data_for(maps$constraints), problem$shape)
    problem$comparisons <- compared[c("template", "dir", "dir_at")]
  }
  for (name in c("equality", "inequality")) {
    own <- maps[[name]]
    added <- if (!is.null(maps$constraints)) compared[[name]]
    if (!is.null(own)) problem$given_maps <- c(problem$given_maps, name)
    if (!is.null(own)) check_function(own, name) else if (is.null(added)) next
    if (is.null(added) && is.null(problem$shape)) {
      map <- prepare_map(own, name, x, data_for(own), problem$control$compile, comparisons)
    } else {
      flat <- if (!is.null(own)) on_flat_point(own, data_for(own), problem$shape)
      if (!is.null(own)) check_comparisons(own, name, keeping_stream(flat(x)), comparisons)
      map <- prepare_map(
        if (is.null(added)) flat else joined_map(flat, added), name, x, list(),
        problem$control$compile, arg = argument_behind(name, problem)
      )
    }
    problem[[name]] <- map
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

check_comparisons <- function(f, name, returned, comparisons) {
  parts <- stored_in_result(f)
  terms <- constraint_terms(
    if (length(parts) > 0) as.call(c(quote(c), parts)) else returned_code(f)
  )
  is_truth <- function(value) is.logical(value) && length(value) > 0 && !all(is.na(value))
  mixed <- any(vapply(terms, is_call_to, NA, comparison_operators))
  if (!mixed && !is_truth(if (is.list(returned)) unlist(returned) else returned)) return()
  rule <- paste0(
    "`", name, "` returns TRUE or FALSE, but a constraint is a number that has to be ",
    if (name == "equality") "0" else "at most 0"
  )
  rewrite <- constraint_rewrite(terms, names(formals(f)), name)
  if (comparisons == "refuse") {
    abort(
      name, rule, ".\n", rewrite,
      "\n`minimize()` and `check_kkt()` take comparisons as `constraints`.", kind = "objective"
    )
  }
  warn("comparison", rule, ", so TRUE counts as violated.\nIf TRUE means allowed: ", rewrite)
}

comparison_operators <- c("==", "<=", "<", ">=", ">")

constraint_terms <- function(code) {
  joins <- c("c", "list", "&", "&&", "all", "(", "as.numeric", "as.double", "as.integer")
  if (!is_call_to(code, joins)) return(list(code))
  unlist(lapply(as.list(code)[-1], constraint_terms), recursive = FALSE, use.names = FALSE)
}

constraint_rewrite <- function(terms, parameters, name) {
  compared <- vapply(terms, is_call_to, NA, comparison_operators)
  if (!any(compared)) return("Write `a - b` for `a == b` or `a <= b`, and `b - a` for `a >= b`.")
  kinds <- rep(name, length(terms))
  kinds[compared] <- ifelse(vapply(terms[compared], is_call_to, NA, "=="), "equality", "inequality")
  terms[compared] <- lapply(terms[compared], function(term) {
    sides <- as.list(term)[if (is_call_to(term, c(">=", ">"))) 3:2 else 2:3]
    if (identical(sides[[2]], 0)) sides[[1]] else as.call(c(quote(`-`), sides))
  })
  written <- vapply(unique(kinds), function(kind) {
    own <- terms[kinds == kind]
    code <- if (length(own) == 1) own[[1]] else as.call(c(quote(c), own))
    paste0(kind, " = function(", toString(parameters), ") ", one_line(code, 200))
  }, "")
  paste0("Write ", backticked(written), ".")
}
