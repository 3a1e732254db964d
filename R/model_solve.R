#' Models as plain R
#'
#' [minimize()] needs no modelling language. You give the variables names and shapes, and write the
#' objective and the constraints as ordinary R functions of them. If that is a linear, integer or
#' convex quadratic program, it goes to the solver for one.
#'
#' @section Variables:
#' The start is a named list of vectors and arrays, and your functions get a list like it, with its
#' names and dimnames. The result has `solution` in that shape too, while `x_opt` is one vector with
#' names such as `ship[Oslo,Rome]`. A single matrix will also do as the start.
#'
#' `lower` and `upper` are one number for all, or a list with one number or a whole array for some
#' of the parts: `upper = list(open = 1)`. Other parts then have no such bound, and nothing is
#' non-negative unless you say so. `integer` names parts. A start outside the bounds is moved in.
#'
#' @section Constraints:
#' `constraints` returns comparisons by `<=`, `>=` or `==`, usually in a named list. One comparison
#' of vectors or arrays is a constraint for each element. They may be built with `lapply()` and its
#' relatives, in loops, in nested lists and by your own helper functions. `a & b` and `all(a)` stand
#' for each of their comparisons, and a plain `TRUE` or `NULL` for none. A comparison that is not
#' returned, as in `if (i <= j)` or `x[cost <= 3]`, is an ordinary test. `<`, `>`, `!=` and `|`
#' cannot be constraints. It is an error if the number or the kinds of the comparisons are found to
#' depend on the variables.
#'
#' These fields of the result have the names and shapes of what `constraints` returns:
#' * `slacks`: the right side less the left side, so at most 0 for `>=`.
#' * `duals`: the change in `f_opt` for each unit that is added to the right side. They need an
#'   optimum, and no integer variable.
#'
#' If a linear model is infeasible, `conflict` names a few `constraints`, and `lower` and `upper`
#' bounds, that cannot hold together. It may be absent if only the integers are to blame.
#'
#' @section Which solver runs:
#' | The problem | Solver |
#' | --- | --- |
#' | Linear | [solve_lp()], or with many kinks the interior-point method of [solve_qp()] |
#' | Linear, with `integer` | [solve_milp()]; the result also has `bound` and `gap` |
#' | Convex quadratic objective, linear constraints | [solve_qp()] |
#' | Anything else | The local methods of [minimize()] |
#' | Anything else, with `integer` | An error; use [minimize_global()] |
#'
#' The structure is read from the [compiled][optimlab_compiler] functions, and never guessed from
#' their values. So a function that does not compile counts as nonlinear, and so does one with an
#' `if` that depends on the variables. [as_lp_model()] tells what stands in the way.
#'
#' `abs`, `max` and `pmax` keep a model linear where a smaller value of them never hurts: in a cost
#' that is minimised, or on the small side of `<=`. The same goes for `min` and `pmin` the other way
#' round, and for forms such as `ifelse(e > 0, 3 * e, -e)` and `e * (0.9 - (e < 0))`. Each is
#' replaced by an extra variable, which you do not see.
#'
#' The result's `method` names the solver, whose answer is then checked on your own functions. `K`
#' limits its pivots, steps or nodes, and the history has the start and the points that it keeps.
#' To stop at a `gap`, give [as_lp_model()]'s result to [solve_milp()].
#' The optimum is global, and its status is `optimal`. A smooth problem with no constraint but its
#' bounds is left to the local methods. So is any problem without integers for which you choose a
#' `method`, or set a tolerance, a `target` or a `callback`.
#'
#' @name optimlab_models
#' @seealso `vignette("modelling")`
#' @examples
#' cost <- rbind(Oslo = c(Bern = 4, Graz = 6, Lyon = 9), Riga = c(5, 3, 7), Pisa = c(6, 8, 2))
#' need <- c(30, 25, 20)
#' plan <- minimize(
#'   function(v) sum(cost * v$ship) + sum(100 * v$open),
#'   list(ship = 0 * cost, open = c(Oslo = 0, Riga = 0, Pisa = 0)),
#'   lower = 0, upper = list(open = 1), integer = "open",
#'   constraints = function(v) {
#'     list(demand = colSums(v$ship) == need, room = rowSums(v$ship) <= 60 * v$open)
#'   }
#' )
#' plan$solution
#' plan$slacks$room
#'
#' # The lasso is a quadratic program.
#' X <- scale(mtcars[-1])
#' y <- mtcars$mpg - mean(mtcars$mpg)
#' minimize(function(b) mean((y - X %*% b)^2) / 2 + sum(abs(b)), numeric(10))
NULL

# The local methods settle a kinked function of this few variables, and with this many operations in
# it they do so in far less memory than its matrices would take.
few_variables <- 5
many_operations <- 2e6

# The simplex method needs about a pivot for each piece of a kink, where the interior-point method
# needs some 20 steps in all.
most_pieces_for_simplex <- 500

# For each row, on a model so ill-conditioned that the interior-point method has failed.
second_try_pivots <- 10

# The solver's tolerance of 1e-9 is relative to the terms of the objective. Where those are this
# many times its value, that no longer proves six digits.
most_cancellation <- 1e3

# Whether the problem is worth reading as a model.
may_be_model <- function(problem) {
  outlook <- cpp_model_outlook(problem)
  if (is.null(outlook) || follows_iterates(problem$control)) return(FALSE)
  length(problem$equality$value) + length(problem$inequality$value) > 0 ||
    (outlook$kinked && (length(problem$x) > few_variables || outlook$work < many_operations))
}

