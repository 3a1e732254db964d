# Fits of differential equations, beside nls.lm() on the same residuals.
# lintr cannot see the helpers in common/.
# nolint start: object_usage_linter.

absorption <- function(subject) {
  one <- datasets::Theoph[datasets::Theoph$Subject == subject, ]
  rates <- function(t, y, p) list(c(-p[1] * y[1], p[1] * y[1] / p[3] - p[2] * y[2]))
  list(
    gaps = function(p) one$conc - deSolve::ode(c(one$Dose[1], 0), one$Time, rates, p)[, 3],
    start = c(1, 0.1, 0.5)
  )
}

epidemic <- function(seed) {
  sir <- function(t, state, p) {
    with(as.list(c(state, p)), {
      list(c(-beta * S * I / 1e4, beta * S * I / 1e4 - gamma * I, gamma * I))
    })
  }
  ill <- function(p) deSolve::ode(c(S = 9990, I = 10, R = 0), 0:100, sir, p)[, "I"]
  set.seed(seed)
  seen <- stats::rpois(101, ill(c(beta = 0.35, gamma = 0.12)))
  list(gaps = function(p) seen - ill(p), start = c(beta = 0.5, gamma = 0.2))
}

report_equation <- function(work, problems) {
  ours <- function(one) least_squares(one$gaps, one$start)
  peer <- function(one) minpack.lm::nls.lm(one$start, fn = one$gaps)
  for (one in problems) stopifnot(ours(one)$f_opt < peer(one)$deviance * (1 + 1e-4))
  times <- race_processor(function() lapply(problems, ours), function() lapply(problems, peer))
  times <- times / length(problems)
  report_speedup(paste0(work, ", against nls.lm()"), times[[1]], times[[2]], "20x")
  # Counting is a side effect, and so keeps the function in R.
  solves <- function(fit) {
    count <- 0
    for (one in problems) {
      fit(list(start = one$start, gaps = function(p) {
        count <<- count + 1
        one$gaps(p)
      }))
    }
    count / length(problems)
  }
  counts <- sprintf("%.0f against %.0f", solves(ours), solves(peer))
  report("  solves, if the model stays in R", counts, "at most twice")
}

function(data) {
  report_equation("Theoph, each of 12 subjects", lapply(1:12, absorption))
  report_equation("An SIR model, 101 days", lapply(1:5, epidemic))
}
# nolint end
