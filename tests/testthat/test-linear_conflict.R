is_irreducible <- function(model, conflict, solve = solve_lp) {
  fails <- function(without) solve(conflict_model(model, conflict, without))$status == "infeasible"
  fails(NULL) && !any(vapply(conflict$constraints, fails, NA))
}

test_that("a conflict is infeasible, and needs each of its constraints", {
  withr::local_seed(1)
  verdicts <- unlist(replicate(150, simplify = FALSE, {
    model <- model_of(random_lp(12))
    run <- solve_lp(model)
    if (run$status == "infeasible") is_irreducible(model, run$conflict) && has_proof(model, run)
  }))
  expect_gt(length(verdicts), 30)
  expect_true(all(verdicts))
})

test_that("each solver names the one town that cannot be served", {
  withr::local_seed(2)
  km <- matrix(runif(900), 30)
  km[-(1:2), 7] <- Inf
  model <- transportation_model(km, rep(10, 30), replace(rep(5, 30), 7, 21))
  whole <- replace(model, "integer", TRUE)
  curved <- replace(model, "quadratic", list(data.frame(row = 1:900, column = 1:900, value = 1)))
  runs <- list(
    solve_lp(model), solve_lp(model, method = "interior"), solve_milp(whole), solve_qp(curved)
  )
  for (run in runs) {
    expect_identical(run$conflict$constraints, c(from_1 = 1L, from_2 = 2L, to_7 = 37L))
    expect_setequal(names(run$conflict$upper), paste0(3:30, "->7"))
    expect_output(print(run), "conflict: from_1, from_2, to_7; the lower bounds")
  }
})

test_that("bounds alone can conflict", {
  for (solve in list(solve_lp, solve_milp, solve_qp)) {
    run <- solve(c(1, 1), 9, c(a = 1, b = 1), lower = c(0, 3), upper = 2)
    expect_identical(run$conflict[c("lower", "upper")], list(lower = c(b = 2L), upper = c(b = 2L)))
    expect_length(run$conflict$constraints, 0)
  }
  run <- solve_milp(c(1, 1), 9, c(a = 1, b = 1), lower = c(0, 0.2), upper = 0.8, integer = TRUE)
  expect_match(run$message, "bounds of b")
})

test_that("a conflict of whole values is found too", {
  model <- lp_model(
    rbind(total = c(1, 1, 1), odd = c(1, 1, 0), spare = c(0, 1, 1), same = c(1, -1, 0)),
    c(9, 3, 8, 0), c(1, 1, 1), dir = c("<=", "=", "<=", "="), upper = 5, integer = TRUE
  )
  run <- solve_milp(model)
  expect_identical(run$conflict$constraints, c(odd = 2L, same = 4L))
  expect_match(run$message, "whole values satisfies constraints odd, same")

  withr::local_seed(3)
  verdicts <- unlist(replicate(80, simplify = FALSE, {
    model <- random_integer_model(4, 5)
    run <- solve_milp(model)
    if (run$status == "infeasible" && is.null(run$certificate)) {
      is_irreducible(model, run$conflict, solve_milp)
    }
  }))
  expect_gt(length(verdicts), 5)
  expect_true(all(verdicts))
})
