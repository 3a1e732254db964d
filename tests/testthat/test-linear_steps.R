test_that("a tableau's point is its basic solution, whatever the bounds and the phase", {
  run <- simplex_algorithm(
    rbind(c(1, 1, 1), c(1, -1, 0), c(0, 1, 2)), c(4, 3, 9), c(1, 2, -1), dir = c(">=", "<=", "<="),
    lower = c(1, -Inf, -Inf), upper = c(6, Inf, 2), maximize = FALSE
  )
  steps <- steps_of(run, 1:20)
  second <- steps[steps$phase == 2, ]
  expect_identical(steps$phase[[1]], 1L)
  expect_equal(unname(as.matrix(second[c("x1", "x2", "x3")])), run$x_hist)
  expect_equal(second$f, run$f_hist)
})

test_that("the course's example has its pivots, and its region is a solid with those vertices", {
  run <- simplex_algorithm(
    rbind(c(1, 1, 1), c(1, 0, 1), c(0, 1, 1), c(1, 1, 0)), c(6, 4, 3, 2), c(-1, 3, 2)
  )
  steps <- steps_of(run, 1:3)
  expect_identical(steps$entering, c("x2", "x3", NA))
  expect_identical(steps$ratio, c(2, 1, NA))
  corners <- c(
    "(0, 0, 0)", "(0, 2, 0)", "(0, 2, 1)", "(2, 0, 0)", "(0, 0, 3)", "(2, 0, 2)", "(1, 0, 3)",
    "(3/2, 1/2, 5/2)"
  )
  expect_setequal(grep("^[(]", texts_of(result_scene(run, "region")), value = TRUE), corners)
})

test_that("tableaus have fractions only if every entry is one", {
  tableau <- function(b) simplex_algorithm(rbind(c(3, 7), c(7, 3)), b, c(1, 1))$tableaus[[2]]
  expect_output(print(tableau(c(10, 11))), "40/7")
  expect_output(print(tableau(c(10, pi))), "5.714")
  expect_output(print(tableau(c(10, 11)), digits = 3), "5.71")
})

test_that("the tree grows by a node a step, and marks one winner", {
  run <- branch_and_bound(teaching_model(), first_child = "down")
  nodes <- function(k) grep("^P", texts_of(step_scene(run, k)), value = TRUE)
  expect_identical(lengths(lapply(c(0, 1, 2, 9), nodes)), c(1L, 3L, 5L, 9L))
  expect_identical(sum(grepl("z =", nodes(2))), 2L)
  scene <- lp_result_scene(run, "tree")
  boxes <- Find(function(layer) layer$kind == "polygon", layers_of(scene))
  winner <- which(boxes$fill == milp_outcome_fills[["best solution"]])
  expect_equal(unname(run$tree$x[winner, ]), c(0, 5))
})

test_that("a step shows the cuts so far, each with its label", {
  run <- cutting_plane(teaching_model())
  expect_identical(nrow(keyed(step_scene(run, 2), "cut")), 2L)
  expect_true(all(paste("cut", seq_along(run$cuts)) %in% texts_of(lp_result_scene(run, "region"))))
})
