# What a model answer can say of global optima.

conclusion_part <- function(points, problem, candidates) {
  reports <- lapply(points$reports[candidates], as_written)
  types <- points$type[candidates]
  stationary <- which(types != "irregular")[1]
  proof <- if (!is.na(stationary)) global_lines(problem, reports[[stationary]]$x)
  # Without inequalities the same conditions serve for both kinds of extremum.
  both <- !any(problem$signed) && goal_word(!problem$maximize) %in% types
  compared <- function(maximize) {
    possible <- types %in% c(goal_word(maximize), "inconclusive", "irregular")
    comparison_lines(problem, reports[possible], best_rival(points, maximize), maximize, proof)
  }
  answer_part(
    "the conclusion",
    say_table(
      working_table(
        point = candidates, x = points$x[candidates, , drop = FALSE],
        f = vapply(reports, `[[`, 0, "value"), type = types,
        extent = if (any(points$extent[candidates] != "point")) points$extent[candidates]
      ),
      most = most_told
    ),
    if (!isTRUE(attr(proof, "everywhere"))) {
      c(compared(problem$maximize), if (both) compared(!problem$maximize))
    },
    proof
  )
}

# The best feasible point, with its `x` and `value`, among the solutions of all cases and what
# minimize() finds in the box. That also reaches kinks, which the conditions cannot. The value is NA
# if nothing feasible is found.
best_rival <- function(points, maximize) {
  drawn <- attr(points, "drawn")
  descended <- function(start) {
    run <- keeping_stream(catching(error = function(e) NULL, suppressWarnings(minimize(
      drawn$functions$f, start, equality = drawn$functions$equality,
      inequality = drawn$functions$inequality, lower = drawn$box$lower, upper = drawn$box$upper,
      maximize = maximize, control = list(max_evals = 2000)
    ))))
    if (isTRUE(run$status %in% c("converged", "optimal") || is.na(run$f_opt))) {
      tiny <- abs(run$x_opt) < search_rounding * max(abs(run$x_opt))
      list(x = replace(run$x_opt, which(tiny), 0), value = run$f_opt)
    }
  }
  solutions <- flattened(lapply(attr(points, "cases"), `[[`, "solutions"))
  rivals <- c(
    Filter(function(one) one$verdict != "infeasible", solutions),
    # At a cusp, a point well outside passes for feasible.
    if (!("irregular" %in% points$type)) {
      lapply(lapply(c(list(drawn$x), drawn$box), stats::setNames, names(drawn$x)), descended)
    }
  )
  values <- unlist(lapply(rivals, `[[`, "value"))
  if (length(values) > 0 && all(is.na(values))) return(list(value = NA))
  best_of(Filter(function(one) isTRUE(is.finite(one$value)), rivals), maximize)
}

best_of <- function(points, maximize) {
  values <- vapply(points, `[[`, 0, "value")
  if (length(points) > 0) points[[which.min(if (maximize) -values else values)]]
}

# Without convexity, the `reports` of the candidates are compared.
comparison_lines <- function(problem, reports, rival, maximize, proof) {
  goal <- goal_word(maximize)
  name <- point_name(problem$x)
  best <- best_of(reports, maximize)
  if (is.null(best)) {
    return(c(say("The search finds no candidate for a #.", goal), rival_lines(problem, rival)))
  }
  is_tied <- function(one) {
    abs(one$value - best$value) <= search_rounding * max(abs(c(best$value, best$gradient)), 1e-3)
  }
  ties <- sum(vapply(reports, is_tied, NA))
  c(
    say(
      "The best candidate for a # is $# = #$, with $f = #$#.", goal, name, best$x, best$value,
      if (ties > 1) paste(", which", ties, "of the points share") else ""
    ),
    if (isTRUE(!is_tied(rival) & (rival$value > best$value) == maximize)) {
      say("It is not a global #, since $f = #$ at $# = #$.", goal, rival$value, name, rival$x)
    } else if (is.null(proof)) {
      existence_lines(problem, goal)
    }
  )
}

