# The model answer of stationary_points().

# Beyond this many, cases without a solution share a step, and further points get no test.
most_told <- 16

points_answer <- function(points) {
  problem <- symbolic_problem(points, attr(points, "constraints"), attr(points, "maximize"))
  cases <- attr(points, "cases")
  empty <- length(cases) > most_told & lengths(lapply(cases, `[[`, "solutions")) == 0
  fails <- which(points[["satisfied"]] %in% FALSE & points$type != "irregular")
  candidates <- setdiff(seq_along(points$value), fails)
  tested <- utils::head(candidates, most_told)
  c(
    list(statement_part(problem), lagrangian_part(problem), equations_part(problem)),
    lapply(cases[!empty], case_part, problem),
    list(
      if (any(empty)) {
        answer_part("the other cases", say(
          "The search finds no solution in the other # cases.", sum(empty)
        ))
      },
      if (any(points$type[tested] != "irregular")) {
        answer_part("the second derivatives", hessian_lines(problem))
      }
    ),
    lapply(tested, candidate_part, points, problem),
    list(conclusion_part(points, problem, candidates))
  )
}

case_part <- function(case, problem) {
  held <- seq_along(problem$signed) %in% case$active
  names <- vapply(problem$symbols[held & problem$signed], as.character, "")
  equations <- case_equations(problem, case$active)
  chain <- function(symbols) Reduce(function(a, b) call("==", a, b), c(symbols, 0))
  solutions <- utils::head(case$solutions, most_told)
  reason <- linear_reason(equations, problem, case$active)
  answer_part(
    if (!any(problem$signed)) {
      "the solutions"
    } else if (length(names) == 0) {
      "the case with no inequality active"
    } else {
      paste("the case with", toString(names), "active")
    },
    if (any(problem$signed)) {
      zeros <- c(problem$symbols[held & problem$signed], problem$weights[!held])
      say(if (is.null(equations)) "Here $#$." else "Here $#$, so the equations are", chain(zeros))
    },
    if (any(problem$signed)) say_each("$# = 0$", lapply(equations, problem$named)),
    if (identical(reason, "contradiction") && length(solutions) == 0) {
      say("The equations contradict each other, so there is no solution.")
    } else if (length(solutions) == 0) {
      no_solution_lines(case, problem, equations)
    } else {
      c(
        if (identical(reason, "unique")) {
          say("The equations are linear, and have just one solution.")
        },
        flattened(lapply(solutions, solution_lines, problem, case$active))
      )
    },
    if (length(case$solutions) > most_told) {
      say("There are # more.", length(case$solutions) - most_told)
    }
  )
}

# "contradiction" if the linear ones among the equations have no solution, and "unique" if all are
# linear and have one.
linear_reason <- function(equations, problem, active) {
  unknowns <- c(
    coordinate_symbols(length(problem$x)), vapply(problem$weights[active], as.character, "")
  )
  slopes <- lapply(equations, function(code) lapply(unknowns, derivative, code = code))
  linear <- vapply(slopes, is_linear, NA)
  if (!any(linear)) return(NULL)
  zeros <- stats::setNames(as.list(numeric(length(unknowns))), unknowns)
  system <- cbind(
    matrix(unlist(slopes[linear]), sum(linear), byrow = TRUE),
    formula_values(equations[linear], NULL, zeros)
  )
  if (!all(is.finite(system))) return(NULL)
  sizes <- pmax(apply(abs(system), 1, max), least_positive)
  rank <- function(part) qr(part / sizes, tol = fraction_rounding)$rank
  weights <- system[, seq_along(unknowns), drop = FALSE]
  if (rank(system) > rank(weights)) return("contradiction")
  if (all(linear)) return(if (rank(weights) == length(unknowns)) "unique")
  # An equation such as mu1 = 0 may make another linear.
  alone <- which(rowSums(weights != 0) == 1)[1]
  if (is.na(alone)) return(NULL)
  known <- stats::setNames(
    -system[alone, ncol(system)] / sum(weights[alone, ]), unknowns[weights[alone, ] != 0]
  )
  simpler <- lapply(lapply(equations, replaced, known), tidied)
  if (identical(linear_reason(simpler, problem, active), "contradiction")) "contradiction"
}

