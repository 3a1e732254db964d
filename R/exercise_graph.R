# Exercises on shortest paths and flows. The vertices are letters, from the source A to the sink.

paths_topic <- function() {
  list(
    title = "Shortest paths",
    forms = list(
      directed = function() draw_dijkstra(TRUE), undirected = function() draw_dijkstra(FALSE),
      negative = draw_bellman_ford, all_pairs = draw_floyd_warshall
    ),
    question = paths_question, asked = paths_blanks
  )
}

# Edges by which A reaches every vertex, and every vertex the last. Some between the others may
# lead back. Their order makes each vertex meet its neighbours alphabetically.
draw_edges <- function(size, count, backward = 0.2) {
  pairs <- which(lower.tri(diag(size)), arr.ind = TRUE)[, 2:1]
  pairs <- pairs[pairs[, 2] - pairs[, 1] <= 3, ]
  repeat {
    ends <- pairs[sort(pick(seq_len(nrow(pairs)), count, FALSE)), ]
    turned <- ends[, 1] > 1 & ends[, 2] < size & stats::runif(count) < backward
    ends[turned, ] <- ends[turned, 2:1]
    onward <- ends[!turned, , drop = FALSE]
    if (all(2:size %in% onward[, 2], seq_len(size - 1) %in% onward[, 1])) break
  }
  list2DF(list(from = LETTERS[ends[, 1]], to = LETTERS[ends[, 2]]))
}

graph_lines <- function(data) {
  edges <- data$graph[order(data$graph$from, data$graph$to, method = "radix"), ]
  c(
    say(paste(if (data$directed) "A directed" else "An undirected", "graph has these edges:")),
    say_table(edges, most = nrow(edges))
  )
}

paths_question <- function(data, solver) {
  task <- switch(solver,
    dijkstra = "Use Dijkstra's algorithm. Show the labels after each vertex is settled.",
    bellman_ford = c(
      "Use the Bellman-Ford algorithm with a queue, which at first holds A. Take the first vertex",
      "out, and try its edges in the table's order. When a label falls, its vertex joins the end",
      "of the queue unless it is in it. Show each label that falls."
    ),
    floyd_warshall = c(
      "Find the distances between all pairs of vertices by the Floyd-Warshall algorithm. Allow the",
      "vertices as detours in alphabetical order, and show each distance that falls."
    )
  )
  c(
    graph_lines(data),
    if (!is.null(data$to)) {
      say("Find the distance from A to every vertex, and the shortest path to #.", data$to)
    },
    say_joined(task)
  )
}

paths_blanks <- function(answer) {
  from <- function(source, distances) {
    others <- distances[names(distances) != source]
    names(others) <- paste("to", names(others))
    blank(paste("The distances from", source), others)
  }
  if (!is.matrix(answer$distance)) {
    return(c(from("A", answer$distance), blank("The path", paste(answer$path, collapse = " -> "))))
  }
  sources <- rownames(answer$distance)
  unlist(lapply(sources, function(source) from(source, answer$distance[source, ])), FALSE)
}

# Each vertex has one shortest path, no two are equally far, and some label has to be corrected.
paths_variant <- function(solver, graph, directed) {
  vertices <- LETTERS[seq_along(unique(c(graph$from, graph$to)))]
  data <- list(graph = graph, from = "A", to = vertices[[length(vertices)]], directed = directed)
  run <- do.call(solver, data)
  if (run$status != "optimal") return(NULL)
  distance <- run$distance[vertices]
  rise <- distance[graph$to] - distance[graph$from]
  tied <- sum((if (directed) rise else abs(rise)) == graph$weight) >= length(vertices)
  corrections <- sum(is.finite(diff(run$x_hist)) & diff(run$x_hist) < 0)
  if (anyDuplicated(distance) || tied || !(corrections %in% 2:4)) return(NULL)
  variant(solver, data, distance = distance, path = run$path)
}

