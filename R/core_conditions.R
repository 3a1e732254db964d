#' Errors, warnings and messages
#'
#' The package's errors and warnings have classes, so that your code can catch one kind with
#' [tryCatch()] and let the others through. This page lists the classes.
#'
#' @section Errors:
#' Bad input signals an error of class `optimlab_error`. Its field `arg` names the argument at
#' fault. The error also has one of these more specific classes:
#'
#' * `optimlab_error_argument`: an argument or an option is not what was expected.
#' * `optimlab_error_objective`: one of your functions returned the wrong kind of value, or is not
#'   finite at the start, or has no [Laplace approximation][optimlab_random] there.
#' * `optimlab_error_compile`: the call needs a function that [compiles][optimlab_compiler], and
#'   yours does not.
#' * `optimlab_error_integer`: a solver for continuous variables was given integer variables.
#' * `optimlab_error_quadratic`: a function for linear models was given a quadratic objective.
#' * `optimlab_error_package`: [explore()] needs the package shiny, which is not installed.
#' * `optimlab_error_nonlinear`: the call needs a linear or a quadratic model, and your functions do
#'   not make one.
#' * `optimlab_error_nonconvex`: [solve_qp()] was given an objective that is not convex, or not
#'   concave when maximising.
#' * `optimlab_error_inference`: a fit has no standard errors, because it has not converged or
#'   because `f` is not recognised as a log-likelihood. Or fits cannot be compared.
#' * `optimlab_error_file`: a file cannot be read or written. If one line of the file is at fault,
#'   the field `line` has its number.
#' * `optimlab_error_unbounded`: [gaussian_elimination()] found that the problem is unbounded.
#'
#' An error that your own function signals reaches you unchanged, and [last_run()] then has the
#' result up to that point. With `control = list(on_error = "avoid")`, the solver avoids the points
#' where your function fails and goes on.
#'
#' @section Warnings:
#' A warning tells you something about a result that is right as it stands. It has the class
#' `optimlab_warning`, and one of these:
#'
#' * `optimlab_warning_diverged`: the run diverged. The result has the best point before that.
#' * `optimlab_warning_argument`: [optimlab_optim()] ignored an unknown name in `control`, as
#'   [optim()] does.
#' * `optimlab_warning_gradient`: your `gradient` disagrees with the values of `f`, so the run went
#'   on with finite differences.
#' * `optimlab_warning_no_derivative`: `f` has a kink or a jump at the point. The number returned is
#'   the derivative on one side, or lies between the derivatives on the two sides.
#' * `optimlab_warning_avoided`: your function failed at some points, which the solver avoided. The
#'   field `error` has the first failure.
#' * `optimlab_warning_inference`: a standard error or a confidence limit is `NA`, or an estimate
#'   that lies on a bound is treated as known.
#' * `optimlab_warning_residue`: the answer of [simplex_algorithm()] is right for the model as
#'   given, but may depend on a tiny coefficient that looks like rounding error.
#' * `optimlab_warning_mps`, `optimlab_warning_lp`: a variable in an MPS or LP file has a negative
#'   upper bound and no lower bound, which the two formats treat differently. An MPS file also gets
#'   this warning if it has alternative sets of values, of which only the first is read.
#'
#' @section Messages:
#' These messages have a class, by which `suppressMessages(classes =)` can silence them:
#'
#' * `optimlab_message_thinned`: part of the history, or of the populations, was left out to save
#'   memory.
#' * `optimlab_message_moved`: the start was outside the bounds, and was moved onto them.
#' * `optimlab_message_differences`: a derivative could not be exact, so finite differences were
#'   used.
#' * `optimlab_message_changeable`: `f` gave two different values at one point, so a search stopped
#'   reusing the values that it had stored.
#' * `optimlab_message_likelihood`: `tidy()` says what it has taken `f` to be, such as a negative
#'   log-likelihood.
#' * `optimlab_message_workers`: your function fails, or gives another value, on the parallel
#'   workers of `future::plan()`.
#'
#' Two messages have no class of their own. One says that a table of steps is incomplete. The other
#' says that a plot leaves out `f`, because `f` or its data have changed since the run.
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
