# Other solvers of an lp_model. Each peer converts the model and returns a function that solves it,
# so that only solving is timed. That function gives the proven optimum, or NA.

# Ranges become second rows, since these interfaces have none.
peer_rows <- function(model) {
  ranged <- which(model$ranges < Inf)
  at_most <- model$dir[ranged] == "<="
  again <- model$entries[model$entries$row %in% ranged, ]
  again$row <- length(model$rhs) + match(again$row, ranged)
  list(
    entries = rbind(model$entries, again), dir = c(model$dir, c("<=", ">=")[at_most + 1]),
    rhs = unname(c(model$rhs, model$rhs[ranged] + (1 - 2 * at_most) * model$ranges[ranged]))
  )
}

# GLPK's presolver also turns on its scaling and
# its crash basis, without which it is much slower.
peer_rglpk <- function(model, seconds) {
  rows <- peer_rows(model)
  all <- seq_along(model$cost)
  A <- slam::simple_triplet_matrix(
    rows$entries$row, rows$entries$column, rows$entries$value, length(rows$rhs), length(all)
  )
  bounds <- list(
    lower = list(ind = all, val = model$lower), upper = list(ind = all, val = model$upper)
  )
  dir <- sub("^=", "==", rows$dir)
  types <- ifelse(model$integer, "I", "C")
  control <- list(tm_limit = 1000 * seconds, presolve = TRUE)
  function() {
    run <- Rglpk::Rglpk_solve_LP(
      model$cost, A, dir, rows$rhs, bounds, types, model$maximize, control
    )
    if (run$status == 0) run$optimum + model$constant else NA
  }
}

# lpSolve has only non-negative variables, and its time limit is in whole seconds.
peer_lpsolve <- function(model, seconds) {
  model <- optimlab::lp_form(model, if (any(model$lower < 0)) "canonical" else "general")
  used <- sort(unique(model$entries$row))
  entries <- cbind(match(model$entries$row, used), model$entries$column, model$entries$value)
  function() {
    run <- lpSolve::lp(
      if (model$maximize) "max" else "min", model$cost,
      const.dir = model$dir[used], const.rhs = model$rhs[used], dense.const = entries,
      int.vec = which(model$integer), timeout = as.integer(seconds)
    )
    if (run$status == 0) run$objval + model$constant else NA
  }
}

peer_highs <- function(model, seconds) {
  entries <- model$entries
  A <- Matrix::sparseMatrix(
    entries$row, entries$column, x = entries$value, dims = unname(lengths(model[c("rhs", "cost")]))
  )
  lower <- ifelse(model$dir == "<=", model$rhs - model$ranges, model$rhs)
  upper <- ifelse(model$dir == ">=", model$rhs + model$ranges, model$rhs)
  term <- model[["quadratic"]]
  Q <- if (!is.null(term)) {
    lower_half <- Matrix::sparseMatrix(
      term$row, term$column, x = term$value / (1 + (term$row == term$column)),
      dims = dim(A)[c(2, 2)]
    )
    lower_half + Matrix::t(lower_half)
  }
  function() {
    run <- highs::highs_solve(
      Q = Q, L = model$cost, lower = model$lower, upper = model$upper, A = A, lhs = lower,
      rhs = upper, types = ifelse(model$integer, "I", "C"), maximum = model$maximize,
      offset = model$constant,
      control = highs::highs_control(time_limit = seconds, threads = 1L, mip_rel_gap = 1e-6)
    )
    if (run$status_message == "Optimal") run$objective_value else NA
  }
}

# The environment variable OPTIMLAB_PEERS, such as "Rglpk,highs", picks among those installed.
linear_peers <- function() {
  peers <- list(Rglpk = peer_rglpk, lpSolve = peer_lpsolve, highs = peer_highs)
  wanted <- strsplit(Sys.getenv("OPTIMLAB_PEERS", toString(names(peers))), "[, ]+")[[1]]
  peers[Filter(function(name) nzchar(system.file(package = name)), intersect(names(peers), wanted))]
}

# The value and the processor seconds of one call. Quick calls are repeated.
timed_solve <- function(solve) {
  processor <- function() sum(proc.time()[1:2])
  started <- processor()
  calls <- 0
  repeat {
    value <- solve()
    calls <- calls + 1
    if (processor() - started >= 0.05) {
      return(c(value = value, seconds = (processor() - started) / calls))
    }
  }
}

read_benchmark_set <- function(data, set, ending = ".mps.gz") {
  known <- utils::read.csv(file.path(data, set, "optima.csv"))
  paths <- file.path(data, set, paste0(known$name, ending))
  list(
    models = stats::setNames(lapply(paths, optimlab::read_mps), known$name), optima = known$optimum
  )
}

# The rows and variables in another order and, but for integers, in units up to 100 times others.
shuffled_model <- function(model) {
  rows <- sample.int(length(model$rhs))
  columns <- sample.int(length(model$cost))
  factor <- 10^stats::runif(length(rows), -2, 2)
  unit <- 10^(stats::runif(length(columns), -2, 2) * !model$integer)
  old <- model$entries
  entries <- data.frame(
    row = order(rows)[old$row], column = order(columns)[old$column],
    value = old$value * factor[old$row] * unit[old$column]
  )
  optimlab::lp_model(
    entries, (model$rhs * factor)[rows], (model$cost * unit)[columns],
    dir = model$dir[rows], maximize = model$maximize, lower = (model$lower / unit)[columns],
    upper = (model$upper / unit)[columns], integer = model$integer[columns],
    ranges = (model$ranges * factor)[rows], constant = model$constant
  )
}

# For each entrant, how many it solved and got wrong, and its geometric mean time shifted by 10 ms.
# A failure counts as the whole time limit.
compare_solvers <- function(entrants, set, seconds, tolerance = 1e-6) {
  lapply(entrants, function(entrant) {
    runs <- vapply(set$models, function(model) timed_solve(entrant(model, seconds)), numeric(2))
    right <- abs(runs[1, ] - set$optima) <= tolerance * pmax(1, abs(set$optima))
    times <- ifelse(right %in% TRUE, runs[2, ], seconds)
    list(
      solved = sum(right, na.rm = TRUE), wrong = sum(!right, na.rm = TRUE), times = times,
      mean = exp(mean(log(times + 0.01))) - 0.01, missed = names(set$models)[!(right %in% TRUE)]
    )
  })
}

report_solvers <- function(set_name, scores, targets) {
  for (name in names(scores)) {
    score <- scores[[name]]
    measured <- sprintf(
      "%d of %d, %d wrong, %.1f ms (%.2fx)", score$solved, length(score$times), score$wrong,
      1000 * score$mean, score$mean / scores[[1]]$mean
    )
    target <- if (name %in% names(targets)) targets[[name]] else "none"
    report(paste0(set_name, ": ", name), measured, target) # nolint: object_usage_linter.
    if (length(score$missed) > 0) {
      cat(strwrap(toString(score$missed), 100, prefix = "    "), sep = "\n")
    }
  }
}
