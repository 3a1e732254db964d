#' Use the result of your own method
#'
#' @description
#' Turns the result of a method that you have programmed yourself into a result of this package. You
#' can then pass it to [plot()], [animate_run()], [show_steps()] and the rest.
#'
#' Your method should return a list of the five fields that the lectures' code returns: `x_opt`,
#' `f_opt`, `x_hist`, `f_hist` and `t_eval`.
#'
#' @section What is taken from the list:
#' * Rows of `NA` at the end of the history, which your method never filled, are dropped.
#' * Another field is kept if its name ends in `_k` and it has a number for each row. The `A_k` and
#'   `t_k` of annealing are such fields.
#' * A count in the field `evaluations` is kept. Without one, `evaluations` is `NA`.
#'
#' The status is `stopped`, since nothing is known about why the run ended.
#'
#' @section Where it is not needed:
#' [compare_runs()], [convergence_rate()] and [check_steps()] also take the plain list.
#' [multi_start()] and [compare_methods()] take the function that returns it.
#'
#' @param list A list with the five fields, of which `t_eval` may be left out. `x_hist` has a row
#'   for each iterate, and its first row is the start.
#' @param f The function that the method was run on. Plots then show its contours. Its value at the
#'   start must be `f_hist[1]`.
#' @param ... Named data for `f`.
#' @param method A name for titles and legends.
#' @param maximize Whether the method looked for a maximum. By default this is `TRUE` if `f_opt` is
#'   the largest value in `f_hist`, unless all those values are equal.
#' @return An [optimlab_result].
#' @export
#' @examples
#' halving <- function(f, x, K = 8) {
#'   started <- Sys.time()
#'   x_hist <- outer(0.5^(seq_len(K) - 1), x)
#'   f_hist <- apply(x_hist, 1, f)
#'   list(
#'     x_opt = x_hist[which.min(f_hist), ], f_opt = min(f_hist), x_hist = x_hist, f_hist = f_hist,
#'     t_eval = Sys.time() - started
#'   )
#' }
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' mine <- as_run(halving(bowl, c(3, 4)), bowl, method = "halving")
#' mine
#' plot(compare_runs(mine, gradient_descent(bowl, c(3, 4))))
as_run <- function(list, f = NULL, ..., method = "own method", maximize = NULL) {
  if (missing(list)) abort_missing("list")
  if (!is.null(maximize)) check_flag(maximize, "maximize")
  run <- own_run(list, "list", maximize)
  run$method <- check_text(method, "method")
  if (is.null(f)) {
    refuse_dots(...)
    return(run)
  }
  dots <- base::list(...)
  check_signature(check_function(f, "f"), dots, environment())
  f <- with_dots(f, dots)
  start <- run$x_hist[1, ]
  values <- restoring_stream(replicate(2, returned_numbers(f(start), "f", 1)))
  noisy <- !identical(values[[1]], values[[2]])
  if (!noisy && !are_same_values(values[[1]], run$f_hist[[1]], run$f_hist)) {
    abort(
      "f", "`f` is ", as_digits(values[[1]], 7), " at the start, but `f_hist` begins with ",
      as_digits(run$f_hist[[1]], 7), ".\nGive the function that the method was run on."
    )
  }
  structure(run, objective = cpp_pack(base::list(f = f))$f)
}

lecture_fields <- c("x_opt", "f_opt", "x_hist", "f_hist")

# Also if a field is lacking, which own_run() then names.
is_lecture_result <- function(x) {
  is.list(x) && !is.object(x) && any(lecture_fields %in% names(x))
}

is_run <- function(x) inherits(x, "optimlab_result") || is_lecture_result(x)

# The student's own runs have no class of their own, and perhaps no function.
is_on_function <- function(run) !is.null(attr(run, "objective")) || length(class(run)) == 1

