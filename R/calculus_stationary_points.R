#' Find the stationary or KKT points in a box
#'
#' @description
#' Finds the points that satisfy the first-order conditions, and tells which are minima, maxima or
#' saddle points. Without constraints, these are the points where the gradient is zero. With
#' constraints, they are the solutions of the Lagrange or Karush-Kuhn-Tucker (KKT) equations.
#' [show_steps()] writes out the whole solution.
#'
#' The search covers the box from `lower` to `upper`. The box only limits the search, and is not a
#' constraint.
#'
#' @section How the points are found:
#' The equations are solved by Newton's method, from starting points that are spread over the box.
#' No random numbers are used.
#'
#' With inequalities, this is done for every set of them that could be active, as one does by hand.
#' Every feasible solution is kept, whatever the signs of its multipliers.
#'
#' A feasible point is *irregular* if the gradients of its active constraints are linearly
#' dependent. Such a point can be optimal although it has no multipliers. So it is listed too,
#' unless those constraints are linear.
#'
#' If the solutions form a line or another connected set, that set is listed once, by one of its
#' points.
#'
#' @section Limits:
#' The search cannot prove that it has found every point. Raise `starts` if the function has many
#' hills and valleys. The search stops once it has found 500 points. There can be at most 50
#' variables and 10 inequalities.
#'
#' @inheritParams check_kkt
#' @param lower,upper The corners of the box, two finite numeric vectors. One of them may be a
#'   single number. If they have names, so do the points that `f` gets.
#' @param starts The number of starting points for each set of active constraints.
#' @param x The result.
#' @inheritParams optimlab_result
#' @return A list of class `optimlab_points`. The points that could be optimal come before the
#'   others, and each group begins with its best value of `f`.
#'   * `x`: a matrix with a row for each point.
#'   * `value`: the value of `f` at each point.
#'   * `type`: what each point is. The types are those of [classify_point()], and `"irregular"` for
#'     an irregular point that has no multipliers.
#'   * `extent`: `"point"` for an isolated solution, and otherwise `"line"` or `"set"`.
#'   * `satisfied`, `lambda`, `mu`: with constraints, whether the KKT conditions hold at each point,
#'     and the matrices of the multipliers.
#'   * `reports`: for each point, the result of [classify_point()] or [check_kkt()].
#'
#'   `as.data.frame()` puts the points in one table.
#' @seealso [plot.optimlab_points()] draws the result.
#' @family optimality conditions
#' @export
#' @examples
#' f <- function(x) x[1]^2 + x[2]^2
#' ellipse <- function(x) x[1]^2 + 2 * x[2]^2 - 1
#' stationary_points(f, c(-2, -2), c(2, 2), equality = ellipse)
#' show_steps(stationary_points(f, c(-2, -2), c(2, 2), inequality = ellipse))
#'
#' stationary_points(prod, c(0, 0), 100, maximize = TRUE, constraints = function(x) {
#'   list(budget = 2 * x[1] + 3 * x[2] <= 100, x >= 0)
#' })
stationary_points <- function(f, lower, upper, equality = NULL, inequality = NULL, ...,
                              maximize = FALSE, starts = 200, tolerance = 1e-6,
                              constraints = NULL) {
  check_call(f)
  box <- check_region(lower, upper)
  if (length(box$lower) > 50) abort("lower", "The box has over 50 variables, which is the limit.")
  starts <- check_count(starts, "starts", most = 1e6)
  tolerance <- check_examination(box$lower, tolerance, "lower")
  problem <- prepare_problem(
    environment(), f, box$inner, list(...), maximize,
    finite_start = FALSE, equality = equality, inequality = inequality, size_arg = "lower",
    constraints = constraints
  )
  on.exit(release(problem), add = TRUE)
  if (length(problem$inequality$value) > 10) {
    arg <- problem$inequality$arg
    abort(arg, "`", arg, "` has over 10 inequalities, too many to try every active set.")
  }
  constrained <- !is.null(problem$equality) || !is.null(problem$inequality)
  if (!constrained) problem$maximize <- FALSE
  found <- cpp_stationary_points(problem, box$lower, box$upper, starts, most_points, tolerance)
  points <- structure(
    collected_points(found$points, problem, constrained, maximize), maximize = maximize,
    cases = lapply(found$cases, kept_case), constraints = constraint_names(problem)
  )
  with_functions(points, problem, box)
}

most_points <- 500

