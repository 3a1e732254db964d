# A surface as facets in parallel projection, from the back to the front, coloured by height.
surface_scene <- function(values_at, limits, labels) {
  grid <- grid_of(values_at, limits, 70)
  # A ridge needs several facets across it, or its crest looks like the teeth of a saw.
  rippled <- isTRUE(crossings(grid$z) > 4)
  if (rippled) grid <- grid_of(values_at, limits, 320)
  if (all(is.na(grid$z))) abort("x", "`f` is not finite anywhere in the box.")
  ends <- list(range(grid$x), range(grid$y), padded_range(grid$z, 0))
  share <- function(values, k) (values - ends[[k]][[1]]) / diff(ends[[k]])
  project <- function(u, v, w) cbind(0.82 * u - 0.57 * v, 0.4 * u + 0.57 * v + 0.36 * w)

  cells <- expand.grid(i = seq_along(grid$x)[-1], j = seq_along(grid$y)[-1])
  cells <- cells[order(-(0.57 * cells$i + 0.82 * cells$j)), ]
  i <- outer(c(-1, 0, 0, -1, NA), cells$i, "+")
  j <- outer(c(-1, -1, 0, 0, NA), cells$j, "+")
  height <- matrix(share(grid$z[cbind(c(i), c(j))], 3), 5)
  whole <- !is.na(colSums(height[1:4, ]))
  facets <- project(share(grid$x[i[, whole]], 1), share(grid$y[j[, whole]], 2), c(height[, whole]))
  fills <- grDevices::hcl.colors(101)[1 + round(100 * colMeans(height[1:4, whole, drop = FALSE]))]

  frame <- project(c(0, 0, 0, 1, 1, 0), c(1, 1, 0, 0, 1, 1), c(1, 0, 0, 0, 0, 0))
  along <- c(0.04, 0.5, 0.96)
  spots <- rbind(
    project(along, -0.12, 0), project(-0.12, along, 0), project(-0.07, 1.07, c(0.06, 0.5, 1))
  )
  ends[[3]] <- zapsmall(ends[[3]], 3)
  texts <- unlist(
    Map(
      function(ends, label) append(number_text(ends, 3), label, 1), ends, labels
    )
  )
  diagram_scene(
    layers = c(
      scene_layer("lines", frame, backdrop_colour),
      scene_layer("polygon", facets, if (rippled) fills else "#00000020", fill = fills, size = 0.4),
      label_layer(spots, texts, "grey20", sides = c(0, all_sides), gap = 0, size = 0.85)
    ),
    xlim = c(-0.8, 0.95), ylim = c(-0.1, max(facets[, 2], 1.1, na.rm = TRUE) + 0.03)
  )
}
