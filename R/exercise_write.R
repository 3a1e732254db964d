#' Write a sheet of exercises and its solutions
#'
#' @description
#' Writes exercises from [make_exercises()] to R Markdown files. By default it writes a sheet of
#' questions and a file of solutions. With `format = "exams"` it writes a file for each exercise,
#' which the exams package can turn into a test, for instance for Moodle.
#'
#' Existing files of the same names are replaced.
#'
#' @section The sheet and its solutions:
#' The sheet has only the questions. The file of solutions repeats each question before its working.
#'
#' Both hold only text and formulas, so you can edit them, and render them without this package.
#' `rmarkdown::render(file)` makes a web page that needs no network, and
#' `rmarkdown::render(file, "pdf_document")` makes a PDF.
#'
#' @section Files for the exams package:
#' Each exercise is a cloze question, which has a gap to fill in for each number of the answer. The
#' student is asked for three decimals, and a number counts as right if it is within 0.001. A path
#' or a set of vertices has one gap, in which the student writes its letters.
#'
#' @param exercises A value of [make_exercises()], one exercise, or a list of exercises.
#' @param path The name of the sheet, which ends in `.Rmd`, or a folder. For the sheet `week3.Rmd`,
#'   the solutions go to `week3-solutions.Rmd`, and files for exams get names like
#'   `week3-simplex-1.Rmd`. A folder is created if it does not exist, and the sheet in it is called
#'   `exercises.Rmd`.
#' @param format `"rmarkdown"` or `"exams"`.
#' @param title The title of the sheet, which is plain text. Files for exams have none.
#' @return The paths of the files, invisibly. They have the names `sheet` and `solutions`. Files for
#'   exams are named by topic instead, so `split(files, names(files))` gives a pool for each topic,
#'   from which exams draws one exercise.
#' @export
#' @examplesIf requireNamespace("knitr", quietly = TRUE)
#' exercises <- make_exercises(c("simplex", "knapsack"), 2, seed = 1)
#' folder <- tempfile()
#' files <- write_exercises(exercises, folder, title = "Week 3")
#' writeLines(readLines(files[["sheet"]], 30))
#'
#' # These can go to exams::exams2moodle() or exams::exams2html().
#' basename(write_exercises(exercises, folder, format = "exams"))
#' unlink(folder, recursive = TRUE)
write_exercises <- function(exercises, path, format = "rmarkdown", title = "Exercises") {
  exercises <- check_exercises(exercises, "exercises")
  if (length(exercises) == 0) abort("exercises", "`exercises` is empty.")
  check_path(path)
  check_choice(format, "format", c("rmarkdown", "exams"))
  if (format == "exams" && !missing(title)) {
    abort("title", "`title` applies only to `format = \"rmarkdown\"`.")
  }
  title <- enc2utf8(check_text(title, "title"))
  if (!validUTF8(title)) abort("title", "`title` is not valid text in its encoding.")
  if (!requireNamespace("knitr", quietly = TRUE)) {
    abort("format", "Writing R Markdown needs the package knitr. Please install it.")
  }
  sheet <- sheet_path(path)
  beside <- function(tag) paste0(sub("[.][^.]*$", "", sheet), "-", tag, ".Rmd")
  if (format == "exams") {
    topics <- vapply(exercises, `[[`, "", "topic", USE.NAMES = FALSE)
    numbers <- formatC(seq_along(topics), width = nchar(length(topics)), flag = "0")
    tags <- paste(topics, numbers, sep = "-")
    files <- stats::setNames(beside(tags), topics)
    texts <- Map(exams_lines, exercises, tags)
  } else {
    files <- c(sheet = sheet, solutions = beside("solutions"))
    texts <- list(
      sheet_lines(exercises, title, FALSE),
      sheet_lines(exercises, paste0(title, ": solutions"), TRUE)
    )
  }
  for (i in seq_along(files)) write_whole(files[[i]], texts[[i]])
  invisible(files)
}

sheet_path <- function(path) {
  if (!dir.exists(path)) {
    if (grepl("[.]rmd$", path, ignore.case = TRUE)) return(path)
    if (grepl("[.][[:alpha:]]+$", path)) {
      abort_expected("path", "a folder, or a name that ends in .Rmd", path)
    }
    if (!dir.create(path, showWarnings = FALSE)) {
      abort("path", "Cannot make the folder `path` (", path, ").", kind = "file")
    }
  }
  file.path(path, "exercises.Rmd")
}

sheet_lines <- function(exercises, title, solved) {
  sections <- lapply(seq_along(exercises), function(i) {
    c(
      paste("## Exercise", i), "", exercise_lines(exercises[[i]]$question, "markdown"),
      if (solved) c("### Solution", "", exercise_lines(exercises[[i]]$solution, "markdown"))
    )
  })
  c(
    "---", paste0("title: \"", inert_text(title), "\""), "output:", "  html_document:",
    "    math_method: mathml", "  pdf_document: default", "---", "",
    "<style>table.table { width: auto; } th { text-align: right; min-width: 3em; }</style>", "",
    unlist(sections)
  )
}

# Text in which neither knitr, YAML nor pandoc finds markup. knitr ignores backslashes, so
# punctuation becomes character references, unless it only ends a word.
inert_text <- function(text) {
  codes <- utf8ToInt(text)
  codes[codes < 32 | codes %in% c(127:159, 0x2028, 0x2029)] <- 32
  letters <- intToUtf8(codes, multiple = TRUE)
  plain <- codes > 127 | grepl("[A-Za-z0-9 ]", letters, perl = TRUE)
  plain <- plain | (letters %in% c(",", ":") & c(FALSE, utils::head(plain & codes != 32, -1)))
  trimws(paste(ifelse(plain, letters, paste0("&#", codes, ";")), collapse = ""))
}

# Twice the error of rounding to three decimals, and far below the gap between simple fractions.
exams_tolerance <- 0.001

exams_lines <- function(exercise, name) {
  topic <- exercise_topics()[[exercise$topic]]
  asked <- topic$asked(exercise$answer)
  labels <- unlist(lapply(asked, function(blank) {
    label <- line_text(say(blank$label)[[1]], exercise_format(topic, "markdown"))
    if (is.character(blank$value)) return(paste(label, "(capital letters, with nothing between)"))
    if (length(blank$value) == 1) return(label)
    entries <- names(blank$value)
    paste0(label, ", ", if (is.null(entries)) paste("entry", seq_along(blank$value)) else entries)
  }))
  values <- lapply(asked, function(blank) {
    if (is.numeric(blank$value)) return(number_text(round(blank$value, 6), 12))
    gsub("[^[:alpha:]]", "", paste(blank$value, collapse = ""))
  })
  types <- vapply(asked, function(blank) if (is.numeric(blank$value)) "num" else "string", "")
  c(
    "Question", "========", "", exercise_lines(exercise$question, "markdown"),
    "Enter fractions as decimals, to three places.", "", "Answerlist", "----------",
    paste0("* ", labels, ":"), "",
    "Solution", "========", "", exercise_lines(exercise$solution, "markdown"),
    "Meta-information", "================", paste("exname:", name), "extype: cloze",
    paste("exclozetype:", paste(rep(types, lengths(values)), collapse = "|")),
    paste("exsolution:", paste(unlist(values), collapse = "|")),
    paste("extol:", number_text(exams_tolerance))
  )
}
