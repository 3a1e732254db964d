#' Animate a run
#'
#' Writes one HTML file that plays the pictures of `plot(x, step = k)`, with the working of
#' [show_steps()] beside them. The file needs no network and no other file.
#'
#' The arrow keys go one step back or on, the space bar plays and pauses, and Home and End go to the
#' ends. A run of over 250 steps shows its first 100, and 150 evenly chosen from the rest.
#'
#' Runs on one function share a map if they have one or two variables, or if `coordinates` are
#' given. Up to three runs on different functions, or of other kinds, are shown side by side, and
#' more by their values.
#'
#' @inheritParams plot.optimlab_result
#' @param x An [optimlab_result], or a comparison from [compare_runs()].
#' @param path The file to write. An existing one is replaced only once the page is complete.
#' @param main The title. The default is the method.
#' @return `path`, invisibly. Open it with [browseURL()].
#' @export
#' @examples
#' run <- steepest_descent(function(x) x[1]^2 / 8 + x[2]^2, c(3, 1), K = 20)
#' page <- animate_run(run, tempfile(fileext = ".html"))
#' if (interactive()) browseURL(page)
animate_run <- function(x, path, coordinates = NULL, main = NULL) {
  runs <- check_runs(x, "x")
  check_text(path, "path")
  default <- if (is.null(names(runs))) capitalised(runs[[1]]$method) else toString(names(runs))
  title <- if (is.null(main)) default else check_text(main, "main")
  page <- readLines(system.file("templates", "animation.html", package = "optimlab"))
  page[page == "@DATA@"] <- page_json(c(list(title = title), animation_data(runs, coordinates)))
  write_whole(path, page)
  invisible(path)
}

animation_data <- function(runs, coordinates) {
  guides <- lapply(runs, walkthrough)
  counts <- vapply(guides, `[[`, 0, "count")
  last <- max(counts)
  steps <- if (last <= 250) 0:last else c(0:99, 99 + even_positions(last - 99, 150))
  if (length(runs) == 1 && !is.null(runs[[1]][["k_hist"]])) {
    # A thinned history can show only the steps that it holds.
    kept <- union(seq_along(attr(runs[[1]], "working")$actions), runs[[1]]$k_hist - 1)
    if (!inherits(runs[[1]], "optimlab_simplex")) {
      steps <- unique(sort(kept)[findInterval(steps, sort(kept))])
    }
  }
  view <- list(coordinates = coordinates, steady = TRUE)
  scenes <- if (is.null(names(runs))) guides[[1]]$scenes(view) else comparison_scenes(runs, view)
  writer <- page_writer()
  frames <- lapply(steps, function(k) {
    told <- lapply(seq_along(runs), function(i) {
      page_text(told_step(min(k, counts[[i]]), guides[[i]], runs[[i]], names(runs)[i]))
    })
    list(step = k, panels = writer$panels(scenes(k)), working = told)
  })
  list(size = page_size, frames = frames, layers = writer$layers(), shapes = writer$shapes())
}
