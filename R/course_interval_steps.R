# The working and the picture of an interval search.

# The trials up to step k that lie strictly inside its bracket, from left to right.
inner_trials <- function(working, k, bracket) {
  trials <- cbind(working$quantities$x[seq_len(k)], working$quantities$f[seq_len(k)])
  # The bracket's own ends are earlier trials, up to rounding.
  margin <- 1e-3 * diff(bracket)
  trials <- trials[abs(trials[, 1] - mean(bracket)) < diff(bracket) / 2 - margin, , drop = FALSE]
  trials[order(trials[, 1]), , drop = FALSE]
}

# The part of the bracket that step k keeps, or NULL if it decides nothing.
kept_bracket <- function(result, working, notes, k) {
  bracket <- notes$bracket
  if (is.null(bracket) || working$rule$name == "exact") return(NULL)
  sign <- 1 - 2 * result$maximize
  if (!is.null(notes$slope)) return(replace(bracket, 2 - (sign * notes$slope < 0), notes$x))
  inner <- inner_trials(working, k, bracket)
  if (nrow(inner) != 2) return(NULL)
  if (sign * inner[1, 2] <= sign * inner[2, 2]) {
    c(bracket[[1]], inner[2, 1])
  } else {
    c(inner[1, 1], bracket[[2]])
  }
}

explain_interval <- function(result, working, notes, before, after, k) {
  bracket <- notes$bracket
  kept <- kept_bracket(result, working, notes, k)
  values <- list(
    lower = bracket[1], upper = bracket[2], slope = notes$slope, next_lower = kept[1],
    next_upper = kept[2]
  )
  if (is.null(bracket)) {
    earlier <- c(result$f_hist[[1]], working$quantities$f[seq_len(k - 1)])
    best <- if (result$maximize) max(earlier) else min(earlier)
    better <- if (result$maximize) after$f > best else after$f < best
    # The last trial is the vertex, unless that is one of the parabola's three points.
    at_vertex <- !(after$f %in% notes$parabola[-1, 2])
    return(list(values = values, lines = c(
      if (k == 1) say("#.", line_rule_words[[working$rule$name]]),
      if (at_vertex) parabola_lines(result, notes$parabola, "x"),
      say(
        "Trial: $f(#) = #$, which is # than the best so far, $#$.", after$x, after$f,
        if (better) "better" else "no better", best
      ),
      if (!at_vertex) parabola_lines(result, notes$parabola, "x")
    )))
  }
  share <- unname(after$x - bracket[[1]]) / diff(bracket)
  inner <- inner_trials(working, k, bracket)
  tied <- is.null(notes$slope) && !is.null(kept) &&
    abs(diff(inner[, 2])) <= unchanged_value * abs(inner[1, 2])
  reason <- if (!is.null(notes$slope)) {
    say("The slope there is $#$.", notes$slope)
  } else if (nrow(inner) == 2) {
    say(
      "The inner points have $f(#) = #$ and $f(#) = #$.", inner[1, 1], inner[1, 2], inner[2, 1],
      inner[2, 2]
    )
  }
  list(values = values, lines = c(
    say("Bracket: $[#, #]$, of length $#$.", bracket[[1]], bracket[[2]], diff(bracket)),
    say(
      "New point: $x = # + # \\cdot # = #$, where $f = #$.", bracket[[1]], share, diff(bracket),
      after$x, after$f
    ),
    reason,
    if (isTRUE(notes$slope == 0)) {
      say("So this is the optimum, and the search stops.")
    } else if (tied) {
      say("They tie, so either side would do; $[#, #]$ is kept.", kept[[1]], kept[[2]])
    } else if (!is.null(kept)) {
      say(
        "The # side is the better, so $[#, #]$ is kept.",
        if (kept[[1]] == bracket[[1]]) "left" else "right", kept[[1]], kept[[2]]
      )
    }
  ))
}

# The curve with its trials, and below it the brackets, the latest lowest.
interval_scenes <- function(result, view) {
  working <- attr(result, "working")
  bounds <- attr(result, "bounds")
  xlim <- padded_range(c(bounds$lower, bounds$upper), 0.04)
  curve <- backdrop(result, 1, xlim, NULL)$curve
  heights <- padded_range(c(curve[, 2], result$f_hist), 0.05)
  trials <- scene_layer(
    "points", path_of(result, 1), view_colour(result, view), size = 0.9, key = "trial"
  )
  brackets <- noted_throughout(working, "bracket")
  has_bracket <- which(lengths(brackets) == 2 & !duplicated(brackets))
  gap <- 0.04 * diff(heights)
  depth <- gap * min(length(has_bracket) + 1, 11) * (length(has_bracket) > 0)
  function(k) {
    drawn <- utils::head(has_bracket[has_bracket <= c(k, Inf)[[1]]], 10)
    ends <- matrix(as.double(unlist(brackets[drawn])), ncol = 2, byrow = TRUE)
    levels <- heights[[1]] - gap * seq_along(drawn)
    notes <- if (!is.null(k)) noted(working, k)
    kept <- if (!is.null(notes)) kept_bracket(result, working, notes, k)
    band <- function(ends, fill, key) {
      if (is.null(ends)) return(NULL)
      c(
        box_layer(cbind(mean(ends), mean(heights)), diff(ends), diff(heights), NA, fill),
        key_layer(key, fill)
      )
    }
    now <- if (is.null(k)) list(x = result$x_opt, f = result$f_opt) else state_after(result, k)
    list(
      layers = c(
        band(notes$bracket, "grey92", if (is.null(kept)) "bracket now" else "dropped"),
        band(kept, diagram_colours[["chosen_fill"]], "kept"),
        scene_layer("lines", curve, backdrop_colour, size = 2),
        scene_segments(
          "segments", cbind(ends[, 1], levels), cbind(ends[, 2], levels), colour = "grey20",
          size = 3, key = "bracket"
        ),
        parabola_layer(notes$parabola, along_axis(xlim)),
        as_far_as(trials, result, k),
        marker_layer(
          cbind(now$x, now$f), best_colour, 23, key = if (is.null(k)) "best" else "new point"
        )
      ),
      xlim = xlim, ylim = heights - c(depth, 0), xlab = c(names(result$x_opt), "x")[[1]],
      ylab = "f", axes = TRUE
    )
  }
}
