# The working of the graph methods, which is read from their `steps` and `x_hist`.

graph_walkthrough <- function(result) {
  graph <- attr(result, "input")
  traced_walkthrough(
    result, if (graph$kind == "all_paths") max(nrow(result$x_hist) - 1, 0) else nrow(result$steps),
    function(k) {
      if (k == 0) return(list(lines = graph_start_lines(result, graph)))
      if (graph$kind == "all_paths") return(explain_detours(result, graph, k))
      row <- as.list(result$steps[k, -1])
      explainer <- switch(graph$kind,
        search = explain_traversal, sides = explain_sides, tree = explain_tree,
        paths = if (is.null(row$round)) explain_dijkstra else explain_bellman_ford,
        matching = if (is.null(row$change)) explain_matching else explain_assignment,
        flow = explain_augmentation, cost = explain_cycle
      )
      step <- explainer(result, graph, row, k)
      list(heading = row$action, lines = step$lines, values = c(row, step$values))
    },
    function(view) graph_scenes(result, layout = view$layout)
  )
}

# The solution after k steps, or NULL if the history was too large to keep.
state_if_kept <- function(result, k) if (k < nrow(result$x_hist)) unname(result$x_hist[k + 1, ])

vertex_text <- function(graph, positions) graph_label_text(graph$labels[positions])

graph_start_lines <- function(result, graph) {
  source <- vertex_text(graph, graph$source)
  switch(graph$kind,
    search = say("The search begins at #.", source),
    sides = say("No vertex has a side yet."),
    paths = say(
      "# the label 0, and every other vertex the label infinity.",
      paste(traced_listing(source), if (length(source) > 1) "each have" else "has")
    ),
    all_paths = say("The distances are those of single edges, and infinite where there is none."),
    tree = say(
      if (grepl("delete", result$method)) "All edges are in." else "No edge is in the tree."
    ),
    matching = say("No edge is in the matching."),
    flow = say("No edge carries any flow."),
    cost = if (grepl("simplex", result$method)) {
      say("The first tree carries all the flow on artificial edges, which cost more than any path.")
    } else {
      say("The method starts from any flow that meets the supplies, whatever it costs.")
    }
  )
}

explain_traversal <- function(result, graph, row, k) {
  vertex <- graph_label_text(row$vertex)
  by_depth <- grepl("depth", result$method)
  waiting <- c(row[["stack"]], row[["queue"]])
  list(lines = c(
    if (row$action == "backtrack") {
      say("# has no unvisited neighbour left, so it leaves the stack.", vertex)
    } else if (is.na(row$parent)) {
      say("The start # is visited, at depth 0.", vertex)
    } else if (by_depth) {
      say(
        "# is the next unvisited neighbour of #, which tops the stack. It is visited at depth #.",
        vertex, graph_label_text(row$parent), row$depth
      )
    } else {
      say(
        "# is first in the queue. It was found from #, so its depth is #.", vertex,
        graph_label_text(row$parent), row$depth
      )
    },
    if (!by_depth) say("Its new neighbours join the end of the queue."),
    if (!is.null(waiting)) {
      say("#: #.", if (by_depth) "Stack" else "Queue", if (waiting == "") "empty" else waiting)
    }
  ))
}

explain_sides <- function(result, graph, row, k) {
  vertex <- graph_label_text(row$vertex)
  list(lines = if (row$action == "conflict") {
    say(
      "# and its neighbour # are both on side #, so they close an odd cycle.", vertex,
      graph_label_text(row$parent), row$side
    )
  } else if (is.na(row$parent)) {
    say("# has no placed neighbour, so it goes on side #.", vertex, row$side)
  } else {
    say(
      "# is a neighbour of #, so it goes on the other side, #.", vertex,
      graph_label_text(row$parent), row$side
    )
  })
}

