textbook <- lp_model(rbind(c(1, 1), c(5, 9)), c(6, 45), c(5, 8), integer = TRUE)

layer_with <- function(scene, key) {
  Filter(function(layer) identical(layer$key, key), scene$layers)[[1]]$data
}

test_that("the region shows its corners and exactly its whole points", {
  scene <- lp_model_scene(textbook, NULL, NULL)
  corners <- scene$layers[[1]]$data
  expect_setequal(
    paste(round(corners$x, 6), round(corners$y, 6)), c("0 0", "6 0", "2.25 3.75", "0 5")
  )
  textbook$upper <- c(6, 6)
  expect_equal(unname(t(layer_with(scene, "whole point"))), unname(whole_points(textbook)))
})

test_that("no two nodes of a tree share a place", {
  tree <- branch_and_bound(hard_integer_model(), K = 60, node_order = "best_first")$tree
  at <- tree_layout(tree$parent + 1)
  expect_identical(anyDuplicated(at), 0L)
  expect_equal(at[1, 1], mean(at[2:3, 1]))
})

test_that("every kind of plot draws quietly, in both systems", {
  withr::local_pdf(NULL)
  empty <- lp_model(rbind(c(1, 1), c(1, 1)), 1:2, 1:2, dir = c("<=", ">="))
  endless <- lp_model(c(1, -1), 2, c(1, 1), ranges = 3)
  drawn <- list(
    textbook, gomory_cut(textbook, c(0, 1 / 5)), vertex_simplex(textbook, relax = TRUE),
    cutting_plane(textbook),
    branch_and_bound(textbook), branch_and_bound(textbook, K = 0), solve_milp(textbook),
    solve_lp(empty),
    vertex_simplex(endless), lp_model(matrix(0, 0, 2), numeric(), c(0, 0), lower = -Inf),
    branch_and_bound(hard_integer_model(), K = 50), solve_milp(hard_integer_model(), K = 50)
  )
  for (object in drawn) expect_silent(plot(object))
  expect_silent(plot(branch_and_bound(textbook), type = "region"))
  expect_silent(plot(vertex_simplex(textbook, relax = TRUE), type = "convergence"))
  expect_bad_argument(plot(hard_integer_model()), "x", "two variables")
  expect_bad_argument(plot(solve_lp(textbook, relax = TRUE), type = "tree"), "type")
  skip_if_not_installed("ggplot2")
  for (object in drawn) expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(object)))
})
