# The plots that a graph result has, the default first.
graph_plot_types <- function(result) {
  graph <- attr(result, "input")
  small <- length(graph$labels) <= 100 && length(graph$from) <= 1000
  c(if (small) "graph", if (small && graph$kind %in% c("flow", "cost")) "residual", "values")
}

# A function from a step, or NULL for the answer, to the scene.
graph_scenes <- function(result, type = NULL, layout = NULL) {
  graph <- attr(result, "input")
  both <- is.null(type) && "residual" %in% graph_plot_types(result)
  if (is.null(type)) type <- graph_plot_types(result)[[1]]
  if (type == "values") return(function(step) graph_values_scene(result, step))
  if (graph$kind == "all_paths" && result$status != "unbounded") {
    return(function(step) graph_matrix_scene(result, traced_state(result, step), step))
  }
  at <- if (is.null(layout)) graph_positions(graph) else graph_check_layout(layout, graph$labels)
  draw <- graph_drawer(graph, at)
  function(step) {
    if (type == "residual") return(residual_scene(result, at, step))
    look <- graph_look(result, graph, step)
    if (!both || !isTRUE(step > 0)) return(draw(look, graph_caption(result, graph, step)))
    side_by_side(residual_scene(result, at, step), draw(look, "The flow after the step"))
  }
}

graph_values_scene <- function(result, step) {
  values <- traced_state(result, step)
  values <- sort(values[is.finite(values)])
  label <- c(
    search = "depth", sides = "side", paths = "distance", all_paths = "distance",
    tree = "in the tree", matching = "in the matching", flow = "flow", cost = "flow"
  )[[attr(result, "input")$kind]]
  if (label == "in the tree" && is.null(step)) {
    values <- sort(result$edges$weight)
    label <- "weight of a tree edge"
  }
  scatter_scene(seq_along(values), values, "x", c(x = diagram_colours[["chosen"]]), "rank", label)
}

graph_look <- function(result, graph, step) {
  state <- traced_state(result, step)
  if (!is.null(step)) check_count(step, "step", 0, nrow(result$steps))
  look <- list(
    edge = rep("plain", length(graph$from)), vertex = rep("plain", length(graph$labels)),
    edge_text = if (any(graph$weight != 1)) number_text(graph$weight)
  )
  look <- switch(graph$kind,
    search = ,
    sides = ,
    paths = graph_look_reached(look, result, graph, state, step),
    tree = graph_look_tree(look, result, state, step),
    all_paths = look,
    graph_look_flow(look, result, graph, state, step)
  )
  if (is.null(step)) {
    # The answer is orange, and in a tree or a matching it is all the chosen edges.
    look$edge[look$edge == "chosen" & graph$kind %in% c("tree", "matching")] <- "latest"
    look$edge[abs(as.integer(graph[["walk"]]))] <- "latest"
  }
  look
}

graph_caption <- function(result, graph, step) {
  if (is.null(step)) {
    if (result$status != "optimal") return(paste("Status:", result$status))
    total <- number_text(result$f_opt)
    return(switch(graph$kind,
      search = paste("Reached", total, "of", length(graph$labels), "vertices, in the order shown"),
      sides = "The graph is bipartite",
      paths = if (is.null(graph$sink)) {
        paste("Distances from the", if (length(graph$source) > 1) "nearest source" else "start")
      } else {
        paste("Distance", total)
      },
      tree = paste("Total weight", total),
      matching = paste("A matching of", if (is.null(graph$weight)) "size" else "weight", total),
      flow = paste0("Flow ", total, ", as flow/capacity; the minimum cut is orange"),
      cost = paste0("Total cost ", total, ", as flow/capacity (unit cost)")
    ))
  }
  if (step == 0 || graph$kind == "all_paths") return("The start")
  row <- result$steps[step, ]
  subject <- switch(graph$kind,
    tree = graph_edge_texts(graph, row$edge),
    matching = paste("along", row$path),
    flow = paste("by", number_text(row$amount), "along", row$path),
    cost = paste(number_text(row$amount), "around", row$cycle),
    graph_label_text(row$vertex)
  )
  paste(capitalised(row$action), subject)
}

graph_look_reached <- function(look, result, graph, state, step) {
  done <- result$steps[seq_len(if (is.null(step)) nrow(result$steps) else step), ]
  visited <- match(done$vertex, graph$labels)
  tree <- if (is.null(step)) result[["parent_edge"]]
  if (is.null(tree)) tree <- done$edge[!duplicated(visited, fromLast = TRUE)]
  look$edge[tree[!is.na(tree)]] <- "chosen"
  look$vertex[if (is.null(step)) is.finite(state) else c(graph$source, visited)] <- "chosen"
  if (graph$kind == "paths") look$note <- number_text(state)
  if (graph$kind == "search") {
    order <- match(graph$labels, result$order)
    look$note <- ifelse(is.finite(state), order, "")
  }
  if (graph$kind == "sides") {
    look$vertex <- c("plain", "chosen", "latest")[match(state, 0:1, 0) + 1]
  } else if (isTRUE(step > 0)) {
    look$vertex[[visited[[step]]]] <- "latest"
  }
  if (isTRUE(step > 0)) look$edge[stats::na.omit(done$edge[[step]])] <- "latest"
  if (is.null(step)) {
    look$edge[result[["parent_edge"]][match(result[["path"]][-1], graph$labels)]] <- "latest"
  }
  look
}

