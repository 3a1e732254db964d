#' Maximum flow and minimum cut
#'
#' Sends as much as possible from a source to a sink within the capacities of the edges, which may
#' be fractional or `Inf`. An undirected edge carries up to its capacity either way.
#'
#' * `"ford_fulkerson"` adds flow along the first path that a depth-first search finds. It can need
#'   a path for each unit of flow.
#' * `"edmonds_karp"` takes a path of fewest edges.
#' * `"dinic"` takes all the paths of that length before it searches again.
#' * `"push_relabel"` moves flow an edge at a time, and so has no paths to show.
#' * `"auto"` is Dinic's method if steps are recorded, and otherwise push-relabel.
#'
#' @inheritParams depth_first_search
#' @param from,to The labels of the source and the sink. A graph from [read_dimacs()] may bring
#'   its own.
#' @param method See the details.
#' @return A [result with steps][optimlab_traced]. `f_opt` is the value of the flow.
#'   * `flow`, also `x_opt`: the flow on each edge, negative if it runs along an undirected edge
#'     from `to` to `from`.
#'   * If optimal: `cut`, a data frame of the edges of a minimum cut, whose capacities sum to
#'     `f_opt`, and `source_side`, the vertices that it leaves with the source.
#'   * If unbounded: a `path` of infinite capacity.
#'   * `steps`: each augmenting `path`, its `amount`, and the `total` after it.
#' @inherit depth_first_search references
#' @family graph methods
#' @export
#' @examples
#' pipes <- data.frame(
#'   from = c("s", "s", "a", "a", "b"), to = c("a", "b", "b", "t", "t"),
#'   capacity = c(4, 2, 3, 2, 3)
#' )
#' water <- maximum_flow(pipes, "s", "t", method = "ford_fulkerson")
#' water$steps
#' water$cut
#' plot(water)
maximum_flow <- function(graph, from = NULL, to = NULL, method = "auto", ..., directed = NULL,
                         trace = NULL, control = list(), columns = NULL) {
  started <- clock()
  refuse_dots(...)
  titles <- c(
    ford_fulkerson = "Ford-Fulkerson", edmonds_karp = "Edmonds-Karp", dinic = "Dinic's method",
    push_relabel = "push-relabel"
  )
  method <- check_choice(method, "method", c("auto", names(titles)))
  graph <- graph_read(graph, directed, columns, "capacity")
  if (any(graph_lower_bounds(graph) != 0, na.rm = TRUE)) {
    abort("graph", "`graph` has lower bounds; `min_cost_flow(graph, from, to)` respects them.")
  }
  graph$capacity <- graph_amounts(graph, "capacity", least = 0)
  graph <- c(graph, graph_terminals(graph, from, to))
  problem <- graph_problem(graph, started, trace, control, maximize = TRUE)
  if (method == "auto") method <- if (problem$most_steps > 0) "dinic" else "push_relabel"
  if (method == "push_relabel") problem$most_steps <- 0
  problem <- graph_as_network(c(problem, graph[c("capacity", "source", "sink")], method = method))
  title <- paste("maximum flow by", titles[[method]])
  graph_run(problem, cpp_graph_maximum_flow, title, "flow", graph = graph, function(raw) {
    raw <- graph_explain_flow(raw, graph, "path", "path")
    if (raw$status == "unbounded") raw$f_opt <- Inf
    if (raw$status == "optimal") {
      cut <- sort(abs(graph_fold_walk(raw$extras$cut, graph)))
      raw$fields$cut <- graph_edge_frame(graph, cut, capacity = graph$capacity)
      raw$fields$source_side <- graph$labels[raw$extras$source_side]
      raw$f_opt <- sum(raw$fields$cut$capacity)
    }
    raw
  })
}

