#' Minimise a function
#'
#' The function to use on a real problem. It needs no gradient, no scaling and no tuning: it picks a
#' method, names it in the result, and changes to another if that one fails. It finds a local
#' optimum. Where the problem is a linear, integer or convex quadratic program, also one written
#' with `abs`, `max` or `min`, it finds the global one; see [optimlab_models].
#'
#' @section Methods:
#' | `method` | What it is | When `"auto"` starts with it |
#' | --- | --- | --- |
#' | `"levenberg_marquardt"` | Gauss-Newton in a trust region | `f` is a sum of squares |
#' | `"newton"` | Newton's method in a trust region | Up to 12 variables, with a gradient |
#' | `"lbfgs"` | Limited-memory BFGS | More variables |
#' | `"bfgs"` | BFGS | Up to 60 variables, by finite differences |
#' | `"nelder_mead"` | The simplex search | Never; it takes over if `f` is not smooth |
#' | `"sqp"` | Sequential quadratic programming | There are constraints |
#' | `"interior"` | A sparse interior-point method | Constraints, and a large problem or kinks |
#'
#' All keep within the bounds and back away from points where `f` is not finite. `"lbfgs"` and
#' `"interior"` take any number of variables, and the others at most 1,000.
#'
#' With `"auto"`, `"sqp"` takes over if the interior-point method stalls. If another method stalls
#' or is slow on functions that compile, the interior-point method tries from the start. The field
#' `plan` of the result lists each method that ran, the reason for it, and its steps.
#'
#' When you ask for `"bfgs"` or `"nelder_mead"`, [show_steps()] has the working of each step.
#' * BFGS starts from the identity, which it rescales before the first update, and searches for a
#'   step that meets the weak Wolfe conditions.
#' * A step of Nelder-Mead is all the moves of the simplex up to one that improves its best vertex.
#'   With \eqn{n} variables, or 2 if there is only one, a reflection has the factor 1, an expansion
#'   \eqn{1 + 2/n}, a contraction \eqn{3/4 - 1/(2n)} and a shrink \eqn{1 - 1/n}. These are Gao and
#'   Han's, and for two variables they are the usual 1, 2, 1/2 and 1/2.
#'
#' @section Large problems with constraints:
#' Past 100 variables or 2,000 constraints, the interior-point method goes first, and past 30
#' variables unless the functions work through a lot of data. It reads exact sparse derivatives from
#' your code, whether that uses vectors or loops. Where each term involves few variables, time and
#' memory grow about in proportion to the size, and a long sum or a parameter that all terms share
#' does not spoil that.
#' * Every function has to [compile][optimlab_compiler], with no call left to R.
#'   `gradient` and `hessian` are not used. Otherwise only `"sqp"` remains.
#' * `abs`, `max`, `min`, `pmax` and `pmin` are solved exactly where a larger `abs` or `max`, or a
#'   smaller `min`, can only make `f` or an inequality worse, as in an L1 penalty. An optimum on any
#'   other kink ends as `stalled`. Without constraints, such kinks are rewritten once the other
#'   methods have stalled or taken 100 steps.
#'
#' @section What converged means:
#' Whichever method ran, the status is `converged` only if one of these tests holds at the end:
#' * Newton's step is negligible in both `x` and `f`, and no direction curves down. Past 300
#'   variables, or 60 without a gradient, the step comes from conjugate gradients and only a few
#'   directions are probed.
#' * At a kink, with up to 100 variables: the gradients from just around the point cancel.
#' * With constraints: [check_kkt()] is satisfied, and does not find a saddle or a maximum.
#'   The interior-point method tests the same conditions on sparse matrices, with its kinks
#'   rewritten, and past 100 variables probes only a few directions.
#'
#' Those tests rest on derivatives, so values of your functions then have to confirm the claim:
#' * The derivatives of a function with branches, and a `gradient` of your own, must agree with its
#'   values. If they do not, the run goes on by finite differences.
#' * `f` must rise above its own noise at feasible points around `x_opt`. If one of them is better,
#'   the run goes on from there.
#' * No constraint may fail by more than a thousandth of its smallest term, however large the
#'   others.
#' * If `f` jumps down where a variable reaches its bound, as with a set-up cost `300 * (x > 0)`,
#'   the status is `stalled`, unless there are no constraints and `f` is no better there.
#' * Where `f` hardly curves, it is followed both ways along the valley. If it rises on one side
#'   only, the point is on a plateau or the optimum lies at infinity, as for separable data in a
#'   logistic regression, and the status is `stalled`.
#'
#' Last of all, R evaluates your own functions at `x_opt`, and they must agree with what compiled.
#'
#' A tolerance or a `target` in `control` can end the run sooner, with the status `stopped`.
#' `infeasible` means that the linearised constraints contradict each other, and that no constraint
#' was found to dip below its linearisation, near or far. That is a proof for convex constraints.
#' The interior-point method says it only of constraints whose form shows that they are convex.
#'
#' @section Data and constraints:
#' Data that your function calls `x` may be passed as with [optim()]:
#' `minimize(f, start, x = data)`.
#' Any other name that both `minimize()` and one of your functions have, such as `K` or `lower`, is
#' an error, whose message shows how to say which is meant. The other solvers do the same.
#'
#' `constraints` returns comparisons, such as `sum(x) == 1`, and the result has their `slacks` and
#' `duals`. `equality` and `inequality` return numbers, such as `sum(x) - 1`. A comparison among
#' those has to hold as it is written.
#'
#' @inheritParams gradient_descent
#' @inheritParams check_kkt
#' @param x The starting point: a numeric vector, whose names reach `f` and the result, or a matrix,
#'   or a named list of vectors and arrays. It need not satisfy the constraints. Outside the
#'   bounds, it is moved onto them, with a message.
#' @param lower,upper Bounds: one number, or one for each variable, or a list that names parts of
#'   `x`. `f` is never evaluated outside them.
#' @param integer Which variables must be whole: the names of parts of `x`, or as in [lp_model()].
#'   The model must then be linear.
#' @param ... Named data, which go to each function that has an argument of that name.
#' @param method `"auto"`, or one of those below.
#' @param K The most iterates, the start included. The default is 10,000, and 20 more for each
#'   variable.
#' @return An [optimlab_result]. With constraints it also has `violation_k`, the largest violation
#'   at each iterate, and once the KKT conditions hold, the multipliers `lambda`, `mu`, `mu_lower`
#'   and `mu_upper` as in [check_kkt()]. See [optimlab_models] for `solution`, `duals`, `slacks`
#'   and `conflict`.
#' @seealso [optimlab_likelihood] for standard errors, intervals and `AIC()`; [least_squares()].
#' @export
#' @examples
#' # Least squares
#' minimize(function(b) sum((cars$dist - b[1] * cars$speed^b[2])^2), c(1, 1))
#'
#' # Maximum likelihood, with standard errors
#' fit <- minimize(function(p) -sum(dgamma(precip, p["shape"], p["rate"], log = TRUE)),
#'   c(shape = 1, rate = 1)
#' )
#' summary(fit)
#'
#' # The least risky portfolio
#' risk <- cov(diff(log(EuStockMarkets)))
#' minimize(function(w) t(w) %*% risk %*% w, rep(0.25, 4),
#'   lower = 0, equality = function(w) sum(w) - 1
#' )
#'
#' # A line by least absolute deviations, with named parts and a constraint
#' minimize(function(v) sum(abs(cars$dist - v$base - v$slope * cars$speed)),
#'   list(base = 0, slope = 1),
#'   constraints = function(v) list(at_rest = v$base >= 0)
#' )
minimize <- function(f, x, ..., lower = -Inf, upper = Inf, equality = NULL, inequality = NULL,
                     method = "auto", maximize = FALSE, gradient = NULL, hessian = NULL, K = NULL,
                     control = list(), constraints = NULL, integer = FALSE) {
  check_call(f)
  constrained <- !is.null(c(equality, inequality, constraints))
  if (!identical(method, "auto")) method <- check_method(method, constrained)
  constrained <- constrained || method %in% constrained_methods
  start <- flat_start(x, lower, upper)
  if (!(method %in% c("auto", "lbfgs", "interior"))) check_hessian_size(start$x, 1000)
  if (!is.null(K)) K <- check_count(K, "K")
  whole <- check_integer(integer, start$x, start$shape)
  if (any(whole) && method != "auto") abort("method", "With `integer`, `method` must be \"auto\".")
  problem <- prepare_problem(
    environment(), f, start$x, list(...), maximize, gradient, hessian, start$lower, start$upper,
    control, on_outside = "move", options = minimize_options(method, any(whole), constrained),
    equality = equality, inequality = inequality, constraints = constraints, shape = start$shape
  )
  # A tolerance or a target asks for iterates that draw near, which the solvers of models lack.
  stops_early <- !is.null(unlist(problem$control[c(tolerances, "target")]))
  if (any(whole) || (!stops_early && problem$control$max_evals >= 3)) {
    problem$as_model <- list(
      integer = if (any(whole)) rep_len(whole, length(problem$x)) else logical(),
      most_work = if (is.null(K)) Inf else K - 1, shows_pivots = lp_asks_for_history(control)
    )
  }
  solve <- function(problem) {
    if (any(whole)) problem <- with_bound_shown(problem)
    start_rows <- as.double(c(problem$equality$value, problem$inequality$value))
    raw <- cpp_minimize(problem, start_rows, method, K)
    if (raw$unsuited) refuse_problem(problem, method, whole) else raw
  }
  working <- if (method %in% explained_methods) list(kind = method)
  amend <- function(result, raw) as_fit(result, raw, problem)
  run_method(problem, method, NA, solve, amend, working)
}

