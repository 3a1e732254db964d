#' Find the stationary or KKT points in a box
#'
#' Solves the first-order conditions by Newton's method from points spread evenly over a box, and
#' classifies each solution. With inequalities it does so for every set of them that could be
#' active, as one does by hand, and keeps the feasible solutions whatever the signs of their
#' multipliers. The box only limits the search, and is not a constraint.
#'
#' The search uses no random numbers. It cannot prove that it has missed nothing, so raise `starts`
#' if the function has many features. It stops at 500 points, and allows 50 variables and 10
#' inequalities.
#'
#' @inheritParams check_kkt
#' @param lower,upper The corners of the box, finite numeric vectors. One may be a single number.
#'   Names reach `f`.
#' @param starts The number of starting points for each set of active constraints.
#' @param x The result.
#' @inheritParams optimlab_result
#' @return A list of class `optimlab_points`, in order of the value of `f`:
#'   * `x`: a matrix with a row for each point.
#'   * `value`, `type`: the value of `f` at each, and what it is.
#'   * With constraints, `satisfied`, and the matrices `lambda` and `mu`.
#'   * `reports`: for each point, what [classify_point()] or [check_kkt()] gives.
#'
#'   `as.data.frame()` puts them in one table.
#' @seealso [plot.optimlab_points()] draws the result.
#' @family optimality conditions
#' @export
#' @examples
#' f <- function(x) x[1]^2 + x[2]^2
#' ellipse <- function(x) x[1]^2 + 2 * x[2]^2 - 1
#' stationary_points(f, c(-2, -2), c(2, 2), equality = ellipse)
#' stationary_points(f, c(-2, -2), c(2, 2), inequality = ellipse)
stationary_points <- function(f, lower, upper, equality = NULL, inequality = NULL, ...,
                              maximize = FALSE, starts = 200, tolerance = 1e-6) {
  check_call(f)
  box <- check_region(lower, upper)
  if (length(box$lower) > 50) abort("lower", "The box has over 50 variables, which is the limit.")
  starts <- check_count(starts, "starts", most = 1e6)
  tolerance <- check_examination(box$lower, tolerance, "lower")
  problem <- prepare_problem(
    environment(), f, box$inner, list(...), maximize,
    finite_start = FALSE, equality = equality, inequality = inequality, size_arg = "lower"
  )
  on.exit(release(problem), add = TRUE)
  if (length(problem$inequality$value) > 10) {
    abort("inequality", "`inequality` has over 10 values, too many to try every active set.")
  }
  constrained <- !is.null(equality) || !is.null(inequality)
  if (!constrained) problem$maximize <- FALSE
  found <- cpp_stationary_points(problem, box$lower, box$upper, starts, most_points, tolerance)
  reports <- lapply(found, if (constrained) kkt_report else point_report, problem)
  with_functions(collected_points(reports, problem, constrained), problem, box)
}

most_points <- 500

collected_points <- function(reports, problem, constrained) {
  field <- function(name, size) {
    matrix(as.double(unlist(lapply(reports, `[[`, name))), length(reports), size, byrow = TRUE)
  }
  keys <- signif(round(cbind(field("value", 1), field("x", length(problem$x))), 9), 8)
  reports <- reports[do.call(order, as.data.frame(keys))]
  points <- list(
    x = field("x", length(problem$x)), value = field("value", 1)[, 1],
    type = vapply(reports, `[[`, "", "type")
  )
  colnames(points$x) <- names(problem$x)
  if (constrained) {
    points$satisfied <- vapply(reports, `[[`, NA, "satisfied")
    points$lambda <- field("lambda", length(problem$equality$value))
    points$mu <- field("mu", length(problem$inequality$value))
  }
  structure(c(points, list(reports = reports)), class = "optimlab_points")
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
    list(f = x$value, type = x$type)
  )
  data.frame(columns, row.names = row.names)
}

#' @rdname stationary_points
#' @export
print.optimlab_points <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  count <- length(x$value)
  equations <- if (is.null(x$satisfied)) "gradient" else "gradient of the Lagrangian"
  cat_wrapped(
    "The ", equations, " is zero at ", if (count == most_points) "at least ",
    counted(count, if (is.null(x$satisfied)) "point" else "feasible point"), " found in the box",
    if (count > 0) ":" else "."
  )
  if (count == 0) return(invisible(x))
  table <- utils::head(as.data.frame(x), 40)
  numeric <- vapply(table, is.numeric, NA)
  table[numeric] <- lapply(table[numeric], function(column) as_digits(round(column, 9)))
  print(table)
  if (count > 40) cat("and ", count - 40, " more.\n", sep = "")
  if (any(x$satisfied %in% FALSE)) cat("A negative mu fails dual feasibility.\n")
  cat("`$reports` has the reasoning for each.\n")
  invisible(x)
}