#' Minimum-cost flow
#'
#' With `from` and `to`, finds the cheapest of the maximum flows between them. Otherwise finds the
#' cheapest flow that meets the `supply` of each vertex, and with no supplies the cheapest
#' circulation.
#'
#' Each edge has a `cost` for each unit of flow, which may be negative. It may also have a
#' `capacity`, by default `Inf`, and a `lower` bound, by default 0. Undirected edges can have
#' neither negative costs nor lower bounds. Whole-number data give a whole-number flow, and other
#' supplies are met to about 1e-12 of their total.
#'
#' `"cycle_cancelling"` is the lecture's method: it finds any feasible flow, and then sends flow
#' around cycles of negative cost until there is none. `"network_simplex"` is far faster. It starts
#' with all supplies on artificial edges, so its early steps are not yet feasible flows.
#'
#' @inheritParams depth_first_search
#' @param from,to The labels of a source and a sink.
#' @param method `"network_simplex"` or `"cycle_cancelling"`.
#' @param supply Numbers named by vertex: positive for a supply, negative for a demand, and zero
#'   for a vertex left out. They must sum to zero. If the vertices are 1 to n, n numbers need no
#'   names. The default is the attribute `supply` of `graph`, or that of an igraph's vertices.
#' @return A [result with steps][optimlab_traced]. `f_opt` is the total cost.
#'   * `flow`, also `x_opt`: the flow on each edge, or `NA` if no feasible flow was found.
#'   * `flow_value`: how much goes from `from` to `to`, or the total supply.
#'   * If optimal: `potential`, a price for each vertex that proves it. Where an edge's cost is less
#'     than the rise in price along it the edge is full, and where more it is at its lower bound.
#'   * If unbounded: a negative `cycle`, or a `path`, of infinite capacity.
#'   * `steps`: each `cycle`, its `unit_cost`, the `amount` sent around it, and the `total` after.
#' @inherit depth_first_search references
#' @family graph methods
#' @export
#' @examples
#' routes <- data.frame(
#'   from = c("s", "a", "a", "b", "s"), to = c("a", "t", "b", "t", "b"),
#'   capacity = c(3, 3, 2, 4, 1), cost = c(1, 6, 1, 2, 3)
#' )
#' cheapest <- min_cost_flow(routes, "s", "t", method = "cycle_cancelling")
#' cheapest$steps
#' plot(cheapest)
#'
#' min_cost_flow(routes, supply = c(s = 3, b = -1, t = -2))$flow
min_cost_flow <- function(graph, from = NULL, to = NULL, method = "network_simplex", ...,
                          supply = NULL, directed = NULL, trace = NULL, control = list(),
                          columns = NULL) {
  started <- clock()
  refuse_dots(...)
  method <- check_choice(method, "method", c("network_simplex", "cycle_cancelling"))
  graph <- graph_read(graph, directed, columns, "cost")
  between <- !is.null(c(from, to)) || (is.null(supply) && !is.null(graph$defaults$sink))
  if (between && !is.null(supply)) abort("supply", "Give `supply`, or `from` and `to`, not both.")
  if (!between && is.null(supply)) supply <- graph$defaults$supply
  numbers <- c(
    graph_cost_columns(graph), list(supply = graph_check_supply(supply, graph$labels)),
    if (between) graph_terminals(graph, from, to)
  )
  problem <- graph_problem(graph, started, trace, control, method = method)
  problem <- graph_as_network(c(problem, numbers))
  graph <- c(graph, numbers)
  title <- paste("minimum-cost flow by", chartr("_", " ", method))
  graph_run(problem, cpp_graph_min_cost_flow, title, "cost", graph = graph, function(raw) {
    endless_path <- between && is.na(raw$extras$sent)
    known <- !anyNA(raw$x_opt) && raw$status != "infeasible"
    raw$f_opt <- if (known) sum(raw$x_opt * problem$cost) else NA_real_
    raw <- graph_explain_flow(raw, graph, "cycle", if (endless_path) "path" else "cycle")
    raw$fields$flow_value <- if (between) raw$extras$sent else sum(pmax(graph$supply, 0))
    if (!known) raw$fields$flow_value <- NA_real_
    if (raw$status == "unbounded") {
      if (endless_path) raw$fields$flow_value <- Inf else raw$f_opt <- -Inf
    }
    if (raw$status == "optimal") {
      raw$fields$potential <- graph_by_vertex(raw$extras$potential, graph)
    }
    raw$input$supply <- graph$supply
    raw
  })
}

