# The usual slips in a step of an iterative method. Each has a `name`, its `words`, and either the
# `point` that it gives or the `change` that it makes to a rule of step_rules().

slip <- function(name, words, ..., point = NULL) {
  list(list(name = name, words = words, change = list(...), point = point))
}

# Misses are in units of the last place. Rounding the result alone misses by up to `rounding`, so
# slips within that are equally good, and rounding on the way too by up to `fit`. Within `near` of
# the right answer some slip or other would fit by chance, so there it must fit `exactly`.
slip_misses <- c(exactly = 0.01, rounding = 0.5, fit = 1, near = 2)

# NULL, or the slip that gives the student's numbers best. Of equals it is the first.
likely_slip <- function(result, step, derivatives) {
  if (!all(is.finite(step$written))) return(NULL)
  own <- !is_redone(step)
  tolerance <- last_place(step$written, step$precision) + step$noise + step$slack * own
  miss <- function(point) if (is.null(point)) Inf else max(abs(point - step$written) / tolerance)
  best_miss <- function(slip) {
    if (!is.null(slip$point)) return(miss(slip$point))
    min(unlist(lapply(step$rules, function(rule) {
      lapply(starting_paths(step), function(path) miss(rule(path, slip$change)))
    })))
  }
  slips <- c(
    decision_slips(result, step), order_slips(step), if (!own) method_slips(result),
    if (is_continuous(result)) c(move_slips(result, step$k), old_move_slip(result, step)),
    if (!own) formula_slips(result, step, derivatives),
    if (own && is_continuous(result)) component_slips("move", "the move in", result$x_opt),
    swap_slips(result, step)
  )
  misses <- vapply(slips, best_miss, 0)
  # Other rows may show decimals that are zeros in this one.
  finer <- 10^max(precision_of(step$mine)$decimals - step$precision$decimals, 0)
  near <- finer * best_miss(list(change = list())) < slip_misses[["near"]]
  misses[misses > slip_misses[[if (near) "exactly" else "fit"]]] <- Inf
  misses <- pmax(misses, slip_misses[["rounding"]] / finer)
  if (any(misses < Inf)) return(slips[[which.min(misses)]])
  if (follows_slopes(result)) length_slip(result, step, tolerance)
}

# Steps that each pass as rounding can add up to a slip. This is NULL, or the slip that, made in
# every step, gives all the points and misses them by less than half as much as the run does.
hidden_slip <- function(result, steps, derivatives) {
  miss <- function(step, point) {
    max((abs(point - step$written) - step$noise) / last_place(step$written, step$precision))
  }
  misses <- vapply(steps, function(step) miss(step, step$exact[step$k + 1, ]), 0)
  if (max(misses, 0) <= slip_misses[["exactly"]]) return(NULL)
  halted <- slip("repeated", "You get that if the point does not move.", move = times(0))
  # Rounding can hold a point for good, while the run goes on.
  stands <- vapply(steps, function(step) all(step$written == step$mine[step$k, ]), NA)
  if (any(stands[-1] & diff(misses) > 0 & misses[-1] > slip_misses[["near"]])) return(halted[[1]])
  rule_at <- remembering(function(k) step_rules(result, steps[[k]], derivatives)[[1]], 1000)
  Find(x = c(halted, method_slips(result), move_slips(result, 1)), function(slip) {
    path <- steps[[1]]$exact[1, , drop = FALSE]
    for (step in steps) {
      point <- rule_at(step$k)(path, c(slip$change, always = TRUE))
      if (!gives_written(step, point) || miss(step, point) >= max(misses) / 2) return(FALSE)
      path <- rbind(path, point)
    }
    TRUE
  })
}

