# Inference that takes the observations one by one: the sandwich and the bootstrap.

# A map with a value for each observation: its residual, or else its term of the minimised `f`.
observation_map <- function(object, reading) {
  if (!is_least_squares(object)) return(reading$terms)
  prepare_map(stored_residuals(object), "model", object$x_opt, list())
}

has_residuals <- function(reading) reading$form == "squares" || !is.null(reading$squared)

check_observations <- function(object, reading, cluster) {
  if (is_least_squares(object)) return()
  refuse <- function(...) abort("object", ..., kind = "inference")
  if (reading$form %in% c("penalised", "denied")) {
    refuse(unrecognised_text(reading, object$maximize))
  }
  if (length(reading$terms$value) <= length(object$x_opt)) {
    refuse(
      "The sandwich and the bootstrap need the observations, which cannot be told apart in `f`",
      if (is.null(reading$obstacle)) "." else reading$obstacle,
      "\nThey need an `f` that compiles and is one `sum()`, with a term for each observation and ",
      "no random effects."
    )
  }
  weights <- reading$weights[reading$weights > 0]
  is_counted <- all(is_tie(weights, round(weights))) && !all(is_tie(weights, weights[[1]]))
  if (is.null(cluster) && is_counted && !has_residuals(reading)) {
    refuse(
      "The weights in `f` are whole numbers, so a term could be several observations or one.\n",
      "For frequencies, repeat the rows of the data. For sampling weights, give ",
      "`cluster = seq_len(", length(reading$weights), ")`."
    )
  }
}

# A list with a vector for each way of clustering, which numbers the clusters from 1.
cluster_codes <- function(object, cluster, count) {
  if (inherits(cluster, "formula")) cluster <- cluster_columns(object, cluster)
  if (is.matrix(cluster)) cluster <- as.data.frame(cluster)
  ways <- if (is.list(cluster)) as.list(cluster) else list(cluster)
  if (length(ways) == 0 || length(ways) > 10 || !all(vapply(ways, is.atomic, NA))) {
    abort_expected("cluster", "a vector, a data frame of up to 10 columns, or a formula", cluster)
  }
  omitted <- object[["na.action"]]
  lapply(unname(ways), function(way) {
    if (length(omitted) > 0 && length(way) == count + length(omitted)) way <- way[-omitted]
    if (length(way) != count) {
      abort(
        "cluster", "`cluster` must have a value for each of the ", count, " observations, but has ",
        length(way), "."
      )
    }
    if (anyNA(way)) abort("cluster", "`cluster` has missing values.")
    if (length(unique(way)) < 2) abort("cluster", "`cluster` must have at least two clusters.")
    match(way, unique(way))
  })
}

# A result keeps only the columns that its model reads, so others come from the data themselves.
cluster_columns <- function(object, formula) {
  if (length(formula) != 2) abort_expected("cluster", "a formula with one side", formula)
  columns <- if (!is.null(object[["formula"]])) fitted_columns(object)
  old <- attr(object, "model")$arguments
  is_kept <- is.null(columns) || all(all.vars(formula) %in% names(columns))
  data <- if (!is_kept) original_data(object, old, environment(formula))
  if (!is.null(data)) {
    columns <- as.list(data)[intersect(all.vars(formula), names(data))]
    rows <- function(column) chosen_rows(eval(old$subset, data, environment(formula)), NROW(column))
    columns <- lapply(columns, function(column) column_rows(column, rows(column)))
  }
  catching(
    stats::model.frame(formula, as.list(columns), na.action = stats::na.pass),
    error = function(e) {
      abort(
        "cluster", "`cluster` cannot be evaluated: ", conditionMessage(e), ".\n",
        "Give the clusters themselves, as in `cluster = data$firm`."
      )
    }
  )
}

# The covariance of the sum of the scores. Several ways of clustering combine by inclusion and
# exclusion (Cameron, Gelbach and Miller, 2011).
score_covariance <- function(scores, clusters) {
  if (is.null(clusters)) return(crossprod(scores))
  total <- 0
  for (size in seq_along(clusters)) {
    for (ways in utils::combn(length(clusters), size, simplify = FALSE)) {
      sums <- rowsum(scores, do.call(paste, clusters[ways]))
      total <- total - (-1)^size * nrow(sums) / (nrow(sums) - 1) * crossprod(sums)
    }
  }
  total
}

