#' Check the Karush-Kuhn-Tucker conditions
#'
#' @description
#' Checks whether a point satisfies the Karush-Kuhn-Tucker (KKT) conditions of a problem with
#' constraints, and prints the reasoning. It finds the multipliers, and checks the four conditions
#' one by one. It then applies the second-order test, to tell whether the point is a minimum, a
#' maximum or a saddle point.
#'
#' @section The multipliers:
#' The Lagrangian is `f + sum(lambda * equality) + sum(mu * inequality)`. When maximising, `-f`
#' takes the place of `f`, so `mu` should be non-negative in either case.
#'
#' A constraint is *active* if it holds with equality at the point. The multipliers of the active
#' constraints are fitted by least squares, so that the gradient of the Lagrangian is as near to
#' zero as it can be. The other multipliers are zero. What counts as zero depends on `tolerance`, as
#' in [classify_point()].
#'
#' @section The type of the point:
#' The second-order test looks at the Hessian of the Lagrangian on the *tangent space*, which holds
#' the directions along the active constraints.
#'
#' The field `type` says what the point is, whether you minimise or maximise. For example, if you
#' minimise and the point is a constrained maximum, its type is `"maximum"`, although its negative
#' `mu` fails the conditions.
#'
#' @inheritParams classify_point
#' @inheritParams gradient_descent
#' @param equality,inequality Functions of the point that return a vector. They stand for the
#'   constraints `equality(x) = 0` and `inequality(x) <= 0`. If an element is a comparison, such as
#'   `sum(x) >= 1`, it has to hold as it is written.
#' @param constraints A function of the point that returns comparisons, such as
#'   `list(budget = sum(x) <= 1)`; see [optimlab_models].
#' @param x The point: a numeric vector, or a named list of vectors and arrays.
#' @param ... Named data. Each goes to those of your functions that have an argument of that name.
#' @param lower,upper Bounds: one number for all the variables, or one for each. They count as
#'   inequalities.
#' @return A list of class `optimlab_kkt`, which prints the reasoning. [show_steps()] adds the
#'   formulas.
#'   * `conditions`: whether each of `stationarity`, `primal_feasibility`, `dual_feasibility` and
#'     `complementary_slackness` holds.
#'   * `satisfied`: whether all four hold.
#'   * `lambda`, `mu`: the multipliers. Those of the bounds are `mu_lower` and `mu_upper`.
#'   * `constraints`: a data frame with each constraint's value, whether it is active, and its
#'     multiplier.
#'   * `jacobian`: the gradients of the constraints, as rows.
#'   * `duals`, `slacks`: with the argument `constraints`, these are given under the names of its
#'     comparisons; see [optimlab_models].
#'   * `residual`: the gradient of the Lagrangian.
#'   * `regular`: whether the gradients of the active constraints are linearly independent.
#'   * `tangent`: a matrix whose columns are a basis of the tangent space.
#'   * The fields of [classify_point()], among them `type`. Here `hessian` is the Hessian of the
#'     Lagrangian, and `eigenvalues` and `minors` are those of its restriction to the tangent space.
#' @inherit gradient_descent references
#' @seealso [plot.optimlab_points()] draws the result.
#' @family optimality conditions
#' @export
#' @examples
#' f <- function(x) x[1]^2 + x[2]^2
#' ellipse <- function(x) x[1]^2 + 2 * x[2]^2 - 1
#' check_kkt(f, c(0, sqrt(1 / 2)), equality = ellipse)
#' check_kkt(f, c(1, 0), inequality = ellipse)
check_kkt <- function(f, x, equality = NULL, inequality = NULL, ..., lower = -Inf, upper = Inf,
                      maximize = FALSE, tolerance = 1e-6, constraints = NULL) {
  check_call(f)
  point <- flat_start(x, lower, upper)
  tolerance <- check_examination(point$x, tolerance)
  problem <- prepare_problem(
    environment(), f, point$x, list(...), maximize,
    equality = equality, inequality = inequality, constraints = constraints, shape = point$shape
  )
  on.exit(release(problem), add = TRUE)
  # A point outside its bounds is an answer here, not an error.
  problem[c("lower", "upper")] <- check_box(point$lower, point$upper, problem$x)
  with_functions(kkt_report(cpp_examine(problem, tolerance), problem), problem)
}

# The `kind` and the `name` of each row of a report.
constraint_names <- function(problem) {
  listing <- constraint_listing(problem)
  labels <- listing$label[order(listing$row)]
  is_equality <- seq_along(labels) <= length(problem$equality$value)
  variables <- variable_names(problem$x)
  names <- list(
    equality = labels[is_equality], inequality = labels[!is_equality],
    lower = variables[is.finite(problem$lower)], upper = variables[is.finite(problem$upper)]
  )
  data.frame(kind = rep(names(names), lengths(names)), name = as.character(unlist(names)))
}

# `multipliers` has those of the equalities, the inequalities, and the finite bounds.
multiplier_fields <- function(multipliers, problem) {
  sizes <- c(
    length(problem$equality$value), length(problem$inequality$value),
    sum(is.finite(problem$lower)), sum(is.finite(problem$upper))
  )
  parts <- split(multipliers + 0, factor(rep(1:4, sizes), 1:4))
  by_variable <- function(bound, values) replace(0 * problem$x, is.finite(bound), values)
  c(
    list(lambda = parts[[1]], mu = parts[[2]]),
    if (sum(sizes[3:4]) > 0) {
      list(
        mu_lower = by_variable(problem$lower, parts[[3]]),
        mu_upper = by_variable(problem$upper, parts[[4]])
      )
    }
  )
}

kkt_report <- function(raw, problem) {
  table <- constraint_names(problem)
  table[c("value", "active", "multiplier")] <- list(
    raw$constraints, raw$active, raw$multipliers + 0
  )
  multipliers <- multiplier_fields(raw$multipliers, problem)
  x <- label_by_variable(raw$x, problem$x)
  structure(
    c(
      list(satisfied = all(raw$conditions)), multipliers, shared_report(raw, problem),
      raw[c("conditions", "jacobian", "residual", "regular", "tangent")],
      list(constraints = table, maximize = problem$maximize),
      comparison_fields(problem, x, c(multipliers$lambda, multipliers$mu))
    ),
    class = "optimlab_kkt"
  )
}

#' @rdname check_kkt
#' @export
print.optimlab_kkt <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  report <- as_written(x)
  cat_working(
    c(location_lines(report), sign_lines(report$maximize)), constraint_lines(report),
    kkt_lines(report), curvature_test_lines(report), verdict_lines(report),
    fractions = !has_decimals(report$x)
  )
  invisible(x)
}
