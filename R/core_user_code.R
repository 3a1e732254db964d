# Reading the user's code, to find the slips that R itself would pass over.

is_call_to <- function(code, names) {
  is.call(code) && is.name(code[[1]]) && as.character(code[[1]]) %in% names
}

# The calls within `code`, outermost first, without those that `enters()` rejects and their insides.
# It does not recurse, since a written-out sum nests as deeply as it is long.
calls_in <- function(code, enters = NULL) {
  levels <- list()
  pending <- list(code)
  repeat {
    pending <- pending[vapply(pending, is.call, NA)]
    if (!is.null(enters)) pending <- pending[vapply(pending, enters, NA)]
    if (length(pending) == 0) return(as.list(unlist(levels, recursive = FALSE)))
    levels[[length(levels) + 1]] <- pending
    pending <- unlist(lapply(pending, as.vector, "list"), recursive = FALSE, use.names = FALSE)
  }
}

calls_to <- function(code, names, enters = NULL) {
  if (!any(names %in% all.names(code, unique = TRUE))) return(list())
  Filter(function(call) is_call_to(call, names), calls_in(code, enters))
}

is_users_closure <- function(value) {
  typeof(value) == "closure" &&
    !(environmentName(topenv(environment(value))) %in% c("base", "stats", "utils", "purrr"))
}

names_used <- function(f) all.names(body(f), unique = TRUE)

# The values that `f` reads from outside itself, and that are functions or lists of them.
outer_functions <- function(f) {
  used <- setdiff(names_used(f), c(names(formals(f)), "..."))
  values <- lapply(stats::setNames(nm = used), function(name) {
    tryCatch(get0(name, environment(f)), error = function(e) NULL)
  })
  Filter(function(value) length(functions_in(value)) > 0, values)
}

functions_in <- function(value) {
  if (!is.list(value) || is.object(value)) return(if (typeof(value) == "closure") list(value))
  unlist(lapply(value[!vapply(value, is.atomic, NA)], functions_in), use.names = FALSE)
}

# `f` and the functions that it uses, and so on, but for those of other packages.
closures_used <- function(f) {
  helpers <- function(caller) {
    if (inherits(caller, "optimlab_residuals")) return(NULL)
    top <- topenv(environment(caller))
    Filter(function(helper) {
      home <- environment(helper)
      # This package's own wrappers have no home.
      at_home <- identical(top, home) || identical(top, baseenv())
      !isNamespace(home) || (at_home && is_users_closure(helper))
    }, functions_in(outer_functions(caller)))
  }
  functions <- list()
  fresh <- list(f)
  while (length(fresh) > 0) {
    functions <- c(functions, fresh)
    is_new <- function(helper) is.na(position_in(helper, functions))
    fresh <- Filter(is_new, unlist(lapply(fresh, helpers)))
    fresh <- fresh[vapply(fresh, position_in, 0L, fresh) == seq_along(fresh)]
  }
  functions
}

# Unlike match(), this tells closures apart by their environments.
position_in <- function(value, values) Position(function(other) identical(other, value), values)

assigned_names <- function(code) {
  calls <- calls_to(code, c("<-", "=", "for"), function(call) !is_call_to(call, "function"))
  unlist(lapply(calls, function(call) assigned_root(call[[2]])))
}

assigned_root <- function(target) {
  while (is.call(target) && length(target) > 1) target <- target[[2]]
  as.character(target)
}

# The expression whose value `f` returns at its end, followed back through a plain assignment.
returned_code <- function(f) {
  code <- body(f)
  earlier <- list()
  repeat {
    if (is_call_to(code, "{") && length(code) > 1) {
      earlier <- c(earlier, as.list(code)[-c(1, length(code))])
    } else if (is.name(code)) {
      assigns <- function(step) is_call_to(step, c("<-", "=")) && identical(step[[2]], code)
      at <- Position(assigns, earlier, right = TRUE)
      if (is.na(at)) return(code)
      code <- earlier[[at]]
      earlier <- earlier[seq_len(at - 1)]
    } else if (!is_call_to(code, c("return", "(", "drop")) || length(code) != 2) {
      return(code)
    }
    code <- code[[length(code)]]
  }
}

# If `f` returns a variable that it fills piece by piece, the pieces.
stored_in_result <- function(f) {
  result <- body(f)
  while (is_call_to(result, c("{", "return")) && length(result) > 1) {
    result <- result[[length(result)]]
  }
  if (!is.name(result)) return(NULL)
  stores <- function(call) is_call_to(call[[2]], c("[", "[[")) && identical(call[[2]][[2]], result)
  lapply(Filter(stores, calls_to(body(f), c("<-", "="))), `[[`, 3)
}

# Whether `f` hands its `...` on to a function with an argument of that name, or reads it there.
forwards_to <- function(f, name) {
  takes_it <- function(code) {
    if (is_call_to(code, c("$", "[[")) && identical(code[[2]], quote(list(...)))) {
      return(identical(as.character(code[[3]]), name))
    }
    callee <- if (is.name(code[[1]]) && any(vapply(as.list(code), identical, NA, quote(...)))) {
      get0(as.character(code[[1]]), environment(f), "function")
    }
    has_data_argument(callee, name)
  }
  takes_dots(f) && any(vapply(calls_in(body(f)), takes_it, NA))
}

# Whether `f` ends in a sum or mean of squares, times a number at most.
ends_in_squares <- function(f, calls_left = 3) {
  code <- without_factors(returned_code(f))
  if (is_call_to(code, c("sum", "mean"))) return(length(code) > 1 && is_square(code[[2]]))
  if (is_call_to(code, "crossprod")) return(length(code) == 2)
  helper <- if (is.call(code) && is.name(code[[1]])) {
    get0(as.character(code[[1]]), environment(f), "function")
  }
  calls_left > 0 && typeof(helper) == "closure" && ends_in_squares(helper, calls_left - 1)
}

without_factors <- function(code) {
  wrappers <- c("-", "*", "/", "(", "sqrt", "as.numeric", "c")
  while (is_call_to(code, wrappers) && !(is_call_to(code, "-") && length(code) == 3)) {
    factors <- Filter(
      function(part) is.call(part) && !is_call_to(part, "length"), as.list(code)[-1]
    )
    if (length(factors) != 1) return(NULL)
    code <- factors[[1]]
  }
  code
}

is_square <- function(code) {
  if (is_call_to(code, "^")) return(identical(code[[3]], 2))
  if (is_call_to(code, c("(", "/"))) return(is_square(code[[2]]))
  is_call_to(code, "*") &&
    (identical(code[[2]], code[[3]]) || is_square(code[[2]]) || is_square(code[[3]]))
}
