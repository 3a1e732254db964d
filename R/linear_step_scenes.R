# The pictures of single steps of the linear and integer methods, and the tree of branch and bound.

linear_scenes <- function(result, view) {
  kind <- linear_kind(result)
  model <- drawn_model(result)
  points <- switch(kind,
    tableaus = do.call(rbind, lapply(result$tableaus, tableau_point, result = result)),
    steps = do.call(rbind, lapply(result$steps, `[[`, "vertex")), result$x_hist
  )
  points <- if (!anyNA(points)) unname(points)
  # Cuts are slivers, which show only from near the optima that they cut off.
  near <- if (kind == "cuts" && NROW(points) > 0 && NCOL(points) == 2) {
    apply(points, 2, function(values) range(floor(values) - 1, ceiling(values) + 1) + c(-0.3, 0.3))
  }
  limits <- utils::modifyList(list(xlim = near[, 1], ylim = near[, 2]), Filter(length, view))
  region <- if (!is.null(model)) region_drawer(model, points, limits$xlim, limits$ylim)
  if (kind == "tree") return(milp_step_scenes(result, region))
  progress <- if (is.null(region) && kind != "tableaus") progress_scenes(list(result))
  function(k) {
    table <- if (kind == "tableaus") {
      tableau_scene(result$tableaus[[max(k, 1)]], k > 0, result$maximize)
    }
    show <- walk_at(result, kind, points, k)
    scene <- side_by_side(
      if (!is.null(region)) region(show), table, if (!is.null(progress)) progress(k)
    )
    if (length(scene) == 0 || identical(scene[["panels"]], list())) {
      abort("x", "There is nothing to plot, since the run found no feasible point.")
    }
    scene
  }
}

# NULL if the run has neither a tree nor a region.
linear_answer_scene <- function(result, view) {
  tree <- if (!is.null(result[["tree"]])) milp_tree_scenes(result)(NULL)
  if (is.null(drawn_model(result))) return(tree)
  side_by_side(tree, untitled(lp_region_scene(result, view$xlim, view$ylim)), shares = c(11, 9))
}

# A pivot is decided at one vertex and leads to the next, and other steps end at their own point.
walk_at <- function(result, kind, points, k) {
  pivots <- kind %in% c("tableaus", "steps")
  reached <- min(k + 1, NROW(points))
  now <- if (pivots) max(k, 1) else k + 1
  list(
    cuts = if (kind == "cuts") cut_planes(result$cuts[seq_len(k)], length(result$x_opt)),
    path = if (reached > 0) points[seq_len(reached), , drop = FALSE],
    latest = k > 0 && reached == k + 1,
    ray = if (now == NROW(points) && k > 0) result[["ray"]],
    point = if (now <= NROW(points)) points[now, ], key = "this point"
  )
}

tableau_scene <- function(st, decides, maximize) {
  frame <- tableau_frame(st, maximize)
  pivot <- attr(st, "pivot") * decides
  numbers <- as.matrix(frame[1 + seq_len(ncol(st) + (pivot[[1]] > 0))])
  texts <- if (all_fractions(st)) fraction_text(numbers, 3) else number_text(numbers, 3)
  cells <- array(
    replace(texts, is.na(numbers), ""), dim(numbers), list(frame$basis, colnames(numbers))
  )
  fills <- array("white", dim(cells))
  fills[nrow(st), ] <- "grey94"
  fills[pivot[[1]], ] <- fills[, pivot[[2]]] <- diagram_colours[["latest_fill"]]
  fills[pivot[[1]], pivot[[2]]] <- diagram_colours[["best_fill"]]
  table_scene(
    cells, fills, subtitle = if (decides) sub("[.]$", "", next_step(st)) else "The first tableau",
    rows = c(pivot[[1]], nrow(st), 1), columns = c(pivot[[2]], ncol(st), ncol(cells), 1)
  )
}

milp_outcome_fills <- stats::setNames(
  c(node_fills, "#7FD1B5"),
  c("branched", "dominance", "optimality", "infeasibility", "open", "best solution", "unbounded")
)

milp_node_labels <- function(tree, visited) {
  value <- ifelse(visited & is.finite(tree$bound), paste("z =", number_text(tree$bound)), "")
  value[visited & tree$outcome == "infeasibility"] <- "infeasible"
  point <- apply(tree$x, 1, function(x) {
    if (anyNA(x) || length(x) > 3) "" else paste0("(", toString(number_text(round(x, 2))), ")")
  })
  name <- paste0("P", tree$node)
  heading <- paste0(name, ifelse(tree$branch == "", "", paste0(": ", tree$branch)))
  lines <- function(...) sub("\n+$", "", paste(..., sep = "\n"))
  list(
    lines(heading, value, ifelse(visited, point, "")), lines(heading, value),
    "Nodes show their number and z" = lines(name, sub("z = ", "", sub("infeasible", "-", value))),
    name
  )
}

# A function from a step, or NULL for the whole run, to the tree so far.
milp_tree_scenes <- function(result) {
  tree <- result$tree
  if (nrow(tree) > 5000) abort("x", "The tree of `x` has over 5,000 nodes, too many to draw.")
  parent <- tree$parent + 1
  at <- tree_layout(parent)
  function(k) {
    visited <- !is.na(tree$visit) & tree$visit <= c(k, Inf)[[1]]
    look <- ifelse(visited, tree$outcome, ifelse(is.na(parent) | visited[parent], "open", NA))
    # Each whole solution that is kept beats the ones before it.
    solutions <- which(visited & tree$outcome == "optimality")
    best <- solutions[which.max(tree$visit[solutions])]
    look[best] <- "best solution"
    subtitle <- if (length(best) == 0) {
      "No whole solution is known"
    } else {
      paste0(
        "The best whole solution is P", tree$node[[best]], ", with z = ",
        number_text(tree$bound[[best]], 6)
      )
    }
    tree_scene(
      at, parent, look, milp_outcome_fills, milp_node_labels(tree, visited), subtitle,
      which(tree$visit %in% k), best
    )
  }
}

milp_step_scenes <- function(result, region) {
  tree <- result$tree
  trees <- milp_tree_scenes(result)
  function(k) {
    row <- match(max(k, 1), tree$visit)
    show <- if (!is.na(row)) {
      list(
        branches = branch_planes(branches_to(tree, row), colnames(tree$x)), key = "its optimum",
        point = if (k > 0 && !anyNA(tree$x[row, ])) unname(tree$x[row, ])
      )
    }
    side_by_side(trees(k), if (!is.null(region)) region(show), shares = c(11, 9))
  }
}

# Texts such as "x1 <= 2" as rows of planes.
branch_planes <- function(branches, variables) {
  parts <- regmatches(branches, regexec("^(.*) ([<>])= ([^ ]*)$", branches))
  rows <- lapply(parts, function(part) {
    c(seq_along(variables) == match(part[[2]], variables), as.double(part[[4]])) *
      if (part[[3]] == "<") 1 else -1
  })
  matrix(as.double(unlist(rows)), ncol = length(variables) + 1, byrow = TRUE)
}
