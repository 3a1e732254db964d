# Several copies of an item. The methods see them as the `pieces` of a 0/1 problem.

# Whole numbers up to here, and their sums, are exact.
knapsack_most_copies <- 1e15

# The methods for teaching get a piece for each copy.
knapsack_most_pieces <- 1e6

knapsack_check_counts <- function(counts, values) {
  counts <- check_point(as_number_vector(counts, "counts"), "counts", empty = TRUE, finite = FALSE)
  counts <- check_for_all(counts, "counts", variable_names(values))
  counts <- in_order_of(counts, "counts", names(values))
  if (!(length(counts) %in% c(1, length(values)))) {
    abort_expected("counts", "one number, or one for each item", counts)
  }
  whole <- counts >= 0 & counts == round(counts)
  check_elements(counts, "counts", "whole numbers of 0 or more, or Inf", whole)
  rep_len(unname(counts), length(values))
}

# The counts that matter: none of what has no value, and at most a part of a copy more than `fit`.
knapsack_useful_counts <- function(sack, fit) {
  counts <- if (is.null(sack$counts)) 1 else sack$counts
  counts <- as.double(ifelse(sack$values > 0, pmin(counts, floor(fit) + 1, na.rm = TRUE), 0))
  if (max(counts, 0) > knapsack_most_copies) {
    item <- item_text(sack, which.max(counts))
    abort(
      "counts", "`counts` must limit ", item, ", since ",
      if (max(counts) == Inf) "any number" else "more than 1e15", " of it would fit."
    )
  }
  traced_check_size(counts * sack$values, "counts", "counts * values")
  counts
}

# The 0/1 problem of the pieces, which keeps the user's as `whole`.
knapsack_in_pieces <- function(sack, method) {
  counts <- knapsack_useful_counts(sack, sack$capacity / sack$weights)
  whole <- list(
    values = sack$values, weights = sack$weights, counts = counts,
    capacity = knapsack_useful_room(sack$capacity, counts * sack$weights)
  )
  if (method != "auto" && sum(counts) > knapsack_most_pieces) {
    abort(
      "method", "This method takes each copy as an item, and at most a million of them.\n",
      "Use `method = \"auto\"`."
    )
  }
  pieces <- if (method == "auto") {
    list2DF(cpp_knapsack_bundles(whole))
  } else {
    item <- rep(seq_along(counts), counts)
    list2DF(list(item = item, copies = rep(1, length(item)), settled = logical(length(item))))
  }
  values <- unname(sack$values)[pieces$item] * pieces$copies
  if (method == "enumeration") names(values) <- piece_labels(sack, pieces, FALSE)
  list(
    values = values, weights = sack$weights[pieces$item] * pieces$copies, capacity = sack$capacity,
    pieces = pieces, whole = whole
  )
}

piece_labels <- function(sack, pieces, bundled) {
  labels <- item_text(sack, pieces$item)
  if (bundled) return(paste(graph_label_text(pieces$copies), "x", labels, recycle0 = TRUE))
  counts <- rle(pieces$item)$lengths
  ifelse(rep(counts, counts) > 1, paste0(labels, " (", sequence(counts), ")"), labels)
}

# Tells a run on the pieces in terms of the items, and keeps what its working needs.
knapsack_join_pieces <- function(raw, sack, pieces) {
  joined <- function(taken) {
    counts <- matrix(0, nrow(taken), length(sack$values))
    counts[, unique(pieces$item)] <- t(rowsum(t(taken) * pieces$copies, pieces$item))
    counts
  }
  solved <- list(input = raw$input, x_opt = raw$x_opt, x_hist = raw$history$x_hist)
  raw$history$x_hist <- joined(raw$history$x_hist)
  raw$x_opt <- stats::setNames(c(joined(matrix(raw$x_opt, 1))), names(sack$values))
  raw$fields$items <- which(raw$x_opt > 0)
  raw$fields$pieces <- pieces[c("item", "copies")]
  raw$input <- c(sack, list(solved = solved))
  raw
}

# The result as its method saw it.
knapsack_as_solved <- function(result) {
  solved <- attr(result, "input")[["solved"]]
  if (is.null(solved)) return(result)
  names(solved$input$values) <- piece_labels(
    attr(result, "input"), result$pieces, knapsack_kind(result) == "core"
  )
  result[c("x_opt", "x_hist")] <- solved[c("x_opt", "x_hist")]
  structure(result, input = solved$input)
}
