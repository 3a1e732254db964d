# The working of the searches that move one point, and what all the metaheuristics share.

heuristic_explainers <- function() {
  list(
    annealing = explain_annealing, climbing = explain_climbing, tabu = explain_tabu,
    genetic = explain_genetic, plus = explain_strategy, comma = explain_strategy,
    cma = explain_covariance, swarm = explain_swarm, global = explain_global
  )
}

heuristic_walkthrough <- function(result) {
  working <- attr(result, "working")
  explainer <- heuristic_explainers()[[working$kind]]
  scenes <- if (is.null(working$population)) trajectory_scenes else population_scenes
  with_draws_told(working, iterative_walkthrough(
    result, function(notes, before, after, k) explainer(result, working, notes, before, after, k),
    function(view) scenes(result, view)
  ))
}

# Points as a column of a table. Bits are run together, as they are written by hand.
point_column <- function(points, bits) {
  if (!bits) return(points)
  texts <- apply(points[, seq_len(min(ncol(points), 48)), drop = FALSE], 1, paste, collapse = "")
  paste0(texts, if (ncol(points) > 48) "...")
}

has_bits <- function(result) identical(result[["space"]], "binary")

# The weight that the step's points were compared with, or NULL if a violation rejects a point.
penalty_weight <- function(notes) {
  if (!is.null(notes$penalty)) c(notes$penalty[notes$penalty > 0], 0)[[1]]
}

penalised <- function(result, notes, values, violations) {
  if (any(violations > 0) && !is.null(notes$penalty)) {
    values + (1 - 2 * result$maximize) * penalty_weight(notes) * violations
  }
}

penalty_lines <- function(notes) {
  violations <- c(
    notes[["violations"]], notes$own_violation, notes$child_violations, notes$member_violations
  )
  if (!any(violations > 0)) return(NULL)
  if (is.null(notes$penalty)) return(say("A point that violates a constraint is rejected."))
  say(
    "Points are compared with a penalty of $#$ for each unit of violation.", penalty_weight(notes)
  )
}

# The row of the candidates that the step moved to, or NA.
chosen_candidate <- function(notes) {
  if (notes$action != "moved" || is.null(notes$candidates)) return(NA_integer_)
  match(0, colSums(t(notes$candidates) != notes$x))
}

candidate_table <- function(result, notes, remarks = NULL) {
  if (is.null(notes$candidates)) return(NULL)
  working_table(
    neighbour = point_column(notes$candidates, has_bits(result)), f = notes$values,
    violation = notes[["violations"]],
    penalised = penalised(result, notes, notes$values, notes[["violations"]]), " " = remarks
  )
}

explain_annealing <- function(result, working, notes, before, after, k) {
  temperature <- notes$metropolis[[1]]
  chance <- notes$metropolis[[2]]
  draw <- notes$metropolis[[3]]
  accepted <- draw < chance
  if (!is.null(notes$schedule)) working[c("t0", "a")] <- notes$schedule
  candidate <- c(notes$candidates)
  value <- c(notes$values, NA)[[1]]
  lines <- c(
    if (is.null(candidate)) {
      say("The move that was drawn leaves the space.")
    } else {
      say("Candidate: $y = #$, drawn near $x^(#) = #$.", candidate, k - 1, before$x)
    },
    penalty_lines(notes), metropolis_lines(result, notes, before, value, k),
    say(
      if (accepted) {
        "The draw $u = #$ is below $P$, so $y$ is accepted."
      } else {
        "The draw $u = #$ is not below $P$, so the point stays."
      },
      draw
    ),
    cooling_lines(working, temperature, k)
  )
  list(heading = if (accepted) "accepted" else "rejected", lines = lines, values = list(
    candidate = by_variable(candidate, result), f_candidate = value, temperature = temperature,
    probability = chance, draw = draw, accepted = accepted
  ))
}

metropolis_lines <- function(result, notes, before, value, k) {
  temperature <- notes$metropolis[[1]]
  chance <- notes$metropolis[[2]]
  if (!is.finite(value)) return(say("#, so $P = #$.", why_unvalued(result, notes), chance))
  if (!is.finite(before$f)) {
    return(say("It has a value, $#$, and the point has none: $P = 1$.", value))
  }
  values <- penalised(
    result, notes, c(value, before$f), c(notes[["violations"]], notes$own_violation)
  )
  lines <- if (!is.null(values)) {
    say(
      "The violations are $#$ and $#$, so $f(y) = #$ counts as $#$, and $f(x^(#)) = #$ as $#$.",
      notes[["violations"]], notes$own_violation, value, values[[1]], k - 1, before$f, values[[2]]
    )
  }
  if (is.null(values)) values <- c(value, before$f)
  if (result$maximize) values <- rev(values)
  loss <- values[[1]] - values[[2]]
  formula <- if (result$maximize) "f(x^(#)) - f(y)" else "f(y) - f(x^(#))"
  c(
    lines,
    say(paste("Loss: $\\Delta =", formula, "= # - @ = #$."), k - 1, values[[1]], values[[2]], loss),
    if (loss <= 0 || (chance == 1 && is.null(notes$penalty) && isTRUE(notes$own_violation > 0))) {
      say("The candidate is no worse, so $P = 1$.")
    } else {
      say(
        "It is worse, so $P = \\exp(-\\Delta / t) = \\exp(-# / #) = #$.", loss, temperature, chance
      )
    }
  )
}

