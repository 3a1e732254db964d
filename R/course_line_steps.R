# The working of a line search, and of the methods that use one.

line_rule_words <- c(
  grid = "The grid is walked until a point is no better than the one before",
  full_grid = "Every point of the grid is tried",
  monte_carlo = "Points of the grid are drawn at random",
  golden = "The golden section narrows the interval",
  fibonacci = "Fibonacci's rule narrows the interval",
  bisection = "The interval is halved by the sign of the slope",
  halving = "The step is halved until it improves f, or doubled while it does",
  parabola = "The step is halved or doubled, and then the vertex of a parabola is tried",
  exact = "The first zero of the slope along the line is sought",
  armijo = "The step is shortened until Armijo's condition holds",
  wolfe = paste(
    "The step doubles while it is too short, and then the interval between too short and too long",
    "is halved"
  ),
  weak_wolfe = "A step that is too long is cut back, and one that is too short is extended"
)

# The rule of a run's line search. That of BFGS is not the user's choice, so its steps note it.
line_rule <- function(working, notes) {
  if (is.null(notes$constants)) return(working$rule)
  list(
    name = "weak_wolfe", armijo_constant = notes$constants[[1]],
    wolfe_constant = notes$constants[[2]]
  )
}

# Steepest descent notes no direction of its own.
line_direction <- function(result, notes) {
  if (is.null(notes$direction)) steepest_direction(result, notes$gradient) else notes$direction
}

# All the working of the line search in step k, from the point `before` up to the new point
# `after`: the `lines`, and the `values` for the data frame.
line_search_working <- function(result, working, notes, before, after, k) {
  rule <- line_rule(working, notes)
  direction <- line_direction(result, notes)
  rate <- c(notes$rate, 0)[[1]]
  by_gradient <- is.null(notes$direction)
  along <- if (by_gradient) {
    list(paste(gradient_sign(result), "a \\, \\nabla f(x^(#))"), k - 1)
  } else {
    list("+ a \\, d^(#)", k)
  }
  trials <- if (is.null(notes$tests)) {
    compared_trials(result, notes, before, rate)
  } else {
    tested_trials(result, rule, notes, before, direction, rate)
  }
  solved <- if (rule$name == "exact") step_function_lines(result, before$x, direction, rate)
  reached <- before$x + rate * direction
  update <- if (by_gradient) {
    rate_update(result, rate, notes$gradient, before, reached, k)
  } else {
    say(
      "Update: $x^(#) = x^(#) + a \\, d^(#) = # + # \\cdot @ = #$.", k, k - 1, k, before$x, rate,
      direction, reached
    )
  }
  list(
    lines = c(
      grid_draw_lines(working, k),
      say(
        paste0("Line search on $\\varphi(a) = f(x^(#) ", along[[1]], ")$. #:"), k - 1, along[[2]],
        line_rule_words[[rule$name]]
      ),
      solved,
      if (is.null(solved)) {
        c(trials$lines, ending_lines(result, working, notes, before$x, direction, rate))
      },
      if (rate > 0) c(update, arrival_lines(result, reached, before, after, k, ""))
    ),
    values = list(trials = trials$table, rate = rate),
    fractions = !is.null(solved) && all_fractions(without_noise(
      c(before$x, rate, direction, reached), max(abs(before$x))
    ))
  )
}

# The function of the step as a formula. NULL if there is none, or if `rate` is no zero of its
# slope, as where a bound ends the search.
step_function_lines <- function(result, x, direction, rate) {
  # At the origin, only the step shows how small a rounding error is.
  x <- without_noise(x, max(abs(c(x, rate * direction))))
  f <- objective_formula(result, x)
  if (is.null(f) || rate == 0) return(NULL)
  direction <- without_noise(direction, max(abs(direction)))
  line <- Map(function(from, way) tidied(call("+", from, call("*", way, quote(a)))), x, direction)
  # Multiplied out, a high power would have unwieldy coefficients.
  phi <- tidied(replaced(f, at_point(line)), 2)
  slope <- derivative(phi, "a", 2)
  if (is.null(slope)) return(NULL)
  slopes <- vapply(c(0, rate), function(a) formula_values(list(slope), NULL, list(a = a)), 0)
  if (!isTRUE(abs(slopes[[2]]) <= search_rounding * abs(slopes[[1]]))) return(NULL)
  below <- denominators(rate, 1e5)
  c(
    say("Along the line the point is $#$, so", as.expression(unname(line))),
    say("$\\varphi(a) = #$", phi), say("$\\varphi'(a) = # = 0$", slope),
    say(
      if (is.numeric(derivative(slope, "a"))) {
        "So $a = #$."
      } else {
        "The search finds its root $a = #$."
      },
      if (isTRUE(below > 1000)) {
        call("==", call("/", round(rate * below), below), rate)
      } else {
        as.expression(rate)
      }
    )
  )
}

