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
#' `constraints` returns comparisons by `<=`, `>=` or `==`, usually in a named list, and a point is
#' allowed if all that it returns is `TRUE`. One comparison of vectors or arrays is a constraint for
#' each element. Comparisons are ordinary values: you may build them in loops and helper functions,
#' join them with `&` or `all()`, and select among them by data, as in `(x >= 1 & x <= 2)[used]` or
#' `ifelse(used, x <= 1, TRUE)`. A comparison that is not returned, as in `if (i <= j)`, is an
#' ordinary test. `<`, `>` and `!=` cannot be constraints, and neither can a choice between
#' comparisons by `|` or `any()`. It is an error if a comparison is computed and then dropped, or if
#' the number or the kinds of the comparisons are found to depend on the variables.
#'
#' If `constraints` does not [compile][optimlab_compiler], R evaluates it, and the result's `engine`
#' and `message` say so. It is then called a few more times at the start, to find which comparisons
#' it returns. A comparison that it returns must not also serve as a test, or pass through `!`, `|`
#' or another package's function.
#'
#' These fields of the result have the names and shapes of what `constraints` returns:
#' * `slacks`: the right side less the left side, so at most 0 for `>=`.
#' * `duals`: the change in `f_opt` for each unit that is added to the right side. They need an
#'   optimum, and no integer variable.
#'
#' Where `a & b` joins vectors, each field has a list of two. A plain `TRUE` gives `NA`.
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
#' The result's `method` names the solver, whose answer is then checked on your own functions. If it
#' fails there, as it can beside a constant of 1e15, the local methods take over, or with `integer`
#' the status is `stalled`. `K` limits the solver's pivots, steps or nodes. The history and a
#' `callback` get the start and the points that it keeps.
#' To stop at a `gap`, give [as_lp_model()]'s result to [solve_milp()].
#' The optimum is global, and its status is `optimal`. A smooth problem with no constraint but its
#' bounds is left to the local methods. So is any problem without integers for which you choose a
#' `method`, or set a tolerance or a `target`.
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
