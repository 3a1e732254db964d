# The methods' steps as they are worked by hand. A formula gives the move from the last point of a
# `path`, whose rows are the points so far. It hands each quantity to `changed()` under a name, so
# that a `change`, a list of functions by those names, can round it or get it wrong.

changer <- function(change) {
  function(part, value) if (is.null(change[[part]])) value else change[[part]](value)
}

last_point <- function(path) path[nrow(path), ]

# What a method remembers at the end of the path. A change acts in the last step, or `always`.
replayed <- function(path, change, state, advance) {
  for (k in seq_len(nrow(path))) {
    acts <- k == nrow(path) || isTRUE(change[["always"]])
    state <- advance(state, path[k, ], k, changer(if (acts) change))
  }
  state
}

# The formulas that may give step k. Those of one method differ only in the effect of rounding.
step_formulas <- function(result, k, derivatives) {
  working <- attr(result, "working")
  gradient_at <- function(x, changed) changed("gradient", derivatives()$first(x))
  downhill <- function(x, changed) steepest_direction(result, gradient_at(x, changed))
  from_last <- function(move) function(path, change) move(last_point(path), changer(change))
  switch(working_kind(result),
    gradient = list(rate = from_last(function(x, changed) {
      d <- downhill(x, changed)
      if (!working$normalize) return(working$rate * d)
      changed("multiplier", working$rate / sqrt(sum(d^2))) * d
    })),
    update = list(update = update_formula(working, downhill)),
    steepest = , conjugate = line_formulas(result, k, downhill, derivatives),
    newton = , broyden = , root = list(inverse = from_last(function(x, changed) {
      ridge <- diag(c(noted(working, k)$ridge, 0)[[1]], length(x))
      inverse <- solve(changed("hessian", derivatives()$second(x)) + ridge)
      -drop(changed("multiplier", c(working$damping, 1)[[1]] * inverse) %*% gradient_at(x, changed))
    }))
  )
}

update_formula <- function(working, downhill) {
  update <- working$update
  beta <- working$momentum_decay
  gamma <- working$square_decay
  advance <- function(state, x, k, changed) {
    decayed <- function(decay, old, new) {
      changed("memory", changed("term", decay * changed("old", old)) + changed("term", new))
    }
    corrected <- function(mean, decay) changed("derived", mean / changed("bias", 1 - decay^k))
    if (update == "nesterov") x <- changed("derived", x + changed("ahead", beta * state$move))
    d <- downhill(x, changed)
    if (update %in% c("momentum", "nesterov")) {
      return(list(move = decayed(beta, state$move, working$rate * d)))
    }
    shares <- if (update == "adagrad") c(1, 1) else c(gamma, 1 - gamma)
    squares <- state$squares <- decayed(shares[[1]], state$squares, shares[[2]] * d^2)
    if (update == "adam") {
      state$mean <- decayed(beta, state$mean, (1 - beta) * d)
      d <- corrected(state$mean, beta)
      squares <- corrected(squares, gamma)
    }
    below <- working$update_epsilon + changed("root", sqrt(squares))
    state$move <- changed("multiplier", working$rate / below) * d
    state
  }
  function(path, change) replayed(path, change, list(move = 0, mean = 0, squares = 0), advance)$move
}

# Each way to find the direction, with each way to find the step length.
line_formulas <- function(result, k, downhill, derivatives) {
  weights <- list(
    polak_ribiere = function(d, old) max(sum(d * (d - old)) / sum(old^2), 0),
    unclipped = function(d, old) sum(d * (d - old)) / sum(old^2),
    fletcher_reeves = function(d, old) sum(d^2) / sum(old^2)
  )
  if (k == 1 || working_kind(result) == "steepest") weights <- list(NULL)
  rates <- rate_formulas(result, k, derivatives)
  unlist(lapply(unname(weights), function(weight) {
    advance <- function(state, x, k, changed) {
      direction <- d <- downhill(x, changed)
      if (!is.null(state)) {
        direction <- direction + changed("weight", weight(d, state$steepest)) * state$direction
        direction <- if (sum(direction * d) > 0) changed("derived", direction) else d
      }
      list(steepest = d, direction = direction)
    }
    lapply(rates, function(rate) {
      function(path, change) {
        x <- last_point(path)
        line <- replayed(if (is.null(weight)) rbind(x) else path, change, NULL, advance)
        changer(change)("multiplier", rate(x, line$direction, line$steepest)) * line$direction
      }
    })
  }))
}

# Functions for the step length along `direction`: the search, the two formulas that give it on a
# quadratic, and the length that the run `found`.
rate_formulas <- function(result, k, derivatives) {
  working <- attr(result, "working")
  rule <- working$rule
  found <- result$a_k[[k + 1]]
  # A search that has no far end is redone on a segment that reaches well past the run's point.
  longest <- if (is.finite(working$most_rate)) working$most_rate else 10 * found
  settings <- c(rule[names(inexact_defaults[[rule$name]])], g = if (rule$points > 0) rule$points)
  # Most ways of rounding lead to the same few searches, and each is made once.
  searched <- remembering(most = 1000, function(x, direction, steepest) {
    start <- stats::setNames(x, names(result$x_opt))
    best <- do.call(line_search, c(
      list(attr(result, "objective"), start, start + longest * direction), settings,
      search = rule$name, maximize = result$maximize
    ))
    sum((best - x) * direction) / sum(direction^2)
  })
  curvature <- function(x, direction) abs(sum(direction * derivatives()$second(x) %*% direction))
  c(
    if (rule$name == "exact") {
      list(
        slope = function(x, direction, d) sum(d * direction) / curvature(x, direction),
        length = function(x, direction, d) sum(d^2) / curvature(x, direction)
      )
    },
    if (rule$name != "monte_carlo") list(search = searched),
    found = function(...) found
  )
}
