# The pictures of single steps of the searches that move one point.

# Numbers can be drawn on a map, but bits and orders are better read.
is_mapped <- function(result, view) {
  !is.null(view$coordinates) || c(result[["space"]], "real")[[1]] == "real" ||
    (result$space == "integer" && length(result$x_opt) <= 2)
}

# Every candidate in the record, with its `step`, its `value` and whether it was `taken`.
tried_candidates <- function(working) {
  values <- noted_throughout(working, "values")
  step <- rep(seq_along(values), lengths(values))
  cells <- working$quantities$candidates
  points <- matrix(as.double(cells), ncol = max(attr(cells, "width"), 1), byrow = TRUE)
  reached <- matrix(as.double(working$quantities$x), ncol = ncol(points), byrow = TRUE)
  taken <- if (length(step) > 0) {
    working$actions[step] == "moved" & rowSums(points != reached[step, , drop = FALSE]) == 0
  }
  list(points = points, value = as.double(unlist(values)), step = step, taken = as.logical(taken))
}

rejected_layer <- function(points, steps, k) {
  colour <- if (nrow(points) > 200) "#4D4D4D60" else "grey30"
  layer <- scene_layer("points", points, colour, shape = 4, size = 0.6, key = "rejected")
  if (any(steps <= k)) lapply(layer, replace, "shown", sum(steps <= k))
}

# For each row of the history, the best feasible row so far, or 0.
record_rows <- function(result) {
  costs <- result$f_hist * (1 - 2 * result$maximize)
  costs[is.na(costs) | is_infeasible(result)] <- Inf
  cummax(seq_along(costs) * (costs < c(Inf, utils::head(cummin(costs), -1))))
}

trajectory_scenes <- function(result, view) {
  working <- attr(result, "working")
  tried <- tried_candidates(working)
  progress <- progress_scenes(list(result))
  if (!is_mapped(result, view)) {
    return(function(k) {
      values <- progress(k)
      if (!is.null(values)) {
        refused <- !tried$taken
        values$layers <- c(
          rejected_layer(
            cbind(tried$step, tried$value)[refused, , drop = FALSE], tried$step[refused], k
          ),
          values$layers
        )
      }
      side_by_side(neighbour_scene(result, noted(working, k), k), values, shares = c(3, 2))
    })
  }
  coordinates <- check_coordinates(view$coordinates, result$x_opt)
  places <- if (length(tried$step) > 0) {
    in_plane(tried$points, tried$value, coordinates)
  } else {
    matrix(0, 0, 2)
  }
  plane <- staged_plane(result, view, places)
  # With many neighbours a step, the earlier ones would bury the picture.
  remembers <- !anyDuplicated(tried$step)
  path <- path_of(result, coordinates)
  numbers <- iterate_numbers(result)
  records <- record_rows(result)
  function(k) {
    known <- sum(numbers <= k + 1)
    notes <- noted(working, k)
    ends <- step_ends(result, k, coordinates)
    now <- tried$step == k
    past <- !tried$taken & (remembers | now)
    barred <- notes$tabu_points
    layers <- c(
      if (!is.null(barred) && length(coordinates) == 2) {
        radius <- working$moves$d[coordinates]
        c(
          box_layer(
            barred[, coordinates, drop = FALSE], radius[[1]] / 2, radius[[2]] / 2, "#D55E0080",
            "#D55E0030"
          ),
          key_layer("tabu", diagram_colours[["latest_fill"]])
        )
      },
      rejected_layer(places[past, , drop = FALSE], tried$step[past], k),
      marker_layer(
        places[which(now)[which(notes[["tabu"]] == 1)], , drop = FALSE],
        diagram_colours[["latest_fill"]], 22, key = "tabu"
      ),
      if (!is.null(ends) && (any(now & tried$taken) || any(ends[1, ] != ends[2, ]))) {
        step_arrow(ends, if (any(now & tried$taken)) "accepted" else "step")
      } else if (!is.null(ends)) {
        c(
          scene_segments(
            "segments", ends[rep(1, sum(now)), , drop = FALSE], places[now, , drop = FALSE],
            colour = best_colour, dashed = TRUE, size = if (remembers) 2 else 0.6, key = "tried"
          ),
          marker_layer(ends[1, ], best_colour, size = 1.1)
        )
      },
      marker_layer(path[records[[known]], , drop = FALSE], best_colour, 23, key = "best so far")
    )
    earlier <- if (k > 0) path[numbers %in% (k - 0:10), , drop = FALSE]
    scene <- plane(
      max(k - !is.null(ends), 0), layers,
      if (k > 0) rbind(ends, earlier, places[now, , drop = FALSE])
    )
    side_by_side(scene, if (isTRUE(view$steady)) progress(k), shares = c(3, 2))
  }
}

# Points as the rows of a table, each headed by its label and f. `marked` cells are tinted, and
# those of the `latest` row come first if not all fit.
points_table_scene <- function(points, values, labels, marked, latest = NULL, subtitle = NULL) {
  fills <- ifelse(marked, diagram_colours[["chosen_fill"]], "white")
  fills[latest, ] <- diagram_colours[ifelse(marked[latest, ], "best_fill", "latest_fill")]
  names <- list(paste0(labels, ", f = ", number_text(values)), colnames(points))
  if (is.null(names[[2]])) names[[2]] <- seq_len(ncol(points))
  table_scene(
    array(number_text(points), dim(points), names), fills, "", "variable", subtitle,
    rows = c(latest, 1), columns = c(which(marked[latest, ]), 1)
  )
}

# One point, whose chosen items are tinted.
point_table_scene <- function(state, label) {
  if (is.null(state)) return(NULL)
  points <- cbind(state$x, deparse.level = 0)
  dimnames(points) <- list(variable_names(state$x), "value")
  chosen <- points == 1 & all(points %in% 0:1)
  fills <- ifelse(chosen, diagram_colours[["latest_fill"]], "white")
  table_scene(
    replace(points, TRUE, number_text(points)), fills, rows = which(chosen),
    subtitle = paste0("The ", label, " point, where f = ", number_text(state$f))
  )
}

neighbour_scene <- function(result, notes, k) {
  if (is.null(notes$candidates)) return(point_table_scene(state_after(result, k), "current"))
  before <- state_after(result, k - 1)
  points <- rbind(before$x, notes$candidates)
  chosen <- stats::na.omit(chosen_candidate(notes))
  labels <- ifelse(rep_len(c(notes[["tabu"]], 0) == 1, nrow(notes$candidates)), "tabu", "rejected")
  labels[which(notes[["violations"]] > 0)] <- "infeasible"
  points_table_scene(
    points, c(before$f, notes$values), c("from", replace(labels, chosen, "accepted")),
    t(t(points) != before$x), chosen + 1, "Darker cells have changed"
  )
}
