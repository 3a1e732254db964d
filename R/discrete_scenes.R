# The plots that a knapsack result has, the default first.
knapsack_plot_types <- function(result) {
  has_tree <- knapsack_kind(result) == "nodes" ||
    (knapsack_kind(result) == "calls" && result$steps_complete && result$status == "optimal")
  c(
    if (length(result[["table"]]) %in% 1:2000) "table",
    if (has_tree && nrow(result$steps) %in% 1:300) "tree",
    if (NCOL(result[["packing"]]) %in% 2:200 && sum(result$packing > 0) <= 5000) "bags", "items"
  )
}

# A function from a step, or NULL for the answer, to the scene.
knapsack_scenes <- function(result, type = NULL) {
  if (identical(type, "items")) {
    return(function(step) knapsack_items_scene(result, traced_state(result, step)))
  }
  solved <- knapsack_as_solved(result)
  switch(c(type, knapsack_plot_types(result))[[1]],
    table = function(step) knapsack_table_scene(solved, step),
    tree = if (knapsack_kind(result) == "calls") {
      recursion_scenes(solved)
    } else {
      knapsack_tree_scenes(solved)
    },
    bags = function(step) knapsack_bags_scene(result, step),
    items = function(step) knapsack_items_scene(result, packing_at(result, step))
  )
}

# The best packing that the run knew after a step. Its history has a row for each improvement.
packing_at <- function(result, step) {
  if (is.null(step) || knapsack_kind(result) %in% c("greedy", "traceback", "several")) {
    return(traced_state(result, step))
  }
  step <- check_count(step, "step", 0, walkthrough(result)$count)
  best <- c(0, result$steps[["best"]])[step + 1]
  if (is.na(best)) return(traced_state(result, NULL))
  traced_state(result, max(sum(result$f_hist <= best), 1) - 1)
}

knapsack_items_scene <- function(result, share) {
  sack <- attr(result, "input")
  group <- c("left", "split", "taken")[1 + (share > 0) + (share > 0 & share == round(share))]
  colours <- diagram_colours[c("latest", "chosen", "plain")]
  names(colours) <- c("taken", "split", "left")
  weights <- sack$weights
  resources <- is.matrix(weights)
  if (resources) {
    weights <- apply(weights, 1, function(own) max(0, (own / sack$capacity)[sack$capacity > 0]))
  }
  label <- if (resources) "largest share of a capacity" else "weight"
  scene <- scatter_scene(weights, unname(sack$values), group, colours, label, "value")
  named <- length(share) <= 30
  labelled <- if (length(share) <= 60) which(named | share > 1)
  if (length(labelled) == 0) return(scene)
  labels <- with_copies(if (named) item_tags(sack) else "", share)[labelled]
  scene$xlim <- padded_range(weights, 0.12)
  scene$ylim <- padded_range(sack$values, 0.12)
  points <- cbind(weights, unname(sack$values))[labelled, , drop = FALSE]
  scene$layers <- c(scene$layers, label_layer(points, labels, rank = 1 + (share[labelled] > 0)))
  scene
}

item_tags <- function(sack) sub("^item ", "", item_text(sack, seq_along(sack$values)))

with_copies <- function(labels, copies) {
  trimws(paste0(ifelse(copies > 1, paste0(number_text(copies), "x "), ""), labels))
}

