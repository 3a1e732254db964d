# The working of the knapsack methods, which is read from their `steps` and `table`.

# The columns of the steps tell the methods apart.
knapsack_kind <- function(result) {
  columns <- names(result$steps)
  if (length(attr(result, "input")$capacity) > 1) return("several")
  if (length(result[["table"]]) > 0) return("table")
  kinds <- c(parent = "nodes", share = "greedy", packings = "core", items = "subsets")
  found <- kinds[names(kinds) %in% columns]
  if (length(found) > 0) {
    found[[1]]
  } else {
    if (grepl("recursion", result$method)) "calls" else "traceback"
  }
}

knapsack_walkthrough <- function(result) {
  result <- knapsack_as_solved(result)
  sack <- attr(result, "input")
  kind <- knapsack_kind(result)
  explainer <- switch(kind,
    nodes = explain_node, greedy = explain_greedy, core = explain_core, subsets = explain_subset,
    calls = explain_call, traceback = explain_traceback, several = explain_several
  )
  if (kind == "table") result$steps_complete <- TRUE
  traced_walkthrough(
    result, if (kind == "table") sum(!is.na(result$table[1, ])) - 1 else nrow(result$steps),
    function(k) {
      if (k == 0) return(list(lines = knapsack_start_lines(sack, kind)))
      if (kind == "table") return(explain_column(result, sack, k))
      row <- as.list(result$steps[k, -1])
      list(heading = row$action, lines = explainer(result, sack, row, k), values = row)
    },
    function(view) knapsack_scenes(result)
  )
}

item_text <- function(sack, items) {
  if (is.null(names(sack$values))) paste("item", items) else variable_names(sack$values)[items]
}

knapsack_start_lines <- function(sack, kind) {
  if (kind == "several") return(several_start_lines(sack))
  c(
    say("The capacity is $#$, and the items are:", sack$capacity),
    say_table(working_table(
      item = item_tags(sack), value = sack$values, weight = sack$weights,
      "value per weight" = sack$values / sack$weights
    )),
    if (kind == "core" && !is.null(sack$pieces)) {
      say("These are the bundles of copies that bounds have not ruled out.")
    },
    if (kind == "core") {
      say(
        paste(
          "This method is made for speed.",
          "To follow by hand, choose `method = \"dynamic\"` or `\"branch_and_bound\"`."
        )
      )
    },
    if (kind %in% c("table", "calls")) {
      say("$V(c, j)$ is the best value in the room $c$ with the first $j$ items, so $V(c, 0) = 0$.")
    }
  )
}

several_start_lines <- function(sack) {
  c(
    say(
      "The capacities of the # are #.", if (is.matrix(sack$weights)) "resources" else "bags",
      traced_listing(number_text(sack$capacity))
    ),
    say("The search is too long to follow by hand. For its kind, see `branch_and_bound()`.")
  )
}

explain_several <- function(result, sack, row, k) {
  c(
    say("The items taken are worth $#$: #.", row$value, item_listing(result$x_opt)),
    say_table(if (is.matrix(sack$weights)) {
      resources <- names(sack$capacity)
      if (is.null(resources)) resources <- seq_along(sack$capacity)
      working_table(resource = resources, used = result$weight, capacity = sack$capacity)
    } else {
      working_table(
        bag = sub("^bag ", "", bag_labels(sack)), weight = result$weight, capacity = sack$capacity,
        items = vapply(seq_along(sack$capacity), bag_listing, "", packing = result$packing)
      )
    })
  )
}

# The row of the table for the room that is left when an item of that weight is taken, or NA.
rows_without <- function(table, weight) {
  rooms <- as.double(rownames(table))
  unit <- if (length(rooms) > 1) rooms[[2]] else 1
  rows <- seq_along(rooms) - round(weight / unit)
  replace(rows, rows < 1 | (length(rooms) == 1 & weight > 0), NA)
}