method_slips <- function(result) {
  working <- attr(result, "working")
  one <- function(name, fault, ...) slip(name, paste0("You get that if ", fault, "."), ...)
  forgotten <- function(fault) one("memory", fault, old = times(0))
  plain <- one("memory", "the momentum is left out", old = times(0), ahead = times(0))
  no_root <- one("root", "the square root is left out", root = function(root) root^2)
  switch(if (working_kind(result) == "update") working$update else working_kind(result),
    conjugate = c(
      one("memory", "beta d is left out, as in steepest descent", weight = times(0)),
      one("sign", "beta has the wrong sign", weight = `-`)
    ),
    momentum = plain,
    nesterov = c(
      one("look_ahead", "the gradient is taken without the look-ahead", ahead = times(0)),
      plain, forgotten("the old velocity is left out of the new one")
    ),
    adagrad = c(forgotten("the squares of the gradients are not added up"), no_root),
    rmsprop = c(forgotten("the old mean square is left out of the new one"), no_root),
    adam = c(
      one("bias", "the means are not corrected for their start at zero", bias = function(bias) 1),
      forgotten("the old means are left out of the new ones"), no_root
    )
  )
}

decision_slips <- function(result, step) {
  notes <- noted(attr(result, "working"), step$k)
  if (is.null(notes$metropolis) || is.null(notes$candidates)) return(NULL)
  draw <- paste("the draw", number_text(notes$metropolis[[3]]))
  chance <- paste0("its probability of acceptance, ", number_text(notes$metropolis[[2]]), ".")
  before <- step$mine[step$k, ]
  if (notes$action == "moved") {
    words <- paste("You refused the candidate, but", draw, "is below", chance)
    return(slip("refused", words, point = before))
  }
  words <- paste("You accepted the candidate, but", draw, "is not below", chance)
  slip("accepted", words, point = c(notes$candidates) + before - step$exact[step$k, ])
}

order_slips <- function(step) {
  k <- step$k
  rule <- step$rules[[1]]
  path <- starting_paths(step)[[1]]
  twice <- if (is_redone(step)) rule(rbind(path, rule(path)))
  later <- c(list(twice), if (nrow(step$exact) > k + 1) list(step$exact[k + 2, ]))
  skipped <- paste0("That is the point after step ", k + 1, ", so a step was skipped.")
  c(
    if (all(step$written == step$mine[k, ])) {
      slip("repeated", "That is your point before, but this step moves.", point = step$written)
    },
    flattened(lapply(Filter(length, later), function(x) slip("skipped", skipped, point = x)))
  )
}

times <- function(factor) {
  force(factor)
  function(value) factor * value
}

step_rate <- function(result, k) {
  working <- attr(result, "working")
  if (is.null(working[["most_rate"]])) working[["rate"]] else result$a_k[[k + 1]]
}

move_slips <- function(result, k) {
  left_out <- function(factor, what) {
    if (!is_number(factor) || factor %in% 0:1) return(NULL)
    words <- paste0("You get that if ", what, ", ", number_text(factor), ", is left out.")
    slip("factor", words, move = times(1 / factor))
  }
  c(
    slip("sign", "You get that if the step has the wrong sign.", move = `-`),
    left_out(step_rate(result, k), "the factor of the learning rate"),
    left_out(attr(result, "working")[["damping"]], "the factor of the damping"),
    slip(
      "factor", "Your step is half as long as it should be, as if a factor of 2 had been missed.",
      move = times(1 / 2)
    ),
    slip(
      "factor", "Your step is twice as long as it should be, as if it had a factor of 2 too many.",
      move = times(2)
    )
  )
}

old_move_slip <- function(result, step) {
  if (step$k == 1 || !follows_slopes(result)) return(NULL)
  words <- "That repeats your last move, as if the gradient were taken at the old point."
  slip("old_point", words, point = 2 * step$mine[step$k, ] - step$mine[step$k - 1, ])
}

