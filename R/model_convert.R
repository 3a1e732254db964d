# Models of the packages ompr and ROI as an lp_model.

converted_model <- function(model) {
  if (inherits(model, "lp_model")) return(lp_check_model(model))
  if (inherits(model, "OP")) return(model_from_roi(model))
  of_ompr <- c("abstract_model", "linear_optimization_model", "optimization_model", "milp_model")
  if (inherits(model, of_ompr)) return(model_from_ompr(model))
  abort_expected("f", "a function, or a model of ompr or ROI", model)
}

need_for_conversion <- function(package) {
  if (requireNamespace(package, quietly = TRUE)) return()
  abort("f", "`f` is a model of the package ", package, ", which is not installed.")
}

# Both packages tell a variable's type by a word's first letter, and a binary one lies in [0, 1].
model_of_parts <- function(A, rhs, cost, types, lower, upper, ...) {
  types <- toupper(substr(types, 1, 1))
  binary <- types == "B"
  lp_model(
    A, rhs, cost, ..., integer = types != "C", lower = ifelse(binary, pmax(lower, 0), lower),
    upper = ifelse(binary, pmin(upper, 1), upper)
  )
}

no_entries <- function() lp_entries(integer(), integer(), numeric())

model_from_ompr <- function(model) {
  need_for_conversion("ompr")
  keys <- ompr::variable_keys(model)
  if (length(keys) == 0) abort("f", "`f` is a model with no variables.")
  rows <- ompr::extract_constraints(model)
  objective <- ompr::objective_function(model)
  bounds <- ompr::variable_bounds(model)
  empty <- length(rows$rhs) == 0
  model_of_parts(
    if (empty) no_entries() else rows$matrix, as.double(rows$rhs),
    stats::setNames(as.vector(objective$solution), keys), as.character(ompr::variable_types(model)),
    bounds$lower, bounds$upper,
    dir = if (empty) "<=" else rows$sense, constant = objective$constant,
    maximize = identical(model$objective$sense, "max")
  )
}

model_from_roi <- function(model) {
  need_for_conversion("ROI")
  objective <- ROI::objective(model)
  rows <- ROI::constraints(model)
  if (!inherits(objective, c("L_objective", "Q_objective")) ||
    !(is.null(rows) || inherits(rows, c("L_constraint", "NO_constraint"))) ||
    !is.null(ROI::bounds(model)[["cones"]])) {
    abort(
      "f", "`f` must have a linear or quadratic objective, and linear constraints.",
      kind = "nonlinear"
    )
  }
  terms <- stats::terms(objective)
  n <- length(objective)
  cost <- if (is.null(terms$L)) numeric(n) else as.vector(as.matrix(terms$L))
  names(cost) <- c(terms$names, rows[["names"]])[seq_len(n)]
  bound <- function(side, otherwise) {
    given <- ROI::bounds(model)[[side]]
    replace(rep(otherwise, n), given$ind, given$val)
  }
  empty <- length(rows[["rhs"]]) == 0
  Q <- terms[["Q"]]
  model_of_parts(
    if (empty) no_entries() else lp_entries(rows$L$i, rows$L$j, rows$L$v),
    stats::setNames(as.double(rows[["rhs"]]), rows[["L"]]$dimnames[[1]]), cost,
    rep_len(if (is.null(ROI::types(model))) "C" else ROI::types(model), n),
    bound("lower", 0), bound("upper", Inf),
    dir = if (empty) "<=" else rows$dir, maximize = ROI::maximum(model),
    # ROI takes any square matrix, and only its symmetric part counts.
    quadratic = if (!is.null(Q)) lp_entries(c(Q$i, Q$j), c(Q$j, Q$i), c(Q$v, Q$v) / 2)
  )
}