explain_column <- function(result, sack, k) {
  table <- result$table
  value <- sack$values[[k]]
  weight <- sack$weights[[k]]
  leave <- table[, k]
  take <- value + leave[rows_without(table, weight)]
  taken <- table[, k + 1] > leave
  cells <- working_table(
    room = as.double(rownames(table)), leave = leave, take = take, V = table[, k + 1],
    " " = ifelse(is.na(take), "too heavy", ifelse(taken, "take", "leave"))
  )
  last <- nrow(table)
  lines <- c(
    say(
      "It is worth $#$ and weighs $#$, so $V(c, #) = \\max(V(c, #), \\, # + V(c - #, #))$.", value,
      weight, k, k - 1, value, weight, k - 1
    ),
    say_table(cells, c(last, which(diff(c(0, taken)) != 0), even_positions(last, 12))),
    if (k == ncol(table) - 1) traceback_lines(result, sack)
  )
  list(
    heading = item_text(sack, k), lines = lines,
    values = list(item = k, cells = cells[1:4], best = table[[last, k + 1]])
  )
}

traceback_lines <- function(result, sack) {
  steps <- result$steps
  if (nrow(steps) == 0) return(NULL)
  c(
    say(
      paste(
        "Traceback from the last cell: an item was taken if its cell differs from the one to the",
        "left."
      )
    ),
    say_table(
      working_table(
        item = item_text(sack, steps$item), room = steps$room, " " = steps$action,
        total = steps$value
      )
    )
  )
}

explain_traceback <- function(result, sack, row, k) {
  say(
    "With the room $#$, the table says to # #. The items so far are worth $#$.",
    row$room, row$action, item_text(sack, row$item), row$value
  )
}

explain_greedy <- function(result, sack, row, k) {
  value <- sack$values[[row$item]]
  weight <- sack$weights[[row$item]]
  room <- sack$capacity - c(0, result$steps$weight)[[k]]
  c(
    say(
      "Next in order is #, worth $#$ at the weight $#$, or $#$ for each unit. The room is $#$.",
      item_text(sack, row$item), value, weight, value / weight, room
    ),
    switch(row$action,
      take = say(
        "It fits, so it is taken: the value is $# + # = #$.", row$value - value, value, row$value
      ),
      skip = say(
        if (value > 0) "It does not fit, so it is left." else "It adds no value, so it is left."
      ),
      split = say(
        "The share $# / #$ fits: the value is $# + # \\cdot # = #$.", room, weight,
        row$value - row$share * value, row$share, value, row$value
      )
    )
  )
}

explain_subset <- function(result, sack, row, k) {
  record <- row$best > c(0, result$steps$best)[[k]]
  c(
    say(
      "# weighs $#$ and is worth $#$.",
      if (row$items == "") "The empty subset" else paste0("The subset {", row$items, "}"),
      row$weight, row$value
    ),
    if (row$action == "fits") {
      say(
        if (record) "It fits, and is the best so far." else "It fits, but the best so far is $#$.",
        row$best
      )
    } else {
      say("That exceeds the capacity $#$.", sack$capacity)
    }
  )
}

explain_core <- function(result, sack, row, k) {
  c(
    say(
      "The greedy packing is changed at #: each packing kept so far is tried # it.",
      item_text(sack, row$item), sub("try ", "", row$action)
    ),
    say(
      "After dropping those that are dominated or bounded, # left. The best is worth $#$.",
      paste(counted(row$packings, "packing"), if (row$packings == 1) "is" else "are"), row$best
    )
  )
}

# The steps are the calls as they return. Each gets its `parent`, and whether it is the one to
# `take`.
recursion_calls <- function(steps) {
  parent <- take <- rep(NA, nrow(steps))
  waiting <- integer()
  for (k in seq_len(nrow(steps))) {
    count <- if (steps$item[[k]] == 1) 0 else if (steps$action[[k]] == "too heavy") 1 else 2
    children <- utils::tail(waiting, count)
    parent[children] <- k
    take[children] <- seq_len(count) == 2
    waiting <- c(waiting[seq_len(length(waiting) - count)], k)
  }
  list(parent = parent, take = take)
}

