# Exercises that ask for the first steps of an iterative method.

gradient_topic <- function() {
  list(
    title = "Gradient steps",
    forms = list(
      one_variable = function() draw_gradient_steps(draw_curved_terms(1), 1),
      quadratic = function() draw_convex_gradient_steps(pick(2:3), FALSE),
      polynomial = function() draw_gradient_steps(draw_curved_terms(2), 2),
      ascent = function() draw_convex_gradient_steps(2, TRUE)
    ),
    question = function(data, solver) {
      c(
        iteration_lines(data, data$x, paste("gradient", descent_word(data))),
        say("The learning rate is $a = #$. Give each point and its value.", data$a)
      )
    },
    asked = iterate_blanks
  )
}

descent_word <- function(data) if (data$maximize) "ascent" else "descent"

iteration_lines <- function(data, start, method) {
  say(
    "Take # of # on $f(x) = #$, towards #, from $x^(#) = #$.", counted(data$K - 1, "step"), method,
    function_formulas(data$f, start)[[1]], if (data$maximize) "higher values" else "lower values",
    0, start
  )
}

iterate_blanks <- function(answer) {
  steps <- lapply(seq_len(nrow(answer$x_hist) - 1), function(k) {
    c(
      if (!is.null(answer$a_k)) blank(paste("The learning rate of step", k), answer$a_k[[k]]),
      blank(paste("The point after step", k), answer$x_hist[k + 1, ])
    )
  })
  c(unlist(steps, recursive = FALSE), blank("The last value of $f$", answer$f))
}

# Values of f as fractions, with NA for those that are too long to work out by hand.
tidy_values <- function(values) {
  values <- as_fractions(values, 64)
  replace(values, which(abs(values) * denominators(values, 64) > 500), NA)
}

# `terms` are those of the function to be minimised. Every step must improve it, in tidy numbers.
descent_variant <- function(solver, terms, maximize, x, ...) {
  if (!has_small_coefficients(terms)) return(NULL)
  f <- polynomial_function(if (maximize) -terms else terms)
  data <- list(f = f, x = x + 0, ..., maximize = maximize)
  run <- do.call(solver, data)
  points <- as_fractions(unname(run$x_hist))
  values <- tidy_values(run$f_hist)
  gains <- diff(if (maximize) values else -values)
  if (anyNA(c(points, values)) || length(gains) < data$K - 1 || any(gains <= 0)) return(NULL)
  found <- variant(solver, data, x_hist = points, x = points[data$K, ], f = values[[data$K]])
  if (solver == "steepest_descent") found$answer$a_k <- as_fractions(run$a_k[-1], 40)
  if (!anyNA(found$answer$a_k)) found
}

# The first step ends at a whole point, and the second is no longer.
draw_gradient_steps <- function(terms, size, maximize = FALSE) {
  x <- pick(-3:3, size)
  step <- pick_nonzero(2, size)
  slopes <- lapply(list(x, x - step), function(at) polynomial_derivatives(terms, at)$gradient)
  # The inverse learning rates, and the second step that each would give.
  slowness <- c(2, 3, 4, 5, 10)
  second <- step + outer(slopes[[2]] - slopes[[1]], slowness, "/")
  slowness <- slowness[colSums(second^2) <= sum(step^2)]
  if (length(slowness) == 0) return(NULL)
  slowness <- pick(slowness)
  constant <- if (size == 1) pick(-9:9) else 0
  terms <- c(terms, linear_terms(slowness * step - slopes[[1]], constant))
  descent_variant("gradient_descent", terms, maximize, x, a = 1 / slowness, K = 3)
}

draw_convex_gradient_steps <- function(size, maximize) {
  draw_gradient_steps(quadratic_terms(draw_convex_hessian(size)), size, maximize)
}

steepest_topic <- function() {
  list(
    title = "Steepest steps",
    forms = list(
      exact = function() draw_exact_steps(FALSE), ascent = function() draw_exact_steps(TRUE),
      grid = function() draw_searched_steps("grid"),
      halving = function() draw_searched_steps("halving")
    ),
    question = steepest_question, asked = iterate_blanks
  )
}

steepest_question <- function(data, solver) {
  c(
    iteration_lines(data, data$x, paste("steepest", descent_word(data))),
    say_joined(c(
      "Each step goes from $x$ to $x", gradient_sign(data), "a \\, \\nabla f(x)$.",
      if (data$search == "exact") "Find the best learning rate $a$ exactly."
    )),
    switch(data$search,
      grid = say_joined(
        c(
          "Try the learning rates $a$ in the order $#$. Stop at the first that is no better than",
          "the one before, and take the best so far."
        ),
        data$a * seq_len(data$g) / data$g
      ),
      halving = say_joined(c(
        "Try $a = 1$. If the new point is not strictly better than $x$, halve the learning rate",
        "until it is. Otherwise double the rate for as long as that gives a better point still."
      ))
    ),
    say("Give each learning rate, each point and its value.")
  )
}

