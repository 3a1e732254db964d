# Reading the user's code, to find the slips that R itself would pass over.

is_call_to <- function(code, names) {
  is.call(code) && is.name(code[[1]]) && as.character(code[[1]]) %in% names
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
  pieces <- function(code) {
    if (!is.call(code)) return(NULL)
    stores <- is_call_to(code, c("<-", "=")) && is_call_to(code[[2]], c("[", "[[")) &&
      identical(code[[2]][[2]], result)
    if (stores) list(code[[3]]) else unlist(lapply(as.list(code), pieces), recursive = FALSE)
  }
  if (is.name(result)) pieces(body(f))
}

# Whether `f` hands its `...` on to a function with an argument of that name, or reads it there.
forwards_to <- function(f, name) {
  takes_it <- function(code) {
    if (!is.call(code)) return(FALSE)
    if (is_call_to(code, c("$", "[[")) && identical(code[[2]], quote(list(...)))) {
      return(identical(as.character(code[[3]]), name))
    }
    callee <- if (is.name(code[[1]]) && "..." %in% as.character(code)) {
      get0(as.character(code[[1]]), environment(f), "function")
    }
    has_data_argument(callee, name) || any(vapply(as.list(code), takes_it, NA))
  }
  takes_dots(f) && takes_it(body(f))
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