draw_dijkstra <- function(directed) {
  size <- pick(5:7)
  graph <- draw_edges(size, min(size + 4, 2 * size - 2), backward = 0.2 * directed)
  # An edge that skips vertices weighs more, so that detours often pay.
  span <- abs(match(graph$to, LETTERS) - match(graph$from, LETTERS))
  graph$weight <- pick(1:5, nrow(graph)) + 2 * (span - 1)
  paths_variant("dijkstra", graph, directed)
}

draw_bellman_ford <- function() {
  graph <- draw_edges(5, pick(7:8), backward = 0.4)
  graph$weight <- pick(1:9, nrow(graph)) + 0
  graph$weight[pick(which(graph$from != "A"), 2, FALSE)] <- -pick(1:4, 2)
  paths_variant("bellman_ford", graph, TRUE)
}

# A ring through four vertices, so that every distance is finite, and some more edges.
draw_floyd_warshall <- function() {
  ring <- sample.int(4)
  joined <- matrix(FALSE, 4, 4)
  joined[cbind(ring, c(ring[-1], ring[[1]]))] <- TRUE
  joined[pick(which(!joined & !diag(4)), pick(2:3), FALSE)] <- TRUE
  ends <- which(t(joined), arr.ind = TRUE)
  graph <- list2DF(list(
    from = LETTERS[ends[, 2]], to = LETTERS[ends[, 1]], weight = pick(1:9, nrow(ends)) + 0
  ))
  data <- list(graph = graph, directed = TRUE)
  distance <- do.call("floyd_warshall", data)$distance
  # The solver takes the vertices as it meets them, and the question says alphabetically.
  if (!identical(rownames(distance), LETTERS[1:4])) return(NULL)
  variant("floyd_warshall", data, distance = distance)
}

flows_topic <- function() {
  list(
    title = "Maximum flow",
    forms = list(
      edmonds_karp = function() draw_flow("edmonds_karp"),
      ford_fulkerson = function() draw_flow("ford_fulkerson"),
      backward = function() draw_flow("ford_fulkerson", backward = TRUE)
    ),
    question = flows_question,
    asked = function(answer) {
      c(
        blank("The value of the flow", answer$f),
        blank("The number of augmenting paths", length(answer$amounts)),
        blank("The source's side of the minimum cut, in alphabetical order", answer$source_side)
      )
    }
  )
}

flows_question <- function(data, solver) {
  rule <- if (data$method == "edmonds_karp") {
    c(
      "Use the Edmonds-Karp method: in the residual graph, take a path of fewest edges, and of",
      "several the first in alphabetical order."
    )
  } else {
    c(
      "Use the Ford-Fulkerson method: in the residual graph, take the path that a depth-first",
      "search finds when it tries the neighbours of each vertex in alphabetical order."
    )
  }
  c(
    graph_lines(data), say("Find a maximum flow from A to #, and a minimum cut.", data$to),
    say_joined(c("Start from no flow.", rule, "Send as much along each path as it allows."))
  )
}

draw_flow <- function(method, backward = FALSE) {
  size <- pick(5:6)
  graph <- draw_edges(size, size + pick(2:3))
  graph$capacity <- pick(1:9, nrow(graph)) + 0
  sides <- cbind(1, all_subsets(size - 2), 0)
  colnames(sides) <- LETTERS[seq_len(size)]
  cuts <- (sides[, graph$from] * (1 - sides[, graph$to])) %*% graph$capacity
  # The one minimum cut is not simply around the source or the sink.
  least <- which(cuts == min(cuts))
  if (length(least) > 1 || least %in% c(1, length(cuts))) return(NULL)
  data <- list(graph = graph, from = "A", to = LETTERS[[size]], method = method, directed = TRUE)
  run <- do.call("maximum_flow", data)
  if (!(nrow(run$steps) %in% 3:5) || any(diff(run$x_hist) < 0) != backward) return(NULL)
  variant(
    "maximum_flow", data,
    f = run$f_opt, flow = unname(run$flow), amounts = run$steps$amount,
    source_side = colnames(sides)[sides[least, ] == 1]
  )
}
