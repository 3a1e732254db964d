#' Penalty, barrier and augmented Lagrangian methods
#'
#' @description
#' Solves a problem with constraints as a sequence of problems without them. Each step minimises a
#' function `P`, which is `f` plus a penalty for the constraints, starting from the point of the
#' step before. It then multiplies the penalty's weight `rho` by `penalty_growth`.
#'
#' These methods are for learning. On a real problem, [minimize()] is faster.
#'
#' @section Methods:
#' Write the constraints as `h = 0` and `g <= 0`, where `h` and `g` are vectors that depend on `x`.
#' Each step also estimates their multipliers, `lambda` for `h` and `mu` for `g`, with the signs
#' that [check_kkt()] uses.
#'
#' * `"penalty"` is the quadratic penalty, `P = f + rho * sum(h^2) + rho * sum(pmax(0, g)^2)`. The
#'   estimates are `lambda = 2 * rho * h` and `mu = 2 * rho * pmax(0, g)`. Its points approach the
#'   optimum from outside the feasible region.
#' * `"barrier"` is the logarithmic barrier, `P = f - sum(log(-g)) / rho`. The estimate is
#'   `mu = -1 / (rho * g)`. Every inequality must hold strictly at the start, and then does so at
#'   every point. Equalities get the quadratic penalty. Kochenderfer and Wheeler cut the logarithm
#'   off where `g < -1`, but this function does not.
#' * `"augmented_lagrangian"` adds two terms to `f`: `sum(lambda * h + rho * h^2 / 2)` and
#'   `sum(pmax(0, mu + rho * g)^2 - mu^2) / (2 * rho)`. The multipliers start at zero, and each step
#'   replaces them by `lambda + rho * h` and `pmax(0, mu + rho * g)`. So the method converges even
#'   if the weight does not grow without limit.
#'
#' When maximising, the penalty is subtracted from `f`, and `P` is maximised.
#'
#' Each `P` is minimised by the methods of [minimize()]. Those keep within the bounds, so bounds get
#' no penalty. If `P` improves without limit, the point stays where it is and the next weight is
#' tried.
#'
#' @section The answer and its status:
#' The status is `converged` only if the last point passes the tests that [minimize()] applies to a
#' problem with constraints. A constraint may then still be violated by 1e-8, or by 1e-9 times the
#' size of its terms.
#'
#' If `K` or another limit ends the run sooner, `x_opt` is the last point, unless a feasible point
#' was better. The last point may violate a constraint, and the message then says by how much. In
#' that case `f_opt` can be better than the true optimum.
#'
#' If even a huge weight leaves a constraint violated, the status is `stalled`. `x_opt` is then the
#' best feasible point of the history, or `NA` if there is none.
#'
#' @inheritParams minimize
#' @param x The starting point, in any form that [minimize()] takes. Only the barrier needs it to
#'   satisfy the inequalities.
#' @param method `"penalty"`, `"barrier"` or `"augmented_lagrangian"`.
#' @param K The largest number of iterates, the start included.
#' @param penalty_weight The weight `rho` of the first step, a positive number.
#' @param penalty_growth The factor by which the weight grows, above 1. For the augmented Lagrangian
#'   it may be 1.
#' @return An [optimlab_result] with these further fields:
#'   * `weight_k`: the weight of each step.
#'   * `violation_k`: the largest violation of a constraint at each iterate.
#'   * `lambda`, `mu`: if the run has converged, the multipliers, as in [check_kkt()]. With the
#'     argument `constraints`, it then also has their `duals`.
#'
#'   [show_steps()] shows each step's estimates of the multipliers.
#' @references M. J. Kochenderfer and T. A. Wheeler, *Algorithms for Optimization*, MIT Press, 2019.
#' @export
#' @examples
#' f <- function(x) (x[1] - 2)^2 + (x[2] - 1)^2
#' run <- penalty_method(f, c(0, 0), inequality = function(x) x[1] + x[2] - 1)
#' run
#' show_steps(run, 1:2)
#' plot(run, step = 1)
#'
#' penalty_method(function(x) x[1] * x[2], c(1, 1),
#'   constraints = function(x) list(budget = 2 * x[1] + 3 * x[2] == 100),
#'   method = "augmented_lagrangian", maximize = TRUE
#' )$duals
penalty_method <- function(f, x, equality = NULL, inequality = NULL, ..., method = "penalty",
                           K = 100, constraints = NULL, penalty_weight = 1, penalty_growth = 10,
                           maximize = FALSE, gradient = NULL, hessian = NULL, lower = -Inf,
                           upper = Inf, control = list()) {
  check_call(f)
  settings <- check_penalty(method, penalty_weight, penalty_growth)
  K <- check_count(K, "K")
  start <- flat_start(x, lower, upper)
  check_hessian_size(start$x, 1000)
  problem <- prepare_problem(
    environment(), f, start$x, list(...), maximize, gradient, hessian, start$lower, start$upper,
    control, on_outside = "move", options = c(setdiff(local_options, "grad_norm"), "steps"),
    equality = equality, inequality = inequality, constraints = constraints, shape = start$shape
  )
  solve <- function(problem) {
    values <- penalty_start(problem, method)
    cpp_penalty_method(problem, values, settings, K)
  }
  amend <- function(result, raw) {
    is_latest <- identical(unname(result$x_opt), raw$latest)
    if (raw$status != "converged" && is_latest && raw$violation > 0) {
      result$message <- paste0(
        result$message, " `x_opt` still breaks a constraint by ", signif(raw$violation, 3), "."
      )
    }
    warn_of_wrong_gradient(raw, problem)
    result <- confirmed_in_r(with_multipliers(result, raw, problem), raw, problem)
    with_model_fields(result, problem)
  }
  working <- c(settings, list(
    kind = "penalty", equalities = length(problem$equality$value),
    inequalities = length(problem$inequality$value)
  ))
  run_method(problem, penalty_titles[[method]], NA, solve, amend, working)
}

