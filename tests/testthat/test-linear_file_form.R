formats <- list(mps = c(write_mps, read_mps), lp = c(write_lp, read_lp))
written <- function(model, format, ...) {
  formats[[format]][[1]](model, tempfile(fileext = paste0(".", format)), ...)
}
edited <- function(model, format, from, to) {
  lines <- readLines(written(model, format))
  stopifnot(any(grepl(from, lines)))
  formats[[format]][[2]](file_of(sub(from, to, lines)))
}
workshop <- lp_model(
  rbind(wood = c(2, 1), hours = c(1, 3)), c(10, 15), c("oak tables" = 3, chairs = 2), constant = 7
)

test_that("a written model comes back identical, and in silence", {
  withr::local_seed(1)
  for (k in 1:100) {
    model <- random_file_model()
    for (format in names(formats)) {
      expect_identical(expect_silent(formats[[format]][[2]](written(model, format))), model)
    }
    expect_identical(read_mps(written(model, "mps", portable = FALSE)), model)
  }
})

test_that("every digit, repeated names and huge finite limits come back", {
  withr::local_seed(2)
  for (k in 1:10) {
    model <- disguised(random_sparse_model(5, 6, runif(6) < 0.4), 12)
    model$upper[1:2] <- c(1e20, 3e25)
    model$lower[3] <- -1 / 3
    names(model$cost) <- c("a", "a", "a_1", "", "x4", "a")
    for (format in names(formats)) {
      expect_identical(formats[[format]][[2]](written(model, format)), model)
    }
  }
})

test_that("a file is plain ASCII in short lines, whatever the names", {
  model <- lp_model(NULL, NULL, numeric(length(awkward_names)), name = strrep("a\nb", 500))
  names(model$cost) <- awkward_names
  for (format in names(formats)) {
    lines <- readLines(written(model, format))
    expect_false(any(grepl("[^ -~]", lines, perl = TRUE)))
    expect_lt(max(nchar(lines)), 510)
    expect_identical(formats[[format]][[2]](file_of(lines)), model)
  }
})

test_that("an edited file is read as it now stands", {
  # With 20 of wood, 9 tables and 2 chairs earn 27 + 4 + 7.
  expect_equal(solve_lp(edited(workshop, "mps", "wood      10$", "wood      20"))$f_opt, 38)
  turned <- edited(workshop, "mps", "^ROWS", "OBJSENSE\n    MAX\nROWS")
  expect_identical(c(turned$maximize, unname(turned$cost)), c(TRUE, -3, -2))
  expect_named(edited(workshop, "mps", "^ FX", " UP")$cost, c("oak tables", "chairs", "~const"))
  expect_named(edited(workshop, "lp", "3 oak_tables|2 oak_tables|1 oak_tables", "1 desks")$cost,
    c("desks", "chairs")
  )
  expect_named(edited(workshop, "lp", "oak%20", "oak%2")$cost, c("oak_tables", "chairs"))
  expect_named(edited(workshop, "lp", "oak%20", "oak%FF")$cost, c("oak_tables", "chairs"))
  expect_identical(edited(workshop, "mps", "^NAME.*", "NAME shop")$name, "shop")
  whole <- lp_model(1, 9, 1, upper = 2.5, integer = TRUE)
  expect_identical(edited(whole, "lp", "<= 2$", "<= 4")$upper, 4)
  expect_named(edited(whole, "lp", "x1", "desks")$cost, "desks")
})

for (program in names(peer_programs)) {
  test_that(paste(program, "finds the same plan in what is written"), {
    skip_on_cran()
    skip_if(Sys.which(program) == "", paste(program, "is not installed"))
    withr::local_seed(3)
    # Each name is once a variable's and a row's, in a model where every number counts.
    n <- length(awkward_names)
    named <- lp_model(diag(n), 1:n + 0.5, rep(1, n), upper = n:1, integer = 1:n %% 2 == 0)
    names(named$cost) <- names(named$rhs) <- awkward_names
    for (model in c(list(workshop, named), replicate(25, random_file_model(), FALSE))) {
      best <- solve_milp(model)
      if (best$status != "optimal") next
      for (format in names(formats)) {
        path <- written(model, format)
        expect_true(peer_agrees(program, path, model, best$f_opt), info = paste(format, model$name))
      }
    }
  })
}
