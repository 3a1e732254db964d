#' Models as plain R
#'
#' [minimize()] needs no modelling language. You give the variables names and shapes, and write the
#' objective and the constraints as ordinary R functions of them. If that is a linear, integer or
#' convex quadratic program, it goes to the solver for one.
#'
#' @section Variables:
#' The start is a named list of vectors and arrays, and your functions get a list like it, with its
#' names and dimnames. The result has `solution` in that shape too, while `x_opt` is one vector with
#' names such as `ship[Oslo,Rome]`. A single matrix will also do as the start.
#'
#' `lower` and `upper` are one number for all, or a list with one number or a whole array for some
#' of the parts: `upper = list(open = 1)`. Other parts then have no such bound, and nothing is
#' non-negative unless you say so. `integer` names parts. A start outside the bounds is moved in.
#'
#' @section Constraints:
#' `constraints` returns comparisons by `<=`, `>=` or `==`, usually in a named list. One comparison
#' of vectors or arrays is a constraint for each element. They may be built with `lapply()` and its
#' relatives, in loops, in nested lists and by your own helper functions. `a & b` and `all(a)` stand
#' for each of their comparisons, and a plain `TRUE` or `NULL` for none. A comparison that is not
#' returned, as in `if (i <= j)` or `x[cost <= 3]`, is an ordinary test. `<`, `>`, `!=` and `|`
#' cannot be constraints.
#'
#' These fields of the result have the names and shapes of what `constraints` returns:
#' * `slacks`: the right side less the left side, so at most 0 for `>=`.
#' * `duals`: the change in `f_opt` for each unit that is added to the right side. They need an
#'   optimum, and no integer variable.
#'
#' If a linear model is infeasible, `conflict` names a few `constraints`, and `lower` and `upper`
#' bounds, that cannot hold together. There is none if only the integers are to blame.
#'
#' @section Which solver runs:
#' | The problem | Solver |
#' | --- | --- |
#' | Linear | [solve_lp()], or with many kinks the interior-point method of [solve_qp()] |
#' | Linear, with `integer` | [solve_milp()]; the result also has `bound` and `gap` |
#' | Convex quadratic objective, linear constraints | [solve_qp()] |
#' | Anything else | The local methods of [minimize()] |
#' | Anything else, with `integer` | An error; use a [search method][optimlab_search] |
#'
#' The structure is read from the [compiled][optimlab_compiler] functions, and never guessed from
#' their values. So a function that does not compile counts as nonlinear, and so does one with an
#' `if` that depends on the variables. [as_lp_model()] tells what stands in the way.
#'
#' `abs`, `max` and `pmax` keep a model linear where a smaller value of them never hurts: in a cost
#' that is minimised, or on the small side of `<=`. The same goes for `min` and `pmin` the other way
#' round, and for forms such as `ifelse(e > 0, 3 * e, -e)` and `e * (0.9 - (e < 0))`. Each is
#' replaced by an extra variable, which you do not see.
#'
#' The result's `method` names the solver, whose answer is then checked on your own functions. `K`
#' limits its pivots, steps or nodes, and the history has the start and the points that it keeps.
#' The status is `optimal`, or `converged` for a plain start with only `equality` and `inequality`.
#' Such a problem is left to the local methods if it is small and has no kink. So is any problem
#' without integers for which you choose a `method`, or set a tolerance, a `target` or a `callback`.
#'
#' @name optimlab_models
#' @seealso `vignette("modelling")`
#' @examples
#' cost <- rbind(Oslo = c(Bern = 4, Graz = 6, Lyon = 9), Riga = c(5, 3, 7), Pisa = c(6, 8, 2))
#' need <- c(30, 25, 20)
#' plan <- minimize(
#'   function(v) sum(cost * v$ship) + sum(100 * v$open),
#'   list(ship = 0 * cost, open = c(Oslo = 0, Riga = 0, Pisa = 0)),
#'   lower = 0, upper = list(open = 1), integer = "open",
#'   constraints = function(v) {
#'     list(demand = colSums(v$ship) == need, room = rowSums(v$ship) <= 60 * v$open)
#'   }
#' )
#' plan$solution
#' plan$slacks$room
#'
#' # The lasso is a quadratic program.
#' X <- scale(mtcars[-1])
#' y <- mtcars$mpg - mean(mtcars$mpg)
#' minimize(function(b) mean((y - X %*% b)^2) / 2 + sum(abs(b)), numeric(10))
NULL