explain_dijkstra <- function(result, graph, row, k) {
  settled <- match(result$steps$vertex[seq_len(k)], graph$labels)
  vertex <- settled[[k]]
  name <- vertex_text(graph, vertex)
  lines <- say(
    "# has the least label in the queue, $#$, so that is its distance.", name, row$distance
  )
  before <- state_if_kept(result, k - 1)
  if (is.null(before)) return(list(lines = lines))
  edges <- which(graph$from == vertex | (!graph$directed & graph$to == vertex))
  edges <- edges[!(graph_other_end(graph, edges, vertex) %in% settled)]
  heads <- graph_other_end(graph, edges, vertex)
  after <- state_if_kept(result, k)
  offer <- row$distance + graph$weight[edges]
  offers <- working_table(
    to = vertex_text(graph, heads), weight = graph$weight[edges], offer = offer,
    "old label" = before[heads],
    " " = ifelse(offer < before[heads] & offer == after[heads], "improved", "kept")
  )
  waiting <- setdiff(order(after), c(settled, which(after == Inf)))
  queue <- traced_listing(
    paste0(vertex_text(graph, waiting), " (", number_text(after[waiting]), ")"),
    count = length(waiting)
  )
  list(
    lines = c(
      lines,
      if (length(edges) == 0) {
        say("No edge leads from it to an unsettled vertex.")
      } else {
        say("Each edge from it offers $# + w$ to an unsettled vertex:", row$distance)
      },
      say_table(offers), say("Queue: #.", sub("^none$", "empty", queue))
    ),
    values = list(
      label = graph_by_vertex(after, graph), queue = toString(vertex_text(graph, waiting))
    )
  )
}

explain_bellman_ford <- function(result, graph, row, k) {
  vertex <- graph_label_text(row$vertex)
  if (row$action != "improve") {
    return(list(
      lines = say(
        paste(
          "The edges that set the labels form a cycle through #.",
          "Its weight is negative, so every vertex that it reaches has no least distance."
        ),
        vertex
      )
    ))
  }
  before <- state_if_kept(result, k - 1)[match(row$vertex, graph$labels)]
  weight <- graph$weight[[row$edge]]
  after <- state_if_kept(result, k)
  list(
    lines = c(
      say(
        "In round #, the edge from # to # offers $# + @ = #$.", row$round,
        graph_label_text(row$parent), vertex, row$distance - weight, weight, row$distance
      ),
      if (!is.null(before)) {
        say("That is less than the label $#$ of #, so it becomes the label.", before, vertex)
      }
    ),
    values = list(label = if (!is.null(after)) graph_by_vertex(after, graph))
  )
}

explain_detours <- function(result, graph, k) {
  size <- length(graph$labels)
  labels <- vertex_text(graph, seq_len(size))
  before <- matrix(state_if_kept(result, k - 1), size)
  after <- matrix(state_if_kept(result, k), size, dimnames = list(labels, labels))
  cells <- which(t(after < before), arr.ind = TRUE)[, 2:1, drop = FALSE]
  table <- working_table(
    from = labels[cells[, 1]], to = labels[cells[, 2]], before = before[cells],
    there = before[cells[, 1], k], onwards = before[k, cells[, 2]], after = after[cells]
  )
  list(
    heading = paste("detours through", labels[[k]]),
    lines = c(
      say(
        "Each $d(i, j)$ becomes $\\min(d(i, j), \\, d(i, v) + d(v, j))$, where $v$ is #.",
        labels[[k]]
      ),
      if (nrow(table) == 0) say("No detour is shorter.") else say_table(table)
    ),
    values = list(via = labels[[k]], improved = table, distance = after)
  )
}

explain_tree <- function(result, graph, row, k) {
  edge <- graph_edge_texts(graph, row$edge)
  choice <- if (grepl("Prim", result$method)) {
    "the lightest edge from the tree to a new vertex"
  } else {
    paste(
      "the", if (row$action %in% c("keep", "delete")) "heaviest" else "lightest",
      "edge not yet looked at"
    )
  }
  list(lines = c(
    say("#, of weight $#$, is #.", edge, row$weight, choice),
    switch(row$action,
      add = say(
        "Its ends are not yet connected, so it is added: the total is $# + @ = #$.",
        row$total - row$weight, row$weight, row$total
      ),
      skip = say("Its ends are connected already, so it would close a cycle, and is skipped."),
      keep = say("Without it its ends would be apart, so it is kept."),
      delete = say(
        "Its ends stay connected without it, so it is deleted: the total is $# - @ = #$.",
        row$total + row$weight, row$weight, row$total
      )
    )
  ))
}

