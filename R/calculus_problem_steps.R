# The problem of an analytical task in symbols, and the first parts of its model answer.

# The formulas `f`, `constraints` and `lagrangian`, with the `gradient` and the `hessian` of that,
# each NULL if there is none. `table` has the kind and the name of each constraint.
symbolic_problem <- function(report, table, maximize) {
  drawn <- attr(report, "drawn")
  x <- c(drawn$x, if (is.null(drawn$x)) report$x)
  read <- lapply(drawn$functions, formulas_of, x)
  constraints <- c(
    read$equality, read$inequality, if (!is.null(table)) bound_formulas(drawn$bounds)
  )
  problem <- c(constraint_symbols(table), list(
    x = x, named = naming(x), table = table, maximize = maximize, f = read$f[[1]], box = drawn$box,
    constraints = if (length(constraints) == NROW(table)) constraints
  ))
  if (is.null(problem$f) || length(constraints) != NROW(table)) return(problem)
  minimised <- if (maximize && NROW(table) > 0) tidied(call("-", problem$f), 0) else problem$f
  problem$lagrangian <- plus_products(minimised, problem$weights, constraints)
  problem$gradient <- gradient_formulas(problem$lagrangian, length(x))
  problem$hessian <- hessian_formulas(problem$gradient)
  problem
}

bound_formulas <- function(bounds) {
  side <- function(limits, way) {
    lapply(which(is.finite(limits)), function(i) {
      tidied(call("*", way, call("-", as.name(paste0("x", i)), limits[[i]])))
    })
  }
  unname(c(side(bounds$lower, -1), side(bounds$upper, 1)))
}

# Which constraints are `signed`, their `symbols` h1 or g1, and their `weights` lambda1 or mu1.
constraint_symbols <- function(table) {
  signed <- table$kind != "equality"
  number <- ifelse(signed, cumsum(signed), seq_along(signed))
  symbols <- function(letters) lapply(sprintf("%s%d", letters[signed + 1], number), as.name)
  list(signed = signed, symbols = symbols(c("h", "g")), weights = symbols(c("lambda", "mu")))
}

# The user's name for each constraint, or "" where its symbol says as much.
constraint_labels <- function(table, x) {
  bound <- table$kind %in% c("lower", "upper")
  labels <- ifelse(bound, paste(table$kind, "bound of", table$name), table$name)
  # Arithmetic on a named point hands its names on.
  replace(labels, grepl("^(h|g|constraint) ?[0-9]+$", labels) | labels %in% names(x), "")
}

# How a point is called: by its variables if they have names.
point_name <- function(x) {
  if (is.null(names(x)) || length(x) > most_written) return(quote(x))
  as.expression(lapply(variable_names(x), as.name))
}

statement_part <- function(problem) {
  if (is.null(problem$lagrangian)) {
    return(answer_part("the problem", say(
      paste(
        "The problem cannot be written as short formulas without branches, so the working has",
        "numbers."
      )
    )))
  }
  point <- problem$named(lapply(coordinate_symbols(length(problem$x)), as.name))
  goal <- if (problem$maximize) "Maximise" else "Minimise"
  if (length(problem$signed) == 0) goal <- "The function is"
  labels <- constraint_labels(problem$table, problem$x)
  answer_part(
    "the problem",
    say(
      paste0(
        goal, if (length(point) == 1) " $f(#) = #$" else " $f# = #$",
        if (length(labels) > 0) " subject to" else "."
      ),
      point, problem$named(problem$f)
    ),
    flattened(lapply(seq_along(labels), function(i) {
      say(
        if (problem$signed[[i]]) "$# = # \\leq 0$#" else "$# = # = 0$#", problem$symbols[[i]],
        problem$named(problem$constraints[[i]]),
        if (labels[[i]] == "") "" else paste0(" (", labels[[i]], ")")
      )
    }))
  )
}

sign_lines <- function(maximize) {
  if (!isTRUE(maximize)) return(NULL)
  say("Maximising $f$ is minimising $-f$, so the Lagrangian is $L = -f + \\lambda h + \\mu g$.")
}

# The letter of the function that is differentiated. L is often the name of labour.
differentiated <- function(problem) {
  if (length(problem$signed) == 0) "f" else if ("L" %in% names(problem$x)) "\\Lambda" else "L"
}

lagrangian_outline <- function(problem) {
  plus_products(if (problem$maximize) quote(-f) else quote(f), problem$weights, problem$symbols)
}