graph_terminals <- function(graph, from, to) {
  source <- graph_find_vertex(from, "from", graph, graph$defaults$source)
  sink <- graph_find_vertex(to, "to", graph, graph$defaults$sink)
  if (source == sink) {
    abort("to", "`from` and `to` must be different, but both are ", graph$labels[[sink]], ".")
  }
  list(source = source, sink = sink)
}

graph_lower_bounds <- function(graph) {
  at <- table_take(graph$table, "lower")
  if (!is.null(at)) table_numbers(graph$table, at)
}

graph_cost_columns <- function(graph) {
  at <- graph_flow_columns(graph$table)
  numbers <- function(role, ...) graph_numbers(graph$table, at[[role]], length(graph$from), ...)
  cost <- numbers("cost", infinite = FALSE)
  lower <- numbers("lower", 0, infinite = FALSE)
  capacity <- numbers("capacity", Inf)
  if (any(capacity < lower)) {
    edge <- which(capacity < lower)[[1]]
    abort(
      "graph", "Edge ", edge, " of `graph` has the capacity ", capacity[[edge]],
      ", which is less than its lower bound ", lower[[edge]], "."
    )
  }
  if (!graph$directed && any(cost < 0, lower != 0)) {
    abort("graph", "An undirected `graph` can have neither negative costs nor lower bounds.")
  }
  list(cost = cost, lower = lower, capacity = capacity)
}

graph_check_supply <- function(supply, labels) {
  full <- numeric(length(labels))
  if (is.null(supply)) return(full)
  supply <- traced_check_size(
    check_point(as_number_vector(supply, "supply"), "supply", empty = TRUE), "supply"
  )
  if (is.null(names(supply)) && length(supply) > 0) {
    numbered <- is.numeric(labels) && all(labels == seq_along(labels))
    if (!numbered || length(supply) != length(labels)) {
      abort_expected("supply", "named by vertex", supply)
    }
    return(supply)
  }
  at <- graph_match(as.character(names(supply)), labels)
  if (anyNA(at) || anyDuplicated(at)) {
    wrong <- which(is.na(at) | duplicated(at))[[1]]
    fault <- if (is.na(at[[wrong]])) ", which is not a vertex." else " twice."
    abort("supply", "`supply` names \"", names(supply)[[wrong]], "\"", fault)
  }
  replace(full, at, supply)
}

# An undirected edge becomes two directed ones: first all as given, then all reversed.
graph_as_network <- function(problem) {
  if (problem$directed) return(problem)
  problem[c("from", "to")] <- list(c(problem$from, problem$to), c(problem$to, problem$from))
  doubled <- intersect(c("capacity", "cost", "lower"), names(problem))
  problem[doubled] <- lapply(problem[doubled], rep, 2)
  problem$directed <- TRUE
  problem
}

graph_fold_walk <- function(walk, graph) {
  size <- length(graph$from)
  reversed <- abs(walk) > size
  replace(walk, reversed, sign(walk[reversed]) * size - walk[reversed])
}

# `walk_name` heads the steps' walks, and `endless_name` the one that makes the run unbounded.
graph_explain_flow <- function(raw, graph, walk_name, endless_name) {
  if (!graph$directed) {
    given <- seq_along(graph$from)
    raw$x_opt <- raw$x_opt[given] - raw$x_opt[-given]
    history <- raw$history$x_hist
    raw$history$x_hist <- history[, given, drop = FALSE] - history[, -given, drop = FALSE]
  }
  raw$input <- list(
    walks = lapply(raw$lists(), graph_fold_walk, graph),
    walk = graph_fold_walk(raw$extras$endless, graph)
  )
  raw$steps[[walk_name]] <- graph_walk_texts(raw$input$walks, graph)
  if (raw$status == "unbounded") raw$x_opt[] <- NA
  raw$fields <- list(flow = raw$x_opt)
  if (raw$status == "unbounded") {
    raw$fields[[endless_name]] <- graph_walk_vertices(raw$input$walk, graph)
  }
  raw
}