# What, other than its own rule, has shaped or ended a search: a bound, or the largest rate.
ending_lines <- function(result, working, notes, x, direction, rate) {
  if (rate == 0) return(NULL)
  trials <- trial_table(notes)
  bounds <- attr(result, "bounds")
  if (is.null(bounds)) bounds <- list(lower = -Inf, upper = Inf)
  walls <- ifelse(direction > 0, bounds$upper, bounds$lower)
  meetings <- ((walls - x) / direction)[direction != 0]
  # The rules that shrink an interval never quite try its end.
  reaches <- function(a, limit) a >= limit * (1 - 1e-6)
  if (reaches(rate, max(meetings))) {
    return(say("A bound ends the search: from $a = #$ on, no variable can move.", max(meetings)))
  }
  # The share of the first slope that is left, for the rules that ask for slopes.
  left <- trials[["slope"]][match(rate, trials$a)] / sum(notes$gradient * direction)
  is_open <- rate == max(trials$a) && is.null(notes$tests) && !isTRUE(left <= fraction_rounding) &&
    !(working$rule$name %in% c("halving", "parabola"))
  c(
    if (reaches(max(trials$a), min(meetings))) {
      say("The line meets a bound at $a = #$, which holds back longer trials.", min(meetings))
    },
    if (is_open && reaches(rate, working$most_rate)) {
      say("The cap $a \\leq #$ ends the search; a longer step may be better.", working$most_rate)
    } else if (is_open && working$most_rate == Inf) {
      say("The search gives up there, although $f$ still improves.")
    }
  )
}

trial_table <- function(notes) {
  trials <- if (is.null(notes$trials)) matrix(0, 0, 3) else notes$trials
  working_table(
    trial = seq_len(nrow(trials)), a = trials[, 1], f = trials[, 2],
    slope = if (!all(is.na(trials[, 3]))) trials[, 3]
  )
}

# For the rules that take their best trial.
compared_trials <- function(result, notes, before, rate) {
  table <- trial_table(notes)
  chosen <- which(table$a == rate)[1]
  near <- if (is.na(chosen)) nrow(table) else intersect(chosen + -1:1, table$trial)
  list(table = table, lines = c(
    say_table(cbind(table, " " = ifelse(table$trial %in% chosen, "best", "")), near, 6),
    parabola_lines(result, notes$parabola, "a"),
    if (rate == 0) {
      say("No trial improves on $f = #$, so the point stays.", before$f)
    } else {
      say("The best of # is $a = #$.", counted(nrow(table), "trial"), rate)
    }
  ))
}

# For the rules that accept a trial by Armijo's and Wolfe's conditions.
tested_trials <- function(result, rule, notes, before, direction, rate) {
  trials <- trial_table(notes)
  sign <- 1 - 2 * result$maximize
  limit <- notes$tests[, 1]
  flat <- notes$tests[, 2] == 1
  falls <- is.finite(trials$f) & sign * trials$f <= sign * limit
  chosen <- trials$a == rate
  verdict <- ifelse(falls & !is.na(flat) & sign * notes$trials[, 3] < 0, "too short", "too long")
  verdict[falls & is.na(flat)] <- "no gain"
  verdict[chosen] <- "taken"
  words <- function(holds) ifelse(is.na(holds), "", ifelse(holds, "holds", "fails"))
  table <- working_table(
    trial = trials$trial, a = trials$a, f = trials$f, limit = limit, Armijo = words(falls),
    slope = trials[["slope"]], curvature = if (!is.null(rule$wolfe_constant)) words(flat),
    step = verdict
  )
  list(table = table, lines = c(
    condition_lines(result, rule, before$f, sum(notes$gradient * direction)),
    if (rule$name == "weak_wolfe") bfgs_trial_lines(notes),
    if (rule$name == "weak_wolfe" && is_outside(result, before$x + max(trials$a) * direction)) {
      say("Where a bound cuts a step back, the limit is for what is left, and it alone decides.")
    },
    say_table(table, c(which(chosen), nrow(table))),
    if (rate == 0) {
      say("No trial improves enough on $f = #$, so the point stays.", before$f)
    } else if (any(chosen & !flat, na.rm = TRUE)) {
      say("No trial meets both conditions, so $a = #$ is taken, which meets Armijo's.", rate)
    } else {
      say("So $a = #$.", rate)
    }
  ))
}

condition_lines <- function(result, rule, value, slope) {
  signs <- if (result$maximize) c("\\geq", "\\leq") else c("\\leq", "\\geq")
  sigma <- rule$wolfe_constant
  c(
    say("At the start $\\varphi(0) = #$, and the slope is $\\varphi'(0) = #$.", value, slope),
    say(
      paste(
        "Armijo's condition sets a limit: $\\varphi(a)", signs[[1]],
        "\\varphi(0) + c \\, a \\, \\varphi'(0) = # + # \\cdot a \\cdot @$."
      ),
      value, rule$armijo_constant, slope
    ),
    switch(rule$name,
      wolfe = say(
        paste(
          "Curvature condition: $\\lvert \\varphi'(a) \\rvert \\leq \\sigma \\,",
          "\\lvert \\varphi'(0) \\rvert = # \\cdot # = #$."
        ),
        sigma, abs(slope), sigma * abs(slope)
      ),
      weak_wolfe = say(
        paste(
          "Curvature condition: $\\varphi'(a)", signs[[2]],
          "\\sigma \\, \\varphi'(0) = # \\cdot @ = #$."
        ),
        sigma, slope, sigma * slope
      )
    )
  )
}

