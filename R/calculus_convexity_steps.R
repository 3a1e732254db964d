# The model answer of check_convexity().

convexity_answer <- function(report) {
  problem <- symbolic_problem(report, NULL, FALSE)
  ranges <- if (!is.null(problem$f)) ranges_within(problem$box)
  minors <- if (!is.null(problem$f)) principal_minors(problem$f, ranges)
  proved <- report$passed && !is.null(minors) && is_proved_convex(problem$f, ranges, minors)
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
          "A smooth function is convex on a box if its Hessian is positive semi-definite",
          "throughout, which means that no principal minor is negative."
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
        "On each of #, $f((a + b) / 2) \\leq (f(a) + f(b)) / 2$. That suggests, but does not",
        "prove, that $f$ is convex on the box."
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
