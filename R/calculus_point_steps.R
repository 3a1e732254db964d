# The working of classify_point() and check_kkt(), which also makes their printouts.

# A report with the fields of both kinds, and without rounding error where a number is 0.
as_written <- function(report) {
  n <- length(report$x)
  report <- unclass(report)
  if (is.null(report[["constraints"]])) {
    report[c("jacobian", "residual", "tangent", "regular")] <- list(
      matrix(0, 0, n), report$gradient, diag(n), TRUE
    )
    report$satisfied <- report$type != "not_stationary"
    return(without_rounding(report, NULL))
  }
  table <- report$constraints
  numbers <- c(report, list(multipliers = table$multiplier))
  report <- without_rounding(numbers, table$value)
  report$constraints[c("value", "multiplier")] <- report[c("slack", "multipliers")]
  report
}

# `values` are those of the constraints, which become the `slack`.
without_rounding <- function(point, values) {
  size <- abs(unname(point$x))
  pull <- if (length(point$hessian) > 0) drop(abs(point$hessian) %*% size) else 0
  pull <- replace(pull, !is.finite(pull), 0)
  normals <- abs(point$jacobian)
  point$value <- without_noise(point$value, sum((abs(point$gradient) + pull) * size))
  point$residual <- without_noise(point[["residual"]] + 0, max(abs(point$gradient) + pull))
  point$multipliers <- without_noise(
    point[["multipliers"]] + 0, max(abs(point$gradient) + pull) / rowSums(normals)
  )
  point$gradient <- without_noise(point$gradient, pull)
  point$slack <- without_noise(values + 0, drop(normals %*% size))
  point
}

point_answer <- function(report) {
  problem <- symbolic_problem(report, report[["constraints"]], isTRUE(report[["maximize"]]))
  report <- as_written(report)
  constrained <- !is.null(report[["constraints"]])
  active <- which(c(report[["constraints"]]$active, FALSE))
  proof <- if (report$satisfied) global_lines(problem, report$x)
  parts <- list(
    statement_part(problem), lagrangian_part(problem),
    answer_part("the derivatives", partial_lines(problem), hessian_lines(problem)),
    if (constrained) {
      answer_part("the constraints at the point", location_lines(report), constraint_lines(report))
    },
    if (constrained) multiplier_part(problem, report, active),
    answer_part(
      "the first-order conditions",
      if (constrained) {
        kkt_lines(report)
      } else {
        c(location_lines(report), gradient_test_lines(report))
      },
      if (report$satisfied) substitution_lines(problem, active, report$x, report$multipliers),
      values = list(x = report$x, f = report$value)
    ),
    answer_part("the second-order test", curvature_test_lines(report)),
    answer_part(
      "the conclusion",
      if (is.null(proof) || report$type != "inconclusive") verdict_lines(report), proof,
      values = list(type = report$type)
    )
  )
  lapply(Filter(length, parts), replace, "fractions", !has_decimals(report$x))
}

location_lines <- function(report) {
  say("At $# = #$, $f = #$.", point_name(report$x), report$x, report$value)
}

gradient_test_lines <- function(report) {
  if (anyNA(report$gradient)) return(say("First order: $f$ has no gradient here."))
  ending <- if (report$type == "not_stationary") {
    ", which is not zero."
  } else if (report$smooth || !is.null(report$derivatives)) {
    ", so the point is stationary."
  } else {
    "."
  }
  c(
    say(paste0("First order: the gradient is $#$", ending), report$gradient), rounding_lines(report)
  )
}

constraint_lines <- function(report) {
  table <- report$constraints
  labels <- constraint_labels(table, report$x)
  c(
    say(paste0("The gradient of $", if (report$maximize) "-", "f$ is $#$."), report$gradient),
    say_table(
      working_table(
        constraint = constraint_symbols(table)$symbols, name = if (any(labels != "")) labels,
        value = table$value, active = ifelse(table$active, "yes", "no"),
        gradient = report$jacobian, multiplier = table$multiplier
      ),
      which(table$active), 20
    ),
    if (!report$regular) {
      say("The gradients of the active constraints are not independent, so the point is irregular.")
    }
  )
}

