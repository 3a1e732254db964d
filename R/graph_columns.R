# Which of a graph's columns a method reads. See ?optimlab_graphs.

# The edges' numbers in that role, or those of a role `instead`, or else `default` for all.
graph_column <- function(graph, role, instead, default, least = -Inf, infinite = TRUE) {
  table <- graph$table
  at <- graph_take_column(table, role, instead, is.null(default))
  if (is.null(at)) return(rep(default, length(graph$from)))
  label <- paste0(table$arg, "$", names(table$columns)[[at]])
  graph_check_numbers(table_numbers(table, at), table$arg, label, least, infinite)
}

graph_take_column <- function(table, role, instead, required) {
  at <- table_candidates(table, role)
  if (!(role %in% names(table$chosen))) {
    at <- graph_settle_column(table, role, at, instead, required)
  }
  if (length(at) == 0 && required) abort_no_column(table, role)
  table_take(table, role, at)
}

graph_settle_column <- function(table, role, at, instead, required) {
  if (role == "lower" || role %in% table$keys$whole[at]) return(at)
  of_roles <- function(roles) unlist(lapply(roles, table_candidates, table = table))
  unknown <- setdiff(table_unread(table), of_roles(graph_roles))
  twin <- of_roles(intersect(instead, if (role != "capacity") c("weight", "cost")))
  called <- twin[table$keys$whole[twin] %in% instead]
  if (length(called) == 1) {
    rivals <- setdiff(c(at, twin, if (role == "weight") unknown), called)
    if (length(rivals) > 0) warn_column_passed_over(table, role, called, rivals)
    return(called)
  }
  if (role == "cost" && length(at) > 0) return(at)
  if (length(c(at, twin)) > 0) return(c(at, twin))
  graph_sole_column(table, role, instead, required, unknown)
}

graph_sole_column <- function(table, role, instead, required, unknown) {
  others <- setdiff(table_unread(table), table_candidates(table, "lower"))
  if (length(others) == 1 && table$keys$whole[others] %in% instead) return(others)
  # A column that nothing reads may well be the one that was meant.
  doubtful <- if (is.null(instead)) unknown else others
  if (length(doubtful) > 0 && !required) abort_no_column(table, role)
  integer()
}

warn_column_passed_over <- function(table, role, taken, rivals) {
  warn(
    "columns", "The column ", backticked(names(table$columns)[taken]), " is taken as `", role,
    "`, and not ", backticked(names(table$columns)[rivals]), ".\n",
    choose_column(table, role, rivals)
  )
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

graph_weights <- function(graph) graph_column(graph, "weight", c("cost", "capacity"), 1)