penalty_titles <- c(
  penalty = "quadratic penalty", barrier = "logarithmic barrier",
  augmented_lagrangian = "augmented Lagrangian"
)

check_penalty <- function(method, weight, growth) {
  method <- check_choice(method, "method", names(penalty_titles))
  may_stay <- method == "augmented_lagrangian"
  growth <- check_positive(growth, "penalty_growth")
  if (growth < 1 || (growth == 1 && !may_stay)) {
    abort_expected("penalty_growth", if (may_stay) "at least 1" else "above 1", growth)
  }
  list(method = method, weight = check_positive(weight, "penalty_weight"), growth = growth)
}

# The values of the constraints at the start, which has to suit the method.
penalty_start <- function(problem, method) {
  values <- as.double(c(problem$equality$value, problem$inequality$value))
  if (length(values) == 0) {
    abort(
      "constraints", "There is nothing to penalise.\nGive `equality`, `inequality` or ",
      "`constraints`, or use `minimize()`."
    )
  }
  if (length(values) * as.double(length(problem$x)) > 2e7) {
    abort("inequality", "The constraints times the variables come to over 20 million.")
  }
  is_inequality <- seq_along(values) > length(problem$equality$value)
  labels <- function() constraint_names(problem)$name[seq_along(values)]
  check_finite_start(problem$equality, labels()[!is_inequality])
  check_finite_start(problem$inequality, labels()[is_inequality])
  if (method != "barrier") return(values)
  if (!any(is_inequality)) {
    abort("method", "A barrier needs an inequality.\nFor equalities alone, use another `method`.")
  }
  if (any(is_inequality & values >= 0)) {
    abort(
      "x", "A barrier must start where every inequality holds strictly, but `",
      labels()[is_inequality & values >= 0][[1]], "` does not at `x`.\n",
      "Choose another start, or another `method`."
    )
  }
  values
}
