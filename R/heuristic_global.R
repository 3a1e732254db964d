#' Global optimisation
#'
#' @description
#' Searches for the best point between given bounds, when `f` may have many local optima and you do
#' not want to choose a method. It takes constraints, and a mix of real and integer variables.
#' Besides the best point, it returns the other local optima that it found.
#'
#' ```
#' minimize_global(f, lower = c(-5, -5), upper = c(5, 5), control = list(max_time = 10))
#' ```
#'
#' @section The methods:
#' The search combines four methods. Several of them use a *descent*, which is a local search from
#' one point down to a local optimum.
#'
#' * **Basin hopping** jumps away from a local optimum and makes a descent. As a rule, it goes on
#'   from the new optimum if that is better. It learns how far to jump, and which kind of jump
#'   works. A jump may change all the variables or a few, or repeat a move that worked before. If
#'   `x` holds the coordinates of several points, such as atoms or sites, it may move one of those.
#' * The **scan** searches the whole range of one variable at a time.
#' * **Differential evolution** keeps a population, and moves each member by the differences between
#'   other members. The variant is L-SHADE.
#' * **CMA-ES** is the method of [evolution_strategy()]. It is restarted with ever larger
#'   populations.
#'
#' The methods take turns, and the one that last improved on the best point gets more turns.
#' Differential evolution and CMA-ES get fewer turns as long as the best member of their populations
#' is worse than the result of basin hopping's first descent. The best point of each method is
#' refined by a descent.
#'
#' If `f` is noisy, so that it gives different values at the same point, only differential evolution
#' and CMA-ES run.
#'
#' @section Descents:
#' For real variables a descent is a quasi-Newton method, or sequential quadratic programming (SQP)
#' if there are constraints. It uses exact derivatives if your functions
#' [compile][optimlab_compiler], and finite differences if not. Real variables get no descents if
#' you give a `repair` or `penalty = "reject"`.
#'
#' Integer variables descend by whole steps, and permutations by rearranging their entries.
#'
#' @section When the search stops:
#' A search of this kind cannot know that it has found the global optimum. So it normally uses its
#' whole budget, and ends with the status `evaluation_limit` or `time_limit`. The status is
#' `converged` only if it reaches `control$target`. It is `optimal` only if the space is discrete,
#' and so small that every point was evaluated.
#'
#' Set the budget with `K`, or with `max_evals` or `max_time` in `control`. By default it is 20,000
#' evaluations plus 10,000 for each variable, and at most 500,000. An exact gradient does not count
#' as an evaluation.
#'
#' After [set.seed()] a run can be repeated, except that `max_time` stops it at a different place
#' each time. If runs from several seeds agree, that is good evidence for the optimum. If they do
#' not, raise the budget.
#'
#' @section The other optima:
#' The result's `optima` is a data frame of up to 100 distinct local optima, with the best first.
#' Its columns are the variables, `f`, and `hits`, the number of descents that ended there. The
#' first row is always `x_opt`, whose `hits` is 0 if no descent has confirmed it.
#'
#' Any other point is listed only if it is feasible, and if it lies in a valley of its own:
#' on the straight way to the nearest better optimum, `f` must first get worse. It must also pass
#' one of these tests:
#' * The derivative is zero in every direction that the constraints allow.
#' * Two descents ended at the same point, where `f` is not smooth.
#' * In a discrete space, no step improves on it.
#'
#' To test a point yourself, use [classify_point()] or [check_kkt()].
#'
#' @inheritParams genetic_algorithm
#' @param lower,upper The bounds of the search, which must be finite. Give one number for all the
#'   variables, or one for each. Their names are passed on to `f` and to the result. If `x0` is a
#'   list, they may be lists too.
#' @param integer Which variables must be whole. Give their positions or names, the names of parts
#'   of `x0`, one `TRUE` or `FALSE` for all, or one for each.
#' @param x0 A point to try first, or a matrix or data frame with such a point in each row. If it is
#'   a named list, `f` gets its points in that shape; see [optimlab_models].
#' @param K The greatest number of iterates, the start included. Each step is one turn of a method,
#'   which takes 40 to 2,000 evaluations, or more if a descent is long.
#' @param penalty How CMA-ES treats a point that violates a constraint, as in
#'   [evolution_strategy()]. The other methods rank every feasible point above every infeasible one.
#'   With `"reject"`, `f` is never evaluated at an infeasible point other than the start.
#' @return An [optimlab_result], whose history has the best point of each turn. It also has:
#'   * `optima`: the local optima that were found; see below.
#'   * `method_k`: the method of each turn. `"polish"` is a descent from the best point so far, and
#'     `"given points"` is the evaluation of the rows of `x0`.
#'   * `evaluations_k`: the number of evaluations up to the end of each turn.
#'   * `mean_k`: the mean of `f` over the turn's last generation, or over the ends of its descents.
#' @references D. Wales and J. Doye (1997), Global optimization by basin-hopping. R. Tanabe and
#'   A. Fukunaga (2014), Improving the search performance of SHADE using linear population size
#'   reduction. N. Hansen, The CMA Evolution Strategy: A Tutorial.
#' @family metaheuristics
#' @export
#' @examples
#' set.seed(1)
#' run <- minimize_global(himmelblau, c(-5, -5), c(5, 5))
#' run
#' plot(run)
#'
#' # The cheapest set of equal cans that holds 10 litres.
#' minimize_global(
#'   function(p) p[["cans"]] * (5 + 2 * pi * p[["r"]] * (p[["r"]] + p[["h"]])),
#'   lower = c(cans = 1, r = 0.1, h = 0.1), upper = c(20, 0.6, 2), integer = "cans",
#'   constraints = function(p) list(volume = p[["cans"]] * pi * p[["r"]]^2 * p[["h"]] >= 10)
#' )
minimize_global <- function(f, lower = NULL, upper = NULL, ..., space = "real", n_vars = NULL,
                            x0 = NULL, integer = FALSE, K = NULL, patience = Inf, maximize = FALSE,
                            equality = NULL, inequality = NULL, constraints = NULL,
                            penalty = "adaptive", repair = NULL, keep_populations = FALSE,
                            polish = FALSE, control = list()) {
  check_call(f)
  problem <- search_problem(environment(), list(...), function(n) no_row_limit)
  if (is.null(K) && !has_budget(problem$control)) {
    problem <- with_budget(problem, min(2e4 + 1e4 * problem$space$size, 5e5))
  }
  target <- problem$control$target
  result <- search_run(
    problem, "global search", "global",
    list(
      population = NA, descends = is.null(repair) && problem$handling != "reject",
      noisy = isTRUE(problem$noise$noisy),
      target = if (!is.null(target)) if (problem$maximize) -target else target
    ),
    amend = function(result) with_optima(result, problem)
  )
  if (!is.null(result[["polish"]]) && !is.na(result$f_opt)) {
    hits <- c(result$optima$hits, 0)[[1]]
    result$optima[1, ] <- c(result$x_opt, result$f_opt, hits)
  }
  result
}

