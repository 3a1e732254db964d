test_that("each method takes the edges in its own order", {
  graph <- data.frame(from = c("a", "b", "a", "c"), to = c("b", "c", "c", "d"))
  graph$weight <- c(2, 3, 4, 1)
  expect_identical(spanning_tree(graph)$steps$edge, c(4L, 1L, 2L))
  expect_identical(spanning_tree(graph, "prim")$steps$edge, c(1L, 2L, 4L))
  expect_identical(spanning_tree(graph, "prim", from = "d")$steps$edge, c(4L, 2L, 1L))
  pessimist <- spanning_tree(graph, "reverse_delete")
  expect_identical(pessimist$steps$action, c("delete", "keep", "keep", "keep"))
  expect_identical(pessimist$f_hist, c(10, 6, 6, 6, 6))
  expect_bad_argument(spanning_tree(graph, directed = TRUE), "directed")
  expect_bad_argument(spanning_tree(graph, from = "a"), "from")
})

test_that("all methods agree with igraph, small and large", {
  skip_if_not_installed("igraph")
  sizes <- c(40000, rep(2:9, 10))
  case <- 0
  expect_property(length(sizes), function() {
    size <- sizes[[case <<- case + 1]]
    graph <- graph_random(size, sample(size:(3 * size), 1) + (size > 9) * 1e5)
    graph$weight <- graph_amounts(graph, -3:9)
    peer <- graph_as_igraph(graph, FALSE)
    igraph::E(peer)$weight <- graph$weight
    parts <- igraph::count_components(peer)
    total <- sum(igraph::E(igraph::mst(peer))$weight)
    vapply(c("kruskal", "prim", "reverse_delete"), function(method) {
      run <- spanning_tree(graph, method)
      forest <- graph_as_igraph(graph[run$x_opt == 1, ], FALSE)
      graph_close(run$f_opt, total) &&
        all(c(run$components, igraph::count_components(forest)) == parts)
    }, TRUE)
  })
})

test_that("an infinite edge connects nothing", {
  for (method in c("kruskal", "prim", "reverse_delete")) {
    run <- spanning_tree(data.frame(from = 1:2, to = 2:3, weight = c(1, Inf)), method)
    expect_identical(run$x_opt, c(1, 0))
    expect_match(run$message, "2 components")
  }
})
