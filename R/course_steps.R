# The working of the descent methods and Newton's methods.

descent_walkthrough <- function(result) {
  working <- attr(result, "working")
  kind <- c(working$kind, "")[[1]]
  explainer <- switch(kind,
    gradient = explain_gradient, steepest = explain_steepest, newton = explain_newton,
    broyden = explain_broyden, root = explain_root, interval = explain_interval
  )
  explain <- if (!is.null(explainer)) {
    function(notes, before, after, k) {
      if (length(notes) == 3 && notes$action == "stuck") {
        return(list(lines = say("The point no longer changes: $x^(#) = #$.", k, after$x)))
      }
      explainer(result, working, notes, before, after, k)
    }
  }
  scenes <- switch(kind, interval = interval_scenes, root = root_scenes, descent_scenes)
  iterative_walkthrough(result, explain, function(view) scenes(result, view))
}

by_variable <- function(values, result) {
  if (!is.null(values)) stats::setNames(values, variable_names(result$x_opt))
}

# Downhill is minus the gradient, unless the run maximises.
gradient_sign <- function(result) if (result$maximize) "+" else "-"

gradient_lines <- function(result, notes, before, k) {
  bounds <- attr(result, "bounds")
  held <- any(notes$gradient == 0 & (before$x == bounds$lower | before$x == bounds$upper))
  say(
    paste0(
      "Gradient: $\\nabla f(x^(#)) = #$", if (held) ", with 0 where a bound holds a variable", "."
    ),
    k - 1, notes$gradient
  )
}

# What follows the formula's answer `reached`: the bounds, and the new value.
arrival_lines <- function(result, reached, before, after, k, if_worse) {
  bounds <- attr(result, "bounds")
  c(
    if (any(reached < bounds$lower, reached > bounds$upper, na.rm = TRUE)) {
      say("That lies beyond a bound, so it is moved back to $x^(#) = #$.", k, after$x)
    },
    value_change(result, before, after, if_worse)
  )
}

