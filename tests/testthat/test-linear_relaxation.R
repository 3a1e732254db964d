# 2 x + 2 y <= 3 holds one whole unit, or one and a half.
crate <- lp_model(rbind(c(2, 2)), 3, c(1, 1), integer = TRUE)

test_that("solve_lp() solves an integer model as it is stated", {
  withr::local_seed(1)
  for (k in 1:20) {
    model <- random_integer_model(4)
    expect_true(same_answer(solve_lp(model), solve_by_enumeration(model)))
  }
  expect_identical(solve_lp(rbind(c(2, 2)), 3, c(1, 1), integer = TRUE)$f_opt, 1)
  expect_identical(solve_lp(crate, start = solve_lp(crate))$f_opt, 1)
  expect_identical(solve_lp(read_lp(write_lp(crate, withr::local_tempfile())))$f_opt, 1)
  for (form in c("general", "canonical", "standard", "inequality")) {
    expect_identical(solve_lp(lp_form(crate, form))$f_opt, 1)
  }
})

test_that("what is for continuous models stops at an integer one", {
  curved <- lp_model(c(1, 1), 3, c(-1, -1), quadratic = diag(2), maximize = FALSE, integer = 1)
  calls <- alist(
    solve_lp(crate, method = "interior"), solve_lp(crate, K = 5), solve_qp(crate), solve_qp(curved),
    simplex_algorithm(crate), vertex_simplex(crate), basic_solutions(crate), lp_dual(crate)
  )
  for (call in calls) expect_error(eval(call), "relax = TRUE", class = "optimlab_error_integer")
  expect_bad_argument(create_simplex_table(crate, 3, c(1, 1)), "A_mat")
  expect_bad_argument(solve_lp(crate, relax = "yes"), "relax")
})

test_that("a relaxation is asked for by name, and says what it is", {
  plain <- replace(crate, "integer", FALSE)
  for (solver in c(solve_lp, solve_qp, simplex_algorithm, vertex_simplex)) {
    run <- solver(crate, relax = TRUE)
    expect_equal(run$f_opt, 1.5)
    expect_true(run$relaxed)
    expect_output(print(run), "relaxation")
    expect_null(solver(plain, relax = TRUE)[["relaxed"]])
  }
  vertices <- basic_solutions(crate, relax = TRUE)
  expect_identical(c(max(vertices$f), attr(vertices, "relaxed")), c(1.5, TRUE))
  dual <- lp_dual(crate, relax = TRUE)
  expect_equal(solve_lp(dual)$f_opt, 1.5)
  expect_output(print(dual), "relaxation")
})
