#' Maximum flow and minimum cut
#'
#' Sends as much flow as possible from a source to a sink, within the capacities of the edges. It
#' also finds a *minimum cut*: a set of edges of least total capacity that separates the sink from
#' the source. Capacities may be fractional or `Inf`. An undirected edge can carry up to its
#' capacity in either direction.
#'
#' @section Methods:
#' The first three methods add flow along *augmenting paths*, which are paths from the source to the
#' sink that still have room for more.
#'
#' * `"ford_fulkerson"` uses the first such path that a depth-first search finds. At worst it needs
#'   a path for each unit of flow.
#' * `"edmonds_karp"` uses a path with the fewest edges.
#' * `"dinic"` uses all the paths of that length before it searches again.
#' * `"push_relabel"` moves flow along one edge at a time. It has no paths to show, and records no
#'   steps.
#' * `"auto"` is Dinic's method if steps are recorded (see `trace`), and otherwise push-relabel.
#'
#' @inheritParams depth_first_search
#' @param from,to The labels of the source and the sink. You may leave them out if the graph comes
#'   from [read_dimacs()] and its file names them.
#' @param method The name of the method; see Methods.
#' @return A [result with steps][optimlab_traced]. `f_opt` is the value of the flow, the amount that
#'   reaches the sink. The result also has:
#'   * `flow`, also `x_opt`: the flow on each edge. It is negative if it runs along an undirected
#'     edge from that edge's `to` to its `from`.
#'   * `cut`, if the status is `optimal`: a data frame of the edges of a minimum cut. Their
#'     capacities add up to `f_opt`. `source_side` lists the vertices on the source's side of the
#'     cut.
#'   * `path`, if the status is `unbounded`: a path of infinite capacity.
#'   * `steps`: each augmenting `path`, the `amount` sent along it, and the `total` flow after that.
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
#' @description
#' Finds the cheapest way to send flow through a network whose edges have costs and capacities.
#' There are three kinds of problem:
#'
#' * With `from` and `to`, it finds the cheapest of the maximum flows between them.
#' * With `supply`, it finds the cheapest flow that meets the supply or demand of each vertex.
#' * With neither, it finds the cheapest *circulation*, a flow in which every vertex passes on all
#'   that it gets.
#'
#' @section The edges:
#' Each edge has a `cost` for each unit of flow, which may be negative. It may also have a
#' `capacity`, by default `Inf`, and a `lower` bound on its flow, by default 0. Undirected edges can
#' have neither negative costs nor lower bounds.
#'
#' If the data are whole numbers, so is the flow. Otherwise the supplies are met to about 1e-12 of
#' their total.
#'
#' @section Methods:
#' * `"cycle_cancelling"` is the lecture's method. It first finds any feasible flow. It then sends
#'   flow around cycles of negative cost, until there are none left.
#' * `"network_simplex"` is the simplex method for networks, and is far faster. It starts with all
#'   the supplies on artificial edges, so its early steps are not yet feasible flows.
#'
#' @inheritParams depth_first_search
#' @param from,to The labels of a source and a sink.
#' @param method `"network_simplex"` or `"cycle_cancelling"`; see Methods.
#' @param supply Numbers named by vertex, positive for a supply and negative for a demand. They must
#'   add up to zero. A vertex that is left out has neither. If the vertices are 1 to n, you may give
#'   n numbers without names. The default is the attribute `supply` of `graph`, or of the vertices
#'   of an igraph object.
#' @return A [result with steps][optimlab_traced]. `f_opt` is the total cost. The result also has:
#'   * `flow`, also `x_opt`: the flow on each edge, or `NA` if no feasible flow was found.
#'   * `flow_value`: the amount that goes from `from` to `to`, or else the total supply.
#'   * `potential`, if the status is `optimal`: a price for each vertex, which proves the flow
#'     optimal. An edge that costs less than the rise in price along it is full. An edge that costs
#'     more carries only its lower bound.
#'   * `cycle` or `path`, if the status is `unbounded`: a cycle of negative cost, or a path from the
#'     source to the sink, whose capacity is infinite.
#'   * `steps`: each `cycle`, its `unit_cost`, the `amount` sent around it, and the `total` cost
#'     after that.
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