rival_lines <- function(problem, rival) {
  if (is.null(rival)) return(NULL)
  if (is.na(rival$value)) return(say("Nor does it find a feasible point in the box."))
  room <- pmin(rival$x - problem$box$lower, problem$box$upper - rival$x)
  kinked <- identical(rival$verdict, "no_derivative")
  # A side of the box is no part of the problem.
  if (!kinked && any(room < search_rounding * (problem$box$upper - problem$box$lower))) return(NULL)
  say(
    "The best point that is found in the box is $# = #$, with $f = #$. #", point_name(problem$x),
    rival$x, rival$value,
    if (kinked) {
      "A derivative fails to exist there."
    } else {
      "Either a derivative fails to exist there, or the search has missed it."
    }
  )
}

existence_lines <- function(problem, goal) {
  if (is_proved_compact(problem)) {
    return(say(
      paste(
        "The feasible set is closed and bounded and $f$ is continuous, so by Weierstrass's theorem",
        "there is a global #. It is this candidate, unless the search has missed a better one."
      ),
      goal
    ))
  }
  say("It is the global # if there is one, and if the search has missed no better candidate.", goal)
}

# Whether all functions are smooth everywhere, and an ellipsoid or the linear constraints bound x.
is_proved_compact <- function(problem) {
  n <- length(problem$x)
  if (is.null(problem$gradient) || length(problem$signed) == 0) return(FALSE)
  if (anyNA(unlist(lapply(c(problem$f, problem$constraints), formula_range, NULL)))) return(FALSE)
  slopes <- lapply(problem$constraints, gradient_formulas, n)
  is_round <- function(slopes, signed) {
    hessian <- hessian_formulas(slopes)
    if (!is_linear(hessian)) return(FALSE)
    values <- eigen(matrix(unlist(hessian), n), TRUE, TRUE)$values
    values <- without_noise(values, max(abs(values)))
    all(values > 0) || (!signed && all(values < 0))
  }
  if (any(unlist(Map(is_round, slopes, problem$signed)))) return(TRUE)
  linear <- vapply(slopes, is_linear, NA)
  # The set is bounded if no direction but 0 keeps the linear constraints.
  any(linear) && all(vapply(asplit(rbind(diag(n), -diag(n)), 1), function(way) {
    solve_lp(lp_model(
      matrix(unlist(slopes[linear]), ncol = n, byrow = TRUE), numeric(sum(linear)), c(way),
      dir = ifelse(problem$signed[linear], "<=", "="), lower = -Inf
    ))$status == "optimal"
  }, NA))
}

# Where convexity can be proved, the first-order conditions at x are enough.
global_lines <- function(problem, x) {
  if (is.null(problem$gradient)) return(NULL)
  n <- length(x)
  constrained <- length(problem$signed) > 0
  flat <- lapply(problem$constraints[!problem$signed], gradient_formulas, n)
  if (!all(vapply(flat, is_linear, NA))) return(NULL)
  regions <- list(
    list(lower = rep(-Inf, n), upper = rep(Inf, n), words = ""),
    if (all(x > 0)) {
      list(
        lower = rep(least_positive, n), upper = rep(Inf, n),
        words = " where all variables are positive"
      )
    },
    if (!is.null(problem$box)) c(problem$box, words = " within the box")
  )
  for (region in Filter(length, regions)) {
    convex <- function(code) is_proved_convex(code, ranges_within(region))
    if (!all(vapply(problem$constraints[problem$signed], convex, NA))) next
    maximize <- Find(
      function(maximize) convex(if (maximize) tidied(call("-", problem$f), 0) else problem$f),
      c(problem$maximize, if (!any(problem$signed)) !problem$maximize)
    )
    if (is.null(maximize)) next
    lines <- say(
      "By the principal minors of its Hessian, $f$ is ##. #So $# = #$ is a global ##.",
      if (maximize) "concave" else "convex", region$words,
      if (constrained) "The constraints allow a convex set. " else "", point_name(problem$x), x,
      goal_word(maximize),
      if (region$words == "") "" else " there"
    )
    return(structure(lines, everywhere = region$words == ""))
  }
}
