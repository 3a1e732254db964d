# The model answer of lp_dual(): each rule that leads from the primal to the dual.

dual_answer <- function(dual) {
  if (!isTRUE(attr(dual, "is_dual"))) {
    abort(
      "result",
      "`result` is a model, which has no steps.\nGive `lp_dual()` of it for its dual, or ",
      "`simplex_algorithm()` of it for its solution."
    )
  }
  if (max(length(dual$cost), length(dual$rhs)) > 3 * most_written) {
    abort(
      "result", "`result` has over ", 3 * most_written, " rows or variables, too many to write out."
    )
  }
  dual <- lp_form(dual, "general")
  primal <- lp_dual(dual)
  x <- variable_names(primal$cost)
  y <- paste0(
    Find(function(letter) !any(startsWith(x, letter)), c("y", "u", "w"), nomatch = "dual"),
    seq_along(dual$cost)
  )
  goal <- function(model) if (model$maximize) "maximise" else "minimise"
  sides <- if (primal$maximize) c("\\leq", "\\geq") else c("\\geq", "\\leq")
  list(
    answer_part(
      "the primal", program_lines(primal, x),
      if (any(grepl("_m(in|ax)$", names(primal$rhs)))) {
        say("A bound other than 0, and each side of a range, counts as a row.")
      }
    ),
    answer_part(
      "a variable for each row",
      say(
        paste0(
          "When we #, a row with $", sides[[1]], "$ gets a variable $\\geq 0$, a row with $",
          sides[[2]],
          "$ one $\\leq 0$, and an equation a free one."
        ),
        goal(primal)
      ),
      say_table(
        working_table(
          row = names(primal$rhs), "its sense" = lapply(primal$dir, sense_symbol),
          "dual variable" = sign_rules(dual, y)
        ),
        most = Inf
      )
    ),
    answer_part(
      "the objective",
      say(
        "The right-hand sides become the coefficients, and the direction turns to #:", goal(dual)
      ),
      say("$#$", linear_formula(dual$cost, y, dual$constant))
    ),
    answer_part(
      "a row for each variable",
      say(paste0(
        "Each column becomes a row, with its coefficient in the objective on the right. ",
        "A variable $\\geq 0$ gives a row with $", sides[[2]], "$, a variable $\\leq 0$ one with $",
        sides[[1]], "$, and a free one an equation."
      )),
      say_table(
        working_table(variable = sign_rules(primal, x), "dual row" = row_formulas(dual, y)),
        most = Inf
      )
    ),
    answer_part("the dual", program_lines(dual, y)),
    answer_part("the optima", duality_lines(solve_lp(primal), solve_lp(dual), x, y))
  )
}

sense_symbol <- function(dir) c("<=" = "at most", ">=" = "at least", "=" = "equal")[[dir]]

row_formulas <- function(model, names) {
  rows <- as.matrix(model)
  lapply(seq_along(model$rhs), function(i) {
    call(sub("^=", "==", model$dir[[i]]), linear_formula(rows[i, ], names), model$rhs[[i]])
  })
}

sign_rules <- function(model, names) {
  Map(function(name, lower, upper) {
    if (lower != 0 && upper != 0) {
      paste(name, "free")
    } else {
      call(if (lower == 0) ">=" else "<=", as.name(name), 0)
    }
  }, names, model$lower, model$upper)
}

program_lines <- function(model, names) {
  free <- model$lower != 0 & model$upper != 0
  signs <- c(
    lapply(sign_rules(model, names)[!free], say, template = "$#$"),
    lapply(lapply(names[free], as.name), say, template = "$#$ free")
  )
  c(
    say(
      "# $#$ subject to", if (model$maximize) "Maximise" else "Minimise",
      linear_formula(model$cost, names, model$constant)
    ),
    say_each("$#$", row_formulas(model, names)), joined(flattened(signs), between = ", ")
  )
}

duality_lines <- function(primal, dual, x, y) {
  if (primal$status != "optimal" || dual$status != "optimal") {
    return(say("The primal is #, and the dual is #.", primal$status, dual$status))
  }
  tuple <- function(names) as.expression(lapply(names, as.name))
  c(
    say("The primal has an optimum at $# = #$.", tuple(x), primal$x_opt),
    say("The dual has one at $# = #$.", tuple(y), dual$x_opt),
    say(
      "Their values are $#$ and $#$, which are equal, as strong duality says.", primal$f_opt,
      dual$f_opt
    )
  )
}
