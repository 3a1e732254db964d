exploration_of <- function(app) environment(app$serverFuncSource())$exploration

# The replies of the app's server to a list of settings. Each gives values by the names of the
# controls, and may have a `start` and a `step`. A setting lasts until a later one replaces it.
explored <- function(app, ...) {
  exploration <- exploration_of(app)
  settings <- if (...length() == 0) list(list()) else list(...)
  kept <- new.env()
  suppressPackageStartupMessages(shiny::testServer(app, {
    state <- list(start = unname(exploration$start), step = -1)
    positions <- initial_positions(exploration$controls)
    for (i in seq_along(settings)) {
      state <- utils::modifyList(state, settings[[i]])
      for (name in setdiff(names(state), c("start", "step"))) {
        positions[[name]] <- match(state[[name]], exploration$controls[[name]]$values)
      }
      session$setInputs( # nolint: object_usage_linter.
        positions = as.list(unname(positions)), start = as.list(state$start), step = state$step,
        request = i
      )
      json <- output$view # nolint: object_usage_linter.
      kept$replies[[i]] <- jsonlite::fromJSON(json, simplifyDataFrame = FALSE)
    }
  }))
  if (length(settings) == 1) kept$replies[[1]] else kept$replies
}

expect_tells <- function(reply, run, step = min(walkthrough(run)$count, 1)) {
  expect_identical(reply$answer, page_text(told_answer(run)))
  expect_identical(reply$working, page_text(told_step(step, walkthrough(run), run)))
}

# Those of the first panel of the wide layout.
shown_limits <- function(reply) unlist(reply$pictures[[2]][[1]][5:8])
