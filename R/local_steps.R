# The working of BFGS and Nelder-Mead within minimize(), and the picture of the simplex.

# For a step that the method did not make itself.
from_test_lines <- function(result, before, after, k) {
  c(
    say(
      "# has done what it can, and the test for an optimum leads on to $x^(#) = #$.",
      result$method, k, after$x
    ),
    value_change(result, before, after)
  )
}

explain_bfgs <- function(result, working, notes, before, after, k) {
  if (!is.null(notes$from_test)) return(list(lines = from_test_lines(result, before, after, k)))
  search <- line_search_working(result, working, notes, before, after, k)
  direction <- if (is.null(notes$inverse)) {
    say(
      paste0(
        "There is no estimate $Q$ of the inverse Hessian #, so $d^(#) = ",
        if (!result$maximize) "-", "g = #$."
      ),
      if (k == 1) "yet" else "to go on", k, notes$direction
    )
  } else {
    c(
      say("Estimate of the inverse Hessian: $Q = #$", notes$inverse),
      say(
        paste0(
          "Direction: $d^(#) = -Q \\, g = #$", held_words(result, notes$direction, before$x), "."
        ),
        k, notes$direction
      )
    )
  }
  vectors <- lapply(notes[c("gradient", "direction", "s", "y")], by_variable, result)
  list(
    lines = c(
      gradient_lines(result, notes, before, k, "g"), direction, size_lines(notes$sizes, before$x),
      search$lines, bfgs_update_lines(result, notes, k)
    ),
    values = c(vectors[1:2], search$values, vectors[3:4], list(inverse = notes$updated))
  )
}

# The lengths by which a method measures its first moves from x.
size_lines <- function(sizes, x) {
  if (is.null(sizes)) return(NULL)
  say(
    "The size of a variable is its absolute value, #: $m = #$.",
    if (all(sizes == abs(x) + (x == 0))) "or 1 if it is 0" else "but more if it has come near 0",
    sizes
  )
}

# How the search of BFGS came by its trials, each but the last of which was too short or too long.
bfgs_trial_lines <- function(notes) {
  short <- utils::head(is.finite(notes$trials[, 3]), -1)
  c(
    if (is.null(notes$sizes)) {
      say("The first trial is the full step, $a = 1$.")
    } else {
      say(
        paste(
          "The first trial moves no variable by more than half its size:",
          "$a = \\min(m_i / \\lvert d_i \\rvert) / 2 = #$."
        ),
        notes$trials[1, 1]
      )
    },
    if (isTRUE(short[1])) say("A step that is too short is multiplied by 4."),
    if (isFALSE(short[1])) {
      say(paste0(
        "A step $a$ that is too long gives way to the vertex of a parabola, ",
        "$a^2 \\varphi'(0) / (2 (\\varphi(0) + a \\, \\varphi'(0) - \\varphi(a)))$, ",
        "kept between $a / 100$ and $a / 2$",
        if (!all(is.finite(notes$trials[, 2]))) ", or to $a / 5$ where $f$ is not finite", "."
      ))
    },
    if (any(short) && !all(short)) {
      say("Once there are steps of both kinds, the next lies midway between the last of each.")
    }
  )
}

bfgs_update_lines <- function(result, notes, k) {
  product <- sum(notes$s * notes$y)
  held <- !is.null(attr(result, "bounds")) && any(notes$s == 0)
  c(
    say("The step is $s = x^(#) - x^(#) = #$.", k, k - 1, notes$s),
    say(
      "The gradient becomes $#$, a change of $y = #$#.", notes$next_gradient, notes$y,
      if (held) ", with 0 for a variable that did not move" else ""
    ),
    if (is.null(notes$updated)) {
      say("As $s^\\top y = #$ shows no curvature of the right sign, nothing is learnt.", product)
    } else {
      c(
        if (is.null(notes$inverse)) {
          say(
            "$Q$ starts as the identity times $s^\\top y / (y^\\top y) = # / # = #$.", product,
            sum(notes$y^2), product / sum(notes$y^2)
          )
        },
        say(
          paste(
            "With $r = 1 / (s^\\top y) = #$, the BFGS update is",
            "$(I - r \\, s \\, y^\\top) \\, Q \\, (I - r \\, y \\, s^\\top) + r \\, s \\, s^\\top$."
          ),
          1 / product
        ),
        say("So now $Q = #$", notes$updated)
      )
    }
  )
}

