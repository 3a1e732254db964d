# From a solver's result on the matrices to one in the user's terms, checked on their functions.

# The user's functions must agree with the model to this share of the size of their terms.
model_agreement <- 1e-6

# As a share of the largest variable that has a kink.
kink_rounding <- 1e-13

# The solver's `run` in the form that the local methods give, with the values of the user's own
# functions.
model_outcome <- function(run, read, problem) {
  own <- seq_along(problem$x)
  inside <- function(x) {
    if (is.null(problem$lower)) x else pmin(pmax(x, problem$lower), problem$upper)
  }
  found <- !anyNA(run$x_opt)
  x <- inside(if (found) on_kinks(unname(run$x_opt), read)[own] else unname(run$x_opt[own]))
  raw <- c(run[c("status", "message", "method")], list(
    x_opt = stats::setNames(x, names(problem$x)), f_opt = NA_real_, feasible = found,
    iterations = max(run$iterations, found), engine = "compiled", dropped_gradient = FALSE
  ))
  raw$plan <- list(method = run$method, reason = model_reason(read$model), steps = raw$iterations)
  between <- rows_between(run, problem$control, found)
  points <- lapply(between, function(row) inside(unname(run$x_hist[row, own])))
  visits <- lapply(c(points, if (found) list(x)), visit_point, problem)
  raw$evaluations <- length(visits) + 1
  raw$history <- model_history(visits, problem)
  if (!inherits(run, "optimlab_milp")) {
    raw$iterations <- max(raw$iterations, iterate_numbers(run) - 1)
    k <- c(1, iterate_numbers(run)[between], if (found) raw$iterations + 1)
    if (max(k) > length(k)) raw$history$k_hist <- k
  }
  if (found) {
    last <- visits[[length(visits)]]
    raw$f_opt <- last$f
    raw <- confirmed(raw, last, run, read)
  }
  if (!(raw$status %in% c("optimal", "unbounded", "infeasible")) && !any(read$model$integer)) {
    raw <- with_best_visit(raw, problem)
  }
  if (run$status == "unbounded") raw$fields <- list(f_opt = run$f_opt, ray = run$ray[own])
  if (run$status == "infeasible") raw <- with_conflict(raw, run, read, problem)
  if (!is.null(run[["bound"]])) {
    raw$fields[c("bound", "gap")] <- list(run$bound, milp_gap(raw$f_opt, run$bound))
  }
  if (raw$status == "optimal" && !is.null(run[["duals"]])) {
    raw$multipliers <- model_multipliers(run, read$rows, problem)
  }
  raw
}

model_reason <- function(model) {
  if (any(model$integer)) return("the model is linear, with whole numbers")
  if (is_quadratic(model)) "the model is convex and quadratic" else "the model is linear"
}

# The rows of the solver's history that go between the user's start and the answer. A method's own
# start is none of them, but the first incumbent of a search is.
rows_between <- function(run, control, found) {
  rows <- seq_len(max(NROW(run$x_hist) - found, 0))
  if (!inherits(run, "optimlab_milp")) rows <- rows[-1]
  room <- if (isTRUE(control$history)) Inf else control$history
  rows <- utils::tail(rows, max(min(room, control$max_evals) - 2, 0))
  Filter(function(row) !anyNA(run$x_hist[row, ]), rows)
}

# A point may be feasible for the user, and yet not have been so with its extra variables.
with_best_visit <- function(raw, problem) {
  history <- raw$history
  violations <- c(
    max(excesses(c(problem$equality$value, problem$inequality$value), problem), 0),
    history$violation_k[-1]
  )
  values <- replace(history$f_hist, which(violations > rounding_slack), NA)
  sign <- if (problem$maximize) -1 else 1
  best <- which.min(sign * c(if (raw$feasible) raw$f_opt else NA, values)) - 1
  if (!isTRUE(best > 0)) return(raw)
  raw$x_opt[] <- history$x_hist[best, ]
  raw[c("f_opt", "feasible")] <- list(values[[best]], TRUE)
  raw
}

# A variable that lies on a kink but for rounding is put exactly there, so that a lasso has zeros.
on_kinks <- function(point, read) {
  if (read$pieces == 0) return(point)
  entries <- read$model$entries
  piece <- entries$row - length(read$rows$row)
  simple <- tabulate(entries$row, length(read$model$rhs))[entries$row] == 2
  at <- which(piece >= 1 & piece <= read$pieces & simple)
  # The entries are in order of their columns, so a piece's own variable comes first.
  at <- at[!duplicated(piece[at])]
  columns <- entries$column[at]
  places <- unname(read$model$rhs[entries$row[at]]) / entries$value[at] + 0
  near <- abs(point[columns] - places) <= kink_rounding * max(abs(point[columns]), 0)
  replace(point, columns[near], places[near])
}