draw_exact_steps <- function(maximize) {
  repeat {
    H <- draw_convex_hessian(2, 1:4)
    gradient <- pick(-8:8, 2)
    # In two variables, the second gradient is at right angles to the first.
    across <- c(-gradient[[2]], gradient[[1]])
    rates <- sum(gradient^2) / c(gradient %*% H %*% gradient, across %*% H %*% across)
    first <- rates[[1]] * gradient
    second <- rates[[2]] * drop(gradient - H %*% first)
    moves <- any(gradient != 0) && any(abs(second) > 0.01)
    if (moves && !anyNA(as_fractions(c(first, first + second)))) break
  }
  x <- pick(-4:4, 2)
  terms <- quadratic_with_gradient(H, x, gradient)
  descent_variant("steepest_descent", terms, maximize, x, K = 3, search = "exact")
}

draw_searched_steps <- function(search) {
  H <- draw_convex_hessian(2)
  x <- pick(-4:4, 2)
  terms <- quadratic_with_gradient(H, x, pick(c(2, 4)) * pick_nonzero(3, 2))
  grid <- if (search == "grid") list(a = pick(c(1, 1 / 2)), g = pick(4:6))
  found <- do.call(
    descent_variant, c(list("steepest_descent", terms, FALSE, x, K = 3, search = search), grid)
  )
  if (is.null(found)) return(NULL)
  # Along a step, f is a parabola with its vertex at this learning rate.
  steps <- diff(found$answer$x_hist)
  rates <- found$answer$a_k
  vertex <- rowSums(steps^2) / rowSums(steps %*% H * steps)
  # Two trials tie if it lies midway: between grid points, or between 0 and twice the rate.
  tying <- if (search == "grid") grid$a / grid$g / 2 else 0
  if (all(abs(abs(vertex - rates) - tying) > fraction_rounding, rates < min(grid$a, 1))) found
}

newton_topic <- function() {
  list(
    title = "Newton steps",
    forms = list(
      one_variable = function() draw_newton_steps(1),
      quadratic = function() draw_newton_quadratic(1),
      polynomial = function() draw_newton_steps(2),
      damped = function() draw_newton_quadratic(pick(c(1 / 2, 1 / 3, 2 / 3)))
    ),
    question = function(data, solver) {
      c(
        iteration_lines(data, data$x, "Newton's method"),
        if (data$damping == 1) {
          say("Take each step in full, with no line search.")
        } else {
          say("Damp the method: multiply each Newton step by $#$.", data$damping)
        },
        say("Give each point and its value.")
      )
    },
    asked = iterate_blanks
  )
}

# The whole starts `x`, and the `linear` terms to add, for which Newton's first step ends at a whole
# point and the second is tidy. The Hessian is positive definite before both. The second is under
# half as long as the first, since otherwise there is seldom a minimum ahead.
newton_openings <- function(terms, size) {
  # A single variable gets a second, which stays at 0, so that one set of formulas serves both.
  ranges <- list(list(-6:6, 0, c(-4:-1, 1:4), 0), list(-3:3, -3:3, c(-2:-1, 1:2), c(-2:-1, 1:2)))
  grid <- do.call(cbind, unname(expand.grid(ranges[[size]], KEEP.OUT.ATTRS = FALSE))) + 0
  variables <- c(coordinate_names(size), "x2")[1:2]
  code <- polynomial_code(c(terms, if (size == 1) c("x2^2" = 1)))
  formula <- stats::deriv(str2lang(code), variables, hessian = TRUE)
  at <- function(x) {
    f <- eval(formula, stats::setNames(list(x[, 1], x[, 2]), variables), baseenv())
    H <- matrix(attr(f, "hessian"), ncol = 4)
    list(f = c(f), g = unname(attr(f, "gradient")), H = H, det = H[, 1] * H[, 4] - H[, 2]^2)
  }
  times <- function(H, v) H[, 1:2] * v[, 1] + H[, 3:4] * v[, 2]
  x <- grid[, 1:2]
  step <- grid[, 3:4]
  from <- at(x)
  to <- at(x + step)
  linear <- -from$g - times(from$H, step)
  second <- -times(cbind(to$H[, 4], -to$H[, 2:3], to$H[, 1]), to$g + linear) / to$det
  share <- rowSums(second^2) / rowSums(step^2)
  fit <- which(
    pmin(from$H[, 1], from$det, to$H[, 1], to$det, share) > 0 & share < 1 / 4 &
      rowSums((3 * second) %% 1 == 0 | (4 * second) %% 1 == 0) == 2 &
      rowSums(abs(linear) > largest_coefficient) == 0
  )
  last <- x + step + second
  fit <- fit[!is.na(tidy_values((at(last)$f + rowSums(linear * last))[fit]))]
  lapply(fit, function(i) list(x = x[i, seq_len(size)], linear = linear[i, seq_len(size)]))
}

