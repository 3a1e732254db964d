#' Models as plain R
#'
#' @description
#' [minimize()] needs no modelling language. You give the variables names and shapes, and write the
#' objective and the constraints as ordinary R functions of them:
#'
#' ```
#' minimize(
#'   function(v) 3 * v$tables + 2 * v$chairs, list(tables = 0, chairs = 0),
#'   lower = 0, maximize = TRUE,
#'   constraints = function(v) {
#'     list(wood = 2 * v$tables + v$chairs <= 10, hours = v$tables + 3 * v$chairs <= 15)
#'   }
#' )
#' ```
#'
#' If the problem is a linear, integer or convex quadratic program, `minimize()` recognises that and
#' uses the solver for it.
#'
#' @section Variables:
#' Give the start as a named list of vectors and arrays, which are called its *parts*. Your
#' functions get a list of the same shape, with the same names and dimnames. A single matrix will
#' also do as the start. In the result, `solution` has the shape of the start, and `x_opt` is one
#' vector with names such as `ship[Oslo,Rome]`.
#'
#' `lower` and `upper` may be one number for all the variables. They may also be a list that bounds
#' some of the parts, each by one number or by a whole array, as in `upper = list(open = 1)`. A part
#' that the list leaves out has no such bound. No variable is non-negative unless you say so. A
#' start outside the bounds is moved inside them.
#'
#' `integer` names the parts that must be whole numbers.
#'
#' @section Constraints:
#' `constraints` is a function that returns comparisons by `<=`, `>=` or `==`, usually in a named
#' list. A point is feasible if all of them are `TRUE`. A comparison of vectors or arrays is one
#' constraint for each element.
#'
#' Comparisons are ordinary values, so you may:
#' * build them in loops and in helper functions;
#' * join them with `&` or `all()`;
#' * select among them by data, as in `(x >= 1 & x <= 2)[used]` or `ifelse(used, x <= 1, TRUE)`;
#' * use one as an ordinary test, as in `if (i <= j)`, which makes no constraint.
#'
#' It is an error:
#' * to state a constraint with `<`, `>` or `!=`;
#' * to offer a choice between constraints with `|` or `any()`;
#' * to compute a comparison and then drop it;
#' * if the number or the kinds of the comparisons are found to depend on the variables.
#'
#' If `constraints` does not [compile][optimlab_compiler], R evaluates it, and the result's `engine`
#' and `message` say so. The function is then called a few more times at the start, to find out
#' which comparisons it returns. In that case a comparison that it returns must not also serve as a
#' test, or pass through `!`, `|` or a function of another package.
#'
#' @section Slacks, duals and conflicts:
#' Two fields of the result have the same names and shapes as what `constraints` returns:
#' * `slacks` is the right side minus the left side. So it is at most 0 for a `>=` that holds.
#' * `duals` is the change in `f_opt` for each unit that is added to the right side. There are duals
#'   only at an optimum, and only if no variable is integer.
#'
#' Where `a & b` joins two vectors of comparisons, each field has a list of two. Where the function
#' returns a plain `TRUE`, each has `NA`.
#'
#' If a linear model is infeasible, the field `conflict` names a few `constraints`, and `lower` and
#' `upper` bounds, that cannot hold together. It may be missing if only the need for whole numbers
#' makes the model infeasible.
#'
#' @section Which solver runs:
#' | The problem | Solver |
#' | --- | --- |
#' | Linear | [solve_lp()] |
#' | Linear, with `integer` | [solve_milp()]; the result also has `bound` and `gap` |
#' | Convex quadratic objective, linear constraints | [solve_qp()] |
#' | Anything else | The local methods of [minimize()] |
#' | Anything else, with `integer` | None: it is an error, so use [minimize_global()] |
#'
#' The result's `method` names the solver. The first three find the global optimum, and report it as
#' `optimal`.
#'
#' A problem without integer variables goes to the local methods, even if it is linear or quadratic,
#' in these cases:
#' * It is smooth, and has no constraints other than bounds.
#' * It has no constraints other than bounds, at most five variables, and an objective of millions
#'   of operations.
#' * You choose a `method`, or set a tolerance or a `target`.
#'
#' The kind of problem is read from the [compiled][optimlab_compiler] functions, and is never
#' guessed from their values. So a function that does not compile counts as nonlinear. So does one
#' with an `if` that depends on the variables. [as_lp_model()] tells you what keeps a model from
#' being linear.
#'
#' @section Absolute values, maxima and minima:
#' `abs`, `max` and `pmax` keep a model linear wherever a smaller value of them can only help. That
#' is so in a cost that is minimised, and on the left of `<=`. `min` and `pmin` keep it linear
#' wherever a larger value can only help. The same holds for other ways to write two linear pieces,
#' such as `ifelse(e > 0, 3 * e, -e)` and `e * (0.9 - (e < 0))`.
#'
#' Each such term is replaced by an extra variable, which the result does not show. A linear model
#' with many of them is solved by the interior-point method of [solve_qp()].
#'
#' @section Checks and limits:
#' The solver's answer is checked by calling your own functions. Rounding can make that check fail,
#' for example beside a constant of 1e15. The local methods then take over, or the status is
#' `stalled` if there are integer variables.
#'
#' `K` limits the solver's pivots, steps or nodes. The history and a `callback` get the start, and
#' then the points that the solver keeps in its own history. To stop an integer program at a given
#' gap, convert it with [as_lp_model()] and call [solve_milp()].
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

