recipes <- source(test_path("fixtures", "recipes.R"), local = TRUE)$value
formats <- Sys.glob(test_path("fixtures", "format*"))

has_method <- function(generic, object) {
  any(paste0(generic, ".", class(object)) %in% ls(asNamespace("optimlab")))
}

for (folder in formats) {
  saved <- readRDS(file.path(folder, "objects.rds"))
  named <- function(description) paste0(description, " (", basename(folder), ")")

  test_that(named("every export keeps its arguments, their order and their defaults"), {
    interface <- dget(file.path(folder, "interface.txt"))
    for (name in names(interface$arguments)) {
      then <- interface$arguments[[name]]
      # This default changed, since the old one gave files that other solvers misread.
      if (name == "write_mps") then[names(then) == "portable"] <- "TRUE"
      # The usage said "dual", but a call without `method` has always run as "auto".
      if (name == "solve_lp") then[names(then) == "method"] <- '"auto"'
      now <- vapply(formals(getExportedValue("optimlab", name)), deparse1, "")
      expect_identical(now[names(then)], then, label = name)
      positional <- seq_len(match("...", names(then), length(then)))
      expect_identical(names(now)[positional], names(then)[positional], label = name)
    }
    methods <- getNamespaceInfo("optimlab", "S3methods")
    expect_true(all(interface$methods %in% paste(methods[, 1], methods[, 2], sep = ".")))
  })

  test_that(named("saved objects print, plot and convert"), {
    withr::local_pdf(NULL)
    for (object in saved) {
      expect_output(print(object))
      drawable <- has_method("plot", object) && !identical(object, saved$model)
      if (drawable) expect_silent(plot(object))
      if (inherits(object, "optimlab_result")) {
        expect_output(print(summary(object)), object$status)
        expect_s3_class(as.data.frame(object), "data.frame")
        expect_output(print(show_steps(object)), "Start")
        expect_silent(plot(object, step = min(1, walkthrough(object)$count)))
      }
    }
  })

  test_that(named("the same calls give the same classes, fields and answers"), {
    for (name in names(saved)) {
      then <- saved[[name]]
      now <- withr::with_seed(1, eval(recipes[[name]]))
      expect_true(all(class(then) %in% class(now), names(then) %in% names(now)), label = name)
      if (inherits(then, "optimlab_result")) {
        # A claim may grow stronger.
        expect_true(now$status %in% c(then$status, c(converged = "optimal")[then$status]))
        answer <- c("x_opt", "f_opt")
        expect_equal(now[answer], then[answer], tolerance = 1e-6, label = name)
      }
    }
  })

  test_that(named("saved objects can be worked with"), {
    expect_equal(diag(vcov(saved$fit)), c(m = 0.265 / 4, s = 0.265 / 8), tolerance = 1e-6)
    expect_equal(saved$objective$gradient(c(4, 1)), c(1, 2))
    expect_equal(minimize(saved$objective, c(3, 4))$x_opt, c(0, 0))
    expect_equal(saved$taylor(1), 8 / 3)
    expect_length(predict(saved$network, cars[1:3, ]), 3)
    expect_identical(path_to(saved$dijkstra, "t"), c("s", "a", "t"))
    expect_equal(maximum_flow(saved$dimacs)$f_opt, maximum_flow(eval(recipes$dimacs))$f_opt)
    expect_equal(solve_tsp(saved$tsplib)$f_opt, solve_tsp(eval(recipes$tsplib))$f_opt)
    # Three tables and four chairs use all the wood and hours: 9 + 8 + 7.
    files <- file.path(folder, c("fixed.mps", "free.mps"))
    for (model in c(list(saved$model), lapply(files, read_mps))) {
      expect_equal(solve_milp(model)$x_opt, c(tables = 3, chairs = 4, idle = 0))
      expect_equal(solve_milp(model)$f_opt, 24)
    }
  })
}

test_that("what format 2 added can be worked with", {
  file <- function(name) test_path("fixtures", "format2", name)
  saved <- readRDS(file("objects.rds"))
  peer <- stats::nls(dist ~ a * speed^b, cars, c(a = 1, b = 1))
  expect_equal(vcov(saved$squares), vcov(peer), tolerance = 1e-4)
  expect_equal(predict(saved$squares, cars[1:3, ]), predict(peer, cars[1:3, ]), tolerance = 1e-4)
  expect_equal(unname(solve_qp(saved$quadratic)$x_opt), c(1, 2), tolerance = 1e-6)
  expect_equal(solve_lp(saved$shipping)$f_opt, 4 * 2 + 1 * 6)

  expect_equal(solve_milp(read_lp(file("model.lp")))$f_opt, 24)
  expect_equal(solve_milp(read_mps(file("portable.mps")))$f_opt, -24)
  awkward <- readRDS(file("awkward.rds"))
  expect_equal(read_lp(file("awkward.lp")), awkward)
  expect_equal(read_mps(file("awkward.mps")), awkward, ignore_attr = "names")
})

test_that("every class with a method has a saved object, or a recipe for the next release's", {
  saved <- readRDS(file.path(utils::tail(formats, 1), "objects.rds"))
  coming <- lapply(recipes[setdiff(names(recipes), names(saved))], eval, globalenv())
  classes <- getNamespaceInfo("optimlab", "S3methods")[, 2]
  expect_identical(setdiff(classes, unlist(lapply(c(saved, coming), class))), character())
})
