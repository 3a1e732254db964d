# The items are two vectors, or one table, after which the capacity may come second.
knapsack_read <- function(values, weights, capacity, counts, columns) {
  values <- frame_if_path(values, "values")
  whole <- missing(weights) || missing(capacity)
  if (whole && is.matrix(values) && ncol(values) > 1) values <- as.data.frame(values)
  if (is.data.frame(values)) {
    check_not_heading(counts, "counts", "count")
    if (!whole) check_not_heading(weights, "weights", "weight")
  }
  if (!is.data.frame(values) || !whole) {
    check_no_columns(columns, "values")
    return(knapsack_check_items(values, weights, capacity, counts))
  }
  if (missing(weights) && missing(capacity)) abort_missing("capacity")
  knapsack_from_table(values, if (missing(weights)) capacity else weights, counts, columns)
}

check_not_heading <- function(value, arg, role) {
  if (!is.character(value) || length(value) != 1 || holds_numbers(value) || is_path(value)) {
    return()
  }
  abort_expected(arg, "numbers", value, paste0(
    "To read them from a column of the table, give `columns = c(", role, " = \"", value, "\")`."
  ))
}

knapsack_check_items <- function(values, weights, capacity, counts) {
  if (missing(weights)) abort_missing("weights")
  if (missing(capacity)) abort_missing("capacity")
  weights <- frame_if_path(weights, "weights")
  capacity <- in_units_of(capacity, weights)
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
  capacity <- as_number_vector(capacity, "capacity", totals = FALSE)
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
  if (is.data.frame(weights)) weights <- table_matrix(table_of(weights, "weights"), 0)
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
  if (shape[[1]] == shape[[2]] && !named && !labelled && !isSymmetric(unname(weights))) {
    abort(
      "weights", "`weights` is square, so the items could be its rows or its columns.\n",
      "Name the resources, both there and in `capacity`."
    )
  }
  if (!is.null(rows)) weights <- weights[rows, , drop = FALSE]
  if (!is.null(columns)) weights <- weights[, columns, drop = FALSE]
  weights[] <- knapsack_numbers(c(weights), "weights")
  weights
}

knapsack_roles <- list(
  value = usual_names$value,
  weight = c("weight", "weights", "size", "volume", "mass", "kg", "cost", "time", "duration"),
  count = c("count", "counts", "quantity", "qty", "copies", "available", "stock", "pieces"),
  label = NULL
)

knapsack_check_not_rate <- function(table) {
  heading <- names(table$columns)[[table$used[["value"]]]]
  is_rate <- grepl("(/|(\\b|_)per[ ._])\\s*+(?!unit|item|piece)", tolower(heading), perl = TRUE)
  if (!is_rate || is_chosen(table, "value")) return()
  abort(
    "values", "`", heading, "` may be an item's value, or have to be multiplied first.\n",
    choose_column(table, "value", table$used[["value"]]), " for the first."
  )
}

knapsack_from_table <- function(frame, capacity, counts, columns) {
  table <- table_of(frame, "values", columns, knapsack_roles)
  weights <- knapsack_resource_columns(table, capacity)
  if (is.null(counts)) {
    table_take(table, "count")
  } else if (isTRUE(table$chosen["count"] > 0)) {
    abort("counts", "Give `counts`, or their column in `columns`, not both.")
  }
  # The role with a name goes first, so that the other may be all that is left.
  roles <- c("value", if (is.null(weights)) "weight")
  named <- vapply(roles, table_has, NA, table = table)
  for (role in roles[order(!named)]) table_amounts(table, role)
  knapsack_check_not_rate(table)
  if (is.null(counts)) check_no_limits(table, "count", could_be_counts)
  numbers <- function(role) table_filled_numbers(table, table$used[[role]])
  if ("count" %in% names(table$used)) counts <- numbers("count")
  if (is.null(weights)) {
    capacity <- in_units_of(capacity, table$columns[[table$used[["weight"]]]])
    weights <- numbers("weight")
  }
  values <- stats::setNames(numbers("value"), table_labels(table))
  sack <- knapsack_check_items(values, weights, capacity, counts)
  c(sack, column_report = table_report(table, paste("a list of", counted(length(values), "item"))))
}

# The matrix of the columns that several capacities are named after, if they are. A single one
# that is named after a column makes that the weight.
knapsack_resource_columns <- function(table, capacity) {
  at <- match_labels(as.character(names(capacity)), names(table$columns))
  if (all(is.na(at))) return(NULL)
  if (length(at) == 1) {
    if (!is_chosen(table, "weight")) table$chosen[["weight"]] <- at
    return(NULL)
  }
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

could_be_counts <- function(numbers) all(numbers >= 0 & numbers == round(numbers), na.rm = TRUE)