# What the solver of a linear or quadratic model has found, beyond a point.
with_model_findings <- function(result, raw, problem) {
  whole <- length(problem$as_model$integer) > 0
  result$iterations <- max(sum(result$plan$steps), if (!whole) result$iterations)
  rows <- length(result$f_hist)
  if (!whole && rows > 1 && result$iterations >= max(iterate_numbers(result))) {
    result$k_hist <- replace(iterate_numbers(result), rows, result$iterations + 1)
    # That is no thinning to tell of.
    problem$state$abridged <- TRUE
  }
  if (whole) result[c("bound", "gap")] <- milp_bound_and_gap(result, raw$bound)
  if (result$status == "unbounded") {
    result$f_opt <- if (problem$maximize) Inf else -Inf
    result$ray <- stats::setNames(raw$ray[seq_along(problem$x)], variable_names(problem$x))
  }
  if (result$status != "infeasible" && length(raw$big_m) == 0) return(result)
  with_culprits(result, raw, problem)
}

with_culprits <- function(result, raw, problem) {
  own <- seq_along(problem$x)
  listing <- constraint_listing(problem)
  variables <- variable_names(problem$x)
  if (length(raw$big_m) > 0 && result$status != "unbounded") {
    result$message <- big_m_message(raw, listing$label[order(listing$row)], variables)
  }
  # The rows and variables that the rewriting added mean nothing to the user, and are left out.
  conflict <- list(
    constraints = listing$label[listing$row %in% raw$conflict$constraints],
    lower = variables[own %in% raw$conflict$lower], upper = variables[own %in% raw$conflict$upper]
  )
  if (result$status != "infeasible" || sum(lengths(conflict)) == 0) return(result)
  result$conflict <- conflict
  result$message <- conflict_message(conflict, raw$conflict$needs_integers)
  result
}

conflict_message <- function(conflict, needs_integers) {
  listed <- function(labels, kind) {
    if (length(labels) == 0) return(NULL)
    paste0(
      "the ", kind, if (length(labels) > 1) "s", if (kind == "constraint") " " else " of ",
      traced_listing(paste0("`", labels, "`"))
    )
  }
  parts <- unlist(Map(listed, conflict, c("constraint", "lower bound", "upper bound")))
  paste0(
    "No point", if (needs_integers) " with the whole numbers asked for", " satisfies ", parts[[1]],
    if (length(parts) > 1) paste(" within", paste(parts[-1], collapse = " and ")),
    if (length(parts) == 1 && length(conflict$constraints) > 1) " together", "; see `conflict`."
  )
}
