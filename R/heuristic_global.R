#' Global optimisation
#'
#' Looks for the best point in a box, when `f` may have many local optima and you do not want to
#' choose a method. It takes constraints and a mix of real and whole numbers, and it also returns
#' the other optima that it met.
#'
#' @section The methods:
#' Four methods take turns, and the one that last found a better point gets more of them. A
#' population gets fewer until it has matched a single descent.
#'
#' * **Basin hopping** jumps from a local optimum, descends, and goes on from there if that is
#'   better. It learns how far to jump and in which way: in all the variables or a few, by a stride
#'   that worked before, or by moving one point if `x` holds coordinates, as of atoms or sites.
#' * A **scan** searches the whole range of one variable at a time.
#' * **Differential evolution** (L-SHADE) moves each member of a population by differences of
#'   others.
#' * **CMA-ES**, as in [evolution_strategy()], runs with ever larger populations.
#'
#' The best point of each is polished by a descent. Descents are quasi-Newton, or with constraints
#' SQP, on exact derivatives if the functions [compile][optimlab_compiler] and on finite differences
#' if not. Whole numbers descend by steps, and permutations by rearranging. Real variables do not
#' descend if there is a `repair` or `penalty = "reject"`. A noisy `f` is left to the last two
#' methods.
#'
#' @section The budget:
#' No search of this kind can know that it has found the global optimum, so it uses its whole budget
#' and ends as `evaluation_limit` or `time_limit`. It reports `converged` only for `control$target`,
#' and `optimal` only for a discrete space so small that it has evaluated every point.
#'
#' Unless you give `K`, `max_evals` or `max_time`, the budget is 20,000 evaluations plus 10,000 for
#' each variable, and at most 500,000. An exact gradient does not count as an evaluation.
#'
#' After [set.seed()] a run is repeatable, except that `max_time` ends it at another place each
#' time. If runs from several seeds agree, that is good evidence; if not, give it more time.
#'
#' @inheritParams genetic_algorithm
#' @param lower,upper The finite bounds of the search: one number for all the variables, or one for
#'   each. Their names reach `f` and the result. With a list as `x0`, they may be lists too.
#' @param integer Which variables must be whole: `TRUE` or `FALSE` for all or for each, their
#'   positions or names, or the names of parts of `x0`.
#' @param x0 A point to try first, or a matrix or data frame with one in each row. A named list
#'   gives the point that shape, as in [optimlab_models].
#' @param K The most iterates, the start included. A step is one turn of a method, of 40 to 2,000
#'   evaluations or one long descent.
#' @param penalty How CMA-ES weighs a violated constraint, as in [evolution_strategy()]. The other
#'   methods put feasible points first. `"reject"` never evaluates `f` at an infeasible point, apart
#'   from the start.
#' @return An [optimlab_result], whose history has the best point of each turn. `method_k` names
#'   the method of the turn, `evaluations_k` counts the evaluations up to its end, and `mean_k` is
#'   the mean `f` of its last generation or of its descents.
#'
#'   `optima` is a data frame of up to 100 distinct optima, the best first: the variables, `f`, and
#'   in `hits` how many descents ended there. Its first row is `x_opt`, whose `hits` is 0 if no
#'   descent has confirmed it. The others are feasible points with worse ones between them and
#'   the nearest better one. There the slope vanishes along all that the constraints allow, or two
#'   descents met at a kink, or no step of whole numbers helps. To test one, use
#'   [classify_point()] or [check_kkt()].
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
