#' Find a root by the Newton-Raphson method
#'
#' Solves `f(x) = 0`, for one equation or for a system with as many equations as variables. Each
#' step goes to the point where the tangent of `f` is zero. The run ends once the point is a root,
#' as nearly as the precision of `f` can tell.
#'
#' Steps are never shortened, so from a poor start the method can cycle or diverge. If it does,
#' minimise `sum(f(x)^2)` with [minimize()] instead. There can be at most 2,000 variables.
#'
#' @inheritParams broyden_descent
#' @param f A function of a numeric vector that returns a vector of the same length.
#' @param ... Named data for `f`.
#' @param control A named list of options; see [optimlab_control()]. With `target`, the run stops
#'   once the norm of `f` is that small.
#' @return An [optimlab_result]. Its `f_opt` and `f_hist` hold the Euclidean norm of `f`, which for
#'   one equation is its absolute value.
#' @inherit gradient_descent references
#' @export
#' @examples
#' newton_raphson(function(x) x^2 - 2, 1)$x_hist
#' newton_raphson(function(p) c(sum(p^2) - 4, p[2] - exp(p[1])), c(1, 2))
newton_raphson <- function(f, x, K = 100, ..., control = list()) {
  check_call(f)
  started <- clock()
  K <- check_count(K, "K")
  f <- check_objective(f, list(...))
  x <- check_point(x, "x")
  check_hessian_size(x)
  check_signature(f, list(...), environment())
  control <- check_control(
    control, c(setdiff(function_options, "on_error"), step_tolerances, "steps")
  )
  system <- prepare_map(f, "f", x, list(...), control$compile)
  returned_numbers(system$value, "f", length(x))
  check_finite_start(system)
  problem <- list(
    frame = system$frame, f = norm_of(with_dots(f, system$dots)), x = x, equality = system,
    value = norm(cbind(system$value), "F"), maximize = FALSE,
    control = control, started = started, state = new.env(FALSE)
  )
  run_method(
    problem, "Newton-Raphson", K, function(problem) cpp_newton_raphson(problem, system$value, K),
    function(result, raw) {
      structure(
        replace(result, "engine", engine_of(system)),
        constraints = NULL, system = attr(result, "constraints")$equality
      )
    },
    working = list(kind = "root")
  )
}

norm_of <- function(f) {
  force(f)
  function(x) sqrt(sum(f(x)^2))
}