with_sandwich <- function(found, object, cluster) {
  terms <- observation_map(object, found$reading)
  if (is_least_squares(object)) on.exit(cpp_release(terms$program))
  scores <- cpp_map_jacobian(c(terms, fit_bounds(object)))
  if (has_residuals(found$reading)) scores <- scores * terms$value
  if (!is.null(found$reading$squared)) scores <- 2 * found$reading$squared * scores
  # The real and the imaginary part are one observation.
  if (is_complex_fit(object)) scores <- rowsum(scores, rep(seq_len(nrow(scores) / 2), 2))
  if (!is.null(cluster)) found$clusters <- cluster_codes(object, cluster, nrow(scores))
  found$covariance <- found$unscaled %*% score_covariance(scores, found$clusters) %*% found$unscaled
  found$covariance <- (found$covariance + t(found$covariance)) / 2
  if (found$df == 0) found$covariance[] <- NaN
  found$is_sandwich <- TRUE
  found
}

# The estimates from each resample, as rows. Each has its own seed, so workers change nothing.
bootstrap_estimates <- function(object, found, replicates) {
  if (length(found$clusters) > 1) abort("cluster", "The bootstrap takes one way of clustering.")
  if (is.null(replicates)) replicates <- 1999
  seeds <- sample.int(.Machine$integer.max, check_count(replicates, "replicates", 20, 1e7))
  shared <- list(object, found$clusters[[1]])
  here <- function(seeds) do.call(resampled_fits, c(list(seeds), shared))
  parts <- if (has_workers()) {
    ways <- min(future::nbrOfWorkers(), length(seeds))
    shares <- unname(split(seeds, ceiling(seq_along(seeds) * ways / length(seeds))))
    job <- function(...) tryCatch(asNamespace("optimlab")$resampled_fits(...), error = identity)
    needs <- worker_needs(c(attr(object, "objective"), attr(object, "constraints")))
    answers <- keeping_stream(on_workers(shares, job, shared, needs))
    failed <- vapply(answers, inherits, NA, "error")
    redone <- lapply(shares[failed], here)
    if (any(failed)) note_workers_differ(answers[failed][[1]])
    replace(answers, failed, redone)
  } else {
    list(here(seeds))
  }
  do.call(rbind, parts)
}

resampled_fits <- function(seeds, object, cluster) {
  fit_objective(object)
  reading <- fit_reading(object)
  problem <- refit_problem(object)
  problem$terms <- guarded_map(observation_map(object, reading), problem$state)
  on.exit({
    release(problem)
    cpp_release(problem$terms$program)
  })
  count <- length(problem$terms$value)
  if (is.null(cluster)) cluster <- seq_len(count / (1 + is_complex_fit(object)))
  cluster <- rep_len(cluster, count)
  # A row of weight 0 is no observation.
  has_weights <- length(reading$weights) == length(cluster)
  units <- unique(if (has_weights) cluster[reading$weights > 0] else cluster)
  refit <- function(seed) {
    set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
    counts <- tabulate(units[sample.int(length(units), replace = TRUE)], max(cluster))
    x <- cpp_resampled_fit(problem, as.double(counts[cluster]), has_residuals(reading))
    if (is.null(x)) NA * problem$x else x
  }
  estimates <- restoring_stream(suppressWarnings(vapply(seeds, refit, problem$x)))
  matrix(estimates, length(seeds), byrow = TRUE)
}

# Percentile limits, with a row for each column of `draws`.
percentile_limits <- function(draws, level) {
  failed <- rowSums(is.na(draws)) > 0
  if (any(failed)) {
    warn("inference", sum(failed), " of the ", length(failed), " resamples gave no estimate.")
  }
  tails <- (1 + c(-1, 1) * level) / 2
  t(apply(draws[!failed, , drop = FALSE], 2, stats::quantile, tails, names = FALSE, type = 6))
}