# Up to this many variables and constraints, the local methods solve a smooth problem as quickly.
most_for_local_methods <- c(variables = 30, constraints = 100)

# They also settle a kinked function of this few variables, and with this many operations in it they
# do so in far less memory than its matrices would take.
few_variables <- 5
many_operations <- 2e6

# The simplex method needs about a pivot for each piece of a kink, where the interior-point method
# needs some 20 steps in all.
most_pieces_for_simplex <- 500

# The user's functions must agree with the model to this share of the size of their terms.
model_agreement <- 1e-6

# Whether the problem is worth reading as a model. `stated` tells that it uses `constraints` or a
# start with a shape.
may_be_model <- function(problem, stated) {
  maps <- problem[c("equality", "inequality")]
  constraints <- length(maps[[1]]$value) + length(maps[[2]]$value)
  compiled <- function(part) is.null(part) || !is.null(part[["program"]])
  if (!compiled(problem) || !compiled(maps[[1]]) || !compiled(maps[[2]])) return(FALSE)
  outlook <- cpp_model_outlook(problem)
  if (outlook$kind == "nonlinear") return(FALSE)
  worthwhile <- if (constraints > 0) {
    outlook$kind == "kinked" || stated || any(c(length(problem$x), constraints) > most_for_local_methods)
  } else {
    outlook$kind == "kinked" && (length(problem$x) > few_variables || outlook$work < many_operations)
  }
  worthwhile && !follows_iterates(problem$control)
}

follows_iterates <- function(control) {
  !is.null(unlist(control[c(tolerances, "target", "callback")])) || control$max_evals < 3
}

# A function of the problem like those of the local methods. Where the problem turns out to be no
# convex model, or its solver fails, `local()` gives the one to use instead.
model_solver <- function(integer, K, control, stated, local) {
  function(problem) {
    whole <- any(integer)
    read <- read_model(problem, integer)
    if (whole) check_integer_model(read)
    if (length(read) == 0) return(unread_model(problem))
    raw <- if (!is.null(read$model)) solve_model(read, problem, K, control)
    failed <- is.null(raw) || raw$status %in% c("stalled", "diverged", "iteration_limit")
    if (failed && !whole) {
      # A problem too large for the local methods keeps what it has.
      solve <- if (is.null(raw)) local() else tryCatch(local(), optimlab_error = function(e) NULL)
      if (!is.null(solve)) return(solve(problem))
    }
    # The history has what the solver keeps, which is no thinning to tell of.
    problem$state$abridged <- TRUE
    if (!stated && raw$status == "optimal") raw$status <- "converged"
    raw
  }
}

check_integer_model <- function(read) {
  reason <- if (!is.null(read$model[["quadratic"]])) "`f` is quadratic" else read$reason
  if (is.null(reason)) return()
  abort(
    "integer", "`integer` needs a linear model.\n", reason, ".\nFor a nonlinear one, use a search ",
    "method such as `genetic_algorithm()`, `tabu_search()` or `simulated_annealing()`, with ",
    "`space = \"integer\"` or `\"binary\"`. They take the same `constraints`.",
    kind = "nonlinear"
  )
}

unread_model <- function(problem) {
  run <- list(
    x_opt = NA * problem$x, status = "time_limit", iterations = 0, method = "auto",
    message = "The time limit was reached in reading the model; raise `max_time` to go further."
  )
  model_outcome(run, NULL, problem)
}

