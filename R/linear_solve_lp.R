#' Solve a linear program
#'
#' Solves a linear program of any size, and gives the optimum with its dual prices and sensitivity
#' ranges. If there is no optimum, the result shows why the model is infeasible or unbounded. A
#' model with integer variables is passed on to [solve_milp()], whose result has no duals or ranges,
#' unless you ask for the relaxation with `relax = TRUE`.
#'
#' @section Methods:
#' * `"dual"` is the dual simplex method. Its basic solutions are infeasible until the last.
#' * `"primal"` first reaches any vertex, and then improves it by the primal simplex method.
#' * `"interior"` is the interior-point method of [solve_qp()]. It passes through the inside of the
#'   feasible region, usually in a few dozen iterations whatever the size, and ends in the middle of
#'   the set of optimal points. A last stage, the *crossover*, moves to an optimal vertex, so the
#'   result has a basis and ranges too.
#' * `"auto"`, the default, is the dual simplex method with two short cuts for large models.
#'
#' The first short cut is to change to the interior-point method during the run, if the pivots have
#' become so costly that this promises to be quicker. The second is *sifting*, for a model with over
#' 10,000 variables and more than 20 for each row. Sifting solves the model with a few of its
#' variables, and adds others whose reduced costs show that they would help.
#'
#' Before the method runs, the model is scaled and *presolved*: rows and variables that can be
#' settled at once are removed. The last pivots are always made on your own model.
#'
#' Presolve and both short cuts are left out if you give `start`, `K` or a callback, or ask for a
#' history. `presolve = FALSE` also rules out the change to the interior-point method.
#'
#' For readers who know the literature: this is the revised simplex method on a sparse LU
#' factorisation with Forrest-Tomlin updates. The dual method uses steepest-edge pricing and a
#' Harris ratio test with bound flipping. It perturbs the costs to avoid stalling, and the primal
#' method removes the effect of that at the end.
#'
#' @section Accuracy:
#' The statuses `optimal`, `infeasible` and `unbounded` are each proved on your own data before they
#' are reported. In that proof a sum, such as the left side of a constraint, may be wrong by 1e-9
#' times the size of its terms. A model that is too ill-conditioned for this is allowed 1e-7. If
#' that fails too, the status is `stalled`.
#'
#' @section Why a model is infeasible:
#' The result's `conflict` is a list of a few `constraints`, and of `lower` and `upper` bounds of
#' variables, that cannot all hold. Each is given by its position. If you leave out any one of these
#' constraints, the rest can hold, unless the model is too large for that to be checked cheaply. The
#' model may have other conflicts too.
#'
#' The proof is `certificate`, which has a weight for each row. Add up the rows with these weights,
#' and you get an inequality that no point within the bounds satisfies. A positive weight applies to
#' the row's upper limit, and a negative weight to its lower limit.
#'
#' @param model An [lp_model()].
#' @param ... Empty, unless `model` is a constraint matrix. It then holds the other arguments of
#'   [lp_model()], as in `solve_lp(A, b, c)`.
#' @param method `"auto"`, `"dual"`, `"primal"` or `"interior"`; see Methods.
#' @param start An earlier result, or its `basis`, to start from. Since that run, the model's
#'   numbers may have changed, and rows or variables may have been added at the end. The
#'   interior-point method takes no start.
#' @param presolve Whether to simplify the model first; see Methods.
#' @param sensitivity `FALSE` saves the time of computing `cost_ranges` and `rhs_ranges`.
#' @param K The greatest number of pivots. It also limits the iterations of the interior-point
#'   method.
#' @param control A named list with any of `max_time`, `history`, `progress` and `callback`; see
#'   [optimlab_control()].
#' @param relax `TRUE` solves the relaxation, in which integer variables may be fractional. The
#'   result then says so in its message, and has the field `relaxed = TRUE`.
#' @return An [optimlab_result], whose `f_opt` includes the objective's constant. If a limit stops
#'   the run at an infeasible point, `x_opt` is `NA`.
#'
#'   By default `x_hist` has only the final point. If `control$history` is `TRUE` or a number of
#'   rows, it has the basic solution after each pivot. With `method = "interior"` the iterates of
#'   that method come first, and they are always kept if the model is small enough to
#'   [draw][plot.lp_model].
#'
#'   An optimal result also has:
#'   * `duals`: the change in `f_opt` for each unit that is added to a right-hand side.
#'   * `reduced_costs`: the change in `f_opt` for each unit that is added to the bound on which a
#'     variable lies.
#'   * `slacks`: each row's right-hand side minus its left side.
#'   * `rhs_ranges`, `cost_ranges`: the interval within which one right-hand side, or one cost, can
#'     move while the basis stays optimal. If a row has two limits, they move together.
#'
#'   The other fields are:
#'   * `basis`: a list that gives the state of each of the `columns` and `rows`. The state is
#'     `"basic"`, at the `"lower"` or `"upper"` limit, or `"zero"` for a free one that is not basic.
#'     A stopped run can be resumed from its basis, through `start`. A run has no basis if it
#'     stopped during presolve or the interior-point method.
#'   * `pivots`, if the interior-point method ran: the number of simplex pivots. `iterations` then
#'     counts the interior-point steps.
#'   * `ray`, if the model is unbounded: a direction in which the objective improves without limit,
#'     starting from the last row of `x_hist`.
#'   * `conflict` and `certificate`, if the model is infeasible; see below.
#' @seealso [simplex_algorithm()] and [vertex_simplex()] show each step. [solve_milp()] and
#'   [solve_qp()] solve integer and quadratic programs.
#' @export
#' @examples
#' workshop <- lp_model(
#'   rbind(wood = c(2, 1), hours = c(1, 3)), c(10, 15), c(tables = 3, chairs = 2)
#' )
#' plan <- solve_lp(workshop)
#' plan
#' plan[c("duals", "rhs_ranges", "cost_ranges")]
#'
#' workshop$rhs["wood"] <- 40
#' solve_lp(workshop, start = plan)
solve_lp <- function(model, ..., method = "auto", start = NULL, presolve = TRUE, sensitivity = TRUE,
                     K = Inf, control = list(), relax = FALSE) {
  model <- lp_from_arguments(model, list(...), solve_lp)
  problem <- lp_problem(model, K, NULL)
  if (!check_flag(relax, "relax") && any(problem$model$integer)) {
    own <- intersect(c("method", "presolve", "sensitivity", "K"), names(match.call()))
    if (length(own) > 0) abort_integer(paste0("`", own[[1]], "`"))
    return(solve_milp(model, start = start, control = control))
  }
  problem$control <- check_control(control, lp_options)
  problem$relaxed <- any(problem$model$integer)
  problem$method <- check_choice(method, "method", c("auto", "dual", "primal", "interior"))
  interior <- problem$method == "interior"
  if (interior && !is.null(start)) {
    abort("start", "The interior-point method cannot use `start`; leave out one or the other.")
  }
  problem$basis <- lp_check_basis(start, problem$model)
  problem$presolve <- check_flag(presolve, "presolve")
  problem$sensitivity <- check_flag(sensitivity, "sensitivity")
  problem$each_pivot <- lp_asks_for_history(control) || !is.null(problem$control$callback) ||
    (interior && can_be_drawn(problem$model))
  run_solver(problem, NA, cpp_solve_lp, function(raw) {
    extra <- c(lp_proof(raw, problem$model), lp_ranges(raw, problem$model))
    extra$basis <- lp_basis_of(raw$basis, problem$model)
    if (!interior && !raw$crossed_over) return(lp_result(raw, "revised simplex", problem, extra))
    if (!raw$crossed_over) raw$iterations <- 0
    lp_result(raw, "interior point", problem, c(extra, raw["pivots"]))
  })
}

