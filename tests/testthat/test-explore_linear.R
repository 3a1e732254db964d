skip_if_not_installed("shiny")

workshop <- function(rhs = c(10, 15), cost = c(3, 2), ...) {
  lp_model(rbind(wood = c(2, 1), "<i>hours" = c(1, 3)), rhs, cost, ...)
}

expect_solves <- function(reply, run, step = walkthrough(run)$count) {
  expect_length(reply$notes, 0)
  expect_true(startsWith(reply$answer, page_text(told_answer(run))))
  expect_identical(reply$working, page_text(told_step(step, walkthrough(run), run)))
}

test_that("the optimum, the working and the duals follow the sliders", {
  replies <- explored(
    explore(workshop()), list(), list(.rhs1 = 12, .cost2 = 4), list(step = 1), list(.rhs2 = 5)
  )
  expect_solves(replies[[1]], simplex_algorithm(workshop()))
  expect_solves(replies[[2]], simplex_algorithm(workshop(c(12, 15), c(3, 4))))
  expect_solves(replies[[3]], simplex_algorithm(workshop(c(12, 15), c(3, 4))), 1)
  # By hand: 2 y1 + y2 = 3 and y1 + 3 y2 = 2, and at last the hours alone bind.
  expect_match(replies[[1]]$answer, "wood\0040\0047/5\003<i>hours\0040\0041/5", fixed = TRUE)
  expect_match(replies[[4]]$answer, "wood\0042\0040\003<i>hours\0040\0043", fixed = TRUE)
  expect_length(unique(lapply(replies, shown_limits)), 1)
})

test_that("the frame grows to keep the optimum in sight, unless it was given", {
  far <- list(.rhs1 = 20, .rhs2 = 30, .cost2 = 0)
  expect_gt(shown_limits(explored(explore(workshop()), far))[[2]], 10)
  expect_equal(shown_limits(explored(explore(workshop(), xlim = c(0, 4)), far))[1:2], c(0, 4))
})

test_that("the objective's line is drawn at its level, and can touch the optimum", {
  for (maximize in c(TRUE, FALSE)) {
    model <- workshop(constant = 100, maximize = maximize, dir = if (maximize) "<=" else ">=")
    exploration <- exploration_of(explore(model))
    values <- control_values(exploration$controls)
    run <- exploration$solve(values)
    at <- function(share) replace(values, ".level", share)
    shares <- exploration$controls$.level$values
    levels <- vapply(shares, function(share) exploration$readouts(run, at(share))$.level, 0)
    expect_false(is.unsorted(levels))
    verdict <- function(share) page_text(exploration$answer(run, at(share)))
    expect_match(verdict(shares[[match(run$f_opt, levels)]]), "goes through the optimum")
    expect_match(verdict(as.double(maximize)), "beyond every feasible point")
    expect_match(verdict(as.double(!maximize)), "has not reached")
    line <- keyed(exploration$frames(run, at(0.5))(NULL), "the objective's line")
    expect_equal(100 + 3 * c(line$x, line$xend) + 2 * c(line$y, line$yend), rep(levels[[51]], 2))
  }
})

test_that("every method draws every step, also with no optimum or no objective", {
  for (name in names(linear_controls())) {
    whole <- name %in% c("branch_and_bound", "cutting_plane", "solve_milp")
    model <- function(...) workshop(..., dir = c(">=", "<="), integer = whole)
    replies <- explored(
      explore(model(), name), list(.cost1 = -1), list(step = 1), list(.rhs2 = 3),
      list(step = -1), list(.rhs2 = 15, .cost1 = 0, .cost2 = 0)
    )
    expect_solves(replies[[1]], get(name)(model(cost = c(-1, 2))))
    expect_match(replies[[4]]$answer, "infeasible")
    expect_length(unlist(lapply(replies, `[[`, "notes")), 0)
  }
  open <- lp_model(rbind(c(1, -1), c(1, 1)), c(2, Inf), c(1, 1))
  expect_match(explored(explore(open))$answer, "unbounded")
  expect_match(explored(explore(lp_model(NULL, NULL, c(1, 2), upper = 3)))$answer, "f = 9")
})

test_that("the default method suits the model, and other models are refused", {
  expect_solves(explored(explore(teaching_model())), branch_and_bound(teaching_model()))
  expect_solves(
    explored(explore(teaching_model(), relax = TRUE)),
    simplex_algorithm(teaching_model(), relax = TRUE)
  )
  refuses <- function(blamed, ...) {
    expect_identical(expect_error(explore(...), class = "optimlab_error")$arg, blamed)
  }
  refuses("f", lp_model(diag(3), 1:3, 1:3))
  refuses("f", lp_model(matrix(1, 21, 2), 1:21, 1:2))
  refuses("f", workshop(quadratic = -diag(2)))
  refuses("x", workshop(), x = c(0, 0))
  refuses("method", workshop(), "gradient_descent")
  refuses("method", workshop(), gradient_descent)
  refuses("method", workshop(), function(model) 1)
  refuses("rule", workshop(), rule = "first")
  refuses("method", bowl, simplex_algorithm)
})

test_that("names stay text in the page", {
  page <- as.character(explore_page(exploration_of(explore(workshop()))))
  expect_match(page, "Right side of &lt;i&gt;hours", fixed = TRUE)
  expect_false(grepl("<i>", page, fixed = TRUE))
})
