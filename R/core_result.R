#' The result of a solver
#'
#' A list of class `optimlab_result`, which can be saved with [saveRDS()].
#'
#' @section Fields:
#' * `x_opt`, `f_opt`: the best point seen and its value. They are `NA` if no point is feasible.
#' * `x_hist`: a matrix with one row for each iterate, the first being the start.
#' * `f_hist`: the value at each row, which need not be the best so far.
#' * `k_hist`: only if rows were left out, the number of each that remains, the start being 1.
#' * `t_eval`: the time taken, compiling included, as a `difftime` in seconds.
#' * `status`: see below.
#' * `message`: why the run stopped and, if that is bad news, what to try.
#' * `iterations`: the number of steps, which is one less than the number of iterates.
#' * `evaluations`: the number of values of `f` computed, finite differences included.
#' * `engine`: for a function objective, `"compiled"`, `"callback"` or `"native"`. It is
#'   `"callback"` also if the constraints do not compile, and `message` then says why.
#' * `solution`: only if the start was a list or a matrix, `x_opt` in that shape.
#' * `duals`, `slacks`, `conflict`: for the argument `constraints`; see [optimlab_models].
#' * `method`, `maximize`: what was run, and in which direction.
#' * `f_mean`, `f_se`, `f_repeats`: only if `f` draws random numbers at the start and is noisy. Then
#'   `f_opt` is the luckiest draw, and these are the mean of up to 30 new evaluations at `x_opt`,
#'   its standard error and their number. They count towards `max_evals`.
#'
#' As for a result of [optim()], `$par`, `$value` and `$convergence` give `x_opt`, `f_opt` and a
#' code.
#'
#' A solver may add fields of its own.
#'
#' @section What a result keeps:
#' The objective and the constraints are kept as attributes, with a copy of the data that they read
#' as those were at the end of the run, global variables included. So `plot()`, `vcov()` and
#' `predict()` work after the data have changed, and in another R process that has the packages that
#' your functions use attached. The same holds for every other object of this package that keeps a
#' function or a formula.
#'
#' Nothing else of yours is kept: no other variable, no data in `...` that go unused, and no source
#' text beyond the functions' own code. Of a list, a data frame or an environment, only the members
#' that the code can read are kept, with all their rows, and with the row names where those could
#' matter. They are found through `$`, `[[`, `[`, `with()`, `subset()`, `split()`, `lapply()`,
#' `get()` and the formula of `lm()` or `model.matrix()`, also within your helper functions. Three
#' things keep more:
#' * An object that is handed whole to any other function of R or of a package, as in
#'   `as.matrix(d)` or `predict(model)`, is kept whole. So is a matrix, and an object whose class
#'   has a method of its own for the operation, as in a data.table's `d[, y]`.
#' * A subscript that is computed while the function runs, as in `d[[paste0("x", i)]]`, keeps every
#'   member.
#' * A function that computes names or code, as in `get(paste0("k", i))` or `eval(parse(text = s))`,
#'   or that uses `environment()` or `parent.frame()`, keeps all the variables of the functions that
#'   it was defined in. Of the global ones it keeps those whose names it spells out.
#'
#' The columns of a data.table are not copied, so changing one in place is noticed, and is an error
#' in `vcov()`.
#'
#' @section Statuses:
#' | Status | Meaning |
#' | --- | --- |
#' | `converged` | The method's own test, a tolerance or the target was met |
#' | `optimal`, `infeasible`, `unbounded` | Proven; for nonlinear constraints see [minimize()] |
#' | `iteration_limit`, `evaluation_limit`, `time_limit` | That limit was reached |
#' | `stalled` | The method can get no further, at a point not known to be an optimum |
#' | `diverged` | A step led to where `f` or a derivative is not finite |
#' | `stopped` | By the callback, by an error, or by a rule that proves nothing |
#' | `interrupted` | By the user; see [last_run()] |
#'
#' @param x,object A result.
#' @param digits The number of significant digits to show.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... Must be empty, but for what R itself passes to `print()` and `as.data.frame()`.
#' @return `coef()` gives `x_opt`. `as.data.frame()` gives the history: the iterate's number `k`,
#'   the variables, `f`, and the method's own columns. `tidy()` gives a row for each variable, and
#'   `glance()` one row for the run; both need the package generics or broom. `summary()` gives a
#'   list that prints the start beside the best point.
#' @seealso [plot.optimlab_result()], [show_steps()]
#' @name optimlab_result
#' @examples
#' run <- gradient_descent(function(p) (p["mu"] - 2)^2, c(mu = 0), K = 20)
#' summary(run)
#' head(as.data.frame(run))
NULL

new_result <- function(raw, method, problem, objective = NULL, extra = NULL, class = NULL) {
  seconds <- clock() - problem$started
  attributes(seconds) <- list(class = "difftime", units = "secs")
  result <- c(
    raw[c("x_opt", "f_opt")], raw$history, list(t_eval = seconds),
    raw[c("status", "message", "iterations", "evaluations", if (!is.null(objective)) "engine")],
    list(method = method, maximize = problem$maximize), extra
  )
  attr(result, "objective") <- objective
  if (!is.null(objective) && !is.null(problem$lower)) {
    attr(result, "bounds") <- problem[c("lower", "upper")]
  }
  class(result) <- c(class, "optimlab_result")
  result
}

#' @export
`$.optimlab_result` <- function(x, name) {
  field <- .subset2(x, name, exact = FALSE)
  if (!is.null(field)) return(field)
  switch(name,
    par = .subset2(x, "x_opt"),
    value = .subset2(x, "f_opt"),
    convergence = optim_code(.subset2(x, "status"))
  )
}

variable_names <- function(x) {
  labels <- names(x)
  if (is.null(labels)) labels <- character(length(x))
  ifelse(is.na(labels) | labels == "", paste0("x", seq_along(x)), labels)
}

iterate_numbers <- function(result) {
  if (is.null(result[["k_hist"]])) seq_along(result$f_hist) else result$k_hist
}

#' @rdname optimlab_result
#' @export
as.data.frame.optimlab_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  refuse_dots(..., passing = framing_options)
  notes <- x[grep("_k$", names(x))]
  variables <- as.data.frame(unname(x$x_hist))
  reserved <- c("k", "f", names(notes))
  names(variables) <- make.unique(c(reserved, variable_names(x$x_opt)))[-seq_along(reserved)]
  columns <- c(list(k = iterate_numbers(x)), variables, list(f = x$f_hist), notes)
  data.frame(columns, row.names = row.names, check.names = FALSE)
}

#' @rdname optimlab_result
#' @export
coef.optimlab_result <- function(object, ...) {
  refuse_dots(..., passing = "complete")
  object$x_opt
}

#' @rdname optimlab_result
#' @exportS3Method generics::tidy
tidy.optimlab_result <- function(x, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  data.frame(term = variable_names(x$x_opt), estimate = unname(x$x_opt))
}

#' @rdname optimlab_result
#' @exportS3Method generics::glance
glance.optimlab_result <- function(x, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  data.frame(
    method = x$method, f_opt = x$f_opt, status = x$status, iterations = x$iterations,
    evaluations = x$evaluations, engine = c(x[["engine"]], NA_character_)[[1]],
    seconds = as.double(x$t_eval)
  )
}