why_unvalued <- function(result, notes) {
  bounds <- attr(result, "bounds")
  if (is.null(notes$candidates)) return("There is no candidate")
  if (any(notes$candidates < bounds$lower, notes$candidates > bounds$upper)) {
    return("It lies beyond a bound")
  }
  if (isTRUE(notes[["violations"]] > 0)) "It violates a constraint" else "There f is not finite"
}

cooling_lines <- function(working, temperature, k) {
  switch(working$schedule,
    geometric = say(
      "Cooling: $t$ becomes $a \\, t = # \\cdot # = #$.", working$a, temperature,
      working$a * temperature
    ),
    linear = say(
      "Cooling: $t$ becomes $t_# (1 - # / #) = #$.", 0, k, working$steps,
      working$t0 * max(0, 1 - k / working$steps)
    ),
    inverse = say("Cooling: $t$ becomes $t_# / # = #$.", 0, k + 1, working$t0 / (k + 1)),
    logarithmic = say(
      "Cooling: $t$ becomes $t_# / \\log_# # = #$.", 0, 2, k + 2, working$t0 / log2(k + 2)
    )
  )
}

explain_climbing <- function(result, working, notes, before, after, k) {
  chosen <- chosen_candidate(notes)
  count <- NROW(notes$candidates)
  table <- candidate_table(result, notes, ifelse(seq_len(count) %in% chosen, "taken", ""))
  lines <- if (!is.null(notes$restart)) {
    say(
      "The climb has ended, so climb # starts from the random point $#$, where $f = #$.",
      notes$restart, after$x, after$f
    )
  } else {
    c(
      say(
        "At $x^(#) = #$, $f = #$. #:", k - 1, before$x, before$f,
        neighbour_words(count, working$rule == "best")
      ),
      say_table(table, stats::na.omit(chosen)), penalty_lines(notes),
      if (is.na(chosen)) {
        say(
          if (count == 1) {
            "It is no better, so the point stays."
          } else {
            "None is better, so the point stays."
          }
        )
      } else {
        say(
          "#, so the search moves there: $x^(#) = #$.",
          if (count > 1) {
            "The best of them is better"
          } else {
            if (after$f == before$f) "It is no worse" else "It is better"
          },
          k, after$x
        )
      }
    )
  }
  list(
    lines = lines,
    values = list(neighbours = candidate_table(result, notes), moved = !is.na(chosen))
  )
}

neighbour_words <- function(count, lists) {
  if (count == 0) return("No neighbour can be tried")
  if (lists) paste("It tries", counted(count, "neighbour")) else "One neighbour is drawn"
}

tabu_table <- function(result, notes) {
  if (!is.null(notes$tabu_points)) {
    return(working_table("near the point" = notes$tabu_points, "until step" = notes$tabu_until))
  }
  if (is.null(notes$tabu_values)) return(NULL)
  working_table(
    variable = variable_names(result$x_opt)[notes$tabu_values[, 1]],
    "back to" = notes$tabu_values[, 2], "until step" = notes$tabu_until
  )
}

explain_tabu <- function(result, working, notes, before, after, k) {
  chosen <- chosen_candidate(notes)
  count <- NROW(notes$candidates)
  is_tabu <- rep_len(c(notes[["tabu"]], 0) == 1, count)
  remarks <- ifelse(
    is_tabu, ifelse(rep_len(c(notes$aspires, 0) == 1, count), "tabu, but a record", "tabu"), ""
  )
  if (!is.na(chosen)) {
    remarks[[chosen]] <- paste0(remarks[[chosen]], if (is_tabu[[chosen]]) ": ", "taken")
  }
  bans <- tabu_table(result, notes)
  lines <- c(
    say(
      "At $x^(#) = #$, $f = #$. #", k - 1, before$x, before$f,
      if (is.null(bans)) "The tabu list is empty." else "The tabu list forbids going:"
    ),
    say_table(bans),
    if (!is.null(notes$barred)) {
      say("That bars # without an evaluation.", counted(nrow(notes$barred), "neighbour"))
    },
    if (count > 0) say("#:", neighbour_words(count, !working$randomised)),
    say_table(candidate_table(result, notes, remarks), c(stats::na.omit(chosen), which(is_tabu))),
    penalty_lines(notes),
    if (is.na(chosen)) {
      say(
        if (working$randomised) {
          "No better point is allowed, so the search stays."
        } else {
          "No neighbour is allowed, so the search stays."
        }
      )
    } else {
      c(
        say(
          "# is taken: $x^(#) = #$.",
          if (working$randomised) "It is better and" else "The best one that is allowed", k, after$x
        ),
        value_change(result, before, after, ", which is how the search leaves a local optimum")
      )
    }
  )
  list(lines = lines, values = list(
    tabu_list = if (is.null(bans)) data.frame() else bans,
    neighbours = if (count > 0) cbind(candidate_table(result, notes), tabu = is_tabu),
    moved = !is.na(chosen)
  ))
}
