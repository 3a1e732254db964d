#' Solve a linear program
#'
#' Solves a model of any size by the sparse revised simplex method, or by an interior-point method
#' that ends at a vertex too. A model with integer variables goes on to [solve_milp()], whose result
#' has no duals or ranges, unless you ask for its relaxation.
#'
#' The model is scaled and presolved. The dual method then prices by steepest edge, flips bounds in
#' a Harris ratio test and perturbs the costs against stalling, on a sparse LU factorisation with
#' Forrest-Tomlin updates. The primal method removes what the perturbation leaves. The last pivots
#' are made on the model itself.
#'
#' The interior-point method is that of [solve_qp()]. It follows the central path in a few dozen
#' iterations, whatever the size, to the middle of the optimal face. A crossover then moves to a
#' vertex of that face, so the result has a basis and ranges as ever.
#'
#' Each of `optimal`, `infeasible` and `unbounded` is proven on your own data before it is reported.
#' A sum may be out by 1e-9 of the size of its terms or, on a model too ill-conditioned for that, by
#' 1e-7. Failing both, the status is `stalled`.
#'
#' @param model An [lp_model()].
#' @param ... Empty, unless `model` is a constraint matrix: then the other arguments of
#'   [lp_model()], as in `solve_lp(A, b, c)`.
#' @param method `"dual"`; `"primal"`, to reach any vertex first and improve it from there; or
#'   `"interior"`. Left out, or as `"auto"`, it is the dual method with two short cuts for large
#'   models. It changes to the interior-point method if that promises to be quicker. And it sifts:
#'   of very many columns it takes a few, and adds others as the duals call for them. It does
#'   neither with `start`, `K`, a history or a callback.
#' @param start An earlier result, or its `basis`, to start from. The model may since have other
#'   numbers, and further rows or variables at the end.
#' @param presolve Whether to simplify the model first. That is not done with `start`, `K`, a
#'   history or a callback.
#' @param sensitivity `FALSE` saves the time of computing `cost_ranges` and `rhs_ranges`.
#' @param K The most pivots, and the most iterations of the interior-point method.
#' @param control A named list of `max_time`, `history`, `progress` and `callback`; see
#'   [optimlab_control()]. `x_hist` has only the final point, unless you write
#'   `control = list(history = TRUE)` or give a number of rows. It then has the basic solution after
#'   each pivot, which in the dual method is infeasible until the last. With
#'   `method = "interior"` the iterates come first, and a model that can be drawn keeps them
#'   unasked.
#' @param relax `TRUE` solves the relaxation, in which integer variables may be fractional. The
#'   result then says so in its message, and has the field `relaxed = TRUE`.
#' @return An [optimlab_result], whose `f_opt` includes the objective's constant. If a limit stops
#'   the run at an infeasible point, `x_opt` is `NA`. There are also:
#'   * `basis`: a list that tells for the `columns` and the `rows` whether each is `"basic"`, at its
#'     `"lower"` or `"upper"` limit, or free and at `"zero"`. A stopped run resumes from it, and
#'     has none only if it stopped in presolve or in the interior-point method.
#'   * After the interior-point method, whose steps are the `iterations`: the number of `pivots`.
#'   * If optimal: `duals`, the change in `f_opt` for each unit of a right-hand side;
#'     `reduced_costs`; `slacks`, which is the right-hand side less the row's value; and
#'     `rhs_ranges` and `cost_ranges`, within which one right-hand side or one cost can move with
#'     the basis staying optimal. Both limits of a row with a range move together.
#'   * If unbounded: `ray`, a direction that improves for ever from the last row of `x_hist`.
#'   * If infeasible: `conflict`, a list of the positions of a few `constraints`, and of the
#'     variables' `lower` and `upper` bounds, that cannot all hold. Leave out any one of these
#'     constraints and the rest can, unless the model is too large to check that cheaply. The model
#'     may have other conflicts too. The proof is `certificate`: weights for the rows such that no
#'     point within the bounds satisfies their weighted sum. A positive weight takes the row's upper
#'     limit, and a negative one its lower limit.
#' @seealso [simplex_algorithm()] and [vertex_simplex()] show each step; [solve_milp()],
#'   [solve_qp()].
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
solve_lp <- function(model, ..., method = "dual", start = NULL, presolve = TRUE, sensitivity = TRUE,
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
  if (missing(method)) method <- "auto"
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
