# The model answer of taylor_polynomial().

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
