# Marks iterates. A step is redone from the student's numbers, rightly and with each slip.

# The listings differentiate numerically, which errs by these shares of the point and of the step.
listing_error <- c(point = 1e-6, step = 1e-4)

# Redoing a step takes several derivatives for each variable, and nobody does more by hand.
most_redone <- 20

mark_iterates <- function(result, mine) {
  exact <- unname(result$x_hist)
  held <- sum(iterate_numbers(result) == seq_len(nrow(exact)))
  whole <- isTRUE(all(exact == round(exact)) && !is_continuous(result))
  precisions <- step_precisions(asplit(mine, 1))
  if (whole) precisions[] <- list(list(decimals = 15, digits = 15))
  derivatives <- derivatives_of(result)
  size <- 0
  for (k in seq_len(nrow(mine)) - 1) {
    if (k >= held) abort_beyond_history(result, nrow(mine), held)
    now <- exact[k + 1, ]
    size <- pmax(size, abs(now))
    moved <- max(abs(now - exact[max(k, 1), ]))
    step <- list(
      k = k, mine = mine, exact = exact, written = mine[k + 1, ], precision = precisions[[k + 1]],
      noise = if (whole) 0 else listing_error[["point"]] * size + listing_error[["step"]] * moved
    )
    if (gives_written(step, now)) next
    if (k == 0) return(wrong_iterate(result, step, start_slip(step)))
    step$rules <- step_rules(result, step, derivatives)
    step$slack <- carried_slack(result, step, precisions[[k]], derivatives)
    if (follows_from_own(step)) next
    if (is_tied_neighbour(result, step)) return(after_tie(k, nrow(mine) - 1))
    return(wrong_iterate(result, step, likely_slip(result, step, derivatives)))
  }
  all_right(nrow(mine) - 1)
}

abort_beyond_history <- function(result, rows, held) {
  if (held < nrow(result$x_hist)) {
    abort("result", "`result` needs its whole history, but rows were left out.")
  }
  abort(
    "mine", "`mine` has ", counted(rows - 1, "step"), ", but the run has only ", held - 1, ". ",
    steps_are_right(held - 1), "\nLeave out the others, or make the run longer."
  )
}

is_continuous <- function(result) {
  c(result[["space"]], "real")[[1]] == "real" &&
    (!is.null(attr(result, "objective")) || length(class(result)) == 1)
}

working_kind <- function(result) c(attr(result, "working")$kind, "")[[1]]

gives_written <- function(step, point, slack = 0) {
  reach <- step$noise + slack
  !is.null(point) && all(is_rounding(step$written, point - reach, point + reach, step$precision))
}

wrong_iterate <- function(result, step, slip) {
  expected <- result$x_hist[step$k + 1, ]
  expectation <- paste0(
    if (step$k == 0) "The run starts at " else paste("Step", step$k, "should give "),
    written_text(expected, step$precision), ", but you have ",
    written_text(step$written, step$precision), "."
  )
  wrong_step(step$k, expectation, slip, expected)
}

start_slip <- function(step) {
  if (nrow(step$exact) > 1 && gives_written(step, step$exact[2, ])) {
    list(name = "start", words = "That is the point after step 1; put the start in the first row.")
  }
}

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
# functions that alter the parts so named: `gradient`, `hessian`, `multiplier` and `move`.
# A method's formula is used only if it gives the run's own step. Failing that, the move is the run's.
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
  multipliers <- if (length(from) <= most_redone) step_multipliers(result, step$k, derivatives)
  rules <- lapply(multipliers, function(multiplier) {
    rule_of(function(x, changed) {
      gradient <- changed("gradient", derivatives()$first(x))
      factor <- changed("multiplier", multiplier(x, gradient, changed))
      -if (is.matrix(factor)) drop(factor %*% gradient) else factor * gradient
    })
  })
  rules <- Filter(function(rule) isTRUE(all(abs(c(rule(from), NA)[seq_along(to)] - to) <= step$noise)), rules)
  if (length(rules) > 0) rules else list(own = rule_of(function(x, changed) to - from))
}

