# The working of the methods that move a population.

member_table <- function(result, notes, ...) {
  working_table(
    member = seq_len(nrow(notes$members)), x = point_column(notes$members, has_bits(result)),
    f = notes$member_values, violation = notes$member_violations, ...
  )
}

best_member <- function(notes) which(notes$member_values == notes$f)[1]

generation_lines <- function(notes, after) {
  c(penalty_lines(notes), if (notes$action == "moved") {
    say(
      "The best member is $#$, where $f = #$; the mean is $#$.", after$x, after$f,
      mean(notes$member_values, na.rm = TRUE)
    )
  } else {
    say("No member has a value.")
  })
}

first_generation <- function(result, notes, after, words, ...) {
  table <- member_table(result, notes, ...)
  list(
    heading = "a new population", values = list(members = table),
    lines = c(
      say(words), say_table(table, stats::na.omit(best_member(notes)), 8),
      generation_lines(notes, after)
    )
  )
}

# The children of a generation, of which the first `elite` are copies, and the rest come in pairs.
genetic_brood <- function(working, notes) {
  count <- nrow(notes$children)
  elite <- if (working$replacement == "weak_elitism") working$replacement_size else 0
  place <- replace(seq_len(count) - elite, seq_len(elite), NA)
  list(pair = (place + 1) %/% 2, side = 2 - place %% 2)
}

explain_genetic <- function(result, working, notes, before, after, k) {
  if (is.null(notes$children)) {
    return(first_generation(
      result, notes, after, "The start is the first member, and the others are drawn at random:"
    ))
  }
  brood <- genetic_brood(working, notes)
  pairs <- notes$pairs
  cuts <- split(
    as.double(notes$cuts), factor(rep(seq_len(nrow(pairs)), pairs[, 4]), seq_len(nrow(pairs)))
  )
  crossing <- ifelse(
    pairs[, 3] == 0, "none",
    ifelse(pairs[, 4] == 0, "yes", paste("after", vapply(cuts, toString, "")))
  )
  bits <- has_bits(result) || working$bits > 0
  mutations <- apply(notes$mutated != notes$crossed, 1, function(changed) toString(which(changed)))
  row <- 2 * brood$pair - 2 + brood$side
  genes <- notes$crossed
  genes[!is.na(row), ] <- notes$parent_genes[stats::na.omit(row), ]
  table <- working_table(
    parent = pairs[cbind(brood$pair, brood$side)],
    genes = point_column(genes, bits),
    crossover = ifelse(is.na(row), "elite", crossing[brood$pair]),
    crossed = point_column(notes$crossed, bits), mutated = mutations,
    child = point_column(notes$mutated, bits), x = if (working$bits > 0) notes$children,
    f = notes$child_values,
    violation = notes$child_violations, replaces = notes$places
  )
  lines <- c(
    say("Selection: #.", selection_words(working$selection)), selection_lines(notes),
    say(
      "Crossover#, for a pair with probability $#$.", operator_words(working$crossover),
      working$crossover_rate
    ),
    if (is.null(working$mutation$rate)) {
      say("Mutation is by your function.")
    } else {
      say(
        "Mutation#, for a gene with probability $#$; the table lists the genes that changed.",
        operator_words(working$mutation), working$mutation$rate
      )
    },
    say_table(table, most = 8),
    if (sum(!is.na(row)) %% 2 == 1) {
      mate <- point_column(utils::tail(notes$parent_genes, 1), bits)
      say(
        "The last parent's mate is member #, with the genes #; their second child is not needed.",
        pairs[[nrow(pairs), 2]], c(mate)
      )
    },
    say(
      "Replacement: # of the # members give way to children (#).", nrow(table), nrow(notes$members),
      chartr("_", " ", working$replacement)
    ),
    generation_lines(notes, after)
  )
  list(lines = lines, values = list(children = table, members = member_table(result, notes)))
}

selection_lines <- function(notes) {
  parents <- c(t(notes$pairs[, 1:2, drop = FALSE]))
  pair <- (seq_along(parents) + 1) %/% 2
  if (!is.null(notes$entrants)) {
    entrants <- matrix(notes$entrants, length(parents), byrow = TRUE)
    return(say_table(working_table(pair = pair, entrants = entrants, parent = parents), most = 6))
  }
  if (is.null(notes$wheel)) return(NULL)
  chances <- notes$wheel / sum(notes$wheel)
  c(
    say_table(
      working_table(member = seq_along(chances), probability = chances, "up to" = cumsum(chances)),
      most = 8
    ),
    say("The draws $#$ pick the members $#$, who pair off in that order.", notes$spins, parents)
  )
}

selection_words <- function(selection) {
  switch(c(selection$kind, "")[[1]],
    tournament = paste("each parent wins a tournament of", selection$size),
    rank = "parents are drawn with weights by rank",
    roulette = "parents are drawn with weights by their lead over the worst",
    "by your function"
  )
}

operator_words <- function(operator) {
  if (is.null(operator$kind)) {
    " is by your function"
  } else {
    paste0(" (", chartr("_", "-", operator$kind), ")")
  }
}

explain_initial_population <- function(result, notes, after) {
  first_generation(result, notes, after, "The search goes on from the best of the given members:")
}