lagrangian_part <- function(problem) {
  if (length(problem$signed) == 0) return(NULL)
  answer_part(
    "the Lagrangian",
    if (problem$maximize) say("Maximising $f$ is minimising $-f$, which takes the place of $f$."),
    say(paste0("$", differentiated(problem), " = #$"), lagrangian_outline(problem)),
    if (!is.null(problem$lagrangian)) {
      say(paste0("$", differentiated(problem), " = #$"), problem$named(problem$lagrangian))
    },
    if (problem$maximize) {
      say("With $f$ itself, every multiplier and the Hessian would have the opposite sign.")
    }
  )
}

# A line for each partial derivative, which ends with `ending`.
partial_lines <- function(problem, formulas = problem$gradient, ending = "") {
  if (length(formulas) == 0) return(NULL)
  of <- differentiated(problem)
  symbols <- lapply(lapply(coordinate_symbols(length(formulas)), as.name), problem$named)
  left <- if (of == "f" && length(formulas) == 1) {
    "f'(#)"
  } else {
    paste0("\\partial ", of, " / \\partial #")
  }
  say_each(paste0("$", left, " = #", ending, "$"), symbols, lapply(formulas, problem$named))
}

hessian_lines <- function(problem) {
  hessian <- problem$hessian
  if (is.null(hessian)) return(NULL)
  of <- differentiated(problem)
  if (length(hessian) == 1 && of == "f") {
    return(say("$f''(#) = #$", problem$named(quote(x1)), problem$named(hessian[[1]])))
  }
  widths <- matrix(nchar(vapply(hessian, deparse1, "")), nrow(hessian))
  if (sum(apply(widths, 2, max)) <= 70) {
    return(c(say(paste0("The Hessian of $", of, "$ is")), say("$H = #$", problem$named(hessian))))
  }
  at <- which(lower.tri(hessian, TRUE), arr.ind = TRUE)
  c(
    say(paste0("The Hessian $H$ of $", of, "$ is symmetric, with the entries")),
    say_each(
      "$# = #$", lapply(sprintf("H%d%d", at[, 2], at[, 1]), as.name),
      lapply(hessian[at], problem$named)
    )
  )
}

equations_part <- function(problem) {
  equalities <- problem$constraints[!problem$signed]
  answer_part(
    "the first-order conditions",
    say(paste0(
      "At a stationary point the gradient of $", differentiated(problem),
      "$ is zero", if (is.null(problem$gradient)) "." else ":"
    )),
    partial_lines(problem, ending = " = 0"),
    if (length(equalities) > 0) {
      c(say("The equalities have to hold:"), say_each("$# = 0$", lapply(equalities, problem$named)))
    },
    if (any(problem$signed)) {
      say(paste(
        "Each inequality needs $g \\leq 0$, $\\mu \\geq 0$ and $\\mu \\, g = 0$. So either it is",
        "active, with $g = 0$, or its $\\mu$ is 0. That gives # cases."
      ), 2^sum(problem$signed))
    },
    say("The solutions below come from a numerical search of the box, which can miss some.")
  )
}

# The equations of a case, in which the multipliers of all but the `active` constraints are 0.
case_equations <- function(problem, active) {
  if (is.null(problem$gradient)) return(NULL)
  idle <- vapply(problem$weights[!(seq_along(problem$weights) %in% active)], as.character, "")
  zeros <- stats::setNames(as.list(numeric(length(idle))), idle)
  c(
    lapply(problem$gradient, function(code) tidied(replaced(code, zeros))),
    problem$constraints[active]
  )
}

# The equations with the numbers put in. NULL unless those are exact, and do solve them.
substitution_lines <- function(problem, active, x, multipliers) {
  equations <- case_equations(problem, active)
  if (is.null(equations) || all(x == 0) || !is_exact(c(x, multipliers))) return(NULL)
  exact <- function(number) {
    form <- irrational_form(number)
    if (is.null(form)) settled(number) else form
  }
  values <- c(
    at_point(lapply(x, exact)),
    stats::setNames(lapply(multipliers, exact), vapply(problem$weights, as.character, ""))
  )
  filled <- lapply(equations, replaced, values)
  # Moving each number a little shows the size of the terms that have to cancel.
  moved <- lapply(seq_along(values), function(i) {
    values[[i]] <- call("*", values[[i]], 1 + fraction_rounding)
    abs(formula_values(lapply(equations, replaced, values), NULL))
  })
  if (!isTRUE(all(abs(formula_values(filled, NULL)) <= Reduce(`+`, moved) / 100))) return(NULL)
  filled <- unique(Filter(is.call, filled))
  if (length(filled) > 0) c(say("Substitution confirms it:"), say_each("$# = 0$", filled))
}