step_multipliers <- function(result, k, derivatives) {
  working <- attr(result, "working")
  sign <- if (result$maximize) -1 else 1
  inverse <- function(x, gradient, changed) {
    hessian <- changed("hessian", derivatives()$second(x))
    c(working$damping, 1)[[1]] * solve(hessian + diag(c(noted(working, k)$ridge, 0)[[1]], length(x)))
  }
  searched <- function(x, gradient, changed) {
    far <- x - sign * working$most_rate * gradient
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

# How far the rounding of the step before may move this one. The student may have gone on from digits
# that were not written down, and a formula shows what those do.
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
    return(Reduce(`+`, Filter(length, effects), 0))
  }
  if (!follows_slopes(result) || all(hidden == 0)) return(hidden)
  # A step changes by about the same share as the gradient, and momentum passes on the last error.
  share <- or_null({
    gradient <- derivatives()$first(step$exact[k, ])
    sqrt(sum((derivatives()$first(before) - gradient)^2) / sum(gradient^2))
  })
  earlier <- max(k - 1, 1)
  hidden + abs(drift - (step$mine[earlier, ] - step$exact[earlier, ])) +
    min(c(share, 0)[[1]], 0.5) * sqrt(sum((step$exact[k + 1, ] - step$exact[k, ])^2))
}

follows_slopes <- function(result) {
  is_continuous(result) && !(working_kind(result) %in% c(names(heuristic_explainers()), "interval"))
}

# The student's own last point, and the exact one, which a calculator may have kept.
starting_points <- function(step) unique(list(step$mine[step$k, ], step$exact[step$k, ]))

follows_from_own <- function(step) {
  ways <- roundings(c(step$precision$decimals + 0:1, 2:4), c(step$precision$digits + 0:1, 2:4))
  # Rounding that takes a tenth off a quantity is an error.
  gentle <- lapply(ways, function(rounded) {
    function(x) if (max(abs(rounded(x) - x)) <= 0.1 * max(abs(x))) rounded(x) else x
  })
  parts <- switch(names(step$rules)[[1]],
    own = list("move"), rate = list("move", "gradient", c("gradient", "move")),
    list(
      "move", "gradient", "multiplier", c("gradient", "multiplier"), c("gradient", "hessian"),
      c("gradient", "hessian", "multiplier", "move")
    )
  )
  changes <- c(list(list()), unlist(recursive = FALSE, lapply(parts, function(names) {
    lapply(gentle, function(rounded) sapply(names, function(name) rounded))
  })))
  for (change in changes) {
    for (rule in step$rules) {
      gives <- function(x) gives_written(step, rule(x, change), step$slack * all(x == step$mine[step$k, ]))
      if (!is.null(Find(gives, starting_points(step)))) return(TRUE)
    }
  }
  FALSE
}

is_tied_neighbour <- function(result, step) {
  notes <- noted(attr(result, "working"), step$k)
  if (!(working_kind(result) %in% c("climbing", "tabu")) || !identical(notes$action, "moved")) {
    return(FALSE)
  }
  allowed <- c(notes[["tabu"]], 0)[seq_along(notes$values)] %in% c(0, NA)
  tied <- which(notes$values == notes$f & allowed & !(c(notes[["violations"]], 0) > 0)[seq_along(allowed)] %in% TRUE)
  any(vapply(tied, function(i) gives_written(step, notes$candidates[i, ]), NA))
}

after_tie <- function(k, last) {
  tie <- paste0("In step ", k, " you took another neighbour that is just as good")
  if (k == last) return(all_right(k, paste0(tie, ".")))
  new_marking(NA, k, paste0(steps_are_right(k), " ", tie, ", so the run cannot check the rest."))
}