lp_options <- c(run_options, "callback")
milp_options <- c(lp_options, "target", "threads")

lp_from_arguments <- function(model, dots, solver) {
  if (missing(model)) abort_missing("model")
  if (!inherits(model, "lp_model") && length(dots) >= 2) {
    return(do.call(lp_model, c(list(model), dots)))
  }
  check_dots_empty(dots, solver)
  model
}

lp_problem <- function(model, K, control, options = lp_options, quadratic = FALSE) {
  started <- clock()
  model <- lp_check_model(model, quadratic)
  list(
    model = model, maximize = model$maximize, K = check_count(K, "K", 0, Inf),
    control = check_control(control, options), started = started, state = new.env(FALSE)
  )
}

# optimlab_control() fills in `history = TRUE` unasked.
lp_asks_for_history <- function(control) {
  history <- control[["history"]]
  is.numeric(history) || (isTRUE(history) && !all(tolerances %in% names(control)))
}

lp_result <- function(raw, method, problem, extra = NULL, class = NULL) {
  model <- problem$model
  has_point <- length(raw$x) > 0 && raw$status != "unbounded"
  raw$x_opt <- stats::setNames(if (has_point) raw$x else model$cost * NA, names(model$cost))
  raw$f_opt <- if (has_point) lp_value(model, raw$x) else NA_real_
  if (raw$status == "unbounded") raw$f_opt <- if (model$maximize) Inf else -Inf
  if (!is.null(extra[["certificate"]])) {
    combined <- -cpp_lp_residual(model$entries, 0 * model$cost, extra$certificate, TRUE)
    raw$message <- infeasible_message(extra$certificate, combined, model, model$lower == 0)
    extra$conflict <- lp_conflict(model, cpp_lp_conflict(model, extra$certificate))
  }
  if (raw$status == "interrupted" && !has_point) {
    raw$message <- "The run was interrupted before it had found a feasible point."
  }
  result <- new_result(
    raw, method, problem, extra = extra, class = c(class, "optimlab_lp", "optimlab_simplex")
  )
  attr(result, "column_report") <- attr(model, "column_report")
  with_drawn_model(as_relaxation(result, isTRUE(problem[["relaxed"]])), lp_drawn_model(model))
}