# `nodes` has a row for each of three evenly spaced points of the `variable`, with its value.
parabola_lines <- function(result, nodes, variable) {
  if (is.null(nodes)) return(NULL)
  start <- nodes[1, 1]
  h <- nodes[2, 1] - start
  f <- nodes[, 2]
  A <- sum(c(1, -2, 1) * f) / (2 * h^2)
  B <- sum(c(-3, 4, -1) * f) / (2 * h)
  t <- if (start == 0) variable else "t"
  c(
    say(
      paste0("At $", variable, " = #$, spaced by $h = #$, the values $(p, q, r)$ are $#$."),
      nodes[, 1], h, f
    ),
    say(
      paste0(
        "Their parabola $A ", t, "^2 + B ", t, " + C$",
        if (start != 0) ", where $t$ is the distance from the first,",
        " has $A = (p - 2 q + r) / (2 h^2) = #$, $B = (4 q - 3 p - r) / (2 h) = #$ and $C = p = #$."
      ),
      A, B, f[[1]]
    ),
    if (!isTRUE(if (result$maximize) A < 0 else A > 0)) {
      say("It has no #.", goal_word(result$maximize))
    } else if (start == 0) {
      say(paste0("Its vertex is at $", variable, " = -B / (2 A) = #$."), -B / (2 * A))
    } else {
      say(
        paste0("Its vertex is at $", variable, " = # - B / (2 A) = #$."), start, start - B / (2 * A)
      )
    }
  )
}

# Each trial of the Monte Carlo search takes one draw, so long as the record holds them all.
grid_draw_lines <- function(working, k) {
  if (is.null(working[["draws"]])) return(NULL)
  count <- working$rule$samples
  if (any(lengths(noted_throughout(working, "trials"))[seq_len(k)] != 3 * count)) return(NULL)
  numbers <- (k - 1) * count + seq_len(count)
  u <- working$draws[numbers]
  among <- working$rule$points - count + seq_len(count)
  say_table(working_table(
    draw = numbers, u = u, "among the first" = among, "point of the grid" = 1 + floor(u * among)
  ))
}

explain_steepest <- function(result, working, notes, before, after, k) {
  search <- line_search_working(result, working, notes, before, after, k)
  list(
    lines = c(gradient_lines(result, notes, before, k), search$lines),
    values = c(list(gradient = by_variable(notes$gradient, result)), search$values),
    fractions = search$fractions
  )
}

explain_conjugate <- function(result, working, notes, before, after, k) {
  search <- line_search_working(result, working, notes, before, after, k)
  steepest <- if (result$maximize) "g" else "-g"
  conjugate <- !is.null(notes$beta) && is.null(notes$restart)
  last <- noted(working, k - 1)
  lines <- c(
    gradient_lines(result, notes, before, k, "g"),
    if (k > 1) beta_lines(result, working, notes, last),
    if (conjugate) {
      say(
        paste0("Direction: $d^(#) = ", steepest, " + \\beta \\, d^(#) = # + # \\cdot @ = #$."),
        k, k - 1, steepest_direction(result, notes$gradient), notes$beta, last$direction,
        notes$direction
      )
    } else {
      say(paste0("Direction: $d^(#) = ", steepest, " = #$."), k, notes$direction)
    },
    if (all(notes$direction == 0)) say("It is zero, so the point stays.") else search$lines
  )
  list(lines = lines, fractions = search$fractions, values = c(
    list(
      gradient = by_variable(notes$gradient, result), beta = if (conjugate) notes$beta else 0,
      direction = by_variable(notes$direction, result)
    ),
    search$values
  ))
}

beta_lines <- function(result, working, notes, last) {
  if (is.null(notes$beta)) {
    reason <- if (last$action != "moved") {
      "The last direction led to no better point"
    } else if (!is.null(attr(result, "bounds"))) {
      "The last step reached or left a bound"
    } else {
      "The last gradient is too small to divide by"
    }
    return(say("#, so the method restarts.", reason))
  }
  below <- sum(last$gradient^2)
  formula <- switch(working$update,
    polak_ribiere = "Polak-Ribiere: $\\beta = g^\\top (g - q) / (q^\\top q)",
    fletcher_reeves = "Fletcher-Reeves: $\\beta = g^\\top g / (q^\\top q)"
  )
  c(
    say(
      paste("The gradient before it was $q = #$.", formula, "= # / # = #$."), last$gradient,
      notes$beta * below, below, notes$beta
    ),
    if (notes$beta <= 0) {
      say("That is not positive, so the method restarts.")
    } else if (!is.null(notes$restart)) {
      say("With it the direction would not improve $f$, so the method restarts.")
    }
  )
}
