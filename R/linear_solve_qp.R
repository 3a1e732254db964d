#' Solve a quadratic program
#'
#' Minimises a convex quadratic objective, or maximises a concave one, subject to linear
#' constraints. State the problem with the argument `quadratic` of [lp_model()]. Remember that such
#' a model is maximised, and its variables are at least 0, unless you say otherwise.
#'
#' @section Convexity:
#' The objective is `c'x + x'Qx / 2`. To be minimised, `Q` must have no negative eigenvalue beyond
#' rounding error. To be maximised, it must have no positive one. Variables that their bounds fix
#' are left out of this test.
#'
#' Any other model may have many local optima, and gives an error of class
#' `optimlab_error_nonconvex`. [minimize()] can find one of its local optima.
#'
#' A model with integer variables gives an error of class `optimlab_error_integer`, unless you ask
#' for its relaxation with `relax = TRUE`.
#'
#' @section The method:
#' This is a primal-dual interior-point method. It applies Newton's method to the KKT conditions,
#' while it keeps the variables strictly inside their bounds. The iterates follow a curve, the
#' *central path*, that leads to the optimum.
#'
#' The model is scaled first. Each iteration factorises one sparse matrix, whose dense parts are
#' treated as dense. That one factorisation gives Mehrotra's predictor and corrector steps, and
#' Gondzio's further corrections towards the central path. At the end, variables and constraints
#' that are near a limit are put exactly on it, if the answer is then at least as good.
#'
#' A run that fails is tried again with other settings, so the history may show a second start. With
#' up to three variables the first steps are kept short, so that a [plot][plot.lp_model] shows the
#' path.
#'
#' @section Accuracy:
#' The status `optimal` is proved on your own data by three checks: the constraints hold, the duals
#' balance the gradient, and the bound that the duals give equals the objective's value. Each sum in
#' these checks may be wrong by 1e-9 times the size of its terms, or by 1e-7 if the model is too
#' ill-conditioned for that. `infeasible` and `unbounded` are proved as in [solve_lp()]. If nothing
#' can be proved, the status is `stalled`.
#'
#' @param model An [lp_model()], usually with a `quadratic` term.
#' @param ... Empty, unless `model` is a constraint matrix. It then holds the other arguments of
#'   [lp_model()], as in `solve_qp(A, b, c, quadratic = Q, maximize = FALSE)`.
#' @param K The greatest number of iterations.
#' @param control A named list with any of `max_time`, `history`, `progress` and `callback`; see
#'   [optimlab_control()].
#' @inheritParams solve_lp
#' @return An [optimlab_result]. `x_hist` has the iterates, of which the first need not be feasible.
#'   The other fields are as in [solve_lp()]:
#'   * If the model has an optimum, `duals` is the rate at which `f_opt` changes with each
#'     right-hand side. `reduced_costs` is that rate for the bound on which a variable lies.
#'     `slacks` is each right-hand side minus its left side.
#'   * If it is unbounded, `ray` is a direction in which the objective improves without limit,
#'     starting from the last row of `x_hist`.
#'   * If it is infeasible, `conflict` and `certificate` show why.
#' @references S. Mehrotra (1992), On the implementation of a primal-dual interior point method,
#'   *SIAM Journal on Optimization* 2, 575-601.
#'
#'   J. Gondzio (1996), Multiple centrality corrections in a primal-dual method for linear
#'   programming, *Computational Optimization and Applications* 6, 137-156.
#' @export
#' @examples
#' # The mix of four stock indices with the least variance for a yearly return of 18%.
#' returns <- diff(log(EuStockMarkets))
#' portfolio <- lp_model(
#'   rbind(budget = 1, return = 260 * colMeans(returns)), c(1, 0.18), numeric(4),
#'   dir = c("=", ">="), quadratic = 2 * 260 * cov(returns), maximize = FALSE
#' )
#' best <- solve_qp(portfolio)
#' best
#' best$duals
solve_qp <- function(model, ..., K = Inf, control = list(), relax = FALSE) {
  if ("Dmat" %in% ...names()) {
    abort(
      "model", "`solve_qp()` takes a model. For the arguments of quadprog, that is\n",
      "`lp_model(t(Amat), bvec, -dvec, dir = \">=\", maximize = FALSE, lower = -Inf, ",
      "quadratic = Dmat)`, with `dir` \"=\" for the first `meq` rows."
    )
  }
  model <- lp_from_arguments(model, list(...), solve_qp)
  problem <- lp_problem(model, K, control, quadratic = TRUE)
  model <- problem$model
  problem$relaxed <- check_relax(relax, model, "`solve_qp()`")
  run_solver(problem, NA, cpp_solve_qp, function(raw) {
    if (raw$nonconvex_variable > 0) qp_abort_nonconvex(model, raw$nonconvex_variable)
    lp_result(raw, "interior point", problem, lp_proof(raw, model), "optimlab_qp")
  })
}

qp_abort_nonconvex <- function(model, variable) {
  entries <- model$quadratic
  diagonal <- entries$value[entries$row == entries$column]
  upside_down <- length(diagonal) > 0 && all((diagonal > 0) == model$maximize)
  abort(
    "model", "`model` is not convex: its objective is ",
    if (model$maximize) "maximised, but curves upwards" else "minimised, but curves downwards",
    " in a direction that involves `", variable_names(model$cost)[[variable]], "`.\n",
    if (upside_down) {
      paste0("Did you mean `maximize = ", !model$maximize, "`?")
    } else {
      paste(
        "`minimize()` can find a local optimum. If only rounding or missing data has spoilt the",
        "matrix, mend it first, as `Matrix::nearPD()` does."
      )
    },
    kind = "nonconvex"
  )
}
