#' Errors and warnings
#'
#' Bad input signals an error of class `optimlab_error`, whose `arg` field names the argument.
#' One of these classes comes before it:
#'
#' * `optimlab_error_argument`: an argument or an option is not what was expected.
#' * `optimlab_error_objective`: a function returned the wrong thing, or is not finite at the start.
#' * `optimlab_error_compile`: `f` has to compile, and does not.
#' * `optimlab_error_integer`: a solver of continuous models was given integer variables.
#' * `optimlab_error_nonlinear`, `optimlab_error_nonconvex`: the model is not of the solver's kind.
#' * `optimlab_error_inference`: a fit is no optimum of a likelihood, so it has no standard errors.
#' * `optimlab_error_file`: a file cannot be read or written. The field `line` says where.
#' * `optimlab_error_unbounded`: [gaussian_elimination()] met an unbounded problem.
#'
#' An error in your own function reaches you unchanged, and [last_run()] has the result up to that
#' point. `control$on_error` can have the solver back away instead.
#'
#' A warning tells something about a result that is right as it stands. Warnings have the class
#' `optimlab_warning`, after one that adds a suffix to it:
#'
#' * `_diverged`: the run diverged, as its status says. The result has the best point before that.
#' * `_argument`: [optimlab_optim()] ignored a name in `control`, as [optim()] does.
#' * `_gradient`: `gradient` disagrees with the values of `f`, so the run went on without it.
#' * `_no_derivative`: at a kink or a jump, the result is the derivative of one side, or lies
#'   between those of the two.
#' * `_avoided`: your function failed at some points. The field `error` has the first failure.
#' * `_inference`: a standard error or a limit is `NA`, or an estimate on a bound is taken as known.
#' * `_residue`: the answer is that of the model as given, but rests on an entry that looks like
#'   rounding error.
#' * `_mps`, `_lp`: a variable has a negative upper bound and no lower one, which the two formats
#'   treat differently. Or an MPS file has alternative sets of values, of which the first is read.
#'
#' Messages have the classes `optimlab_message_thinned`, for a history thinned to save memory,
#' `optimlab_message_moved`, for a start that was moved inside the bounds,
#' `optimlab_message_differences`, for a derivative that could not be exact, and
#' `optimlab_message_workers`, for workers that do not compute your function.
#'
#' @name optimlab_conditions
#' @examples
#' error <- tryCatch(gradient_descent(sum, "one"), optimlab_error = identity)
#' error$arg
NULL

# As tryCatch(), around work that calls the user's functions. R reports the end of a setTimeLimit()
# as an error wherever it happens to be, and that one is no failure of theirs.
catching <- function(code, error) {
  tryCatch(code, error = function(condition) {
    check_not_time_limit(condition)
    error(condition)
  })
}

check_not_time_limit <- function(condition) {
  kinds <- c("elapsed", "CPU", "session elapsed", "session CPU")
  limits <- gettext(paste("reached", kinds, "time limit"), domain = "R")
  if (inherits(condition, "error") && conditionMessage(condition) %in% limits) stop(condition)
}

abort <- function(arg, ..., kind = "argument") {
  stop(errorCondition(
    paste0(...),
    arg = arg, class = c(paste0("optimlab_error_", kind), "optimlab_error"), call = user_call()
  ))
}

inform <- function(kind, ...) {
  message(structure(
    list(message = paste0(..., "\n")),
    class = c(paste0("optimlab_message_", kind), "message", "condition")
  ))
}

warn <- function(kind, ..., error = NULL) {
  warning(warningCondition(
    paste0(...),
    class = c(paste0("optimlab_warning_", kind), "optimlab_warning"), call = user_call(),
    error = error
  ))
}

abort_expected <- function(arg, expected, value, hint = NULL) {
  abort(arg, "`", arg, "` must be ", expected, ", not ", describe(value), ".", on_new_line(hint))
}

# Points at the first element that is not `fine`.
check_elements <- function(value, arg, expected, fine) {
  if (isTRUE(all(fine))) return(value)
  first <- which(is.na(fine) | !fine)[[1]]
  abort(arg, "`", arg, "` must be ", expected, ", but element ", first, " is ", value[[first]], ".")
}

on_new_line <- function(hint) if (length(hint) > 0) paste0("\n", hint)

# The innermost call of one of the package's exported functions.
user_call <- function() {
  package <- topenv()
  exported <- mget(getNamespaceExports(package), envir = package, ifnotfound = list(NULL))
  for (frame in rev(seq_len(sys.nframe()))) {
    if (any(vapply(exported, identical, logical(1), sys.function(frame)))) {
      return(sys.call(frame))
    }
  }
  NULL
}

describe <- function(value) {
  if (is.null(value)) return("NULL")
  if (is.function(value)) return("a function")
  if (is.object(value)) return(paste0("an object of class <", class(value)[[1]], ">"))
  type <- if (is.numeric(value)) "numeric" else typeof(value)
  if (is.array(value)) {
    shape <- if (is.matrix(value)) "matrix" else "array"
    return(paste("a", paste(dim(value), collapse = " x "), type, shape))
  }
  if (is.list(value)) return(paste("a list of length", length(value)))
  if (!is.atomic(value)) return(paste("an object of type", type))
  if (length(value) != 1) return(paste("a", type, "vector of length", length(value)))
  if (is.character(value)) paste("the text", encodeString(value, quote = "\"")) else format(value)
}

backticked <- function(names) paste0("`", names, "`", collapse = ", ")

# The choice that `name` is most likely a misspelling of, if any is close.
nearest_name <- function(name, choices, most_edits = max(2, nchar(name) %/% 3)) {
  distances <- drop(utils::adist(name, choices, ignore.case = TRUE))
  if (length(choices) > 0 && min(distances) <= min(most_edits, nchar(name) - 1)) {
    choices[[which.min(distances)]]
  }
}

did_you_mean <- function(name, choices) {
  nearest <- nearest_name(name, choices)
  if (!is.null(nearest)) paste0("Did you mean `", nearest, "`?")
}