multiplier_part <- function(problem, report, active) {
  if (length(active) == 0 || max(length(active), length(report$x)) > most_written ||
      !all(is.finite(c(report$gradient, report$jacobian)))) {
    return(NULL)
  }
  equations <- lapply(seq_along(report$x), function(j) {
    tidied(plus_products(report$gradient[[j]], report$jacobian[active, j], problem$weights[active]))
  })
  answer_part(
    "the multipliers",
    say("Only the active constraints have multipliers. At the point, stationarity asks for"),
    say_each("$# = 0$", equations),
    say(
      if (report$conditions[["stationarity"]]) {
        "These hold for $# = #$."
      } else {
        "These have no solution. The nearest, by least squares, is $# = #$."
      },
      as.expression(problem$weights[active]), report$multipliers[active]
    )
  )
}

kkt_lines <- function(report) {
  if (!all(is.finite(c(report$gradient, report$jacobian)))) {
    return(say("A derivative does not exist here, so the conditions do not apply."))
  }
  verdicts <- ifelse(report$conditions, "holds", "FAILS")
  needs <- function(what) {
    if (any(report$constraints$kind != "equality")) {
      paste0("it needs $", what, "$.")
    } else {
      "there is no inequality."
    }
  }
  c(
    say("(1) Stationarity #: the Lagrangian's gradient is $#$.", verdicts[[1]], report$residual),
    say("(2) Primal feasibility #: it needs $h = 0$ and $g \\leq 0$.", verdicts[[2]]),
    say(paste("(3) Dual feasibility #:", needs("\\mu \\geq 0")), verdicts[[3]]),
    say(paste("(4) Complementary slackness #:", needs("\\mu \\cdot g = 0")), verdicts[[4]]),
    say(
      "The conditions for a # are #.", goal_word(report$maximize),
      if (report$satisfied) "satisfied" else "not satisfied"
    ),
    rounding_lines(report)
  )
}

# A hint where the conditions fail as they would at a solution typed in with three decimals.
rounding_lines <- function(report, share = 5e-3) {
  table <- report[["constraints"]]
  reach <- drop(abs(report$jacobian) %*% pmax(abs(report$x), 1))
  near <- abs(report$slack) <= share * reach
  if (report$satisfied || !report$regular || anyNA(c(near, report$gradient))) return(NULL)
  normals <- t(report$jacobian[near, , drop = FALSE])
  residual <- if (any(near)) qr.resid(qr(normals), report$gradient) else report$gradient
  # Beside a pole the curvature is huge, and yet the gradient does not fall to zero.
  limit <- if (is.null(table)) min(share, abs(report$x[report$x != 0]) / 2) else share
  nearly <- all(table$multiplier[table$kind != "equality"] >= 0) &&
    all(near | (table$kind != "equality" & table$value < 0)) &&
    max(abs(residual)) <= limit * max(abs(c(report$gradient, report$hessian)), na.rm = TRUE)
  if (!nearly) return(NULL)
  say("The conditions nearly hold. If `x` was rounded, raise `tolerance`, for instance to 1e-3.")
}

curvature_test_lines <- function(report) {
  testable <- report$smooth || !is.null(report$derivatives)
  if (report$type == "not_stationary" || !testable || is.null(report$hessian)) return(NULL)
  if (is.null(report[["constraints"]])) {
    return(c(
      say("Second order: the Hessian is"), say("$H = #$", report$hessian),
      definiteness_lines(report$hessian, report$inertia), higher_order_lines(report$derivatives)
    ))
  }
  if (ncol(report$tangent) == 0) {
    return(say("Second order: the binding constraints leave no direction to move in."))
  }
  basis <- hand_basis(report$tangent)
  reduced <- without_noise(
    crossprod(basis, report$hessian %*% basis),
    crossprod(abs(basis), abs(report$hessian) %*% abs(basis))
  )
  c(
    say("Second order: the Hessian of the Lagrangian is"), say("$H = #$", report$hessian),
    if (ncol(basis) == nrow(basis)) {
      say("No constraint binds, so every direction counts.")
    } else if (ncol(basis) == 1) {
      z <- if ("z" %in% names(report$x)) quote(d) else quote(z)
      say(
        paste(
          "The tangent space, along the binding constraints, is spanned by $# = #$. There",
          "$#^\\top H # = #$."
        ),
        z, drop(basis), z, z, reduced
      )
    } else {
      c(
        say("The tangent space, along the binding constraints, is spanned by the columns of"),
        say("$Z = #$", basis), say("There $Z^\\top H Z = #$", reduced)
      )
    },
    definiteness_lines(reduced, report$inertia, ncol(basis) < nrow(basis)),
    higher_order_lines(report$derivatives)
  )
}

