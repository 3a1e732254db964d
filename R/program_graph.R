program_nodes <- function(objective, most) {
  state <- attr(objective, "state")
  if (objective$engine != "compiled" || !is.null(state$attempt$reason)) {
    why <- if (state$engine == "native") ": it is native code." else obstacle(state$attempt)
    abort("x", "`x` has no graph, since it does not compile", why, kind = "compile")
  }
  refuse_routines(state$attempt$program, "x", "graph")
  size <- cpp_program_size(state$attempt$program)
  if (size$loops || size$operations + length(state$start) > most) {
    abort("x", "The graph of `x` is too large to show: the limit is ", most, " nodes, and no loop.")
  }
  nodes <- cpp_graph(state$attempt$program, state$start)
  n <- length(state$start)
  labels <- c(variable_names(state$start), sprintf("v%d", seq_len(length(nodes) - n)))
  Map(function(node, label) {
    constants <- ifelse(is.nan(node$constants), "data", as_digits(node$constants))
    operands <- ifelse(node$from > 0, c("", labels)[node$from + 1], constants)
    c(node, list(label = label, expression = node_expression(node$operation, operands)))
  }, nodes, labels)
}

node_expression <- function(operation, operands) {
  if (operation == "") return("")
  if (length(operands) > 3) operands <- c(operands[1], "...", operands[length(operands)])
  if (operation == "ifelse" || grepl("^[.]?[a-z]", operation) || length(operands) != 2) {
    listed <- paste(operands, collapse = ", ")
    name <- switch(operation, .larger = "pmax", .smaller = "pmin", sub("^[.]", "", operation))
    return(switch(name,
      square = paste0(listed, "^2"), negate = paste0("-", listed), copy = listed,
      paste0(name, "(", listed, ")")
    ))
  }
  paste(operands[[1]], operation, operands[[2]])
}

#' @rdname objective
#' @export
as.data.frame.optimlab_objective <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  refuse_dots(..., passing = framing_options)
  nodes <- program_nodes(x, 10000)
  field <- function(name) unlist(lapply(nodes, `[[`, name))
  single <- ifelse(field("length") == 1, 1, NA)
  data.frame(
    node = field("label"), expression = field("expression"), length = field("length"),
    value = single * field("value"), derivative = single * field("derivative"),
    row.names = row.names
  )
}

# Columns by depth. Each edge that skips columns gets a waypoint in them, so it passes between
# nodes.
program_layout <- function(nodes) {
  sources <- lapply(nodes, function(node) unique(node$from[node$from > 0]))
  column <- integer()
  for (k in seq_along(nodes)) column[[k]] <- max(0, column[sources[[k]]]) + 1
  for (k in seq_along(nodes)) {
    for (j in seq_along(sources[[k]])) {
      while (column[[sources[[k]][[j]]]] < column[[k]] - 1) {
        previous <- sources[[k]][[j]]
        shared <- which(
          vapply(sources, identical, NA, previous) & seq_along(sources) > length(nodes)
        )
        if (length(shared) == 0) {
          sources <- c(sources, list(previous))
          column <- c(column, column[[previous]] + 1)
          shared <- length(column)
        }
        sources[[k]][[j]] <- shared[[1]]
      }
    }
  }
  list(column = column, height = program_heights(column, sources), sources = sources)
}

program_heights <- function(column, sources) {
  height <- numeric(length(column))
  for (members in split(seq_along(column), column)) {
    pull <- vapply(sources[members], function(from) mean(height[from]), 0)
    height[members[order(-pull, members)]] <- (length(members) + 1) / 2 - seq_along(members)
  }
  height
}

#' @rdname objective
#' @export
plot.optimlab_objective <- function(x, ...) {
  draw_scene(program_scene(x), ...)
  invisible(x)
}

#' @rdname objective
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_objective <- function(object, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  scene_ggplot(program_scene(object))
}

program_scene <- function(objective) {
  nodes <- program_nodes(objective, 60)
  layout <- program_layout(nodes)
  text <- vapply(nodes, function(node) {
    heading <- paste(
      c(node$label, if (node$expression != "") c("=", node$expression)), collapse = " "
    )
    if (node$length > 1) return(c(heading, counted(node$length, "number"), ""))
    c(heading, as_digits(node$value), as_digits(node$derivative))
  }, character(3))
  heading <- text[1, ]
  names <- vapply(nodes, `[[`, "", "label")
  ways <- list(heading, wrapped(heading, 6), wrapped(names, 6))
  labels <- c(lapply(ways, paste, text[2, ], text[3, ], sep = "\n"), list(names))
  boxed <- seq_along(nodes)
  to <- rep(seq_along(layout$sources), lengths(layout$sources))
  from <- unlist(layout$sources)
  # The places after the nodes are waypoints.
  waypoints <- seq_along(layout$column)[-boxed]
  passing <- to %in% waypoints
  fills <- ifelse(layout$column[boxed] == 1, "#E5F1F8", "grey97")
  fit <- function(size) {
    plan <- node_plan(list(-cbind(layout$height, layout$column)), labels, size, c(FALSE, TRUE))
    at <- plan$at[boxed, , drop = FALSE]
    side <- function(places, way) t(t(rows_of(plan$at, places)) + way * plan$onward * plan$box / 2)
    c(
      scene_segments(
        "segments", rbind(side(waypoints, -1), side(from[passing], 1)),
        rbind(side(waypoints, 1), side(to[passing], -1)), colour = "grey45"
      ),
      scene_segments("arrows", side(from[!passing], 1), side(to[!passing], -1), colour = "grey45"),
      if (is.null(plan$labels)) {
        c(marker_layer(at, fills, size = 1), label_layer(at, names))
      } else {
        c(box_layer(at, plan$box[[1]], plan$box[[2]], "black", fills), program_texts(plan, at))
      }
    )
  }
  diagram_scene(fit = fit, title = "Computational graph")
}

# The last two lines of a node are its value and its derivative, each in its colour.
program_texts <- function(plan, at) {
  lines <- strsplit(paste0(plan$labels, "\n"), "\n", fixed = TRUE)
  node <- rep(seq_along(lines), lengths(lines))
  rise <- lengths(lines)[node] - sequence(lengths(lines))
  lift <- (rise - (lengths(lines)[node] - 1) / 2) * line_height * plan$text
  at <- cbind(at[node, 1], at[node, 2] + lift)
  colours <- c("derivative of f" = best_colour, value = run_colours[[1]], "black")
  part <- if (min(lengths(lines)) < 3) 3 else pmin(rise + 1, 3)
  flattened(lapply(unique(part), function(i) {
    c(
      text_layer(at[part == i, , drop = FALSE], unlist(lines)[part == i], colours[[i]], plan$text),
      if (i < 3) key_layer(names(colours)[[i]], colours[[i]])
    )
  }))
}
