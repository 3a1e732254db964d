test_engines("the grid stops at the first dip and the full grid finds the deepest", {
  f <- function(x) cos(x) - x / 10
  grid <- seq(0, 12, length.out = 101)
  values <- f(grid)
  expect_equal(line_search(f, 0, 12, control = engine()), grid[which(diff(values) >= 0)[1]])
  expect_equal(
    line_search(f, 0, 12, search = "full_grid", control = engine()), grid[which.min(values)]
  )
  expect_near(line_search(f, 0, 12, search = "exact", control = engine()), pi + asin(0.1))
})

test_engines("the start comes back when nothing is better", {
  for (search in search_rules) {
    start <- c(a = 1, b = 1)
    expect_identical(line_search(bowl, start, c(2, 2), search = search, control = engine()), start)
  }
  expect_identical(
    line_search(bowl, c(1, 1), c(2, 2), maximize = TRUE, control = engine()), c(2, 2)
  )
})

test_that("the ends must match", {
  expect_bad_argument(line_search(bowl, c(1, 1), 1:3), "x1")
  expect_bad_argument(line_search(bowl, c(1, 1), 1:2, g = 0), "g")
})
