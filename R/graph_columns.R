# Which of a graph's columns a method reads. See ?optimlab_graphs.

graph_roles <- c("from", "to", "weight", "capacity", "cost", "lower")

# The numbers of the column `at`, or with no column `default` for every edge.
graph_numbers <- function(table, at, count, default, least = -Inf, infinite = TRUE) {
  if (is.null(at)) return(rep(default, count))
  label <- paste0(table$arg, "$", names(table$columns)[[at]])
  graph_check_numbers(table_numbers(table, at), table$arg, label, least, infinite)
}

# A table with no numbers gives every edge 1.
graph_amounts <- function(graph, role, twin = NULL, least = -Inf) {
  table <- graph$table
  at <- table_amounts(table, role, twin, needed = FALSE)
  if (is.null(at)) table$notes <- c(table$notes, paste("every", role, "is 1"))
  graph_numbers(table, at, length(graph$from), 1, least)
}

graph_weights <- function(graph) graph_amounts(graph, "weight", "cost")

# The positions of a network's columns. The limits go first, so the cost may be all that is left.
graph_flow_columns <- function(table) {
  at <- list(lower = table_take(table, "lower"), capacity = table_take(table, "capacity"))
  at$cost <- table_amounts(table, "cost", "weight")
  check_no_limits(table, "capacity")
  at
}

graph_check_numbers <- function(numbers, arg, label, least, infinite) {
  if (length(numbers) == 0) return(numeric())
  allowed <- function(x) !is.na(x) & x >= least & x > -Inf & (infinite | x < Inf)
  if (!all(allowed(c(min(numbers), max(numbers))))) {
    first <- which(!allowed(numbers))[[1]]
    expected <- if (least == 0) "0 or more" else if (infinite) "a number" else "a finite number"
    remedy <- paste0("\nDrop such rows, or fill them in", if (infinite) "; Inf is allowed", ".")
    abort(
      arg, "`", label, "` must be ", expected, ", but for edge ", first, " it is ",
      numbers[[first]], ".", if (is.na(numbers[[first]])) remedy
    )
  }
  traced_check_size(numbers, arg, label)
}

# The positions of the two ends: by name, or else the first two columns that could be ends.
graph_take_ends <- function(table) {
  roles <- c("from", "to")
  lacking <- roles[lengths(lapply(roles, table_take, table = table)) == 0]
  if (length(lacking) == 0) return(table$used[roles])
  amounts <- which(is_called(table$keys, unlist(usual_names[c(graph_roles[-(1:2)], "value")])))
  free <- setdiff(table_free(table), amounts)
  plain <- setdiff(free, table_identifiers(table))
  if (length(plain) >= length(lacking)) free <- plain
  half_named <- any(table$keys$whole[table$used] %in% roles)
  table$used[lacking] <- free[seq_along(lacking)]
  has_amounts <- length(amounts) > 0 || any(table$chosen[graph_roles[-(1:2)]] > 0, na.rm = TRUE)
  if (anyNA(table$used) || half_named || graph_has_other_end(table, free, has_amounts)) {
    abort(
      table$arg, "`", table$arg, "` must have the columns `from` and `to`; it has ",
      backticked(names(table$columns)), ".\n",
      "If they have other names, give those as `columns = c(from = ..., to = ...)`."
    )
  }
  ends <- table$columns[table$used[roles]]
  check_has_headings(table, roles, unlist(lapply(ends, function(end) as_labels(unique(end)))))
  # data.frame() names a matrix's columns as read.csv() names those of a first edge from 1 to 2.
  lost <- identical(make.names(names(ends)), c("X1", "X2")) && all(vapply(ends, is.numeric, NA))
  if (lost && !any(ends[[1]] == 1 & ends[[2]] == 2, na.rm = TRUE)) abort_no_headings(table, roles)
  table$used[roles]
}

# Whether another of the `free` columns could be an end as well as those that were taken.
graph_has_other_end <- function(table, free, has_amounts) {
  ends <- table$columns[table$used]
  others <- table$columns[setdiff(free, table$used)]
  numeric <- vapply(others, holds_numbers, NA)
  numbered <- vapply(ends, holds_numbers, NA)
  labels <- if (!all(numeric)) unlist(lapply(ends, function(end) as_labels(unique(end))))
  any(numbered) && sum(numeric) + has_amounts > 1 && any(numeric) ||
    any(vapply(others[!numeric], function(column) {
      sum(numbered) == 1 || any(as_labels(unique(column)) %in% labels)
    }, NA))
}

# Whether each of these words, as a cell or as the heading of yes and no, means one way.
one_way_words <- c(
  directed = TRUE, oneway = TRUE, undirected = FALSE, twoway = FALSE, bidirectional = FALSE,
  both = FALSE, bothways = FALSE, mutual = FALSE
)
yes_words <- c(true = TRUE, yes = TRUE, `1` = TRUE, false = FALSE, no = FALSE, `0` = FALSE)

# For each distinct cell of the column, whether it says one way; NULL if it is about something else.
graph_ways <- function(column, heading) {
  words <- function(cells) name_keys(as.character(unique(cells)))$whole
  if (heading %in% names(one_way_words)) {
    yes_words[words(column)] == one_way_words[[heading]]
  } else if (is_text(column) && any(words(utils::head(column, 100)) %in% names(one_way_words))) {
    one_way_words[words(column)]
  }
}

# The user's `directed`, or else what a column says, or else NULL.
graph_take_direction <- function(table, directed) {
  for (at in table_free(table)) {
    ways <- graph_ways(table$columns[[at]], table$keys$whole[[at]])
    if (length(ways) == 0) next
    if (!is.null(directed)) {
      table$chosen[["directed"]] <- at
      return(directed)
    }
    table_take(table, "directed", at)
    if (!anyNA(ways) && length(unique(ways)) == 1) return(ways[[1]])
    abort(
      table$arg, "By its column `", names(table$columns)[[at]], "`, the edges of `", table$arg,
      "` do not all run one way, or all both ways.\nList those that run both ways in each ",
      "direction, and give `directed = TRUE`."
    )
  }
  directed
}
