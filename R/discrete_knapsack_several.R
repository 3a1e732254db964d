# Several capacities: of resources, which every item draws on, or of bags, of which it needs one.

knapsack_of_several <- function(sack, method, settings) {
  if (method != "auto") abort("method", "With several capacities, `method` must be \"auto\".")
  problem <- c(sack[c("values", "weights", "capacity")], copies_that_fit(sack), settings)
  problem$maximize <- TRUE
  run_solver(problem, NA, cpp_several_knapsacks, function(raw) several_result(raw, sack, problem))
}

# The `counts` of each item that matter, and the `most` of it in each bag.
copies_that_fit <- function(sack) {
  weights <- matrix(sack$weights, length(sack$values), length(sack$capacity))
  # 0.3 / 0.1 is a little less than 3.
  fits <- floor(t(sack$capacity / t(weights)) * (1 + fraction_rounding))
  fits[weights == 0] <- Inf
  resources <- is.matrix(sack$weights)
  fit <- if (resources) Reduce(pmin, asplit(fits, 2)) else rowSums(fits)
  counts <- pmin(knapsack_useful_counts(sack, fit), fit)
  list(counts = counts, most = if (resources) counts else pmin(fits, counts))
}

several_result <- function(raw, sack, problem) {
  resources <- is.matrix(sack$weights)
  packing <- matrix(raw$x_opt, length(sack$values), if (resources) 1 else length(sack$capacity))
  taken <- stats::setNames(rowSums(packing), names(sack$values))
  value <- sum(sack$values * taken)
  load <- colSums(sack$weights * if (resources) taken else packing)
  fields <- list(
    items = which(taken > 0), weight = stats::setNames(load, names(sack$capacity)),
    bound = if (raw$status == "optimal") value else max(raw$extras$bound, value)
  )
  if (!resources) {
    labels <- list(item = names(taken), bag = names(sack$capacity))
    fields$packing <- array(packing, dim(packing), labels)
  }
  history <- list(x_hist = rbind(0 * taken, taken, deparse.level = 0), f_hist = c(0, value))
  raw[c("x_opt", "f_opt", "history", "iterations")] <- list(taken, value, history, 1)
  result <- new_result(
    raw, paste("knapsack with several", if (resources) "resources" else "bags"), problem,
    extra = c(fields, list(
      steps = data.frame(step = 1L, action = "pack", value = value), steps_complete = TRUE
    )),
    class = c("optimlab_knapsack", "optimlab_traced")
  )
  structure(result, input = sack)
}

bag_labels <- function(sack) {
  labels <- paste("bag", seq_along(sack$capacity))
  given <- names(sack$capacity)
  if (is.null(given)) labels else ifelse(is.na(given) | given == "", labels, paste("bag", given))
}