visit_point <- function(x, problem) {
  names(x) <- names(point_for_functions(problem))
  value <- returned_numbers(eval(call("f", x, quote(...)), problem$frame), "f", 1)
  list(x = x, f = value, constraints = map_values(problem, x))
}

excesses <- function(values, problem) {
  equalities <- seq_along(problem$equality$value)
  values <- as.double(values)
  pmax(replace(values, equalities, abs(values[equalities])), 0)
}

model_history <- function(visits, problem) {
  start <- list(
    x = problem$x, f = problem$value,
    constraints = c(problem$equality$value, problem$inequality$value)
  )
  visits <- c(list(start), visits)
  each <- function(field) unlist(lapply(visits, `[[`, field), use.names = FALSE)
  history <- list(x_hist = matrix(each("x"), length(visits), byrow = TRUE), f_hist = each("f"))
  colnames(history$x_hist) <- names(problem$x)
  if (length(start$constraints) > 0) {
    worst <- function(visit) max(excesses(visit$constraints, problem))
    history$violation_k <- c(NA_real_, vapply(visits[-1], worst, 0))
  }
  history
}

# The solver has proven its claim on the matrices. This makes sure that they are the user's model.
confirmed <- function(raw, last, run, read) {
  model <- read$model
  point <- unname(run$x_opt)
  entries <- model$entries
  entries$value <- abs(entries$value)
  sizes <- abs(model$rhs) - cpp_lp_residual(entries, numeric(length(model$rhs)), abs(point), FALSE)
  rows <- seq_along(read$rows$row)
  values <- last$constraints[read$rows$row]
  excess <- ifelse(read$rows$dir == "=", abs(values), values)
  broken <- which(!(excess <= model_agreement * pmax(sizes[rows], 1)) | is.na(excess))
  Q <- model[["quadratic"]]
  raw$terms <- abs(model$constant) + sum(abs(model$cost * point)) +
    sum(abs(Q$value * point[Q$row] * point[Q$column]))
  worse <- (last$f - run$f_opt) * if (model$maximize) -1 else 1
  # Short of the optimum, a variable that stands for a kink may lie above it.
  if (raw$status == "optimal") worse <- abs(worse)
  agrees <- isTRUE(worse <= model_agreement * max(raw$terms, 1))
  if (length(broken) == 0 && agrees) {
    if (raw$status == "optimal") raw$message <- paste(model_description(model, raw), raw$message)
    return(raw)
  }
  raw$feasible <- length(broken) == 0
  raw$status <- "stalled"
  raw$message <- paste0(
    "The model's solution does not hold up in your own functions: ",
    if (raw$feasible) "`f` differs" else paste0("`", read$rows$label[[broken[[1]]]], "` fails"),
    " there. Scale the variables and the data nearer to 1."
  )
  raw
}

model_description <- function(model, raw) {
  kind <- if (is_quadratic(model)) {
    "a convex quadratic"
  } else if (any(model$integer)) {
    "an integer linear"
  } else {
    "a linear"
  }
  extras <- length(model$cost) - length(raw$x_opt)
  added <- if (extras > 0) paste0(", with ", counted(extras, "extra variable"))
  paste0("The problem is ", kind, " program", added, ".")
}

# As the local methods give them; see multiplier_fields().
model_multipliers <- function(run, rows, problem) {
  sense <- if (problem$maximize) -1 else 1
  multipliers <- numeric(length(rows$row))
  multipliers[rows$row] <- sense * ifelse(rows$dir == ">=", 1, -1) * run$duals[seq_along(rows$row)]
  slopes <- sense * unname(run$reduced_costs[seq_along(problem$x)])
  held <- function(slopes, bound) pmax(slopes, 0)[is.finite(bound)]
  c(multipliers, held(slopes, problem$lower), held(-slopes, problem$upper))
}

# The rows and variables that the rewriting added mean nothing to the user, and are left out.
with_conflict <- function(raw, run, read, problem) {
  if (is.null(run[["conflict"]])) return(raw)
  variables <- names(read$model$cost)[seq_along(problem$x)]
  conflict <- Map(
    function(labels, at) labels[at[at <= length(labels)]],
    list(constraints = read$rows$label, lower = variables, upper = variables),
    run$conflict[c("constraints", "lower", "upper")]
  )
  listed <- function(labels, kind) {
    if (length(labels) == 0) return(NULL)
    paste0(
      "the ", kind, if (length(labels) > 1) "s", if (kind == "constraint") " " else " of ",
      traced_listing(paste0("`", labels, "`"))
    )
  }
  parts <- unlist(Map(listed, conflict, c("constraint", "lower bound", "upper bound")))
  raw$message <- paste0(
    "No point", if (any(read$model$integer)) " with the whole numbers asked for", " satisfies ",
    parts[[1]],
    if (length(parts) > 1) paste(" within", paste(parts[-1], collapse = " and ")),
    if (length(parts) == 1 && length(conflict$constraints) > 1) " together", "; see `conflict`."
  )
  raw$fields$conflict <- conflict
  raw
}
