#' Solve an integer program
#'
#' @description
#' Solves a linear program in which some or all variables must be whole numbers. The method is
#' branch and cut, which is branch and bound with cutting planes that tighten the relaxation. The
#' best feasible point found so far is called the *incumbent*.
#'
#' Some models take longer to solve than anyone can wait, so set a time limit:
#'
#' ```
#' solve_milp(model, control = list(max_time = 60))
#' ```
#'
#' A run that reaches a limit returns the incumbent, and a `bound` on how good any point can be.
#' After an interrupt, [last_run()] gives the same.
#'
#' @section The method:
#' Two searches run side by side, and pass each other what they find.
#'
#' The main search is branch and cut:
#' 1. It simplifies the model. This includes *probing*, which fixes a binary variable on trial to
#'    see what follows, and removes the variables whose values it decides.
#' 2. It adds cuts to the relaxation: Gomory, rounding, cover, clique, flow-cover, path, cut-set and
#'    implied-bound cuts. Most are added at the root of the tree. Others follow at later nodes, as
#'    far as they raise the bound.
#' 3. It solves each node by the dual simplex method, and branches on the variable that is expected
#'    to move the bound most, to judge by earlier branches (*pseudocosts*).
#' 4. It learns from infeasible nodes which choices cannot be combined (*conflict analysis*). It
#'    skips choices that only mirror others, such as two exchanged colours in a colouring. Once many
#'    variables are fixed, it starts again on the smaller model.
#'
#' The second search, the *heuristic worker*, looks for good feasible points. It uses the
#' feasibility jump heuristic, which needs no relaxation, and the feasibility pump, and it searches
#' near the incumbent. It also runs a search with clause learning, as in SAT solvers, which can
#' prove a schedule optimal. When a proof seems within reach, the worker takes over some nodes of
#' the main search. A model with over 1.5 million nonzero coefficients is solved without the worker.
#'
#' If the integer variables allow at most 128 choices, as seven binary variables do, the whole tree
#' is small. It is then searched without the worker, and with next to no cuts or heuristics.
#'
#' The searches exchange their findings after fixed amounts of work, and not by the clock. So a run
#' that ends before `max_time` gives the same result each time, on one thread or two. It does not
#' use R's random numbers.
#'
#' The search stops with the status `iteration_limit` if 4 million nodes are waiting to be solved.
#'
#' @section Big-M coefficients:
#' A constraint such as `x <= M * open` uses a large number `M` to let an integer variable switch
#' the constraint off. The solver treats a coefficient of an integer variable as such a *big-M* if
#' it is a million times the other coefficients of its row. It makes each big-M as small as the
#' variables' bounds allow. That includes bounds which follow from the objective value of a first
#' feasible point.
#'
#' If a big-M is then still over 1e9 times the other terms, rounding errors make a proof impossible.
#' The search returns its best point with the status `stalled` and proves no `bound`, and the
#' message names the coefficient. Keep `M` as small as you can, also because R itself rounds a
#' right-hand side such as `M - 2.7` to 16 digits.
#'
#' @section Accuracy:
#' The integer variables of every incumbent are exactly whole, and the point is checked against your
#' own model as in [solve_lp()].
#'
#' The integer terms of a row are added exactly. Their sum may pass the row's limit only by the
#' rounding error of the coefficients themselves, or by 1e-11. So a plan that is one cent over
#' budget is refused. A limit that you compute from large decimals, such as `1000059.97 - 1e6`,
#' counts as the decimal that it stands for, here 59.97.
#'
#' @inheritParams solve_lp
#' @param gap The incumbent counts as optimal once no point can be better by more than this share of
#'   its value. For example, 0.05 accepts a point within 5% of the optimum.
#' @param start A point to use as the first incumbent, or an earlier result. Its integer variables
#'   are rounded, and its other variables are adjusted if necessary. If it is still not feasible, it
#'   is ignored.
#' @param K The greatest number of nodes to solve. With such a limit the main search solves all the
#'   nodes itself, so that the count is exact, and the second search only runs its heuristics.
#' @param control A named list with any of `max_time`, `target`, `history`, `progress`, `callback`
#'   and `threads`; see [optimlab_control()]. The callback is called for each new incumbent.
#' @return An [optimlab_result]. `x_hist` and `f_hist` hold the successive incumbents, and
#'   `evaluations` counts them. `iterations` counts the nodes. The result also has:
#'   * `bound`: a value that no feasible point can beat.
#'   * `gap`: `abs(f_opt - bound) / abs(f_opt)`, or `Inf` if there is no incumbent.
#'   * `pivots`: the number of simplex pivots.
#'   * `ray`, if the model is unbounded, as in [solve_lp()].
#'   * `conflict`, if the model is infeasible, as in [solve_lp()]. If only the need for whole
#'     numbers makes it infeasible, the conflict names some constraints and every bound of the
#'     variables that they use, whether that bound is to blame or not. Such a conflict is left out
#'     if it would take long to find.
#'   * `certificate`, if even the relaxation is infeasible, as in [solve_lp()].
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
