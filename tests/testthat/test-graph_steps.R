test_that("Dijkstra's labels and queue are those worked by hand", {
  steps <- steps_of(dijkstra(teaching_roads[-3], "a"), 1:3)
  expect_identical(steps$queue, c("c, b", "b, d, e", "d, e"))
  expect_identical(steps$label_d, c(Inf, 10, 9))
})

test_that("an augmenting path sends its least room, backward edges included", {
  for (directed in c(TRUE, FALSE)) {
    run <- maximum_flow(teaching_roads, "a", "f", "ford_fulkerson", directed = directed)
    steps <- steps_of(run, 1:20)
    expect_equal(vapply(steps$edges, function(edges) min(edges$room), 0), steps$amount)
  }
  run <- maximum_flow(teaching_roads, "a", "f", "ford_fulkerson")
  expect_match(working_text(run, 2), "d -> e backward 2 2 2")
})

test_that("the residual graph has what each edge can still take and give back", {
  run <- maximum_flow(teaching_roads, "a", "f", "ford_fulkerson")
  room <- c(teaching_roads$capacity - run$flow, run$flow)
  labels <- grep("[0-9]", texts_of(traced_scene(run, "residual")), value = TRUE)
  expect_identical(labels, as.character(room[room > 0]))
})

test_that("a cancelled cycle costs what its edges do", {
  loop <- data.frame(
    from = c("s", "s", "a"), to = c("t", "a", "t"), capacity = 2, cost = c(5, 1, 1)
  )
  steps <- steps_of(min_cost_flow(loop, method = "cycle_cancelling", supply = c(s = 2, t = -2)), 1)
  expect_identical(c(sum(steps$edges[[1]]$cost), steps$total), c(-3, 4))
})

test_that("a run without steps says how to get them", {
  expect_match(working_text(dijkstra(teaching_roads[-3], "a", trace = FALSE), 0), "trace")
})
