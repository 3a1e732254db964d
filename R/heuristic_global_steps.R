# The working and the pictures of minimize_global().

turn_words <- c(
  "Basin hopping jumps from its optimum and descends. The descents end at:",
  "The scan searches the range of one variable after another, and after each stands at:",
  "Differential evolution moves its members by differences of others. Its latest points:",
  "CMA-ES draws points from its normal distribution. The latest:",
  "A descent polishes the best point so far:",
  "The given points are evaluated:"
)

explain_global <- function(result, working, notes, before, after, k) {
  method <- global_methods[[notes$turn[[1]]]]
  record <- notes$turn[[3]]
  table <- member_table(result, notes)
  names(table)[[1]] <- "point"
  best <- stats::na.omit(best_member(notes))
  feasible <- notes$action == "moved" && !isTRUE(notes$member_violations[best] > 0)
  gains <- feasible && !isTRUE((1 - 2 * result$maximize) * (after$f - record) >= 0)
  lines <- c(
    say(turn_words[[notes$turn[[1]]]]), say_table(table, best, 8),
    say("The turn took #.", counted(notes$turn[[2]], "evaluation")),
    if (gains) {
      say("The best point so far is now $#$, where $f = #$.", after$x, after$f)
    } else if (is.finite(record)) {
      say("The best value so far stays $#$.", record)
    } else {
      say("No feasible point is known yet.")
    }
  )
  list(heading = method, lines = lines, values = list(method = method, points = table))
}

global_scene <- function(result, coordinates, log) {
  turns <- turns_scene(result, log)
  mapped <- (!is.null(coordinates) || is_in_plane(result)) && !is.na(result$f_opt)
  scene <- side_by_side(if (mapped) optima_scene(result, coordinates), turns)
  replace(scene, "title", capitalised(result$method))
}

optima_scene <- function(result, coordinates) {
  coordinates <- check_coordinates(coordinates, result$x_opt)
  optima <- as.matrix(result$optima)
  places <- in_plane(optima, result$optima$f, coordinates)
  box <- do.call(rbind, attr(result, "bounds"))[, coordinates, drop = FALSE]
  if (ncol(box) == 1) box <- cbind(box, range(result$f_hist, result$optima$f, finite = TRUE))
  layers <- c(
    marker_layer(places[-1, , drop = FALSE], "white", size = 1, key = "optimum"),
    marker_layer(places[1, ], best_colour, 23, key = "best")
  )
  scene <- plane_scene(result, coordinates, layers, box)
  scene$xlim <- padded_range(box[, 1], 0.03)
  if (length(coordinates) == 2) scene$ylim <- padded_range(box[, 2], 0.03)
  scene
}

# The best value of each turn that has a feasible one, in the colour of its method.
turns_scene <- function(result, log) {
  shown <- is.finite(result$f_hist) & !is.na(result$method_k)
  shown[which(result[["violation_k"]] > 0)] <- FALSE
  if (!any(shown)) return(result_scene(result, "convergence", log = log))
  turns <- list(f_hist = result$f_hist[shown], k_hist = result$evaluations_k[shown])
  record <- (if (result$maximize) cummax else cummin)(turns$f_hist)
  scene <- series_scenes(list(turns), plotted_series["convergence", ], log, "black")(NULL)
  # The first turns of a population are so much worse than the rest that they would flatten them.
  if (!scene$log) {
    usual <- stats::quantile(turns$f_hist, if (result$maximize) 0.2 else 0.8, names = FALSE)
    if (usual != result$f_opt) scene$ylim <- padded_range(c(usual, result$f_opt), 0.06)
  }
  least <- if (scene$log) scene$ylim[[1]] else -Inf
  place <- function(values) cbind(turns$k_hist, pmax(values, least))
  methods <- lapply(seq_along(global_methods), function(i) {
    own <- place(turns$f_hist)[as.integer(result$method_k[shown]) == i, , drop = FALSE]
    scene_layer("points", own, run_colours[[i]], size = 0.7, key = global_methods[[i]])
  })
  scene$layers <- c(scene_layer("lines", place(record), "black", size = 1.5), flattened(methods))
  replace(scene, "xlab", "evaluations")
}
