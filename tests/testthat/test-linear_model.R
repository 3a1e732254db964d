A <- rbind(wood = c(x = 2, y = 1), hours = c(1, 0))

test_that("every kind of matrix gives the same model", {
  model <- lp_model(A, 1:2, 3:4)
  expect_identical(as.matrix(model), A)
  expect_identical(lp_model(as.data.frame(A), 1:2, 3:4), model, ignore_attr = "column_report")
  repeated <- data.frame(
    column = c(2, 1, 1, 1, 2), row = c(1, 2, 1, 1, 2), value = c(1, 1, 5, -3, 0)
  )
  expect_identical(lp_model(repeated, model$rhs, model$cost), model)
  skip_if_not_installed("Matrix")
  skip_if_not_installed("slam")
  expect_identical(lp_model(slam::as.simple_triplet_matrix(A), 1:2, 3:4), model)
  general <- Matrix::sparseMatrix(c(1, 2, 1), c(1, 1, 2), x = c(2, 1, 1), dimnames = dimnames(A))
  expect_identical(lp_model(general, 1:2, 3:4), model)
  for (
    special in list(
      Matrix::forceSymmetric(general), Matrix::Diagonal(2), general != 0, Matrix::Matrix(A + 1)
    )
  ) {
    expect_identical(unname(as.matrix(lp_model(special, 1:2, 3:4))), unname(as.matrix(special)) + 0)
  }
})

test_that("variables can be picked by name, and a model prints as algebra", {
  model <- lp_model(A, c(10, 4), c(3, -1), dir = c("<=", ">="), ranges = c(Inf, 2), integer = "y",
    lower = c(y = -Inf, x = 0), upper = c(5, 1e30), constant = 7, name = "shop"
  )
  expect_identical(
    model[c("lower", "upper", "integer")],
    list(lower = c(0, -Inf), upper = c(5, Inf), integer = c(FALSE, TRUE))
  )
  expect_snapshot(model)
  expect_output(print(hard_integer_model()), "56 variables \\(50 integer\\)")
})

test_that("bad models are refused, also after a change", {
  expect_bad_argument(lp_model(A, 1:3, 1:2), "A_mat", "3 x 2")
  expect_bad_argument(lp_model(A * NA, 1:2, 1:2), "A_mat")
  expect_bad_argument(lp_model(A * 1e30, 1:2, 1:2), "A_mat")
  expect_bad_argument(lp_model(data.frame(row = 3, column = 1, value = 1), 1:2, 1:2), "A_mat")
  expect_bad_argument(lp_model(A, c(1, -Inf), 1:2), "b_vec", "row 2")
  expect_bad_argument(lp_model(A, 1:2, seq_len(1e9)), "c_vec", "limit")
  expect_bad_argument(lp_model(A, 1:2, 1:2, integer = c(1, 1)), "integer")
  expect_bad_argument(lp_model(A, 1:2, 1:2, integer = "z"), "integer")
  expect_bad_argument(lp_model(A, 1:2, 1:2, dir = "=", ranges = 1), "ranges")
  expect_bad_argument(lp_model(A, 1:2, 1:2, constant = NA), "constant")
  model <- lp_model(A, 1:2, 1:2)
  for (field in names(model)) {
    broken <- model
    broken[[field]] <- list(NA)
    expect_bad_argument(solve_lp(broken), paste0("model$", field))
  }
  model$entries$row[1] <- 9L
  expect_bad_argument(solve_lp(model), "model$entries")
})

test_that("all four forms have their shape and the same optimum, and so has the dual", {
  withr::local_seed(1)
  verdicts <- replicate(100, {
    model <- random_sparse_model(sample.int(5, 1), sample.int(5, 1))
    run <- solve_lp(model)
    forms <- sapply(
      c("general", "canonical", "standard", "inequality"), lp_form, model = model, simplify = FALSE
    )
    sense <- if (model$maximize) "<=" else ">="
    shaped <- with(forms, all(
      general$lower %in% c(0, -Inf), general$upper %in% c(0, Inf), general$ranges == Inf,
      c(canonical$dir, inequality$dir) == sense, standard$dir == "=",
      c(canonical$lower, standard$lower) == 0,
      inequality$lower == -Inf, c(canonical$upper, standard$upper, inequality$upper) == Inf
    ))
    same <- all(vapply(forms, function(form) same_answer(solve_lp(form), run), NA))
    if (run$status == "optimal") {
      origin <- forms$standard$origin
      x <- c(tapply(solve_lp(forms$standard)$x_opt * origin$sign, origin$variable, sum))
      same <- same && is_feasible_point(model, x) && same_answer(solve_lp(lp_dual(model)), run)
    }
    if (shaped && same) run$status else "wrong"
  })
  expect_identical(which(verdicts == "wrong"), integer())
  expect_gt(sum(verdicts == "optimal"), 40)
})

test_that("the dual's optimum is the duals", {
  model <- lp_model(rbind(a = c(2, 1), b = c(1, 3)), c(10, 15), c(3, 2))
  expect_equal(solve_lp(lp_dual(model))$x_opt, c(a = 1.4, b = 0.2))
  expect_bad_argument(lp_form(model, "normal"), "form")
  expect_bad_argument(lp_dual(lp_model(matrix(0, 0, 1), numeric(), 1)), "model")
})

test_that("cars are dispatched over the open routes", {
  km <- rbind(A = c(P = 1, Q = 2), B = c(Inf, 5))
  plan <- solve_lp(transportation_model(km, c(B = 9, A = 4), c(3, 3)))
  expect_identical(plan$x_opt, c(`A->P` = 3, `B->P` = 0, `A->Q` = 1, `B->Q` = 2))
  expect_identical(solve_lp(transportation_model(km, c(1, 9), c(3, 3)))$status, "infeasible")
  expect_bad_argument(transportation_model(km, 1:3, 1:2), "cost")
})