# Under each of these names, a step notes the numbers of its moves of that kind.
simplex_moves <- c("spread", "reflection", "expansion", "contraction", "shrink")

# The moves of step k. Each has its `kind`, and the simplex `before` and `after` it, best first. A
# spread has the variables' `sizes` and the `share` of them that it takes. The others have the
# `centroid`, the points `tried` and their `shares`. A point's row is f and x.
nelder_mead_moves <- function(working, notes, k) {
  size <- length(notes$x) + 1
  simplex <- function(table, i) table[(i - 1) * size + seq_len(size), , drop = FALSE]
  earlier <- noted(working, k - 1)$simplices
  numbers <- notes[simplex_moves]
  kinds <- rep(simplex_moves, lengths(numbers))[order(as.double(unlist(numbers)))]
  # Each move but a spread begins with the reflection.
  turn <- cumsum(notes$shares == 1)
  turns <- cumsum(kinds != "spread")
  lapply(seq_along(kinds), function(i) {
    move <- list(kind = kinds[[i]], after = simplex(notes$simplices, i))
    if (move$kind == "spread") {
      j <- i - turns[[i]]
      return(c(move, list(sizes = notes$sizes[j, ], share = notes$offset_shares[[j]])))
    }
    own <- turn == turns[[i]]
    c(move, list(
      before = if (i > 1) simplex(notes$simplices, i - 1) else utils::tail(earlier, size),
      centroid = notes$centroids[turns[[i]], ], tried = notes$tried[own, , drop = FALSE],
      shares = notes$shares[own]
    ))
  })
}

# Of a step's moves, this many are told in full.
most_told_moves <- 4

explain_nelder_mead <- function(result, working, notes, before, after, k) {
  moves <- nelder_mead_moves(working, notes, k)
  told <- seq_along(moves) < most_told_moves | seq_along(moves) == length(moves)
  lines <- lapply(which(told), function(i) {
    c(
      if (i > 1 && !told[[i - 1]]) {
        say("The next # leave the best vertex as it is.", counted(sum(!told), "move"))
      },
      simplex_move_lines(result, moves[[i]], before$x, k, is_last = i == length(moves))
    )
  })
  ending <- if (is.null(notes$from_test)) {
    c(
      say("The best vertex is now $x^(#) = #$.", k, after$x), value_change(result, before, after)
    )
  } else {
    from_test_lines(result, before, after, k)
  }
  last <- if (length(moves) > 0) moves[[length(moves)]]$after
  list(lines = c(flattened(lines), ending), values = list(
    moves = toString(vapply(moves, `[[`, "", "kind")),
    simplex = if (!is.null(last)) vertex_table(last)
  ))
}

vertex_table <- function(simplex) {
  working_table(vertex = seq_len(nrow(simplex)), x = simplex[, -1, drop = FALSE], f = simplex[, 1])
}

simplex_move_lines <- function(result, move, x, k, is_last) {
  shown <- function(simplex) say_table(vertex_table(simplex), nrow(simplex))
  if (move$kind == "spread") {
    return(c(
      say("A new simplex is made of $x^(#)$ and a point beside it along each axis.", k - 1),
      size_lines(move$sizes, x),
      say("The offsets are $# \\, m = #$.", move$share, move$share * move$sizes),
      if (is_outside(result, x + move$share * move$sizes)) {
        say("One that would cross a bound heads for the further bound instead, and stops at it.")
      },
      if (is_last) shown(move$after)
    ))
  }
  worst <- move$before[nrow(move$before), -1]
  trial <- function(i, name) {
    share <- move$shares[[i]]
    reached <- move$centroid + share * (move$centroid - worst)
    c(
      say(
        paste0(
          "#: $c ", if (share < 0) "- " else "+ ", if (i > 1) "# \\, " else "#",
          "(c - w) = #$, #where $f = #$."
        ),
        name, if (i > 1) abs(share) else "", reached,
        if (is_outside(result, reached)) "which is moved back to the bounds, " else "",
        move$tried[i, 1]
      )
    )
  }
  c(
    say("The simplex, best vertex first:"), shown(move$before),
    say(
      "The worst vertex is $w = #$, and the centroid of the others is $c = #$.", worst,
      move$centroid
    ),
    trial(1, "Reflection"), simplex_decision(move, trial),
    if (move$kind == "shrink" && is_last) shown(move$after)
  )
}

