# Redoes a step from the student's numbers, or estimates what their rounding does to it.

# A function that gives the `first` and `second` derivatives as functions of a plain point. They are
# made when first needed. For a system of equations they are its values and its Jacobian.
derivatives_of <- function(result) {
  named <- function(x) stats::setNames(x, names(result$x_opt))
  compiled <- function(f) suppressMessages(suppressWarnings(objective(f, result$x_hist[1, ])))
  make <- function() {
    system <- attr(result, "system")
    if (is.null(system)) {
      made <- compiled(attr(result, "objective"))
      return(list(
        first = function(x) unname(made$gradient(named(x))),
        second = function(x) unname(as.matrix(made$hessian(named(x))))
      ))
    }
    rows <- lapply(one_by_one(system, result$x_opt), compiled)
    list(
      first = function(x) as.double(system(named(x))),
      second = function(x) unname(do.call(rbind, lapply(rows, function(f) f$gradient(named(x)))))
    )
  }
  made <- NULL
  function() {
    if (is.null(made)) made <<- make()
    made
  }
}

or_null <- function(code) {
  value <- catching(suppressMessages(suppressWarnings(code)), error = function(e) NULL)
  if (all(is.finite(value))) value
}

# Functions that redo step k from any point, as x - multiplier * gradient. A `change` is a list of
# functions that alter the parts so named: `gradient`, `hessian`, `weight`, `multiplier`, `move`.
# A formula is used only if it gives the run's step. Failing that, the run's `own` move is the rule.
step_rules <- function(result, step, derivatives) {
  from <- step$exact[step$k, ]
  to <- step$exact[step$k + 1, ]
  bounds <- attr(result, "bounds")
  rule_of <- function(move_from) {
    function(x, change = list()) {
      changed <- function(part, value) if (is.null(change[[part]])) value else change[[part]](value)
      x <- or_null(x + changed("move", move_from(x, changed)))
      if (is.null(bounds) || is.null(x)) x else unname(pmin(pmax(x, bounds$lower), bounds$upper))
    }
  }
  arrives <- function(point) !is.null(point) && all(abs(point - to) <= step$noise)
  true_rules <- function(moves) Filter(function(rule) arrives(rule(from)), lapply(moves, rule_of))
  own <- list(own = rule_of(function(x, changed) to - from))
  if (length(from) > most_redone) return(own)
  rules <- true_rules(lapply(step_multipliers(result, step$k, derivatives), function(multiplier) {
    function(x, changed) {
      gradient <- changed("gradient", derivatives()$first(x))
      factor <- changed("multiplier", multiplier(x, gradient, changed))
      -if (is.matrix(factor)) drop(factor %*% gradient) else factor * gradient
    }
  }))
  if (length(rules) == 0 && follows_slopes(result)) {
    rules <- true_rules(catching(searched_moves(step, derivatives()$first), function(error) NULL))
  }
  if (length(rules) > 0) rules else own
}

step_multipliers <- function(result, k, derivatives) {
  working <- attr(result, "working")
  sign <- if (result$maximize) -1 else 1
  inverse <- function(x, gradient, changed) {
    hessian <- changed("hessian", derivatives()$second(x))
    ridge <- diag(c(noted(working, k)$ridge, 0)[[1]], length(x))
    c(working$damping, 1)[[1]] * solve(hessian + ridge)
  }
  searched <- function(x, gradient, changed) {
    # An exact search has no cap, and any segment well beyond its steps will do.
    most <- if (is.finite(working$most_rate)) working$most_rate else 16 * max(result$a_k[-1])
    far <- x - sign * most * gradient
    best <- line_search(
      attr(result, "objective"), stats::setNames(x, names(result$x_opt)), far, working$rule$points,
      search = working$rule$name, maximize = result$maximize
    )
    sum((x - best) * gradient) / sum(gradient^2)
  }
  switch(working_kind(result),
    gradient = list(rate = function(x, gradient, changed) {
      sign * working$rate / if (isTRUE(working$normalize)) sqrt(sum(gradient^2)) else 1
    }),
    steepest = list(search = searched, found = function(...) sign * result$a_k[[k + 1]]),
    newton = , broyden = , root = list(inverse = inverse)
  )
}

# How far the rounding of the step before may move this one. The student may have gone on from
# digits that were not written down, and a formula shows what those do.
carried_slack <- function(result, step, precision, derivatives) {
  k <- step$k
  before <- step$mine[k, ]
  drift <- before - step$exact[k, ]
  hidden <- if (any(abs(drift) > step$noise)) last_place(before, precision) / 2 else 0 * before
  rule <- step$rules[[1]]
  if (names(step$rules)[[1]] != "own") {
    effects <- lapply(seq_along(before), function(i) {
      abs(rule(replace(before, i, before[[i]] + hidden[[i]])) - rule(before))
    })
    effect <- Reduce(`+`, Filter(length, effects), 0)
    # Where a step magnifies them, their whole range would excuse any error. But further digits lie
    # near the exact point, and the step is redone from there too.
    return(pmin(effect, 2 * max(hidden) + effect / 10))
  }
  if (!follows_slopes(result) || all(hidden == 0)) return(hidden)
  effect <- or_null(estimated_effect(step, derivatives()$first))
  # The point and the move may each have been rounded.
  2 * hidden + if (is.null(effect)) 0 else effect
}

# The run's move as a multiple of the `gradient` plus one of the `last` move, as most methods' are.
move_shares <- function(step, gradient_at) {
  k <- step$k
  parts <- cbind(
    gradient = gradient_at(step$exact[k, ]), last = step$exact[k, ] - step$exact[max(k - 1, 1), ]
  )
  move <- step$exact[k + 1, ] - step$exact[k, ]
  shares <- unname(qr.coef(qr(parts), move))
  shares[is.na(shares)] <- 0
  list(gradient = parts[, 1], last = parts[, 2], move = move, shares = shares)
}

# The effect of earlier rounding on a move whose formula is unknown.
estimated_effect <- function(step, gradient_at) {
  size <- function(x) sqrt(sum(x^2))
  run <- move_shares(step, gradient_at)
  before <- step$mine[step$k, ]
  # The fit can be wild, but a move changes by no larger share than the gradient.
  rate <- min(abs(run$shares[[1]]), size(run$move) / size(run$gradient))
  rate * size(gradient_at(before) - run$gradient) +
    abs(before - step$mine[max(step$k - 1, 1), ] - run$last)
}

# An exact line search is too sensitive for that estimate, and so is redone. The last move is
# weighted as by Fletcher and Reeves, or by Polak and Ribiere, which agree only without rounding.
searched_moves <- function(step, gradient_at) {
  run <- move_shares(step, gradient_at)
  old <- gradient_at(step$exact[max(step$k - 1, 1), ])
  lapply(c(search = 0, ribiere = 1), function(memory) {
    weight <- function(gradient) sum(gradient * (gradient - memory * old)) / sum(old^2)
    function(x, changed) {
      gradient <- changed("gradient", gradient_at(x))
      kept <- changed("weight", weight(gradient)) / weight(run$gradient)
      direction <- gradient + kept * run$shares[[2]] / run$shares[[1]] * run$last
      slope <- function(share) sum(gradient_at(x + share * run$shares[[1]] * direction) * direction)
      share <- stats::uniroot(slope, c(0.9, 1.1), extendInt = "yes", tol = 1e-10, maxiter = 50)$root
      changed("multiplier", share * run$shares[[1]]) * direction
    }
  })
}
