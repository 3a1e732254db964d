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
#' The objective notices by itself if a variable that `f` reads has changed, or if the point has
#' another length or other names.
#'
#' To use other data for one call, give them by the name of their argument of `f`, which must not be
#' `x`. This works in a solver too, and the objective itself stays as it was:
#'
#' ```r
#' compiled <- objective(function(p, y) sum((y - p)^2), 0, y = 1:3)
#' compiled$gradient(0, y = c(4, 5, 9))
#' minimize(compiled, 0, y = c(4, 5, 9))
#' ```
#'
#' The objective also holds a copy of the data that `f` uses, as a [result][optimlab_result] does.
#' If you save the objective and read it back, it uses that copy. The copy is renewed whenever the
#' objective is printed or used with `$`.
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
#'   * `value`, `gradient`, `hessian`: functions of the point, and of any new data. The derivatives
#'     are finite differences unless `f` compiles in full.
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
  dots <- list(...)
  f <- check_objective(f, dots)
  x <- check_point(x, "x")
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
  function(x, ...) with_new_data(state, list(...))(x)
}

# An objective follows the variables of the user's own function, but is saved with only its copy.
state_function <- function(state) {
  live <- cpp_transient_value(state$live)
  if (is.null(live)) migrated_state(state)$f else live
}

followed_function <- function(objective) state_function(attr(objective, "state"))

# A function that bind_data() made, with an argument for each of the `dots` that is data for it.
open_to <- function(bound, dots) {
  if (length(dots) == 0) return(bound)
  f <- environment(bound)$f
  open <- setdiff(dot_names(dots)[takes(f, dots)], c("", "x", names(formals(f))[1]))
  if (length(open) == 0) return(bound)
  # The old data may have been given by position, or by a part of their name.
  code <- match.call(f, body(bound))
  for (name in open) code[[name]] <- as.name(name)
  arguments <- stats::setNames(rep(as.list(point_formals), length(open) + 1), c("x", open))
  as.function(c(arguments, code), environment(bound))
}

with_new_data <- function(state, dots) {
  f <- state_function(state)
  if (length(dots) == 0) return(f)
  opened <- open_to(f, dots)
  unknown <- dot_names(dots)[!takes(opened, dots)]
  if ("" %in% unknown) {
    abort("...", "New data need the name of their argument of `f`, which must not be `x`.")
  }
  if (length(unknown) > 0) {
    abort_unknown_argument(unknown[[1]], names(formals(environment(f)$f))[-1], " for data in `f`")
  }
  bind_data(opened, dots)
}

# The state for new data, which is kept while the same ones are given, but never saved.
state_for <- function(state, x, dots) {
  last <- cpp_transient_value(state$other)
  if (identical(last$given, dots, num.eq = FALSE)) return(last)
  bound <- with_new_data(state, dots)
  state$other <- NULL
  if (!is.null(last)) discard_program(last)
  other <- list2env(list(f = bound, dots = list(), given = dots), parent = emptyenv())
  compile_into(other, check_point(x, "x", finite = FALSE))
  state$other <- cpp_transient(state, other)
  other
}

compile_into <- function(state, x) {
  value <- derivative_in_r(state, x, 0)
  f <- state_function(state)
  native <- !is.null(attr(f, "native"))
  discard_program(state)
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

derivative_at <- function(state, x, order, dots = list()) {
  if (missing(x)) abort_missing("x")
  if (length(dots) > 0) state <- state_for(state, x, dots)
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
    value = function(x, ...) derivative_at(state, x, 0, list(...)),
    gradient = function(x, ...) derivative_at(state, x, 1, list(...)),
    hessian = function(x, ...) derivative_at(state, x, 2, list(...)),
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
  state$kept <- NULL
}
