# Runs that end where a variance is all but 0, so that the likelihood is level in its parameter.

# Goes on from a better point if the run has overshot one, and otherwise with such parameters held.
# `held` then has the side on which each of them makes its variance vanish.
past_vanishing_variances <- function(raw, problem, method, K) {
  held <- numeric(length(problem$x))
  for (restart in seq_len(3 * length(held))) {
    if (!(raw$status %in% c("converged", "stalled")) || !raw$feasible) break
    found <- cpp_vanishing_variances(
      problem$marginal$pointer, raw$x_opt, raw$status == "stalled", seconds_left(problem)
    )
    if (!is.null(found$status)) {
      raw[names(found)] <- found
      return(naming_time_limit(raw, problem$control$max_time))
    }
    fresh <- found$sides != 0 & held == 0
    if (!found$is_better && !any(fresh)) break
    held <- found$sides * !found$is_better
    again <- run_from(found, held, raw, problem, method, K)
    if (is.null(again)) break
    raw <- joined_runs(raw, again)
  }
  raw$held <- held
  raw
}

# The run that goes on from `found`, or NULL if constraints forbid the point that seemed better.
run_from <- function(found, held, raw, problem, method, K) {
  for (side in c("lower", "upper")) {
    problem[[side]] <- ifelse(held == 0, problem$marginal[[side]], found$x)
  }
  problem$x[] <- found$x
  problem$value <- found$value
  problem$control$max_evals <- max(problem$control$max_evals - raw$evaluations, 1)
  steps_left <- if (!is.null(K)) max(K - raw$iterations - 1, 1)
  again <- cpp_minimize(problem, map_values(problem, found$x), method, steps_left)
  gain <- (raw$f_opt - again$f_opt) * if (problem$maximize) -1 else 1
  if (again$feasible && (!found$is_better || isTRUE(gain > 0))) again
}

# The move from the end of one run to the start of the next counts as a step.
joined_runs <- function(first, second) {
  earlier <- first$history
  later <- second$history
  numbers <- c(iterate_numbers(earlier), first$iterations + 1 + iterate_numbers(later))
  second$history <- list(
    x_hist = rbind(earlier$x_hist, later$x_hist), f_hist = c(earlier$f_hist, later$f_hist)
  )
  if (any(numbers != seq_along(numbers))) second$history$k_hist <- numbers
  second$iterations <- first$iterations + 1 + second$iterations
  second$evaluations <- first$evaluations + second$evaluations
  second$plan <- rbind(first$plan, second$plan)
  second$plan$reason[[nrow(second$plan)]] <- "a variance was all but 0"
  second[c("method", "record")] <- first[c("method", "record")]
  second
}

# For inference, a held parameter is on a bound.
with_held_variances <- function(result, raw) {
  held <- raw[["held"]]
  if (!any(held != 0)) return(result)
  x <- unname(result$x_opt)
  box <- fit_bounds(result)
  box$lower[held < 0] <- x[held < 0]
  box$upper[held > 0] <- x[held > 0]
  attr(result, "bounds") <- box
  result$message <- paste0(
    result$message, " The best variance of some random effects is 0, so ",
    "the run held ", backticked(names(result$x_opt)[held != 0]),
    " where the likelihood stops changing."
  )
  result
}
