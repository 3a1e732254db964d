# The items are two vectors, or one table, after which the capacity may come second.
knapsack_read <- function(values, weights, capacity, counts, columns) {
  if (!missing(values) && is.data.frame(values)) {
    check_not_heading(counts, "counts", "count")
    if (!missing(weights) && !missing(capacity)) check_not_heading(weights, "weights", "weight")
  }
  if (missing(values) || !is.data.frame(values) || !(missing(weights) || missing(capacity))) {
    check_no_columns(columns, "values")
    return(knapsack_check_items(values, weights, capacity, counts))
  }
  if (missing(weights) && missing(capacity)) abort_missing("capacity")
  knapsack_from_table(values, if (missing(weights)) capacity else weights, counts, columns)
}

check_not_heading <- function(value, arg, role) {
  if (!is.character(value) || length(value) != 1 || holds_numbers(value)) return()
  abort_expected(arg, "numbers", value, paste0(
    "To read them from a column of the table, give `columns = c(", role, " = \"", value, "\")`."
  ))
}

knapsack_check_items <- function(values, weights, capacity, counts) {
  if (missing(weights)) abort_missing("weights")
  if (missing(capacity)) abort_missing("capacity")
  if (inherits(capacity, "difftime") && inherits(weights, "difftime")) {
    units(capacity) <- units(weights)
  }
  check_same_unit(capacity, "capacity", weights, "weights")
  values <- knapsack_numbers(values, "values")
  capacity <- knapsack_check_capacity(capacity)
  weights <- if (length(capacity) > 1 && knapsack_has_resources(weights, length(values))) {
    knapsack_check_resources(weights, values, capacity)
  } else {
    knapsack_check_weights(weights, values)
  }
  check_elements(weights, "weights", "0 or more", weights >= 0)
  if (is.null(names(values))) names(values) <- rownames(as.matrix(weights))
  if (is.null(names(capacity))) names(capacity) <- colnames(weights)
  capacity[] <- pmax(capacity, vapply(capacity, cpp_intended_decimal, 0))
  sack <- list(values = values, weights = unname(weights), capacity = capacity)
  if (!is.null(counts)) sack$counts <- knapsack_check_counts(counts, values)
  sack
}

knapsack_numbers <- function(value, arg) {
  traced_check_size(check_point(as_number_vector(value, arg), arg, empty = TRUE), arg)
}

knapsack_check_capacity <- function(capacity) {
  capacity <- as_number_vector(capacity, "capacity")
  if (length(capacity) <= 1) {
    return(check_positive(capacity, "capacity", zero = TRUE, infinite = TRUE))
  }
  capacity <- check_point(capacity, "capacity", finite = FALSE)
  check_elements(capacity, "capacity", "0 or more", capacity >= 0)
}

knapsack_check_weights <- function(weights, values) {
  if (is.matrix(weights) && min(dim(weights)) > 1) {
    abort("weights", "A matrix of `weights` needs a `capacity` for each of its resources.")
  }
  weights <- in_order_of(knapsack_numbers(weights, "weights"), "weights", names(values))
  if (length(weights) != length(values)) {
    abort_expected("weights", paste(counted(length(values), "number"), "like `values`"), weights)
  }
  weights
}

knapsack_has_resources <- function(weights, items) {
  if (is.data.frame(weights)) weights <- table_matrix(table_of(weights, "weights"))
  length(dim(weights)) == 2 && prod(dim(weights)) != items
}

