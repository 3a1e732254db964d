# The working of the linear and integer methods.

linear_walkthrough <- function(result) {
  kind <- linear_kind(result)
  scenes <- function(view) linear_scenes(result, view)
  if (kind == "history") {
    explain <- function(k) explain_vertices(result, k)
    return(list(count = max(length(result$f_hist) - 1, 0), explain = explain, scenes = scenes))
  }
  explainer <- switch(
    kind, tableaus = explain_tableau, steps = explain_vertex, cuts = explain_cut,
    tree = explain_branch
  )
  count <- if (kind == "tree") sum(!is.na(result$tree$visit)) else length(result[[kind]])
  list(count = count, scenes = scenes, explain = function(k) {
    step <- explainer(result, k)
    replace(step, "fractions", list(all_fractions(step$numbers)))
  })
}

# The field that holds the method's working.
linear_kind <- function(result) {
  fields <- c("tree", "cuts", "steps", "tableaus")
  held <- lengths(result[fields]) > 0 | (fields == "cuts" & fields %in% names(result))
  c(fields[held], "history")[[1]]
}

explain_vertices <- function(result, k) {
  if (length(result$f_hist) == 0) return(list(lines = say("The run met no feasible point.")))
  now <- list(x = result$x_hist[k + 1, ], f = result$f_hist[[k + 1]])
  integer <- inherits(result, "optimlab_milp")
  interior <- result$method == "interior point"
  point <- if (integer) "The best solution so far" else if (interior) "Iterate" else "Vertex"
  # Fractions come of pivoting. At a whole point, those of the value are the user's own decimals.
  written <- utils::head(now$x, most_written)
  fractions <- !integer && all_fractions(written) && any(denominators(written) > 1)
  list(fractions = fractions, digits = if (integer) 6, values = now, lines = c(
    say("#: $x = #$, where $f = #$.", point, now$x, now$f),
    if (k == 0 && result$method == "simplex algorithm") {
      say("The tableaus were not kept, as they are too large or `history` is FALSE.")
    } else if (k == 0 && interior) {
      say("Each step is one of Newton's method towards the central path, with a weaker barrier.")
    } else if (k == 0) {
      say(
        "This method keeps no working; # does, for small models.",
        if (integer) "branch_and_bound()" else "simplex_algorithm()"
      )
    }
  ))
}

# The tableau with its labels, and the ratios of its pivot's column.
tableau_frame <- function(st, maximize) {
  labels <- attr(st, "labels")
  pivot <- attr(st, "pivot")
  cells <- matrix(
    st, nrow(st),
    dimnames = list(NULL, c(labels[seq_len(ncol(st) - 1)], if ("b" %in% labels) "rhs" else "b"))
  )
  frame <- data.frame(
    basis = c(
      labels[attr(st, "basis")],
      if (identical(attr(st, "phase"), 1L)) "w" else if (maximize) "f" else "-f"
    ),
    cells,
    check.names = FALSE
  )
  if (pivot[[1]] == 0) return(frame)
  cbind(frame, ratio = c(tableau_ratios(st, pivot[[2]]), NA))
}

# The point that a tableau shows, which in the first phase need not be feasible.
tableau_point <- function(result, st) {
  columns <- attr(result, "columns")
  x <- result$x_opt
  if (is.null(columns)) return(x * NA)
  values <- replace(numeric(length(columns$kind)), attr(st, "basis"), st[-nrow(st), ncol(st)])
  signs <- c(plain = 1, above_lower = 1, below_upper = -1, positive_part = 1, negative_part = -1)
  x[] <- 0
  for (j in which(columns$kind %in% names(signs))) {
    i <- columns$source[[j]]
    origin <- switch(
      columns$kind[[j]], above_lower = columns$lower[[i]], below_upper = columns$upper[[i]], 0
    )
    x[[i]] <- x[[i]] + origin + signs[[columns$kind[[j]]]] * values[[j]]
  }
  x
}

explain_tableau <- function(result, k) {
  if (k == 0) return(list(lines = tableau_start_lines(result)))
  st <- result$tableaus[[k]]
  frame <- tableau_frame(st, result$maximize)
  pivot <- attr(st, "pivot")
  labels <- attr(st, "labels")
  point <- tableau_point(result, st)
  value <- sum(attr(result, "columns")$cost * point)
  first_phase <- identical(attr(st, "phase"), 1L)
  shown <- unique(c(seq_len(min(ncol(frame), 14)), pivot[[2]] + 1, ncol(frame) - 1:0))
  lines <- c(
    say_table(
      frame[sort(shown)], c(nrow(st), pivot[[1]][pivot[[1]] > 0]), 16,
      if (pivot[[1]] > 0) c(pivot[[1]], match(pivot[[2]] + 1, sort(shown)))
    ),
    if (anyNA(point)) {
      NULL
    } else if (first_phase) {
      say(
        "It shows the point $#$, and the artificial variables add up to $#$.", point,
        st[nrow(st), ncol(st)]
      )
    } else {
      say("It shows the vertex $#$, where $f = #$.", point, value)
    },
    if (pivot[[1]] > 0) pivot_lines(st, frame) else say("#", next_step(st))
  )
  list(
    heading = if (first_phase) "phase 1", lines = lines, numbers = c(st), values = list(
      phase = c(attr(st, "phase"), 2L)[[1]], x = point, f = if (!anyNA(point)) value,
      entering = c(NA, labels)[[pivot[[2]] + 1]], leaving = c(NA, frame$basis)[[pivot[[1]] + 1]],
      ratio = if (pivot[[1]] > 0) frame[[ncol(frame)]][[pivot[[1]]]] else NA_real_, tableau = frame
    )
  )
}

