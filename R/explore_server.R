# The server of explore(), which answers each setting with a picture and texts.
#
# An exploration is a list of:
# - `controls` (explore_controls.R), a `hint` on their use, and a `start` if the method has one;
# - `solve(values, start)`, which gives the run for the values of the controls;
# - `frames(run, values)`, a function from a step, or NULL for the answer, to its scene;
# - `answer(run, values)`, as told_answer() gives it;
# - `telling_step(count)`, the step whose working stands beside the whole run;
# - optionally `readouts(run, values)`, numbers to show beside controls in place of their own.
#
# The browser sends the `positions` of the controls, the `start` and the `step`, which is negative
# for the answer. Its `request` counts up, so that every change gets a reply.
explore_server <- function(exploration) {
  function(input, output, session) {
    drawn <- incremental_writer()
    values <- shiny::reactive(control_values(exploration$controls, input$positions))
    solved <- shiny::reactive(with_notes({
      start <- exploration[["start"]]
      if (!is.null(start)) start[] <- check_start(input$start, length(start))
      run <- exploration$solve(values(), start)
      list(run = run, guide = walkthrough(run), frames = exploration$frames(run, values()))
    }))
    output$view <- shiny::renderText({
      shiny::req(input$request)
      view <- if (!is.null(solved()$value)) {
        with_notes(explore_view(exploration, solved()$value, values(), input$step, drawn))
      }
      page_json(c(view$value, list(
        request = input$request, active = I(names(exploration$controls) %in% names(values())),
        notes = I(as.character(setdiff(c(solved()$notes, view$notes), solved()$value$run$message)))
      )))
    })
  }
}

check_start <- function(start, count) {
  start <- unlist(start)
  if (!is.numeric(start) || length(start) != count) {
    abort("x", "The start needs a number for each variable.")
  }
  start
}

# The `value` of the code, or NULL after an error, and the texts of all that it signalled.
with_notes <- function(code) {
  notes <- character()
  note <- function(condition, restart = NULL) {
    notes <<- union(notes, trimws(conditionMessage(condition)))
    if (!is.null(restart)) tryInvokeRestart(restart)
  }
  value <- catching(error = note, withCallingHandlers(
    code,
    warning = function(w) note(w, "muffleWarning"), message = function(m) note(m, "muffleMessage")
  ))
  list(value = value, notes = utils::head(notes, 5))
}

explore_view <- function(exploration, solved, values, step, drawn) {
  run <- solved$run
  count <- solved$guide$count
  k <- if (step >= 0) min(round(step), count)
  told <- if (is.null(k)) exploration$telling_step(count) else k
  readouts <- if (!is.null(exploration[["readouts"]])) exploration$readouts(run, values)
  texts <- list(
    title = capitalised(run$method), count = count, step = c(k, -1)[[1]],
    working = page_text(told_step(told, solved$guide, run)),
    answer = page_text(exploration$answer(run, values)),
    readouts = unname(lapply(readouts, number_text, 6)[names(exploration$controls)])
  )
  # Last, since what is drawn counts as sent.
  c(texts, drawn(solved$frames(k)))
}

# A writer keeps all that it has written, and gets slower, so it is replaced after this many scenes.
scenes_per_writer <- 20

# A function from a scene to its `pictures`, and to the rows that these add to the `tables` so far.
# So the contours are not sent with each reply. A `fresh` reply begins new tables.
incremental_writer <- function() {
  writer <- sent <- NULL
  count <- 0
  unsent <- function(all, before) {
    if (!inherits(all, "AsIs")) return(Map(unsent, all, before))
    I(unclass(all)[seq_along(all) > length(before)])
  }
  function(scene) {
    fresh <- count %% scenes_per_writer == 0
    if (fresh) writer <<- page_writer()
    pictures <- writer$pictures(scene)
    tables <- writer$tables()
    added <- if (fresh) tables else unsent(tables, sent)
    sent <<- tables
    count <<- count + 1
    list(pictures = pictures, tables = added, fresh = fresh)
  }
}