# The same space as by elimination: a 1 for each free coordinate, scaled to whole numbers if it can
# be.
hand_basis <- function(tangent) {
  if (ncol(tangent) == nrow(tangent)) return(diag(nrow(tangent)))
  free <- sort(qr(t(tangent), LAPACK = TRUE)$pivot[seq_len(ncol(tangent))])
  basis <- without_noise(tangent %*% solve(tangent[free, , drop = FALSE]), 1)
  scales <- apply(basis, 2, function(z) {
    Find(function(k) all(denominators(k * z, 1) %in% 1), 1:30, nomatch = 1)
  })
  basis * rep(scales, each = nrow(basis))
}

definiteness <- function(inertia, size) {
  if (inertia[["positive"]] == size) return("positive definite")
  if (inertia[["negative"]] == size) return("negative definite")
  if (all(inertia > 0)) return("indefinite")
  if (all(inertia == 0)) return("zero, within the tolerance")
  paste("only", names(inertia)[inertia > 0], "semi-definite")
}

definiteness_lines <- function(matrix, inertia, restricted = FALSE) {
  if (!all(is.finite(matrix))) return(NULL)
  size <- nrow(matrix)
  verdict <- definiteness(inertia, size)
  c(
    if (size > 1 && size <= most_written) {
      minors <- vapply(seq_len(size), function(k) {
        corner <- matrix[1:k, 1:k, drop = FALSE]
        without_noise(det(corner), prod(rowSums(abs(corner))))
      }, 0)
      say("Sylvester's leading minors: $#$, #.", minors, switch(verdict,
        "positive definite" = "all positive", "negative definite" = "alternating from negative",
        "neither all positive nor alternating from negative"
      ))
    },
    if (size > 1) {
      values <- rev(eigen(matrix, symmetric = TRUE, only.values = TRUE)$values)
      flat <- order(abs(values))[seq_len(size - sum(inertia))]
      values[flat] <- without_noise(values[flat], max(abs(values)))
      say("Eigenvalues: $#$.", values)
    },
    say(if (restricted) "So on that space $H$ is #." else "So $H$ is #.", verdict)
  )
}

higher_order_lines <- function(derivatives) {
  order <- length(derivatives)
  if (order == 0) return(NULL)
  if (derivatives[[order]] == 0) {
    return(say("Higher order: the derivatives vanish as far as order #.", order))
  }
  say(
    paste(
      "Higher order: the first derivative that does not vanish has order #, which is #, and its",
      "value is $#$."
    ),
    order, if (order %% 2 == 0) "even" else "odd", derivatives[[order]]
  )
}

verdict_lines <- function(report) {
  table <- report[["constraints"]]
  weak <- table$active & table$kind != "equality" & table$multiplier == 0
  unsolved <- if (is.null(table)) {
    "not stationary, so no extremum"
  } else if (report$regular || !report$conditions[["primal_feasibility"]]) {
    "the point is not a feasible stationary point"
  } else {
    "the conditions fail, but the point is not regular, so it may still be optimal"
  }
  c(
    if (report$type == "saddle" && any(table$multiplier[table$kind != "equality"] < 0)) {
      say("A negative $\\mu$ means that $f$ improves on leaving that constraint, into the region.")
    },
    if (report$type == "inconclusive" && report$smooth && any(weak)) {
      say(
        paste(
          "An active constraint with $\\mu = 0$ allows only one side of the directions that were",
          "tested."
        )
      )
    },
    say("Conclusion: #.", switch(report$type,
      minimum = "a strict local minimum", maximum = "a strict local maximum",
      saddle = "a saddle, neither a minimum nor a maximum", not_stationary = unsolved,
      paste(
        "inconclusive, since",
        if (report$smooth) "these tests cannot tell" else "the problem is not smooth here"
      )
    ))
  )
}
