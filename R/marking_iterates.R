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
  c(result[["space"]], "real")[[1]] == "real" && is_on_function(result)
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
    written_text(expected, step$precision), from_own_text(step), ", but you have ",
    written_text(step$written, step$precision), "."
  )
  wrong_step(step$k, expectation, slip, expected)
}

# What the student should have got, where earlier rounding has made that something else.
from_own_text <- function(step) {
  if (step$k == 0 || names(step$rules)[[1]] == "own") return(NULL)
  own <- step$rules[[1]](step$mine[step$k, ])
  exact <- step$exact[step$k + 1, ]
  if (any(abs(own - exact) > 2 * last_place(exact, step$precision) + step$noise)) {
    paste0(", or ", written_text(own, step$precision), " from your rounded point")
  }
}

start_slip <- function(step) {
  if (nrow(step$exact) > 1 && gives_written(step, step$exact[2, ])) {
    list(name = "start", words = "That is the point after step 1; put the start in the first row.")
  }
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
      c("weight", "multiplier"), c("gradient", "hessian", "weight", "multiplier", "move")
    )
  )
  changes <- c(list(list()), unlist(recursive = FALSE, lapply(parts, function(names) {
    lapply(gentle, function(rounded) sapply(names, function(name) rounded))
  })))
  for (change in changes) {
    for (rule in step$rules) {
      gives <- function(x) {
        gives_written(step, rule(x, change), step$slack * all(x == step$mine[step$k, ]))
      }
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
  barred <- c(which(notes[["tabu"]] > 0), which(notes[["violations"]] > 0))
  tied <- setdiff(which(notes$values == notes$f), barred)
  any(vapply(tied, function(i) gives_written(step, notes$candidates[i, ]), NA))
}

after_tie <- function(k, last) {
  tie <- paste0("In step ", k, " you took another neighbour that is just as good")
  if (k == last) return(all_right(k, paste0(tie, ".")))
  new_marking(NA, k, paste0(steps_are_right(k), " ", tie, ", so the run cannot check the rest."))
}
