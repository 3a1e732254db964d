# Which working and picture a local method has, and the lines that these methods share.

descent_walkthrough <- function(result) {
  working <- attr(result, "working")
  kind <- working_kind(result)
  explainer <- switch(kind,
    gradient = explain_gradient, steepest = explain_steepest, newton = explain_newton,
    broyden = explain_broyden, root = explain_root, interval = explain_interval,
    update = explain_update, minibatch = explain_epoch, conjugate = explain_conjugate,
    penalty = explain_penalty, bfgs = explain_bfgs, nelder_mead = explain_nelder_mead
  )
  explain <- if (!is.null(explainer)) {
    function(notes, before, after, k) {
      if (length(notes) == 3 && notes$action == "stuck") {
        return(list(lines = say("The point no longer changes: $x^(#) = #$.", k, after$x)))
      }
      step <- explainer(result, working, notes, before, after, k)
      if (k == 1) step$lines <- c(derivative_lines(result, notes, before$x), step$lines)
      step
    }
  }
  scenes <- switch(kind,
    interval = interval_scenes, root = root_scenes, penalty = penalty_scenes,
    nelder_mead = nelder_mead_scenes, descent_scenes
  )
  iterative_walkthrough(result, explain, function(view) scenes(result, view))
}

objective_formula <- function(result, x) {
  if (identical(result[["engine"]], "compiled")) formulas_of(attr(result, "objective"), x)[[1]]
}

# The derivatives that the first step uses, as formulas. NULL unless those give its numbers, which
# the user's own `gradient` or a bound may change.
derivative_lines <- function(result, notes, x) {
  if (is.null(notes[["gradient"]])) return(NULL)
  f <- objective_formula(result, x)
  slopes <- gradient_formulas(f, length(x))
  agree <- function(formulas, numbers) {
    length(formulas) > 0 && isTRUE(all.equal(formula_values(formulas, x), as.vector(numbers)))
  }
  if (!agree(slopes, notes$gradient)) return(NULL)
  hessian <- if (!is.null(notes[["hessian"]])) hessian_formulas(slopes)
  problem <- list(named = naming(x), hessian = if (agree(hessian, notes$hessian)) hessian)
  c(
    say("The derivatives of $f = #$ are", problem$named(f)), partial_lines(problem, slopes),
    hessian_lines(problem)
  )
}

by_variable <- function(values, result) {
  if (!is.null(values)) stats::setNames(values, variable_names(result$x_opt))
}

# Downhill is minus the gradient, unless the run maximises.
gradient_sign <- function(result) if (result$maximize) "+" else "-"

# The direction in which f improves fastest.
steepest_direction <- function(result, gradient) (2 * result$maximize - 1) * gradient

on_bound <- function(result, x) {
  bounds <- attr(result, "bounds")
  if (is.null(bounds)) FALSE else x == bounds$lower | x == bounds$upper
}

is_outside <- function(result, x) breaks_bounds(x, attr(result, "bounds"))

held_words <- function(result, values, x) {
  if (any(values == 0 & on_bound(result, x))) ", with 0 where a bound holds a variable"
}

# `symbol` is what the later lines call the gradient.
gradient_lines <- function(result, notes, before, k, symbol = NULL) {
  say(
    paste0(
      "Gradient: $", symbol, if (!is.null(symbol)) " = ", "\\nabla f(x^(#)) = #$",
      held_words(result, notes$gradient, before$x), "."
    ),
    k - 1, notes$gradient
  )
}

# What follows the formula's answer `reached`: the bounds, and the new value.
arrival_lines <- function(result, reached, before, after, k, if_worse) {
  c(
    if (is_outside(result, reached)) {
      say("That lies beyond a bound, so it is moved back to $x^(#) = #$.", k, after$x)
    },
    value_change(result, before, after, if_worse)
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