own_run <- function(fields, arg, maximize = NULL) {
  if (!is.list(fields) || !all(lecture_fields %in% names(fields))) {
    lacking <- if (is.list(fields)) setdiff(lecture_fields, names(fields))
    abort_expected(
      arg, paste("a list with the fields", backticked(lecture_fields)), fields,
      if (is.list(fields)) paste0("It lacks ", backticked(lacking), ".")
    )
  }
  field <- function(name) paste0(if (arg != "...") paste0(arg, "$"), name)
  x_opt <- check_point(fields[["x_opt"]], field("x_opt"), finite = FALSE)
  f_opt <- check_point(fields[["f_opt"]], field("f_opt"), finite = FALSE)
  if (length(f_opt) != 1) abort_expected(field("f_opt"), "a single number", f_opt)
  x_hist <- iterate_matrix(fields[["x_hist"]], field("x_hist"), x_opt)
  if (is.null(names(x_opt))) names(x_opt) <- colnames(x_hist)
  colnames(x_hist) <- names(x_opt)
  rows <- seq_len(nrow(x_hist))
  f_hist <- unname(check_point(unlist(fields[["f_hist"]]), field("f_hist"), finite = FALSE))
  if (length(f_hist) < length(rows) || !all(is.na(f_hist[-rows]))) {
    abort_expected(
      field("f_hist"), paste(counted(length(rows), "value"), "like the rows of `x_hist`"), f_hist
    )
  }
  is_series <- function(values) is.numeric(values) && length(values) == length(f_hist)
  series <- Filter(is_series, unclass(fields)[grep("_k$", names(fields))])
  if (is.null(maximize)) {
    values <- f_hist[is.finite(f_hist)]
    maximize <- isTRUE(all(f_opt >= values) && any(f_opt > values))
  }
  number <- function(value) if (is_number(value)) as.double(value) else NA_real_
  seconds <- fields[["t_eval"]]
  if (inherits(seconds, "difftime")) seconds <- as.double(seconds, units = "secs")
  structure(class = "optimlab_result", c(
    list(x_opt = x_opt, f_opt = unname(f_opt), x_hist = x_hist, f_hist = f_hist[rows]),
    lapply(series, function(values) as.double(values[rows])),
    list(
      t_eval = as.difftime(number(seconds), units = "secs"), status = "stopped",
      message = "Your own function made this run.", iterations = length(rows) - 1,
      evaluations = number(fields[["evaluations"]]), method = "own method", maximize = maximize
    )
  ))
}

# Iterates as a matrix with a column for each variable of `x`, without unfilled rows at the end.
iterate_matrix <- function(value, arg, x) {
  points <- as_rows(value, length(x))
  if (is.data.frame(points)) points <- as.matrix(variable_columns(points, x))
  if (!is.numeric(points) || !is.matrix(points) || ncol(points) != length(x)) {
    shape <- paste("numbers, with a row for each iterate and", counted(length(x), "column"))
    abort_expected(arg, shape, if (is.null(points)) value else points)
  }
  order <- name_order(colnames(points), variable_names(x), arg)
  if (!is.null(order)) points <- points[, order, drop = FALSE]
  filled <- which(rowSums(!is.na(points) | is.nan(points)) > 0)
  if (length(filled) == 0) abort(arg, "`", arg, "` has no iterates.")
  rownames(points) <- NULL
  points[seq_len(max(filled)), , drop = FALSE] + 0
}

as_rows <- function(value, n) {
  if (is.numeric(value) && is.null(dim(value))) {
    return(if (n == 1) matrix(value) else rbind(value, deparse.level = 0))
  }
  if (is.matrix(value) && ncol(value) > n && !is.null(colnames(value))) return(as.data.frame(value))
  if (is.list(value) && !is.data.frame(value)) listed_points(value, n) else value
}

listed_points <- function(value, n) {
  value <- unname(Filter(Negate(is.null), value))
  if (!all(vapply(value, is.numeric, NA) & lengths(value) == n) || length(value) == 0) return(NULL)
  labels <- names(drop(value[[1]]))
  do.call(rbind, lapply(value, function(point) in_order_of(c(drop(point)), "x_hist", labels)))
}

# A table of iterates may also number its rows and give their values.
variable_columns <- function(table, x) {
  if (ncol(table) <= length(x)) return(table)
  at <- match_labels(variable_names(x), names(table))
  if (!anyNA(at)) return(table[at])
  table[!grepl("^(k|step|iteration|f|.*_k)$", names(table))]
}