collected_points <- function(found, problem, constrained, maximize) {
  reports <- lapply(
    lapply(found, `[[`, "report"), if (constrained) kkt_report else point_report, problem
  )
  field <- function(name, size) {
    matrix(as.double(unlist(lapply(reports, `[[`, name))), length(reports), size, byrow = TRUE)
  }
  members <- lapply(found, `[[`, "members")
  points <- list(
    x = field("x", length(problem$x)), value = field("value", 1)[, 1],
    type = vapply(reports, `[[`, "", "type"), extent = vapply(members, extent_of, "")
  )
  colnames(points$x) <- names(problem$x)
  possible <- points$type %in% c(goal_word(maximize), "inconclusive")
  if (constrained) {
    irregular <- !vapply(reports, function(report) report$conditions[["stationarity"]], NA)
    points$type[irregular] <- "irregular"
    points$satisfied <- vapply(reports, `[[`, NA, "satisfied")
    points$lambda <- field("lambda", length(problem$equality$value)) * ifelse(irregular, NA, 1)
    points$mu <- field("mu", length(problem$inequality$value)) * ifelse(irregular, NA, 1)
    possible <- (possible & points$satisfied) | irregular
  }
  keys <- signif(round(cbind(if (maximize) -points$value else points$value, points$x), 9), 8)
  rows <- do.call(order, c(list(!possible), asplit(keys, 2)))
  points <- lapply(c(points, list(reports = reports)), function(part) {
    if (is.matrix(part)) part[rows, , drop = FALSE] else part[rows]
  })
  structure(points, members = members[rows], class = "optimlab_points")
}

goal_word <- function(maximize) if (maximize) "maximum" else "minimum"

# `members` has points of a connected set as its rows.
extent_of <- function(members) {
  if (nrow(members) == 0) return("point")
  spread <- svd(scale(members, scale = FALSE), 0, 0)$d
  if (all(spread[-1] <= search_rounding * spread[[1]])) "line" else "set"
}

# What the working needs of one set of active constraints.
kept_case <- function(case) {
  case$solutions <- lapply(case$solutions, function(solution) {
    report <- solution$report
    c(
      report[c("x", "value", "gradient", "hessian", "jacobian", "multipliers", "constraints")],
      solution[c("verdict", "members")], stationary = report$conditions[["stationarity"]]
    )
  })
  places <- do.call(rbind, lapply(case$solutions, `[[`, "x"))
  if (!is.null(places)) {
    case$solutions <- case$solutions[do.call(order, asplit(round(places, 9), 2))]
  }
  case
}

#' @rdname stationary_points
#' @export
as.data.frame.optimlab_points <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  refuse_dots(..., passing = framing_options)
  named <- function(matrix, names) stats::setNames(as.data.frame(matrix), names)
  numbered <- function(name) named(x[[name]], sprintf("%s%d", name, seq_len(ncol(x[[name]]))))
  columns <- c(
    named(x$x, variable_names(stats::setNames(numeric(ncol(x$x)), colnames(x$x)))),
    if (!is.null(x$satisfied)) c(numbered("lambda"), numbered("mu"), x["satisfied"]),
    list(f = x$value, type = x$type), if (any(x$extent != "point")) x["extent"]
  )
  data.frame(columns, row.names = row.names)
}

#' @rdname stationary_points
#' @export
print.optimlab_points <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  count <- length(x$value)
  irregular <- sum(x$type == "irregular")
  cat_wrapped(
    "The search of the box found ", if (count == most_points) "at least ",
    counted(count - irregular, if (is.null(x$satisfied)) "point" else "feasible point"),
    " where the ",
    if (!is.null(x$satisfied)) "Lagrangian's ", "gradient is zero",
    if (irregular > 0) paste(", and", counted(irregular, "irregular point")),
    if (count > 0) ":" else "."
  )
  if (count == 0) return(invisible(x))
  table <- utils::head(as.data.frame(x), 40)
  numeric <- vapply(table, is.numeric, NA)
  table[numeric] <- lapply(table[numeric], function(column) as_digits(round(column, 9)))
  print(table)
  if (count > 40) cat("and ", count - 40, " more.\n", sep = "")
  cat_wrapped(
    if (any(x$mu < 0, na.rm = TRUE)) "A negative mu fails dual feasibility. ",
    if ("irregular" %in% x$type) "An irregular point has no multipliers, but may be optimal. ",
    if (any(x$extent != "point")) "A line or a set of solutions is shown by one of its points. ",
    "`show_steps()` writes out the solution."
  )
  invisible(x)
}