graph_look_tree <- function(look, result, state, step) {
  look$edge[state == 1] <- "chosen"
  if (isTRUE(step > 0)) {
    seen <- result$steps$edge[seq_len(step)]
    look$dashed <- seq_along(state) %in% seen & state == 0
    look$edge[[seen[[step]]]] <- "latest"
  }
  look
}

# Among many crossing edges, only the weights of the marked ones can be read.
graph_look_matching <- function(look, graph) {
  if (is.null(look$edge_text)) return(look)
  forbidden <- !is.finite(graph$weight)
  look$edge[forbidden] <- "absent"
  look$edge_text[forbidden | (look$edge == "plain" & sum(!forbidden) > 12)] <- ""
  look
}

graph_look_flow <- function(look, result, graph, state, step) {
  look$edge[which(state != 0)] <- "chosen"
  if (isTRUE(step > 0)) {
    walk <- graph$walks[[step]]
    look$edge[abs(walk)] <- "latest"
    look$dashed <- seq_along(state) %in% abs(walk) & state == 0
  }
  if (graph$kind == "matching") return(graph_look_matching(look, graph))
  if (is.null(step)) look$edge[result[["cut"]]$edge] <- "latest"
  shaded <- if (is.null(step)) match(result[["source_side"]], graph$labels)
  look$vertex[if (length(shaded) > 0) shaded else c(graph$source, graph$sink)] <- "chosen"
  flow <- number_text(if (graph$directed) state else abs(state))
  look$edge_text <- paste0(
    ifelse(is.na(state), "", paste0(flow, "/")), number_text(graph$capacity),
    if (graph$kind == "cost") paste0(" (", number_text(graph$cost), ")") else "",
    recycle0 = TRUE
  )
  if (graph$kind == "cost") {
    signed <- paste0(ifelse(graph$supply > 0, "+", ""), number_text(graph$supply))
    look$note <- ifelse(graph$supply == 0, "", signed)
  }
  if (!graph$directed) look$direction <- ifelse(is.na(state), 0, sign(state))
  look
}

# What is left of the capacities. At a step it is as that step found it, with the step's path.
residual_scene <- function(result, at, step) {
  graph <- attr(result, "input")
  if (!is.null(step)) check_count(step, "step", 0, nrow(result$steps))
  flow <- traced_state(result, if (!is.null(step)) max(step - 1, 0))
  if (anyNA(flow)) abort("type", "The run found no flow, so it has no residual graph.")
  arcs <- c(seq_along(flow), -seq_along(flow))
  room <- residual_room(graph, flow, arcs)
  # Sums of capacities such as 0.1 and 0.2 leave rounding errors that are no room.
  open <- room > fraction_rounding * max(abs(flow))
  walk <- if (isTRUE(step > 0)) graph$walks[[step]]
  # An undirected edge without flow has the same room both ways, and is drawn once.
  idle <- !graph$directed & flow[abs(arcs)] == 0 & !(abs(arcs) %in% abs(c(walk, 0)))
  open <- open & !(idle & arcs < 0)
  arcs <- arcs[open]
  edges <- abs(arcs)
  backward <- if (graph$directed) arcs < 0 else arcs * flow[edges] < 0
  tails <- ifelse(arcs > 0, graph$from[edges], graph$to[edges])
  network <- list(
    labels = graph$labels, from = tails, to = graph_other_end(graph, edges, tails), directed = TRUE
  )
  reached <- if (is.null(step)) match(result[["source_side"]], graph$labels)
  cost <- if (graph$kind == "cost") {
    paste0(" (", number_text(ifelse(backward, -1, 1) * graph$cost[edges]), ")")
  }
  look <- list(
    edge = ifelse(arcs %in% walk, "latest", "plain"), dashed = backward, direction = !idle[open],
    edge_text = paste0(number_text(room[open]), cost),
    vertex = replace(
      rep("plain", length(at)), if (length(reached) > 0) reached else c(graph$source, graph$sink),
      "chosen"
    )
  )
  subtitle <- paste0(
    if (length(walk) > 0) "Room before the step" else "Room left",
    if (!is.null(cost)) " (unit cost)",
    "; dashed edges go backward", if (length(reached) > 0) "; the source reaches the blue vertices"
  )
  graph_drawer(network, at)(look, subtitle)
}

graph_matrix_scene <- function(result, state, step) {
  distance <- result$distance
  cells <- array(number_text(state), dim(distance), dimnames(distance))
  fills <- array("white", dim(distance))
  subtitle <- if (is.null(step)) "Shortest distances" else "Single edges only"
  shorter <- if (isTRUE(step > 0)) which(state < traced_state(result, step - 1))
  if (isTRUE(step > 0)) {
    fills[step, ] <- fills[, step] <- diagram_colours[["chosen_fill"]]
    fills[shorter] <- diagram_colours[["latest_fill"]]
    outcome <- if (length(shorter) > 0) "the orange cells" else "no distance"
    subtitle <- paste("A detour through", rownames(distance)[[step]], "shortens", outcome)
  }
  table_scene(
    cells, fills, "from", "to", subtitle,
    rows = c(step, row(cells)[shorter]), columns = c(step, col(cells)[shorter])
  )
}
