# The pictures of single generations.

# The generation of step k, from the record or else from the populations that the run kept.
generation_at <- function(result, k) {
  notes <- noted(attr(result, "working"), k)
  kept <- result[["populations"]]
  if (!is.null(notes) || !any(kept$k == k + 1)) return(notes)
  rows <- as.matrix(kept[kept$k == k + 1, -1])
  list(members = rows[, -ncol(rows), drop = FALSE], member_values = rows[, ncol(rows)])
}

population_scenes <- function(result, view) {
  progress <- progress_scenes(list(result))
  coordinates <- check_coordinates(view$coordinates, result$x_opt)
  box <- do.call(rbind, attr(result, "bounds"))[, coordinates, drop = FALSE]
  first <- c(generation_at(result, 1)$member_values, result$f_hist)
  whole <- plane_scene(
    result, coordinates, NULL, if (ncol(box) == 2) box else cbind(box, padded_range(first, 0))
  )
  whole$xlim <- padded_range(box[, 1], 0.03)
  if (ncol(box) == 2) whole$ylim <- padded_range(box[, 2], 0.03)
  function(k) {
    notes <- generation_at(result, k)
    now <- state_after(result, k)
    if (!is_mapped(result, view)) {
      table <- if (is.null(notes)) {
        point_table_scene(now, "current")
      } else {
        best <- stats::na.omit(which(notes$member_values == now$f)[1])
        infeasible <- rep_len(c(notes$member_violations, 0) > 0, nrow(notes$members))
        labels <- paste(ifelse(infeasible, "infeasible", "member"), seq_along(infeasible))
        points_table_scene(
          notes$members, notes$member_values, labels, notes$members == 1 & has_bits(result), best,
          "The best member is orange"
        )
      }
      return(side_by_side(table, progress(k), shares = c(3, 2)))
    }
    members <- if (!is.null(notes)) in_plane(notes$members, notes$member_values, coordinates)
    scene <- if (isTRUE(view$steady) || is.null(members)) whole else closer(whole, members)
    scene$layers <- c(
      if (!is.null(notes$action)) breeding_layers(result, notes, coordinates, k),
      marker_layer(
        members, view_colour(result, view), size = if (NROW(members) > 40) 0.8 else 1.1,
        key = "member"
      ),
      if (!is.null(now)) {
        marker_layer(
          in_plane(now$x, now$f, coordinates), best_colour, 23,
          key = if (k == 0) "start" else "best"
        )
      },
      if (is.null(notes) && k > 0) {
        note_layer("This generation was not kept; see steps in ?optimlab_control")
      }
    )
    side_by_side(scene, if (isTRUE(view$steady)) progress(k), shares = c(3, 2))
  }
}

# Where the members came from: their last places, their parents, or their distribution.
breeding_layers <- function(result, notes, coordinates, k) {
  working <- attr(result, "working")
  last <- noted(working, k - 1)
  place <- function(points, values) if (!is.null(points)) in_plane(points, values, coordinates)
  before <- place(last$members, last$member_values)
  if (!is.null(notes$first_parents) && length(coordinates) == 2) {
    before <- place(notes$first_parents)
  }
  children <- place(notes$children, notes$child_values)
  if (!is.null(notes$guides)) {
    members <- place(notes$members, notes$member_values)
    return(c(
      scene_segments("segments", before, members, colour = "grey25", key = "velocity"),
      scene_segments("arrows", before, (before + 2 * members) / 3, colour = "grey25")
    ))
  }
  if (!is.null(notes$covariance) && length(coordinates) == 2 && result$space == "real") {
    return(distribution_layers(result, notes, coordinates))
  }
  if (is.null(children)) return(NULL)
  parents <- if (working$kind == "genetic") do.call(cbind, genetic_brood(working, notes))
  parents <- if (is.null(parents)) notes$pairs[, 1] else notes$pairs[parents]
  linked <- which(parents <= NROW(before))
  c(
    if (length(linked) > 0) {
      scene_segments(
        "segments", before[parents[linked], , drop = FALSE], children[linked, , drop = FALSE],
        colour = "#00000040", size = 0.8, key = "parent to child"
      )
    },
    marker_layer(before, "white", size = 0.7, key = "before"),
    if (working$kind != "genetic") {
      scene_layer("points", children, "grey30", shape = 4, size = 0.6, key = "child")
    }
  )
}

distribution_layers <- function(result, notes, coordinates) {
  means <- from_cube(rbind(notes$mean, notes$next_mean), result)[, coordinates]
  shape <- eigen(
    (notes$covariance * tcrossprod(box_sides(result)))[coordinates, coordinates], symmetric = TRUE
  )
  turn <- seq(0, 2 * pi, length.out = 61)
  rim <- shape$vectors %*% (sqrt(pmax(shape$values, 0)) * rbind(cos(turn), sin(turn)))
  c(
    scene_layer(
      "lines", t(means[1, ] + 2 * notes$sigma * rim), model_colour, size = 2, dashed = TRUE,
      key = "2 sigma"
    ),
    scene_segments(
      "arrows", means[1, ], means[2, ], colour = "black", size = 2, key = "the mean's move"
    )
  )
}
