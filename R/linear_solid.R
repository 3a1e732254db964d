# The feasible region of a linear program in three variables, in parallel projection.

# The points at which three of the planes meet and none is violated.
solid_vertices <- function(planes) {
  if (nrow(planes) < 3) return(matrix(0, 0, 3))
  triples <- utils::combn(nrow(planes), 3)
  normal <- lapply(1:3, function(i) planes[triples[i, ], 1:3, drop = FALSE])
  cross <- function(a, b) {
    a[, c(2, 3, 1), drop = FALSE] * b[, c(3, 1, 2), drop = FALSE] -
      a[, c(3, 1, 2), drop = FALSE] * b[, c(2, 3, 1), drop = FALSE]
  }
  duals <- Map(cross, normal[c(2, 3, 1)], normal[c(3, 1, 2)])
  volume <- rowSums(normal[[1]] * duals[[1]])
  points <- Reduce(`+`, Map(function(dual, i) dual * planes[triples[i, ], 4], duals, 1:3)) / volume
  points <- points[abs(volume) > on_the_line, , drop = FALSE]
  points <- points[rowSums(plane_excess(planes, points) > 0) == 0, , drop = FALSE]
  points[!duplicated(round(points / max(abs(points), .Machine$double.xmin), 8)), , drop = FALSE]
}

# How far each point is beyond each plane, with rounding errors as zeros.
plane_excess <- function(planes, points) {
  excess <- points %*% t(planes[, 1:3, drop = FALSE]) - rep(planes[, 4], each = nrow(points))
  excess * (abs(excess) > on_the_line * (1 + rowSums(abs(points))))
}

unit_planes <- function(planes) {
  lengths <- sqrt(rowSums(planes[, 1:3, drop = FALSE]^2))
  (planes / lengths)[lengths > 0, , drop = FALSE]
}

# As region_drawer(). An unbounded region is cut off by a box, whose faces are left open.
solid_drawer <- function(model, reach) {
  own <- unit_planes(half_planes(model))
  known <- rbind(solid_vertices(own), reach, 0)
  box <- apply(known, 2, padded_range, 0.5)
  walls <- rbind(cbind(diag(3), box[2, ]), -cbind(diag(3), box[1, ]))
  extent <- apply(rbind(solid_vertices(rbind(own, walls)), known), 2, padded_range, 0)
  size <- extent[2, ] - extent[1, ]
  # The first axis comes towards the viewer, as it is drawn by hand.
  screen <- rbind(c(-0.5, -0.33), c(0.87, -0.19), c(0, 0.92)) / size
  towards <- c(0.80, 0.46, 0.38) * size
  project <- function(points) points %*% screen
  tips <- diag(extent[2, ] + 0.35 * size)
  frame <- project(rbind(solid_vertices(rbind(own, walls)), known, tips))
  function(show) {
    added <- rbind(matrix(0, 0, 4), show$cuts, show$branches)
    planes <- rbind(own, unit_planes(added))
    vertices <- solid_vertices(rbind(planes, walls))
    real <- vertices[rowSums(plane_excess(walls, vertices) == 0) == 0, , drop = FALSE]
    layers <- c(
      scene_segments("arrows", project(0 * tips), project(tips), colour = "grey55"),
      label_layer(project(tips), variable_names(model$cost), gap = 0.3, rank = 2, size = 0.9),
      face_layers(planes, vertices, project, towards, seq_len(nrow(planes)) > nrow(own)),
      walk_layers(show, project, size), vertex_labels(real, project)
    )
    diagram_scene(
      layers = layers, xlim = padded_range(frame[, 1], 0.1), ylim = padded_range(frame[, 2], 0.1),
      asp = 1
    )
  }
}

face_layers <- function(planes, vertices, project, towards, added) {
  tight <- plane_excess(planes, vertices) == 0
  faces <- lapply(seq_len(nrow(planes)), function(i) {
    corners <- project(vertices[tight[, i], , drop = FALSE])
    around <- t(t(corners) - colMeans(corners))
    corners[order(atan2(around[, 2], around[, 1])), , drop = FALSE]
  })
  drawn <- vapply(faces, nrow, 0) > 1
  front <- drawn & drop(planes[, 1:3, drop = FALSE] %*% towards) > 0
  closed <- function(faces) pieces(lapply(faces, function(face) rbind(face, face[1, ])))
  # A face is lighter the more it turns up, which gives the solid its shape.
  opacity <- 0.3 - 0.18 * planes[front, 3] + 0.06 * planes[front, 1]
  fills <- mapply(grDevices::adjustcolor, lp_colours[ifelse(added[front], "cut", "path")], opacity)
  c(
    scene_layer("lines", closed(faces[drawn & !front]), "grey45", dashed = TRUE),
    scene_layer("polygon", pieces(faces[front]), "grey20", fill = as.character(fills), size = 1.3)
  )
}

vertex_labels <- function(vertices, project) {
  if (!(nrow(vertices) %in% 1:14)) return(NULL)
  texts <- apply(
    zapsmall(vertices, 12), 1, function(x) paste0("(", toString(fraction_text(x, 3, 12)), ")")
  )
  label_layer(project(vertices), texts, "grey20")
}
