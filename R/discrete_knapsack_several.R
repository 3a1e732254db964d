# Several capacities: of resources, which every item draws on, or of bags, of which it needs one.

# Bags are filled to this many parts of their room, since matching all digits is a hard problem.
bag_resolution <- 1e6

knapsack_of_several <- function(sack, method, settings) {
  if (method != "auto") abort("method", "With several capacities, `method` must be \"auto\".")
  problem <- c(settings, maximize = TRUE)
  resources <- is.matrix(sack$weights)
  bags <- if (resources) 1 else length(sack$capacity)
  # The best packing so far. A run that is cut short must not leave that of a subproblem behind.
  problem$state$packed <- list(
    packing = matrix(0, length(sack$values), bags), bound = Inf, evaluations = 0,
    status = "interrupted", message = "The run was interrupted."
  )
  on.exit(if (isTRUE(problem$state$interrupted)) {
    the$last_run <- several_result(problem$state$packed, sack, problem)
  })
  withCallingHandlers(
    packed <- (if (resources) pack_resources else pack_bags)(sack, problem),
    interrupt = function(condition) problem$state$interrupted <- TRUE
  )
  several_result(packed, sack, problem)
}

several_result <- function(packed, sack, problem) {
  resources <- is.matrix(sack$weights)
  packed$packing <- matrix(packed$packing, length(sack$values), ncol(problem$state$packed$packing))
  taken <- stats::setNames(rowSums(packed$packing), names(sack$values))
  value <- sum(sack$values * taken)
  load <- if (resources) colSums(sack$weights * taken) else colSums(sack$weights * packed$packing)
  fields <- list(
    items = which(taken > 0), weight = stats::setNames(load, names(sack$capacity)),
    bound = if (packed$status == "optimal") value else max(packed$bound, value)
  )
  if (!resources) {
    fields$packing <- array(
      packed$packing, dim(packed$packing), list(item = names(taken), bag = names(sack$capacity))
    )
  }
  history <- list(x_hist = rbind(0 * taken, taken, deparse.level = 0), f_hist = c(0, value))
  result <- new_result(
    c(list(x_opt = taken, f_opt = value, history = history, iterations = 1), packed),
    if (resources) "knapsack with several resources" else "knapsack with several bags", problem,
    extra = c(fields, list(
      steps = data.frame(step = 1L, action = "pack", value = value), steps_complete = TRUE
    )),
    class = c("optimlab_knapsack", "optimlab_traced")
  )
  structure(result, input = sack)
}

pack_resources <- function(sack, problem) {
  fit <- Reduce(pmin, lapply(seq_along(sack$capacity), function(k) {
    replace(sack$capacity[[k]] / sack$weights[, k], sack$weights[, k] == 0, Inf)
  }))
  counts <- pmin(knapsack_useful_counts(sack, fit), whole_copies(fit))
  entries <- lp_entries(c(col(sack$weights)), c(row(sack$weights)), sack$weights)
  pack_by_milp(sack$values, entries, sack$capacity, counts, problem)
}

# 0.3 / 0.1 is a little less than 3.
whole_copies <- function(fit) floor(fit * (1 + fraction_rounding))

# The most valuable whole numbers up to `counts` that keep the rows of `entries` within `limits`.
# The search starts from the best packing so far, and ends if it reaches a known `bound`.
pack_by_milp <- function(values, entries, limits, counts, problem, bound = Inf) {
  packed <- problem$state$packed
  open <- counts > 0
  if (!any(open)) {
    return(utils::modifyList(packed, list(status = "optimal", message = "No item of value fits.")))
  }
  # The solver's tolerances suit numbers of everyday size. Powers of two change no digit.
  scale_of <- function(size) ifelse(size > 0 & (size < 1 | size > 1e12), 2^-floor(log2(size)), 1)
  kept <- open[entries$column] & limits[entries$row] < Inf
  entries <- list2DF(lapply(entries, `[`, kept))
  limits[limits == Inf] <- 0
  entries$value <- entries$value * scale_of(limits)[entries$row]
  unit <- 1 / scale_of(max(values[open]))
  model <- lp_model(
    entries, unname(limits * scale_of(limits)), unname(open * values / unit), upper = counts,
    integer = TRUE
  )
  packed$bound <- min(bound, sum(values * counts))
  if (seconds_left(problem) == 0) return(packed_in_time(packed, problem))
  earlier <- last_run()
  on.exit(if (!identical(last_run(), earlier) && !anyNA(last_run()$x_opt)) {
    problem$state$packed$packing[] <- last_run()$x_opt
  })
  run <- solve_milp(model, gap = 0, start = c(packed$packing), control = list(
    max_time = seconds_left(problem), progress = problem$control$progress,
    target = if (bound < Inf) bound / unit
  ))
  run <- naming_time_limit(run, problem$control$max_time)
  if (isTRUE(run$f_opt * unit >= sum(values * packed$packing))) packed$packing[] <- run$x_opt
  # The solver has `converged` if it reached the bound by its own sum, which may round otherwise.
  if (run$status %in% c("optimal", "converged") || sum(values * packed$packing) >= bound) {
    run[c("status", "message")] <- list("optimal", "Bounds prove that no packing is better.")
  }
  c(
    run[c("status", "message", "evaluations")], packed["packing"],
    bound = min(packed$bound, run$bound * unit, na.rm = TRUE)
  )
}