# NULL if the model is not convex.
solve_model <- function(read, problem, K, control) {
  model <- read$model
  earlier <- the$last_run
  on.exit(if (!identical(the$last_run, earlier)) {
    problem$state$partial <- model_outcome(the$last_run, read, problem)
  })
  limit <- problem$control$max_time
  options <- list(
    max_time = max(limit - (clock() - problem$started), 0), progress = problem$control$progress
  )
  if (lp_asks_for_history(control) || isFALSE(control[["history"]])) {
    options$history <- control[["history"]]
  }
  K <- if (is.null(K)) Inf else K - 1
  pieces <- length(model$rhs) - length(read$rows$row)
  run <- if (any(model$integer)) {
    solve_integer_model(model, problem, K, options)
  } else if (is.null(model[["quadratic"]]) && pieces <= most_pieces_for_simplex) {
    solve_lp(model, sensitivity = FALSE, K = K, control = options)
  } else {
    tryCatch(solve_qp(model, K = K, control = options), optimlab_error_nonconvex = function(e) NULL)
  }
  on.exit()
  if (!is.null(run)) model_outcome(naming_time_limit(run, limit), read, problem)
}

solve_integer_model <- function(model, problem, K, options) {
  own <- seq_along(problem$x)
  watch <- problem$control$callback
  options$target <- problem$control$target
  options$callback <- if (!is.null(watch)) {
    function(state) {
      state[c("x", "x_opt")] <- list(state$x[own], state$x_opt[own])
      watch(state)
    }
  }
  start <- if (length(model$cost) == length(own)) unname(problem$x)
  solve_milp(model, start = start, K = K, control = options)
}

# The solver's `run` in the form that the local methods give, with the values of the user's own
# functions.
model_outcome <- function(run, read, problem) {
  own <- seq_along(problem$x)
  inside <- function(x) {
    if (is.null(problem$lower)) x else pmin(pmax(x, problem$lower), problem$upper)
  }
  x <- inside(unname(run$x_opt[own]))
  found <- !anyNA(x)
  raw <- c(run[c("status", "message", "method")], list(
    x_opt = stats::setNames(x, names(problem$x)), f_opt = NA_real_, feasible = found,
    iterations = max(run$iterations, found), engine = "compiled", dropped_gradient = FALSE
  ))
  between <- seq_len(max(NROW(run$x_hist) - found, 0))
  between <- utils::tail(between, min(raw$iterations - found, problem$control$max_evals - 2))
  points <- lapply(between, function(row) inside(unname(run$x_hist[row, own])))
  visits <- lapply(c(Filter(Negate(anyNA), points), if (found) list(x)), visit_point, problem)
  raw$evaluations <- length(visits) + 1
  raw$history <- model_history(visits, raw$iterations, problem)
  if (found) {
    last <- visits[[length(visits)]]
    raw$f_opt <- last$f
    raw <- confirmed(raw, last, run, read)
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

visit_point <- function(x, problem) {
  names(x) <- names(point_for_functions(problem))
  value <- returned_numbers(eval(call("f", x, quote(...)), problem$frame), "f", 1)
  list(x = x, f = value, constraints = map_values(problem, x))
}

excesses <- function(values, problem) {
  equalities <- seq_along(problem$equality$value)
  pmax(replace(values, equalities, abs(values[equalities])), 0)
}

model_history <- function(visits, iterations, problem) {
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
  if (length(visits) <= iterations) {
    history$k_hist <- c(1, iterations + 1 - rev(seq_along(visits[-1]) - 1))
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
  size <- abs(model$constant) + sum(abs(model$cost * point)) + abs(run$f_opt)
  worse <- (last$f - run$f_opt) * if (model$maximize) -1 else 1
  # Short of the optimum, a variable that stands for a kink may lie above it.
  agrees <- isTRUE((if (raw$status == "optimal") abs(worse) else worse) <= model_agreement * max(size, 1))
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
  kind <- if (!is.null(model[["quadratic"]])) {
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
  c(multipliers, pmax(slopes, 0)[is.finite(problem$lower)], pmax(-slopes, 0)[is.finite(problem$upper)])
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
    "No point satisfies ", parts[[1]],
    if (length(parts) > 1) paste(" within", paste(parts[-1], collapse = " and ")),
    if (length(parts) == 1 && length(conflict$constraints) > 1) " together", "; see `conflict`."
  )
  raw$fields$conflict <- conflict
  raw
}
