# The working of Newton's and Broyden's methods.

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
  inverse <- values$inverse <- newton_inverse(result, notes, before)
  lines <- c(
    lines, say("Hessian: $H = #$", notes$hessian), curvature_lines(result, working, notes),
    newton_step_lines(result, notes, inverse, before, k),
    if (safeguarded) {
      safeguard_lines(result, notes, before, after, k)
    } else {
      newton_update(result, working$damping, notes$direction, before, after, k)
    }
  )
  list(lines = lines, values = values)
}

# The most variables for which a matrix is inverted by hand.
most_inverted <- 4

# The inverse that gives the step, or NULL if it is large or the step was found in another way.
newton_inverse <- function(result, notes, before) {
  size <- length(notes$gradient)
  held <- !is.null(held_words(result, notes$gradient, before$x))
  if (size > most_inverted || held || isTRUE(notes$definite == 0)) return(NULL)
  system <- notes$hessian + diag(c(notes$ridge, 0)[[1]], size)
  inverse <- tryCatch(solve(system), error = function(e) NULL)
  if (is.null(inverse)) return(NULL)
  # The recorded step is a difference of two points, and has their rounding.
  error <- abs(drop(inverse %*% notes$gradient) + notes$direction)
  allowed <- sqrt(.Machine$double.eps) * max(abs(notes$direction)) + unchanged_value * abs(before$x)
  if (isTRUE(all(error <= allowed))) inverse
}

newton_step_lines <- function(result, notes, inverse, before, k) {
  changed <- if (isTRUE(notes$definite == 0) || !is.null(notes$ridge)) " with that change" else ""
  if (is.null(inverse)) {
    held <- !is.null(held_words(result, notes$gradient, before$x))
    return(say(
      "Newton's step solves $H d = -\\nabla f(x^(#))$##: $d = #$.", k - 1, changed,
      if (held) " in the variables that no bound holds" else "", notes$direction
    ))
  }
  c(
    say("Inverse#: $H^{-1} = #$", changed, inverse),
    say("Newton's step: $d = -H^{-1} \\, \\nabla f(x^(#)) = #$.", k - 1, notes$direction)
  )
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
