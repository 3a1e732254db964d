test_that("every step of every method is told in each style, and drawn in both systems", {
  withr::local_pdf(NULL)
  runs <- teaching_runs()
  withr::local_seed(1)
  seed <- .Random.seed
  for (name in names(runs)) {
    run <- runs[[name]]
    last <- walkthrough(run)$count
    steps <- show_steps(run, 0:last)
    expect_equal(steps$step, 0:last, label = name)
    text <- format(steps)
    expect_false(any(grepl("[#@$\\\\]|NULL|\\bNA\\b", text)), label = name)
    expect_match(gsub(" +", " ", paste(text, collapse = " ")), run$message, fixed = TRUE)
    markdown <- steps_as(steps, "markdown", step_as_markdown)
    expect_true(all(nchar(gsub("[^$]", "", markdown)) %% 2 == 0), label = name)
    for (k in unique(c(0, last))) expect_silent(plot(run, step = k))
    expect_bad_argument(plot(run, step = last + 1), "step")
    if (requireNamespace("ggplot2", quietly = TRUE)) {
      expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(run, step = min(2, last))))
    }
  }
  expect_identical(.Random.seed, seed)
})

test_that("the working reads as a model answer", {
  expect_snapshot({
    show_steps(gradient_descent(bowl, c(3, 4)), 0:2)
    show_steps(newton_descent(function(x) x[1]^2 + x[1] * x[2] + 2 * x[2]^2, c(1, 1), 2), 1)
    show_steps(simplex_algorithm(rbind(c(3, 7), c(7, 3)), c(10, 11), c(1, 1)), 2)
    show_steps(dijkstra(teaching_roads[-3], "a"), 2)
  })
})

test_that("R Markdown gets mathematics, and labels stay text", {
  skip_if_not_installed("knitr")
  knitted <- function(...) as.character(knitr::knit_print(show_steps(...)))
  expect_match(
    knitted(newton_descent(bowl, c(3, 4)), 1), "$H = \\begin{pmatrix} 0.25 & 0 \\\\ 0 & 2",
    fixed = TRUE
  )
  tableau <- knitted(simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2)), 2)
  expect_match(tableau, "s2[|] +0[|] +\\\\\\[5/2\\][|]")
  expect_match(tableau, "$\\tfrac{5}{2}$", fixed = TRUE)
  expect_match(knitted(branch_and_bound(teaching_model()), 1), "x1 \\<= 2", fixed = TRUE)
  odd <- dijkstra(data.frame(from = "$a_#", to = "<b>|@"), "$a_#")
  expect_match(knitted(odd, 1), "\\$a\\_\\# has the least", fixed = TRUE)
  expect_match(working_text(odd, 1), "Queue: <b>|@ (1).", fixed = TRUE)
})

test_that("pandoc shows a label as it was typed, in mathematics and in a table", {
  skip_if_not_installed("knitr")
  skip_if(Sys.which("pandoc") == "", "pandoc is not installed")
  shown <- function(markdown) {
    html <- system2("pandoc", "--mathml", input = markdown, stdout = TRUE)
    gsub("<annotation.*</annotation>|<[^>]*>", "", paste(html, collapse = ""))
  }
  label <- "a\\b^c~|d--e_{#$%}"
  expect_identical(shown(paste0("$", tex_names(label), "$")), label)
  step <- list(title = "Step", lines = say_table(data.frame(name = label, size = 1)))
  format <- list(style = "markdown", digits = 4, fractions = FALSE)
  expect_match(shown(step_as_markdown(step, format)), paste0("size", label, "1"), fixed = TRUE)
})

test_that("the first steps are recorded, whatever the history keeps", {
  run <- function(...) gradient_descent(bowl, c(3, 4), 0.01, 1000, control = list(...))
  long <- gradient_descent(bowl, c(3, 4), 1e-4, 10010)
  expect_identical(is.na(steps_of(long, 10000:10001)$gradient_x1), c(FALSE, TRUE))
  expect_match(working_text(long, 10001), "steps = 10001", fixed = TRUE)
  all <- steps_of(run(steps = Inf), 1:999)
  expect_equal(all$gradient_x2, 2 * run()$x_hist[1:999, 2])
  expect_identical(steps_of(run(history = 5), 1:3), steps_of(run(), 1:3))
  expect_match(working_text(run(history = FALSE), 1), "does not hold")
  large <- gradient_descent(function(x) sum(x^2), rep(1, 1e5), K = 3)
  expect_lt(object.size(attr(large, "working")), 5000)
})

test_that("recording changes no run", {
  for (solver in list(genetic_algorithm, particle_swarm, tabu_search, evolution_strategy)) {
    seeded <- function(steps) {
      withr::with_seed(1, solver(himmelblau, c(-5, -5), 5, K = 9, control = list(steps = steps)))
    }
    expect_identical(seeded(0)[c("x_hist", "evaluations")], seeded(9)[c("x_hist", "evaluations")])
  }
})

test_that("a run that was cut short has the steps that it finished", {
  f <- function(x) if (x < 0.7) stop("my own") else x^2
  expect_error(gradient_descent(f, 1, control = list(compile = FALSE)), "my own")
  expect_equal(steps_of(last_run())$x, c(1, 0.8))
})

test_that("the value is a data frame, whose rows keep their working", {
  steps <- show_steps(gradient_descent(bowl, c(a = 3, b = 4)))
  expect_named(steps, c("step", "gradient_a", "gradient_b", "rate", "a", "b", "f"))
  expect_output(print(steps), "94 more steps")
  expect_match(format(steps[3, ])[[1]], "Step 2")
  expect_output(print(steps[c("a", "f")]), "2.925")
  expect_identical(class(as.data.frame(steps)), "data.frame")
  both <- show_steps(compare_runs(gradient_descent(bowl, 3:4), newton_descent(bowl, 3:4)), 1)
  expect_identical(both$run, c("gradient descent", "Newton descent"))
})

test_that("bad input is named", {
  run <- gradient_descent(bowl, c(3, 4), K = 3)
  expect_bad_argument(show_steps(), "result")
  expect_bad_argument(show_steps(list()), "result")
  for (steps in list(-1, 1.5, NA, "1", numeric(), 3)) {
    expect_bad_argument(show_steps(run, steps), "steps")
  }
  expect_bad_argument(show_steps(run, digits = 0), "digits")
})
