flow_methods <- c("ford_fulkerson", "edmonds_karp", "dinic", "push_relabel")
cost_methods <- c("network_simplex", "cycle_cancelling")

test_that("every method finds a flow and a cut of the same value", {
  expect_property(150, function() {
    graph <- graph_random(sample(c(2:9, 60), 1))
    graph$capacity <- graph_amounts(graph, c(0:9, if (runif(1) < 0.3) c(1e18, Inf)))
    at_sink <- graph$to == 2 | graph$from == 2
    graph$capacity[at_sink] <- pmin(graph$capacity[at_sink], 9)
    directed <- runif(1) < 0.6
    vapply(flow_methods, function(method) {
      is_proven_maximum(maximum_flow(graph, 1, 2, method, directed = directed), graph, directed, 2)
    }, TRUE)
  })
})

test_that("a deep network agrees with igraph", {
  skip_if_not_installed("igraph")
  expect_property(5, function() {
    from <- sample(2000, 16000, replace = TRUE)
    graph <- data.frame(from = from, to = pmin(pmax(from + sample(-20:40, 16000, TRUE), 1), 2000))
    graph <- rbind(graph, data.frame(from = 1, to = 2:100))
    attr(graph, "vertices") <- 1:2000
    graph$capacity <- runif(nrow(graph)) * ifelse(graph$from == 1 | graph$to == 2000, 50, 1)
    expected <- igraph::max_flow(graph_as_igraph(graph), 1, 2000, graph$capacity)$value
    c(value = graph_close(maximum_flow(graph, 1, 2000)$f_opt, expected))
  })
})

test_that("the augmenting paths are those of each method", {
  graph <- data.frame(from = c("s", "a", "b", "a", "s"), to = c("a", "b", "t", "t", "b"))
  paths <- function(method) maximum_flow(graph, "s", "t", method)$steps$path
  expect_identical(paths("ford_fulkerson"), c("s -> a -> b -> t", "s -> b -> a -> t"))
  expect_identical(paths("edmonds_karp"), c("s -> a -> t", "s -> b -> t"))
  expect_bad_argument(maximum_flow(graph, "s", "s"), "to", "different")
  expect_bad_argument(maximum_flow(cbind(graph, capacity = -1), "s", "t"), "graph")
  for (method in flow_methods) {
    endless <- maximum_flow(cbind(graph, capacity = c(Inf, 1, 1, Inf, 1)), "s", "t", method)
    expect_identical(endless[c("f_opt", "path")], list(f_opt = Inf, path = c("s", "a", "t")))
  }
})

test_that("supplies and bounds agree with the linear program", {
  expect_property(250, function() {
    graph <- random_cost_graph()
    supply <- sample(-3:3, graph_size(graph) - 1, replace = TRUE)
    supply <- c(supply, -sum(supply)) / sample(c(1, 10), 1)
    rows <- graph_incidence(graph)
    oracle <- graph_lp_oracle(graph$cost, rows, supply, graph$lower, graph$capacity)
    vapply(cost_methods, function(method) {
      is_cheapest(min_cost_flow(graph, method = method, supply = supply), graph, supply, oracle)
    }, TRUE)
  })
})

test_that("the cheapest maximum flow agrees with two linear programs", {
  expect_property(150, function() {
    graph <- random_cost_graph()
    rows <- graph_incidence(graph)
    ends <- c(1, -1, numeric(nrow(rows) - 2))
    most <- graph_lp_oracle(
      c(0 * graph$cost, -1), cbind(rows, -ends), 0 * ends,
      c(graph$lower, -Inf), c(graph$capacity, Inf)
    )
    supply <- -most$f_opt * ends
    oracle <- most
    if (most$status == "optimal") {
      oracle <- graph_lp_oracle(graph$cost, rows, supply, graph$lower, graph$capacity)
    }
    vapply(cost_methods, function(method) {
      is_cheapest(min_cost_flow(graph, 1, 2, method), graph, supply, oracle)
    }, TRUE)
  })
})

test_that("the two methods agree on a larger, degenerate problem", {
  withr::local_seed(1)
  graph <- data.frame(expand.grid(from = 1:40, to = 41:80), cost = sample(30, 1600, TRUE) / 7)
  supply <- rep(c(1, -1), each = 40)
  runs <- lapply(cost_methods, function(name) min_cost_flow(graph, method = name, supply = supply))
  expect_equal(runs[[1]]$f_opt, runs[[2]]$f_opt)
  expect_identical(sort(unique(runs[[1]]$flow)), c(0, 1))
})

test_that("each cancelled cycle lowers the cost by its amount times its unit cost", {
  run <- min_cost_flow(graph_depots(), method = "cycle_cancelling")
  expect_gt(nrow(run$steps), 0)
  expect_identical(diff(run$f_hist), run$steps$amount * run$steps$unit_cost)
})

test_that("undirected edges carry flow either way, and misuse is explained", {
  graph <- data.frame(from = c("a", "c"), to = c("b", "b"), cost = 1:2)
  expect_identical(min_cost_flow(graph, supply = c(a = 2, c = -2), directed = FALSE)$flow, c(2, -2))
  expect_identical(min_cost_flow(graph, supply = c(a = 2, c = -2))$f_opt, NA_real_)
  expect_match(min_cost_flow(graph, supply = c(a = 2, b = -1))$message, "sum to 1")
  expect_identical(min_cost_flow(graph, "a", "b")$path, c("a", "b"))
  expect_bad_argument(min_cost_flow(graph, supply = c(1, -1, 0)), "supply")
  expect_bad_argument(min_cost_flow(graph, supply = c(z = 1)), "supply", "not a vertex")
  expect_bad_argument(min_cost_flow(graph, "a", "b", supply = c(a = 1)), "supply")
  expect_bad_argument(min_cost_flow(graph, "a"), "to")
  expect_bad_argument(min_cost_flow(graph[1:2]), "graph", "cost")
  expect_bad_argument(min_cost_flow(cbind(graph, lower = 2, capacity = 1)), "graph", "lower bound")
})

test_that("a time limit leaves a flow that is one", {
  withr::local_seed(1)
  graph <- data.frame(expand.grid(from = 1:30, to = 1:30), capacity = runif(900))
  attr(graph, "vertices") <- 1:30
  for (method in flow_methods) {
    run <- maximum_flow(graph[rep(1:900, 2), ], 1, 30, method, control = list(max_time = 0))
    expect_identical(run$status, "time_limit")
    outflow <- drop(graph_incidence(graph[rep(1:900, 2), ]) %*% run$flow)
    expect_equal(outflow, c(run$f_opt, numeric(28), -run$f_opt))
  }
})

test_that("print shows the flows, and summary names its rows as tidy does", {
  routes <- data.frame(from = c("P", "P", "B"), to = c("A", "B", "A"), cost = c(1, 2.5, 3))
  run <- min_cost_flow(routes, supply = c(P = 6, A = -2, B = -4))
  expect_output(print(run), "flow: P -> A (2), P -> B (4)\n", fixed = TRUE)
  expect_identical(rownames(summary(run)$values), c("P -> A", "P -> B", "B -> A", "f"))
  back <- min_cost_flow(routes, supply = c(A = 2, P = -2), directed = FALSE)
  expect_output(print(back), "flow: A -> P (2)\n", fixed = TRUE)
  jobs <- bipartite_matching(rbind(ann = c(oven = 4, till = 1)), weights = TRUE)
  expect_identical(summary(jobs)$values[, "best"], c("ann -- oven" = 0, "ann -- till" = 1, f = 1))
})