# What follows the reflection. trial(i, name) tells of the i-th point that was tried.
simplex_decision <- function(move, trial) {
  values <- move$before[, 1]
  size <- length(values)
  if (length(move$shares) == 1) {
    return(say(
      "That is no better than the best, $#$, but beats the second worst, $#$, so it replaces $w$.",
      values[[1]], values[[size - 1]]
    ))
  }
  if (move$shares[[2]] > 1) {
    return(c(
      say("That beats the best, $#$, so the simplex tries to go further.", values[[1]]),
      trial(2, "Expansion"),
      if (move$kind == "expansion") {
        say("That beats the reflection, so it replaces $w$.")
      } else {
        say("That does not beat the reflection, so the reflection replaces $w$.")
      }
    ))
  }
  outside <- move$shares[[2]] > 0
  rival <- if (outside) "the reflection" else "the worst"
  c(
    if (outside) {
      say(
        "That beats the worst, $#$, but not the second worst, $#$.", values[[size]],
        values[[size - 1]]
      )
    } else {
      say("That does not even beat the worst, $#$.", values[[size]])
    },
    trial(2, if (outside) "Outside contraction" else "Inside contraction"),
    if (move$kind == "contraction") {
      say("That beats #, so it replaces $w$.", rival)
    } else {
      say(
        "That does not beat #, so the simplex shrinks: each vertex moves # of the way to the best.",
        rival, 1 / max(size - 1, 2)
      )
    }
  )
}

nelder_mead_scenes <- function(result, view) {
  working <- attr(result, "working")
  coordinates <- check_coordinates(view$coordinates, result$x_opt)
  if (is.null(working$quantities$simplices)) return(descent_scenes(result, view))
  placed <- function(rows) {
    points <- in_plane(rows[, -1, drop = FALSE], rows[, 1], coordinates)
    points[is.finite(rowSums(points)), , drop = FALSE]
  }
  edges <- function(simplex, ...) {
    corners <- utils::head(placed(simplex), 2 * most_written)
    if (nrow(corners) < 2) return(NULL)
    pairs <- utils::combn(nrow(corners), 2)
    scene_segments("segments", corners[pairs[1, ], ], corners[pairs[2, ], ], ...)
  }
  every <- function(name) {
    matrix(as.double(working$quantities[[name]]), ncol = length(result$x_opt) + 1, byrow = TRUE)
  }
  plane <- staged_plane(result, view, placed(rbind(every("simplices"), every("tried"))))
  function(k) {
    notes <- noted(working, max(k, 1))
    moves <- if (!is.null(notes)) nelder_mead_moves(working, notes, max(k, 1))
    ends <- step_ends(result, k, coordinates)
    if (length(moves) == 0) return(plane(max(k - !is.null(ends), 0), step_arrow(ends), ends))
    last <- moves[[if (k == 0) 1 else length(moves)]]
    tried <- if (!is.null(last$tried)) placed(last$tried)
    layers <- c(
      if (!is.null(last$before)) {
        edges(last$before, colour = "grey30", size = 1.5, dashed = TRUE, key = "simplex before")
      },
      edges(
        last$after, colour = best_colour, size = 2.2,
        key = if (last$kind == "spread") "simplex" else paste("after", last$kind)
      ),
      marker_layer(tried, "white", 24, 1.1, key = "tried"),
      if (length(coordinates) == 2) {
        marker_layer(last$centroid[coordinates], model_colour, 22, 1.1, key = "centroid")
      },
      marker_layer(placed(last$after)[1, ], best_colour, 23, key = "best")
    )
    plane(k, layers, rbind(placed(rbind(last$before, last$after)), tried))
  }
}
