# The working of gradient descent and its updates.

explain_gradient <- function(result, working, notes, before, after, k) {
  sign <- gradient_sign(result)
  size <- sqrt(sum(notes$gradient^2))
  scale <- if (working$normalize && size > 0) size else 1
  reached <- before$x + working$rate * steepest_direction(result, notes$gradient) / scale
  update <- if (working$normalize) {
    say(
      paste0(
        "Update: $x^(#) = x^(#) ", sign, " a \\nabla f / \\lVert \\nabla f \\rVert = # ", sign,
        " # \\cdot @ / # = #$."
      ),
      k, k - 1, before$x, working$rate, notes$gradient, size, reached
    )
  } else {
    rate_update(result, working$rate, notes$gradient, before, reached, k)
  }
  list(
    lines = c(
      gradient_lines(result, notes, before, k), update,
      arrival_lines(
        result, reached, before, after, k, ": the step overshot, but a fixed rate takes it anyway"
      )
    ),
    values = list(gradient = by_variable(notes$gradient, result), rate = working$rate)
  )
}

# What an update remembered before step k, which is zero at first.
remembered <- function(working, k, name) {
  if (k == 1) 0 * noted(working, 1)[[name]] else noted(working, k - 1)[[name]]
}

explain_update <- function(result, working, notes, before, after, k) {
  has_velocity <- !is.null(notes$velocity)
  reached <- before$x + notes$move
  lines <- c(
    if (working$update == "nesterov" && k > 1) {
      look_ahead_lines(result, working, notes, before, k)
    } else {
      gradient_lines(result, notes, before, k, "g")
    },
    if (has_velocity) {
      velocity_lines(result, working, notes, before, reached, k)
    } else {
      adaptive_lines(result, working, notes, before, reached, k)
    },
    arrival_lines(result, reached, before, after, k, ": the step is taken without a test")
  )
  vectors <- c(
    "ahead", "gradient", "velocity", "mean", "squares", "corrected_mean", "corrected_squares"
  )
  values <- lapply(notes[intersect(vectors, names(notes))], by_variable, result)
  list(lines = lines, values = c(values, rate = working$rate))
}

look_ahead_lines <- function(result, working, notes, before, k) {
  velocity <- remembered(working, k, "velocity")
  ahead <- before$x + working$momentum_decay * velocity
  used <- if (is.null(notes$ahead)) before$x else notes$ahead
  c(
    say(
      "Look ahead: $x^(#) + \\beta \\, v^(#) = # + # \\cdot @ = #$.", k - 1, k - 1, before$x,
      working$momentum_decay, velocity, ahead
    ),
    if (is_outside(result, ahead)) say("That lies beyond a bound, and is moved to $#$.", used),
    say(
      paste0("Gradient there: $g = #$", held_words(result, notes$gradient, used), "."),
      notes$gradient
    )
  )
}

velocity_lines <- function(result, working, notes, before, reached, k) {
  sign <- gradient_sign(result)
  c(
    say(
      paste(
        "Velocity: $v^(#) = \\beta \\, v^(#)", sign, "a \\, g = # \\cdot @", sign,
        "# \\cdot @ = #$."
      ),
      k, k - 1, working$momentum_decay, remembered(working, k, "velocity"), working$rate,
      notes$gradient, notes$velocity
    ),
    say("Update: $x^(#) = x^(#) + v^(#) = # + @ = #$.", k, k - 1, k, before$x, notes$move, reached)
  )
}

adaptive_lines <- function(result, working, notes, before, reached, k) {
  sign <- gradient_sign(result)
  squares <- remembered(working, k, "squares")
  gamma <- working$square_decay
  beta <- working$momentum_decay
  is_adam <- working$update == "adam"
  above <- if (is_adam) notes$corrected_mean else notes$gradient
  below <- working$update_epsilon + sqrt(if (is_adam) notes$corrected_squares else notes$squares)
  c(
    if (is_adam) {
      say(
        paste(
          "Mean gradient: $v^(#) = \\beta \\, v^(#) + (1 - \\beta) \\, g =",
          "# \\cdot @ + # \\cdot @ = #$."
        ),
        k, k - 1, beta, remembered(working, k, "mean"), 1 - beta, notes$gradient, notes$mean
      )
    },
    if (is.null(gamma)) {
      say(
        "Sum of squares: $s^(#) = s^(#) + g^2 = # + # = #$.", k, k - 1, squares, notes$gradient^2,
        notes$squares
      )
    } else {
      say(
        paste(
          "Mean square: $s^(#) = \\gamma \\, s^(#) + (1 - \\gamma) \\, g^2 =",
          "# \\cdot # + # \\cdot # = #$."
        ),
        k, k - 1, gamma, squares, 1 - gamma, notes$gradient^2, notes$squares
      )
    },
    if (is_adam) {
      say(
        paste(
          "Corrected for the start at zero, with $k = #$: $V = v^(#) / (1 - \\beta^k) = #$ and",
          "$S = s^(#) / (1 - \\gamma^k) = #$."
        ),
        k, k, notes$corrected_mean, k, notes$corrected_squares
      )
    },
    say(
      paste0(
        "Update, entry by entry and with $\\varepsilon = #$: $x^(#) = x^(#) ", sign, " a \\, ",
        if (is_adam) "V / (\\varepsilon + \\sqrt{S})" else "g / (\\varepsilon + \\sqrt{s})",
        " = # ", sign, " # \\cdot @ / # = #$."
      ),
      working$update_epsilon, k, k - 1, before$x, working$rate, above, below, reached
    )
  )
}

explain_epoch <- function(result, working, notes, before, after, k) {
  batches <- notes$batches
  table <- working_table(
    batch = seq_len(nrow(batches)), cases = batches[, 1], loss = batches[, 2],
    gradient = batches[, 3], move = batches[, 4]
  )
  list(
    heading = "an epoch",
    lines = c(
      say(
        paste(
          "The # are shuffled, and each batch of them makes one update of the weights (#,",
          "$a = #$). The table has the batch's own loss, and the lengths of its gradient and of",
          "the move:"
        ),
        counted(sum(batches[, 1]), "case"), update_titles[[working$update]], working$rate
      ),
      say_table(table, nrow(table), 6),
      say("Then $f$, the loss on all the cases, is computed."),
      value_change(result, before, after, ": no batch sees the whole loss")
    ),
    values = list(batches = table, rate = working$rate)
  )
}
