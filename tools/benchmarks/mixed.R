# minimize(random =) against TMB's MakeADFun() and nlminb(), without TMB's time to compile.

# The `data`, `start` and `joint` of a model with `m` random effects.
mixed_model <- function(name, m) {
  set.seed(1)
  n <- if (name == "state_space") m else 5 * m
  second <- if (name == "crossed") min(m / 5, 200) else 0
  group <- rep_len(seq_len(m - second), n)
  other <- m - second + sample.int(max(second, 1), n, replace = TRUE)
  x <- stats::rnorm(n)
  u <- stats::rnorm(m, sd = 0.7)
  eta <- 0.5 + 0.3 * x + u[group]
  y <- switch(name,
    linear = stats::rnorm(n, eta, 0.5),
    logistic = stats::rbinom(n, 1, stats::plogis(eta)),
    crossed = stats::rpois(n, exp(eta + u[other])),
    state_space = stats::rpois(n, exp(1 + c(stats::arima.sim(list(ar = 0.8), n, sd = 0.3))))
  )
  predictor <- function(p) p$b[1] + p$b[2] * x + p$u[group]
  prior <- function(p) sum(dnorm(p$u, 0, exp(p$log_sd[1]), log = TRUE))
  joint <- switch(name,
    linear = function(p) -prior(p) - sum(dnorm(y, predictor(p), exp(p$log_sd[2]), log = TRUE)),
    logistic = function(p) -prior(p) - sum(dbinom(y, 1, plogis(predictor(p)), log = TRUE)),
    crossed = function(p) -prior(p) - sum(dpois(y, exp(predictor(p) + p$u[other]), log = TRUE)),
    state_space = function(p) {
      a <- tanh(p$b[2])
      sd <- exp(p$log_sd)
      -dnorm(p$u[1], 0, sd / sqrt(1 - a^2), log = TRUE) -
        sum(dnorm(p$u[-1], a * p$u[-n], sd, log = TRUE)) -
        sum(dpois(y, exp(p$b[1] + p$u), log = TRUE))
    }
  )
  list(
    data = list(name = name, y = y, x = x, group = group, other = other), joint = joint,
    start = list(b = c(0, 0), log_sd = numeric(1 + (name == "linear")), u = numeric(m))
  )
}

fit_by_tmb <- function(model) {
  tmb <- TMB::MakeADFun(model$data, model$start, random = "u", DLL = "mixed_by_tmb", silent = TRUE)
  on.exit(TMB::FreeADFun(tmb))
  stats::nlminb(tmb$par, tmb$fn, tmb$gr)$objective
}

race_tmb <- function(name, m) {
  model <- mixed_model(name, m)
  values <- list()
  times <- race(
    ours = function() values$ours <<- minimize(model$joint, model$start, random = "u")$f_opt,
    tmb = function() values$tmb <<- fit_by_tmb(model),
    turns = if (m > 1000) 1 else 5
  )
  work <- paste0(name, ", ", format(m, big.mark = ",", scientific = FALSE), " effects, against TMB")
  report_speedup(work, times[["ours"]], times[["tmb"]], "over 1x")
  report("  f_opt less TMB's", sprintf("%.1e", values$ours - values$tmb), "about 0, or less")
}

report_mixed_memory <- function(m) {
  job <- function(m) {
    model <- mixed_model("state_space", m)
    minimize(model$joint, model$start, random = "u")
  }
  environment(job) <- list2env(list(mixed_model = mixed_model), parent = globalenv())
  work <- paste("Memory of state_space,", format(m, big.mark = ",", scientific = FALSE), "effects")
  report(work, sprintf("%.0f MB", peak_memory(job, m, 100)$peak), "linear")
}

function(data) {
  source <- file.path(tempdir(), "mixed_by_tmb.cpp")
  file.copy("tools/benchmarks/mixed/mixed_by_tmb.cpp", source)
  TMB::compile(source, framework = "TMBad", openmp = FALSE)
  dyn.load(TMB::dynlib(sub("[.]cpp$", "", source)))
  for (name in c("linear", "logistic", "crossed", "state_space")) {
    for (m in c(100, 1e4, 1e5)) race_tmb(name, m)
  }
  for (m in c(1e4, 1e5)) report_mixed_memory(m)
}
