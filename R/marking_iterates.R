# Marks iterates. A step is redone from the student's numbers, rightly and with each slip.

# The listings differentiate numerically, which errs by these shares of the point and of the step.
listing_error <- c(point = 1e-6, step = 1e-4)

# Redoing a step takes several derivatives for each variable, and nobody does more by hand.
most_redone <- 20

mark_iterates <- function(result, mine, digits) {
  exact <- unname(result$x_hist)
  held <- sum(iterate_numbers(result) == seq_len(nrow(exact)))
  whole <- isTRUE(all(exact == round(exact)) && !is_continuous(result))
  precisions <- step_precisions(asplit(mine, 1), if (whole) 15 else digits)
  derivatives <- derivatives_of(result)
  steps <- list()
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
    if (k > 0) steps[[k]] <- step
    if (gives_written(step, now)) next
    if (k == 0) return(wrong_iterate(result, step, start_slip(step)))
    step$rules <- step_rules(result, step, derivatives)
    step$slack <- carried_slack(result, step, precisions[[k]], derivatives)
    if (follows_from_own(step)) next
    if (is_tied_neighbour(result, step)) return(after_tie(k, nrow(mine) - 1))
    return(wrong_iterate(result, step, likely_slip(result, step, derivatives)))
  }
  doubt <- if (is_continuous(result)) hidden_slip(result, steps, derivatives)
  if (is.null(doubt)) return(all_right(length(steps)))
  new_marking(NA, length(steps), paste(
    "Your digits are too few to tell right from wrong. Rounding may have given your numbers,",
    "but so may a slip.", doubt$words, "Work with more decimals."
  ), doubt$name)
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
  if (step$k == 0 || !is_redone(step)) return(NULL)
  own <- step$rules[[1]](starting_paths(step)[[1]])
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

follows_from_own <- function(step) {
  paths <- starting_paths(step)
  for (change in c(list(list()), rounding_changes(step))) {
    for (rule in step$rules) {
      gives <- function(i) gives_written(step, rule(paths[[i]], change), step$slack * (i == 1))
      if (!is.null(Find(gives, seq_along(paths)))) return(TRUE)
    }
  }
  FALSE
}

# The quantities of a formula that a student writes down, and so may round.
written_parts <- c(
  "gradient", "hessian", "weight", "term", "memory", "derived", "root", "multiplier", "move"
)

# Any choice of the quantities may be rounded like the points. Other roundings are tried on each
# quantity alone, and on all.
rounding_changes <- function(step) {
  used <- character()
  step$rules[[1]](starting_paths(step)[[1]], sapply(written_parts, function(part) {
    function(value) {
      used <<- union(used, part)
      value
    }
  }))
  choices <- function(sizes) {
    flattened(lapply(intersect(sizes, seq_along(used)), utils::combn, x = used, simplify = FALSE))
  }
  changes <- function(ways, sizes) {
    flattened(lapply(choices(sizes), function(parts) {
      lapply(ways, function(way) c(sapply(parts, function(part) way(part)), always = TRUE))
    }))
  }
  decimals <- step$precision$decimals
  digits <- step$precision$digits
  # Rounding that takes a tenth off a quantity is an error, unless it keeps the points' own two or
  # more decimals. Even then, the step may not vanish.
  way <- function(rounded, harsh = FALSE) {
    function(part) {
      function(x) {
        kept <- harsh && (all(rounded(x) != 0) || !(part %in% c("multiplier", "move")))
        if (kept || max(abs(rounded(x) - x)) <= 0.1 * max(abs(x))) rounded(x) else x
      }
    }
  }
  alike <- Map(way, roundings(decimals + 0:1, digits), c(decimals > 1, decimals > 1, FALSE))
  others <- roundings(setdiff(2:4, decimals + 0:1), setdiff(c(2:4, digits + 1), digits))
  c(
    changes(alike, rev(seq_along(used))),
    if (is.null(step$precision$required)) changes(lapply(others, way), c(1, 2, length(used)))
  )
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