# One bag with the room of them all gives a bound. Often its items can be dealt out among the real
# bags, which proves that packing the best. If not, it is the start of a search.
pack_bags <- function(sack, problem) {
  bags <- length(sack$capacity)
  fits <- whole_copies(outer(sack$weights, sack$capacity, function(weight, room) room / weight))
  fits[sack$weights == 0, ] <- Inf
  counts <- pmin(knapsack_useful_counts(sack, rowSums(fits)), rowSums(fits))
  pooled <- pack_one_bag(sack$values, sack$weights, sum(sack$capacity), counts, problem)
  problem$state$packed$bound <- min(pooled$bound, sum(sack$values * counts))
  deal_into_bags(sack, pooled$x_opt, counts, problem)
  packed <- problem$state$packed
  packed$evaluations <- pooled$evaluations
  value <- sum(sack$values * rowSums(packed$packing))
  if (pooled$status == "optimal" && value >= sum(sack$values * pooled$x_opt)) {
    return(utils::modifyList(packed, list(
      status = "optimal", message = "Not even one bag with the room of them all could hold more."
    )))
  }
  if (seconds_left(problem) == 0) return(packed_in_time(packed, problem))
  # In the order of the columns, which spares the model a sort.
  entries <- lp_entries(
    c(rbind(c(col(fits)), bags + c(row(fits)))), rep(seq_along(fits), each = 2),
    c(rbind(sack$weights, 1))
  )
  pack_by_milp(
    rep(sack$values, bags), entries, c(sack$capacity, counts), c(pmin(fits, counts)), problem,
    pooled$bound
  )
}

packed_in_time <- function(packed, problem) {
  utils::modifyList(packed, list(status = "time_limit", message = sprintf(
    "The time limit of %.3g seconds was reached; raise `max_time` to go further.",
    problem$control$max_time
  )))
}

pack_one_bag <- function(values, weights, room, counts, problem) {
  knapsack(
    unname(values), weights, room, counts = counts, trace = FALSE,
    control = list(max_time = seconds_left(problem), progress = FALSE)
  )
}

# Fills the bags from the smallest up, as full as the `wanted` copies allow, and then with the most
# valuable of all that is left. The packing goes to `problem$state`, even after an interrupt.
deal_into_bags <- function(sack, wanted, counts, problem) {
  packing <- problem$state$packed$packing
  on.exit(problem$state$packed$packing <- packing)
  taken <- numeric(length(counts))
  refill <- function(bag, worth, stock) {
    old <- packing[, bag]
    free <- stock - taken + old
    open <- which(free > 0)
    run <- pack_one_bag(worth[open], sack$weights[open], sack$capacity[[bag]], free[open], problem)
    new <- replace(0 * old, open, run$x_opt)
    if (sum(worth * new) <= sum(worth * old)) return()
    packing[, bag] <<- new
    taken <<- taken - old + new
  }
  for (bag in order(sack$capacity)) {
    refill(bag, bag_fill(sack$weights, sack$capacity[[bag]]), wanted)
    if (all(taken == wanted) || seconds_left(problem) == 0) return()
  }
  for (bag in order(sack$capacity)) {
    refill(bag, sack$values, counts)
    if (seconds_left(problem) == 0) return()
  }
}

# How much each item fills a bag, in whole numbers.
bag_fill <- function(weights, room) {
  parts <- if (room > 0 && room < Inf) pmin(weights / room, 2) * bag_resolution else 1
  whole <- all(weights == round(weights)) && room <= bag_resolution
  rep_len(pmax(if (whole) weights else round(parts), 1), length(weights))
}

bag_labels <- function(sack) {
  labels <- paste("bag", seq_along(sack$capacity))
  given <- names(sack$capacity)
  if (is.null(given)) labels else ifelse(is.na(given) | given == "", labels, paste("bag", given))
}
