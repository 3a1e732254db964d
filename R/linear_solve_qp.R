#' Solve a quadratic program
#'
#' Solves a model with a convex quadratic objective, or a concave one that is maximised, by a
#' primal-dual interior-point method. A model with integer variables is an error of class
#' `optimlab_error_integer`, unless you ask for its relaxation.
#'
#' The model is scaled. Each iteration takes Mehrotra's predictor and corrector steps, and further
#' correctors towards the central path, from one sparse factorisation; dense parts of the model are
#' factorised as dense matrices. At the end the variables and constraints are put exactly on the
#' limits that they approach, if that gives an answer at least as good. A run that fails is tried
#' again with other settings, so the history may have a second start. With up to three
#' variables the first steps are short, so that a [plot][plot.lp_model] shows them along the path.
#'
#' `optimal` is proven on your own data: the constraints hold, the duals balance the gradient, and
#' the bound that they give meets the value. Each may be out by 1e-9 of the size of its terms or, on
#' a model too ill-conditioned for that, by 1e-7. `infeasible` and `unbounded` come with the proofs
#' of [solve_lp()]. Failing all of these, the status is `stalled`.
#'
#' @section Convexity:
#' To be minimised, `Q` must have no negative eigenvalue beyond rounding error, and to be maximised
#' no positive one. Fixed variables do not count. Any other model may have many local optima, and
#' gives an error of class `optimlab_error_nonconvex`; [minimize()] finds one of them. Mind that
#' [lp_model()] maximises unless told otherwise, and that its variables are at least 0.
#'
#' @param model An [lp_model()], usually with a `quadratic` term.
#' @param ... Empty, unless `model` is a constraint matrix: then the other arguments of
#'   [lp_model()], as in `solve_qp(A, b, c, quadratic = Q, maximize = FALSE)`.
#' @param K The most iterations.
#' @param control A named list of `max_time`, `history`, `progress` and `callback`; see
#'   [optimlab_control()].
#' @inheritParams solve_lp
#' @return An [optimlab_result]. `x_hist` has the iterates, which need not be feasible at first. As
#'   in [solve_lp()], there are also:
#'   * If optimal: `duals`, the rate at which `f_opt` changes with each right-hand side;
#'     `reduced_costs`, that rate for the bound on which a variable lies; and `slacks`.
#'   * If unbounded: `ray`, a direction that improves for ever from the last row of `x_hist`.
#'   * If infeasible: `conflict` and `certificate`.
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
