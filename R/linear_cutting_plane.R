#' Gomory-Chvatal cuts and the cutting-plane method
#'
#' @description
#' A *cut* is an inequality that every whole feasible point satisfies, but some fractional ones do
#' not.
#'
#' `gomory_cut()` makes one cut from multipliers that you choose. It adds up the rows of `Ax <= b`
#' with non-negative multipliers `u`, which gives `alpha'x <= beta`. If the coefficients `alpha` are
#' whole, then every whole point also satisfies `alpha'x <= floor(beta)`.
#'
#' `cutting_plane()` solves an integer program by such cuts alone. It solves the relaxation, adds a
#' cut that removes the fractional optimum, and repeats until the optimum is whole.
#'
#' @section Choosing multipliers:
#' Rows are numbered as in `lp_form(model, "inequality")`, with your own rows first and the bounds
#' last. Each is taken as a `<=` row, so a `>=` row is first multiplied by -1.
#'
#' If a coefficient in `alpha` is fractional, `gomory_cut()` rounds it down. That is valid only for
#' a variable that cannot be negative, and is an error for any other.
#'
#' @section The cutting-plane method:
#' `cutting_plane()` chooses the multipliers by Gomory's rule. It takes the row of the inverse basis
#' that belongs to the objective or to a variable, and uses the fractional parts of its entries. The
#' lexicographic dual simplex method then finds the next vertex.
#'
#' All variables must be integer, and a small factor must be enough to make each row's coefficients
#' whole. The limits on size are those of [vertex_simplex()]. Even a small problem can need very
#' many cuts, which is why [solve_milp()] also branches.
#'
#' @inheritParams vertex_simplex
#' @param multipliers A non-negative number for each row of `model`, or for each row of its
#'   inequality form.
#' @param K The greatest number of cuts, up to 5,000.
#' @return `gomory_cut()` returns a list of class `gomory_cut`, which can be printed and plotted. It
#'   has the `multipliers`, the weighted sums `alpha` and `beta`, and the cut's `coefficients` and
#'   `rhs`. Its `model` is your model with the cut as the last row.
#'
#'   `cutting_plane()` returns an [optimlab_result]. `x_hist` has the optimum of each relaxation,
#'   and `iterations` counts the cuts. `cuts` has a list like the one above for each cut, without
#'   the `model`. The multipliers of a cut refer to the rows of the inequality form, followed by the
#'   earlier cuts. `bound`, `gap` and `pivots` are as in [solve_milp()].
#' @inherit transportation_model references
#' @export
#' @examples
#' model <- lp_model(rbind(c(-2, 1), c(2, 1), c(0, -1)), c(0, 6, -1), c(0, 1), integer = TRUE)
#' cut <- gomory_cut(model, c(3 / 4, 1 / 4, 0))
#' cut
#' plot(cut)
#'
#' run <- cutting_plane(model)
#' run$cuts
#' plot(run)
gomory_cut <- function(model, multipliers) {
  model <- lp_check_model(model)
  form <- lp_dense_form(model)
  multipliers <- check_point(multipliers, "multipliers")
  counts <- unique(c(sum(is.finite(model$rhs)), length(form$rhs)))
  if (!(length(multipliers) %in% counts) || any(multipliers < 0)) {
    abort_expected(
      "multipliers", paste(paste(counts, collapse = " or "), "non-negative numbers"), multipliers
    )
  }
  padded <- c(unname(multipliers), numeric(length(form$rhs) - length(multipliers)))
  cut <- lp_new_cut(cpp_combine_rows(form, padded), model)
  cut$multipliers <- multipliers
  if (!all(abs(c(cut$alpha, cut$beta)) < 1e15)) abort("multipliers", "`multipliers` are too large.")
  lp_check_all_integer(model, cut$alpha != 0)
  unsafe <- which(cut$alpha != cut$coefficients & model$lower < 0)
  if (length(unsafe) > 0) {
    abort(
      "multipliers", "`multipliers` give ", variable_names(model$cost)[[unsafe[[1]]]],
      " the coefficient ",
      format(cut$alpha[[unsafe[[1]]]]), ", which must be whole since that variable can be negative."
    )
  }
  cut$model <- lp_with_cut(model, cut)
  cut
}

#' @rdname gomory_cut
#' @export
cutting_plane <- function(model, ..., K = 100, control = list()) {
  model <- lp_from_arguments(model, list(...), cutting_plane)
  problem <- lp_problem(model, check_count(K, "K", 0, 5000), control)
  model <- problem$model
  lp_check_all_integer(model, TRUE)
  problem$form <- lp_dense_form(model)
  run_solver(problem, NA, cpp_cutting_planes, function(raw) {
    lp_check_began(raw$bad_start, "model")
    if (!is.na(raw$bad_row)) {
      abort(
        "model", "No small factor makes row ", raw$bad_row, " of `model` whole; use solve_milp()."
      )
    }
    extra <- list(
      bound = lp_last_bound(raw, model), gap = if (raw$status == "optimal") 0 else Inf,
      pivots = raw$iterations
    )
    raw[c("duals", "certificate")] <- NULL
    raw$iterations <- as.double(length(raw$cuts))
    raw$evaluations <- raw$iterations + 1
    extra <- c(extra, lp_proof(raw, model), list(cuts = lapply(raw$cuts, lp_new_cut, model)))
    with_form(lp_result(raw, "cutting-plane method", problem, extra, "optimlab_milp"), problem$form)
  })
}

lp_last_bound <- function(raw, model) {
  endless <- if (model$maximize) Inf else -Inf
  switch(raw$status,
    infeasible = -endless,
    optimal = sum(model$cost * raw$x) + model$constant,
    utils::tail(c(endless, raw$history$f_hist), 1)
  )
}

lp_check_all_integer <- function(model, involved) {
  real <- variable_names(model$cost)[involved & !model$integer]
  if (length(real) > 0) {
    abort(
      "model", "These cuts need integer variables, but `model` lets ", real[[1]],
      " be fractional.\n",
      "Did you mean `lp_model(..., integer = TRUE)`?"
    )
  }
}

lp_new_cut <- function(sums, model) {
  names(sums$alpha) <- names(model$cost)
  structure(
    c(sums, list(coefficients = floor(sums$alpha), rhs = floor(sums$beta))), class = "gomory_cut"
  )
}

lp_with_cut <- function(model, cut) {
  n <- length(model$cost)
  row <- length(model$rhs) + 1
  model$entries <- lp_join_entries(
    model$entries, lp_entries(rep(row, n), seq_len(n), cut$coefficients)
  )
  if (!is.null(names(model$rhs))) names(cut$rhs) <- make.unique(c(names(model$rhs), "cut"))[[row]]
  model[c("rhs", "dir", "ranges")] <- list(
    c(model$rhs, cut$rhs), c(model$dir, "<="), c(model$ranges, Inf)
  )
  lp_check_model(model)
}