explain_matching <- function(result, graph, row, k) {
  edges <- abs(graph$walks[[k]])
  joins <- seq_along(edges) %% 2 == 1
  list(lines = c(
    say(
      "The path # joins two unmatched vertices#.", row$path,
      if (length(edges) > 1) ", and every second edge of it is in the matching" else ""
    ),
    if (length(edges) > 1) say("Out: #.", graph_edge_texts(graph, edges[!joins])),
    say(
      "In: #. The matching now has #.", graph_edge_texts(graph, edges[joins]),
      counted(row$total, "edge")
    )
  ))
}

# How much more can pass along each signed edge of a walk, given the flow.
residual_room <- function(graph, flow, walk) {
  edges <- abs(walk)
  lower <- if (!graph$directed) {
    -graph$capacity
  } else {
    if (is.null(graph$lower)) 0 * flow else graph$lower
  }
  ifelse(walk > 0, graph$capacity[edges] - flow[edges], flow[edges] - lower[edges])
}

walk_table <- function(result, graph, k) {
  walk <- graph$walks[[k]]
  flow <- state_if_kept(result, k - 1)
  if (is.null(flow) || length(walk) == 0) return(NULL)
  edges <- abs(walk)
  # On an undirected edge, going against the flow first takes that flow back.
  backward <- if (graph$directed) walk < 0 else walk * flow[edges] < 0
  working_table(
    edge = graph_edge_texts(graph, edges), way = ifelse(backward, "backward", "forward"),
    capacity = graph$capacity[edges], flow = if (graph$directed) flow[edges] else abs(flow[edges]),
    room = residual_room(graph, flow, walk),
    cost = if (graph$kind == "cost") ifelse(backward, -1, 1) * graph$cost[edges]
  )
}

explain_augmentation <- function(result, graph, row, k) {
  table <- walk_table(result, graph, k)
  list(
    lines = c(
      say("The residual graph has the path #.", row$path), say_table(table),
      if ("backward" %in% table$way) {
        say("Going backward along an edge takes back flow that it carries.")
      },
      say(
        "The least room is $#$, so that much is sent: the flow is $# + # = #$.", row$amount,
        row$total - row$amount, row$amount, row$total
      ),
      if (k == nrow(result$steps) && result$steps_complete) cut_lines(result)
    ),
    values = list(edges = table)
  )
}

cut_lines <- function(result) {
  cut <- result[["cut"]]
  if (NROW(cut) == 0) return(NULL)
  c(
    say("No path is left. These full edges form a cut, whose capacity is $#$:", sum(cut$capacity)),
    say_table(working_table(
      from = graph_label_text(cut$from), to = graph_label_text(cut$to), capacity = cut$capacity
    ))
  )
}

explain_cycle <- function(result, graph, row, k) {
  table <- walk_table(result, graph, k)
  before <- if (k == 1) result$f_hist[1] else result$steps$total[[k - 1]]
  # A first tree may lean on artificial edges, which are not shown, so that its walk does not close.
  ends <- graph_walk_vertices(graph$walks[[k]], graph)
  closed <- length(ends) > 0 && ends[[1]] == ends[[length(ends)]]
  lines <- if (closed) {
    say(
      "The residual graph has the cycle #, which costs $#$ for each unit.", row$cycle, row$unit_cost
    )
  } else {
    say(
      "Flow is moved from the artificial edges of the first tree#.",
      if (row$cycle == "") "" else paste(" to", row$cycle)
    )
  }
  list(
    lines = c(
      lines, say_table(table),
      if (row$amount == 0) {
        say("There is no room, so only the tree changes.")
      } else if (closed && is.finite(before)) {
        say(
          "The least room is $#$, so that much is sent: the cost is $# + # \\cdot @ = #$.",
          row$amount, before, row$amount, row$unit_cost, row$total
        )
      } else {
        say("$#$ is sent, and the flow now costs $#$.", row$amount, row$total)
      }
    ),
    values = list(edges = table)
  )
}
