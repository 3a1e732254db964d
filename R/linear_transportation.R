#' A transportation problem
#'
#' Builds the linear program for shipping goods, or sending cars, from sources to destinations at
#' the least total cost. No source sends more than its supply, and each destination gets at least
#' its demand. Solve the model with [solve_lp()], which gives whole shipments if the supplies,
#' demands and capacities are whole.
#'
#' @param cost The cost of one unit on each route, as a matrix with a row for each source and a
#'   column for each destination. `Inf` or `NA` closes a route.
#'
#'   It may also be a [table][optimlab_tables] of the open routes, with the columns `from`, `to` and
#'   `cost`. The optional columns `capacity` and `lower` give the most and the least that a route
#'   carries.
#' @param supply,demand What each source has, and what each destination needs. Names are matched
#'   with those in `cost`.
#' @param columns For a table of routes, the names of its columns, as in `c(cost = "km")`.
#' @return An [lp_model()] with a variable, such as `Bern->Basel`, for each pair of a source and a
#'   destination. `matrix(x_opt, length(supply))` turns a solution into a plan with a row for each
#'   source. The constraints of the sources come before those of the destinations.
#' @references P. Baumann, course summary on optimisation, Lucerne University of Applied Sciences
#'   and Arts (HSLU).
#' @export
#' @examples
#' km <- rbind(Bern = c(Basel = 95, Chur = 240, Sion = 155), Zug = c(110, 125, 260))
#' plan <- solve_lp(transportation_model(km, supply = c(7, 6), demand = c(5, 4, 3)))
#' matrix(plan$x_opt, nrow(km), dimnames = dimnames(km))
transportation_model <- function(cost, supply, demand, columns = NULL) {
  cost <- frame_if_path(cost, "cost")
  if (!missing(supply) && !missing(demand)) demand <- in_units_of(demand, supply)
  supply <- check_point(as_number_vector(supply, "supply"), "supply")
  demand <- check_point(as_number_vector(demand, "demand"), "demand")
  routes <- list(cost = cost)
  if (is.data.frame(cost)) {
    routes <- transportation_routes(cost, supply, demand, columns)
  } else {
    check_no_columns(columns, "cost")
  }
  cost <- oriented(routes$cost, names(supply), names(demand))
  lp_check_length(cost, "cost")
  supply <- in_order_of(supply, "supply", rownames(cost))
  demand <- in_order_of(demand, "demand", colnames(cost))
  m <- length(supply)
  n <- length(demand)
  if (!is.numeric(cost) || !identical(dim(cost), c(m, n)) || any(cost == -Inf, na.rm = TRUE)) {
    abort_expected(
      "cost", paste("a", m, "x", n, "matrix of numbers, to match `supply` and `demand`"), cost
    )
  }
  from <- c(rownames(cost), names(supply), seq_len(m))[seq_len(m)]
  to <- c(colnames(cost), names(demand), seq_len(n))[seq_len(n)]
  closed <- is.na(c(cost)) | c(cost) >= lp_huge
  model <- lp_model(
    lp_entries(c(rbind(c(row(cost)), m + c(col(cost)))), rep(seq_along(cost), each = 2), 1),
    stats::setNames(c(supply, demand), c(paste0("from_", from), paste0("to_", to))),
    stats::setNames(replace(c(cost), closed, 0), paste0(from, "->", rep(to, each = m))),
    dir = rep(c("<=", ">="), c(m, n)), maximize = FALSE, name = "transportation",
    lower = if (is.null(routes$lower)) 0 else routes$lower,
    upper = ifelse(closed, 0, if (is.null(routes$capacity)) Inf else routes$capacity)
  )
  structure(model, column_report = routes$report)
}

# The `cost` as a matrix and the routes' `capacity` and `lower` limits, from a wide or long table.
transportation_routes <- function(frame, supply, demand, columns) {
  roles <- c(usual_names[c(graph_roles, "label")])
  roles$from <- c(roles$from, "plant", "factory", "supplier")
  roles$to <- c(roles$to, "market", "store", "customer")
  table <- table_of(frame, "cost", columns, roles)
  texts <- sum(!vapply(table$columns, holds_numbers, NA))
  if (!table_has(table, c("from", "to")) && !(texts == 2 && table_has(table, "cost"))) {
    cells <- table_matrix(table, length(demand))
    return(list(cost = cells, report = table_report(table, "a matrix of costs")))
  }
  graph_take_ends(table)
  ends <- Map(function(role, amounts, arg) {
    given <- as_labels(table$columns[[table$used[[role]]]])
    labels <- if (is.null(names(amounts))) as.character(seq_along(amounts)) else names(amounts)
    at <- match_labels(given, labels)
    if (anyNA(at)) {
      odd <- traced_listing(paste0("`", unique(given[is.na(at)]), "`"))
      abort(arg, "`cost` has routes ", role, " ", odd, ", which `", arg, "` does not name.")
    }
    at
  }, c("from", "to"), list(supply, demand), c("supply", "demand"))
  cells <- (ends$to - 1) * length(supply) + ends$from
  if (anyDuplicated(cells)) {
    abort("cost", "Row ", anyDuplicated(cells), " of `cost` repeats a route.")
  }
  lp_check_length(seq_len(as.double(length(supply)) * length(demand)), "cost")
  at <- graph_flow_columns(table)
  cost <- matrix(Inf, length(supply), length(demand), dimnames = list(names(supply), names(demand)))
  cost[cells] <- table_numbers(table, at$cost)
  limit <- function(role, default) {
    given <- graph_numbers(table, at[[role]], length(cells), default, least = 0)
    replace(rep(default, length(cost)), cells, given)
  }
  list(
    cost = cost, lower = limit("lower", 0), capacity = limit("capacity", Inf),
    report = table_report(table, "a list of routes")
  )
}