global_methods <- c(
  "basin hopping", "scan", "differential evolution", "CMA-ES", "polish", "given points"
)

with_budget <- function(problem, evaluations) {
  problem$control$max_evals <- evaluations
  if (is.null(problem$noise)) problem else with_noise_plan(problem, problem$noise$noisy)
}

with_optima <- function(result, problem) {
  labels <- make.unique(c("f", "hits", variable_names(problem$x)))
  optima <- matrix(as.double(problem$state$optima), ncol = length(labels), byrow = TRUE)
  colnames(optima) <- c(labels[-(1:2)], labels[1:2])
  result$optima <- as.data.frame(optima)
  result$method_k <- factor(global_methods[result$method_k], global_methods)
  result$evaluations_k[[1]] <- 1
  budget <- c(problem$noise$budget, problem$control$max_evals)[[1]]
  limit <- paste("limit of", counted(budget, "evaluation"))
  result$message <- sub("limit of \\S+ evaluations", limit, result$message)
  if (result$status %in% c("evaluation_limit", "time_limit") && !is.na(result$f_opt)) {
    result$message <- paste0(
      sub(";[^;]*$", "", result$message), "; the search cannot prove that no point is better."
    )
  }
  class(result) <- c("optimlab_global", class(result))
  result
}

#' @export
print.optimlab_global <- function(x, digits = 6, ...) {
  NextMethod()
  cat_optima(x$optima, digits)
  invisible(x)
}

#' @export
summary.optimlab_global <- function(object, ...) {
  summary <- NextMethod()
  summary$optima <- object$optima
  class(summary) <- c("summary.optimlab_global", class(summary))
  summary
}

#' @export
print.summary.optimlab_global <- function(x, digits = 6, ...) {
  NextMethod()
  cat_optima(x$optima, digits, 10)
  invisible(x)
}

cat_optima <- function(optima, digits, most = 4) {
  if (nrow(optima) < 2) return()
  cat(
    nrow(optima), " distinct optima in `optima`", if (nrow(optima) > most) ", of which the best",
    ":\n", sep = ""
  )
  columns <- if (ncol(optima) <= 7) names(optima) else c("f", "hits")
  shown <- utils::head(optima[columns], most)
  shown[] <- lapply(shown, zapsmall, digits = 15)
  print(shown, digits = digits)
}
