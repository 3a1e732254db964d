#' Check the Karush-Kuhn-Tucker conditions
#'
#' Finds the multipliers of the Lagrangian `f + sum(lambda * equality) + sum(mu * inequality)` at a
#' point, checks the four conditions one by one, and applies the second-order test on the tangent
#' space. When maximising, `-f` takes the place of `f`, so `mu` should still be non-negative.
#'
#' The multipliers of the active constraints are fitted by least squares, and the others are zero.
#' `type` tells what the point is whichever way you optimise: a constrained maximum has the type
#' `"maximum"` even when its negative `mu` fails the conditions for a minimum. The tolerance works
#' as in [classify_point()].
#'
#' @inheritParams classify_point
#' @inheritParams gradient_descent
#' @param equality,inequality Functions of the point that return a vector, for the constraints
#'   `equality(x) = 0` and `inequality(x) <= 0`. A comparison among its elements, such as
#'   `sum(x) >= 1`, has to hold as it is written.
#' @param constraints A function of the point that returns comparisons, such as
#'   `list(budget = sum(x) <= 1)`; see [optimlab_models].
#' @param x The point: a numeric vector, or a named list of vectors and arrays.
#' @param ... Named data, which go to each function that has an argument of that name.
#' @param lower,upper Bounds: one number, or one for each variable. They count as inequalities.
#' @return A list of class `optimlab_kkt`, which prints the reasoning.
#'   * `satisfied`: whether all four `conditions` hold, which are `stationarity`,
#'     `primal_feasibility`, `dual_feasibility` and `complementary_slackness`.
#'   * `lambda`, `mu`: the multipliers. With bounds, also `mu_lower` and `mu_upper`.
#'   * `constraints`: a data frame of each one's value, whether it is active, and its multiplier.
#'     `jacobian` has their gradients as rows.
#'   * `duals`, `slacks`: only with the argument `constraints`, and under its names.
#'   * `residual`: the gradient of the Lagrangian.
#'   * `regular`: whether the gradients of the active constraints are independent.
#'   * `tangent`: a basis of the tangent space, by columns.
#'   * The fields of [classify_point()], among them `type`. `hessian` is that of the Lagrangian, and
#'     `eigenvalues` and `minors` are those of its restriction to the tangent space.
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
  report <- kkt_report(cpp_examine(problem, tolerance), problem)
  fields <- comparison_fields(problem, problem$x, c(report$lambda, report$mu))
  report[names(fields)] <- fields
  with_functions(report, problem)
}

constraint_table <- function(raw, problem) {
  listing <- constraint_listing(problem)
  labels <- listing$label[order(listing$row)]
  is_equality <- seq_along(labels) <= length(problem$equality$value)
  variables <- variable_names(problem$x)
  names <- list(
    equality = labels[is_equality], inequality = labels[!is_equality],
    lower = variables[is.finite(problem$lower)], upper = variables[is.finite(problem$upper)]
  )
  data.frame(
    kind = rep(names(names), lengths(names)), name = as.character(unlist(names)),
    value = raw$constraints, active = raw$active, multiplier = raw$multipliers + 0
  )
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
  structure(
    c(
      list(satisfied = all(raw$conditions)), multiplier_fields(raw$multipliers, problem),
      shared_report(raw, problem), raw[c(
        "conditions", "jacobian", "residual", "regular", "tangent"
      )],
      list(constraints = constraint_table(raw, problem), maximize = problem$maximize)
    ),
    class = "optimlab_kkt"
  )
}

#' @rdname check_kkt
#' @export
print.optimlab_kkt <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  cat_point(x)
  cat(
    "The gradient of ", if (x$maximize) "-f" else "f", " is ", as_tuple(x$gradient), ".\n", sep = ""
  )
  cat_constraints(x)
  if (!x$regular) cat("The gradients of the active constraints are not independent.\n")
  verdicts <- ifelse(x$conditions, "holds", "FAILS")
  signed <- x$constraints$kind != "equality"
  cat("\n")
  cat_wrapped(
    "1. Stationarity ", verdicts[[1]], ": the Lagrangian's gradient is ", as_tuple(x$residual), "."
  )
  cat_wrapped("2. Primal feasibility ", verdicts[[2]], ": it needs h = 0 and g <= 0.")
  cat_wrapped(
    "3. Dual feasibility ", verdicts[[3]], ": ",
    if (any(signed)) "it needs mu >= 0." else "there is no inequality."
  )
  cat_wrapped(
    "4. Complementary slackness ", verdicts[[4]], ": ",
    if (any(signed)) "it needs mu * g = 0." else "there is no inequality."
  )
  cat(
    "The conditions for a ", if (x$maximize) "maximum" else "minimum", " are ",
    if (!x$satisfied) "not ", "satisfied.\n", sep = ""
  )
  if (nearly_holds(x)) {
    cat_wrapped("They nearly hold. If `x` was rounded, raise `tolerance`, for instance to 1e-3.")
  }
  if (x$type != "not_stationary" && x$smooth && !is.null(x$hessian)) cat_tangent_test(x)
  if (x$type == "saddle" && any(x$constraints$multiplier[signed] < 0)) {
    cat_wrapped("A negative mu means that f improves on leaving that constraint, into the region.")
  }
  cat_conclusion(x, if (x$regular || !x$conditions[["primal_feasibility"]]) {
    "the point is not a feasible stationary point"
  } else {
    "the conditions fail, but the point is not regular, so it may still be optimal"
  })
  invisible(x)
}

# As they would at a solution that was typed in with three decimals.
nearly_holds <- function(report, share = 5e-3) {
  table <- report$constraints
  reach <- drop(abs(report$jacobian) %*% pmax(abs(report$x), 1))
  near <- abs(table$value) <= share * reach
  if (report$satisfied || anyNA(c(near, report$gradient))) return(FALSE)
  normals <- t(report$jacobian[near, , drop = FALSE])
  residual <- if (any(near)) qr.resid(qr(normals), report$gradient) else report$gradient
  report$conditions[["dual_feasibility"]] &&
    all(near | (table$kind != "equality" & table$value < 0)) &&
    max(abs(residual)) <= share * max(abs(c(report$gradient, report$hessian)), na.rm = TRUE)
}

cat_constraints <- function(report) {
  table <- report$constraints
  if (nrow(table) == 0) return(invisible())
  shown <- utils::head(which(table$active | table$kind %in% c("equality", "inequality")), 20)
  if (length(shown) == 0) return(cat("No bound is active.\n"))
  table <- table[shown, ]
  table$gradient <- apply(report$jacobian[shown, , drop = FALSE], 1, as_tuple)
  table$value <- as_digits(round(table$value, 12))
  table$multiplier <- as_digits(table$multiplier)
  cat("\n")
  print(table[c("kind", "name", "value", "active", "gradient", "multiplier")], row.names = FALSE)
}

cat_tangent_test <- function(report) {
  if (ncol(report$tangent) == 0) {
    return(cat("\nSecond order: the binding constraints leave no direction to move in.\n"))
  }
  cat("\nSecond order: the Hessian of the Lagrangian is\n")
  cat_matrix(report$hessian)
  cat("The tangent space is spanned by the rows of\n")
  cat_matrix(t(report$tangent))
  cat("On it, the Hessian is\n")
  cat_matrix(crossprod(report$tangent, report$hessian %*% report$tangent))
  cat_curvature(report)
}