# The methods that keep their working when they are asked for.
explained_methods <- c("bfgs", "nelder_mead")

minimize_options <- function(method, has_integers, constrained) {
  if (has_integers) return(c(milp_options, "compile", "on_outside"))
  options <- setdiff(local_options, if (constrained) "grad_norm")
  if (method %in% explained_methods) c(options, "steps") else options
}

as_fit <- function(result, raw, problem) {
  result <- with_multipliers(result, raw, problem)
  result$plan <- structure(raw$plan, row.names = seq_along(raw$plan$steps), class = "data.frame")
  if (!is.null(raw[["bound"]])) result <- with_model_findings(result, raw, problem)
  result <- with_model_fields(confirmed_in_r(result, raw, problem), problem)
  warn_of_wrong_gradient(raw, problem)
  class(result) <- c("optimlab_fit", class(result))
  result
}

with_multipliers <- function(result, raw, problem) {
  if (length(raw$multipliers) == 0) return(result)
  multipliers <- multiplier_fields(raw$multipliers, problem)
  result[names(multipliers)] <- multipliers
  result
}

warn_of_wrong_gradient <- function(raw, problem) {
  if (raw$dropped_gradient && problem$has_gradient) {
    warn(
      "gradient",
      "`gradient` disagrees with the values of `f`, so finite differences took over.\n",
      "`check_gradient()` shows which entries are wrong."
    )
  }
}

# C++ has judged the claim on compiled programs. The last word is with the user's own functions.
confirmed_in_r <- function(result, raw, problem) {
  if (raw$status != "converged" && raw$status != "optimal") return(result)
  x <- if (is.null(problem$shape)) raw$x_opt else unname(raw$x_opt)
  differs <- function(name, part, known = cpp_program_values(part$program, x, FALSE)) {
    if (is.null(part[["program"]])) return(FALSE)
    own <- as.double(suppressWarnings(eval(call(name, x, quote(...)), part$frame)))
    agrees <- function(values) isTRUE(all(is_tie(own, values)))
    !agrees(known) && !agrees(cpp_program_values(part$program, x, TRUE))
  }
  # Comparisons have a check of their own.
  plain <- is.null(problem$reading)
  faults <- c(
    f = differs("f", problem, raw$f_opt), equality = plain && differs("equality", problem$equality),
    inequality = plain && differs("inequality", problem$inequality)
  )
  if (!any(faults)) return(result)
  result$status <- "stalled"
  result$message <- paste0(
    "`", names(which.max(faults)), "` does not give what its compiled program does at the end of ",
    "the run; try `control = list(compile = FALSE)`."
  )
  result
}
