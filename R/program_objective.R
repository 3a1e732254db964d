#' Compile a function and look inside
#'
#' @description
#' [Compiles][optimlab_compiler] `f`, as a solver would. Printing the result shows whether `f`
#' compiles and, if it does not, which call is the reason.
#'
#' The result keeps the compiled program. So you can get values and exact derivatives at many points
#' without compiling again:
#'
#' ```r
#' compiled <- objective(function(x) x[1]^2 * x[2], c(1, 1))
#' compiled$gradient(c(2, 3))
#' ```
#'
#' @section The computational graph:
#' `plot()` draws the computational graph of `f` at `x`. Each operation shows two numbers. One is
#' its value, which is computed from left to right. The other is the derivative of `f` with respect
#' to that value, which is computed from right to left. The program may have at most 60 operations,
#' and no long loop.
#'
#' @section When data change:
#' The objective compiles again by itself if a variable that `f` reads has changed, or if the point
#' has another length or other names.
#'
#' It also holds a copy of the data that `f` uses, as a [result][optimlab_result] does. If you save
#' the objective and read it back, it uses that copy. The copy is renewed whenever the objective is
#' printed or used with `$`.
#'
#' @inheritParams gradient_descent
#' @param x A point, which fixes the number and the names of the variables. For the methods, the
#'   objective.
#' @param object An objective.
#' @param ... Named data for `f`. For `plot()`, graphical parameters of the title, such as `main`.
#' @inheritParams optimlab_result
#' @return A function of the point, of class `optimlab_objective`, which any solver accepts as `f`.
#'   It has these fields, which you get with `$`:
#'   * `engine`: `"compiled"`, `"callback"` or `"native"`, as in [optimlab_result].
#'   * `call`, `reason`: the call that kept `f` from compiling in full, and why. Both are `NULL` if
#'     it did compile in full.
#'   * `value`, `gradient`, `hessian`: functions of the point. The derivatives are finite
#'     differences unless `f` compiles in full.
#'
#'   `as.data.frame()` lists the nodes of the computational graph.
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
  state <- list2env(list(f = cpp_pack(bound), dots = list(), start = x), parent = emptyenv())
  state$live <- cpp_transient(state, bound)
  compile_into(state, x)
  structure(
    function_of_state(state),
    state = state, native = attr(f, "native"), class = c("optimlab_objective", "function")
  )
}

function_of_state <- function(state) {
  force(state)
  function(x) state_function(state)(x)
}

# An objective follows the variables of the user's own function, but is saved with only its copy.
state_function <- function(state) {
  live <- cpp_transient_value(state$live)
  if (is.null(live)) migrated_state(state)$f else live
}

followed_function <- function(objective) state_function(attr(objective, "state"))

compile_into <- function(state, x) {
  value <- derivative_in_r(state, x, 0)
  f <- state_function(state)
  native <- !is.null(attr(f, "native"))
  state$attempt <- if (!native) compile_function(f, x, state$dots, value)
  if (!is.null(state$attempt$call)) state$attempt$call <- cpp_pack(state$attempt$call)
  state$kept <- if (!is.null(state$attempt$program)) cpp_keep_program(state$attempt$program, x)
  state$engine <- if (native) "native" else if (is.null(state$kept)) "callback" else "compiled"
}

refresh <- function(state, x) {
  if (state$engine == "compiled") {
    if (cpp_kept_fits(state$kept, x)) return()
    compile_into(state, x)
  }
  live <- cpp_transient_value(state$live)
  if (!is.null(live)) state$f <- cpp_pack(live)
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
  # R adds in wider numbers, and so may not overflow where the program does.
  if (is.null(result) || (order == 0 && is.infinite(result))) {
    result <- derivative_in_r(state, x, order)
  }
  if (!is.null(attributes(result))) result <- voice_doubt(result)
  if (order == 0 || is.null(names(x))) result else label_by_variable(result, x)
}

derivative_in_r <- function(state, x, order) {
  f <- state_function(state)
  if (order == 0) return(returned_numbers(with_dots(f, state$dots)(x), "f", 1))
  problem <- prepare_problem(
    call_frame(list(f = f), state$dots), f, x, state$dots,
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
  refuse_dots(..., passing = printing_options)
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
summary.optimlab_objective <- function(object, ...) {
  refuse_dots(...)
  object
}

discard_program <- function(state) {
  cpp_release_kept(state$kept)
  cpp_release(state$attempt$program)
}
