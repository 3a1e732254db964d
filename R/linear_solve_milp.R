#' Solve an integer program
#'
#' Solves a model in which some or all variables must be whole, by branch and cut.
#'
#' Two searches run side by side and pass on what they find:
#' * Branch and cut presolves and probes the model, and tightens its relaxation at the root with
#'   Gomory, rounding, cover, clique, flow-cover, path and implied-bound cuts. It solves each node
#'   by the dual simplex method, branches on pseudocosts, learns from dead ends, skips mirror images
#'   such as exchanged colours, and restarts once many variables are fixed.
#' * A heuristic worker looks for good points: by feasibility jump, which needs no relaxation, by
#'   searching neighbourhoods of the incumbent, and by a search with learned clauses, which can also
#'   prove a schedule optimal. Where a proof is in reach it takes over part of the tree.
#'
#' The two keep in step by the work done, so a run that ends before `max_time` is the same each
#' time, on one thread or two. It does not use R's random numbers. The worker is left out past 1.5
#' million nonzero coefficients.
#'
#' Every incumbent has its integers exactly whole, and is checked against your own model as in
#' [solve_lp()]. Some models take longer than anyone can wait, so set `max_time`: a limit returns
#' the incumbent with its `bound` and `gap`, and so does [last_run()] after an interrupt. The search
#' also stops, with `iteration_limit`, at 4 million open nodes.
#'
#' @section Big-M and exactness:
#' A coefficient of an integer variable that is a million times the rest of its row is a big-M. It
#' is made as small as the bounds allow, also those that follow from the value of a first point. If
#' one is then still over 1e9 times the other terms, the search returns its best point as `stalled`,
#' with no `bound`, and the message names the coefficient. R itself rounds a right-hand side such as
#' `M - 2.7` to 16 digits, so keep `M` as small as you can.
#'
#' The integer terms of a row are added exactly. They may pass its limit only by the rounding of
#' their own coefficients, or by 1e-11, so a plan that is a cent over budget is refused. A limit
#' that is a difference of large decimals, such as `1000059.97 - 1e6`, reaches to the decimal that
#' it stands for.
#'
#' @inheritParams solve_lp
#' @param gap Call the incumbent optimal once no point can be better by this share of its value:
#'   0.05 is 5%.
#' @param start A point to begin with, or an earlier result. Its integers are rounded and its other
#'   variables mended if need be; if it is still not feasible, it is ignored.
#' @param K The most nodes. With a limit, the heuristic worker does not share the tree.
#' @param control A named list of `max_time`, `target`, `history`, `progress`, `callback` and
#'   `threads`; see [optimlab_control()]. The callback sees each new incumbent.
#' @return An [optimlab_result]. `x_hist` and `f_hist` hold the incumbents, `evaluations` counts
#'   them, and `iterations` counts the nodes. There are also:
#'   * `bound`: no feasible point has a better value.
#'   * `gap`: `abs(f_opt - bound) / abs(f_opt)`, or `Inf` with no incumbent.
#'   * `pivots`: the number of simplex pivots.
#'   * If unbounded, a `ray`; if even the relaxation is infeasible, a `certificate`. See
#'     [solve_lp()].
#'   * If infeasible, a `conflict` as in [solve_lp()]. If it arises only with whole values, it lists
#'     all bounds of the variables in its constraints, and is missing if it would take long to find.
#' @seealso [branch_and_bound()] and [cutting_plane()] show each step.
#' @export
#' @examples
#' # Two depots, each with a cost of opening and a capacity, must ship 11 tonnes.
#' depots <- lp_model(
#'   rbind(c(1, 1, 0, 0), c(1, 0, -8, 0), c(0, 1, 0, -12)), c(11, 0, 0),
#'   c(north = 2, south = 5, open_north = 30, open_south = 20),
#'   dir = c("=", "<=", "<="), maximize = FALSE, upper = c(Inf, Inf, 1, 1), integer = 3:4
#' )
#' solve_milp(depots, control = list(max_time = 10))
solve_milp <- function(model, ..., gap = 1e-9, start = NULL, K = Inf, control = list()) {
  model <- lp_from_arguments(model, list(...), solve_milp)
  problem <- lp_problem(model, K, control, milp_options)
  problem$gap <- check_positive(gap, "gap", zero = TRUE)
  problem$start <- lp_check_start(start, problem$model)
  milp_run(problem, cpp_solve_milp, "branch and cut")
}

lp_check_start <- function(start, model) {
  if (inherits(start, "optimlab_result")) start <- if (!anyNA(start$x_opt)) start$x_opt
  if (is.null(start)) return(NULL)
  start <- check_point(start, "start")
  if (length(start) != length(model$cost)) {
    abort_expected("start", paste("a point with", counted(length(model$cost), "number")), start)
  }
  in_order_of(start, "start", names(model$cost))
}

milp_run <- function(problem, solve, method, more_fields = function(raw) NULL) {
  model <- problem$model
  run_solver(problem, NA, function(problem) solve(with_bound_shown(problem)), function(raw) {
    extra <- c(raw["bound"], gap = Inf, raw["pivots"], lp_proof(raw, model), more_fields(raw))
    result <- lp_result(raw, method, problem, extra, "optimlab_milp")
    if (raw$status == "infeasible" && raw$conflict$needs_integers && method == "branch and cut") {
      result <- with_integer_conflict(result, lp_conflict(model, raw$conflict), model)
    }
    result[c("bound", "gap")] <- milp_bound_and_gap(result, raw$bound)
    if (raw$status == "optimal" && result$gap > 1e-6) {
      result$message <- "No other choice of the integer variables is better by more than `gap`."
    }
    if (length(raw$big_m) > 0 && raw$status != "unbounded") {
      result$message <- big_m_message(raw, lp_row_names(model), variable_names(model$cost))
    }
    result
  })
}

with_bound_shown <- function(problem) {
  update <- problem$progress
  if (!is.null(update)) problem$progress <- function(state) update(milp_progress(state))
  problem
}

milp_bound_and_gap <- function(result, bound) {
  if (result$status == "optimal" && milp_gap(result$f_opt, bound) < 1e-12) bound <- result$f_opt
  list(bound, milp_gap(result$f_opt, bound))
}

big_m_message <- function(raw, rows, variables) {
  cause <- paste0(
    "coefficient ", format(raw$big_m[[3]]), " of `", variables[raw$big_m[[2]]], "` in constraint `",
    rows[raw$big_m[[1]]], "` is too large beside the others for anything to be proved; make it ",
    "smaller, or bound the other variables of that constraint."
  )
  paste(c(if (raw$status != "stalled") raw$message, "The", cause), collapse = " ")
}

milp_gap <- function(value, bound) {
  if (!is.finite(value)) Inf else if (value == bound) 0 else abs(value - bound) / abs(value)
}

milp_progress <- function(state) {
  best <- if (is.na(state[[3]])) "none yet" else format(state[[3]], digits = 6)
  list(state[[1]], state[[2]], paste0(best, " | ", milp_bound_text(state[[3]], state[[4]], 6)))
}

milp_bound_text <- function(value, bound, digits) {
  gap <- milp_gap(value, bound)
  paste0(
    "bound: ", format(bound, digits = digits),
    if (gap < Inf) paste0(", gap ", signif(100 * gap, 3), "%")
  )
}
