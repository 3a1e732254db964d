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

# Functions that give the point after a path of k points, with an optional `change`. A formula is
# used only if it gives the run's step. Failing that, the run's `own` move is the rule.
step_rules <- function(result, step, derivatives) {
  before <- step$exact[seq_len(step$k), , drop = FALSE]
  to <- step$exact[step$k + 1, ]
  bounds <- attr(result, "bounds")
  rule_of <- function(formula) {
    function(path, change = list()) {
      x <- or_null(last_point(path) + changer(change)("move", formula(path, change)))
      if (is.null(bounds) || is.null(x)) x else unname(pmin(pmax(x, bounds$lower), bounds$upper))
    }
  }
  arrives <- function(point) !is.null(point) && all(abs(point - to) <= step$noise)
  formulas <- if (length(to) <= most_redone) step_formulas(result, step$k, derivatives)
  rules <- Filter(function(rule) arrives(rule(before)), lapply(formulas, rule_of))
  if (length(rules) > 0) rules else list(own = rule_of(function(...) to - last_point(before)))
}

is_redone <- function(step) names(step$rules)[[1]] != "own"

# The student's own points before the step, and the exact ones, which a calculator may have kept.
starting_paths <- function(step) {
  unique(lapply(step[c("mine", "exact")], function(path) path[seq_len(step$k), , drop = FALSE]))
}

# How far the rounding of the step before may move this one. The student may have gone on from
# digits that were not written down, and a formula shows what those do.
carried_slack <- function(result, step, precision, derivatives) {
  k <- step$k
  before <- step$mine[k, ]
  drift <- before - step$exact[k, ]
  # Trailing zeros are lost, so the finer of the two steps tells what was kept.
  unit <- pmin(last_place(before, precision), last_place(before, step$precision))
  hidden <- any(abs(drift) > step$noise) * unit / 2
  if (is_redone(step)) {
    rule <- step$rules[[1]]
    path <- starting_paths(step)[[1]]
    effects <- lapply(seq_along(before), function(i) {
      abs(rule(replace(path, cbind(k, i), before[[i]] + hidden[[i]])) - rule(path))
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

# The effect of earlier rounding on a move whose formula is unknown. The move is taken for a
# multiple of the gradient plus one of the last move, as most methods' are.
estimated_effect <- function(step, gradient_at) {
  size <- function(x) sqrt(sum(x^2))
  move_to <- function(path, row) path[row, ] - path[max(row - 1, 1), ]
  gradient <- gradient_at(step$exact[step$k, ])
  last <- move_to(step$exact, step$k)
  move <- move_to(step$exact, step$k + 1)
  share <- qr.coef(qr(cbind(gradient, last)), move)[[1]]
  # The fit can be wild, but a move changes by no larger share than the gradient.
  rate <- min(abs(share), size(move) / size(gradient))
  rate * size(gradient_at(step$mine[step$k, ]) - gradient) + abs(move_to(step$mine, step$k) - last)
}