explain_strategy <- function(result, working, notes, before, after, k) {
  if (is.null(notes$children)) return(explain_initial_population(result, notes, after))
  count <- nrow(notes$children)
  table <- working_table(
    child = seq_len(count), parents = notes$pairs, sigma = notes$sigmas,
    x = point_column(notes$children, has_bits(result)), f = notes$child_values,
    violation = notes$child_violations,
    " " = ifelse(seq_len(count) %in% notes$survivors, "survives", "")
  )
  first <- notes$first_parents
  lines <- c(
    if (!is.null(first)) {
      c(
        say("The first parents are the start and random points, which are not evaluated:"),
        say_table(
          working_table(parent = seq_len(nrow(first)), x = point_column(first, has_bits(result))),
          most = 6
        )
      )
    },
    say(
      paste(
        "A child takes each coordinate from one of two parents, and adds $\\sigma$ times a normal",
        "draw. Its $\\sigma$, a share of the box, is the parents' mean times a random factor."
      )
    ),
    say_table(table, utils::head(stats::na.omit(notes$survivors), 5), 8),
    if (working$kind == "plus") {
      say(
        "The best # of parents and children together survive, # of them children.", working$parents,
        sum(!is.na(notes$survivors))
      )
    } else {
      say("The best # of the # children survive, and no parent does.", working$parents, count)
    },
    generation_lines(notes, after)
  )
  list(
    lines = lines,
    values = list(children = table[-ncol(table)], members = member_table(result, notes))
  )
}

# The swarm and CMA-ES work in the unit cube, which for real variables is the box scaled down.
box_sides <- function(result) {
  bounds <- attr(result, "bounds")
  if (identical(result[["space"]], "real")) {
    bounds$upper - bounds$lower
  } else {
    rep(1, length(result$x_opt))
  }
}

from_cube <- function(units, result) {
  corner <- if (identical(result[["space"]], "real")) attr(result, "bounds")$lower else 0
  t(corner + t(rbind(units)) * box_sides(result))
}

cube_lines <- function(result) {
  if (!identical(result[["space"]], "real")) {
    say("The method moves in the unit cube, whose points are rounded or ranked.")
  }
}

explain_covariance <- function(result, working, notes, before, after, k) {
  if (is.null(notes$weights)) return(explain_initial_population(result, notes, after))
  weights <- replace(numeric(nrow(notes$members)), notes$weights[, 1], notes$weights[, 2])
  table <- member_table(result, notes, weight = weights)
  means <- from_cube(rbind(notes$mean, notes$next_mean), result)
  covariance <- if (!is.null(notes$covariance)) notes$covariance * tcrossprod(box_sides(result))
  lines <- c(
    cube_lines(result),
    say(
      paste(
        "# are drawn from $N(m, \\sigma^2 C)$ and folded into the box, with $m = #$ and $\\sigma",
        "= #$."
      ),
      counted(nrow(table), "point"), means[1, ], notes$sigma
    ),
    if (!is.null(covariance)) say("$C = #$", covariance),
    say_table(table, notes$weights[, 1], 8),
    say(
      "The best # get weights by rank, and the new mean is their weighted sum: $m = #$.",
      nrow(notes$weights), means[2, ]
    ),
    say(
      paste(
        "$\\sigma$ becomes $#$: it grows while the mean keeps one direction. Their steps also",
        "stretch $C$, but the draws take up its new shape only every few generations."
      ),
      notes$next_sigma
    ),
    generation_lines(notes, after)
  )
  list(lines = lines, values = list(
    mean = by_variable(means[1, ], result), sigma = notes$sigma, covariance = covariance,
    members = table
  ))
}

explain_swarm <- function(result, working, notes, before, after, k) {
  scaled <- function(velocities) t(t(velocities) * box_sides(result))
  if (is.null(notes$guides)) {
    return(first_generation(
      result, notes, after, "The particles are scattered at random, with random velocities:",
      velocity = scaled(notes$velocities)
    ))
  }
  last <- noted(working, k - 1)
  from <- from_cube(last$positions, result)
  own <- from_cube(notes$memories, result)
  by_particle <- function(column) matrix(notes$pulls[, column], nrow(from), byrow = TRUE)
  table <- working_table(
    particle = seq_along(notes$guides), from = from, "own best" = own, guide = notes$guides,
    r1 = by_particle(1), r2 = by_particle(2), velocity = scaled(by_particle(3)),
    x = point_column(notes$members, has_bits(result)),
    f = notes$member_values, violation = notes$member_violations
  )
  # A particle that guides itself would show a term of zero.
  j <- c(which(notes$guides != seq_along(notes$guides)), 1)[[1]]
  pulls <- notes$pulls[(j - 1) * ncol(from) + 1, 1:2]
  terms <- c(
    scaled(last$velocities)[j, 1], own[j, 1] - from[j, 1], own[notes$guides[[j]], 1] - from[j, 1]
  )
  lines <- c(
    cube_lines(result),
    say(
      paste(
        "Each particle moves by $v = w \\, v + r_# (p - x) + r_# (g - x)$, where $p$ is its own",
        "best point and $g$ its guide's. The pulls $r_#$ and $r_#$ are drawn below $#$ and $#$."
      ),
      1, 2, 1, 2, working$cognitive, working$social
    ),
    say(
      "For particle #, in its first coordinate: $v = # \\cdot @ + # \\cdot @ + # \\cdot @ = #$.", j,
      working$inertia, terms[[1]], pulls[[1]], terms[[2]], pulls[[2]], terms[[3]],
      sum(c(working$inertia, pulls) * terms)
    ),
    say_table(table[c("particle", "own best", "guide", "r1", "r2")], j, 6),
    say_table(table[setdiff(names(table), c("own best", "guide", "r1", "r2"))], j, 6),
    if (any(notes$positions %in% 0:1)) {
      say(
        paste(
          "A particle that meets a bound stops there, and keeps that part of its velocity",
          "reversed and damped."
        )
      )
    },
    generation_lines(notes, after)
  )
  list(lines = lines, values = list(members = table))
}
