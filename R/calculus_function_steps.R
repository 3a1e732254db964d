# The model answers of check_convexity() and taylor_polynomial().

convexity_answer <- function(report) {
  problem <- symbolic_problem(report, NULL, FALSE)
  ranges <- if (!is.null(problem$f)) ranges_within(problem$box)
  minors <- if (!is.null(problem$f)) principal_minors(problem$f, ranges)
  proved <- report$passed && !is.null(minors) && is_proved_convex(problem$f, ranges)
  signs <- vapply(minors, function(minor) {
    limits <- formula_range(minor, ranges)
    if (isTRUE(limits[[1]] >= 0)) {
      "never negative"
    } else {
      if (isTRUE(limits[[2]] < 0)) "negative" else "undecided"
    }
  }, "")
  list(
    statement_part(problem),
    answer_part("the derivatives", partial_lines(problem), hessian_lines(problem)),
    if (!is.null(minors)) {
      answer_part(
        "the principal minors",
        say(paste(
          paste(
            "A smooth function is convex on a box if its Hessian is positive semi-definite",
            "throughout,"
          ),
          "which means that no principal minor is negative."
        )),
        say_table(
          working_table(
            rows = names(minors), minor = lapply(minors, problem$named),
            "sign inside the box" = signs
          ),
          most = length(minors)
        )
      )
    },
    answer_part(
      "the conclusion",
      if (proved) {
        say("No principal minor is ever negative, so $f$ is convex inside the box.")
      } else {
        chord_lines(report)
      },
      values = list(convex = if (proved) TRUE else if (report$passed) NA else FALSE),
      fractions = FALSE
    )
  )
}

chord_lines <- function(report) {
  found <- report$counterexample
  if (report$passed) {
    return(say(
      paste(
        paste(
          "On each of #, $f((a + b) / 2) \\leq (f(a) + f(b)) / 2$. That suggests, but does not",
          "prove,"
        ),
        "that $f$ is convex on the box."
      ),
      counted(report$samples, "chord")
    ))
  }
  chord <- mean(found$values[1:2])
  c(
    say("Take $a = #$, where $f = #$,", found$from, found$values[[1]]),
    say("and $b = #$, where $f = #$.", found$to, found$values[[2]]),
    say(
      "Halfway, the chord is at $#$, but $f$ is higher, by $#$.", chord, found$values[[3]] - chord
    ),
    say("So $f$ is not convex on the box.")
  )
}

taylor_answer <- function(polynomial) {
  working <- attr(polynomial, "working")
  centre <- environment(polynomial)$centre
  x <- c(working$x, if (is.null(working)) centre)
  problem <- list(
    x = x, named = naming(x), f = working$formula, lagrangian = working$formula, maximize = FALSE
  )
  offsets <- Map(
    function(symbol, at) tidied(call("-", as.name(symbol), at)), coordinate_symbols(length(x)),
    centre
  )
  terms <- coef(polynomial)
  c(
    list(statement_part(problem)),
    (if (is.list(terms)) expansion_parts else series_parts)(problem, terms, unname(offsets))
  )
}

# The sum of the coefficients times the `products`, in the order given.
series_formula <- function(coefficients, products) {
  symbols <- sprintf("u%d", seq_along(products))
  terms <- Map(function(factor, symbol, product) {
    list(factor = factor, powers = if (!identical(product, 1)) stats::setNames(1, symbol))
  }, coefficients, symbols, products)
  products <- lapply(products, function(code) call("(", code))
  replaced(formula_of(unname(terms[coefficients != 0]), TRUE), stats::setNames(products, symbols))
}

series_parts <- function(problem, terms, offsets) {
  order <- length(terms) - 1
  power <- function(k) if (k == 0) 1 else if (k == 1) offsets[[1]] else call("^", offsets[[1]], k)
  shown <- 0:min(order, most_told)
  formulas <- list(problem$f)
  for (k in shown) formulas[k + 2] <- list(derivative(formulas[[k + 1]], "x1"))
  values <- terms[shown + 1] * factorial(shown)
  # A value is rounding error if the next derivative moves it that far within the last digit of x.
  values <- without_noise(values, abs(c(values[-1], 0) * problem$x))
  following <- if (order <= most_told) formulas[[order + 2]]
  list(
    answer_part(
      "the derivatives",
      say(
        "The coefficient of order $k$ is the derivative of that order at $#$, divided by $k!$.",
        problem$x
      ),
      say_table(
        working_table(
          k = shown,
          derivative = if (!is.null(problem$f)) {
            lapply(
              formulas[shown + 1], function(code) if (is.null(code)) NA else problem$named(code)
            )
          },
          value = values, coefficient = values / factorial(shown)
        ),
        most = length(shown)
      )
    ),
    answer_part(
      "the polynomial",
      say(
        paste0("$T(#) = #", if (order > most_told) " + ...", "$"), problem$named(quote(x1)),
        problem$named(series_formula(values / factorial(shown), lapply(shown, power)))
      )
    ),
    answer_part(
      "Lagrange's remainder",
      say(
        paste(
          "If $f$ is smooth on the way, then for some $\\xi$ between $#$ and $#$ the error is",
          "$f - T = f^(#)(\\xi) \\, # / #!$."
        ),
        problem$x, problem$named(quote(x1)), order + 1,
        problem$named(call("^", offsets[[1]], order + 1)), order + 1
      ),
      if (!is.null(following)) {
        say("Here $f^(#)(\\xi) = #$.", order + 1, replaced(following, list(x1 = quote(xi))))
      }
    )
  )
}

expansion_parts <- function(problem, terms, offsets) {
  n <- length(offsets)
  problem$gradient <- if (!is.null(terms$gradient)) gradient_formulas(problem$f, n)
  problem$hessian <- if (!is.null(terms$hessian)) hessian_formulas(problem$gradient)
  at <- if (is.null(terms$hessian)) {
    matrix(0L, 0, 2)
  } else {
    which(lower.tri(terms$hessian, TRUE), arr.ind = TRUE)
  }
  products <- Map(function(i, j) {
    if (i == j) call("^", offsets[[i]], 2) else call("*", offsets[[j]], offsets[[i]])
  }, at[, 1], at[, 2])
  coefficients <- unname(
    c(terms$value, terms$gradient, terms$hessian[at] / (1 + (at[, 1] == at[, 2])))
  )
  outline <- c("f(c)", "\\nabla f(c)^\\top d", "d^\\top H d / 2")[seq_along(terms)]
  list(
    answer_part("the derivatives", partial_lines(problem), hessian_lines(problem)),
    answer_part(
      "their values",
      say("At $c = #$, $f = #$.", problem$x, terms$value),
      if (!is.null(terms$gradient)) say("$\\nabla f(c) = #$", terms$gradient),
      if (!is.null(terms$hessian)) say("$H = #$", terms$hessian)
    ),
    answer_part(
      "the polynomial",
      say(paste0("With $d = x - c$, it is $T = ", paste(outline, collapse = " + "), "$.")),
      if (n <= most_written) {
        say("$T = #$", problem$named(series_formula(
          coefficients, c(1, offsets[seq_along(terms$gradient)], unname(products))
        )))
      }
    )
  )
}