lp_value <- function(model, x) {
  curved <- if (is_quadratic(model)) sum(x * qp_slopes(model, x)) / 2 else 0
  sum(model$cost * x) + curved + model$constant
}

# The fields that prove the status.
lp_proof <- function(raw, model) {
  by_row <- function(values) stats::setNames(values, names(model$rhs))
  by_variable <- function(values) stats::setNames(values, names(model$cost))
  switch(raw$status,
    optimal = if (!is.null(raw[["duals"]])) {
      list(
        duals = by_row(raw$duals),
        reduced_costs = by_variable(cpp_reduced_costs(model, raw$x, raw$duals)),
        slacks = by_row(cpp_lp_residual(model$entries, model$rhs, raw$x, FALSE))
      )
    },
    unbounded = list(ray = by_variable(raw$ray)),
    infeasible = if (!is.null(raw[["certificate"]])) list(certificate = by_row(raw$certificate))
  )
}

lp_ranges <- function(raw, model) {
  if (raw$status != "optimal" || nrow(raw$cost_room) == 0) return(NULL)
  around <- function(values, room) {
    ends <- ifelse(is.infinite(room), room, unname(values) + room)
    matrix(as.double(ends), ncol = 2, dimnames = list(names(values), c("from", "to")))
  }
  cost_room <- if (model$maximize) -raw$cost_room[, 2:1, drop = FALSE] else raw$cost_room
  list(rhs_ranges = around(model$rhs, raw$rhs_room), cost_ranges = around(model$cost, cost_room))
}

# In C++ a row's own variable is minus its value, so the two limits change places.
lp_row_places <- c(basic = "basic", zero = "zero", lower = "upper", upper = "lower")

lp_basis_of <- function(places, model) {
  if (length(places) == 0) return(NULL)
  columns <- seq_along(model$cost)
  list(
    columns = stats::setNames(places[columns], names(model$cost)),
    rows = stats::setNames(lp_row_places[places[-columns]], names(model$rhs))
  )
}

lp_check_basis <- function(start, model) {
  if (is.null(start)) return(NULL)
  basis <- if (inherits(start, "optimlab_result")) start[["basis"]] else start
  places <- function(part, count, otherwise) {
    given <- if (is.list(basis)) basis[[part]]
    if (!is.character(given) || length(given) > count || !all(given %in% lp_row_places)) {
      abort_expected(
        "start", "a result of solve_lp(), or its `basis`, for a model no larger than this", start
      )
    }
    c(given, rep(otherwise, count - length(given)))
  }
  columns <- places("columns", length(model$cost), "zero")
  unname(c(columns, lp_row_places[places("rows", length(model$rhs), "basic")]))
}
