# solve_lp() on the Netlib problems, and its memory on a large transportation problem.
# lintr cannot see the helpers in common/.
# nolint start: object_usage_linter.

our_lp <- function(disguise = identity, ...) {
  function(model, seconds) {
    model <- disguise(model)
    function() {
      run <- solve_lp(model, ..., control = list(max_time = seconds))
      if (run$status == "optimal") run$f_opt else NA
    }
  }
}

# The weighted sum of the rows must be out of reach for every point within the bounds.
certificate_checks <- function(model) {
  weights <- solve_lp(model)$certificate
  if (is.null(weights)) return(FALSE)
  terms <- split(
    weights[model$entries$row] * model$entries$value,
    factor(model$entries$column, seq_along(model$cost))
  )
  combined <- vapply(terms, function(t) if (abs(sum(t)) > 1e-9 * sum(abs(t))) sum(t) else 0, 0)
  least <- sum((combined * ifelse(combined > 0, model$lower, model$upper))[combined != 0])
  other_side <- model$dir == ifelse(weights > 0, ">=", "<=")
  limits <- model$rhs + ifelse(other_side, sign(weights) * model$ranges, 0)
  least > sum((weights * limits)[weights != 0])
}

transport_job <- function(side) {
  set.seed(1)
  cost <- matrix(stats::runif(side^2, 1, 100), side)
  run <- solve_lp(
    transportation_model(cost, stats::runif(side, 60, 140), stats::runif(side, 50, 130))
  )
  stopifnot(run$status == "optimal")
  run
}

function(data) {
  set.seed(1)
  netlib <- read_benchmark_set(data, "netlib")
  # The published optima leave out the objective's constant.
  netlib$optima <- netlib$optima + vapply(netlib$models, `[[`, 0, "constant")
  entrants <- list(
    solve_lp = our_lp(), `solve_lp, no ranges` = our_lp(sensitivity = FALSE),
    `solve_lp, interior` = our_lp(method = "interior"),
    `solve_lp, shuffled and rescaled` = our_lp(shuffled_model)
  )
  scores <- compare_solvers(c(entrants, linear_peers()), netlib, 15)
  report_solvers(
    "Netlib", scores,
    c(solve_lp = "all", `solve_lp, shuffled and rescaled` = "all", Rglpk = "over 1x")
  )
  if (!is.null(scores$Rglpk)) {
    cat(
      "Slower than Rglpk on:", names(netlib$models)[scores$solve_lp$times > scores$Rglpk$times],
      "\n"
    )
  }

  infeasible <- read_benchmark_set(data, "netlib-infeasible")$models
  for (shuffle in c(FALSE, TRUE)) {
    proven <- vapply(
      if (shuffle) lapply(infeasible, shuffled_model) else infeasible, certificate_checks, NA
    )
    work <- paste0("Infeasible Netlib", if (shuffle) ", shuffled and rescaled", ": certificates")
    report(work, paste(sum(proven), "of", length(proven), toString(names(which(!proven)))), "all")
  }

  memory <- peak_memory(transport_job, 500, 5)
  measured <- sprintf("%.0f MB, %.2f s", memory$peak, transport_job(500)$t_eval)
  report("Transportation with 250,000 variables", measured, "under 1000 MB")
}
# nolint end
