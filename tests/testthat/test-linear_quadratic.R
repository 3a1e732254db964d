curved <- rbind(c(2, -1, 0), c(-1, 4, 0.5), c(0, 0.5, 1))
with_term <- function(Q, ...) {
  lp_model(c(1, 1, 1), 4, c(x = 1, y = -2, z = 0), maximize = FALSE, quadratic = Q, ...)
}
read_text <- function(reader, ...) reader(withr::local_tempfile(lines = c(...)))
mps_with <- function(...) {
  read_text(
    read_mps, "NAME", "ROWS", " N obj", " L cap", "COLUMNS", " x obj 1 cap 1", " y cap 1", ...,
    "ENDATA"
  )
}

test_that("every form of a matrix gives the same term", {
  term <- with_term(curved)$quadratic
  expect_identical(dense_quadratic(with_term(curved)), curved)
  named <- structure(curved, dimnames = rep(list(c("x", "y", "z")), 2))
  full <- data.frame(row = c(row(curved)), column = c(col(curved)), value = c(curved))
  forms <- list(
    named[3:1, c(2, 1, 3)], as.data.frame(named[3:1, 3:1]), term, full,
    full[full$row <= full$column, ], transform(term, row = c("x", "y", "z")[row])
  )
  if (requireNamespace("Matrix", quietly = TRUE) && requireNamespace("slam", quietly = TRUE)) {
    forms <- c(forms, list(
      Matrix::Matrix(curved, sparse = FALSE), Matrix::Matrix(named[3:1, 3:1], sparse = TRUE),
      slam::as.simple_triplet_matrix(named[c(2, 3, 1), ])
    ))
  }
  for (form in forms) expect_identical(with_term(form)$quadratic, term)
  expect_identical(with_term(0 * curved), with_term(NULL))

  edited <- with_term(NULL)
  edited$quadratic <- curved
  expect_identical(solve_qp(edited)$x_opt, solve_qp(with_term(curved))$x_opt)
  expect_output(print(edited), "Quadratic program.*x\\^2 - x y \\+ 2 y\\^2")
})

test_that("a matrix that is unfit or ambiguous is refused", {
  refused <- function(Q, text) expect_error(with_term(Q), text, class = "optimlab_error_argument")
  refused(curved * upper.tri(curved, TRUE), "symmetric.*one triangle")
  refused(diag(2), "3 x 3")
  refused(1:3, "diag")
  refused(replace(curved, 2, NA), "finite")
  refused(1e40 * curved, "1e30")
  refused(data.frame(row = 4, column = 1, value = 1), "from 1 to 3")
  refused("Q", "numeric")
  expect_equal(dense_quadratic(with_term(solve(solve(curved)))), curved)
})

test_that("no linear method drops the term", {
  linear <- list(
    solve_lp, solve_milp, simplex_algorithm, vertex_simplex, branch_and_bound, cutting_plane,
    basic_solutions, lp_dual, function(model) lp_form(model, "standard"),
    function(model) gomory_cut(model, 1)
  )
  model <- with_term(curved, integer = TRUE)
  for (method in linear) expect_error(method(model), class = "optimlab_error_quadratic")
})

test_that("files keep the term", {
  withr::local_seed(1)
  path <- withr::local_tempfile()
  for (k in 1:15) {
    qp <- rescaled_qp(random_qp(), 1)
    names(qp$c_vec) <- paste0("v[", seq_along(qp$c_vec), "]")
    names(qp$b_vec) <- paste0("r", seq_along(qp$b_vec))
    model <- model_of(c(qp, list(constant = 3, ranges = ifelse(qp$dir == "=", Inf, 2))))
    expect_identical(read_mps(write_mps(model, path)), model)
    expect_identical(read_lp(write_lp(model, path)), model)
    expect_identical(read_mps(write_mps(model, path, portable = FALSE)), model)
  }
  sample_file <- function(name) system.file("extdata", name, package = "optimlab")
  expect_identical(read_lp(sample_file("portfolio.lp")), read_mps(sample_file("portfolio.mps")))
})

test_that("the sections of MPS are read by their own conventions", {
  Q <- rbind(c(2, 3), c(3, 8))
  expect_identical(dense_quadratic(mps_with("QUADOBJ", " x x 2 y 3", " y y 8")), Q)
  expect_identical(dense_quadratic(mps_with("QSECTION obj", " x x 2", " y x 3", " y y 8")), Q)
  expect_identical(dense_quadratic(mps_with("QMATRIX", " x x 2", " x y 3", " y x 3", " y y 8")), Q)
  refused <- function(text, ...) expect_error(mps_with(...), text, class = "optimlab_error_file")
  refused("line 10.*only QMATRIX", "QUADOBJ", " x y 3", " y x 3")
  refused("both orders", "QMATRIX", " x y 3")
  refused("two values", "QUADOBJ", " x x 1", " x x 2")
  refused("only in the objective", "QSECTION cap", " x x 1")
  refused("QCMATRIX", "QCMATRIX cap", " x x 1")
  refused("not in COLUMNS", "QUADOBJ", " x w 1")
})

test_that("the brackets of an LP file are read as algebra", {
  term <- function(objective) {
    dense_quadratic(read_text(read_lp, "Minimize", objective, "Subject To", "x + y >= 1", "End"))
  }
  Q <- rbind(c(2, 3), c(3, 8))
  expect_identical(term("obj: x + [ 2 x ^ 2 + 6 x * y + 8 y ^2 ] / 2"), Q)
  expect_identical(term("[2 x^2 + 4 x*y + 2 y * x + 8 y * y]/2 + x"), Q)
  expect_identical(term(c("x - [ - x^2", "- 3 x * y ] + [ 8 y^2 ] / 2")), Q)
  for (odd in c("x^2", "[ x^3 ] / 2", "[ x ] / 2", "[ x^2 ] / 4", "[ x^2 y^2 ]", "[ x^2")) {
    expect_error(term(odd), class = "optimlab_error_file")
  }
})

test_that("the picture has the objective's contour through the optimum", {
  run <- solve_qp(c(1, 1), 2, c(3, 2), quadratic = -diag(2))
  layers <- keyed_layers(lp_region_scene(run)$layers)
  contour <- Find(function(layer) layer$key == "equal value", layers)$data
  values <- with(contour, 3 * x + 2 * y - (x^2 + y^2) / 2)
  expect_equal(range(values, na.rm = TRUE), rep(run$f_opt, 2), tolerance = 1e-3)
  expect_false("higher f" %in% legend_keys(layers)$key)
})
