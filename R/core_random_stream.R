# Functions of the user's that draw random numbers.

current_seed <- function() globalenv()$.Random.seed

put_seed <- function(seed) {
  if (is.null(seed)) return(rm(".Random.seed", envir = globalenv()))
  assign(".Random.seed", seed, envir = globalenv()) # nolint: object_name_linter.
}

# Runs `code` and puts R's random stream back as it was.
keeping_stream <- function(code) {
  seed <- current_seed()
  if (!is.null(seed)) on.exit(put_seed(seed))
  code
}

# As keeping_stream(), for code that sets a seed or a kind of generator. Neither may stay behind in
# a fresh session.
restoring_stream <- function(code) {
  seed <- current_seed()
  kinds <- RNGkind()
  on.exit({
    if (!identical(RNGkind(), kinds)) suppressWarnings(do.call(RNGkind, as.list(kinds)))
    if (!is.null(seed) || !is.null(current_seed())) put_seed(seed)
  })
  code
}

# The `value` of name(x, ...) in `frame`, whether it `draws` random numbers, and whether it is
# `noisy`. A function that calls set.seed() would hand the solver the same draws at every step, so
# it is replaced in `frame` by one that leaves the stream as it found it.
first_call <- function(frame, name, x) {
  call <- call(name, x, quote(...))
  before <- current_seed()
  value <- eval(call, frame)
  after <- current_seed()
  if (cpp_is_same_object(before, after) || is.null(after)) {
    return(list(value = value, draws = FALSE))
  }
  again <- keeping_stream({
    stats::runif(1)
    list(value = suppressWarnings(eval(call, frame)), seed = current_seed())
  })
  reseeds <- identical(again$seed, after)
  if (reseeds) {
    put_seed(before)
    fun <- frame[[name]]
    frame[[name]] <- function(...) keeping_stream(fun(...))
  }
  advances <- !reseeds && !identical(before, after)
  list(value = value, draws = TRUE, noisy = advances || !identical(value, again$value))
}

# Enough for a standard error to be of use, if they fit into this part of each budget.
most_repeats <- 30
budget_per_repeats <- 20

# A quick `f` gets its repeats even if the search used up all the time.
seconds_of_grace <- 0.05

# Sets evaluations and time aside: for the second call of first_call(), and those of with_mean().
with_noise_plan <- function(problem, noisy) {
  budget <- problem$control$max_evals
  repeats <- if (noisy) min(most_repeats, floor(budget / budget_per_repeats)) else 0
  max_time <- problem$control$max_time
  problem$noise <- list(noisy = noisy, repeats = repeats, budget = budget, max_time = max_time)
  seconds_each <- (clock() - problem$started) / 2
  problem$control$max_time <- max_time - min(repeats * seconds_each, max_time / budget_per_repeats)
  problem$control$max_evals <- max(budget - repeats - 1, 1)
  problem
}

# A result in terms of the user's own limits, not of what with_noise_plan() left of them.
with_whole_budget <- function(result, noise) {
  result$message <- sub(
    "limit of \\S+ evaluations", paste("limit of", counted(noise$budget, "evaluation")),
    result$message
  )
  result$evaluations <- result$evaluations + 1
  naming_time_limit(result, noise$max_time)
}

# The best of many noisy values is the luckiest, so `f` is evaluated again at the best point.
with_mean <- function(result, problem) {
  if (!problem$noise$noisy || is.na(result$f_opt)) return(result)
  values <- repeated_values(problem, result$x_opt)
  result$evaluations <- result$evaluations + length(values)
  if (length(values) > 1 && all(values %in% result$f_opt)) return(result)
  if (length(values) > 1) {
    result[mean_fields] <- list(
      mean(values), stats::sd(values) / sqrt(length(values)), length(values)
    )
  }
  if (result$status == "converged") {
    result$status <- "stopped"
    if (is.null(problem$control$target)) result$message <- "No step improves f."
  }
  result$message <- paste0(
    result$message, " f is noisy, so `f_opt` is its luckiest draw",
    if (length(values) > 1) "; `f_mean` is its mean at `x_opt`", "."
  )
  result
}

mean_fields <- c("f_mean", "f_se", "f_repeats")

repeated_values <- function(problem, x) {
  call <- call("f", x, quote(...))
  deadline <- problem$started + problem$noise$max_time + seconds_of_grace
  values <- numeric()
  keeping_stream(while (length(values) < problem$noise$repeats && clock() < deadline) {
    values <- c(values, returned_numbers(eval(call, problem$frame), "f", 1))
  })
  values
}
