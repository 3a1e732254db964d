#' Animate a run
#'
#' Writes one web page that plays a run step by step. Each frame has a picture like that of
#' `plot(x, step = k)` and the working of [show_steps()], and a last frame shows the answer. The
#' page is a single file that needs no network, and it fits a phone as well as a projector.
#'
#' @section Using the page:
#' The buttons, the slider and the number field choose the step, and so does a swipe across the
#' picture. The left and right arrow keys go one step back or on, Home and End go to the ends, and
#' the space bar plays and pauses at the chosen speed. Once you have chosen a step, the address ends
#' with it, as in `run.html#step=12`, so you can link to a step or reload the page without losing
#' it.
#'
#' @section Long runs and several runs:
#' The page has every step of a run of up to 10,000 steps. Of a longer run it has the first 1,000
#' steps and 1,000 evenly spaced ones, unless you choose others with `steps`. Writing takes about
#' five seconds for each thousand steps of annealing, and several times as long if each picture has
#' a line search, a graph or a tree.
#'
#' Runs on the same function share a map if they have one or two variables, or if `coordinates` are
#' given. Up to three runs on different functions, or of other kinds, are shown side by side. More
#' than three are shown by their values of `f`.
#'
#' @inheritParams plot.optimlab_result
#' @inheritParams optimlab_traced
#' @param x An [optimlab_result], or a comparison from [compare_runs()].
#' @param path The file to write. An existing one is replaced only once the page is complete.
#' @param main The title. The default is the method.
#' @param steps The numbers of the steps to put on the page, at most 100,000, where 0 is the start.
#' @return `path`, invisibly. Open it with [browseURL()].
#' @export
#' @examples
#' run <- steepest_descent(function(x) x[1]^2 / 8 + x[2]^2, c(3, 1), K = 20)
#' page <- animate_run(run, tempfile(fileext = ".html"), xlim = c(-1, 4), asp = 1)
#' if (interactive()) browseURL(page)
animate_run <- function(x, path, coordinates = NULL, main = NULL, xlim = NULL, ylim = NULL,
                        asp = NULL, levels = NULL, layout = NULL, steps = NULL) {
  runs <- check_runs(x, "x")
  check_text(path, "path")
  default <- if (is.null(names(runs))) capitalised(runs[[1]]$method) else toString(names(runs))
  title <- if (is.null(main)) default else check_text(main, "main")
  check_layout_used(layout, runs)
  view <- list(
    coordinates = coordinates, layout = layout, xlim = xlim, ylim = ylim, asp = asp,
    levels = levels, steady = TRUE
  )
  # The C locale has no letters beyond ASCII, and R would write codes in their place.
  if (Sys.getlocale("LC_CTYPE") == "C") {
    on.exit(Sys.setlocale("LC_CTYPE", "C"))
    suppressWarnings(Sys.setlocale("LC_CTYPE", "C.UTF-8"))
  }
  write_whole(path, animation_page(c(list(title = title), animation_data(runs, view, steps))))
  invisible(path)
}

animation_page <- function(data) {
  json <- page_json(data)
  # Packed data cannot be searched or read in the file, so only a large page has them.
  if (nchar(json, "bytes") > 2e6) json <- jsonlite::base64_enc(memCompress(charToRaw(json)))
  parts <- list(
    "@STYLE@" = template_lines("scene.css"), "@SCRIPT@" = template_lines("scene.js"),
    "@DATA@" = json
  )
  page <- as.list(template_lines("animation.html"))
  unlist(replace(page, match(names(parts), page), parts))
}

animation_data <- function(runs, view, steps = NULL) {
  guides <- lapply(runs, walkthrough)
  counts <- vapply(guides, `[[`, 0, "count")
  steps <- animated_steps(runs, max(counts), steps)
  scenes <- if (is.null(names(runs))) guides[[1]]$scenes(view) else comparison_scenes(runs, view)
  limited <- function(scene) framed(scene, view$xlim, view$ylim, view$asp, view$levels)
  writer <- page_writer()
  for (k in steps[even_positions(length(steps), 6)]) writer$expect(limited(scenes(k)))
  along <- if (interactive()) cli::cli_progress_along(steps, "Drawing") else seq_along(steps)
  frames <- lapply(along, function(frame) {
    k <- steps[[frame]]
    told <- vapply(seq_along(runs), function(i) {
      page_text(told_step(min(k, counts[[i]]), guides[[i]], runs[[i]], names(runs)[i]))
    }, "")
    list(pictures = writer$pictures(limited(scenes(k))), working = told)
  })
  answer <- if (is.null(names(runs))) answer_scene(runs[[1]], view, guides[[1]]) else scenes(NULL)
  told <- vapply(seq_along(runs), function(i) page_text(told_answer(runs[[i]], names(runs)[i])), "")
  frames <- c(frames, list(list(pictures = writer$pictures(limited(answer)), working = told)))
  list(
    steps = I(steps), count = max(counts), pictures = json_array(lapply(frames, `[[`, "pictures")),
    working = do.call(rbind, lapply(frames, `[[`, "working")), tables = writer$tables()
  )
}

animated_steps <- function(runs, last, steps) {
  if (length(steps) > 1e5) abort_expected("steps", "at most 100,000 numbers", steps)
  steps <- if (!is.null(steps)) {
    sort(check_step_numbers(steps, last))
  } else if (last <= most_noted_steps) {
    0:last
  } else {
    c(0:1000, 1000 + even_positions(last - 1000, 1000)[-1])
  }
  run <- runs[[1]]
  if (length(runs) > 1 || is.null(run[["k_hist"]]) || inherits(run, "optimlab_simplex")) {
    return(steps)
  }
  # A thinned history can show only the steps that it holds.
  kept <- sort(union(seq_along(attr(run, "working")$actions), run$k_hist - 1))
  unique(kept[findInterval(steps, kept)])
}
