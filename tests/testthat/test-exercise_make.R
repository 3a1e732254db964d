# tools/exercises.R makes the same comparisons for 200 of each topic.
exercises_per_topic <- 20

for (topic in make_exercises()) {
  test_that(paste("exercises agree with an independent solution and their text:", topic), {
    for (peer in c("igraph", "lpSolve", "quadprog")) skip_if_not_installed(peer)
    exercises <- make_exercises(topic, exercises_per_topic, seed = 1)
    expect_length(exercises, exercises_per_topic)
    expect_identical(exercise_faults(exercises), character())
    expect_identical(anyDuplicated(lapply(exercises, question_text)), 0L)

    forms <- vapply(exercises, `[[`, "", "form")
    expect_setequal(forms, names(exercise_topics()[[topic]]$forms))
    expect_identical(exercise_faults(exercises[!duplicated(forms)], confirm_working), character())

    spoilt <- exercises[1]
    spoilt[[1]]$answer[[1]] <- spoilt[[1]]$answer[[1]] + 1
    expect_length(exercise_faults(spoilt), 1)
  })
}

test_that("a seed fixes the exercises, and leaves the stream alone", {
  withr::local_seed(5)
  stream <- .Random.seed
  first <- make_exercises(c("kkt", "knapsack"), 3, seed = 2)
  expect_identical(.Random.seed, stream)
  expect_identical(make_exercises(c("kkt", "knapsack"), 3, seed = 2), first)
  expect_false(identical(make_exercises(c("kkt", "knapsack"), 3, seed = 3), first))
  set.seed(2)
  expect_identical(make_exercises(c("kkt", "knapsack"), 3), first)
  expect_false(identical(make_exercises(c("kkt", "knapsack"), 3), first))

  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
  expect_identical(make_exercises(c("kkt", "knapsack"), 3, seed = 2), first)
  expect_identical(RNGkind()[[1]], "L'Ecuyer-CMRG")
  rm(".Random.seed", envir = globalenv())
  expect_identical(make_exercises(c("kkt", "knapsack"), 3, seed = 2), first)
  expect_null(current_seed())
  expect_identical(RNGkind()[[1]], "L'Ecuyer-CMRG")
})

test_that("topics, counts and forms can be chosen, and sets subset and joined", {
  field <- function(exercises, name) vapply(exercises, `[[`, "", name)
  expect_identical(make_exercises(), names(exercise_confirmers))
  mixed <- make_exercises(c("flows", "newton"), c(newton = 1, flows = 2), seed = 1)
  expect_identical(field(mixed, "topic"), c("flows", "flows", "newton"))
  tables <- make_exercises("knapsack", 3, seed = 1, form = "dynamic")
  expect_identical(field(tables, "form"), rep("dynamic", 3))
  joined <- c(mixed[3], tables[[1]], mixed[-3])
  expect_s3_class(joined, "optimlab_exercises")
  expect_identical(field(joined, "topic"), c("newton", "knapsack", "flows", "flows"))
  expect_error(mixed[4], "among the 3 exercises", class = "optimlab_error")
})

test_that("bad requests are refused by name", {
  refused <- function(code) expect_error(code, class = "optimlab_error_argument")
  expect_match(refused(make_exercises("simplx"))$message, "\"flows\".*Did you mean `simplex`")
  expect_match(refused(make_exercises("kkt", form = "x"))$message, "\"nonnegative\"")
  expect_identical(refused(make_exercises(n = 2))$arg, "topic")
  expect_identical(refused(make_exercises(c("kkt", "kkt")))$arg, "topic")
  expect_identical(refused(make_exercises(c("kkt", "flows"), form = "disc"))$arg, "form")
  expect_identical(refused(make_exercises("kkt", seed = 0.5))$arg, "seed")
  expect_identical(refused(make_exercises("kkt", 1001, form = "disc"))$arg, "n")
  for (n in list(0, 1.5, NA_real_, 1e6, 1:2, "3", c(flows = 1))) {
    expect_identical(refused(make_exercises("kkt", n))$arg, "n")
  }
})

test_that("a form that is used up gives way to the others, and then to an error", {
  withr::local_seed(1)
  among <- function(values) function() variant("sum", list(sample(values, 1)))
  draws <- list(few = among(1:2), more = among(3:6))
  drawn <- vapply(distinct_exercises("sums", draws, 6), function(one) one$data[[1]], 0L)
  expect_setequal(drawn, 1:6)
  expect_error(distinct_exercises("sums", draws, 7), "about 6", class = "optimlab_error_argument")
})

test_that("the solution is the package's own working, and then the answer", {
  exercise <- make_exercises("simplex", seed = 1)[[1]]
  run <- do.call(exercise$solver, exercise$data)
  working <- sub(paste0(" ", run$message), "", format(show_steps(run, 0:9)), fixed = TRUE)
  solution <- format(exercise$solution)
  expect_identical(solution[seq_along(working)], working)
  expect_identical(solution[-seq_along(working)], c(
    "", "Answer", paste0("  The solution x: (", toString(exercise$answer$x), ")"),
    paste("  Its value:", exercise$answer$f)
  ))
  expect_identical(capture.output(exercise$solution), solution)
  expect_identical(as.character(exercise$solution), paste(solution, collapse = "\n"))
  expect_identical(format(unserialize(serialize(exercise, NULL))$solution), solution)
})

test_that("working in fractions has 0 where a step cancels a coordinate", {
  f <- function(x) x[1]^2 + 2 * x[1] * x[2] + 4 * x[2]^2 + 5 * x[1] + 29 * x[2]
  run <- steepest_descent(f, c(-2, -4), K = 3, search = "exact")
  expect_match(toString(format(show_steps(run, 2, fractions = TRUE))), "(0, -4)", fixed = TRUE)
  diverging <- suppressWarnings(gradient_descent(function(x) x^4, 10, 0.5, K = 4))
  expect_match(toString(format(show_steps(diverging, 3, fractions = TRUE))), " 1/2 ", fixed = TRUE)
})

test_that("exercises print their questions only, and knitr typesets them", {
  exercises <- make_exercises("lagrange", 22, seed = 1)
  printed <- capture.output(exercises)
  expect_length(grep("^Exercise [0-9]+[.] Lagrange", printed), 20)
  expect_identical(printed[[length(printed)]], "And 2 more exercises.")
  expect_false(any(grepl("Answer", c(printed, capture.output(exercises[[1]])))))

  skip_if_not_installed("knitr")
  for (shown in list(exercises[1:2], exercises[[1]], exercises[[1]]$question)) {
    expect_s3_class(knitr::knit_print(shown), "knit_asis")
    expect_match(knitr::knit_print(shown), "\\lambda_{1}", fixed = TRUE)
  }
  expect_match(knitr::knit_print(exercises[[1]]$solution), "**Answer**", fixed = TRUE)
})