draw_newton_steps <- function(size) {
  terms <- draw_curved_terms(size)
  openings <- newton_openings(terms, size)
  if (length(openings) == 0) return(NULL)
  opening <- pick(openings)[[1]]
  x <- opening$x
  terms <- c(terms, linear_terms(opening$linear, if (size == 1) pick(-15:15) else 0))
  found <- descent_variant("newton_descent", terms, FALSE, x, K = 3, damping = 1)
  if (is.null(found)) return(NULL)
  # A cubic, for one, need not have a minimum to look for.
  onward <- suppressWarnings(newton_descent(found$data$f, x, 30, control = list(grad_norm = 1e-9)))
  if (onward$status == "converged") found
}

# An undamped step solves a quadratic, so there is only one.
draw_newton_quadratic <- function(damping) {
  size <- if (damping == 1) pick(2:3) else 2
  H <- draw_convex_hessian(size, products = 1)
  x <- pick(-4:4, size)
  terms <- quadratic_with_gradient(H, x, drop(H %*% pick_nonzero(4, size)))
  descent_variant(
    "newton_descent", terms, stats::runif(1) < 0.3, x, K = 2 + (damping < 1), damping = damping
  )
}

annealing_topic <- function() {
  list(
    title = "Simulated annealing", decimals = TRUE,
    forms = list(
      one_variable = function() draw_annealing(1, FALSE),
      two_variables = function() draw_annealing(2, FALSE),
      maximum = function() draw_annealing(pick(1:2), TRUE)
    ),
    question = annealing_question,
    asked = function(answer) {
      c(blank("The number of candidates accepted", sum(answer$accepted)), iterate_blanks(answer))
    }
  )
}

annealing_question <- function(data, solver) {
  size <- length(data$x0)
  draws <- matrix(data$control$draws, ncol = size + 1, byrow = TRUE)
  c(
    iteration_lines(data, data$x0, "simulated annealing"),
    say_joined(
      c(
        "The candidate $y$ adds $# \\, (2 u - 1)$ to", if (size > 1) "each coordinate of",
        "the point $x$, for a", if (size > 1) "new", "draw $u$. It is accepted if the next draw is",
        "below $P = \\min(1, \\exp(-\\Delta / t))$, where",
        if (data$maximize) "$\\Delta = f(x) - f(y)$." else "$\\Delta = f(y) - f(x)$.",
        "The temperature $t$ is $#$ in the first step, and is multiplied by $#$ after each step.",
        "Use these draws:"
      ),
      data$d, data$t0, data$a
    ),
    say_table(working_table(
      step = seq_len(nrow(draws)), "to move" = draws[, seq_len(size), drop = FALSE],
      "to accept" = draws[, size + 1]
    )),
    say("Give each candidate, its probability $P$, and the point after each step.")
  )
}

# The draws give whole candidates.
draw_annealing <- function(size, maximize, steps = 3) {
  terms <- if (size == 1) draw_curved_terms(1) else quadratic_terms(draw_convex_hessian(2, 1:2))
  if (size == 1) terms[["x^4"]] <- 1
  terms <- c(terms, linear_terms(pick(-4:4, size)))
  d <- pick(if (size == 1) c(2, 4) else c(2, 4, 5))
  most <- min(d - 1, 3)
  moves <- matrix(pick_nonzero(most, steps * size), size)
  data <- list(
    f = polynomial_function(if (maximize) -terms else terms), x0 = pick(-2:2, size) + 0, d = d,
    t0 = pick(c(4, 8, 10, 20, 40)), a = pick(c(0.5, 0.8, 0.9)), K = steps + 1, maximize = maximize,
    control = list(draws = c(rbind((moves + d) / (2 * d), pick(1:19, steps) / 20)))
  )
  run <- do.call("simulated_annealing", data)
  points <- round(unname(run$x_hist))
  chances <- run$A_k[-1]
  deciding <- data$control$draws[seq_len(steps) * (size + 1)]
  # Rounding must not change a decision, and some step must be left to chance.
  if (any(abs(chances - deciding) < 0.03, chances < 0.01) || min(chances) > 0.9) return(NULL)
  accepted <- deciding < chances
  if (!any(accepted) || any(diff(round(run$f_hist))[accepted] == 0)) return(NULL)
  x <- points[steps + 1, ]
  variant("simulated_annealing", data, x_hist = points, x = x, f = data$f(x), accepted = accepted)
}
