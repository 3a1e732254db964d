# How an exercise is shown. Its question and solution are written when they are asked for.

new_exercise <- function(problem) {
  part <- function(name) structure(c(problem, part = name), class = "optimlab_exercise_text")
  structure(
    c(list(question = part("question"), solution = part("solution")), problem),
    class = "optimlab_exercise"
  )
}

new_exercises <- function(exercises) structure(exercises, class = "optimlab_exercises")

# One exercise, or any list of them, as a set.
check_exercises <- function(exercises, arg) {
  if (missing(exercises)) abort_missing(arg)
  if (inherits(exercises, "optimlab_exercise")) exercises <- list(exercises)
  if (!is.list(exercises) || !all(vapply(exercises, inherits, NA, "optimlab_exercise"))) {
    abort_expected(arg, "exercises from make_exercises()", exercises)
  }
  new_exercises(exercises)
}

# A part of an answer. `label` is a template of say(), and the names of a vector describe its
# entries.
blank <- function(label, value) list(list(label = label, value = value))

filled_blank <- function(blank) {
  hole <- if (is.numeric(blank$value)) "$#$" else "#"
  if (is.null(names(blank$value))) return(say(paste0(blank$label, ": ", hole), blank$value))
  entries <- toString(paste(names(blank$value), hole))
  do.call(say, c(paste0(blank$label, ": ", entries), as.list(unname(blank$value))))
}

optimum_blanks <- function(answer) {
  c(blank("The solution $x$", unname(answer$x)), blank("Its value", answer$f))
}

# say() for a template that is too long for one line of code.
say_joined <- function(pieces, ...) say(paste(pieces, collapse = " "), ...)

exercise_format <- function(topic, style) {
  list(style = style, digits = 4, fractions = !isTRUE(topic$decimals))
}

# The lines of a question or a solution, in the style "ascii" or "markdown".
exercise_lines <- function(text, style) {
  topic <- exercise_topics()[[text$topic]]
  writer <- if (style == "markdown") step_as_markdown else step_as_text
  block <- function(title, lines) {
    writer(list(title = title, lines = lines), exercise_format(topic, style))
  }
  if (text$part == "question") return(block(topic$title, topic$question(text$data, text$solver)))
  results <- if (is.null(topic$results)) {
    list(do.call(text$solver, text$data))
  } else {
    topic$results(text$data)
  }
  working <- lapply(seq_along(results), function(i) {
    # A run's last message speaks of R's arguments and fields, which a sheet knows nothing of.
    if (inherits(results[[i]], "optimlab_result")) results[[i]]$message <- ""
    steps <- show_steps(results[[i]], 0:most_exercise_steps, fractions = !isTRUE(topic$decimals))
    c(
      if (!is.null(names(results))) c(block(names(results)[[i]], NULL)[[1]], ""),
      steps_as(steps, style, writer), ""
    )
  })
  answers <- lapply(topic$asked(text$answer), filled_blank)
  c(unlist(working), block("Answer", unlist(answers, recursive = FALSE)))
}

# More than any exercise takes, since show_steps() shows only five unless it is told.
most_exercise_steps <- 99

numbered_questions <- function(exercises, style) {
  lines <- lapply(seq_along(exercises), function(i) {
    question <- exercise_lines(exercises[[i]]$question, style)
    c(replace(question, 1, sub("^([*]*)", paste0("\\1Exercise ", i, ". "), question[[1]])), "")
  })
  as.character(utils::head(unlist(lines), -1))
}

#' @rdname make_exercises
#' @export
format.optimlab_exercise_text <- function(x, ...) {
  refuse_dots(...)
  exercise_lines(x, "ascii")
}

#' @rdname make_exercises
#' @export
as.character.optimlab_exercise_text <- function(x, ...) {
  refuse_dots(...)
  paste(format(x), collapse = "\n")
}

#' @export
print.optimlab_exercise_text <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  writeLines(format(x))
  invisible(x)
}

#' @export
print.optimlab_exercise <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  writeLines(c(format(x$question), "", "`$solution` has the working, and `$answer` the numbers."))
  invisible(x)
}

most_printed_exercises <- 20

#' @rdname make_exercises
#' @export
print.optimlab_exercises <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  left <- length(x) - most_printed_exercises
  writeLines(c(
    numbered_questions(utils::head(x, most_printed_exercises), "ascii"),
    if (left > 0) c("", paste0("And ", counted(left, "more exercise"), ".")),
    if (length(x) == 0) "No exercises."
  ))
  invisible(x)
}

#' @export
`[.optimlab_exercises` <- function(x, i) {
  chosen <- unclass(x)[i]
  if (any(lengths(chosen) == 0)) {
    abort("i", "`i` must choose among the ", counted(length(x), "exercise"), ".")
  }
  new_exercises(chosen)
}

#' @export
c.optimlab_exercises <- function(...) {
  new_exercises(unlist(lapply(list(...), check_exercises, "..."), recursive = FALSE))
}

#' @export
c.optimlab_exercise <- c.optimlab_exercises

#' @exportS3Method knitr::knit_print
knit_print.optimlab_exercise_text <- function(x, ...) { # nolint
  knitted(exercise_lines(x, "markdown"))
}

#' @exportS3Method knitr::knit_print
knit_print.optimlab_exercise <- function(x, ...) { # nolint: object_name_linter.
  knitted(exercise_lines(x$question, "markdown"))
}

#' @exportS3Method knitr::knit_print
knit_print.optimlab_exercises <- function(x, ...) { # nolint: object_name_linter.
  knitted(numbered_questions(x, "markdown"))
}