follows_iterates <- function(control) {
  !is.null(unlist(control[c(tolerances, "target", "callback")])) || control$max_evals < 3
}

# A function of the problem like those of the local methods. Where the problem turns out to be no
# convex model, or its solver fails, `local()` gives the one to use instead.
model_solver <- function(integer, K, control, local) {
  function(problem) {
    whole <- any(integer)
    read <- read_model(problem, integer)
    if (whole) check_integer_model(read)
    if (length(read) == 0) return(unread_model(problem, whole))
    raw <- if (!is.null(read$model)) solve_accurately(read, problem, K, control)
    failed <- is.null(raw) || raw$status == "stalled"
    if (failed && !whole) {
      # A problem too large for the local methods keeps what it has.
      solve <- if (is.null(raw)) local() else tryCatch(local(), optimlab_error = function(e) NULL)
      if (!is.null(solve)) return(solve(problem))
    }
    # The history has what the solver keeps, which is no thinning to tell of.
    problem$state$abridged <- TRUE
    raw
  }
}

check_integer_model <- function(read) {
  reason <- if (is_quadratic(read$model)) "`f` is quadratic" else read$reason
  if (is.null(reason)) return()
  if (isTRUE(read$bad_data)) abort(read$culprit, reason, ".")
  abort(
    "integer", "`integer` needs a linear model.\n", reason, ".\nFor a nonlinear one, use ",
    "`minimize_global()`, which takes the same `integer` and `constraints`, or a search such as ",
    "`genetic_algorithm()` with `space = \"integer\"` or `\"binary\"`.",
    kind = "nonlinear"
  )
}

unread_model <- function(problem, whole = FALSE) {
  run <- list(
    x_opt = NA * problem$x, status = "time_limit", iterations = 0, method = "auto",
    message = "The time limit was reached in reading the model; raise `max_time` to go further."
  )
  model_outcome(run, list(model = list(integer = whole)), problem)
}

# NULL if the model is not convex. Squares that were multiplied out at too great a loss of digits
# are solved again as squares.
solve_accurately <- function(read, problem, K, control) {
  raw <- solve_model(read, problem, K, control)
  sound <- identical(raw$status, "optimal") && raw$terms <= most_cancellation * abs(raw$f_opt)
  settled <- isTRUE(raw$status %in% c("infeasible", "time_limit", "iteration_limit"))
  if (sound || settled || !is_quadratic(read$model)) return(raw)
  problem$state$partial <- unproven(raw, "interrupted", "The run was interrupted.")
  again <- read_model(problem, all_sums = TRUE)
  second <- if (length(again) == 0) {
    unread_model(problem)
  } else if (length(again$model$cost) > length(read$model$cost)) {
    solve_model(again, problem, K, control)
  }
  problem$state$partial <- NULL
  if (is.null(second)) return(raw)
  if (second$feasible || !isTRUE(raw$feasible)) return(second)
  if (second$status == "time_limit") return(unproven(raw, second$status, second$message))
  unproven(raw, "stalled", "The squares in `f` are too ill-conditioned to prove an optimum.")
}

unproven <- function(raw, status, message) {
  if (is.null(raw)) return(NULL)
  raw[c("status", "message", "multipliers")] <- list(status, message, NULL)
  raw
}

# NULL if the model is not convex.
solve_model <- function(read, problem, K, control) {
  model <- read$model
  earlier <- the$last_run
  on.exit(if (!identical(the$last_run, earlier)) {
    problem$state$partial <- model_outcome(the$last_run, read, problem)
  })
  limit <- problem$control$max_time
  options <- function() {
    asked <- lp_asks_for_history(control) || isFALSE(control[["history"]])
    c(
      list(max_time = max(limit - (clock() - problem$started), 0)), problem$control["progress"],
      if (asked) control["history"]
    )
  }
  K <- if (is.null(K)) Inf else K - 1
  run <- if (any(model$integer)) {
    solve_integer_model(model, problem, K, options())
  } else if (is_quadratic(model)) {
    tryCatch(solve_qp(model, K = K, control = options()), optimlab_error_nonconvex = \(e) NULL)
  } else {
    solve_linear_model(model, read$pieces, K, options)
  }
  on.exit()
  if (!is.null(run)) model_outcome(naming_time_limit(run, limit), read, problem)
}

# `options()` gives the control, with the time that is left.
solve_linear_model <- function(model, pieces, K, options) {
  simplex <- function(K) solve_lp(model, sensitivity = FALSE, K = K, control = options())
  if (pieces <= most_pieces_for_simplex) return(simplex(K))
  run <- solve_qp(model, K = K, control = options())
  if (run$status != "stalled") return(run)
  second <- simplex(min(K, second_try_pivots * length(model$rhs)))
  if (second$status == "iteration_limit") run else second
}

solve_integer_model <- function(model, problem, K, options) {
  own <- seq_along(problem$x)
  watch <- problem$control$callback
  options[c("target", "threads")] <- problem$control[c("target", "threads")]
  options$callback <- if (!is.null(watch)) {
    function(state) {
      state[c("x", "x_opt")] <- list(state$x[own], state$x_opt[own])
      watch(state)
    }
  }
  start <- if (length(model$cost) == length(own)) unname(problem$x)
  solve_milp(model, start = start, K = K, control = options)
}
