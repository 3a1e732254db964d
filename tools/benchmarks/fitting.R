# least_squares() against NIST's certified values, nls and minpack.lm; optimlab_optim() against
# optim.

report_nist_formulas <- function(data) {
  for (compile in list(NULL, FALSE)) {
    digits <- do.call(cbind, lapply(nist_problems(data), function(p) {
      vapply(p$starts, function(x) {
        start <- stats::setNames(x, paste0("b", seq_along(x)))
        fit <- least_squares(p$formula, start, p$data, control = list(compile = compile))
        errors <- sqrt(diag(vcov(fit)))
        c(correct_digits(coef(fit), p$certified), correct_digits(errors, p$deviations))
      }, numeric(2))
    }))
    count <- function(row, least) sprintf("%d of %d", sum(digits[row, ] >= least), ncol(digits))
    if (is.null(compile)) {
      report("NIST by formula: parameters to 6 digits", count(1, 6), "all")
      report("  standard deviations to 4 digits", count(2, 4), "all")
    } else {
      report("  by callback: parameters to 4 digits", count(1, 4), "40")
    }
  }
}

race_fitters <- function(rows, target) {
  set.seed(1)
  frame <- data.frame(x = stats::runif(rows, 0, 5))
  frame$y <- 3 * exp(-0.8 * frame$x) + 1 + stats::rnorm(rows, sd = 0.1)
  model <- y ~ a * exp(-b * x) + c
  start <- c(a = 1, b = 0.5, c = 0)
  gaps <- function(p) frame$y - p[1] * exp(-p[2] * frame$x) - p[3]
  times <- race(
    ours = function() least_squares(model, start, frame),
    nls = function() stats::nls(model, frame, start),
    nlsLM = function() minpack.lm::nlsLM(model, frame, start),
    by_function = function() least_squares(gaps, start),
    nls.lm = function() minpack.lm::nls.lm(start, fn = gaps)
  )
  work <- paste("Fit to", format(rows, big.mark = ",", scientific = FALSE), "rows")
  report_speedup(paste0(work, ", against nls"), times[["ours"]], times[["nls"]], target)
  report_speedup("  against nlsLM", times[["ours"]], times[["nlsLM"]], target)
  report_speedup(
    "  as a function, against nls.lm", times[["by_function"]], times[["nls.lm"]], target
  )
}

# From all ones, against the best that nls() finds from a good start.
report_naive_starts <- function() {
  curves <- new.env()
  source("tests/testthat/helper-curves.R", local = curves)
  count <- function(work, cases, target) {
    found <- vapply(cases, function(case) {
      ours <- tryCatch(curves$fit_from_ones(case)$f_opt, error = function(e) Inf)
      peer <- tryCatch(
        stats::deviance(suppressWarnings(
          minpack.lm::nlsLM(case$model, case$data, as.list(case$near * 0 + 1))
        )),
        error = function(e) Inf
      )
      c(ours, peer) <= min(curves$best_from_near(case), ours, peer) * (1 + 1e-5)
    }, logical(2))
    measured <- sprintf(
      "%d of %d; nlsLM %d, of which missed %d", sum(found[1, ]), ncol(found), sum(found[2, ]),
      sum(found[2, ] & !found[1, ])
    )
    report(work, measured, target)
  }
  set.seed(1)
  usual <- c(curves$observed_curves(), curves$simulated_curves())
  count("Best fit from all ones: usual curves", usual, "95%, and none missed")
  count("  Michaelis-Menten curves", replicate(500, curves$enzyme_curve(), FALSE), "all")
  others <- do.call(c, replicate(10, curves$rescaled_curves(), FALSE))
  count("  other curves, in random units", others, "95%, and none missed")
}

compare_with_optim <- function() {
  wild <- "tests/testthat/fixtures/wild"
  scope <- new.env(parent = globalenv())
  source(file.path(wild, "data.R"), local = scope)
  files <- setdiff(list.files(wild, full.names = TRUE), file.path(wild, "data.R"))
  corpus <- do.call(c, lapply(files, function(file) source(file, local = scope)$value))
  for (method in c("Nelder-Mead", "BFGS")) {
    excess <- vapply(corpus, function(case) {
      values <- vapply(list(optimlab_optim, stats::optim), function(optimiser) {
        arguments <- c(list(case$x, case$f), case$dots, method = method)
        tryCatch(suppressWarnings(do.call(optimiser, arguments))$value, error = function(e) Inf)
      }, 0)
      if (values[[1]] <= values[[2]]) 0 else (values[[1]] - values[[2]]) / (1 + abs(values[[2]]))
    }, 0)
    worse <- which(excess > 1e-7)
    measured <- sprintf("%d of %d", length(corpus) - length(worse), length(corpus))
    report(paste("optimlab_optim() no worse than optim(),", method), measured, "all")
    if (length(worse) > 0) print(signif(excess[worse], 2))
  }
}

function(data) {
  report_nist_formulas(data)
  report_naive_starts()
  race_fitters(1e5, "3x")
  race_fitters(20, "1x")
  compare_with_optim()
}
