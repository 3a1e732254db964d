# Each check returns its argument in the form that the C++ code expects.

check_function <- function(value, arg) {
  if (missing(value)) abort_missing(arg)
  if (!is.function(value)) abort_expected(arg, "a function", value)
  value
}

abort_missing <- function(arg) abort(arg, "`", arg, "` is missing, and has no default.")

is_number <- function(value) is.numeric(value) && length(value) == 1 && !is.na(value)

check_flag <- function(value, arg) {
  if (!is.logical(value) || length(value) != 1 || is.na(value)) {
    abort_expected(arg, "TRUE or FALSE", value)
  }
  value[[1]]
}

check_positive <- function(value, arg, zero = FALSE, infinite = FALSE) {
  if (missing(value)) abort_missing(arg)
  allowed <- is_number(value) && all(value > 0 | (zero & value == 0), infinite | value < Inf)
  if (!allowed) {
    sign <- if (zero) "non-negative" else "positive"
    abort_expected(arg, paste0("a single ", sign, if (!infinite) " finite", " number"), value)
  }
  as.double(value)
}

check_count <- function(value, arg, least = 1, most = 1e15) {
  if (missing(value)) abort_missing(arg)
  if (!is_number(value) || value < least || value > most || value != round(value)) {
    range <- paste("a whole number from", least, "to", format(most))
    abort_expected(arg, if (least == most) format(most) else range, value)
  }
  as.double(value)
}

check_choice <- function(value, arg, choices) {
  is_text <- is.character(value) && length(value) == 1 && !is.na(value)
  if (!is_text || !(value %in% choices)) {
    expected <- paste("one of", paste0("\"", choices, "\"", collapse = ", "))
    abort_expected(arg, expected, value, if (is_text) did_you_mean(value, choices))
  }
  value
}

check_finite <- function(value, arg) check_elements(value, arg, "finite", is.finite(value))

# A one-row or one-column matrix counts as a vector, and lends it its labels.
check_point <- function(value, arg, empty = FALSE, finite = TRUE) {
  if (missing(value)) abort_missing(arg)
  if (!is.numeric(value) || (length(value) == 0 && !empty) || sum(dim(value) > 1) > 1) {
    abort_expected(arg, "a numeric vector", value)
  }
  point <- as.double(value)
  names(point) <- if (is.array(value)) names(drop(value)) else names(value)
  if (finite) check_finite(point, arg) else point
}

# One number for all the variables, or one for each.
check_per_variable <- function(value, arg, x) {
  if (missing(value)) abort_missing(arg)
  n <- length(x)
  if (is.numeric(value) && !is.null(names(value))) {
    value <- in_order_of(check_for_all(value, arg, variable_names(x)), arg, names(x))
  }
  if (!is.numeric(value) || !(length(value) %in% c(1, n)) || anyNA(value)) {
    expected <- if (n == 1) "a single number" else paste("1 or", n, "numbers, none of them NA")
    hint <- if (is.numeric(value) && anyNA(value)) "For no limit, give Inf or -Inf."
    abort_expected(arg, expected, value, hint)
  }
  rep_len(as.double(value), n)
}

check_dots_empty <- function(dots, solver) {
  if (length(dots) == 0) return(invisible())
  name <- names(dots)[[1]]
  if (is.null(name) || name == "") {
    abort("...", "There are too many arguments; those after `...` must be named.")
  }
  abort_unknown_argument(name, names(formals(solver)))
}

# The first line of a function that has no use for its `...`. `passing` names what R or other
# packages hand to every method of the generic, and makes no difference here.
refuse_dots <- function(..., passing = NULL) {
  if (...length() == 0) return(invisible())
  given <- as.list(substitute(list(...)))[-1]
  check_dots_empty(given[!(dot_names(given) %in% passing)], sys.function(-1))
}

printing_options <- names(formals(print.default))
framing_options <- c("stringsAsFactors", "check.names", "fix.empty.names", "validRN")

iteration_limit_names <- c("maxit", "maxiter", "max_iter", "iterations", "K")

abort_unknown_argument <- function(name, known, ...) {
  hint <- if (name %in% names(default_control)) {
    paste0("Did you mean `control = list(", name, " = ...)`?")
  } else if (name %in% iteration_limit_names && "K" %in% known) {
    "The iteration limit is the argument `K`."
  } else {
    did_you_mean(name, setdiff(c(known, names(default_control)), "..."))
  }
  abort(name, "There is no argument `", name, "`", ..., ".", on_new_line(hint))
}

# For an argument that another edition of the course calls by another name.
check_one_spelling <- function(both_given, arg, alias) {
  if (both_given) abort(alias, "`", alias, "` is another name for `", arg, "`; give only one.")
}

check_hessian_size <- function(x, most = 2000) {
  if (!missing(x) && length(x) > most) {
    abort(
      "x", "`x` has ", length(x), " variables, and dense matrices allow at most ", most, " here."
    )
  }
}

check_share <- function(value, arg) {
  if (!is_number(value) || value < 0 || value > 1) {
    abort_expected(arg, "a number from 0 to 1", value)
  }
  as.double(value)
}

choice_or_first <- function(value, arg, choices) {
  if (is.null(value)) choices[[1]] else check_choice(value, arg, choices)
}

check_text <- function(value, arg) {
  if (missing(value)) abort_missing(arg)
  if (!is.character(value) || length(value) != 1 || is.na(value) || !nzchar(value)) {
    abort_expected(arg, "a single string", value)
  }
  value
}