# Each bag is a bar as long as its capacity, with its items side by side.
knapsack_bags_scene <- function(result, step) {
  sack <- attr(result, "input")
  packing <- result$packing * (is.null(step) || check_count(step, "step", 0, 1) == 1)
  loads <- colSums(sack$weights * packing)
  rooms <- ifelse(sack$capacity == Inf, loads, sack$capacity)
  width <- if (max(rooms) > 0) max(rooms) else 1
  cells <- which(packing > 0, arr.ind = TRUE)
  bag <- cells[, 2]
  spans <- sack$weights[cells[, 1]] * packing[cells] / width
  centres <- stats::ave(spans, bag, FUN = cumsum) - spans / 2
  labels <- with_copies(item_tags(sack)[cells[, 1]], packing[cells])
  totals <- paste0(bag_labels(sack), ": ", number_text(loads), " of ", number_text(sack$capacity))
  fit <- function(size) {
    pitch <- min(size[[2]] / length(rooms), 5.5)
    wordy <- pitch > 2.2
    thick <- if (wordy) max(0.3 * pitch, 1.1) else 0.7 * pitch
    y <- -pitch * (seq_along(rooms) - 1) - thick / 2 - if (wordy) 1.1 else 0.1 * pitch
    across <- size[[1]] - 0.4
    bars <- across * rooms / width
    at <- cbind(0.2 + across * centres, y[bag])
    # An item too slim for its name, such as one of no weight, is named under its bag's bar.
    slim <- across * spans < least_text * text_extent(labels)[, 1] + 0.2 | grepl("\n", labels)
    c(
      box_layer(cbind(0.2 + bars / 2, y), bars, thick, "grey45", "white"),
      box_layer(at, across * spans, thick, best_colour, diagram_colours[["latest_fill"]]),
      if (wordy) {
        headings <- wrapped(totals, across / least_text, 1)
        c(
          text_layer(cbind(0.2, y + thick / 2 + 0.55), headings, adj = 0),
          text_layer(at[!slim, , drop = FALSE], labels[!slim]),
          label_layer(at[slim, , drop = FALSE], labels[slim], sides = -1i, gap = thick / 2 + 0.2)
        )
      }
    )
  }
  diagram_scene(
    fit = fit, height = min(4.5 * length(rooms), 40),
    subtitle = paste("The packing is worth", number_text(sum(sack$values * packing), 6))
  )
}

knapsack_table_scene <- function(result, step) {
  table <- result$table
  sack <- attr(result, "input")
  cells <- array(number_text(table), dim(table), dimnames(table))
  if (!is.null(names(sack$values))) colnames(cells) <- c("none", variable_names(sack$values))
  fills <- array("white", dim(table))
  if (is.null(step)) {
    path <- traceback_cells(result, sack)
    fills[path] <- diagram_colours[c("chosen_fill", "latest_fill")][1 + c(rev(result$x_opt), 0)]
    lead <- if (is.null(path)) "The optimum is" else "The traceback takes the orange items, worth"
    subtitle <- paste(lead, number_text(result$f_opt))
    from <- utils::head(path, -1)
    to <- utils::tail(path, -1)
    focus <- rbind(dim(table), path[c(rev(result$x_opt), 0) > 0, ], path)
  } else {
    step <- check_count(step, "step", 0, ncol(table) - 1)
    cells[, -seq_len(step + 1)] <- ""
    improved <- which(table[, step + 1] > table[, max(step, 1)])
    fills[improved, step + 1] <- diagram_colours[["latest_fill"]]
    subtitle <- if (step == 0) {
      "With no items"
    } else {
      outcome <- if (length(improved) > 0) "the orange cells" else "no cell"
      paste(capitalised(item_text(sack, step)), "improves", outcome)
    }
    sources <- if (step > 0) {
      stats::na.omit(c(nrow(table), rows_without(table, sack$weights[[step]])[[nrow(table)]]))
    }
    from <- if (step > 0) cbind(sources, step)
    to <- if (step > 0) cbind(rep(nrow(table), length(sources)), step + 1)
    focus <- rbind(c(nrow(table), step + 1), from, c(c(improved, 1)[[1]], step + 1))
  }
  footer <- rbind(
    value = c("", number_text(sack$values)), weight = c("", number_text(sack$weights))
  )
  table_scene(
    cells, fills, "capacity", "items", subtitle, footer, focus[, 1], focus[, 2],
    if (NROW(from) > 0) cbind(from, to)
  )
}

# The rows and columns of the traceback, from the last cell on.
traceback_cells <- function(result, sack) {
  last <- nrow(result$steps)
  if (!result$steps_complete || last == 0 || last != length(sack$values)) return(NULL)
  rooms <- c(result$steps$room, result$steps$room[[last]] - sack$weights[[1]] * result$x_opt[[1]])
  rows <- vapply(rooms, function(room) which.min(abs(as.double(rownames(result$table)) - room)), 0)
  cbind(rows, last:0 + 1)
}