# A matrix with a row for each item and a column for each capacity.
knapsack_check_resources <- function(weights, values, capacity) {
  labelled <- is.data.frame(weights)
  if (labelled) weights <- table_matrix(table_of(weights, "weights"), length(capacity))
  weights <- as.matrix(weights)
  weights <- oriented(weights, names(values), names(capacity))
  shape <- c(length(values), length(capacity))
  if (any(dim(weights) != shape)) weights <- t(weights)
  if (!is.numeric(weights) || any(dim(weights) != shape)) {
    abort(
      "weights", "`weights` must be numbers, with a row for each of the ", shape[[1]],
      " items and a column for each of the ", shape[[2]], " capacities."
    )
  }
  rows <- name_order(rownames(weights), names(values), "weights")
  columns <- name_order(colnames(weights), names(capacity), "weights")
  named <- any(rownames(weights) %in% names(values), colnames(weights) %in% names(capacity))
  if (shape[[1]] == shape[[2]] && !named && !labelled) {
    warn(
      "order", "`weights` is square, and its rows are taken as the items.\n",
      "Name its columns, or its rows, as `capacity` is named to confirm which are the resources."
    )
  }
  if (!is.null(rows)) weights <- weights[rows, , drop = FALSE]
  if (!is.null(columns)) weights <- weights[, columns, drop = FALSE]
  weights[] <- knapsack_numbers(c(weights), "weights")
  weights
}

knapsack_roles <- list(
  value = c("value", "values", "profit", "benefit", "utility", "worth", "gain", "points", "npv"),
  weight = c("weight", "weights", "size", "volume", "mass", "kg", "cost", "time", "duration"),
  count = NULL, label = NULL
)

knapsack_from_table <- function(frame, capacity, counts, columns) {
  table <- table_of(frame, "values", columns, knapsack_roles)
  resources <- knapsack_resource_columns(table, capacity)
  values <- table_filled_numbers(table, table_need(table, "value"))
  weights <- if (is.null(resources)) knapsack_weight_column(table, capacity) else resources
  if (isTRUE(table$chosen["count"] > 0)) {
    if (!is.null(counts)) abort("counts", "Give `counts`, or their column in `columns`, not both.")
    counts <- table_filled_numbers(table, table_need(table, "count"))
  }
  names(values) <- table_labels(table)
  if (ends_in_total(values)) {
    warn("columns", "The last row of `values` is the total of the others, so it is no item.")
    if (length(counts) == length(values)) counts <- utils::head(counts, -1)
    values <- utils::head(values, -1)
    weights <- utils::head(weights, -1)
  }
  unread <- intersect(table_unread(table), which(table$keys$core %in% item_count_names))
  if (length(unread) > 0 && is.null(counts) && !("count" %in% names(table$chosen))) {
    warn(
      "columns", "The column ", backticked(names(table$columns)[unread]), " is not read, and each ",
      "row is taken at most once.\nIf it counts the copies, add `columns = c(count = \"",
      names(table$columns)[[unread[[1]]]], "\")`."
    )
  }
  c(knapsack_check_items(values, weights, capacity, counts), column_report = table_report(table))
}

knapsack_weight_column <- function(table, capacity) {
  at <- table_need(table, "weight")
  numbers <- table_filled_numbers(table, at)
  weights <- table$columns[[at]]
  if (is_text(weights)) check_same_unit(capacity, "capacity", weights, "values")
  if (inherits(weights, "difftime")) weights else numbers
}

# The matrix of the columns that several capacities are named after, if they are.
knapsack_resource_columns <- function(table, capacity) {
  if (length(capacity) < 2) return(NULL)
  at <- match_labels(as.character(names(capacity)), names(table$columns))
  if (all(is.na(at))) return(NULL)
  if (anyNA(at) || anyDuplicated(at)) {
    abort(
      "capacity", "`capacity` must name a column of `values` for each resource, or none for bags.",
      "\nIt names ", backticked(names(capacity)), ", and the columns are ",
      backticked(names(table$columns)), "."
    )
  }
  table$used <- c(table$used, stats::setNames(at, rep("", length(at))))
  numbers <- lapply(at, table_filled_numbers, table = table)
  matrix(unlist(numbers), ncol = length(at), dimnames = list(NULL, names(capacity)))
}

item_count_names <- c("count", "quantity", "qty", "copies", "available", "stock", "pieces")

ends_in_total <- function(values) {
  last <- utils::tail(values, 1)
  any(grepl("^(grand )?(total|sum)", names(last), ignore.case = TRUE)) &&
    isTRUE(all.equal(sum(values), 2 * unname(last)))
}
