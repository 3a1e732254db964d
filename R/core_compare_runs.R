#' Compare several runs
#'
#' Puts the results of several runs side by side. The comparison prints as a table. It plots as
#' paths on one map of contours, or as the value of `f` at each step, with a legend.
#'
#' Runs share a map only if they are on the same function, which is judged by its values at their
#' points. The constraints and bounds on the map are those of the first run, and a run that diverges
#' leaves the picture.
#'
#' Runs on different functions get a panel each if there are up to three of them. More are drawn by
#' their values of `f`. For such runs, `type = "path"` is an error.
#'
#' @param ... The runs, or one list of them. Each is a [result][optimlab_result] or a list with the
#'   lectures' [five fields][as_run]. A run is labelled by the name of its argument, or else by its
#'   method. For the plots, `...` takes the arguments of [plot.optimlab_result()].
#' @param x,object A comparison.
#' @inheritParams plot.optimlab_result
#' @inheritParams optimlab_result
#' @return A named list of the results, of class `optimlab_comparison`. `as.data.frame()` and
#'   `glance()` give the table, and `tidy()` a row for each run and variable.
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' runs <- compare_runs(
#'   gradient = gradient_descent(bowl, c(3, 4)),
#'   steepest = steepest_descent(bowl, c(3, 4), g = 1000, K = 20)
#' )
#' runs
#' plot(runs, asp = 1)
#' plot(runs, type = "convergence")
compare_runs <- function(...) {
  runs <- list(...)
  if (length(runs) == 1 && is.list(runs[[1]]) && !is_run(runs[[1]])) runs <- unclass(runs[[1]])
  if (length(runs) == 0) abort("...", "`...` needs at least one result.")
  runs <- lapply(runs, function(run) {
    if (!is_run(run)) abort_expected("...", "results of solvers", run)
    check_runs(run, "...")[[1]]
  })
  structure(with_labels(runs, vapply(runs, `[[`, "", "method")), class = "optimlab_comparison")
}

with_labels <- function(items, defaults) {
  labels <- dot_names(items)
  stats::setNames(items, make.unique(ifelse(is.na(labels) | labels == "", defaults, labels), " "))
}

#' @rdname compare_runs
#' @export
as.data.frame.optimlab_comparison <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  refuse_dots(..., passing = framing_options)
  rows <- do.call(rbind, lapply(unname(unclass(x)), glance.optimlab_result))
  data.frame(run = names(x), rows, row.names = row.names)
}

#' @rdname compare_runs
#' @export
print.optimlab_comparison <- function(x, digits = 6, ...) {
  refuse_dots(..., passing = printing_options)
  table <- as.data.frame(x)
  table$f_opt <- as_digits(table$f_opt, digits)
  table$time <- vapply(table$seconds, format_seconds, "")
  print(table[c("run", "f_opt", "status", "iterations", "evaluations", "time")], row.names = FALSE)
  invisible(x)
}

#' @rdname compare_runs
#' @export
plot.optimlab_comparison <- function(x, type = NULL, coordinates = NULL, xlim = NULL, ylim = NULL,
                                     log = NULL, asp = NULL, ..., step = NULL, levels = NULL) {
  scene <- comparison_scene(x, type, coordinates, log, step)
  draw_scene(framed(scene, xlim, ylim, asp, levels), ...)
  the$colours <- colours_of(x)
  invisible(x)
}

#' @rdname compare_runs
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_comparison <- function(object, type = NULL, coordinates = NULL, xlim = NULL, # nolint
                                         ylim = NULL, log = NULL, asp = NULL, ..., step = NULL,
                                         levels = NULL) {
  refuse_dots(...)
  scene <- comparison_scene(object, type, coordinates, log, step)
  scene_ggplot(framed(scene, xlim, ylim, asp, levels))
}

#' @rdname compare_runs
#' @exportS3Method generics::tidy
tidy.optimlab_comparison <- function(x, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  rows <- Map(function(run, name) data.frame(run = name, generics::tidy(run)), unclass(x), names(x))
  do.call(rbind, unname(rows))
}

#' @rdname compare_runs
#' @exportS3Method generics::glance
glance.optimlab_comparison <- function(x, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  as.data.frame(x)
}

comparison_scene <- function(comparison, type, coordinates, log, step) {
  runs <- unclass(comparison)
  if (!is.null(step)) {
    step <- check_count(step, "step", 0, max(vapply(runs, function(run) walkthrough(run)$count, 0)))
    if (is.null(type)) {
      scene <- comparison_scenes(runs, list(coordinates = coordinates))(step)
      return(c(scene, list(title = paste("Step", number_text(step)))))
    }
  }
  if (is.null(type) && !share_ground(runs)) {
    apart <- is.null(log) && fit_in_panels(runs, coordinates)
    if (apart) return(panel_scenes(runs, coordinates)(NULL))
    type <- "convergence"
  }
  runs_scene(runs, type, coordinates, log, step = step)
}

fit_in_panels <- function(runs, coordinates) length(runs) <= 3 && have_paths(runs, coordinates)

have_paths <- function(runs, coordinates) {
  valued <- vapply(runs, function(run) any(is.finite(run$f_hist)), NA)
  all(valued, vapply(runs, is_in_plane, NA) | !is.null(coordinates))
}

# A function from a step, or NULL for the whole runs, to each path on its own landscape.
panel_scenes <- function(runs, coordinates) {
  scenes <- Map(function(run, colour) {
    paths_scenes(list(valued_iterates(run)), check_coordinates(coordinates, run$x_opt), colour)
  }, runs, colours_of(runs))
  function(step) {
    panels <- Map(function(scene_at, name) c(scene_at(step), title = name), scenes, names(runs))
    c(do.call(side_by_side, unname(panels)), alike = TRUE)
  }
}

# A function from a step, or NULL for the answers, to the picture of all the runs.
comparison_scenes <- function(runs, view) {
  on_functions <- all(vapply(runs, is_on_function, NA))
  shared <- on_functions && share_ground(runs)
  if (on_functions && !shared && fit_in_panels(runs, view$coordinates)) {
    return(panel_scenes(runs, view$coordinates))
  }
  if (shared && have_paths(runs, view$coordinates)) {
    coordinates <- check_coordinates(view$coordinates, runs[[1]]$x_opt)
    paths <- paths_scenes(lapply(runs, valued_iterates), coordinates, colours_of(runs))
    values <- progress_scenes(stats::setNames(runs, NULL))
    return(function(k) side_by_side(paths(k), values(k), shares = c(3, 2)))
  }
  if (on_functions || length(runs) > 3) {
    return(progress_scenes(check_valued(runs)))
  }
  guides <- lapply(runs, walkthrough)
  scenes <- lapply(guides, function(guide) guide$scenes(view))
  function(k) {
    do.call(side_by_side, unname(Map(function(run, scene_at, guide, name) {
      scene <- if (is.null(k)) answer_scene(run, view, guide) else scene_at(min(k, guide$count))
      replace(panels_of(scene)[[1]], "title", name)
    }, runs, scenes, guides, names(runs))))
  }
}