node_fills <- c(
  branched = "white", pruned = "#F5E3B3", complete = diagram_colours[["chosen_fill"]],
  infeasible = "grey85", open = "#EBD3E1", best = diagram_colours[["best_fill"]]
)

knapsack_tree_scenes <- function(result) {
  sack <- attr(result, "input")
  nodes <- result$steps
  at <- tree_layout(nodes$parent, order(order(!nodes$take)))
  decisions <- c(
    "root", paste(variable_names(sack$values)[nodes$item], "=", as.integer(nodes$take))[-1]
  )
  numbers <- cbind(nodes$value, sack$capacity - nodes$weight, nodes$bound)
  texts <- array(replace(number_text(numbers), is.na(numbers), "-"), dim(numbers))
  bound <- ifelse(is.na(nodes$bound), "", paste("\nbound", texts[, 3]))
  function(step) {
    count <- if (is.null(step)) nrow(nodes) else check_count(step, "step", 0, nrow(nodes))
    visited <- nodes$step <= count
    heading <- paste0(ifelse(visited, paste0(nodes$step, ": "), ""), decisions)
    look <- ifelse(
      visited, nodes$action, ifelse(nodes$parent <= count | nodes$step == 1, "open", NA)
    )
    best <- c(0, nodes$best)[[count + 1]]
    if (count > 0) look[[which.max(nodes$best[visited])]] <- "best"
    labels <- list(
      paste0(heading, "\nvalue ", texts[, 1], "\nroom ", texts[, 2], bound),
      paste0(heading, "\nvalue ", texts[, 1], ", room ", texts[, 2], bound),
      paste0(heading, "\nvalue ", texts[, 1], ", room ", texts[, 2], sub("\n", ", ", bound)),
      "Nodes show value / room / bound" = paste0(
        heading, "\n", apply(texts, 1, paste, collapse = " / ")
      ),
      "Nodes show value / bound, and the first branch takes the item" = paste0(
        nodes$step, ": ", texts[, 1], "/", texts[, 3]
      ),
      "Nodes show their step, and the first branch takes the item" = number_text(nodes$step)
    )
    tree_scene(
      at, nodes$parent, look, node_fills, labels,
      paste("The best packing is worth", number_text(best)), if (isTRUE(step > 0)) count,
      which(look == "best")
    )
  }
}

recursion_scenes <- function(result) {
  # The last call to return is the root, so the nodes are the steps in reverse.
  calls <- result$steps[rev(result$steps$step), ]
  links <- lapply(recursion_calls(result$steps), rev)
  parent <- nrow(calls) + 1 - links$parent
  at <- tree_layout(parent, order(order(!links$take)))
  call <- paste0("V(", number_text(calls$room), ", ", calls$item, ")")
  used <- parent %in% NA
  for (k in seq_along(parent)[-1]) {
    used[[k]] <- used[[parent[[k]]]] && links$take[[k]] == (calls$action[[parent[[k]]]] == "take")
  }
  function(step) {
    count <- if (is.null(step)) nrow(calls) else check_count(step, "step", 0, nrow(calls))
    returned <- calls$step <= count
    value <- ifelse(returned, number_text(calls$value), "?")
    look <- ifelse(
      !returned, "waiting", ifelse(used & count == nrow(calls), "optimal choices", "returned")
    )
    labels <- list(
      paste0(call, " = ", value, ifelse(returned, paste0("\n", calls$action), "")),
      paste0(call, "\n", value),
      "Nodes show room and value" = paste0(number_text(calls$room), "\n", value),
      "Nodes show their value" = value
    )
    fills <- stats::setNames(
      node_fills[c("branched", "complete", "best")], c("waiting", "returned", "optimal choices")
    )
    tree_scene(
      at, parent, look, fills, labels,
      "V(room, items); the first branch takes the item, and the second leaves it",
      if (isTRUE(step > 0)) nrow(calls) + 1 - count
    )
  }
}
