test_that("all methods agree with the weights of all short walks", {
  expect_property(100, function() {
    graph <- graph_random()
    graph$weight <- graph_amounts(graph, c(0:9, Inf))
    expected <- graph_walk_weights(graph)
    pairs <- floyd_warshall(graph, trace = runif(1) < 0.5)
    run <- dijkstra(graph, 1, 2)
    leads <- function(path) {
      graph_close(if (length(path) == 0) Inf else graph_path_weight(graph, path), expected[1, 2])
    }
    c(
      dijkstra = graph_close(run$distance, expected[1, ]), path = leads(run$path),
      bellman = graph_close(bellman_ford(graph, 1)$distance, expected[1, ]),
      floyd = graph_close(pairs$distance, expected), pair_path = leads(path_to(pairs, 2, 1))
    )
  })
})

test_that("negative weights give the right distances, or a negative cycle", {
  expect_property(200, function() {
    graph <- graph_random()
    graph$weight <- graph_amounts(graph, -3:9)
    expected <- graph_walk_weights(graph)
    expected[graph_walk_weights(graph, 400) < expected - 1e-9] <- -Inf
    run <- bellman_ford(graph, 1)
    pairs <- floyd_warshall(graph, trace = runif(1) < 0.5)
    is_negative <- function(cycle) {
      cycle[[1]] == rev(cycle)[[1]] && graph_path_weight(graph, cycle) < -1e-9
    }
    bounded <- min(expected) > -Inf
    c(
      distance = graph_close(run$distance, expected[1, ]),
      cycle = if (min(expected[1, ]) == -Inf) is_negative(run$cycle) else run$status == "optimal",
      floyd = if (bounded) graph_close(pairs$distance, expected) else is_negative(pairs$cycle)
    )
  })
})

test_that("tiles of any size agree with igraph", {
  skip_if_not_installed("igraph")
  withr::local_seed(1)
  for (size in c(63, 64, 65, 200)) {
    graph <- graph_random(size, 3 * size)
    graph$weight <- runif(3 * size)
    expected <- igraph::distances(graph_as_igraph(graph, FALSE), weights = graph$weight)
    expect_equal(unname(floyd_warshall(graph, directed = FALSE)$distance), expected)
    expect_equal(unname(dijkstra(graph, 5, directed = FALSE)$distance), expected[5, ])
  }
})

test_that("cycles of weight zero are not negative, however they round", {
  withr::local_seed(1)
  height <- runif(150)
  graph <- graph_random(150, 3000)
  graph$weight <- height[graph$to] - height[graph$from]
  expect_equal(unname(bellman_ford(graph, 1)$distance), height - height[[1]])
  expect_equal(unname(floyd_warshall(graph)$distance), -outer(height, height, "-"))
  ring <- data.frame(from = 1:3, to = c(2, 3, 1), weight = c(0.3, -0.1, -0.2))
  expect_identical(bellman_ford(ring, 1)$status, "optimal")
})

test_that("a matrix that there was no time to set up is one of NA", {
  ring <- data.frame(from = 1:600, to = c(2:600, 1))
  run <- floyd_warshall(ring, control = list(max_time = 0))
  expect_identical(run[c("status", "f_opt")], list(status = "time_limit", f_opt = NA_real_))
  expect_identical(run$distance["2", "5"], NA_real_)
  missing <- matrix(NA_real_, 600, 600, dimnames = list(1:600, 1:600))
  expect_identical(unserialize(serialize(run$distance, NULL)), missing)
  changed <- run$distance
  changed[2, 5] <- 1
  expect_identical(sum(changed, na.rm = TRUE), 1)
  expect_identical(run$distance, missing)
})

test_that("a vertex out of reach has no path, and misuse is explained", {
  graph <- data.frame(from = c("A", "C"), to = c("B", "B"), weight = c(1, 2))
  run <- dijkstra(graph, "A", "C")
  expect_identical(run[c("f_opt", "path")], list(f_opt = Inf, path = character()))
  expect_identical(path_to(run, "A"), "A")
  expect_identical(dijkstra(graph, "A", "C", directed = FALSE)$path, c("A", "B", "C"))
  expect_bad_argument(path_to(run, "B", from = "C"), "from")
  expect_bad_argument(path_to(floyd_warshall(graph), "B"), "from")
  expect_bad_argument(path_to(spanning_tree(graph), "B"), "result")
  graph$weight[[1]] <- -1
  expect_bad_argument(dijkstra(graph, "A"), "graph", "bellman_ford")
  expect_bad_argument(path_to(bellman_ford(graph, "A", directed = FALSE), "B"), "to", "negative")
  expect_bad_argument(floyd_warshall(data.frame(from = 1:1e5, to = 1)), "graph", "dijkstra")
})

test_that("from several sources, each vertex gets the nearest and a path from it", {
  expect_property(100, function() {
    graph <- graph_random()
    negative <- runif(1) < 0.4
    graph$weight <- graph_amounts(graph) - negative * (graph$from < graph$to) +
      negative * 9 * (graph$from > graph$to)
    sources <- sample(graph_size(graph), 3, TRUE)
    run <- (if (negative) bellman_ford else dijkstra)(graph, sources)
    all_pairs <- graph_walk_weights(graph)
    reached <- which(run$distance < Inf)
    paths <- lapply(reached, path_to, result = run)
    c(
      least = graph_close(unname(run$distance), apply(all_pairs[sources, ], 2, min)),
      nearest = graph_close(all_pairs[cbind(run$nearest[reached], reached)], run$distance[reached]),
      unreached = all(is.na(run$nearest[-reached])),
      origins = all(vapply(paths, `[[`, 0, 1) == run$nearest[reached]),
      paths = graph_close(vapply(paths, graph_path_weight, 0, graph = graph), run$distance[reached])
    )
  })
  line <- data.frame(from = c("a", "b", "c"), to = c("b", "c", "d"), weight = c(1, 5, 1))
  run <- dijkstra(line, c("a", "d"), "c", directed = FALSE)
  expect_identical(run$path, c("d", "c"))
  expect_output(print(run), "b from a, c from d")
  expect_bad_argument(path_to(run, "c", from = "a"), "from", "must be d")
})
