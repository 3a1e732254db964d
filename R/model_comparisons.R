# From functions that return comparisons to the residuals that solvers take: numbers that have to be
# 0, or at most 0. The compiler follows each returned truth value back to its comparisons.

# The problem with its `equality` and `inequality`, or NULL if the `functions` return only numbers.
with_comparisons <- function(problem, functions, x) {
  f <- all_results(functions, problem$shape)
  returned <- plain_results(keeping_stream(f(x)))
  check_leaves(returned)
  values <- unlist(returned, use.names = FALSE)
  only_numbers <- is.null(functions$constraints) && !any(values %in% c(0, 1, NA))
  if (only_numbers) return(NULL)
  compile <- problem$control$compile
  reading <- read_residuals(f, x, returned, !isFALSE(compile), seconds_left(problem))
  arg <- names(functions)[[length(functions)]]
  insist_on_program(reading$attempt, compile, arg)
  ends <- cumsum(vapply(returned, function(part) length(unlist(part, use.names = FALSE)), 0))
  source <- names(returned)[findInterval(reading$place - 1, ends) + 1]
  check_rows(reading, source, returned, functions)
  if (arg != "constraints" && all(reading$operator == "number")) return(NULL)
  problem$reading <- reading <- c(reading, f = f, arg = arg)
  for (kind in constraint_kinds) {
    rows <- which(reading$is_equality == (kind == "equality"))
    if (length(rows) == 0) next
    map <- residual_function(f, kind, reading)
    labelled <- source[rows] != "constraints"
    labels <- if (any(labelled)) names(unlist(unname(returned)))[reading$place[rows]]
    problem[[kind]] <- list(
      name = kind, frame = call_frame(stats::setNames(list(map), kind), list()), f = map, x = x,
      dots = list(), value = reading$values[rows], labels = labels, arg = source[[max(rows)]],
      program = reading$attempt$program[[kind]], attempt = reading$attempt
    )
  }
  if (arg == "constraints" && !is_out_of_time(reading$attempt)) {
    own <- source == "constraints"
    before <- c(0, ends)[[length(ends)]]
    problem$comparisons <- list(
      template = row_template(returned$constraints, reading$place[own] - before),
      dir = unname(c("==" = "=", ">=" = ">=", "<=" = "<=", false = "<=")[reading$operator[own]])
    )
  }
  problem
}

# One function of the plain vector, which returns a list of what each of the `functions` returns.
all_results <- function(functions, shape) {
  point <- if (is.null(shape)) quote(x) else shaping_code(shape)
  calls <- lapply(stats::setNames(nm = names(functions)), function(name) call(name, point))
  function_of_point(as.call(c(quote(list), calls)), c(functions, setNames = stats::setNames))
}

plain_results <- function(returned) {
  map_leaves(returned, function(leaf) if (isS4(leaf)) as.matrix(leaf) else leaf)
}

check_leaves <- function(returned) {
  for (arg in names(returned)) {
    flags <- map_leaves(returned[[arg]], function(leaf) {
      if (is.numeric(leaf) || is.logical(leaf)) replace(leaf, seq_along(leaf), 0) else 1
    })
    at <- match(1, unlist(flags, use.names = FALSE))
    if (!is.na(at)) abort_no_comparison(arg, comparison_labels(flags)[[at]])
  }
}

abort_no_comparison <- function(arg, label) {
  abort(
    arg, "`", arg, "` must return comparisons with `<=`, `>=` or `==`, but `", label,
    "` is not one.\nWrite for instance `list(budget = sum(x) <= 1)`. A choice between ",
    "comparisons, as with `|` or `any()`, is not understood.", kind = "objective"
  )
}

# `source` names the function that each row comes from.
check_rows <- function(reading, source, returned, functions) {
  compared <- reading$operator %in% c("<=", ">=", "==")
  fits <- compared | reading$operator == ifelse(source == "constraints", "false", "number")
  if (is_out_of_time(reading$attempt)) return()
  for (arg in intersect(constraint_kinds, names(returned))) {
    if (all(reading$operator[source == arg] == "number")) refuse_truth(returned[[arg]], arg)
  }
  if (all(fits)) return()
  at <- which.min(fits)
  arg <- source[[at]]
  operator <- reading$operator[[at]]
  earlier <- unlist(returned[seq_len(match(arg, names(returned)) - 1)], use.names = FALSE)
  label <- comparison_labels(returned[[arg]])[[reading$place[[at]] - length(earlier)]]
  if (operator %in% c("<", ">", "!=")) {
    written <- calls_to(body(functions[[arg]]), operator)
    abort(
      arg, "`", arg, "` returns ",
      if (length(written) == 1) backticked(one_line(written[[1]])) else backticked(operator),
      " as `", label, "`, but a constraint needs `<=`, `>=` or `==`.\nWrite what has to hold. ",
      "For whole numbers, `a < b` is `a <= b - 1`.", kind = "objective"
    )
  }
  if (arg == "constraints") abort_no_comparison(arg, label) else abort_truth(arg, "TRUE or FALSE")
}

# A list that has, for each row, its `place` among the values that f(x) has `returned`, its
# `operator`, whether it `is_equality`, and its residual in `values`. `at(x)` gives the residuals
# elsewhere, or NULL if the function has to be read again there.
read_residuals <- function(f, x, returned, compile, seconds = Inf) {
  size <- length(unlist(returned, use.names = FALSE))
  attempt <- if (compile) {
    compile_with(function(report) cpp_compile_residuals(f, x, size, report, seconds))
  }
  if (!is.null(attempt$program)) {
    reading <- compiled_reading(attempt$program, x)
    if (bears_out(returned, reading, reading$values)) return(c(reading, list(attempt = attempt)))
    attempt <- list(reason = "its program does not give R's value at the starting point")
  }
  reading <- if (is_out_of_time(attempt)) bare_reading(f, x) else traced_reading(f, x, returned)
  c(reading, list(attempt = attempt))
}