tableau_start_lines <- function(result) {
  columns <- attr(result, "columns")
  shifted <- columns$kind %in% c("above_lower", "below_upper")
  source <- columns$source[shifted]
  above <- columns$kind[shifted] == "above_lower"
  origins <- ifelse(above, columns$lower[source], columns$upper[source])
  variables <- variable_names(result$x_opt)[source]
  offset <- sum(columns$cost[source] * origins)
  bound_rows <- nrow(result$tableaus[[1]]) - 1 - columns$constraints
  c(
    say("Each inequality gets a slack variable s, which makes it an equation."),
    if (any(shifted)) {
      say(
        "A variable with a prime is measured from its bound: #.",
        paste0(
          variables, " = ", number_text(origins, 6), ifelse(above, " + ", " - "), variables, "'"
        )
      )
    },
    if (isTRUE(bound_rows > 0)) {
      say("The other bounds add # after the constraints.", counted(bound_rows, "row"))
    },
    if ("positive_part" %in% columns$kind) {
      say("A free variable is the difference of two that are not negative.")
    },
    say(
      paste0(
        "The tableau maximises $", if (result$maximize) "f" else "-f", "$. Its last row holds the ",
        "reduced costs, and in the corner minus that value",
        if (offset != 0) ", without the $#$ that the bounds add to $f$", "."
      ),
      offset
    ),
    if (identical(attr(result$tableaus[[1]], "phase"), 1L)) {
      say(
        paste(
          "The slacks give no feasible start, so phase 1 adds artificial variables a and drives",
          "their sum to 0."
        )
      )
    } else {
      say("The slacks are the first basis.")
    }
  )
}

pivot_lines <- function(st, frame) {
  row <- attr(st, "pivot")[[1]]
  column <- attr(st, "pivot")[[2]]
  entering <- attr(st, "labels")[[column]]
  costs <- st[nrow(st), -ncol(st)]
  ratios <- frame[[ncol(frame)]]
  if (costs[[column]] <= 0 || is.na(ratios[[row]])) {
    return(say(
      "The artificial variable # is 0 but still basic, so # takes its place.", frame$basis[[row]],
      entering
    ))
  }
  largest <- ties_for_least(-costs)
  reason <- if (!(column %in% largest)) {
    "positive, and the pivot rule picks it"
  } else if (length(largest) > 1) {
    "tied for the largest"
  } else {
    "the largest"
  }
  c(
    say("# enters: its reduced cost $#$ is #.", entering, costs[[column]], reason),
    say(
      "# leaves: its ratio, $#$ divided by $#$, is $#$, which is #.", frame$basis[[row]],
      st[row, ncol(st)], st[row, column], ratios[[row]],
      if (length(ties_for_least(ratios)) > 1) "tied for the least" else "the least"
    ),
    if (ratios[[row]] == 0) {
      say("The step is degenerate: the basis changes, but the point does not.")
    },
    say(
      if (st[row, column] == 1) {
        "The pivot is $#$ already, and multiples of its row clear the rest of the column."
      } else {
        "The pivot's row is divided by $#$, and multiples of it clear the rest of the column."
      },
      st[row, column]
    )
  )
}

# The inequality form, whose rows the steps refer to by number.
form_lines <- function(result) {
  form <- attr(result, "form")
  lead <- paste(
    "The model is written as $\\max c^\\top x$ with $A x \\leq b$: your rows first, negated if",
    "they say at least, and then the bounds."
  )
  if (is.null(form)) return(say(lead))
  variables <- variable_names(result$x_opt)
  rows <- apply(form$rows, 1, lp_sum_text, variables, fraction_text)
  c(
    say(lead), say("Maximise $#$ subject to:", linear_sum(form$cost, variables)),
    say_table(
      working_table(row = seq_along(rows), constraint = paste(rows, "<=", fraction_text(form$rhs))),
      most = 30
    )
  )
}

# Keeps the form with the result if it is small enough to write out.
with_form <- function(result, form) {
  small <- nrow(form$rows) %in% 1:30 && ncol(form$rows) <= most_written
  structure(result, form = if (small) form[c("rows", "rhs", "cost")])
}

