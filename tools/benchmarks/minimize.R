# minimize() against optim, nlminb, minpack.lm, nloptr and Rsolnp. Each gets a plain R function.

quietly <- function(code) tryCatch(suppressWarnings(code), error = function(e) NA)

count_nist_fits <- function(data) {
  fitters <- list(
    minimize = function(p, x) minimize(p$rss, x)$x_opt,
    "minimize by callback" = function(p, x) {
      minimize(p$rss, x, control = list(compile = FALSE))$x_opt
    },
    "optim BFGS" = function(p, x) optim(x, p$rss, method = "BFGS")$par,
    nlminb = function(p, x) nlminb(x, p$rss)$par,
    minpack.lm = function(p, x) minpack.lm::nls.lm(x, fn = p$residuals)$par
  )
  problems <- nist_problems(data)
  for (name in names(fitters)) {
    digits <- unlist(lapply(problems, function(p) {
      lapply(p$starts, function(x) correct_digits(quietly(fitters[[name]](p, x)), p$certified))
    }))
    measured <- sprintf("%d of %d", sum(digits >= 4, na.rm = TRUE), length(digits))
    report(
      paste("NIST runs right to 4 digits:", name), measured, if (name == "minimize") "92%" else "-"
    )
  }
}

# optim gets the gradient, and enough iterations to converge. The faster of its methods counts.
race_optim <- function(name, problem, target) {
  by_optim <- function(method) {
    function() {
      optim(problem$x, problem$f, problem$gradient, method = method, control = list(maxit = 1e4))
    }
  }
  times <- race(function() minimize(problem$f, problem$x), by_optim("L-BFGS-B"), by_optim("BFGS"))
  report_speedup(paste(name, "against optim with a gradient"), times[[1]], min(times[-1]), target)
  fit <- minimize(problem$f, problem$x)
  values <- c(fit$f_opt, by_optim("L-BFGS-B")()$value, by_optim("BFGS")()$value)
  cat(" ", fit$method, fit$status, "; f, and optim's two:", format(values, digits = 12), "\n")
  invisible(fit)
}

count_hock_schittkowski <- function() {
  problems <- source("tests/testthat/fixtures/hock_schittkowski.R", local = TRUE)$value
  values <- function(constraint, x) if (is.null(constraint)) numeric() else constraint(x)
  solvers <- list(
    minimize = function(p) do.call(minimize, p[-1])$x_opt,
    "nloptr SLSQP" = function(p) {
      n <- length(p$x)
      with_jacobian <- function(g) {
        if (!is.null(g)) function(x) list(constraints = g(x), jacobian = nloptr::nl.jacobian(x, g))
      }
      nloptr::nloptr(
        p$x, p$f, function(x) nloptr::nl.grad(x, p$f), rep_len(p$lower, n), rep_len(p$upper, n),
        eval_g_ineq = with_jacobian(p$inequality), eval_g_eq = with_jacobian(p$equality),
        opts = list(algorithm = "NLOPT_LD_SLSQP", xtol_rel = 1e-10, maxeval = 5000)
      )$solution
    },
    Rsolnp = function(p) {
      count <- function(g) if (!is.null(g)) length(g(p$x))
      bounded <- any(is.finite(c(p$lower, p$upper)))
      Rsolnp::solnp(
        p$x, p$f, p$equality, if (!is.null(p$equality)) numeric(count(p$equality)), p$inequality,
        if (!is.null(p$inequality)) rep(-1e8, count(p$inequality)),
        if (!is.null(p$inequality)) numeric(count(p$inequality)),
        if (bounded) rep_len(pmax(p$lower, -1e4), length(p$x)),
        if (bounded) rep_len(pmin(p$upper, 1e4), length(p$x)),
        control = list(trace = 0)
      )$pars
    }
  )
  for (name in names(solvers)) {
    solved <- vapply(problems, function(p) {
      utils::capture.output(x <- quietly(solvers[[name]](p)))
      !anyNA(x) && abs(p$f(x) - p$best) <= 1e-5 * (1 + abs(p$best)) &&
        max(abs(values(p$equality, x)), values(p$inequality, x)) <= 1e-5
    }, NA)
    measured <- sprintf("%d of %d", sum(solved), length(solved))
    report(
      paste("Hock-Schittkowski solved:", name), measured,
      if (name == "minimize") "the better peer" else "-"
    )
  }
}

measure_lbfgs_memory <- function() {
  job <- function(n) {
    f <- function(x) {
      sum(100 * (x[c(FALSE, TRUE)] - x[c(TRUE, FALSE)]^2)^2 + (1 - x[c(TRUE, FALSE)])^2)
    }
    fit <- minimize(f, rep(c(-1.2, 1), n / 2), control = list(history = FALSE))
    stopifnot(fit$status == "converged")
  }
  peaks <- vapply(c(1e5, 1e6), function(n) peak_memory(job, n, 100)$peak, 0)
  report(
    "L-BFGS peak memory, n = 100,000 and 1,000,000",
    sprintf("%.0f MB and %.0f MB", peaks[1], peaks[2]), "linear"
  )
}

function(data) {
  count_nist_fits(data)
  race_optim("Rosenbrock, n = 100,", rosenbrock_problem(100), "2x")
  logistic <- logistic_problem(1e4)
  fit <- race_optim("Logistic, 10,000 x 20,", logistic, "1x")
  reference <- glm(logistic$y ~ logistic$X - 1, binomial, control = list(epsilon = 1e-14))
  gaps <- c(max(abs(coef(fit) - coef(reference))), max(abs(vcov(fit) - vcov(reference))))
  report("  largest gap to glm", sprintf("coef %.0e, vcov %.0e", gaps[1], gaps[2]), "agrees")
  count_hock_schittkowski()
  measure_lbfgs_memory()
}