no_solution_lines <- function(case, problem, equations) {
  never <- vapply(equations, is_never_zero, NA, ranges_within(problem$box))
  # Such a constraint may still be 0 on a side of the box.
  if (any(never) && !any(never[-seq_along(problem$x)])) {
    say(
      "Inside the box $#$ is never 0, so there is no solution.",
      problem$named(equations[never][[1]])
    )
  } else if (!case$compatible) {
    say("The search finds no point of the box at which the active constraints are all 0.")
  } else {
    say("The search finds no solution in the box.")
  }
}

solution_lines <- function(solution, problem, active) {
  solution <- without_rounding(solution, solution$constraints)
  x <- solution$x
  name <- point_name(problem$x)
  if (solution$verdict == "no_derivative") {
    return(say(
      paste(
        "Where these constraints hold, as at $# = #$, $f$ has no derivative, so the conditions do",
        "not apply."
      ),
      name, x
    ))
  }
  place <- switch(extent_of(solution$members),
    point = say("$# = #$", name, x),
    line = say(
      "On a line of solutions in the direction $#$, the point $# = #$",
      direction_of(solution$members), name, x
    ),
    set = say("In a connected set of solutions, the point $# = #$", name, x)
  )
  weights <- if (length(active) > 0 && solution$stationary) {
    say(" with $# = #$", as.expression(problem$weights[active]), solution$multipliers[active])
  }
  signed <- which(problem$signed)
  idle <- setdiff(signed, active)
  worst <- idle[which.max(solution$slack[idle])]
  least <- signed[which.min(solution$multipliers[signed])]
  inside <- !breaks_bounds(x, problem$box)
  verdict <- if (solution$verdict == "infeasible") {
    say(
      " fails: it is not feasible, since $# = # > 0$.", problem$symbols[[worst]],
      solution$slack[[worst]]
    )
  } else if (!solution$stationary) {
    say(
      paste(
        " is irregular: the gradients of the active constraints are dependent, and no multipliers",
        "exist."
      )
    )
  } else if (any(solution$multipliers[signed] < 0)) {
    say(" fails, since $# < 0$.", problem$weights[[least]])
  } else {
    say(
      paste0(
        " meets the conditions", if (length(idle) > 0) ", since $# = # \\leq 0$" else "##",
        if (inside) "." else ", but lies outside the box. Search a larger one."
      ),
      if (length(idle) > 0) as.expression(problem$symbols[idle]) else "",
      if (length(idle) > 0) solution$slack[idle] else ""
    )
  }
  joined(place, weights, verdict)
}

direction_of <- function(members) {
  direction <- drop(hand_basis(svd(scale(members, scale = FALSE), 0, 1)$v))
  replace(direction, abs(direction) < search_rounding, 0)
}

candidate_part <- function(row, points, problem) {
  report <- as_written(points$reports[[row]])
  active <- which(c(report[["constraints"]]$active, FALSE))
  irregular <- points$type[[row]] == "irregular"
  answer_part(
    paste(if (irregular) "the irregular point" else "the test of point", row),
    location_lines(report),
    if (!irregular) substitution_lines(problem, active, report$x, report$multipliers),
    if (!report$regular) {
      c(
        say_each(
          "The gradient of $#$ is $#$.", problem$symbols[active],
          asplit(report$jacobian[active, , drop = FALSE], 1)
        ),
        say("These gradients are not independent, so the point is irregular.")
      )
    },
    curvature_test_lines(report), verdict_lines(report),
    values = list(x = report$x, f = report$value, type = points$type[[row]])
  )
}
