#' The simplex method from vertex to vertex
#'
#' Solves a linear program by walking along the edges of its feasible region, and keeps every
#' quantity of the calculation by hand. It works on the inequality form: maximise `c'x` subject to
#' `Ax <= b`.
#'
#' @section One step:
#' A *basic selection* `B` is a choice of as many linearly independent rows as there are variables.
#' `A_B` is the matrix of those rows.
#'
#' 1. The vertex `v` is the point at which the rows of `B` hold with equality.
#' 2. Compute `u' = c' A_B^-1`. If `u >= 0`, then `v` is optimal.
#' 3. Otherwise a row with a negative entry in `u` leaves `B`. The direction `d` is minus that row's
#'    column of `A_B^-1`.
#' 4. Move along `v + lambda d`. The first row that stops the move enters `B`. If no row stops it,
#'    the problem is unbounded.
#'
#' If a selection occurs a second time, Bland's rule takes over, so the method cannot cycle.
#'
#' @section The model:
#' Rows are numbered as in `lp_form(model, "inequality")`, with your own rows first and the bounds
#' last. A minimisation is solved by maximising the negated costs. A model with integer variables
#' needs `relax = TRUE`.
#'
#' The method uses dense matrices, and takes up to 200 variables and 2,000 rows. Its result is
#' proved as in [solve_lp()].
#'
#' @inheritParams solve_lp
#' @inheritParams simplex_algorithm
#' @param basis The numbers of the rows of a feasible basic selection to start from.
#' @param start A vertex to start from, in place of `basis`. If you give neither, the method starts
#'   at the origin if that is a vertex, and otherwise finds one.
#' @param K The greatest number of steps.
#' @param control A named list with any of `max_time`, `history`, `progress` and `callback`; see
#'   [optimlab_control()].
#' @return An [optimlab_result] with the vertices in `x_hist`. `duals`, `reduced_costs`, `slacks`,
#'   `ray`, `conflict` and `certificate` are as in [solve_lp()].
#'
#'   `steps` prints as a worked solution. Each step is a list with the fields `basis`, `inverse`,
#'   `vertex`, `u`, `leaving`, `direction`, `rates` (the product `Ad`), `ratios`, `entering` and
#'   `lambda`. Once the steps hold two million numbers, later ones are left out.
#' @inherit transportation_model references
#' @export
#' @examples
#' model <- lp_model(rbind(c(-1, 1), c(1, 2), c(2, -3)), c(1, 8, 2), c(2, 1))
#' walk <- vertex_simplex(model, basis = c(1, 2))
#' walk$steps
#' plot(vertex_simplex(model))
vertex_simplex <- function(model, ..., basis = NULL, start = NULL, rule = "dantzig", K = Inf,
                           control = list(), relax = FALSE) {
  model <- lp_from_arguments(model, list(...), vertex_simplex)
  problem <- lp_problem(model, K, control)
  problem$relaxed <- check_relax(relax, problem$model, "`vertex_simplex()`")
  form <- problem$form <- lp_dense_form(problem$model)
  problem$rule <- check_pivot_rule(rule)
  if (!is.null(basis) && !is.null(start)) abort("start", "Give `basis` or `start`, not both.")
  problem$basis <- lp_check_selection(basis, form)
  problem$start <- lp_check_start(start, problem$model)
  run_solver(problem, NA, cpp_vertex_simplex, function(raw) {
    lp_check_began(raw$bad_start, if (is.null(basis)) "start" else "basis")
    raw$duals <- lp_on_model_rows(raw$duals, form, problem$model)
    raw$certificate <- lp_on_model_rows(raw$certificate, form, problem$model)
    steps <- lapply(raw$steps, structure, class = "vertex_step")
    extra <- c(lp_proof(raw, problem$model), list(steps = steps))
    with_form(lp_result(raw, "vertex simplex", problem, extra), form)
  })
}

# The inequality form as a maximisation over `<=` rows, in a dense matrix.
lp_dense_form <- function(model) {
  if (length(model$cost) > 200 || length(model$rhs) > 2000) {
    abort(
      "model", "`model` is too large for this method, which takes up to 200 variables and 2,000 ",
      "rows; use solve_lp() or solve_milp()."
    )
  }
  plain <- lp_with_plain_rows(model, "<=")
  list(
    rows = unname(as.matrix(plain$model)), rhs = unname(plain$model$rhs),
    cost = unname(model$cost) * if (model$maximize) 1 else -1, source = plain$source,
    sign = plain$sign
  )
}

lp_on_model_rows <- function(weights, form, model) {
  if (length(weights) == 0) return(numeric(length(model$rhs)))
  as.double(
    tapply(weights * form$sign, factor(form$source, seq_along(model$rhs)), sum, default = 0)
  )
}

lp_check_selection <- function(basis, form) {
  if (is.null(basis)) return(NULL)
  n <- length(form$cost)
  if (!is.numeric(basis) || length(basis) != n || !all(basis %in% seq_along(form$rhs))) {
    abort_expected("basis", paste(counted(n, "row number"), "from 1 to", length(form$rhs)), basis)
  }
  as.double(basis)
}

lp_check_began <- function(reason, arg) {
  if (reason == "") return(invisible())
  if (reason == "no_vertices") {
    abort(
      "model",
      "`model` has no vertices, since its feasible region contains a whole line; bound the ",
      "variables, or use `lp_form(model, \"canonical\")`."
    )
  }
  abort(arg, "`", arg, "` ", c(
    dependent = "has rows that are not independent.",
    infeasible = "gives a point outside the feasible region.",
    not_a_vertex = "is not a vertex: too few rows are tight there."
  )[[reason]])
}
