# Reading the user's code, to word a message. Nothing that is computed depends on this.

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

# Whether `f` ends in a sum or mean of squares, times a number at most.
ends_in_squares <- function(f, calls_left = 3) {
  code <- returned_code(f)
  wrappers <- c("-", "*", "/", "(", "sqrt", "as.numeric", "c")
  while (is_call_to(code, wrappers) && !(is_call_to(code, "-") && length(code) == 3)) {
    factors <- Filter(function(part) is.call(part) && !is_call_to(part, "length"), as.list(code)[-1])
    if (length(factors) != 1) return(FALSE)
    code <- factors[[1]]
  }
  if (is_call_to(code, c("sum", "mean"))) return(length(code) > 1 && is_square(code[[2]]))
  if (is_call_to(code, "crossprod")) return(length(code) == 2)
  helper <- if (is.call(code) && is.name(code[[1]])) {
    get0(as.character(code[[1]]), environment(f), "function")
  }
  calls_left > 0 && typeof(helper) == "closure" && ends_in_squares(helper, calls_left - 1)
}

is_square <- function(code) {
  if (is_call_to(code, "^")) return(identical(code[[3]], 2))
  if (is_call_to(code, c("(", "/"))) return(is_square(code[[2]]))
  is_call_to(code, "*") &&
    (identical(code[[2]], code[[3]]) || is_square(code[[2]]) || is_square(code[[3]]))
}
