test_that("either the sides or an odd cycle prove the verdict", {
  expect_property(150, function() {
    graph <- graph_random(9, sample(0:9, 1))
    run <- check_bipartite(graph)
    if (run$bipartite) return(c(sides = all(run$side[graph$from] + run$side[graph$to] == 1)))
    hops <- paste(run$cycle[-1], run$cycle[-length(run$cycle)])
    c(
      odd = length(hops) %% 2 == 1, closed = run$cycle[[1]] == rev(run$cycle)[[1]],
      edges = all(hops %in% paste(c(graph$from, graph$to), c(graph$to, graph$from)))
    )
  })
})

test_that("a matching comes with a cover of the same size", {
  expect_property(100, function() {
    graph <- graph_random(sample(2:30, 1))
    graph <- graph[(graph$from + graph$to) %% 2 == 1, ]
    run <- bipartite_matching(graph, trace = runif(1) < 0.5)
    c(
      disjoint = !anyDuplicated(c(run$edges$from, run$edges$to)),
      covers = all(graph$from %in% run$cover | graph$to %in% run$cover),
      tight = all(c(length(run$cover), nrow(run$edges)) == run$f_opt),
      history = all(rowSums(run$x_hist) == run$f_hist)
    )
  })
})

test_that("an augmenting path undoes an earlier choice", {
  run <- bipartite_matching(data.frame(from = c("a", "a", "x"), to = c("x", "y", "b")))
  expect_identical(run$steps$path, c("a -> x", "b -> x -> a -> y"))
  expect_bad_argument(bipartite_matching(data.frame(from = 1:3, to = c(2, 3, 1))), "graph", "odd")
})