explain_vertex <- function(result, k) {
  if (k == 0) {
    return(list(lines = c(
      form_lines(result),
      say("The start is the vertex $#$.", result$steps[[1]]$vertex)
    ), numbers = result$steps[[1]]$vertex))
  }
  step <- result$steps[[k]]
  lines <- c(
    say("The rows $B = #$ are tight at the vertex $v = #$.", step$basis, step$vertex),
    say("$A_B^{-1} = #$", step$inverse), say("Multipliers: $u = c^\\top A_B^{-1} = #$.", step$u),
    if (is.na(step$leaving)) say("None is negative, so $v$ is optimal.") else edge_lines(step)
  )
  values <- lapply(
    unclass(step)[c("basis", "vertex", "u", "leaving", "direction", "entering", "lambda")], unname
  )
  list(lines = lines, numbers = unlist(step), values = c(values, list(inverse = step$inverse)))
}

edge_lines <- function(step) {
  rows <- working_table(
    row = seq_along(step$rates), Ad = step$rates, ratio = c(step$ratios, NA)[seq_along(step$rates)]
  )
  c(
    say(
      "Row # has a negative one, so it leaves, along minus its column of the inverse: $d = #$.",
      step$leaving, step$direction
    ),
    say("A row with $(A d)_i > 0$ is met at the ratio $(b - A v)_i / (A d)_i$:"),
    say_table(rows, stats::na.omit(step$entering)),
    if (is.na(step$entering)) {
      say("No row is ever met, so the problem is unbounded along $d$.")
    } else {
      say(
        "Row # is met first and enters: $v + \\lambda d = # + # \\cdot @ = #$.", step$entering,
        step$vertex,
        step$lambda, step$direction, step$vertex + step$lambda * step$direction
      )
    }
  )
}

explain_cut <- function(result, k) {
  after <- state_after(result, k)
  optimum <- if (!is.null(after)) {
    say("The relaxation's optimum is $#$, where $f = #$.", after$x, after$f)
  }
  if (k == 0) {
    return(list(
      lines = c(
        form_lines(result), say("Each cut becomes the next row. Integrality is dropped."), optimum
      ),
      numbers = unlist(after), values = after
    ))
  }
  cut <- result$cuts[[k]]
  variables <- variable_names(result$x_opt)
  before <- state_after(result, k - 1)
  rows <- which(cut$multipliers != 0)
  lines <- c(
    say(
      paste(
        "The rows $#$ are tight at the last optimum. Some weights add them up to the objective, or",
        "to a variable, whose value there is not whole. Their fractional parts are $#$."
      ),
      rows, cut$multipliers[rows]
    ),
    say(
      "With those as multipliers, the rows add up to $# \\leq #$.",
      linear_sum(cut$alpha, variables), cut$beta
    ),
    say(
      "The left side is whole at every whole point, so the right can be rounded down: $# \\leq #$.",
      linear_sum(cut$coefficients, variables), cut$rhs
    ),
    if (!is.null(before)) {
      say(
        "That cuts off $#$, where the left side is $#$.", before$x, sum(cut$coefficients * before$x)
      )
    },
    optimum
  )
  list(
    heading = paste0("cut ", k, ", row ", length(cut$multipliers) + 1), lines = lines,
    numbers = c(unlist(cut), unlist(after)),
    values = c(
      list(
        multipliers = list(cut$multipliers), coefficient = by_variable(cut$coefficients, result),
        rhs = cut$rhs
      ),
      after
    )
  )
}

# The branches from the root down to a row of the tree.
branches_to <- function(tree, row) {
  branches <- character()
  while (!is.na(tree$parent[[row]])) {
    branches <- c(tree$branch[[row]], branches)
    row <- tree$parent[[row]] + 1
  }
  branches
}

explain_branch <- function(result, k) {
  if (k == 0) {
    return(list(
      lines = say("The only open node is P0, the relaxation, and no whole solution is known.")
    ))
  }
  tree <- result$tree
  row <- match(k, tree$visit)
  x <- stats::setNames(tree$x[row, ], names(result$x_opt))
  bound <- tree$bound[[row]]
  best <- tree$incumbent[match(k - 1, tree$visit)]
  branches <- branches_to(tree, row)
  children <- tree[tree$parent %in% tree$node[[row]], ]
  lines <- c(
    say(if (k == 1) "The relaxation has no added bound." else "The added bounds are #.", branches),
    if (!anyNA(x)) say("Its optimum is $#$, so the bound is $z = #$.", x, bound),
    switch(tree$outcome[[row]],
      infeasibility = say("No point satisfies them: the node is pruned by infeasibility."),
      unbounded = say("The relaxation is unbounded."),
      dominance = say(
        "No whole point here can beat the best so far, $#$: the node is pruned by dominance.", best
      ),
      optimality = say(
        "It is whole where it must be, and the best so far: the node is pruned by optimality."
      ),
      branched = say(
        "That point is not whole#, so the node is split into P# with # and P# with #.",
        if (is.na(best)) "" else paste(", and the bound beats the best so far,", number_text(best)),
        children$node[[1]], children$branch[[1]], children$node[[2]], children$branch[[2]]
      )
    )
  )
  heading <- paste0("node P", tree$node[[row]])
  list(heading = heading, lines = lines, numbers = c(x, bound), values = list(
    node = tree$node[[row]], branch = tree$branch[[row]], x = x, bound = bound,
    incumbent = tree$incumbent[[row]], outcome = tree$outcome[[row]]
  ))
}
