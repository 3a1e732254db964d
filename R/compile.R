#' How objectives are compiled
#'
#' A solver reads the syntax tree of your plain R function and turns it into a program that C++
#' evaluates and differentiates exactly. No compiler is needed. A function that cannot be
#' translated is called in R instead, with finite differences for its derivatives. The result's
#' `engine` is `"compiled"` or `"callback"`, and `control = list(compile = TRUE)` shows the call
#' that stands in the way.
#'
#' @section What compiles:
#' * Arithmetic, comparisons, `&`, `|` and `!`, with R's recycling.
#' * `abs`, `sign`, `sqrt`, `exp`, `log`, `log2`, `log10`, rounding to whole numbers, and the
#'   trigonometric and hyperbolic functions with their inverses.
#' * `sum`, `prod`, `mean`, `length`, `c`, and indexing by position or name.
#' * Local variables, `if`, `return` and `stop`.
#' * Captured variables, arguments passed through `...`, and your own helper functions.
#'
#' @section Why the answer stays the same:
#' * Only pure operations are translated, and only if the name really means R's own function from
#'   where `f` was defined. Side effects, random draws, values with a class and active bindings
#'   all mean a callback.
#' * Captured variables are read afresh at each solver call. A lazy argument that `f` mentions is
#'   forced then, even if it stands in a branch that is never taken. If a `callback`, `gradient`
#'   or `hessian` changes a captured variable, the run goes on by callback.
#' * Branches are decided at each evaluation, and one that is not taken adds nothing to the
#'   derivative, not even a `NaN`.
#' * Where R would signal an error, as for `stop()` or `if (NaN)`, R evaluates that point itself.
#' * The program's value is compared with R's at the start.
#'
#' Values can differ from R's in the last digits of long sums and means. A program does not tell
#' `NA` from `NaN`, and gives no "NaNs produced" warning.
#'
#' @name optimlab_compiler
#' @examples
#' y <- c(2.1, 1.9, 2.4)
#' gradient_descent(function(m) sum((y - m)^2), 0)$engine
#' gradient_descent(function(m) sum((y - m)^2) + rnorm(1, sd = 1e-12), 0)$engine
NULL

# A list of the `program`, or else of the `reason` that there is none and the `call` at fault.
compile_function <- function(f, x, dots, value) {
  report <- new.env(FALSE)
  r_objected <- function(condition) {
    report$reason <- paste0("R says \"", conditionMessage(condition), "\"")
    NULL
  }
  program <- tryCatch(
    cpp_compile(f, x, dots, value, report),
    error = r_objected, warning = r_objected
  )
  list(program = program, reason = report$reason, call = if (is.null(program)) report$call)
}

compile_unless_forbidden <- function(f, x, dots, value, compile, arg = "f") {
  if (isFALSE(compile)) return(NULL)
  attempt <- compile_function(f, x, dots, value)
  if (is.null(attempt$program) && isTRUE(compile)) {
    abort(arg, "`", arg, "` does not compile", obstacle(attempt), kind = "compile")
  }
  attempt$program
}

obstacle <- function(attempt) {
  culprit <- if (!is.null(attempt$call)) paste0(" because of `", one_line(attempt$call), "`")
  paste0(culprit, ": ", attempt$reason, ".")
}

one_line <- function(code, width = 70) {
  text <- paste(trimws(deparse(code, width.cutoff = 500, nlines = 5)), collapse = " ")
  if (nchar(text) > width) paste0(substr(text, 1, width - 3), "...") else text
}

# Whether the user has an S3 method that `generic` would pick for plain numbers. C++ asks this.
has_numeric_method <- function(generic, environment) {
  classes <- c("double", "numeric", "integer", "logical", "matrix", "array", "default")
  for (method in paste0(generic, ".", classes)) {
    found <- list(get0(method, environment), baseenv()[[".__S3MethodsTable__."]][[method]])
    for (candidate in found) {
      if (is.function(candidate) && !is_part_of_r(candidate)) return(TRUE)
    }
  }
  FALSE
}

is_part_of_r <- function(fun) {
  is.primitive(fun) || environmentName(environment(fun)) %in% c("base", "stats", "utils")
}