compiled_reading <- function(compiled, x) {
  at <- function(x, with_largest = FALSE) {
    values <- numeric(length(compiled$place))
    for (kind in constraint_kinds[lengths(compiled[constraint_kinds]) > 0]) {
      own <- cpp_program_values(compiled[[kind]], x, with_largest)
      if (is.null(own)) return(NULL)
      values[compiled$is_equality == (kind == "equality")] <- own
      for (name in c("largest", "allowed")) {
        attr(values, name) <- max(attr(values, name), attr(own, name), 0)
      }
    }
    values
  }
  c(compiled[c("place", "operator", "is_equality")], list(values = at(x, TRUE), at = at))
}

# With no time left to read the comparisons, one row tells whether all of them hold.
bare_reading <- function(f, x) {
  at <- function(x, ...) {
    returned <- lapply(plain_results(f(x)), unlist, use.names = FALSE)
    holds <- function(values, arg) {
      if (is.logical(values)) values else if (arg == "equality") values == 0 else values <= 0
    }
    as.double(!isTRUE(all(unlist(Map(holds, returned, names(returned))))))
  }
  list(place = 1, operator = "unread", is_equality = FALSE, values = at(x), at = at)
}

# Sums in another order differ by up to this share of their terms, which can tip a tie.
tie_share <- 1e-9

is_tie <- function(own, values) {
  own == values | abs(own - values) <= tie_share * abs(own) + program_error(values)
}

# How far R's values may be from these of a program.
program_error <- function(values) {
  tie_share * max(attr(values, "largest"), 0) + max(attr(values, "allowed"), 0)
}

# Whether what the user's own functions have `returned` agrees with the residuals `values`.
bears_out <- function(returned, reading, values) {
  truths <- unlist(returned, use.names = FALSE)
  if (identical(reading$operator, "unread")) return(TRUE)
  if (is.null(values) || max(reading$place, 0) > length(truths)) return(FALSE)
  tie <- program_error(values)
  own <- as.double(truths[reading$place])
  is_number <- reading$operator == "number"
  excess <- ifelse(reading$is_equality, abs(values), values)
  excess[reading$operator %in% unfit_operators] <- NA
  differs <- own == 1 & excess > tie
  differs[is_number] <- !is_tie(own, values)[is_number]
  may_fail <- reading$place[is_number | !((excess < -tie) %in% TRUE)]
  !any(differs, na.rm = TRUE) && all(which(!(truths %in% 1)) %in% may_fail)
}

# The last word on a result: the solver knew only the comparisons that were read at the start.
check_borne_out <- function(problem, x) {
  reading <- problem$reading
  if (!is.null(problem$shape)) x <- unname(x)
  returned <- plain_results(keeping_stream(suppressWarnings(reading$f(x))))
  values <- keeping_stream(suppressWarnings(reading$at(x, TRUE)))
  if (!is.null(values) && bears_out(returned, reading, values)) return()
  again <- read_again(reading$f, x, layout_of(reading))
  if (!bears_out(returned, again, again$values)) abort_other_comparisons(reading$arg, x)
}

layout_of <- function(reading) {
  c(reading[c("is_equality", "arg")], compiled = !is.null(reading$attempt$program))
}

fits_layout <- function(rows, layout) {
  identical(rows$is_equality, layout$is_equality) && !any(rows$operator %in% unfit_operators)
}

unfit_operators <- c("<", ">", "!=", "logic")

read_again <- function(f, x, layout) {
  returned <- plain_results(keeping_stream(suppressWarnings(f(x))))
  reading <- read_residuals(f, x, returned, layout$compiled)
  if (!fits_layout(reading, layout)) abort_other_comparisons(layout$arg, x)
  reading
}

abort_other_comparisons <- function(arg, x) {
  abort(
    arg, "`", arg, "` returns other comparisons at ", format_point(x), " than at the start.\n",
    "Let every branch return the same kinds, or solve each case by itself. If the function does ",
    "not compile, a comparison that it returns must not also serve as a test, or pass through ",
    "`!`, `|` or a package's function.", kind = "objective"
  )
}

# One `kind` of residuals as a function of the point, which a result can keep.
residual_function <- function(f, kind, reading) {
  state <- new.env(FALSE, emptyenv())
  state$kept <- cpp_transient(state, list2env(reading, parent = emptyenv()))
  values <- list(f = f, kind = kind, layout = layout_of(reading), state = state)
  home <- list2env(values, parent = topenv())
  code <- quote(residuals_at(f, x, kind, layout, state))
  structure(as.function(c(formals(function(x) NULL), code), home), class = "optimlab_residuals")
}

# Saved results call this by its name.
residuals_at <- function(f, x, kind, layout, state) {
  storage.mode(x) <- "double"
  reading <- cpp_transient_value(state$kept)
  values <- if (identical(reading$f, f)) reading$at(x)
  if (is.null(values)) {
    reading <- c(read_again(f, x, layout), f = f)
    state$kept <- cpp_transient(state, list2env(reading, parent = emptyenv()))
    values <- reading$values
  }
  as.vector(values[reading$is_equality == (kind == "equality")])
}

# The program of such a function, for a solver that is handed it.
compile_residuals <- function(residuals, x, seconds) {
  home <- environment(residuals)
  size <- length(home$layout$is_equality)
  attempt <- compile_with(function(report) cpp_compile_residuals(home$f, x, size, report, seconds))
  same <- fits_layout(attempt$program, home$layout)
  attempt["program"] <- list(if (same) attempt$program[[home$kind]])
  attempt
}
