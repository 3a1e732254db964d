#' The result of a solver
#'
#' Every solver returns a list of class `optimlab_result`. It holds the best point that was found,
#' the history of the run, and the reason why the run stopped. You can print it, plot it, explain it
#' with [show_steps()] and save it with [saveRDS()].
#'
#' @section Fields:
#' The first five fields below are those of the lectures. An *iterate* is a point that the method
#' has visited: the start, and then the point after each step.
#'
#' * `x_opt`: the best point seen. It is `NA` if no point was feasible.
#' * `f_opt`: the value of `f` at `x_opt`, or `NA`.
#' * `x_hist`: a matrix with a row for each iterate. The first row is the start.
#' * `f_hist`: the value of `f` at each row of `x_hist`. This need not be the best value so far.
#' * `t_eval`: the time taken, compiling included, as a `difftime` in seconds.
#' * `status`: why the run stopped, as one of the words under "Statuses".
#' * `message`: the same in a sentence, with advice if the run went badly.
#' * `iterations`: the number of steps, which is one less than the number of iterates.
#' * `evaluations`: the number of values of `f` computed, those for finite differences included.
#' * `method`: the name of the method that ran.
#' * `maximize`: whether it looked for a maximum.
#'
#' Some fields are there only when they apply:
#'
#' * `engine` says how a function `f` was evaluated. It is `"compiled"` if `f` was
#'   [compiled][optimlab_compiler], `"callback"` if it was called in R, and `"native"` if it is
#'   [written in C++][optimlab_native]. It is also `"callback"` if the constraints do not compile,
#'   and `message` then says why.
#' * `k_hist` is there if rows were left out of the history. It has the number of each iterate that
#'   remains, where the start is number 1.
#' * `solution` is there if the start was a list or a matrix. It is `x_opt` in that shape.
#' * `duals`, `slacks` and `conflict` belong to the argument `constraints`; see [optimlab_models].
#' * `f_mean`, `f_se` and `f_repeats` are there if `f` is noisy, which is noticed if it draws random
#'   numbers at the start. `f_opt` is then only the luckiest value, so `f` is evaluated up to 30
#'   more times at `x_opt`. These fields are the mean of the new values, its standard error, and
#'   their number. The new evaluations count towards `max_evals`.
#'
#' A solver's own page lists any further fields. For code that was written for [optim()], `$par`
#' gives `x_opt`, `$value` gives `f_opt`, and `$convergence` gives a code that is 0 for `converged`
#' and `optimal`.
#'
#' @section Statuses:
#' | Status | Meaning |
#' | --- | --- |
#' | `converged` | The method's own test, a tolerance or the target was met |
#' | `optimal` | The point is proved to be the best of all |
#' | `infeasible` | It is proved that no point is feasible; but see [minimize()] if nonlinear |
#' | `unbounded` | It is proved that the objective improves without limit |
#' | `iteration_limit`, `evaluation_limit`, `time_limit` | That limit was reached |
#' | `stalled` | The method can get no further, and the point is not known to be an optimum |
#' | `diverged` | `f` or a derivative stopped being finite, or the points ran off to infinity |
#' | `stopped` | The callback, an error, or a rule that proves nothing ended the run |
#' | `interrupted` | You interrupted the run; see [last_run()] |
#'
#' @section What a result keeps of your data:
#' A result keeps your objective and your constraints as attributes. It also keeps a copy of the
#' data that they read, global variables included, as those were at the end of the run. So `plot()`,
#' `vcov()` and `predict()` still work after your data have changed. They also work in another R
#' session, once you attach the packages that your functions use. The same holds for every other
#' object of this package that keeps a function or a formula.
#'
#' A result keeps nothing else of yours: no other variable, no unused data from `...`, and no source
#' text beyond the code of the functions.
#'
#' Of a list, a data frame or an environment, it keeps only the columns or members that your code
#' can read. It keeps all their rows, and the row names if those could matter. To find these
#' members, the package follows `$`, `[[`, `[`, `with()`, `subset()`, `split()`, `lapply()`, `get()`
#' and the formula of `lm()` or `model.matrix()`, also within your helper functions. Where it cannot
#' tell what is read, it keeps more:
#'
#' * An object is kept whole if you pass it whole to any other function of R or of a package, as in
#'   `as.matrix(d)` or `predict(model)`. A matrix is always kept whole. So is an object whose class
#'   has its own method for the operation, as a data.table has for `d[, y]`.
#' * Every member is kept if a subscript is computed while the function runs, as in
#'   `d[[paste0("x", i)]]`.
#' * A function may compute names or code, as in `get(paste0("k", i))` or `eval(parse(text = s))`,
#'   or use `environment()` or `parent.frame()`. Then all the variables of the functions in which it
#'   was defined are kept. Of the global variables, only those whose names appear in its code are
#'   kept.
#'
#' The columns of a data.table are not copied. If you later change one in place, the result notices,
#' and `vcov()` signals an error.
#'
#' @param x,object A result.
#' @param digits The number of significant digits to show.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... Must be empty, apart from what R itself passes to `print()` and `as.data.frame()`.
#' @return
#'   * `coef()` gives `x_opt`.
#'   * `as.data.frame()` gives the history, with columns for the iterate's number `k`, the
#'     variables, `f`, and whatever else the method records at each iterate.
#'   * `summary()` gives a list that prints the start beside the best point.
#'   * `tidy()` gives a row for each variable, and `glance()` gives one row for the run. Both need
#'     the package generics or broom.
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
