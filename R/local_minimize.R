#' Minimise a function
#'
#' @description
#' Finds a minimum of `f` from the start `x`, with or without bounds and constraints. This is the
#' function to use on a real problem. You need not give a gradient, scale the variables or tune
#' anything. It picks a method, changes to another if that one fails, and names them in the result.
#'
#' ```r
#' minimize(function(x) (x[1] - 2)^2 + exp(x[2]), c(0, 0), lower = 0,
#'   constraints = function(x) list(budget = sum(x) <= 1)
#' )
#' ```
#'
#' In general the minimum is a local one. It is the global one if the problem is a linear, an
#' integer linear or a convex quadratic program, even one written with `abs`, `max` or `min`; see
#' [optimlab_models]. For a function with many local minima, use [minimize_global()].
#'
#' @section Methods:
#' | `method` | What it is |
#' | --- | --- |
#' | `"levenberg_marquardt"` | The Gauss-Newton method in a trust region, for sums of squares |
#' | `"newton"` | Newton's method in a trust region |
#' | `"bfgs"` | The BFGS quasi-Newton method |
#' | `"lbfgs"` | Limited-memory BFGS |
#' | `"nelder_mead"` | The Nelder-Mead simplex search, which needs no derivatives |
#' | `"sqp"` | Sequential quadratic programming |
#' | `"interior"` | An interior-point method on sparse matrices |
#'
#' Every method keeps within the bounds, and avoids points where `f` is not finite. Only `"sqp"` and
#' `"interior"` take other constraints. `"lbfgs"` and `"interior"` take any number of variables, and
#' the others at most 1,000.
#'
#' @section How the method is chosen:
#' With `method = "auto"`, the choice depends on the kind of problem, on its size, and on whether
#' your functions [compile][optimlab_compiler]. It also depends on *kinks*, which are points where a
#' function has no derivative, as `abs(x)` has none at 0. The field `plan` of the result lists the
#' methods that ran, with the reason for each and its number of steps.
#'
#' **Linear and quadratic models.** A problem with `integer` variables goes to the solver of
#' [solve_milp()]. A linear or convex quadratic problem goes to the solver of [solve_lp()] or
#' [solve_qp()], if it compiles and has constraints or kinks. These solvers prove an optimum, and
#' report it as `optimal`. Two kinds of continuous problem go to the methods below instead: one
#' whose `control` has a tolerance or a `target`, and an unconstrained fit of at most 5
#' variables to so much data that one value of `f` takes millions of operations.
#'
#' **Other problems with no constraints but bounds.** The first row that fits gives the first
#' method. There is a gradient if `f` compiles or if you give `gradient`.
#'
#' | Problem | First method |
#' | --- | --- |
#' | Over 300 variables, or over 60 without a gradient | `"lbfgs"` |
#' | A compiled sum of squares, within the limits below | `"levenberg_marquardt"` |
#' | With [random effects][optimlab_random] | `"bfgs"` |
#' | Up to 12 variables, with a gradient | `"newton"` |
#' | 13 to 300 variables, with a gradient | `"lbfgs"` |
#' | Up to 60 variables, without a gradient | `"bfgs"` |
#'
#' For the second row, the problem must have at most 30 variables, or at least four squares for each
#' variable. The number of squares times the number of variables must not exceed 20 million.
#'
#' If the first method does not converge, `"newton"` and `"bfgs"` take over, except in the first
#' row. With up to 30 variables, `"nelder_mead"` comes last, unless there are random effects. If
#' these methods stall or are slow, `"interior"` tries too.
#' That needs an `f` that compiles, and no `gradient` or `hessian` of yours.
#' It is skipped for a smooth `f` of more than about 500,000 operations.
#'
#' A sum of squares also gets what [least_squares()] describes: no step across a pole, variable
#' projection if progress is slow, and other starts if the run stalls or terms of the model merge.
#'
#' **Other problems with constraints.** The first row that fits gives the methods. A later method
#' runs only if the one before it stalls or is slow.
#'
#' | Problem | Methods, in order |
#' | --- | --- |
#' | Over 1,000 variables | `"interior"` |
#' | Variables times constraints over 20 million | `"interior"` |
#' | A function that does not compile in full | `"sqp"` |
#' | A `gradient` or `hessian` of your own | `"sqp"` |
#' | Over 100 variables, or over 2,000 constraints | `"interior"`, `"sqp"` |
#' | Kinks that can be rewritten as constraints | `"interior"`, `"sqp"` |
#' | Over 30 variables, no kinks, and little data | `"interior"`, `"sqp"` |
#' | Any other | `"sqp"`, `"interior"` |
#'
#' @section The interior-point method:
#' This method is for large problems. It computes exact sparse derivatives from your code, whether
#' that uses vectors or loops. If each term involves few variables, time and memory grow about in
#' proportion to the size of the problem. That stays so with a long sum, or with a parameter that
#' all the terms share.
#'
#' Every function has to compile in full, with no call left to R. The method does not use `gradient`
#' or `hessian`.
#'
#' It can rewrite the kinks of `abs`, `max`, `min`, `pmax` and `pmin` as constraints, and then
#' solves the problem exactly. This works where a larger `abs` or `max`, or a smaller `min`, can
#' only make `f` or an inequality worse, as in an L1 penalty. If the optimum lies on any other kink,
#' the method ends as `stalled`. In a problem without constraints, kinks are rewritten once the
#' other methods have stalled or have taken 100 steps.
#'
#' @section The working of BFGS and Nelder-Mead:
#' If you ask for `method = "bfgs"` or `"nelder_mead"`, [show_steps()] shows the working of each
#' step. To follow it by hand, you need these details:
#'
#' * BFGS starts from the identity matrix, which it rescales before the first update. Its line
#'   search looks for a step that meets the weak Wolfe conditions.
#' * One step of Nelder-Mead consists of all the moves of the simplex, up to one that improves its
#'   best vertex.
#' * Nelder-Mead uses the factors of Gao and Han. With \eqn{n} variables, they are 1 for a
#'   reflection, \eqn{1 + 2/n} for an expansion, \eqn{3/4 - 1/(2n)} for a contraction and
#'   \eqn{1 - 1/n} for a shrink. For two variables these are the usual 1, 2, 1/2 and 1/2, which are
#'   also used for one variable.
#'
#' @section What the status means:
#' The status `converged` means that the last point has passed three checks, whichever method ran.
#'
#' **First, a test on derivatives must hold.** The test depends on the point:
#'
#' * At a smooth point, Newton's step must be negligible in both `x` and `f`, and no direction may
#'   have negative curvature. With over 300 variables, or over 60 without a gradient, the step is
#'   found by conjugate gradients and only a few directions are tested.
#' * At a kink, some weighted average of the gradients just around the point must be zero. This test
#'   takes up to 100 variables.
#' * With constraints, the point must satisfy [check_kkt()], and not be a saddle point or a maximum.
#'   The interior-point method tests the same conditions with its kinks rewritten. With over 100
#'   variables, it tests the curvature in only a few directions.
#'
#' **Second, values of your functions must confirm that test:**
#'
#' * The derivatives of a function with branches, and a `gradient` of your own, must agree with the
#'   function's values. If they do not, the run goes on with finite differences.
#' * At feasible points around `x_opt`, `f` must rise by more than its own noise. If one of those
#'   points is better, the run goes on from there.
#' * No constraint may be violated by more than a thousandth of its smallest term, however large its
#'   other terms are.
#' * `f` may jump down where a variable reaches its bound, as the set-up cost `300 * (x > 0)` does.
#'   The status is then `stalled`, unless there are no constraints and `f` is no better on that
#'   bound.
#' * If `f` hardly curves in some direction, it is followed both ways along that valley. If it rises
#'   on one side only, the status is `stalled`. The point is then on a plateau, or the optimum lies
#'   at infinity, as in a logistic regression on separable data.
#'
#' **Third, R evaluates your own functions at `x_opt`.** Their values must agree with those of the
#' compiled functions.
#'
#' A tolerance or a `target` in `control` can end the run before these checks hold. The status is
#' then `stopped`.
#'
#' With nonlinear constraints, `infeasible` means two things. The linear approximations of the
#' constraints contradict each other, and no point was found, near or far, where a constraint is
#' smaller than its approximation. That is a proof if the constraints are convex. The interior-point
#' method reports `infeasible` only if the form of the constraints shows that they are.
#'
#' @section Writing constraints:
#' There are two ways to write constraints:
#'
#' * The function `constraints` returns comparisons, such as `sum(x) == 1`. The result then has
#'   their `slacks` and `duals`.
#' * The functions `equality` and `inequality` return numbers, such as `sum(x) - 1`, which must be
#'   zero for `equality` and at most zero for `inequality`. If one of them returns a comparison,
#'   that has to hold as it is written.
#'
#' @section Passing data:
#' Pass data to your functions by name, through `...`. That also works for data that your function
#' calls `x`, as it does in [optim()]: write `minimize(f, start, x = data)`.
#'
#' Any other name that is an argument of both `minimize()` and one of your functions, such as `K` or
#' `lower`, could be meant for either. Giving it is an error, whose message shows how to say which
#' you mean. The other solvers do the same.
#'
#' @inheritParams gradient_descent
#' @inheritParams check_kkt
#' @param x The starting point: a numeric vector, a matrix, or a named list of vectors and arrays.
#'   `f` gets its points in the same form and with the same names. The start need not satisfy the
#'   constraints. If it is outside the bounds, it is moved onto them, with a message.
#' @param lower,upper Bounds: one number for all the variables, or one for each, or a list that
#'   names parts of `x`. `f` is never evaluated outside them.
#' @param integer Which variables must be whole numbers: the names of parts of `x`, or any form that
#'   [lp_model()] takes. The model must then be linear.
#' @param random The names of the parts of `x` that are random effects. They are integrated out of
#'   `f`, which must be a joint negative log-density; see [optimlab_random].
#' @param ... Named data. Each goes to those of your functions that have an argument of that name.
#' @param method `"auto"`, or one of the names under "Methods".
#' @param K The largest number of iterates, the start included. The default is 10,000 plus 20 for
#'   each variable.
#' @return An [optimlab_result], whose field `plan` lists the methods that ran. With constraints,
#'   `violation_k` has the largest violation at each iterate. If the KKT conditions hold at the end,
#'   the result also has the multipliers `lambda`, `mu`, `mu_lower` and `mu_upper`, as in
#'   [check_kkt()]. See [optimlab_models] for `solution`, `duals`, `slacks` and `conflict`.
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
                     control = list(), constraints = NULL, integer = FALSE, random = NULL) {
  check_call(f)
  constrained <- !is.null(c(equality, inequality, constraints))
  if (!identical(method, "auto")) method <- check_method(method, constrained)
  dots <- list(...)
  if (!is.null(random)) {
    check_random_options(environment(), method, control)
    outer <- integrated_out(random, f, x, dots, lower, upper, maximize, environment())
    if (length(outer$x) == 0) return(integral_result(outer$f, control, constrained))
    list2env(outer, environment())
  }
  constrained <- constrained || method %in% constrained_methods
  start <- flat_start(x, lower, upper)
  if (!(method %in% c("auto", "lbfgs", "interior"))) check_hessian_size(start$x, 1000)
  if (!is.null(K)) K <- check_count(K, "K")
  whole <- check_integer(integer, start$x, start$shape)
  if (any(whole) && method != "auto") abort("method", "With `integer`, `method` must be \"auto\".")
  problem <- prepare_problem(
    environment(), f, start$x, dots, maximize, gradient, hessian, start$lower, start$upper,
    control, on_outside = "move", options = minimize_options(method, any(whole), constrained),
    equality = equality, inequality = inequality, constraints = constraints, shape = start$shape
  )
  problem <- offered_as_model(problem, whole, K, control)
  solve <- function(problem) {
    if (!is.null(problem$marginal)) check_joint_scale(problem$f)
    if (any(whole)) problem <- with_bound_shown(problem)
    start_rows <- as.double(c(problem$equality$value, problem$inequality$value))
    raw <- cpp_minimize(problem, start_rows, method, K)
    if (raw$unsuited) return(refuse_problem(problem, method, whole))
    if (is.null(random)) raw else past_vanishing_variances(raw, problem, method, K)
  }
  working <- if (method %in% explained_methods) list(kind = method)
  amend <- function(result, raw) as_fit(result, raw, problem)
  run_method(problem, method, NA, solve, amend, working)
}