component_slips <- function(part, what, x) {
  if (length(x) == 1 || length(x) > most_redone) return(NULL)
  flattened(lapply(seq_along(x), function(i) {
    one <- function(name, fault, factor) {
      words <- paste0("You get that if ", what, " ", variable_names(x)[[i]], " ", fault, ".")
      made <- slip(name, words)
      made[[1]]$change[[part]] <- times(replace(rep(1, length(x)), i, factor))
      made
    }
    c(
      one("sign", "has the wrong sign", -1),
      one("factor", "lacks a factor of 2, such as that from a square", 1 / 2),
      one("factor", "has a factor of 2 too many", 2)
    )
  }))
}

formula_slips <- function(result, step, derivatives) {
  working <- attr(result, "working")
  root <- working_kind(result) == "root"
  k <- step$k
  at_old <- function(what, derivative) {
    if (k == 1) return(NULL)
    flattened(lapply(list(step$mine[k - 1, ], step$exact[k - 1, ]), function(x) {
      made <- slip("old_point", paste0(
        "You get that if the ", what, " is taken at the old point, that of step ", k - 2, "."
      ))
      part <- if (derivative == "first") "gradient" else "hessian"
      made[[1]]$change[[part]] <- function(value) derivatives()[[derivative]](x)
      made
    }))
  }
  matrix_name <- if (root) "Jacobian" else "Hessian"
  if (length(result$x_opt) == 1) matrix_name <- if (root) "derivative" else "second derivative"
  c(
    at_old(if (root) "value of f" else "gradient", "first"),
    if (isTRUE(working[["normalize"]])) {
      slip(
        "factor", "You get that if the gradient is not divided by its length.",
        multiplier = function(factor) working$rate
      )
    },
    if (names(step$rules)[[1]] == "inverse") {
      c(hessian_slips(matrix_name), at_old(matrix_name, "second"))
    },
    if (!root) component_slips("gradient", "the gradient's component for", result$x_opt)
  )
}

hessian_slips <- function(what) {
  one <- function(fault, ...) slip("hessian", sprintf(paste("You get that if", fault), what), ...)
  c(
    one("the %s is not inverted: you multiplied by it.", hessian = solve),
    one("the %s is left out.", hessian = function(H) diag(nrow(H))),
    one("only the diagonal of the %s is used.", hessian = function(H) H * diag(nrow(H))),
    one("the %s is inverted entry by entry.", hessian = function(H) solve(1 / H)),
    one(
      "the inverse of the %s is not divided by the determinant.",
      hessian = function(H) H / det(H)
    ),
    one(
      "the inverse of the %s has the wrong signs off its diagonal.",
      multiplier = function(inverse) inverse * (2 * diag(nrow(inverse)) - 1)
    )
  )
}

swap_slips <- function(result, step) {
  n <- length(step$written)
  if (n == 1 || n > most_redone) return(NULL)
  rights <- Filter(length, lapply(starting_paths(step), step$rules[[1]]))
  flattened(lapply(utils::combn(n, 2, simplify = FALSE), function(pair) {
    labels <- variable_names(result$x_opt)[pair]
    words <- paste0("You have swapped ", labels[[1]], " and ", labels[[2]], ".")
    flattened(lapply(rights, function(x) {
      slip("swapped", words, point = replace(x, pair, x[rev(pair)]))
    }))
  }))
}

# Any error in a single coordinate lies on some line, so two must bear the length out.
length_slip <- function(result, step, tolerance) {
  for (path in starting_paths(step)) {
    from <- last_point(path)
    move <- (step$rules[[1]](path) - from) / tolerance
    taken <- (step$written - from) / tolerance
    share <- sum(move * taken) / sum(move^2)
    if (!isTRUE(all(abs(taken - share * move) <= 1) && sum(abs(taken - move) > 3) >= 2)) next
    rate <- if (!is.null(attr(result, "working")[["most_rate"]])) step_rate(result, step$k)
    return(list(name = "step_length", words = paste0(
      "Your point is on the right line, but the step length is ", number_text(share, 3),
      " times the right one",
      sprintf(": a = %s, not %s", number_text(share * rate, 3), number_text(rate)),
      "."
    )))
  }
}
