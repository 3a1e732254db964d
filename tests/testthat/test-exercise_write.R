skip_if_not_installed("knitr")

one_of_each <- make_exercises(make_exercises(), seed = 1)

skip_without_pandoc <- function() {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
}

rendered <- function(path) {
  withr::local_dir(dirname(path))
  paste(readLines(rmarkdown::render(path, quiet = TRUE), encoding = "UTF-8"), collapse = " ")
}

test_that("the sheet has the questions and nothing that depends on the answers", {
  folder <- withr::local_tempdir()
  files <- write_exercises(one_of_each, file.path(folder, "week 3.Rmd"))
  expect_identical(basename(files), c("week 3.Rmd", "week 3-solutions.Rmd"))
  sheet <- readLines(files[["sheet"]])
  solutions <- readLines(files[["solutions"]])
  expect_length(grep("^## Exercise", sheet), 13)
  expect_length(grep("**Answer**", solutions, fixed = TRUE), 13)
  expect_identical(setdiff(sheet, solutions), "title: \"Exercises\"")
  expect_false(any(grepl("Answer|\\*\\*Step|`", sheet)))
  for (exercise in one_of_each) {
    question <- replace(exercise$question, "answer", list(NULL))
    expect_true(all(exercise_lines(question, "markdown") %in% sheet))
  }

  skip_without_pandoc()
  page <- rendered(files[["solutions"]])
  expect_true(grepl("<math", page, fixed = TRUE))
  expect_false(grepl("class=\"math inline\"|src=\"http", page))
})

test_that("a title stays text", {
  skip_without_pandoc()
  title <- "1. `r stop()` <b>\"a\"</b> $x$ *y* \\input{z} & 100% \u0142\n---\nb: c"
  files <- write_exercises(one_of_each[[4]], withr::local_tempdir(), title = title)
  heading <- sub(".*<h1 class=\"title[^>]*>(.*?)</h1>.*", "\\1", rendered(files[[1]]), perl = TRUE)
  expect_identical(
    gsub("&quot;", "\"", heading),
    "1. `r stop()` &lt;b&gt;\"a\"&lt;/b&gt; $x$ *y* \\input{z} &amp; 100% \u0142 --- b: c"
  )
})

test_that("a folder is made, and bad requests write nothing", {
  folder <- file.path(withr::local_tempdir(), "new")
  refused <- function(...) expect_error(write_exercises(...), class = "optimlab_error")$arg
  exercise <- one_of_each[[4]]
  expect_identical(refused(list(1), folder), "exercises")
  expect_identical(refused(one_of_each[0], folder), "exercises")
  expect_identical(refused(exercise), "path")
  expect_identical(refused(exercise, paste0(folder, ".pdf")), "path")
  expect_identical(refused(exercise, file.path(folder, "sheet.Rmd")), "path")
  expect_identical(refused(exercise, file.path(folder, "deeper")), "path")
  expect_identical(refused(exercise, folder, format = "pdf"), "format")
  expect_identical(refused(exercise, folder, format = "exams", title = "Test"), "title")
  expect_identical(refused(exercise, folder, title = NA), "title")
  expect_length(dir(dirname(folder)), 0)
  write_exercises(list(exercise), folder)
  expect_setequal(dir(folder), c("exercises.Rmd", "exercises-solutions.Rmd"))
})

test_that("the exams package reads the answers, and makes pages and a Moodle quiz", {
  skip_if_not_installed("exams")
  skip_without_pandoc()
  folder <- withr::local_tempdir()
  files <- write_exercises(one_of_each, folder, format = "exams")
  expect_named(files, make_exercises())
  about <- lapply(files, exams::read_metainfo)
  answers <- stats::setNames(lapply(one_of_each, `[[`, "answer"), names(files))
  for (topic in c("lagrange", "kkt", "simplex", "duality", "knapsack")) {
    expected <- unname(unlist(answers[[topic]]))
    expect_equal(unlist(about[[topic]]$solution), expected, tolerance = 1e-5)
  }
  expect_identical(about$flows$solution[[3]], paste(answers$flows$source_side, collapse = ""))
  steepest <- answers$steepest_descent
  expect_equal(
    unlist(about$steepest_descent$solution),
    c(rbind(steepest$a_k, t(steepest$x_hist[-1, ])), steepest$f), tolerance = 1e-5
  )
  expect_identical(unique(unlist(lapply(about, `[[`, "tolerance"))), c(0.001, 0))

  some <- files[c("kkt", "simplex", "steepest_descent", "flows")]
  pages <- exams::exams2html(some, dir = folder, name = "page")
  for (exercise in pages[[1]]) {
    expect_length(exercise$questionlist, length(exercise$metainfo$solution))
  }
  exams::exams2moodle(some, dir = folder, name = "quiz")
  quiz <- paste(readLines(file.path(folder, "quiz.xml")), collapse = " ")
  gaps <- regmatches(quiz, gregexpr("NUMERICAL:=\\K[-0-9.]+:[0-9.]+", quiz, perl = TRUE))[[1]]
  expected <- unlist(lapply(about[names(some)], function(one) Filter(is.numeric, one$solution)))
  expect_match(quiz, paste0("SHORTANSWER:[^}]*", about$flows$solution[[3]]))
  expect_equal(as.double(sub(":.*", "", gaps)), unname(expected), tolerance = 1e-5)
  expect_identical(unique(sub(".*:", "", gaps)), "0.001")
})
