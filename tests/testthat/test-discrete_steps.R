test_that("each cell is the better of its two choices, for decimal weights too", {
  run <- knapsack(c(5, 6, 3), c(0.4, 0.5, 0.2), 0.9, "dynamic")
  for (cells in steps_of(run, 1:3)$cells) {
    expect_identical(pmax(cells$leave, cells$take, na.rm = TRUE), cells$V)
  }
  expect_match(working_text(run, 3), "Traceback")
})

test_that("a node that is open is in the tree, with its bound", {
  run <- knapsack(c(45, 48, 35), c(5, 8, 3), 10, "branch_and_bound", bound = "simple")
  expect_true("x1 = 0\nvalue 0\nroom 10\nbound 83" %in% texts_of(traced_scene(run, step = 5)))
})

test_that("a call's children are its two choices", {
  run <- knapsack(c(5, 6, 3, 4), c(4, 5, 2, 3), 9, "recursion")
  links <- recursion_calls(run$steps)
  child <- run$steps[!is.na(links$parent), ]
  parent <- run$steps[stats::na.omit(links$parent), ]
  expect_equal(child$item, parent$item - 1)
  expect_equal(child$room, parent$room - c(4, 5, 2, 3)[parent$item] * links$take[child$step])
  expect_match(texts_of(traced_scene(run, "tree"))[[1]], "V(9, 4)", fixed = TRUE)
})

test_that("a bushy tree still names every node", {
  run <- knapsack(c(1, 1, 1, 10, 10, 13, 7), c(2, 2, 2, 5, 5, 8, 3), 10, "branch_and_bound")
  expect_true(all(run$steps$step %in% sub(":.*", "", texts_of(traced_scene(run)))))
})

test_that("a bound is written as its sum", {
  run <- knapsack(c(10, 7, 4, 3), c(5, 4, 3, 1), 8, "branch_and_bound")
  expect_match(working_text(run, 1), "0 + 3 + 10 + 1/2 of 7 = 16.5", fixed = TRUE)
})
