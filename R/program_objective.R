#' Compile a function and look inside
#'
#' Shows whether `f` compiles and, if not, the call responsible. The result also keeps the program,
#' so that values and exact derivatives at many points cost no further compiling. It compiles again
#' by itself if a captured value changes, or if the point has another length or other names. Read
#' from a file where `f`'s global variables are absent, it uses a copy of them once it is printed,
#' solved or used with `$`.
#'
#' `plot()` draws the computational graph at `x`. Each operation shows its value, found from left to
#' right, and the derivative of `f` by that value, found from right to left. It needs a program of
#' at most 60 operations and no long loop.
#'
#' @inheritParams gradient_descent
#' @param x A point, which fixes the number and the names of the variables. For the methods, the
#'   objective.
#' @param object An objective.
#' @param ... Named data for `f`. For `plot()`, graphical parameters of the title, such as `main`.
#' @inheritParams optimlab_result
#' @return A function of the point, of class `optimlab_objective`, which any solver accepts as `f`.
#'   These are reached with `$`:
#'   * `engine`: `"compiled"`, `"callback"` or `"native"`.
#'   * `call`, `reason`: what kept `f` from compiling in full, or `NULL`.
#'   * `value`, `gradient`, `hessian`: functions of the point. Unless `f` compiles in full, the
#'     derivatives are finite differences.
#'
#'   `as.data.frame()` lists the nodes of the graph.
#' @seealso [optimlab_compiler], [auto_grad()]
#' @export
#' @examples
#' f <- function(x) (cos(x[1] / x[2]) + x[1] / x[2] - sin(x[2])) * (x[1] / x[2] - sin(x[2]))
#' compiled <- objective(f, c(1.5, 0.5))
#' compiled
#' compiled$gradient(c(1, 2))
#' plot(compiled)
#'
#' objective(function(x) sum(x^2) + runif(1), c(1, 2))
objective <- function(f, x, ...) {
  check_call(f)
  f <- check_objective(f)
  x <- check_point(x, "x")
  dots <- list(...)
  check_signature(f, dots, environment())
  bound <- structure(bind_data(f, dots), native = attr(f, "native"))
  state <- list2env(list(f = bound, dots = list(), start = x), parent = emptyenv())
  compile_into(state, x)
  keep_globals(state)
  structure(bound, state = state, class = c("optimlab_objective", "function"))
}

# An objective follows the variables that `f` uses, so the global ones are copied only as a spare.
# The pointer is lost in saving, which tells an objective that was read from a file.
keep_globals <- function(state) {
  spare <- cpp_pack_with_globals(environment(state$f)$f)
  state$spare <- if (length(spare$globals) > 0) c(spare, pointer = `_optimlab_cpp_pack`$address)
}

restore_globals <- function(state) {
  spare <- state$spare
  if (is.null(spare) || identical(spare$pointer, `_optimlab_cpp_pack`$address)) return()
  present <- vapply(spare$globals, exists, NA, globalenv(), inherits = FALSE)
  if (!all(present)) assign("f", spare$value, environment(state$f))
  keep_globals(state)
}

compile_into <- function(state, x) {
  value <- derivative_in_r(state, x, 0)
  native <- !is.null(attr(state$f, "native"))
  state$attempt <- if (!native) compile_function(state$f, x, state$dots, value)
  state$kept <- if (!is.null(state$attempt$program)) cpp_keep_program(state$attempt$program, x)
  state$engine <- if (native) "native" else if (is.null(state$kept)) "callback" else "compiled"
}

refresh <- function(state, x) {
  restore_globals(state)
  if (state$engine != "compiled" || cpp_kept_fits(state$kept, x)) return()
  compile_into(state, x)
  if (!is.null(state$spare)) keep_globals(state)
}

derivative_at <- function(state, x, order) {
  if (missing(x)) abort_missing("x")
  if (order == 2) check_hessian_size(x)
  result <- cpp_kept_evaluate(state$kept, x, order)
  if (is.null(result)) {
    x <- check_point(x, "x", finite = FALSE)
    refresh(state, x)
    result <- cpp_kept_evaluate(state$kept, x, order)
  }
  if (is.null(result)) result <- derivative_in_r(state, x, order)
  if (!is.null(attributes(result))) result <- voice_doubt(result)
  if (order == 0 || is.null(names(x))) result else label_by_variable(result, x)
}

derivative_in_r <- function(state, x, order) {
  if (order == 0) return(returned_numbers(with_dots(state$f, state$dots)(x), "f", 1))
  frame <- call_frame(list(f = state$f), state$dots)
  problem <- prepare_problem(
    frame, state$f, x, state$dots,
    control = list(compile = FALSE), finite_start = FALSE
  )
  cpp_solver_derivative(problem, order)
}

#' @export
`$.optimlab_objective` <- function(x, name) {
  state <- attr(x, "state")
  switch(name,
    value = function(x) derivative_at(state, x, 0),
    gradient = function(x) derivative_at(state, x, 1),
    hessian = function(x) derivative_at(state, x, 2),
    {
      refresh(state, state$start)
      list(engine = state$engine, call = state$attempt$call, reason = state$attempt$reason)[[name]]
    }
  )
}

#' @rdname objective
#' @export
print.optimlab_objective <- function(x, ...) {
  state <- attr(x, "state")
  cat("Objective of ", counted(length(state$start), "variable"), ": ", x$engine, "\n", sep = "")
  if (state$engine == "compiled") {
    size <- cpp_program_size(state$attempt$program)
    cat_wrapped(
      "It compiles to ", counted(size$operations, "operation"), if (size$loops) ", with loops",
      if (is.null(state$attempt$call)) {
        ", and its derivatives are exact."
      } else {
        paste0(
          ", but leaves `", one_line(state$attempt$call), "` to R. Its derivatives rest on finite ",
          "differences."
        )
      }
    )
  } else if (state$engine == "callback") {
    cat("It does not compile", obstacle(state$attempt), "\n", sep = "")
    cat("It is called in R instead, with finite differences for its derivatives.\n")
  }
  invisible(x)
}

#' @rdname objective
#' @export
summary.optimlab_objective <- function(object, ...) object

discard_program <- function(state) {
  cpp_release_kept(state$kept)
  cpp_release(state$attempt$program)
}