explain_call <- function(result, sack, row, k) {
  value <- sack$values[[row$item]]
  weight <- sack$weights[[row$item]]
  # A call's own calls are the latest that returned for the item before.
  earlier <- utils::tail(
    which(result$steps$item[seq_len(k)] == row$item - 1), 2 - (row$action == "too heavy")
  )
  known <- c(result$steps$value[earlier], 0, 0)
  if (row$action == "too heavy") {
    return(say(
      "# weighs $#$ and does not fit, so $V(#, #) = V(#, #) = #$.",
      capitalised(item_text(sack, row$item)), weight, row$room, row$item, row$room, row$item - 1,
      row$value
    ))
  }
  c(
    say(
      "$V(#, #) = \\max(V(#, #), \\, # + V(#, #)) = \\max(#, \\, # + #) = #$.", row$room, row$item,
      row$room,
      row$item - 1, value, row$room - weight, row$item - 1, known[[1]], value, known[[2]], row$value
    ),
    say(
      "So with this room it is # to take #.", if (row$action == "take") "better" else "no better",
      item_text(sack, row$item)
    )
  )
}

node_chain <- function(steps, k) {
  chain <- integer()
  while (!is.na(steps$parent[[k]])) {
    chain <- c(k, chain)
    k <- steps$parent[[k]]
  }
  chain
}

node_decisions <- function(steps, sack, k) {
  chain <- node_chain(steps, k)
  paste(
    variable_names(sack$values)[steps$item[chain]], "=", as.integer(steps$take[chain]),
    recycle0 = TRUE
  )
}

# The terms of a node's bound: all the open items, or those that fit by value per weight.
bound_lines <- function(result, sack, row, k) {
  decided <- result$steps$item[node_chain(result$steps, k)]
  open <- setdiff(order(-sack$values / sack$weights), c(decided, which(sack$values <= 0)))
  if (length(open) == 0) {
    return(say("No undecided item adds value, so the bound is $#$.", row$bound))
  }
  values <- unname(sack$values[open])
  weights <- unname(sack$weights[open])
  shares <- pmin(pmax((sack$capacity - row$weight - cumsum(weights) + weights) / weights, 0), 1)
  shares[weights == 0] <- 1
  simple <- !sack$fractional_bound
  if (simple) {
    shares[] <- 1
    values <- values[order(open)]
  }
  terms <- paste0(
    ifelse(shares < 1, paste(fraction_text(shares, 4), "of "), ""), number_text(values)
  )[shares > 0]
  say(
    "#, the bound is # = $#$.",
    if (simple) {
      "With every undecided item, fitting or not"
    } else {
      "With the room filled by value per weight"
    },
    traced_listing(c(number_text(row$value), terms), " + "), row$bound
  )
}

explain_node <- function(result, sack, row, k) {
  decisions <- node_decisions(result$steps, sack, k)
  before <- c(0, result$steps$best)[[k]]
  c(
    say(
      "#. The value is $#$ and the weight $#$ of $#$.",
      if (k == 1) "Nothing is decided" else paste("Decided:", toString(decisions)), row$value,
      row$weight, sack$capacity
    ),
    if (!is.na(row$bound)) bound_lines(result, sack, row, k),
    if (row$best > before) say("This node gives a packing worth $#$, the best so far.", row$best),
    switch(row$action,
      infeasible = say("The items do not fit."),
      pruned = say(
        "The bound does not exceed the best packing, $#$, so the node is pruned.", row$best
      ),
      complete = say("No item is left to branch on."),
      branched = if (is.na(row$bound)) {
        say("The node is branched.")
      } else {
        say("The bound exceeds the best packing, $#$, so the node is branched.", row$best)
      }
    )
  )
}