explain_gradient <- function(result, working, notes, before, after, k) {
  sign <- gradient_sign(result)
  size <- sqrt(sum(notes$gradient^2))
  scale <- if (working$normalize && size > 0) size else 1
  reached <- before$x + (2 * result$maximize - 1) * working$rate * notes$gradient / scale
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

rate_update <- function(result, rate, gradient, before, reached, k) {
  sign <- gradient_sign(result)
  say(
    paste0(
      "Update: $x^(#) = x^(#) ", sign, " a \\, \\nabla f(x^(#)) = # ", sign, " # \\cdot @ = #$."
    ),
    k, k - 1, k - 1, before$x, rate, gradient, reached
  )
}

line_rule_words <- c(
  grid = "The grid is walked until a point is no better than the one before",
  full_grid = "Every point of the grid is tried",
  monte_carlo = "Points of the grid are drawn at random",
  golden = "The golden section narrows the interval",
  fibonacci = "Fibonacci's rule narrows the interval",
  bisection = "The interval is halved by the sign of the slope",
  halving = "The step is halved until it improves f, or doubled while it does",
  parabola = "The step is halved or doubled, and then the vertex of a parabola is tried",
  exact = "The slope along the line is brought to zero"
)

explain_steepest <- function(result, working, notes, before, after, k) {
  trials <- if (is.null(notes$trials)) matrix(0, 0, 3) else notes$trials
  rate <- c(notes$rate, 0)[[1]]
  chosen <- which(trials[, 1] == rate)[1]
  near <- if (is.na(chosen)) nrow(trials) else intersect(chosen + -1:1, seq_len(nrow(trials)))
  table <- working_table(
    trial = seq_len(nrow(trials)), a = trials[, 1], f = trials[, 2],
    slope = if (!all(is.na(trials[, 3]))) trials[, 3]
  )
  marked <- cbind(table, " " = ifelse(table$trial %in% chosen, "best", ""))
  reached <- before$x + (2 * result$maximize - 1) * rate * notes$gradient
  decision <- if (rate == 0) {
    say("No trial improves on $f = #$, so the point stays.", before$f)
  } else {
    c(
      say("The best of # is $a = #$.", counted(nrow(trials), "trial"), rate),
      rate_update(result, rate, notes$gradient, before, reached, k),
      arrival_lines(result, reached, before, after, k, "")
    )
  }
  list(
    lines = c(
      gradient_lines(result, notes, before, k),
      say(
        paste0(
          "Line search on $\\varphi(a) = f(x^(#) ", gradient_sign(result),
          " a \\, \\nabla f(x^(#)))$. #:"
        ),
        k - 1, k - 1, line_rule_words[[working$rule$name]]
      ),
      say_table(marked, near, 6), decision
    ),
    values = list(gradient = by_variable(notes$gradient, result), trials = table, rate = rate)
  )
}

explain_newton <- function(result, working, notes, before, after, k) {
  lines <- gradient_lines(result, notes, before, k)
  values <- list(
    gradient = by_variable(notes$gradient, result), hessian = notes$hessian,
    direction = by_variable(notes$direction, result)
  )
  if (is.null(notes$direction) && !is.null(notes$hessian)) {
    lines <- c(
      lines, say("Hessian: $H = #$", notes$hessian), say("It is singular, so there is no step.")
    )
    return(list(lines = lines, values = values))
  }
  if (is.null(notes$direction)) {
    return(list(
      lines = c(lines, say("The gradient is zero, so the point stays.")), values = values
    ))
  }
  safeguarded <- !is.null(notes$definite)
  lines <- c(
    lines, say("Hessian: $H = #$", notes$hessian), curvature_lines(result, working, notes),
    say(
      "Newton's step solves $H d = -\\nabla f(x^(#))$#: $d = #$.", k - 1,
      if (isTRUE(notes$definite == 0) || !is.null(notes$ridge)) " with that change" else "",
      notes$direction
    ),
    if (safeguarded) {
      safeguard_lines(result, notes, before, after, k)
    } else {
      newton_update(result, working$damping, notes$direction, before, after, k)
    }
  )
  list(lines = lines, values = values)
}

newton_update <- function(result, share, direction, before, after, k) {
  reached <- before$x + share * direction
  c(
    if (share == 1) {
      say("Update: $x^(#) = x^(#) + d = # + @ = #$.", k, k - 1, before$x, direction, reached)
    } else {
      say(
        "Update: $x^(#) = x^(#) + # \\, d = # + # \\cdot @ = #$.", k, k - 1, share, before$x, share,
        direction, reached
      )
    },
    arrival_lines(result, reached, before, after, k, ", since the step is taken without a test")
  )
}

curvature_lines <- function(result, working, notes) {
  if (!all(is.finite(notes$hessian))) {
    return(say("It is not finite, so the identity takes its place."))
  }
  eigenvalues <- eigen(notes$hessian, symmetric = TRUE, only.values = TRUE)$values
  sought <- if (result$maximize) c("negative", "maximum") else c("positive", "minimum")
  wrong_way <- any(if (result$maximize) eigenvalues > 0 else eigenvalues < 0)
  c(
    if (wrong_way && length(eigenvalues) == 1) {
      say("It is not #, so the quadratic model has no #.", sought[[1]], sought[[2]])
    } else if (wrong_way) {
      say(
        "Its eigenvalues $#$ are not all #, so the quadratic model has no #.", eigenvalues,
        sought[[1]], sought[[2]]
      )
    },
    if (isTRUE(notes$definite == 0)) say("The safeguard makes each eigenvalue #.", sought[[1]]),
    if (!is.null(notes$ridge)) {
      say(
        "As $\\lvert \\det H \\rvert$ is below $#$, the ridge $#$ is added to its diagonal.",
        working$ridge_below, notes$ridge
      )
    }
  )
}

safeguard_lines <- function(result, notes, before, after, k) {
  if (notes$action != "moved") return(say("No part of it improves $f$, so the point stays."))
  moved <- after$x - before$x
  share <- sum(moved * notes$direction) / sum(notes$direction^2)
  if (!isTRUE(all.equal(unname(moved), share * notes$direction, tolerance = 1e-4))) {
    return(c(
      say("The safeguard leaves that line, for $x^(#) = #$.", k, after$x),
      value_change(result, before, after)
    ))
  }
  share <- signif(share, 6)
  c(
    if (share < 1) say("The step is shortened to a share that improves $f$ enough."),
    newton_update(result, share, notes$direction, before, after, k)
  )
}

explain_broyden <- function(result, working, notes, before, after, k) {
  estimate <- if (!is.null(notes$inverted)) {
    say("The inverse of the Hessian is computed: $B = H^{-1} = #$", notes$inverse)
  } else {
    c(
      say(
        "The last step was $s = #$, and it changed the gradient by $y = #$.",
        before$x - state_after(result, k - 2)$x, notes$gradient - noted(working, k - 1)$gradient
      ),
      say(
        paste(
          "Broyden's update makes the inverse fit them:",
          "$B + (s - B y) \\, s^\\top B / (s^\\top B y)$."
        )
      ),
      say("So now $B = #$", notes$inverse)
    )
  }
  direction <- -drop(notes$inverse %*% notes$gradient)
  list(
    lines = c(
      gradient_lines(result, notes, before, k), estimate,
      say("Step: $d = -B \\, \\nabla f(x^(#)) = #$.", k - 1, direction),
      newton_update(result, 1, direction, before, after, k)
    ),
    values = list(
      gradient = by_variable(notes$gradient, result), inverse = notes$inverse,
      direction = by_variable(direction, result)
    )
  )
}

root_value_lines <- function(after, size) {
  if (is.finite(after$f)) {
    say(paste0("There $", size, " = #$."), after$f)
  } else {
    say("There $f$ is not finite.")
  }
}

explain_root <- function(result, working, notes, before, after, k) {
  direction <- after$x - before$x
  slope <- notes$jacobian
  lines <- if (notes$action == "stayed") {
    c(
      say("Value: $f(x^(#)) = #$.", k - 1, notes$residuals), say("Derivative: $#$", slope),
      say("That has no inverse, so there is no step.")
    )
  } else if (length(direction) == 1) {
    c(
      say(
        "Value and slope: $f(x^(#)) = #$ and $f'(x^(#)) = #$.", k - 1, notes$residuals, k - 1,
        slope[[1]]
      ),
      say(
        "The tangent is zero at $x^(#) = x^(#) - f(x^(#)) / f'(x^(#)) = # - @ / @ = #$.",
        k, k - 1, k - 1, k - 1, before$x, notes$residuals, slope[[1]], after$x
      ),
      root_value_lines(after, "\\lvert f \\rvert")
    )
  } else {
    c(
      say("Values: $f(x^(#)) = #$.", k - 1, notes$residuals), say("Jacobian: $J = #$", slope),
      say("The step solves $J d = -f(x^(#))$: $d = #$.", k - 1, direction),
      say("Update: $x^(#) = x^(#) + d = #$.", k, k - 1, after$x),
      root_value_lines(after, "\\lVert f \\rVert")
    )
  }
  list(lines = lines, values = list(
    value = notes$residuals, derivative = if (length(slope) == 1) slope[[1]] else slope,
    direction = by_variable(direction, result)
  ))
}