offered_as_model <- function(problem, whole, K, control) {
  # A tolerance or a target asks for iterates that draw near, which the solvers of models lack.
  stops_early <- !is.null(unlist(problem$control[c(tolerances, "target")]))
  if (any(whole) || (!stops_early && problem$control$max_evals >= 3)) {
    problem$as_model <- list(
      integer = if (any(whole)) rep_len(whole, length(problem$x)) else logical(),
      most_work = if (is.null(K)) Inf else K - 1, shows_pivots = lp_asks_for_history(control)
    )
  }
  problem
}

# The methods that keep their working when they are asked for.
explained_methods <- c("bfgs", "nelder_mead")

minimize_options <- function(method, has_integers, constrained) {
  if (has_integers) return(c(milp_options, "compile", "on_outside"))
  options <- local_options[!constrained | local_options != "grad_norm"]
  if (method %in% explained_methods) c(options, "steps") else options
}

as_fit <- function(result, raw, problem) {
  result <- with_multipliers(result, raw, problem)
  result$plan <- raw$plan
  if (!is.null(raw[["bound"]])) result <- with_model_findings(result, raw, problem)
  result <- with_model_fields(confirmed_in_r(result, raw, problem), problem)
  # A program solves an equation more closely than `f` does.
  if (isTRUE(problem$attempt$approximates) && !anyNA(result$x_opt)) {
    own <- function() as.double(suppressWarnings(attr(result, "objective")(result$x_opt)))
    result$f_opt <- catching(own(), error = function(e) result$f_opt)
  }
  if (is_marginal(problem$f)) result <- with_modes(with_held_variances(result, raw), problem)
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
  fault <- if (differs_in_r("f", problem, x, raw$f_opt)) "f"
  # Comparisons have a check of their own.
  for (kind in constraint_kinds[is.null(problem$reading)]) {
    if (!is.null(problem[[kind]]) && differs_in_r(kind, problem[[kind]], x)) fault <- c(fault, kind)
  }
  if (is.null(fault)) return(result)
  result$status <- "stalled"
  result$message <- paste0(
    "`", fault[[1]], "` does not give what its compiled program does at the end of the run; try ",
    "`control = list(compile = FALSE)`."
  )
  result
}

differs_in_r <- function(name, part, x, known = cpp_program_values(part$program, x, FALSE)) {
  if (is.null(part[["program"]])) return(FALSE)
  own <- as.double(suppressWarnings(eval(call(name, x, quote(...)), part$frame)))
  agrees <- function(values) isTRUE(all(is_tie(own, values)))
  !agrees(known) && !agrees(cpp_program_values(part$program, x, TRUE))
}
