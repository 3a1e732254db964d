#' Gradient descent
#'
#' Steps against the gradient with a fixed learning rate: `x - a * gradient`.
#'
#' `K` counts the rows of the history, the start included, so there are `K - 1` steps. All of them
#' are taken unless `control` sets a stopping rule or the run diverges. A step to where `f` is not
#' finite ends the run with the status `diverged`, a warning and the best point so far. A step that
#' would leave the bounds is cut back to them.
#'
#' @param f The objective: a function of a numeric vector that returns one number. See
#'   [optimlab_compiler] for how it is evaluated, and [optimlab_native] for C++ objectives.
#' @param x The starting point, a numeric vector. Its names reach `f` and the result.
#' @param a The learning rate, a positive number.
#' @param K The number of iterates, the start included.
#' @param ... Named data for `f`, `gradient` and `hessian`.
#' @param normalize If `TRUE`, each step has length `a`, whatever the length of the gradient.
#' @param maximize If `TRUE`, look for a maximum. Values are reported in the sign of `f`.
#' @param gradient,hessian Optional functions of the point that return the derivatives of `f`.
#'   Without them derivatives are exact if `f` compiles, and finite differences if not.
#' @param lower,upper Bounds: one number, or one for each variable. `f` is never evaluated outside
#'   them.
#' @param control A named list of stopping rules and other options; see [optimlab_control()].
#' @return An [optimlab_result].
#' @references D. Kaszyński, optimisation lectures, SGH Warsaw School of Economics.
#' @family descent methods
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' run <- gradient_descent(bowl, c(3, 4))
#' run
#' plot(run)
gradient_descent <- function(f, x, a = 0.1, K = 100, ..., normalize = FALSE, maximize = FALSE,
                             gradient = NULL, hessian = NULL, lower = -Inf, upper = Inf,
                             control = list()) {
  check_call(f)
  a <- check_positive(a, "a")
  K <- check_count(K, "K")
  normalize <- check_flag(normalize, "normalize")
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian, lower, upper, control
  )
  run_method(
    problem, "gradient descent", K,
    function(problem) cpp_gradient_descent(problem, a, normalize, K),
    working = list(kind = "gradient", rate = a, normalize = normalize)
  )
}
