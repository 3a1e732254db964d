test_that("labels are labels, never positions", {
  distances <- function(from, to, at) dijkstra(data.frame(from, to, weight = 1:2), at)$distance
  expect_identical(distances(c(1, 3), c(3, 2), 1L), c(`1` = 0, `2` = 3, `3` = 1))
  expect_identical(distances(c(0L, 7L), c(7, 5), "0"), c(`0` = 0, `5` = 3, `7` = 1))
  expect_identical(distances(c(-1, 0.5), c(0.5, 3e9), -1), c(`-1` = 0, `0.5` = 1, `3000000000` = 3))
  expect_identical(distances(factor(c(9, 3)), factor(c(3, 1)), 9), c(`9` = 0, `3` = 1, `1` = 3))
  expect_identical(distances(c(1e5, 2), c(2, 3), "1e+05")[["100000"]], 0)
  expect_identical(distances(c(1, 1e5), c("1e+05", "x"), 1), c(`1` = 0, `100000` = 1, x = 3))
  expect_identical(distances(c("100000", "b"), c("b", "c"), 1e5)[["c"]], 3)
  expect_identical(distances(c("1e+05", "b"), c("b", "c"), 100000L)[["c"]], 3)
  expect_length(unique(names(distances(c(0.3, 1), c(1, 0.1 + 0.2), 1))), 3)
  latin <- iconv("\u00e9", "UTF-8", "latin1")
  expect_identical(distances(c("a", latin), c("\u00e9", "c"), "a")[["c"]], 3)
})

test_that("thousands of labels of any kind give the same distances", {
  withr::local_seed(1)
  graph <- data.frame(from = sample(3000), to = sample(3000, 9000, TRUE), weight = runif(9000))
  expected <- unname(dijkstra(graph, 1)$distance)
  for (labels in list(sample(1e9, 3000), paste0("v", 1:3000))) {
    renamed <- transform(graph, from = labels[from], to = labels[to])
    distance <- dijkstra(renamed, labels[[1]])$distance
    expect_identical(unname(distance[as.character(labels)]), expected)
  }
})

test_that("every form of a graph gives the same answer", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("Matrix")
  expect_property(30, function() {
    cells <- matrix(rbinom(36, 9, 0.5) * rbinom(36, 1, 0.4), 6)
    dimnames(cells) <- rep(list(letters[1:6]), 2)
    if (runif(1) < 0.5) cells <- cells + t(cells)
    at <- which(cells != 0, arr.ind = TRUE, useNames = FALSE)
    frame <- data.frame(from = letters[at[, 1]], to = letters[at[, 2]], weight = cells[at])
    attr(frame, "vertices") <- letters[1:6]
    answers <- function(graph) {
      flow <- maximum_flow(graph, "a", "f")
      c(floyd_warshall(graph)$distance, spanning_tree(graph)$f_opt, flow$f_opt)
    }
    forms <- list(
      dense = cells, shuffled = cells[, 6:1], sparse = Matrix::Matrix(cells, sparse = TRUE),
      missing = replace(cells, cells == 0, NA),
      igraph = igraph::graph_from_data_frame(frame, TRUE, letters[1:6])
    )
    vapply(forms, function(form) identical(answers(form), answers(frame)), TRUE)
  })
})

test_that("zeros are edges only where something else marks the missing ones", {
  expect_identical(dijkstra(rbind(c(0, 0), c(1, 0)), 1)$distance[[2]], Inf)
  expect_identical(dijkstra(rbind(c(0, 0), c(Inf, 0)), 1)$distance[[2]], 0)
  expect_identical(spanning_tree(dist(c(1, 1, 4)))$f_opt, 3)
  expect_identical(maximum_flow(rbind(c(0, Inf, 0), c(0, 0, 2), 0), 1, 3)$f_opt, 2)
})

test_that("a column is never ignored in silence", {
  edge <- function(...) data.frame(from = 1, to = 2, ...)
  expect_identical(dijkstra(edge(), 1, 2)$f_opt, 1)
  expect_identical(dijkstra(edge(cost = 4), 1, 2)$f_opt, 4)
  expect_identical(dijkstra(read.table(text = "a b 5"), "a", "b")$f_opt, 5)
  expect_identical(dijkstra(edge(effort = 4), 1, 2)$f_opt, 4)
  expect_bad_argument(dijkstra(edge(effort = 4, year = 2020), 1), "graph", "it has `effort`")
  expect_bad_argument(min_cost_flow(edge(room = 4, cost = 1), 1, 2), "graph", "`capacity`")
  expect_bad_argument(maximum_flow(edge(capacity = 4, lower = 1), 1, 2), "graph", "lower bounds")
})

test_that("a number is a position in an igraph, as igraph has it", {
  skip_if_not_installed("igraph")
  path <- igraph::make_graph(c(1, 2, 2, 3))
  for (labels in list(c("3", "1", "2"), c(3, 1, 2), c("c", "a", "b"))) {
    graph <- igraph::set_vertex_attr(path, "name", value = labels)
    run <- dijkstra(graph, 1)
    expect_equal(unname(run$distance), c(igraph::distances(graph, 1, mode = "out")))
    expect_identical(path_to(run, 3), labels)
    expect_identical(unname(dijkstra(graph, as.character(labels[[2]]))$distance), c(Inf, 0, 1))
  }
})

test_that("bad input names its argument", {
  edge <- data.frame(from = "a", to = "b")
  graphs <- list(
    NULL, "a", list(), edge[0, ], edge[1], matrix(1, 2, 3), matrix("a"), matrix(0, 0, 0),
    data.frame(from = NA_real_, to = 1), data.frame(from = I(list(1)), to = 1),
    cbind(edge, weight = NA_real_), cbind(edge, weight = "one"), cbind(edge, weight = -Inf),
    cbind(edge, weight = 1e308), matrix(1, 2, 2, dimnames = list(c("a", "a"), NULL))
  )
  for (graph in graphs) expect_bad_argument(spanning_tree(graph), "graph")
  expect_bad_argument(dijkstra(), "graph")
  for (from in list(NULL, "z", 1, NA, c("a", "z"), c("a", NA), list("a"), list("a", "b"))) {
    expect_bad_argument(dijkstra(edge, from), "from")
  }
  expect_bad_argument(dijkstra(edge, "a", directed = "no"), "directed")
  expect_bad_argument(dijkstra(edge, "a", direct = TRUE), "direct", "directed")
})
